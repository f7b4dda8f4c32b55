//! Value change dumps.
//!
//! `wellen` streams these too, but it panics on a damaged value, names no line in its errors, and
//! prints warnings on standard output. The tests hold this reader to it on sound files.

use std::collections::HashMap;

use super::text_reader::TextReader;
use super::{Body, Declarations, Ending, Opened, Sink, excerpt, is_level};
use crate::quantity::{Tick, Ticks, decimal, sample_rate};
use crate::timebase::{FileTiming, TimeAxis};
use crate::variable::Hierarchy;
use lcdcosim_core::error::{Error, Result};

pub fn is_declaration(word: &[u8]) -> bool {
    matches!(word, b"$date" | b"$version" | b"$comment" | b"$timescale") || is_structure(word)
}

fn is_structure(word: &[u8]) -> bool {
    matches!(word, b"$scope" | b"$upscope" | b"$var" | b"$enddefinitions")
}

pub fn open(mut text: TextReader) -> Result<Opened> {
    // sigrok-cli puts a line of its own above the header, and people put titles.
    while text.next_word()? && !is_declaration(text.token()) {}
    let mut vcd =
        Vcd { text, codes: Identifiers::default(), widths: Vec::new(), in_dump_block: false };
    let header = vcd.header()?;
    Ok((header, Box::new(vcd)))
}

struct Vcd {
    text: TextReader,
    codes: Identifiers,
    /// The width of each net.
    widths: Vec<u32>,
    in_dump_block: bool,
}

impl Vcd {
    fn header(&mut self) -> Result<Declarations> {
        let mut hierarchy = Hierarchy::default();
        let mut timing = FileTiming::new(TimeAxis::Ticks(None));
        let mut from_quartus = false;
        loop {
            let (command, line) = (self.text.token().to_vec(), self.text.line());
            if !command.starts_with(b"$") {
                return Err(self.damaged("a declaration"));
            }
            // Migen goes on to the values with no `$enddefinitions`.
            if command == b"$dumpvars" && !self.widths.is_empty() {
                self.in_dump_block = true;
                break;
            }
            let words = if command == b"$end" { Vec::new() } else { self.arguments()? };
            let words: Vec<&str> = words.iter().map(String::as_str).collect();
            let done = match (&command[..], &words[..]) {
                (b"$enddefinitions", _) => break,
                (b"$scope", words) => hierarchy.enter(&words.get(1..).unwrap_or(words).join(" ")),
                (b"$upscope", _) => {
                    hierarchy.leave();
                    Ok(())
                }
                (b"$var", words) => self.declare(words, &mut hierarchy),
                (b"$timescale", []) => Ok(()),
                (b"$timescale", words) => Tick::parse(&words.concat())
                    .map(|tick| timing.axis = TimeAxis::Ticks(Some(tick)))
                    .map_err(|why| format!("cannot read the timescale: {why}")),
                (b"$version", [tool, ..]) => {
                    from_quartus = *tool == "QUARTUS_VCD_EXPORT";
                    Ok(())
                }
                // This is how sigrok states its sample rate.
                (b"$comment", ["Acquisition", "with", _, "channels", "at", rate @ ..]) => {
                    timing.rate = sample_rate(&rate.concat()).ok();
                    Ok(())
                }
                _ => Ok(()),
            };
            done.map_err(|why| self.text.error_at(line, why))?;
            self.expect_word("before $enddefinitions")?;
        }
        let has = |name: &str| hierarchy.signals.iter().any(|signal| *signal.name == *name);
        if has("_TRIGGER") && has("_WINDOW") {
            // Vivado's ILA states a timescale, and then counts samples.
            timing.axis = TimeAxis::SampleTicks;
        } else if from_quartus {
            // SignalTap's times follow from a period that was typed in, if any was.
            timing.axis = TimeAxis::Ticks(None);
        }
        Ok(Declarations { signals: hierarchy.signals, nets: self.widths.len(), timing })
    }

    fn declare(&mut self, words: &[&str], hierarchy: &mut Hierarchy) -> Result<(), String> {
        let malformed = || "expected `$var TYPE WIDTH CODE NAME $end`".to_owned();
        let [kind, width, code, name @ ..] = words else { return Err(malformed()) };
        if *kind == "port" {
            return Err(
                "this is an extended VCD, from $dumpports; write a plain one with $dumpvars".into(),
            );
        }
        let width: u32 = width.parse().ok().filter(|_| !name.is_empty()).ok_or_else(malformed)?;
        let net = self.codes.get(code.as_bytes()).unwrap_or_else(|| {
            self.codes.insert(code.as_bytes(), self.widths.len());
            self.widths.push(0);
            self.widths.len() - 1
        });
        self.widths[net] = self.widths[net].max(width);
        if kind.contains("real") || matches!(*kind, "string" | "event") {
            return Ok(());
        }
        hierarchy.declare(&name.join(" "), width, net)
    }

    /// The first words of a command, after reading to its `$end`.
    fn arguments(&mut self) -> Result<Vec<String>> {
        let free_text = matches!(self.text.token(), b"$comment" | b"$version");
        let place =
            format!("inside the {} of line {}", excerpt(self.text.token()), self.text.line());
        let mut words = Vec::new();
        loop {
            self.expect_word(&place)?;
            match self.text.token() {
                b"$end" => return Ok(words),
                word if !free_text && is_structure(word) => return Err(self.damaged("$end")),
                word if words.len() < 32 => words.push(String::from_utf8_lossy(word).into()),
                _ => {}
            }
        }
    }

    #[inline]
    fn expect_word(&mut self, place: &str) -> Result<()> {
        if self.text.next_word()? { Ok(()) } else { Err(self.truncated(place)) }
    }

