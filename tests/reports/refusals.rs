//! What `merge` will not join.

use std::fs;
use std::process::Stdio;
use std::time::Duration;

use rustix::process::{Pid, Signal, kill_process};
use serde_json::{Value, json};

use crate::support::{Bench, SMALL};

const SECOND: &str = "s2/jbt6l77.shard-2-of-2.json.gz";

/// Two good shards, and their passing report in `out`.
fn merged_once(bench: Bench) -> Bench {
    bench.run_shards(SMALL, 2);
    bench.run(0, "merge s1 s2");
    bench
}

#[test]
fn missing_and_doubled_shards() {
    let bench = merged_once(Bench::new());
    bench.refuses("merge s1", "shard 2/2 is missing");
    bench.refuses("merge s1 s2 s1", "shard 1/2 is given twice");
    bench.refuses("merge s1 s1", "shard 1/2 is given twice");
    bench.refuses("merge s1 s2 s3", "cannot read s3");
    bench.run(0, &format!("{SMALL} --out whole"));
    bench.refuses("merge s1 s2 whole", "the shard is missing from whole");
    bench.refuses("merge whole/result.json.gz", "is a whole run");
    bench.run(0, &format!("merge s1 {SECOND}"));
}

#[test]
fn mismatched_shards() {
    let bench = merged_once(Bench::with_two_bugs());
    bench.write("more/jbt6l77/a.case", "lcdcosim-case 1\nchip jbt6l77\nstep por_n=0\nend\n");
    let like = |options: &str| format!("{SMALL} --shard 2/2 {options}");
    let others = [
        ("verify jbt6l77 --seed 6 --cases 4 --shard 2/2".into(), "--seed (5 and 6)"),
        ("verify jbt6l77 --seed 5 --cases 3 --shard 2/2".into(), "--cases (4 and 3)"),
        ("verify ks0678 --seed 5 --cases 4 --shard 2/2".into(), "the chip (jbt6l77 and ks0678)"),
        (format!("{SMALL} --shard 2/3"), "the number of shards (2 and 3)"),
        (like("--rtl rtl"), "the RTL"),
        (like("--stimulus legal"), "--stimulus (all and legal)"),
        (like("--cascade 2"), "--cascade (1 and 2)"),
        (like("--seeds more"), "the directed cases"),
        (like("--max-failures 2"), "--max-failures (1 and 2)"),
        (like("--min-coverage 50"), "--min-coverage (none and 50)"),
    ];
    for (n, (verify, difference)) in others.iter().enumerate() {
        bench.command(&format!("{verify} --out other{n}")).output().unwrap();
        bench.refuses(&format!("merge s1 other{n}"), &format!("differ in {difference}"));
    }
}

#[test]
fn truncated_and_damaged_files() {
    let bench = merged_once(Bench::new());
    let good = fs::read(bench.path(SECOND)).unwrap();
    let cuts = [0, 5, good.len() / 2, good.len() - 1].map(|length| good[..length].to_vec());
    let flips = (16..good.len()).step_by(good.len() / 12).map(|at| {
        let mut bytes = good.clone();
        bytes[at] ^= 0x01;
        bytes
    });
    for bytes in cuts.into_iter().chain(flips).chain([good.repeat(2)]) {
        bench.write(SECOND, bytes);
        bench.refuses("merge s1 s2", "2-of-2.json.gz is truncated or damaged");
    }
}

#[test]
fn contents_that_no_run_writes() {
    let bench = merged_once(Bench::new());
    let good = bench.unpack(SECOND);
    let edits: [(&str, Value, &str); 13] = [
        ("/version", json!(3), "use a newer lcdcosim"),
        ("/format", json!("other"), "is not a result of lcdcosim"),
        ("/chips/0", json!("../hd44780"), "unknown chip"),
        ("/chips/0", json!("hd44780"), "not those of its chips"),
        ("/shard/number", json!(0), "shard number is out of range"),
        ("/outcomes", json!([]), "not those of its chips"),
        ("/outcomes/0/shard/number", json!(1), "of another shard"),
        ("/outcomes/0/interrupted", json!(true), "interrupted"),
        ("/outcomes/0/stretches", json!([]), "it holds 0 of its"),
        ("/outcomes/0/stretches/0/tally/steps", json!(u64::MAX), "out of range"),
        ("/outcomes/0/plan/features", json!([]), "no bins"),
        ("/outcomes/0/plan/features/0/bins", json!(99_999), "the build of lcdcosim"),
        ("/outcomes/0/plan/release", json!("0.0.1"), "the release of lcdcosim"),
    ];
    for (pointer, value, cause) in edits {
        let mut edited = good.clone();
        *edited.pointer_mut(pointer).unwrap() = value;
        bench.pack(SECOND, &edited);
        bench.refuses("merge s1 s2", cause);
    }
}

#[test]
fn a_shard_that_did_not_finish_withdraws_its_earlier_result() {
    let bench = merged_once(Bench::new());
    for (signal, cause) in [(Signal::INT, "interrupted"), (Signal::KILL, "was killed")] {
        bench.run(0, &format!("{SMALL} --shard 2/2 --out s2"));
        let mut endless = bench.command("verify jbt6l77 --cases 99999999 --shard 2/2 --out s2");
        let mut endless = endless.stdout(Stdio::null()).spawn().unwrap();
        while bench.report("s2")["passed"] == true && endless.try_wait().unwrap().is_none() {
            std::thread::sleep(Duration::from_millis(10));
        }
        kill_process(Pid::from_child(&endless), signal).unwrap();
        assert!(!endless.wait().unwrap().success());
        assert_eq!(bench.report("s2")["passed"], false);
        bench.refuses("merge s1 s2", cause);
    }
    bench.run(2, &format!("{SMALL} --shard 2/2 --out s2 --rtl absent.sv"));
    bench.refuses("merge s1 s2", "absent.sv");
}
