//! The RTL and directed cases that come with the product.

use std::path::{Path, PathBuf};

use include_dir::{Dir, DirEntry};

use super::cache::{self, Cache};
use lcdcosim_core::error::{Error, Result};

/// Whether `folder` is a checkout of this project.
pub fn is_checkout(folder: &Path) -> bool {
    let manifest = std::fs::read_to_string(folder.join("Cargo.toml")).unwrap_or_default();
    manifest.lines().any(|line| line == "name = \"lcdcosim\"") && folder.join("rtl").is_dir()
}

/// The checkout that the current folder is in, if any.
///
/// There the files on disk count and not the embedded copies, which an edit would leave stale.
fn checkout() -> Option<PathBuf> {
    let depth = std::env::current_dir().ok()?.ancestors().position(is_checkout)?;
    Some(std::iter::repeat_n("..", depth).collect())
}

/// The folder of the bundled RTL.
pub fn rtl_folder() -> Result<PathBuf> {
    folder("rtl", &lcdcosim_rtl::FILES)
}

/// The folder of the bundled cases.
pub fn seeds_folder() -> Result<PathBuf> {
    folder("seeds", &lcdcosim_seeds::FILES)
}

fn folder(name: &str, embedded: &Dir) -> Result<PathBuf> {
    if let Some(root) = checkout() {
        return Ok(root.join(name));
    }
    let mut parts = Vec::new();
    collect(embedded, &mut parts);
    Cache::open()?.entry(&format!("{name}-{}", cache::key(parts)), |path| {
        std::fs::create_dir(path)
            .and_then(|()| embedded.extract(path))
            .map_err(Error::io("write", path))
    })
}

fn collect<'a>(folder: &'a Dir, parts: &mut Vec<&'a [u8]>) {
    for entry in folder.entries() {
        parts.push(entry.path().as_os_str().as_encoded_bytes());
        match entry {
            DirEntry::Dir(inner) => collect(inner, parts),
            DirEntry::File(file) => parts.push(file.contents()),
        }
    }
}

/// The visible files directly in `folder` with one of `extensions`, in order of name.
pub fn files_in(folder: &Path, extensions: &[&str]) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in std::fs::read_dir(folder).map_err(Error::io("read", folder))? {
        let path = entry.map_err(Error::io("read", folder))?.path();
        let extension = path.extension().unwrap_or_default();
        // Editors' lock files and macOS's `._` companions keep the extension.
        let is_hidden = path.file_name().is_some_and(|name| name.as_encoded_bytes()[0] == b'.');
        if !is_hidden && extensions.iter().any(|wanted| extension.eq_ignore_ascii_case(wanted)) {
            files.push(path);
        }
    }
    files.sort();
    Ok(files)
}
