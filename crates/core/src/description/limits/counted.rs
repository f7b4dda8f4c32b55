//! The rules that count clocks or lines, or forbid an event.

use super::entry::{Amount, RuleEntry};
use super::{Bound, Rules, SteadyPin, Subject};
use crate::chip::Rule;
use crate::description::{Clears, CopyTime, Transfer, lasting};
use crate::signal::{Input, Role};

const OF_THE_LOAD: [&str; 9] = [
    "load-while-busy",
    "last-data-to-load",
    "load-to-start",
    "load-width",
    "load-high",
    "load-low",
    "load-setup",
    "load-hold",
    "clocks-after-load",
];
const OF_THE_START: [&str; 4] =
    ["start-while-busy", "start-during-load", "start-width", "start-low"];

impl Subject<'_> {
    /// The names that such a rule may have for this chip.
    pub(super) fn counted_names(&self) -> Vec<String> {
        // Every edge of a shift register takes data, so there are no idle clocks to count.
        if self.chip.transfer == Transfer::Shift {
            return Vec::new();
        }
        let mut names = Vec::from(OF_THE_LOAD.map(String::from));
        names.extend(
            OF_THE_START.iter().filter(|_| self.chip.start.pins > 0).map(|&name| name.into()),
        );
        names.extend(self.chip.carry.has_pin.then(|| "carry-to-load".into()));
        if let Some(gamma) = self.chip.gamma {
            names.extend([
                "gamma-warm-up".into(),
                format!("{}-setup", self.pins.name_of(gamma.pin)),
            ]);
        }
        names.extend(self.tied_pins().map(steady_name));
        names
    }

    /// The control pins that a rule may hold at rest: the spare ones, and those that turn the outputs off.
    fn tied_pins(&self) -> impl Iterator<Item = &Input> {
        let pins = self.chip.off.iter().fold(self.chip.spare, |pins, off| pins | off.pin);
        self.pins
            .inputs
            .iter()
            .filter(move |input| input.role == Role::Control && input.mask() & pins != 0)
    }

    pub(super) fn add_counted(
        &self,
        entry: &mut RuleEntry,
        rules: &mut Rules,
    ) -> Result<(), String> {
        let (load, Rules { limits, protocol, .. }) = (self.pins.name_of(self.chip.load.pin), rules);
        let mut listed = |rule: Rule| {
            protocol.push(Box::leak(Box::new(rule)));
            protocol[protocol.len() - 1]
        };
        if let Some(pin) = self.tied_pins().find(|pin| steady_name(pin) == entry.name) {
            let [rest, other] = if pin.rests_high { ["high", "low"] } else { ["low", "high"] };
            let rule = listed(entry.rule(format!("{} stays {rest}", pin.name)));
            let seen = lasting(format!("{} {other}", pin.name));
            limits.steady_pins.push(SteadyPin {
                rule,
                pin: pin.mask(),
                forbidden: !pin.rests_high,
                seen,
            });
            return Ok(());
        }
        let is_sampled = self.chip.load.copy.is_clocked();
        let moving = if self.chip.load.copy == CopyTime::Fall { "falling" } else { "rising" };
        match entry.name {
            "start-while-busy" => {
                limits.start_while_busy =
                    Some(listed(entry.rule("no new start pulse during a transfer".into())));
            }
            "load-while-busy" => {
                let asks = match self.chip.load.clears {
                    Clears::No => "no load during a transfer".into(),
                    _ => format!("{load} comes after the last data, since it ends the transfer"),
                };
                let goes_on_copying =
                    matches!(self.chip.load.copy, CopyTime::High | CopyTime::ClockedHigh);
                limits.load_may_not_be_held = entry.take_flag("held") || goes_on_copying;
                limits.load_while_busy = Some(listed(entry.rule(asks)));
            }
            "start-during-load" => {
                limits.start_during_load =
                    Some(listed(entry.rule(format!("no start while {load} is high"))));
            }
            "load-width" => {
                let low = entry.take_amount("low");
                let high = if low.is_some() && entry.least.is_none() {
                    None
                } else {
                    Some(entry.take_least()?)
                };
                for (level, amount, bounds) in
                    [("high", high, &mut limits.load_high), ("low", low, &mut limits.load_low)]
                {
                    let Some(amount) = amount else { continue };
                    let rule = listed(entry.rule(format!("{load} {level} for at least {amount}")));
                    bounds.push(Bound { rule, count: clocks(amount)?, time: None });
                }
            }
            name => {
                let amount = entry.take_least()?;
                let mut bound = |asks: String, (count, time)| Bound {
                    rule: listed(entry.rule(asks)),
                    count,
                    time,
                };
                let in_clocks = || clocks(amount).map(|count| (count, None));
                let clocks_or_time = || {
                    if let Amount::Time(time) = amount { Ok((0, Some(time))) } else { in_clocks() }
                };
                let gamma = self.chip.gamma.map_or("", |gamma| self.pins.name_of(gamma.pin));
                let idle = if self.chip.chain.is_active_low { "high" } else { "low" };
                match (name, amount) {
                    ("start-width", _) => {
                        let word =
                            if matches!(amount, Amount::Clocks(1)) { "exactly" } else { "at most" };
                        limits.start_width =
                            Some(bound(format!("a start pulse of {word} {amount}"), in_clocks()?));
                    }
                    ("start-low", _) => {
                        limits.start_low = Some(bound(
                            format!("start {idle} for at least {amount} between pulses"),
                            in_clocks()?,
                        ));
                    }
                    ("last-data-to-load", _) => {
                        let asks =
                            format!("at least {amount} from the last data to {load} {moving}");
                        limits.last_data_to_load = Some(bound(asks, clocks_or_time()?));
                    }
                    ("load-to-start", _) => {
                        let asks = match is_sampled {
                            true => format!("at least {amount} from the load to the start"),
                            false => format!(
                                "at least {amount} from {load} {moving} to the edge that takes the start"
                            ),
                        };
                        limits.load_to_start = Some(bound(asks, clocks_or_time()?));
                    }
                    ("carry-to-load", _) => {
                        limits.carry_to_load = Some(bound(
                            format!("at least {amount} from the carry to the load"),
                            in_clocks()?,
                        ));
                    }
                    ("load-high", _) => limits
                        .load_high
                        .push(bound(format!("{load} high for at least {amount}"), in_clocks()?)),
                    ("load-low", _) => limits
                        .load_low
                        .push(bound(format!("{load} low for at least {amount}"), in_clocks()?)),
                    ("load-setup", _) => {
                        limits.load_low.push(bound(
                            format!("{load} low for at least {amount} before it rises"),
                            in_clocks()?,
                        ));
                    }
                    ("load-hold", _) => limits.load_high.push(bound(
                        format!("{load} held high for at least {amount}"),
                        in_clocks()?,
                    )),
                    ("clocks-after-load", _) => {
                        limits.load_high.push(bound(
                            format!("at least {amount} after {load} rises, before it falls"),
                            in_clocks()?,
                        ));
                    }
                    ("gamma-warm-up", Amount::Lines(lines)) => {
                        let asks = format!(
                            "{gamma} low for at least {lines} whole lines before grey output"
                        );
                        limits.warm_up = Some(bound(asks, (lines, None)));
                    }
                    ("gamma-warm-up", _) => {
                        return Err("give this in lines, such as \"5 lines\"".into());
                    }
                    (_, Amount::Time(time)) => {
                        let asks = format!("{gamma} low for at least {time} before grey output");
                        limits.warm_up_time = Some(bound(asks, (0, Some(time))));
                    }
                    _ => return Err("give this as a time, such as \"280us\"".into()),
                }
            }
        }
        Ok(())
    }
}

/// The name of the rule that `pin` breaks by leaving rest, as in `testb-low`.
fn steady_name(pin: &Input) -> String {
    format!("{}-{}", pin.name, if pin.rests_high { "low" } else { "high" })
}

fn clocks(amount: Amount) -> Result<u32, String> {
    if let Amount::Clocks(count) = amount {
        Ok(count)
    } else {
        Err("give this in clocks, such as \"3 clocks\"".into())
    }
}
