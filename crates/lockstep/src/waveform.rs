//! A VCD file of a failing case: the inputs, the model and the RTL side by side.

use std::io;

use vcd::{IdCode, TimescaleUnit, Value as Bit, Writer};

use super::fault::VOLTS;
use super::volts::expected_volts;
use super::{Fault, Lockstep};
use lcdcosim_core::signal::Value;
use lcdcosim_sim::Design;

/// A longer case keeps its last steps, since a step can take a few kilobytes.
pub(super) const MAX_STEPS: u64 = 2_000;
/// The time axis of every waveform.
pub const NS_PER_STEP: u64 = 10;

/// Where a signal's bits come from.
#[derive(Clone, Copy)]
enum DumpSource {
    Step,
    AtFault,
    Input(usize),
    /// Bits of an output, from this one up.
    Model {
        port: usize,
        from: usize,
    },
    Rtl {
        port: usize,
        from: usize,
    },
}

struct Dumped {
    id: IdCode,
    source: DumpSource,
    width: usize,
    last: Vec<Bit>,
}

pub(super) struct Waveform {
    text: Vec<u8>,
    signals: Vec<Dumped>,
    position: usize,
    last_step: u64,
    /// The channel whose voltage is at fault, with the signals for the model's and the RTL's.
    volts: Option<(usize, [IdCode; 2])>,
}

impl Waveform {
    pub fn new(design: &Design, fault: &Fault, last_step: u64) -> Self {
        let chip = design.chip();
        let mut marks = vec![("step", DumpSource::Step, 32), ("fault", DumpSource::AtFault, 1)];
        if let Fault::Mismatch(mismatch) = fault
            && let Ok(port) = chip.output_index(&mismatch.port)
        {
            let width = chip.outputs[port].lane_bits;
            let from = mismatch.lane * width;
            marks.extend([
                ("expected", DumpSource::Model { port, from }, width),
                ("actual", DumpSource::Rtl { port, from }, width),
            ]);
        }
        let inputs = chip
            .inputs
            .iter()
            .enumerate()
            .map(|(index, input)| (input.name, DumpSource::Input(index), input.width as usize));
        let outputs = || chip.outputs.iter().enumerate();
        let model = outputs().map(|(port, output)| {
            (output.name, DumpSource::Model { port, from: 0 }, output.width())
        });
        let compared = outputs()
            .filter(|(_, output)| !design.not_compared().iter().any(|name| name == output.name));
        let rtl = compared
            .map(|(port, output)| (output.name, DumpSource::Rtl { port, from: 0 }, output.width()));
        let scopes = [
            ("failure", marks),
            ("inputs", inputs.collect()),
            ("model", model.collect()),
            ("rtl", rtl.collect()),
        ];

        let (mut text, mut signals) = (Vec::new(), Vec::new());
        let mut volts = None;
        write(&mut text, |writer| {
            writer.timescale(1, TimescaleUnit::NS)?;
            writer.add_module(chip.name)?;
            for (scope, members) in scopes {
                writer.add_module(scope)?;
                for (name, source, width) in members {
                    let range =
                        (width > 1).then(|| vcd::ReferenceIndex::Range(width as i32 - 1, 0));
                    let id = writer.add_var(vcd::VarType::Wire, width as u32, name, range)?;
                    signals.push(Dumped { id, source, width, last: vec![] });
                }
                if let ("failure", Fault::Mismatch(mismatch)) = (scope, fault)
                    && mismatch.port == VOLTS
                {
                    let mut add = |name| writer.add_var(vcd::VarType::Real, 64, name, None);
                    volts = Some((mismatch.lane, [add("expected")?, add("actual")?]));
                }
                writer.upscope()?;
            }
            writer.upscope()?;
            writer.enddefinitions()
        });
        Self { text, signals, position: fault.position(), last_step, volts }
    }

    pub fn record(&mut self, lockstep: &Lockstep) {
        let step = lockstep.step_count();
        let Some(model) =
            lockstep.model(self.position).filter(|_| step + MAX_STEPS > self.last_step)
        else {
            return;
        };
        let (chip, compared) = (model.spec(), lockstep.tally().steps > 0);
        let number = |value: u64| (None, 0, Some(value));
        write(&mut self.text, |writer| {
            writer.timestamp(step * NS_PER_STEP)?;
            if let Some((channel, [expected_id, actual_id])) = self.volts
                && let Some((actual, voltmeter)) = lockstep.rtl_volts(self.position)
            {
                let expected = expected_volts(&voltmeter.references.gamma, model).nth(channel);
                writer.change_real(expected_id, expected.flatten().unwrap_or(f64::NAN))?;
                writer.change_real(actual_id, actual.get(channel).copied().unwrap_or(f64::NAN))?;
            }
            for signal in &mut self.signals {
                let (value, from, number): (Option<Value>, _, _) = match signal.source {
                    DumpSource::Step => number(step),
                    DumpSource::AtFault => number((step == self.last_step).into()),
                    DumpSource::Input(index) => number(chip.inputs[index].get(model.levels())),
                    DumpSource::Model { port, from } => {
                        (model.output_at(port).filter(|_| compared), from, None)
                    }
                    DumpSource::Rtl { port, from } => (
                        lockstep.rtl_output(self.position, chip.outputs[port].name).ok(),
                        from,
                        None,
                    ),
                };
                let level = |bit| {
                    number
                        .map(|number| number >> bit & 1 == 1)
                        .or_else(|| value.as_ref()?.bit(from + bit))
                };
                let bits: Vec<_> = (0..signal.width)
                    .rev()
                    .map(|bit| level(bit).map_or(Bit::X, Bit::from))
                    .collect();
                match &bits[..] {
                    _ if bits == signal.last => continue,
                    &[bit] => writer.change_scalar(signal.id, bit)?,
                    _ => writer.change_vector(signal.id, bits.iter().copied())?,
                }
                signal.last = bits;
            }
            Ok(())
        });
    }

    pub fn finish(mut self) -> String {
        // A viewer shows nothing after the last timestamp, and the last step is the one to see.
        write(&mut self.text, |writer| writer.timestamp((self.last_step + 1) * NS_PER_STEP));
        String::from_utf8_lossy(&self.text).into_owned()
    }
}

fn write(text: &mut Vec<u8>, fill: impl FnOnce(&mut Writer<&mut Vec<u8>>) -> io::Result<()>) {
    fill(&mut Writer::new(text)).expect("writing to memory does not fail");
}
