//! A waveform's named signals.

use std::rc::Rc;

use lcdcosim_core::map::names::{plain, split_range};

/// Simulators join scopes with a dot, Vivado with a slash and Quartus with a bar.
pub(super) const SEPARATORS: [char; 3] = ['.', '/', '|'];

/// One declaration. Several may share a net.
#[derive(Clone, Debug)]
pub(super) struct Variable {
    /// The scopes around it, each followed by one of [`SEPARATORS`].
    pub scope: Rc<str>,
    /// Without escape and bit range.
    pub name: Box<str>,
    /// The indices of the left and right bits, if it was declared with any.
    pub range: Option<(i32, i32)>,
    pub width: u32,
    /// The reader's number for its values.
    pub net: usize,
    /// The place of its lowest bit in those values, if it is only a part of them.
    pub shift: u32,
}

impl Variable {
    /// Takes apart a declared name such as `\DI/O`, `d [35:0]`, `d[3]` or `u1.cph`.
    pub fn new(scope: &Rc<str>, declared: &str, width: u32, net: usize) -> Self {
        // Quartus writes a range as `[17..0]`.
        let declared = plain(declared).replace("..", ":");
        let (name, range) = match split_range(&declared) {
            // Any other index picks an element of an array, and is part of the name.
            (name, Some((left, right))) if left.abs_diff(right) == width.wrapping_sub(1) => {
                (name, Some((left, right)))
            }
            _ => (&*declared, None),
        };
        // A flattened netlist keeps its hierarchy in the names.
        let (outer, name) = name.split_at(name_start(name, width == 1 && range.is_none()));
        let scope =
            if outer.is_empty() { Rc::clone(scope) } else { format!("{scope}{outer}").into() };
        Self { scope, name: name.into(), range, width, net, shift: 0 }
    }

    /// How many scopes are around it.
    pub fn depth(&self) -> usize {
        self.scope.matches(SEPARATORS).count()
    }

    pub fn path(&self) -> String {
        format!("{}{}", self.scope, self.name)
    }

    /// Each bit's index, with its place from the right of a value.
    pub fn bits(&self) -> impl Iterator<Item = (i64, u32)> + use<> {
        let (left, right) = self.range.unwrap_or((1, 0));
        let step = if left < right { -1 } else { 1 };
        let shift = self.shift;
        (0..self.width)
            .map(move |place| (i64::from(right) + step * i64::from(place), place + shift))
    }

    pub fn ascends(&self) -> bool {
        self.range.is_some_and(|(left, right)| left < right)
    }
}

/// Where the last part of a path begins. A wire's own name may have a slash, as `DI/O` and `/DOFF` do.
fn name_start(path: &str, is_wire: bool) -> usize {
    let Some(at) = path.rfind(SEPARATORS) else { return 0 };
    let (before, after) = (&path[..at], &path[at + 1..]);
    let word_before = before.rsplit(|letter: char| !letter.is_ascii_alphanumeric()).next();
    let word_after = after.split(|letter: char| !letter.is_ascii_alphabetic()).next();
    let joined = [word_before, word_after].map(Option::unwrap_or_default).join("/").to_lowercase();
    let joins_letters = ["di/o", "do/i", "i/o", "ei/o", "u/d", "l/r", "r/l"].contains(&&*joined);
    let negates = before.is_empty() || before.ends_with(SEPARATORS);
    if path[at..].starts_with('/') && is_wire && (joins_letters || negates) {
        before.rfind(SEPARATORS).map_or(0, |outer| outer + 1)
    } else {
        at + 1
    }
}

/// Collects the signals of a file with nested scopes.
#[derive(Default)]
pub(super) struct Hierarchy {
    pub signals: Vec<Variable>,
    scope: Rc<str>,
    outer: Vec<Rc<str>>,
}

impl Hierarchy {
    const MAX_SIGNALS: usize = 2_000_000;
    const MAX_PATH: usize = 4096;

    pub fn enter(&mut self, name: &str) -> Result<(), String> {
        let inner = match plain(name) {
            name if name.is_empty() => Rc::clone(&self.scope),
            name => format!("{}{name}.", self.scope).into(),
        };
        self.outer.push(std::mem::replace(&mut self.scope, inner));
        if self.scope.len() > Self::MAX_PATH {
            return Err(format!("a scope's path is past the limit of {} bytes", Self::MAX_PATH));
        }
        Ok(())
    }

    pub fn leave(&mut self) {
        self.scope = self.outer.pop().unwrap_or_default();
    }

    pub fn declare(&mut self, name: &str, width: u32, net: usize) -> Result<(), String> {
        if self.signals.len() == Self::MAX_SIGNALS {
            return Err(format!("past the limit of {} signals; dump fewer", Self::MAX_SIGNALS));
        }
        self.signals.push(Variable::new(&self.scope, name, width, net));
        Ok(())
    }
}
