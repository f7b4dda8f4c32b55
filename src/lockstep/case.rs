//! Case files: the steps of one case, as text.

use std::fmt;
use std::path::Path;

use crate::chip::{Spec, find_chip};
use crate::error::{Error, Result};
use crate::panel::{Cascade, check_length};
use crate::signal::{Edge, Input, Levels, Role};
use crate::text;

const FORMAT: &str = "lcdcosim-case";
const VERSION: u64 = 1;
const LIMIT_MIB: u64 = 64;
const MAX_STEPS: usize = 8_000_000;

/// One case, as its steps. `Display` gives the text of its `.case` file.
///
/// ```
/// let text = "lcdcosim-case 1\nchip t6l79\nstep por_n=0\nstep por_n=1\nclock x3 d=0x3f\nend\n";
/// let case = lcdcosim::Case::parse(text, "example.case".as_ref())?;
/// assert_eq!(case.steps.len(), 8);
/// assert_eq!(lcdcosim::Case::parse(&case.to_string(), "copy.case".as_ref())?, case);
/// # Ok::<(), lcdcosim::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Case {
    /// The chip.
    pub chip: &'static Spec,
    /// The number of chips in the row.
    pub cascade: usize,
    /// Decides the random contents that the RTL's registers start with.
    pub register_seed: u32,
    /// The inputs at each step. Before the first, every pin is at rest.
    pub steps: Vec<Levels>,
}

impl Case {
    /// A case for a row of `cascade` chips.
    pub fn new(
        chip: &'static Spec,
        cascade: usize,
        register_seed: u32,
        steps: Vec<Levels>,
    ) -> Self {
        Self { chip, cascade, register_seed, steps }
    }

    /// Reads a `.case` file of at most 64 MiB and 8 million steps.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        Self::parse(&text::read(path.as_ref(), LIMIT_MIB)?, path.as_ref())
    }

    /// Parses the text of a `.case` file. Errors name `path`.
    pub fn parse(text: &str, path: &Path) -> Result<Self> {
        let mut parser = Parser::default();
        let error = |line, message| Error::Syntax { path: path.into(), line, message };
        for (line, statement) in text::statements(text) {
            parser.statement(statement).map_err(|message| error(line, message))?;
        }
        let problem = match parser.case {
            Some(case) if parser.ended => return Ok(case),
            _ if !parser.versioned => {
                format!("the file is empty; a case starts with `{FORMAT} {VERSION}`")
            }
            _ => "the case has no `end` line, so it may have been cut short".into(),
        };
        Err(error(text.lines().count().max(1), problem))
    }

    /// Whether `por_n` falls again after the first pulse.
    pub(crate) fn pulses_power_again(&self) -> bool {
        let power = self.chip.mask(Role::Power);
        let mut after_pulse = self
            .steps
            .iter()
            .skip_while(|step| step.any(power))
            .skip_while(|step| !step.any(power));
        after_pulse.any(|step| !step.any(power))
    }
}

/// Why RTL need not agree with the model after the step from `before` to `after`, if so.
pub(super) fn race(chip: &Spec, before: Levels, after: Levels) -> Option<String> {
    let named = |pins: u64| {
        chip.inputs.iter().find(|input| input.mask() & pins != 0).map_or("", |input| input.name)
    };
    let (changed, edges) = (before.0 ^ after.0, chip.active_edges().between(before, after));
    let edge = edges & edges.wrapping_neg();
    let clocks = chip.clock().mask() | chip.mask(Role::Load(None));
    if edge != 0 && changed != edge {
        let (edge, other) = (named(edge), named(changed & !edge));
        Some(format!(
            "`{other}` changes with an active edge of `{edge}`, which a simulator would race; change it a step earlier or later"
        ))
    } else if !after.any(chip.mask(Role::Power)) && after.any(clocks) {
        Some(format!(
            "`{}` is high during the power-on pulse; take it low first",
            named(after.0 & clocks)
        ))
    } else {
        None
    }
}

/// The clock's level before and after its active edge.
fn clock_levels(chip: &Spec) -> [bool; 2] {
    let rises = chip.clock().active_edge() == Some(Edge::Rising);
    [!rises, rises]
}

#[derive(Default)]
struct Parser {
    versioned: bool,
    case: Option<Case>,
    /// Runs the steps, to find a strap that changes when it must not.
    model: Option<Cascade>,
    ended: bool,
}

