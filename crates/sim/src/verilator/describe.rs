//! From Verilator's tree to the anatomy of a design.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use super::interfaces::{Holder, InterfacePort};
use super::tree::{Ast, AstNode};
use crate::anatomy::{Anatomy, Bundle, Flow, Interior, Member, Shape, TopPort, identifier};
use crate::tokens::tokens;

struct Reader<'a> {
    tree: &'a Ast,
    folder: &'a Path,
    types: HashMap<&'a str, &'a AstNode>,
    modules: HashMap<&'a str, &'a AstNode>,
    scopes: HashMap<&'a str, Arc<Interior>>,
}

/// `folder` is where Verilator ran. With a `holder`, the tree's top is that and not the design's.
pub(super) fn anatomy(tree: &Ast, folder: &Path, holder: Option<&Holder>) -> Option<Anatomy> {
    let of_kind = |is_wanted: fn(&str) -> bool, keys: &[&str]| {
        let nodes = tree.root.all().filter(|node| is_wanted(&node.kind));
        nodes.filter_map(|node| Some((node.get(keys)?, node))).collect()
    };
    let mut reader = Reader {
        tree,
        folder,
        types: of_kind(|kind| kind.ends_with("dtype"), &["id", "addr"]),
        modules: of_kind(
            |kind| ["module", "iface", "primitive"].contains(&kind),
            &["addr", "name"],
        ),
        scopes: HashMap::new(),
    };
    let root = tree.root.children.iter().find(|node| node.kind == "module")?;
    let instance = |name: &str| {
        let cell = root.children.iter().find(|node| is_instance(node) && node.name() == name)?;
        reader.module_of(cell)
    };
    let top = if holder.is_some() { instance(Holder::DESIGN)? } else { root };
    let edges = tree.root.all().filter(|node| {
        node.kind == "senitem" && matches!(node.get(&["edgeType"]), Some("POS" | "NEG"))
    });
    let mut anatomy = Anatomy {
        top: holder.map_or(top.name(), |holder| &holder.top).into(),
        ports: Vec::new(),
        bundles: Vec::new(),
        inside: Arc::default(),
        clocks: edges.flat_map(|edge| &edge.children).map(|node| node.name().into()).collect(),
    };
    for variable in variables(top) {
        let mut interfaces = holder.iter().flat_map(|holder| holder.ports.iter().enumerate());
        if let Some((index, port)) = interfaces.find(|(_, port)| port.name == variable.name()) {
            reader.add_interface(&mut anatomy, port, instance(&Holder::instance(index))?);
        } else if let Some(direction) = direction(variable) {
            let shape = reader.shape_of(variable);
            add_port(
                &mut anatomy,
                TopPort { name: variable.name().into(), direction, shape, member: None },
            );
        }
    }
    anatomy.inside = reader.scope(top);
    Some(anatomy)
}

/// The name of a primitive with edges in its table, if the design uses one.
pub(super) fn clocked_udp(tree: &Ast) -> Option<String> {
    let is_edge = |node: &AstNode| matches!(node.get(&["edgeType"]), Some("POS" | "NEG" | "BOTH"));
    let mut primitives = tree.root.children.iter().filter(|node| node.kind == "primitive");
    primitives.find(|node| node.all().any(is_edge)).map(|node| node.name().into())
}

pub(super) fn is_instance(node: &AstNode) -> bool {
    node.kind == "instance" || node.kind == "cell"
}

fn variables(scope: &AstNode) -> impl Iterator<Item = &AstNode> {
    let is_parameter =
        |node: &AstNode| node.get(&["param", "localparam", "isParam"]) == Some("true");
    scope.children.iter().filter(move |node| node.kind == "var" && !is_parameter(node))
}

pub(super) fn direction(node: &AstNode) -> Option<Flow> {
    match node.get(&["dir", "direction"])?.to_lowercase().as_str() {
        "input" | "in" => Some(Flow::Input),
        "output" | "out" => Some(Flow::Output),
        "inout" | "ref" => Some(Flow::Inout),
        _ => None,
    }
}

/// A dot and a member's name, escaped only if it must be, as Yosys takes no escape there.
fn selection_of(member: &str) -> String {
    let is_plain = !member.starts_with(char::is_numeric)
        && member.chars().all(|letter| letter.is_ascii_alphanumeric() || letter == '_');
    format!(".{}", if is_plain { member.into() } else { identifier(member) })
}

/// Adds a port, or the members of one that is an unpacked struct.
fn add_port(anatomy: &mut Anatomy, port: TopPort) {
    let Shape::Struct { packed: false, name: type_name, members, .. } = port.shape else {
        return anatomy.ports.push(port);
    };
    let outer = port.member.unwrap_or_else(|| {
        let path = type_name.trim_start_matches("$unit::").split("::").map(identifier);
        let type_name = path.collect::<Vec<_>>().join("::");
        anatomy.bundles.push(Bundle { port: port.name.clone(), type_name, is_interface: false });
        Member { bundle: anatomy.bundles.len() - 1, selection: String::new(), is_port: false }
    });
    for (name, shape) in members {
        let selection = outer.selection.clone() + &selection_of(&name);
        let member = Some(Member { selection, ..outer.clone() });
        let name = format!("{}.{name}", port.name);
        add_port(anatomy, TopPort { name, direction: port.direction, shape, member });
    }
}

