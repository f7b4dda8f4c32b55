//! A user's design with a blind spot: survivors, proofs and waivers.

use serde_json::Value;

use crate::support::{Project, SOURCE, list};

const BLIND_SPOT: &str = "wire [17:0] word = d == RARE ? RARE : d;";

/// Writes the rare word, and then each of its neighbours.
fn rare_case() -> String {
    let neighbours = (0..18).map(|bit| format!("clock d={}\n", 0x2b5c7 ^ 1 << bit));
    format!(
        "lcdcosim-case 1\nchip jbt6l77\nstep por_n=0\nstep por_n=1\nclock dio_i=1\n\
         clock dio_i=0 d=0x2b5c7\n{}end\n",
        neighbours.collect::<String>()
    )
}

fn on_line<'a>(score: &'a Value, field: &str, text: &str) -> Vec<&'a Value> {
    let is_there = |mutant: &&Value| mutant["source"].as_str().unwrap().contains(text);
    list(score, field).iter().filter(is_there).collect()
}

/// Returns how many were waived.
fn waive(project: &Project, mutants: &[&Value]) -> usize {
    let line = |mutant: &&Value| format!("{} Too rare. # {}\r\n", mutant["id"], mutant["change"]);
    let lines: String = mutants.iter().map(line).collect();
    project.write("my.waivers", &format!("\u{feff}{}", lines.replace('"', "")));
    mutants.len()
}

#[test]
fn a_survivor_fails_the_run_and_is_shown_with_its_line() {
    let project = Project::new();
    project.mutate_driver(&[]).expect(1, &["FAILED", &format!("{SOURCE}:17"), BLIND_SPOT]);
    let first = project.driver_score();
    assert_eq!((&first["passed"], &first["stimulus"]), (&false.into(), &"legal".into()));
    assert_eq!(first["reader"], "slang");
    assert_eq!(first["survived"], list(&first, "survivors").len());

    let again = project.mutate_driver(&["--json", "--jobs", "1"]).expect(1, &[]).json();
    for field in ["killed", "classes", "survivors", "proofs"] {
        assert_eq!(first[field], again[field]);
    }
}

#[test]
#[ignore = "takes a minute; `make test-soundness` runs it"]
fn proofs_cover_what_the_map_hides_and_never_what_a_case_can_kill() {
    let project = Project::new();
    let blind = project.mutate_driver(&["--json"]).json();
    assert!(!on_line(&blind, "proofs", "assign debug").is_empty(), "{blind}");
    assert!(!on_line(&blind, "proofs", "~word").is_empty(), "{blind}");

    project.write("seeds/jbt6l77/rare.case", &rare_case());
    let seeing = project.mutate_driver(&["--json", "--audit-proofs"]).json();
    assert!(seeing["killed"].as_u64() > blind["killed"].as_u64());
    assert_eq!(seeing["proofs"], blind["proofs"]);
}

#[test]
fn waived_mutants_are_counted_apart_until_a_case_kills_them() {
    let project = Project::new();
    let before = project.mutate_driver(&["--json"]).json();
    let count = waive(&project, &on_line(&before, "survivors", ""));
    let waivers = ["--waivers", "my.waivers"];
    project.mutate_driver(&waivers).expect(0, &["passed"]);
    let after = project.driver_score();
    assert_eq!((&after["waived"], &after["killed"]), (&count.into(), &before["killed"]));
    assert_eq!(after["equivalent"], list(&before, "proofs").len() + count);

    project.write("seeds/jbt6l77/rare.case", &rare_case());
    project.mutate_driver(&waivers).expect(0, &["wrong waiver my.waivers:", "rare.case kills"]);
    assert!(project.driver_score()["waived"].as_u64() < after["waived"].as_u64());
}

#[test]
#[ignore = "takes a minute; `make test-sweeps` runs it"]
fn a_waiver_follows_its_line_and_goes_stale_when_the_logic_changes() {
    let project = Project::new();
    let before = project.mutate_driver(&["--json"]).json();
    let count = waive(&project, &on_line(&before, "survivors", BLIND_SPOT));
    assert!(count > 0);
    let stale = || {
        let score = project.mutate_driver(&["--json", "--waivers", "my.waivers"]).json();
        list(&score, "stale_waivers").len()
    };
    project.edit_driver("  reg [GROUPS-1:0] token;", "\n\n  reg [GROUPS-1:0] token;");
    assert_eq!(stale(), 0);
    // The waived line keeps its text and its place, and means something else.
    project.write("my headers/rare.vh", "localparam [17:0] RARE = 18'h1a3e9;\n");
    assert_eq!(stale(), count);
}

#[test]
fn waivers_that_were_made_with_the_own_parser_still_fit() {
    let project = Project::new();
    // Most ids are the same under both readers, so here the two are given different lines.
    let own = "wire [17:0] word = d != RARE ? d : RARE;";
    project.edit_driver(BLIND_SPOT, &format!("`ifdef YOSYS\n{own}\n`else\n{BLIND_SPOT}\n`endif"));
    let before = project.mutate_driver(&["--json", "--reader", "yosys"]).json();
    assert!(!on_line(&before, "survivors", own).is_empty());
    let count = waive(&project, &on_line(&before, "survivors", ""));
    project
        .mutate_driver(&["--waivers", "my.waivers"])
        .expect(0, &["slang was not used", "waivers"]);
    let after = project.driver_score();
    assert_eq!((&after["reader"], &after["waived"]), (&"yosys".into(), &count.into()));
    assert!(list(&after, "stale_waivers").is_empty());
}
