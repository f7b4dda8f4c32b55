//! Arithmetic on words of signals, lowest bit first. Two operands have one width.

use super::gates::{Circuit, HIGH, LOW, Signal};

pub type Word = Vec<Signal>;

pub fn constant(value: i64, width: usize) -> Word {
    (0..width).map(|bit| Signal::constant(value >> bit.min(63) & 1 == 1)).collect()
}

/// `word` cut or extended to `width`.
pub fn resize(word: &[Signal], width: usize, is_signed: bool) -> Word {
    let fill = word.last().copied().filter(|_| is_signed).unwrap_or(LOW);
    word.iter().copied().chain(std::iter::repeat(fill)).take(width).collect()
}

impl Circuit {
    pub fn choose_word(&mut self, select: Signal, high: &[Signal], low: &[Signal]) -> Word {
        high.iter().zip(low).map(|(&high, &low)| self.choose(select, high, low)).collect()
    }

    pub fn equal(&mut self, a: &[Signal], b: &[Signal]) -> Signal {
        // From the top, so that the decoders of one word share their gates.
        a.iter().zip(b).rev().fold(HIGH, |equal, (&a, &b)| {
            let differ = self.xor(a, b);
            self.and(equal, !differ)
        })
    }

    /// Whether the unsigned `word` is `value`.
    pub fn is_number(&mut self, word: &[Signal], value: u64) -> Signal {
        let fits = value.checked_shr(word.len() as u32).unwrap_or(0) == 0;
        if fits { self.equal(word, &constant(value as i64, word.len())) } else { LOW }
    }

    /// Whether `word` is one of `values`, which are in rising order.
    pub fn is_among(&mut self, word: &[Signal], values: &[u64]) -> Signal {
        let Some((&top, rest)) = word.split_last().filter(|_| !values.is_empty()) else {
            return Signal::constant(!values.is_empty());
        };
        let (low, high) =
            values.split_at(values.partition_point(|value| value >> rest.len() & 1 == 0));
        let (low, high) = (self.is_among(rest, low), self.is_among(rest, high));
        self.choose(top, high, low)
    }

    pub fn less(&mut self, a: &[Signal], b: &[Signal], is_signed: bool) -> Signal {
        a.iter().zip(b).zip(1..).fold(LOW, |less, ((&x, &y), place)| {
            let differ = self.xor(x, y);
            self.choose(differ, if is_signed && place == a.len() { x } else { y }, less)
        })
    }

    pub fn sum(&mut self, a: &[Signal], b: &[Signal], mut carry: Signal) -> Word {
        let add = |(&a, &b)| {
            let half = self.xor(a, b);
            let bit = self.xor(half, carry);
            carry = self.choose(half, carry, a.min(b));
            bit
        };
        a.iter().zip(b).map(add).collect()
    }

    pub fn difference(&mut self, a: &[Signal], b: &[Signal]) -> Word {
        self.sum(a, &b.iter().map(|&bit| !bit).collect::<Word>(), HIGH)
    }

    pub fn negated_if(&mut self, negate: Signal, word: &[Signal]) -> Word {
        let negated = self.difference(&vec![LOW; word.len()], word);
        self.choose_word(negate, &negated, word)
    }

    pub fn product(&mut self, a: &[Signal], b: &[Signal]) -> Word {
        let rows = |word: &[Signal]| word.iter().filter(|&&bit| bit != LOW).count();
        let (a, b) = if rows(a) < rows(b) { (b, a) } else { (a, b) };
        let mut product = vec![LOW; a.len()];
        for (place, &bit) in b.iter().enumerate().filter(|&(_, &bit)| bit != LOW) {
            let row: Word = a[..a.len() - place].iter().map(|&a| self.and(a, bit)).collect();
            let upper = self.sum(&product[place..], &row, LOW);
            product[place..].copy_from_slice(&upper);
        }
        product
    }

    /// The quotient, rounded toward zero, and the remainder. `b` must not be zero.
    pub fn division(&mut self, a: &[Signal], b: &[Signal], is_signed: bool) -> [Word; 2] {
        let sign = |word: &[Signal]| word.last().copied().filter(|_| is_signed).unwrap_or(LOW);
        let (dividend, divisor) = (self.negated_if(sign(a), a), self.negated_if(sign(b), b));
        let width = divisor.iter().rposition(|&bit| bit != LOW).map_or(1, |top| top + 2);
        let divisor = resize(&divisor, width, false);
        let (mut quotient, mut rest) = (dividend.clone(), vec![LOW; width]);
        for place in (0..a.len()).rev() {
            rest.pop();
            rest.insert(0, dividend[place]);
            quotient[place] = !self.less(&rest, &divisor, false);
            let reduced = self.difference(&rest, &divisor);
            rest = self.choose_word(quotient[place], &reduced, &rest);
        }
        let signs_differ = self.xor(sign(a), sign(b));
        let rest = resize(&rest, a.len(), false);
        [self.negated_if(signs_differ, &quotient), self.negated_if(sign(a), &rest)]
    }
}
