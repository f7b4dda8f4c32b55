//! Writes a module with a wire for each cell's output, and one for each net that has several drivers.

use std::collections::{BTreeSet, HashMap};
use std::fmt::Write;

use super::cells;
use super::json::{Bit, Module};
use lcdcosim_sim::adapter::{LOWERED, LoweredPort};

/// Where a bit's level is found.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Source {
    Level(char),
    /// A bit of a port or of a cell's output, each by its index.
    Port(usize, usize),
    Cell(usize, usize),
    /// A net with several drivers.
    Shared(u64),
}

struct Writer<'a> {
    module: &'a Module,
    ports: &'a [LoweredPort],
    /// The nets that can be driven from outside.
    outside: HashMap<u64, Source>,
    /// Each net's drivers, as a cell and a bit of its output.
    drivers: HashMap<u64, Vec<(usize, usize)>>,
    /// The cells and shared nets that something reads, and those of them that are still to be written.
    needed: BTreeSet<Source>,
    due: Vec<Source>,
}

/// The module [`LOWERED`], with `ports`.
pub(super) fn verilog(module: &Module, ports: &[LoweredPort]) -> Result<String, String> {
    let (outside, drivers, needed, due) = Default::default();
    let mut writer = Writer { module, ports, outside, drivers, needed, due };
    for (index, cell) in module.cells.iter().enumerate() {
        for (place, net) in nets(cell.output()) {
            writer.drivers.entry(net).or_default().push((index, place));
        }
    }
    let (header, mut body) = writer.ports()?;
    let mut wires = String::new();
    while let Some(source) = writer.due.pop() {
        match source {
            Source::Cell(index, _) => writer.cell(index, &mut wires, &mut body)?,
            Source::Shared(net) => {
                let _ = writeln!(wires, "  wire n{net};");
                body += &writer.drive(net, source);
            }
            Source::Level(_) | Source::Port(..) => {}
        }
    }
    Ok(format!("module {LOWERED} (\n{header}\n);\n{wires}{body}endmodule\n"))
}

fn nets(bits: &[Bit]) -> impl Iterator<Item = (usize, u64)> {
    let net = |(place, bit): (usize, &Bit)| {
        if let &Bit::Net(net) = bit { Some((place, net)) } else { None }
    };
    bits.iter().enumerate().filter_map(net)
}

