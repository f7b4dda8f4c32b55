//! Ways to drive each chip: to see its registers at work, and to bring its data to the pins.

use lcdcosim_circuit::survey::LANES;
use lcdcosim_core::chip::Spec;
use lcdcosim_core::chip::tp6410::{MAX_GROUPS, MAX_LINES, OUTPUTS};
use lcdcosim_core::signal::{Edge, Levels, Role};
use lcdcosim_netlist::pairing::Tour;
use lcdcosim_netlist::routes::{self, FrameRequest};
use lcdcosim_stimulus::{Legality, Scope};

/// More clocks than any rule asks for between two events.
const MARGIN: usize = 4;

/// The frames of a long route, and of a short one.
const LONG: usize = 5600;
const SHORT: usize = 400;

/// The bit of a pin, or 0 if the chip has none of that name.
fn pin(chip: &Spec, name: &str) -> u64 {
    chip.input(name).map_or(0, |input| input.mask())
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

    fn groups(&self) -> usize {
        self.chip.output_index("shift_q").map_or(0, |port| self.chip.outputs[port].lanes)
    }

    /// Lets a TFT driver's transfer end, and loads it.
    fn tft_load(&mut self) {
        let load = self.chip.mask(Role::Load(None));
        self.clocks(self.groups() + MARGIN);
        for high in [true, false] {
            self.set(load, high);
            self.requests.push((self.levels, load));
            self.clocks(MARGIN);
        }
    }

    fn tft_line(&mut self) {
        self.set(self.chip.mask(Role::Chain), true);
        self.clocks(1);
        self.set(self.chip.mask(Role::Chain), false);
        self.tft_load();
    }

    /// Lines of a TP6410, in full or with no data. CA may be high at any of them.
    fn stn_lines(&mut self, count: usize, is_sent: bool, starts_frame: bool) {
        let [lp, yd, ca, bsel] = ["lp", "yd", "ca", "bsel"].map(|name| pin(self.chip, name));
        for line in 0..count {
            self.clocks(usize::from(is_sent) * OUTPUTS / if self.levels.any(bsel) { 8 } else { 4 });
            let levels =
                self.levels.with_all(lp | ca, true).with_all(yd, starts_frame && line == 0);
            self.requests.push((levels, lp));
        }
    }
}

fn has_frame_memory(chip: &Spec) -> bool {
    pin(chip, "yd") != 0
}

pub(super) fn tour(chip: &'static Spec) -> Tour {
    let mut script = Itinerary::new(chip, Levels(chip.rest().0 & !chip.mask(Role::Power)));
    let mut noisy = chip.mask(Role::Data);
    let warm_up;
    if has_frame_memory(chip) {
        script.set(pin(chip, "bsel"), true);
        script.stn_lines(MAX_LINES as usize, true, true);
        warm_up = script.take();
        script.stn_lines(8, true, true);
        script.stn_lines(4, false, false);
        script.levels.0 ^= chip.mask(Role::Strap);
        script.stn_lines(4, true, false);
    } else {
        noisy |= chip.mask(Role::Control) & !pin(chip, "rsw");
        script.tft_line();
        warm_up = script.take();
        script.tft_line();
        script.levels.0 ^= chip.chain.direction;
        script.tft_line();
    }
    Tour { warm_up, watched: script.take(), noisy }
}

/// Routes that go far within `scope`, and then short ones that try what its rules only just allow.
pub(super) fn routes(chip: &'static Spec, scope: Scope) -> Vec<Vec<FrameRequest>> {
    // A later pulse of `por_n` leads to no new state, and would keep a route from going far.
    let scope = scope.with_power_pulses(false);
    let (mut all, Tour { warm_up, watched, .. }) =
        (routes::generated(chip, scope, LANES - 1, LONG), tour(chip));
    all.push([warm_up, watched].concat());
    all.extend(routes::generated(chip, scope.with_legality(Legality::All), LANES, SHORT));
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
    all.extend((0..if has_frame_memory(chip) { 4 * LANES } else { 0 }).map(ragged_lines));
    all
}

/// Ways to go on from `levels`, of which one should show at the pins what the chip has been sent.
pub(super) fn endings(chip: &'static Spec, levels: Levels) -> Vec<Vec<FrameRequest>> {
    let mut script = Itinerary::new(chip, levels);
    if !has_frame_memory(chip) {
        // A load that is under way must end first, and the next must not come too soon.
        let load = chip.mask(Role::Load(None));
        if levels.any(load) {
            script.set(load, true);
            script.requests.push((script.levels, 0));
            script.clocks(MARGIN);
            script.set(load, false);
            script.requests.push((script.levels, load));
        }
        script.tft_load();
        return vec![script.take()];
    }
    let ending = |lines_to_fill_the_group| {
        script.stn_lines(lines_to_fill_the_group, true, false);
        script.stn_lines(MAX_LINES as usize, false, false);
        script.stn_lines(MAX_GROUPS.into(), false, true);
        script.take()
    };
    (0..=4).map(ending).collect()
}
