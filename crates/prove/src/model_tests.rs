//! Checks the assumptions and the masks of a proof against the models.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::sync::{Mutex, OnceLock};

use super::assumptions::is_kept_by_waiting;
use super::*;
use lcdcosim_circuit::copier::Copier;
use lcdcosim_circuit::simulator::Simulator;
use lcdcosim_circuit::survey::{LANES, transposed};
use lcdcosim_circuit::words::Word;
use lcdcosim_circuit::{Circuit, Signal};
use lcdcosim_core::chip::shift::ShiftLogic;
use lcdcosim_core::chip::token::TokenLogic;
use lcdcosim_core::chip::tp6410::Tp6410;
use lcdcosim_core::chip::{CHIPS, Chip, Family, Measure, Severity, Violation, model_of};
use lcdcosim_core::signal::{Levels, Role, VOLATILE};
use lcdcosim_lockstep::{Case, Generator, Races};
use lcdcosim_netlist::frames::{Framing, movers};
use lcdcosim_netlist::routes;
use lcdcosim_stimulus::{Kind, Legality, Source, random_description};

const SCOPES: [Scope; 2] = [Scope::new(Legality::Legal), Scope::new(Legality::All)];
/// The random descriptions of `make test`, of `make test-soundness` and of `make test-sweeps`.
const FEW_SEEDS: Range<u64> = 0..3;
const MORE_SEEDS: Range<u64> = 3..9;
const MANY_SEEDS: Range<u64> = 9..40;

/// The five chips and a few random ones, each in either scope.
fn usual_subjects() -> impl Iterator<Item = (&'static Spec, Scope)> {
    let chips = CHIPS.iter().copied().chain(FEW_SEEDS.map(random_description));
    chips.flat_map(|chip| SCOPES.map(|scope| (chip, scope)))
}

/// Calls `check` with the baseline beside itself, or beside nothing if no port `is_compared`.
fn with_miter<T>(
    chip: &'static Spec,
    scope: Scope,
    is_compared: bool,
    check: impl FnOnce(&Miter) -> T,
) -> T {
    static BASELINES: Mutex<BTreeMap<&str, &OnceLock<Baseline>>> = Mutex::new(BTreeMap::new());
    let (yosys, nothing) = (Yosys::find().unwrap(), Machine::default());
    let examiner =
        Examiner { yosys: &yosys, chip, scope, routes: vec![], jobs: 1, on_progress: &|_| {} };
    let cell =
        *BASELINES.lock().unwrap().entry(chip.name).or_insert_with(|| Box::leak(Box::default()));
    let baseline = cell.get_or_init(|| examiner.baseline().unwrap());
    let machine = if is_compared { &baseline.0 } else { &nothing };
    check(&examiner.miter_under(scope, baseline, Side { machine, tied: &UNTIED }))
}

/// The frames of generated cases, a step each.
fn cases(
    chip: &'static Spec,
    scope: Scope,
    numbers: impl Iterator<Item = u64>,
    most: usize,
) -> Vec<Vec<FrameRequest>> {
    let generator = Generator::new(chip, scope, 7);
    numbers
        .map(|number| routes::requests(chip, &generator.case(number).stimulus, true, most))
        .collect()
}

/// The part of a miter that decides its pins. Without the data path, a frame takes microseconds.
struct PinLogic {
    circuit: Circuit,
    controls: Word,
    opening: Vec<Word>,
    /// The pins after each step of a frame.
    steps: [Word; 2],
    /// For its control words alone, since its signals are the miter's.
    frames: Framing,
}

/// What the assumptions made of one case.
#[derive(Clone, Default)]
struct Carried {
    opening: Vec<Levels>,
    frames: Vec<[Levels; 2]>,
}

