//! A mutant in the terms of the source, and the identifier by which a waiver names it.

use std::collections::{HashMap, HashSet, VecDeque};
use std::path::Path;

use serde::Serialize;

use super::mutant::{Mode, Mutant};
use crate::waivers::ID_DIGITS;
use lcdcosim_netlist::cells::{Bit, Netlist, nets};
use lcdcosim_sim::cache;

const SOURCE_LIMIT_MIB: u64 = 64;

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Description {
    pub id: String,
    pub class: &'static str,
    /// `file:line`.
    pub place: String,
    /// The text of that line.
    pub source: String,
    pub change: String,
}

/// What is known of a cell.
struct Site {
    place: String,
    source: String,
    /// The nearest named signal that it drives.
    leads_to: String,
    /// A hash of its source line, of the logic back to named signals, and of `leads_to`.
    signature: String,
}

pub(super) struct Describer<'a> {
    netlist: &'a Netlist,
    names: HashMap<usize, String>,
    sites: Vec<Site>,
}

impl<'a> Describer<'a> {
    /// `origin` gives the user's own file and line for those in the netlist.
    pub fn new(netlist: &'a Netlist, origin: impl Fn(&str, usize) -> (String, usize)) -> Self {
        let (names, readers, drivers) = (names(netlist), netlist.readers(), netlist.drivers());
        let mut files = HashMap::new();
        let mut logic = HashMap::new();
        let site = |cell| {
            // A cell that an optimisation made has no source, so the one that it feeds stands in.
            let span = downstream(netlist, &readers, cell)
                .find_map(|cell| line_of(netlist.cells[cell].attributes.src.as_deref()?));
            let (place, source) = span.map_or(("unknown".into(), String::new()), |(file, line)| {
                let (path, line) = origin(file, line);
                let text = files.entry(path.clone()).or_insert_with(|| {
                    lcdcosim_core::text::read(Path::new(&path), SOURCE_LIMIT_MIB)
                        .unwrap_or_default()
                });
                (
                    format!("{path}:{line}"),
                    text.lines().nth(line.saturating_sub(1)).unwrap_or("").trim().into(),
                )
            });
            let leads_to = downstream(netlist, &readers, cell)
                .find_map(|cell| {
                    nets(netlist.cells[cell].outputs()).find_map(|net| names.get(&net))
                })
                .map_or(String::new(), String::clone);
            let logic = hash_logic(netlist, &names, &drivers, cell, &mut logic);
            let words: String = source.split_whitespace().collect();
            Site { signature: cache::key([&words, &logic, &leads_to]), place, source, leads_to }
        };
        let sites = (0..netlist.cells.len()).map(site).collect();
        Self { netlist, names, sites }
    }

    /// Stays the same when lines move, and changes with the mutant's line or its logic.
    pub fn id(&self, Mutant { cell, port, bit, mode, .. }: &Mutant) -> String {
        let change = match *mode {
            Mode::Inverted => "inverted".into(),
            Mode::Stuck(level) => format!("stuck {level}"),
            Mode::Coupled { by, level } => format!("coupled {by} {level}"),
        };
        let what = format!("{port} {bit} {change}");
        cache::key([&self.sites[*cell].signature, &what])[..ID_DIGITS].into()
    }

    pub fn describe(&self, mutant: &Mutant) -> Description {
        let (cell, site) = (&self.netlist.cells[mutant.cell], &self.sites[mutant.cell]);
        let bits = &cell.connections[mutant.port];
        let name = |bit: usize| match bits[bit] {
            Bit::Net(net) => self.names.get(&net).map(|name| format!(" ({name})")),
            Bit::Constant(level) => Some(format!(" (constant {level})")),
        };
        let numbered = |bit| format!("bit {bit}{}", name(bit).unwrap_or_default());
        let port = port_words(&cell.kind, mutant.port);
        let subject = match bits.len() {
            1 => format!("{port}{}", name(0).unwrap_or_default()),
            _ => format!("{} of {port}", numbered(mutant.bit)),
        };
        let effect = match mutant.mode {
            Mode::Inverted => "is inverted".into(),
            Mode::Stuck(level) => format!("is stuck at {}", u8::from(level)),
            Mode::Coupled { by, level } => {
                format!("is inverted while {} is {}", numbered(by), u8::from(level))
            }
        };
        let (kind, target) = (cell_words(&cell.kind), &site.leads_to);
        Description {
            id: self.id(mutant),
            class: mutant.class.name(),
            place: site.place.clone(),
            source: site.source.clone(),
            change: format!("in the {kind} for {target}, {subject} {effect}"),
        }
    }
}

