//! The rules of the AC table, and the settling time.

use super::entry::{Amount, RuleEntry};
use super::{Rules, Subject};
use crate::chip::{Interval, Limit};
use crate::description::{CopyTime, Transfer};
use crate::signal::{Edges, Role};

const WIDTHS: [&str; 7] =
    ["clock-period", "clock-high", "clock-low", "load-width", "load-high", "load-low", "settling"];

/// Pins with a setup and a hold time.
struct Sampled {
    /// What the names of their rules begin with.
    stem: &'static str,
    pins: u64,
    /// What the rules call them.
    words: String,
}

impl Subject<'_> {
    /// The names that such a rule may have for this chip.
    pub(super) fn timed_names(&self) -> Vec<String> {
        let sampled = self.sampled().into_iter();
        let sampled =
            sampled.flat_map(|pins| ["setup", "hold"].map(|kind| format!("{}-{kind}", pins.stem)));
        let last_data = (self.chip.transfer == Transfer::Shift).then(|| "last-data-to-load".into());
        WIDTHS.map(String::from).into_iter().chain(sampled).chain(last_data).collect()
    }

    fn sampled(&self) -> Vec<Sampled> {
        let Self { chip, pins } = self;
        let inverting = chip.inverts.iter().fold(0, |all, (pin, _)| all | pin);
        let mut words = vec!["data"];
        words.extend(pins.names_of(inverting).map(|name| name.trim_end_matches(char::is_numeric)));
        words.dedup();
        let alone = |stem, pin| Sampled { stem, pins: pin, words: pins.name_of(pin).into() };
        let mut sampled = vec![
            Sampled {
                stem: "data",
                pins: pins.inputs[0].mask() | inverting,
                words: words.join(" and "),
            },
            alone("load", chip.load.pin),
        ];
        let start = chip.chain.forward_input | chip.chain.reverse_input;
        sampled.extend((start != 0).then(|| Sampled {
            stem: "start",
            pins: start,
            words: "start".into(),
        }));
        sampled.extend(chip.polarity.map(|polarity| alone("pol", polarity.pin)));
        let taken = sampled
            .iter()
            .fold(chip.gamma.map_or(0, |gamma| gamma.pin), |all, some| all | some.pins);
        let others = pins
            .inputs
            .iter()
            .filter(|input| input.role == Role::Control && input.mask() & taken == 0);
        sampled.extend(others.map(|input| alone(input.name, input.mask())));
        sampled
    }

    pub(super) fn add_timed(&self, entry: &mut RuleEntry, rules: &mut Rules) -> Result<(), String> {
        let time = |amount| match amount {
            Amount::Time(time) => Ok(time),
            _ => Err("give this as a time, such as \"22ns\"".to_owned()),
        };
        let (chip, least) = (self.chip, time(entry.take_least()?)?);
        let [clock, load] = [chip.clock, chip.load.pin].map(|pin| self.pins.name_of(pin));
        let edge = if chip.clock_rises { Edges::rise(chip.clock) } else { Edges::fall(chip.clock) };
        let width = |entry: &RuleEntry, pin: u64, is_high: bool, least| {
            let (name, level) = (self.pins.name_of(pin), if is_high { "high" } else { "low" });
            let [from, to] = if is_high {
                [Edges::rise(pin), Edges::fall(pin)]
            } else {
                [Edges::fall(pin), Edges::rise(pin)]
            };
            Limit::new(
                Interval::Width,
                from,
                to,
                least,
                entry.rule(format!("{name} {level} for at least {least}")),
            )
        };
        let limit = match entry.name.rsplit_once('-').unwrap_or((entry.name, "")) {
            ("settling", _) => {
                let waking = entry.take_amount("waking").map(time).transpose()?;
                let after = waking
                    .map_or(String::new(), |waking| format!(", or {waking} after power save"));
                let rule = entry.rule(format!("{least} for an output to settle{after}"));
                rules.settling = Some((rule, least, waking.unwrap_or(least)));
                return Ok(());
            }
            ("last-data-to", "load") => {
                let at_fall = chip.load.copy == CopyTime::Fall;
                let loads = if at_fall { Edges::fall } else { Edges::rise }(chip.load.pin);
                let rule = entry.rule(format!("at least {least} from the last data to {load}"));
                Limit::new(Interval::Width, edge, loads, least, rule)
            }
            ("clock", "period") => {
                // A pin's name is read letter by letter.
                let article = if clock.starts_with(|first| "aefhilmnorsx".contains(first)) {
                    "an"
                } else {
                    "a"
                };
                let rule = entry.rule(format!("{article} {clock} period of at least {least}"));
                Limit::new(Interval::Width, edge, edge, least, rule)
            }
            ("clock", level @ ("high" | "low")) => width(entry, chip.clock, level == "high", least),
            ("load", level @ ("width" | "high" | "low")) => {
                if let Some(low) = (level == "width").then(|| entry.take_amount("low")).flatten() {
                    rules.timing.push(width(entry, chip.load.pin, false, time(low)?));
                }
                width(entry, chip.load.pin, level != "low", least)
            }
            (stem, kind) => {
                let sampled = self.sampled().into_iter().find(|pins| pins.stem == stem);
                let Sampled { pins, words, .. } = sampled.ok_or("there is no such rule")?;
                let is_at_start = chip.binary.is_some_and(|binary| binary.pin == pins);
                let (edge, moment) = match stem {
                    "pol" => (Edges::rise(chip.load.pin), format!("{load} rises")),
                    _ if is_at_start => (edge, "the start is taken".into()),
                    _ => (
                        edge,
                        format!("{clock} {}", if chip.clock_rises { "rises" } else { "falls" }),
                    ),
                };
                let is_rising = entry.take_flag("rising");
                let (moves, how) = if is_rising {
                    (Edges::rise(pins), "rising")
                } else {
                    (Edges::change(pins), "steady")
                };
                let (interval, from, to, side) = match kind {
                    "setup" => (Interval::Setup, moves, edge, "before"),
                    _ => (Interval::Hold, edge, moves, "after"),
                };
                let rule = entry.rule(format!("{words} {how} {least} {side} {moment}"));
                Limit { only_at_start: is_at_start, ..Limit::new(interval, from, to, least, rule) }
            }
        };
        rules.timing.push(limit);
        Ok(())
    }
}
