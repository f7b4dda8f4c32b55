//! Temporary folders that go away even if this process is killed.

use std::io::Write;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Child, Command, Stdio};

use tempfile::TempDir;

/// A killed process cannot clean up, but its pipes close. This shell waits for that.
///
/// A compiler may still be writing when the first removal runs, so a failed one is tried again.
const JANITOR: &str = r#"group=
while read -r line; do group=$line; done
[ -z "$group" ] || kill -s KILL -- "-$group"
command -p rm -rf -- "$1" || { command -p sleep 1; command -p rm -rf -- "$1"; }"#;

/// A folder that is removed when this is dropped, or when the process dies.
pub struct Scratch {
    folder: TempDir,
    /// `None` where no shell could be started. A kill then leaves the folder behind.
    janitor: Option<Child>,
}

impl Scratch {
    /// A new folder in `parent`, whose name begins with `prefix`.
    pub fn new_in(parent: &Path, prefix: &str) -> std::io::Result<Self> {
        let folder = tempfile::Builder::new().prefix(prefix).tempdir_in(parent)?;
        let mut shell = Command::new("/bin/sh");
        shell.args(["-c", JANITOR, "lcdcosim-janitor"]).arg(folder.path());
        // A group of its own keeps it from the signals that a terminal or a CI server sends to ours.
        shell.process_group(0).stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null());
        Ok(Self { folder, janitor: shell.spawn().ok() })
    }

    /// A new folder among the system's temporary files.
    pub fn new() -> lcdcosim_core::error::Result<Self> {
        let parent = std::env::temp_dir();
        Self::new_in(&parent, "lcdcosim-")
            .map_err(lcdcosim_core::error::Error::io("write to", &parent))
    }

    /// Where it is.
    pub fn path(&self) -> &Path {
        self.folder.path()
    }

    /// Has the process group of `leader` killed too, should this process die.
    pub(crate) fn watch_group(&mut self, leader: u32) {
        if let Some(pipe) = self.janitor.as_mut().and_then(|janitor| janitor.stdin.as_mut()) {
            let _ = pipe.write_all(format!("{leader}\n").as_bytes());
        }
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        if let Some(janitor) = &mut self.janitor {
            // The only possible failure is that it has gone already.
            let _ = janitor.kill().and_then(|()| janitor.wait());
        }
    }
}
