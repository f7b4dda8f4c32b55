//! The TP6410's endurance cases. Each holds one thing until it is past its goal, under random
//! choices of the rest, and then leaves it and shows frames.

use fastrand::Rng;

use super::frames::{Alternation, Frames, Settings, Update, WIDE_BUS};
use super::transaction::{Line, Transaction, Wait};
use crate::bus::Noise;
use crate::data::Pattern;
use crate::horizon::Goal;
use crate::scene::Scene;
use lcdcosim_core::chip::tp6410::{MAX_GROUPS, MAX_LINES};

type Transactions = Vec<Transaction>;

/// The lowest frame with two groups, so that the addresses move.
const SHORT_FRAME: u32 = 8;

/// What is sent, whether the display is off, 1/2H operation, and the 8-bit bus.
type Mode = (Update, bool, bool, bool);

const MODES: [Mode; 8] = [
    (Update::Whole, false, false, false),
    (Update::Whole, false, false, true),
    (Update::Whole, true, false, true),
    (Update::Whole, false, true, true),
    (Update::Band { groups: 1 }, false, false, true),
    (Update::Nothing, false, false, false),
    (Update::Nothing, true, false, true),
    (Update::Nothing, false, true, true),
];

pub(super) fn cases(soak: bool, rng: &mut Rng) -> Vec<Transactions> {
    let mut cases = waits(soak, rng);
    for (height, goal) in [(SHORT_FRAME, Goal::SHORT_FRAMES), (MAX_LINES, Goal::FULL_FRAMES)] {
        for mode in MODES {
            let frames = in_mode(mode, rng.bool(), Frames::plain(goal.passed(soak), height, rng));
            cases.push(held(frames, rng));
        }
    }
    let mut crossed = Vec::new();
    for (mode, is_turned) in MODES.into_iter().flat_map(|mode| [(mode, false), (mode, true)]) {
        crossed.extend(held(in_mode(mode, is_turned, Frames::plain(3, SHORT_FRAME, rng)), rng));
    }
    cases.push(crossed);

    let count = Goal::STEADY.passed(soak).div_ceil(MAX_LINES) + 1;
    for scene in Scene::test_cards(rng).into_iter().skip(7) {
        cases.push(held(Frames { scene, ..Frames::plain(count, MAX_LINES, rng) }, rng));
    }
    let black = Scene::test_cards(rng)[0];
    cases.push(held(Frames { scene: black, ..Frames::plain(count, MAX_LINES, rng) }, rng));
    // Between them these have each setting of the straps and of the controls.
    for controls in 0..8 {
        let settings = Settings { straps: controls % 4, controls, ..Settings::default() };
        let frames = Frames::plain(count, MAX_LINES, rng);
        cases.push(held(Frames { settings, alternation: Alternation::Never, ..frames }, rng));
    }
    let (each_line, each_frame) = (Alternation::EveryLines(1), Alternation::EachFrame);
    for alternation in [each_line, Alternation::EveryLines(13), Alternation::EachField, each_frame]
    {
        let frames = Frames::plain(count, MAX_LINES, rng).among_others(1, rng);
        cases.push(held(Frames { alternation, ..frames }, rng));
    }

    let every_height = (1..=MAX_GROUPS.into()).flat_map(|groups: u32| {
        let written = Frames::plain(1, 4 * groups, rng);
        [written, Frames { count: 2, update: Update::Nothing, ..written }].map(Transaction::Frames)
    });
    cases.push(every_height.collect());

    let unframed = Line { data: None, ..line(false, rng) };
    let unframed = Transaction::Lines(vec![unframed; Goal::STEADY.passed(soak) as usize]);
    cases.push([vec![unframed], held(Frames::plain(1, SHORT_FRAME, rng), rng)].concat());
    cases
}

fn in_mode((update, display_off, halved, wide): Mode, is_turned: bool, plain: Frames) -> Frames {
    let straps = u8::from(is_turned) | if wide { WIDE_BUS } else { 0 };
    Frames { update, settings: Settings { straps, display_off, halved, ..plain.settings }, ..plain }
}

/// Fills the memory, holds `frames`, shows what the memory then has, and goes on in another way.
fn held(frames: Frames, rng: &mut Rng) -> Transactions {
    let lit = Settings { display_off: false, ..frames.settings };
    let kept = Frames { count: 1, update: Update::Nothing, settings: lit, ..frames };
    let mut case = vec![
        Transaction::Frames(frames.start_up(rng)),
        Transaction::Frames(frames),
        Transaction::Frames(kept),
    ];
    // One low frame with every pin moved ends whatever was steady.
    let moved = Settings {
        straps: !lit.straps,
        controls: !lit.controls,
        display_off: true,
        halved: !lit.halved,
    };
    let other = Frames::plain(1, SHORT_FRAME, rng);
    let other = Frames { settings: moved, alternation: Alternation::Never, ..other };
    let last = Frames::plain(3, if frames.height == SHORT_FRAME { 12 } else { SHORT_FRAME }, rng);
    case.extend([other, last].map(Transaction::Frames));
    case
}

fn line(starts_frame: bool, rng: &mut Rng) -> Line {
    Line {
        starts_frame,
        settings: Settings::default(),
        data: Some(Pattern::Random),
        wait: None,
        noise: Noise::Quiet,
        seed: rng.u32(..),
    }
}

fn waits(soak: bool, rng: &mut Rng) -> Vec<Transactions> {
    let frame_with = |wait, noise, rng: &mut Rng| {
        let settings = Frames::plain(1, SHORT_FRAME, rng).settings;
        let mut lines: Vec<_> =
            (0..SHORT_FRAME).map(|number| Line { settings, ..line(number == 0, rng) }).collect();
        let waiting = &mut lines[rng.usize(..SHORT_FRAME as usize)];
        (waiting.wait, waiting.noise) = (Some(wait), noise);
        Transaction::Lines(lines)
    };
    let mut cases = Vec::new();
    for wait in Wait::ALL {
        let panel = Frames::plain(1, SHORT_FRAME, rng);
        let mut case = vec![Transaction::Frames(panel.start_up(rng))];
        for noise in [Noise::Quiet, Noise::AtEdges] {
            case.push(frame_with((wait, Goal::WAIT.passed(soak)), noise, rng));
            case.push(Transaction::Frames(Frames { update: Update::Nothing, ..panel }));
        }
        // A counter may go wrong only if the wait ends as it passes one value.
        for clocks in (3..=12).flat_map(|power| (1 << power) - 2..=(1 << power) + 1) {
            case.push(frame_with((wait, clocks), Noise::AtEdges, rng));
        }
        case.push(Transaction::Frames(panel));
        cases.push(case);
    }
    cases
}
