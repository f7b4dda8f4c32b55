//! Whether each output had time to reach its level.

use crate::checker::ledger::{Breach, Ledger};
use crate::chip::{Drive, Rule, Time};

use super::Sight;

#[derive(Clone, Copy, Debug, Default)]
struct Slew {
    drive: Option<Drive>,
    changed: Time,
    /// How long that change takes.
    takes: Time,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Settling {
    outputs: Vec<Slew>,
    /// When the outputs came on for a line that had not been loaded yet.
    woke_for_next_line: Option<Time>,
}

/// The rule and the time, if times can be judged.
fn limits(sight: Sight, ledger: &Ledger) -> Option<(&'static (Rule, Time, Time), Time)> {
    let limits = sight.cascade.spec().details().panel_side.settling.as_ref()?;
    Some((limits, ledger.time.filter(|_| sight.setup.checks.widths)?))
}

impl Slew {
    /// How long it has been moving, if that is surely not long enough.
    fn unsettled(&self, now: Time, sight: Sight) -> Option<Time> {
        let (had, margin) = (now.since(self.changed), sight.setup.checks.resolution.0.max(1));
        (had.0.saturating_add(margin) <= self.takes.0).then_some(had)
    }
}

impl Settling {
    /// Takes a new line on outputs that are on.
    pub fn update(&mut self, sight: Sight, drives: &[Drive], ledger: &mut Ledger) {
        let Some(((rule, takes, waking), now)) = limits(sight, ledger) else { return };
        let woke = self.woke_for_next_line.take();
        let takes = woke.map_or(*takes, |woke| waking.since(now.since(woke)).max(*takes));
        self.outputs.resize(drives.len(), Slew::default());
        let mut shortest = None;
        for (output, &drive) in self.outputs.iter_mut().zip(drives) {
            if output.drive != Some(drive) || woke.is_some() {
                shortest = shortest.or(output.unsettled(now, sight));
                let takes = if drive == Drive::Unknown { Time(0) } else { takes };
                *output = Slew { drive: Some(drive), changed: now, takes };
            }
        }
        if let Some(had) = shortest {
            ledger.defer(rule, format!("an output changed again after {had}"));
        }
    }

    /// Takes the outputs coming on. If a line is waiting for its load, they do so for that line.
    pub fn wake(&mut self, sight: Sight, drives: &[Drive], line_waits: bool, ledger: &Ledger) {
        let Some((&(.., takes), now)) = limits(sight, ledger) else { return };
        self.woke_for_next_line = line_waits.then_some(now);
        let output = |&drive: &Drive| {
            let takes = if line_waits || drive == Drive::Unknown { Time(0) } else { takes };
            Slew { drive: Some(drive), changed: now, takes }
        };
        self.outputs = drives.iter().map(output).collect();
    }

    /// The breach, if `row` closing now is one.
    pub fn close(&self, sight: Sight, row: usize, ledger: &Ledger) -> Option<Breach> {
        let ((rule, ..), now) = limits(sight, ledger)?;
        let had = self.outputs.iter().find_map(|output| output.unsettled(now, sight))?;
        Some(ledger.breach(rule, format!("row {} closed {had} after its columns changed", row + 1)))
    }
}
