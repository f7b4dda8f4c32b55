//! Reads the text of a case, and refuses steps that have no defined result.

use std::path::Path;

use super::{DESCRIPTION_VERSION, FORMAT, FoldedCase, NEWEST_VERSION, Races};
use crate::folded::Folded;
use lcdcosim_core::chip::{Spec, find_bundled};
use lcdcosim_core::error::{Error, Result};
use lcdcosim_core::panel::{Cascade, check_row};
use lcdcosim_core::signal::{Levels, VOLATILE};
use lcdcosim_core::text;

const MAX_STEPS: u64 = 100_000_000;
const MAX_DEPTH: usize = 16;

enum Statement {
    /// Sets `pins` to `levels`, for one step or for some clock periods.
    Change {
        line: usize,
        pins: u64,
        levels: Levels,
        periods: Option<u64>,
    },
    Repeat {
        count: u64,
        body: Vec<Statement>,
    },
}

/// The whole case, or a `repeat` in it, as far as it has been read.
#[derive(Default)]
struct Block {
    line: usize,
    count: u64,
    body: Vec<Statement>,
    /// The steps of one turn.
    steps: u64,
}

#[derive(Default)]
struct Parser {
    version: Option<u64>,
    /// The text of a `description` block that has not ended yet, and its number of lines.
    description: Option<(String, usize)>,
    case: Option<FoldedCase>,
    outermost: Block,
    open: Vec<Block>,
    ended: bool,
}

impl FoldedCase {
    /// As [`Case::parse`](super::Case::parse).
    pub fn parse(text: &str, path: &Path) -> Result<Self> {
        let mut parser = Parser::default();
        let error = |(line, message)| Error::Syntax { path: path.into(), line, message };
        for (line, statement) in text::statements(text) {
            parser.statement(line, statement).map_err(|message| error((line, message)))?;
        }
        let problem = match (parser.case, parser.open.last()) {
            (Some(mut case), _) if parser.ended => {
                let (races, empty) = (Races::new(case.chip), case.steps.emptied());
                let mut validator = Validator { models: case.models(), races, empty };
                validator.play(&parser.outermost.body, Some(&mut case.steps)).map_err(error)?;
                return Ok(case.with_steps(case.steps.refolded()));
            }
            _ if parser.version.is_none() => {
                format!("the file is empty; a case starts with `{FORMAT} 1`")
            }
            (_, Some(Block { line, .. })) => {
                format!(
                    "the `repeat` on line {line} has no `end`, so the case may have been cut short"
                )
            }
            _ => "the case has no `end` line of its own, so it may have been cut short".into(),
        };
        Err(error((text.lines().count().max(1), problem)))
    }

    /// The same steps for `chip`, which must have the same pins and size, as a `--set` variant may.
    ///
    /// The steps may break rules of `chip`, but none that leaves its behaviour undefined.
    pub fn for_chip(&self, chip: &'static Spec) -> Result<Self> {
        let shape = |chip: &Spec| {
            let pins = chip.inputs.iter().map(|input| (input.name, input.mask()));
            (Vec::from_iter(pins), chip.channels, chip.code_bits(), chip.clock().active_edge())
        };
        let refusal = |why: String| {
            Error::Invalid(format!(
                "a case for {} does not suit {}: {why}",
                self.chip.name, chip.name
            ))
        };
        if shape(self.chip) != shape(chip) {
            return Err(refusal("their pins, sizes or clock edges differ".into()));
        }
        check_row(chip, self.cascade)?;
        let case = Self { chip, ..self.clone() };
        let (races, empty) = (Races::new(chip), case.steps.emptied());
        let (mut validator, mut result) =
            (Validator { models: case.models(), races, empty }, Ok(()));
        case.steps.for_each(|levels| {
            if result.is_ok() {
                result = validator.step(levels);
            }
        });
        result.map(|()| case).map_err(refusal)
    }
}

impl Parser {
    fn statement(&mut self, line: usize, statement: &str) -> Result<(), String> {
        if let Some((mut description, lines)) = self.description.take() {
            if statement.eq_ignore_ascii_case("end") {
                return Spec::parse(&description).map(|chip| self.begin(chip)).map_err(describe);
            }
            // Empty lines make an error in the description name its line in the case file.
            description.extend(std::iter::repeat_n('\n', line.saturating_sub(lines + 1)));
            self.description = Some((description + statement + "\n", line));
            return Ok(());
        }
        let statement =
            statement.split('=').map(str::trim).collect::<Vec<_>>().join("=").to_ascii_lowercase();
        let words: Vec<_> = statement
            .split(|letter: char| letter.is_whitespace() || letter == ',')
            .filter(|word| !word.is_empty())
            .collect();
        let has_steps = self.outermost.steps > 0 || !self.open.is_empty();
        match (&words[..], &mut self.case) {
            _ if self.ended => {
                return Err("there is more after `end`; move `end` to the last line".into());
            }
            ([FORMAT, version], _) if self.version.is_none() => match number(version)? {
                version @ 1..=NEWEST_VERSION => self.version = Some(version),
                other => {
                    return Err(format!(
                        "this release reads case formats 1 to {NEWEST_VERSION}, not {other}; use a newer lcdcosim"
                    ));
                }
            },
            _ if self.version.is_none() => {
                return Err(format!("this is not a case file, which starts with `{FORMAT} 1`"));
            }
            // A case may come from anywhere, so it must not be able to name a file to open.
            (["chip", name], None) => self.begin(find_bundled(name).map_err(describe)?),
            (["description"], None) if self.version < Some(DESCRIPTION_VERSION) => {
                return Err(format!(
                    "`description` needs version {DESCRIPTION_VERSION}; start the file with `{FORMAT} {DESCRIPTION_VERSION}`"
                ));
            }
            (["description"], None) => self.description = Some((String::new(), 0)),
            (_, None) => return Err("the chip must be named first, as in `chip ks0678`".into()),
            (["cascade", chips], Some(case)) if !has_steps => {
                case.cascade = number(chips)?.try_into().unwrap_or(usize::MAX);
                check_row(case.chip, case.cascade).map_err(describe)?;
            }
            (["register-seed", seed], Some(case)) => {
                case.register_seed = number(seed)?
                    .try_into()
                    .map_err(|_| "the register seed must fit in 32 bits")?;
            }
            ([kind @ ("step" | "clock"), rest @ ..], Some(case)) => {
                let (change, steps) = change(case.chip, line, *kind == "clock", rest)?;
                self.add(change, steps)?;
            }
            (["repeat", ..], _) if self.version == Some(1) => {
                return Err(format!("`repeat` needs version 2; start the file with `{FORMAT} 2`"));
            }
            (["repeat", _], _) if self.open.len() == MAX_DEPTH => {
                return Err(format!("`repeat` blocks nest over the limit of {MAX_DEPTH} deep"));
            }
            (["repeat", count], _) => {
                let count = number(count.trim_start_matches('x'))?;
                self.open.push(Block { line, count, ..Block::default() });
            }
            (["end"], _) => match self.open.pop() {
                Some(Block { count, body, steps, .. }) => {
                    self.add(Statement::Repeat { count, body }, count.saturating_mul(steps))?;
                }
                None => self.ended = true,
            },
            _ => {
                return Err(format!(
                    "cannot read `{statement}`; after `cascade N` and `register-seed N` come `step`, `clock`, `repeat N` and `end`"
                ));
            }
        }
        Ok(())
    }

