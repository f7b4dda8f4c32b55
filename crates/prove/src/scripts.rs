//! Ways to drive each chip: to see its registers at work, and to bring its data to the pins.

use lcdcosim_circuit::survey::LANES;
use lcdcosim_core::chip::token::TokenLogic;
use lcdcosim_core::chip::tp6410::{MAX_GROUPS, MAX_LINES, OUTPUTS};
use lcdcosim_core::chip::{Chip, Family, Spec, logic_of, model_of};
use lcdcosim_core::description::{CopyTime, Description};
use lcdcosim_core::signal::{Edge, Levels, Role};
use lcdcosim_netlist::pairing::PairingRun;
use lcdcosim_netlist::routes::{self, FrameRequest};
use lcdcosim_stimulus::{Legality, Scope};

/// The frames of a long route and of a short one, unless a chip's lines need more.
const LONG: usize = 5600;
const SHORT: usize = 400;

/// More clocks than the delay of `chip`, or any of its rules, asks for between two events.
fn margin(chip: &Description) -> usize {
    let limits = &chip.limits;
    let gaps =
        [limits.start_low, limits.last_data_to_load, limits.load_to_start, limits.carry_to_load];
    let bounds = gaps.iter().flatten().chain(&limits.load_high).chain(&limits.load_low);
    bounds.map(|bound| bound.count as usize).fold(3, usize::max) + 1
}

/// Requests, and the levels that the next one will ask for.
struct Itinerary {
    chip: &'static Spec,
    levels: Levels,
    requests: Vec<FrameRequest>,
}

impl Itinerary {
    /// Ends any power-on pulse, and keeps the straps of `levels`.
    fn new(chip: &'static Spec, levels: Levels) -> Self {
        let kept = chip.mask(Role::Strap);
        let mut script = Self { chip, levels: chip.rest().with(kept, levels.0), requests: vec![] };
        if !levels.any(chip.mask(Role::Power)) {
            script.requests.push((script.levels, chip.mask(Role::Power)));
        }
        script
    }

    fn take(&mut self) -> Vec<FrameRequest> {
        std::mem::take(&mut self.requests)
    }

    fn set(&mut self, pins: u64, high: bool) {
        self.levels = self.levels.with_all(pins, high);
    }

    fn clocks(&mut self, count: usize) {
        let clock = self.chip.clock();
        let levels = self.levels.with_all(clock.mask(), clock.active_edge() == Some(Edge::Falling));
        self.requests.extend(std::iter::repeat_n((levels, clock.mask()), count));
    }

    fn token_load(&mut self, chip: &Description) {
        self.pulse_load(chip, margin(chip));
    }

    /// A pulse of the load, with `clocks` after each of its edges.
    fn pulse_load(&mut self, chip: &Description, clocks: usize) {
        for high in [true, false] {
            self.set(chip.load.pin, high);
            self.requests.push((self.levels, chip.load.pin));
            self.clocks(clocks);
        }
    }

    fn shifted_line(&mut self, chip: &Description) {
        self.clocks(chip.groups);
        self.token_load(chip);
    }

    /// A start, its transfer and a load. The requests so far must be all since power-on.
    fn token_line(&mut self, chip: &Description) {
        let start = self.chip.mask(Role::Chain);
        self.set(start, !chip.chain.is_active_low);
        self.clocks(1);
        self.set(start, chip.chain.is_active_low);
        match chip.start.pins > 0 || chip.start.rearms_at_load {
            true => self.clocks(chip.groups + margin(chip)),
            false => self.clocks(self.edges_to_standby()),
        }
        self.token_load(chip);
    }

    /// With no start pin one transfer follows another, and a load must come just between two.
    fn edges_to_standby(&self) -> usize {
        let (mut model, clock) = (model_of(TokenLogic::new(self.chip)), self.chip.clock().mask());
        for &(levels, edge) in &self.requests {
            model.apply(levels, None);
            if edge == clock {
                model.apply(Levels(levels.0 ^ clock), None);
            }
        }
        let (logic, chip) = (logic_of(&model), logic_of(&model).description());
        let edges = chip.start.delay as usize + chip.groups_in_use(self.levels);
        logic.next_edge().map_or(0, |next| edges.saturating_sub(next as usize))
    }

    fn tp6410_pin(&self, name: &str) -> u64 {
        self.chip.input(name).expect("the TP6410 has this pin").mask()
    }

    /// Lines of a TP6410, in full or with no data. CA may be high at any of them.
    fn stn_lines(&mut self, count: usize, is_sent: bool, starts_frame: bool) {
        let [lp, yd, ca, bsel] = ["lp", "yd", "ca", "bsel"].map(|name| self.tp6410_pin(name));
        for line in 0..count {
            self.clocks(usize::from(is_sent) * OUTPUTS / if self.levels.any(bsel) { 8 } else { 4 });
            let levels =
                self.levels.with_all(lp | ca, true).with_all(yd, starts_frame && line == 0);
            self.requests.push((levels, lp));
        }
    }
}

