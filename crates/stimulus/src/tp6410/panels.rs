//! Random ways of driving an STN panel with frames.

use fastrand::Rng;

use super::frames::{Frames, Settings, Update, WIDE_BUS};
use super::transaction::Transaction;
use crate::Scope;
use crate::habit::{log_length, one_of};
use crate::scene::Scene;
use lcdcosim_core::chip::tp6410::{MAX_LINES, OUTPUTS};

/// One panel through a few modes, for about `clocks`.
pub(super) fn draw(scope: Scope, clocks: u32, rng: &mut Rng) -> Vec<Transaction> {
    let (low, any) = (4 * rng.u32(1..=8), 4 * rng.u32(1..=MAX_LINES / 4));
    let height = one_of(rng, &[MAX_LINES, MAX_LINES, 200, 160, 128, 64, low, low, any]);
    let mut panel = Frames::plain(1, height, rng);
    panel.settings.halved = rng.u8(..3) == 0;
    if rng.u8(..4) == 0 {
        panel = panel.among_others(scope.cascade, rng);
    }
    let chips = panel.chips_before + scope.cascade as u32 + panel.chips_after;
    let line_clocks =
        chips * OUTPUTS as u32 / if panel.settings.straps & WIDE_BUS == 0 { 4 } else { 8 };
    // A long row has time only for low frames.
    panel.height = height.min((clocks / line_clocks).max(8) / 4 * 4);

    let mut transactions = vec![Transaction::Frames(panel.start_up(rng))];
    for _ in 0..3 {
        let (band, seldom) = (Update::Band { groups: rng.u32(1..=4) }, rng.u32(2..=9));
        let updates =
            [Update::Whole, Update::Whole, band, Update::EveryFrames(seldom), Update::Nothing];
        let update = one_of(rng, &updates);
        let line_cost = if update == Update::Whole { line_clocks } else { line_clocks / 4 };
        let most = (clocks / 2 / (panel.height * (line_cost + panel.rest))).max(2);
        transactions.push(Transaction::Frames(Frames {
            count: log_length(rng, most.ilog2() + 1).max(1),
            scene: Scene::draw(rng),
            update,
            settings: Settings { display_off: rng.u8(..5) == 0, ..panel.settings },
            ..panel
        }));
    }
    transactions.push(Transaction::Frames(panel));
    transactions
}

/// A full frame written and shown.
pub(super) fn whole(rng: &mut Rng) -> Vec<Transaction> {
    let mut written = Frames::plain(1, MAX_LINES, rng);
    written.settings.straps |= WIDE_BUS;
    [written, Frames { count: 3, update: Update::Nothing, ..written }]
        .map(Transaction::Frames)
        .into()
}
