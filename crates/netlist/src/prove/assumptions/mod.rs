//! What a proof assumes of the pins in each scope: the chip's rules, as circuits.

mod tft;
mod tp6410;

use crate::chip::{Rule, Severity, Spec};
use crate::circuit::{Circuit, Signal};
use crate::netlist::frames::{Moves, Rules, Unruled};
use crate::netlist::machine::PinWords;
use crate::signal::{Levels, Role};
use crate::sim::adapter::Stepping;
use crate::stimulus::{Legality, Scope};

/// The rule that only asks for time to pass, which [`with_pauses`] sees to.
const KEPT_BY_WAITING: &str = "last-data-to-load";
/// Empty steps that outlast any clock period of a counterexample.
const PAUSE: usize = 16;

/// The inner signals of the bundled RTL that the assumptions read.
pub(super) fn probes(chip: &'static Spec) -> &'static [&'static str] {
    if tft::Monitor::new(chip).is_some() { tft::probes(chip) } else { tp6410::PROBES }
}

/// The assumptions of a proof, for its reader.
pub fn in_words(chip: &'static Spec, scope: Scope, stepping: Stepping) -> Vec<String> {
    let is_legal = scope.legality == Legality::Legal;
    let power = match (stepping.power_on.can_repeat(), scope.power_pulses && !is_legal) {
        (true, true) => "por_n is pulsed first, and the clock and the load are low in each pulse",
        (true, false) => "por_n is pulsed once, first, with the clock and the load low",
        (false, _) => {
            "the design is powered on once, first, as its map says, with every pin at rest"
        }
    };
    let always = [power, "an active edge is the only change of its step"].map(String::from);
    let is_assumed = |rule: &&Rule| {
        rule.leaves_behaviour_undefined()
            || is_legal && rule.severity == Severity::Error && rule.name != KEPT_BY_WAITING
    };
    let rules = chip.rules.iter().copied().filter(is_assumed);
    always.into_iter().chain(rules.map(|rule| format!("{}: {}", rule.name, rule.asks))).collect()
}

/// `steps` with a wait before each that would come too soon without one.
pub fn with_pauses(chip: &Spec, steps: Vec<Levels>) -> Vec<Levels> {
    let (mut model, mut paused) = (chip.model(), Vec::new());
    for step in steps {
        let before = model.levels();
        if model.apply(step, None).iter().any(|broken| broken.rule.name == KEPT_BY_WAITING) {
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
        Self { chip, always: Unruled { power_pulses: scope.power_pulses && !is_legal }, protocol }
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
