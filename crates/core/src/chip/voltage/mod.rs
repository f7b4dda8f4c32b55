//! Output voltages, from the resistor ladders and the user's references.

mod checks;
mod ladder;

pub use checks::Ranking;
use checks::{Driven, check_range, check_step, describe_range};
pub use ladder::{Ladder, OfSupply};

use super::Spec;
use crate::error::{Error, Result, find_name};

/// What an output pin is connected to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Drive {
    /// A level of a resistor ladder.
    Ladder {
        /// The index in [`Gamma::ladders`]: 0 is the upper or only ladder.
        ladder: usize,
        /// The level.
        code: u8,
    },
    /// A level above 255, which only a chip of more than 8 bits has.
    WideLadder {
        /// As for [`Ladder`](Self::Ladder).
        ladder: usize,
        /// The level.
        code: u16,
    },
    /// The binary drive supply.
    BinarySupply,
    /// Analog ground.
    Ground,
    /// Nothing.
    HighZ,
    /// The model cannot tell.
    Unknown,
}

impl Drive {
    pub(crate) fn level(ladder: usize, code: u16) -> Self {
        u8::try_from(code)
            .map_or(Self::WideLadder { ladder, code }, |code| Self::Ladder { ladder, code })
    }

    /// The ladder and the level, if it is one of a ladder.
    pub fn ladder_level(self) -> Option<(usize, u16)> {
        match self {
            Self::Ladder { ladder, code } => Some((ladder, code.into())),
            Self::WideLadder { ladder, code } => Some((ladder, code)),
            _ => None,
        }
    }
}

/// The state of an output pin.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Voltage {
    /// Driven to this many volts.
    Volts(f64),
    /// High impedance.
    HighZ,
    /// Driven, but the model cannot tell to what.
    Unknown,
}

/// The analog side of a chip.
#[derive(Debug)]
pub struct Analog {
    /// The name of the analog supply.
    pub supply: &'static str,
    /// Its lowest and highest voltage.
    pub supply_range: [f64; 2],
    /// Its voltage if the user gives none.
    pub default_supply: f64,
    /// The binary drive supply and its lowest voltage. It may be as high as the analog supply.
    pub binary_supply: Option<(&'static str, f64)>,
    /// The upper ladder first.
    pub ladders: &'static [Ladder],
}

/// The voltage of every code of a chip, under one set of references.
///
/// The ends of each ladder have defaults, and any other tap that is not given follows from the
/// resistors.
///
/// ```
/// use lcdcosim::{Gamma, find_chip};
///
/// let chip = find_chip("jbt6l77")?;
/// let gamma = Gamma::new(chip, &[("V0", 4.9), ("V10", 0.1)])?;
/// assert!((gamma.ladders()[0][0x07] - 2.91).abs() < 0.001);
/// assert!(Gamma::new(chip, &[("V2", 2.0), ("V3", 3.0)]).is_err());
/// # Ok::<(), lcdcosim::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Gamma {
    chip: &'static Spec,
    solved: Solved,
}

#[derive(Clone, Debug, Default)]
struct Solved {
    ladders: Vec<Vec<f64>>,
    references: Vec<(&'static str, f64)>,
    binary_supply: f64,
}

impl Gamma {
    /// Checks `references`, given by the datasheet's pin names, and works out the ladders.
    ///
    /// Without the analog supply among them, any supply in its operating range will do.
    pub fn new(chip: &'static Spec, references: &[(&str, f64)]) -> Result<Self> {
        match chip.details().analog {
            Some(analog) => Ok(Self { chip, solved: analog.solve(references)? }),
            None if references.is_empty() => Ok(Self { chip, solved: Solved::default() }),
            None => Err(Error::Reference(format!(
                "{} has no references; give its description a [ladder] and [references]",
                chip.name
            ))),
        }
    }

    /// The chip that this is for.
    pub fn chip(&self) -> &'static Spec {
        self.chip
    }

    /// The voltage of each code, for each ladder, the upper ladder first.
    pub fn ladders(&self) -> &[Vec<f64>] {
        &self.solved.ladders
    }

