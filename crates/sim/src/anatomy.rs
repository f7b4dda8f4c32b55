//! What a map can name in a design: the top module's ports, and the signals inside.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use lcdcosim_core::chip::Spec;

pub(super) struct Anatomy {
    pub top: String,
    pub ports: Vec<TopPort>,
    pub bundles: Vec<Bundle>,
    pub inside: Arc<Interior>,
    /// The names, in any module, on whose edges something happens.
    pub clocks: BTreeSet<String>,
}

impl Anatomy {
    /// Of a module `top` that has the ports which `chip` demands, and no others.
    pub fn of_port_table(chip: &Spec, top: &str) -> Self {
        let port = |name: &str, direction, width: usize| {
            let shape = Shape::vector(width as i64 - 1, 0);
            TopPort { name: name.into(), direction, shape, member: None }
        };
        let inputs = chip.inputs.iter().map(|pin| port(pin.name, Flow::Input, pin.width as usize));
        let outputs = chip.outputs.iter().filter(|output| !output.optional);
        let outputs = outputs.map(|output| port(output.name, Flow::Output, output.width()));
        let (bundles, inside, clocks) = Default::default();
        Self { top: top.into(), ports: inputs.chain(outputs).collect(), bundles, inside, clocks }
    }
}

#[derive(Clone, Debug)]
pub(super) struct TopPort {
    /// For a member of a bundle, as in `bus.cph`.
    pub name: String,
    pub direction: Flow,
    pub shape: Shape,
    pub member: Option<Member>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Flow {
    Input,
    Output,
    Inout,
    /// A member of an interface with no modport, which is whatever the map uses it as.
    Either,
}

/// A port that is an interface or an unpacked struct. Its members count as the ports.
#[derive(Clone, Debug)]
pub(super) struct Bundle {
    pub port: String,
    /// As it is written in a declaration.
    pub type_name: String,
    pub is_interface: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Member {
    pub bundle: usize,
    /// As it is written after the bundle's name, such as `.cph`.
    pub selection: String,
    /// Whether it is a port of its interface, as a clock often is.
    pub is_port: bool,
}

/// A module, an interface or a named block.
#[derive(Default)]
pub(super) struct Interior {
    pub signals: BTreeMap<String, Shape>,
    pub scopes: BTreeMap<String, Arc<Interior>>,
}

/// A type. Its bits, or its reals, have positions from 0.
#[derive(Clone, Debug)]
pub(super) enum Shape {
    Bit,
    Real,
    /// Position 0 is at the right index if it is packed, and otherwise at the lowest.
    Array {
        packed: bool,
        left: i64,
        right: i64,
        element: Box<Shape>,
    },
    /// The first member has the highest positions. A union's all start at 0.
    Struct {
        packed: bool,
        is_union: bool,
        name: String,
        members: Vec<(String, Shape)>,
    },
    /// A string, a queue or the like, which no pin can meet.
    Other,
}

impl Shape {
    pub fn vector(left: i64, right: i64) -> Self {
        Self::Array { packed: true, left, right, element: Self::Bit.into() }
    }

    /// The number of positions.
    pub fn size(&self) -> usize {
        match self {
            Self::Bit | Self::Real => 1,
            Self::Array { left, right, element, .. } => {
                (left.abs_diff(*right) as usize + 1).saturating_mul(element.size())
            }
            Self::Struct { packed: true, is_union, members, .. } => {
                let sizes = members.iter().map(|(_, member)| member.size());
                if *is_union { sizes.max().unwrap_or(0) } else { sizes.sum() }
            }
            Self::Struct { .. } | Self::Other => 0,
        }
    }

    /// The unpacked dimensions, outermost first, and what they hold.
    pub fn unpacked(&self) -> (Vec<[i64; 2]>, &Self) {
        let (mut dimensions, mut shape) = (Vec::new(), self);
        while let Self::Array { packed: false, left, right, element } = shape {
            dimensions.push([*left, *right]);
            shape = element;
        }
        (dimensions, shape)
    }

    pub fn is_real(&self) -> bool {
        matches!(self.unpacked().1, Self::Real)
    }

    /// The number of positions in each element of the unpacked dimensions.
    pub fn element_size(&self) -> usize {
        self.unpacked().1.size()
    }

    /// The indices of the `nth` element of the unpacked dimensions, as in `[3][0]`.
    pub fn element_indices(&self, mut nth: usize) -> String {
        let mut indices = String::new();
        for [left, right] in self.unpacked().0.into_iter().rev() {
            let length = left.abs_diff(right) as usize + 1;
            indices.insert_str(0, &format!("[{}]", left.min(right) + (nth % length) as i64));
            nth /= length;
        }
        indices
    }
}

/// `name` as a Verilog identifier, whatever is in it.
pub(super) fn identifier(name: &str) -> String {
    let name: String = name.chars().filter(|letter| !letter.is_whitespace()).collect();
    format!("\\{name} ")
}
