//! Any model, driven by pin name.

use std::fmt::Debug;

use super::{Drive, Gamma, Placement, Scan, Spec, Time, TimingChecks, Violation, Voltage};
use crate::error::Result;
use crate::signal::{Levels, Value};

/// Any golden model, driven through its port table.
///
/// # The contract
///
/// - A **step** is one change of input levels. Outputs are valid after every step.
/// - An edge samples the levels and state that held **before** its step, so a clock and its data
///   may change together.
/// - Channel 1 is at index 0 and at the least significant end of every vector. Data port `n` is
///   the `n`th field of `d` from its low end, as `d[6n+5:6n]` is with six bits.
/// - A bidirectional pin `p` is three ports: `p_i`, `p_o` and `p_oe`. `p_o` reads as unknown while
///   `p_oe` is 0, and the `p_i` of the pin that is an output is ignored.
/// - A new model has just been powered on. `por_n` low resets control state again, and keeps data.
/// - Data is **unknown** until written, and stays unknown when copied.
/// - A broken rule is reported by the step that broke it, and the model keeps working.
///
/// ```
/// let mut chip = lcdcosim::find_chip("t6l79")?.model();
/// chip.set(&[("dio_i", 1)], None)?;
/// chip.set(&[("cph", 1)], None)?;
/// assert_eq!(chip.output("shift_q")?.bit(0), Some(true));
///
/// let violations = chip.set(&[("ud", 0)], None)?;
/// assert_eq!(violations[0].rule.name, "strap-change");
/// # Ok::<(), lcdcosim::Error>(())
/// ```
pub trait Chip: Debug + Send + Sync {
    /// The chip's description.
    fn spec(&self) -> &'static Spec;

    /// Takes one step, and returns the rules that it broke. With a time, the AC table applies.
    fn apply(&mut self, levels: Levels, time: Option<Time>) -> &[Violation];

    /// Takes `levels` as having held for a long time, with no edge.
    ///
    /// Call it first when joining a bus whose pins may not be at rest.
    fn join(&mut self, levels: Levels);

    /// The inputs as the last step left them.
    fn levels(&self) -> Levels;

    /// Says which bits of `d` are now neither high nor low, until the next call.
    ///
    /// A later edge that samples such a bit makes its channel unknown.
    fn set_unknown_data(&mut self, bits: u64);

    /// Chooses which parts of the AC table apply to steps that carry a time.
    fn set_timing_checks(&mut self, checks: TimingChecks);

    /// Puts the chip in a row. Call it before [`set_timing_checks`](Self::set_timing_checks).
    #[doc(hidden)]
    fn set_placement(&mut self, _placement: Placement) {}

    /// A copy of the port at `index` in [`Spec::outputs`].
    fn output_at(&self, index: usize) -> Option<Value>;

    /// The level of whichever start or enable pin is the output.
    fn carry(&self) -> bool;

    /// A shift register's `d_o`, and which bits of it are unknown.
    #[doc(hidden)]
    fn data_out(&self) -> [u64; 2] {
        [0; 2]
    }

    /// A channel's `dac_code`, or `None` if it is unknown or there is no such channel.
    ///
    /// Of a code with more than 8 bits this is the top 8. [`wide_code`](Self::wide_code) has them all.
    fn code(&self, channel: usize) -> Option<u8>;

    /// A channel's whole `dac_code`, however many bits it has.
    fn wide_code(&self, channel: usize) -> Option<u16> {
        self.code(channel).map(u16::from)
    }

    /// Adds the whole code of every channel in use to `codes`, in one call for a `dyn Chip`.
    #[doc(hidden)]
    fn push_codes(&self, codes: &mut Vec<Option<u16>>) {
        let used = (0..self.spec().channels).filter(|&channel| self.uses_channel(channel));
        codes.extend(used.map(|channel| self.wide_code(channel)));
    }

    /// What a channel's pin is connected to.
    fn drive(&self, channel: usize) -> Drive;

    /// Whether the straps leave a channel in use.
    fn uses_channel(&self, channel: usize) -> bool;

    /// What the last step put on the panel, if it updated the outputs.
    fn scan(&self) -> Option<Scan>;

    /// Whether the last step was the clock edge that began a line's transfer, on a TFT driver.
    fn starts_line(&self) -> bool {
        false
    }

    /// Takes one step in which the named inputs change. After an error nothing has changed.
    fn set(&mut self, changes: &[(&str, u64)], time: Option<Time>) -> Result<&[Violation]> {
        let levels = self.spec().change(self.levels(), changes)?;
        Ok(self.apply(levels, time))
    }

    /// A copy of an output port, named in any letter case.
    fn output(&self, name: &str) -> Result<Value> {
        let index = self.spec().output_index(name)?;
        Ok(self.output_at(index).expect("the index comes from the port table"))
    }

    /// A channel's voltage under the references in `gamma`.
    fn voltage(&self, channel: usize, gamma: &Gamma) -> Voltage {
        if gamma.chip() != self.spec() {
            return Voltage::Unknown;
        }
        gamma.voltage(self.drive(channel))
    }
}
