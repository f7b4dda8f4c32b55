//! The inputs of a proof: how the free choices of each frame become two steps of a chip's pins.
//!
//! In its first step any pins move, but none makes an active edge. In its second, one pin may make
//! one. Either step may be empty, so frames spell every sequence that a case file can hold, from the
//! fall of `por_n` on.

use super::machine::PinWords;
use super::routes::FrameRequest;
use lcdcosim_circuit::simulator::{Simulator, lanes};
use lcdcosim_circuit::words::Word;
use lcdcosim_circuit::{Circuit, HIGH, LOW, Signal};
use lcdcosim_core::chip::Spec;
use lcdcosim_core::description::Condition;
use lcdcosim_core::signal::{Edge, Input, Levels, Role, VOLATILE};
use lcdcosim_sim::adapter::Stepping;

/// Whether each of the pins that act by their edges makes one. At most one is high.
#[derive(Clone, Copy)]
pub struct Moves {
    pub clock: Signal,
    pub load: Signal,
    pub power: Signal,
}

/// What a proof assumes of the pins. A choice that would break a rule is not carried out, so every
/// state of the miter is one that the rules allow.
///
/// `seen` holds the reference's outputs at that moment.
pub trait Rules {
    /// The pins that must stay at rest, as bits of [`Levels`].
    fn fixed_pins(&self) -> u64 {
        0
    }
    /// Whether a later pulse of `por_n` makes the data unknown again.
    fn has_volatile_data(&self) -> bool {
        false
    }
    /// The first step of a frame, from `before` toward `wanted`.
    fn drift(
        &mut self,
        circuit: &mut Circuit,
        seen: &PinWords,
        before: &PinWords,
        wanted: PinWords,
    ) -> PinWords;
    /// The second, from `pins`.
    fn edge(
        &mut self,
        circuit: &mut Circuit,
        seen: &PinWords,
        pins: &PinWords,
        wanted: Moves,
    ) -> Moves;
}

/// No rule but that an active edge has a step to itself.
pub struct Unconstrained {
    pub power_pulses: bool,
}

impl Rules for Unconstrained {
    fn drift(&mut self, _: &mut Circuit, _: &PinWords, _: &PinWords, wanted: PinWords) -> PinWords {
        wanted
    }

    fn edge(
        &mut self,
        circuit: &mut Circuit,
        _: &PinWords,
        pins: &PinWords,
        wanted: Moves,
    ) -> Moves {
        let may_move = if self.power_pulses { HIGH } else { !pins["por_n"][0] };
        Moves { power: circuit.and(wanted.power, may_move), ..wanted }
    }
}

/// A frame's signals, each in the order of the bits of [`Levels`].
#[derive(Clone)]
pub struct Framing {
    pub chip: &'static Spec,
    /// Inputs: the levels that are asked for, and the edges.
    wanted: Word,
    wanted_moves: Moves,
    mover_bits: [u64; 3],
    /// The pins before the frame, and after each of its steps.
    pub levels: [Word; 3],
    /// An input that leaves the first step out, if the design's own clock can tell that from an empty one.
    skips: Option<Signal>,
    /// The steps that come before frame 0. The first gives the levels at time zero.
    pub opening: Vec<Word>,
    /// What a case must set in each step to say what the rules do of its data: [`VOLATILE`], or 0.
    flags: u64,
}

/// The clock, the load and the power-on pin.
pub fn movers(chip: &Spec) -> [&'static Input; 3] {
    let find = |role| chip.inputs.iter().find(|input| input.mask() == chip.mask(role));
    let [load, power] =
        [Role::Load(None), Role::Power].map(|role| find(role).expect("every chip has one"));
    [chip.clock(), load, power]
}

/// The level among `pins` of the one that has the bit `pin`. With no bit, it is low.
pub fn level_of(chip: &Spec, pins: &PinWords, pin: u64) -> Signal {
    let input = chip.inputs.iter().find(|input| input.mask() == pin);
    input.map_or(LOW, |input| pins[input.name][0])
}

/// Whether `pins` meet `condition`.
pub(super) fn holds(
    circuit: &mut Circuit,
    chip: &Spec,
    pins: &PinWords,
    condition: Condition,
) -> Signal {
    let named = chip.inputs.iter().filter(|input| input.mask() & condition.pins != 0);
    circuit.all(named.map(|input| pins[input.name][0].is(input.mask() & condition.high != 0)))
}

