//! A test plan: each requirement of a datasheet, with what covers it.

use std::path::Path;

use super::document::{Document, Source};
use super::reader::{self, Reader};
use super::value::Value;
use crate::error::Result;

const KEY: &str = "requirements";
const FIELDS: [&str; 7] = ["text", "source", "features", "cases", "rules", "ports", "unchecked"];

/// One thing that a datasheet demands.
#[derive(Clone, Debug, Default)]
pub struct Requirement {
    /// The demand, in a sentence.
    pub text: String,
    /// The section or table of the datasheet that makes it.
    pub source: String,
    /// The features of functional coverage whose bins exercise it.
    pub features: Vec<String>,
    /// The directed cases that show it.
    pub cases: Vec<String>,
    /// The rules that hold a controller to it.
    pub rules: Vec<String>,
    /// The outputs on which a breach would show.
    pub ports: Vec<String>,
    /// Why nothing digital can check it.
    pub unchecked: Option<String>,
}

impl Requirement {
    /// The `[[requirements]]` of a file that holds nothing else. `path` is for messages.
    pub fn parse_plan(path: &Path, text: &str) -> Result<Vec<Self>> {
        let document = Document::parse(text, Source::File(path.into()))?;
        read(&mut Reader { document, record: Vec::new() })
    }
}

pub(super) fn read(reader: &mut Reader) -> Result<Vec<Requirement>> {
    Ok(reader.list(KEY, requirement)?.unwrap_or_default())
}

fn requirement(item: &Value) -> Result<Requirement, String> {
    reader::table(item, &FIELDS)?;
    let text = |name| item.field(name).map(|node| reader::plain_text(&node.value)).transpose();
    let names = |name| match item.field(name).map(|node| &node.value) {
        None => Ok(Vec::new()),
        Some(Value::List(names)) => names.iter().map(|it| reader::plain_text(&it.value)).collect(),
        Some(_) => Err(format!("give `{name}` as a list of names, in square brackets")),
    };
    let requirement = Requirement {
        text: reader::plain_text(reader::field(item, "text")?)?,
        source: text("source")?.unwrap_or_default(),
        features: names("features")?,
        cases: names("cases")?,
        rules: names("rules")?,
        ports: names("ports")?,
        unchecked: text("unchecked")?,
    };
    let Requirement { features, cases, rules, ports, unchecked, .. } = &requirement;
    if unchecked.is_some() && [features, cases, rules, ports].iter().any(|it| !it.is_empty()) {
        return Err("`unchecked` says that nothing covers it, so remove that or the lists".into());
    }
    Ok(requirement)
}
