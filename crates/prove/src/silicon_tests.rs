//! Designs in the styles of real silicon, and the bundled RTL, straight against the golden model.
//!
//! No simulation comes first, so a fault that is planted here meets only the solver.

use std::path::Path;
use std::time::Duration;

use super::*;
use lcdcosim_core::chip::{CHIPS, find_chip};
use lcdcosim_stimulus::random_description;

const TIME: Duration = Duration::from_secs(240);

/// What becomes of each number that gives a design's size, when it has 20 groups.
const SMALL_KS0678: &[(u32, u32)] =
    &[(420, 120), (419, 119), (2519, 719), (210, 60), (70, 20), (69, 19)];
const SMALL_JBT6L77: &[(u32, u32)] =
    &[(240, 60), (239, 59), (1439, 359), (1421, 341), (80, 20), (79, 19)];
const SMALL_T6L79: &[(u32, u32)] =
    &[(384, 120), (383, 119), (2303, 719), (192, 60), (64, 20), (63, 19), (62, 18)];

/// A design of tests/verify/silicon.
struct Style {
    chip: &'static str,
    files: &'static [&'static str],
    /// Text of the design, each with another that makes it wrong for one word in billions.
    faults: &'static [(&'static str, &'static str)],
}

const LATCHES: Style = Style {
    chip: "ks0678",
    files: &[
        "cells/cells.sv",
        "ks_asic/ks_pkg.sv",
        "ks_asic/ks_bus_if.sv",
        "ks_asic/ks_front.sv",
        "ks_asic/ks_array.sv",
        "ks_asic/ks0678_top.sv",
        "ks_asic/top.map",
    ],
    faults: &[
        (".d(sample), ", ".d(sample ^ (g == 2 && sample == 36'h9e3779b97)), "),
        (".e(bus.token[g])", ".e(bus.token[g] && !(g == 1 && hold == 36'h9e3779b97))"),
    ],
};

const SWAPPED_BANKS: Style = Style {
    chip: "ks0678",
    files: &["ks_fpga/ks_emu.sv", "ks_fpga/emu.map"],
    faults: &[("dirty[addr] <= 1'b1;", "dirty[addr] <= s2.d != 36'h9e3779b97;")],
};

const SHIFTING_STORE: Style = Style {
    chip: "jbt6l77",
    files: &["small/ok_pipe.v"],
    faults: &[
        ("{d^1'b0,", "{d^rare,"),
        ("dac_code<=line;", "dac_code<=line^(line[35:0]==36'h9e3779b97);"),
    ],
};

const OVERSAMPLER: Style = Style {
    chip: "jbt6l77",
    files: &["small/m_clk_ok.v", "small/m_clk_ok.map"],
    faults: &[("(d^1'b0)", "(d^rare)")],
};

const OUTPUT_LATCH: Style =
    Style { chip: "jbt6l77", files: &["small/ok_latch.v"], faults: &[("d^1'b0", "d^rare")] };

const LATE_WRITES: Style = Style {
    chip: "t6l79",
    files: &["t6_pipelined.sv"],
    faults: &[("<= word_q;", "<= word_q ^ 36'(word_q == 36'h9e3779b97);")],
};

const LATCH_TOKEN: Style = Style {
    chip: "t6l79",
    files: &["t6_two_phase.sv"],
    faults: &[("sample[g] <= word_l;", "sample[g] <= word_l ^ 36'(word_l == 36'h9e3779b97);")],
};

const STYLES: [Style; 7] =
    [LATCHES, SWAPPED_BANKS, SHIFTING_STORE, OVERSAMPLER, OUTPUT_LATCH, LATE_WRITES, LATCH_TOKEN];

fn with_numbers(text: &str, numbers: &[(u32, u32)]) -> String {
    let (mut result, mut rest) = (String::new(), text);
    while let Some(start) = rest.find(|letter: char| letter.is_ascii_digit()) {
        let length = rest[start..].bytes().take_while(u8::is_ascii_alphanumeric).count();
        let word = &rest[start..][..length];
        let new = numbers.iter().find(|(old, _)| word == old.to_string());
        result += &rest[..start];
        result += &new.map_or(word.into(), |(_, new)| new.to_string());
        rest = &rest[start + length..];
    }
    result + rest
}

