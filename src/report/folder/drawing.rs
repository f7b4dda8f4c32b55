//! Lays out the last steps of a failure as a timing diagram, in pixels.

use serde::Serialize;

use lcdcosim_core::chip::Spec;
use lcdcosim_core::signal::{Edge, Levels, Role};
use lcdcosim_lockstep::Fault;
use lcdcosim_lockstep::failure::Failure;

const WIDTH: f64 = 840.0;
const WIDEST_STEP: f64 = 96.0;
/// A step in which only the clock moves is narrow, which leaves room for those that matter.
const EVENT_WEIGHT: f64 = 6.0;
const LETTER_WIDTH: f64 = 6.8;
const TICK_SPACING: f64 = 44.0;

#[derive(Serialize)]
pub(super) struct Drawing {
    width: f64,
    first_step: u64,
    last_step: u64,
    /// Where the step at fault begins.
    mark: f64,
    ticks: Vec<AxisMark>,
    rows: Vec<DrawnSignal>,
}

#[derive(Serialize)]
struct AxisMark {
    x: f64,
    step: u64,
}

#[derive(Serialize)]
struct DrawnSignal {
    name: String,
    /// `input`, `model` or `rtl`.
    side: &'static str,
    spans: Vec<Span>,
}

/// Steps over which a signal holds one value.
#[derive(Serialize)]
struct Span {
    from: f64,
    to: f64,
    /// `high`, `low`, `bus` or `unknown`.
    shape: &'static str,
    text: String,
    has_room: bool,
}

impl Drawing {
    pub fn new(chip: &Spec, failure: &Failure) -> Option<Self> {
        let trace = failure.trace.as_ref().filter(|trace| !trace.inputs.is_empty())?;
        let edges = edges(&trace.inputs, chip);
        let steps = trace.inputs.len();
        let mut rows: Vec<_> = (chip.inputs.iter())
            .map(|input| {
                let values = trace.inputs.iter().map(|&levels| Some(input.get(Levels(levels))));
                let spans = spans(values.collect(), input.width as usize, &edges);
                DrawnSignal { name: input.name.into(), side: "input", spans }
            })
            .collect();
        if let Fault::Mismatch(mismatch) = &failure.fault
            && let Ok(port) = chip.output_index(&mismatch.port)
            && trace.outputs.len() == steps
        {
            let lane = mismatch.channel.as_ref().map_or(String::new(), |name| format!(" {name}"));
            let (model, rtl): (Vec<_>, Vec<_>) = trace.outputs.iter().copied().unzip();
            for (side, values) in [("model", model), ("rtl", rtl)] {
                let values = values.into_iter().map(|value| value.map(u64::from)).collect();
                let spans = spans(values, chip.outputs[port].lane_bits, &edges);
                rows.push(DrawnSignal {
                    name: format!("{side} {}{lane}", mismatch.port),
                    side,
                    spans,
                });
            }
        }
        // From the right, so that the step at fault has its number.
        let mut ticks: Vec<AxisMark> = Vec::new();
        for (index, &x) in edges[..steps].iter().enumerate().rev() {
            if ticks.last().is_none_or(|tick| tick.x - x >= TICK_SPACING) {
                ticks.push(AxisMark { x, step: trace.first_step + index as u64 });
            }
        }
        Some(Self {
            width: edges[steps],
            first_step: trace.first_step,
            last_step: ticks[0].step,
            mark: edges[steps - 1],
            ticks,
            rows,
        })
    }
}

/// Where each step begins, and then where the last one ends.
fn edges(inputs: &[u64], chip: &Spec) -> Vec<f64> {
    let clock = chip.mask(Role::Clock(Edge::Both));
    let is_event = |index: usize| index == 0 || (inputs[index] ^ inputs[index - 1]) & !clock != 0;
    let weights: Vec<_> = (0..inputs.len() - 1)
        .map(|index| if is_event(index) { EVENT_WEIGHT } else { 1.0 })
        .collect();
    let last = WIDEST_STEP / 2.0;
    let unit = (WIDTH - last) / weights.iter().sum::<f64>().max(1.0);
    let widths = weights.iter().map(|weight| (weight * unit).min(WIDEST_STEP)).chain([last]);
    let ends = widths.scan(0.0, |x: &mut f64, width| {
        *x += width;
        Some((*x * 10.0).round() / 10.0)
    });
    [0.0].into_iter().chain(ends).collect()
}

fn spans(values: Vec<Option<u64>>, bits: usize, edges: &[f64]) -> Vec<Span> {
    let mut step = 0;
    let span = |run: &[Option<u64>]| {
        let (from, to) = (edges[step], edges[step + run.len()]);
        step += run.len();
        let (shape, text) = match (run[0], bits) {
            (None, _) => ("unknown", "x".into()),
            (Some(level), 1) => (if level == 0 { "low" } else { "high" }, level.to_string()),
            (Some(value), _) => ("bus", format!("{value:0digits$x}", digits = bits.div_ceil(4))),
        };
        let has_room = to - from >= LETTER_WIDTH * (text.len() + 1) as f64;
        Span { from, to, shape, text, has_room }
    };
    values.chunk_by(PartialEq::eq).map(span).collect()
}