impl PinLogic {
    fn new(chip: &'static Spec, scope: Scope) -> Self {
        with_miter(chip, scope, false, |miter| {
            let (mut circuit, mut copier) = (Circuit::default(), Copier::new(&miter.circuit));
            let mut copy = |word: &Word| -> Word {
                word.iter().map(|&signal| copier.copy(&mut circuit, signal)).collect()
            };
            let controls = copy(&miter.frames.controls());
            let opening = miter.frames.opening.iter().map(&mut copy).collect();
            let steps = [1, 2].map(|moment| copy(&miter.frames.levels[moment]));
            copier.close(&mut circuit);
            Self { circuit, controls, opening, steps, frames: miter.frames.clone() }
        })
    }

    /// Asks for the frames of up to [`LANES`] cases, each after an opening of random levels.
    fn carry_out(&self, cases: &[Vec<FrameRequest>]) -> Vec<Carried> {
        let roots: Word = self.steps.iter().chain(&self.opening).flatten().copied().collect();
        let mut rng = fastrand::Rng::with_seed(1);
        let mut simulator = Simulator::new(&self.circuit, &roots, &mut |_| rng.u64(..));
        let by_lane = |simulator: &Simulator, pins: &[Signal]| {
            let lanes = |bit: usize| pins.get(bit).map_or(0, |&pin| simulator.get(pin));
            transposed(std::array::from_fn(lanes)).map(Levels)
        };
        let mut carried = vec![Carried::default(); cases.len()];
        for step in &self.opening {
            let lanes = carried.iter_mut().zip(by_lane(&simulator, step));
            lanes.for_each(|(case, levels)| case.opening.push(levels));
        }
        for frame in 0..cases.iter().map(Vec::len).max().unwrap() {
            let request = |lane: usize| cases.get(lane).and_then(|case| case.get(frame));
            let words = std::array::from_fn(|lane| {
                request(lane).map_or(0, |&it| self.frames.control_word(it))
            });
            let controls = self.controls.iter().zip(transposed(words));
            controls.for_each(|(&input, lanes)| simulator.set(input, lanes));
            simulator.settle();
            let [drifted, moved] = self.steps.each_ref().map(|pins| by_lane(&simulator, pins));
            for lane in (0..LANES).filter(|&lane| request(lane).is_some()) {
                carried[lane].frames.push([drifted[lane], moved[lane]]);
            }
            simulator.advance();
        }
        carried
    }
}

/// `levels` without the flag, which is no pin.
fn pins_only(levels: Levels) -> Levels {
    levels.with_all(VOLATILE.mask(), false)
}

#[test]
fn no_generated_case_breaks_an_assumption_of_its_scope() {
    usual_subjects().for_each(takes_generated_cases);
}

