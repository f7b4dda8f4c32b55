//! Reads the text of Yosys's intermediate language, module by module.

use std::collections::HashMap;
use std::iter::Peekable;
use std::ops::Range;
use std::str::{Lines, SplitAsciiWhitespace};

/// The most bits that a design's statements may name, which bounds the memory that they take.
const MOST_BITS: usize = 50_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum SigBit {
    Net(u32),
    Level(bool),
    /// x or z.
    Undefined,
    /// `?` in the pattern of a case.
    Any,
}

pub(super) type SigSpec = Vec<SigBit>;

#[derive(Default)]
pub(super) struct Module<'a> {
    pub is_top: bool,
    pub nets: u32,
    /// In order of their nets.
    pub wires: Vec<RtlilWire<'a>>,
    by_name: HashMap<&'a str, usize>,
    pub memories: Vec<MemoryShape<'a>>,
    pub cells: Vec<RtlilCell<'a>>,
    pub processes: Vec<Process<'a>>,
    pub connections: Vec<(SigSpec, SigSpec)>,
}

pub(super) struct RtlilWire<'a> {
    pub name: &'a str,
    pub nets: Range<u32>,
    /// `input`, `output` or `inout`.
    pub direction: Option<&'a str>,
    pub is_signed: bool,
    /// Its `init` attribute, in which slang gives a register's initial value.
    pub initial: SigSpec,
}

#[derive(Clone, Copy)]
pub(super) struct MemoryShape<'a> {
    pub name: &'a str,
    pub width: usize,
    pub size: usize,
    pub offset: i64,
}

#[derive(Clone)]
pub(super) struct RtlilCell<'a> {
    pub kind: &'a str,
    pub name: &'a str,
    pub place: &'a str,
    pub parameters: Vec<(&'a str, &'a str)>,
    pub ports: Vec<(&'a str, SigSpec)>,
}

pub(super) struct Process<'a> {
    pub body: CaseRule<'a>,
    pub syncs: Vec<Sync<'a>>,
}

/// Its assignments act first, and then its switches. The last to write a bit wins.
#[derive(Default)]
pub(super) struct CaseRule<'a> {
    /// None for the default.
    pub patterns: Vec<SigSpec>,
    pub assignments: Vec<(SigSpec, SigSpec)>,
    pub switches: Vec<SwitchRule<'a>>,
}

pub(super) struct SwitchRule<'a> {
    pub place: &'a str,
    pub signal: SigSpec,
    pub cases: Vec<CaseRule<'a>>,
}

pub(super) struct Sync<'a> {
    /// `posedge`, `negedge`, `always` or `init`.
    pub kind: &'a str,
    pub signal: SigSpec,
    pub updates: Vec<(SigSpec, SigSpec)>,
    pub writes: Vec<MemoryWrite<'a>>,
}

#[derive(Clone)]
pub(super) struct MemoryWrite<'a> {
    pub memory: &'a str,
    pub place: &'a str,
    pub address: SigSpec,
    pub data: SigSpec,
    pub enable: SigSpec,
}

impl<'a> Module<'a> {
    pub fn wire(&self, name: &str) -> Option<&RtlilWire<'a>> {
        Some(&self.wires[*self.by_name.get(name)?])
    }

    pub fn wire_of(&self, net: u32) -> &RtlilWire<'a> {
        &self.wires[self.wires.partition_point(|wire| wire.nets.end <= net)]
    }
}

impl<'a> RtlilCell<'a> {
    pub fn port(&self, name: &str) -> &[SigBit] {
        self.ports.iter().find(|(port, _)| port[1..] == *name).map_or(&[], |(_, bits)| bits)
    }

    pub fn parameter(&self, name: &str) -> &'a str {
        self.parameters.iter().find(|(key, _)| key[1..] == *name).map_or("", |(_, value)| value)
    }

    pub fn flag(&self, name: &str) -> bool {
        self.parameter(name).ends_with('1')
    }
}

type LineWords<'a> = Peekable<SplitAsciiWhitespace<'a>>;

