//! What a proof assumes of the pins in each scope: the chip's rules, as circuits.

mod age;
mod limits;
mod token;
mod tp6410;
mod warm_up;

use lcdcosim_circuit::{Circuit, Signal};
use lcdcosim_core::chip::token::TokenLogic;
use lcdcosim_core::chip::{Chip, Family, Model, Rule, Severity, Spec, model_of};
use lcdcosim_core::signal::{Levels, Role};
use lcdcosim_netlist::frames::{Moves, Rules, Unconstrained, level_of};
use lcdcosim_netlist::golden::Probe;
use lcdcosim_netlist::machine::PinWords;
use lcdcosim_sim::adapter::{PowerOn, Stepping};
use lcdcosim_stimulus::{Legality, Scope};

/// The inner signals that the assumptions read of a baseline that is RTL.
pub(super) fn probes(chip: &Spec) -> Vec<String> {
    match chip.family() {
        Family::Token(_) | Family::Shift(_) => vec![],
        Family::Tp6410 => tp6410::PROBES.iter().map(|&path| path.into()).collect(),
    }
}

/// Whether `rule` only asks for time to pass. A proof does not assume it, and [`with_pauses`] makes a
/// counterexample keep it.
pub(super) fn is_kept_by_waiting(chip: &Spec, rule: &Rule) -> bool {
    match chip.family() {
        Family::Token(description) => limits::waits(description).any(|wait| wait == rule),
        Family::Shift(_) | Family::Tp6410 => false,
    }
}

/// The rules that a proof assumes under `legal`, beside those that it always does.
fn legal_rules(chip: &Spec) -> Vec<&'static Rule> {
    match chip.family() {
        Family::Token(description) => limits::rules(&limits::assumed(description)),
        Family::Shift(_) => vec![],
        Family::Tp6410 => {
            let rules = chip.details().rules.iter().copied();
            rules.filter(|rule| rule.severity == Severity::Error).collect()
        }
    }
}

/// All that a proof assumes of the pins, and the outputs that it leaves out, for its reader.
pub fn in_words(chip: &'static Spec, scope: Scope, stepping: Stepping) -> Vec<String> {
    let legal = if scope.legality == Legality::Legal { legal_rules(chip) } else { vec![] };
    let is_assumed = |rule: &&Rule| rule.leaves_behaviour_undefined() || legal.contains(rule);
    let rules = chip.details().rules.iter().copied().filter(is_assumed);
    let mut words: Vec<_> = power_in_words(scope, stepping.power_on).map(String::from).collect();
    words.push("an active edge is the only change of its step".into());
    if let periods @ 1.. = stepping.system_periods {
        words.push(format!("each step lasts {periods} periods of the design's own clock"));
    }
    words.extend(rules.map(|rule| format!("{}: {}", rule.name, rule.asks)));
    words.extend(masks_in_words(chip).iter().map(|what| format!("not compared: {what}")));
    words
}

fn masks_in_words(chip: &Spec) -> Vec<String> {
    let Some(chip) = chip.description() else { return vec![] };
    let mut words: Vec<_> = chip.ignores.iter().map(|ignore| ignore.in_words.clone()).collect();
    if chip.off.iter().any(|off| off.is_clocked && !off.level) {
        words.push("out_en before the first clock edge, while a low-clocked pin decides it".into());
    }
    words.extend(chip.forgets_skipped.then(|| "the data of the groups that a line skips".into()));
    words
}

fn power_in_words(scope: Scope, power_on: PowerOn) -> impl Iterator<Item = &'static str> {
    let (can_repeat, is_legal) = (power_on.can_repeat(), scope.legality == Legality::Legal);
    let pulses = match (can_repeat, scope.power_pulses) {
        (true, true) => "por_n is pulsed first, and the clock and the load are low in each pulse",
        (true, false) => "por_n is pulsed once, first, with the clock and the load low",
        (false, _) => {
            "the design is powered on once, first, as its map says, with the clock and the load low"
        }
    };
    let opening = match can_repeat {
        true => {
            "before the first pulse the clock and the load are low, and other pins change at most once"
        }
        false => "other pins change at most once before that pulse, and once during it",
    };
    let idle_clocks = matches!(power_on, PowerOn::Sync(_) | PowerOn::Flush(_))
        .then_some("the idle clocks of power-on find no start pulse, enable or power save");
    let data = (can_repeat && scope.power_pulses && is_legal)
        .then_some("data need not outlast a later pulse, so it is unknown until written again");
    [pulses, opening].into_iter().chain(idle_clocks).chain(data)
}

