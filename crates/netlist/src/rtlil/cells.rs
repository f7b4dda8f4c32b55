//! The gates of a cell. Where a bit of the result can be made alone it is, since a vector may feed
//! some of its own bits.

use super::gates::{Gates, Made};
use super::operators;
use super::parse::{RtlilCell, SigBit};
use lcdcosim_circuit::Signal;

impl Gates<'_> {
    pub(super) fn cell_bit(&mut self, index: u32, bit: usize) -> Made<Signal> {
        let cell = &self.flat.cells[index as usize];
        if let Some(result) = &self.results[index as usize] {
            return Ok(result[bit]);
        } else if let Some(operator) = operators::bitwise(cell.kind) {
            let is_signed =
                cell.flag("A_SIGNED") && (cell.flag("B_SIGNED") || cell.port("B").is_empty());
            let [a, b] = ["A", "B"].map(|port| {
                let fill = cell.port(port).last().filter(|_| is_signed);
                cell.port(port).get(bit).or(fill).copied().unwrap_or(SigBit::Level(false))
            });
            let (a, b) = (self.bit(a)?, self.bit(b)?);
            return Ok(operator(&mut self.circuit, a, b));
        }
        let result = match cell.kind {
            "$mux" | "$bwmux" => {
                let select = &cell.port("S")[if cell.kind == "$mux" { 0 } else { bit }..][..1];
                return self.selected(select, &|choice| cell.port(["A", "B"][choice])[bit], 0);
            }
            "$bmux" => {
                let (words, width) = (cell.port("A"), cell.port("Y").len());
                return self.selected(cell.port("S"), &|choice| words[choice * width + bit], 0);
            }
            _ if self.flat.reads.contains_key(&index) => self.read(index)?,
            kind => {
                let second = if kind == "$demux" { "S" } else { "B" };
                let (a, b) = (self.word(cell.port("A"))?, self.word(cell.port(second))?);
                operators::result(&mut self.circuit, cell, &a, &b)
                    .ok_or_else(|| unmodelled(cell))?
            }
        };
        Ok(self.results[index as usize].insert(result)[bit])
    }

    /// The one of `choices`, counted from `first`, that the number `select` picks. A choice that a
    /// constant bit of `select` rules out is never made.
    fn selected(
        &mut self,
        select: &[SigBit],
        choices: &dyn Fn(usize) -> SigBit,
        first: usize,
    ) -> Made<Signal> {
        let Some((&top, rest)) = select.split_last() else { return self.bit(choices(first)) };
        let (top, upper) = (self.bit(top)?, first + (1 << rest.len()));
        if let Some(level) = top.level() {
            return self.selected(rest, choices, if level { upper } else { first });
        }
        let (high, low) =
            (self.selected(rest, choices, upper)?, self.selected(rest, choices, first)?);
        Ok(self.circuit.choose(top, high, low))
    }
}

pub(super) fn unmodelled(cell: &RtlilCell) -> String {
    format!("{}: this `{}` is not modelled", cell.place, cell.kind)
}
