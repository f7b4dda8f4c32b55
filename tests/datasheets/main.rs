//! The models against the datasheets: printed values as literals, rulings, rules and pictures.

mod ac_limits;
mod bench;
mod carries;
#[cfg(feature = "cli")]
mod gamma_command;
mod noise;
mod pictures;
mod pixels;
mod printed_voltages;
mod protocol_rules;
mod references;
mod send;
mod tft_rulings;
mod tp6410_rulings;
mod tp6410_tables;
