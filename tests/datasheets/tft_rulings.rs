//! The TFT drivers step by step, with the choices made where a datasheet is silent.

use lcdcosim::{T6l79, T6l79Pins};

use crate::bench::{Bench, Models, TFT_CHIPS};

const START: &str = "start=1 clock start=0";
const NONE: [usize; 0] = [];

/// A script that shifts in a whole line, with the same data at each edge.
fn line(data: u64) -> String {
    format!("d={data} {START} clock*138")
}

/// The groups and ports of each of `TFT_CHIPS`.
fn sizes() -> impl Iterator<Item = (&'static str, (usize, usize))> {
    TFT_CHIPS.into_iter().zip([(70, 6), (64, 6), (80, 3), (136, 3)])
}

#[test]
fn the_token_walks_the_groups_and_ports_keep_their_order_both_ways() {
    for (chip, (groups, ports)) in sizes() {
        for (direction, start) in [(1, "start"), (0, "reverse_start")] {
            let data = 0o060504030201 & ((1_u64 << (6 * ports)) - 1);
            let script = format!("direction={direction} d={data} {start}=1 clock {start}=0");
            let mut models = Models::after(chip, &script);
            assert_eq!(models.all("sample_q"), None, "edge 0 writes nothing");
            for edge in 0..groups {
                let group = if direction == 1 { edge } else { groups - 1 - edge };
                assert_eq!(models.ones("shift_q"), [group], "{chip}");
                assert_eq!(models.lane("sample_q", ports * group), None);
                models.run("clock");
                let written = &models.read(0, "sample_q")[ports * group..][..ports];
                assert_eq!(written, &[1, 2, 3, 4, 5, 6].map(Some)[..ports], "{chip}");
            }
            let full = models.read(0, "sample_q");
            models.run("d=0 clock*3");
            assert_eq!((models.ones("shift_q"), models.read(0, "sample_q")), (vec![], full));
        }
    }
}

#[test]
fn start_is_ignored_up_to_the_last_data_edge_and_taken_at_the_next() {
    for (chip, (groups, _)) in sizes() {
        let mut models = Models::after(chip, "reverse_start=1 clock");
        assert_eq!(models.ones("shift_q"), NONE, "{chip} heard its carry pin");
        models.run(&format!("{START} clock*4 {START}"));
        assert_eq!(models.ones("shift_q"), [5], "{chip}");
        models.run(&format!("start=1 clock*{}", groups - 5));
        assert_eq!(models.ones("shift_q"), NONE, "{chip}");
        models.run("clock");
        assert_eq!(models.ones("shift_q"), [0], "{chip}");
    }
}

#[test]
fn an_edge_samples_the_levels_before_its_step() {
    for (chip, (_, ports)) in sizes() {
        let mut models = Models::after(chip, "clock=1,start=1 clock=0");
        assert_eq!(models.ones("shift_q"), NONE, "{chip}");
        models.run("clock=1,start=0,d=7 clock=0 clock=1,d=9 clock=0 clock=1,d=11");
        assert_eq!([0, ports].map(|lane| models.lane("sample_q", lane)), [Some(7), Some(9)]);
    }
}

#[test]
fn a_second_power_on_ends_the_transfer_and_keeps_data() {
    for chip in TFT_CHIPS {
        let mut models = Models::after(chip, &line(5));
        models.run(&format!("load=1 clock*3 load=0 clock*2 d=6 {START} clock"));
        let data = |models: &Models| {
            let ports = ["sample_q", "latch_q", "dac_code", "dac_low"];
            ports.map(|port| models.chip().output(port).ok())
        };
        let before = data(&models);
        models.run("por_n=0");
        assert_eq!(models.ones("shift_q"), NONE, "{chip}");
        models.run("por_n=1 clock*2");
        assert_eq!(data(&models), before, "{chip}");
        assert_eq!(models.lane("dac_code", 0), Some(5));
    }
}

#[test]
fn unknown_data_spoils_its_own_channel_and_stays_unknown_when_copied() {
    for chip in TFT_CHIPS {
        let mut models = Models::after(chip, &line(0));
        models.run(START);
        models.panel.set_unknown_data(1 << 6);
        models.run("clock");
        models.panel.set_unknown_data(0);
        models.run("clock*138 load=1 clock*3 load=0");
        let mut codes = models.read(0, "dac_code");
        assert_eq!(codes.remove(1), None, "{chip}");
        assert!(codes.iter().all(|&code| code == Some(0)), "{chip}");
    }
}

