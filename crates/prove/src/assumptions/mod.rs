//! What a proof assumes of the pins in each scope: the chip's rules, as circuits.

mod tft;
mod tp6410;

use lcdcosim_circuit::{Circuit, Signal};
use lcdcosim_core::chip::{Rule, Severity, Spec};
use lcdcosim_core::signal::{Levels, Role};
use lcdcosim_netlist::frames::{Moves, Rules, Unruled};
use lcdcosim_netlist::machine::PinWords;
use lcdcosim_sim::adapter::{PowerOn, Stepping};
use lcdcosim_stimulus::{Legality, Scope};

/// Empty steps that outlast any clock period of a counterexample.
const PAUSE: usize = 16;

/// The inner signals of the bundled RTL that the assumptions read.
pub(super) fn probes(chip: &'static Spec) -> &'static [&'static str] {
    if tft::Monitor::new(chip).is_some() { tft::probes(chip) } else { tp6410::PROBES }
}

/// Whether `rule` only asks for time to pass. A proof does not assume it, and [`with_pauses`] makes a
/// counterexample keep it.
pub(super) fn is_kept_by_waiting(chip: &Spec, rule: &Rule) -> bool {
    // Where the clock samples the load, the wait is for its edges.
    !chip.details().panel_side.clock_samples_load
        && ["last-data-to-load", "load-to-start"].contains(&rule.name)
}

/// All that a proof assumes of the pins, for its reader.
pub fn in_words(chip: &'static Spec, scope: Scope, stepping: Stepping) -> Vec<String> {
    let is_legal = scope.legality == Legality::Legal;
    let is_assumed = |rule: &&Rule| {
        rule.leaves_behaviour_undefined()
            || is_legal && rule.severity == Severity::Error && !is_kept_by_waiting(chip, rule)
    };
    let rules = chip.details().rules.iter().copied().filter(is_assumed);
    let mut words: Vec<_> = power_in_words(scope, stepping.power_on).map(String::from).collect();
    words.push("an active edge is the only change of its step".into());
    if let periods @ 1.. = stepping.system_periods {
        words.push(format!("each step lasts {periods} periods of the design's own clock"));
    }
    words.extend(rules.map(|rule| format!("{}: {}", rule.name, rule.asks)));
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
    let (mut model, mut paused) = (chip.model(), Vec::new());
    for step in steps {
        let before = model.levels();
        if model.apply(step, None).iter().any(|broken| is_kept_by_waiting(chip, broken.rule)) {
            paused.extend([before; PAUSE]);
        }
        paused.push(step);
    }
    paused
}

pub(super) struct Assumptions {
    chip: &'static Spec,
    /// What holds in either scope.
    always: Unruled,
    /// The rules of `legal`.
    protocol: Option<Box<dyn Rules>>,
}

impl Assumptions {
    pub fn new(chip: &'static Spec, scope: Scope) -> Self {
        let is_legal = scope.legality == Legality::Legal;
        let protocol = is_legal.then(|| match tft::Monitor::new(chip) {
            Some(monitor) => Box::new(monitor) as Box<dyn Rules>,
            None => Box::new(tp6410::FrameMonitor),
        });
        Self { chip, always: Unruled { power_pulses: scope.power_pulses }, protocol }
    }

    /// High during a transfer and its carry.
    fn is_transferring(&self, circuit: &mut Circuit, seen: &PinWords) -> Signal {
        match seen.get(".empty") {
            Some(empty) => !empty[0],
            None => circuit.any(seen["shift_q"].iter().chain(&seen[".carry"]).copied()),
        }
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
        let holds = self.is_transferring(circuit, seen);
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
        self.protocol.as_mut().map_or(wanted, |protocol| protocol.edge(circuit, seen, pins, wanted))
    }
}
