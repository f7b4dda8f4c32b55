use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use serde::{Deserialize, Serialize};

use super::binding::Binding;
use super::cache::{self, Cache, content_key};
use super::compile::Compiler;
use super::staging::{Aliases, Staging};
use super::verilator::{self, Verilator};
use super::{Library, Rtl};
use crate::chip::{Spec, find_chip};
use crate::error::{Error, Result};

/// RTL that has been Verilated, joined to a chip's ports and compiled.
///
/// Builds are cached in `$LCDCOSIM_CACHE`, by default `~/.cache/lcdcosim`. `$VERILATOR` and `$CXX`
/// choose the tools.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Design {
    chip: String,
    library: PathBuf,
    facts: Facts,
    aliases: Aliases,
    /// The value on [`Rtl::selector_port`].
    pub(crate) selector: u32,
}

/// What a build found out.
#[derive(Clone, Debug, Serialize, Deserialize)]
struct Facts {
    fingerprint: String,
    not_compared: Vec<String>,
    tied_low: Vec<String>,
    power_tied: bool,
    warnings: Vec<String>,
}

/// A build's record in the cache.
#[derive(Serialize, Deserialize)]
struct Manifest {
    library_key: String,
    /// The contents, or the absence, of every file that could change the result.
    watched: BTreeMap<PathBuf, Option<String>>,
    facts: Facts,
}

impl Design {
    /// Builds `rtl` as an implementation of `chip`, or finds that build in the cache.
    pub fn build(chip: &'static Spec, rtl: &Rtl) -> Result<Self> {
        Self::build_announcing(chip, rtl, || {})
    }

    /// As [`build`](Self::build), calling `on_compile` first if the cache has no answer.
    pub(crate) fn build_announcing(
        chip: &'static Spec,
        rtl: &Rtl,
        on_compile: impl FnOnce(),
    ) -> Result<Self> {
        let cache = Cache::open()?;
        let scratch = cache.scratch()?;
        let staging = Staging::new(scratch.path(), rtl)?;
        let verilator = Verilator::find()?;
        let compiler = Compiler::find(&verilator, &cache)?;
        let build = Build { chip, rtl, cache: &cache, staging: &staging };

        let request = build.request_key();
        let name = format!("{}.json", cache::key([&request, &compiler.identity]));
        let _lock = cache.lock(&name)?;
        let manifest = match build.cached(&name) {
            Some(manifest) => manifest,
            None => {
                on_compile();
                cache.prune();
                build.run(&verilator, &compiler, &request, &name)?
            }
        };
        let library = cache.path(&manifest.library_name());
        Ok(Self {
            chip: chip.name.into(),
            library,
            facts: manifest.facts,
            aliases: staging.aliases,
            selector: 0,
        })
    }

    /// The chip that the design implements.
    pub fn chip(&self) -> &'static Spec {
        find_chip(&self.chip).expect("a design is built for a known chip")
    }

    /// The observation ports that the design lacks, and that are therefore not compared.
    pub fn not_compared(&self) -> &[String] {
        &self.facts.not_compared
    }

    /// Whether the map ties `por_n` off, so that the design can only be powered on once.
    pub fn power_tied(&self) -> bool {
        self.facts.power_tied
    }

    /// A hash of the sources and their options, whatever tools built them and wherever they lie.
    pub fn fingerprint(&self) -> &str {
        &self.facts.fingerprint
    }

    /// What a user should know about the build: spare inputs, and Verilator's graver warnings.
    pub fn remarks(&self) -> Vec<String> {
        let tied = self
            .facts
            .tied_low
            .iter()
            .map(|port| format!("input `{port}` is not a pin of the chip, and is held at 0"));
        tied.chain(self.facts.warnings.iter().map(|warning| self.aliases.restore(warning)))
            .collect()
    }

    pub(crate) fn load(&self) -> Result<Library> {
        Library::open(&self.library, self.chip().outputs)
    }

    /// A message of the running design, with the user's own paths in it.
    pub(crate) fn restore_paths(&self, message: &str) -> String {
        self.aliases.restore(message)
    }
}

impl Manifest {
    fn library_name(&self) -> String {
        format!("{}.so", self.library_key)
    }
}

struct Build<'a> {
    chip: &'static Spec,
    rtl: &'a Rtl,
    cache: &'a Cache,
    staging: &'a Staging<'a>,
}

