//! The fields of one rule, and the amounts that they give.

use super::super::lasting;
use super::super::reader::{self, Reader};
use super::super::value::{Node, Value};
use crate::chip::{Rule, Time};
use crate::error::Result;

const MOST_CLOCKS: u32 = 64;
const MOST_LINES: u32 = 16;
const PICOSECONDS: [(&str, f64); 6] =
    [("ps", 1.0), ("ns", 1e3), ("us", 1e6), ("µs", 1e6), ("ms", 1e9), ("s", 1e12)];

#[derive(Clone, Copy)]
pub(super) enum Amount {
    Clocks(u32),
    Lines(u32),
    Time(Time),
}

impl Amount {
    fn parse(value: &Value) -> Result<Self, String> {
        let complaint = || {
            format!(
                "give a time such as \"22ns\", 1 to {MOST_CLOCKS} clocks such as \"3 clocks\", or up to {MOST_LINES} lines"
            )
        };
        let Value::Text(text) = value else { return Err(complaint()) };
        let unit = text
            .trim_start_matches(|letter: char| letter.is_ascii_digit() || ". ".contains(letter));
        let number = text[..text.len() - unit.len()].trim();
        let count = |most| number.parse().ok().filter(|count| (1..=most).contains(count));
        match unit.trim() {
            "clock" | "clocks" => count(MOST_CLOCKS).map(Self::Clocks),
            "line" | "lines" => count(MOST_LINES).map(Self::Lines),
            unit => PICOSECONDS.iter().find(|(name, _)| *name == unit).and_then(|(_, scale)| {
                let picoseconds = number.parse::<f64>().ok()? * scale;
                (picoseconds <= 1e13).then(|| Self::Time(Time(picoseconds.round() as u64)))
            }),
        }
        .ok_or_else(complaint)
    }
}

impl std::fmt::Display for Amount {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match *self {
            Self::Clocks(count) => write!(f, "{count} clock{}", if count == 1 { "" } else { "s" }),
            Self::Lines(count) => write!(f, "{count} line{}", if count == 1 { "" } else { "s" }),
            Self::Time(time) => time.fmt(f),
        }
    }
}

pub(super) struct RuleEntry {
    pub name: &'static str,
    pub least: Option<Amount>,
    is_warning: bool,
    is_ruling: bool,
    /// The fields that only some rules have, each with whether the rule has taken it.
    amounts: Vec<(&'static str, Amount, bool)>,
    flags: Vec<(&'static str, bool)>,
    takes_least: bool,
}

impl RuleEntry {
    pub fn read(reader: &mut Reader, name: &str, is_warning_by_default: bool) -> Result<Self> {
        let (path, kept) = (|field: &str| format!("limits.{name}.{field}"), reader.record.len());
        let levels = [("error", false), ("warning", true)];
        let level = reader.parsed(&path("level"), |value| reader::choice(value, &levels))?;
        let mut entry = Self {
            name: lasting(name),
            least: reader.parsed(&path("least"), Amount::parse)?,
            is_warning: level.unwrap_or(is_warning_by_default),
            is_ruling: reader.flag(&path("ruling"))?,
            amounts: Vec::new(),
            flags: Vec::new(),
            takes_least: false,
        };
        for field in ["low", "waking"] {
            entry.amounts.extend(
                reader.parsed(&path(field), Amount::parse)?.map(|amount| (field, amount, false)),
            );
        }
        for field in ["held", "rising"] {
            entry.flags.extend(reader.flag(&path(field))?.then_some((field, false)));
        }
        // The rule is recorded whole, by its caller.
        reader.record.truncate(kept);
        Ok(entry)
    }

    pub fn rule(&self, asks: String) -> Rule {
        let rule =
            if self.is_warning { Rule::warning } else { Rule::error }(self.name, lasting(asks));
        if self.is_ruling { rule.by_ruling() } else { rule }
    }

    /// The rule's own amount, which it must have.
    pub fn take_least(&mut self) -> Result<Amount, String> {
        self.takes_least = true;
        self.least
            .ok_or_else(|| "give the limit as `least`, such as \"22ns\" or \"3 clocks\"".into())
    }

    pub fn take_amount(&mut self, field: &str) -> Option<Amount> {
        let (_, amount, is_taken) = self.amounts.iter_mut().find(|(name, ..)| *name == field)?;
        *is_taken = true;
        Some(*amount)
    }

    pub fn take_flag(&mut self, field: &str) -> bool {
        let flag = self.flags.iter_mut().find(|(name, _)| *name == field);
        flag.map(|(_, is_taken)| *is_taken = true).is_some()
    }

    /// Refuses a field that the rule has no use for.
    pub fn check_fields(&self) -> Result<(), String> {
        let amounts = self.amounts.iter().map(|&(name, _, is_taken)| (name, is_taken));
        let least = self.least.map(|_| ("least", self.takes_least));
        match amounts
            .chain(self.flags.iter().copied())
            .chain(least)
            .find(|&(_, is_taken)| !is_taken)
        {
            Some(("least", _)) => {
                Err("this rule has no amount; give `true`, or a table with `level`".into())
            }
            Some((name, _)) => Err(format!("this rule has no `{name}`; remove that")),
            None => Ok(()),
        }
    }

    /// The rule in its shortest form.
    pub fn value(&self) -> Value {
        let text = |amount: Amount| Value::Text(amount.to_string());
        let level = if self.is_warning { "warning" } else { "error" };
        let is_usual = self.least.is_some() && self.is_warning == (self.name == "settling");
        let mut fields = Vec::from_iter(self.least.map(|least| ("least", text(least))));
        fields.extend(self.amounts.iter().map(|&(name, amount, _)| (name, text(amount))));
        fields.extend((!is_usual).then(|| ("level", level.into())));
        let flags =
            self.flags.iter().map(|&(name, _)| name).chain(self.is_ruling.then_some("ruling"));
        fields.extend(flags.map(|name| (name, Value::Flag(true))));
        match &fields[..] {
            [("least", least)] => least.clone(),
            _ => Value::Table(
                fields.into_iter().map(|(name, value)| (name.into(), Node::from(value))).collect(),
            ),
        }
    }
}