pub(super) fn by_name(chip: &Spec, bits: &[Signal]) -> PinWords {
    let pin = |input: &Input| bits[input.offset as usize..][..input.width as usize].to_vec();
    chip.inputs.iter().map(|input| (input.name.into(), pin(input))).collect()
}

pub(super) fn constants(chip: &Spec, levels: Levels) -> Word {
    let width = chip.inputs.iter().map(|input| input.width).sum();
    (0..width).map(|bit| Signal::constant(levels.any(1 << bit))).collect()
}

/// The levels that `pins` have in lane 0.
fn levels_of(pins: &[Signal], simulator: &Simulator) -> Levels {
    let bit = |(&pin, place): (&Signal, u32)| u64::from(simulator.is_high(pin)) << place;
    Levels(pins.iter().zip(0..).map(bit).sum())
}

/// The pins from time zero until `por_n` has fallen or, if the pulse `is_whole`, risen again.
///
/// `free` may have any levels in each step but those of `por_n`. An input that is low leaves its pin
/// at rest, so a counterexample moves no more pins than the solver has chosen.
fn opening(chip: &Spec, circuit: &mut Circuit, free: u64, is_whole: bool) -> Vec<Word> {
    let power = chip.mask(Role::Power);
    let mut any_levels = || -> Word {
        let pins = (0..).zip(constants(chip, chip.rest()));
        let level = |(bit, rest): (u32, Signal)| match free >> bit & 1 {
            1 => circuit.input().is(rest == LOW),
            _ => rest,
        };
        pins.map(level).collect()
    };
    let unpowered = |pins: &Word| {
        let mut pins = pins.clone();
        pins[power.ilog2() as usize] = LOW;
        pins
    };
    let [at_time_zero, at_fall] = [(); 2].map(|()| any_levels());
    let mut steps = vec![at_time_zero, at_fall.clone(), unpowered(&at_fall)];
    if is_whole {
        let at_rise = any_levels();
        steps.extend([unpowered(&at_rise), at_rise]);
    }
    steps
}

impl Framing {
    /// Frame 0 begins within the power-on pulse, unless the design needs clocks or luck for that.
    pub(super) fn new(
        chip: &'static Spec,
        circuit: &mut Circuit,
        stepping: Stepping,
        rules: &dyn Rules,
    ) -> Self {
        let free = chip.level_pins() & !rules.fixed_pins();
        let opening = opening(chip, circuit, free, !stepping.power_on.can_repeat());
        let flags = if rules.has_volatile_data() { VOLATILE.mask() } else { 0 };
        let before = opening[opening.len() - 1].iter();
        let before: Word = before.map(|&bit| circuit.state(bit)).collect();
        let wanted = before.iter().map(|_| circuit.input()).collect();
        let [clock, load, power] = [(); 3].map(|()| circuit.input());
        let skips = (stepping.system_periods > 0).then(|| circuit.input());
        let levels = [before, vec![], vec![]];
        let (wanted_moves, mover_bits) =
            (Moves { clock, load, power }, movers(chip).map(Input::mask));
        Self { chip, wanted, wanted_moves, mover_bits, levels, skips, opening, flags }
    }

    /// Whether step 0 or 1 of the frame is made at all.
    pub(super) fn is_made(&self, circuit: &mut Circuit, step: usize) -> Signal {
        if step == 0 {
            return self.skips.map_or(HIGH, |skips| !skips);
        }
        let [before, after] = [1, 2]
            .map(|moment| movers(self.chip).map(|pin| self.levels[moment][pin.offset as usize]));
        !circuit.equal(&before, &after)
    }

    /// High unless the frame leaves the data unknown, by ending within a pulse of `por_n`.
    pub(super) fn keeps_data(&self) -> Signal {
        if self.flags == 0 { HIGH } else { self.levels[2][movers(self.chip)[2].offset as usize] }
    }

    pub(super) fn pins(&self, moment: usize) -> PinWords {
        by_name(self.chip, &self.levels[moment])
    }

