//! Finds the bits of a design that an expression of the map stands for.

use crate::anatomy::{Anatomy, Flow, Interior, Member, Shape, identifier};
use lcdcosim_core::map::names::{indices, plain};
use lcdcosim_core::map::{Expression, Form, Function, mirrored};

/// Far more than any port of a chip has.
const MAX_POSITIONS: usize = 1 << 20;

/// Stands for every index of a generate loop.
const WILDCARD: &str = "[*]";

/// A port of the design, or a signal inside it that the map names.
#[derive(Clone)]
pub(super) struct DesignSignal {
    pub name: String,
    pub shape: Shape,
    pub access: Access,
}

#[derive(Clone)]
pub(super) enum Access {
    Port(Flow, Option<Member>),
    /// By this Verilog path from the top module, which begins with a dot.
    Inside(String),
}

/// One bit of a signal, or one real.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Strand {
    pub signal: usize,
    pub position: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Term {
    Level(bool),
    Strand { wire: Strand, inverted: bool },
}

/// How `mirror` turns a port round.
#[derive(Clone, Copy)]
pub(super) struct Lanes {
    pub lane_bits: usize,
    pub row_bits: usize,
}

impl Lanes {
    pub const BITS: Self = Self { lane_bits: 1, row_bits: usize::MAX };
}

impl Term {
    pub fn wire(self) -> Option<Strand> {
        if let Self::Strand { wire, .. } = self { Some(wire) } else { None }
    }

    fn inverted(self) -> Self {
        match self {
            Self::Level(high) => Self::Level(!high),
            Self::Strand { wire, inverted } => Self::Strand { wire, inverted: !inverted },
        }
    }
}

impl DesignSignal {
    /// `None` for one inside the design.
    pub fn direction(&self) -> Option<Flow> {
        if let Access::Port(direction, _) = self.access { Some(direction) } else { None }
    }

    pub fn can_be_driven(&self) -> bool {
        self.direction().is_some_and(|direction| direction != Flow::Output)
    }
}

/// The ports in their order, then whatever else has been asked for.
pub(super) struct Signals<'a> {
    pub anatomy: &'a Anatomy,
    pub list: Vec<DesignSignal>,
}

impl<'a> Signals<'a> {
    pub fn new(anatomy: &'a Anatomy) -> Self {
        let list = anatomy.ports.iter().map(|port| DesignSignal {
            name: port.name.clone(),
            shape: port.shape.clone(),
            access: Access::Port(port.direction, port.member.clone()),
        });
        Self { anatomy, list: list.collect() }
    }

    /// Every position of a signal.
    pub fn whole(&self, signal: usize) -> Vec<Term> {
        bits(signal, 0..self.list[signal].shape.size().min(MAX_POSITIONS))
    }

    /// The bits of `expression`, least significant first.
    pub fn evaluate(&mut self, expression: &Expression, lanes: Lanes) -> Result<Vec<Term>, String> {
        let Expression { text, form } = expression;
        match form {
            Form::Name(name) => self.select(name),
            _ if self.anatomy.ports.iter().any(|port| port.name == *text) => self.select(text),
            &Form::Number { value, width: Some(width) } => {
                Ok((0..width).map(|bit| Term::Level(value >> bit & 1 == 1)).collect())
            }
            Form::Not(inner) => {
                Ok(self.evaluate(inner, lanes)?.into_iter().map(Term::inverted).collect())
            }
            Form::Join { parts, times } => {
                let mut joined = Vec::new();
                for part in parts.iter().rev() {
                    joined.extend(self.evaluate(part, lanes)?);
                    if joined.len() * times > MAX_POSITIONS {
                        return Err(format!("`{text}` is wider than any port"));
                    }
                }
                Ok(joined.repeat(*times))
            }
            Form::Call(Function::Mirror, arguments) if arguments.len() == 1 => {
                Ok(mirrored(&self.evaluate(&arguments[0], lanes)?, lanes.lane_bits, lanes.row_bits))
            }
            _ => Err(format!(
                "`{text}` cannot stand here; write `PIN = mirror(SIGNAL)`, `INPUT = clock(N)`, \
                 `por_n = sync(RESET)` or `por_n = flush(N)`"
            )),
        }
    }

