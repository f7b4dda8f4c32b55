//! Driving a panel, and reading it.

use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;
use pyo3::types::{PyDict, PyMapping, PyString};

use super::arguments::{self, Whole, strings};
use super::picture::Picture;
use super::spec::{Gamma, Spec};
use super::{Error, Result};
use crate::rig::Rig;
use lcdcosim_core::checker::{Breach, Embedding, PinStates, find_pin};
use lcdcosim_core::chip::{Severity, Time, TimingChecks, Voltage};
use lcdcosim_core::signal::Input;

/// One broken rule.
#[pyclass(module = "lcdcosim", frozen, get_all, eq)]
#[derive(PartialEq)]
pub struct Violation {
    rule: &'static str,
    severity: String,
    time_ps: Option<u64>,
    step: u64,
    message: String,
}

impl From<&Breach> for Violation {
    fn from(breach: &Breach) -> Self {
        Self {
            rule: breach.rule.name,
            severity: breach.severity.to_string(),
            time_ps: breach.time.map(|time| time.0),
            step: breach.step,
            message: breach.to_string(),
        }
    }
}

#[pymethods]
impl Violation {
    fn __str__(&self) -> &str {
        &self.message
    }

    fn __repr__(&self) -> String {
        format!("<Violation: {}>", self.message)
    }
}

/// One chip, or a row of chips on one bus, and the picture that they show.
///
/// `chip` is a bundled chip's name or a description's path. Each of `settings` changes one key of
/// the description, as in "load.clears=level".
#[pyclass(module = "lcdcosim")]
pub struct Panel {
    rig: Rig,
    pins: PinStates,
}

