//! The stimulus of every described chip whose data moves along a shift register.
//!
//! Such a chip has no rule that counts clocks, so any order of words and loads is legal.

mod driver;

use driver::{Burst, Line, Transaction};
use fastrand::Rng;

use crate::bus::{Bus, Noise, pins_of};
use crate::data::Pattern;
use crate::dice::Dice;
use crate::family::{DirectedCase, Length, Stimulated};
use crate::habit::{Habit, PinHabits, log_length, one_of};
use crate::power::PowerPulse;
use crate::schedule::Ties;
use crate::{Effort, Scope};
use lcdcosim_core::chip::Spec;
use lcdcosim_core::chip::shift::ShiftLogic;
use lcdcosim_core::description::Description;
use lcdcosim_core::signal::Role;

/// Makes one kind of transaction.
type Throw<'a> = &'a dyn Fn(&mut Dice) -> Transaction;

pub(crate) struct ShiftStimulus {
    spec: &'static Spec,
    chip: &'static Description,
    effort: Effort,
}

impl ShiftStimulus {
    pub fn new(spec: &'static Spec, chip: &'static Description) -> Self {
        Self { spec, chip, effort: Effort::new(chip) }
    }

    /// The words that fill a row.
    fn whole(&self, scope: Scope) -> u32 {
        (self.chip.groups * scope.cascade) as u32
    }

    /// Lines of `words`, with the load between two edges.
    fn plain(&self, words: u32, pattern: Pattern, times: u32, rng: &mut Rng) -> Transaction {
        let burst = Burst {
            words,
            pattern,
            noise: Noise::Quiet,
            shakes_controls: false,
            seed: rng.u32(..),
        };
        Transaction::Lines { line: Line { burst, overlap: 0, releases_clock: true }, times }
    }

    /// Enough whole lines to bring new data to the outputs of any chip.
    fn shown(&self, pattern: Pattern, rng: &mut Rng) -> Transaction {
        self.plain(self.chip.groups as u32, pattern, 2, rng)
    }

    fn choices(&self, role: Role) -> impl Iterator<Item = u64> + use<> {
        let pins = self.spec.mask(role).count_ones();
        let all = if pins <= 3 { 1 << pins } else { 0 };
        let single = pins_of((1 << pins) - 1).chain([0]).filter(move |_| all == 0);
        (0..all).chain(single)
    }

    /// Each length of line, in each direction, with and without an edge during the load.
    fn every_length(&self, rng: &mut Rng) -> Vec<Transaction> {
        let (groups, mut case) = (self.chip.groups as u32, Vec::new());
        let in_load = u32::from(self.chip.load.copy.is_clocked());
        for straps in self.choices(Role::Strap) {
            case.extend([Transaction::Straps(straps), self.shown(Pattern::Ramp, rng)]);
            for clocks in [0, groups - 1, groups, groups + 1] {
                case.push(self.plain(clocks.saturating_sub(in_load), Pattern::Ramp, 2, rng));
            }
            if let Transaction::Lines { line, times } = self.shown(Pattern::Ramp, rng) {
                case.push(Transaction::Lines {
                    line: Line { overlap: 2, releases_clock: false, ..line },
                    times,
                });
            }
        }
        case
    }
}

impl Stimulated for ShiftStimulus {
    type Transaction = Transaction;
    type Logic = ShiftLogic;