    /// The bits that a path such as `d`, `bus.d[5:0]` or `u_core.line` ends by choosing.
    pub fn select(&mut self, path: &str) -> Result<Vec<Term>, String> {
        let path = plain(path);
        if let Some((before, after)) = path.split_once(WILDCARD) {
            return self.select_each(before, after);
        }
        let below_top =
            path.strip_prefix(&self.anatomy.top).and_then(|rest| rest.strip_prefix('.'));
        let ports = self.anatomy.ports.iter().map(|port| port.name.as_str());
        let (signal, rest) = match longest(ports.zip(0..), &path) {
            Some((_, signal, rest)) => (signal, rest),
            None => match (self.inside(&path), below_top) {
                (Err(_), Some(path)) => return self.select(path),
                (found, _) => found?,
            },
        };
        let DesignSignal { name, shape, .. } = &self.list[signal];
        match shape.size() {
            0 => Err(format!("`{name}` is neither bits nor reals; name one of its members")),
            size if size > MAX_POSITIONS => Err(format!("`{name}` is wider than any port")),
            _ => Ok(bits(signal, choose(shape, rest).map_err(|why| format!("`{path}`: {why}"))?)),
        }
    }

    /// The bits of `BEFORE[*]AFTER`: those of every index, the lowest index lowest.
    fn select_each(&mut self, before: &str, after: &str) -> Result<Vec<Term>, String> {
        let mut joined = Vec::new();
        for index in self.indices_of(before)? {
            joined.extend(self.select(&format!("{before}[{index}]{after}"))?);
            if joined.len() > MAX_POSITIONS {
                return Err(format!("`{before}{WILDCARD}{after}` is wider than any port"));
            }
        }
        Ok(joined)
    }

    /// The indices of the generate loop or array of instances at `path`, from the lowest.
    fn indices_of(&self, path: &str) -> Result<Vec<i64>, String> {
        let (mut scope, mut rest): (&Interior, _) = (&self.anatomy.inside, path);
        while let Some((_, inner, after)) = longest(keyed(&scope.scopes), rest)
            && let Some(after) = after.strip_prefix('.')
        {
            (scope, rest) = (inner, after);
        }
        let index = |name: &String| {
            let (stem, index) = name.strip_suffix(']')?.rsplit_once('[')?;
            index.parse().ok().filter(|_| stem.eq_ignore_ascii_case(rest))
        };
        let mut indices: Vec<i64> = scope.scopes.keys().filter_map(index).collect();
        indices.sort_unstable();
        let below_top =
            path.strip_prefix(&self.anatomy.top).and_then(|rest| rest.strip_prefix('.'));
        match below_top {
            _ if !indices.is_empty() => Ok(indices),
            Some(path) => self.indices_of(path),
            None => Err(format!(
                "`{path}` is no generate loop or array of instances, so `{WILDCARD}` cannot follow \
                 it; an array of signals is named whole"
            )),
        }
    }

    /// Lists the inner signal that `path` begins with, and returns it with the rest of the path.
    fn inside<'p>(&mut self, path: &'p str) -> Result<(usize, &'p str), String> {
        let (mut scope, mut rest): (&Interior, _) = (&self.anatomy.inside, path);
        let (mut name, mut verilog) = (String::new(), String::new());
        while let Some((step, inner, after)) = longest(keyed(&scope.scopes), rest)
            && let Some(after) = after.strip_prefix('.')
        {
            let (stem, index) = step.split_at(step.find('[').unwrap_or(step.len()));
            let is_index = index.chars().all(|letter| "[]-0123456789".contains(letter));
            verilog += &match is_index {
                true => format!(".{}{index}", identifier(stem)),
                false => format!(".{}", identifier(step)),
            };
            name += &format!("{step}.");
            (scope, rest) = (inner, after);
        }
        let Some((mut step, mut shape, mut rest)) = longest(keyed(&scope.signals), rest) else {
            let known = scope.scopes.keys().chain(scope.signals.keys()).take(40);
            let known = known.map(String::as_str).collect::<Vec<_>>().join(", ");
            return Err(match name.strip_suffix('.') {
                Some(scope) => format!("`{scope}` has no signal `{rest}`; it has {known}"),
                None => {
                    format!("the design has no port `{path}`, nor such a signal; it has {known}")
                }
            });
        };
        loop {
            name += step;
            verilog += &format!(".{}", identifier(step));
            let Shape::Struct { packed: false, members, .. } = shape else { break };
            let members = members.iter().map(|(name, shape)| (name.as_str(), shape));
            let Some(member) = rest.strip_prefix('.').and_then(|rest| longest(members, rest))
            else {
                break;
            };
            name.push('.');
            (step, shape, rest) = member;
        }
        let known = self.list.iter().position(|signal| signal.name == name);
        let signal = known.unwrap_or_else(|| {
            self.list.push(DesignSignal {
                name,
                shape: shape.clone(),
                access: Access::Inside(verilog),
            });
            self.list.len() - 1
        });
        Ok((signal, rest))
    }
}

