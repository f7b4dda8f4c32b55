//! A copy of a panel's picture.

use std::path::PathBuf;

use pyo3::prelude::*;

use super::Result;
use super::arguments::Whole;

/// Rows of pixels, each three codes: red, green and blue.
#[pyclass(module = "lcdcosim", frozen, eq)]
#[derive(PartialEq)]
pub struct Picture(pub lcdcosim_core::panel::Picture);

#[pymethods]
impl Picture {
    #[getter]
    fn width(&self) -> usize {
        self.0.width()
    }

    #[getter]
    fn height(&self) -> usize {
        self.0.height()
    }

    /// The three codes of a pixel, or `None` if any is unknown.
    fn codes(&self, x: Whole, y: Whole) -> PyResult<Option<(u16, u16, u16)>> {
        let (x, y) = (x.index(), y.index());
        match self.0.wide_codes(x, y) {
            None if x >= self.width() || y >= self.height() => {
                Err(super::Error::new_err(format!("({x}, {y}) is outside {}", self.__repr__())))
            }
            codes => Ok(codes.map(Into::into)),
        }
    }

    /// Bytes of red, green and blue, row by row. A code's bits are repeated to make 8.
    fn rgb(&self) -> Vec<u8> {
        self.0.rgb()
    }

    /// The picture as a PNG. An empty picture, or one past 16384 rows, is an error.
    fn png(&self) -> Result<Vec<u8>> {
        Ok(self.0.png()?)
    }

    /// Writes `png()` to a file.
    fn save_png(&self, path: PathBuf) -> Result<()> {
        Ok(self.0.save_png(path)?)
    }

    fn __repr__(&self) -> String {
        format!("<Picture of {} x {} pixels>", self.width(), self.height())
    }
}
