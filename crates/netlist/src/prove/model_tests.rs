//! Checks the assumptions and the masks of a proof against the models.

use super::*;
use crate::chip::{CHIPS, Severity};
use crate::circuit::copier::Copier;
use crate::circuit::simulator::Simulator;
use crate::circuit::survey::{LANES, transposed};
use crate::circuit::{Circuit, Signal};
use crate::lockstep::Generator;
use crate::netlist::routes;
use crate::signal::{Levels, Role};
use crate::stimulus::{Kind, Legality, Source};

/// Calls `check` with each chip's bundled RTL, beside itself.
fn with_miters(scope: Scope, check: impl Fn(&'static Spec, &mut Miter)) {
    let yosys = Yosys::find().unwrap();
    for &chip in CHIPS {
        let examiner = Examiner { yosys: &yosys, chip, scope, routes: vec![] };
        let baseline = examiner.baseline().unwrap();
        check(chip, &mut examiner.miter(&baseline, Side { machine: &baseline.0, tied: &UNTIED }));
    }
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

/// High if a frame does not do what it was asked to.
fn refusal(miter: &mut Miter) -> Signal {
    let (circuit, controls) = (&mut miter.circuit, miter.frames.controls());
    let [_, drifted, moved] = &miter.frames.levels;
    let mut expected = controls[3..].to_vec();
    let drifts = circuit.equal(drifted, &expected);
    for (pin, &moves) in crate::netlist::frames::movers(miter.frames.chip).iter().zip(&controls) {
        expected[pin.offset as usize] = circuit.xor(expected[pin.offset as usize], moves);
    }
    let moves = circuit.equal(moved, &expected);
    !circuit.and(drifts, moves)
}

/// For each case, the first frame that the assumptions refuse.
fn first_refusals(miter: &mut Miter, cases: &[Vec<FrameRequest>]) -> Vec<Option<usize>> {
    let (refusal, mut firsts) = (refusal(miter), vec![None; cases.len()]);
    // Without the data path, a frame takes microseconds.
    let (circuit, copies) =
        excerpt(&miter.circuit, &[vec![refusal], miter.frames.controls()].concat());
    for (cases, firsts) in cases.chunks(LANES).zip(firsts.chunks_mut(LANES)) {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut simulator = Simulator::new(&circuit, &copies[..1], &mut |_| rng.u64(..));
        for frame in 0..cases.iter().map(Vec::len).max().unwrap() {
            let request = |lane: usize| cases.get(lane).and_then(|case| case.get(frame));
            let words = std::array::from_fn(|lane| {
                request(lane).map_or(0, |&it| miter.frames.control_word(it))
            });
            copies[1..]
                .iter()
                .zip(transposed(words))
                .for_each(|(&input, lanes)| simulator.set(input, lanes));
            simulator.settle();
            for lane in (0..LANES).filter(|&lane| {
                simulator.get(copies[0]) >> lane & 1 == 1 && request(lane).is_some()
            }) {
                firsts[lane].get_or_insert(frame);
            }
            simulator.advance();
        }
    }
    firsts
}

#[test]
fn no_generated_case_breaks_an_assumption_of_its_scope() {
    for scope in [Legality::Legal, Legality::All].map(Scope::new) {
        with_miters(scope, |chip, miter| {
            let schedule = Source::new(chip, scope).schedule;
            let is_wanted =
                |&number: &u64| number < 192 || matches!(schedule.kind(number), Kind::Endurance(_));
            let cases = cases(chip, scope, (0..schedule.cases()).filter(is_wanted), 25_000);
            let refused = first_refusals(miter, &cases)
                .into_iter()
                .enumerate()
                .find(|(_, frame)| frame.is_some());
            assert_eq!(refused, None, "{} {}", chip.name, scope.legality);
        });
    }
}

#[test]
#[ignore = "takes most of a minute; `make regress` runs it"]
fn the_legal_assumptions_refuse_a_step_just_when_the_model_reports_an_error() {
    let lawless = Scope::new(Legality::All).with_power_pulses(false);
    with_miters(Scope::new(Legality::Legal), |chip, miter| {
        let (cases, mut errors) = (cases(chip, lawless, 0..256, 4000), 0);
        for (case, refused) in cases.iter().zip(first_refusals(miter, &cases)) {
            let mut model = chip.model();
            model.apply(miter.frames.opening[0], None);
            let error = case.iter().enumerate().find_map(|(frame, &(levels, edge))| {
                let rules =
                    model.apply(Levels(levels.0 ^ edge), None).iter().map(|broken| broken.rule);
                let mut errors = rules.filter(|rule| {
                    rule.severity == Severity::Error && rule.name != "last-data-to-load"
                });
                errors.next().map(|rule| (frame, rule.name))
            });
            errors += usize::from(error.is_some());
            match error {
                // The model measures the lines of a warm-up, and the assumption only counts their loads.
                Some((frame, "gamma-warm-up")) => {
                    assert!(refused.is_none_or(|refused| refused >= frame))
                }
                _ => assert_eq!(refused, error.map(|(frame, _)| frame), "{} {error:?}", chip.name),
            }
        }
        assert!(errors >= 20, "{}: only {errors} cases break a rule", chip.name);
    });
}

#[test]
#[ignore = "takes most of a minute; `make regress` runs it"]
fn a_proof_compares_the_bits_that_the_model_knows_and_expects_its_values() {
    let scope = Scope::new(Legality::All);
    with_miters(scope, |chip, miter| {
        let bits: Vec<_> =
            miter.ports.iter().flatten().flat_map(|bit| [bit.expected, bit.is_compared]).collect();
        let (mut rng, mut known_codes) = (fastrand::Rng::with_seed(1), 0);
        for case in cases(chip, scope, 0..6, 1500) {
            let (mut simulator, mut model) =
                (Simulator::new(&miter.circuit, &bits, &mut |_| rng.u64(..)), chip.model());
            model.apply(miter.frames.opening[0], None);
            for (frame, &(levels, edge)) in case.iter().enumerate() {
                miter.frames.ask(&mut simulator, (levels, edge));
                simulator.settle();
                model.apply(levels, None);
                let is_sampled = frame % 23 == 0 || !levels.any(chip.mask(Role::Power));
                for (index, port) in chip.outputs.iter().enumerate().filter(|_| is_sampled) {
                    let value = model.output_at(index).unwrap();
                    for (bit, check) in miter.ports[index].iter().enumerate() {
                        let level = simulator
                            .is_high(check.is_compared)
                            .then(|| simulator.is_high(check.expected));
                        assert_eq!(
                            level,
                            value.bit(bit),
                            "{} {}[{bit}] in frame {frame}",
                            chip.name,
                            port.name
                        );
                    }
                    known_codes += usize::from(port.name == "dac_code" && value.bit(0).is_some());
                }
                model.apply(Levels(levels.0 ^ edge), None);
                simulator.advance();
            }
        }
        assert!(known_codes > 0, "{}", chip.name);
    });
}

/// What `roots` depend on, as a circuit of its own, and their copies in it.
fn excerpt(circuit: &Circuit, roots: &[Signal]) -> (Circuit, Vec<Signal>) {
    let (mut to, mut copier) = (Circuit::default(), Copier::new(circuit));
    let copies = roots.iter().map(|&root| copier.copy(&mut to, root)).collect();
    copier.close(&mut to);
    (to, copies)
}
