//! Finds the blocking writes that Verilator loses.
//!
//! For a variable with `<=` writes, 5.006 takes a copy, applies them to the copy, and then puts the
//! copy back whole. That undoes any `=` write in between. Its warning BLKANDNBLK can be hidden, and
//! is also given for designs that come to no harm, so the scheduled code itself is read.

use std::collections::{BTreeMap, HashMap, HashSet};

const COPY_PREFIX: &str = "__Vdly__";

/// A write that is undone, to a variable whose value is used afterwards.
pub(super) struct LostWrite {
    pub variable: String,
    /// The letters of the file.
    pub file: String,
    pub line: usize,
}

/// A line of a `.tree` dump, such as `1:2:3: VARREF 0x5 {c13aw} @dt=… n [LV] => VARSCOPE 0x7 …`.
struct DumpNode<'a> {
    /// Which operand of its parent it is.
    operand: &'a str,
    kind: &'a str,
    text: &'a str,
    children: Vec<DumpNode<'a>>,
}

/// Reads the dump that follows scheduling. `None` if it is not as expected.
pub(super) fn find(dump: &str) -> Option<Vec<LostWrite>> {
    let root = parse(dump)?;
    let mut functions = HashMap::new();
    root.visit(&mut |node| {
        if node.kind == "CFUNC" {
            functions.insert(node.word_after("CFUNC"), node);
        }
    });
    let step = functions.values().find(|node| node.text.split(' ').any(|word| word == "_eval"))?;
    let mut walk = Follower::new(&functions);
    walk.statements(&step.children, &mut Path::default());
    let is_used =
        |write: &&DumpNode| write.text.contains("[PO]") || walk.used.contains(write.variable());
    walk.undone.values().copied().filter(is_used).map(DumpNode::as_lost_write).collect()
}

fn parse(dump: &str) -> Option<DumpNode<'_>> {
    let mut open = vec![DumpNode { operand: "", kind: "", text: "", children: Vec::new() }];
    for line in dump.lines().chain(["1: END "]) {
        let Some((path, text)) = line.trim_start().split_once(": ") else { continue };
        if !path.bytes().all(|letter| letter.is_ascii_digit() || letter == b':') {
            continue;
        }
        while open.len() > path.split(':').count() {
            let closed = open.pop()?;
            open.last_mut()?.children.push(closed);
        }
        let (operand, kind) = (path.rsplit(':').next()?, text.split(' ').next()?);
        open.push(DumpNode { operand, kind, text, children: Vec::new() });
    }
    open.into_iter().next()
}

impl<'a> DumpNode<'a> {
    fn visit<'n>(&'n self, visitor: &mut impl FnMut(&'n Self)) {
        visitor(self);
        self.children.iter().for_each(|child| child.visit(visitor));
    }

    fn word_after(&self, word: &str) -> &'a str {
        self.text.split(' ').skip_while(|other| *other != word).nth(1).unwrap_or_default()
    }

    /// What a reference refers to: one variable of one instance.
    fn variable(&self) -> &'a str {
        self.word_after("VARSCOPE")
    }

    fn variable_name(&self) -> &'a str {
        let before = self.text.split(" [").next().unwrap_or_default();
        before.split_whitespace().last().unwrap_or_default()
    }

    fn is_copy(&self) -> bool {
        self.kind == "VARREF" && self.variable_name().starts_with(COPY_PREFIX)
    }

    fn operands<'n>(&'n self, operand: &'static str) -> impl Iterator<Item = &'n Self> {
        self.children.iter().filter(move |child| child.operand == operand)
    }

    fn as_lost_write(&self) -> Option<LostWrite> {
        let place = self.text.split(['{', '}']).nth(1)?;
        let (file, rest) = place.split_at(place.find(|letter: char| letter.is_ascii_digit())?);
        let line = rest.trim_end_matches(|letter: char| !letter.is_ascii_digit()).parse().ok()?;
        let variable = self.variable_name().rsplit("__DOT__").next()?.into();
        Some(LostWrite { variable, file: file.into(), line })
    }
}

/// What is so on the way to a statement.
#[derive(Clone, Default)]
struct Path<'n, 'a> {
    /// Variables that may have had an `=` write since their copy was taken.
    written: HashMap<&'a str, &'n DumpNode<'a>>,
    /// Variables that have surely had a `<=` write to every bit, which rightly wins.
    overruled: HashSet<&'a str>,
    /// Variables that surely hold what an `=` has just written to every bit.
    fresh: HashSet<&'a str>,
}