    fn chip(&self) -> &'static Spec {
        self.spec
    }

    fn logic(&self) -> ShiftLogic {
        ShiftLogic::new(self.spec)
    }

    fn drawn_cases(&self) -> u64 {
        self.effort.drawn_cases
    }

    fn length(&self) -> Length {
        let Effort { transactions, line_halvings, .. } = self.effort;
        Length {
            alone: transactions / 2,
            least: transactions.min(12),
            stretch: (30 >> line_halvings).max(1),
        }
    }

    fn clock_halvings(&self) -> u32 {
        self.effort.clock_halvings
    }

    fn short(&self, scope: Scope, dice: &mut Dice) -> Transaction {
        let whole = self.whole(scope);
        let burst = |dice: &mut Dice| {
            let any = dice.rng().u32(..=2 * whole);
            Burst {
                words: dice.pick([
                    (8, whole),
                    (2, 0),
                    (2, 1),
                    (2, whole - 1),
                    (2, whole + 1),
                    (4, any),
                ]),
                pattern: Pattern::throw(dice),
                noise: Noise::throw(dice),
                shakes_controls: dice.flag(),
                seed: dice.seed(),
            }
        };
        let kinds: [(u32, Throw); 6] = [
            (24, &|dice| {
                let (burst, overlap) =
                    (burst(dice), dice.pick([(12, 0), (4, 1), (2, 2), (2, 11), (1, whole + 1)]));
                Transaction::Lines {
                    line: Line { burst, overlap, releases_clock: !dice.flag() },
                    times: 1,
                }
            }),
            (4, &|dice| Transaction::Words(burst(dice))),
            (8, &|dice| Transaction::Controls(dice.choice())),
            (3, &|dice| Transaction::Straps(dice.choice())),
            (1, &|dice| Transaction::Pause(1 + dice.below(4))),
            (2 * u32::from(scope.power_pulses), &|dice| {
                Transaction::PowerPulse(PowerPulse::throw(dice))
            }),
        ];
        dice.kind(kinds)(dice)
    }

    fn swarm(&self, scope: Scope, clocks: u32, rng: &mut Rng) -> Vec<Transaction> {
        let whole = self.whole(scope);
        let [mut patterns, mut releases] = [(); 2].map(|()| Habit::new(rng));
        let [mut lengths, mut overlaps] = [(); 2].map(|()| Habit::feature(rng, 3, true));
        let [mut controls, mut straps] = [Role::Control, Role::Strap]
            .map(|role| PinHabits::new(rng, self.spec.mask(role).count_ones(), 2));
        let (noise, shakes_controls) = (one_of(rng, &Noise::ALL), rng.u8(..4) == 0);
        let (mut case, mut left) = (Vec::new(), (clocks / scope.cascade as u32).max(3 * whole));
        while left > 0 {
            let words = lengths.pick(&[whole, whole, 0, 1, whole - 1, whole + 1, 2 * whole]);
            let burst = Burst {
                words,
                pattern: patterns.pick(&Pattern::ALL),
                noise,
                shakes_controls,
                seed: rng.u32(..),
            };
            let line = Line { burst, overlap: overlaps.length(5), releases_clock: releases.flag() };
            case.extend([
                Transaction::Controls(controls.wide_choice()),
                Transaction::Straps(straps.wide_choice()),
                Transaction::Lines { line, times: 1 },
            ]);
            left = left.saturating_sub(words + line.overlap + 2);
        }
        case
    }

    /// As an LED panel is scanned: shift, turn the outputs off, load, and turn them on for a while.
    fn frames(&self, scope: Scope, clocks: u32, rng: &mut Rng) -> Vec<Transaction> {
        let (whole, spare) = (self.whole(scope), one_of(rng, &[0, 0, 0, 1, 2]));
        let (pattern, rest) = (one_of(rng, &Pattern::ALL), log_length(rng, 3));
        let off = self.chip.off.iter().fold(0, |pins, off| pins | off.pin);
        let controls = pins_of(self.spec.mask(Role::Control)).zip(0..);
        let dark = controls.map(|(pin, nth)| u64::from(pin & off != 0) << nth).sum();
        let mut case = vec![Transaction::Straps(rng.u64(..))];
        for _ in 0..(clocks / scope.cascade as u32 / (whole + spare + rest + 2)).max(3) {
            let burst = Burst {
                words: whole + spare,
                pattern,
                noise: Noise::Quiet,
                shakes_controls: false,
                seed: rng.u32(..),
            };
            let load = self.plain(0, pattern, 1, rng);
            case.extend([
                Transaction::Words(burst),
                Transaction::Controls(dark),
                load,
                Transaction::Controls(0),
                Transaction::Pause(rest),
            ]);
        }
        case
    }

    fn whole_frame(&self, scope: Scope, clocks: u32, rng: &mut Rng) -> Vec<Transaction> {
        // 32 rows of 11 bit planes.
        self.frames(scope, clocks.min(352 * (self.whole(scope) + 8) * scope.cascade as u32), rng)
    }

    fn endurance(&self, soak: bool, rng: &mut Rng) -> Vec<Vec<Transaction>> {
        let Effort { wait, lines, steady, .. } = self.effort;
        let (groups, mut cases) = (self.chip.groups as u32, Vec::new());
        let mut add = |middle: &[Transaction], rng: &mut Rng| {
            let shown = self.shown(Pattern::Random, rng);
            // The pins move before the last lines, which ends each steady condition.
            let [controls, straps] =
                [Transaction::Controls, Transaction::Straps].map(|pins| [u64::MAX, 0].map(pins));
            cases.push([&[shown], middle, &controls, &straps, &[shown]].concat());
        };
        add(&[self.plain(wait.passed(soak), Pattern::Random, 1, rng)], rng);
        if let Transaction::Lines { line, times } = self.plain(groups, Pattern::Random, 1, rng) {
            add(
                &[Transaction::Lines { line: Line { overlap: wait.passed(soak), ..line }, times }],
                rng,
            );
        }
        add(&[self.plain(groups, Pattern::Random, lines.passed(soak), rng)], rng);
        add(&[self.plain(0, Pattern::Random, steady.passed(soak), rng)], rng);
        let settings = self
            .choices(Role::Strap)
            .map(Transaction::Straps)
            .chain(self.choices(Role::Control).map(Transaction::Controls));
        for setting in settings {
            add(&[setting, self.plain(groups, Pattern::Random, steady.passed(soak), rng)], rng);
        }
        cases
    }

    fn corners(&self, _: Scope, rng: &mut Rng) -> Option<Vec<Transaction>> {
        let flat = [Pattern::Zeros, Pattern::Ones].map(|pattern| self.shown(pattern, rng));
        Some([&flat[..], &self.every_length(rng)].concat())
    }

    fn directed(&self) -> Vec<DirectedCase<Transaction>> {
        let rng = &mut Rng::with_seed(0);
        let line = self.shown(Pattern::Checkerboard, rng);
        let controls =
            self.choices(Role::Control).flat_map(|choice| [Transaction::Controls(choice), line]);
        let cases = [
            ("every-kind-of-line", PowerPulse::default(), self.every_length(rng)),
            ("control-pins", PowerPulse::default(), controls.collect()),
            (
                "tied-pins",
                PowerPulse::tied(self.spec, Ties::All),
                vec![line, Transaction::Controls(0), line],
            ),
        ];
        cases
            .map(|(name, power_on, transactions)| DirectedCase { name, power_on, transactions })
            .into()
    }

    fn expand(&self, transactions: &[Transaction], scope: Scope, bus: Bus) {
        driver::run(self, transactions, scope, bus);
    }
}
