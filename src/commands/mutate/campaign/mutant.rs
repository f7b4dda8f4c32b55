//! The faults that can be planted in a netlist, and a sample of them.

use std::collections::{BTreeMap, HashSet};

use lcdcosim_netlist::cells::{Bit, Cell, Netlist, nets};

/// Ports that a memory without a read register has and does not use.
const UNUSED_PORTS: [&str; 4] = ["RD_CLK", "RD_EN", "RD_ARST", "RD_SRST"];

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Class {
    /// Clocks, resets, enables, selects and the logic behind them.
    Control,
    /// What the data bus can reach.
    Data,
}

impl Class {
    pub const ALL: [Self; 2] = [Self::Control, Self::Data];

    pub fn name(self) -> &'static str {
        match self {
            Self::Control => "control",
            Self::Data => "data path",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mode {
    Inverted,
    Stuck(bool),
    /// Inverted while bit `by` of the same port is at `level`.
    Coupled {
        by: usize,
        level: bool,
    },
}

/// A change to one bit of one port of a cell.
#[derive(Clone, Copy, Debug)]
pub(super) struct Mutant<'a> {
    /// The cell's index in its netlist.
    pub cell: usize,
    pub port: &'a str,
    pub bit: usize,
    pub mode: Mode,
    pub class: Class,
}

impl Mutant<'_> {
    /// The options of Yosys's `mutate` that say where and what.
    pub fn options(&self, netlist: &Netlist) -> String {
        let mode = match self.mode {
            Mode::Inverted => "inv".into(),
            Mode::Stuck(level) => format!("const{}", u8::from(level)),
            Mode::Coupled { by, level } => format!("cnot{} -ctrlbit {by}", u8::from(level)),
        };
        let cell = &netlist.cells[self.cell].name;
        format!("-cell {cell} -port {} -portbit {} -mode {mode}", self.port, self.bit)
    }
}

/// Every mutant of `netlist`, whose data bus is on the nets `data_bus`.
pub(super) fn all<'a>(netlist: &'a Netlist, data_bus: &[usize]) -> Vec<Mutant<'a>> {
    let data = reached_from(netlist, data_bus);
    // `mutate` would leave an initial value behind on the wire, and the register without it.
    let initialised = netlist.wires.values().filter(|wire| wire.attributes.init.is_some());
    let initialised: HashSet<_> = initialised.flat_map(|wire| &wire.bits).collect();

    let mut mutants = Vec::new();
    for (index, cell) in netlist.cells.iter().enumerate() {
        let carries_data = nets(cell.outputs()).any(|net| data.contains(&net));
        for (port, bits) in &cell.connections {
            for (bit, signal) in bits.iter().enumerate() {
                if UNUSED_PORTS.contains(&port.as_str())
                    || (cell.is_output(port) && initialised.contains(signal))
                {
                    continue;
                }
                let is_data =
                    nets([*signal]).next().map_or(carries_data, |net| data.contains(&net));
                let class = if is_data { Class::Data } else { Class::Control };
                let mutant = |mode| Mutant { cell: index, port, bit, mode, class };
                mutants.extend(modes(bits, bit).into_iter().map(mutant));
            }
        }
    }
    mutants
}

/// The distinct changes to `bits[bit]`. Each bit couples only to its neighbour, so that a seed
/// chooses among mutants and never makes new ones, which no waiver could foresee.
fn modes(bits: &[Bit], bit: usize) -> Vec<Mode> {
    let mut modes = vec![Mode::Inverted];
    if let Bit::Net(_) = bits[bit] {
        modes.extend([false, true].map(Mode::Stuck));
    }
    let by = (bit + 1) % bits.len();
    if matches!(bits[by], Bit::Net(_)) && bits[by] != bits[bit] {
        modes.extend([false, true].map(|level| Mode::Coupled { by, level }));
    }
    modes
}

fn reached_from(netlist: &Netlist, sources: &[usize]) -> HashSet<usize> {
    let readers = netlist.readers();
    let (mut reached, mut visited, mut due) = (HashSet::new(), HashSet::new(), sources.to_vec());
    while let Some(net) = due.pop() {
        reached.insert(net);
        for &cell in readers.get(&net).into_iter().flatten().filter(|&&cell| visited.insert(cell)) {
            due.extend(nets(netlist.cells[cell].outputs()));
        }
    }
    reached
}

/// `count` of `mutants`: as many from each of `classes`, unless one has too few.
pub(super) fn sample<'a>(
    netlist: &Netlist,
    mutants: &[Mutant<'a>],
    classes: &[Class],
    count: usize,
    seed: u64,
) -> Vec<Mutant<'a>> {
    let classes = classes.iter().map(|&class| {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut groups = BTreeMap::<_, Vec<_>>::new();
        for mutant in mutants.iter().filter(|mutant| mutant.class == class) {
            let Cell { kind, attributes, .. } = &netlist.cells[mutant.cell];
            groups.entry((&attributes.src, kind, mutant.port)).or_default().push(*mutant);
        }
        // One from each port of each expression in turn, or the widest would get them all.
        let mut groups: Vec<_> = groups.into_values().collect();
        groups.iter_mut().for_each(|group| rng.shuffle(group));
        rng.shuffle(&mut groups);
        interleave(groups)
    });
    interleave(classes).into_iter().take(count).collect()
}

/// The first item of every list, then the second of every list that has one, and so on.
fn interleave<T>(lists: impl IntoIterator<Item = Vec<T>>) -> Vec<T> {
    let mut items: Vec<_> =
        lists.into_iter().flat_map(|list| list.into_iter().enumerate()).collect();
    items.sort_by_key(|(rank, _)| *rank);
    items.into_iter().map(|(_, item)| item).collect()
}
