//! A waveform's named signals.

use std::rc::Rc;

use crate::map::names::{plain, split_range};

/// One declaration. Several may share a net.
#[derive(Clone, Debug)]
pub(super) struct Signal {
    /// The scopes around it, each followed by a dot.
    pub scope: Rc<str>,
    /// Without escape and bit range.
    pub name: Box<str>,
    /// The indices of the left and right bits, if it was declared with any.
    pub range: Option<(i32, i32)>,
    pub width: u32,
    /// The reader's number for its values.
    pub net: usize,
}

impl Signal {
    /// Takes apart a declared name such as `\DI/O`, `d [35:0]`, `d[3]` or `u1.cph`.
    pub fn new(scope: &Rc<str>, declared: &str, width: u32, net: usize) -> Self {
        let declared = plain(declared);
        let (name, range) = match split_range(&declared) {
            // Any other index picks an element of an array, and is part of the name.
            (name, Some((left, right))) if left.abs_diff(right) == width.wrapping_sub(1) => {
                (name, Some((left, right)))
            }
            _ => (&*declared, None),
        };
        // A flattened netlist keeps its hierarchy in the names.
        let (scope, name) = match name.rsplit_once('.') {
            Some((outer, name)) => (format!("{scope}{outer}.").into(), name),
            None => (Rc::clone(scope), name),
        };
        Self { scope, name: name.into(), range, width, net }
    }

    pub fn path(&self) -> String {
        format!("{}{}", self.scope, self.name)
    }

    /// Each bit's index, with its place from the right of a value.
    pub fn bits(&self) -> impl Iterator<Item = (i64, u32)> + use<> {
        let (left, right) = self.range.unwrap_or((1, 0));
        let step = if left < right { -1 } else { 1 };
        (0..self.width).map(move |place| (i64::from(right) + step * i64::from(place), place))
    }

    pub fn ascends(&self) -> bool {
        self.range.is_some_and(|(left, right)| left < right)
    }
}

/// Collects the signals of a file with nested scopes.
#[derive(Default)]
pub(super) struct Hierarchy {
    pub signals: Vec<Signal>,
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
        self.signals.push(Signal::new(&self.scope, name, width, net));
        Ok(())
    }
}
