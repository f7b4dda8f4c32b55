//! The TP6410 step by step, with the choices made where its datasheet is silent.

use crate::bench::{Bench, Models};
use crate::send::{Stn, drawn};

const FRAME: &str = "yd=1 lp yd=0";
/// Four whole lines with every dot lit, the first ended by a frame LP.
const LIT_GROUP: &str = "d=0xff xscl*40 yd=1 lp yd=0 xscl*40 lp xscl*40 lp xscl*40 lp";

fn after(script: &str) -> Models {
    Models::after("tp6410", script)
}

fn pattern(models: &Models) -> u8 {
    3 - 2 * models.pin("f2o") - models.pin("f1o")
}

/// A chip that has seen one frame of 240 lines, in which group `g` lit only output `g`.
fn numbered() -> Models {
    let mut models = after("bsel=1");
    Stn::of(240).frame(&mut models, &drawn(160, 240, |x, y| x == y / 4), &mut |_, _| {});
    models
}

/// The group that a [`numbered`] chip shows.
fn group(models: &Models) -> usize {
    models.ones("latch_q")[0]
}

#[test]
fn the_most_significant_bit_goes_first_from_either_end() {
    for (straps, data, first, next) in [
        ("shl=1 bsel=0", 0xf8, 0, &[1][..]),
        ("shl=1 bsel=1", 0x80, 0, &[2, 3]),
        ("shl=0 bsel=0", 0xf8, 159, &[38]),
        ("shl=0 bsel=1", 0x80, 159, &[36, 37]),
    ] {
        let mut models = after(&format!("{straps} d={data} xscl=1"));
        assert_eq!(models.all("sample_q"), None, "the rise does nothing");
        models.run("xscl=0,d=0");
        assert_eq!(models.ones("sample_q"), [first], "{straps}");
        assert_eq!(models.ones("shift_q"), next, "{straps}");
    }
}

#[test]
fn data_is_taken_only_while_enabled_and_not_full() {
    let mut models = after("eio1_i=1 xscl*3");
    assert_eq!((models.all("sample_q"), models.ones("shift_q")), (None, vec![0]));
    models.run("eio1_i=0 eio2_i=1 d=0xf xscl*40 d=0 xscl*3");
    assert_eq!((models.all("sample_q"), models.ones("shift_q")), (Some(1), vec![]));
    models.run("lp");
    assert_eq!((models.all("sample_q"), models.ones("shift_q")), (Some(1), vec![0]));
}

#[test]
fn a_clock_in_the_step_of_a_line_pulse_writes_but_counts_for_neither_line() {
    let three_lines = format!("d=0xf xscl*40 {FRAME} xscl*40 lp xscl*40 lp");
    let models = after(&format!("doff_n=0,ca=1 {three_lines} xscl*39 d=0 xscl=1,lp=1 xscl=0,lp=0"));
    assert_eq!((models.lane("sample_q", 159), models.ones("shift_q")), (Some(0), vec![0]));
    assert_eq!(models.broken(), ["partial-group"]);
}

#[test]
fn an_intermediate_pulse_changes_only_the_pattern() {
    let mut models = numbered();
    models.run(&format!("lsel=1 {FRAME} xscl*3"));
    models.run("xscl=1,lp=1 xscl=0,lp=0");
    assert_eq!((group(&models), pattern(&models), models.ones("shift_q")), (0, 0, vec![8, 9]));
    models.run("lp");
    assert_eq!((group(&models), models.ones("shift_q")), (1, vec![0, 1]));
}

#[test]
fn in_half_line_mode_the_first_pulse_and_a_frame_pulse_end_a_line() {
    let mut models = after("lsel=1");
    for (pulse, next) in
        [("lp", 0), (FRAME, 0), ("lp", 1), ("lp", 0), ("lsel=0 lp", 0), ("lsel=1 lp", 1)]
    {
        models.run(&format!("xscl {pulse}"));
        assert_eq!(models.ones("shift_q"), [next], "{pulse}");
    }
}

#[test]
fn only_the_first_pulse_that_sees_yd_high_starts_a_frame() {
    let mut models = numbered();
    models.run("yd=1 lp*3");
    assert_eq!(group(&models), 2);
    models.run("yd=0 lp lp=1 lp=0,yd=1");
    assert_eq!(group(&models), 4);
    models.run("lp");
    assert_eq!(group(&models), 0);
}

#[test]
fn a_field_is_a_quarter_of_the_last_frame_from_1_to_60_groups() {
    for (lines, groups) in [(2, 1), (7, 1), (8, 2), (11, 2), (239, 59), (240, 60), (300, 60)] {
        let mut models = numbered();
        models.run(&format!("{FRAME} lp*{} {FRAME}", lines - 1));
        for line in 0..130 {
            assert_eq!(group(&models), line % groups, "{lines} lines");
            models.run("lp");
        }
    }
}

