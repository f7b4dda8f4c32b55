//! Connecting a chip's pins to a waveform's signals.

mod assignment;
mod bus;
mod candidate;
mod expression;
mod names;
mod search;

use self::assignment::Assignment;
pub use self::assignment::PinChoices;
pub(super) use self::candidate::BitSource;
use self::candidate::{Found, list};
use self::search::Search;
use super::timebase::Moment;
use super::variable::Variable;
use lcdcosim_core::checker::{CPV, OE, PinStates, Roles, STV, SYNC, panel_pins, pin_names};
use lcdcosim_core::chip::{Family, Spec};
use lcdcosim_core::error::{Error, Result};
use lcdcosim_core::signal::{Input, Levels, Role};

/// The most nets that are compared, to see whether they are one.
const MAX_CANDIDATES: usize = 256;

/// How a pin, or a part of the data bus, is driven.
#[derive(Clone)]
pub struct Connection {
    pub pin: String,
    /// The signals that carry it. The first is the nearest to the top.
    pub signals: Vec<String>,
    /// The level that it takes because the waveform lacks it.
    pub default: Option<bool>,
    mask: u64,
}

pub(super) struct PinSources {
    /// For each bit of [`Levels`], every source that should carry it.
    pub sources: [Vec<BitSource>; 64],
    pub connections: Vec<Connection>,
    /// Pins that the waveform lacks and the straps may not need, with the error to give if they do.
    lacks: Vec<(u64, String)>,
    /// The error to give if it lacks a pin that is needed whatever the straps.
    pub fatal_lack: Option<String>,
    /// The panel's optional pins that it lacks.
    pub resting: u64,
    /// The levels of all pins at rest.
    pub rest: Levels,
    /// What was guessed.
    pub notes: Vec<String>,
    taken: u64,
}

