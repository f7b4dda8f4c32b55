//! Joins a design to a chip: first as its map says, and then by name.

use super::binder::Binder;
use super::binding::Binding;
use super::{by_map, by_name};
use crate::Rtl;
use crate::anatomy::Anatomy;
use lcdcosim_core::chip::Spec;
use lcdcosim_core::error::Result;

impl Binding {
    pub(crate) fn new(chip: &'static Spec, rtl: &Rtl, anatomy: &Anatomy) -> Result<Self> {
        let mut binder = Binder::new(chip, rtl, anatomy)?;
        by_map::bind(&mut binder, &rtl.port_map)?;
        by_name::bind(&mut binder, rtl.selector_port.as_deref());
        binder.finish()
    }
}