    pub(super) fn drift(&mut self, circuit: &mut Circuit, rules: &mut dyn Rules, seen: &PinWords) {
        let wanted = circuit.choose_word(self.skips.unwrap_or(LOW), &self.levels[0], &self.wanted);
        let (before, mut wanted) = (self.pins(0), by_name(self.chip, &wanted));
        let pins = movers(self.chip);
        for pin in pins {
            let was = before[pin.name][0];
            let high = circuit.and(wanted[pin.name][0], before[pins[2].name][0]);
            let level = match pin.active_edge() {
                None => high,
                Some(Edge::Rising) => circuit.and(was, high),
                Some(Edge::Falling) => circuit.or(was, high),
                Some(Edge::Both) => was,
            };
            wanted.insert(pin.name.into(), vec![level]);
        }
        let pins = rules.drift(circuit, seen, &before, wanted);
        self.levels[1] = self.chip.inputs.iter().flat_map(|pin| pins[pin.name].clone()).collect();
    }

    pub(super) fn edge(&mut self, circuit: &mut Circuit, rules: &mut dyn Rules, seen: &PinWords) {
        let (pins, movers) = (self.pins(1), movers(self.chip));
        let [clock, load, power] = movers.map(|pin| pins[pin.name][0]);
        let [clock_can, load_can, _] = movers.map(|pin| match pin.active_edge() {
            None => LOW,
            Some(Edge::Both) => HIGH,
            Some(edge) => pins[pin.name][0].is(edge == Edge::Falling),
        });
        let asked = self.wanted_moves;
        let wanted = Moves {
            clock: circuit.all([asked.clock, power, clock_can]),
            load: circuit.all([!asked.clock, asked.load, power, load_can]),
            power: circuit.all([!asked.clock, !asked.load, asked.power, !clock, !load]),
        };
        let Moves { clock, load, power } = rules.edge(circuit, seen, &pins, wanted);
        let mut after = self.levels[1].clone();
        for (pin, moves) in movers.into_iter().zip([clock, load, power]) {
            let level = &mut after[pin.offset as usize];
            *level = match pin.active_edge() {
                Some(Edge::Rising) => circuit.or(*level, moves),
                Some(Edge::Falling) => circuit.and(*level, !moves),
                _ => circuit.xor(*level, moves),
            };
        }
        self.levels[0].iter().zip(&after).for_each(|(&pin, &next)| circuit.set_next(pin, next));
        self.levels[2] = after;
    }

    /// What a simulator must hold for [`ask`](Self::ask) and [`steps`](Self::steps).
    pub fn roots(&self) -> impl Iterator<Item = Signal> {
        self.levels.iter().chain(&self.opening).flatten().chain(&self.skips).copied()
    }

    /// The inputs that choose the levels of `pins`, which are bits of [`Levels`].
    pub(crate) fn choosers(&self, pins: u64) -> impl Iterator<Item = Signal> {
        let wanted = self.wanted.iter().enumerate();
        wanted.filter(move |(bit, _)| pins >> bit & 1 == 1).map(|(_, &input)| input)
    }

    /// The inputs that a request sets.
    pub fn controls(&self) -> Word {
        let Moves { clock, load, power } = self.wanted_moves;
        [&[clock, load, power], &self.wanted[..], self.skips.as_slice()].concat()
    }

    /// The level of each of the [`controls`](Self::controls), from bit 0.
    pub fn control_word(&self, (levels, edge): FrameRequest) -> u64 {
        self.mover_bits.iter().rfold(levels.0, |word, &pin| word << 1 | u64::from(pin == edge))
    }

    pub fn ask(&self, simulator: &mut Simulator, request: FrameRequest) {
        let word = self.control_word(request);
        for (bit, input) in self.controls().into_iter().enumerate() {
            simulator.set(input, lanes(word >> bit & 1 == 1));
        }
    }

    /// The pins before the frame that `simulator` has settled in, and after each of its steps.
    fn moments(&self, simulator: &Simulator) -> [Levels; 3] {
        self.levels.each_ref().map(|pins| levels_of(pins, simulator).with_all(self.flags, true))
    }

    /// The steps before frame 0, as the inputs of `simulator` choose them.
    pub fn opening_steps(&self, simulator: &Simulator) -> Vec<Levels> {
        let step = |pins: &Word| levels_of(pins, simulator).with_all(self.flags, true);
        let mut steps: Vec<_> = self.opening.iter().map(step).collect();
        if self.skips.is_none() {
            steps.dedup();
        }
        steps
    }

    /// Each step of that frame, if it is made.
    pub fn steps(&self, simulator: &Simulator) -> [Option<Levels>; 2] {
        let [before, drifted, moved] = self.moments(simulator);
        let drifts = self.skips.map_or(drifted != before, |skips| !simulator.is_high(skips));
        [drifts.then_some(drifted), (moved != drifted).then_some(moved)]
    }
}