    /// The net whose code is the token, from byte `skip` on.
    #[inline]
    fn net(&self, skip: usize) -> Result<usize> {
        self.codes.get(&self.text.token()[skip..]).ok_or_else(|| self.damaged("a declared signal"))
    }

    #[inline]
    fn net_after_value(&mut self) -> Result<usize> {
        self.expect_word("between a value and its signal")?;
        self.net(0)
    }

    #[cold]
    fn truncated(&self, place: &str) -> Error {
        self.text.error(format!("the file is truncated: it ends {place}"))
    }

    #[cold]
    fn damaged(&self, expected: &str) -> Error {
        let found = excerpt(self.text.token());
        self.text
            .error(format!("the file is damaged or truncated: expected {expected}, found {found}"))
    }
}

impl Body for Vcd {
    fn play(&mut self, sink: &mut dyn Sink) -> Result<Ending> {
        let (mut now, mut in_dump_block, mut value) =
            (Ticks::default(), self.in_dump_block, Vec::new());
        while self.text.next_word()? {
            match *self.text.token() {
                [b'#', ref digits @ ..] => {
                    now = match timestamp(digits) {
                        Some(time) if time >= now => time,
                        _ => return Err(self.damaged(&format!("a time of {} or later", now.whole))),
                    };
                    in_dump_block = false;
                    sink.advance(now)?;
                }
                [level, _, ..] if is_level(level) => sink.change(self.net(1)?, &[level]),
                [b'b' | b'B', ref bits @ ..] => {
                    // PyMTL leaves Python's prefix on.
                    let bits = bits.strip_prefix(b"0b").unwrap_or(bits);
                    if !are_levels(bits) {
                        return Err(self.damaged("a binary value"));
                    }
                    value.clear();
                    value.extend_from_slice(bits);
                    let net = self.net_after_value()?;
                    // VHDL has vectors of no bits.
                    if value.is_empty() && self.widths[net] > 0 {
                        return Err(self.damaged("a binary value before this signal"));
                    }
                    let excess = value.len().saturating_sub(self.widths[net] as usize);
                    if value[..excess].contains(&b'1') && sink.watches(net) {
                        return Err(self.damaged(&format!("a signal of {} bits", value.len())));
                    }
                    sink.change(net, &value);
                }
                [level] if is_level(level) => sink.change(self.net_after_value()?, &[level]),
                [b'r' | b'R' | b's' | b'S', ..] => sink.change(self.net_after_value()?, b"x"),
                [b'$', ref command @ ..] => match command {
                    b"end" => in_dump_block = false,
                    b"dumpvars" | b"dumpall" | b"dumpon" => in_dump_block = true,
                    b"dumpoff" => {
                        in_dump_block = true;
                        sink.pause();
                    }
                    b"var" => {
                        // It comes too late to be a pin, but its values must be known for sound.
                        let damaged = self.damaged("a time or a value");
                        let Ok(words) = self.arguments() else { return Err(damaged) };
                        let words: Vec<_> = words.iter().map(String::as_str).collect();
                        self.declare(&words, &mut Hierarchy::default()).map_err(|_| damaged)?;
                    }
                    b"scope" | b"upscope" | b"comment" | b"attrbegin" | b"attrend"
                    | b"vcdclose" | b"timezero" => {
                        self.arguments()?;
                    }
                    _ => return Err(self.damaged("a time or a value")),
                },
                _ => return Err(self.damaged("a time or a value")),
            }
        }
        if in_dump_block {
            return Err(self.truncated("inside a $dump block"));
        }
        Ok(self.text.ending())
    }
}

#[inline]
fn are_levels(bits: &[u8]) -> bool {
    // The first test has no branch, so it takes many bytes at a time.
    bits.iter().fold(0, |other, bit| other | (bit ^ b'0')) <= 1 || bits.iter().all(|&b| is_level(b))
}

#[inline]
fn timestamp(text: &[u8]) -> Option<Ticks> {
    text.first()?;
    let whole = text.iter().try_fold(0_u64, |time, digit| {
        time.checked_mul(10)?.checked_add(digit.is_ascii_digit().then(|| digit - b'0')?.into())
    });
    whole.map(Ticks::from).or_else(|| {
        // Writers in Python print their times as floats.
        let time = decimal(text, 6).filter(|_| text.contains(&b'.'))?;
        let (whole, millionths) = (time / 1_000_000, time % 1_000_000);
        Some(Ticks { whole: whole.try_into().ok()?, millionths: millionths.try_into().ok()? })
    })
}

/// Identifier codes. Simulators hand out the short ones first, and those are found without a hash.
#[derive(Default)]
struct Identifiers {
    short: Vec<Option<u32>>,
    long: HashMap<Box<[u8]>, usize>,
}

impl Identifiers {
    #[inline]
    fn slot(code: &[u8]) -> Option<usize> {
        (code.len() <= 3 && code.iter().all(u8::is_ascii_graphic))
            .then(|| code.iter().fold(0, |slot, byte| slot * 95 + usize::from(byte - b' ')))
    }

    #[inline]
    fn get(&self, code: &[u8]) -> Option<usize> {
        match Self::slot(code) {
            Some(slot) => self.short.get(slot)?.map(|net| net as usize),
            None => self.long.get(code).copied(),
        }
    }

    fn insert(&mut self, code: &[u8], net: usize) {
        if let Some(slot) = Self::slot(code) {
            self.short.resize(self.short.len().max(slot + 1), None);
            self.short[slot] = Some(net as u32);
        } else {
            self.long.insert(code.into(), net);
        }
    }
}
