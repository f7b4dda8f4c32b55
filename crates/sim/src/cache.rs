//! The build cache. An entry appears whole, by a rename, or not at all.

use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use super::Scratch;
use lcdcosim_core::disk;
use lcdcosim_core::error::{Error, Result};
use lcdcosim_core::interrupt;

const DAY: Duration = Duration::from_secs(24 * 60 * 60);
const KEEP_UNUSED: Duration = DAY.saturating_mul(14);
const SCRATCH_PREFIX: &str = "scratch-";
const CHECKSUM: &str = ".checksum";

/// A short hash of `parts`, in which their boundaries count.
pub fn key<T: AsRef<[u8]>>(parts: impl IntoIterator<Item = T>) -> String {
    let mut hasher = blake3::Hasher::new();
    for part in parts {
        hasher.update(&(part.as_ref().len() as u64).to_le_bytes()).update(part.as_ref());
    }
    hasher.finalize().to_hex()[..32].to_owned()
}

/// The hash of a file's contents, or `None` if it cannot be read.
pub(crate) fn content_key(path: &Path) -> Option<String> {
    fs::read(path).ok().map(|bytes| key([bytes]))
}

/// The folder of finished builds, which all runs share.
#[derive(Clone)]
pub struct Cache {
    folder: PathBuf,
}

impl Cache {
    /// Finds the folder, and makes it if need be.
    pub fn open() -> Result<Self> {
        let variable =
            |name| std::env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
        let root = variable("LCDCOSIM_CACHE")
            .or_else(|| Some(variable("XDG_CACHE_HOME")?.join("lcdcosim")))
            .or_else(|| Some(std::env::home_dir()?.join(".cache/lcdcosim")))
            .ok_or_else(|| {
                Error::Invalid(
                    "there is no home folder; set LCDCOSIM_CACHE to a folder for builds".into(),
                )
            })?;
        // A folder of its own, so that pruning never touches what a user keeps beside it.
        let folder = root.join("lcdcosim-builds");
        let created = fs::create_dir_all(&folder).and_then(|()| folder.canonicalize());
        Ok(Self {
            folder: created
                .map_err(Error::io("use the build cache (LCDCOSIM_CACHE moves it) at", root))?,
        })
    }

    /// Where the entry `name` is, or would be.
    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.join(name)
    }

    /// A folder on the cache's file system, from which results can be renamed into it.
    pub fn scratch(&self) -> Result<Scratch> {
        let scratch = Scratch::new_in(&self.folder, SCRATCH_PREFIX);
        scratch.map_err(Error::io(
            "write to the build cache (LCDCOSIM_CACHE moves it) at",
            &self.folder,
        ))
    }

    /// Moves a finished file or folder into the cache.
    pub fn publish(&self, made: &Path, name: &str) -> Result<PathBuf> {
        let path = self.path(name);
        match fs::rename(made, &path) {
            // Another run published the same folder first.
            Err(_) if path.is_dir() => Ok(path),
            renamed => renamed.map(|()| path.clone()).map_err(Error::io("write", &path)),
        }
    }

    /// The entry `name`. If it is missing, `make` creates it at the path that it is given.
    pub fn entry(&self, name: &str, make: impl FnOnce(&Path) -> Result<()>) -> Result<PathBuf> {
        let _lock = if self.path(name).exists() { None } else { self.lock(name)? };
        if self.touch(name) {
            return Ok(self.path(name));
        }
        let scratch = self.scratch()?;
        let made = scratch.path().join(name);
        make(&made)?;
        self.publish(&made, name)
    }

    /// As [`entry`](Self::entry), for a file that is made again if it has been damaged since.
    pub(crate) fn checked_file(
        &self,
        name: &str,
        make: impl FnOnce(&Path) -> Result<()>,
    ) -> Result<PathBuf> {
        let _lock = self.lock(name)?;
        self.make_unless_intact(&self.path(name), make)?;
        self.touch(name);
        self.touch(&format!("{name}{CHECKSUM}"));
        Ok(self.path(name))
    }

    /// Has `make` create the file at `path`, unless it is there and fits the checksum beside it.
    ///
    /// A crash or a full disk can cut a file short after its rename. The caller holds the lock.
    pub(crate) fn make_unless_intact(
        &self,
        path: &Path,
        make: impl FnOnce(&Path) -> Result<()>,
    ) -> Result<()> {
        let name = path.file_name().unwrap_or_default();
        let checksum = path.with_file_name(format!("{}{CHECKSUM}", name.display()));
        if content_key(path).is_some_and(|key| fs::read_to_string(&checksum).ok() == Some(key)) {
            return Ok(());
        }
        let scratch = self.scratch()?;
        let made = scratch.path().join(name);
        make(&made)?;
        disk::write(&checksum, content_key(&made).unwrap_or_default())?;
        fs::rename(made, path).map_err(Error::io("write", path))
    }

    /// `contents` as a file named `name`.
    pub fn keep(&self, name: &str, contents: &[u8]) -> Result<PathBuf> {
        let folder =
            self.entry(&format!("file-{}", key([name.as_bytes(), contents])), |folder| {
                let written =
                    fs::create_dir(folder).and_then(|()| fs::write(folder.join(name), contents));
                written.map_err(Error::io("write", folder))
            })?;
        let path = folder.join(name);
        if fs::read(&path).ok().is_none_or(|kept| kept != contents) {
            disk::replace(&path, contents)?;
        }
        Ok(path)
    }

    /// Waits for any other run that is making `name`. This only saves work, so it may do nothing.
    pub fn lock(&self, name: &str) -> Result<Option<File>> {
        let Ok(file) = File::create(self.path(&format!("{name}.lock"))) else { return Ok(None) };
        while let Err(TryLockError::WouldBlock) = file.try_lock() {
            interrupt::check()?;
            std::thread::sleep(Duration::from_millis(20));
        }
        Ok(Some(file))
    }

    /// Marks an entry as used, and says whether it exists.
    pub fn touch(&self, name: &str) -> bool {
        File::open(self.path(name)).map(|entry| entry.set_modified(SystemTime::now())).is_ok()
    }

    /// Removes entries that have long gone unused, and what killed builds left behind.
    pub fn prune(&self) {
        for entry in fs::read_dir(&self.folder).into_iter().flatten().flatten() {
            let is_scratch = entry.file_name().to_string_lossy().starts_with(SCRATCH_PREFIX);
            let age = entry
                .metadata()
                .and_then(|file| file.modified())
                .ok()
                .and_then(|time| time.elapsed().ok());
            if age > Some(if is_scratch { DAY } else { KEEP_UNUSED }) {
                let _ = fs::remove_file(entry.path()).or_else(|_| fs::remove_dir_all(entry.path()));
            }
        }
    }
}