fn takes_generated_cases((chip, scope): (&'static Spec, Scope)) {
    let (logic, schedule) = (PinLogic::new(chip, scope), Source::new(chip, scope).schedule);
    let is_wanted =
        |&number: &u64| number < 192 || matches!(schedule.kind(number), Kind::Endurance(_));
    let cases = cases(chip, scope, (0..schedule.cases()).filter(is_wanted), 25_000);
    let carried = cases.chunks(LANES).flat_map(|cases| logic.carry_out(cases));
    for (number, (case, carried)) in cases.iter().zip(carried).enumerate() {
        let refused = case.iter().zip(carried.frames).position(|(&(levels, edge), steps)| {
            steps != [levels, Levels(levels.0 ^ edge)].map(pins_only)
        });
        assert_eq!(refused, None, "{} {} case {number}", chip.name, scope.legality);
    }
}

/// Lawless cases, with stray changes of any pin and stray edges among their frames.
fn unruly_cases(chip: &'static Spec) -> Vec<Vec<FrameRequest>> {
    let movers = movers(chip).map(|pin| pin.mask());
    let pins: Vec<_> = chip.inputs.iter().map(|input| 1 << input.offset).collect();
    let mut rng = fastrand::Rng::with_seed(2);
    let disturb = |case: Vec<FrameRequest>| {
        let (odds, mut stuck, mut frames) = ([8, 64, 1024, u32::MAX][rng.usize(..4)], 0, vec![]);
        for (levels, edge) in case {
            let levels = Levels(levels.0 ^ stuck);
            if rng.u32(..odds) == 0 {
                let pin = pins[rng.usize(..pins.len())];
                stuck ^= if rng.u8(..8) == 0 { pin & chip.level_pins() } else { stuck };
                frames.push((Levels(levels.0 ^ pin), movers[rng.usize(..3)]));
                // This ends any pulse of `por_n` that has just begun.
                frames.push((levels.with_all(movers[2], false), movers[2]));
                frames.extend(rng.bool().then_some((levels, 0)));
            }
            frames.push((pins_only(levels), edge));
        }
        frames
    };
    let (all, lanes) = (Scope::new(Legality::All), LANES as u64);
    let mut cases: Vec<_> = cases(chip, all, 0..2 * lanes, 6000).into_iter().map(disturb).collect();
    // Without their clocks, cases go through many more lines.
    let loads_alone = |case: Vec<FrameRequest>| {
        case.into_iter().filter(|&(_, edge)| edge != 0 && edge != movers[0]).collect::<Vec<_>>()
    };
    cases.extend(self::cases(chip, all, 2 * lanes..3 * lanes, 60_000).into_iter().map(loads_alone));
    cases.extend(loads_near_the_carry(chip));
    cases
}

/// One line of a token driver with its load after each number of edges about its end.
fn loads_near_the_carry(chip: &'static Spec) -> Vec<Vec<FrameRequest>> {
    let Family::Token(token) = chip.family() else { return vec![] };
    let (rest, power) = (chip.rest(), chip.mask(Role::Power));
    let period = |levels: Levels| (levels.with_all(token.clock, !token.clock_rises), token.clock);
    let line = |edges: usize| {
        let mut frames = vec![(rest.with_all(power, false), power)];
        frames.push(period(Levels(rest.0 ^ chip.mask(Role::Chain))));
        frames.extend(vec![period(rest); edges]);
        frames.extend([(rest, token.load.pin), period(rest.with_all(token.load.pin, true))]);
        frames
    };
    (token.groups.saturating_sub(2)..token.groups + 4).map(line).collect()
}

/// Says which steps a case file may hold without breaking a rule of a scope, by the model alone.
struct Referee<M> {
    model: M,
    is_legal: bool,
    steps: Vec<Levels>,
}

/// The model measures the lines of a warm-up, and the assumption only counts their loads. So it lets
/// the last line be short, which can hide no fault.
fn is_last_line_short(chip: &Spec, broken: &Violation) -> bool {
    let warm_up = chip.description().and_then(|chip| chip.limits.warm_up);
    warm_up.is_some_and(|it| broken.rule == it.rule && broken.seen == Measure::Lines(it.count - 1))
}

impl<M: Chip + Clone> Referee<M> {
    /// What is wrong with a step of `model` to `levels`, apart from a wait that is missing.
    fn objections(model: &mut M, is_legal: bool, levels: Levels) -> Vec<&'static str> {
        let chip = model.spec();
        if Races::new(chip).find(model.levels(), levels).is_some() {
            return vec!["race"];
        }
        let counts = |broken: &&Violation| {
            let is_error = broken.rule.severity == Severity::Error;
            broken.rule.leaves_behaviour_undefined()
                || is_legal && is_error && !is_kept_by_waiting(chip, broken.rule)
        };
        let name = |broken: &Violation| match is_last_line_short(chip, broken) {
            true => "short line",
            false => broken.rule.name,
        };
        model.apply(levels, None).iter().filter(counts).map(name).collect()
    }

    /// A step that the assumptions have let through.
    fn take(&mut self, levels: Levels) {
        let objections = Self::objections(&mut self.model, self.is_legal, levels);
        let (chip, step) = (self.model.spec().name, self.steps.len());
        assert!(
            objections.iter().all(|&it| it == "short line"),
            "{chip} step {step}: {objections:?}"
        );
        self.steps.push(levels);
    }

    /// A step that they have refused. Returns the reasons that the model has.
    fn refuse(&self, levels: Levels) -> Vec<&'static str> {
        let objections = Self::objections(&mut self.model.clone(), self.is_legal, levels);
        let (chip, step) = (self.model.spec().name, self.steps.len());
        assert!(!objections.is_empty(), "{chip} step {step}: {levels:x?} is assumed away");
        objections
    }
}