#[pymethods]
impl Panel {
    #[new]
    #[pyo3(
        signature = (chip, chips=Whole(1), *, references=None, widths=true, setup_hold=false, resolution_ps=Whole(0), width=None, lines=None, allow=None, deny=None, absent=None, settings=None),
        text_signature = "(chip, chips=1, *, references=None, widths=True, setup_hold=False, resolution_ps=0, width=None, lines=None, allow=None, deny=None, absent=None, settings=None)"
    )]
    // They are Python's keyword arguments.
    #[allow(clippy::too_many_arguments)]
    fn new(
        chip: &Bound<'_, PyAny>,
        chips: Whole,
        references: Option<&Bound<'_, PyMapping>>,
        widths: bool,
        setup_hold: bool,
        resolution_ps: Whole,
        width: Option<Whole>,
        lines: Option<Whole>,
        allow: Option<&Bound<'_, PyAny>>,
        deny: Option<&Bound<'_, PyAny>>,
        absent: Option<&Bound<'_, PyAny>>,
        settings: Option<&Bound<'_, PyAny>>,
    ) -> Result<Self> {
        let mut rig = Rig::new(arguments::chip(chip, settings)?, chips.index())?;
        rig.gamma = Gamma::of(rig.checker.spec(), references)?.0;
        let resolution = Time(resolution_ps.0);
        rig.checker.set_timing_checks(TimingChecks { widths, setup_hold, resolution });
        let checker = &mut rig.checker;
        width.map_or(Ok(()), |width| checker.set_width(width.index()))?;
        lines.map_or(Ok(()), |lines| checker.set_lines(lines.index()))?;
        strings(allow)?.iter().try_for_each(|rule| checker.allow(rule))?;
        strings(deny)?.iter().try_for_each(|rule| checker.deny(rule))?;
        for pin in strings(absent)? {
            *checker.connected() &= !find_pin(checker.spec(), &pin)?.mask();
        }
        Ok(Self { pins: PinStates::rest(checker.spec()), rig })
    }

    /// Changes the named pins at once, and returns the rules that this broke.
    ///
    /// An edge samples the levels from before its step. The first step gives the levels at
    /// power-on, and has no edges. After an exception nothing has changed.
    #[pyo3(signature = (time_ps=None, **pins))]
    fn step(
        &mut self,
        time_ps: Option<Whole>,
        pins: Option<&Bound<'_, PyDict>>,
    ) -> Result<Vec<Violation>> {
        let was_connected = *self.rig.checker.connected();
        let (mut next, mut connected) = (self.pins, was_connected);
        for (name, level) in pins.into_iter().flatten() {
            let pin = find_pin(self.rig.checker.spec(), &name.extract::<PyBackedStr>()?)?;
            let (value, unknown) = match level.cast::<PyString>() {
                Ok(digits) => parse_digits(pin, &digits.to_cow()?)?,
                Err(_) => (level.extract::<Whole>()?.0, 0),
            };
            next.set(pin, value, unknown)?;
            connected |= pin.mask();
        }
        let checker = &mut self.rig.checker;
        *checker.connected() = connected;
        if let Err(error) = checker.apply(next, time_ps.map(|time| Time(time.0))) {
            *checker.connected() = was_connected;
            return Err(error.into());
        }
        self.pins = next;
        Ok(checker.breaches().iter().map(Violation::from).collect())
    }

    /// Judges the run so far, and returns what no step can: one violation for each such rule.
    ///
    /// `errors` and `warnings` then count them. The run may go on.
    fn finish(&mut self) -> Vec<Violation> {
        self.rig.finish().iter().map(Violation::from).collect()
    }

    /// What the last `finish` could not judge, and settings that would suit the bus better.
    #[getter]
    fn notes(&self) -> Vec<String> {
        self.rig.judgement.iter().flat_map(|judgement| judgement.notes.clone()).collect()
    }

    /// The inversion scheme that the last `finish` saw, such as "dot".
    #[getter]
    fn inversion(&self) -> Option<String> {
        self.rig.judgement.as_ref()?.inversion.clone()
    }

    /// The lanes of an output port of one chip, counted from the left. `None` is unknown.
    #[pyo3(signature = (port, chip=Whole(0)), text_signature = "($self, port, chip=0)")]
    fn output(&self, port: &str, chip: Whole) -> Result<Vec<Option<u16>>> {
        Ok(self.rig.output(chip.index(), port)?.wide_lanes().collect())
    }

    /// The code of every channel in use, from the left of the panel. `None` is unknown.
    fn codes(&self) -> Vec<Option<u16>> {
        self.rig.checker.cascade().wide_codes().collect()
    }

    /// The volts on every channel in use, or "z" for high impedance, or "x" for unknown.
    fn voltages(&self, py: Python<'_>) -> PyResult<Vec<Py<PyAny>>> {
        (self.rig.voltages())
            .map(|voltage| match voltage {
                Voltage::Volts(volts) => volts.into_py_any(py),
                Voltage::HighZ => "z".into_py_any(py),
                Voltage::Unknown => "x".into_py_any(py),
            })
            .collect()
    }

    /// A copy of what the panel shows.
    fn picture(&self) -> Picture {
        Picture(self.rig.checker.picture().clone())
    }

    /// Returns the picture and starts an empty one, as at the end of a frame.
    fn take_picture(&mut self) -> Picture {
        Picture(self.rig.checker.take_picture())
    }

    #[getter]
    fn spec(&self) -> Spec {
        Spec(self.rig.checker.spec())
    }

    #[getter]
    fn gamma(&self) -> Gamma {
        Gamma(self.rig.gamma.clone())
    }

    /// The level of the start or enable pin that is the row's output.
    #[getter]
    fn carry(&self) -> bool {
        self.rig.checker.cascade().carry()
    }

    /// How many times the outputs have been updated.
    #[getter]
    fn lines(&self) -> u64 {
        self.rig.checker.loads()
    }

    /// How many whole frames a passive panel has shown, or a TFT panel with frames has begun.
    #[getter]
    fn frames(&self) -> u64 {
        self.rig.checker.frames()
    }

    #[getter]
    fn errors(&self) -> u64 {
        self.rig.total(Severity::Error)
    }

    #[getter]
    fn warnings(&self) -> u64 {
        self.rig.total(Severity::Warning)
    }
}

/// The value and unknown bits of Verilog's or VHDL's digits. One unknown digit fills a bus.
fn parse_digits(pin: &Input, digits: &str) -> PyResult<(u64, u64)> {
    let refuse = || {
        let (name, width) = (pin.name, pin.width);
        Error::new_err(format!("`{name}` takes {width} digit(s) of 0, 1, x or z, not `{digits}`"))
    };
    let (mut value, mut unknown) = (0_u64, 0_u64);
    for digit in digits.chars() {
        let (high, neither) = match digit.to_ascii_lowercase() {
            '0' | 'l' => (0, 0),
            '1' | 'h' => (1, 0),
            'x' | 'z' | 'u' | 'w' | '-' => (0, 1),
            _ => return Err(refuse()),
        };
        (value, unknown) = (value << 1 | high, unknown << 1 | neither);
    }
    match digits.len() {
        length if length == pin.width as usize => Ok((value, unknown)),
        1 if unknown == 1 => Ok((0, pin.mask() >> pin.offset)),
        _ => Err(refuse()),
    }
}
