//! What the tests drive: a row of chips, stepped by pin name and read by port name.
//!
//! A test that loops over [`benches`] never changes another pin in the step of an active edge,
//! and reads only what it has written, so it holds for a simulator as well as for the models.

use lcdcosim::{Chip, Panel, Role, Spec, Time, Violation, find_chip};

pub const TFT_CHIPS: [&str; 4] = ["ks0678", "t6l79", "jbt6l77", "mn838896"];

/// A row of chips on one bus, just powered on, with its pins at rest.
pub trait Bench {
    fn spec(&self) -> &'static Spec;

    /// One step, in which these ports change.
    fn step(&mut self, changes: &[(&str, u64)]);

    /// The lanes of a port of one chip, counted from the left of the panel. `None` is unknown.
    fn read(&self, chip: usize, port: &str) -> Vec<Option<u8>>;

    /// Takes the steps of a [`script`].
    fn run(&mut self, text: &str) {
        for changes in script(self.spec(), text) {
            self.step(&changes);
        }
    }

    /// A one-bit port of the first chip.
    fn pin(&self, port: &str) -> u8 {
        self.read(0, port)[0].unwrap_or_else(|| panic!("{port} is unknown"))
    }
}

/// Every implementation of a row of `chips` chips.
pub fn benches(chip: &str, chips: usize) -> Vec<Box<dyn Bench>> {
    vec![
        Box::new(Models::row(chip, chips)),
        #[cfg(feature = "lockstep")]
        Box::new(rtl::Instances::row(chip, chips)),
    ]
}

/// The steps that a line of words stands for.
///
/// `a=1` is a step, `a=1,d=0x3f` one step that changes two pins, `a` a high pulse and `a*3` three.
/// On any chip `clock`, `load`, `direction` and `start` (the forward one) name those pins.
pub fn script(spec: &Spec, text: &str) -> Vec<Vec<(&'static str, u64)>> {
    let number = |digits: &str| match digits.strip_prefix("0x") {
        Some(hex) => u64::from_str_radix(hex, 16).unwrap(),
        None => digits.parse().unwrap(),
    };
    let mut steps = Vec::new();
    for word in text.split_whitespace() {
        if word.contains('=') {
            let changes = word.split(',').map(|change| change.split_once('=').unwrap());
            steps.push(changes.map(|(pin, value)| (port(spec, pin), number(value))).collect());
        } else {
            let (pin, pulses) = word.split_once('*').unwrap_or((word, "1"));
            let pin = port(spec, pin);
            steps.extend((0..2 * number(pulses)).map(|step| vec![(pin, 1 - step % 2)]));
        }
    }
    steps
}

fn port(spec: &Spec, name: &str) -> &'static str {
    let mask = match name {
        "clock" => spec.clock().mask(),
        "load" => spec.mask(Role::Load(None)),
        "direction" => spec.chain.direction,
        "start" => spec.chain.forward_input,
        "reverse_start" => spec.chain.reverse_input,
        _ => spec.input(name).unwrap().mask(),
    };
    spec.inputs.iter().find(|input| input.mask() == mask).unwrap().name
}

/// The golden models, with the panel behind them and the rules broken so far.
pub struct Models {
    pub panel: Panel,
    pub violations: Vec<Violation>,
    /// The time of the next step.
    pub time: Option<Time>,
}

impl Models {
    pub fn row(chip: &str, chips: usize) -> Self {
        let panel = Panel::new(find_chip(chip).unwrap(), chips).unwrap();
        let mut models = Self { panel, violations: Vec::new(), time: None };
        models.run("por_n=0 por_n=1");
        models
    }

    /// One chip that has run a script.
    pub fn after(chip: &str, text: &str) -> Self {
        let mut models = Self::row(chip, 1);
        models.run(text);
        models
    }

    pub fn chip(&self) -> &dyn Chip {
        &*self.panel.cascade().chips()[0]
    }

    pub fn broken(&self) -> Vec<&'static str> {
        self.violations.iter().map(|violation| violation.rule.name).collect()
    }

    /// One lane of a port of the first chip.
    pub fn lane(&self, port: &str, lane: usize) -> Option<u8> {
        self.chip().output(port).unwrap().lane(lane)
    }

    /// The lanes of a port that are 1.
    pub fn ones(&self, port: &str) -> Vec<usize> {
        let lanes = self.read(0, port);
        (0..lanes.len()).filter(|&lane| lanes[lane] == Some(1)).collect()
    }

    /// The value that every lane of a port has.
    #[track_caller]
    pub fn all(&self, port: &str) -> Option<u8> {
        let lanes = self.read(0, port);
        assert!(lanes.iter().all(|lane| *lane == lanes[0]), "{port} is not uniform: {lanes:?}");
        lanes[0]
    }
}

impl Bench for Models {
    fn spec(&self) -> &'static Spec {
        self.panel.cascade().spec()
    }

    fn step(&mut self, changes: &[(&str, u64)]) {
        self.violations.extend(self.panel.set(changes, self.time).unwrap());
    }

    fn read(&self, chip: usize, port: &str) -> Vec<Option<u8>> {
        self.panel.cascade().chips()[chip].output(port).unwrap().lanes().collect()
    }
}

#[cfg(feature = "lockstep")]
mod rtl {
    use std::sync::OnceLock;

    use lcdcosim::{CHIPS, Design, Levels, Lockstep, Rtl, Spec, find_chip};

    use super::Bench;

    /// The bundled RTL under Verilator. What it reads is the RTL's own output.
    pub struct Instances {
        spec: &'static Spec,
        lockstep: Lockstep,
        levels: Levels,
    }

    impl Instances {
        pub fn row(chip: &str, chips: usize) -> Self {
            static DESIGNS: [OnceLock<Design>; CHIPS.len()] = [const { OnceLock::new() }; _];
            let spec = find_chip(chip).unwrap();
            let design = DESIGNS[CHIPS.iter().position(|&known| known == spec).unwrap()]
                .get_or_init(|| Design::build(spec, &Rtl::bundled(spec).unwrap()).unwrap());
            let lockstep = Lockstep::new(design, chips).unwrap();
            let mut row = Self { spec, lockstep, levels: spec.rest() };
            row.run("por_n=0 por_n=1");
            row
        }
    }

    impl Bench for Instances {
        fn spec(&self) -> &'static Spec {
            self.spec
        }

        fn step(&mut self, changes: &[(&str, u64)]) {
            let levels = self.spec.change(self.levels, changes).unwrap();
            let edges = self.spec.active_edges().between(self.levels, levels);
            let changed = self.levels.0 ^ levels.0;
            assert!(edges == 0 || changed.is_power_of_two(), "{changes:?} is a race");
            self.levels = levels;
            self.lockstep.step(levels).unwrap();
        }

        fn read(&self, chip: usize, port: &str) -> Vec<Option<u8>> {
            self.lockstep.rtl_output(chip, port).unwrap().lanes().collect()
        }
    }
}