impl Writer<'_> {
    /// The list of ports, and the assignments to them.
    fn ports(&mut self) -> Result<(String, String), String> {
        let (module, mut header, mut body, mut outputs) =
            (self.module, Vec::new(), String::new(), Vec::new());
        let mut driven = Vec::new();
        for (index, LoweredPort { port, signal, width }) in self.ports.iter().enumerate() {
            let bits = module.signals.get(signal).filter(|bits| bits.len() == *width);
            let bits = bits.ok_or_else(|| format!("slang finds no `{signal}` of {width} bits"))?;
            let mut direction = module.directions.get(signal).map_or("output", String::as_str);
            if direction == "output" {
                outputs.push((port, bits));
            } else {
                for (place, net) in nets(bits) {
                    if self.outside.insert(net, Source::Port(index, place)).is_some() {
                        return Err(format!("`{signal}` is joined straight to another port"));
                    }
                    if self.drivers.contains_key(&net) {
                        direction = "inout";
                        driven.push(net);
                    }
                }
            }
            header.push(format!("  {direction} wire [{}:0] {port}", width - 1));
        }
        for (port, bits) in outputs {
            let _ = writeln!(body, "  assign {port} = {};", self.value(bits));
        }
        driven.into_iter().for_each(|net| body += &self.drive(net, self.outside[&net]));
        Ok((header.join(",\n"), body))
    }

    fn cell(&mut self, index: usize, wires: &mut String, body: &mut String) -> Result<(), String> {
        let (cell, name) = (&self.module.cells[index], format!("c{index}"));
        for (port, bits) in
            cell.ports.iter().filter(|(port, _)| !["Q", "Y"].contains(&port.as_str()))
        {
            let sign = if cell.is_set(&format!("{port}_SIGNED")) { "signed " } else { "" };
            let _ = writeln!(wires, "  wire {sign}[{}:0] {name}_{port};", bits.len().max(1) - 1);
            let _ = writeln!(body, "  assign {name}_{port} = {};", self.value(bits));
        }
        let level = |(_, net)| Source::Level(self.module.initial.get(&net).copied().unwrap_or('x'));
        let initial = self.joined(&Vec::from_iter(nets(cell.output()).map(level)));
        *wires += &cells::verilog(cell, &name, &initial)?;
        Ok(())
    }

    /// An assignment to `target` for each driver of `net`, so that the simulator resolves them.
    fn drive(&mut self, net: u64, target: Source) -> String {
        let drivers = self.drivers[&net].clone();
        let assignment = |driver| {
            let source = self.source_of_driver(driver);
            format!("  assign {} = {};\n", self.joined(&[target]), self.joined(&[source]))
        };
        drivers.into_iter().map(assignment).collect()
    }

    fn value(&mut self, bits: &[Bit]) -> String {
        let sources: Vec<_> = bits.iter().map(|&bit| self.source(bit)).collect();
        self.joined(&sources)
    }

    fn source_of_driver(&mut self, (cell, place): (usize, usize)) -> Source {
        match self.buffered(cell, place) {
            Some(bit) => self.source(bit),
            None => self.need(Source::Cell(cell, place)),
        }
    }

    /// The bit that a cell only passes on.
    fn buffered(&self, cell: usize, place: usize) -> Option<Bit> {
        let cell = &self.module.cells[cell];
        (cell.kind == "$buf").then(|| cell.port("A")[place])
    }

    fn source(&mut self, mut bit: Bit) -> Source {
        // A longer chain of buffers is a ring, which nothing drives.
        for _ in 0..=self.drivers.len() {
            let net = match bit {
                Bit::Level(level) => return Source::Level(level),
                Bit::Net(net) => net,
            };
            if let Some(&port) = self.outside.get(&net) {
                return port;
            }
            bit = match self.drivers.get(&net).map_or(&[][..], Vec::as_slice) {
                [] => return Source::Level(self.module.initial.get(&net).copied().unwrap_or('z')),
                &[(cell, place)] => match self.buffered(cell, place) {
                    Some(bit) => bit,
                    None => return self.need(Source::Cell(cell, place)),
                },
                _ => return self.need(Source::Shared(net)),
            };
        }
        Source::Level('z')
    }

    fn need(&mut self, source: Source) -> Source {
        let whole = if let Source::Cell(cell, _) = source { Source::Cell(cell, 0) } else { source };
        if self.needed.insert(whole) {
            self.due.push(whole);
        }
        source
    }

    /// `sources`, the least significant first, as one expression.
    fn joined(&self, sources: &[Source]) -> String {
        let follows = |low: &Source, high: &Source| match (*low, *high) {
            (Source::Port(port, place), _) => *high == Source::Port(port, place + 1),
            (Source::Cell(cell, place), _) => *high == Source::Cell(cell, place + 1),
            _ => matches!(low, Source::Level(_)) && low == high,
        };
        let slice =
            |name: &str, low: usize, length: usize| format!("{name}[{}:{low}]", low + length - 1);
        let run = |run: &[Source]| match run[0] {
            Source::Level(level) => format!("{{{}{{1'b{level}}}}}", run.len()),
            Source::Port(port, low) => slice(&self.ports[port].port, low, run.len()),
            Source::Cell(cell, low) => slice(&format!("c{cell}"), low, run.len()),
            Source::Shared(net) => format!("n{net}"),
        };
        let runs: Vec<_> = sources.chunk_by(follows).rev().map(run).collect();
        let repeated = |same: &[String]| match same {
            [one] => one.clone(),
            _ => format!("{{{}{{{}}}}}", same.len(), same[0]),
        };
        match &Vec::from_iter(runs.chunk_by(String::eq).map(repeated))[..] {
            [] => "1'b0".into(),
            [one] => one.clone(),
            several => format!("{{{}}}", several.join(", ")),
        }
    }
}
