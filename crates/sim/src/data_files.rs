//! Copies the files that `$readmemh` may load to where Yosys runs.
//!
//! Links would not do, since the WebAssembly build of Yosys follows none.

use std::path::{Component, Path};

use lcdcosim_core::error::{Error, Result};

/// A larger file is taken not to be a memory's contents.
const MOST_BYTES: u64 = 64 << 20;

/// Whether the path `name` stays under the folder that it starts from.
pub(super) fn stays_inside(name: &str) -> bool {
    Path::new(name)
        .components()
        .all(|part| matches!(part, Component::Normal(_) | Component::CurDir))
}

/// Whether `path` is a file that may hold a memory's contents.
pub(super) fn is_data(path: &Path) -> bool {
    path.metadata().is_ok_and(|it| it.is_file() && it.len() <= MOST_BYTES)
}

/// Copies the file `name`, as found from the current folder, to `copy` in `folder`, if it is there.
pub(super) fn copy(name: &str, folder: &Path, copy: &str) -> Result<()> {
    let copy = folder.join(copy);
    // The staged links lead into the user's folders, where nothing may be written.
    let is_staged = name.contains("lcdcosim_folder_");
    if !is_data(name.as_ref()) || is_staged || copy.exists() {
        return Ok(());
    }
    let made = copy.parent().map_or(Ok(()), std::fs::create_dir_all);
    made.and_then(|()| std::fs::copy(name, &copy)).map(drop).map_err(Error::io("copy", name))
}

/// Copies each file that a string in `text` names. A file's name is often a parameter, so any may count.
pub(super) fn copy_all_named(text: &str, folder: &Path) -> Result<()> {
    let strings = text.lines().flat_map(|line| line.split('"').skip(1).step_by(2));
    strings.filter(|name| stays_inside(name)).try_for_each(|name| copy(name, folder, name))
}
