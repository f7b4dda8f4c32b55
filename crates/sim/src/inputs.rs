//! The files that a design is made from, and those that it loads as it runs.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::cache::{self, content_key};
use super::tokens::pieces;
use super::{Rtl, data_files, vhdl};

/// The words of Verilog and VHDL that open a file for reading, in lower case.
const READERS: [&str; 4] = ["$readmemh", "$readmemb", "$fopen", "file"];
/// A file that the design writes changes at every run, and is no input.
const WRITERS: [&str; 5] = ["$dumpfile", "$writememh", "$writememb", "write_mode", "append_mode"];
/// With more strings than this, no two are tried together as one name.
const MOST_JOINED: usize = 150;

/// The files behind a design, each by the path that the user wrote.
#[derive(Clone, Debug, Default)]
pub struct Inputs {
    /// Those that the user named.
    pub sources: Vec<PathBuf>,
    /// The file lists that named them, nested ones too.
    pub lists: Vec<PathBuf>,
    /// Those that the simulator found for an `include` or a module.
    pub included: Vec<PathBuf>,
    /// Those that the design may load, as with `$readmemh`.
    pub data: Vec<PathBuf>,
}

impl Inputs {
    /// `read` is every file that the simulator read, generated ones too.
    pub(super) fn new(rtl: &Rtl, read: impl Iterator<Item = PathBuf>, cache: &Path) -> Self {
        let mut seen = BTreeSet::new();
        let mut is_new = |file: &PathBuf| file.canonicalize().is_ok_and(|real| seen.insert(real));
        let named = rtl.files.iter().chain(&rtl.library_files).cloned();
        let sources: Vec<_> = named.filter(&mut is_new).collect();
        let included = read.filter(|file| !file.starts_with(cache));
        let included: Vec<_> = included.filter(&mut is_new).collect();

        let (mut strings, mut reads_files) = (Strings::default(), false);
        for file in sources.iter().chain(&included) {
            let bytes = std::fs::read(file).unwrap_or_default();
            reads_files |= strings.add(&String::from_utf8_lossy(&bytes), vhdl::is_vhdl(file));
        }
        for setting in rtl.parameters.iter().chain(&rtl.defines) {
            let (name, value) = setting.split_once('=').unwrap_or_default();
            strings.found.insert((name.into(), value.trim_matches('"').into()));
        }
        let data = if reads_files { strings.files() } else { BTreeSet::new() };
        let data = data.into_iter().filter(is_new).collect();
        Self { sources, lists: rtl.lists.clone(), included, data }
    }

    /// `fingerprint` with the contents of the data files in it.
    pub(super) fn fingerprint(&self, fingerprint: &str) -> String {
        let contents = self.data.iter().filter_map(|file| content_key(file));
        match self.data.is_empty() {
            true => fingerprint.into(),
            false => cache::key([fingerprint.into()].into_iter().chain(contents)),
        }
    }
}

/// The strings of some sources. A file's name is often a parameter, so any may be one or part of one.
#[derive(Default)]
struct Strings {
    /// Each with the name that it is given to, if any.
    found: BTreeSet<(String, String)>,
    /// The strings and names that stand where a file is opened for writing.
    written: BTreeSet<String>,
}

impl Strings {
    /// Adds those of `text`, and says whether it reads any file.
    fn add(&mut self, text: &str, is_vhdl: bool) -> bool {
        let (words, mut reads) = (pieces(text), false);
        for statement in words.split(|word| *word == ";") {
            let place = |wanted: &[&str]| {
                let is_wanted = |word: &&str| wanted.iter().any(|it| word.eq_ignore_ascii_case(it));
                statement
                    .iter()
                    .position(|word| is_wanted(word) && is_vhdl != word.starts_with('$'))
            };
            let is_write_mode = |word: &&str| matches!(word.as_bytes(), [b'"', b'w' | b'a', mode @ .., b'"'] if mode.len() <= 2);
            let opens_to_write = place(&["$fopen"]).filter(|&at| {
                statement[at..].iter().any(is_write_mode) || !statement[at..].contains(&",")
            });
            if let Some(at) = place(&WRITERS).or(opens_to_write) {
                let operands = &statement[if is_vhdl { 0 } else { at }..];
                self.written.extend(operands.iter().map(|word| word.trim_matches('"').into()));
                continue;
            }
            reads |= place(&READERS).is_some();
            for (at, word) in statement.iter().enumerate().filter(|(_, it)| it.starts_with('"')) {
                // As in `NAME = "text"`, `.NAME("text")` and `` `define NAME "text" ``.
                let name = statement[..at].iter().rfind(|word| !["=", "("].contains(word));
                let name = name.copied().unwrap_or_default();
                self.found.insert((name.into(), word.trim_matches('"').into()));
            }
        }
        reads
    }

