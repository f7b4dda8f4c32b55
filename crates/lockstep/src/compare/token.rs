//! Compares a described chip, whose ports' lengths are not constants.
//!
//! Going through the ports one by one would cost more than comparing them. So the token and the
//! registers of codes, the data ports, are compared in place as whole cache lines. The others seldom
//! change, and are compared with a flat copy, which is made again whenever their [`ControlKey`] changes.

use super::differences::{Differences, Sides};
use super::{Comparison, exact};
use lcdcosim_core::chip::token::{Codes, ControlKey, TokenLogic};
use lcdcosim_core::chip::{Chip, Model, logic_of};
use lcdcosim_core::signal::{Lane, OutputVisitor};
use lcdcosim_sim::{Instance, Storage};

/// `shift_q`, `sample_q`, `latch_q` and `dac_code`, which follow each other in the port table.
const DATA_PORTS: usize = 4;
const ALL: [bool; DATA_PORTS] = [true; DATA_PORTS];

pub(crate) struct TokenComparison {
    first_data_port: u8,
    /// False if the registers of codes are so narrow that Verilator keeps them as plain integers.
    has_lines: bool,
    /// Whether the design has each data port, and the description does not ignore it under `key`.
    is_compared: [bool; DATA_PORTS],
    /// That of the values which the instance has been told to expect.
    key: ControlKey,
    /// The same two for the values that it has put aside. A pin that moves mostly moves back.
    earlier: Option<(ControlKey, [bool; DATA_PORTS])>,
}

impl Comparison<TokenLogic> for TokenComparison {
    fn new(model: &Model<TokenLogic>, rtl: &mut Instance) -> Self {
        let first = model.spec().outputs.iter().take_while(|port| port.lane == Lane::Pin).count();
        assert!(first < 8 && model.spec().outputs[first].lane == Lane::Group);
        let (token, codes) = (&rtl.ports()[first], &rtl.ports()[first + 1..first + DATA_PORTS]);
        let is_lines = |port: &Storage| port.lines().is_empty() == port.bytes().is_empty();
        let mut comparison = Self {
            first_data_port: first as u8,
            has_lines: codes.iter().all(is_lines) && (is_lines(token) || token.bytes().len() <= 8),
            is_compared: ALL,
            key: logic_of(model).control_key(model.levels()),
            earlier: None,
        };
        comparison.renew(model, rtl);
        comparison
    }

    #[inline(always)]
    fn differs(&mut self, model: &Model<TokenLogic>, rtl: &mut Instance) -> bool {
        if logic_of(model).control_key(model.levels()) != self.key {
            self.change_key(model, rtl);
        }
        (!self.has_lines || self.may_differ(model, rtl)) && self.confirms(model, rtl)
    }
}

impl TokenComparison {
    #[inline(always)]
    fn may_differ(&self, model: &Model<TokenLogic>, rtl: &Instance) -> bool {
        // The usual case gets a copy of the code in which nothing is asked of each port.
        match self.is_compared == ALL {
            true => self.may_differ_in(ALL, model, rtl),
            false => self.may_differ_in(self.is_compared, model, rtl),
        }
    }