/// Each net's name in the source: the one nearest the top of the hierarchy.
fn names(netlist: &Netlist) -> HashMap<usize, String> {
    let mut wires: Vec<_> = netlist.wires.iter().filter(|(_, wire)| wire.hide_name == 0).collect();
    wires.sort_by_key(|(name, _)| {
        (!netlist.ports.contains_key(*name), name.contains("unused"), name.matches('.').count())
    });
    let mut names = HashMap::new();
    for (name, wire) in wires {
        let width = wire.bits.len();
        for (index, bit) in wire.bits.iter().enumerate() {
            let Bit::Net(net) = bit else { continue };
            let index = wire.offset + if wire.upto == 1 { width - 1 - index } else { index } as i64;
            let name = || if width == 1 { name.clone() } else { format!("{name}[{index}]") };
            names.entry(*net).or_insert_with(name);
        }
    }
    names
}

/// `cell`, and then the cells that it feeds, nearest first.
fn downstream(
    netlist: &Netlist,
    readers: &HashMap<usize, Vec<usize>>,
    cell: usize,
) -> impl Iterator<Item = usize> {
    let (mut seen, mut due) = (HashSet::from([cell]), VecDeque::from([cell]));
    std::iter::from_fn(move || {
        let cell = due.pop_front()?;
        let fed = nets(netlist.cells[cell].outputs()).filter_map(|net| readers.get(&net));
        due.extend(fed.flatten().filter(|&&cell| seen.insert(cell)));
        Some(cell)
    })
}

/// The file and first line of the shortest span in a `src` attribute.
fn line_of(src: &str) -> Option<(&str, usize)> {
    let spans = src.split('|').filter_map(|span| {
        let (file, range) = span.rsplit_once(':')?;
        let mut lines = range.split('-').map(|end| end.split('.').next()?.parse::<usize>().ok());
        let first = lines.next()?.filter(|&line| line > 0)?;
        Some((lines.next().flatten().unwrap_or(first).abs_diff(first), file, first))
    });
    spans.min().map(|(_, file, line)| (file, line))
}

/// A hash of a cell and of all that feeds it, as far back as signals with names.
fn hash_logic(
    netlist: &Netlist,
    names: &HashMap<usize, String>,
    drivers: &HashMap<usize, usize>,
    root: usize,
    known: &mut HashMap<usize, String>,
) -> String {
    let unnamed_driver = |net| drivers.get(&net).copied().filter(|_| !names.contains_key(&net));
    let (mut due, mut entered) = (vec![root], HashSet::new());
    while let Some(&index) = due.last() {
        let cell = &netlist.cells[index];
        if known.contains_key(&index) {
            due.pop();
        } else if entered.insert(index) {
            let feeding = nets(cell.inputs()).filter_map(unnamed_driver);
            due.extend(feeding.filter(|cell| !entered.contains(cell)));
        } else {
            let input = |bit| match bit {
                Bit::Constant(level) => level.to_string(),
                Bit::Net(net) => match unnamed_driver(net) {
                    None => names.get(&net).cloned().unwrap_or_default(),
                    Some(driver) => {
                        let index = netlist.cells[driver].outputs().position(|other| other == bit);
                        format!("{:?} {index:?}", known.get(&driver))
                    }
                },
            };
            let hash = cache::key(cell.inputs().map(input).chain([cell.kind.clone()]));
            known.insert(index, hash);
        }
    }
    known[&root].clone()
}

fn cell_words(kind: &str) -> String {
    let operator = match kind {
        "$mux" => return "multiplexer".into(),
        "$logic_not" => return "test for zero".into(),
        "$mem_v2" => return "memory".into(),
        _ if kind.contains("dff") => return "register".into(),
        _ if kind.contains("latch") => return "latch".into(),
        "$and" | "$reduce_and" => "&",
        "$or" | "$reduce_or" | "$reduce_bool" => "|",
        "$xor" | "$reduce_xor" => "^",
        "$not" => "~",
        "$logic_and" => "&&",
        "$logic_or" => "||",
        "$eq" => "==",
        "$ne" => "!=",
        "$lt" => "<",
        "$le" => "<=",
        "$gt" => ">",
        "$ge" => ">=",
        "$add" => "+",
        "$sub" => "-",
        other => other,
    };
    format!("`{operator}`")
}

fn port_words(kind: &str, port: &str) -> String {
    let words = match (kind, port) {
        ("$mux", "A") => "the input chosen by 0",
        ("$mux", "B") => "the input chosen by 1",
        (_, "S") => "the select",
        (_, "A") => "operand A",
        (_, "B") => "operand B",
        (_, "Y") => "the result",
        (_, "D") => "the input",
        (_, "Q") => "the output",
        (_, "CLK" | "WR_CLK") => "the clock",
        (_, "EN" | "WR_EN") => "the enable",
        (_, "ARST" | "SRST") => "the reset",
        (_, "RD_ADDR") => "the read address",
        (_, "RD_DATA") => "the read data",
        (_, "WR_ADDR") => "the write address",
        (_, "WR_DATA") => "the write data",
        _ => return format!("port {port}"),
    };
    words.into()
}
