//! Takes typed values from a description's keys, and keeps a record of each, defaults too.
//!
//! That record is the description's whole text, so two files that mean the same have the same one.

use std::ops::RangeInclusive;

use super::document::Document;
use super::value::{Node, Value};
use super::{keys, lasting, names};
use crate::error::{Error, Result};

const LONGEST_TEXT: usize = 200;

pub(super) struct Reader {
    pub document: Document,
    pub record: Vec<(String, Value)>,
}

impl Reader {
    pub fn node(&self, path: &str) -> Option<Node> {
        self.document.entry(path).map(|entry| entry.node.clone())
    }

    pub fn has(&self, path: &str) -> bool {
        self.document.has(path)
    }

    pub fn keep(&mut self, path: &str, value: impl Into<Value>) {
        self.record.push((path.into(), value.into()));
    }

    /// An error at whichever of `paths` was written last.
    pub fn error(&self, paths: &[&str], complaint: impl AsRef<str>) -> Error {
        self.document.error(paths, complaint.as_ref())
    }

    /// An error at `node`, which is within the list `path`.
    pub fn error_in(&self, path: &str, node: &Node, complaint: impl AsRef<str>) -> Error {
        match self.document.entry(path) {
            Some(entry) => self.document.error_at(entry, node.line, complaint.as_ref()),
            None => self.error(&[path], complaint),
        }
    }

    pub fn require(&self, is_so: bool, paths: &[&str], complaint: impl AsRef<str>) -> Result<()> {
        if is_so { Ok(()) } else { Err(self.error(paths, complaint)) }
    }

    /// The value of a key that must be there.
    pub fn given<T>(&self, path: &str, value: Option<T>) -> Result<T> {
        let example = keys::KEYS.iter().find(|key| key.path == path).map_or("", |key| key.example);
        let (table, place) = match path.split_once('.') {
            Some((table, _)) => (table, format!(" under [{table}]")),
            None => (path, String::new()),
        };
        let complaint = format!("`{path}` is missing; give it{place}, as in `{example}`");
        value.ok_or_else(|| self.error(&[path, table], complaint))
    }

    /// Whether the key or table `path` comes from an earlier source than the last.
    pub fn is_inherited(&self, path: &str) -> bool {
        self.document
            .latest(&[path])
            .is_some_and(|entry| entry.layer + 1 < self.document.sources.len())
    }

    /// The names in the table `path`, in order.
    pub fn names_in(&self, path: &str) -> Vec<String> {
        let mut names: Vec<String> = Vec::new();
        for entry in self.document.entries.iter().filter(|entry| !entry.is_removal()) {
            let rest = entry.path.strip_prefix(path).and_then(|rest| rest.strip_prefix('.'));
            let name = rest.and_then(|rest| rest.split('.').next()).map(String::from);
            names.extend(name.filter(|name| !names.contains(name)));
        }
        names
    }

    /// Reads `path` with `parse`, which says what it wants if it cannot.
    pub fn parsed<T>(
        &mut self,
        path: &str,
        parse: impl FnOnce(&Value) -> Result<T, String>,
    ) -> Result<Option<T>> {
        let Some(Node { value, .. }) = self.node(path) else { return Ok(None) };
        let parsed = parse(&value).map_err(|complaint| self.error(&[path], complaint))?;
        self.keep(path, value);
        Ok(Some(parsed))
    }

