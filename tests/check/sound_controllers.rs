//! Whatever a description chooses, a controller that follows it gets its picture and no finding.

use lcdcosim::{Checker, Panel, Picture, Spec};

const LINES: usize = 3;
const GROUPS: usize = 5;

/// One description, and the panel behind it.
#[derive(Debug)]
struct Choices {
    bits: usize,
    ports: usize,
    clock_rises: bool,
    start_pins: usize,
    start_is_high: bool,
    delay: usize,
    first_start_needs_load: bool,
    rearms_at_load: bool,
    /// The level that fills from channel 1, if there is a strap.
    strap: Option<bool>,
    is_reversed: bool,
    copy: &'static str,
    shows_at_fall: bool,
    clears: &'static str,
    is_off_during_load: bool,
    has_two_ladders: bool,
    chips: usize,
    has_gates: bool,
}

impl Choices {
    fn draw(seed: u64) -> Self {
        let mut random = fastrand::Rng::with_seed(seed);
        let start_pins = random.usize(0..=2);
        let copy = random.choice(["rise", "fall", "high", "clocked", "clocked-high"]).unwrap();
        Self {
            bits: random.usize(1..=10),
            ports: random.usize(1..=4),
            clock_rises: random.bool(),
            start_pins,
            start_is_high: random.bool(),
            delay: random.usize(0..=3),
            first_start_needs_load: random.bool(),
            // With no start pin, the edge that sees a clocked load would otherwise begin a line.
            rearms_at_load: random.bool() || start_pins == 0 && copy.starts_with("clocked"),
            strap: (start_pins == 2 || random.bool()).then(|| random.bool()),
            is_reversed: random.bool(),
            copy,
            shows_at_fall: random.bool(),
            clears: random.choice(["no", "edge", "level"]).unwrap(),
            is_off_during_load: random.bool(),
            has_two_ladders: random.bool(),
            chips: if start_pins == 0 { 1 } else { random.usize(1..=3) },
            has_gates: random.bool(),
        }
    }

    fn description(&self) -> String {
        let level = |high| if high { "high" } else { "low" };
        let Self { bits, ports, delay, copy, clears, .. } = self;
        let mut keys = vec![
            format!("format = 1\nname = 'any'\noutputs = {}", GROUPS * ports),
            format!("bits = {bits}\nports = {ports}\nclock.pin = 'ck'\nstart.delay = {delay}"),
            format!("load.pin = 'le'\nload.copy = '{copy}'\nload.clears = '{clears}'"),
            "off.on = 'low'\noff.sleep = 'high-clocked'".into(),
            match self.strap {
                Some(high) => format!("direction = {{ pin = 'lr', forward = '{}' }}", level(high)),
                None => format!("direction.reversed = {}", self.is_reversed),
            },
        ];
        let active = format!("start.active = '{}'", level(self.start_is_high));
        let optional = [
            (!self.clock_rises, "clock.edge = 'falling'"),
            (self.start_pins == 1, "start.pins = ['sa']\ncarry.pin = 'co'"),
            (self.start_pins == 2, "start.pins = ['sa', 'sb']"),
            (self.start_pins > 0, &active),
            (self.first_start_needs_load, "start.first = 'load'"),
            (self.rearms_at_load, "start.rearm = 'load'"),
            (self.shows_at_fall, "load.show = 'fall'"),
            (self.is_off_during_load, "off.le = 'high'"),
            (self.has_two_ladders, "output = 'two-ladders'\npolarity.pin = 'pol'"),
            (!self.has_two_ladders, "output = 'ladder'"),
        ];
        keys.extend(optional.iter().filter(|(is_used, _)| *is_used).map(|(_, key)| (*key).into()));
        keys.join("\n")
    }

    /// The first code has every bit set, which must not be taken for an unknown one.
    fn code(&self, line: usize, channel: usize) -> u64 {
        !(line % LINES * 331 + channel * (87 + line / LINES)) as u64 % (1 << self.bits)
    }
}

/// Drives a `Checker` and a `Panel` alike.
struct Controller<'a> {
    choices: &'a Choices,
    checker: Checker,
    panel: Panel,
}

