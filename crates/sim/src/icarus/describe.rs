//! From the program that Icarus compiles to the anatomy of a design.
//!
//! The program has no types, so a packed array or struct is a plain vector here.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use crate::anatomy::{Anatomy, Flow, Interior, Shape, TopPort};

/// A `.scope`, and what is declared in it.
#[derive(Default)]
struct Declared {
    name: String,
    ports: Vec<(String, Flow)>,
    signals: Vec<(String, Shape)>,
    children: Vec<usize>,
}

/// The anatomy of each root module.
pub(super) fn tops(program: &str) -> Vec<Anatomy> {
    let (mut scopes, mut roots) = (Vec::<Declared>::new(), Vec::new());
    let mut by_label: HashMap<&str, usize> = HashMap::new();
    for line in program.lines() {
        let Some((label, rest)) = line.split_once(" .") else { continue };
        let Some((directive, rest)) = rest.split_once(' ') else { continue };
        let (before, name, after) = quoted(rest).unwrap_or((rest, String::new(), rest));
        if directive == "scope" && label.starts_with("S_") {
            let index = scopes.len();
            let parent = after.trim_end_matches(';').rsplit(' ').next();
            match parent.and_then(|label| by_label.get(label)) {
                Some(&parent) => scopes[parent].children.push(index),
                None => roots.extend(before.starts_with("module").then_some(index)),
            }
            by_label.insert(label, index);
            scopes.push(Declared { name, ..Declared::default() });
        } else if let Some(scope) = scopes.last_mut().filter(|_| !before.ends_with('*')) {
            scope.declare(directive, before, name, after);
        }
    }
    let anatomy = |root: usize| {
        let inside = interior(&scopes, root);
        let port = |(name, direction): &(String, Flow)| TopPort {
            name: name.clone(),
            direction: *direction,
            shape: inside.signals.get(name).cloned().unwrap_or(Shape::Other),
            member: None,
        };
        Anatomy {
            top: scopes[root].name.clone(),
            ports: scopes[root].ports.iter().map(port).collect(),
            bundles: Vec::new(),
            inside,
            clocks: BTreeSet::new(),
        }
    };
    roots.into_iter().map(anatomy).collect()
}

fn interior(scopes: &[Declared], index: usize) -> Arc<Interior> {
    let Declared { signals, children, .. } = &scopes[index];
    let child = |&child: &usize| (scopes[child].name.clone(), interior(scopes, child));
    let signals = signals.iter().cloned().collect();
    Arc::new(Interior { signals, scopes: children.iter().map(child).collect() })
}

impl Declared {
    /// `before` and `after` stand round the name. A word of an array of nets has no name.
    fn declare(&mut self, directive: &str, before: &str, name: String, after: &str) {
        let mut ranges = after.split([',', ';']).skip(1).map(|range| {
            let (first, second) = range.trim().split_once(' ')?;
            Some((first.parse().ok()?, second.parse().ok()?))
        });
        let mut next_range = || ranges.next().flatten();
        let element = |range: Option<(i64, i64)>| match range {
            _ if directive.ends_with("/real") => Shape::Real,
            _ if directive.ends_with("/str") => Shape::Other,
            Some((0, 0)) => Shape::Bit,
            Some((left, right)) => Shape::vector(left, right),
            None => Shape::Other,
        };
        match directive.split('/').next() {
            Some("port_info") => {
                let direction = match before {
                    _ if before.contains("/INPUT") => Flow::Input,
                    _ if before.contains("/OUTPUT") => Flow::Output,
                    _ => Flow::Inout,
                };
                self.ports.push((name, direction));
            }
            Some("array") => {
                let Some((right, left)) = next_range() else { return };
                let element = element(next_range()).into();
                self.signals.push((name, Shape::Array { packed: false, left, right, element }));
            }
            Some("net" | "net8") if name.is_empty() => {
                if let Some((_, Shape::Array { packed: false, element: word, .. })) =
                    self.signals.last_mut()
                {
                    **word = element(next_range());
                }
            }
            Some("net" | "net8" | "var") => self.signals.push((name, element(next_range()))),
            _ => {}
        }
    }
}

/// The text before the first string, that string without its escapes, and the text after it.
fn quoted(text: &str) -> Option<(&str, String, &str)> {
    let (before, rest) = text.split_once('"')?;
    let (mut name, mut letters) = (String::new(), rest.chars());
    loop {
        match letters.next()? {
            '"' => return Some((before, name, letters.as_str())),
            '\\' => name.push(letters.next()?),
            letter => name.push(letter),
        }
    }
}