fn bits(signal: usize, positions: impl IntoIterator<Item = usize>) -> Vec<Term> {
    let bit = |position| Term::Strand { wire: Strand { signal, position }, inverted: false };
    positions.into_iter().map(bit).collect()
}

fn keyed<T>(map: &std::collections::BTreeMap<String, T>) -> impl Iterator<Item = (&str, &T)> {
    map.iter().map(|(name, item)| (name.as_str(), item))
}

/// The longest of `names` that `path` begins with, best in the same letter case, and what is left.
fn longest<'n, T>(
    names: impl Iterator<Item = (&'n str, T)>,
    path: &str,
) -> Option<(&'n str, T, &str)> {
    let fitting = names.filter_map(|(name, item)| {
        let (start, rest) = path.split_at_checked(name.len())?;
        let ends_there = rest.is_empty() || rest.starts_with(['.', '[']);
        (ends_there && start.eq_ignore_ascii_case(name)).then_some((name, item, rest))
    });
    fitting.max_by_key(|(name, ..)| (name.len(), path.starts_with(name)))
}

/// The positions in `shape` that `selection`, such as `.d[5:0]`, chooses.
fn choose(shape: &Shape, selection: &str) -> Result<Vec<usize>, String> {
    let from = |start: usize, inner: &Shape, rest: &str| -> Result<Vec<usize>, String> {
        Ok(choose(inner, rest)?.into_iter().map(|position| start + position).collect())
    };
    let brackets = selection.strip_prefix('[').and_then(|rest| rest.split_once(']'));
    match (shape, brackets) {
        _ if selection.is_empty() => Ok((0..shape.size()).collect()),
        (Shape::Struct { members, is_union, .. }, None) => {
            let names = || members.iter().map(|(name, _)| name.as_str());
            let (_, index, rest) = longest(names().zip(0..), selection.trim_start_matches('.'))
                .ok_or_else(|| {
                    format!("the members are {}", names().collect::<Vec<_>>().join(", "))
                })?;
            let later = members[index + 1..].iter().map(|(_, member)| member.size());
            from(if *is_union { 0 } else { later.sum() }, &members[index].1, rest)
        }
        (Shape::Struct { .. } | Shape::Bit, Some(_)) => {
            choose(&Shape::vector(shape.size() as i64 - 1, 0), selection)
        }
        (&Shape::Array { packed, left, right, ref element }, Some((inside, rest))) => {
            let (first, last) = inside.split_once(':').unwrap_or((inside, inside));
            let index = |text: &str| {
                let is_inside =
                    |index: &i32| (left.min(right)..=left.max(right)).contains(&(*index).into());
                let index = text.trim().parse().ok().filter(is_inside);
                index.ok_or_else(|| format!("the indices are {left} to {right}"))
            };
            let [mut first, mut last] = [index(first)?, index(last)?];
            let origin = if packed { right } else { left.min(right) };
            if !packed {
                [first, last] = [first.max(last), first.min(last)];
            }
            let elements = indices(first, last)
                .map(|index| from(index.abs_diff(origin) as usize * element.size(), element, rest));
            Ok(elements.collect::<Result<Vec<_>, _>>()?.concat())
        }
        _ => Err(format!("it has no `{selection}`")),
    }
}
