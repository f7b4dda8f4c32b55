//! `lcdcosim check`, run as a user runs it.

#![cfg(feature = "cli")]

mod damage;
mod described;
mod families;
mod first_try;
mod glass;
mod habits;
mod line_rules;
mod parts;
mod passive;
mod pictures;
mod pins;
mod real_dumps;
mod rules;
mod samples;
mod saved_files;
mod sound_controllers;
mod support;
mod wave;