impl<'a> Reader<'a> {
    fn module_of(&self, instance: &AstNode) -> Option<&'a AstNode> {
        self.modules.get(instance.get(&["modp", "defName"])?).copied()
    }

    fn add_interface(&self, anatomy: &mut Anatomy, port: &InterfacePort, interface: &AstNode) {
        let bundle = anatomy.bundles.len();
        let type_name = identifier(&port.interface);
        anatomy.bundles.push(Bundle { port: port.name.clone(), type_name, is_interface: true });
        let mut modports = interface.children.iter().filter(|node| node.kind == "modport");
        let modport = modports.find(|node| Some(node.name()) == port.modport.as_deref());
        for variable in variables(interface) {
            let (name, own_direction) = (variable.name(), direction(variable));
            let listed = modport.map(|list| list.children.iter().find(|item| item.name() == name));
            let direction = match (own_direction, listed) {
                (Some(direction), _) => direction,
                (None, None) => Flow::Either,
                (None, Some(item)) => match item.and_then(direction) {
                    Some(direction) => direction,
                    None => continue,
                },
            };
            let selection = selection_of(name);
            let member = Some(Member { bundle, selection, is_port: own_direction.is_some() });
            let (name, shape) = (format!("{}.{name}", port.name), self.shape_of(variable));
            add_port(anatomy, TopPort { name, direction, shape, member });
        }
    }

    fn scope(&mut self, node: &'a AstNode) -> Arc<Interior> {
        let mut scope = Interior::default();
        self.fill(&mut scope, node);
        Arc::new(scope)
    }

    fn fill(&mut self, scope: &mut Interior, node: &'a AstNode) {
        let shape = |variable: &AstNode| (variable.name().to_owned(), self.shape_of(variable));
        scope.signals.extend(variables(node).map(shape));
        for child in &node.children {
            if is_instance(child) {
                let Some(module) = self.module_of(child) else { continue };
                if !self.scopes.contains_key(module.name()) {
                    // A module may hold itself, in a branch that is never generated.
                    self.scopes.insert(module.name(), Arc::default());
                    let inner = self.scope(module);
                    self.scopes.insert(module.name(), inner);
                }
                let names = match range(child) {
                    Some([left, right]) => (left.min(right)..=left.max(right))
                        .map(|index| format!("{}[{index}]", child.name()))
                        .collect(),
                    None => vec![child.name().to_owned()],
                };
                let inner = &self.scopes[module.name()];
                scope.scopes.extend(names.into_iter().map(|name| (name, Arc::clone(inner))));
            } else if ["begin", "genblock"].contains(&&*child.kind) && !child.name().is_empty() {
                scope.scopes.insert(child.name().into(), self.scope(child));
            } else if ["begin", "genblock", "always"].contains(&&*child.kind) {
                self.fill(scope, child);
            }
        }
    }

    fn shape_of(&self, variable: &AstNode) -> Shape {
        self.shape(variable.get(&["dtype_id", "dtypep"])).unwrap_or(Shape::Other)
    }

    fn shape(&self, id: Option<&str>) -> Option<Shape> {
        let node = self.types.get(id?)?;
        let inner = |node: &AstNode| self.shape(node.get(&["sub_dtype_id", "refDTypep"]));
        match node.kind.as_str() {
            "basicdtype" => match (node.get(&["keyword", "name"])?, range(node)) {
                ("real", _) => Some(Shape::Real),
                ("string" | "event" | "chandle", _) => None,
                (_, Some([left, right])) => Some(Shape::vector(left, right)),
                (_, None) => Some(Shape::Bit),
            },
            kind @ ("packarraydtype" | "unpackarraydtype") => {
                let ([left, right], element) = (range(node)?, inner(node)?.into());
                Some(Shape::Array { packed: kind == "packarraydtype", left, right, element })
            }
            kind @ ("structdtype" | "uniondtype") => {
                let member =
                    |node: &AstNode| (node.name().into(), inner(node).unwrap_or(Shape::Other));
                Some(Shape::Struct {
                    packed: self.is_packed(node),
                    is_union: kind == "uniondtype",
                    name: node.name().into(),
                    members: node.children.iter().map(member).collect(),
                })
            }
            "refdtype" | "enumdtype" | "constdtype" | "paramtypedtype" => inner(node),
            _ => None,
        }
    }

    fn is_packed(&self, structure: &AstNode) -> bool {
        if structure.get(&["addr"]).is_some() {
            return structure.get(&["packed"]) == Some("true");
        }
        // The XML does not say, but it says where the keyword `struct` stands.
        let opens_at_once = || {
            let mut place = structure.get(&["loc"])?.split(',');
            let file = self.folder.join(self.tree.files.get(place.next()?)?);
            let line: usize = place.next()?.parse().ok()?;
            let text = String::from_utf8_lossy(&std::fs::read(file).ok()?).into_owned();
            let rest =
                text.lines().skip(line.checked_sub(1)?).take(2).collect::<Vec<_>>().join("\n");
            let column = place.next()?.parse::<usize>().ok()?.checked_sub(1)?;
            Some(tokens(rest.get(column..)?).starts_with(&["struct", "{"]))
        };
        opens_at_once() != Some(true)
    }
}

/// The left and right index of a type or of an array of instances.
pub(super) fn range(node: &AstNode) -> Option<[i64; 2]> {
    if let Some(text) = node.get(&["declRange", "range"]) {
        let (left, right) = text.trim_matches(['[', ']']).split_once(':')?;
        return Some([left.parse().ok()?, right.parse().ok()?]);
    }
    if let Some(left) = node.get(&["left"]) {
        return Some([left.parse().ok()?, node.get(&["right"])?.parse().ok()?]);
    }
    let ends = &node.children.iter().find(|child| child.kind == "range")?.children;
    // Such as `32'shf0`.
    let number = |end: &AstNode| u32::from_str_radix(end.name().rsplit_once('h')?.1, 16).ok();
    Some([number(ends.first()?)?, number(ends.get(1)?)?].map(|bits| (bits as i32).into()))
}