    #[inline(always)]
    fn may_differ_in(
        &self,
        is_compared: [bool; DATA_PORTS],
        model: &Model<TokenLogic>,
        rtl: &Instance,
    ) -> bool {
        for [actual, expected] in rtl.expected_words() {
            if actual != expected {
                return true;
            }
        }
        let (logic, mut differences) = (logic_of(model), Differences::default());
        // The remainder changes nothing, and spares a check of the bounds.
        let ports = &rtl.ports()[usize::from(self.first_data_port % 8)..][..DATA_PORTS];
        if is_compared[0] {
            let (token, lines) = (logic.token(model.levels()), ports[0].lines());
            if lines.is_empty() && word_of(ports[0].bytes()) != token[0] {
                return true;
            }
            for (actual, expected) in lines.iter().zip(&token.as_chunks().0[..lines.len()]) {
                differences.add_line(actual, expected, &[!0; 8]);
                Differences::keep_loop();
            }
        }
        for [actual, expected] in rtl.expected_lines() {
            differences.add_line(actual, &expected.0, &[!0; 8]);
            Differences::keep_loop();
        }

        let (sample, latch, shown) = (logic.sample(), logic.latch(), logic.dac_code());
        let codes = [
            sides(&ports[1], sample, is_compared[1]),
            sides(&ports[2], latch, is_compared[2]),
            sides(&ports[3], shown, is_compared[3]),
        ];
        match sample.all_known() & latch.all_known() & shown.all_known() {
            true => differences.add_ports::<false>(codes),
            false => differences.add_ports::<true>(codes),
        }
        differences.any()
    }

    /// Compares port by port, with no copy.
    #[inline(never)]
    fn confirms(&mut self, model: &Model<TokenLogic>, rtl: &mut Instance) -> bool {
        let differs = exact::differs(model, rtl, None);
        if self.has_lines && !differs {
            // If the key lacked something, the first correct design to change that output would end here.
            self.renew(model, rtl);
            assert!(self.may_differ(model, rtl), "an output has changed, and its key has not");
        }
        differs
    }

    #[inline(never)]
    fn change_key(&mut self, model: &Model<TokenLogic>, rtl: &mut Instance) {
        let key = logic_of(model).control_key(model.levels());
        rtl.swap_expected();
        match self.earlier.replace((self.key, self.is_compared)) {
            Some(earlier) if earlier.0 == key => (self.key, self.is_compared) = earlier,
            _ => self.renew(model, rtl),
        }
    }

    #[inline(never)]
    fn renew(&mut self, model: &Model<TokenLogic>, rtl: &mut Instance) {
        let (logic, levels, first) =
            (logic_of(model), model.levels(), usize::from(self.first_data_port));
        self.key = logic.control_key(levels);
        for (index, is_compared) in (first..).zip(&mut self.is_compared) {
            let mut ignores = logic.description().ignores.iter();
            *is_compared = !rtl.ports()[index].bytes().is_empty()
                && !ignores.any(|ignore| ignore.port == index && ignore.when.holds(levels));
        }
        rtl.expect_nothing();
        model.visit_outputs(&mut Copier { rtl, index: 0, first_data_port: first });
    }
}

/// The value of a port of at most 64 bits.
#[inline(always)]
fn word_of(bytes: &[u8]) -> u64 {
    match bytes.first_chunk() {
        Some(&bytes) => u64::from_le_bytes(bytes),
        None => bytes.iter().take(4).rfold(0, |word, &byte| word << 8 | u64::from(byte)),
    }
}

/// A port that is not compared has the model's value on both sides.
#[inline(always)]
fn sides<'a>(port: &'a Storage, codes: &'a Codes, is_compared: bool) -> Sides<'a> {
    let (expected, known) = codes.lines();
    [if is_compared { port.lines() } else { expected }, expected, known]
}

/// Tells an instance to expect every port but the data ports.
struct Copier<'a> {
    rtl: &'a mut Instance,
    index: usize,
    first_data_port: usize,
}

impl OutputVisitor for Copier<'_> {
    #[inline(always)]
    fn bit(&mut self, level: Option<bool>) {
        if let Some(level) = level {
            self.rtl.expect(self.index, &[level.into()]);
        }
        self.index += 1;
    }

    #[inline(always)]
    fn vector(&mut self, value: &[u64], known: Option<&[u64]>) {
        if !(self.first_data_port..self.first_data_port + DATA_PORTS).contains(&self.index) {
            match known {
                None => self.rtl.expect(self.index, value),
                Some(known) => assert!(
                    known.iter().all(|&word| word == 0),
                    "such a port is known whole, or not at all"
                ),
            }
        }
        self.index += 1;
    }
}
