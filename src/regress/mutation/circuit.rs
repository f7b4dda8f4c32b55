//! A sequential circuit of AND gates and inverters, in which equal logic is one node.

use std::collections::HashMap;
use std::fmt::Write;
use std::ops::Not;

/// A node's index, doubled, plus one if it is inverted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Signal(u32);

impl Signal {
    pub const fn constant(level: bool) -> Self {
        Self(level as u32)
    }

    /// High when this signal is at `level`.
    pub fn is(self, level: bool) -> Self {
        if level { self } else { !self }
    }

    fn node(self) -> usize {
        self.0 as usize / 2
    }

    /// The value that its node has when it is high.
    fn polarity(self) -> u32 {
        !self.0 & 1
    }
}

impl Not for Signal {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

pub(super) const LOW: Signal = Signal::constant(false);
pub(super) const HIGH: Signal = Signal::constant(true);

#[derive(Clone, Copy)]
enum Node {
    Low,
    Input,
    /// Low in the first frame, and after that what the signal was a frame earlier.
    State(Signal),
    And(Signal, Signal),
}

pub(super) struct Circuit {
    nodes: Vec<Node>,
    gates: HashMap<(Signal, Signal), Signal>,
}

impl Circuit {
    pub fn new() -> Self {
        Self { nodes: vec![Node::Low], gates: HashMap::new() }
    }

    fn add(&mut self, node: Node) -> Signal {
        self.nodes.push(node);
        Signal(2 * (self.nodes.len() as u32 - 1))
    }

    pub fn input(&mut self) -> Signal {
        self.add(Node::Input)
    }

    pub fn state(&mut self, next: Signal) -> Signal {
        self.add(Node::State(next))
    }

    /// Closes a loop through `state`.
    pub fn set_next(&mut self, state: Signal, next: Signal) {
        self.nodes[state.node()] = Node::State(next);
    }

    pub fn and(&mut self, a: Signal, b: Signal) -> Signal {
        let (a, b) = (a.min(b), a.max(b));
        if a == LOW || a == !b {
            LOW
        } else if a == HIGH || a == b {
            b
        } else if let Some(&gate) = self.gates.get(&(a, b)) {
            gate
        } else {
            let gate = self.add(Node::And(a, b));
            self.gates.insert((a, b), gate);
            gate
        }
    }

    pub fn or(&mut self, a: Signal, b: Signal) -> Signal {
        !self.and(!a, !b)
    }

    pub fn xor(&mut self, a: Signal, b: Signal) -> Signal {
        self.choose(a, !b, b)
    }

    pub fn choose(&mut self, select: Signal, if_high: Signal, if_low: Signal) -> Signal {
        if if_high == if_low {
            return if_high;
        }
        let (high, low) = (self.and(select, if_high), self.and(!select, if_low));
        self.or(high, low)
    }

    /// The part that `output` depends on, in the Berkeley Logic Interchange Format.
    pub fn blif(&self, output: Signal) -> String {
        let (mut inputs, mut body) = (String::new(), String::new());
        let (mut seen, mut due) = (vec![false; self.nodes.len()], vec![output.node()]);
        let buffer = |from: Signal, to: &str| {
            format!(".names n{} {to}\n{} 1\n", from.node(), from.polarity())
        };
        while let Some(node) = due.pop() {
            if std::mem::replace(&mut seen[node], true) {
                continue;
            }
            let _ = match self.nodes[node] {
                Node::Low => writeln!(body, ".names n{node}"),
                Node::Input => write!(inputs, " n{node}"),
                Node::State(next) => {
                    due.push(next.node());
                    writeln!(body, "{}.latch d{node} n{node} 0", buffer(next, &format!("d{node}")))
                }
                Node::And(a, b) => {
                    due.extend([a.node(), b.node()]);
                    let (names, row) = ([a, b].map(Signal::node), [a, b].map(Signal::polarity));
                    let ([a, b], [x, y]) = (names, row);
                    writeln!(body, ".names n{a} n{b} n{node}\n{x}{y} 1")
                }
            };
        }
        // ABC's provers refuse a circuit that has no input or no state.
        format!(
            ".model miter\n.inputs spare{inputs}\n.outputs out\n{body}{}.latch last out 0\n.end\n",
            buffer(output, "last")
        )
    }
}
