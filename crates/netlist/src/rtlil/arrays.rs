//! Memories, as one register a bit. A read past the end is undefined, and such a write is lost.

use super::cells::unmodelled;
use super::flat::NetSource;
use super::gates::{Gates, Made, Origin};
use super::parse::SigBit;
use lcdcosim_circuit::words::Word;
use lcdcosim_circuit::{LOW, Signal};

/// How many nested branches an address is followed through.
const SIGN_SEARCH_DEPTH: usize = 64;

impl Gates<'_> {
    pub(super) fn read(&mut self, index: u32) -> Made<Word> {
        let (cell, array) = (&self.flat.cells[index as usize], self.flat.reads[&index]);
        if cell.flag("CLK_ENABLE") || !cell.kind.starts_with("$memrd") {
            return Err(unmodelled(cell));
        }
        let words = self.decode(array, cell.port("ADDR"))?;
        let undefined: Word = cell.port("DATA").iter().map(|_| self.circuit.input()).collect();
        let mut data = undefined.clone();
        for (word, &chosen) in words.iter().enumerate().filter(|&(_, &chosen)| chosen != LOW) {
            for (bit, data) in data.iter_mut().enumerate() {
                let stored = self.stored(array, word, bit)?;
                *data = self.circuit.choose(chosen, stored, *data);
            }
        }
        for write in self.earlier_writes.get(&index).cloned().unwrap_or_default() {
            let both = self.addressed(array, write)?.to_vec().into_iter().zip(&words);
            let both: Word = both.map(|(written, &read)| self.circuit.and(written, read)).collect();
            let is_same_word = self.circuit.any(both);
            for (bit, data) in data.iter_mut().enumerate() {
                *data = self.overwritten(array, write, bit, is_same_word, *data)?;
            }
        }
        Ok(data)
    }

    /// For each event that writes the array, what it leaves in a bit that held `old`.
    pub(super) fn array_writes(
        &mut self,
        array: usize,
        word: usize,
        bit: usize,
        old: Signal,
    ) -> Made<Vec<(usize, Signal)>> {
        let mut results: Vec<(usize, Signal)> = Vec::new();
        for (write, &(event, _)) in self.flat.arrays[array].writes.iter().enumerate() {
            let before = results.pop_if(|(last, _)| *last == event as usize);
            let chosen = self.addressed(array, write)?[word];
            let value = self.overwritten(
                array,
                write,
                bit,
                chosen,
                before.map_or(old, |(_, value)| value),
            )?;
            results.push((event as usize, value));
        }
        results.retain(|&(_, value)| value != old);
        Ok(results)
    }

    fn overwritten(
        &mut self,
        array: usize,
        write: usize,
        bit: usize,
        chosen: Signal,
        old: Signal,
    ) -> Made<Signal> {
        let (_, write) = &self.flat.arrays[array].writes[write];
        let enable = self.bit(write.enable[bit])?;
        let enable = self.circuit.and(chosen, enable);
        let data = if enable == LOW { LOW } else { self.bit(write.data[bit])? };
        Ok(self.circuit.choose(enable, data, old))
    }

    fn addressed(&mut self, array: usize, write: usize) -> Made<&[Signal]> {
        if !self.addressed.contains_key(&(array, write)) {
            let words = self.decode(array, &self.flat.arrays[array].writes[write].1.address)?;
            self.addressed.insert((array, write), words);
        }
        Ok(&self.addressed[&(array, write)])
    }

    /// By word, whether `address` names it.
    ///
    /// A negative index names no word. Yosys does not record whether an index is signed, so one
    /// whose top bit is a sign and is high may name its word or none.
    fn decode(&mut self, array: usize, address: &[SigBit]) -> Made<Word> {
        let (memory, bits) = (self.flat.arrays[array].memory, self.word(address)?);
        let may_be_signed =
            address.last().is_some_and(|&top| self.is_a_sign(top, SIGN_SEARCH_DEPTH));
        let is_negative = if may_be_signed { self.circuit.input() } else { LOW };
        let numbers = (memory.offset as u64..).take(memory.size);
        let names = |number: u64| {
            let has_top_bit =
                number.checked_ilog2().is_some_and(|top| top as usize + 1 == bits.len());
            let is_number = self.circuit.is_number(&bits, number);
            if has_top_bit { self.circuit.and(is_number, !is_negative) } else { is_number }
        };
        Ok(numbers.map(names).collect())
    }

    /// Whether `bit` is the top bit of a signed wire, or a process copies it from one.
    fn is_a_sign(&self, bit: SigBit, depth: usize) -> bool {
        let copies_one = |source: &NetSource| matches!(*source, NetSource::Branch { from, .. } if self.is_a_sign(from, depth - 1));
        self.flat.signs.contains(&bit) || depth > 0 && self.flat.sources(bit).iter().any(copies_one)
    }

    fn stored(&mut self, array: usize, word: usize, bit: usize) -> Made<Signal> {
        let place = word * self.flat.arrays[array].memory.width + bit;
        if let Some(value) = self.contents[array][place] {
            return Ok(value);
        }
        let value = match self.first_content(array, place)? {
            Some(level) if self.flat.arrays[array].writes.is_empty() => Signal::constant(level),
            initial => {
                self.due.push((self.registers.len(), Origin::Array { array, word, bit }));
                self.register(self.flat.arrays[array].name, place, initial)
            }
        };
        self.contents[array][place] = Some(value);
        Ok(value)
    }

    /// The initial value of a bit, counted through the whole array.
    fn first_content(&mut self, array: usize, place: usize) -> Made<Option<bool>> {
        let (memory, mut last) = (self.flat.arrays[array].memory, None);
        for &cell in &self.flat.arrays[array].contents {
            let cell = &self.flat.cells[cell as usize];
            let mut first = 0_i64;
            for &bit in cell.port("ADDR").iter().rev() {
                let Some(level) = self.bit(bit)?.level() else { return Ok(None) };
                first = first.saturating_mul(2).saturating_add(level.into());
            }
            let skipped = (first - memory.offset).saturating_mul(memory.width as i64);
            let index = usize::try_from(place as i64 - skipped).ok();
            let Some(&data) = index.and_then(|index| cell.port("DATA").get(index)) else {
                continue;
            };
            let enable = cell.port("EN").get(place % memory.width).map(|&bit| self.bit(bit));
            let level = match enable.transpose()?.map_or(Some(true), Signal::level) {
                Some(true) => self.bit(data)?.level(),
                Some(false) => continue,
                None => None,
            };
            last = last.max(Some((cell.parameter("PRIORITY").parse::<u64>().ok(), level)));
        }
        Ok(last.and_then(|(_, level)| level))
    }
}
