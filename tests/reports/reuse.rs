//! A folder that is used again.

use crate::support::{Bench, FAULTY, SMALL};

fn chips(bench: &Bench) -> Vec<String> {
    let report = bench.report("out");
    let chips = report["chips"].as_array().unwrap().iter();
    chips.map(|chip| chip["chip"].as_str().unwrap().into()).collect()
}

#[test]
fn a_run_that_could_not_be_done_withdraws_a_pass() {
    let bench = Bench::new();
    for (arguments, cause) in [
        ("verify jbt6l77 --rtl absent.sv", "absent.sv"),
        ("verify hd44780", "hd44780"),
        ("verify jbt6l77 --cases 1 --shard 1/99", "99 shards are more than"),
        ("replay absent.case --out out", "absent.case"),
        ("cover jbt6l77 --rtl absent.sv", "absent.sv"),
    ] {
        bench.run(0, SMALL);
        assert_eq!(bench.report("out")["passed"], true);
        bench.refuses(arguments, cause);
    }
}

#[test]
fn the_latest_chip_comes_first_and_earlier_failures_keep_their_cases() {
    let bench = Bench::with_two_bugs();
    bench.run(1, FAULTY);
    let case = bench.report("out")["chips"][0]["groups"][0]["cases"][0].take();
    bench.run(0, "verify tp6410 --seed 5 --cases 1");
    assert_eq!(chips(&bench), ["tp6410", "jbt6l77"]);
    assert_eq!(bench.report("out")["chips"][1]["groups"][0]["cases"][0], case);
    assert!(bench.path(case.as_str().unwrap()).is_file());
}

#[test]
fn shards_replace_those_that_were_divided_otherwise() {
    let bench = Bench::new();
    bench.run(0, "verify all --cases 1 --shard 2/2");
    bench.run(0, &format!("{SMALL} --shard 3/3"));
    bench.run(0, "verify jbt6l77 --seed 6 --cases 4 --shard 2/2");
    bench.run(0, &format!("{SMALL} --shard 1/2"));
    assert_eq!(chips(&bench), ["jbt6l77"]);
    assert!(bench.report("out")["left_out"][0].as_str().unwrap().contains("--seed"));
    bench.refuses("merge out", "--seed");
    bench.run(0, &format!("{SMALL} --shard 2/2"));
    bench.run(0, "merge out");
    assert_eq!(chips(&bench), ["jbt6l77"]);
}

#[test]
fn a_replay_writes_reports_only_when_given_a_folder() {
    let bench = Bench::with_two_bugs();
    bench.run(1, FAULTY);
    let before = bench.report("out");
    let case = before["chips"][0]["verify"]["failure"]["case"].as_str().unwrap();
    bench.run(0, &format!("replay {case}"));
    assert_eq!(bench.report("out"), before);

    bench.run(1, &format!("replay {case} --rtl rtl --out again"));
    assert_eq!(bench.report("again")["chips"][0]["groups"][0]["cases"][0], case);
    bench.run(0, &format!("replay {case} --out out"));
    let report = bench.report("out");
    assert!(report["chips"][0]["passed"] == true && report["chips"][1]["passed"] == false);
}
