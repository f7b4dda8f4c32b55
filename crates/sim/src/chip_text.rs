//! A chip as text, for another process or for a hash: one of the five by name, and any other in full.

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use lcdcosim_core::chip::{Spec, find_bundled};

/// All that tells `chip` from any other.
pub(super) fn text(chip: &Spec) -> String {
    chip.own_description().map_or(chip.name.into(), |description| description.text())
}

/// A chip that is serialised as its [`text`].
#[derive(Clone, Copy, Debug)]
pub(super) struct ChipText(pub &'static Spec);

impl Serialize for ChipText {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        text(self.0).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for ChipText {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = String::deserialize(deserializer)?;
        let chip = if text.contains('=') { Spec::parse(&text) } else { find_bundled(&text) };
        chip.map(Self).map_err(D::Error::custom)
    }
}
