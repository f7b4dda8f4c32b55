//! Numbers with units, read exactly.

/// A place on a file's time axis.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Ticks {
    pub whole: u64,
    /// Migen's times fall between its ticks.
    pub millionths: u32,
}

impl From<u64> for Ticks {
    fn from(whole: u64) -> Self {
        Self { whole, millionths: 0 }
    }
}

/// A length of time in picoseconds, as a fraction: a sample period is rarely whole.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tick {
    picoseconds: u64,
    per: u64,
}

impl Tick {
    pub(super) const SECOND: u64 = 1_000_000_000_000;

    pub(super) const fn whole(picoseconds: u64) -> Self {
        Self { picoseconds, per: 1 }
    }

    pub(super) fn of_rate(hertz: u64) -> Self {
        Self::fraction(Self::SECOND, hertz)
    }

    /// Ten to the power of `exponent` seconds.
    pub(super) fn of_exponent(exponent: i8) -> Option<Self> {
        let shift = i32::from(exponent) + 12;
        let power = 10_u64.checked_pow(shift.unsigned_abs())?;
        Some(if shift < 0 { Self::fraction(1, power) } else { Self::whole(power) })
    }

    fn fraction(picoseconds: u64, per: u64) -> Self {
        let common = gcd(picoseconds, per);
        Self { picoseconds: picoseconds / common, per: per / common }
    }

    /// Reads a timescale such as `10 ps`.
    pub fn parse(text: &str) -> Result<Self, String> {
        let (number, unit) = split_unit(text);
        let femtoseconds = time_unit(unit).and_then(|unit| decimal(number.as_bytes(), unit + 15));
        match femtoseconds.map(u64::try_from) {
            Some(Ok(count @ 1..)) => Ok(Self::fraction(count, 1000)),
            _ => Err("expected a time such as 1ns or 10ps".into()),
        }
    }

    /// The length of `count` ticks in picoseconds, rounded down, if it fits.
    #[inline]
    pub(super) fn times(self, count: u64) -> Option<u64> {
        if self.per == 1 {
            return count.checked_mul(self.picoseconds);
        }
        (u128::from(count) * u128::from(self.picoseconds) / u128::from(self.per)).try_into().ok()
    }

    /// The first tick that is not before `picoseconds`.
    pub(super) fn count(self, picoseconds: u64) -> u64 {
        (u128::from(picoseconds) * u128::from(self.per))
            .div_ceil(self.picoseconds.into())
            .try_into()
            .unwrap_or(u64::MAX)
    }

    pub(super) fn rounded_up(self) -> u64 {
        self.picoseconds.div_ceil(self.per)
    }
}

/// A place in a recording, as a user gives it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    /// Negative before a trigger.
    Picoseconds(i128),
    /// A capture's sample, or a dump's tick, counted from 0.
    Count(u64),
}

impl Place {
    /// Reads a time such as `9.5ms`, or a number with no unit.
    pub fn parse(text: &str) -> Result<Self, String> {
        let (number, unit) = split_unit(text);
        let number = number.replace('_', "");
        let place = match &*unit.to_lowercase() {
            "" | "sample" | "samples" | "sa" => {
                number.replace(',', "").parse().ok().map(Self::Count)
            }
            unit => time_unit(unit)
                .and_then(|unit| decimal(number.as_bytes(), unit + 12))
                .map(Self::Picoseconds),
        };
        place.ok_or_else(|| "expected a time such as 9.5ms, or the number of a sample".into())
    }
}

/// Reads a rate such as `24 MHz`, `500MS/s` or `1e6`, in hertz.
pub fn sample_rate(text: &str) -> Result<u64, String> {
    let (number, unit) = split_unit(text);
    let unit = unit.to_ascii_lowercase();
    let prefix = ["hz", "sa/s", "s/s"].iter().find_map(|name| unit.strip_suffix(name));
    let thousands = ["", "k", "m", "g", "t"].iter().position(|&k| k == prefix.unwrap_or(&unit));
    let hertz = thousands.and_then(|power| decimal(number.as_bytes(), 3 * power as i32));
    match hertz.map(u64::try_from) {
        Some(Ok(hertz @ 1..)) => Ok(hertz),
        _ => Err("expected a rate such as 100MHz".into()),
    }
}

fn split_unit(text: &str) -> (&str, &str) {
    let text = text.trim();
    let number = text.trim_end_matches(|last: char| last.is_alphabetic() || last == '/');
    (number.trim_end(), &text[number.len()..])
}

/// The power of ten, in seconds, of a unit's symbol or name.
pub(super) fn time_unit(name: &str) -> Option<i32> {
    let name = name.to_lowercase();
    let prefix = ["seconds", "second", "sec", "s"].iter().find_map(|end| name.strip_suffix(end))?;
    Some(match prefix {
        "" => 0,
        "m" | "milli" => -3,
        "u" | "µ" | "μ" | "micro" => -6,
        "n" | "nano" => -9,
        "p" | "pico" => -12,
        "f" | "femto" => -15,
        _ => return None,
    })
}

/// `text` times ten to the power of `shift`, rounded. The decimal mark is a point or a comma.
pub(super) fn decimal(text: &[u8], mut shift: i32) -> Option<i128> {
    let (sign, text) = match text {
        [b'-', rest @ ..] | [0xe2, 0x88, 0x92, rest @ ..] => (-1, rest),
        [b'+', rest @ ..] => (1, rest),
        _ => (1, text),
    };
    let (mut value, mut digits, mut past_mark) = (0_i128, 0, false);
    for (index, &byte) in text.iter().enumerate() {
        match byte {
            b'0'..=b'9' if digits < 36 => {
                value = value * 10 + i128::from(byte - b'0');
                digits += 1;
                shift -= i32::from(past_mark);
            }
            b'.' | b',' if !past_mark => past_mark = true,
            b'e' | b'E' => {
                shift += i32::from(str::from_utf8(&text[index + 1..]).ok()?.parse::<i8>().ok()?);
                break;
            }
            _ => return None,
        }
    }
    let scale = 10_i128.checked_pow(shift.unsigned_abs()).filter(|_| digits > 0)?;
    Some(sign * if shift < 0 { (value + scale / 2) / scale } else { value.checked_mul(scale)? })
}

pub(super) fn gcd(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { gcd(b, a % b) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn decimals_are_exact_however_they_are_spelt() {
        for text in ["0.000000125", "0,000000125", "1.25E-07", "+125e-9", ".000000125000000"] {
            assert_eq!(decimal(text.as_bytes(), 12), Some(125_000), "{text}");
        }
        assert_eq!(decimal(b"-3600.000000000001", 12), Some(-3_600_000_000_000_001));
        for text in ["", ".", "1.2.3", "1,234.5", "e5", "1e", "1e99", "12 ns"] {
            assert_eq!(decimal(text.as_bytes(), 12), None, "{text}");
        }
    }

    #[test]
    fn a_fractional_tick_does_not_drift() {
        let tick = Tick::of_rate(sample_rate("24 MHz").unwrap());
        assert_eq!(tick.times(24_000_000), Some(Tick::SECOND));
        assert_eq!(Tick::parse("100fs").unwrap().times(250_000), Some(25_000));
        assert_eq!(Tick::parse("10 us"), Ok(Tick::of_exponent(-5).unwrap()));
    }
}
