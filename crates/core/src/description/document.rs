//! The keys of a description as one flat list, into which files and settings are merged in turn.

use std::path::PathBuf;

use super::keys;
use super::value::{self, Node, Value};
use crate::error::{Error, Result};

/// Where some keys were written.
#[derive(Clone, Debug)]
pub(super) enum Source {
    File(PathBuf),
    /// One `--set`.
    Setting(String),
}

#[derive(Clone, Debug)]
pub(super) struct Entry {
    /// As in `load.clears`. A list is one entry, and a table is one for each of its keys.
    pub path: String,
    pub node: Node,
    /// The index of its source. A later source overrides an earlier one.
    pub layer: usize,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Document {
    /// A removal stays as `false`, since some keys are there by default.
    pub entries: Vec<Entry>,
    pub sources: Vec<Source>,
    pub notes: Vec<String>,
}

impl Source {
    /// `path` is the key at fault, or empty.
    pub fn error(&self, line: usize, path: &str, complaint: &str) -> Error {
        let message =
            if path.is_empty() { complaint.into() } else { format!("`{path}`: {complaint}") };
        match self {
            Self::File(path) => Error::Syntax { path: path.clone(), line, message },
            Self::Setting(text) => {
                Error::Invalid(format!("--set {}: {message}", text.escape_debug()))
            }
        }
    }
}

impl Entry {
    pub fn is_removal(&self) -> bool {
        matches!(self.node.value, Value::Flag(false))
    }

    /// Whether it is the key `path`, or a key of that table.
    pub fn is_under(&self, path: &str) -> bool {
        self.path.strip_prefix(path).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
    }
}

impl Document {
    /// The keys of one source, none of which is unknown.
    pub fn parse(text: &str, source: Source) -> Result<Self> {
        let table = value::parse(text).map_err(|(line, why)| source.error(line, "", &why))?;
        let mut document = Self { sources: vec![source], ..Self::default() };
        table.into_iter().for_each(|(path, node)| document.flatten(path, node));
        for entry in &document.entries {
            if let Some(complaint) = keys::complaint(&entry.path, entry.is_removal()) {
                return Err(document.error_at(entry, entry.node.line, &complaint));
            }
        }
        Ok(document)
    }

    /// The keys of `KEY=VALUE`. A value that is not TOML is text, so it needs no quotes.
    pub fn setting(setting: &str) -> Result<Self> {
        let source = Source::Setting(setting.into());
        let Some((key, value)) = setting.split_once('=').filter(|_| !setting.contains('\n')) else {
            return Err(source.error(1, "", "write KEY=VALUE, as in load.clears=level"));
        };
        let is_toml = value::parse(&format!("value = {value}")).is_ok();
        let value = if is_toml { value.into() } else { Value::from(value.trim()).to_string() };
        Self::parse(&format!("{key} = {value}"), source)
    }

    fn flatten(&mut self, path: String, node: Node) {
        let is_rule = matches!(path.split('.').collect::<Vec<_>>()[..], ["limits", _]);
        // The short forms of a rule become fields, so that one field of a rule can be overridden.
        let (field, value) = match node.value {
            Value::Table(fields) if !(is_rule && fields.is_empty()) => {
                return fields
                    .into_iter()
                    .for_each(|(key, node)| self.flatten(format!("{path}.{key}"), node));
            }
            Value::Table(_) | Value::Flag(true) if is_rule => (
                ".level",
                if path == "limits.clock-during-load" { "warning" } else { "error" }.into(),
            ),
            Value::Text(level) if is_rule && ["error", "warning"].contains(&&*level) => {
                (".level", Value::Text(level))
            }
            value if is_rule && !matches!(value, Value::Flag(false)) => (".least", value),
            value => ("", value),
        };
        self.entries.push(Entry {
            path: path + field,
            node: Node { value, line: node.line },
            layer: 0,
        });
    }

    pub fn entry(&self, path: &str) -> Option<&Entry> {
        self.entries.iter().find(|entry| entry.path == path && !entry.is_removal())
    }

    /// Whether there is a key `path`, or any key in that table.
    pub fn has(&self, path: &str) -> bool {
        self.entries.iter().any(|entry| entry.is_under(path) && !entry.is_removal())
    }

    /// Puts the keys of `later` over these. A key that is overridden keeps its place in the order.
    pub fn merge(&mut self, later: Self) {
        self.drop_unfitting_ladder(&later);
        // The number of cases that fills a run's time depends on the length of a line.
        if later.has("outputs") || later.has("ports") {
            self.entries.retain(|entry| entry.path != "stimulus.cases");
        }
        if later.has("outputs") {
            self.entries.retain(|entry| entry.path != "panel.widths");
        }
        let first_layer = self.sources.len();
        self.sources.extend(later.sources);
        for entry in later.entries {
            let entry = Entry { layer: first_layer + entry.layer, ..entry };
            let is_replaced = |old: &Entry| old.is_under(&entry.path);
            let place = self.entries.iter().position(is_replaced).unwrap_or(self.entries.len());
            self.entries.retain(|old| !is_replaced(old));
            self.entries.insert(place, entry);
        }
    }

    /// A ladder is for one number of bits and one kind of output.
    fn drop_unfitting_ladder(&mut self, later: &Self) {
        let text = |document: &Self, key| Some(document.entry(key)?.node.value.to_string());
        let changes =
            |key: &&'static str| text(later, key).is_some_and(|new| Some(new) != text(self, key));
        let Some(key) = ["bits", "output"].into_iter().find(changes).filter(|_| self.has("ladder"))
        else {
            return;
        };
        self.entries.retain(|entry| !entry.is_under("ladder"));
        if !later.entries.iter().any(|entry| entry.is_under("ladder")) {
            self.entries.retain(|entry| !entry.is_under("references"));
            self.notes.push(format!(
                "the inherited ladder and references are dropped, since `{key}` changed; the chip \
                 has no voltages unless its description gives a [ladder]"
            ));
        }
    }

    pub fn error_at(&self, entry: &Entry, line: usize, complaint: &str) -> Error {
        self.sources[entry.layer].error(line, &entry.path, complaint)
    }

    /// Of the keys and tables `paths`, the entry that was written last: the one that a user can change.
    pub fn latest(&self, paths: &[&str]) -> Option<&Entry> {
        let under = |path| self.entries.iter().filter(move |entry| entry.is_under(path));
        paths
            .iter()
            .flat_map(|&path| under(path))
            .rev()
            .max_by_key(|entry| (entry.layer, entry.node.line))
    }

    /// An error at the latest of `paths`, or at the top of the file if none of them is there.
    pub fn error(&self, paths: &[&str], complaint: &str) -> Error {
        if let Some(entry) = self.latest(paths) {
            return self.error_at(entry, entry.node.line, complaint);
        }
        let file = self.sources.iter().rfind(|source| matches!(source, Source::File(_)));
        file.unwrap_or(&self.sources[0]).error(1, paths[0], complaint)
    }
}
