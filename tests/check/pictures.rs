//! Frames, and the limits of size.

use crate::real_dumps::icarus;
use crate::support::{Folder, check, expected};
use crate::wave::T6L79;

#[test]
fn a_sync_signal_or_a_line_count_splits_frames() {
    let folder = icarus("Groups=64");
    assert_eq!(folder.run("t6l79 dump.vcd --sync frame_sync --png s.png").status, Some(0));
    for name in ["s-0001.png", "s-0002.png"] {
        assert!(folder.picture(name) == expected(384, 0..4));
    }
    let json = folder.run("t6l79 dump.vcd --lines 3 --png n.png --json").json();
    assert_eq!(json["pictures"], serde_json::json!(["n-0001.png", "n-0002.png", "n-0003.png"]));
    assert!(folder.picture("n-0003.png") == expected(384, 2..4));
    let second = folder.check("t6l79 dump.vcd --lines 3 --frame 2");
    assert!(second.picture == Some(expected(384, [3, 0, 1])));
    folder.check("t6l79 dump.vcd --lines 3 --frame 4").refused(&["no frame 4"]);
}

#[test]
fn a_line_count_starts_at_the_first_line_with_data() {
    let vcd = T6L79.wave().window(1000, u64::MAX).vcd();
    check(vcd, "t6l79 --lines 2 --frame 1").shows(&T6L79.picture()[1..]);
}

#[test]
fn limits_and_bad_paths_are_refused_before_the_waveform_is_read() {
    let folder = Folder::new();
    folder.write("wave", "no waveform");
    folder.run("t6l79 wave --cascade 65").refused(&["1 to 64"]);
    folder.run("t6l79 wave --cascade 0").refused(&["1 to 64"]);
    folder.run("t6l79 wave --lines 16385").refused(&["1 to 16384"]);
    folder.run("t6l79 wave --png absent/out.png").refused(&["cannot write absent/out.png"]);
    folder.run("t6l79 wave --png ./wave").refused(&["the waveform itself"]);
    folder.run("t6l79 absent").refused(&["cannot read absent"]);
}

#[test]
fn a_picture_past_the_limit_is_refused_but_the_check_alone_runs() {
    let mut wave = T6L79.wave();
    for load in 0..16_384 {
        wave.set("load", 20_000 + 20 * load, "1");
        wave.set("load", 20_010 + 20 * load, "0");
    }
    let folder = Folder::new();
    folder.write("wave", wave.vcd());
    folder.check("t6l79 wave").refused(&["16384 rows", "--lines"]);
    assert_eq!(folder.run("t6l79 wave --json").json()["loads"], 16_387);
}