    pub fn text(&mut self, path: &str) -> Result<Option<&'static str>> {
        self.parsed(path, |value| plain_text(value).map(lasting))
    }

    pub fn identifier(&mut self, path: &str) -> Result<Option<&'static str>> {
        self.parsed(path, |value| identifier(value).map(lasting))
    }

    pub fn integer(&mut self, path: &str, range: RangeInclusive<usize>) -> Result<Option<usize>> {
        self.parsed(path, |value| integer(value, range))
    }

    pub fn integer_or(
        &mut self,
        path: &str,
        range: RangeInclusive<usize>,
        default: usize,
    ) -> Result<usize> {
        let given = self.integer(path, range)?;
        if given.is_none() {
            self.keep(path, Value::Integer(default as i64));
        }
        Ok(given.unwrap_or(default))
    }

    pub fn flag(&mut self, path: &str) -> Result<bool> {
        let is_true = |value: &Value| matches!(value, Value::Flag(true)).then_some(());
        Ok(self.parsed(path, |value| is_true(value).ok_or("give true or false".into()))?.is_some())
    }

    /// One of `choices`, which must be given.
    pub fn choice<T: Copy>(&mut self, path: &str, choices: &[(&str, T)]) -> Result<T> {
        let chosen = self.parsed(path, |value| choice(value, choices))?;
        self.given(path, chosen)
    }

    /// One of `choices`, and by default the first.
    pub fn choice_or_first<T: Copy>(&mut self, path: &str, choices: &[(&str, T)]) -> Result<T> {
        if !self.has(path) {
            self.keep(path, choices[0].0);
            return Ok(choices[0].1);
        }
        self.choice(path, choices)
    }

    /// Each item of a list, read with `parse`. An error names the item's own line.
    pub fn list<T>(
        &mut self,
        path: &str,
        mut parse: impl FnMut(&Value) -> Result<T, String>,
    ) -> Result<Option<Vec<T>>> {
        let Some(Node { value, .. }) = self.node(path) else { return Ok(None) };
        let Value::List(items) = &value else {
            return Err(self.error(&[path], "give a list, in square brackets"));
        };
        let item = |item: &Node| parse(&item.value).map_err(|why| self.error_in(path, item, why));
        let items = items.iter().map(item).collect::<Result<_>>()?;
        self.keep(path, value);
        Ok(Some(items))
    }
}

pub(super) fn plain_text(value: &Value) -> Result<String, String> {
    match value {
        Value::Text(text)
            if text.chars().count() <= LONGEST_TEXT && !text.contains(char::is_control) =>
        {
            Ok(text.clone())
        }
        _ => Err(format!("give one line of text in quotes, of at most {LONGEST_TEXT} characters")),
    }
}

pub(super) fn identifier(value: &Value) -> Result<String, String> {
    let Value::Text(name) = value else { return Err("give a name, in quotes".into()) };
    names::complaint(name).map_or_else(|| Ok(name.clone()), Err)
}

pub(super) fn integer(value: &Value, range: RangeInclusive<usize>) -> Result<usize, String> {
    let number =
        if let Value::Integer(number) = *value { usize::try_from(number).ok() } else { None };
    number.filter(|number| range.contains(number)).ok_or_else(|| {
        let given: String = value.to_string().chars().take(24).collect();
        format!("give a whole number from {} to {}, not {given}", range.start(), range.end())
    })
}

/// A choice that is a number may be written with quotes or without.
pub(super) fn choice<T: Copy>(value: &Value, choices: &[(&str, T)]) -> Result<T, String> {
    let word = if let Value::Text(word) = value { word.clone() } else { value.to_string() };
    let chosen = choices.iter().find(|(name, _)| *name == word).map(|&(_, chosen)| chosen);
    chosen.ok_or_else(|| keys::unknown("value", &word, choices.iter().map(|&(name, _)| name)))
}

/// Checks that a table in a list has no field but `known`.
pub(super) fn table(value: &Value, known: &[&str]) -> Result<(), String> {
    let Value::Table(fields) = value else {
        return Err(format!("give a table, with {}", known.join(", ")));
    };
    match fields.iter().find(|(name, _)| !known.contains(&&**name)) {
        Some((name, _)) => Err(keys::unknown("key", name, known.iter().copied())),
        None => Ok(()),
    }
}

/// A field that such a table must have.
pub(super) fn field<'a>(table: &'a Value, name: &str) -> Result<&'a Value, String> {
    table.field(name).map(|node| &node.value).ok_or_else(|| format!("`{name}` is missing; give it"))
}
