//! Whether each output had time to reach its level.

use crate::checker::ledger::{Breach, Ledger};
use crate::chip::{Drive, Rule, Time};

use super::PanelView;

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

/// The chip's settling rule with its limits, and the present time, if settling can be judged.
fn limits(view: PanelView, ledger: &Ledger) -> Option<(&'static (Rule, Time, Time), Time)> {
    let limits = view.cascade.spec().details().panel_side.settling.as_ref()?;
    Some((limits, ledger.time.filter(|_| view.setup.checks.widths)?))
}

impl Slew {
    /// How long it has been moving, if that is surely not long enough.
    fn unsettled(&self, now: Time, view: PanelView) -> Option<Time> {
        let (had, margin) = (now.since(self.changed), view.setup.checks.resolution.0.max(1));
        (had.0.saturating_add(margin) <= self.takes.0).then_some(had)
    }
}

impl Settling {
    /// Takes a new line on outputs that are on.
    pub fn update(&mut self, view: PanelView, drives: &[Drive], ledger: &mut Ledger) {
        let Some(((rule, takes, waking), now)) = limits(view, ledger) else { return };
        let woke = self.woke_for_next_line.take();
        let takes = woke.map_or(*takes, |woke| waking.since(now.since(woke)).max(*takes));
        self.outputs.resize(drives.len(), Slew::default());
        let mut shortest = None;
        for (output, &drive) in self.outputs.iter_mut().zip(drives) {
            if output.drive != Some(drive) || woke.is_some() {
                shortest = shortest.or(output.unsettled(now, view));
                let takes = if drive == Drive::Unknown { Time(0) } else { takes };
                *output = Slew { drive: Some(drive), changed: now, takes };
            }
        }
        if let Some(had) = shortest {
            ledger.defer(rule, format!("an output changed again after {had}"));
        }
    }

    /// Takes the outputs coming on. If a line is waiting for its load, they do so for that line.
    pub fn wake(&mut self, view: PanelView, drives: &[Drive], line_waits: bool, ledger: &Ledger) {
        let Some((&(.., takes), now)) = limits(view, ledger) else { return };
        self.woke_for_next_line = line_waits.then_some(now);
        let output = |&drive: &Drive| {
            let takes = if line_waits || drive == Drive::Unknown { Time(0) } else { takes };
            Slew { drive: Some(drive), changed: now, takes }
        };
        self.outputs = drives.iter().map(output).collect();
    }

    /// The breach of closing `row` now, if an output is still settling.
    pub fn close(&self, view: PanelView, row: usize, ledger: &Ledger) -> Option<Breach> {
        let ((rule, ..), now) = limits(view, ledger)?;
        let had = self.outputs.iter().find_map(|output| output.unsettled(now, view))?;
        Some(ledger.breach(rule, format!("row {} closed {had} after its columns changed", row + 1)))
    }
}