impl Controller<'_> {
    fn step(&mut self, pins: &[(&str, u64)]) {
        pins.iter().for_each(|&(pin, level)| self.checker.set(pin, level).unwrap());
        assert_eq!(self.checker.step(None).unwrap(), [], "{:?}", self.choices);
        assert_eq!(self.panel.apply(self.checker.cascade().levels(), None), []);
    }

    fn clock(&mut self) {
        self.step(&[("ck", (!self.choices.clock_rises).into())]);
        self.step(&[("ck", self.choices.clock_rises.into())]);
    }

    fn send(&mut self, line: usize) {
        let choices = self.choices;
        let start = if choices.start_pins == 2 && choices.is_reversed { "sb" } else { "sa" };
        let groups = GROUPS * choices.chips;
        for edge in 0..choices.delay + groups {
            if choices.start_pins > 0 {
                self.step(&[(start, ((edge == 0) == choices.start_is_high).into())]);
            }
            let nth = edge.saturating_sub(choices.delay);
            let first = choices.ports * if choices.is_reversed { groups - 1 - nth } else { nth };
            let port = |port: usize| choices.code(line, first + port) << (port * choices.bits);
            self.step(&[("d", (0..choices.ports).map(port).sum())]);
            self.clock();
        }
    }

    fn load(&mut self) {
        self.step(&[("le", 1)]);
        if self.choices.copy.starts_with("clocked") {
            self.clock();
        }
        self.step(&[("le", 0)]);
    }

    /// Two frames. The polarity turns at each line, and so at each frame.
    fn run(&mut self) {
        let choices = self.choices;
        let lag = usize::from(choices.copy == "fall" && choices.shows_at_fall);
        let strap = choices.strap.map(|forward| ("lr", u64::from(forward != choices.is_reversed)));
        let gates = [("stv", 0), ("cpv", 0)].into_iter().filter(|_| choices.has_gates);
        self.step(&Vec::from_iter(gates.chain(strap)));
        if choices.first_start_needs_load {
            self.load();
        }
        for line in 0..2 * LINES + lag {
            self.send(line);
            if choices.has_two_ladders {
                self.step(&[("pol", line as u64 % 2)]);
            }
            if choices.has_gates {
                self.step(&[("stv", (line % LINES == lag).into())]);
                self.step(&[("cpv", 1)]);
                self.step(&[("cpv", 0)]);
            }
            self.load();
        }
    }
}

/// The last rows of `picture` are the second frame.
#[track_caller]
fn assert_shows_last_frame(choices: &Choices, picture: &Picture) {
    let channels = GROUPS * choices.ports * choices.chips;
    assert_eq!(picture.width(), channels.div_ceil(3), "{choices:?}");
    for (row, x) in (0..LINES).flat_map(|row| (0..picture.width()).map(move |x| (row, x))) {
        let y = picture.height() - LINES + row;
        let code =
            |channel| if channel < channels { choices.code(LINES + row, channel) } else { 0 };
        let codes = [0, 1, 2].map(|n| code(3 * x + n) as u16);
        let digits = |code| format!("{code:0width$b}", width = choices.bits).repeat(8);
        let colour = codes.map(|code| u8::from_str_radix(&digits(code)[..8], 2).unwrap());
        let shown = (picture.wide_codes(x, y), picture.colour(x, y));
        assert_eq!(shown, (Some(codes), colour), "pixel {x} of row {row}: {choices:?}");
    }
}

#[test]
fn a_sound_controller_passes_with_any_description() {
    for seed in 0..500 {
        let choices = Choices::draw(seed);
        let spec = Spec::parse(&choices.description()).unwrap();
        let mut controller = Controller {
            choices: &choices,
            checker: Checker::new(spec, choices.chips).unwrap(),
            panel: Panel::new(spec, choices.chips).unwrap(),
        };
        controller.checker.set_lines(LINES).unwrap();
        controller.run();

        let judgement = controller.checker.finish();
        assert_eq!(judgement.broken, [], "{choices:?}");
        if choices.has_two_ladders {
            let remarks = Vec::from_iter(judgement.remarks());
            assert_eq!(remarks, ["inversion: dot"], "{choices:?}");
        } else {
            let note = "dc-balance cannot be judged without the polarity: connect vcom";
            assert_eq!(judgement.notes, [note], "{choices:?}");
        }
        assert_shows_last_frame(&choices, controller.checker.picture());
        assert_shows_last_frame(&choices, controller.panel.picture());
    }
}

#[test]
fn a_transparent_latch_shows_what_came_while_the_load_was_high() {
    let keys = "format = 1\nname = 'open'\noutputs = 3\nbits = 4\nports = 3\noutput = 'ladder'\n\
                clock.pin = 'ck'\nstart.delay = 0\nload = { pin = 'le', copy = 'high' }\n\
                limits.load-while-busy = false";
    let spec = Spec::parse(keys).unwrap();
    let (mut checker, mut panel) = (Checker::new(spec, 1).unwrap(), Panel::new(spec, 1).unwrap());
    for (pin, level) in [("d", 0x5af), ("le", 1), ("ck", 1), ("le", 0)] {
        checker.set(pin, level).unwrap();
        checker.step(None).unwrap();
        panel.set(&[(pin, level)], None).unwrap();
    }
    assert!(checker.finish().passed());
    assert_eq!(checker.picture().rgb(), [0xff, 0xaa, 0x55]);
    assert_eq!(panel.picture().rgb(), [0xff, 0xaa, 0x55]);
}
