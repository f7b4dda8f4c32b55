//! One case that visits the corners which a large chip has too few random cases to reach by chance.

use fastrand::Rng;

use super::protocol::Protocol;
use super::transaction::{Arrival, Line, Load, Position, Transaction};
use crate::Scope;
use crate::bus::Noise;
use crate::power::PowerPulse;

/// Loads at each part of a line, stray starts and later power pulses, as far as `scope` allows them.
pub(super) fn case(protocol: &Protocol, scope: Scope, rng: &mut Rng) -> Vec<Transaction> {
    let (chip, parts) = (protocol.chip, protocol.effort.line_parts);
    let cut =
        |place, rng: &mut Rng| Transaction::Line(Line { cut: Some(place), ..Line::plain(rng) });
    let gap =
        Transaction::Gap { clocks: protocol.load_low, noise: Noise::AtEdges, seed: rng.u32(..) };
    let mut case = [Transaction::shown_line(rng), Transaction::shown_line(rng)].concat();

    let may_cut = !scope.is_legal() || protocol.can_cut_anywhere();
    for part in (0..parts).filter(|_| may_cut && protocol.has_start()) {
        let last_of_part = ((part + 1) * chip.groups).div_ceil(parts) as u32 - 1;
        let Some(edges) = (last_of_part + chip.start.delay).checked_sub(1) else { continue };
        let arrival = if scope.is_legal() { Arrival::Cutting } else { Arrival::Hasty };
        let load = Load { arrival, width: chip.load.copy.is_clocked().into(), ..Load::plain(rng) };
        case.extend([gap.clone(), cut(Position::AfterStart(edges), rng), Transaction::Load(load)]);
        case.push(Transaction::Load(Load::plain(rng)));
    }
    for before_end in [1, 2].into_iter().filter(|_| !scope.is_legal()) {
        case.push(cut(Position::BeforeEnd(before_end), rng));
        case.push(Transaction::Line(Line { hasty: true, ..Line::plain(rng) }));
        case.push(Transaction::Load(Load::plain(rng)));
    }
    for place in [Position::AfterStart(0), Position::BeforeEnd(0)] {
        if scope.power_pulses {
            case.extend([cut(place, rng), Transaction::PowerPulse(PowerPulse::default())]);
        }
        case.extend([Transaction::shown_line(rng), Transaction::shown_line(rng)].concat());
    }
    case
}