struct Follower<'f, 'n, 'a> {
    functions: &'f HashMap<&'a str, &'n DumpNode<'a>>,
    calling: Vec<&'a str>,
    /// The variable behind each copy that has been taken and not yet put back.
    copied: HashMap<&'a str, &'a str>,
    undone: BTreeMap<&'a str, &'n DumpNode<'a>>,
    /// Variables whose stored value is read. The others are only scratch space.
    used: HashSet<&'a str>,
}

impl<'f, 'n, 'a> Follower<'f, 'n, 'a> {
    fn new(functions: &'f HashMap<&'a str, &'n DumpNode<'a>>) -> Self {
        let (copied, undone, used) = Default::default();
        Self { functions, calling: Vec::new(), copied, undone, used }
    }

    fn statements(
        &mut self,
        nodes: impl IntoIterator<Item = &'n DumpNode<'a>>,
        path: &mut Path<'n, 'a>,
    ) {
        nodes.into_iter().for_each(|node| self.statement(node, path));
    }

    fn statement(&mut self, node: &'n DumpNode<'a>, path: &mut Path<'n, 'a>) {
        match (node.kind, &node.children[..]) {
            ("VARREF", _) => self.reference(node, path),
            ("IF", _) => {
                self.statements(node.operands("1"), path);
                let mut otherwise = path.clone();
                self.statements(node.operands("2"), path);
                self.statements(node.operands("3"), &mut otherwise);
                path.join(otherwise);
            }
            // Any part of these may be skipped.
            ("WHILE" | "LOOP" | "JUMPBLOCK", inner) => {
                let mut inside = path.clone();
                for statement in inner {
                    self.statement(statement, &mut inside);
                    path.join(inside.clone());
                }
            }
            ("CCALL", arguments) => {
                self.statements(arguments, path);
                let callee = node.word_after("CFUNC");
                if let Some(function) = self.functions.get(callee)
                    && !self.calling.contains(&callee)
                {
                    self.calling.push(callee);
                    self.statements(&function.children, path);
                    self.calling.pop();
                }
            }
            (kind, [from, to]) if kind.starts_with("ASSIGN") && to.kind == "VARREF" => {
                self.whole_assignment(from, to, path);
            }
            (_, inner) => self.statements(inner, path),
        }
    }

    fn whole_assignment(
        &mut self,
        from: &'n DumpNode<'a>,
        to: &'n DumpNode<'a>,
        path: &mut Path<'n, 'a>,
    ) {
        let is_copy_of = |copy: &DumpNode, variable: &DumpNode| {
            let name = copy.variable_name().strip_prefix(COPY_PREFIX);
            variable.kind == "VARREF"
                && name.is_some_and(|name| name.ends_with(variable.variable_name()))
        };
        if to.is_copy() && is_copy_of(to, from) && !self.copied.contains_key(to.variable()) {
            self.copied.insert(to.variable(), from.variable());
        } else if from.is_copy() && self.copied.remove(from.variable()).is_some() {
            self.undone.extend(path.written.remove_entry(to.variable()));
            path.overruled.remove(to.variable());
            path.fresh.remove(to.variable());
        } else {
            self.statement(from, path);
            if let Some(variable) = self.copied.get(to.variable()) {
                path.written.remove(variable);
                path.overruled.insert(variable);
            } else if self.write(to, path) {
                path.fresh.insert(to.variable());
            }
        }
    }

    fn reference(&mut self, node: &'n DumpNode<'a>, path: &mut Path<'n, 'a>) {
        if node.text.contains("[LV]") {
            self.write(node, path);
        }
        if node.text.contains("[RV]") && !path.fresh.contains(node.variable()) {
            self.used.insert(node.variable());
        }
    }

    /// Notes a write, and says whether the variable's copy is out.
    fn write(&self, node: &'n DumpNode<'a>, path: &mut Path<'n, 'a>) -> bool {
        let is_copied = self.copied.values().any(|variable| *variable == node.variable());
        if is_copied && !path.overruled.contains(node.variable()) {
            path.written.entry(node.variable()).or_insert(node);
        }
        is_copied
    }
}

impl Path<'_, '_> {
    fn join(&mut self, other: Self) {
        self.written.extend(other.written);
        self.overruled.retain(|variable| other.overruled.contains(variable));
        self.fresh.retain(|variable| other.fresh.contains(variable));
    }
}
