//! One module of GHDL's Verilog, which has a gate to a line.

use std::collections::{HashMap, HashSet};

pub(super) struct Listing {
    pub lines: Vec<String>,
    /// The line that declares each name.
    declarations: HashMap<String, usize>,
    /// The line of each `assign`.
    assignments: HashMap<String, usize>,
}

impl Listing {
    pub fn new(lines: Vec<String>) -> Self {
        let numbered = |name: fn(&str) -> Option<&str>| {
            lines.iter().zip(0..).filter_map(|(line, at)| Some((name(line)?.into(), at))).collect()
        };
        let (declarations, assignments) =
            (numbered(declared), numbered(|line| Some(assignment(line)?.0)));
        Self { lines, declarations, assignments }
    }

    pub fn name(&self) -> &str {
        self.lines
            .iter()
            .find_map(|line| line.strip_prefix("module "))
            .unwrap_or_default()
            .trim_end_matches(';')
    }

    pub fn declares(&self, name: &str) -> bool {
        self.declarations.contains_key(name)
    }

    /// The right side of the `assign` to `net`.
    pub fn driver(&self, net: &str) -> Option<&str> {
        Some(assignment(&self.lines[*self.assignments.get(net)?])?.1)
    }

    /// Each `assign`: its net, its right side, and GHDL's remark after it.
    pub fn gates(&self) -> impl Iterator<Item = (&str, &str, &str)> {
        self.lines.iter().filter_map(|line| assignment(line))
    }

    pub fn is_port(&self, name: &str) -> bool {
        self.declarations.get(name).is_some_and(|&at| {
            self.lines[at].starts_with("   ") || self.lines[at].starts_with("  (")
        })
    }

    /// The width of a net or of a literal.
    pub fn width(&self, operand: &str) -> Option<usize> {
        let Some(&at) = self.declarations.get(operand) else {
            return operand.split_once('\'')?.0.parse().ok();
        };
        match self.lines[at].split_once('[') {
            Some((_, range)) => range.split_once(':')?.0.parse().ok().map(|top: usize| top + 1),
            None => Some(1),
        }
    }

    /// Whether anything but its own declaration and gate mentions `net`.
    pub fn is_read(&self, net: &str) -> bool {
        let own = [self.declarations.get(net), self.assignments.get(net)];
        let mut others = self.lines.iter().enumerate().filter(|(at, _)| !own.contains(&Some(at)));
        others.any(|(_, line)| !line.starts_with("  /*") && words(line).any(|word| word == net))
    }

    /// Whether `operand` depends on a port, or on a register other than `register`.
    pub fn varies_without(&self, operand: &str, register: &str) -> bool {
        let (mut open, mut seen) = (vec![operand], HashSet::from([register]));
        while let Some(text) = open.pop() {
            for net in words(text).filter(|word| self.declares(word) && seen.insert(word)) {
                match self.driver(net) {
                    Some(driver) => open.push(driver),
                    None if self.lines[self.declarations[net]].starts_with("  localparam ") => {}
                    None => return true,
                }
            }
        }
        false
    }

    /// The memory that line `at` writes a word of, as the third line of a write port.
    pub fn memory_written_at(&self, at: usize) -> Option<&str> {
        let (memory, rest) = self.lines[at].strip_prefix("      ")?.split_once('[')?;
        (rest.contains("] <= ") && self.lines[at.checked_sub(2)?].starts_with("  always @("))
            .then_some(memory)
    }

    /// The last source line that GHDL names before line `at`.
    pub fn place_before(&self, at: usize) -> &str {
        let mut places = self.lines[..at].iter().rev();
        let place = places.find_map(|line| line.trim().strip_prefix("/*")?.strip_suffix("*/"));
        place.unwrap_or(self.name()).trim()
    }

    /// The source line of the gate of `net`.
    pub fn place_of(&self, net: &str) -> &str {
        self.place_before(self.assignments.get(net).copied().unwrap_or(0))
    }

    /// Puts `text` in the place of the `assign` to `net`.
    pub fn replace_gate(&mut self, net: &str, text: String) {
        if let Some(&at) = self.assignments.get(net) {
            self.lines[at] = text;
        }
    }

    /// Declares `net` as a `wire` or a `reg`.
    pub fn redeclare(&mut self, net: &str, kind: &str) {
        let Some(line) = self.declarations.get(net).map(|&at| &mut self.lines[at]) else { return };
        if let Some(rest) = line.strip_prefix("  wire ").or_else(|| line.strip_prefix("  reg ")) {
            *line = format!("  {kind} {rest}");
        }
    }
}

/// The names, and the other words, in a line or an expression.
pub(super) fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|letter: char| !letter.is_alphanumeric() && !"_'".contains(letter))
}

fn declared(line: &str) -> Option<&str> {
    let (kind, rest) = line.trim_start_matches([' ', '(']).split_once(' ')?;
    let is_declaration = ["input", "output", "inout", "wire", "reg", "localparam"].contains(&kind);
    let rest = rest.trim_start();
    let rest = if rest.starts_with('[') { rest.split_once("] ")?.1 } else { rest };
    let name = rest.split([',', ';', ')', ' ', '[']).next()?;
    (is_declaration && name.starts_with(char::is_alphabetic)).then_some(name)
}

fn assignment(line: &str) -> Option<(&str, &str, &str)> {
    let (net, rest) = line.strip_prefix("  assign ")?.split_once(" = ")?;
    let (driver, remark) = rest.split_once(';')?;
    Some((net, driver, remark.trim_start_matches([' ', '/'])))
}

/// The three operands of `c ? a : b`.
pub(super) fn choice(driver: &str) -> Option<[&str; 3]> {
    match driver.split(' ').collect::<Vec<_>>()[..] {
        [condition, "?", yes, ":", no] => Some([condition, yes, no]),
        _ => None,
    }
}
