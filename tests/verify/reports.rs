//! What a failure leaves: the report, the replay command and the waveform.

use std::io::Read;

use crate::support::{Folder, LCDCOSIM, Run, design, has, text};

#[test]
fn the_report_names_the_channel_and_its_command_can_be_pasted() {
    let folder = Folder::with("ks0678");
    folder.write("it's $HOME ü.v", design("ks0678"));
    folder.plant("stuck_bit");
    let run = folder.run(r#"verify ks0678 --rtl "it's \$HOME ü.v" --seed 3 --out 'résultats 1'"#);
    assert_eq!(run.status, Some(1), "{run:#?}");
    let fault = "step 78: sample_q differs at Y217: expected 0x08, actual 0x00";
    has(
        &run.stdout,
        &["seed 3\n", "FAILED", fault, "shrunk from", "clk2=1", "résultats 1/ks0678-"],
    );

    let (_, command) = run.stdout.split_once("replay:").unwrap();
    let pasted = Run::of(folder.tool("sh", "-c").arg(command));
    assert_eq!(pasted.status, Some(1), "{pasted:#?}");
    has(&pasted.stdout, &[fault]);
}

#[test]
fn the_waveform_shows_both_sides_in_gtkwave_and_wellen() {
    let folder = Folder::with("ks0678");
    folder.plant("stuck_bit");
    let failure = folder.verify("ks0678 --rtl ks0678.v").failed();
    let vcd = text(&failure["waveform"]);
    assert_eq!(Run::of(&mut folder.tool("vcd2fst", &format!("{vcd} copy.fst"))).status, Some(0));

    for file in [vcd, "copy.fst"] {
        let mut wave = wellen::simple::read(folder.path(file)).unwrap();
        let mut last_value = |scope: &str, name: &str| {
            let variable = wave.hierarchy().lookup_var(&["ks0678", scope], name).unwrap();
            let signal = wave.hierarchy()[variable].signal_ref();
            wave.load_signals(&[signal]);
            let (_, value) = wave.get_signal(signal).unwrap().iter_changes().last().unwrap();
            value.to_bit_string().unwrap()
        };
        let y217 = |bits: String| bits[2520 - 6 * 217..][..6].to_owned();
        assert_eq!(y217(last_value("model", "sample_q")), "001000");
        assert_eq!(y217(last_value("rtl", "sample_q")), "000000");
        assert_eq!(last_value("model", "dac_code"), "x".repeat(2520));
        assert_eq!(last_value("failure", "expected"), "001000");
        assert_eq!(last_value("failure", "actual"), "000000");
        assert_eq!([last_value("failure", "fault"), last_value("inputs", "clk2")], ["1", "1"]);
    }
}

#[test]
fn the_number_of_jobs_changes_no_result() {
    let folder = Folder::with("t6l79");
    for (fault, status) in [("none", 0), ("load_seen_at_reset", 1)] {
        folder.plant(fault);
        let results = [1, 2, 5].map(|jobs| {
            let options = format!("--stimulus all --seed 1 --cases 40 --jobs {jobs} --json");
            let run = folder.run(&format!("verify t6l79 --rtl t6l79.v {options}"));
            assert_eq!(run.status, Some(status), "{run:#?}");
            let mut result = run.json();
            result["seconds"].take();
            result
        });
        assert!(results.iter().all(|result| *result == results[0]), "{results:#?}");
    }
}

#[test]
fn progress_shows_on_a_terminal_only() {
    let folder = Folder::with("t6l79");
    let arguments = "verify t6l79 --rtl t6l79.v --time 300ms";
    let piped = folder.run(arguments);
    assert_eq!(piped.status, Some(0));
    assert!(!piped.stderr.contains('█') && !piped.stderr.contains('░'), "{piped:#?}");

    let mut script = folder.tool("script", "--quiet --return /dev/null --command");
    script.arg(format!("\"$LCDCOSIM\" {arguments}")).env("LCDCOSIM", LCDCOSIM).env("TERM", "xterm");
    let (mut child, mut screen) = (script.env_remove("NO_COLOR").spawn().unwrap(), String::new());
    child.stdout.take().unwrap().read_to_string(&mut screen).unwrap();
    assert!(child.wait().unwrap().success());
    has(&screen, &["░", "% ", "t6l79: passed"]);
}
