//! Verilates and compiles a design, or finds that build in the cache.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use serde::{Deserialize, Serialize};

use super::adapter::{Binding, Dialect, PowerOn};
use super::cache::{self, Cache, content_key};
use super::compile::Compiler;
use super::facts::{Facts, request_key};
use super::icarus::Icarus;
use super::misreadings::{self, FrontEnd};
use super::preprocessed::Preprocessor;
use super::staging::Staging;
use super::verilator::{self, Verilator};
use super::{Rtl, glue};
use lcdcosim_core::chip::Spec;
use lcdcosim_core::disk;
use lcdcosim_core::error::{Error, Result};

/// A build's record in the cache.
#[derive(Serialize, Deserialize)]
struct Manifest {
    library_key: String,
    /// The contents, or the absence, of every file that could change the result.
    watched: BTreeMap<PathBuf, Option<String>>,
    facts: Facts,
}

/// The design's shared object. `on_compile` is called first if the cache has no answer.
pub(super) fn library(
    chip: &'static Spec,
    rtl: &Rtl,
    cache: &Cache,
    staging: &Staging,
    on_compile: impl FnOnce(),
) -> Result<(PathBuf, Facts)> {
    let verilator = Verilator::find()?;
    let compiler = Compiler::find(&verilator, cache)?;
    let build = Build { chip, rtl, cache, staging };
    let request = request_key(chip, rtl, staging);
    let instruments = format!("{} {}", rtl.code_coverage, rtl.traced);
    let name = format!("{}.json", cache::key([&request, &instruments, &compiler.identity]));
    let _lock = cache.lock(&name)?;
    let manifest = match build.cached(&name) {
        Some(manifest) => manifest,
        None => {
            on_compile();
            cache.prune();
            let built = build.run(&verilator, &compiler, &request, &name);
            built.map_err(|error| build.with_advice(error))?
        }
    };
    Ok((cache.path(&manifest.library_name()), manifest.facts))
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
    /// Adds to a tool's refusal that Icarus takes the design, if it does.
    fn with_advice(&self, error: Error) -> Error {
        let Error::Tool(message) = error else { return error };
        let by_icarus =
            || Icarus::find()?.elaborate(self.staging, self.rtl, self.chip.module_name());
        let is_news =
            !["--simulator icarus", "-USER", " misreads "].iter().any(|it| message.contains(it));
        Error::Tool(match is_news && by_icarus().is_ok() {
            true => message + "\nIcarus reads this design: try `--simulator icarus`.",
            false => message,
        })
    }

    fn cached(&self, name: &str) -> Option<Manifest> {
        let manifest: Manifest =
            serde_json::from_slice(&std::fs::read(self.cache.path(name)).ok()?).ok()?;
        let library = manifest.library_name();
        let is_current = manifest
            .watched
            .iter()
            .all(|(file, contents)| self.staging.contents(file) == *contents)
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
        let elaboration = verilator.elaborate(self.staging, self.rtl, self.chip.module_name())?;
        let binding = Binding::new(self.chip, self.rtl, &elaboration.anatomy)?;
        let preprocessor = Preprocessor { verilator, staging: self.staging, rtl: self.rtl };
        let simulator = FrontEnd::Verilator { version: verilator.version };
        let warnings = misreadings::vet_for_simulator(&preprocessor, &elaboration, simulator)?;
        let verilate = |binding: &Binding| {
            let adapter = binding.verilog(Dialect::Verilator);
            verilator.run(self.staging, &elaboration, &adapter, self.rtl.traced)
        };
        let verilated = verilate(&binding)?;
        let read: Vec<_> =
            verilated.files_read.iter().filter(|file| !verilator.owns(file)).collect();
        let watched: BTreeMap<_, _> = self
            .files_to_watch(&read)
            .into_iter()
            .map(|file| (file.clone(), self.staging.contents(file)))
            .collect();
        let is_new = |file: &PathBuf| {
            folder
                .join(file)
                .metadata()
                .and_then(|file| file.modified())
                .is_ok_and(|time| time >= started)
        };
        let edited_meanwhile = watched.keys().any(is_new);

        let skips_eval = verilator::may_skip_eval(folder, &verilated)?;
        verilator::clear_every_event(folder, &verilated)?;
        if binding.stepping.power_on != PowerOn::Tied {
            verilator::suspend_assertions(folder)?;
        }
        if self.rtl.traced {
            verilator::drop_own_dumps(folder, &verilated)?;
        }
        let header = glue::header(&binding, skips_eval, self.rtl.traced);
        let library = compiler.build(folder, &verilated, &header)?;
        // Verilator removes the code behind a constant. What it keeps once the ties are free is theirs.
        let mut tied_off = Vec::new();
        if let Some(untied) = binding.untied().filter(|_| self.rtl.code_coverage) {
            let live = verilator::live_points(folder, &verilated)?;
            let live_if_free = verilator::live_points(folder, &verilate(&untied)?)?;
            tied_off.extend(live_if_free.difference(&live).cloned());
        }
        let contents: BTreeSet<_> =
            read.iter().filter_map(|file| watched[Path::new(file)].as_deref()).collect();
        let fingerprint = cache::key([request].into_iter().chain(contents));
        let manifest = Manifest {
            library_key: cache::key([disk::read(&library)?]),
            facts: Facts {
                files_read: read.into_iter().cloned().collect(),
                tools: vec![verilator.name.clone(), compiler.name.clone()],
                tied_off,
                ..Facts::new(fingerprint, binding, [&verilated.warnings[..], &warnings].concat())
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
