//! `lcdcosim.toml`: what `signoff` does when no option says otherwise.

use std::path::{Path, PathBuf};

use serde::Deserialize;

use super::parts::Part;
use lcdcosim_core::description::is_path;
use lcdcosim_core::error::{Error, Result};
use lcdcosim_core::text;
use lcdcosim_stimulus::Legality;

pub const FILE_NAME: &str = "lcdcosim.toml";
const LIMIT_MIB: u64 = 1;

/// A key that is misspelt must not leave a threshold at its default, so none is ignored.
#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Config {
    pub chip: Option<String>,
    pub set: Vec<String>,
    pub rtl: Vec<PathBuf>,
    pub file_lists: Vec<PathBuf>,
    pub top: Option<String>,
    pub defines: Vec<String>,
    pub include: Vec<PathBuf>,
    pub parameters: Vec<String>,
    pub map: Option<PathBuf>,
    pub references: std::collections::BTreeMap<String, f64>,
    pub tolerance: Option<f64>,
    pub seeds: Option<PathBuf>,
    pub out: Option<PathBuf>,
    pub seed: Option<u64>,
    pub stimulus: Option<Legality>,
    pub row: Option<usize>,
    pub mutants: Option<u32>,
    pub proof_time: Option<String>,
    pub skip: Vec<Part>,
    pub waivers: WaiverFiles,
    pub thresholds: Thresholds,
}

#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct WaiverFiles {
    pub mutate: Option<PathBuf>,
    pub cover: Option<PathBuf>,
}

/// In percent.
#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Thresholds {
    pub coverage: Option<f64>,
    pub lines: Option<f64>,
    pub properties: Option<f64>,
}

impl Config {
    /// The nearest such file, from the current folder up to the root of its repository.
    pub fn find() -> Option<PathBuf> {
        let here = std::env::current_dir().ok()?;
        let root = here.ancestors().position(|folder| folder.join(".git").exists()).unwrap_or(0);
        let folder = |depth| PathBuf::from_iter(std::iter::repeat_n("..", depth));
        (0..=root).map(|depth| folder(depth).join(FILE_NAME)).find(|file| file.exists())
    }

    /// Its paths start from its own folder, and are made to start from the current one.
    pub fn read(path: &Path) -> Result<Self> {
        let text = text::read(path, LIMIT_MIB)?;
        let mut config: Self = toml::from_str(&text).map_err(|error| {
            let before = error.span().and_then(|span| text.get(..span.start)).unwrap_or_default();
            let line = 1 + before.matches('\n').count();
            Error::Syntax { path: path.into(), line, message: error.message().into() }
        })?;
        let folder = path.parent().unwrap_or(Path::new(""));
        config.out.get_or_insert("out".into());
        if config.seeds.is_none() && folder.join("seeds").is_dir() {
            config.seeds = Some("seeds".into());
        }
        let Self { rtl, file_lists, include, map, seeds, out, waivers, .. } = &mut config;
        let single = [map, seeds, out, &mut waivers.mutate, &mut waivers.cover];
        let lists = [rtl, file_lists, include].into_iter().flatten();
        for file in lists.chain(single.into_iter().flatten()) {
            *file = folder.join(file.to_string_lossy().replace('\\', "/"));
        }
        if let Some(chip) = config.chip.as_mut().filter(|chip| is_path(chip)) {
            *chip = folder.join(chip.replace('\\', "/")).display().to_string();
        }
        Ok(config)
    }
}
