//! Rules, their breaches, and time.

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
    basis: Basis,
}

/// Where a rule comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Basis {
    Datasheet,
    Ruling,
    /// What any panel needs, whichever chip drives it.
    Panel,
}

impl Rule {
    pub(crate) const fn error(name: &'static str, asks: &'static str) -> Self {
        Self { name, severity: Severity::Error, asks, basis: Basis::Datasheet }
    }

    /// Whether RTL is free to differ from the model once this rule has been broken.
    #[doc(hidden)]
    pub fn leaves_behaviour_undefined(&self) -> bool {
        self.name == STRAP_CHANGE.name
    }

    pub(crate) const fn warning(name: &'static str, asks: &'static str) -> Self {
        Self { severity: Severity::Warning, ..Self::error(name, asks) }
    }

    pub(crate) const fn by_ruling(self) -> Self {
        Self { basis: Basis::Ruling, ..self }
    }

    pub(crate) const fn of_any_panel(self) -> Self {
        Self { basis: Basis::Panel, ..self }
    }

    /// Whether the datasheet is silent or unclear here, so that real silicon may not mind.
    pub fn is_ruling(&self) -> bool {
        self.basis == Basis::Ruling
    }

    /// [`asks`](Self::asks), marked if the rule is a ruling.
    #[doc(hidden)]
    pub fn limit(&self) -> String {
        let mark = if self.is_ruling() { " (a ruling, not the datasheet's word)" } else { "" };
        format!("{}{mark}", self.asks)
    }

    /// One breach as one line, the same in every interface.
    pub(crate) fn describe(
        &self,
        severity: Severity,
        (step, time): (u64, Option<Time>),
        seen: &dyn fmt::Display,
    ) -> String {
        let when = time.map_or_else(|| format!("step {step}"), |time| time.to_string());
        let who = match self.basis {
            Basis::Datasheet => "the datasheet asks",
            Basis::Ruling => "the model asks",
            Basis::Panel => "a panel needs",
        };
        format!("{severity} {} at {when}: saw {seen}; {who}: {}", self.name, self.limit())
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
    /// A pin that was x or z.
    Unknown(&'static str),
    /// The pixels of a line that had not come when it was loaded.
    LostPixels(u32),
    /// The dots that came in each line of a group of four.
    Dots {
        /// The chip that got them, from 1 at the left of its row.
        chip: u32,
        /// By line.
        got: [u8; 4],
        /// The dots of a full line.
        full: u8,
    },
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
            Self::Unknown(pin) => write!(f, "x or z on {pin}"),
            Self::LostPixels(count) => write!(
                f,
                "a load before the line's last data, with {count} pixel{} of the line lost",
                plural(count)
            ),
            Self::Dots { chip, got: [a, b, c, d], full } => {
                write!(f, "lines of {a}, {b}, {c} and {d} dots in chip {chip}, which takes {full}")
            }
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
        f.write_str(&self.rule.describe(self.rule.severity, (self.step, self.time), &self.seen))
    }
}
