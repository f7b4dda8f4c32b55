//! Which kind of case each number of a run stands for.

use super::Scope;
use super::horizon::Goal;

/// A way of making a random case.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// A few hundred transactions, each drawn afresh.
    Short,
    /// As `Short`, after a power-on pulse that is the same for every seed, so that even a run of a
    /// few cases has it.
    Tied(Ties),
    /// Any steps that the rules allow.
    Walk,
    /// Choices that hold, alternate or repeat.
    Swarm,
    /// What a controller sends to a panel.
    Frames,
    /// One of the chip's list of cases that reach the goals.
    Endurance(usize),
}

/// The pins that a board holds away from rest, from time zero until `por_n` has risen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ties {
    /// Every pin but the clock and the load.
    All,
    /// The straps alone.
    Straps,
    /// The control, start and data pins.
    AllButStraps,
}

impl Kind {
    /// The kinds that are drawn at random, in the order and the proportions of a run.
    pub(super) const ROUND: [Self; 21] = {
        let mut round = [Self::Short; 21];
        (round[4], round[9], round[14], round[19]) =
            (Self::Swarm, Self::Swarm, Self::Swarm, Self::Swarm);
        (round[0], round[1], round[3]) =
            (Self::Tied(Ties::All), Self::Tied(Ties::Straps), Self::Tied(Ties::AllButStraps));
        (round[2], round[12]) = (Self::Walk, Self::Walk);
        round[20] = Self::Frames;
        round
    };
}

/// The cases of a default run. A longer run repeats it, with other draws.
#[derive(Clone, Copy, Debug)]
pub struct Schedule {
    drawn: u64,
    endurance: u64,
}

impl Schedule {
    /// The cases that come before any endurance case, so that a short run stays short.
    const OPENING: u64 = 64;

    pub(super) fn new(drawn: u64, endurance: usize, scope: Scope) -> Self {
        let drawn = drawn.max(Kind::ROUND.len() as u64) << if scope.soak { Goal::SOAK } else { 0 };
        Self { drawn, endurance: endurance as u64 }
    }

    /// The number of cases in a default run.
    pub fn cases(self) -> u64 {
        self.drawn + self.endurance
    }

    /// The endurance cases are spread evenly, so that shards take about as long as each other.
    pub fn kind(self, number: u64) -> Kind {
        let (number, opening) = (number % self.cases(), Self::OPENING.min(self.drawn));
        let endurance_before = |number: u64| {
            number.saturating_sub(opening) * self.endurance / (self.cases() - opening)
        };
        match endurance_before(number) {
            index if endurance_before(number + 1) > index => Kind::Endurance(index as usize),
            index => Kind::ROUND[(number - index) as usize % Kind::ROUND.len()],
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Legality;

    #[test]
    fn a_default_run_has_each_endurance_case_once_and_every_other_kind() {
        for drawn in [0, 21, 64, 65, 2000] {
            let schedule = Schedule::new(drawn, 50, Scope::new(Legality::Legal));
            let kinds: Vec<_> = (0..schedule.cases()).map(|number| schedule.kind(number)).collect();
            let endurance = kinds.iter().copied().filter(|kind| matches!(kind, Kind::Endurance(_)));
            assert!(endurance.eq((0..50).map(Kind::Endurance)), "{drawn}");
            assert_eq!(kinds[..21], Kind::ROUND);
        }
    }
}
