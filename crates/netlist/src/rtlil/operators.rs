//! What each of Yosys's operator cells computes. An undefined result is a free input.

use super::parse::RtlilCell;
use crate::shift::shifted;
use lcdcosim_circuit::words::{self, Word, resize};
use lcdcosim_circuit::{Circuit, HIGH, LOW, Signal};

/// The widest product, quotient or power, whose gates grow with the square of the width.
const WIDEST_PRODUCT: usize = 512;

/// One bit of a cell that treats each bit alone, from the same bit of its operands.
pub(super) fn bitwise(kind: &str) -> Option<fn(&mut Circuit, Signal, Signal) -> Signal> {
    Some(match kind {
        "$pos" => |_, a, _| a,
        "$not" => |_, a, _| !a,
        "$and" => Circuit::and,
        "$or" => Circuit::or,
        "$xor" => Circuit::xor,
        "$xnor" => |circuit, a, b| !circuit.xor(a, b),
        _ => return None,
    })
}

/// The whole result of any other cell, unless it is not an operator.
pub(super) fn result(
    circuit: &mut Circuit,
    cell: &RtlilCell,
    a: &[Signal],
    b: &[Signal],
) -> Option<Word> {
    let (width, a_is_signed) = (cell.port("Y").len(), cell.flag("A_SIGNED"));
    let is_signed = a_is_signed && cell.flag("B_SIGNED");
    let both = |width| [a, b].map(|word| resize(word, width, is_signed));
    let word = match cell.kind {
        "$neg" => circuit.negated_if(HIGH, &resize(a, width, a_is_signed)),
        "$add" | "$sub" => {
            let [a, b] = both(width);
            if cell.kind == "$add" { circuit.sum(&a, &b, LOW) } else { circuit.difference(&a, &b) }
        }
        "$mul" | "$div" | "$mod" | "$pow" if width.max(a.len()) > WIDEST_PRODUCT => return None,
        "$mul" => {
            let [a, b] = both(width);
            circuit.product(&a, &b)
        }
        "$div" | "$mod" => {
            let [a, b] = both(width.max(a.len()).max(b.len()));
            let [quotient, rest] = circuit.division(&a, &b, is_signed);
            let is_defined = circuit.any(b);
            undefined_unless(
                circuit,
                is_defined,
                if cell.kind == "$div" { &quotient } else { &rest },
            )
        }
        "$demux" => {
            let selects: Word =
                (0..1 << b.len()).map(|number| circuit.is_number(b, number)).collect();
            (0..width).map(|bit| circuit.and(selects[bit / a.len()], a[bit % a.len()])).collect()
        }
        "$pow" => power(circuit, resize(a, width, a_is_signed), b, cell.flag("B_SIGNED")),
        "$shl" | "$sshl" | "$shr" | "$sshr" | "$shift" | "$shiftx" => shift(circuit, cell, a, b),
        kind => {
            let [x, y] = both(a.len().max(b.len()));
            let (a, b) = (a.iter().copied(), b.iter().copied());
            vec![match kind {
                "$eq" | "$eqx" => circuit.equal(&x, &y),
                "$ne" | "$nex" => !circuit.equal(&x, &y),
                "$lt" => circuit.less(&x, &y, is_signed),
                "$ge" => !circuit.less(&x, &y, is_signed),
                "$gt" => circuit.less(&y, &x, is_signed),
                "$le" => !circuit.less(&y, &x, is_signed),
                "$reduce_and" => circuit.all(a),
                "$reduce_or" | "$reduce_bool" => circuit.any(a),
                "$logic_not" => !circuit.any(a),
                "$reduce_xor" => a.fold(LOW, |odd, bit| circuit.xor(odd, bit)),
                "$reduce_xnor" => a.fold(HIGH, |even, bit| circuit.xor(even, bit)),
                "$logic_and" | "$logic_or" => {
                    let (a, b) = (circuit.any(a), circuit.any(b));
                    if kind == "$logic_and" { circuit.and(a, b) } else { circuit.or(a, b) }
                }
                _ => return None,
            }]
        }
    };
    Some(resize(&word, width, false))
}

fn undefined_unless(circuit: &mut Circuit, is_defined: Signal, word: &[Signal]) -> Word {
    let undefined: Word = word.iter().map(|_| circuit.input()).collect();
    circuit.choose_word(is_defined, word, &undefined)
}

fn power(circuit: &mut Circuit, mut base: Word, exponent: &[Signal], is_signed: bool) -> Word {
    let mut result = words::constant(1, base.len());
    for &bit in &exponent[..exponent.iter().rposition(|&bit| bit != LOW).map_or(0, |top| top + 1)] {
        let product = circuit.product(&result, &base);
        result = circuit.choose_word(bit, &product, &result);
        base = circuit.product(&base, &base);
    }
    let is_negative = exponent.last().copied().filter(|_| is_signed).unwrap_or(LOW);
    undefined_unless(circuit, !is_negative, &result)
}

fn shift(circuit: &mut Circuit, cell: &RtlilCell, a: &[Signal], b: &[Signal]) -> Word {
    let (width, is_signed) = (cell.port("Y").len(), cell.flag("A_SIGNED"));
    let goes_both_ways = cell.kind.starts_with("$shift") && cell.flag("B_SIGNED");
    let amount = resize(b, b.len() + 1, goes_both_ways);
    let amount = circuit.negated_if(Signal::constant(cell.kind.ends_with("shl")), &amount);
    if cell.kind == "$shiftx" {
        let undefined: Word = (0..width).map(|_| circuit.input()).collect();
        return shifted(circuit, a, &amount, &undefined);
    }
    let fill = a.last().copied().filter(|_| is_signed && cell.kind == "$sshr").unwrap_or(LOW);
    shifted(circuit, &resize(a, width.max(a.len()), is_signed), &amount, &vec![fill; width])
}
