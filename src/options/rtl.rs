//! The options that name a design.

use std::path::{Path, PathBuf};

use crate::regress::record::ReplayCommand;
use crate::setup::Sources;
use lcdcosim_core::chip::Spec;
use lcdcosim_core::error::Result;
use lcdcosim_sim::{Backend, Rtl};

#[derive(Clone, Default, clap::Args)]
#[command(next_help_heading = "RTL (the bundled RTL unless a file is given)")]
pub struct RtlArgs {
    /// A Verilog, SystemVerilog or VHDL file, or a folder of them
    #[arg(long, value_name = "FILE")]
    pub rtl: Vec<PathBuf>,
    /// A file list, with files, +incdir+, +define+ and nested -f
    #[arg(short = 'f', value_name = "FILELIST")]
    pub file_list: Vec<PathBuf>,
    /// The top module [default: the one named as the chip, or else the only top]
    #[arg(long, value_name = "MODULE")]
    pub top: Option<String>,
    /// Define a macro
    #[arg(short = 'D', value_name = "NAME[=VALUE]")]
    pub define: Vec<String>,
    /// Search a folder for included files and modules
    #[arg(short = 'I', value_name = "DIR")]
    pub include: Vec<PathBuf>,
    /// Set a parameter of the top module, or a generic of the top entity
    #[arg(short = 'G', value_name = "NAME=VALUE")]
    pub parameter: Vec<String>,
    /// A map file, which says how the design's signals meet the chip's pins
    #[arg(long, value_name = "FILE")]
    pub map: Option<PathBuf>,
    /// Hold a supply or reference at a voltage, for a design with real outputs
    #[arg(long = "ref", value_name = "NAME=VOLTS", value_parser = reference, allow_hyphen_values = true)]
    pub references: Vec<(String, f64)>,
    /// How far a real output may be from the model's voltage [default: 0.002]
    #[arg(long, value_name = "VOLTS")]
    pub tolerance: Option<f64>,
    #[arg(skip)]
    pub backend: Backend,
}

/// The option of the commands that can use any simulator.
#[derive(clap::Args)]
pub struct SimulatorArg {
    /// The simulator that runs the design
    #[arg(long, ignore_case = true, default_value = "verilator")]
    simulator: Backend,
}

impl Sources for RtlArgs {
    fn is_bundled(&self) -> bool {
        self.rtl.is_empty() && self.file_list.is_empty()
    }

    fn design_options(&self) -> Vec<String> {
        Self { top: None, backend: Backend::default(), ..self.clone() }.words()
    }

    fn map(&self) -> Option<&Path> {
        self.map.as_deref()
    }

    fn read(&self, chip: &Spec) -> Result<Rtl> {
        let mut rtl = if self.is_bundled() { Rtl::bundled(chip)? } else { Rtl::default() };
        rtl.include_folders.extend(self.include.iter().cloned());
        self.file_list.iter().try_for_each(|list| rtl.add_file_list(list))?;
        self.rtl.iter().try_for_each(|source| rtl.add_source(source))?;
        rtl.defines.extend(self.define.iter().cloned());
        rtl.parameters.extend(self.parameter.iter().cloned());
        self.map.iter().try_for_each(|map| rtl.set_port_map(map))?;
        (rtl.references, rtl.tolerance) = (self.references.clone(), self.tolerance);
        rtl.backend = self.backend;
        rtl.lowerer = Some(lcdcosim_netlist::lower);
        rtl.top = self.top.clone().or(rtl.top);
        Ok(rtl)
    }
}

impl RtlArgs {
    pub fn simulate_with(&mut self, choice: &SimulatorArg) {
        self.backend = choice.simulator;
    }

    /// Takes from `usual` whatever these options leave out. Any source replaces all of its sources.
    pub fn fall_back_on(&mut self, usual: Self) {
        if self.is_bundled() {
            (self.rtl, self.file_list) = (usual.rtl, usual.file_list);
        }
        self.top = self.top.take().or(usual.top);
        self.map = self.map.take().or(usual.map);
        self.tolerance = self.tolerance.or(usual.tolerance);
        self.include.extend(usual.include);
        add_others(&mut self.define, usual.define, |define| name_of(define));
        add_others(&mut self.parameter, usual.parameter, |parameter| name_of(parameter));
        add_others(&mut self.references, usual.references, |(name, _)| name);
    }

    /// These options again, as words of a command line.
    pub fn words(&self) -> Vec<String> {
        let paths = |paths: &[PathBuf]| {
            paths.iter().map(|path| path.display().to_string()).collect::<Vec<_>>()
        };
        let options = [
            ("--rtl", paths(&self.rtl)),
            ("-f", paths(&self.file_list)),
            ("--top", self.top.iter().cloned().collect()),
            ("-D", self.define.clone()),
            ("-I", paths(&self.include)),
            ("-G", self.parameter.clone()),
            ("--map", paths(self.map.as_slice())),
            (
                "--ref",
                self.references.iter().map(|(name, volts)| format!("{name}={volts}")).collect(),
            ),
            (
                "--simulator",
                Vec::from_iter(self.backend.is_slow().then(|| self.backend.name().to_lowercase())),
            ),
            ("--tolerance", self.tolerance.iter().map(f64::to_string).collect()),
        ];
        let words = |(flag, values): (&'static str, Vec<String>)| {
            values.into_iter().flat_map(move |value| {
                if value.starts_with('-') {
                    vec![format!("{flag}={value}")]
                } else {
                    vec![flag.into(), value]
                }
            })
        };
        options.into_iter().flat_map(words).collect()
    }

    pub fn replay_command(&self, more_options: Vec<String>) -> ReplayCommand {
        let program = std::env::args_os()
            .next()
            .map_or("lcdcosim".into(), |name| Path::new(&name).display().to_string());
        ReplayCommand { program, options: [self.words(), more_options].concat() }
    }
}

fn name_of(setting: &str) -> &str {
    setting.split_once('=').map_or(setting, |(name, _)| name)
}

/// Puts those of `usual` whose names are not among `given` before them.
fn add_others<T>(given: &mut Vec<T>, mut usual: Vec<T>, name: fn(&T) -> &str) {
    usual.retain(|setting| given.iter().all(|own| name(own) != name(setting)));
    given.splice(..0, usual);
}

/// Also takes what a datasheet would print: a typeset minus sign, and the unit.
pub fn reference(text: &str) -> Result<(String, f64), String> {
    let text = text.replace(['\u{2212}', '\u{2013}'], "-");
    let (name, volts) = text.split_once('=').ok_or("write NAME=VOLTS, such as V0=4.9")?;
    let (name, volts) = (name.trim(), volts.trim());
    match volts.strip_suffix(['V', 'v']).unwrap_or(volts).trim_end().parse() {
        Ok(volts) => Ok((name.to_owned(), volts)),
        Err(_) => Err(format!("{name} must be a number of volts, such as 4.9")),
    }
}