#[test]
fn inversion_is_sampled_with_the_data() {
    for (chip, pin, inverted) in [
        ("ks0678", "datpol1", &[63, 63, 63, 0, 0, 0][..]),
        ("ks0678", "datpol2", &[0, 0, 0, 63, 63, 63]),
        ("t6l79", "dinv", &[63; 6]),
        ("mn838896", "inv", &[63; 3]),
    ] {
        let models = Models::after(chip, &format!("{START} {pin}=1 clock {pin}=0 clock"));
        let written: Vec<_> = models.read(0, "sample_q").into_iter().flatten().collect();
        assert_eq!(written, [inverted, &vec![0; inverted.len()]].concat(), "{chip} {pin}");
    }
}

#[test]
fn dot_inverting_chips_take_pol_as_load_rises_and_show_it_as_load_falls() {
    for (chip, odd_upper, odd_lower) in [("ks0678", 1, 0), ("t6l79", 0, 1)] {
        let mut models = Models::after(chip, &line(5));
        models.run(&format!("pol={odd_upper} load=1,pol={odd_lower} clock*3"));
        assert_eq!(models.lane("latch_q", 0), Some(5));
        assert_eq!([models.all("dac_code"), models.all("dac_low")], [None; 2]);
        models.run("load=0");
        let even: Vec<_> = (1..models.spec().channels).step_by(2).collect();
        assert_eq!((models.lane("dac_code", 0), models.ones("dac_low")), (Some(5), even.clone()));

        models.run(&format!("{} load=1 clock*3", line(6)));
        assert_eq!((models.lane("dac_code", 0), models.ones("dac_low")), (Some(5), even.clone()));
        assert_eq!(models.all("out_en"), Some(1));
        models.run("load=0");
        let odd: Vec<_> = even.iter().map(|channel| channel - 1).collect();
        assert_eq!((models.lane("dac_code", 0), models.ones("dac_low")), (Some(6), odd));
    }
}

#[test]
fn ks0678_load_clears_the_transfer_and_carry_at_once_but_only_once() {
    let mut models = Models::after("ks0678", &format!("{START} clk2*69"));
    assert_eq!(models.pin("dio2_o"), 1);
    models.run("clk1=1");
    assert_eq!((models.pin("dio2_o"), models.ones("shift_q")), (0, vec![]));
    models.run(&format!("d=9 {START} clk2"));
    assert_eq!((models.ones("shift_q"), models.lane("sample_q", 0)), (vec![1], Some(9)));
    assert_eq!(models.lane("latch_q", 0), Some(0));
}

#[test]
fn ks0678_clock_in_the_step_of_the_load_writes_but_the_clear_wins() {
    let mut models = Models::after("ks0678", &format!("{} d=9 {START} clk2=1,clk1=1", line(5)));
    assert_eq!([models.lane("sample_q", 0), models.lane("latch_q", 0)], [Some(9), Some(5)]);
    assert_eq!(models.ones("shift_q"), NONE);
    models.run("clk2=0 clk1=0 start=1 clk2=1,clk1=1");
    assert_eq!(models.ones("shift_q"), NONE);
}

#[test]
fn ks0678_test_turns_the_outputs_off_at_once() {
    let mut models = Models::after("ks0678", &format!("{} clk1 test=1", line(0)));
    assert_eq!([models.all("out_en"), models.all("dac_code")], [Some(0); 2]);
    models.run("test=0");
    assert_eq!(models.all("out_en"), Some(1));
}

#[test]
fn a_clocked_load_acts_once_a_pulse_and_leaves_a_transfer_alone() {
    for chip in ["t6l79", "jbt6l77", "mn838896"] {
        let mut models = Models::after(chip, &format!("{} load clock=1,load=1 clock=0", line(5)));
        assert_eq!(models.all("latch_q"), None, "{chip} loaded with no edge that saw the pulse");
        models.run(&format!("clock {}", line(6)));
        assert_eq!(models.lane("latch_q", 0), Some(5), "{chip}");

        models.run(&format!("load=0 d=7 {START} load=1 clock"));
        assert_eq!([models.lane("sample_q", 0), models.lane("latch_q", 0)], [Some(7), Some(6)]);
        assert_eq!(models.ones("shift_q"), [1], "{chip}");

        models.run("clock=0 load=0 por_n=0 por_n=1 load=1 clock");
        assert_eq!(models.lane("latch_q", 0), Some(7), "{chip} after power-on");
    }
}

