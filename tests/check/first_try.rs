//! The names that real controllers use, the tables that FPGA tools write, and pins with no names.

use crate::passive;
use crate::support::{Folder, check};
use crate::wave::{Bus, T6L79, Wave, seconds};

const MN: Bus = Bus { pins: ["fy", "ld", "sthr"], ports: 3, groups: 136, period: 200, delay: 100 };

#[test]
fn a_tft_bus_is_found_under_its_usual_names() {
    for pins in [
        ["lcd_dclk", "lcd_le", "lcd_sth"],
        ["CKH", "TP", "STH"],
        ["o_tft_ckh", "LD_OBUF", "sth~reg0"],
    ] {
        let wave = || Bus { pins, ..MN }.wave();
        check(wave().rename("d", "lcd_rgb").vcd(), "mn838896").shows(&MN.picture());
        check(wave().split(6, |n| format!("lcd_{}", ["r", "g", "b"][n])).vcd(), "mn838896")
            .shows(&MN.picture());
    }
    let marked =
        Bus { pins: ["fpga0_ckh", "fpga0_le", "fpga0_sth"], ..MN }.wave().rename("d", "fpga0_data");
    check(marked.tie("fifo_load", "0").vcd(), "mn838896").shows(&MN.picture());
    let plain = Bus { pins: ["lcd_clk", "lcd_latch", "lcd_start"], ..MN }.wave().tie("clk", "0");
    check(plain.vcd(), "mn838896").shows(&MN.picture());
    let slashes = Bus { pins: ["top/u/CLK2", "top/u/CLK1", "top/u/DI/O1"], groups: 70, ..T6L79 };
    check(slashes.wave().rename("d", "top/u/d").vcd(), "ks0678").shows(&slashes.picture());
    let bits = MN.wave().split(1, |n| format!("{}{}", ["R", "G", "B"][n / 6], n % 6));
    check(bits.csv(seconds), "mn838896").shows(&MN.picture());
    let eight = ["red", "green", "blue"].iter().enumerate().fold(MN.wave(), |wave, (n, name)| {
        wave.derive("d", name, |bits| format!("{}10", &bits[12 - 6 * n..][..6]))
    });
    check(eight.without("d").vcd(), "mn838896").shows(&MN.picture());
    let two_pixels = T6L79.wave().split(6, |n| format!("{}{}", ["r", "g", "b"][n % 3], n / 3));
    check(two_pixels.vcd(), "t6l79").shows(&T6L79.picture());
}

#[test]
fn a_passive_bus_is_found_under_its_usual_names() {
    for [clock, line, frame, data] in [
        ["CL2", "CL1", "FLM", "D"],
        ["FPSHIFT", "FPLINE", "FPFRAME", "FPDAT"],
        ["lcd_xck", "lcd_lp", "lcd_flm", "lcd_d"],
    ] {
        let wave = passive::wave(1, 4).rename("XSCL", clock).rename("LP", line).rename("YD", frame);
        let run = check(wave.rename("d", data).tie("M", "0").vcd(), "tp6410");
        assert_eq!(run.findings(), ["warning dc-balance"], "M is found, and is stuck");
        assert!(run.picture.unwrap() == passive::picture(1));
    }
}

/// Renames every wire as an analyser would, in an order that gives nothing away.
fn anonymous(mut wave: Wave) -> String {
    wave.0.rotate_left(2);
    for (number, (name, _)) in wave.0.iter_mut().enumerate() {
        *name = format!("Channel {number}");
    }
    wave.csv(seconds)
}

#[test]
fn the_proposed_options_can_be_pasted_into_a_shell() {
    let pol = |mut wave: Wave| {
        (0..6).for_each(|line| wave.set("pol", line * 3360 + 100, ["0", "1"][line as usize % 2]));
        wave.force("pol", [0, 100], "0")
    };
    let t6l79 = pol(T6L79.lines(6, Some)).split(1, |n| format!("b{n}"));
    for (chip, wave, picture) in [
        ("mn838896", MN.wave().split(1, |n| format!("b{n}")), MN.picture()),
        ("t6l79", t6l79, crate::support::expected(384, 0..6)),
        ("tp6410", passive::wave(1, 4).split(1, |n| format!("b{n}")), passive::picture(1)),
    ] {
        let folder = Folder::new();
        folder.write("wave", anonymous(wave));
        let refusal = folder.run(&format!("{chip} wave"));
        refusal.refused(&["try:"]);
        let options = refusal.stderr.lines().last().unwrap();
        folder.write("run.sh", format!("\"$1\" check {chip} wave --png out.png {options}"));
        let status = std::process::Command::new("sh")
            .args(["run.sh", env!("CARGO_BIN_EXE_lcdcosim")])
            .current_dir(folder.path(""))
            .output()
            .unwrap()
            .status;
        assert!(status.success() && folder.picture("out.png") == picture, "{chip}: {options}");
        assert_eq!(options.contains("pol="), chip == "t6l79", "{options}");
    }
}

