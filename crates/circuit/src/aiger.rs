//! A circuit in the binary AIGER format, which ABC reads.

use super::gates::{Circuit, Node, Signal};

pub struct Aiger {
    pub bytes: Vec<u8>,
    /// The circuit's inputs, in the order of the file's.
    pub inputs: Vec<Signal>,
}

/// The gates of a file, whose variables follow its inputs and latches.
struct AndTable {
    variables: u32,
    bytes: Vec<u8>,
}

impl AndTable {
    fn and(&mut self, a: u32, b: u32) -> u32 {
        // ABC's reader does not expect a gate that could be left out.
        if a.min(b) == 0 || a == b ^ 1 {
            return 0;
        } else if a.min(b) == 1 || a == b {
            return a.max(b);
        }
        self.variables += 1;
        for mut delta in [2 * self.variables - a.max(b), a.abs_diff(b)] {
            while delta >= 0x80 {
                self.bytes.push(delta as u8 | 0x80);
                delta >>= 7;
            }
            self.bytes.push(delta as u8);
        }
        2 * self.variables
    }

    fn choose(&mut self, select: u32, high: u32, low: u32) -> u32 {
        let (high, low) = (self.and(select, high), self.and(select ^ 1, low));
        self.and(high ^ 1, low ^ 1) ^ 1
    }
}

/// The part of `circuit` that `outputs` depend on, one frame late.
///
/// A latch of the file must start low. So the file's frame 0 loads the first values, and has its
/// outputs low. In that frame the states are as they would start with every input low.
pub fn write(circuit: &Circuit, outputs: &[Signal]) -> Aiger {
    let cone = circuit.cone(outputs.iter().copied());
    let nodes = || circuit.nodes.iter().copied().enumerate().filter(|&(index, _)| cone[index]);
    let inputs: Vec<_> = circuit.inputs().filter(|input| cone[input.node()]).collect();
    let states: Vec<_> = circuit.states().filter(|state| cone[state.node()]).collect();
    // ABC refuses a circuit with no input, so one is spare. The first latch is low in frame 0 alone.
    let (input_count, latch_count) = (inputs.len() as u32 + 1, states.len() as u32 + 1);
    let started = 2 * (input_count + 1);

    let mut at_rest = vec![0; circuit.nodes.len()];
    let level =
        |levels: &[u64], signal: Signal| levels[signal.node()] ^ u64::from(!signal.is_plain());
    for (index, gate) in nodes().filter(|(_, node)| node.is_gate()) {
        at_rest[index] = gate.evaluate(|source| level(&at_rest, source)) & 1;
    }
    let inversion = |state: Signal| level(&at_rest, circuit.first(state)) as u32;

    let mut gates = AndTable { variables: input_count + latch_count, bytes: Vec::new() };
    let mut literals = vec![0; circuit.nodes.len()];
    let of =
        |literals: &[u32], signal: Signal| literals[signal.node()] ^ u32::from(!signal.is_plain());
    inputs.iter().zip(1..).for_each(|(input, number)| literals[input.node()] = 2 * number);
    for (&state, number) in states.iter().zip(1..) {
        literals[state.node()] = (started + 2 * number) ^ inversion(state);
    }
    for (index, node) in nodes() {
        let of = |signal| of(&literals, signal);
        literals[index] = match node {
            Node::And(a, b) => gates.and(of(a), of(b)),
            Node::Choose(select, high, low) => gates.choose(of(select), of(high), of(low)),
            _ => continue,
        };
    }
    let mut lines = String::new();
    for &state in &states {
        let [first, next] =
            [circuit.first(state), circuit.next(state)].map(|value| of(&literals, value));
        lines += &format!("{}\n", gates.choose(started, next, first) ^ inversion(state));
    }
    for &output in outputs {
        lines += &format!("{}\n", gates.and(started, of(&literals, output)));
    }
    let (variables, ands) = (gates.variables, gates.variables - input_count - latch_count);
    let text =
        format!("aig {variables} {input_count} {latch_count} {} {ands}\n1\n{lines}", outputs.len());
    Aiger { bytes: [text.into_bytes(), gates.bytes].concat(), inputs }
}

/// For each output of a file, whether it is the constant 0.
pub fn low_outputs(bytes: &[u8]) -> Option<Vec<bool>> {
    let mut lines = bytes.split(|&byte| byte == b'\n');
    let header = std::str::from_utf8(lines.next()?).ok()?.strip_prefix("aig ")?;
    let counts: Vec<usize> =
        header.split(' ').map(|count| count.parse().ok()).collect::<Option<_>>()?;
    let &[_, _, latches, outputs, _] = &counts[..] else { return None };
    Some(lines.skip(latches).take(outputs).map(|line| line == b"0").collect())
}
