//! Any levels at any times: a model keeps working.

use lcdcosim::{CHIPS, Gamma, Levels, Panel, Role, Time, TimingChecks};

use crate::send::random;

#[test]
fn arbitrary_levels_never_panic_a_model() {
    for spec in CHIPS {
        let gamma = Gamma::new(spec, &[]).unwrap();
        let (clock, power) = (spec.clock().mask(), spec.mask(Role::Power));
        let (mut violations, mut known_codes) = (0, 0);
        for seed in 0..24 {
            let mut next = random(seed);
            let mut panel = Panel::new(spec, 1 + seed as usize % 2).unwrap();
            let resolution = Time(if seed % 8 == 7 { u64::MAX } else { 0 });
            panel.set_timing_checks(TimingChecks { widths: true, setup_hold: true, resolution });
            let mut levels = Levels(next());
            panel.join(levels);
            for step in 0..3000 {
                // The calmer seeds let transfers, groups and frames run to their ends.
                let flips = (0..=seed % 12).fold(u64::MAX, |flips, _| flips & next());
                let powered = !next().is_multiple_of(1000);
                levels = Levels(levels.0 ^ (flips | clock)).with_all(power, powered);
                if seed % 4 == 0 {
                    panel.set_unknown_data(next() & next() & next());
                }
                let time = [None, Some(Time(step * 5000)), Some(Time(next()))][seed as usize % 3];
                for violation in panel.apply(levels, time) {
                    assert!(spec.rules().any(|rule| rule == violation.rule), "{violation}");
                    violations += 1;
                }
                let chip = &panel.cascade().chips()[0];
                let port = next() as usize % spec.outputs.len();
                assert_eq!(chip.output_at(port).unwrap().width(), spec.outputs[port].width());
                let channel = next() as usize % (spec.channels + 2);
                chip.voltage(channel, &gamma);
                known_codes += usize::from(chip.code(channel).is_some());
            }
            assert_eq!(panel.picture().png().is_ok(), panel.picture().height() > 0);
        }
        assert!(violations > 0 && known_codes > 0, "{} was not exercised", spec.name);
    }
}