    /// The voltage on every supply and reference pin, whether given or worked out.
    pub fn references(&self) -> &[(&'static str, f64)] {
        &self.solved.references
    }

    /// The voltage of a pin with this drive.
    pub fn voltage(&self, drive: Drive) -> Voltage {
        match drive {
            Drive::Ladder { .. } | Drive::WideLadder { .. } => {
                let level = |(ladder, code): (usize, u16)| {
                    self.ladders().get(ladder)?.get(usize::from(code))
                };
                drive
                    .ladder_level()
                    .and_then(level)
                    .map_or(Voltage::Unknown, |&volts| Voltage::Volts(volts))
            }
            Drive::BinarySupply if self.ladders().is_empty() => Voltage::Unknown,
            Drive::BinarySupply => Voltage::Volts(self.solved.binary_supply),
            Drive::Ground => Voltage::Volts(0.0),
            Drive::HighZ => Voltage::HighZ,
            Drive::Unknown => Voltage::Unknown,
        }
    }
}

impl Analog {
    /// Whether the references that a user does not give keep their order and ranges.
    pub(crate) fn check_defaults(&self) -> Result<()> {
        self.solve(&[]).map(drop)
    }

    fn solve(&self, references: &[(&str, f64)]) -> Result<Solved> {
        let given = self.resolve_names(references)?;
        let find = |name| given.iter().find(|(pin, _)| *pin == name).map(|&(_, volts)| volts);

        let nominal = find(self.supply).unwrap_or(self.default_supply);
        let mut supplies = self.supply_range;
        check_range(Driven::given(self.supply, 0, nominal), supplies, "")?;
        if find(self.supply).is_some() {
            supplies = [nominal; 2];
        }
        let driven: Vec<_> =
            self.ladders.iter().map(|ladder| ladder.driven(find, nominal)).collect();
        for (ladder, taps) in self.ladders.iter().zip(&driven) {
            for tap in taps {
                self.narrow_supplies(&mut supplies, *tap, ladder.range)?;
            }
            ladder.check_order(taps)?;
        }
        if let [upper, lower] = &driven[..] {
            check_step(upper[upper.len() - 1], lower[lower.len() - 1], Ranking::Falling)?;
        }
        let binary = self.binary_supply.and_then(|(name, least)| Some((name, find(name)?, least)));
        if let Some((name, volts, least)) = binary {
            let range = [OfSupply { share: 0.0, offset: least }, OfSupply::share(1.0)];
            self.narrow_supplies(&mut supplies, Driven::given(name, 0, volts), range)?;
        }

        let supply = nominal.max(supplies[0]).min(supplies[1]);
        let binary_supply = binary.map_or(supply, |(_, volts, _)| volts);
        let mut solved =
            Solved { ladders: vec![], references: vec![(self.supply, supply)], binary_supply };
        solved.references.extend(self.binary_supply.map(|(name, _)| (name, binary_supply)));
        for (ladder, taps) in self.ladders.iter().zip(&driven) {
            let nodes = ladder.solve(taps);
            let named = ladder.taps.iter().filter(|(name, _)| *name != self.supply);
            solved.references.extend(named.map(|&(name, node)| (name, nodes[node])));
            let codes = (0..nodes.len()).filter(|node| !ladder.hidden_nodes.contains(node));
            solved.ladders.push(codes.map(|node| nodes[node]).collect());
        }
        Ok(solved)
    }

    fn resolve_names(&self, references: &[(&str, f64)]) -> Result<Vec<(&'static str, f64)>> {
        let taps = self.ladders.iter().flat_map(|ladder| ladder.taps).map(|&(name, _)| name);
        let mut names: Vec<_> = taps.filter(|&name| name != self.supply).collect();
        names.push(self.supply);
        names.extend(self.binary_supply.map(|(name, _)| name));

        let mut given: Vec<(&'static str, f64)> = Vec::new();
        for &(name, volts) in references {
            let name = names[find_name("reference pin", name, names.iter().copied())?];
            if !volts.is_finite() {
                return Err(Error::Reference(format!(
                    "{name} must be a number of volts, not {volts}"
                )));
            }
            if given.iter().any(|&(earlier, _)| earlier == name) {
                return Err(Error::Reference(format!("{name} is given twice; keep one")));
            }
            given.push((name, volts));
        }
        Ok(given)
    }

    /// Keeps the supplies under which `pin` lies in `range`, or fails if there is none.
    fn narrow_supplies(
        &self,
        supplies: &mut [f64; 2],
        pin: Driven,
        [low, high]: [OfSupply; 2],
    ) -> Result<()> {
        let condition = format!(" with {} at {}", self.supply, describe_range(*supplies));
        check_range(pin, [low.at(supplies[0]), high.at(supplies[1])], &condition)?;
        if low.share > 0.0 {
            supplies[1] = supplies[1].min((pin.volts - low.offset) / low.share);
        }
        if high.share > 0.0 {
            supplies[0] = supplies[0].max((pin.volts - high.offset) / high.share);
        }
        Ok(())
    }
}
