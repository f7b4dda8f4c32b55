//! Gives designs that a reader may get wrong straight to the solver, with no simulation to help it.

use std::path::Path;
use std::time::Duration;

use super::*;
use lcdcosim_core::chip::find_chip;
use lcdcosim_netlist::reader::Modelled;
use lcdcosim_netlist::yosys::Reader;
use lcdcosim_stimulus::Legality;

/// A design of `tests/verify/readings`. An option is a macro, or a parameter if it has a value.
fn design(name: &str, options: &[&str]) -> Rtl {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/verify/readings");
    let mut rtl = Rtl::default();
    rtl.files.extend([name, "core.v"].map(|name| folder.join(name)));
    (rtl.parameters, rtl.defines) =
        options.iter().map(|&option| String::from(option)).partition(|option| option.contains('='));
    rtl
}

/// Checks that each design is `proved`, `refuted`, or refused with the given words.
fn check(reader: Reader, table: &[(&str, &[&str], &str)]) {
    let (yosys, chip) = (Yosys::with_reader(Some(reader)).unwrap(), find_chip("jbt6l77").unwrap());
    let examiner = Examiner::new(&yosys, chip, Scope::new(Legality::Legal));
    let baseline = examiner.baseline().unwrap();
    for &(name, options, expected) in table {
        let model =
            yosys.models(chip, &design(name, options), &port_names(chip)).unwrap().remove(0);
        let verdict = model.machine.map(|machine| {
            let miter = examiner.miter(&baseline, Side { machine: &machine, tied: &UNTIED });
            let deadline = CpuInstant::now() + Duration::from_secs(300);
            match examiner.examine(&miter, examiner.pairs(&miter), deadline).unwrap() {
                Resolution::Proved => "proved",
                Resolution::Differs(_) => "refuted",
                _ => "open",
            }
        });
        let verdict = verdict.map_or_else(|reason| reason, String::from);
        assert!(verdict.contains(expected), "{name} {options:?}: {verdict}");
    }
}

#[test]
fn slang_reads_what_the_own_parser_misreads() {
    check(
        Reader::Slang,
        &[
            ("word_offset.sv", &["BUG"], "refuted"),
            ("signed_member.sv", &[], "proved"),
            ("signed_member.sv", &["BUG"], "refuted"),
            ("ones_param.sv", &[], "proved"),
            ("ones_param.sv", &["BUG"], "refuted"),
            ("struct_range.sv", &[], "refuted"),
            ("row_overrun.v", &[], "refuted"),
            ("unreadable.sv", &[], "proved"),
            ("loop_exit.sv", &["BUG"], "loop_exit.sv:10: Yosys with slang misreads a `for`"),
        ],
    );
}

#[test]
fn both_readers_keep_the_sign_of_an_index_and_the_type_of_a_parameter() {
    for reader in [Reader::Slang, Reader::Yosys] {
        check(
            reader,
            &[
                ("signed_index.v", &[], "refuted"),
                ("signed_g.sv", &["FLOOR=0"], "proved"),
                ("signed_g.sv", &["FLOOR=0", "BUG"], "refuted"),
                ("string_parameter.v", &["KIND=\"tft\""], "proved"),
                ("string_parameter.v", &["KIND=\"tft \""], "refuted"),
            ],
        );
    }
}

#[test]
fn a_syntax_error_of_the_own_parser_is_given_with_its_line_in_old_and_new_versions() {
    let chip = find_chip("jbt6l77").unwrap();
    for reader in [Reader::Yosys, Reader::Slang] {
        let mut yosys = Yosys::with_reader(Some(reader)).unwrap();
        yosys.reader = Reader::Yosys;
        let model = yosys.models(chip, &design("unreadable.sv", &[]), &[]).unwrap().remove(0);
        let reason = model.machine.err().unwrap();
        assert!(
            reason.contains("unreadable.sv:4: syntax error") && reason.contains("slang"),
            "{reason}"
        );
    }
}

#[test]
fn the_lines_that_a_machine_simplifies_are_among_its_premises() {
    let (yosys, chip) = (Yosys::find().unwrap(), find_chip("jbt6l77").unwrap());
    for (name, words, line) in [
        ("sens_list.v", "each sensitivity list names", 14),
        ("stop_rare.v", "never stops itself", 13),
    ] {
        let Modelled { premises, .. } =
            yosys.models(chip, &design(name, &[]), &[]).unwrap().remove(0);
        let [premise] = &premises[..] else { panic!("{premises:?}") };
        assert!(
            premise.contains(words) && premise.ends_with(&format!("{name}:{line}")),
            "{premise}"
        );
    }
}
