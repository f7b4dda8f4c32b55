//! Random valid descriptions, for tests of whatever follows from a description.

use std::fmt::Write;

use fastrand::Rng;

use crate::habit::one_of;
use lcdcosim_core::chip::Spec;
use lcdcosim_core::description::{MAX_BITS, MAX_BUS_BITS, MAX_PORTS};

/// The most bits that all the inputs of a chip may have together.
const ALL_INPUTS: usize = 58;

/// The chip of [`random_description_text`].
pub fn random_description(seed: u64) -> &'static Spec {
    let text = random_description_text(seed);
    Spec::parse(&text).unwrap_or_else(|error| panic!("seed {seed} is not valid: {error}\n{text}"))
}

/// A valid description named `random` and its seed. Most are small, and every key has its turn.
///
/// Its rules can be kept by one chip alone. In a row they may contradict each other.
pub fn random_description_text(seed: u64) -> String {
    let mut writer = Writer { rng: Rng::with_seed(seed), text: String::new(), pins_left: 0 };
    writer.set("format", 1);
    writer.word("name", &[&format!("random{seed}")]);
    let size = writer.size();
    let transfer = writer.transfer();
    let load = writer.load();
    writer.limits(transfer, load);
    writer.modes(size);
    writer.outputs(size, load);
    writer.text
}

/// A valid description of a shift register, named `shifter` and its seed.
pub fn random_shift_register(seed: u64) -> &'static Spec {
    let mut writer = Writer { rng: Rng::with_seed(seed), text: String::new(), pins_left: 0 };
    writer.set("format", 1);
    writer.word("name", &[&format!("shifter{seed}")]);
    let size = writer.size();
    writer.shift_register(size);
    Spec::parse(&writer.text)
        .unwrap_or_else(|error| panic!("seed {seed} is not valid: {error}\n{}", writer.text))
}

#[derive(Clone, Copy)]
struct Size {
    bits: usize,
    ports: usize,
    groups: usize,
}

#[derive(Clone, Copy)]
struct Transfer {
    has_start: bool,
    has_carry: bool,
}

#[derive(Clone, Copy)]
struct Load {
    is_clocked: bool,
    goes_on_copying: bool,
    shows_at_fall: bool,
    clears_by_level: bool,
}

struct Writer {
    rng: Rng,
    text: String,
    /// The optional pins that still fit beside the bus.
    pins_left: usize,
}

impl Writer {
    fn set(&mut self, key: &str, value: impl std::fmt::Display) {
        let _ = writeln!(self.text, "{key} = {value}");
    }

