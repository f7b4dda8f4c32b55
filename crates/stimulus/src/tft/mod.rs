//! The stimulus that the four TFT drivers share. A chip's own file gives its [`Protocol`].

mod driver;
mod endurance;
mod frames;
mod protocol;
mod short;
mod swarm;
mod transaction;

use fastrand::Rng;
pub(super) use protocol::{PromptStart, Protocol, RealPanel, Tft};
use transaction::Transaction;

use super::bus::Bus;
use super::dice::Dice;
use super::{Length, Scope, Stimulated};

impl<B: Tft> Stimulated for B {
    type Transaction = Transaction;

    const DRAWN_CASES: u64 = <B as Tft>::DRAWN_CASES;
    const LENGTH: Length = Length { alone: 400, least: 24, stretch: 30 };
    const FIXED_PINS: u64 =
        if B::PROTOCOL.warm_up_lines == 0 { B::PROTOCOL.forbidden_controls } else { 0 };

    fn short(scope: Scope, dice: &mut Dice) -> Transaction {
        short::transaction(&B::PROTOCOL, scope, dice)
    }

    fn swarm(scope: Scope, clocks: u32, rng: &mut Rng) -> Vec<Transaction> {
        swarm::case(B::SPEC, &B::PROTOCOL, scope, clocks, rng)
    }

    fn frames(scope: Scope, clocks: u32, rng: &mut Rng) -> Vec<Transaction> {
        frames::draw(B::SPEC, &B::PROTOCOL, scope, clocks, rng)
    }

    fn whole_frame(scope: Scope, clocks: u32, rng: &mut Rng) -> Vec<Transaction> {
        frames::whole(B::SPEC, &B::PROTOCOL, scope, clocks, rng)
    }

    fn endurance(soak: bool, rng: &mut Rng) -> Vec<Vec<Transaction>> {
        endurance::cases(B::SPEC, &B::PROTOCOL, soak, rng)
    }

    fn expand(transactions: &[Transaction], scope: Scope, bus: Bus) {
        driver::Driver::<B>::new(bus, scope).run(transactions);
    }
}
