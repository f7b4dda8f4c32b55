//! A user's own test of their RTL. Run it with `cargo test --example own_test`.
#![cfg(test)]

use lcdcosim::{Design, Legality, Lockstep, Rtl, Scope, find_chip, strategy};
use proptest::prelude::*;

#[test]
fn my_driver_matches_the_model() -> lcdcosim::Result<()> {
    let chip = find_chip("ks0678")?;
    let mut rtl = Rtl::default();
    rtl.add_source("rtl")?;
    let design = Design::build(chip, &rtl)?;

    let cases = (strategy(chip, Scope::new(Legality::Legal)), any::<u32>());
    let config = ProptestConfig {
        rng_seed: prop::test_runner::RngSeed::Fixed(1),
        ..ProptestConfig::with_cases(16)
    };
    proptest!(config, |((stimulus, register_seed) in cases)| {
        let compared = Lockstep::new(&design, 1)?.run(&stimulus, register_seed)?;
        prop_assert!(compared.steps > 0);
    });
    Ok(())
}
