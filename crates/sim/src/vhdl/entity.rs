//! The ports of a top entity, from what GHDL's simulator prints of an elaborated design.
//!
//! Ports get the names and the bit order that GHDL's synthesis gives them, so that one map fits both.

use std::collections::{BTreeSet, HashMap};

use crate::anatomy::{Anatomy, Flow, Shape, TopPort};
use lcdcosim_core::chip::Spec;
use lcdcosim_core::error::Error;

/// The options that make a run print what [`Entity::read`] needs.
pub(super) const DUMPS: [&str; 3] = ["--dump-rti", "--disp-tree=port", "--disp-signals-map"];

pub(crate) struct Entity {
    pub name: String,
    pub ports: Vec<Port>,
    /// Each generic that is set, and its value as VHDL.
    pub generic_map: Vec<(String, String)>,
    /// The names of the signals and ports inside, at any depth.
    pub inner_signals: BTreeSet<String>,
}

/// A port, or a member of a record port.
pub(crate) struct Port {
    pub name: String,
    pub direction: Flow,
    pub shape: Shape,
    /// From position 0 up.
    pub parts: Vec<Part>,
}

/// As much of a port as can be associated at once, with no need to name a composite type of the user's.
#[derive(Clone)]
pub(crate) struct Part {
    /// As it stands in a port map, such as `y(3)`.
    pub formal: String,
    /// The positions that it takes.
    pub width: usize,
    pub kind: Kind,
}

#[derive(Clone, PartialEq)]
pub(crate) enum Kind {
    Logic,
    /// A `std_logic_vector`.
    Vector,
    /// An integer or an enumeration, with its type and any range.
    Discrete {
        mark: String,
        range: String,
        is_signed: bool,
    },
    Real,
}

impl Entity {
    /// An entity that has the ports which `chip` demands, as `std_logic` and its vectors.
    pub fn of_port_table(chip: &Spec, name: &str, generics: &[String]) -> Result<Self, Error> {
        let is_plain = name.starts_with(|first: char| first.is_ascii_alphabetic())
            && name.chars().all(|letter| letter.is_ascii_alphanumeric() || letter == '_');
        if !is_plain {
            return Err(Error::Invalid(format!("--top: `{name}` is no name of a VHDL entity")));
        } else if !generics.is_empty() {
            return Err(Error::Invalid(
                "-G needs the type of the generic; name the design with --rtl".into(),
            ));
        }
        let port = |TopPort { name, direction, shape, .. }| {
            let width = shape.size();
            let kind = if width == 1 { Kind::Logic } else { Kind::Vector };
            Port { parts: vec![Part { formal: name.clone(), width, kind }], name, direction, shape }
        };
        let ports = Anatomy::of_port_table(chip, name).ports.into_iter().map(port).collect();
        Ok(Self {
            name: name.into(),
            ports,
            generic_map: Vec::new(),
            inner_signals: BTreeSet::new(),
        })
    }

    pub fn anatomy(&self) -> Anatomy {
        let port = |Port { name, direction, shape, .. }: &Port| TopPort {
            name: name.clone(),
            direction: *direction,
            shape: shape.clone(),
            member: None,
        };
        let (bundles, inside, clocks) = Default::default();
        Anatomy {
            top: self.name.clone(),
            ports: self.ports.iter().map(port).collect(),
            bundles,
            inside,
            clocks,
        }
    }

    /// `spelt` gives a name as the source has it, since GHDL prints lower case.
    ///
    /// `generics` are names and values as `-G` gives them. The error is a whole sentence.
    pub(super) fn read(
        dump: &str,
        name: &str,
        generics: &[(&str, &str)],
        spelt: &dyn Fn(&str) -> String,
    ) -> Result<Self, String> {
        let declarations = Declarations::read(dump);
        let mut scalars: HashMap<&str, Vec<Vec<&str>>> = HashMap::new();
        for line in dump.lines().filter(|line| line.starts_with('.') && line.contains(" net: ")) {
            let path = line
                .split_once(").")
                .and_then(|(_, rest)| Some(rest.rsplit_once(" net: ")?.0.rsplit_once(": ")?.0));
            let steps = steps(path.unwrap_or_default());
            scalars.entry(steps.first().copied().unwrap_or_default()).or_default().push(steps);
        }
        let mut ports = Vec::new();
        for line in
            dump.lines().filter_map(|line| line.strip_prefix("+-").or(line.strip_prefix("`-")))
        {
            let Some((port, mode)) = line.split_once(" [port ") else { continue };
            let direction = match mode {
                "in]" => Flow::Input,
                "inout]" => Flow::Inout,
                _ => Flow::Output,
            };
            let scalars = scalars.get(port).map_or(&[][..], Vec::as_slice);
            let member = |path: &Vec<&'_ str>| {
                path.get(1).filter(|step| step.starts_with('.')).map(|step| step[1..].to_owned())
            };
            for scalars in scalars.chunk_by(|a, b| member(a) == member(b)) {
                let name = spelt(port)
                    + &member(&scalars[0])
                        .map_or(String::new(), |member| format!("_{}", spelt(&member)));
                ports.push(declarations.port(name, direction, scalars).ok_or_else(|| {
                    format!("port `{}` has a type that a bench cannot drive or read; use bits, integers, enumerations or reals", spelt(port))
                })?);
            }
        }
        let setting = |&(name, value): &(&str, &str)| {
            Ok((name.to_owned(), declarations.literal(name, value)?))
        };
        let generic_map = generics.iter().map(setting).collect::<Result<_, String>>()?;
        Ok(Self {
            name: name.into(),
            ports,
            generic_map,
            inner_signals: declarations.inner_signals,
        })
    }
}

