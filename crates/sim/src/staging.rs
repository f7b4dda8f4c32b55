//! Shows the tools a user's files under plain names.
//!
//! Verilator 5.006 cuts a path at its first space, and every version expands `$` in one. So each
//! folder is reached through a link in the build folder, and messages are translated back. The
//! cache key then holds no absolute path either.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::Rtl;
use super::adapter::Binding;
use super::cache::content_key;
use lcdcosim_core::disk;
use lcdcosim_core::error::{Error, Result};

/// The links, each with the path that the user wrote.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Aliases(Vec<(String, String)>);

impl Aliases {
    pub(super) fn add(&mut self, alias: String, path: String) {
        self.0.push((alias, path));
    }

    /// `message` with the user's own paths in it.
    pub fn restore(&self, message: &str) -> String {
        self.0.iter().fold(message.into(), |text: String, (alias, path)| text.replace(alias, path))
    }
}

const COVERAGE: [&str; 5] =
    ["--coverage-line", "--coverage-toggle", "--coverage-user", "--coverage-max-width", "4096"];

/// A build folder with the sources linked into it.
pub(super) struct Staging<'a> {
    pub folder: &'a Path,
    /// Verilator's arguments for the sources.
    pub arguments: Vec<String>,
    /// The files that those arguments name.
    pub sources: Vec<String>,
    /// The links to folders.
    pub linked_folders: Vec<(String, PathBuf)>,
    pub aliases: Aliases,
}

impl<'a> Staging<'a> {
    pub fn new(folder: &'a Path, rtl: &Rtl) -> Result<Self> {
        if rtl.files.is_empty() {
            return Err(Error::Invalid(
                "the RTL has no source file; name one with --rtl or in the file list".into(),
            ));
        }
        let mut staging = Self {
            folder,
            arguments: vec![],
            sources: vec![],
            linked_folders: vec![],
            aliases: Aliases(
                Binding::scope_prefixes().map(|prefix| (prefix, String::new())).into(),
            ),
        };
        // Verilator would look in the current folder by itself, but it runs elsewhere.
        for path in rtl.include_folders.iter().map(PathBuf::as_path).chain([Path::new("")]) {
            let link = staging.link_folder(path)?;
            staging.arguments.push(format!("-I{link}"));
        }
        let mut seen = Vec::new();
        let files = rtl.files.iter().map(|file| (file, false));
        for (file, is_library) in files.chain(rtl.library_files.iter().map(|file| (file, true))) {
            let real = file.canonicalize().map_err(Error::io("read", file))?;
            if !real.is_file() {
                return Err(Error::Invalid(format!("{} is not a file", file.display())));
            }
            if !seen.contains(&real) {
                let link = staging.link_file(file, &real)?;
                staging.arguments.extend(is_library.then(|| "-v".into()));
                staging.arguments.push(link.clone());
                staging.sources.push(link);
                seen.push(real);
            }
        }
        staging.arguments.extend(rtl.defines.iter().map(|define| format!("-D{define}")));
        staging
            .arguments
            .extend(rtl.module_extensions.iter().map(|extension| format!("+libext+{extension}")));
        if rtl.code_coverage {
            staging.arguments.extend(COVERAGE.map(String::from));
        }
        Ok(staging)
    }

    /// The hash of a file that is named as from the build folder.
    pub fn contents(&self, file: impl AsRef<Path>) -> Option<String> {
        content_key(&self.folder.join(file))
    }

    /// The links that are searched for included files and modules.
    pub fn searched_folders(&self) -> impl Iterator<Item = &str> {
        self.arguments.iter().filter_map(|word| word.strip_prefix("-I"))
    }

    /// Whether the modules of one of the sources are used only where they are instantiated.
    pub fn is_library(&self, source: &str) -> bool {
        self.arguments.windows(2).any(|pair| pair == ["-v", source])
    }

    /// The arguments that say what the design is. Counting its coverage leaves it the same design.
    pub fn design_arguments(&self) -> &[String] {
        self.arguments.strip_suffix(&COVERAGE.map(String::from)).unwrap_or(&self.arguments)
    }

    /// Writes a generated source beside the user's.
    pub fn write(&self, name: &str, text: &str) -> Result<()> {
        disk::write(&self.folder.join(name), text)
    }

    fn link_folder(&mut self, path: &Path) -> Result<String> {
        let real = Path::new(".").join(path).canonicalize().map_err(Error::io("read", path))?;
        if let Some((link, _)) = self.linked_folders.iter().find(|(_, linked)| *linked == real) {
            return Ok(link.clone());
        }
        let link = format!("lcdcosim_folder_{}", self.linked_folders.len());
        self.link(&real, &link)?;
        self.aliases.0.push((format!("{link}/"), path.join("").display().to_string()));
        self.linked_folders.push((link.clone(), real));
        Ok(link)
    }

    fn link_file(&mut self, file: &Path, real: &Path) -> Result<String> {
        let folder = self.link_folder(file.parent().unwrap_or(Path::new("")))?;
        let name = file.file_name().unwrap_or_default().to_string_lossy();
        if name.chars().all(|letter| letter.is_ascii_alphanumeric() || "._-".contains(letter)) {
            return Ok(format!("{folder}/{name}"));
        }
        let extension = [".vlt", ".v"].into_iter().find(|end| name.ends_with(end)).unwrap_or(".sv");
        let link = format!("lcdcosim_file_{}{extension}", self.sources.len());
        self.link(real, &link)?;
        self.aliases.0.push((link.clone(), file.display().to_string()));
        // The link has left the file's neighbours behind, and it may include them.
        self.arguments.push(format!("-I{folder}"));
        Ok(link)
    }

    fn link(&self, real: &Path, link: &str) -> Result<()> {
        let link = self.folder.join(link);
        std::os::unix::fs::symlink(real, &link).map_err(Error::io("create the link", &link))
    }
}
