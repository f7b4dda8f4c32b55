//! When the carry comes, counted in clock edges after the one that takes the start pulse.

use crate::bench::benches;

/// Checks both directions. `pins` are the start pin and the carry pin while the strap is high.
fn check(chip: &str, straps: &str, strap: &str, pins: [&str; 2], high_after: &[usize]) {
    for (level, [start, carry]) in [(1, pins), (0, [pins[1], pins[0]])] {
        for mut bench in benches(chip, 1) {
            bench.run(&format!("{straps} {strap}={level} {start}_i=1 clock {start}_i=0"));
            assert_eq!([start, carry].map(|pin| bench.pin(&format!("{pin}_oe"))), [0, 1]);
            let high = (1..300).filter(|_| {
                bench.run("clock");
                bench.pin(&format!("{carry}_o")) == 1
            });
            assert_eq!(high.collect::<Vec<_>>(), high_after, "{chip} {straps} {strap}={level}");
        }
    }
}

/// Section 6.7, whose last row prints High for Low.
#[test]
fn mn838896_carries_for_two_clocks_after_each_printed_count() {
    for (straps, count) in [
        ("mode1=1 mode2=1", 135),
        ("mode1=1 mode2=0", 131),
        ("mode1=0 mode2=1", 123),
        ("mode1=0 mode2=0", 119),
    ] {
        check("mn838896", straps, "rl", ["sthr", "sthl"], &[count, count + 1]);
    }
}

#[test]
fn the_other_tft_chips_carry_for_the_clock_before_their_last_data() {
    check("ks0678", "", "shl", ["dio1", "dio2"], &[69]);
    check("t6l79", "", "ud", ["dio", "doi"], &[63]);
    check("jbt6l77", "", "ud", ["dio", "doi"], &[79]);
}

#[test]
fn tp6410_enables_the_next_chip_from_bit_160_to_the_line_pulse() {
    for (shl, output) in [(1, "eio2_o"), (0, "eio1_o")] {
        for (bsel, clocks) in [(0, 40), (1, 20)] {
            for mut bench in benches("tp6410", 1) {
                bench.run(&format!("shl={shl} bsel={bsel} xscl*{} xscl=1", clocks - 1));
                for (steps, level) in [("", 1), ("xscl=0", 0), ("xscl*3 lp=1", 0), ("lp=0", 1)] {
                    bench.run(steps);
                    assert_eq!(bench.pin(output), level, "shl={shl} bsel={bsel}, after {steps}");
                }
            }
        }
    }
}
