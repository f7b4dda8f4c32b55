//! The points on which a datasheet is silent, each with the other choices that a designer might make.

use super::reader::{self, Reader};
use super::value::Value;
use crate::error::Result;

const MOST_RULINGS: usize = 32;
const MOST_CHOICES: usize = 8;

/// One point that the datasheet leaves open.
#[derive(Clone, Debug)]
pub struct Ruling {
    /// The point, in a few words.
    pub about: String,
    /// Each way to settle it, as `KEY=VALUE`. The description's own may be among them.
    pub choices: Vec<String>,
}

pub(super) fn read(reader: &mut Reader) -> Result<Vec<Ruling>> {
    let ruling = |item: &Value| {
        reader::table(item, &["about", "choices"])?;
        let about = reader::plain_text(reader::field(item, "about")?)?;
        let complaint = || {
            format!(
                "give `choices` as 1 to {MOST_CHOICES} settings, such as [\"load.clears=level\"]"
            )
        };
        let Value::List(choices) = reader::field(item, "choices")? else { return Err(complaint()) };
        let choices: Vec<_> = choices
            .iter()
            .map(|choice| reader::plain_text(&choice.value))
            .collect::<Result<_, _>>()?;
        let are_settings = choices.iter().all(|choice| choice.contains('='));
        if are_settings && (1..=MOST_CHOICES).contains(&choices.len()) {
            Ok(Ruling { about, choices })
        } else {
            Err(complaint())
        }
    };
    let rulings = reader.list("rulings", ruling)?.unwrap_or_default();
    reader.require(
        rulings.len() <= MOST_RULINGS,
        &["rulings"],
        format!("give at most {MOST_RULINGS}"),
    )?;
    Ok(rulings)
}
