//! `lcdcosim verify` and `replay`, on correct, faulty and badly behaved RTL.

#![cfg(feature = "cli")]

mod build_cache;
mod bundled;
mod case_files;
mod faithful;
mod faults;
mod four_state;
mod hints;
mod lasting;
mod lowering;
mod make;
mod misreadings;
mod ports;
mod power_on;
mod proofs;
mod readings;
mod reference;
mod relative;
mod reports;
mod shift_register;
mod sources;
mod stimulus;
mod stopped_clock;
mod stops;
mod styles;
mod support;
mod tools;
mod vhdl;
mod volts;
