//! A description as text: to store, to start from, and beside the bundled one that it came from.

use std::fmt::Write;

use super::Description;
use super::keys::{KEYS, Key};
use super::value::{Node, Value};

/// The keys and tables that say which part it is or how to test it, and not what it does.
const NOT_BEHAVIOUR: [&str; 5] = ["name", "based_on", "summary", "stimulus", "rulings"];
/// Tables of which a verdict only says that they differ.
const SUMMED_UP: [&str; 5] = ["aliases", "ladder", "references", "labels", "requirements"];
/// Keys that a description only has because of another key, so that losing one is no further difference.
const DEPENDENT: [&str; 8] = [
    "skipped",
    "start.active",
    "start.busy",
    "direction.forward",
    "direction.reverses",
    "carry.length",
    "carry.edge",
    "gamma.saving_sampled",
];
const LINE_WIDTH: usize = 100;

/// `entries` in the order of the table of keys. Pins, rules and taps keep their own order.
pub(super) fn in_order(mut entries: Vec<(String, Value)>) -> Vec<(String, Value)> {
    entries.sort_by_key(|(path, _)| KEYS.iter().position(|key| key.matches(path)));
    entries
}

impl Description {
    /// The whole description, one key a line. It needs no other file, and has no `#` or `//`.
    pub fn text(&self) -> String {
        self.entries.iter().map(|(path, value)| format!("{path} = {value}\n")).collect()
    }

    /// The value of a key in TOML, with its default if it was not given.
    pub fn value(&self, path: &str) -> Option<String> {
        self.entries.iter().find(|(key, _)| key == path).map(|(_, value)| value.to_string())
    }

    /// What this does otherwise than `base`, as `key = value`.
    pub fn differences(&self, base: &Self) -> Vec<String> {
        let paths = self.entries.iter().chain(&base.entries).map(|(path, _)| path.as_str());
        let mut differences = Vec::new();
        // A family's widths go whenever `outputs` is set, which is the difference to tell.
        let paths = paths.filter(|&path| path != "panel.widths");
        for path in paths.filter(|path| self.value(path) != base.value(path)) {
            let table = path.split('.').next().unwrap_or(path);
            if NOT_BEHAVIOUR.contains(&table)
                || DEPENDENT.contains(&path) && self.value(path).is_none()
                || path == "skipped" && self.forgets_skipped == base.forgets_skipped
            {
                continue;
            }
            let is_there =
                self.entries.iter().any(|(path, _)| path.split('.').next() == Some(table));
            let difference = match self.value(path) {
                _ if !is_there => format!("{table} = false"),
                _ if SUMMED_UP.contains(&table) => format!("another [{table}]"),
                value => format!("{path} = {}", value.unwrap_or("false".into())),
            };
            differences.extend((!differences.contains(&difference)).then_some(difference));
        }
        differences
    }

    /// The whole description as a file to start from, with a comment on every key.
    ///
    /// A key that this chip does not use stands there as a comment.
    pub fn commented(&self) -> String {
        let (mut text, mut table) = (String::new(), "");
        for key in KEYS.iter().filter(|key| !key.example.is_empty()) {
            let entries: Vec<_> =
                self.entries.iter().filter(|(path, _)| key.matches(path)).collect();
            let own_table = key.path.split_once('.').map_or("", |(table, _)| table);
            if ["modes", "ignore", "rulings", "requirements"].contains(&key.path) {
                text += &list_of_tables(key, entries.first().map(|(_, value)| value));
                continue;
            } else if own_table != std::mem::replace(&mut table, own_table) {
                let is_used =
                    self.entries.iter().any(|(path, _)| path.starts_with(&format!("{table}.")));
                let _ = writeln!(text, "\n{}[{table}]", if is_used { "" } else { "# " });
            }
            text += &comment(key.about);
            for (path, value) in &entries {
                let name = path.split_once('.').map_or(&**path, |(_, name)| name);
                text += &wrapped(&format!("{name} = "), value);
            }
            if entries.is_empty() {
                let _ = writeln!(text, "#   {}", key.example);
            }
        }
        text
    }
}

fn comment(about: &str) -> String {
    fill(about.split_whitespace().map(String::from), "# ")
}

/// `words` in lines that each begin with `indent`.
fn fill(words: impl Iterator<Item = String>, indent: &str) -> String {
    let mut lines: Vec<String> = Vec::new();
    for word in words {
        match lines.last_mut().filter(|line| line.len() + word.len() < LINE_WIDTH) {
            Some(line) => *line += &format!(" {word}"),
            None => lines.push(format!("{indent}{word}")),
        }
    }
    lines.into_iter().map(|line| line + "\n").collect()
}

fn wrapped(opening: &str, value: &Value) -> String {
    match value {
        Value::List(items) if opening.len() + value.to_string().len() > LINE_WIDTH => {
            format!(
                "{opening}[\n{}]\n",
                fill(items.iter().map(|item| format!("{},", item.value)), "    ")
            )
        }
        _ => format!("{opening}{value}\n"),
    }
}

fn list_of_tables(key: &Key, list: Option<&Value>) -> String {
    let mut text = format!("\n{}", comment(key.about));
    let items = if let Some(Value::List(items)) = list { &items[..] } else { &[] };
    for Node { value, .. } in items {
        let Value::Table(fields) = value else { continue };
        let _ = writeln!(text, "[[{}]]", key.path);
        fields.iter().for_each(|(name, node)| text += &wrapped(&format!("{name} = "), &node.value));
    }
    if items.is_empty() {
        let _ = writeln!(text, "# [[{}]]\n#   {}", key.path, key.example.replace('\n', "\n#   "));
    }
    text
}
