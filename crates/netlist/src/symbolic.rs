//! The domain in which a model's step builds gates, in place of running.

use std::cell::RefCell;
use std::fmt;
use std::marker::PhantomData;
use std::ops::{BitAnd, BitOr, BitXor, Not};

use lcdcosim_circuit::{Circuit, HIGH, LOW, Signal};
use lcdcosim_core::chip::domain::{
    Bit, Bus, Codes, Count, Domain, Fields, Maybe, Pins, State, Token, Vector,
};
use lcdcosim_core::description::{Condition, Description, Mode};

const PIN_BITS: usize = u64::BITS as usize;

/// Signals of a circuit that lives for `'c`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Symbolic<'c>(PhantomData<&'c Circuit>);

/// A signal, with the circuit that its operators add gates to. A constant needs none.
#[derive(Clone, Copy)]
pub(crate) struct Wire<'c> {
    pub signal: Signal,
    circuit: Option<&'c RefCell<Circuit>>,
}

impl<'c> Wire<'c> {
    pub fn new(circuit: &'c RefCell<Circuit>, signal: Signal) -> Self {
        Self { signal, circuit: Some(circuit) }
    }

    fn gate<const N: usize>(
        wires: [Self; N],
        make: impl FnOnce(&mut Circuit, [Signal; N]) -> Signal,
    ) -> Self {
        let (circuit, signals) =
            (wires.iter().find_map(|it| it.circuit), wires.map(|it| it.signal));
        let signal = match circuit {
            Some(circuit) => make(&mut circuit.borrow_mut(), signals),
            None => make(&mut Circuit::default(), signals),
        };
        Self { signal, circuit }
    }

    pub fn any(wires: impl IntoIterator<Item = Self>) -> Self {
        wires.into_iter().fold(false.into(), BitOr::bitor)
    }
}

impl fmt::Debug for Wire<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.signal.fmt(f)
    }
}

impl From<bool> for Wire<'_> {
    fn from(level: bool) -> Self {
        Self { signal: Signal::constant(level), circuit: None }
    }
}

impl Not for Wire<'_> {
    type Output = Self;

    fn not(self) -> Self {
        Self { signal: !self.signal, ..self }
    }
}

impl BitAnd for Wire<'_> {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self::gate([self, other], |circuit, [a, b]| circuit.and(a, b))
    }
}

impl BitOr for Wire<'_> {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        !(!self & !other)
    }
}

impl BitXor for Wire<'_> {
    type Output = Self;

    fn bitxor(self, other: Self) -> Self {
        Self::gate([self, other], |circuit, [a, b]| circuit.xor(a, b))
    }
}

impl Bit for Wire<'_> {
    fn choose(self, high: Self, low: Self) -> Self {
        if high.signal == low.signal {
            return high;
        }
        Self::gate([self, high, low], |circuit, [select, a, b]| circuit.choose(select, a, b))
    }
}

impl<'c> Domain for Symbolic<'c> {
    type Bit = Wire<'c>;
    type Pins = PinWires<'c>;
    type Count = OneHot<'c>;
    type Token = OneHot<'c>;
    type Bus = PinWires<'c>;
    type Codes = Line<'c>;
    type Vector<'a>
        = Vec<Maybe<Wire<'c>>>
    where
        Self: 'a;

    fn when<S: State<Self>>(condition: Wire<'c>, state: &mut S, then: impl FnOnce(&mut S)) {
        match condition.signal {
            LOW => {}
            HIGH => then(state),
            _ => {
                let before = wires_of(state);
                then(state);
                merge(state, &before, |after, before| condition.choose(after, before));
            }
        }
    }

    fn by_straps<S: State<Self>>(
        chip: &Description,
        pins: PinWires<'c>,
        state: &mut S,
        then: impl Fn(&mut S, &Mode, bool),
    ) {
        let (before, mut chosen) = (wires_of(state), None::<Vec<_>>);
        // The first mode that fits counts, so it is the last to be put in.
        for mode in chip.modes.iter().rev() {
            merge(state, &before, |_, before| before);
            then(state, mode, false);
            let reverse = wires_of(state);
            merge(state, &before, |_, before| before);
            then(state, mode, true);
            let is_forward = pins.is_forward(chip);
            merge(state, &reverse, |forward, reverse| is_forward.choose(forward, reverse));
            if let Some(later) = chosen {
                let fits = pins.meet(mode.when);
                merge(state, &later, |this, later| fits.choose(this, later));
            }
            chosen = Some(wires_of(state));
        }
    }
}