    /// The files that one string names, or two together, or one as a format.
    fn files(&self) -> BTreeSet<PathBuf> {
        let is_name = |name: &str| name.starts_with(|first: char| first.is_alphabetic());
        let is_input = |(name, text): &&(String, String)| {
            !(self.written.contains(text) || is_name(name) && self.written.contains(name))
        };
        let texts = self.found.iter().filter(is_input).map(|(_, text)| text.as_str());
        let texts: BTreeSet<_> = texts.filter(|text| !text.is_empty()).collect();
        let mut names: Vec<String> = texts.iter().map(|&text| text.into()).collect();
        let parts: Vec<_> = texts.iter().filter(|text| !text.contains(' ')).collect();
        for first in parts.iter().filter(|_| parts.len() <= MOST_JOINED) {
            for second in &parts {
                names.push(format!("{first}{second}"));
                names.extend(Path::new(first).is_dir().then(|| format!("{first}/{second}")));
            }
        }
        let formatted = texts.iter().flat_map(|text| fitting(text));
        let files = names.into_iter().map(PathBuf::from).chain(formatted);
        files.filter(|file| data_files::is_data(file)).collect()
    }
}

/// The files that a format such as `lut%0d.hex` may name.
fn fitting(format: &str) -> Vec<PathBuf> {
    let Some(((start, _), (_, last))) = format.split_once('%').zip(format.rsplit_once('%')) else {
        return vec![];
    };
    let end = last.trim_start_matches(|letter: char| letter.is_ascii_digit()).get(1..);
    let (folder, start) = start.split_at(start.rfind('/').map_or(0, |slash| slash + 1));
    let Some(end) = end.filter(|end| end.contains('.') && !start.is_empty()) else { return vec![] };
    let entries = std::fs::read_dir(Path::new(".").join(folder)).into_iter().flatten().flatten();
    let names = entries.filter_map(|entry| entry.file_name().into_string().ok());
    let names = names.filter(|name| name.starts_with(start) && name.ends_with(end));
    names.map(|name| Path::new(folder).join(name)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The data files of a source, in a folder of five files. `@` stands for that folder.
    fn data_of(text: &str) -> Vec<String> {
        let folder = tempfile::tempdir().unwrap();
        for name in ["lut.hex", "bank0.hex", "bank1.hex", "log.txt", "dump.vcd"] {
            std::fs::write(folder.path().join(name), name).unwrap();
        }
        let source = folder.path().join("top.sv");
        std::fs::write(&source, text.replace('@', folder.path().to_str().unwrap())).unwrap();
        let rtl = Rtl { files: vec![source], ..Rtl::default() };
        let data = Inputs::new(&rtl, [].into_iter(), Path::new("/no cache")).data;
        data.iter().map(|file| file.file_name().unwrap().display().to_string()).collect()
    }

    #[test]
    fn a_loaded_file_is_found_however_it_is_named() {
        for text in [
            r#"initial $readmemh("@/lut.hex", lut);"#,
            r#"parameter FILE = "@/lut.hex"; initial $readmemb(FILE, lut);"#,
            r#"parameter DIR = "@"; initial $readmemh({DIR, "/", "lut.hex"}, lut);"#,
            r#"parameter STEM = "@/lut"; initial $readmemh({STEM, ".hex"}, lut);"#,
            r#"initial file = $fopen("@/lut.hex", "r");"#,
        ] {
            assert_eq!(data_of(text), ["lut.hex"], "{text}");
        }
        let formatted = r#"initial $readmemh($sformatf("@/bank%0d.hex", n), lut);"#;
        assert_eq!(data_of(formatted), ["bank0.hex", "bank1.hex"]);
    }

    #[test]
    fn a_file_that_is_written_or_only_mentioned_is_no_input() {
        let text = r#"parameter LOG = "@/log.txt"; // "@/bank0.hex"
            initial begin $readmemh("@/lut.hex", lut); $dumpfile("@/dump.vcd"); f = $fopen(LOG, "w"); end"#;
        assert_eq!(data_of(text), ["lut.hex"]);
        assert_eq!(data_of(r#"initial $display("@/lut.hex");"#), [""; 0]);
    }
}
