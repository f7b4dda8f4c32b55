//! The example controller, through real simulators and converters.

use std::collections::BTreeMap;

use crate::support::{Folder, Rows, expected};
use crate::wave::{Wave, bit_name, seconds};

const T6L79: &str = "t6l79 --cascade 2";

fn two_frames(channels: usize) -> Rows {
    expected(channels, (0..4).chain(0..4))
}

fn sources() -> Folder {
    let folder = Folder::new();
    folder.write("bench.sv", include_str!("bench.sv"));
    folder.write("controller.sv", include_str!("../../tb/controller/timing_controller.sv"));
    folder
}

/// Compiles the bench as `sim`, and runs it for `dump.vcd`.
pub fn icarus(parameters: &str) -> Folder {
    let folder = sources();
    let parameters: String =
        parameters.split_whitespace().map(|p| format!(" -Pbench.{p}")).collect();
    folder.tool("iverilog", &format!("-g2012 -o sim{parameters} bench.sv controller.sv"));
    folder.tool("vvp", "sim +dump=dump.vcd");
    folder
}

/// As [`icarus`], then `pads.vcd` and from it `dump.sr`, at 200 MS/s.
pub fn sigrok(parameters: &str) -> Folder {
    let folder = icarus(parameters);
    folder.tool("vvp", "sim +dump=pads.vcd +pads");
    folder.tool("sigrok-cli", "-I vcd:downsample=5000 -i pads.vcd -o dump.sr");
    folder
}

#[test]
fn icarus_dumps_give_the_picture_that_was_sent() {
    let folder = icarus("");
    folder.tool("vvp", "sim -fst +dump=dump.fst");
    folder.tool("vvp", "sim -fst-space +dump=packed.fst");
    folder.tool("vcd2fst", "--fastpack dump.vcd converted.fst");
    folder.tool("gzip", "--keep dump.vcd");
    for file in ["dump.vcd", "dump.fst", "packed.fst", "converted.fst", "dump.vcd.gz"] {
        let json = folder.check(&format!("{T6L79} {file} --setup-hold")).shows(&two_frames(768));
        assert_eq!((&json["chip"], &json["lines"]), (&"t6l79".into(), &8.into()));
    }
}

fn verilator(trace: &str) {
    let folder = sources();
    let verilator = std::env::var("VERILATOR").unwrap_or("verilator".into());
    let fast = "-MAKEFLAGS OPT_FAST=-O0 -MAKEFLAGS OPT_GLOBAL=-O0";
    folder.tool(verilator, &format!("--binary {trace} {fast} -o sim bench.sv controller.sv"));
    folder.tool(folder.path("obj_dir/sim"), "+dump=dump");
    folder.check(&format!("{T6L79} dump")).shows(&two_frames(768));
}

#[test]
fn a_verilator_vcd_gives_the_picture_that_was_sent() {
    verilator("--trace");
}

#[test]
fn a_verilator_fst_gives_the_picture_that_was_sent() {
    verilator("--trace-fst");
}

/// What sigrok-cli can make of `pads.vcd` and `dump.sr`.
fn exports(folder: &Folder) -> Vec<String> {
    let mut files = vec!["dump.sr".to_owned()];
    for arguments in [
        "-i dump.sr -O csv",
        "-i dump.sr -O csv:time=true:dedup=true",
        "-i dump.sr -O csv:time=true:label=channel",
        "-i dump.sr -O csv:label=off",
        "-i dump.sr -O vcd",
        "-I vcd:downsample=5000 -i pads.vcd -O csv",
        "-I vcd:downsample=5000 -i pads.vcd -O csv:time=true:label=channel",
    ] {
        files.push(format!("export-{}", files.len()));
        folder.write(files.last().unwrap(), folder.tool("sigrok-cli", arguments));
    }
    files
}

#[test]
fn sigrok_files_give_the_picture_that_was_sent() {
    let folder = sigrok("");
    for file in exports(&folder) {
        let json = folder.check(&format!("{T6L79} {file}")).shows(&two_frames(768));
        assert!(json["notes"].to_string().contains("within 5 ns"), "{file}: {json}");
    }
}

#[test]
fn a_broken_controller_fails_alike_in_every_format() {
    let folder = sigrok("StrayStart=1 HalfPeriod=10");
    folder.tool("vvp", "sim -fst +dump=dump.fst");
    for file in exports(&folder).into_iter().chain(["dump.vcd".into(), "dump.fst".into()]) {
        let run = folder.check(&format!("{T6L79} {file}"));
        assert_eq!(run.breaks(&["clock-period", "start-while-busy"])["seen"], "20 ns", "{file}");
        assert_eq!(run.json()["violations"][1]["count"], 8);
    }
}

#[test]
fn the_controller_suits_the_other_tft_chips() {
    for (arguments, channels, parameters) in [
        (
            "ks0678 --pin clk2=cph --pin clk1=load --pin dio1=dio --pin datpol1=dinv --pin datpol2=dinv",
            840,
            "Groups=140",
        ),
        ("jbt6l77", 480, "Ports=3 Groups=160 HalfPeriod=50 LoadLevel=1 StartDelay=24 InvertData=0"),
        (
            "mn838896 --pin fy=cph --pin ld=load --pin sthr=dio --pin inv=dinv",
            816,
            "Ports=3 Groups=272 HalfPeriod=60",
        ),
    ] {
        let run =
            icarus(parameters).check(&format!("{arguments} dump.vcd --cascade 2 --setup-hold"));
        run.shows(&two_frames(channels));
    }
}

#[test]
fn wellen_reads_the_same_values_and_times() {
    let folder = icarus("StrayStart=1");
    let mut dump = wellen::simple::read(folder.path("dump.vcd")).unwrap();
    let mut wave = Wave::default();
    for name in ["cph", "load", "dio", "pol", "dinv", "d"] {
        let var = dump.hierarchy().lookup_var(&["bench"], name).unwrap();
        let signal = dump.hierarchy()[var].signal_ref();
        dump.load_signals(&[signal]);
        let changes = dump.get_signal(signal).unwrap().iter_changes().map(|(index, value)| {
            (dump.time_table()[index as usize] / 1000, value.to_bit_string().unwrap())
        });
        *wave.trace(name) = changes.collect::<BTreeMap<_, _>>();
    }
    folder.write("wellen.csv", wave.split(1, bit_name).csv(seconds));
    let [ours, theirs] =
        ["dump.vcd", "wellen.csv"].map(|file| folder.check(&format!("{T6L79} {file}")));
    assert_eq!(ours.breaks(&["start-while-busy"]), theirs.breaks(&["start-while-busy"]));
    assert!(ours.picture.is_some() && ours.picture == theirs.picture);
}