struct RtlilParser<'a> {
    lines: Lines<'a>,
    line: &'a str,
    /// The first word of the line, and the others.
    keyword: &'a str,
    words: LineWords<'a>,
    /// The `src` and `init` attributes before the line.
    place: &'a str,
    initial: Option<&'a str>,
    is_top: bool,
    module: Module<'a>,
    bits: usize,
}

pub(super) fn modules(text: &str) -> Result<HashMap<&str, Module<'_>>, String> {
    let mut parser = RtlilParser {
        lines: text.lines(),
        line: "",
        keyword: "",
        words: "".split_ascii_whitespace().peekable(),
        place: "",
        initial: None,
        is_top: false,
        module: Module::default(),
        bits: 0,
    };
    parser.design().ok_or_else(|| match parser.bits {
        ..=MOST_BITS => {
            format!("Yosys wrote a line that is not understood: {}", parser.line.trim())
        }
        _ => format!("the design is too large: its statements name over {MOST_BITS} bits"),
    })
}

impl<'a> RtlilParser<'a> {
    /// Moves to the next statement, or to an empty keyword at the end.
    fn advance(&mut self) {
        (self.place, self.initial, self.is_top, self.keyword) = ("", None, false, "");
        for line in self.lines.by_ref() {
            (self.line, self.words) = (line, line.split_ascii_whitespace().peekable());
            match self.words.next() {
                None | Some("#") => {}
                Some("attribute") => match self.words.next() {
                    Some("\\src") => self.place = self.words.next().unwrap_or("").trim_matches('"'),
                    Some("\\init") => self.initial = self.words.next(),
                    Some("\\top") => self.is_top = true,
                    _ => {}
                },
                Some(keyword) => return self.keyword = keyword,
            }
        }
    }

    fn design(&mut self) -> Option<HashMap<&'a str, Module<'a>>> {
        let mut modules = HashMap::new();
        loop {
            self.advance();
            match self.keyword {
                "" => return Some(modules),
                "autoidx" => {}
                "module" => {
                    let name = self.words.next()?;
                    self.module.is_top = self.is_top;
                    self.module()?;
                    modules.insert(name, std::mem::take(&mut self.module));
                }
                _ => return None,
            }
        }
    }

    fn module(&mut self) -> Option<()> {
        loop {
            self.advance();
            match self.keyword {
                "end" => return Some(()),
                "parameter" => {}
                "wire" | "memory" => self.declaration()?,
                "cell" => self.cell()?,
                "process" => self.process()?,
                "connect" => {
                    let pair = self.pair()?;
                    self.module.connections.push(pair);
                }
                _ => return None,
            }
        }
    }

    fn declaration(&mut self) -> Option<()> {
        let words: Vec<_> = self.words.by_ref().collect();
        let number = |key, usual: i64| match words.iter().position(|&word| word == key) {
            Some(at) => words.get(at + 1)?.parse().ok(),
            None => Some(usual),
        };
        let (name, width) = (*words.last()?, usize::try_from(number("width", 1)?).ok()?);
        let size = usize::try_from(number("size", 1)?).ok()?;
        self.count(width.checked_mul(size)?)?;
        let module = &mut self.module;
        if self.keyword == "memory" {
            module.memories.push(MemoryShape { name, width, size, offset: number("offset", 0)? });
        } else {
            let direction =
                ["input", "output", "inout"].into_iter().find(|way| words.contains(way));
            let nets = module.nets..module.nets + width as u32;
            module.nets = nets.end;
            module.by_name.insert(name, module.wires.len());
            let (is_signed, initial) = (words.contains(&"signed"), self.initial.and_then(constant));
            let initial = initial.unwrap_or_default();
            module.wires.push(RtlilWire { name, nets, direction, is_signed, initial });
        }
        Some(())
    }

    fn cell(&mut self) -> Option<()> {
        let (kind, name) = (self.words.next()?, self.words.next()?);
        let mut cell =
            RtlilCell { kind, name, place: self.place, parameters: vec![], ports: vec![] };
        loop {
            self.advance();
            match self.keyword {
                "end" => break,
                "parameter" => {
                    let key = self.words.find(|word| word.starts_with(['\\', '$']))?;
                    cell.parameters.push((key, self.words.next()?));
                }
                "connect" => cell.ports.push((self.words.next()?, self.signal()?)),
                _ => return None,
            }
        }
        self.module.cells.push(cell);
        Some(())
    }

