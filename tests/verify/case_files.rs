//! The stored format of cases, and the folders from which they are replayed.

use lcdcosim::{Case, Levels};

use crate::support::{Folder, edited, has, saved_forms, text};

const SAMPLE: &str = include_str!("version-1.case");
const REPEATS: &str = include_str!("version-2.case");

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
fn version_2_keeps_its_meaning() {
    let case = read(REPEATS).unwrap();
    let levels = |pin| -> Vec<u64> {
        case.steps.iter().map(|&step| case.chip.input(pin).unwrap().get(step)).collect()
    };
    let turn = [0, 5, 0, 5, 0, 5, 0, 0, 0];
    assert_eq!(levels("d"), [&[0, 0][..], &turn, &turn, &[7]].concat());
    let turn = [1, 1, 1, 1, 1, 1, 1, 0, 0];
    assert_eq!(levels("load"), [&[0, 0][..], &turn, &turn, &[0]].concat());
    // The second turn begins with the clock as the first left it.
    assert_eq!(levels("cph"), [&[0; 10][..], &[1; 8], &[0, 1, 1]].concat());
}

#[test]
fn version_2_is_written_only_where_it_is_shorter() {
    let short = read(REPEATS).unwrap();
    assert!(short.to_string().starts_with("lcdcosim-case 1\n"));
    let long = read(edited(REPEATS, "repeat 2", "repeat 2000")).unwrap();
    let written = long.to_string();
    assert!(written.starts_with("lcdcosim-case 2\n") && written.lines().count() < 40, "{written}");
    assert!(read(written).unwrap() == long);
}

#[test]
fn a_slip_in_a_repeat_is_named_with_its_line() {
    let deep = format!("{}step\n{}step d=7", "repeat 1\n".repeat(17), "end\n".repeat(17));
    for (from, to, words) in [
        ("repeat 2", "repeat", &[":7:", "repeat N"][..]),
        ("repeat 2", "repeat -2", &[":7:", "not a number"]),
        ("repeat 2", "repeat 18446744073709551615", &[":17:", "limit"]),
        ("step d=7", &deep, &[":34:", "16 deep"]),
        ("end\nstep d=7\nend", "", &["`repeat` on line 7", "no `end`"]),
        // Only the second turn has the race, since `load` is low in the first.
        ("step d=7", "repeat 2\nstep cph=1 load=0\nstep cph=0 load=1\nend", &[":19:", "race"]),
    ] {
        has(&read(edited(REPEATS, from, to)).unwrap_err(), words);
    }
}

#[test]
fn a_case_reads_alike_however_it_was_saved() {
    for sample in [SAMPLE, REPEATS] {
        for form in saved_forms(sample) {
            assert_eq!(read(form).unwrap(), read(sample).unwrap());
        }
    }
}

#[test]
fn a_case_cut_anywhere_is_refused() {
    for sample in [SAMPLE, REPEATS] {
        for length in 0..sample.trim_end().len() {
            assert!(Case::parse(&sample[..length], "cut".as_ref()).is_err(), "{length} bytes");
        }
    }
}

#[test]
fn a_slip_is_named_with_its_line() {
    for (from, to, words) in [
        ("case 1", "case 4", &["my.case:1:", "newer"][..]),
        ("\nstep\n", "\nrepeat 2\nstep\nend\n", &[":12:", "lcdcosim-case 2"]),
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
