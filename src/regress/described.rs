//! What a result says of a chip that is not one of the five as they come.

use serde::{Deserialize, Serialize};

use lcdcosim_core::chip::Spec;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Described {
    /// The bundled chip that it was derived from.
    pub based_on: Option<String>,
    /// What it does otherwise than that chip, as `key = value`.
    pub differences: Vec<String>,
    /// Each port that is left out of the comparison, with when and why.
    pub ignored: Vec<String>,
    /// The whole description, so that a stored result needs no other file.
    pub text: String,
}

impl Described {
    /// `None` for a bundled chip.
    pub fn of(chip: &Spec) -> Option<Self> {
        let description = chip.own_description()?;
        Some(Self {
            based_on: description.based_on.map(String::from),
            differences: chip.differences(),
            ignored: description.ignores.iter().map(|ignore| ignore.in_words.clone()).collect(),
            text: description.text(),
        })
    }

    pub fn short_hash(&self) -> String {
        blake3::hash(self.text.as_bytes()).to_hex()[..8].into()
    }

    /// What a verdict says of the chip, a sentence each.
    pub fn sentences(&self) -> Vec<String> {
        let origin = match (&self.based_on, &self.differences[..]) {
            (None, _) => "the chip is as its own description says".into(),
            (Some(base), []) => format!("the chip is described as the bundled {base}"),
            (Some(base), differences) => {
                format!("differs from the bundled {base}: {}", differences.join("; "))
            }
        };
        let ignored = self.ignored.iter().map(|ignored| format!("ignored: {ignored}"));
        [origin].into_iter().chain(ignored).collect()
    }

    /// Those sentences, each on an indented line of its own after what came before.
    pub fn lines(described: &Option<Self>) -> String {
        described
            .iter()
            .flat_map(Self::sentences)
            .map(|sentence| format!("\n  {sentence}"))
            .collect()
    }
}
