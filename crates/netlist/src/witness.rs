//! Inputs that made an obligation rise in a cut miter, and what they do to the whole one.

use std::collections::HashMap;

use super::miter::{BitCheck, Miter, RegisterPair};
use super::routes::FrameRequest;
use lcdcosim_circuit::Signal;
use lcdcosim_circuit::simulator::{Simulator, lanes};
use lcdcosim_circuit::survey::{StateSurvey, Way};
use lcdcosim_core::signal::Levels;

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

/// Steps after which an output differs, for some power-on contents and undefined values.
pub struct Counterexample {
    pub steps: Vec<Levels>,
    /// The first output that differs, by its index in the port table, and its first bit that does.
    pub port: usize,
    pub bit: usize,
    /// The first register of the design that stopped following the reference, if one did before that.
    pub register: Option<String>,
}

/// What came of a witness.
pub(super) enum Effect {
    Differs(Counterexample),
    Restless,
    /// These pairs broke, and no output showed it.
    Breaks(Vec<usize>),
    /// It needed values in the cut registers that they did not have.
    Nothing,
}

/// Ways to go on from some levels of the pins, which may bring a hidden difference to an output.
pub type Endings<'a> = &'a (dyn Fn(Levels) -> Vec<Vec<FrameRequest>> + Sync);

/// A miter part of the way through a witness.
#[derive(Clone)]
pub(super) struct Playback<'a> {
    miter: &'a Miter<'a>,
    pub simulator: Simulator<'a>,
    /// Those that lane 0 has made so far.
    pub steps: Vec<Levels>,
}

impl<'a> Playback<'a> {
    /// At frame 0. Only the pins and what `watched` depends on are simulated.
    pub fn new(miter: &'a Miter, witness: &Witness, watched: &[Signal]) -> Self {
        let roots: Vec<_> = watched.iter().copied().chain(miter.frames.roots()).collect();
        let mut level = |input| lanes(witness.contents.get(&input) == Some(&true));
        let simulator = Simulator::new(&miter.circuit, &roots, &mut level);
        let steps = miter.frames.opening_steps(&simulator);
        Self { miter, simulator, steps }
    }

    /// Settles in the next frame, and returns its steps. Each of `flips` inverts an input in some lanes.
    fn settle(
        &mut self,
        request: FrameRequest,
        inputs: &[(Signal, bool)],
        flips: &[(Signal, u64)],
    ) -> [Option<Levels>; 2] {
        let Self { miter, simulator, .. } = self;
        miter.frames.ask(simulator, request);
        inputs.iter().for_each(|&(input, level)| simulator.set(input, lanes(level)));
        flips.iter().for_each(|&(input, lanes)| simulator.set(input, simulator.get(input) ^ lanes));
        simulator.settle();
        miter.frames.steps(simulator)
    }

    /// Goes through a frame, whatever the outputs do.
    pub fn advance(
        &mut self,
        request: FrameRequest,
        inputs: &[(Signal, bool)],
        flips: &[(Signal, u64)],
    ) {
        let steps = self.settle(request, inputs, flips);
        self.steps.extend(steps.into_iter().flatten());
        self.simulator.advance();
    }

    /// Goes through a frame, unless an output differs in it or it does not settle.
    fn frame(&mut self, request: FrameRequest, inputs: &[(Signal, bool)]) -> Result<(), Effect> {
        let [drift, edge] = self.settle(request, inputs, &[]);
        let Self { miter, simulator, steps } = self;
        steps.extend(drift);
        if simulator.is_high(miter.differs) {
            let first_bit = |(port, bits): (usize, &Vec<BitCheck>)| {
                Some((port, bits.iter().position(|bit| simulator.is_high(bit.differs))?))
            };
            let (port, bit) =
                miter.ports.iter().enumerate().find_map(first_bit).unwrap_or_default();
            let steps = std::mem::take(steps);
            return Err(Effect::Differs(Counterexample { steps, port, bit, register: None }));
        } else if simulator.is_high(miter.is_restless) {
            return Err(Effect::Restless);
        }
        steps.extend(edge);
        simulator.advance();
        Ok(())
    }

    pub fn pins(&self) -> Levels {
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
        let watched: Vec<_> = states.chain([miter.differs, miter.is_restless]).collect();
        let mut playback = Playback::new(miter, self, &watched);
        let blaming = |broken: &[usize], mut effect| {
            if let (Effect::Differs(found), Some(&pair)) = (&mut effect, broken.first()) {
                found.register = Some(miter.name(1, pairs[pair].design).into());
            }
            effect
        };

        let rest = (miter.frames.chip.rest(), 0);
        let lead = self.lead.iter().map(|&request| (request, &[][..]));
        let mut broken = playback.broken(pairs);
        for (request, inputs) in lead.chain(self.frames.iter().map(|inputs| (rest, &inputs[..]))) {
            if let Err(effect) = playback.frame(request, inputs) {
                return blaming(&broken, effect);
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
                return blaming(&broken, effect);
            }
        }
        Effect::Breaks(broken)
    }
}
