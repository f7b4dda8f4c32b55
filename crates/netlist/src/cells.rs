//! A flat netlist, as Yosys's `write_json` gives it.

use std::collections::{BTreeMap, HashMap};

use serde::Deserialize;

use lcdcosim_core::error::{Error, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Deserialize)]
#[serde(untagged)]
pub enum Bit {
    Net(usize),
    Constant(char),
}

#[derive(Deserialize)]
pub struct Netlist {
    pub ports: BTreeMap<String, Port>,
    #[serde(deserialize_with = "named_cells")]
    pub cells: Vec<Cell>,
    #[serde(rename = "netnames")]
    pub wires: BTreeMap<String, Wire>,
}

#[derive(Deserialize)]
pub struct Port {
    pub bits: Vec<Bit>,
}

#[derive(Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Direction {
    Input,
    Output,
    Inout,
}

#[derive(Deserialize)]
pub struct Cell {
    #[serde(skip)]
    pub name: String,
    #[serde(rename = "type")]
    pub kind: String,
    pub attributes: Attributes,
    #[serde(default)]
    port_directions: BTreeMap<String, Direction>,
    pub connections: BTreeMap<String, Vec<Bit>>,
}

#[derive(Deserialize)]
pub struct Wire {
    pub hide_name: u8,
    pub bits: Vec<Bit>,
    /// The index of its lowest bit in the source.
    #[serde(default)]
    pub offset: i64,
    /// 1 if it is declared as `[low:high]`.
    #[serde(default)]
    pub upto: u8,
    pub attributes: Attributes,
}

#[derive(Deserialize)]
pub struct Attributes {
    /// Spans such as `file:12.5-14.8`, with `|` between them.
    pub src: Option<String>,
    /// A register's initial value.
    pub init: Option<serde_json::Value>,
}

fn named_cells<'de, D: serde::Deserializer<'de>>(source: D) -> Result<Vec<Cell>, D::Error> {
    let cells = BTreeMap::<String, Cell>::deserialize(source)?;
    Ok(cells.into_iter().map(|(name, cell)| Cell { name, ..cell }).collect())
}

impl Netlist {
    pub fn parse(json: &[u8], module: &str) -> Result<Self> {
        #[derive(Deserialize)]
        struct YosysJson {
            modules: BTreeMap<String, Netlist>,
        }
        let unreadable = |why| Error::Tool(format!("cannot read the netlist from Yosys: {why}"));
        let mut design: YosysJson = serde_json::from_str(&String::from_utf8_lossy(json))
            .map_err(|error| unreadable(error.to_string()))?;
        design.modules.remove(module).ok_or_else(|| {
            unreadable("its top module is missing or empty; name it with --top".into())
        })
    }

    /// The index of the cell that drives each net.
    pub fn drivers(&self) -> HashMap<usize, usize> {
        let cells = self.cells.iter().enumerate();
        cells.flat_map(|(index, cell)| nets(cell.outputs()).map(move |net| (net, index))).collect()
    }

    /// The indices of the cells that read each net.
    pub fn readers(&self) -> HashMap<usize, Vec<usize>> {
        let mut readers = HashMap::<_, Vec<_>>::new();
        for (index, cell) in self.cells.iter().enumerate() {
            nets(cell.inputs()).for_each(|net| readers.entry(net).or_default().push(index));
        }
        readers
    }
}

impl Cell {
    pub fn is_output(&self, port: &str) -> bool {
        self.port_directions.get(port) == Some(&Direction::Output)
    }

    pub fn inputs(&self) -> impl Iterator<Item = Bit> {
        self.bits(false)
    }

    pub fn outputs(&self) -> impl Iterator<Item = Bit> {
        self.bits(true)
    }

    fn bits(&self, outputs: bool) -> impl Iterator<Item = Bit> {
        let ports =
            self.connections.iter().filter(move |(port, _)| self.is_output(port) == outputs);
        ports.flat_map(|(_, bits)| bits.iter().copied())
    }
}

/// The nets among `bits`.
pub fn nets(bits: impl IntoIterator<Item = Bit>) -> impl Iterator<Item = usize> {
    bits.into_iter().filter_map(|bit| match bit {
        Bit::Net(net) => Some(net),
        Bit::Constant(_) => None,
    })
}
