//! Finding a chip: one of the five by its name, and any other by its description.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::{LazyLock, Mutex, OnceLock};

use super::spec::{Details, Source};
use super::typed::{BundledPins, Jbt6l77Pins, Ks0678Pins, Mn838896Pins, T6l79Pins};
use super::{Behaviour, Spec, tp6410};
use crate::description::{self, BUNDLED, Description, FAMILIES, Origin};
use crate::error::{Error, Result, find_name};

/// The five chips that come with the product.
pub static CHIPS: &[&Spec] = &[
    Ks0678Pins::SPEC,
    T6l79Pins::SPEC,
    Jbt6l77Pins::SPEC,
    Mn838896Pins::SPEC,
    tp6410::Logic::SPEC,
];

/// The bundled descriptions, in the order of [`BUNDLED`]. Each is read when it is first needed.
pub(super) static DETAILS: [LazyLock<Details>; 4] = [
    LazyLock::new(|| bundled(0)),
    LazyLock::new(|| bundled(1)),
    LazyLock::new(|| bundled(2)),
    LazyLock::new(|| bundled(3)),
];

fn bundled(index: usize) -> Details {
    let (name, text) = BUNDLED[index];
    let read = description::load(Origin::Text(text, Path::new(name)), &[]);
    let (description, details) = read.expect("the bundled descriptions are sound");
    Details { description: Some(Box::leak(Box::new(description))), ..details }
}

/// The generic families that come with the product: `stn`, `epaper`, `hub75` and `74hc595`.
pub fn families() -> impl Iterator<Item = &'static Spec> {
    (0..FAMILIES.len()).map(family)
}

fn family(index: usize) -> &'static Spec {
    static READ: [OnceLock<&Spec>; FAMILIES.len()] = [const { OnceLock::new() }; FAMILIES.len()];
    READ[index]
        .get_or_init(|| Spec::parse(FAMILIES[index].1).expect("the bundled descriptions are sound"))
}

/// Finds a bundled chip or family by its name, in any letter case, or reads a chip's description.
///
/// `name` is a description's path if it ends in `.toml` or holds a `/`.
///
/// ```
/// let spec = lcdcosim::find_chip("T6L79")?;
/// assert_eq!(spec.channels, 384);
/// assert!(lcdcosim::find_chip("t6l80").is_err());
/// # Ok::<(), lcdcosim::Error>(())
/// ```
pub fn find_chip(name: &str) -> Result<&'static Spec> {
    if description::is_path(name) { Spec::read(name) } else { find_bundled(name) }
}

/// One of the five chips, or a family. This never opens a file.
pub fn find_bundled(name: &str) -> Result<&'static Spec> {
    let names = CHIPS.iter().map(|spec| spec.name).chain(FAMILIES.map(|(name, _)| name));
    let index = find_name("chip", name, names)?;
    Ok(CHIPS.get(index).copied().unwrap_or_else(|| family(index - CHIPS.len())))
}

impl Spec {
    /// Reads a description's file, and those that it extends.
    pub fn read(path: impl AsRef<Path>) -> Result<&'static Self> {
        description::load(Origin::File(path.as_ref()), &[]).map(interned)
    }

    /// Reads the text of a description. It may extend a bundled chip, but no file.
    ///
    /// ```
    /// let text = "format = 1\nname = 'sd480'\nextends = 'ks0678'\noutputs = 480\nbits = 8";
    /// assert_eq!(lcdcosim::Spec::parse(text)?.input("d")?.width, 48);
    /// # Ok::<(), lcdcosim::Error>(())
    /// ```
    pub fn parse(text: &str) -> Result<&'static Self> {
        description::load(Origin::Text(text, Path::new("the description")), &[]).map(interned)
    }

    /// This chip with some keys of its description changed, each given as `KEY=VALUE`.
    ///
    /// ```
    /// let chip = lcdcosim::find_chip("ks0678")?.with(&["load.clears=level"])?;
    /// assert_eq!(chip.differences(), ["load.clears = \"level\""]);
    /// # Ok::<(), lcdcosim::Error>(())
    /// ```
    pub fn with(&'static self, settings: &[impl AsRef<str>]) -> Result<&'static Self> {
        let settings: Vec<_> = settings.iter().map(AsRef::as_ref).collect();
        match self.description() {
            _ if settings.is_empty() => Ok(self),
            Some(own) => {
                let (mut changed, details) =
                    description::load(Origin::Text(&own.text(), Path::new(self.name)), &settings)?;
                changed.notes.splice(0..0, own.notes.iter().cloned());
                Ok(interned((changed, details)))
            }
            None => Err(Error::Invalid(format!(
                "the {}'s model is hand-written, so it has no keys to set",
                self.name.to_uppercase()
            ))),
        }
    }

    /// Whether it is one of the five chips, unchanged.
    pub fn is_bundled(&self) -> bool {
        !matches!(self.source, Source::Described(_))
    }

    /// The usual widths of a generic family whose size nobody has set, in pixels. Otherwise none.
    #[doc(hidden)]
    pub fn usual_widths(&self) -> &'static [usize] {
        let Some(own) = self.description().filter(|own| !own.panel.widths.is_empty()) else {
            return &[];
        };
        let base = own.based_on.and_then(|name| find_bundled(name).ok());
        if base.is_some_and(|base| base.channels != self.channels) {
            &[]
        } else {
            &own.panel.widths
        }
    }

    /// Its description, unless it is one of the five chips, whose name says all.
    #[doc(hidden)]
    pub fn own_description(&self) -> Option<&'static Description> {
        self.description().filter(|_| !self.is_bundled())
    }

    /// What its description does otherwise than the bundled chip that it came from, as `key = value`.
    pub fn differences(&self) -> Vec<String> {
        let base = |own: &Description| find_bundled(own.based_on?).ok()?.description();
        self.description().and_then(|own| Some(own.differences(base(own)?))).unwrap_or_default()
    }
}

/// One `Spec` for each distinct description, by its text and notes. Each lasts as long as the program.
static KNOWN: Mutex<BTreeMap<(String, Vec<String>), &Spec>> = Mutex::new(BTreeMap::new());

/// The described chip that has `details`.
pub(super) fn described(details: &'static Details) -> &'static Spec {
    let known = KNOWN.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
    let found = known.values().find(|spec| std::ptr::eq(spec.details(), details));
    found.expect("every described chip has been interned")
}

fn interned((description, details): (Description, Details)) -> &'static Spec {
    let text = description.text();
    let same_name = CHIPS.iter().copied().find(|chip| chip.name == description.name);
    if let Some(bundled) =
        same_name.filter(|it| it.description().is_some_and(|it| it.text() == text))
    {
        return bundled;
    }
    let mut known = KNOWN.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
    known.entry((text, description.notes.clone())).or_insert_with(|| {
        let chip: &Description = Box::leak(Box::new(description));
        Box::leak(Box::new(Spec {
            name: chip.name,
            summary: chip.summary,
            channels: chip.channels,
            inputs: chip.inputs,
            outputs: chip.outputs,
            chain: chip.chain,
            data_ports: chip.port_names,
            source: Source::Described(Box::leak(Box::new(Details {
                description: Some(chip),
                ..details
            }))),
        }))
    })
}
