//! The reference voltages of a case, which its register seed decides.

use fastrand::Rng;

use lcdcosim_core::chip::{Analog, Gamma, Spec};
use lcdcosim_sim::Hookup;

/// How often each reference is moved, and how far at most, as a share of the supply.
const ROUNDS: usize = 3;
const REACH: f64 = 0.04;

/// The voltages under which a case runs.
#[derive(Clone)]
pub(super) struct References {
    pub gamma: Gamma,
    /// What goes on each of the design's own inputs, in the order of [`Hookup::references`].
    pub driven: Vec<f64>,
}

impl References {
    /// `None` for a design that neither takes nor gives a voltage, and for a chip with no ladder.
    pub fn if_any(chip: &'static Spec, hookup: &Hookup, seed: u32) -> Option<Self> {
        chip.details().analog?;
        (hookup.has_volts || !hookup.references.is_empty()).then(|| Self::new(chip, hookup, seed))
    }

    /// Seed 0 leaves the defaults. Others move each input that is not pinned, within the datasheet.
    fn new(chip: &'static Spec, hookup: &Hookup, seed: u32) -> Self {
        let mut given: Vec<_> =
            hookup.pinned.iter().map(|(name, volts)| (name.as_str(), *volts)).collect();
        let mut gamma = Gamma::new(chip, &given).expect("the build checked these references");
        let is_pinned = |name: &str| given.iter().any(|(pin, _)| pin.eq_ignore_ascii_case(name));
        let free: Vec<_> =
            hookup.references.iter().map(String::as_str).filter(|name| !is_pinned(name)).collect();
        let first_free = given.len();
        given.extend(free.iter().map(|&name| (name, volts_of(&gamma, name))));

        let groups = moving_together(&gamma, &given, first_free);
        let (mut rng, supply) = (Rng::with_seed(seed.into()), analog_of(chip).default_supply);
        // The model raises a supply that is left out to suit the taps, and the design could not tell.
        let name = analog_of(chip).supply;
        let fixed_supply = (!free.contains(&name)).then(|| volts_of(&gamma, name));
        let turns = if seed == 0 { 0 } else { ROUNDS * groups.len() };
        for group in groups.iter().cycle().take(turns) {
            let mut moved = given.clone();
            let volts = given[group[0]].1 + supply * REACH * (2.0 * rng.f64() - 1.0);
            group.iter().for_each(|&index| moved[index].1 = (volts * 1e3).round() / 1e3);
            if let Ok(allowed) = Gamma::new(chip, &moved)
                && fixed_supply.is_none_or(|volts| volts == volts_of(&allowed, name))
            {
                (given, gamma) = (moved, allowed);
            }
        }
        let driven = hookup.references.iter().map(|name| volts_of(&gamma, name)).collect();
        Self { gamma, driven }
    }
}

fn analog_of(chip: &Spec) -> &'static Analog {
    chip.details().analog.expect("only a chip with a ladder has references")
}

fn volts_of(gamma: &Gamma, name: &str) -> f64 {
    let found = gamma.references().iter().find(|(pin, _)| *pin == name);
    found.expect("the adapter takes only the chip's references").1
}

/// The entries of `given`, from `first_free` on, that may move. Those that are one node move as one.
fn moving_together(gamma: &Gamma, given: &[(&str, f64)], first_free: usize) -> Vec<Vec<usize>> {
    let analog = analog_of(gamma.chip());
    let taps = || analog.ladders.iter().flat_map(|ladder| ladder.taps).map(|&(name, _)| name);
    let is_tap = |name: &str| taps().any(|tap| tap.eq_ignore_ascii_case(name));
    let same_node = |volts: f64| {
        let is_on_it = move |&index: &usize| is_tap(given[index].0) && given[index].1 == volts;
        (0..given.len()).filter(is_on_it).collect::<Vec<_>>()
    };
    // An end that is left out follows the supply in the model, which no design could know.
    let ends = analog
        .ladders
        .iter()
        .flat_map(|ladder| [0, ladder.taps.len() - 1].map(|end| ladder.taps[end].0));
    let has_every_end = ends.into_iter().all(|end| !same_node(volts_of(gamma, end)).is_empty());
    let mut groups: Vec<_> = (first_free..given.len())
        .filter(|&index| has_every_end || given[index].0 != analog.supply)
        .map(|index| if is_tap(given[index].0) { same_node(given[index].1) } else { vec![index] })
        .filter(|group| group[0] >= first_free)
        .collect();
    groups.sort();
    groups.dedup();
    groups
}

#[cfg(test)]
mod tests {
    use super::*;
    use lcdcosim_core::chip::CHIPS;

    #[test]
    fn every_reference_varies_unless_it_is_pinned() {
        for &chip in CHIPS {
            let usual = Gamma::new(chip, &[]).unwrap();
            let (names, volts): (Vec<_>, Vec<_>) =
                usual.references().iter().map(|&(name, volts)| (name.to_owned(), volts)).unzip();
            let middle = names.len() / 2;
            let pinned = vec![(names[middle].to_lowercase(), volts[middle])];
            let hookup = Hookup { references: names.clone(), pinned, ..Hookup::default() };
            // Pinning one tap has the others solved afresh, which rounds otherwise.
            let has_moved =
                |case: &References, index: usize| (case.driven[index] - volts[index]).abs() > 1e-9;
            let unmoved = References::new(chip, &hookup, 0);
            assert!(!(0..names.len()).any(|index| has_moved(&unmoved, index)), "{}", chip.name);
            let cases: Vec<_> = (1..40).map(|seed| References::new(chip, &hookup, seed)).collect();
            for (index, name) in names.iter().enumerate() {
                let varies = cases.iter().any(|case| has_moved(case, index));
                assert_eq!(varies, index != middle, "{} {name}", chip.name);
            }
        }
    }
}
