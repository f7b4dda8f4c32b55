//! One of several consecutive slices of a run's cases.

use std::fmt;
use std::ops::Range;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use lcdcosim_core::error::{self, Error};

/// One of several consecutive slices of a run's cases, counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Shard {
    pub number: u32,
    pub of: u32,
}

impl Shard {
    pub const WHOLE: Self = Self { number: 1, of: 1 };

    pub const MOST: u32 = 10_000;

    pub fn is_valid(self) -> bool {
        (1..=self.of).contains(&self.number) && self.of <= Self::MOST
    }

    /// Refuses a division that would leave a shard with nothing to compare.
    pub fn check_share(self, cases: u64) -> error::Result<()> {
        if u64::from(self.of) > cases.max(1) {
            return Err(Error::Invalid(format!(
                "{} shards are more than the {cases} cases; use fewer, or more --cases",
                self.of
            )));
        }
        Ok(())
    }

    pub fn slice(self, cases: u64) -> Range<u64> {
        let bound =
            |shards: u32| (u128::from(cases) * u128::from(shards)).div_ceil(self.of.into()) as u64;
        bound(self.number - 1)..bound(self.number)
    }
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let numbers = text
            .split_once('/')
            .and_then(|(number, of)| Some((number.trim().parse().ok()?, of.trim().parse().ok()?)));
        let shard = numbers.map(|(number, of)| Self { number, of });
        shard.filter(|shard| shard.is_valid()).ok_or_else(|| {
            format!("write I/N, with I from 1 to N and N at most {}, as in 2/8", Self::MOST)
        })
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.number, self.of)
    }
}
