//! The benches that lcdcosim is measured against. They are given the steps that `verify` makes.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use lcdcosim::{Case, Legality, Levels, Rtl, Scope, Spec};

use crate::{CASES, Result, SEED};

/// The resting levels, then the steps of the first `cases` random cases.
pub fn steps(chip: &'static Spec, legality: Legality, cases: u64) -> Vec<Levels> {
    let cases = Case::generate(chip, Scope::new(legality), SEED).take(cases as usize);
    [chip.rest()].into_iter().chain(cases.flat_map(|case| case.steps)).collect()
}

pub fn cycles(chip: &Spec, steps: &[Levels]) -> f64 {
    let (edges, clock) = (chip.active_edges(), chip.clock().mask());
    steps.windows(2).filter(|pair| edges.between(pair[0], pair[1]) & clock != 0).count() as f64
}

/// Writes `steps` to `folder/steps.bin`, and returns the number of cycles in them.
fn save(chip: &Spec, steps: &[Levels], folder: &Path) -> Result<f64> {
    fs::create_dir_all(folder)?;
    fs::write(
        folder.join("steps.bin"),
        steps.iter().flat_map(|step| step.0.to_le_bytes()).collect::<Vec<_>>(),
    )?;
    Ok(cycles(chip, steps))
}

fn run(command: &mut Command) -> Result<String> {
    let output = command.output()?;
    if !output.status.success() {
        return Err(
            format!("{command:?} failed:\n{}", String::from_utf8_lossy(&output.stderr)).into()
        );
    }
    Ok(String::from_utf8(output.stdout)?)
}

/// Copies `files` into `folder`, since Verilator's makefiles refuse a checkout with a space in its path.
fn copy_into(folder: &Path, files: &[PathBuf]) -> Result<Vec<PathBuf>> {
    let copy = |file: &PathBuf| {
        let copy = folder.join(file.file_name().ok_or("a source has no name")?);
        fs::copy(file, &copy)?;
        Ok(copy)
    };
    files.iter().map(copy).collect()
}

pub struct BareLoop {
    folder: PathBuf,
    cycles: f64,
}

impl BareLoop {
    /// Builds with Verilator's own makefile, at lcdcosim's levels and with any `flags` for the compiler.
    pub fn build(
        chip: &'static Spec,
        files: &[PathBuf],
        top: &str,
        flags: &[&str],
        folder: &Path,
    ) -> Result<Self> {
        let cycles = save(chip, &steps(chip, Legality::All, CASES), folder)?;
        let drive = |input: &lcdcosim::Input| {
            format!("  top.{} = (levels & {:#x}) >> {};\n", input.name, input.mask(), input.offset)
        };
        let drives: String = chip.inputs.iter().map(drive).collect();
        fs::write(
            folder.join("drive.h"),
            format!("inline void drive(Vdut& top, std::uint64_t levels) {{\n{drives}}}\n"),
        )?;
        let sources = copy_into(folder, &[files, &["tb/bench/bare_loop.cpp".into()]].concat())?;
        let mut command = Command::new(std::env::var_os("VERILATOR").unwrap_or("verilator".into()));
        command.current_dir(folder).args([
            "--cc",
            "--exe",
            "--build",
            "-j",
            "2",
            "-O3",
            "--prefix",
            "Vdut",
            "--top-module",
            top,
        ]);
        command.args(["-CFLAGS", "-std=gnu++17", "-MAKEFLAGS", "OPT_FAST=-O2 OPT_GLOBAL=-O2"]);
        command.args(flags.iter().flat_map(|flag| ["-CFLAGS", flag]));
        run(command.args(sources))?;
        Ok(Self { folder: folder.into(), cycles })
    }

    pub fn cycles_per_second(&self) -> Result<f64> {
        let seconds =
            run(Command::new(self.folder.join("obj_dir/Vdut")).arg(self.folder.join("steps.bin")))?;
        Ok(self.cycles / seconds.trim().parse::<f64>()?)
    }
}

pub struct Cocotb {
    folder: PathBuf,
    sources: Vec<PathBuf>,
    cycles: f64,
}

impl Cocotb {
    /// More would only take longer.
    const STEPS: usize = 20_000;

    pub fn new(chip: &'static Spec, folder: &Path) -> Result<Self> {
        let mut case = Case::generate(chip, Scope::new(Legality::All), SEED)
            .find(|case| case.steps.len() >= Self::STEPS);
        let steps = &mut case.as_mut().ok_or("no case is long enough")?.steps;
        steps.insert(0, chip.rest());
        let cycles = save(chip, &steps[..Self::STEPS], folder)?;
        let pins: Vec<_> =
            chip.inputs.iter().map(|input| (input.name, input.offset, input.width)).collect();
        fs::write(folder.join("pins.json"), serde_json::to_vec(&pins)?)?;
        Ok(Self {
            folder: folder.into(),
            sources: copy_into(folder, &Rtl::bundled(chip)?.files)?,
            cycles,
        })
    }

    pub fn cycles_per_second(&self) -> Result<f64> {
        run(Command::new("tb/bench/run_cocotb.sh").arg(&self.folder).args(&self.sources))?;
        // The file is only written if every comparison passed.
        Ok(self.cycles / fs::read_to_string(self.folder.join("seconds"))?.parse::<f64>()?)
    }
}
