//! The stored format of cases, and the folders from which they are replayed.

use lcdcosim::{Case, Levels};

use crate::support::{Folder, edited, has, saved_forms, text};

const SAMPLE: &str = include_str!("version-1.case");

fn read(content: impl AsRef<[u8]>) -> Result<Case, String> {
    let folder = Folder::new();
    folder.write("my.case", content);
    Case::read(folder.path("my.case")).map_err(|error| error.to_string())
}

#[test]
fn version_1_keeps_its_meaning() {
    let case = read(SAMPLE).unwrap();
    assert_eq!((case.chip.name, case.cascade, case.register_seed), ("t6l79", 2, 4_000_000_000));
    let levels = |pin| -> Vec<u64> {
        let level = |&step: &Levels| case.chip.input(pin).unwrap().get(step);
        case.steps.iter().map(level).collect()
    };
    assert_eq!(levels("por_n"), [0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1]);
    assert_eq!(levels("cph"), [0, 0, 0, 1, 0, 1, 0, 1, 0, 0, 0, 1, 0, 1, 0, 1]);
    assert_eq!(levels("dio_i"), [0, 0, 1, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]);
    assert_eq!(levels("d"), [&[0; 4][..], &[0x1_2345_6789; 4], &[42; 2], &[63; 6]].concat());
    assert_eq!([levels("ud"), levels("testp_n"), levels("load")], [[1; 16], [1; 16], [0; 16]]);
}

#[test]
fn a_case_reads_alike_however_it_was_saved() {
    for form in saved_forms(SAMPLE) {
        assert_eq!(read(form).unwrap(), read(SAMPLE).unwrap());
    }
}

#[test]
fn a_case_cut_anywhere_is_refused() {
    for length in 0..SAMPLE.trim_end().len() {
        assert!(Case::parse(&SAMPLE[..length], "cut".as_ref()).is_err(), "{length} bytes");
    }
}

#[test]
fn a_slip_is_named_with_its_line() {
    for (from, to, words) in [
        ("case 1", "case 2", &["my.case:1:", "newer"][..]),
        ("t6l79", "t6l80", &[":3:", "t6l80", "t6l79"]),
        ("cascade 2", "cascade 0", &[":4:", "1 to 64"]),
        ("4000000000", "5000000000", &[":5:", "32 bits"]),
        ("pol=1", "poll=1", &[":9:", "poll", "pol,"]),
        ("pol=1", "pol=2", &[":9:", "does not fit", "`pol`"]),
        ("pol=1", "pol", &[":9:", "PIN=VALUE"]),
        ("pol=1", "cph=1", &[":9:", "use `step`"]),
        ("0x123456789", "12ab", &[":10:", "not a number"]),
        ("x2", "x99999999999", &[":10:", "limit"]),
        ("\nstep\n", "\nstep cph=1 dinv=1\n", &[":12:", "`dinv`", "race"]),
        ("\nstep\n", "\nstep ud=0\n", &[":12:", "ud", "undefined"]),
        ("\nstep\n", "\nstep load=1\nstep por_n=0\n", &[":13:", "`load`", "power-on"]),
        ("end", "end\nstep", &[":15:", "after `end`"]),
        ("end", "\0\0\0", &["not a text file"]),
    ] {
        has(&read(edited(SAMPLE, from, to)).unwrap_err(), words);
    }
}

#[test]
fn replay_refuses_a_missing_or_foreign_file() {
    let folder = Folder::with("t6l79");
    folder.run("replay lost.case").refused(&["cannot read lost.case"]);
    folder.run("replay t6l79.v").refused(&["t6l79.v:1:", "not a case file"]);
}

#[test]
fn a_run_that_compared_nothing_fails() {
    let folder = Folder::with("t6l79");
    folder.write("idle.case", "lcdcosim-case 1\nchip t6l79\nclock x9\nend\n");
    let run = folder.run("replay idle.case --rtl t6l79.v");
    assert_eq!(run.status, Some(1));
    has(&run.stdout, &["nothing was compared", "por_n"]);
}

#[test]
fn a_case_kept_in_seeds_is_replayed_by_every_run() {
    let folder = Folder::with("t6l79");
    folder.plant("load_ends_transfer");
    let found = folder.run("verify t6l79 --rtl t6l79.v --stimulus all --seed 1 --json").failed();
    let directed_only = "verify t6l79 --rtl t6l79.v --cases 0 --json";
    folder.run(directed_only).passed();

    let case = folder.read(text(&found["case"]));
    folder.write("kept/t6l79/bug.case", &case);
    assert_eq!(
        folder.run(&format!("{directed_only} --seeds kept")).failed()["origin"],
        "t6l79/bug.case"
    );
    folder.write("seeds/t6l79/bug.case", &case);
    folder.write("seeds/t6l79/._bug.case", [0, 5, 22, 7]);
    assert_eq!(folder.run(directed_only).failed()["origin"], "t6l79/bug.case");

    folder.write("seeds/t6l79/bug.case", edited(&case, "end\n", ""));
    folder.run(directed_only).refused(&["bug.case", "cut short"]);
    folder.run(&format!("{directed_only} --seeds lost")).refused(&["lost is not a folder"]);
}
