//! Inputs that made an alarm rise in a cut miter, and what they do to the whole one.

use std::collections::HashMap;

use super::miter::{Miter, RegisterPair};
use super::routes::FrameRequest;
use crate::circuit::Signal;
use crate::circuit::simulator::{Simulator, lanes};
use crate::circuit::survey::{StateSurvey, Way};
use crate::signal::Levels;

/// Levels for inputs of the whole miter.
#[derive(Default)]
pub(super) struct Witness {
    /// Those that they have at power-on.
    pub contents: HashMap<Signal, bool>,
    /// The first frames.
    pub lead: Vec<FrameRequest>,
    /// The frames after those. A pin that they leave out is at rest.
    pub frames: Vec<Vec<(Signal, bool)>>,
}

/// What came of a witness.
pub(super) enum Effect {
    /// An output differs after these steps.
    Differs(Vec<Levels>),
    Restless,
    /// These pairs broke, and no output showed it.
    Breaks(Vec<usize>),
    /// It needed values in the cut registers that they did not have.
    Nothing,
}

/// Ways to go on from some levels of the pins, which may bring a hidden difference to an output.
pub(crate) type Endings<'a> = &'a (dyn Fn(Levels) -> Vec<Vec<FrameRequest>> + Sync);

#[derive(Clone)]
struct Playback<'a> {
    miter: &'a Miter<'a>,
    simulator: Simulator<'a>,
    steps: Vec<Levels>,
}

impl Playback<'_> {
    fn frame(&mut self, request: FrameRequest, inputs: &[(Signal, bool)]) -> Result<(), Effect> {
        let Self { miter, simulator, steps } = self;
        miter.frames.ask(simulator, request);
        inputs.iter().for_each(|&(input, level)| simulator.set(input, lanes(level)));
        simulator.settle();
        let [drift, edge] = miter.frames.steps(simulator);
        steps.extend(drift);
        if simulator.is_high(miter.differs) {
            return Err(Effect::Differs(std::mem::take(steps)));
        } else if simulator.is_high(miter.is_restless) {
            return Err(Effect::Restless);
        }
        steps.extend(edge);
        simulator.advance();
        Ok(())
    }

    fn pins(&self) -> Levels {
        self.steps[self.steps.len() - 1]
    }

    fn broken(&self, pairs: &[RegisterPair]) -> Vec<usize> {
        let (miter, is_high) = (self.miter, |signal| self.simulator.is_high(signal));
        let is_broken = |&pair: &usize| {
            let RegisterPair { reference, design, is_inverted } = pairs[pair];
            is_high(miter.known[reference])
                && is_high(miter.states[0][reference].is(!is_inverted))
                    != is_high(miter.states[1][design])
        };
        (0..pairs.len()).filter(is_broken).collect()
    }
}

impl Witness {
    /// A way that `survey` took over `routes`.
    pub fn along(way: Way, survey: &StateSurvey, routes: &[Vec<FrameRequest>]) -> Self {
        let lead = (0..way.frames).map(|frames| Way { frames, ..way }.next(routes)).collect();
        Self { contents: survey.contents(way).collect(), lead, frames: vec![] }
    }

    pub fn play(&self, miter: &Miter, pairs: &[RegisterPair], endings: Endings) -> Effect {
        let states = miter.states.iter().flatten().chain(&miter.known).copied();
        let roots = states.chain(miter.frames.roots()).chain([miter.differs, miter.is_restless]);
        let mut level = |input| lanes(self.contents.get(&input) == Some(&true));
        let simulator = Simulator::new(&miter.circuit, &roots.collect::<Vec<_>>(), &mut level);
        let mut playback = Playback { miter, simulator, steps: miter.frames.opening.clone() };

        let rest = (miter.frames.chip.rest(), 0);
        let lead = self.lead.iter().map(|&request| (request, &[][..]));
        let mut broken = playback.broken(pairs);
        for (request, inputs) in lead.chain(self.frames.iter().map(|inputs| (rest, &inputs[..]))) {
            if let Err(effect) = playback.frame(request, inputs) {
                return effect;
            } else if broken.is_empty() {
                broken = playback.broken(pairs);
            }
        }
        if broken.is_empty() {
            return Effect::Nothing;
        }
        // The first ending only looks at the outputs as they are.
        for ending in [vec![(playback.pins(), 0)]].into_iter().chain(endings(playback.pins())) {
            let mut playback = playback.clone();
            if let Err(effect) =
                ending.into_iter().try_for_each(|request| playback.frame(request, &[]))
            {
                return effect;
            }
        }
        Effect::Breaks(broken)
    }
}
