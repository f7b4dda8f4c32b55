//! The example controller of each family, sound and with each of its faults, under Icarus.

use crate::support::{Folder, Rows, Run};

const TB: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tb");

/// A folder with `family.vcd` in it.
pub fn simulated(family: &str, [width, height]: [usize; 2], fault: u32) -> Folder {
    let folder = Folder::new();
    let module = family.trim_start_matches("74");
    for (source, copy) in [
        (format!("controller/{module}_controller.sv"), "dut.sv"),
        ("examples/families/family_tb.sv".into(), "tb.sv"),
    ] {
        folder.write(copy, std::fs::read(format!("{TB}/{source}")).unwrap());
    }
    let values = [
        format!("Family=\"{family}\""),
        format!("Width={width}"),
        format!("Height={height}"),
        format!("Fault={fault}"),
    ];
    let parameters = values.map(|value| format!("-Pfamily_tb.{value}")).join(" ");
    folder.tool("iverilog", &format!("-g2012 {parameters} tb.sv dut.sv"));
    folder.tool("vvp", "a.out");
    folder
}

fn checked(family: &str, size: [usize; 2], fault: u32, options: &str) -> Run {
    simulated(family, size, fault).check(&format!("{family} family.vcd {options}"))
}

/// The bench's test card.
pub fn shade([x, y]: [usize; 2], [width, height]: [usize; 2], most: usize) -> usize {
    let [across, down] = [(2 * x + 1).abs_diff(width), (2 * y + 1).abs_diff(height)];
    let ring = (across * across + down * down) * (most + 1) * 3 / (2 * height * height);
    most.checked_sub(ring).unwrap_or(x * (most + 1) / width)
}

fn card(size: [usize; 2], pixel: impl Fn([usize; 2]) -> [u8; 3]) -> Rows {
    (0..size[1]).map(|y| (0..size[0]).map(|x| pixel([x, y])).collect()).collect()
}

fn greys(size: [usize; 2]) -> Rows {
    card(size, |at| [[0, 64, 128, 191, 255][shade(at, size, 4)]; 3])
}

#[track_caller]
fn warns(run: &Run, rule: &str, words: &str) {
    assert_eq!(
        (run.status, run.findings()),
        (Some(0), vec![format!("warning {rule}")]),
        "{}",
        run.stdout
    );
    assert!(
        run.json()["violations"][0]["seen"].as_str().unwrap().contains(words),
        "{}",
        run.stdout
    );
}

#[test]
fn a_hub75_panel_needs_no_option() {
    let size = [32, 16];
    let colour =
        |[x, y]: [usize; 2]| [shade([x, y], size, 15), x / 2, y].map(|level| 17 * level as u8);
    let folder = simulated("hub75", size, 0);
    let json = folder.check("hub75 family.vcd").shows(&card(size, colour));
    assert_eq!([&json["width"], &json["height"], &json["frames"]], [32, 16, 4]);
    assert!(json["notes"][0].as_str().unwrap().starts_with("the width is taken to be 32 pixels"));
    assert_eq!(json["pins"]["clk"], "family_tb.gen_hub75.hub75_clk");

    let turned = card(size, |[x, y]| colour([31 - x, 15 - y]));
    folder
        .check("hub75 family.vcd --width 32 --lines 16 --set panel.mirror=[\"x\",\"y\"]")
        .shows(&turned);
    folder.check("hub75 family.vcd --set outputs=96 --cascade 2").shows(&card(size, colour));
    folder.check("hub75 family.vcd --frame 2").shows(&card(size, colour));
    folder.check("hub75 family.vcd --lines 15").refused(&["two banks", "even"]);
    folder
        .check("hub75 family.vcd --lines 32 --pin address=hub75_addr[2:0]")
        .refused(&["needs d_row"]);
    folder.check("hub75 family.vcd --average 2").refused(&["passive"]);
}

#[test]
fn each_fault_of_the_hub75_controller_is_named() {
    let run = |fault, options| checked("hub75", [32, 8], fault, options);
    warns(&run(1, ""), "line-length", "after 31 of 32 clocks");
    warns(&run(2, ""), "lit-while-switching", "the address changed while row 1 was lit");
    warns(&run(3, ""), "line-lost", "2 lines of 32 clocks came for one load");
    warns(&run(4, "--sample-rate 50MHz"), "data-on-edge", "the falling edge would be clean");
    warns(&run(5, ""), "unknown-data", "d[4] (g2)");
}

#[test]
fn an_stn_shows_its_last_frame_or_the_mean_of_several() {
    let size = [160, 12];
    let folder = simulated("stn", size, 0);
    let json = folder.check("stn family.vcd --average 4").shows(&greys(size));
    assert_eq!(json["inversion"], "frame");
    let is_on = |[x, y]: [usize; 2]| (3 + y + 3 - x % 4) % 4 < shade([x, y], size, 4);
    folder.check("stn family.vcd").shows(&card(size, |at| [255 * u8::from(is_on(at)); 3]));
    assert_eq!(folder.check("stn family.vcd --pin disp=0").findings(), ["error nothing-shown"]);
    let why = folder.check("stn family.vcd --pin flm=0").breaks(&["nothing-shown"]);
    assert_eq!(why["seen"], "flm never rose, so no row was opened");
}

#[test]
fn each_fault_of_the_stn_controller_is_named() {
    let run = |fault| checked("stn", [160, 12], fault, "");
    warns(&run(1), "line-length", "after 39 of 40 clocks, so the row ends in 4 pixels");
    warns(&run(2), "gate-offset", "1 row too high: flm is late");
    warns(&run(3), "dc-balance", "rows 1 to 12 kept one polarity");
    warns(&run(4), "line-lost", "only the first was kept");
}

#[test]
fn e_paper_shows_the_sum_of_its_frames() {
    let size = [48, 12];
    let folder = simulated("epaper", size, 0);
    let json = folder.check("epaper family.vcd --width 48").shows(&greys(size));
    assert!(json["notes"].to_string().contains("4 stage(s) after spv"), "{json}");
    folder
        .check("epaper family.vcd --set outputs=48 --set rows.offset=4 --lines 12")
        .shows(&greys(size));
    let first = card(size, |at| [if shade(at, size, 4) > 0 { 255 } else { 0 }; 3]);
    folder.check("epaper family.vcd --frame 1").shows(&first);
}

#[test]
fn each_fault_of_the_e_paper_controller_is_named() {
    let run = |fault, options| checked("epaper", [800, 6], fault, options);
    warns(&run(1, ""), "line-length", "after 199 of 200 clocks");
    warns(&run(2, "--set rows.offset=4"), "gate-offset", "1 row too high: spv is late");
    warns(&run(3, ""), "line-lost", "never taken");
}

#[test]
fn a_chain_of_74hc595s_is_one_row_and_each_fault_is_named() {
    let run = |fault, options| checked("74hc595", [16, 1], fault, options);
    for options in ["", "--cascade 2"] {
        let run = run(0, options);
        let picture = run.picture.clone().unwrap();
        assert_eq!((run.findings(), picture.len(), picture[0].len()), (vec![], 1, 16));
        assert!(
            picture[0].chunks(2).all(|pair| pair[0] == [255; 3] && pair[1][0].abs_diff(128) < 4),
            "{picture:?}"
        );
    }
    warns(&run(1, ""), "line-length", "after 15 of 16 clocks");
    warns(&run(2, "--sample-rate 50MHz"), "data-on-edge", "rising edge of srclk");
    warns(&run(3, ""), "line-lost", "only the last was kept");
}
