//! What each name of an elaborated design stands for, with its ranges and values worked out.

use std::collections::{HashMap, HashSet};

use super::describe::{direction, is_instance, range};
use super::tree::{Ast, AstNode};
use crate::anatomy::Flow;

#[derive(Default)]
pub(crate) struct Declarations {
    /// A module has one entry for each set of parameter values that it is given.
    pub units: Vec<Unit>,
}

/// A module, an interface or a package.
#[derive(Default)]
pub(crate) struct Unit {
    /// As in the source.
    pub name: String,
    pub is_package: bool,
    /// A name has several entries if it is declared in several blocks, and they differ.
    pub names: HashMap<String, Vec<Declared>>,
    /// The named blocks, which leaves out those of generate branches that are not taken.
    pub blocks: HashSet<String>,
    /// The units behind each instance's name, by their index in [`Declarations::units`].
    pub instances: HashMap<String, Vec<usize>>,
}

#[derive(Clone, PartialEq)]
pub(crate) struct Declared {
    pub class: Class,
    pub data_type: DataType,
    /// The least and the greatest value of a parameter or an enum.
    pub bounds: Option<[i128; 2]>,
    pub is_enum: bool,
    pub direction: Option<Flow>,
    /// The function or task that it is local to.
    pub subroutine: Option<String>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Class {
    Variable,
    Constant,
    Subroutine,
    Type,
}

#[derive(Clone, PartialEq)]
pub(crate) struct DataType {
    pub is_signed: bool,
    pub layout: Layout,
}

#[derive(Clone, PartialEq)]
pub(crate) enum Layout {
    Bit,
    Array {
        is_packed: bool,
        left: i64,
        right: i64,
        element: Box<DataType>,
    },
    Struct {
        is_union: bool,
        members: Vec<(String, DataType)>,
    },
    /// A real, a string or the like.
    Other,
}

impl DataType {
    /// The number of bits, or 32 for what has none.
    pub fn width(&self) -> usize {
        match &self.layout {
            Layout::Bit => 1,
            Layout::Array { left, right, element, .. } => {
                (left.abs_diff(*right) as usize + 1).saturating_mul(element.width())
            }
            Layout::Struct { is_union, members } => {
                let widths = members.iter().map(|(_, member)| member.width());
                if *is_union { widths.max().unwrap_or(1) } else { widths.sum() }
            }
            Layout::Other => 32,
        }
    }

    /// The left and right index of the outermost dimension.
    pub fn range(&self) -> Option<[i64; 2]> {
        match self.layout {
            Layout::Array { left, right, .. } => Some([left, right]),
            _ => None,
        }
    }

    pub fn is_unpacked(&self) -> bool {
        matches!(self.layout, Layout::Array { is_packed: false, .. })
    }

    /// Whether it is a vector whose range ascends or does not end at 0.
    pub fn has_unusual_range(&self) -> bool {
        !self.is_unpacked() && self.range().is_some_and(|[left, right]| right != 0 || left < 0)
    }
}

struct Reader<'a> {
    types: HashMap<&'a str, &'a AstNode>,
    /// The index of each unit, by the key that an instance has for it.
    units: HashMap<&'a str, usize>,
    /// The bounds of each enum, by the name of its type.
    enums: HashMap<&'a str, [i128; 2]>,
}

impl Declarations {
    pub(super) fn of(tree: &Ast) -> Self {
        let is_unit = |node: &&AstNode| ["module", "iface", "package"].contains(&&*node.kind);
        let nodes: Vec<_> = tree.root.children.iter().filter(is_unit).collect();
        let types = tree.root.all().filter(|node| node.kind.ends_with("dtype"));
        let keys = nodes.iter().enumerate();
        let mut reader = Reader {
            types: types.filter_map(|node| Some((node.get(&["id", "addr"])?, node))).collect(),
            units: keys.filter_map(|(at, node)| Some((node.get(&["addr", "name"])?, at))).collect(),
            enums: HashMap::new(),
        };
        let mut items = Vec::new();
        for node in tree.root.all().filter(|node| node.kind == "enumdtype") {
            let base = reader.data_type(node.get(&["sub_dtype_id", "refDTypep"]));
            // Such as `top.state_t` or `pkg::state_t`.
            let (owner, name) =
                (node.name().split(['.', ':']).next(), node.name().rsplit(['.', ':']).next());
            for item in node.children.iter().filter(|item| item.kind == "enumitem") {
                let mut declared = Declared::new(Class::Constant, base.clone(), None);
                (declared.bounds, declared.is_enum) = (constant(item, &base), true);
                if let Some((name, own)) = name.zip(declared.bounds) {
                    reader
                        .enums
                        .entry(name)
                        .and_modify(|all| *all = hull(*all, own))
                        .or_insert(own);
                }
                items.push((owner, item.name(), declared));
            }
        }
        let unit = |node: &&AstNode| {
            let name = node.get(&["origName", "name"]).unwrap_or_default().into();
            let mut unit = Unit { name, is_package: node.kind == "package", ..Unit::default() };
            reader.fill(&mut unit, node, None);
            let owners = [Some(node.name()), node.get(&["origName"])];
            let own = items.iter().filter(|(owner, ..)| owners.contains(owner));
            own.for_each(|(_, name, declared)| unit.add(name, declared.clone()));
            unit
        };
        let mut units: Vec<_> = nodes.iter().map(unit).collect();
        // Verilator drops a package that holds nothing else.
        let mut rest = Unit { is_package: true, ..Unit::default() };
        items.into_iter().for_each(|(_, name, declared)| rest.add(name, declared));
        units.push(rest);
        Self { units }
    }
}

