//! A sequential circuit of gates, in which equal logic is one node.

use std::collections::HashMap;
use std::ops::Not;

/// A node's index, doubled, plus one if it is inverted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Signal(u32);

pub const LOW: Signal = Signal::constant(false);
pub const HIGH: Signal = Signal::constant(true);

impl Signal {
    pub const fn constant(level: bool) -> Self {
        Self(level as u32)
    }

    pub fn of(node: usize) -> Self {
        Self(2 * node as u32)
    }

    /// High when this signal is at `level`.
    pub fn is(self, level: bool) -> Self {
        if level { self } else { !self }
    }

    /// Its level, if it is a constant.
    pub fn level(self) -> Option<bool> {
        (self.node() == 0).then_some(self == HIGH)
    }

    pub fn node(self) -> usize {
        self.0 as usize / 2
    }

    pub fn is_plain(self) -> bool {
        self.0 & 1 == 0
    }
}

impl Not for Signal {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// A gate comes after the nodes that it reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    Low,
    /// Free in every frame.
    Input,
    /// `first` in frame 0, which must read no state. After that, what `next` was a frame earlier.
    State {
        first: Signal,
        next: Signal,
    },
    And(Signal, Signal),
    /// A select, and the results for high and for low.
    Choose(Signal, Signal, Signal),
}

impl Node {
    /// What it reads, in this frame or an earlier one.
    pub fn sources(self) -> impl Iterator<Item = Signal> {
        let (sources, count) = match self {
            Self::Low | Self::Input => ([LOW; 3], 0),
            Self::State { first: a, next: b } | Self::And(a, b) => ([a, b, LOW], 2),
            Self::Choose(select, high, low) => ([select, high, low], 3),
        };
        sources.into_iter().take(count)
    }

    /// A gate's level in each of 64 lanes.
    pub fn evaluate(self, read: impl Fn(Signal) -> u64) -> u64 {
        match self {
            Self::And(a, b) => read(a) & read(b),
            Self::Choose(select, high, low) => {
                read(select) & read(high) | read(!select) & read(low)
            }
            _ => unreachable!("only a gate can be evaluated"),
        }
    }

    pub fn is_gate(self) -> bool {
        matches!(self, Self::And(..) | Self::Choose(..))
    }
}

#[derive(Clone, PartialEq)]
pub struct Circuit {
    pub nodes: Vec<Node>,
    gates: HashMap<Node, Signal>,
}

impl Default for Circuit {
    fn default() -> Self {
        Self { nodes: vec![Node::Low], gates: HashMap::new() }
    }
}

impl Circuit {
    fn add(&mut self, node: Node) -> Signal {
        self.nodes.push(node);
        Signal::of(self.nodes.len() - 1)
    }

    fn gate(&mut self, node: Node) -> Signal {
        *self.gates.entry(node).or_insert_with(|| {
            self.nodes.push(node);
            Signal::of(self.nodes.len() - 1)
        })
    }

    pub fn input(&mut self) -> Signal {
        self.add(Node::Input)
    }

    pub fn inputs(&self) -> impl Iterator<Item = Signal> {
        (0..self.nodes.len()).filter(|&node| self.nodes[node] == Node::Input).map(Signal::of)
    }

    pub fn states(&self) -> impl Iterator<Item = Signal> {
        let is_state = |node: &usize| matches!(self.nodes[*node], Node::State { .. });
        (0..self.nodes.len()).filter(is_state).map(Signal::of)
    }

    /// A state that starts as `first`, and holds it unless [`set_next`](Self::set_next) is called.
    pub fn state(&mut self, first: Signal) -> Signal {
        self.add(Node::State { first, next: Signal::of(self.nodes.len()) })
    }

    pub fn set_next(&mut self, state: Signal, next: Signal) {
        match &mut self.nodes[state.node()] {
            Node::State { next: old, .. } => *old = next.is(state.is_plain()),
            _ => unreachable!("only a state has a next value"),
        }
    }

    /// After this the circuit can be written out, but no longer simulated.
    pub fn set_first(&mut self, state: Signal, first: Signal) {
        self.nodes[state.node()] = Node::State { first, next: self.next(state) };
    }

    /// What a state is in frame 0.
    pub fn first(&self, state: Signal) -> Signal {
        match self.nodes[state.node()] {
            Node::State { first, .. } => first.is(state.is_plain()),
            _ => unreachable!("only a state has a first value"),
        }
    }

    /// What a state will be in the next frame.
    pub fn next(&self, state: Signal) -> Signal {
        match self.nodes[state.node()] {
            Node::State { next, .. } => next.is(state.is_plain()),
            _ => unreachable!("only a state has a next value"),
        }
    }

