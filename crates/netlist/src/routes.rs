//! Generated cases as frames, to walk a miter through the states that a controller takes it to.

use std::ops::ControlFlow;

use lcdcosim_core::chip::Spec;
use lcdcosim_core::signal::{Levels, Role};
use lcdcosim_lockstep::Generator;
use lcdcosim_stimulus::{Kind, Scope, Source, Stimulus};

/// The cases that routes are chosen from.
const CASES: usize = 160;

/// A frame to ask for: the levels to go to, and the bit of the pin that then makes an edge, or 0.
pub type FrameRequest = (Levels, u64);

/// The frames of `stimulus` after `por_n` falls, up to about `most`. With `is_whole` there is one
/// for each step, and otherwise only for each active edge.
pub fn requests(
    chip: &Spec,
    stimulus: &Stimulus,
    is_whole: bool,
    most: usize,
) -> Vec<FrameRequest> {
    let (edges, mut before, mut requests) = (chip.active_edges(), None, Vec::new());
    stimulus.play(&mut |steps| {
        for &after in steps {
            if before.is_none() && after.any(chip.mask(Role::Power)) {
                continue;
            }
            match before.replace(after).map(|before| (before, edges.between(before, after))) {
                Some((before, edge @ 1..)) => requests.push((before, edge)),
                Some(_) if is_whole => requests.push((after, 0)),
                _ => {}
            }
        }
        if requests.len() < most { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    });
    requests
}

/// The longest `count` of the first cases of `scope`.
pub fn generated(
    chip: &'static Spec,
    scope: Scope,
    count: usize,
    most_frames: usize,
) -> Vec<Vec<FrameRequest>> {
    let generator = Generator::new(chip, scope, 0);
    let route = |number| {
        let mut route = requests(chip, &generator.case(number).stimulus, false, most_frames);
        route.truncate(most_frames);
        route
    };
    // A random walk is long and goes nowhere deep, so it would only crowd out the cases that do.
    let schedule = Source::new(chip, scope).schedule;
    let numbers = (0..).filter(|&number| schedule.kind(number) != Kind::Walk);
    let mut routes: Vec<_> = numbers.take(CASES).map(route).collect();
    routes.sort_by_key(|route| std::cmp::Reverse(route.len()));
    routes.truncate(count);
    routes
}
