//! A TOML value that knows its line, and its text.

use std::fmt;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

#[derive(Clone, Debug)]
pub(super) enum Value {
    Text(String),
    Integer(i64),
    Float(f64),
    Flag(bool),
    List(Vec<Node>),
    /// In the order of the file.
    Table(Vec<(String, Node)>),
}

#[derive(Clone, Debug)]
pub(super) struct Node {
    pub value: Value,
    /// Counted from 1.
    pub line: usize,
}

/// A complaint, with its line.
pub(super) type Complaint = (usize, String);

impl<T: Into<Value>> From<T> for Node {
    fn from(value: T) -> Self {
        Self { value: value.into(), line: 1 }
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self::Text(text.into())
    }
}

impl Value {
    pub fn number(&self) -> Option<f64> {
        match *self {
            Self::Integer(number) => Some(number as f64),
            Self::Float(number) => Some(number).filter(|number| number.is_finite()),
            _ => None,
        }
    }

    /// A field of a table.
    pub fn field(&self, name: &str) -> Option<&Node> {
        let Self::Table(fields) = self else { return None };
        fields.iter().find(|(key, _)| key == name).map(|(_, node)| node)
    }
}

/// The keys of a whole file.
pub(super) fn parse(text: &str) -> Result<Vec<(String, Node)>, Complaint> {
    let lines = Lines(text.match_indices('\n').map(|(at, _)| at).collect());
    let table = DeTable::parse(text).map_err(|error| {
        let line = lines.of(error.span().map_or(0, |span| span.start));
        let source = text.lines().nth(line - 1).unwrap_or_default().trim();
        let source: String =
            source.chars().filter(|letter| !letter.is_control()).take(60).collect();
        let hint =
            if error.message().contains("quoted") { "; put text in double quotes" } else { "" };
        (line, format!("`{source}` is not TOML: {}{hint}", error.message()))
    })?;
    lines.table(table.get_ref())
}

/// Where each line ends.
struct Lines(Vec<usize>);

impl Lines {
    fn of(&self, offset: usize) -> usize {
        self.0.partition_point(|&end| end < offset) + 1
    }

    fn table(&self, table: &DeTable) -> Result<Vec<(String, Node)>, Complaint> {
        let mut fields: Vec<_> = table.iter().collect();
        fields.sort_by_key(|(key, _)| key.span().start);
        let field = |(key, value): (&Spanned<toml::de::DeString>, _)| {
            let (name, line) = (key.get_ref().to_string(), self.of(key.span().start));
            if name.is_empty() || !name.chars().all(is_bare) {
                let name = name.escape_debug();
                return Err((
                    line,
                    format!("`{name}` is not a safe name; use letters, digits and `_`"),
                ));
            }
            Ok((name, Node { line, ..self.node(value)? }))
        };
        fields.into_iter().map(field).collect()
    }

    fn node(&self, value: &Spanned<DeValue>) -> Result<Node, Complaint> {
        let line = self.of(value.span().start);
        let too_large = || (line, "this number is too large".to_owned());
        let value = match value.get_ref() {
            DeValue::String(text) => Value::Text(text.to_string()),
            DeValue::Integer(number) => Value::Integer(
                i64::from_str_radix(number.as_str(), number.radix()).map_err(|_| too_large())?,
            ),
            DeValue::Float(number) => {
                Value::Float(number.as_str().parse().map_err(|_| too_large())?)
            }
            DeValue::Boolean(flag) => Value::Flag(*flag),
            DeValue::Datetime(date) => Value::Text(date.to_string()),
            DeValue::Array(items) => {
                Value::List(items.iter().map(|item| self.node(item)).collect::<Result<_, _>>()?)
            }
            DeValue::Table(table) => Value::Table(self.table(table)?),
        };
        Ok(Node { value, line })
    }
}

fn is_bare(letter: char) -> bool {
    letter.is_ascii_alphanumeric() || "_-".contains(letter)
}

/// TOML on one line. It has no `#` or `//`, so it can stand in a file in which those open a comment.
impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Text(text) => {
                let escaped = text.char_indices().map(|(at, letter)| match letter {
                    '"' | '\\' => format!("\\{letter}"),
                    '/' if !text[at..].starts_with("//") => letter.to_string(),
                    '#' | '/' | '\0'..='\x1f' | '\x7f' => format!("\\u{:04x}", letter as u32),
                    _ => letter.to_string(),
                });
                write!(f, "\"{}\"", escaped.collect::<String>())
            }
            Self::Integer(number) => write!(f, "{number}"),
            Self::Float(number) => write!(f, "{number:?}"),
            Self::Flag(flag) => write!(f, "{flag}"),
            Self::List(items) => {
                let items: Vec<_> = items.iter().map(|item| item.value.to_string()).collect();
                write!(f, "[{}]", items.join(", "))
            }
            Self::Table(fields) => {
                let field = |(key, node): &(String, Node)| format!("{key} = {}", node.value);
                write!(f, "{{ {} }}", Vec::from_iter(fields.iter().map(field)).join(", "))
            }
        }
    }
}
