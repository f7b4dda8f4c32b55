//! The Python extension module, `lcdcosim._native`. Its stubs are in `python/lcdcosim`.

mod arguments;
mod panel;
mod picture;
mod spec;

use pyo3::exceptions::{PyOSError, PyValueError};
use pyo3::prelude::*;

pyo3::create_exception!(lcdcosim, Error, PyValueError, "Bad input. The message names the fix.");

/// An exception. Rust lets this crate convert the models' errors only to a type of its own.
pub struct Exception(PyErr);

type Result<T> = std::result::Result<T, Exception>;

impl From<lcdcosim_core::error::Error> for Exception {
    fn from(error: lcdcosim_core::error::Error) -> Self {
        Self(match &error {
            // With its number, Python picks the subclass, such as `FileNotFoundError`.
            lcdcosim_core::error::Error::Io { source, .. } => {
                PyOSError::new_err((source.raw_os_error(), error.to_string()))
            }
            _ => Error::new_err(error.to_string()),
        })
    }
}

impl From<PyErr> for Exception {
    fn from(error: PyErr) -> Self {
        Self(error)
    }
}

impl From<Exception> for PyErr {
    fn from(Exception(error): Exception) -> Self {
        error
    }
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    let names = lcdcosim_core::chip::CHIPS.iter().map(|spec| spec.name);
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add("CHIPS", pyo3::types::PyTuple::new(module.py(), names)?)?;
    module.add("UNKNOWN_COLOUR", <(u8, u8, u8)>::from(lcdcosim_core::panel::UNKNOWN_COLOUR))?;
    module.add("Error", module.py().get_type::<Error>())?;
    module.add_class::<panel::Panel>()?;
    module.add_class::<panel::Violation>()?;
    module.add_class::<picture::Picture>()?;
    module.add_class::<spec::Gamma>()?;
    module.add_class::<spec::Input>()?;
    module.add_class::<spec::Output>()?;
    module.add_class::<spec::Rule>()?;
    module.add_class::<spec::Spec>()
}
