//! A design with its hierarchy taken away, as the drivers of each net.

use std::collections::{HashMap, HashSet};

use super::parse::{
    CaseRule, MemoryShape, MemoryWrite, Module, Process, RtlilCell, SigBit, SigSpec, SwitchRule,
};
use super::variables::drives_a_variable;

const MOST_NETS: usize = 50_000_000;

#[derive(Clone, Copy)]
pub(super) enum NetSource {
    /// A continuous assignment.
    Wire(SigBit),
    /// One bit of a cell's result.
    Cell {
        cell: u32,
        bit: u32,
    },
    /// An assignment within a process, which counts if its branch is taken.
    Branch {
        branch: u32,
        from: SigBit,
    },
    /// The result of a process without a clock.
    Follows {
        from: SigBit,
        name: u32,
    },
    /// The result of a process with one, whenever that runs.
    Clocked {
        from: SigBit,
        name: u32,
        event: u32,
    },
    Initial {
        from: SigBit,
        name: u32,
    },
    /// What the drivers of another net make it, and whether any of them drives it.
    LevelOf(u32),
    EnableOf(u32),
}

/// One case of a switch.
#[derive(Default)]
pub(super) struct Branch<'a> {
    pub place: &'a str,
    /// The branch that the switch is in.
    pub within: Option<u32>,
    /// The case before it in the switch.
    pub after: Option<u32>,
    pub signal: SigSpec,
    pub patterns: Vec<SigSpec>,
    /// The last case of the switch, if that is a default.
    pub default: Option<u32>,
}

pub(super) struct FlatMemory<'a> {
    pub memory: MemoryShape<'a>,
    pub name: u32,
    /// In the order in which they act, each with the event that makes it.
    pub writes: Vec<(u32, MemoryWrite<'a>)>,
    /// The cells that give initial contents.
    pub contents: Vec<u32>,
    pub is_written_without_clock: bool,
}

#[derive(Default)]
pub(super) struct Flat<'a> {
    /// By net, in the order in which they act.
    pub drivers: Vec<Vec<NetSource>>,
    pub cells: Vec<RtlilCell<'a>>,
    pub branches: Vec<Branch<'a>>,
    /// For each clocked process, its signals with the levels to which they must go.
    pub events: Vec<Vec<(SigBit, bool)>>,
    pub arrays: Vec<FlatMemory<'a>>,
    /// The array that each read cell reads.
    pub reads: HashMap<u32, usize>,
    pub names: Vec<String>,
    /// Every wire that has a name in the source, by its path.
    pub wires: HashMap<String, SigSpec>,
    /// The top bits of the signed wires.
    pub signs: HashSet<SigBit>,
}

/// One instance of a module.
pub(super) struct Placement<'a, 'm> {
    pub module: &'m Module<'a>,
    path: String,
    nets: SigSpec,
    arrays: HashMap<&'a str, usize>,
    names: HashMap<&'a str, u32>,
}

impl Placement<'_, '_> {
    pub fn bit(&self, bit: SigBit) -> SigBit {
        if let SigBit::Net(net) = bit { self.nets[net as usize] } else { bit }
    }

    pub fn bits(&self, bits: &[SigBit]) -> SigSpec {
        bits.iter().map(|&bit| self.bit(bit)).collect()
    }
}

impl<'a> Flat<'a> {
    /// Adds an instance of `module`, whose `ports` are the outer bits that they are joined to.
    pub fn add(
        &mut self,
        modules: &HashMap<&'a str, Module<'a>>,
        module: &Module<'a>,
        path: String,
        ports: &[(&str, SigSpec)],
    ) -> Result<(), String> {
        let first = self.drivers.len();
        if first + module.nets as usize > MOST_NETS {
            return Err(format!("the design is too large: it has over {MOST_NETS} nets"));
        }
        self.drivers.resize(first + module.nets as usize, Vec::new());
        let mut nets: SigSpec =
            (0..module.nets).map(|net| SigBit::Net(first as u32 + net)).collect();
        for (name, outer) in ports {
            let port = module.wire(name).ok_or_else(|| format!("{path} has no port {name}"))?;
            port.nets.clone().zip(outer).for_each(|(net, &outer)| nets[net as usize] = outer);
        }
        for wire in module.wires.iter().filter(|wire| wire.name.starts_with('\\')) {
            let bits = &nets[wire.nets.start as usize..wire.nets.end as usize];
            self.wires.insert(format!("{path}{}", &wire.name[1..]), bits.into());
        }
        let signed = module.wires.iter().filter(|wire| wire.is_signed);
        self.signs.extend(signed.filter_map(|wire| Some(nets[wire.nets.clone().last()? as usize])));
        let mut instance =
            Placement { module, path, nets, arrays: HashMap::new(), names: HashMap::new() };
        for &memory in &module.memories {
            instance.arrays.insert(memory.name, self.arrays.len());
            let (name, writes, contents) = (self.name(&mut instance, memory.name), vec![], vec![]);
            self.arrays.push(FlatMemory {
                memory,
                name,
                writes,
                contents,
                is_written_without_clock: false,
            });
        }
        for (to, from) in &module.connections {
            for (&to, &from) in to.iter().zip(from) {
                self.drive(instance.bit(to), NetSource::Wire(instance.bit(from)));
            }
        }
        module.processes.iter().try_for_each(|process| self.add_process(&mut instance, process))?;
        let (drivers, logic): (Vec<_>, Vec<_>) =
            module.cells.iter().partition(|cell| drives_a_variable(cell));
        for cell in logic {
            let ports =
                cell.ports.iter().map(|(port, bits)| (*port, instance.bits(bits))).collect();
            let cell = RtlilCell { ports, parameters: cell.parameters.clone(), ..*cell };
            match modules.get(cell.kind) {
                Some(inner) => {
                    let path = format!("{}{}.", instance.path, &cell.name[1..]);
                    self.add(modules, inner, path, &cell.ports)?;
                }
                None => self.add_cell(&instance, cell),
            }
        }
        self.add_variable_drivers(&mut instance, &drivers)
    }