/// `steps` with a wait before each that would come too soon without one.
pub fn with_pauses(chip: &Spec, steps: Vec<Levels>) -> Vec<Levels> {
    let mut model = match chip.family() {
        Family::Token(description) if limits::waits(description).next().is_some() => {
            model_of(TokenLogic::new(chip.lasting()))
        }
        Family::Token(_) | Family::Shift(_) | Family::Tp6410 => return steps,
    };
    let is_too_soon = |mut model: Model<TokenLogic>, step| {
        model.apply(step, None).iter().any(|broken| is_kept_by_waiting(chip, broken.rule))
    };
    let (edges, mut paused) = (chip.active_edges(), Vec::new());
    for step in steps {
        let before = model.levels();
        let is_event = edges.between(before, step) != 0
            || (before.0 ^ step.0) & chip.mask(Role::Load(None)) != 0;
        // Each empty step stands for a part of a clock period, so this ends.
        while is_event && is_too_soon(model.clone(), step) {
            model.apply(before, None);
            paused.push(before);
        }
        model.apply(step, None);
        paused.push(step);
    }
    paused
}

pub(super) struct Assumptions {
    chip: &'static Spec,
    /// What holds in either scope.
    always: Unconstrained,
    /// The rules of `legal`.
    protocol: Option<Box<dyn Rules>>,
}

impl Assumptions {
    pub fn new(chip: &'static Spec, scope: Scope) -> Self {
        let is_legal = scope.legality == Legality::Legal;
        let protocol = is_legal.then(|| match chip.family() {
            Family::Token(description) => {
                Box::new(token::Monitor::new(chip, description)) as Box<dyn Rules>
            }
            Family::Shift(_) => Box::new(Unconstrained { power_pulses: scope.power_pulses }),
            Family::Tp6410 => Box::new(tp6410::FrameMonitor),
        });
        let always = Unconstrained { power_pulses: scope.power_pulses };
        Self { chip, always, protocol }
    }

    /// High if a transfer or its carry is under way after a step from `before` to `after`, which
    /// makes no active edge.
    fn is_transferring(
        &self,
        circuit: &mut Circuit,
        seen: &PinWords,
        [before, after]: [&PinWords; 2],
    ) -> Signal {
        let chip = match self.chip.family() {
            Family::Token(description) => description,
            Family::Shift(_) => return Signal::constant(false),
            Family::Tp6410 => return !seen[".empty"][0],
        };
        let [is_busy, carry, on_pin] =
            [Probe::Busy, Probe::Carry, Probe::CarryOnPin].map(|probe| probe.read(seen));
        // A retimed carry stays on its pin until the clock's other edge.
        let [clock, clock_after] =
            [before, after].map(|pins| level_of(self.chip, pins, chip.clock));
        let clock_moves = circuit.xor(clock, clock_after);
        let lingers = circuit.all([Signal::constant(chip.carry.is_retimed), on_pin, !clock_moves]);
        circuit.any([is_busy, carry, lingers])
    }
}

impl Rules for Assumptions {
    fn fixed_pins(&self) -> u64 {
        self.protocol.as_ref().map_or(0, |protocol| protocol.fixed_pins())
    }

    fn has_volatile_data(&self) -> bool {
        self.protocol.is_some() && self.always.power_pulses
    }

    fn drift(
        &mut self,
        circuit: &mut Circuit,
        seen: &PinWords,
        before: &PinWords,
        mut wanted: PinWords,
    ) -> PinWords {
        let holds = self.is_transferring(circuit, seen, [before, &wanted]);
        for strap in self.chip.inputs.iter().filter(|input| input.role == Role::Strap) {
            let level = circuit.choose_word(holds, &before[strap.name], &wanted[strap.name]);
            wanted.insert(strap.name.into(), level);
        }
        match &mut self.protocol {
            Some(protocol) => protocol.drift(circuit, seen, before, wanted),
            None => wanted,
        }
    }

    fn edge(
        &mut self,
        circuit: &mut Circuit,
        seen: &PinWords,
        pins: &PinWords,
        wanted: Moves,
    ) -> Moves {
        let wanted = self.always.edge(circuit, seen, pins, wanted);
        self.protocol.as_mut().map_or(wanted, |it| it.edge(circuit, seen, pins, wanted))
    }
}
