//! Plays four-state pins into a `Checker`, for `tests/python/interfaces.py`.
//!
//! It is built as a crate outside the checkout. Usage: `judge CHIP CHIPS COMMANDS PNG`

use std::error::Error;

use lcdcosim::{Checker, Time, find_chip};

fn main() -> Result<(), Box<dyn Error>> {
    let [_, chip, chips, commands, png] = &std::env::args().collect::<Vec<_>>()[..] else {
        return Err("usage: judge CHIP CHIPS COMMANDS PNG".into());
    };
    let mut checker = Checker::new(find_chip(chip)?, chips.parse()?)?;
    for line in std::fs::read_to_string(commands)?.lines() {
        match line.split(' ').collect::<Vec<_>>()[..] {
            ["width", pixels] => checker.set_width(pixels.parse()?)?,
            ["lines", lines] => checker.set_lines(lines.parse()?)?,
            ["allow", rule] => checker.allow(rule)?,
            ["deny", rule] => checker.deny(rule)?,
            ["step", time] => {
                checker.step(Some(Time(time.parse()?)))?.iter().for_each(|it| println!("{it}"));
            }
            [pin, value, unknown] => checker.set_unknown(pin, value.parse()?, unknown.parse()?)?,
            _ => return Err(format!("cannot read `{line}`").into()),
        }
    }
    let judgement = checker.finish();
    judgement.at_end().for_each(|breach| println!("{breach}"));
    judgement.remarks().for_each(|remark| println!("{remark}"));
    if checker.picture().height() > 0 {
        checker.picture().save_png(png)?;
    }
    Ok(())
}
