//! The reference RTL of any description passes against its model.

use std::ops::Range;

use lcdcosim_core::chip::{CHIPS, Family, Severity, Spec, families, find_chip};
use lcdcosim_lockstep::{Generator, Lockstep, Tally};
use lcdcosim_sim::{Backend, Design, Rtl, reference_rtl};
use lcdcosim_stimulus::{Legality, Scope, random_description, random_shift_register};

use crate::support::{Folder, Run};

/// The random descriptions that every run tries, and those of the sweep.
const FEW_SEEDS: Range<u64> = 0..6;
const MANY_SEEDS: Range<u64> = 6..200;
const ROW: usize = 3;

/// Runs `cases` of each scope: legal or not, alone and, if the chip has a carry, in a row.
fn passes(chip: &'static Spec, backend: Backend, cases: u64) {
    let description = chip.description().unwrap();
    let mut rtl = Rtl::bundled(chip).unwrap();
    rtl.backend = backend;
    let design = Design::build(chip, &rtl).unwrap_or_else(|error| panic!("{}: {error}", chip.name));
    assert_eq!((design.remarks(), design.not_compared()), (vec![], &[][..]), "{}", chip.name);
    let rows =
        [1].into_iter().chain((description.carry.has_pin || chip.chain.data != 0).then_some(ROW));
    let scopes = rows.flat_map(|chips| {
        [Legality::Legal, Legality::All].map(|legality| Scope::new(legality).with_cascade(chips))
    });
    for scope in scopes {
        let (generator, mut tally) = (Generator::brief(chip, scope, 1), Tally::default());
        for number in 0..cases {
            let (case, text) = (generator.case(number), description.text());
            let place = format!("case {number} of {scope:?} in {backend:?}, for\n{text}");
            let mut lockstep = Lockstep::new(&design, case.cascade).unwrap();
            let result = lockstep.run(&case.stimulus, case.register_seed);
            tally += result.unwrap_or_else(|fault| panic!("{fault}\nin {place}"));
            let mut broken = lockstep.broken_rules().iter();
            let error = broken.find(|rule| rule.severity == Severity::Error);
            assert!(scope.legality == Legality::All || error.is_none(), "{error:?} in {place}");
        }
        assert!(tally.cycles > 0, "{} is never clocked under {scope:?}", chip.name);
    }
}

#[test]
fn a_few_random_descriptions_pass() {
    FEW_SEEDS.for_each(|seed| passes(random_description(seed), Backend::Verilator, 42));
    passes(random_description(FEW_SEEDS.start), Backend::Icarus, 1);
}

#[test]
#[ignore = "takes many minutes; `make test-sweeps` runs it"]
fn many_random_descriptions_pass() {
    for seed in MANY_SEEDS {
        passes(random_description(seed), Backend::Verilator, 63);
        if seed % 8 == 0 {
            passes(random_description(seed), Backend::Icarus, 2);
        }
    }
}

#[test]
#[ignore = "takes a minute; `make test-sweeps` runs it"]
fn the_smallest_and_the_largest_chips_pass() {
    for [outputs, bits, ports] in [[1, 1, 1], [8192, 10, 1], [8192, 10, 4], [8184, 2, 24]] {
        let text = format!(
            "format = 1\nname = 'sized'\nextends = 'ks0678'\ninvert = false\n\
             outputs = {outputs}\nbits = {bits}\nports = {ports}"
        );
        passes(Spec::parse(&text).unwrap(), Backend::Verilator, 1);
    }
}

#[test]
fn shift_registers_pass() {
    passes(find_chip("hub75").unwrap(), Backend::Verilator, 21);
    passes(random_shift_register(0), Backend::Verilator, 42);
    passes(find_chip("74hc595").unwrap(), Backend::Icarus, 1);
}

#[test]
#[ignore = "takes minutes; `make test-sweeps` runs it"]
fn the_families_and_many_shift_registers_pass() {
    for chip in families().chain((1..40).map(random_shift_register)) {
        passes(chip, Backend::Verilator, 42);
    }
}

/// These are a C macro, members of Verilator's classes, and words of the adapter and the bench.
#[test]
fn no_name_of_a_pin_meets_one_in_generated_code() {
    let text = "format = 1\nname = 'adapter'\noutputs = 4\nbits = 1\nports = 1\noutput = 'ladder'\n\
        clock.pin = 'EIO'\nload = { pin = 'rootp', copy = 'rise' }\ndirection.pin = 'sense'\n\
        start.pins = ['out', 'list_i']\noff.levels = 'low'\ninvert.errno = [0]\nspare.adapter = 'low'";
    for backend in [Backend::Verilator, Backend::Icarus] {
        passes(Spec::parse(text).unwrap(), backend, 1);
    }
}

#[test]
fn the_file_stands_alone_and_is_clean_under_lint_and_synthesis() {
    let bundled = CHIPS.iter().copied().filter(|chip| matches!(chip.family(), Family::Token(_)));
    let folder = Folder::new();
    for chip in bundled.chain(families()).chain(FEW_SEEDS.map(random_description)) {
        let name = chip.module_name();
        folder.write("alone.sv", reference_rtl(chip).unwrap());
        let script =
            format!("-q -p 'read_verilog -sv -defer alone.sv; hierarchy -check -top {name}'");
        for (tool, arguments) in [("verilator", "--lint-only -Wall alone.sv"), ("yosys", &script)] {
            let run = Run::of(&mut folder.tool(tool, arguments));
            assert_eq!((run.status, &*run.stderr), (Some(0), ""), "{name} in {tool}");
        }
    }
}
