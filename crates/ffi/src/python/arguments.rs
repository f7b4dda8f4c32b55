//! The kinds of argument that several classes take.

use std::path::PathBuf;

use lcdcosim_core::chip::{Spec, find_chip};
use pyo3::prelude::*;
use pyo3::types::PyString;

use super::{Error, Result};

/// An integer argument. Unlike PyO3's own conversion, one out of range raises [`Error`].
pub struct Whole(pub u64);

impl<'py> FromPyObject<'_, 'py> for Whole {
    type Error = PyErr;

    fn extract(number: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        number.extract().map(Self).map_err(|error: PyErr| {
            if error.is_instance_of::<pyo3::exceptions::PyOverflowError>(number.py()) {
                Error::new_err(format!("{} is negative or wider than 64 bits", *number))
            } else {
                error
            }
        })
    }
}

impl Whole {
    pub fn index(&self) -> usize {
        usize::try_from(self.0).unwrap_or(usize::MAX)
    }
}

/// One string, or any number of them.
pub fn strings(given: Option<&Bound<'_, PyAny>>) -> PyResult<Vec<String>> {
    match given {
        None => Ok(Vec::new()),
        Some(one) if one.is_instance_of::<PyString>() => Ok(vec![one.extract()?]),
        Some(several) => several.try_iter()?.map(|one| one?.extract()).collect(),
    }
}

/// The chip with this name or this description's path, with `settings` applied.
pub fn chip(chip: &Bound<'_, PyAny>, settings: Option<&Bound<'_, PyAny>>) -> Result<&'static Spec> {
    let found = match chip.cast::<PyString>() {
        Ok(name) => find_chip(&name.to_cow()?),
        Err(_) => Spec::read(chip.extract::<PathBuf>()?),
    };
    Ok(found?.with(&strings(settings)?)?)
}