#[test]
fn t6l79_load_that_falls_with_the_clock_shows_the_old_line() {
    let models = Models::after("t6l79", &format!("{} load=1 cph=1,load=0", line(5)));
    assert_eq!([models.lane("latch_q", 0), models.lane("dac_code", 0)], [Some(5), None]);
}

#[test]
fn t6l79_reports_low_power() {
    let mut chip = T6l79::new();
    assert!(!chip.low_power());
    chip.step(T6l79Pins { testp_n: false, ..T6l79Pins::default() });
    assert!(chip.low_power());
}

#[test]
fn jbt6l77_outputs_follow_the_level_of_load_whatever_testb() {
    for testb in [1, 0] {
        let mut models = Models::after("jbt6l77", &format!("testb={testb} {}", line(5)));
        for (steps, enabled, code) in
            [("", 0, None), ("load=1", 1, None), ("cph", 1, Some(5)), ("load=0", 0, Some(5))]
        {
            models.run(steps);
            assert_eq!((models.all("out_en"), models.lane("dac_code", 0)), (Some(enabled), code));
        }
    }
}

#[test]
fn mn838896_skipped_groups_go_off_at_once_and_keep_their_data() {
    for (straps, first, last) in
        [("mode2=0", 67, 70), ("mode1=0", 63, 74), ("mode1=0 mode2=0", 61, 76)]
    {
        let mut models = Models::after("mn838896", &format!("{} {straps}", line(0o010101)));
        let skipped: Vec<_> = (3 * (first - 1)..3 * last).collect();
        let used: Vec<_> = (0..408).filter(|channel| !skipped.contains(channel)).collect();
        assert_eq!(models.ones("out_en"), used, "{straps}");
        models.run(&format!("d=0 {START} fy*{}", first - 1));
        assert_eq!(models.ones("shift_q"), [last], "{straps}");
        models.run("fy*80 ld=1 fy");
        assert_eq!(models.ones("dac_code"), skipped, "{straps}");
    }
}

#[test]
fn mn838896_takes_the_format_at_edge_0_and_spreads_bit_5_after_inversion() {
    let data = 0o374037;
    let script = format!("d={data} mode3=1 {START} mode3=0 fy inv=1 fy");
    let mut models = Models::after("mn838896", &script);
    assert_eq!(models.read(0, "sample_q")[..6], [0, 63, 0, 63, 0, 63].map(Some));
    models.run(&format!("inv=0 fy*136 {START} mode3=1 fy"));
    assert_eq!(models.read(0, "sample_q")[..3], [0o37, 0o40, 0o37].map(Some));
}

#[test]
fn mn838896_is_off_for_one_clock_when_a_load_changes_the_format() {
    let mut models = Models::row("mn838896", 1);
    for (mode3, was, enabled) in [(0, 0, 1), (1, 0, 0), (1, 1, 1), (0, 1, 0)] {
        models.run(&format!("ld=0 mode3={mode3} {} ld=1", line(0)));
        assert_eq!(models.pin("binary"), was);
        models.run("fy");
        assert_eq!((models.pin("binary"), models.all("out_en")), (mode3, Some(enabled)));
        models.run("fy=1");
        assert_eq!(models.all("out_en"), Some(1));
        models.run("fy=0");
    }
}

#[test]
fn mn838896_load_on_edge_0_shows_the_format_of_the_line_before() {
    let mut models = Models::after("mn838896", &format!("mode3=1 ld=1 {START}"));
    assert_eq!(models.pin("binary"), 0);
    models.run("ld=0 fy*138 ld=1 fy");
    assert_eq!(models.pin("binary"), 1);
    models.run("ld=0 por_n=0 por_n=1");
    assert_eq!((models.pin("binary"), models.all("out_en")), (0, Some(1)));
}

#[test]
fn mn838896_power_save_is_sampled_and_the_gamma_switch_is_not() {
    let mut models = Models::row("mn838896", 1);
    for (steps, enabled, gamma_on) in [
        ("rsw=1", 1, 0),
        ("rsw=0", 1, 1),
        ("test2=1 ps=1", 1, 1),
        ("fy", 0, 0),
        ("test1=1", 0, 1),
        ("test1=0 test2=0", 0, 1),
        ("test2=1 ps=0", 0, 0),
        ("fy", 1, 1),
        ("ps=1 fy por_n=0 por_n=1", 1, 1),
    ] {
        models.run(steps);
        assert_eq!(
            (models.all("out_en"), models.pin("gamma_on")),
            (Some(enabled), gamma_on),
            "{steps}"
        );
    }
}