    pub fn and(&mut self, a: Signal, b: Signal) -> Signal {
        let (a, b) = (a.min(b), a.max(b));
        if a == LOW || a == !b {
            return LOW;
        } else if a == HIGH || a == b {
            return b;
        }
        // Looking one gate down is what shows that a clock cannot have made an edge.
        if let Node::And(x, y) = self.nodes[b.node()] {
            if a == !x || a == !y {
                return if b.is_plain() { LOW } else { a };
            } else if a == x || a == y {
                return if b.is_plain() { b } else { self.and(a, if a == x { !y } else { !x }) };
            }
        }
        self.gate(Node::And(a, b))
    }

    pub fn or(&mut self, a: Signal, b: Signal) -> Signal {
        !self.and(!a, !b)
    }

    pub fn xor(&mut self, a: Signal, b: Signal) -> Signal {
        self.choose(a.min(b), !a.max(b), a.max(b))
    }

    pub fn all(&mut self, signals: impl IntoIterator<Item = Signal>) -> Signal {
        signals.into_iter().fold(HIGH, |all, signal| self.and(all, signal))
    }

    pub fn any(&mut self, signals: impl IntoIterator<Item = Signal>) -> Signal {
        !self.all(signals.into_iter().map(Not::not))
    }

    pub fn choose(&mut self, select: Signal, if_high: Signal, if_low: Signal) -> Signal {
        if !select.is_plain() {
            return self.choose(!select, if_low, if_high);
        } else if select == LOW {
            return if_low;
        }
        let (high, low) = (self.given(select, true, if_high), self.given(select, false, if_low));
        match (high.level(), low.level()) {
            _ if high == low => high,
            (Some(false), _) => self.and(!select, low),
            (Some(true), _) => self.or(select, low),
            (_, Some(false)) => self.and(select, high),
            (_, Some(true)) => self.or(!select, high),
            _ => {
                let plain = high.is_plain();
                self.gate(Node::Choose(select, high.is(plain), low.is(plain))).is(plain)
            }
        }
    }

    /// A simpler `signal`, for use only while `select` is at `level`.
    fn given(&self, select: Signal, level: bool, signal: Signal) -> Signal {
        match self.nodes[signal.node()] {
            _ if signal.node() == select.node() => Signal::constant(level == signal.is_plain()),
            Node::Choose(inner, high, low) if inner == select => {
                if level { high } else { low }.is(signal.is_plain())
            }
            _ => signal,
        }
    }

    /// By node, whether any of `roots` depends on it, in any frame.
    pub fn cone(&self, roots: impl IntoIterator<Item = Signal>) -> Vec<bool> {
        self.cone_through(Vec::from_iter(roots), |_| true)
    }

    /// As [`cone`](Self::cone), within one frame.
    pub fn present_cone(&self, roots: impl IntoIterator<Item = Signal>) -> Vec<bool> {
        self.cone_through(Vec::from_iter(roots), Node::is_gate)
    }

    fn cone_through(&self, mut due: Vec<Signal>, passes: fn(Node) -> bool) -> Vec<bool> {
        let mut seen = vec![false; self.nodes.len()];
        while let Some(signal) = due.pop() {
            let node = self.nodes[signal.node()];
            if !std::mem::replace(&mut seen[signal.node()], true) && passes(node) {
                due.extend(node.sources());
            }
        }
        seen
    }

    /// By node, whether it depends on any of `sources`, in any frame.
    pub fn reach(&self, sources: &[Signal]) -> Vec<bool> {
        let mut reached = vec![false; self.nodes.len()];
        sources.iter().for_each(|source| reached[source.node()] = true);
        let readers = Readers::new(self, |_| true);
        let mut due: Vec<_> = (0..reached.len()).filter(|&node| reached[node]).collect();
        while let Some(node) = due.pop() {
            let readers = readers.of(node).iter().map(|&reader| reader as usize);
            due.extend(readers.filter(|&reader| !std::mem::replace(&mut reached[reader], true)));
        }
        reached
    }
}

/// The nodes that read each node.
pub(super) struct Readers {
    starts: Vec<u32>,
    readers: Vec<u32>,
}

impl Readers {
    pub fn new(circuit: &Circuit, counts: impl Fn(usize) -> bool) -> Self {
        let nodes = || circuit.nodes.iter().enumerate().filter(|&(index, _)| counts(index));
        let edges = || nodes().flat_map(|(index, node)| node.sources().map(move |to| (index, to)));
        let mut starts = vec![0; circuit.nodes.len() + 1];
        edges().for_each(|(_, source)| starts[source.node()] += 1);
        (1..starts.len()).for_each(|node| starts[node] += starts[node - 1]);
        let mut readers = vec![0; starts[circuit.nodes.len()] as usize];
        for (reader, source) in edges() {
            starts[source.node()] -= 1;
            readers[starts[source.node()] as usize] = reader as u32;
        }
        Self { starts, readers }
    }

    pub fn of(&self, node: usize) -> &[u32] {
        &self.readers[self.starts[node] as usize..self.starts[node + 1] as usize]
    }
}