/// One row for each half clock, under `heading`, with the data as `cell` writes it.
fn table(heading: &str, row: impl Fn(usize, [u8; 3], u32) -> String) -> String {
    let csv = MN.wave().csv(|_| String::new());
    let rows = csv.lines().skip(1).enumerate().map(|(number, line)| {
        let cells: Vec<_> = line.split(',').collect();
        let wires = [1, 2, 3].map(|column| cells[column].parse().unwrap());
        row(number, wires, u32::from_str_radix(cells[4], 2).unwrap()) + "\r\n"
    });
    format!("{heading}\r\n{}", rows.collect::<String>())
}

#[test]
fn vivados_table_is_read_in_every_radix() {
    let heading = "Sample in Buffer,Sample in Window,TRIGGER,top/fy,top/sthr,top/ld,top/d[17:0]";
    type Writer = (&'static str, fn(u32) -> String);
    let writers: [Writer; 5] = [
        ("BINARY", |d| format!("{d:018b}")),
        ("OCTAL", |d| format!("{d:06o}")),
        ("HEX", |d| format!("{d:05x}")),
        ("UNSIGNED", |d| d.to_string()),
        ("SIGNED", |d| ((d << 14) as i32 >> 14).to_string()),
    ];
    for (radix, write) in writers {
        let heading =
            format!("{heading}\r\nRadix - UNSIGNED,UNSIGNED,UNSIGNED,HEX,BINARY,UNSIGNED,{radix}");
        let csv = table(&heading, |n, [fy, sthr, ld], d| {
            format!("{n},{n},0,{fy},{sthr},{ld},{}", write(d))
        });
        check(csv, "mn838896").shows(&MN.picture());
    }
    let signed_wires =
        format!("{heading}\r\nRadix - UNSIGNED,UNSIGNED,UNSIGNED,SIGNED,SIGNED,SIGNED,HEX");
    let csv = table(&signed_wires, |n, wires, d| {
        let [fy, sthr, ld] = wires.map(|wire| -i32::from(wire));
        format!("{n},{n},0,{fy},{sthr},{ld},{d:x}")
    });
    check(csv, "mn838896").shows(&MN.picture());

    let windows =
        table(heading, |n, [fy, sthr, ld], d| format!("{n},{},0,{fy},{sthr},{ld},{d:x}", n % 630));
    assert!(check(windows, "mn838896").json()["notes"].to_string().contains("pauses 1 time"));
    let wide = table(heading, |n, [fy, sthr, ld], _| format!("{n},{n},0,{fy},{sthr},{ld},40000"));
    check(wide, "mn838896").refused(&["wave:2", "a number of 18 bits in column 7"]);
}

#[test]
fn a_group_of_signaltaps_is_read_in_its_own_radix() {
    let heading = "Groups:\r\nd[17..0] =, d[17], d[0], unsigned decimal\r\n\r\nData:\r\ntime unit: ns, fy, sthr, ld, d[17..0], ";
    let csv = table(heading, |n, [fy, sthr, ld], d| {
        format!("{}, {fy}, {sthr}, {ld}, {d}, ", n as i64 - 64)
    });
    check(csv + "9000, X, X, X, XXXXXX, \r\n", "mn838896").shows(&MN.picture());
}

#[test]
fn rigols_newer_table_has_floats_for_its_channels() {
    let csv = table("Time(s),D7-D0,D15-D8,t0 = -0.01s, tInc = 1e-07,", |_, [fy, sthr, ld], _| {
        format!("-9.999999E-03,{:.6E},{:.6E},,", f64::from(fy + 2 * sthr), f64::from(4 * ld))
    });
    let run = check(csv, "mn838896 --pin fy=D0 --pin sthr=D1 --pin ld=D10 --pin d=0");
    assert_eq!((run.findings(), &run.json()["lines"]), (vec![], &3.into()));
    assert_eq!(run.json()["time_unit"], "ps");
}

#[test]
fn times_between_ticks_keep_their_edges() {
    let vcd = MN.wave().vcd().replace("$timescale 1ns $end\n", "");
    let scaled = vcd.lines().map(|line| match line.strip_prefix('#') {
        Some(time) => format!("#{:?}\n", time.parse::<f64>().unwrap() * 0.001),
        None => format!("{line}\n"),
    });
    let scaled: String = scaled.collect();
    check(&scaled, "mn838896").shows(&MN.picture());
    assert!(check(&scaled, "mn838896 --timescale 1us").findings().is_empty());
    assert_eq!(check(&scaled, "mn838896 --timescale 100ns").status, Some(1));
}

#[test]
fn the_first_missing_link_is_named() {
    let between_edges = |wave: Wave, pin: &str| wave.tie(pin, "0").force(pin, [1020, 1050], "1");
    for (wave, words) in [
        (between_edges(MN.wave(), "sthr"), "no clock edge saw the start (sthr_i) high"),
        (between_edges(MN.wave(), "ld"), "no clock edge saw ld high"),
        (
            MN.wave().force("ld", [1000, 100_000], "0").force("ld", [100, 700], "1"),
            "no load came after",
        ),
    ] {
        let run = check(wave.vcd(), "mn838896");
        assert!(run.status == Some(1) && run.stdout.contains(words), "{words}: {}", run.stdout);
    }
    let one_chips_worth = check(passive::wave(1, 4).vcd(), "tp6410 --cascade 2");
    assert!(
        one_chips_worth.breaks(&["no-line-loaded"])["seen"].to_string().contains("chip 2 of 2")
    );
    assert!(one_chips_worth.stdout.contains("--cascade 1 fits"));
}