/// Shows a function every wire of a state.
struct EachWire<F>(F);

impl<'c, F: FnMut(&mut Wire<'c>)> Fields<Symbolic<'c>> for EachWire<F> {
    fn bit(&mut self, _: &str, bit: &mut Wire<'c>) {
        self.0(bit);
    }

    fn maybe(&mut self, _: &str, maybe: &mut Maybe<Wire<'c>>) {
        self.0(&mut maybe.level);
        self.0(&mut maybe.is_known);
    }

    fn pins(&mut self, _: &str, pins: &mut PinWires<'c>) {
        pins.0.iter_mut().for_each(&mut self.0);
    }

    fn count(&mut self, _: &str, bound: u32, count: &mut OneHot<'c>) {
        count.fit(bound as usize);
        count.0.iter_mut().for_each(&mut self.0);
    }

    fn token(&mut self, _: &str, token: &mut OneHot<'c>) {
        token.0.iter_mut().for_each(&mut self.0);
    }

    fn codes(&mut self, _: &str, codes: &mut Line<'c>) {
        codes.bits.iter_mut().chain(&mut codes.known).for_each(&mut self.0);
    }
}

fn wires_of<'c>(state: &mut impl State<Symbolic<'c>>) -> Vec<Wire<'c>> {
    let mut wires = Vec::new();
    state.list(&mut EachWire(|wire: &mut Wire<'c>| wires.push(*wire)));
    wires
}

/// Gives each wire of `state` what `both` makes of it and of its like among `others`.
fn merge<'c>(
    state: &mut impl State<Symbolic<'c>>,
    others: &[Wire<'c>],
    both: impl Fn(Wire<'c>, Wire<'c>) -> Wire<'c>,
) {
    let mut others = others.iter();
    state.list(&mut EachWire(|wire: &mut Wire<'c>| {
        *wire = both(*wire, *others.next().expect("a state keeps its fields"));
    }));
}

/// A wire for each bit of a word of levels.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PinWires<'c>(pub [Wire<'c>; PIN_BITS]);

impl Default for PinWires<'_> {
    fn default() -> Self {
        Self([false.into(); PIN_BITS])
    }
}

/// The places of the bits of `mask`.
fn places(mask: u64) -> impl Iterator<Item = usize> {
    (0..PIN_BITS).filter(move |place| mask >> place & 1 == 1)
}

impl<'c> Pins<Symbolic<'c>> for PinWires<'c> {
    fn level(self, pin: u64) -> Wire<'c> {
        Wire::any(places(pin).map(|place| self.0[place]))
    }

    fn meet(self, condition: Condition) -> Wire<'c> {
        let is_wrong = |place: usize| self.0[place].is(condition.high >> place & 1 == 0);
        !Wire::any(places(condition.pins).map(is_wrong))
    }

    fn bus(self, unknown: u64) -> Self {
        assert_eq!(unknown, 0, "every pin of a proof is high or low");
        self
    }
}

impl<'c> Bus<Symbolic<'c>> for PinWires<'c> {
    fn inverted_if(mut self, condition: Wire<'c>, bits: u64) -> Self {
        places(bits).for_each(|place| self.0[place] = self.0[place] ^ condition);
        self
    }

    fn rewired_if(self, condition: Wire<'c>, wiring: impl Fn(u64) -> u64) -> Self {
        let mut rewired = Self::default();
        for (from, &wire) in self.0.iter().enumerate() {
            places(wiring(1 << from)).for_each(|to| rewired.0[to] = wire);
        }
        Self(std::array::from_fn(|place| condition.choose(rewired.0[place], self.0[place])))
    }
}

/// Wire `n` is high if the number is `n`. All are low if there is none.
#[derive(Clone, Debug)]
pub(crate) struct OneHot<'c>(pub Vec<Wire<'c>>);

impl<'c> OneHot<'c> {
    /// Makes it `bound` wires long.
    pub fn fit(&mut self, bound: usize) {
        assert!(
            self.0.iter().skip(bound).all(|wire| wire.signal == LOW),
            "a count is out of range"
        );
        self.0.resize(bound, false.into());
    }

