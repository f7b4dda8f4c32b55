//! What a run is to do. Its cases are numbered from 0: the directed ones, then the random ones.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::Provenance;
use lcdcosim_core::chip::Spec;
use lcdcosim_core::error::{Error, Result};
use lcdcosim_lockstep::{FoldedCase, Generator, TestCase};
use lcdcosim_sim::adapter::PowerOn;
use lcdcosim_sim::{Design, bundled};
use lcdcosim_stimulus::Scope;

/// A case from a file.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Directed {
    pub name: String,
    /// The case in its written form, which every worker can parse alike.
    pub text: String,
}

impl Directed {
    pub fn new(name: String, case: impl Into<FoldedCase>, design: &Design) -> Result<Self> {
        let mut case = case.into();
        // A `--set` variant has the name of the chip that it came from.
        if case.chip != design.chip() && case.chip.name == design.chip().name {
            case = case
                .for_chip(design.chip())
                .map_err(|why| Error::Invalid(format!("{name}: {why}")))?;
        }
        check_case(&name, &case, design.chip(), design.hookup().stepping.power_on)?;
        Ok(Self { name, text: case.to_string() })
    }

    /// The chip's own cases, bundled or made from its description, and then those under `seeds`.
    pub fn gather(design: &Design, seeds: Option<&Path>) -> Result<Vec<Self>> {
        if let Some(folder) = seeds.filter(|folder| !folder.is_dir()) {
            return Err(Error::Invalid(format!("--seeds: {} is not a folder", folder.display())));
        }
        let chip = design.chip();
        let mut cases: Vec<Self> = Vec::new();
        for (name, case) in FoldedCase::directed(chip) {
            cases.push(Self::new(format!("{}/{name}", chip.name), case, design)?);
        }
        let mut paths = case_files(&bundled::seeds_folder()?, chip)?;
        let mut own_paths = case_files(seeds.unwrap_or(Path::new("seeds")), chip)?;
        // The bundled cases rest on the bundled chip's choices, and so do copies of them.
        if !chip.is_bundled() {
            let bundled: Vec<_> =
                paths.drain(..).filter_map(|path| std::fs::read(path).ok()).collect();
            own_paths.retain(|path| !std::fs::read(path).is_ok_and(|text| bundled.contains(&text)));
        }
        for path in paths.into_iter().chain(own_paths) {
            let name = format!("{}/{}", chip.name, path.file_name().unwrap_or_default().display());
            let case = Self::new(name, FoldedCase::read(&path)?, design)?;
            if !cases.contains(&case) {
                cases.push(case);
            }
        }
        Ok(cases)
    }
}

/// Refuses a case that a design of `chip` cannot run.
pub fn check_case(name: &str, case: &FoldedCase, chip: &Spec, power_on: PowerOn) -> Result<()> {
    if case.chip != chip {
        return Err(Error::Invalid(format!(
            "{name} is a case for {}, not for {}; move it",
            case.chip.name, chip.name
        )));
    }
    if !power_on.can_repeat() && case.pulses_power_again() {
        return Err(Error::Invalid(format!(
            "{name} pulses por_n a second time, but the map ties por_n off or gives it clocks"
        )));
    }
    Ok(())
}

fn case_files(root: &Path, chip: &Spec) -> Result<Vec<PathBuf>> {
    let folder = root.join(chip.name);
    if folder.is_dir() { bundled::files_in(&folder, &["case"]) } else { Ok(vec![]) }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Job {
    pub design: Design,
    pub scope: Scope,
    pub seed: u64,
    pub directed: Vec<Directed>,
    pub random_cases: u64,
    /// Whether a failing case is shrunk before it is reported.
    pub shrink: bool,
    /// A folder in which each case leaves its code coverage.
    pub code_coverage: Option<PathBuf>,
    pub provenance: Provenance,
}

impl Job {
    pub fn cases(&self) -> u64 {
        self.random_cases.saturating_add(self.directed.len() as u64)
    }

    pub fn generator(&self) -> Generator {
        match self.design.backend().is_slow() {
            false => Generator::new(self.design.chip(), self.scope, self.seed),
            true => Generator::brief(self.design.chip(), self.scope, self.seed),
        }
    }

    pub fn directed(&self, index: u64) -> Option<&Directed> {
        self.directed.get(usize::try_from(index).ok()?)
    }

    pub fn test_case(&self, generator: &Generator, index: u64) -> Result<TestCase> {
        match self.directed(index) {
            Some(case) => Ok(FoldedCase::parse(&case.text, Path::new(&case.name))?.into()),
            None => Ok(generator.case(index - self.directed.len() as u64)),
        }
    }

    /// Where case `index` came from, in words.
    pub fn origin(&self, index: u64) -> String {
        match self.directed(index) {
            Some(case) => case.name.clone(),
            None => format!("random case {}", index - self.directed.len() as u64 + 1),
        }
    }
}