impl Declared {
    fn new(class: Class, data_type: DataType, subroutine: Option<&str>) -> Self {
        let subroutine = subroutine.map(String::from);
        Self { class, data_type, bounds: None, is_enum: false, direction: None, subroutine }
    }
}

impl Unit {
    /// The copies that a generate loop makes of one parameter become one entry.
    fn add(&mut self, name: &str, new: Declared) {
        let entries = self.names.entry(name.into()).or_default();
        let is_copy = |old: &&mut Declared| **old == Declared { bounds: old.bounds, ..new.clone() };
        match entries.iter_mut().find(is_copy) {
            Some(old) => old.bounds = old.bounds.zip(new.bounds).map(|(a, b)| hull(a, b)),
            None => entries.push(new),
        }
    }
}

fn hull(a: [i128; 2], b: [i128; 2]) -> [i128; 2] {
    [a[0].min(b[0]), a[1].max(b[1])]
}

/// The value of the constant under `node`, such as `32'shf0`, as both of its bounds.
fn constant(node: &AstNode, data_type: &DataType) -> Option<[i128; 2]> {
    let literal = node.children.iter().find(|child| child.kind == "const")?;
    let bits = i128::from_str_radix(literal.name().rsplit_once('h')?.1, 16).ok()?;
    let spare = 128usize.checked_sub(data_type.width()).filter(|&spare| spare < 128)?;
    Some([if data_type.is_signed { bits << spare >> spare } else { bits }; 2])
}

impl Reader<'_> {
    fn fill(&self, unit: &mut Unit, scope: &AstNode, subroutine: Option<&str>) {
        for node in &scope.children {
            let declared = |class| {
                Declared::new(class, self.data_type(node.get(&["dtype_id", "dtypep"])), subroutine)
            };
            match node.kind.as_str() {
                "var" if node.get(&["param", "localparam", "isParam"]) == Some("true") => {
                    let parameter = declared(Class::Constant);
                    let bounds = constant(node, &parameter.data_type);
                    unit.add(node.name(), Declared { bounds, ..parameter });
                }
                "var" => {
                    let type_name = node.get(&["vartype", "dtypeName"]).unwrap_or_default();
                    let (variable, direction) = (declared(Class::Variable), direction(node));
                    // A narrower enum may well hold a value that has no name.
                    let is_integer = variable.data_type.width() == 32;
                    let bounds = self.enums.get(type_name).copied().filter(|_| is_integer);
                    let is_enum = bounds.is_some();
                    unit.add(node.name(), Declared { bounds, is_enum, direction, ..variable });
                }
                "typedef" | "paramtypedtype" => unit.add(node.name(), declared(Class::Type)),
                "func" | "task" => {
                    unit.add(node.name(), declared(Class::Subroutine));
                    self.fill(unit, node, Some(node.name()));
                }
                _ if is_instance(node) => {
                    let inner = node.get(&["modp", "defName"]).and_then(|key| self.units.get(key));
                    let known = unit.instances.entry(node.name().into()).or_default();
                    known.extend(inner.filter(|inner| !known.contains(inner)));
                }
                "begin" | "genblock" => {
                    unit.blocks.extend(node.name().split('[').next().map(String::from));
                    self.fill(unit, node, subroutine);
                }
                _ => self.fill(unit, node, subroutine),
            }
        }
    }

    fn data_type(&self, id: Option<&str>) -> DataType {
        let other = DataType { is_signed: false, layout: Layout::Other };
        let Some(node) = id.and_then(|id| self.types.get(id)) else { return other };
        let inner = |node: &AstNode| self.data_type(node.get(&["sub_dtype_id", "refDTypep"]));
        let array = |is_packed, [left, right]: [i64; 2], element: DataType| Layout::Array {
            is_packed,
            left,
            right,
            element: element.into(),
        };
        let is_integral = !matches!(node.get(&["keyword", "name"]), Some("real" | "string"));
        let layout = match (node.kind.as_str(), range(node)) {
            ("basicdtype", Some(range)) if is_integral => {
                array(true, range, DataType { is_signed: false, layout: Layout::Bit })
            }
            ("basicdtype", None) if is_integral => Layout::Bit,
            ("packarraydtype", Some(range)) => array(true, range, inner(node)),
            ("unpackarraydtype", Some(range)) => array(false, range, inner(node)),
            (kind @ ("structdtype" | "uniondtype"), _) => {
                let members =
                    node.children.iter().map(|it| (it.name().into(), inner(it))).collect();
                Layout::Struct { is_union: kind == "uniondtype", members }
            }
            ("refdtype" | "enumdtype" | "constdtype" | "paramtypedtype", _) => return inner(node),
            _ => return other,
        };
        DataType { is_signed: node.get(&["signed"]) == Some("true"), layout }
    }
}
