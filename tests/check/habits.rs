//! Sound controllers of the families, with the habits of those that people write. None may get a warning.

use crate::support::{Rows, check};
use crate::wave::Wave;

/// A program that sets pins and waits, as on a microcontroller.
#[derive(Default)]
struct Program {
    wave: Wave,
    now: u64,
}

impl Program {
    /// `pins` are `NAME=BITS` words.
    fn set(&mut self, pins: &str, nanoseconds: u64) -> &mut Self {
        for (name, bits) in pins.split_whitespace().filter_map(|pin| pin.split_once('=')) {
            self.wave.set(name, self.now, bits);
        }
        self.now += nanoseconds;
        self
    }

    fn pulse(&mut self, pin: &str, [high, low]: [u64; 2]) -> &mut Self {
        self.set(&format!("{pin}=1"), high).set(&format!("{pin}=0"), low)
    }

    #[track_caller]
    fn shows(&mut self, arguments: &str, rows: &Rows) -> String {
        self.wave.set("end", self.now, "1");
        check(self.wave.vcd(), arguments).shows(rows)["notes"].to_string()
    }
}

fn is_lit(x: usize, y: usize) -> bool {
    (x * 7 + x / 5 + y * 3) % 5 < 2
}

fn mono(width: usize, height: usize, row_of: fn(usize) -> usize) -> Rows {
    (0..height)
        .map(|y| (0..width).map(|x| [255 * u8::from(is_lit(x, row_of(y))); 3]).collect())
        .collect()
}

/// The four pixels of one clock, each as `dark` or `lit`.
fn word(clock: usize, y: usize, [dark, lit]: [&str; 2]) -> String {
    (4 * clock..4 * clock + 4).map(|x| if is_lit(x, y) { lit } else { dark }).collect()
}

const INK: [&str; 2] = ["01", "10"];

#[test]
fn e_paper_whose_outputs_are_on_only_during_a_short_pulse_of_ckv() {
    let mut program = Program::default();
    program.set("XCL=0 XLE=0 XOE=0 XSTL=1 CKV=0 SPV=1 D=00000000", 1000);
    for _ in 0..2 {
        program
            .pulse("CKV", [1000, 4000])
            .set("SPV=0", 50)
            .pulse("CKV", [1000, 4000])
            .set("SPV=1", 50)
            .pulse("CKV", [1000, 4000]);
        for y in 0..10 {
            program.set("XSTL=0", 50);
            for clock in 0..200 {
                program.set(&format!("D={}", word(clock, y, INK)), 50).pulse("XCL", [50, 0]);
            }
            program.set("XSTL=1", 50);
            for _ in 0..4 {
                program.pulse("XCL", [50, 50]);
            }
            // An interrupt holds up some rows.
            let rest = if y % 4 == 0 { 90_000 } else { 20_000 };
            program
                .pulse("XLE", [400, 50])
                .set("CKV=1", 20)
                .pulse("XOE", [5000, 20])
                .set("CKV=0", rest);
        }
        for _ in 0..5 {
            program.pulse("CKV", [1000, 4000]);
        }
        program.set("", 300_000);
    }
    let notes = program.shows("epaper", &mono(800, 10, |y| y));
    assert!(notes.contains("800 pixels, the usual one nearest to lines of 204 clocks"), "{notes}");
}

#[test]
fn e_paper_with_a_one_clock_start_that_drives_a_row_while_the_next_is_sent() {
    let mut program = Program::default();
    program.set("ep_ckh=0 ep_leh=0 ep_oe=0 ep_sth=1 ep_ckv=0 ep_stv=1 ep_data=00000000", 1000);
    for _ in 0..3 {
        program
            .set("ep_stv=0", 50)
            .pulse("ep_ckv", [500, 500])
            .pulse("ep_ckv", [500, 500])
            .set("ep_stv=1 ep_oe=1", 50)
            .pulse("ep_ckv", [500, 500]);
        for y in 0..=8 {
            program.pulse("ep_leh", [300, 50]).set("ep_ckv=1", 200);
            for clock in (0..20).filter(|_| y < 8) {
                let start = u8::from(clock > 0);
                program
                    .set(&format!("ep_sth={start} ep_data={}", word(clock, y, INK)), 20)
                    .pulse("ep_ckh", [20, 0]);
            }
            program.set("", 3000).set("ep_ckv=0", 500);
        }
        program.set("ep_oe=0", 50_000);
    }
    program.shows("epaper", &mono(80, 8, |y| y));
}

#[test]
fn an_stn_with_doubled_lines_blanking_and_an_m_that_is_out_of_step() {
    let mut program = Program::default();
    program.set("CP=0 LP=0 FRM=0 DF=0 D=0000", 1000);
    for load in 0..3 * 19 {
        let row = load % 19;
        program.set(&format!("FRM={}", u8::from(row == 0)), 100);
        // The last of a line's clocks come while the load is high, and are spare.
        for clock in (0..40).filter(|_| row < 16 && row % 2 == 0) {
            program
                .set(&format!("D={}", word(clock, row / 2, ["0", "1"])), 0)
                .pulse("CP", [100, 100]);
        }
        program.set("LP=1", if row < 16 && row % 2 == 0 { 0 } else { 8000 });
        if row < 16 && row % 2 == 0 {
            program.pulse("CP", [100, 100]).pulse("CP", [100, 100]);
        }
        program.set(&format!("LP=0 DF={}", load / 9 % 2), 100);
    }
    let notes = program.shows("stn --lines 16", &mono(160, 16, |y| y / 2));
    assert!(notes.contains("spare clocks, up to 42 in all; only the first 40 count"), "{notes}");
}

#[test]
fn a_hub75_that_scans_plane_by_plane_and_latches_during_its_last_clock() {
    let mut program = Program::default();
    program.set("clk=0 sclk=0 stb=0 blank=1 row=xx rgb0=000 rgb1=000", 100);
    for (plane, row) in (0..2 * 2 * 4).map(|nth| (nth / 4 % 2, 3 - nth % 4)) {
        // One spare clock comes first.
        for x in [0].into_iter().chain(0..32) {
            let [upper, lower] = [row, row + 4].map(|y| u8::from(is_lit(x + plane, y)));
            program
                .set(&format!("rgb0=00{upper} rgb1={lower}00 stb={}", u8::from(x == 31)), 30)
                .pulse("sclk", [30, 0]);
        }
        program.set(&format!("stb=0 row={row:02b} blank=0"), 1000 << plane).set("blank=1", 0);
    }
    let level = |x, y| 85 * u8::from(is_lit(x, y)) + 170 * u8::from(is_lit(x + 1, y));
    let pixel = |x, y| if y < 4 { [level(x, y), 0, 0] } else { [0, 0, level(x, y)] };
    let notes =
        program.shows("hub75", &(0..8).map(|y| (0..32).map(|x| pixel(x, y)).collect()).collect());
    assert!(notes.contains("only the last 32 count"), "{notes}");
}

#[test]
fn a_74hc595_that_is_always_on_and_written_once() {
    let mut program = Program::default();
    program.set("SH_CP=0 ST_CP=0 DS=0", 100);
    for x in (0..8).rev() {
        program.set(&format!("DS={}", u8::from(is_lit(x, 0))), 100).pulse("SH_CP", [100, 100]);
    }
    program.set("ST_CP=1", 0).shows("74hc595", &mono(8, 1, |y| y));
}
