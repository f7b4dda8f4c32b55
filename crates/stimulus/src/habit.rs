//! Choices that last, for swarm cases (Groce et al., "Swarm Testing", ISSTA 2012).

use fastrand::Rng;

/// A length of up to 2^`most` + 1, on a log scale. Counters go wrong beside a power of two, so
/// three in four are there.
pub(super) fn log_length(rng: &mut Rng, most: u32) -> u32 {
    let power = 1 << rng.u32(..=most);
    if rng.u8(..4) == 0 { rng.u32(power / 2..=power) } else { rng.u32(power - 1..=power + 1) }
}

pub(super) fn one_of<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}

/// A source of choices that goes round a short cycle for a while, and then draws another.
pub(super) struct Habit {
    rng: Rng,
    /// Whether the case has this feature at all. If not, every choice is the plainest.
    present: bool,
    /// A cycle lasts for up to about two to this power choices.
    stickiness: u32,
    cycle: Vec<u64>,
    /// How many choices in a row each member of the cycle gives.
    stride: u32,
    taken: u32,
    lasts: u32,
}

impl Habit {
    /// For a choice that every case makes.
    pub fn new(rng: &mut Rng) -> Self {
        let stickiness = one_of(rng, &[0, 0, 2, 4, 6, 8, 11, 20]);
        let rng = rng.fork();
        Self { rng, present: true, stickiness, cycle: vec![], stride: 1, taken: 0, lasts: 0 }
    }

    /// For a feature that one case in `odds` has, if it is `allowed`.
    pub fn feature(rng: &mut Rng, odds: u8, allowed: bool) -> Self {
        Self { present: rng.u8(..odds) == 0 && allowed, ..Self::new(rng) }
    }

    /// The next choice, as random bits. They are 0 where the feature is absent.
    pub fn word(&mut self) -> u64 {
        if !self.present {
            return 0;
        }
        if self.taken >= self.lasts {
            self.draw_cycle();
        }
        self.taken += 1;
        self.cycle[((self.taken - 1) / self.stride) as usize % self.cycle.len()]
    }

    fn draw_cycle(&mut self) {
        let rng = &mut self.rng;
        let first = rng.u64(..);
        self.cycle.clear();
        match rng.u8(..4) {
            0 | 1 => self.cycle.push(first),
            2 => self.cycle.extend([first, !first]),
            _ => self.cycle.extend((0..rng.u8(3..6)).map(|_| rng.u64(..))),
        }
        self.stride = if rng.bool() { 1 } else { log_length(rng, self.stickiness / 2).max(1) };
        (self.taken, self.lasts) = (0, log_length(rng, self.stickiness).max(1));
    }

    pub fn flag(&mut self) -> bool {
        self.one_in(2)
    }

    pub fn one_in(&mut self, odds: u64) -> bool {
        self.word() % odds == 1
    }

    /// One of `choices`, of which the first is the plainest.
    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[(self.word() % choices.len() as u64) as usize]
    }

    /// As [`log_length`].
    pub fn length(&mut self, most: u32) -> u32 {
        match self.word() {
            0 => 0,
            word => log_length(&mut Rng::with_seed(word), most),
        }
    }
}

/// A habit for each of a few pins, so that one may hold while another alternates.
pub(super) struct PinHabits(Vec<Habit>);

impl PinHabits {
    /// Each pin moves in one case in `odds`.
    pub fn new(rng: &mut Rng, pins: u32, odds: u8) -> Self {
        Self((0..pins).map(|_| Habit::feature(rng, odds, true)).collect())
    }

    /// One bit a pin: 1 where it is away from rest.
    pub fn wide_choice(&mut self) -> u64 {
        self.0.iter_mut().zip(0..).map(|(habit, pin)| u64::from(habit.flag()) << pin).sum()
    }

    /// The same, for at most eight pins.
    pub fn choice(&mut self) -> u8 {
        self.wide_choice() as u8
    }
}
