//! Where a result came from: its date, command, files and tools.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use lcdcosim_sim::Backend;
use lcdcosim_sim::adapter::Unchecked;
use lcdcosim_stimulus::Legality;

/// All that a reviewer needs to repeat a run, and that tells whether its result still holds.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Provenance {
    #[serde(with = "rfc3339")]
    pub date: SystemTime,
    pub command: String,
    /// If the command is `merge`, that of the first shard.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub shard_command: Option<String>,
    /// If the command is `signoff`, the part of it that this run was.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub part: Option<String>,
    /// The folder in which the command ran, and its output folder. Both are absolute.
    pub folder: String,
    pub out: String,
    /// The options that name the design and its chip, but for the top module.
    pub design_options: Vec<String>,
    pub is_bundled: bool,
    /// The top module that the user named, if any, and the one that was taken.
    pub top: Option<String>,
    pub top_module: String,
    pub defines: Vec<String>,
    pub parameters: Vec<String>,
    pub files: Vec<InputFile>,
    /// The map's statements.
    pub map: Vec<String>,
    /// Each with its version, lcdcosim first.
    pub tools: Vec<String>,
    pub simulator: Backend,
    pub stimulus: Legality,
    /// The names of the directed cases, in the order in which they run.
    pub directed: Vec<String>,
    pub not_compared: Vec<String>,
    pub unchecked: Unchecked,
    pub compares_volts: bool,
    /// The remark that the simulator ignores the design's delays, if it has any.
    pub ignored_delays: Option<String>,
    /// The notes that the build printed.
    pub notes: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum FileRole {
    Source,
    Included,
    Data,
    List,
    Map,
    Description,
    Waivers,
    Config,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct InputFile {
    pub role: FileRole,
    /// As the user wrote it.
    pub path: String,
    /// `None` if it was written while the design was being built, so that nobody knows what was read.
    pub sha256: Option<String>,
    /// False for a file that could not be found again: a shard's, on another machine.
    pub is_watched: bool,
}

/// The SHA-256 of each file that has been asked for, or `None` if it cannot be read.
#[derive(Default)]
pub(crate) struct Hashes(HashMap<PathBuf, Option<String>>);

impl Hashes {
    fn of(&mut self, path: PathBuf) -> &Option<String> {
        self.0.entry(path).or_insert_with_key(|path| sha256(path))
    }
}

fn sha256(path: &Path) -> Option<String> {
    // A pipe, such as `<(...)` gives, can be read only once.
    let mut file = path.is_file().then(|| std::fs::File::open(path).ok())??;
    let mut hasher = Sha256::new();
    let mut buffer = vec![0; 1 << 16];
    loop {
        match std::io::Read::read(&mut file, &mut buffer).ok()? {
            0 => return Some(format!("{:x}", hasher.finalize())),
            length => hasher.update(&buffer[..length]),
        }
    }
}

/// The command line of this process, as a shell would take it.
pub(crate) fn command_line() -> String {
    shell_words(std::env::args_os().map(|word| word.to_string_lossy().into_owned()))
}

pub(crate) fn shell_words(words: impl IntoIterator<Item = String>) -> String {
    let words: Vec<_> = words.into_iter().collect();
    shlex::Quoter::new().allow_nul(true).join(words.iter().map(String::as_str)).unwrap_or_default()
}

/// `path` from the root, with no links in it if it exists.
pub(crate) fn real_path(path: &Path) -> String {
    let real = path.canonicalize().or_else(|_| std::path::absolute(path));
    real.unwrap_or(path.into()).display().to_string()
}

impl Provenance {
    /// Records a file that the run has read since its date.
    pub fn add_file(&mut self, role: FileRole, path: &Path) {
        let modified = path.metadata().and_then(|file| file.modified());
        // A time in the future is a file server's clock, and no edit.
        let is_edited = modified.is_ok_and(|time| time > self.date && time <= SystemTime::now());
        let (sha256, path) = (sha256(path).filter(|_| !is_edited), path.display().to_string());
        let is_watched = Path::new(&self.folder).join(&path).is_file();
        self.files.push(InputFile { role, path, sha256, is_watched });
    }

    /// Makes the provenance of a shard that of the run which this command has merged into `out`.
    pub fn merge_into(&mut self, out: &Path) {
        self.shard_command = Some(std::mem::replace(&mut self.command, command_line()));
        self.date = SystemTime::now();
        self.out = real_path(out);
        for file in &mut self.files {
            file.is_watched &= Path::new(&self.folder).join(&file.path).is_file();
        }
    }

    /// Where the command's folder is now, for a result that lies in `out`.
    ///
    /// A project that was moved or copied with its output folder inside is judged by its own files.
    fn folder_for(&self, out: &Path) -> PathBuf {
        let out = PathBuf::from(real_path(out));
        let inside = Path::new(&self.out).strip_prefix(&self.folder).ok();
        let moved = inside
            .filter(|inside| out.ends_with(inside))
            .and_then(|inside| out.ancestors().nth(inside.components().count()));
        moved.unwrap_or(Path::new(&self.folder)).into()
    }

    /// How the files differ from what the run read, if they do.
    pub fn change(&self, out: &Path, hashes: &mut Hashes) -> Option<String> {
        let folder = self.folder_for(out);
        self.files.iter().filter(|file| file.is_watched).find_map(
            |InputFile { path, sha256, .. }| match (sha256, hashes.of(folder.join(path))) {
                (None, _) => Some(format!("{path} was written while the design was being built")),
                (_, None) => Some(format!("{path} is gone")),
                (then, now) => (then != now).then(|| format!("{path} has changed")),
            },
        )
    }

    /// Whether both commands named the design in the same words, whatever its files then held.
    pub fn names_same_design(&self, other: &Self, out: &Path) -> bool {
        (&self.design_options, &self.top) == (&other.design_options, &other.top)
            && (self.design_options.is_empty() || self.folder_for(out) == other.folder_for(out))
    }

    pub fn sources(&self) -> impl Iterator<Item = &str> {
        let sources = self.files.iter().filter(|file| file.role == FileRole::Source);
        sources.map(|file| file.path.as_str())
    }
}

mod rfc3339 {
    use std::time::SystemTime;

    use serde::de::Error;
    use serde::{Deserialize, Deserializer, Serializer};

    pub fn serialize<S: Serializer>(date: &SystemTime, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&humantime::format_rfc3339_nanos(*date))
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<SystemTime, D::Error> {
        humantime::parse_rfc3339(&String::deserialize(deserializer)?).map_err(D::Error::custom)
    }
}
