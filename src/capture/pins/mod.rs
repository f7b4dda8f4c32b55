//! Connecting a chip's pins to a waveform's signals.

mod assignment;
mod bus;
mod candidate;
mod expression;
mod names;
mod search;

use self::assignment::Assignment;
pub(crate) use self::assignment::PinChoices;
pub(super) use self::candidate::Source;
use self::candidate::{Found, list};
use self::search::Search;
use super::findings::Moment;
use super::roles::Roles;
use super::signal::Signal;
use crate::chip::Spec;
use crate::error::{Error, Result};
use crate::signal::{Input, Levels, Role};

/// The frame sync signal rides with the pins, in a bit that no chip uses.
pub(super) const SYNC: u64 = 1 << 63;
/// The most nets that are compared, to see whether they are one.
const MAX_CANDIDATES: usize = 256;

/// How a pin, or a part of the data bus, is driven.
#[derive(Clone)]
pub(crate) struct Connection {
    pub pin: String,
    /// The signals that carry it. The first is the nearest to the top.
    pub signals: Vec<String>,
    /// The level that it takes because the waveform lacks it.
    pub default: Option<bool>,
    mask: u64,
}

pub(super) struct Wiring {
    /// For each bit of [`Levels`], every source that should carry it.
    pub sources: [Vec<Source>; 64],
    pub connections: Vec<Connection>,
    /// Pins that the waveform lacks and the straps may not need, with the error to give if they do.
    lacks: Vec<(u64, String)>,
    taken: u64,
}

pub(super) fn connect(
    spec: &'static Spec,
    assignments: &[Assignment],
    signals: &[Signal],
) -> Result<Wiring> {
    let (search, roles) = (Search::new(spec, signals), Roles::of(spec));
    let mut wiring = Wiring {
        sources: [const { Vec::new() }; 64],
        connections: Vec::new(),
        lacks: Vec::new(),
        taken: 0,
    };
    // A chip with a single data port can also take its data on the lower half.
    let data = roles.data;
    let narrow_data = (spec.data_ports.len() == 1).then(|| data & data >> (data.count_ones() / 2));

    for assignment in assignments {
        let mask = assignment.mask();
        if mask & !wiring.taken != 0 {
            let narrow = narrow_data.filter(|_| mask == data);
            let widths = [Some(mask), narrow].into_iter().flatten();
            let widths: Vec<_> = widths.map(|bits| bits.count_ones() as usize).collect();
            let found = expression::evaluate(&search, &assignment.signal, &widths);
            let found = found.map_err(|why| assignment.error(&why))?;
            wiring.attach(&assignment.pin, &assignment.bits, found)?;
        }
    }
    let mut missing = Vec::new();
    for input in spec.inputs {
        let needed = input.mask() & !wiring.taken;
        let narrow = narrow_data.filter(|_| input.role == Role::Data);
        // An analyser calls its channels D0, D1 and so on, whatever they are clipped to.
        let is_free = |found: &Found| input.role != Role::Data || !wiring.controls_any(data, found);
        let find = |bits: u64| search.pin(input, bits >> input.offset).filter(is_free);
        let bits: Vec<_> = (input.offset..input.offset + input.width).collect();
        let found = [Some(needed), narrow.map(|bits| bits & needed)]
            .into_iter()
            .flatten()
            .filter(|&bits| bits != 0)
            .find_map(find);
        match (found, input.role) {
            _ if needed == 0 => {}
            (Some(found), _) => wiring.attach(input.name, &bits, found)?,
            (None, Role::Data) if narrow.is_some_and(|bits| bits & needed == 0) => {}
            (None, Role::Power) => wiring.sources[input.offset as usize].push(Source::Level(true)),
            // The first chip's enable input is tied low on the board, and so is rarely recorded.
            (None, Role::Chain) if roles.chain_idle => wiring.assume(input, false),
            (None, Role::Chain) => {}
            (None, Role::Strap | Role::Control) => wiring.assume(input, input.rests_high),
            (None, _) => missing.push(input),
        }
        let absent = input.mask() & wiring.absent();
        if absent != 0 {
            wiring.lacks.push((absent, lacks(&search, &[input])));
        }
    }
    let start = wiring.start_that_is_surely_missing(spec);
    missing.extend(spec.inputs.iter().filter(|input| input.mask() == start));
    if !missing.is_empty() {
        let mut message = lacks(&search, &missing);
        if start != 0 && wiring.absent() & roles.chain == start {
            let strap = pin_names(spec, spec.chain.direction);
            message +=
                &format!("\nThe other start pin is there. To start from it, set --pin {strap}.");
        }
        return Err(Error::Invalid(message));
    }
    wiring.connections.sort_by_key(|connection| connection.mask.trailing_zeros());
    Ok(wiring)
}

