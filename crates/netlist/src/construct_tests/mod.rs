//! Every construct of `tests/constructs/` through every tool that reads a design.
//!
//! Each test prints what its tool did not get right; `--nocapture` shows that.

mod table;
mod tools;
mod trial;

use std::path::Path;

use table::{Construct, MOST_IN_A_DESIGN, constructs};
use trial::{Outcome, Trial};

use super::yosys::{Reader, Yosys};
use lcdcosim_core::chip::CHIPS;
use lcdcosim_sim::misreadings::{FrontEnd, Purpose};
use lcdcosim_sim::transcript::{SourceView, Staged};
use lcdcosim_sim::{Backend, Rtl};

/// What one tool must achieve.
struct Demand<'a> {
    tool: &'a str,
    /// How many constructs it may refuse or leave undefined, in any version that is supported.
    most_refused: usize,
    /// The constructs that it may get wrong, as long as a remark names the line.
    flagged: &'a [&'a str],
}

impl Demand<'_> {
    fn hold(&self, outcomes: &[(&Construct, Outcome)]) {
        let (tool, mut refused, mut right, mut wrong) = (self.tool, 0, 0, Vec::new());
        for (Construct { name, .. }, outcome) in outcomes {
            match outcome {
                Outcome::Right => right += 1,
                Outcome::Refused(_) | Outcome::Undefined => refused += 1,
                Outcome::Flagged(_) if self.flagged.contains(&&**name) => {}
                Outcome::Flagged(got) | Outcome::Wrong(got) => wrong.push(format!("{name}: {got}")),
            }
            if !matches!(outcome, Outcome::Right) {
                println!("{tool}: {name}: {outcome:?}");
            }
        }
        println!("{tool}: {right} right and {refused} refused, of {}", outcomes.len());
        assert!(wrong.is_empty(), "{tool} gets these wrong:\n{}", wrong.join("\n"));
        assert!(refused <= self.most_refused, "{tool} refuses {refused} constructs");
    }
}

/// Writes at an index that is out of range, and part-selects that are partly so.
const VERILATOR_WARNS_OF: &[&str] = &[
    "array_write_far_past_end",
    "array_negative_write",
    "write_far_past_vector",
    "write_negative_bit",
    "member_write_past_end",
    "read_partly_below",
    "write_partly_below_signed",
    "write_partly_below",
];
/// Indices that wrap, or that leave an inner dimension.
const ICARUS_WARNS_OF: &[&str] = &[
    "array_index_wraps",
    "row_overrun",
    "row_overrun_signed",
    "row_overrun_write",
    "row_overrun_in_loop",
    "row_index_from_array",
    "packed_past_word",
];
const MUTATE_WARNS_OF: &[&str] = &[
    "array_index_wraps",
    "row_index_wraps",
    "array_write_far_past_end",
    "array_negative_write",
    "row_overrun_write",
    "row_overrun_in_loop",
    "write_partly_below",
    "write_partly_below_signed",
];
/// Synthesis takes `full_case` and `parallel_case` at their word, and ignores a sensitivity list.
/// `mutate` wants the circuit that is built, and checks it against the model before any mutant.
const OTHER_IN_SYNTHESIS: [&str; 3] =
    ["latch_with_full_case", "overlap_with_parallel_case", "short_sensitivity_list"];

#[test]
fn verilator_gets_each_construct_right_or_refuses_it() {
    let tool = &|rtl| tools::simulate(Backend::Verilator, rtl);
    let trial = Trial { tool, keeps_x: false, at_once: MOST_IN_A_DESIGN, alone: &[] };
    let demand = Demand { tool: "Verilator", most_refused: 20, flagged: VERILATOR_WARNS_OF };
    demand.hold(&trial.run(&Vec::from_iter(&constructs())));
}

#[test]
fn icarus_gets_each_construct_right_or_refuses_it() {
    let tool = &|rtl| tools::simulate(Backend::Icarus, rtl);
    let alone = &[
        "parameter_packed_array",
        "gate_primitives",
        "wired_logic",
        "function_recursive",
        "task_signed_output",
    ];
    let trial = Trial { tool, keeps_x: true, at_once: 45, alone };
    let demand = Demand { tool: "Icarus", most_refused: 75, flagged: ICARUS_WARNS_OF };
    demand.hold(&trial.run(&Vec::from_iter(&constructs())));
}

#[test]
fn the_own_parser_of_yosys_gets_each_construct_right_or_refuses_it() {
    let alone =
        &["sign_cast_into_port", "loop_break", "loop_continue", "loop_while", "task_return"];
    hold_reader(Reader::Yosys, 32, alone, [150, 78]);
}

#[test]
fn slang_gets_each_construct_right_or_refuses_it() {
    let alone = &["pulled_net", "supply_nets", "edge_of_vector"];
    hold_reader(Reader::Slang, 64, alone, [31, 14]);
}

/// `most_refused` is for `prove`, and then for `mutate` among those that `prove` could read.
fn hold_reader(reader: Reader, at_once: usize, alone: &[&str], most_refused: [usize; 2]) {
    let (yosys, all) = (Yosys::with_reader(Some(reader)).unwrap(), constructs());
    let tool = &|rtl| tools::model(&yosys, rtl);
    let modelled = Trial { tool, keeps_x: true, at_once, alone }.run(&Vec::from_iter(&all));
    let (tool, flagged) = (&format!("{reader:?}, for prove"), &["short_sensitivity_list"]);
    Demand { tool, most_refused: most_refused[0], flagged }.hold(&modelled);

    // Both commands have one front end, and each error of its own costs another run.
    let is_readable = |outcome: &Outcome| match outcome {
        Outcome::Refused(why) => why.contains(" misreads ") || why.contains("follow a path"),
        _ => true,
    };
    let rest = modelled.iter().filter(|(_, outcome)| is_readable(outcome)).map(|(it, _)| *it);
    let rest: Vec<_> = rest.filter(|it| !OTHER_IN_SYNTHESIS.contains(&&*it.name)).collect();
    let tool = &|rtl| tools::synthesize(&yosys, rtl);
    let synthesized = Trial { tool, keeps_x: false, at_once, alone: &[] }.run(&rest);
    let tool = &format!("{reader:?}, for mutate");
    Demand { tool, most_refused: most_refused[1], flagged: MUTATE_WARNS_OF }.hold(&synthesized);
}

#[test]
fn no_tool_is_said_to_misread_the_bundled_rtl_or_the_designs_of_the_tests() {
    let designs = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/verify/rtl");
    let oldest = [
        FrontEnd::Verilator { version: 5006 },
        FrontEnd::Icarus { version: 11 },
        FrontEnd::OwnParser { version: 23, purpose: Purpose::Proof },
        FrontEnd::OwnParser { version: 23, purpose: Purpose::Mutation },
    ];
    for chip in CHIPS {
        let of_tests = [designs.clone(), designs.join("numbered")].map(|folder| {
            let mut rtl = Rtl::default();
            rtl.files.push(folder.join(format!("{}.v", chip.name)));
            rtl
        });
        for rtl in of_tests.into_iter().chain([Rtl::bundled(chip).unwrap()]) {
            let (folder, view) = (tempfile::tempdir().unwrap(), SourceView::Simulator);
            let staged = Staged::new(folder.path(), chip, &rtl).unwrap();
            let transcript = staged.transcript(view).unwrap().unwrap();
            for front_end in oldest {
                let (found, _) = staged.misreadings(view, Some(&transcript), front_end).unwrap();
                assert_eq!((found.refusal(), found.warnings), (None, vec![]));
            }
        }
    }
}
