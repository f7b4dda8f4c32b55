//! The voltage tables of the TFT datasheets. The models hold only the resistors.

use lcdcosim::{Gamma, find_chip};

type References = [(&'static str, f64)];

// Uneven, so that no segment's formula fits its neighbour or an undriven ladder.
const KS0678: &References = &[
    ("VGMA1", 7.7),
    ("VGMA2", 6.9),
    ("VGMA3", 5.6),
    ("VGMA4", 5.1),
    ("VGMA5", 4.2),
    ("VGMA6", 3.9),
    ("VGMA7", 2.8),
    ("VGMA8", 2.1),
    ("VGMA9", 1.7),
    ("VGMA10", 0.2),
];

const T6L79: &References = &[
    ("V0", 8.7),
    ("V1", 7.9),
    ("V2", 6.6),
    ("V3", 6.1),
    ("V4", 4.7),
    ("V5", 4.3),
    ("V6", 3.2),
    ("V7", 2.5),
    ("V8", 1.9),
    ("V9", 0.2),
];

const MN838896: &References = &[
    ("VREF0", 3.4),
    ("VREF1", 3.3),
    ("VREF2", 2.9),
    ("VREF3", 2.65),
    ("VREF4", 2.1),
    ("VREF5", 1.95),
    ("VREF6", 1.6),
    ("VREF7", 1.15),
    ("VREF8", 0.85),
    ("VREF9", 0.3),
    ("VREF10", 0.1),
];

/// Works out `A`, `A + (B - C) * n / m`, or a number of volts.
fn evaluate(formula: &[&str], references: &References) -> f64 {
    let value = |word: &str| match references.iter().find(|(pin, _)| *pin == word) {
        Some(&(_, volts)) => volts,
        None => word.parse().unwrap(),
    };
    match *formula {
        [word] => value(word),
        [a, "+", b, "-", c, "*", n, "/", m] => {
            value(a) + (value(b) - value(c)) * value(n) / value(m)
        }
        _ => panic!("not a formula: {formula:?}"),
    }
}

/// The rows of `table` that the chip's ladders miss by more than `tolerance`.
fn misses(chip: &str, table: &str, references: &References, tolerance: f64) -> Vec<String> {
    let gamma = Gamma::new(find_chip(chip).unwrap(), references).unwrap();
    let rows: Vec<_> = table.lines().filter(|row| !row.starts_with('#')).collect();
    assert!(gamma.ladders().iter().all(|ladder| ladder.len() == 64));
    assert_eq!(rows.len(), 64 * gamma.ladders().len());
    let mut misses = Vec::new();
    for (index, row) in rows.into_iter().enumerate() {
        let words: Vec<_> = row.split([' ', '(', ')']).filter(|word| !word.is_empty()).collect();
        let (ladder, code) = (usize::from(words[0] == "lower"), index % 64);
        assert_eq!((ladder, words[1]), (index / 64, &*format!("{code:02X}")));
        let error = gamma.ladders()[ladder][code] - evaluate(&words[2..], references);
        if error.is_nan() || error.abs() > tolerance {
            misses.push(words[..2].join(" "));
        }
    }
    misses
}

#[test]
fn ks0678_meets_its_128_formulas_but_for_one_misprint() {
    let printed = include_str!("printed/ks0678.txt");
    assert_eq!(misses("ks0678", printed, KS0678, 1e-12), ["upper 26"]);
    // The lower ladder's row has 1020, and with 020 the curve would double back.
    let corrected = printed.replace("* 020 /", "* 1020 /");
    assert_eq!(misses("ks0678", &corrected, KS0678, 1e-12), [""; 0]);
}

#[test]
fn t6l79_meets_its_128_formulas_but_for_two_misprints() {
    let printed = include_str!("printed/t6l79.txt");
    assert_eq!(misses("t6l79", printed, T6L79, 1e-12), ["lower 3D", "lower 3E"]);
    // Every other row of that segment starts from V6.
    let corrected = printed.replace("V7 + (V5 - V6)", "V6 + (V5 - V6)");
    assert_eq!(misses("t6l79", &corrected, T6L79, 1e-12), [""; 0]);
}

#[test]
fn mn838896_meets_its_64_formulas_falling_and_rising() {
    let printed = include_str!("printed/mn838896.txt");
    assert_eq!(misses("mn838896", printed, MN838896, 1e-12), [""; 0]);
    let rising: Vec<_> = MN838896.iter().map(|&(pin, volts)| (pin, 3.5 - volts)).collect();
    assert_eq!(misses("mn838896", printed, &rising, 1e-12), [""; 0]);
}

#[test]
fn jbt6l77_meets_its_64_voltages_within_1_mv() {
    let printed = include_str!("printed/jbt6l77.txt");
    assert_eq!(misses("jbt6l77", printed, &[("V0", 4.9), ("V10", 0.1)], 0.001), [""; 0]);
    assert_eq!(misses("jbt6l77", printed, &[], 0.001), [""; 0], "those are the defaults");
}