    /// What drives `bit`, unless it is a constant.
    pub fn sources(&self, bit: SigBit) -> &[NetSource] {
        if let SigBit::Net(net) = bit { &self.drivers[net as usize] } else { &[] }
    }

    pub fn drive(&mut self, to: SigBit, driver: NetSource) {
        if let SigBit::Net(net) = to {
            self.drivers[net as usize].push(driver);
        }
    }

    pub fn name(&mut self, instance: &mut Placement<'a, '_>, name: &'a str) -> u32 {
        *instance.names.entry(name).or_insert_with(|| {
            // An array that Yosys has split has a wire for each word.
            let whole = name.strip_suffix(']').and_then(|name| name.rsplit_once('['));
            let name = format!("{}{}", instance.path, &whole.map_or(name, |(stem, _)| stem)[1..]);
            self.names.iter().rposition(|known| *known == name).unwrap_or_else(|| {
                self.names.push(name);
                self.names.len() - 1
            }) as u32
        })
    }

    fn add_cell(&mut self, instance: &Placement, cell: RtlilCell<'a>) {
        let index = self.cells.len() as u32;
        let memory = cell.parameter("MEMID").trim_matches('"').replace("\\\\", "\\");
        let result = match instance.arrays.get(memory.as_str()) {
            Some(&array) if cell.kind.starts_with("$meminit") => {
                self.arrays[array].contents.push(index);
                &[]
            }
            Some(&array) => {
                self.reads.insert(index, array);
                cell.port("DATA")
            }
            None => cell.port("Y"),
        };
        result
            .iter()
            .zip(0..)
            .for_each(|(&to, bit)| self.drive(to, NetSource::Cell { cell: index, bit }));
        self.cells.push(cell);
    }

    fn add_process(
        &mut self,
        instance: &mut Placement<'a, '_>,
        process: &Process<'a>,
    ) -> Result<(), String> {
        self.add_case(instance, &process.body, Branch::default());
        let (event, mut edges) = (self.events.len() as u32, Vec::new());
        for sync in &process.syncs {
            let is_clocked = matches!(sync.kind, "posedge" | "negedge");
            if is_clocked {
                let &[signal, ..] = &sync.signal[..] else { continue };
                edges.push((instance.bit(signal), sync.kind == "posedge"));
                // Every edge of an `always` block runs the same statements.
                if edges.len() > 1 {
                    continue;
                }
            } else if !matches!(sync.kind, "always" | "init") {
                return Err(format!("a process waits for `{}`, which is not modelled", sync.kind));
            }
            for (&to, &from) in sync.updates.iter().flat_map(|(to, from)| to.iter().zip(from)) {
                let SigBit::Net(net) = to else { continue };
                let wire = instance.module.wire_of(net).name;
                let (name, from) = (self.name(instance, wire), instance.bit(from));
                let driver = match sync.kind {
                    "always" => NetSource::Follows { from, name },
                    "init" => NetSource::Initial { from, name },
                    _ => NetSource::Clocked { from, name, event },
                };
                self.drive(instance.bit(to), driver);
            }
            for write in &sync.writes {
                let array = instance.arrays.get(write.memory).ok_or("a memory is not declared")?;
                let [address, data, enable] =
                    [&write.address, &write.data, &write.enable].map(|bits| instance.bits(bits));
                let array = &mut self.arrays[*array];
                array.writes.push((event, MemoryWrite { address, data, enable, ..*write }));
                array.is_written_without_clock |= !is_clocked;
            }
        }
        self.events.push(edges);
        Ok(())
    }

    fn add_case(&mut self, instance: &Placement, case: &CaseRule<'a>, branch: Branch<'a>) -> u32 {
        let index = self.branches.len() as u32;
        self.branches.push(branch);
        for (&to, &from) in case.assignments.iter().flat_map(|(to, from)| to.iter().zip(from)) {
            // Yosys gives a write that is not made an undefined address, which nothing can see.
            let is_address = |net| {
                let name = instance.module.wire_of(net).name;
                let role = name.rsplit_once('[').map_or("", |(role, _)| role);
                name.starts_with('$') && role.contains("$memwr$") && role.ends_with("_ADDR")
            };
            if !matches!((to, from), (SigBit::Net(net), SigBit::Undefined) if is_address(net)) {
                let from = instance.bit(from);
                self.drive(instance.bit(to), NetSource::Branch { branch: index, from });
            }
        }
        for SwitchRule { place, signal, cases } in &case.switches {
            let mut added: Vec<u32> = Vec::new();
            for case in cases {
                let patterns = case.patterns.iter().map(|bits| instance.bits(bits)).collect();
                let (within, after, signal) =
                    (Some(index), added.last().copied(), instance.bits(signal));
                let branch = Branch { place, within, after, signal, patterns, default: None };
                added.push(self.add_case(instance, case, branch));
            }
            let has_default = cases.last().is_some_and(|case| case.patterns.is_empty());
            let default = added.last().copied().filter(|_| has_default);
            added.iter().for_each(|&case| self.branches[case as usize].default = default);
        }
        index
    }
}