pub(super) fn connect(
    spec: &'static Spec,
    assignments: &[Assignment],
    finds_gate: bool,
    signals: &[Variable],
) -> Result<PinSources> {
    let (search, roles) = (Search::new(spec, signals), Roles::of(spec));
    let mut pin_sources = PinSources {
        sources: [const { Vec::new() }; 64],
        connections: Vec::new(),
        lacks: Vec::new(),
        fatal_lack: None,
        resting: 0,
        rest: PinStates::rest(spec).levels,
        notes: Vec::new(),
        taken: 0,
    };
    // The TP6410 can also take its data on the lower half of the bus.
    let data = roles.data;
    let narrow_data =
        matches!(spec.family(), Family::Tp6410).then(|| data & data >> (data.count_ones() / 2));

    for assignment in assignments {
        let mask = assignment.mask();
        if mask & !pin_sources.taken != 0 {
            let narrow = narrow_data.filter(|_| mask == data);
            let widths = [Some(mask), narrow].into_iter().flatten();
            let mut widths: Vec<_> = widths.map(|bits| bits.count_ones() as usize).collect();
            // A low panel has only the lower bits of the address.
            widths.extend((1..widths[0]).rev().filter(|_| mask == roles.address));
            let found = expression::evaluate(&search, &assignment.signal, &widths);
            let found = found.map_err(|why| assignment.error(&why))?;
            let width =
                if mask == roles.address { found.bits.len() } else { assignment.bits.len() };
            pin_sources.attach(&assignment.pin, &assignment.bits[..width], found)?;
        }
    }
    let mut missing = Vec::new();
    for input in spec.inputs {
        let needed = input.mask() & !pin_sources.taken;
        let narrow = narrow_data.filter(|_| input.role == Role::Data);
        // An analyser calls its channels D0, D1 and so on, whatever they are clipped to.
        let is_free =
            |found: &Found| input.role != Role::Data || !pin_sources.controls_any(data, found);
        let find = |bits: u64| search.pin(input, bits >> input.offset).filter(is_free);
        let guess = |bits: u64| {
            let is_unused = |found: &Found| !pin_sources.controls_any(data | roles.chain, found);
            search.pin_by_usual_name(input, bits >> input.offset).filter(is_unused)
        };
        let bits: Vec<_> = (input.offset..input.offset + input.width).collect();
        let masks = [Some(needed), narrow.map(|bits| bits & needed)];
        let masks = masks.into_iter().flatten().filter(|&bits| bits != 0);
        let may_guess =
            input.role != Role::Chain || pin_sources.may_guess_start(&search, spec, input);
        let found =
            masks.clone().find_map(find).or_else(|| masks.filter(|_| may_guess).find_map(guess));
        if let (Role::Data, Some(found)) = (input.role, &found)
            && let name = found.names[0].to_lowercase()
            && (spec.data_ports.len() == 3 && name.ends_with("rgb")
                || input.width == 6 && name.contains("rgb"))
        {
            pin_sources.notes.push(format!(
                "{} is taken to have red in its lowest bits; if red is on top, give --pin 'd={}'",
                found.names[0],
                if name.starts_with('{') { "{LOWER[0:2],UPPER[0:2]}" } else { "mirror(SIGNAL)" }
            ));
        }
        match (found, input.role) {
            _ if needed == 0 => {}
            (Some(found), _) => pin_sources.attach(input.name, &bits, found)?,
            (None, Role::Data) if narrow.is_some_and(|bits| bits & needed == 0) => {}
            (None, Role::Power) => {
                pin_sources.sources[input.offset as usize].push(BitSource::Level(true))
            }
            // The first chip's enable input is tied low on the board, and so is rarely recorded.
            (None, Role::Chain) if roles.chain_is_enable => pin_sources.assume(input, false),
            (None, Role::Chain) => {}
            (None, Role::Strap | Role::Control) => pin_sources.assume(input, input.rests_high),
            (None, _) => missing.push(input),
        }
        let absent = input.mask() & pin_sources.absent();
        if absent != 0 {
            pin_sources.lacks.push((absent, lacks(&search, &[input])));
        }
    }
    let start = pin_sources.start_that_is_surely_missing(spec);
    missing.extend(spec.inputs.iter().filter(|input| input.mask() == start));
    if !missing.is_empty() {
        let mut message = lacks(&search, &missing);
        if start != 0 && start != roles.chain && pin_sources.absent() & roles.chain == start {
            let strap = pin_names(spec, spec.chain.direction);
            message +=
                &format!("\nThe other start pin is there. To start from it, set --pin {strap}.");
        }
        pin_sources.fatal_lack = Some(message);
    }
    pin_sources.find_panel_pins(&search, spec, finds_gate)?;
    pin_sources
        .connections
        .sort_by_cached_key(|connection| connection.mask.trailing_zeros() as usize);
    Ok(pin_sources)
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

impl PinSources {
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

    /// Whether a signal such as `STH` can only be `input`: the strap selects it, and the waveform
    /// has neither start pin under its own name.
    fn may_guess_start(&self, search: &Search, spec: &Spec, input: &Input) -> bool {
        let both = spec.mask(Role::Chain);
        let mut starts = spec.inputs.iter().filter(|pin| pin.role == Role::Chain);
        let is_selected = (self.selected_start(spec))
            .is_none_or(|start| self.taken & both == 0 && start == input.mask());
        is_selected && starts.all(|pin| search.pin(pin, 1).is_none())
    }

    /// `oe` is too common a name to count anywhere but beside `stv`.
    fn find_panel_pins(&mut self, search: &Search, spec: &Spec, finds_gate: bool) -> Result<()> {
        let pins = panel_pins(spec);
        let find = |mask: u64, scope| {
            search.panel_pin(pins.clone().find(|pin| pin.mask() == mask)?, scope)
        };
        let is_there = |mask| self.taken & mask != 0 || find(mask, None).is_some();
        let roles = Roles::of(spec);
        let has_gate = finds_gate && roles.row_shift.into_iter().all(is_there);
        for pin in pins.clone().filter(|pin| pin.mask() & (SYNC | roles.address) == 0) {
            let stv = self.connections.iter().find(|connection| connection.mask == STV);
            let found = match pin.mask() {
                mask if self.taken & mask != 0 => None,
                STV | CPV | OE if !has_gate => None,
                OE => stv.and_then(|stv| find(OE, Some(search.scope_of(&stv.signals[0])?))),
                mask => find(mask, None),
            };
            if let Some(found) = found {
                self.attach(pin.name, &[pin.offset], found)?;
            }
        }
        if roles.address != 0 {
            self.find_address(search, spec, &roles)?;
        }
        self.resting = !(roles.all | self.taken);
        Ok(())
    }

    /// Names such as `a` and `row` are common, so those beside the load come first.
    fn find_address(&mut self, search: &Search, spec: &Spec, roles: &Roles) -> Result<()> {
        let pins =
            Vec::from_iter(panel_pins(spec).filter(|pin| pin.mask() & roles.address != 0).copied());
        let load = self.connections.iter().find(|connection| connection.mask == roles.load);
        let scope = load.and_then(|load| search.scope_of(load.signals.first()?));
        let found = Some(search.address(&pins, scope)).filter(|found| !found.is_empty());
        let is_whole_given = self
            .connections
            .iter()
            .any(|it| it.mask.count_ones() > 1 && it.mask & roles.address != 0);
        for (pin, found) in pins.iter().zip(found.unwrap_or_else(|| search.address(&pins, None))) {
            let bits = Vec::from_iter((pin.offset..).take(found.bits.len()));
            if !is_whole_given && bits.iter().any(|bit| self.taken >> bit & 1 == 0) {
                self.attach(if bits.len() > 1 { "address" } else { pin.name }, &bits, found)?;
            }
        }
        Ok(())
    }

    /// Fails if the waveform lacks any of the address pins `needed`.
    pub fn require_address(&self, spec: &Spec, needed: u64) -> Result<()> {
        match needed & !self.taken {
            0 => Ok(()),
            pins => Err(Error::Invalid(format!(
                "a panel of this height needs {} of the address, which the waveform lacks; give --pin address=SIGNAL, or --pin for each, or lower the height",
                pin_names(spec, pins)
            ))),
        }
    }

    /// The bits that the waveform or the user gave a value.
    pub fn connected(&self) -> u64 {
        self.taken
    }

    /// The bits that come from the waveform.
    pub fn recorded(&self) -> u64 {
        let is_net = |sources: &Vec<_>| matches!(sources.first(), Some(BitSource::Net { .. }));
        (0..).zip(&self.sources).map(|(bit, sources)| u64::from(is_net(sources)) << bit).sum()
    }

    fn assume(&mut self, input: &Input, high: bool) {
        self.sources[input.offset as usize].push(BitSource::Level(high));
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

    /// The bit of the start input, unless that depends on a strap in the waveform. It is 0 for none.
    pub fn selected_start(&self, spec: &Spec) -> Option<u64> {
        let chain = spec.chain;
        if chain.forward_input == chain.reverse_input {
            return Some(chain.forward_input);
        }
        let [BitSource::Level(high)] = self.sources[chain.direction.ilog2() as usize][..] else {
            return None;
        };
        Some(chain.input(Levels(0).with_all(chain.direction, high)))
    }

    /// The bit of an absent start pin that the direction strap is bound to select, or 0.
    fn start_that_is_surely_missing(&self, spec: &Spec) -> u64 {
        let (chain, both) = (spec.chain, spec.mask(Role::Chain));
        let start = match self.selected_start(spec) {
            Some(start) => start,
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