/// The names of the pins that have a bit in `mask`.
pub(super) fn pin_names(spec: &Spec, mask: u64) -> String {
    let inputs = spec.inputs.iter().filter(|input| input.mask() & mask != 0);
    inputs.map(|input| input.name).collect::<Vec<_>>().join(", ")
}

fn lacks(search: &Search, pins: &[&Input]) -> String {
    let describe = |input: &&Input| match input.width {
        1 => format!("`{}` ({})", input.name, input.datasheet_name),
        width => format!("`{}` (all {width} bits)", input.name),
    };
    let keys: Vec<_> = pins.iter().flat_map(|input| names::hint_words(input)).collect();
    let narrowest = pins.iter().map(|input| input.width as usize).min().unwrap_or(1);
    format!(
        "the waveform has no signal for {}. Name one with --pin {}=SIGNAL, or in a --map file. \
         Candidates:{}",
        pins.iter().map(describe).collect::<Vec<_>>().join(", "),
        pins[0].name,
        list(&search.hints(&keys, narrowest))
    )
}

impl Wiring {
    /// Connects those of `bits` that nothing stronger has taken.
    fn attach(&mut self, pin: &str, bits: &[u32], found: Found) -> Result<()> {
        let free = bits.iter().map(|bit| 1 << bit).sum::<u64>() & !self.taken;
        let mut signals = found.names;
        if found.bits.iter().any(|sources| sources.len() > MAX_CANDIDATES) {
            return Err(ambiguous(pin, "too many signals have its name", &signals));
        }
        let present = found.bits.iter().filter(|sources| !sources.is_empty()).count();
        if present < free.count_ones() as usize {
            signals[0] += &format!(", for the low {present} bits");
        }
        for (&bit, sources) in bits.iter().zip(found.bits).filter(|&(bit, _)| free >> bit & 1 == 1)
        {
            self.sources[bit as usize] = sources;
        }
        self.taken |= free;
        self.connections.push(Connection { pin: pin.into(), signals, default: None, mask: free });
        Ok(())
    }

    fn assume(&mut self, input: &Input, high: bool) {
        self.sources[input.offset as usize].push(Source::Level(high));
        self.connections.push(Connection {
            pin: input.name.into(),
            signals: Vec::new(),
            default: Some(high),
            mask: input.mask(),
        });
    }

    /// Whether any of `found` already drives a pin outside `data`.
    fn controls_any(&self, data: u64, found: &Found) -> bool {
        let controls = (0..).zip(&self.sources).filter(|(bit, _)| data >> bit & 1 == 0);
        controls
            .flat_map(|(_, sources)| sources)
            .any(|source| found.bits.iter().any(|bit| bit.contains(source)))
    }

    /// The bit of an absent start pin that the direction strap is bound to select, or 0.
    fn start_that_is_surely_missing(&self, spec: &Spec) -> u64 {
        let (chain, both) = (spec.chain, spec.mask(Role::Chain));
        let start = match self.sources[chain.direction.ilog2() as usize][..] {
            [Source::Level(high)] => chain.input(Levels(0).with_all(chain.direction, high)),
            _ if self.absent() & both == both => chain.forward_input,
            _ => 0,
        };
        start & self.absent()
    }

    /// The bits that nothing drives.
    pub fn absent(&self) -> u64 {
        (0..).zip(&self.sources).map(|(bit, sources)| u64::from(sources.is_empty()) << bit).sum()
    }

    /// Fails if the waveform lacks any of `bits`.
    pub fn require(&self, bits: u64) -> Result<()> {
        let lack = self.lacks.iter().find(|(absent, _)| absent & bits != 0);
        lack.map_or(Ok(()), |(_, message)| Err(Error::Invalid(message.clone())))
    }

    /// The error for candidates of the pins in `bits` that have just shown different values.
    #[cold]
    pub fn ambiguous(&self, bits: u64, moment: Moment) -> Error {
        let connection = self.connections.iter().find(|connection| connection.mask & bits != 0);
        let Connection { pin, signals, .. } = connection.expect("only a connection has candidates");
        ambiguous(pin, &format!("the signals of its name differ at {moment}"), signals)
    }
}

fn ambiguous(pin: &str, why: &str, candidates: &[String]) -> Error {
    Error::Invalid(format!(
        "`{pin}` is ambiguous: {why}. Choose one by its full path, as in --pin {pin}=SCOPE.NAME. \
         Candidates:{}",
        list(candidates)
    ))
}