/// A name, and each `(index)` and `.field` after it.
fn steps(path: &str) -> Vec<&str> {
    let (mut steps, mut start, mut is_escaped, mut is_index) = (Vec::new(), 0, false, false);
    for (at, letter) in path.char_indices() {
        is_escaped ^= letter == '\\';
        if !is_escaped && !is_index && "(.".contains(letter) {
            steps.push(&path[std::mem::replace(&mut start, at)..at]);
        }
        is_index = !is_escaped && (letter == '(' || is_index && letter != ')');
    }
    steps.push(&path[start..]);
    steps
}

/// A type or a subtype of some package.
struct Type<'a> {
    package: &'a str,
    /// What follows `is`.
    definition: &'a str,
    fields: HashMap<&'a str, &'a str>,
}

/// What `--dump-rti` says. A subtype indication is text here, such as `integer range 0 to 5`.
#[derive(Default)]
struct Declarations<'a> {
    types: HashMap<&'a str, Type<'a>>,
    /// The subtype of each port and generic of the top entity.
    interface: HashMap<&'a str, &'a str>,
    inner_signals: BTreeSet<String>,
}

impl<'a> Declarations<'a> {
    fn read(dump: &'a str) -> Self {
        let (mut all, mut package, mut last_type) = (Self::default(), None, "");
        for line in dump.lines() {
            let Some(entry) = line.trim_start().strip_prefix("ghdl_rtik_") else { continue };
            let depth = line.len() - line.trim_start().len();
            let kind = entry.split([',', ':']).next().unwrap_or_default();
            let after = |mark: &str| entry.split_once(mark).map(|(_, rest)| rest);
            let object = || after("; ")?.split(" := ").next()?.split_once(": ");
            match (kind, package) {
                _ if depth == 0 => package = after(": ").filter(|_| kind == "package"),
                ("port" | "generic", None) if depth == 2 => all.interface.extend(object()),
                ("port" | "signal", None) => {
                    all.inner_signals.extend(object().map(|(name, _)| name.into()))
                }
                ("element", Some(_)) => {
                    let field = after(": ").and_then(|field| field.split_once(": "));
                    all.types
                        .get_mut(last_type)
                        .into_iter()
                        .for_each(|record| record.fields.extend(field));
                }
                (_, Some(package)) if kind.contains("type_") => {
                    let Some((name, definition)) =
                        after(": ").and_then(|rest| rest.split_once(" is "))
                    else {
                        continue;
                    };
                    all.types.insert(name, Type { package, definition, fields: HashMap::new() });
                    last_type = name;
                }
                _ => {}
            }
        }
        all
    }

    /// `subtype`, then the definition of its type mark, and so on down to a type's own.
    fn lineage(&self, subtype: &'a str) -> impl Iterator<Item = &'a str> {
        let next = |text: &&'a str| {
            self.types.get(mark(text)).map(|found| found.definition).filter(|own| own != text)
        };
        std::iter::successors(Some(subtype), next).take(self.types.len() + 1)
    }

