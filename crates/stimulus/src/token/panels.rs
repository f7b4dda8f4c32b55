//! Random ways of driving a panel with frames.

use fastrand::Rng;

use super::frames::{Blanking, DataInversion, Frames, LineTiming, Polarity};
use super::protocol::Protocol;
use super::transaction::{Line, Load, Transaction};
use crate::Scope;
use crate::habit::{log_length, one_of};
use crate::scene::Scene;
use lcdcosim_core::description::RealPanel;

/// One whole frame of `panel` in the manner of `frames`, and then the first lines of the next.
pub(super) fn whole(frames: Frames, panel: &RealPanel, rng: &mut Rng) -> [Transaction; 2] {
    let blanking = one_of(rng, &Blanking::every_kind(panel.blank_lines));
    let whole = Frames { count: 1, height: panel.lines, ..frames };
    [whole, Frames { count: 2, height: 4, blanking, ..whole }].map(Transaction::Frames)
}

/// One way of driving a panel, for about `clocks`.
pub(super) fn draw(
    protocol: &Protocol,
    scope: Scope,
    clocks: u32,
    rng: &mut Rng,
) -> Vec<Transaction> {
    let panel = one_of(rng, &protocol.effort.panels);
    let mut timing = match rng.u8(..4) {
        0 => LineTiming::of(protocol, &panel, scope.cascade, rng),
        1 => LineTiming::tight(protocol, panel.clock_khz, rng),
        _ => LineTiming::tight(protocol, Frames::SLOW_KHZ, rng),
    };
    timing.period = timing.clocks(protocol, scope.cascade) + log_length(rng, 6);
    timing.stops_clock = rng.u8(..4) == 0;
    let lines = (clocks / timing.period).max(8);
    // Half are as high as the time allows, and half are low, so that there are many.
    let height = if rng.bool() { lines * 2 / 3 } else { log_length(rng, lines.ilog2() - 1) };
    let height = height.clamp(1, panel.lines);
    let blank_lines = if rng.bool() { panel.blank_lines } else { log_length(rng, 6) }.min(lines);
    let (any_lines, any_pins) = (rng.u32(3..=16), rng.u64(..));
    let frames = Frames {
        count: (lines / (height + blank_lines)).max(2),
        scene: Scene::draw(rng),
        timing,
        blanking: one_of(rng, &Blanking::every_kind(blank_lines)),
        polarity: match rng.u8(..8) {
            0 => Polarity::EveryLines(any_lines),
            _ => one_of(rng, &Polarity::SCHEMES),
        },
        inversion: one_of(
            rng,
            &[
                DataInversion::Steady(0),
                DataInversion::Steady(0),
                DataInversion::Steady(any_pins),
                DataInversion::LinesByPins,
                DataInversion::LinesOnBus,
                DataInversion::FramesByPins,
                DataInversion::FewestChanges,
            ],
        ),
        ..Frames::plain(protocol, height, rng)
    };
    let straps = Transaction::Straps(rng.u64(..));
    if protocol.modes.is_empty() || rng.u8(..3) != 0 {
        return vec![straps, Transaction::Frames(frames)];
    }
    let (pins, filler) = (one_of(rng, &protocol.modes), (Line::plain(rng), Load::plain(rng)));
    vec![
        straps,
        Transaction::in_mode(protocol, pins, filler, [Transaction::Frames(frames)]),
        Transaction::Frames(Frames { count: 1, height: 4, ..frames }),
    ]
}

/// A whole frame of the chip's largest panel, or as much of one as fits in `clocks`.
pub(super) fn largest(
    protocol: &Protocol,
    scope: Scope,
    clocks: u32,
    rng: &mut Rng,
) -> Vec<Transaction> {
    let panel = protocol.effort.panels[0];
    let timing = LineTiming::of(protocol, &panel, scope.cascade, rng);
    let lines = (clocks / timing.clocks(protocol, scope.cascade)).max(2);
    let panel = RealPanel {
        lines: panel.lines.min(lines),
        blank_lines: panel.blank_lines.min(lines / 4),
        ..panel
    };
    let frames = Frames { timing, ..Frames::plain(protocol, panel.lines, rng) };
    [Transaction::Straps(rng.u64(..))].into_iter().chain(whole(frames, &panel, rng)).collect()
}
