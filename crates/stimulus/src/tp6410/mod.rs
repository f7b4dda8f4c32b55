//! The TP6410's stimulus.

mod driver;
mod endurance;
mod frames;
mod panels;
mod short;
mod swarm;
mod transaction;

use fastrand::Rng;
use transaction::Transaction;

use super::bus::Bus;
use super::dice::Dice;
use crate::Scope;
use crate::family::{Length, Stimulated};
use lcdcosim_core::chip::tp6410::Logic;
use lcdcosim_core::chip::{Behaviour, Spec};

pub(crate) struct Tp6410Stimulus;

impl Stimulated for Tp6410Stimulus {
    type Transaction = Transaction;
    type Logic = Logic;

    fn chip(&self) -> &'static Spec {
        Logic::SPEC
    }

    fn logic(&self) -> Logic {
        Logic::default()
    }

    fn drawn_cases(&self) -> u64 {
        1_400
    }

    fn length(&self) -> Length {
        Length { alone: 16, least: 6, stretch: 25 }
    }

    fn short(&self, scope: Scope, dice: &mut Dice) -> Transaction {
        short::transaction(scope, dice)
    }

    fn swarm(&self, scope: Scope, clocks: u32, rng: &mut Rng) -> Vec<Transaction> {
        swarm::case(scope, clocks, rng)
    }

    fn frames(&self, scope: Scope, clocks: u32, rng: &mut Rng) -> Vec<Transaction> {
        panels::draw(scope, clocks, rng)
    }

    fn whole_frame(&self, _: Scope, _: u32, rng: &mut Rng) -> Vec<Transaction> {
        panels::whole(rng)
    }

    fn endurance(&self, soak: bool, rng: &mut Rng) -> Vec<Vec<Transaction>> {
        endurance::cases(soak, rng)
    }

    fn expand(&self, transactions: &[Transaction], scope: Scope, bus: Bus) {
        driver::Driver::new(bus, scope).run(transactions);
    }
}