    /// The subtype of what `step` selects in `subtype`.
    fn select(&self, subtype: &'a str, step: &str) -> Option<&'a str> {
        self.lineage(subtype).find_map(|text| match step.strip_prefix('.') {
            Some(field) => self.types.get(mark(text))?.fields.get(field).copied(),
            None => Some(text.split_once(") of ")?.1),
        })
    }

    fn is_a(&self, subtype: &'a str, name: &str) -> bool {
        self.lineage(subtype).any(|text| mark(text) == name)
    }

    /// The package of a type, as a prefix for its name or for its literals.
    fn prefix(&self, name: &str) -> Option<String> {
        Some(match self.types.get(name)?.package {
            "standard" | "std_logic_1164" => String::new(),
            package => format!("work.{package}."),
        })
    }

    /// The width and the kind of a scalar.
    fn scalar(&self, subtype: &'a str) -> Option<(usize, Kind)> {
        if self.is_a(subtype, "std_ulogic") {
            return Some((1, Kind::Logic));
        } else if self.is_a(subtype, "real") {
            return Some((1, Kind::Real));
        } else if self.is_a(subtype, "time") {
            return None;
        }
        let bounds = |text: &str| match text.split(' ').collect::<Vec<_>>()[..] {
            [.., left, "to" | "downto", right] => {
                Some([left.parse::<i64>().ok()?, right.parse().ok()?])
            }
            _ if text.starts_with('(') => Some([0, text.split(", ").count() as i64 - 1]),
            _ => None,
        };
        let [left, right] = self.lineage(subtype).find_map(bounds)?;
        let (low, high, is_signed) = (left.min(right), left.max(right), left.min(right) < 0);
        let width =
            64 - high.max(-low - 1).max(0).leading_zeros() as usize + usize::from(is_signed);
        let (mark, range) = subtype.split_at(mark(subtype).len());
        let mark = self.prefix(mark)? + mark;
        Some((width.max(1), Kind::Discrete { mark, range: range.into(), is_signed }))
    }

    /// `scalars` are the paths to all of the port's, from left to right.
    fn port(&self, name: String, direction: Flow, scalars: &[Vec<&str>]) -> Option<Port> {
        let subtype = self.interface.get(scalars[0][0])?;
        // A start pin may be one bit of an inout.
        let mut parts = self.parts(subtype, scalars, 1, direction != Flow::Inout)?;
        let width: usize = parts.iter().map(|part| part.width).sum();
        let reals = parts.iter().filter(|part| part.kind == Kind::Real).count();
        let index = |path: &Vec<&str>| path.last()?.trim_matches(['(', ')']).parse::<i64>().ok();
        let shape = match (reals, index(&scalars[0]).zip(scalars.last().and_then(index))) {
            (0, _) if width == 1 => Shape::Bit,
            (0, _) => Shape::vector(width as i64 - 1, 0),
            (1, None) if width == 1 => Shape::Real,
            (_, Some((left, right)))
                if reals == width && left.abs_diff(right) as usize + 1 == width =>
            {
                if left < right {
                    parts.reverse();
                }
                Shape::Array { packed: false, left, right, element: Shape::Real.into() }
            }
            _ => return None,
        };
        Some(Port { name, direction, shape, parts })
    }

    /// The parts of what `scalars` have in common in their first `depth` steps, which is a `subtype`.
    ///
    /// An array's left element is highest, and a record's first field is lowest.
    fn parts(
        &self,
        subtype: &'a str,
        scalars: &[Vec<&str>],
        depth: usize,
        keeps_vectors: bool,
    ) -> Option<Vec<Part>> {
        let formal = scalars[0][..depth].concat();
        let Some(step) = scalars[0].get(depth) else {
            let (width, kind) = self.scalar(subtype)?;
            return Some(vec![Part { formal, width, kind }]);
        };
        // VHDL-2008 makes the two one type, and GHDL then prints either name.
        let are_one = self.is_a("std_logic_vector", "std_ulogic_vector");
        let vector = if are_one { "std_ulogic_vector" } else { "std_logic_vector" };
        if keeps_vectors && self.is_a(subtype, vector) {
            return Some(vec![Part { formal, width: scalars.len(), kind: Kind::Vector }]);
        }
        let elements = scalars.chunk_by(|a, b| a.get(depth) == b.get(depth)).map(|element| {
            self.parts(
                self.select(subtype, element[0].get(depth)?)?,
                element,
                depth + 1,
                keeps_vectors,
            )
        });
        let mut elements = elements.collect::<Option<Vec<_>>>()?;
        if step.starts_with('(') {
            elements.reverse();
        }
        Some(elements.concat())
    }

    /// A generic's value as VHDL. Nothing but a literal gets through.
    fn literal(&self, name: &str, value: &str) -> Result<String, String> {
        let subtype = self.interface.iter().find(|(own, _)| own.eq_ignore_ascii_case(name));
        let &subtype =
            subtype.ok_or_else(|| format!("-G: the top entity has no generic `{name}`"))?.1;
        let is_word = |word: &str| {
            !word.is_empty()
                && !word.contains("--")
                && word
                    .chars()
                    .all(|letter| letter.is_ascii_alphanumeric() || "_.#+-".contains(letter))
        };
        let is_character = matches!(value.as_bytes(), [b'\'', b' '..=b'~', b'\'']);
        if self.select(subtype, "()").is_some() {
            Ok(string(value))
        } else if value.starts_with(char::is_alphabetic) && is_word(value) {
            let base =
                self.lineage(subtype).map(mark).filter(|name| self.types.contains_key(name)).last();
            Ok(base.and_then(|base| self.prefix(base)).unwrap_or_default() + value)
        } else if is_character || value.splitn(2, ' ').all(is_word) {
            Ok(value.into())
        } else {
            Err(format!("-G {name}={value} is no VHDL literal"))
        }
    }
}

/// The type's name in a subtype indication.
fn mark(subtype: &str) -> &str {
    subtype.split(' ').next().unwrap_or_default()
}

/// The bytes of `text` as a VHDL string.
pub(super) fn string(text: &str) -> String {
    let escaped = text.bytes().map(|byte| match byte {
        b'"' => "\"\"".into(),
        b' '..=b'~' => char::from(byte).into(),
        _ => format!("\" & character'val({byte}) & \""),
    });
    format!("\"{}\"", escaped.collect::<String>())
}
