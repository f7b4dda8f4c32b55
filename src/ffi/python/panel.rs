//! Driving a panel, and reading it.

use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyMapping, PyString};

use super::picture::Picture;
use super::spec::{Gamma, Spec};
use super::{Error, Whole};
use crate::chip::{Time, TimingChecks, Voltage, find_chip};
use crate::ffi::probe::{Finding, Probe};
use crate::ffi::wires::{Sample, find_pin};
use crate::signal::Input;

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

impl From<Finding> for Violation {
    fn from(Finding { violation, message }: Finding) -> Self {
        Self {
            rule: violation.rule.name,
            severity: violation.rule.severity.to_string(),
            time_ps: violation.time.map(|time| time.0),
            step: violation.step,
            message,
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
#[pyclass(module = "lcdcosim")]
pub struct Panel {
    probe: Probe,
    pins: Sample,
}

#[pymethods]
impl Panel {
    #[new]
    #[pyo3(
        signature = (chip, chips=Whole(1), *, references=None, widths=true, setup_hold=false, resolution_ps=Whole(0)),
        text_signature = "(chip, chips=1, *, references=None, widths=True, setup_hold=False, resolution_ps=0)"
    )]
    fn new(
        chip: &str,
        chips: Whole,
        references: Option<&Bound<'_, PyMapping>>,
        widths: bool,
        setup_hold: bool,
        resolution_ps: Whole,
    ) -> PyResult<Self> {
        let mut probe = Probe::new(find_chip(chip)?, chips.index())?;
        probe.gamma = Gamma::new(chip, references)?.0;
        let resolution = Time(resolution_ps.0);
        probe.panel.set_timing_checks(TimingChecks { widths, setup_hold, resolution });
        Ok(Self { pins: probe.rest(), probe })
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
    ) -> PyResult<Vec<Violation>> {
        let mut next = self.pins;
        for (name, level) in pins.into_iter().flatten() {
            let pin = find_pin(self.probe.spec(), &name.cast::<PyString>()?.to_cow()?)?;
            let (value, unknown) = match level.cast::<PyString>() {
                Ok(digits) => parse_digits(pin, &digits.to_cow()?)?,
                Err(_) => (level.extract::<Whole>()?.0, 0),
            };
            next.set(pin, value, unknown)?;
        }
        self.probe.step(next, time_ps.map(|time| Time(time.0)))?;
        self.pins = next;
        Ok(self.probe.findings.drain(..).map(Violation::from).collect())
    }

    /// The lanes of an output port of one chip, counted from the left. `None` is unknown.
    #[pyo3(signature = (port, chip=Whole(0)), text_signature = "($self, port, chip=0)")]
    fn output(&self, port: &str, chip: Whole) -> PyResult<Vec<Option<u8>>> {
        Ok(self.probe.output(chip.index(), port)?.lanes().collect())
    }

    /// The code of every channel in use, from the left of the panel. `None` is unknown.
    fn codes(&self) -> Vec<Option<u8>> {
        self.probe.panel.cascade().codes().collect()
    }

    /// The volts on every channel in use, or "z" for high impedance, or "x" for unknown.
    fn voltages(&self, py: Python<'_>) -> PyResult<Vec<Py<PyAny>>> {
        (self.probe.voltages())
            .map(|voltage| match voltage {
                Voltage::Volts(volts) => volts.into_py_any(py),
                Voltage::HighZ => "z".into_py_any(py),
                Voltage::Unknown => "x".into_py_any(py),
            })
            .collect()
    }

    /// A copy of what the panel shows.
    fn picture(&self) -> Picture {
        Picture(self.probe.panel.picture().clone())
    }

    /// Returns the picture and starts an empty one, as at the end of a frame.
    fn take_picture(&mut self) -> Picture {
        Picture(self.probe.panel.take_picture())
    }

    #[getter]
    fn spec(&self) -> Spec {
        Spec(self.probe.spec())
    }

    #[getter]
    fn gamma(&self) -> Gamma {
        Gamma(self.probe.gamma.clone())
    }

    /// The level of the start or enable pin that is the row's output.
    #[getter]
    fn carry(&self) -> bool {
        self.probe.panel.cascade().carry()
    }

    /// How many times the outputs have been updated.
    #[getter]
    fn lines(&self) -> u64 {
        self.probe.panel.lines()
    }

    /// How many whole frames a passive panel has shown.
    #[getter]
    fn frames(&self) -> u64 {
        self.probe.panel.frames()
    }

    #[getter]
    fn errors(&self) -> u64 {
        self.probe.errors
    }

    #[getter]
    fn warnings(&self) -> u64 {
        self.probe.warnings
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