/// `fresh` has just been powered on.
fn agrees_with_the_model(fresh: impl Chip + Clone, scope: Scope) {
    let (chip, is_legal) = (fresh.spec(), scope.legality == Legality::Legal);
    let (logic, cases) = (PinLogic::new(chip, scope), unruly_cases(chip));
    let (edges, mut reasons, mut openings) = (chip.active_edges(), BTreeSet::new(), vec![]);
    let carried = cases.chunks(LANES).flat_map(|cases| logic.carry_out(cases));
    for (case, Carried { opening, frames }) in cases.iter().zip(carried) {
        let mut referee = Referee { model: fresh.clone(), is_legal, steps: vec![] };
        opening.iter().for_each(|&levels| referee.take(levels));
        for (&(wanted, edge), [drifted, moved]) in case.iter().zip(frames) {
            let wanted = pins_only(wanted);
            if drifted != wanted && edges.between(referee.model.levels(), wanted) == 0 {
                reasons.extend(referee.refuse(wanted));
            }
            referee.take(drifted);
            let wanted = Levels(drifted.0 ^ edge);
            if moved != wanted && edges.between(drifted, wanted) != 0 {
                reasons.extend(referee.refuse(wanted));
            }
            if moved != drifted {
                referee.take(moved);
            }
        }
        if is_legal && openings.len() % 8 == 0 {
            is_a_case_that_keeps_the_rules(chip, with_pauses(chip, referee.steps));
        }
        openings.push(opening);
    }

    // Each pin that stays at rest before the pulse must be one that a rule keeps there.
    for step in 0..openings[0].len() {
        let moved = openings.iter().fold(0, |moved, it| moved | it[step].0 ^ chip.rest().0);
        let still =
            (0..u64::BITS).map(|bit| 1 << bit).filter(|pin| pin & chip.level_pins() & !moved != 0);
        let referee = Referee { model: fresh.clone(), is_legal, steps: vec![] };
        still.for_each(|pin: u64| drop(referee.refuse(Levels(chip.rest().0 ^ pin))));
    }

    // What is printed is what was refused: no more, and no less.
    let printed = in_words(chip, scope, Default::default());
    let is_printed =
        |name: &&str| printed.iter().any(|line| line.starts_with(&format!("{name}: ")));
    let printed = chip.details().rules.iter().map(|rule| rule.name).filter(is_printed);
    reasons.remove("short line");
    let mut printed: BTreeSet<_> = printed.chain(["race"]).collect();
    // Some rules of a random description cannot be broken while its others are kept.
    printed.retain(|name| chip.is_bundled() || reasons.contains(name));
    assert_eq!(reasons, printed, "{} {}", chip.name, scope.legality);
}

/// As a counterexample must be, once it has its waits.
fn is_a_case_that_keeps_the_rules(chip: &'static Spec, steps: Vec<Levels>) {
    let text = Case::new(chip, 1, 0, steps).to_string();
    let mut model = chip.model();
    for levels in Case::parse(&text, "copy".as_ref()).unwrap().steps {
        for broken in model.apply(levels, None) {
            let is_error = broken.rule.severity == Severity::Error;
            assert!(!is_error || is_last_line_short(chip, broken), "{}: {broken}", chip.name);
        }
    }
}

#[test]
fn the_assumptions_refuse_a_step_just_when_a_case_file_or_the_model_does() {
    usual_subjects().for_each(refuses_what_the_model_does);
}