/// The loads that take a line to `dac_code`.
fn loads_to_show(chip: &Description) -> usize {
    1 + usize::from(chip.load.shows_at_fall && chip.load.copy == CopyTime::Fall)
}

pub(super) fn pairing_run(chip: &'static Spec) -> PairingRun {
    let mut script = Itinerary::new(chip, Levels(chip.rest().0 & !chip.mask(Role::Power)));
    let mut noisy = chip.mask(Role::Data);
    let warm_up_frames;
    match chip.family() {
        Family::Token(token) => {
            noisy |= chip.mask(Role::Control) & !token.gamma.map_or(0, |gamma| gamma.pin);
            if token.start.waits_for_first_load {
                script.token_load(token);
            }
            (0..loads_to_show(token)).for_each(|_| script.token_line(token));
            warm_up_frames = script.requests.len();
            script.token_line(token);
            // A chip whose transfers never pause cannot be turned round.
            if token.start.pins > 0 {
                script.levels.0 ^= chip.chain.direction;
            }
            script.token_line(token);
        }
        Family::Shift(shift) => {
            noisy |= chip.mask(Role::Control);
            (0..loads_to_show(shift)).for_each(|_| script.shifted_line(shift));
            warm_up_frames = script.requests.len();
            script.shifted_line(shift);
            script.levels.0 ^= chip.chain.direction;
            script.shifted_line(shift);
        }
        Family::Tp6410 => {
            script.set(script.tp6410_pin("bsel"), true);
            script.stn_lines(MAX_LINES as usize, true, true);
            warm_up_frames = script.requests.len();
            script.stn_lines(8, true, true);
            script.stn_lines(4, false, false);
            script.levels.0 ^= chip.mask(Role::Strap);
            script.stn_lines(4, true, false);
        }
    }
    let watched = script.requests.split_off(warm_up_frames);
    PairingRun { warm_up: script.take(), watched, noisy }
}

/// A few whole lines in each direction, from power-on.
pub(super) fn whole_lines(chip: &'static Spec) -> Vec<FrameRequest> {
    let PairingRun { warm_up, watched, .. } = pairing_run(chip);
    [warm_up, watched].concat()
}

/// Routes that go far within `scope`, and then short ones that try what its rules only just allow.
pub(super) fn routes(chip: &'static Spec, scope: Scope) -> Vec<Vec<FrameRequest>> {
    // A later pulse of `por_n` leads to no new state, and would keep a route from going far.
    let scope = scope.with_power_pulses(false);
    let (line, ragged_routes) = match chip.family() {
        Family::Token(described) | Family::Shift(described) => (described.groups, 0),
        Family::Tp6410 => (0, 4 * LANES),
    };
    let [long, short] = [LONG.max(4 * line), SHORT.max(2 * line)];
    let mut all = routes::generated(chip, scope, LANES - 1, long);
    all.push(whole_lines(chip));
    all.extend(routes::generated(chip, scope.with_legality(Legality::All), LANES, short));
    let mut rng = fastrand::Rng::with_seed(0);
    // A group of lines that is not whole breaks no rule until its last line ends.
    let ragged_lines = |_| {
        let mut script = Itinerary::new(chip, Levels(rng.u64(..) & !chip.mask(Role::Power)));
        for line in 0..9 {
            script.clocks(if rng.u8(..3) == 0 { rng.usize(..16) } else { 0 });
            script.stn_lines(1, rng.bool(), line == 5);
        }
        script.take()
    };
    all.extend((0..ragged_routes).map(ragged_lines));
    all
}

/// Ways to go on from `levels`, of which one should show at the pins what the chip has been sent.
pub(super) fn endings(chip: &'static Spec, levels: Levels) -> Vec<Vec<FrameRequest>> {
    let mut script = Itinerary::new(chip, levels);
    match chip.family() {
        Family::Token(token) => {
            // A load that is under way must end first, and the next must not come too soon.
            if levels.any(token.load.pin) {
                script.set(token.load.pin, true);
                script.requests.push((script.levels, 0));
                script.clocks(margin(token));
                script.set(token.load.pin, false);
                script.requests.push((script.levels, token.load.pin));
            }
            for _ in 0..loads_to_show(token) {
                script.clocks(token.groups + margin(token));
                script.token_load(token);
            }
            vec![script.take()]
        }
        Family::Shift(shift) => {
            // Any clock may shift a wrong word out, so a load with none before it comes first.
            script.requests.push((script.levels, 0));
            (0..loads_to_show(shift))
                .for_each(|_| script.pulse_load(shift, usize::from(shift.load.copy.is_clocked())));
            script.shifted_line(shift);
            vec![script.take()]
        }
        Family::Tp6410 => {
            let ending = |lines_to_fill_the_group| {
                script.stn_lines(lines_to_fill_the_group, true, false);
                script.stn_lines(MAX_LINES as usize, false, false);
                script.stn_lines(MAX_GROUPS.into(), false, true);
                script.take()
            };
            (0..=4).map(ending).collect()
        }
    }
}