    /// Sets `key` to one of `words`, and says which.
    fn word<'a>(&mut self, key: &str, words: &[&'a str]) -> &'a str {
        let word = one_of(&mut self.rng, words);
        self.set(key, format_args!("\"{word}\""));
        word
    }

    fn one_in(&mut self, odds: u8) -> bool {
        self.rng.u8(..odds) == 0
    }

    /// Whether to add a feature that takes `pins`, which one chip in `odds` has.
    fn adds(&mut self, odds: u8, pins: usize) -> bool {
        let adds = self.one_in(odds) && pins <= self.pins_left;
        self.pins_left -= if adds { pins } else { 0 };
        adds
    }

    fn size(&mut self) -> Size {
        let bits = self.rng.usize(1..=MAX_BITS);
        let most_ports = MAX_PORTS.min(MAX_BUS_BITS / bits);
        let most_ports = if self.one_in(4) { most_ports } else { 4 };
        let ports = self.rng.usize(1..=most_ports);
        let groups = match self.rng.u8(..8) {
            0 => self.rng.usize(1..=2),
            1 | 2 => self.rng.usize(3..8),
            3 => self.rng.usize(60..=70),
            _ => self.rng.usize(8..=20),
        };
        self.set("outputs", groups * ports);
        self.set("bits", bits);
        self.set("ports", ports);
        self.word("first_port", &["low", "low", "high"]);
        // Power, clock, load, direction, two starts and polarity come first.
        self.pins_left = ALL_INPUTS - bits * ports - 7;
        Size { bits, ports, groups }
    }

    fn transfer(&mut self) -> Transfer {
        self.word("clock.pin", &["clk"]);
        self.word("clock.edge", &["rising", "falling"]);
        let pins = one_of(&mut self.rng, &[0, 1, 1, 1, 2, 2, 2, 2]);
        self.set("start.pins", ["[]", "[\"sti\"]", "[\"stl\", \"str\"]"][pins]);
        let has_strap = pins == 2 || self.one_in(2);
        let is_reversed = !has_strap && self.one_in(2);
        if has_strap {
            self.word("direction.pin", &["dir"]);
            self.word("direction.forward", &["high", "low"]);
        } else if is_reversed {
            self.set("direction.reversed", true);
        }
        if has_strap || is_reversed {
            self.word("direction.reverses", &["groups", "channels"]);
        }
        let delay = self.rng.u8(..4);
        self.set("start.delay", delay);
        self.word("start.first", &["power-on", "power-on", "load"]);
        let rearm = self.word("start.rearm", &["end", "end", "load"]);
        if pins > 0 {
            self.word("start.active", &["high", "low"]);
        }
        if pins > 0 && delay > 0 {
            self.word("start.busy", &["ignored", "ignored", "restarts"]);
        }
        let has_carry = pins == 2 || pins == 1 && !self.one_in(3);
        if has_carry {
            if pins == 1 {
                self.word("carry.pin", &["sto"]);
            }
            let is_held = self.one_in(if rearm == "load" { 2 } else { 12 });
            let length =
                if is_held { "\"until-load\"" } else { one_of(&mut self.rng, &["1", "2"]) };
            self.set("carry.length", length);
            self.word("carry.edge", &["active", "active", "opposite"]);
        }
        Transfer { has_start: pins > 0, has_carry }
    }

    fn shift_register(&mut self, Size { ports, .. }: Size) {
        self.word("transfer", &["shift"]);
        self.word("clock.pin", &["clk"]);
        self.word("clock.edge", &["rising", "falling"]);
        if self.one_in(2) {
            self.word("direction.pin", &["dir"]);
        } else {
            self.set("direction.reversed", true);
        }
        self.word("direction.reverses", &["groups", "channels"]);
        self.word("load.pin", &["ld"]);
        self.word("load.copy", &["rise", "fall", "high", "clocked", "clocked-high"]);
        self.word("load.show", &["copy", "copy", "fall"]);
        if self.word("output", &["ladder", "two-ladders", "passive"]) != "ladder" {
            self.word("polarity.pin", &["pol"]);
            self.word("polarity.sampled", &["load", "show", "live"]);
        }
        if self.adds(2, 1) {
            let port = self.rng.usize(..ports);
            self.set("invert.inv", format_args!("[{port}]"));
        }
        for pin in ["off.ld", "off.hiz"] {
            if self.adds(3, 1) {
                self.word(pin, &["high", "low", "high-clocked", "low-clocked"]);
            }
        }
        if self.one_in(6) {
            self.set("ignore", "[{ port = \"latch_q\", while = { ld = 1 }, why = \"a test\" }]");
        }
    }

    fn load(&mut self) -> Load {
        self.word("load.pin", &["ld"]);
        let copy = self.word("load.copy", &["rise", "fall", "high", "clocked", "clocked-high"]);
        Load {
            is_clocked: copy.starts_with("clocked"),
            goes_on_copying: copy.ends_with("high"),
            shows_at_fall: self.word("load.show", &["copy", "copy", "fall"]) == "fall",
            clears_by_level: self.word("load.clears", &["no", "no", "edge", "level"]) == "level",
        }
    }

    /// Gives one chip in `odds` the rule `name`, with a few clocks.
    fn count(&mut self, odds: u8, name: &str) {
        if self.one_in(odds) {
            let most = if self.one_in(8) { 20 } else { 3 };
            let clocks = self.rng.u8(1..=most);
            let level = one_of(&mut self.rng, &["error", "error", "error", "warning"]);
            let rule = format_args!("{{ least = \"{clocks} clocks\", level = \"{level}\" }}");
            self.set(&format!("limits.{name}"), rule);
        }
    }

    fn limits(&mut self, transfer: Transfer, load: Load) {
        // With no start pin, an edge that sees the load high is a data edge unless the level clears.
        let may_clock_load = transfer.has_start || load.clears_by_level;
        let must_meet_data = !may_clock_load && load.is_clocked && load.goes_on_copying;
        let rules =
            ["false", "{ level = \"warning\" }", "{ level = \"error\" }", "{ held = true }"];
        let choices = if must_meet_data { 2 } else { 3 + usize::from(may_clock_load) };
        if must_meet_data || self.one_in(2) {
            let rule = one_of(&mut self.rng, &rules[..choices]);
            self.set("limits.load-while-busy", rule);
        }
        self.count(3, "last-data-to-load");
        self.count(4, "load-low");
        if may_clock_load || !load.is_clocked {
            self.count(3, "load-to-start");
        }
        if may_clock_load {
            self.count(4, "load-width");
            self.count(12, "clocks-after-load");
        }
        if transfer.has_start {
            if self.one_in(3) {
                let rule = one_of(&mut self.rng, &rules[..2]);
                self.set("limits.start-while-busy", rule);
            }
            if self.one_in(5) {
                self.set("limits.start-during-load", true);
            }
            self.count(4, "start-width");
            self.count(4, "start-low");
        }
        if transfer.has_carry {
            self.count(4, "carry-to-load");
        }
        if self.one_in(4) {
            self.word("limits.clock-period", &["20ns"]);
            self.word("limits.load-high", &["300ns"]);
        }
    }

    fn modes(&mut self, Size { groups, .. }: Size) {
        if groups >= 3 && self.adds(4, 2) {
            let mut skip = || groups - 2 * self.rng.usize(1..=(groups - 1) / 2);
            let [one, other] = [skip(), skip()];
            let modes = format_args!(
                "[{{ when = {{ m0 = 0 }}, skip = {one} }}, {{ when = {{ m0 = 1, m1 = 1 }}, skip = {other} }}]"
            );
            self.set("modes", modes);
            self.word("skipped", &["keep", "unknown"]);
        }
    }

    fn outputs(&mut self, Size { bits, ports, .. }: Size, load: Load) {
        if self.word("output", &["ladder", "two-ladders"]) == "two-ladders" {
            self.word("polarity.pin", &["pol"]);
            self.word("polarity.odd_upper", &["high", "low"]);
            self.word("polarity.sampled", &["load", "show", "live"]);
        } else if !load.shows_at_fall && self.adds(2, 1) {
            self.word("binary.pin", &["bin"]);
            let bit = self.rng.usize(..bits);
            self.set("binary.bit", bit);
            self.word("binary.gap", &["clock", "none"]);
        }
        for pin in 0..3 {
            if self.adds(3, 1) {
                let always = self.rng.usize(..ports);
                let listed: Vec<_> =
                    (0..ports).filter(|&it| it == always || self.rng.bool()).collect();
                self.set(&format!("invert.inv{pin}"), format_args!("{listed:?}"));
            }
        }
        let levels = ["high", "low", "high-clocked", "low-clocked"];
        if self.one_in(4) {
            self.word(
                "off.ld",
                &levels[..if load.clears_by_level || load.is_clocked { 4 } else { 2 }],
            );
        }
        if self.adds(3, 1) {
            let is_off_high = self.word("off.hiz", &levels).starts_with("high");
            if self.one_in(5) {
                self.set(if is_off_high { "limits.hiz-high" } else { "limits.hiz-low" }, true);
            }
        }
        if self.adds(4, 1) {
            self.gamma();
        }
        if self.adds(4, 1) {
            let rest = self.word("spare.nc", &["low", "high", "low-strap", "high-strap"]);
            if !rest.ends_with("strap") && self.one_in(2) {
                self.set(if rest == "low" { "limits.nc-high" } else { "limits.nc-low" }, true);
            }
        }
        if self.one_in(8) {
            let port = one_of(&mut self.rng, &["latch_q", "dac_code", "out_en"]);
            let ignore =
                format_args!("[{{ port = \"{port}\", while = {{ ld = 1 }}, why = \"a test\" }}]");
            self.set("ignore", ignore);
        }
    }

    fn gamma(&mut self) {
        self.word("gamma.pin", &["gsw"]);
        if self.adds(2, 2) {
            self.word("gamma.saving_pin", &["save"]);
            let level = self.rng.u8(..2);
            self.set("gamma.saving_when", format_args!("{{ deep = {level} }}"));
            self.word("gamma.saving_sampled", &["clocked", "live"]);
        }
        if self.one_in(2) {
            self.word("limits.gamma-warm-up", &["2 lines", "3 lines"]);
        }
    }
}