fn refuses_what_the_model_does((chip, scope): (&'static Spec, Scope)) {
    match chip.family() {
        Family::Token(_) => agrees_with_the_model(model_of(TokenLogic::new(chip)), scope),
        Family::Shift(_) => agrees_with_the_model(model_of(ShiftLogic::new(chip)), scope),
        Family::Tp6410 => agrees_with_the_model(Tp6410::new(), scope),
    }
}

/// Some lines, a later pulse of `por_n`, and some more.
fn case_with_a_later_pulse(chip: &'static Spec, scope: Scope) -> Vec<FrameRequest> {
    const MOST: usize = 2500;
    let (generator, power) = (Generator::new(chip, scope, 7), chip.mask(Role::Power));
    let shows_data_on_both_sides = |case: &Vec<FrameRequest>| {
        let (mut model, mut phases) = (chip.model(), vec![false]);
        for &(levels, edge) in case {
            model.apply(levels, None);
            model.apply(Levels(levels.0 ^ edge), None);
            let is_shown = model.output("latch_q").unwrap().bit(0).is_some();
            if edge == power && levels.any(power) {
                phases.push(false);
            } else if model.scan().is_some() {
                *phases.last_mut().unwrap() |= is_shown;
            }
        }
        phases.iter().filter(|&&is_shown| is_shown).count() > 1
    };
    let case = |number| {
        let mut case = routes::requests(chip, &generator.case(number).stimulus, false, MOST);
        case.truncate(MOST);
        case
    };
    (0..2000).map(case).find(shows_data_on_both_sides).expect("a case has such a pulse")
}

#[test]
fn a_proof_compares_the_bits_that_the_model_knows_and_expects_its_values() {
    usual_subjects().for_each(masks_as_the_model_does);
}

fn masks_as_the_model_does((chip, scope): (&'static Spec, Scope)) {
    let mut cases = cases(chip, scope, 0..2, 600);
    cases.push(case_with_a_later_pulse(chip, scope));
    let known_codes: usize = with_miter(chip, scope, true, |miter| {
        cases.iter().map(|case| masks_agree(chip, miter, case)).sum()
    });
    assert!(known_codes > 0, "{}", chip.name);
}

/// Returns how often a known code was among the bits.
fn masks_agree(chip: &'static Spec, miter: &Miter, case: &[FrameRequest]) -> usize {
    let bits = miter.ports.iter().flatten().flat_map(|bit| [bit.expected, bit.is_compared]);
    let roots: Word = bits.chain(miter.frames.roots()).collect();
    let mut rng = fastrand::Rng::with_seed(1);
    let mut simulator = Simulator::new(&miter.circuit, &roots, &mut |_| rng.u64(..));
    let (mut model, mut known_codes) = (chip.model(), 0);
    for levels in miter.frames.opening_steps(&simulator) {
        model.apply(levels, None);
    }
    for (frame, &request) in case.iter().enumerate() {
        miter.frames.ask(&mut simulator, request);
        simulator.settle();
        let [drift, edge] = miter.frames.steps(&simulator);
        drift.into_iter().for_each(|levels| _ = model.apply(levels, None));
        let is_sampled = frame % 23 == 0 || !model.levels().any(chip.mask(Role::Power));
        for (index, port) in chip.outputs.iter().enumerate().filter(|_| is_sampled) {
            let value = model.output_at(index).unwrap();
            for (bit, check) in miter.ports[index].iter().enumerate() {
                let level =
                    simulator.is_high(check.is_compared).then(|| simulator.is_high(check.expected));
                let (chip, port) = (chip.name, port.name);
                assert_eq!(level, value.bit(bit), "{chip} {port}[{bit}] in frame {frame}");
            }
            known_codes += usize::from(port.name == "dac_code" && value.bit(0).is_some());
        }
        edge.into_iter().for_each(|levels| _ = model.apply(levels, None));
        simulator.advance();
    }
    known_codes
}

#[test]
#[ignore = "takes minutes; `make test-soundness` runs it"]
fn the_assumptions_and_masks_of_more_random_descriptions_agree_with_the_model() {
    all_agree(MORE_SEEDS);
}

#[test]
#[ignore = "takes minutes; `make test-sweeps` runs it"]
fn the_assumptions_and_masks_of_many_random_descriptions_agree_with_the_model() {
    all_agree(MANY_SEEDS);
}

fn all_agree(seeds: Range<u64>) {
    for chip in seeds.map(random_description) {
        for check in [refuses_what_the_model_does, masks_as_the_model_does, takes_generated_cases] {
            SCOPES.into_iter().for_each(|scope| check((chip, scope)));
        }
    }
}