    fn wire(&self, number: usize) -> Wire<'c> {
        self.0.get(number).copied().unwrap_or(false.into())
    }

    /// The numbers that it may be, each with its wire.
    pub fn numbers(&self) -> impl Iterator<Item = (u32, Wire<'c>)> {
        (0..).zip(self.0.iter().copied()).filter(|(_, wire)| wire.signal != LOW)
    }
}

impl From<Option<u32>> for OneHot<'_> {
    fn from(number: Option<u32>) -> Self {
        let wires = number.into_iter().flat_map(|number| (0..=number).map(move |it| it == number));
        Self(wires.map(Wire::from).collect())
    }
}

impl<'c> Count<Symbolic<'c>> for OneHot<'c> {
    fn has(&self, test: impl Fn(u32) -> bool) -> Wire<'c> {
        Wire::any(self.numbers().filter(|&(number, _)| test(number)).map(|(_, wire)| wire))
    }

    fn then(&self, function: impl Fn(u32) -> Option<u32>) -> Self {
        let mut result = Self(Vec::new());
        for (number, wire) in self.numbers() {
            if let Some(new) = function(number).map(|new| new as usize) {
                result.fit(result.0.len().max(new + 1));
                result.0[new] = result.0[new] | wire;
            }
        }
        result
    }

    fn choose(select: Wire<'c>, high: Self, low: Self) -> Self {
        let numbers = 0..high.0.len().max(low.0.len());
        Self(numbers.map(|number| select.choose(high.wire(number), low.wire(number))).collect())
    }
}

impl<'c> Token<Symbolic<'c>> for OneHot<'c> {
    fn none(groups: usize) -> Self {
        Self(vec![false.into(); groups])
    }

    fn group(&self) -> Self {
        self.clone()
    }

    fn point_at(&mut self, mut group: Self) {
        group.fit(self.0.len());
        *self = group;
    }

    fn vector(&self) -> Vec<Maybe<Wire<'c>>> {
        self.0.iter().copied().map(Maybe::known).collect()
    }
}

/// The bits of a line of data, and for each group whether its word is known.
#[derive(Clone, Debug)]
pub(crate) struct Line<'c> {
    pub bits: Vec<Wire<'c>>,
    pub known: Vec<Wire<'c>>,
}

impl<'c> Codes<Symbolic<'c>> for Line<'c> {
    fn unknown(groups: usize, width: usize) -> Self {
        Self { bits: vec![false.into(); groups * width], known: vec![false.into(); groups] }
    }

    fn take(&mut self, other: &Self) {
        self.clone_from(other);
    }

    fn write_group(&mut self, at: &OneHot<'c>, width: usize, word: impl FnOnce() -> PinWires<'c>) {
        let word = word();
        for (group, writes) in at.numbers().map(|(group, writes)| (group as usize, writes)) {
            self.known[group] = self.known[group] | writes;
            for (bit, &new) in self.bits[group * width..][..width].iter_mut().zip(&word.0) {
                *bit = writes.choose(new, *bit);
            }
        }
    }

    fn forget_group(&mut self, group: usize, _: usize) {
        self.known[group] = false.into();
    }

    fn vector(&self) -> Vec<Maybe<Wire<'c>>> {
        let words = self.bits.chunks(self.bits.len() / self.known.len()).zip(&self.known);
        let bits = words.flat_map(|(word, known)| word.iter().map(move |bit| (*bit, *known)));
        bits.map(|(level, is_known)| Maybe { level, is_known }).collect()
    }
}

impl<'a, 'c> Vector<'a, Symbolic<'c>> for Vec<Maybe<Wire<'c>>> {
    fn constant(words: &'a [u64]) -> Self {
        let bit = |bit: usize| Maybe::known((words[bit / 64] >> (bit % 64) & 1 == 1).into());
        (0..64 * words.len()).map(bit).collect()
    }

    fn unknown(zeros: &'a [u64]) -> Self {
        vec![Maybe::unknown(); 64 * zeros.len()]
    }

    /// Either may be longer than the port, so the shorter one gives the length.
    fn choose(select: Wire<'c>, high: Self, low: Self) -> Self {
        let bit = |(high, low): (Maybe<_>, Maybe<_>)| Maybe {
            level: select.choose(high.level, low.level),
            is_known: select.choose(high.is_known, low.is_known),
        };
        high.into_iter().zip(low).map(bit).collect()
    }
}