#[test]
fn a_field_has_60_groups_until_a_frame_is_measured() {
    let mut models = numbered();
    models.run(&format!("{FRAME} lp*7 {FRAME} por_n=0 por_n=1 lp"));
    assert_eq!(group(&models), 1);
    models.run(&format!("{FRAME} lp*59"));
    assert_eq!(group(&models), 59);
    models.run("lp");
    assert_eq!(group(&models), 0);
}

#[test]
fn ca_counts_only_where_a_field_ends() {
    let mut models = after(&format!("{FRAME} lp*7 ca=1 {FRAME}"));
    for (steps, field) in [("lp", 0), ("lp", 1), ("lp ca=0 lp", 1), ("ca=1 lp*4", 3), ("lp*2", 0)] {
        models.run(steps);
        assert_eq!(pattern(&models), field, "{steps}");
    }
}

#[test]
fn the_interval_is_sampled_by_the_line_pulse() {
    let mut models = after(&format!("{FRAME} lp*4 f2s=1"));
    assert_eq!(pattern(&models), 0);
    models.run("lp=1 lp=0,f1s=1");
    assert_eq!(pattern(&models), 2, "group 5, changing every 2");
}

#[test]
fn a_group_is_read_as_it_stood_before_the_same_pulse_wrote_it() {
    let mut models = after(&format!("{FRAME} lp*3 {LIT_GROUP}"));
    assert_eq!(models.all("latch_q"), None);
    assert_eq!(models.all("dac_code"), None);
    models.run("lp");
    assert_eq!(models.all("latch_q"), Some(1));
}

#[test]
fn only_a_whole_group_inside_a_frame_is_written() {
    let whole = "xscl*20 lp";
    for lines in [
        format!("xscl*20 {FRAME} {whole} xscl*19 lp {whole}"),
        format!("xscl*20 {FRAME} {whole} lp {whole}"),
        format!("xscl*20 {FRAME} {whole} {whole} xscl*20 {FRAME} lp*3"),
        format!("{FRAME} lp*239 {whole} {whole} {whole} {whole}"),
        format!("por_n=0 por_n=1 {whole} {whole} {whole} {whole}"),
    ] {
        let mut models = numbered();
        models.run(&format!("d=0xff {lines} {FRAME}"));
        assert_eq!(models.ones("latch_q"), [0, 160, 320, 480], "{lines}");
    }
}

#[test]
fn self_refresh_is_set_by_an_empty_group_and_cleared_by_a_whole_one() {
    let mut models = after("");
    for (steps, self_refresh) in [
        ("lp*8", 0),
        (&format!("{FRAME} lp*2 xscl lp"), 0),
        ("lp*3", 0),
        ("lp", 1),
        ("xscl*40 lp*4", 1),
        (LIT_GROUP, 0),
        ("lp*4", 1),
        (LIT_GROUP, 0),
        ("xscl lp*4 por_n=0 por_n=1 yd=1 lp*4", 1),
        ("por_n=0", 0),
    ] {
        models.run(steps);
        assert_eq!(models.pin("self_refresh"), self_refresh, "{steps}");
    }
}

/// Four lit rows give -V2 while FR is low and V2 while it is high, under every pattern.
#[test]
fn fr_takes_effect_one_line_pulse_after_it_is_sampled() {
    let mut models = after(&format!("{LIT_GROUP} {FRAME}"));
    for (steps, code) in [
        ("fr=1 lp", 1),
        ("fr=0 lp", 3),
        ("lp", 1),
        ("lsel=1 lp fr=1 lp fr=0 lp", 1),
        ("lp", 3),
        ("por_n=0 por_n=1", 1),
    ] {
        models.run(steps);
        assert_eq!(models.all("dac_code"), Some(code), "{steps}");
    }
}

#[test]
fn display_off_forces_vc_at_once_and_changes_nothing_else() {
    let mut models = after("doff_n=0");
    assert_eq!((models.all("dac_code"), models.all("latch_q")), (Some(2), None));
    models.run(&format!("{LIT_GROUP} {FRAME}"));
    assert_eq!((models.all("dac_code"), models.all("latch_q")), (Some(2), Some(1)));
    models.run("doff_n=1");
    assert_eq!(models.all("dac_code"), Some(1));
}

#[test]
fn one_unknown_row_makes_its_output_unknown() {
    let mut models = after(&format!("xscl*40 {FRAME} xscl*40 lp"));
    models.panel.set_unknown_data(0b0100);
    models.run("xscl");
    models.panel.set_unknown_data(0);
    models.run(&format!("xscl*39 lp xscl*40 lp {FRAME}"));
    assert_eq!(models.read(0, "dac_code")[..3], [Some(3), None, Some(3)]);
    assert_eq!([161, 321].map(|bit| models.lane("latch_q", bit)), [Some(0), None]);
}
