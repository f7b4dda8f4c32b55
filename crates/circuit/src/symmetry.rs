//! Finds the proof obligations that are one circuit under other names, so that one proof serves them all.
//!
//! A column driver repeats one slice of data path under one controller. The 38,400 bits of a frame
//! memory give a few hundred different obligations.

use std::collections::HashMap;

use super::gates::{Circuit, Node, Signal};

/// The indices of `roots`, in classes whose members all rise for some inputs, or else none does.
///
/// The circuit is split into a common part, which holds all that it depends on, and the rest. Two
/// roots are in one class if their logic is the same, node for node, down to the same common nodes.
/// They then differ only in which free inputs they read. `data` and `control` only steer the split.
pub fn classes(
    circuit: &Circuit,
    roots: &[Signal],
    data: &[Signal],
    control: &[Signal],
) -> Vec<Vec<usize>> {
    let (nodes, is_data) = (&circuit.nodes, circuit.reach(data));
    let is_control = |&node: &usize| matches!(nodes[node], Node::State { .. }) && !is_data[node];
    let states = (0..nodes.len()).filter(is_control).map(Signal::of);
    let mut is_common = circuit.cone(states.chain(control.iter().copied()));
    is_common[0] = true;
    for (index, node) in nodes.iter().enumerate().filter(|(_, node)| node.is_gate()) {
        is_common[index] |= node.sources().all(|source| is_common[source.node()]);
    }

    let mut readers = vec![0; nodes.len()];
    nodes.iter().flat_map(|node| node.sources()).for_each(|source| readers[source.node()] += 1);
    let (numbers, order) = (vec![None; nodes.len()], vec![]);
    let mut shapes = Shapes { nodes, is_common, readers, numbers, order };
    let (mut by_shape, mut classes) = (HashMap::new(), Vec::new());
    for (index, &root) in roots.iter().enumerate() {
        let class = *by_shape.entry(shapes.of(root)).or_insert(classes.len());
        classes.resize(classes.len().max(class + 1), Vec::new());
        classes[class].push(index);
    }
    classes
}

struct Shapes<'a> {
    nodes: &'a [Node],
    is_common: Vec<bool>,
    /// By node, how many read it.
    readers: Vec<u32>,
    /// The other nodes of one root, numbered in the order in which they are met.
    numbers: Vec<Option<u32>>,
    order: Vec<usize>,
}

impl Shapes<'_> {
    /// A digest of the logic of `root`, in which only common nodes have names.
    fn of(&mut self, root: Signal) -> blake3::Hash {
        let (mut text, mut done) = (vec![self.word(root)], 0);
        while let Some(&node) = self.order.get(done) {
            done += 1;
            // Where operands may change places, the one that more slices share comes first.
            let share = |it: Signal| (self.is_common[it.node()], self.readers[it.node()]);
            let node = match self.nodes[node] {
                Node::And(a, b) if share(b) > share(a) => Node::And(b, a),
                Node::Choose(a, b, not_b) if not_b == !b && share(b) > share(a) => {
                    Node::Choose(b, a, !a)
                }
                node => node,
            };
            text.push(match node {
                Node::Low | Node::Input => 0,
                Node::State { .. } => 1,
                Node::And(..) => 2,
                Node::Choose(..) => 3,
            });
            text.extend(node.sources().map(|source| self.word(source)));
        }
        self.order.drain(..).for_each(|node| self.numbers[node] = None);
        blake3::hash(bytemuck::cast_slice(&text))
    }

    fn word(&mut self, signal: Signal) -> u32 {
        let node = signal.node();
        let number = match self.is_common[node] {
            true => node as u32,
            false => *self.numbers[node].get_or_insert_with(|| {
                self.order.push(node);
                self.order.len() as u32
            }),
        };
        number << 2 | u32::from(self.is_common[node]) << 1 | u32::from(signal.is_plain())
    }
}