    fn begin(&mut self, chip: &'static Spec) {
        self.case =
            Some(FoldedCase { chip, cascade: 1, register_seed: 0, steps: Folded::new(chip) });
    }

    fn add(&mut self, statement: Statement, steps: u64) -> Result<(), String> {
        let block = self.open.last_mut().unwrap_or(&mut self.outermost);
        block.steps = block.steps.saturating_add(steps);
        if block.steps > MAX_STEPS {
            return Err(format!("the case is over the limit of {MAX_STEPS} steps; split it"));
        }
        // What has no step does nothing, however often.
        block.body.extend((steps > 0).then_some(statement));
        Ok(())
    }
}

/// A `step` or `clock` statement, and its number of steps.
fn change(
    chip: &Spec,
    line: usize,
    is_clock: bool,
    words: &[&str],
) -> Result<(Statement, u64), String> {
    let (count, changes) = match words {
        [count, rest @ ..] if is_clock && !count.contains('=') => {
            (number(count.trim_start_matches('x'))?, rest)
        }
        _ => (1, words),
    };
    let (mut pins, mut levels) = (0, Levels(0));
    for change in changes {
        let (pin, value) = change
            .split_once('=')
            .ok_or_else(|| format!("cannot read `{change}`; write PIN=VALUE"))?;
        if is_clock && pin.eq_ignore_ascii_case(chip.clock().name) {
            return Err(format!("`clock` moves `{pin}` by itself; use `step` to set it"));
        }
        let input = if pin == VOLATILE.name { Ok(&VOLATILE) } else { chip.input(pin) };
        let (value, input) = (number(value)?, input.map_err(describe)?);
        (pins, levels) = (pins | input.mask(), input.set(levels, value).map_err(describe)?);
    }
    let periods = is_clock.then_some(count);
    Ok((
        Statement::Change { line, pins, levels, periods },
        periods.map_or(1, |count| count.saturating_mul(2)),
    ))
}

/// Runs statements on the models, since only they can tell when a strap may change.
struct Validator {
    models: Cascade,
    races: Races,
    empty: Folded,
}

impl Validator {
    /// Adds the steps of `statements` to `kept`. An error has its line.
    fn play(
        &mut self,
        statements: &[Statement],
        mut kept: Option<&mut Folded>,
    ) -> Result<(), (usize, String)> {
        for statement in statements {
            match *statement {
                Statement::Change { line, pins, levels, periods } => {
                    let levels = self.models.levels().with(pins, levels.0);
                    let period = self.empty.period(levels);
                    let steps = if periods.is_some() { &period[..] } else { &[levels] };
                    for &levels in (0..periods.unwrap_or(1)).flat_map(|_| steps) {
                        self.step(levels).map_err(|problem| (line, problem))?;
                        kept.iter_mut().for_each(|kept| kept.push(levels));
                    }
                }
                Statement::Repeat { count, ref body } => {
                    // The first turn starts from other levels. All later ones are alike.
                    self.play(body, kept.as_deref_mut())?;
                    let mut turn = kept.is_some().then(|| self.empty.clone());
                    for later in 1..count {
                        self.play(body, turn.as_mut().filter(|_| later == 1))?;
                    }
                    kept.iter_mut().zip(turn).for_each(|(kept, turn)| kept.repeat(count - 1, turn));
                }
            }
        }
        Ok(())
    }

    fn step(&mut self, levels: Levels) -> Result<(), String> {
        if let Some(problem) = self.races.find(self.models.levels(), levels) {
            return Err(problem);
        }
        let mut violations = self.models.apply(levels, None).iter();
        match violations.find(|violation| violation.rule.leaves_behaviour_undefined()) {
            Some(violation) => Err(format!(
                "{} during a transfer leaves the chip's behaviour undefined; move it",
                violation.seen
            )),
            None => Ok(()),
        }
    }
}

fn number(word: &str) -> Result<u64, String> {
    text::number(word).ok_or_else(|| format!("`{word}` is not a number such as 12, 0x3f or 0b101"))
}

fn describe(error: Error) -> String {
    error.to_string()
}