impl Build<'_> {
    fn contents(&self, file: impl AsRef<Path>) -> Option<String> {
        content_key(&self.staging.folder.join(file))
    }

    /// A hash of all that is known before Verilator runs, apart from the tools.
    fn request_key(&self) -> String {
        let Self { chip, rtl, staging, .. } = self;
        let map: Vec<_> =
            rtl.port_map.entries.iter().map(|entry| (&entry.name, &entry.target)).collect();
        let contents: Vec<_> = staging.sources.iter().map(|source| self.contents(source)).collect();
        let table = (env!("CARGO_PKG_VERSION"), chip.name, chip.inputs, chip.outputs);
        let options = (verilator::FLAGS, &staging.arguments, &rtl.top, map, &rtl.selector_port);
        cache::key([format!("{table:?} {options:?} {contents:?}")])
    }

    fn cached(&self, name: &str) -> Option<Manifest> {
        let manifest: Manifest =
            serde_json::from_slice(&std::fs::read(self.cache.path(name)).ok()?).ok()?;
        let library = manifest.library_name();
        let is_current =
            manifest.watched.iter().all(|(file, contents)| self.contents(file) == *contents)
                && content_key(&self.cache.path(&library))? == manifest.library_key;
        (is_current && self.cache.touch(name) && self.cache.touch(&library)).then_some(manifest)
    }

    fn run(
        &self,
        verilator: &Verilator,
        compiler: &Compiler,
        request: &str,
        name: &str,
    ) -> Result<Manifest> {
        let folder = self.staging.folder;
        let started = SystemTime::now();
        let verilated = verilator.run(self.staging, self.rtl.top.as_deref(), self.chip.name)?;
        let read: Vec<_> =
            verilated.files_read.iter().filter(|file| !verilator.owns(file)).collect();
        let watched: BTreeMap<_, _> = self
            .files_to_watch(&read)
            .into_iter()
            .map(|file| (file.clone(), self.contents(file)))
            .collect();
        let is_new = |file: &PathBuf| {
            folder
                .join(file)
                .metadata()
                .and_then(|file| file.modified())
                .is_ok_and(|time| time >= started)
        };
        let edited_meanwhile = watched.keys().any(is_new);

        let binding = Binding::new(self.chip, self.rtl, &verilated.ports)?;
        let skips_eval = verilator::may_skip_eval(folder, &verilated)?;
        verilator::clear_every_event(folder, &verilated)?;
        if !binding.power_tied {
            verilator::suspend_assertions(folder)?;
        }
        let header = format!("#define LCDCOSIM_SKIPS_EVAL {skips_eval}\n{}", binding.header());
        let library = compiler.build(folder, &verilated, &header)?;
        let Binding { not_compared, tied_low, power_tied, .. } = binding;
        let contents: BTreeSet<_> =
            read.iter().filter_map(|file| watched[Path::new(file)].as_deref()).collect();
        let fingerprint = cache::key([request].into_iter().chain(contents));
        let manifest = Manifest {
            library_key: cache::key(
                [std::fs::read(&library).map_err(Error::io("read", &library))?],
            ),
            facts: Facts {
                fingerprint,
                not_compared,
                tied_low,
                power_tied,
                warnings: verilated.warnings,
            },
            watched,
        };
        self.cache.publish(&library, &manifest.library_name())?;
        // After such an edit nobody knows which version was built, so the next run builds again.
        if !edited_meanwhile {
            let path = folder.join(name);
            let text = serde_json::to_vec(&manifest).map_err(std::io::Error::from);
            text.and_then(|text| std::fs::write(&path, text)).map_err(Error::io("write", &path))?;
            self.cache.publish(&path, name)?;
        }
        Ok(manifest)
    }

    /// The files that were read, and each place where a new file would be found before one of them.
    fn files_to_watch(&self, read: &[&String]) -> BTreeSet<PathBuf> {
        let linked = self.staging.linked_folders.iter().map(|(link, _)| Path::new(link));
        let folders: BTreeSet<_> =
            linked.chain(read.iter().filter_map(|file| Path::new(file).parent())).collect();
        let extensions = ["v", "sv"]
            .into_iter()
            .chain(self.rtl.module_extensions.iter().map(|ext| ext.trim_start_matches('.')));
        let mut files: BTreeSet<_> = read.iter().map(PathBuf::from).collect();
        for found in read.iter().filter(|file| !self.staging.sources.contains(file)) {
            for (slash, _) in found.match_indices('/') {
                for rival in folders.iter().map(|folder| folder.join(&found[slash + 1..])) {
                    files.extend(
                        extensions.clone().map(|extension| rival.with_extension(extension)),
                    );
                    files.insert(rival);
                }
            }
        }
        files
    }
}
