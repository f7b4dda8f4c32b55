//! The stimulus of every described chip whose start pulse walks along the groups as a token.

mod corners;
mod directed;
mod driver;
mod effort;
mod endurance;
mod frames;
mod panels;
mod protocol;
mod short;
mod swarm;
mod transaction;

pub use effort::Effort;
use fastrand::Rng;
pub use protocol::Protocol;
use transaction::Transaction;

use crate::Scope;
use crate::bus::Bus;
use crate::dice::Dice;
use crate::family::{DirectedCase, Length, Stimulated};
use lcdcosim_core::chip::Spec;
use lcdcosim_core::chip::token::TokenLogic;

impl Stimulated for Protocol {
    type Transaction = Transaction;
    type Logic = TokenLogic;

    fn chip(&self) -> &'static Spec {
        self.spec
    }

    fn logic(&self) -> TokenLogic {
        TokenLogic::without_data(self.spec)
    }

    fn drawn_cases(&self) -> u64 {
        self.effort.drawn_cases
    }

    fn length(&self) -> Length {
        let Effort { transactions, line_halvings, .. } = self.effort;
        Length {
            alone: transactions,
            least: transactions.min(24),
            stretch: (30 >> line_halvings).max(1),
        }
    }

    fn clock_halvings(&self) -> u32 {
        self.effort.clock_halvings
    }

    fn fixed_pins(&self) -> u64 {
        self.fixed_at_power_on
    }

    fn needs_watching(&self, scope: Scope) -> bool {
        !self.is_predictable(scope.cascade)
    }

    fn short(&self, scope: Scope, dice: &mut Dice) -> Transaction {
        short::transaction(self, scope, dice)
    }

    fn swarm(&self, scope: Scope, clocks: u32, rng: &mut Rng) -> Vec<Transaction> {
        swarm::case(self, scope, clocks, rng)
    }

    fn frames(&self, scope: Scope, clocks: u32, rng: &mut Rng) -> Vec<Transaction> {
        panels::draw(self, scope, clocks, rng)
    }

    fn whole_frame(&self, scope: Scope, clocks: u32, rng: &mut Rng) -> Vec<Transaction> {
        panels::largest(self, scope, clocks, rng)
    }

    fn endurance(&self, soak: bool, rng: &mut Rng) -> Vec<Vec<Transaction>> {
        endurance::cases(self, soak, rng)
    }

    fn corners(&self, scope: Scope, rng: &mut Rng) -> Option<Vec<Transaction>> {
        // The bundled chips have enough random cases to reach every corner by chance.
        (!self.spec.is_bundled()).then(|| corners::case(self, scope, rng))
    }

    fn directed(&self) -> Vec<DirectedCase<Transaction>> {
        directed::cases(self)
    }

    fn expand(&self, transactions: &[Transaction], scope: Scope, bus: Bus) {
        driver::Driver::new(self, bus, scope).run(transactions);
    }
}
