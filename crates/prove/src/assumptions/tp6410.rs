//! The protocol rules of the TP6410, all of which are about its line pulse.

use lcdcosim_circuit::{Circuit, LOW};
use lcdcosim_core::chip::tp6410::MAX_LINES;
use lcdcosim_netlist::frames::{Moves, Rules};
use lcdcosim_netlist::machine::PinWords;

pub(super) const PROBES: &[&str] = &[
    ".empty",
    ".frame_lp",
    ".line_lp",
    ".write",
    ".u_write.lines_q",
    ".u_write.group_ends",
    ".u_write.empty_q",
    ".u_scan.field_ends",
];

pub(super) struct FrameMonitor;

impl Rules for FrameMonitor {
    fn drift(&mut self, _: &mut Circuit, _: &PinWords, _: &PinWords, wanted: PinWords) -> PinWords {
        wanted
    }

    fn edge(
        &mut self,
        circuit: &mut Circuit,
        seen: &PinWords,
        pins: &PinWords,
        wanted: Moves,
    ) -> Moves {
        let bit = |name: &str| seen[name][0];
        let [one_frame_began, two_frames_began] = [(); 2].map(|()| circuit.state(LOW));
        let (starts_frame, lines) = (bit(".frame_lp"), &seen[".u_write.lines_q"]);
        let is_later_line = circuit.and(bit(".line_lp"), !starts_frame);
        let frame_is_full = circuit.is_number(lines, MAX_LINES.into());
        let is_mid_group = circuit.or(lines[0], lines[1]);
        let is_unsent =
            circuit.all(seen[".u_write.empty_q"].iter().chain(&seen[".empty"]).copied());
        let broken = [
            circuit.all([is_later_line, one_frame_began, frame_is_full]),
            circuit.and(starts_frame, is_mid_group),
            circuit.all([
                is_later_line,
                two_frames_began,
                bit(".u_scan.field_ends"),
                !pins["ca"][0],
            ]),
            circuit.all([bit(".u_write.group_ends"), !bit(".write"), !is_unsent]),
        ];
        let is_broken = circuit.any(broken);
        let load = circuit.and(wanted.load, !is_broken);

        let begins = circuit.and(load, starts_frame);
        let counts = [
            (one_frame_began, circuit.or(one_frame_began, begins)),
            (two_frames_began, circuit.choose(begins, one_frame_began, two_frames_began)),
        ];
        // The counts clear as `por_n` falls, just as the designs' own do, so an induction can equate them.
        let power_falls = circuit.and(pins["por_n"][0], wanted.power);
        for (state, next) in counts {
            let next = circuit.and(next, !power_falls);
            circuit.set_next(state, next);
        }
        Moves { load, ..wanted }
    }
}
