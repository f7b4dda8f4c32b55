//! Whether each output had time to reach its level.

use crate::checker::ledger::{Breach, Ledger};
use crate::chip::{Drive, Rule, Time};

use super::View;

#[derive(Clone, Copy, Debug, Default)]
struct Output {
    drive: Option<Drive>,
    changed: Time,
    /// How long that change takes.
    takes: Time,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Settling {
    outputs: Vec<Output>,
    /// When the outputs came on for a line that had not been loaded yet.
    woke_for_next_line: Option<Time>,
}

/// The rule and the time, if times can be judged.
fn limits(view: View, ledger: &Ledger) -> Option<(&'static (Rule, Time, Time), Time)> {
    let limits = view.cascade.spec().panel_side.settling.as_ref()?;
    Some((limits, ledger.time.filter(|_| view.setup.checks.widths)?))
}

impl Output {
    /// How long it has been moving, if that is surely not long enough.
    fn unsettled(&self, now: Time, view: View) -> Option<Time> {
        let (had, margin) = (now.since(self.changed), view.setup.checks.resolution.0.max(1));
        (had.0.saturating_add(margin) <= self.takes.0).then_some(had)
    }
}

impl Settling {
    /// Takes a new line on outputs that are on.
    pub fn update(&mut self, view: View, drives: &[Drive], ledger: &mut Ledger) {
        let Some(((rule, takes, waking), now)) = limits(view, ledger) else { return };
        let woke = self.woke_for_next_line.take();
        let takes = woke.map_or(*takes, |woke| waking.since(now.since(woke)).max(*takes));
        self.outputs.resize(drives.len(), Output::default());
        let mut shortest = None;
        for (output, &drive) in self.outputs.iter_mut().zip(drives) {
            if output.drive != Some(drive) || woke.is_some() {
                shortest = shortest.or(output.unsettled(now, view));
                let takes = if drive == Drive::Unknown { Time(0) } else { takes };
                *output = Output { drive: Some(drive), changed: now, takes };
            }
        }
        if let Some(had) = shortest {
            ledger.defer(rule, format!("an output changed again after {had}"));
        }
    }

    /// Takes the outputs coming on. If a line is waiting for its load, they do so for that line.
    pub fn wake(&mut self, view: View, drives: &[Drive], line_waits: bool, ledger: &Ledger) {
        let Some((&(.., takes), now)) = limits(view, ledger) else { return };
        self.woke_for_next_line = line_waits.then_some(now);
        let output = |&drive: &Drive| {
            let takes = if line_waits || drive == Drive::Unknown { Time(0) } else { takes };
            Output { drive: Some(drive), changed: now, takes }
        };
        self.outputs = drives.iter().map(output).collect();
    }

    /// The breach, if `row` closing now is one.
    pub fn close(&self, view: View, row: usize, ledger: &Ledger) -> Option<Breach> {
        let ((rule, ..), now) = limits(view, ledger)?;
        let had = self.outputs.iter().find_map(|output| output.unsettled(now, view))?;
        Some(ledger.breach(rule, format!("row {} closed {had} after its columns changed", row + 1)))
    }
}