impl Parser {
    fn statement(&mut self, statement: &str) -> Result<(), String> {
        let statement =
            statement.split('=').map(str::trim).collect::<Vec<_>>().join("=").to_ascii_lowercase();
        let words: Vec<_> = statement
            .split(|letter: char| letter.is_whitespace() || letter == ',')
            .filter(|word| !word.is_empty())
            .collect();
        match (&words[..], &mut self.case) {
            _ if self.ended => {
                return Err("there is more after `end`; move `end` to the last line".into());
            }
            ([FORMAT, version], _) if !self.versioned => match number(version)? {
                VERSION => self.versioned = true,
                other => {
                    return Err(format!(
                        "this release reads case format {VERSION}, not {other}; use a newer lcdcosim"
                    ));
                }
            },
            _ if !self.versioned => {
                return Err(format!(
                    "this is not a case file, which starts with `{FORMAT} {VERSION}`"
                ));
            }
            (["chip", name], None) => {
                self.case = Some(Case::new(find_chip(name).map_err(describe)?, 1, 0, vec![]))
            }
            (_, None) => return Err("the chip must be named first, as in `chip ks0678`".into()),
            (["cascade", chips], Some(case)) if case.steps.is_empty() => {
                case.cascade = number(chips)?.try_into().unwrap_or(usize::MAX);
                check_length(case.cascade).map_err(describe)?;
            }
            (["register-seed", seed], Some(case)) => {
                case.register_seed = number(seed)?
                    .try_into()
                    .map_err(|_| "the register seed must fit in 32 bits")?;
            }
            ([kind @ ("step" | "clock"), rest @ ..], Some(case)) => {
                let model = match &mut self.model {
                    Some(model) => model,
                    empty => empty.insert(Cascade::new(case.chip, case.cascade).map_err(describe)?),
                };
                add_steps(case, model, *kind == "clock", rest)?;
            }
            (["end"], _) => self.ended = true,
            _ => {
                return Err(format!(
                    "cannot read `{statement}`; after `cascade N` and `register-seed N` come `step`, `clock` and `end`"
                ));
            }
        }
        Ok(())
    }
}

fn add_steps(
    case: &mut Case,
    model: &mut Cascade,
    is_clock: bool,
    words: &[&str],
) -> Result<(), String> {
    let (chip, clock) = (case.chip, case.chip.clock());
    let (repeats, changes) = match words {
        [count, rest @ ..] if is_clock && !count.contains('=') => {
            (number(count.trim_start_matches('x'))?, rest)
        }
        _ => (1, words),
    };
    let mut levels = model.levels();
    for change in changes {
        let (pin, value) =
            change.split_once('=').ok_or(format!("cannot read `{change}`; write PIN=VALUE"))?;
        if is_clock && pin == clock.name {
            return Err(format!("`clock` moves `{pin}` by itself; use `step` to set it"));
        }
        levels = chip.change(levels, &[(pin, number(value)?)]).map_err(describe)?;
    }
    let steps = if is_clock {
        clock_levels(chip).map(|high| levels.with_all(clock.mask(), high)).to_vec()
    } else {
        vec![levels]
    };
    if repeats.saturating_mul(steps.len() as u64) > (MAX_STEPS - case.steps.len()) as u64 {
        return Err(format!("the case is over the limit of {MAX_STEPS} steps; split it"));
    }
    for &levels in (0..repeats).flat_map(|_| &steps) {
        if let Some(problem) = race(chip, model.levels(), levels) {
            return Err(problem);
        }
        if let Some(violation) = model
            .apply(levels, None)
            .iter()
            .find(|violation| violation.rule.leaves_behaviour_undefined())
        {
            return Err(format!(
                "{} during a transfer leaves the chip's behaviour undefined; move it",
                violation.seen
            ));
        }
        case.steps.push(levels);
    }
    Ok(())
}

fn number(word: &str) -> Result<u64, String> {
    text::number(word).ok_or(format!("`{word}` is not a number such as 12, 0x3f or 0b101"))
}

fn describe(error: Error) -> String {
    error.to_string()
}

/// The pins that differ between two steps, as `PIN=VALUE` words with a space before each.
pub(super) fn changes(chip: &Spec, before: Levels, after: Levels) -> String {
    let word =
        |input: &Input| match (input.name, input.get(after), input.width.div_ceil(4) as usize) {
            (name, level, _) if input.width == 1 => format!(" {name}={level}"),
            (name, value, digits) => format!(" {name}=0x{value:0digits$x}"),
        };
    chip.inputs.iter().filter(|input| input.get(before) != input.get(after)).map(word).collect()
}

impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { chip, cascade, register_seed, .. } = self;
        let (clock, [released, active]) = (chip.clock(), clock_levels(chip));
        writeln!(
            f,
            "{FORMAT} {VERSION}\nchip {}\ncascade {cascade}\nregister-seed {register_seed}\n",
            chip.name
        )?;
        writeln!(
            f,
            "# `step` changes the pins that it names. `clock` is two steps: those changes with"
        )?;
        writeln!(
            f,
            "# {0}={1}, then {0}={2}. `x5` repeats it five times.",
            clock.name,
            u8::from(released),
            u8::from(active)
        )?;
        let (mut before, mut rest) = (chip.rest(), &self.steps[..]);
        while let [first, ..] = *rest {
            let period = [released, active].map(|high| first.with_all(clock.mask(), high));
            let periods = rest.chunks(2).take_while(|steps| *steps == period).count();
            let clock_changes = || changes(chip, before.with(clock.mask(), first.0), first);
            match periods {
                0 => writeln!(f, "step{}", changes(chip, before, first))?,
                1 => writeln!(f, "clock{}", clock_changes())?,
                _ => writeln!(f, "clock x{periods}{}", clock_changes())?,
            }
            let taken = (2 * periods).max(1);
            (before, rest) = (rest[taken - 1], &rest[taken..]);
        }
        writeln!(f, "end")
    }
}
