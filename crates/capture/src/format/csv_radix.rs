//! The value of a cell that holds several bits.

use crate::quantity::decimal;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Radix {
    Binary,
    Octal,
    Hex,
    Unsigned,
    Signed,
    Ascii,
    /// Binary if there is a digit for each bit, and otherwise hexadecimal.
    HexOrBinary,
    /// A whole number that may be written as a float, as an oscilloscope does.
    Float,
}

impl Radix {
    /// As Vivado's `Radix` row or SignalTap's list of groups names it.
    pub fn named(name: &str) -> Option<Self> {
        let name = name.to_lowercase();
        [
            ("bin", Self::Binary),
            ("oct", Self::Octal),
            ("hex", Self::Hex),
            ("unsigned", Self::Unsigned),
            ("signed", Self::Signed),
            ("dec", Self::Signed),
            ("ascii", Self::Ascii),
        ]
        .into_iter()
        .find_map(|(word, radix)| name.contains(word).then_some(radix))
    }
}

/// The cell in VCD's letters, or what was expected of it.
pub fn bits(cell: &[u8], radix: Option<Radix>, width: u32) -> Result<Vec<u8>, String> {
    let text = cell.to_ascii_lowercase();
    let (digits, radix) = match (&text[..], radix) {
        (_, Some(Radix::Ascii)) => (cell, Radix::Ascii),
        ([b'0', b'x', digits @ ..], None | Some(Radix::Float)) => (digits, Radix::Hex),
        ([b'0', b'x', digits @ ..], _)
            if !digits.is_empty() && !digits.contains(&b'x') && text.len() != width as usize =>
        {
            (digits, Radix::Hex)
        }
        ([b'0', b'b', digits @ ..], None | Some(Radix::Binary)) => (digits, Radix::Binary),
        ([b'0' | b'1' | b'x' | b'z'], _) => return Ok(text),
        (digits, Some(Radix::HexOrBinary)) if digits.len() == width as usize => {
            (digits, Radix::Binary)
        }
        (digits, Some(radix)) => (digits, radix),
        (_, None) => return Err("a number that starts with 0x or 0b".into()),
    };
    let letters = match radix {
        Radix::Binary => by_digit(digits, 1),
        Radix::Octal => by_digit(digits, 3),
        Radix::Hex | Radix::HexOrBinary => by_digit(digits.strip_suffix(b"h").unwrap_or(digits), 4),
        // Cells are trimmed, so an empty one was a space.
        Radix::Ascii if digits.is_empty() => Some(b"100000".into()),
        Radix::Ascii => {
            Some(digits.iter().flat_map(|byte| format!("{byte:08b}").into_bytes()).collect())
        }
        _ if digits.iter().all(|&digit| digit == b'x') && !digits.is_empty() => Some(b"x".into()),
        _ => whole_number(digits, radix, width),
    };
    let fits = |letters: &Vec<u8>| {
        !letters[..letters.len().saturating_sub(width as usize)].contains(&b'1')
    };
    letters.filter(fits).ok_or_else(|| format!("a number of {width} bits"))
}

fn by_digit(digits: &[u8], bits: u32) -> Option<Vec<u8>> {
    let mut letters = Vec::new();
    for &digit in digits.iter().filter(|&&digit| digit != b' ') {
        let value = if b"xzu".contains(&digit) {
            None
        } else {
            Some(char::from(digit).to_digit(1 << bits)?)
        };
        letters.extend(
            (0..bits).rev().map(|bit| value.map_or(b'x', |value| b'0' + (value >> bit & 1) as u8)),
        );
    }
    (!letters.is_empty()).then_some(letters)
}

fn whole_number(digits: &[u8], radix: Radix, width: u32) -> Option<Vec<u8>> {
    let value = match radix {
        Radix::Float => decimal(digits, 3).filter(|value| value % 1000 == 0)? / 1000,
        _ => str::from_utf8(digits).ok()?.replace(' ', "").parse().ok()?,
    };
    let letters = format!("{value:b}").into_bytes();
    if value >= 0 {
        return Some(letters);
    }
    let fits = radix == Radix::Signed && width <= i128::BITS && value >> (width - 1) == -1;
    fits.then(|| letters[(i128::BITS - width) as usize..].into())
}
