//! The values that an expression can have, by interval arithmetic.

use super::expression::{Expression, Form};

/// Wider values count as this wide, so that sums and products of bounds stay within an `i128`.
const MOST_BITS: usize = 62;

/// `low`, and every `step`th number from there to `high`. One value alone has a step of 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Values {
    pub low: i128,
    pub high: i128,
    step: i128,
}

fn gcd(a: i128, b: i128) -> i128 {
    if b == 0 { a.abs() } else { gcd(b, a % b) }
}

impl Values {
    fn new(low: i128, high: i128, step: i128) -> Self {
        let limit = 1 << MOST_BITS;
        let step = if low < -limit || high > limit { 1 } else { step.max(1) };
        let (low, high) = (low.clamp(-limit, limit), high.clamp(-limit, limit));
        Self { low, high, step: if low == high { 0 } else { step } }
    }

    pub fn between(a: i128, b: i128) -> Self {
        Self::new(a.min(b), a.max(b), 1)
    }

    pub fn of_type(width: usize, is_signed: bool) -> Self {
        let count = 1 << width.clamp(1, MOST_BITS);
        if is_signed {
            Self::between(-count / 2, count / 2 - 1)
        } else {
            Self::between(0, count - 1)
        }
    }

    pub fn of_range([left, right]: [i64; 2]) -> Self {
        Self::between(left.into(), right.into())
    }

    pub fn is_within(self, other: Self) -> bool {
        other.low <= self.low && self.high <= other.high
    }

    /// Whether one of these lies from `low` to `high`.
    pub fn reaches(self, low: i128, high: i128) -> bool {
        let (low, high) = (low.max(self.low), high.min(self.high));
        low + (self.low - low).rem_euclid(self.step.max(1)) <= high
    }

    /// Whether one of these that is outside `range` would fall in it with only its low `bits`.
    pub fn wraps_into(self, range: Self, bits: usize) -> bool {
        let period = 1 << bits.min(MOST_BITS);
        let turns = (self.low - range.high) / period..=(self.high - range.low) / period;
        let mut shifts = turns.take(64).map(|turn| turn * period).filter(|&shift| shift != 0);
        shifts.any(|shift| self.reaches(range.low + shift, range.high + shift))
    }

    pub fn shifted(self, by: i128) -> Self {
        self.plus(Self::between(by, by))
    }

    fn negated(self) -> Self {
        Self::new(-self.high, -self.low, self.step)
    }

    fn plus(self, other: Self) -> Self {
        Self::new(self.low + other.low, self.high + other.high, gcd(self.step, other.step))
    }

    fn times(self, other: Self) -> Self {
        let ends = [self.low, self.high].map(|end| [end * other.low, end * other.high]).concat();
        let step = gcd(gcd(self.low * other.step, other.low * self.step), self.step * other.step);
        let (low, high) = ends.iter().fold((ends[0], ends[0]), |(a, b), &c| (a.min(c), b.max(c)));
        Self::new(low, high, step)
    }

    fn divided(self, by: Self) -> Self {
        match self.low >= 0 && by.low > 0 {
            true => Self::between(self.low / by.high, self.high / by.low),
            false => self.or(self.negated()).or(Self::between(0, 1)),
        }
    }

    fn or(self, other: Self) -> Self {
        let step = gcd(gcd(self.step, other.step), self.low - other.low);
        Self::new(self.low.min(other.low), self.high.max(other.high), step)
    }

    fn powers_of_two(self) -> Self {
        let power = |exponent: i128| 1 << exponent.clamp(0, MOST_BITS as i128);
        Self::between(power(self.low), power(self.high))
    }

    /// All that have no more bits than one of these.
    fn with_any_bits(self) -> Self {
        let count = (self.high.max(-self.low - 1) as u128 + 1).next_power_of_two() as i128;
        Self::between(if self.low < 0 { -count } else { 0 }, count - 1)
    }
}

