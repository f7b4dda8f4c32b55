//! Gathers a description's keys from its file, the files that it extends, and any settings.

use std::path::{Path, PathBuf};

use super::document::{Document, Source};
use super::value::{Node, Value};
use super::{Description, keys, resolve};
use crate::chip::Details;
use crate::error::Result;
use crate::text;

/// The version of the format that this release reads and writes.
pub(super) const FORMAT: i64 = 1;
const LIMIT_MIB: u64 = 1;
const MOST_ANCESTORS: usize = 32;
const MOST_KEYS: usize = 2000;

/// The name and the text of each bundled description.
pub(crate) const BUNDLED: [(&str, &str); 4] = [
    ("ks0678", include_str!("../../chips/ks0678.toml")),
    ("t6l79", include_str!("../../chips/t6l79.toml")),
    ("jbt6l77", include_str!("../../chips/jbt6l77.toml")),
    ("mn838896", include_str!("../../chips/mn838896.toml")),
];

/// The same for the generic families, which stand for kinds of panel and not for one part.
pub(crate) const FAMILIES: [(&str, &str); 4] = [
    ("stn", include_str!("../../chips/stn.toml")),
    ("epaper", include_str!("../../chips/epaper.toml")),
    ("hub75", include_str!("../../chips/hub75.toml")),
    ("74hc595", include_str!("../../chips/74hc595.toml")),
];

pub(super) fn all_bundled() -> impl Iterator<Item = (&'static str, &'static str)> + Clone {
    BUNDLED.into_iter().chain(FAMILIES)
}

pub(super) fn is_bundled_name(name: &str) -> bool {
    all_bundled().any(|(bundled, _)| bundled == name)
}

/// Where a description begins.
#[derive(Clone, Copy)]
pub(crate) enum Origin<'a> {
    File(&'a Path),
    /// Text that may extend only a bundled description, and the name by which errors call it.
    Text(&'a str, &'a Path),
}

/// Whether `chip` names a description's file, and not a bundled chip.
pub fn is_path(chip: &str) -> bool {
    chip.contains(['/', '\\']) || chip.to_ascii_lowercase().ends_with(".toml")
}

/// Reads and checks a description, with each of `settings` over it.
pub(crate) fn load(origin: Origin, settings: &[&str]) -> Result<(Description, Details)> {
    let mut document = gather(origin, &mut Vec::new())?;
    for setting in settings {
        let setting = Document::setting(setting)?;
        if let Some(key) = ["extends", "format"].into_iter().find(|key| setting.has(key)) {
            return Err(setting.error(&[key], "this can be given only in a file"));
        }
        document.merge(setting);
    }
    resolve::description(document)
}

/// The description at `path`, and each file that it extends.
pub fn files_of(path: &Path) -> Result<Vec<PathBuf>> {
    let sources = gather(Origin::File(path), &mut Vec::new())?.sources.into_iter().rev();
    let file = |source| match source {
        Source::File(file) if is_path(&file.to_string_lossy()) => Some(file),
        _ => None,
    };
    Ok(sources.filter_map(file).collect())
}

/// `heirs` are the files that extend this one, by their real paths.
fn gather(origin: Origin, heirs: &mut Vec<PathBuf>) -> Result<Document> {
    let (text, path) = match origin {
        Origin::File(path) => (text::read(path, LIMIT_MIB)?, path),
        Origin::Text(text, name) => (text.trim_start_matches('\u{feff}').to_owned(), name),
    };
    let mut own = parse_versioned(&text, path)?;
    let Some(Node { value: parent, .. }) = own.entry("extends").map(|entry| entry.node.clone())
    else {
        return Ok(own);
    };
    let refuse = |complaint: &str| Err(own.error(&["extends"], complaint));
    let Value::Text(parent) = parent else {
        return refuse("give a bundled chip or a path, in quotes");
    };
    let mut document = match (
        all_bundled().find(|(name, _)| name.eq_ignore_ascii_case(&parent)),
        origin,
    ) {
        (Some((name, text)), _) => gather(Origin::Text(text, Path::new(name)), heirs)?,
        _ if parent.eq_ignore_ascii_case("tp6410") => {
            return refuse("the TP6410's model is hand-written, so it cannot be extended");
        }
        (None, Origin::File(path)) if is_path(&parent) => {
            let parent = path.with_file_name("").join(parent.replace('\\', "/"));
            heirs.extend(path.canonicalize());
            match parent.canonicalize() {
                Err(why) => {
                    return refuse(&format!(
                        "cannot read {}: {why}; a path starts from this file's folder",
                        parent.display()
                    ));
                }
                Ok(real) if heirs.contains(&real) => {
                    return refuse(&format!(
                        "this makes a loop, since {} extends this file or is it; end it at a bundled chip",
                        parent.display()
                    ));
                }
                Ok(_) if heirs.len() > MOST_ANCESTORS => {
                    return refuse(&format!(
                        "more than {MOST_ANCESTORS} files extend each other; join some"
                    ));
                }
                Ok(_) => gather(Origin::File(&parent), heirs)?,
            }
        }
        _ if is_path(&parent) => return refuse("only a description in a file can extend a file"),
        _ => {
            let complaint =
                keys::unknown("bundled description", &parent, all_bundled().map(|(name, _)| name));
            return refuse(&format!("{complaint} (a path ends in .toml)"));
        }
    };
    if !document.has("based_on") {
        let name = document.entry("name").filter(|name| is_bundled(&name.node.value)).cloned();
        document
            .entries
            .extend(name.map(|name| super::document::Entry { path: "based_on".into(), ..name }));
    }
    // A summary is about one part.
    document.entries.retain(|entry| entry.path != "summary" || !own.has("name"));
    own.entries.retain(|entry| entry.path != "extends");
    document.merge(own);
    Ok(document)
}

fn is_bundled(name: &Value) -> bool {
    matches!(name, Value::Text(name) if is_bundled_name(name))
}

/// A newer format has keys that this release does not know, so its number is looked at first.
fn parse_versioned(text: &str, path: &Path) -> Result<Document> {
    let source = Source::File(path.into());
    if text.matches('=').count() > MOST_KEYS {
        return Err(source.error(
            1,
            "",
            &format!("a description may have {MOST_KEYS} keys at most"),
        ));
    }
    let table = super::value::parse(text).map_err(|(line, why)| source.error(line, "", &why))?;
    match table.iter().find(|(key, _)| key == "format") {
        Some((_, Node { value: Value::Integer(FORMAT), .. })) => Document::parse(text, source),
        Some((_, Node { line, .. })) => {
            let complaint = format!(
                "this release reads format {FORMAT}; write `format = {FORMAT}`, or upgrade lcdcosim"
            );
            Err(source.error(*line, "format", &complaint))
        }
        None => {
            Document::parse(text, source.clone())?;
            Err(source.error(
                1,
                "format",
                &format!("this is missing; begin the file with `format = {FORMAT}`"),
            ))
        }
    }
}