    fn process(&mut self) -> Option<()> {
        let mut process = Process { body: self.case(vec![])?, syncs: vec![] };
        while self.keyword == "sync" {
            let kind = self.words.next()?;
            let signal = if self.words.peek().is_some() { self.signal()? } else { vec![] };
            let mut sync = Sync { kind, signal, updates: vec![], writes: vec![] };
            loop {
                self.advance();
                match self.keyword {
                    "update" => sync.updates.push(self.pair()?),
                    "memwr" => sync.writes.push(MemoryWrite {
                        memory: self.words.next()?,
                        place: self.place,
                        address: self.signal()?,
                        data: self.signal()?,
                        enable: self.signal()?,
                    }),
                    _ => break,
                }
            }
            process.syncs.push(sync);
        }
        self.module.processes.push(process);
        (self.keyword == "end").then_some(())
    }

    /// Stops at the first statement that is not its own.
    fn case(&mut self, patterns: Vec<SigSpec>) -> Option<CaseRule<'a>> {
        let mut case = CaseRule { patterns, ..CaseRule::default() };
        loop {
            self.advance();
            match self.keyword {
                "assign" if case.switches.is_empty() => case.assignments.push(self.pair()?),
                "switch" => case.switches.push(self.switch()?),
                _ => return Some(case),
            }
        }
    }

    fn switch(&mut self) -> Option<SwitchRule<'a>> {
        let (place, signal, mut cases) = (self.place, self.signal()?, Vec::new());
        self.advance();
        while self.keyword == "case" {
            let mut patterns = Vec::new();
            while self.words.peek().is_some() {
                patterns.push(self.signal().filter(|pattern| pattern.len() == signal.len())?);
                self.words.next_if_eq(&",");
            }
            cases.push(self.case(patterns)?);
        }
        (self.keyword == "end").then_some(SwitchRule { place, signal, cases })
    }

    fn pair(&mut self) -> Option<(SigSpec, SigSpec)> {
        Some((self.signal()?, self.signal()?)).filter(|(to, from)| to.len() == from.len())
    }

    fn count(&mut self, bits: usize) -> Option<()> {
        self.bits = self.bits.saturating_add(bits);
        (self.bits <= MOST_BITS).then_some(())
    }

    /// Lowest bit first.
    fn signal(&mut self) -> Option<SigSpec> {
        let word = self.words.next()?;
        let bits = if word == "{" {
            let mut parts = Vec::new();
            while self.words.next_if_eq(&"}").is_none() {
                parts.push(self.signal()?);
            }
            return Some(parts.into_iter().rev().flatten().collect());
        } else if word.starts_with(['\\', '$']) {
            let mut nets = self.module.wire(word)?.nets.clone();
            if let Some(range) = self.words.next_if(|word| word.starts_with('[')) {
                let range = range.trim_matches(['[', ']']);
                let (high, low) = range.split_once(':').unwrap_or((range, range));
                let [high, low] = [high, low].map(|index| index.parse::<u32>().ok());
                nets = Some(nets.start + low?..nets.start + high? + 1)
                    .filter(|part| part.end <= nets.end)?;
            }
            nets.map(SigBit::Net).collect()
        } else {
            constant(word.trim_end_matches(','))?
        };
        self.count(bits.len())?;
        Some(bits)
    }
}

fn constant(word: &str) -> Option<SigSpec> {
    let Some((width, digits)) = word.split_once('\'') else {
        let value: i64 = word.parse().ok()?;
        return Some((0..32).map(|bit| SigBit::Level(value >> bit & 1 == 1)).collect());
    };
    let bit = |digit| match digit {
        '0' | '1' => Some(SigBit::Level(digit == '1')),
        'x' | 'z' => Some(SigBit::Undefined),
        '-' => Some(SigBit::Any),
        _ => None,
    };
    let mut bits: SigSpec =
        digits.trim_start_matches('s').chars().rev().map(bit).collect::<Option<_>>()?;
    let top = bits.last().copied().filter(|&top| top != SigBit::Level(true));
    bits.resize(width.parse().ok()?, top.unwrap_or(SigBit::Level(false)));
    Some(bits)
}
