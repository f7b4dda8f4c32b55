//! A chip's port table, rules and ladders.

use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyDict, PyMapping};

use super::{Result, arguments};
use lcdcosim_core::checker::{all_rules, find_pin, panel_pins, pin_name};
use lcdcosim_core::signal::{Levels, Role};

/// An input port.
#[pyclass(module = "lcdcosim", frozen, get_all)]
pub struct Input {
    name: &'static str,
    pin: &'static str,
    role: &'static str,
    width: u32,
    rest: u8,
}

impl From<&lcdcosim_core::signal::Input> for Input {
    fn from(input: &lcdcosim_core::signal::Input) -> Self {
        let role = match input.role {
            Role::Power => "power",
            Role::Clock(_) => "clock",
            Role::Load(_) => "load",
            Role::Strap => "strap",
            Role::Chain => "chain",
            Role::Data => "data",
            _ => "control",
        };
        let (name, width, rest) = (input.name, input.width, input.rests_high.into());
        Self { name, pin: pin_name(input), role, width, rest }
    }
}

/// An output or observation port.
#[pyclass(module = "lcdcosim", frozen, get_all)]
pub struct Output {
    name: &'static str,
    lanes: usize,
    lane_bits: usize,
}

/// Something that the datasheet asks of whoever drives the chip.
#[pyclass(module = "lcdcosim", frozen, get_all)]
pub struct Rule {
    name: &'static str,
    severity: String,
    asks: &'static str,
    ruling: bool,
}

/// A chip's ports and rules.
#[pyclass(module = "lcdcosim", frozen)]
pub struct Spec(pub &'static lcdcosim_core::chip::Spec);

#[pymethods]
impl Spec {
    #[new]
    #[pyo3(signature = (chip, *, settings=None))]
    fn new(chip: &Bound<'_, PyAny>, settings: Option<&Bound<'_, PyAny>>) -> Result<Self> {
        Ok(Self(arguments::chip(chip, settings)?))
    }

    #[getter]
    fn name(&self) -> &'static str {
        self.0.name
    }

    #[getter]
    fn channels(&self) -> usize {
        self.0.channels
    }

    /// The width of a channel's code.
    #[getter]
    fn bits(&self) -> usize {
        self.0.code_bits()
    }

    /// What its description does otherwise than the bundled chip that it came from, as "key = value".
    #[getter]
    fn differences(&self) -> Vec<String> {
        self.0.differences()
    }

    #[getter]
    fn inputs(&self) -> Vec<Input> {
        self.0.inputs.iter().map(Input::from).collect()
    }

    /// The optional pins that a panel has beside those of these chips.
    #[getter]
    fn panel_inputs(&self) -> Vec<Input> {
        panel_pins(self.0).map(Input::from).collect()
    }

    #[getter]
    fn outputs(&self) -> Vec<Output> {
        let ports = self.0.outputs.iter();
        ports
            .map(|port| Output { name: port.name, lanes: port.lanes, lane_bits: port.lane_bits })
            .collect()
    }

    #[getter]
    fn rules(&self) -> Vec<Rule> {
        let rules = all_rules(self.0);
        rules
            .map(|rule| Rule {
                name: rule.name,
                severity: rule.severity.to_string(),
                asks: rule.asks,
                ruling: rule.is_ruling(),
            })
            .collect()
    }

    /// The direction strap, the start input while it is high, and the start input while it is low.
    ///
    /// Each is `None` on a described chip that has no such pin.
    #[getter]
    fn chain(&self) -> (Option<Input>, Option<Input>, Option<Input>) {
        let chain = self.0.chain;
        let pin = |mask| self.0.inputs.iter().find(|input| input.mask() == mask).map(Input::from);
        [chain.direction, chain.input(Levels(chain.direction)), chain.input(Levels(0))]
            .map(pin)
            .into()
    }

    /// Finds an input by the name of its port or of its pin, in any letter case.
    fn input(&self, name: &str) -> Result<Input> {
        Ok(find_pin(self.0, name)?.into())
    }

    fn __repr__(&self) -> String {
        format!("Spec('{}')", self.0.name)
    }
}

/// The voltage of every code of a chip, under one set of references.
#[pyclass(module = "lcdcosim", frozen)]
pub struct Gamma(pub lcdcosim_core::chip::Gamma);

impl Gamma {
    pub fn of(
        chip: &'static lcdcosim_core::chip::Spec,
        references: Option<&Bound<'_, PyMapping>>,
    ) -> Result<Self> {
        let given: Vec<(String, f64)> = match references {
            Some(references) => references.items()?.extract()?,
            None => Vec::new(),
        };
        let given: Vec<_> = given.iter().map(|(pin, volts)| (pin.as_str(), *volts)).collect();
        Ok(Self(lcdcosim_core::chip::Gamma::new(chip, &given)?))
    }
}

#[pymethods]
impl Gamma {
    #[new]
    #[pyo3(signature = (chip, references=None, *, settings=None))]
    fn new(
        chip: &Bound<'_, PyAny>,
        references: Option<&Bound<'_, PyMapping>>,
        settings: Option<&Bound<'_, PyAny>>,
    ) -> Result<Self> {
        Self::of(arguments::chip(chip, settings)?, references)
    }

    /// The voltage of each code, for each ladder, the upper ladder first.
    #[getter]
    fn ladders(&self) -> Vec<Vec<f64>> {
        self.0.ladders().to_vec()
    }

    /// The voltage on every supply and reference pin, whether given or worked out.
    #[getter]
    fn references<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        self.0.references().iter().copied().into_py_dict(py)
    }
}
