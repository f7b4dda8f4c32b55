//! The TP6410's stimulus.

mod driver;
mod endurance;
mod frames;
mod short;
mod swarm;
mod transaction;

use fastrand::Rng;
use transaction::Transaction;

use super::bus::Bus;
use super::dice::Dice;
use super::{Length, Scope, Stimulated};
use lcdcosim_core::chip::tp6410::Logic;

impl Stimulated for Logic {
    type Transaction = Transaction;

    const DRAWN_CASES: u64 = 1_400;
    const LENGTH: Length = Length { alone: 16, least: 6, stretch: 25 };

    fn short(scope: Scope, dice: &mut Dice) -> Transaction {
        short::transaction(scope, dice)
    }

    fn swarm(scope: Scope, clocks: u32, rng: &mut Rng) -> Vec<Transaction> {
        swarm::case(scope, clocks, rng)
    }

    fn frames(scope: Scope, clocks: u32, rng: &mut Rng) -> Vec<Transaction> {
        frames::draw(scope, clocks, rng)
    }

    fn whole_frame(_: Scope, _: u32, rng: &mut Rng) -> Vec<Transaction> {
        frames::whole(rng)
    }

    fn endurance(soak: bool, rng: &mut Rng) -> Vec<Vec<Transaction>> {
        endurance::cases(soak, rng)
    }

    fn expand(transactions: &[Transaction], scope: Scope, bus: Bus) {
        driver::Driver::new(bus, scope).run(transactions);
    }
}
