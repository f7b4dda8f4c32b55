use std::fmt;

/// A point in time or a duration, in picoseconds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Time(pub u64);

impl Time {
    /// From nanoseconds.
    pub const fn from_ns(ns: u64) -> Self {
        Self(ns.saturating_mul(1000))
    }

    /// The time since `earlier`, or 0 if that is later.
    pub const fn since(self, earlier: Self) -> Self {
        Self(self.0.saturating_sub(earlier.0))
    }
}

/// Exact, in the largest unit up to milliseconds that leaves a whole part.
impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (digits, unit) = match self.0 {
            0..1_000_000 => (3, "ns"),
            1_000_000..1_000_000_000 => (6, "us"),
            _ => (9, "ms"),
        };
        let scale = 10_u64.pow(digits as u32);
        let number = format!("{}.{:0digits$}", self.0 / scale, self.0 % scale);
        write!(f, "{} {unit}", number.trim_end_matches('0').trim_end_matches('.'))
    }
}

/// How much a broken rule matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Severity {
    /// The datasheet says what happens, but it is rarely what was meant.
    Warning,
    /// The datasheet forbids it.
    Error,
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Warning => "warning",
            Self::Error => "error",
        })
    }
}

/// Something that a datasheet asks of whoever drives the chip.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Rule {
    /// A stable name, such as `load-width`.
    pub name: &'static str,
    /// How much it matters.
    pub severity: Severity,
    /// What the datasheet asks, with its limit.
    pub asks: &'static str,
}

impl Rule {
    pub(crate) const fn error(name: &'static str, asks: &'static str) -> Self {
        Self { name, severity: Severity::Error, asks }
    }

    /// Whether RTL is free to differ from the model once this rule has been broken.
    #[cfg(feature = "lockstep")]
    pub(crate) fn leaves_behaviour_undefined(&self) -> bool {
        self.name == STRAP_CHANGE.name
    }

    pub(crate) const fn warning(name: &'static str, asks: &'static str) -> Self {
        Self { name, severity: Severity::Warning, asks }
    }
}

pub(crate) const STRAP_CHANGE: Rule =
    Rule::error("strap-change", "straps hold still during a transfer and its carry");

/// What was seen when a rule was broken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Measure {
    /// A length in shift clocks.
    Clocks(u32),
    /// A number of display lines.
    Lines(u32),
    /// A duration.
    Time(Time),
    /// A pin that changed.
    Changed(&'static str),
    /// An event, in words.
    Event(&'static str),
}

impl fmt::Display for Measure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let plural = |count: &u32| if *count == 1 { "" } else { "s" };
        match self {
            Self::Clocks(count) => write!(f, "{count} clock{}", plural(count)),
            Self::Lines(count) => write!(f, "{count} line{}", plural(count)),
            Self::Time(time) => time.fmt(f),
            Self::Changed(pin) => write!(f, "a change of {pin}"),
            Self::Event(words) => f.write_str(words),
        }
    }
}

/// One breach of a [`Rule`]. The model keeps working after it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Violation {
    /// The rule.
    pub rule: &'static Rule,
    /// The step that broke it, counted from 1.
    pub step: u64,
    /// The time of that step, if it had one.
    pub time: Option<Time>,
    /// What was seen.
    pub seen: Measure,
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {} at ", self.rule.severity, self.rule.name)?;
        match self.time {
            Some(time) => time.fmt(f)?,
            None => write!(f, "step {}", self.step)?,
        }
        write!(f, ": saw {}; the datasheet asks: {}", self.seen, self.rule.asks)
    }
}
