//! Swarm cases for the TP6410: frame after frame, with a habit behind every choice.

use fastrand::Rng;

use super::frames::Settings;
use super::transaction::{Line, Transaction, Wait};
use crate::Scope;
use crate::bus::Noise;
use crate::data::Pattern;
use crate::habit::{Habit, PinHabits, log_length};
use crate::power::PowerPulse;
use lcdcosim_core::chip::tp6410::{MAX_GROUPS, OUTPUTS};

/// A pulse of `lp` costs about as much to simulate as this many clocks.
const PULSE_CLOCKS: u32 = 6;

pub(super) fn case(scope: Scope, clocks: u32, rng: &mut Rng) -> Vec<Transaction> {
    let breaks_rules = !scope.is_legal();
    // These are drawn for each frame.
    let mut height = Habit::new(rng);
    let mut odd_height = Habit::feature(rng, 6, breaks_rules);
    let mut skips_frame = Habit::feature(rng, 2, true);
    let mut scrambles = Habit::feature(rng, 8, breaks_rules);
    let mut power_pulses = Habit::feature(rng, 8, scope.power_pulses);
    // For each group.
    let mut skips_group = Habit::feature(rng, 2, true);
    // For each line.
    let mut skips_line = Habit::feature(rng, 8, breaks_rules);
    let (mut straps, mut controls) = (PinHabits::new(rng, 2, 3), PinHabits::new(rng, 3, 2));
    let (mut display_off, mut halved) =
        (Habit::feature(rng, 3, true), Habit::feature(rng, 2, true));
    let (mut pattern, mut data) = (Habit::new(rng), Habit::new(rng));
    let (mut wait, mut wait_length) = (Habit::new(rng), Habit::feature(rng, 2, true));
    let mut noise = Habit::feature(rng, 2, true);
    let longest_wait = rng.u32(1..clocks.ilog2()).min(rng.u32(1..clocks.ilog2() - 4));
    let (first_straps, first_controls) = (rng.u8(..4), rng.u8(..8));
    // Low frames must be common, or a case would have time for few.
    let tallest = rng.u32(..=6);

    let line_clocks = (OUTPUTS * scope.cascade) as u32 / 6;
    let (mut transactions, mut spent, mut frames) = (Vec::new(), 0, 0);
    while spent < clocks || frames < 2 {
        let groups = log_length(&mut Rng::with_seed(height.word()), tallest);
        let groups =
            groups.clamp(1, u32::from(MAX_GROUPS).min(2 * clocks / line_clocks / 4).max(1));
        let height = 4 * groups + odd_height.pick(&[0, 0, 1, 2, 3]);
        let (is_frame_sent, mut is_group_sent) = (!skips_frame.flag(), false);
        let lines = (0..height).map(|number| {
            if number % 4 == 0 {
                is_group_sent = !skips_group.flag() && is_frame_sent;
            }
            let is_sent = !skips_line.one_in(4) && is_group_sent;
            let wait = (wait.pick(&Wait::ALL), wait_length.length(longest_wait));
            spent += PULSE_CLOCKS + wait.1 + u32::from(is_sent) * line_clocks;
            Line {
                starts_frame: number == 0,
                settings: Settings {
                    straps: first_straps ^ straps.choice(),
                    controls: first_controls ^ controls.choice(),
                    display_off: display_off.flag(),
                    halved: halved.flag(),
                },
                data: is_sent.then(|| pattern.pick(&Pattern::ALL)),
                wait: Some(wait).filter(|_| spent < 2 * clocks),
                noise: noise.pick(&Noise::ALL),
                seed: data.word() as u32,
            }
        });
        transactions.push(Transaction::Lines(lines.collect()));
        let scramble = Transaction::Scramble { edges: 16, seed: rng.u32(..) };
        transactions.extend(scrambles.one_in(4).then_some(scramble));
        transactions
            .extend(power_pulses.one_in(8).then(|| Transaction::PowerPulse(PowerPulse::draw(rng))));
        frames += 1;
    }
    transactions
}