impl Expression<'_> {
    /// Its values when nothing widens it.
    pub fn values(&self) -> Values {
        match self.overflows(self.width) {
            true => Values::of_type(self.width, self.is_signed),
            false => self.unbounded_values(),
        }
    }

    /// Its value, if it has only one.
    pub fn value(&self) -> Option<i128> {
        let Values { low, high, .. } = self.values();
        (low == high).then_some(low)
    }

    /// Whether more bits than `width` could give it another value.
    pub fn overflows(&self, width: usize) -> bool {
        !self.unbounded_values().is_within(Values::of_type(width, self.is_signed))
            || self.loses_high_bits(width)
    }

    /// Whether more bits than `width` could change even the low `width` bits of its value.
    pub fn loses_high_bits(&self, width: usize) -> bool {
        let room = Values::of_type(width, self.is_signed);
        let mut operands =
            self.context().filter(|it| it.looks_at_high_bits()).flat_map(Self::context_operands);
        operands.any(|operand| !operand.evaluate(self.is_signed).is_within(room))
    }

    /// Its values in a context that is wide enough for all of them.
    pub fn unbounded_values(&self) -> Values {
        self.evaluate(self.is_signed)
    }

    /// As [`unbounded_values`](Self::unbounded_values), in a signed or an unsigned context.
    pub fn evaluate(&self, is_signed: bool) -> Values {
        let one = Values::between(1, 1);
        let operand = |index: usize| self.operands[index].evaluate(is_signed);
        let amount = || self.operands[1].values();
        match self.form {
            Form::Fill("'1") => one.negated(),
            Form::Unary("+") => operand(0),
            Form::Unary("-") => operand(0).negated(),
            Form::Unary("~") => operand(0).plus(one).negated(),
            Form::Binary("+") => operand(0).plus(operand(1)),
            Form::Binary("-") => operand(0).plus(operand(1).negated()),
            Form::Binary("*") => operand(0).times(operand(1)),
            Form::Binary("/") => operand(0).divided(operand(1)),
            Form::Binary("%") => match (operand(0), operand(1)) {
                (a, b) if a.low >= 0 && b.low > 0 => Values::between(0, a.high.min(b.high - 1)),
                (a, _) => a.with_any_bits(),
            },
            Form::Binary("<<" | "<<<") => operand(0).times(amount().powers_of_two()),
            Form::Binary(">>" | ">>>") => operand(0).divided(amount().powers_of_two()),
            Form::Binary("**") => match operand(0) {
                Values { low: 2, high: 2, .. } => amount().powers_of_two(),
                _ => Values::of_type(MOST_BITS, is_signed),
            },
            Form::Binary(operator @ ("&" | "|" | "^" | "~^" | "^~")) => {
                let (a, b) = (operand(0), operand(1));
                let mask = [a, b].iter().filter(|it| it.low >= 0).map(|it| it.high).min();
                match (operator, mask) {
                    ("&", Some(mask)) => Values::between(0, mask),
                    ("~^" | "^~", _) => a.or(b).with_any_bits().plus(one).negated(),
                    _ => a.or(b).with_any_bits(),
                }
            }
            Form::Conditional => match self.operands[0].value() {
                Some(0) => operand(2),
                Some(_) => operand(1),
                None => operand(1).or(operand(2)),
            },
            _ => {
                let all = Values::of_type(self.width, is_signed);
                self.known_values().filter(|known| known.is_within(all)).unwrap_or(all)
            }
        }
    }

    /// What narrows the values of an operand that is no operator.
    fn known_values(&self) -> Option<Values> {
        match (&self.form, &self.operands[..]) {
            _ if self.bounds.is_some() => self.bounds.map(|[low, high]| Values::between(low, high)),
            (Form::Call("$signed" | "$unsigned"), [operand]) => Some(operand.values()),
            (Form::Cast { .. }, [operand]) => (!operand.overflows(self.width.max(operand.width)))
                .then(|| operand.unbounded_values()),
            (Form::Concatenation, parts) => {
                let append = |high: Values, part: &Self| {
                    let all = Values::of_type(part.width, false);
                    let low = Some(part.values()).filter(|low| low.is_within(all)).unwrap_or(all);
                    high.times(Values::between(all.high + 1, all.high + 1)).plus(low)
                };
                let is_once = parts.iter().map(|part| part.width).sum::<usize>() == self.width;
                is_once.then(|| parts.iter().fold(Values::between(0, 0), append))
            }
            _ => None,
        }
    }
}
