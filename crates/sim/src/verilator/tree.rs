//! Verilator's account of an elaborated design: XML from 5.006, and JSON from newer versions.

use std::collections::HashMap;

use quick_xml::events::{BytesStart, Event};
use serde::Deserialize;
use serde_json::Value;

/// An element of the XML, or an object of the JSON.
#[derive(Default)]
pub(super) struct AstNode {
    /// In lower case.
    pub kind: String,
    attributes: Vec<(String, String)>,
    pub children: Vec<AstNode>,
}

pub(super) struct Ast {
    pub root: AstNode,
    /// The source files, by the letters that stand for them in every dump.
    pub files: HashMap<String, String>,
}

impl AstNode {
    /// An attribute, by any of the names that the two formats have for it.
    pub fn get(&self, names: &[&str]) -> Option<&str> {
        let find = |name: &&str| self.attributes.iter().find(|(key, _)| key == name);
        names.iter().find_map(find).map(|(_, value)| value.as_str())
    }

    pub fn name(&self) -> &str {
        self.get(&["name"]).unwrap_or_default()
    }

    /// This node and all under it.
    pub fn all(&self) -> impl Iterator<Item = &Self> {
        let mut due = vec![self];
        std::iter::from_fn(move || {
            let node = due.pop()?;
            due.extend(node.children.iter().rev());
            Some(node)
        })
    }

    fn of_element(element: &BytesStart) -> Self {
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        let attributes = element.attributes().flatten().map(|attribute| {
            let value = text(&attribute.value);
            let plain = quick_xml::escape::unescape(&value).map(String::from);
            (text(attribute.key.as_ref()), plain.unwrap_or(value))
        });
        let kind = text(element.name().as_ref());
        Self { kind, attributes: attributes.collect(), children: Vec::new() }
    }

    fn of_object(object: Value) -> Self {
        let mut node = Self::default();
        let Value::Object(fields) = object else { return node };
        for (key, value) in fields {
            match value {
                Value::String(kind) if key == "type" => node.kind = kind.to_lowercase(),
                Value::String(text) => node.attributes.push((key, text)),
                Value::Array(items) => node.children.extend(items.into_iter().map(Self::of_object)),
                other => node.attributes.push((key, other.to_string())),
            }
        }
        node
    }
}

impl Ast {
    pub fn from_xml(text: &str) -> Option<Self> {
        let (mut reader, mut open) = (quick_xml::Reader::from_str(text), vec![AstNode::default()]);
        loop {
            let closed = match reader.read_event().ok()? {
                Event::Start(element) => {
                    open.push(AstNode::of_element(&element));
                    continue;
                }
                Event::Empty(element) => AstNode::of_element(&element),
                Event::End(_) => open.pop()?,
                Event::Eof => break,
                _ => continue,
            };
            open.last_mut()?.children.push(closed);
        }
        let mut parts = open.pop()?.children.pop()?.children;
        let files = parts.iter().find(|part| part.kind == "files")?.children.iter();
        let files = files
            .filter_map(|file| Some((file.get(&["id"])?.into(), file.get(&["filename"])?.into())))
            .collect();
        Some(Self { root: parts.pop_if(|part| part.kind == "netlist")?, files })
    }

    pub fn from_json(tree: &str, meta: &str) -> Option<Self> {
        let mut reader = serde_json::Deserializer::from_str(tree);
        reader.disable_recursion_limit();
        let root = AstNode::of_object(Value::deserialize(&mut reader).ok()?);
        let meta: Value = serde_json::from_str(&without_octal_escapes(meta)).ok()?;
        let files = meta["files"].as_object()?.iter();
        let files = files
            .filter_map(|(letter, file)| Some((letter.clone(), file["filename"].as_str()?.into())));
        Some(Self { root, files: files.collect() })
    }
}

/// Verilator writes a path's non-ASCII bytes as `\303`, which is not JSON.
fn without_octal_escapes(text: &str) -> String {
    let (mut bytes, mut rest) = (Vec::new(), text.as_bytes());
    loop {
        let length = match *rest {
            [] => return String::from_utf8_lossy(&bytes).into_owned(),
            [b'\\', high @ b'0'..=b'3', middle @ b'0'..=b'7', low @ b'0'..=b'7', ..] => {
                let byte = (high - b'0') << 6 | (middle - b'0') << 3 | (low - b'0');
                bytes.push(if byte.is_ascii() { b'?' } else { byte });
                rest = &rest[4..];
                continue;
            }
            [b'\\', _, ..] => 2,
            _ => 1,
        };
        bytes.extend(&rest[..length]);
        rest = &rest[length..];
    }
}

/// Runs `work` with room for the recursion that a long expression needs.
pub(crate) fn with_deep_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(512 << 20).spawn_scoped(scope, work);
        thread.expect("a thread can start").join().expect("reading a tree does not panic")
    })
}
