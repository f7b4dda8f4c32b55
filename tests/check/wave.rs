//! Waveforms made by hand, to be bent in ways that no simulator run would bend them.

use std::collections::BTreeMap;
use std::fmt::Write;

use crate::support::{Rows, code, expected};

/// A signal's changes, by time in nanoseconds.
pub type Trace = BTreeMap<u64, String>;

#[derive(Clone, Default)]
pub struct Wave(pub Vec<(String, Trace)>);

/// The lines in a [`Bus`]'s waveform.
pub const LINES: usize = 3;

/// How to drive a TFT chip.
#[derive(Clone, Copy)]
pub struct Bus {
    /// The clock, load and start pins.
    pub pins: [&'static str; 3],
    pub ports: usize,
    pub groups: usize,
    pub period: u64,
    /// From a rising clock edge to the change of the other pins.
    pub delay: u64,
}

pub const T6L79: Bus =
    Bus { pins: ["cph", "load", "dio"], ports: 6, groups: 64, period: 40, delay: 20 };

impl Bus {
    /// A line is 4 idle clocks, the start, the data, 3 idle clocks and a load of 12.
    pub fn wave(&self) -> Wave {
        self.lines(LINES, Some)
    }

    /// `row_of` gives the row of the test picture that a line carries, or none for a bare load.
    pub fn lines(&self, lines: usize, row_of: impl Fn(usize) -> Option<usize>) -> Wave {
        let ([clock, load, start], mut wave) = (self.pins, Wave::default());
        let length = self.groups + 20;
        for cycle in 0..lines * length + 3 {
            let (row, phase, edge) =
                (row_of(cycle / length), cycle % length, cycle as u64 * self.period);
            wave.set(clock, edge, "1");
            wave.set(clock, edge + self.period / 2, "0");
            let time = if cycle == 0 { 0 } else { edge + self.delay };
            wave.set(start, time, if phase == 4 && row.is_some() { "1" } else { "0" });
            wave.set(load, time, if phase >= length - 12 { "1" } else { "0" });
            let group = phase.clamp(5, self.groups + 4) - 5;
            let ports =
                (0..self.ports).rev().map(|port| code(row.unwrap_or(0), self.ports * group + port));
            wave.set("d", time, &ports.map(|code| format!("{code:06b}")).collect::<String>());
        }
        wave
    }

    pub fn picture(&self) -> Rows {
        expected(self.ports * self.groups, 0..LINES)
    }
}

fn value_at(trace: &Trace, time: u64) -> &str {
    trace.range(..=time).next_back().map_or("x", |(_, value)| value)
}

fn width(trace: &Trace) -> usize {
    trace.values().map(String::len).max().unwrap()
}

impl Wave {
    pub fn trace(&mut self, name: &str) -> &mut Trace {
        let index = self.0.iter().position(|(known, _)| known == name).unwrap_or_else(|| {
            self.0.push((name.into(), Trace::new()));
            self.0.len() - 1
        });
        &mut self.0[index].1
    }

    pub fn set(&mut self, name: &str, time: u64, value: &str) {
        let trace = self.trace(name);
        if trace.is_empty() || value_at(trace, time) != value {
            trace.insert(time, value.into());
        }
    }

    /// Holds a signal at `value` from `start` to `end`.
    pub fn force(mut self, name: &str, [start, end]: [u64; 2], value: &str) -> Self {
        let trace = self.trace(name);
        let after = value_at(trace, end).to_owned();
        trace.retain(|time, _| !(start..end).contains(time));
        trace.extend([(start, value.into()), (end, after)]);
        self
    }

    pub fn tie(mut self, name: &str, value: &str) -> Self {
        *self.trace(name) = [(0, value.into())].into();
        self
    }

    /// Adds a signal whose values follow from another's.
    pub fn derive(mut self, from: &str, name: &str, map: impl Fn(&str) -> String) -> Self {
        let trace = self.trace(from).iter().map(|(&time, value)| (time, map(value))).collect();
        self.0.push((name.into(), trace));
        self
    }

    pub fn without(mut self, name: &str) -> Self {
        self.0.retain(|(known, _)| known != name);
        self
    }

    pub fn rename(self, from: &str, name: &str) -> Self {
        self.derive(from, name, str::to_owned).without(from)
    }

    /// Cuts `d` into pieces of `size` bits, named by their number from the least significant.
    pub fn split(mut self, size: usize, name: impl Fn(usize) -> String) -> Self {
        let bits = width(self.trace("d"));
        for n in 0..bits / size {
            self =
                self.derive("d", &name(n), |value| value[bits - size * (n + 1)..][..size].into());
        }
        self.without("d")
    }

    /// The part from `start` to `end`.
    pub fn window(mut self, start: u64, end: u64) -> Self {
        for (_, trace) in &mut self.0 {
            trace.insert(start, value_at(trace, start).into());
            trace.retain(|time, _| (start..end).contains(time));
        }
        self
    }

    /// A VCD of the scope `tb`, in which the name `a::b` is `b` in an inner scope `a`.
    pub fn vcd(&self) -> String {
        let mut text = String::from("$timescale 1ns $end\n$scope module tb $end\n");
        let mut changes = BTreeMap::<u64, String>::new();
        for (index, (path, trace)) in self.0.iter().enumerate() {
            let (code, width) = (format!("n{index}"), width(trace));
            let (scope, name) =
                path.split_once("::").map_or((None, &**path), |(s, n)| (Some(s), n));
            let var = format!("$var wire {width} {code} {name} $end\n");
            text += &scope
                .map_or(var.clone(), |s| format!("$scope module {s} $end\n{var}$upscope $end\n"));
            for (time, value) in trace {
                let change = if width == 1 { value.clone() } else { format!("b{value} ") };
                writeln!(changes.entry(*time).or_default(), "{change}{code}").unwrap();
            }
        }
        text += "$upscope $end\n$enddefinitions $end\n";
        changes.iter().fold(text, |text, (time, changes)| text + &format!("#{time}\n{changes}"))
    }

    /// A table as Saleae's Logic 2 exports it, of single wires.
    pub fn csv(&self, stamp: impl Fn(u64) -> String) -> String {
        let times: std::collections::BTreeSet<_> =
            self.0.iter().flat_map(|(_, t)| t.keys()).collect();
        let names: Vec<_> = self.0.iter().map(|(name, _)| &**name).collect();
        times.into_iter().fold(format!("Time [s],{}\n", names.join(",")), |text, &time| {
            let values: Vec<_> = self.0.iter().map(|(_, trace)| value_at(trace, time)).collect();
            text + &format!("{},{}\n", stamp(time), values.join(","))
        })
    }
}

pub fn seconds(nanoseconds: u64) -> String {
    format!("0.{nanoseconds:09}")
}

/// `D00` to `D55`.
pub fn bit_name(bit: usize) -> String {
    format!("D{}{}", bit / 6, bit % 6)
}