fn resolve(chip: &'static Spec, rtl: &Rtl, legality: Legality) -> Resolution {
    let yosys = Yosys::find().unwrap();
    let machine = &yosys.models(chip, rtl, &port_names(chip)).unwrap().remove(0).machine.unwrap();
    let examiner = Examiner::new(&yosys, chip, Scope::new(legality));
    let baseline = examiner.baseline().unwrap();
    assert!(baseline.0.is_model());
    let miter = examiner.miter(&baseline, Side { machine, tied: &UNTIED });
    examiner.examine(&miter, examiner.pairs(&miter), CpuInstant::now() + TIME).unwrap()
}

impl Style {
    /// The verdict on the design with 20 groups, after `edit`.
    fn resolve(&self, edit: Option<(&str, &str)>) -> Resolution {
        let numbers = match self.chip {
            "ks0678" => SMALL_KS0678,
            "t6l79" => SMALL_T6L79,
            _ => SMALL_JBT6L77,
        };
        let settings = [format!("outputs={}", numbers[0].1)];
        let chip = find_chip(self.chip).unwrap().with(&settings).unwrap();
        let from = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/verify/silicon");
        let (folder, mut rtl, mut edits) = (tempfile::tempdir().unwrap(), Rtl::default(), 0);
        for file in self.files {
            let mut text = std::fs::read_to_string(from.join(file)).unwrap();
            if let Some((old, new)) = edit {
                edits += text.matches(old).count();
                text = text.replace(old, new);
            }
            let path = folder.path().join(Path::new(file).file_name().unwrap());
            std::fs::write(&path, with_numbers(&text, numbers)).unwrap();
            let add = if file.ends_with(".map") { Rtl::set_port_map } else { Rtl::add_source };
            add(&mut rtl, path).unwrap();
        }
        assert_eq!(edits, usize::from(edit.is_some()), "{edit:?}");
        resolve(chip, &rtl, Legality::Legal)
    }
}

#[test]
fn the_bundled_rtl_of_each_tft_driver_equals_its_golden_model_for_every_input() {
    let chips: Vec<_> = CHIPS.iter().filter(|chip| chip.description().is_some()).collect();
    assert_eq!(chips.len(), 4);
    for &chip in chips {
        let resolution = resolve(chip, &Rtl::bundled(chip).unwrap(), Legality::All);
        assert!(matches!(resolution, Resolution::Proved), "{}", chip.name);
    }
}

fn reference_rtl_is_proved(seed: u64) {
    let chip = random_description(seed);
    let resolution = resolve(chip, &Rtl::bundled(chip).unwrap(), Legality::All);
    assert!(matches!(resolution, Resolution::Proved), "seed {seed}");
}

#[test]
fn the_reference_rtl_of_random_descriptions_equals_their_models() {
    (0..3).for_each(reference_rtl_is_proved);
}

#[test]
#[ignore = "takes minutes; `make test-sweeps` runs it"]
fn the_reference_rtl_of_many_random_descriptions_equals_their_models() {
    (3..40).for_each(reference_rtl_is_proved);
}

#[test]
fn latches_behind_clock_gates_and_a_store_that_shifts_are_proved() {
    for style in [LATCHES, SHIFTING_STORE] {
        assert!(matches!(style.resolve(None), Resolution::Proved), "{:?}", style.files);
    }
}

#[test]
#[ignore = "takes a minute; `make test-sweeps` runs it"]
fn each_style_is_proved() {
    for style in STYLES {
        assert!(matches!(style.resolve(None), Resolution::Proved), "{:?}", style.files);
    }
}

#[test]
#[ignore = "takes a minute; `make test-soundness` runs it"]
fn each_style_gets_a_counterexample_for_a_rare_word() {
    for style in STYLES {
        for &fault in style.faults {
            assert!(matches!(style.resolve(Some(fault)), Resolution::Differs(_)), "{fault:?}");
        }
    }
}
