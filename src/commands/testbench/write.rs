//! Writes a bench and its vector file, for a simulator that the harness does not run.

use std::fs::File;
use std::io::BufWriter;
use std::path::{Path, PathBuf};

use crate::regress::check_case;
use lcdcosim_core::chip::Spec;
use lcdcosim_core::disk;
use lcdcosim_core::error::{Error, Result};
use lcdcosim_lockstep::{FoldedCase, Generator, TestCase, VectorFile, brief_cases};
use lcdcosim_sim::adapter::PowerOn;
use lcdcosim_sim::four_state::{BenchText, Language};
use lcdcosim_sim::{Hookup, Rtl, testbench};
use lcdcosim_stimulus::{Legality, Scope};

/// Where a bench's cases come from.
pub(crate) enum Syllabus<'a> {
    Files(&'a [PathBuf]),
    /// Those that `verify --simulator icarus` draws for this seed.
    Generated {
        seed: u64,
        cases: Option<u64>,
        legality: Legality,
    },
}

pub(crate) struct WrittenBench {
    /// Benches that read the same vectors, each with its file.
    pub benches: Vec<(BenchText, PathBuf)>,
    pub vectors: PathBuf,
    pub module: String,
    pub cases: u64,
    pub steps: u64,
    pub remarks: Vec<String>,
}

pub(crate) fn write(
    chip: &'static Spec,
    rtl: &Rtl,
    language: Option<Language>,
    syllabus: &Syllabus,
    out: &Path,
) -> Result<WrittenBench> {
    let module = testbench::module_name(chip);
    let vectors = out.join(format!("{}.vectors", chip.name));
    let benches = benches(chip, rtl, language, &vectors.to_string_lossy())?;
    let (hookup, remarks) = (benches[0].hookup.clone(), benches[0].remarks.clone());
    let cases = syllabus.cases(chip, &hookup)?;

    std::fs::create_dir_all(out)
        .map_err(Error::io("write to the output folder (--out moves it)", out))?;
    let save = |bench: BenchText| {
        let extension = if bench.language == Language::Vhdl { "vhd" } else { "v" };
        let path = out.join(format!("{module}.{extension}"));
        disk::write(&path, &bench.text).map(|()| (bench, path))
    };
    let benches = benches.into_iter().map(save).collect::<Result<_>>()?;
    // A file that is left half written has no last line, and so fails its bench.
    let written = File::create(&vectors).and_then(|file| {
        let mut file = VectorFile::new(chip, &hookup, BufWriter::new(file));
        let count =
            cases.into_iter().try_fold(0, |count, case| file.add(&case).map(|()| count + 1))?;
        Ok((count, file.finish()?))
    });
    let (cases, steps) = written.map_err(Error::io("write", &vectors))?;
    if steps == 0 {
        return Err(Error::Invalid(
            "comparison begins when a case takes por_n low, and no case does".into(),
        ));
    }
    Ok(WrittenBench { benches, vectors, module, cases, steps, remarks })
}

/// At least one bench. With no `language`, VHDL gets each that can hold it and share one vector file.
fn benches(
    chip: &'static Spec,
    rtl: &Rtl,
    language: Option<Language>,
    vectors: &str,
) -> Result<Vec<BenchText>> {
    if let Some(lower) = rtl.lowerer {
        return Ok(vec![BenchText::with_lowered_design(chip, rtl, lower, vectors)?]);
    }
    let bench = |language| BenchText::new(chip, rtl, language, vectors);
    if language.is_some() || !rtl.has_vhdl() {
        return Ok(vec![bench(language.unwrap_or(Language::Verilog))?]);
    }
    match (bench(Language::Vhdl), bench(Language::Verilog)) {
        (Err(Error::Interrupted), _) | (_, Err(Error::Interrupted)) => Err(Error::Interrupted),
        (Ok(vhdl), Ok(verilog)) if vhdl.hookup.signature == verilog.hookup.signature => {
            Ok(vec![vhdl, verilog])
        }
        (_, Ok(mut verilog)) => {
            verilog.remarks.push(
                "the bench is Verilog alone; `--language vhdl` writes the other, or says why not"
                    .into(),
            );
            Ok(vec![verilog])
        }
        (Ok(vhdl), Err(_)) => Ok(vec![vhdl]),
        (Err(of_vhdl), Err(of_verilog)) => {
            Err(if rtl.is_all_vhdl() { of_vhdl } else { of_verilog })
        }
    }
}

impl Syllabus<'_> {
    fn cases(
        &self,
        chip: &'static Spec,
        hookup: &Hookup,
    ) -> Result<Box<dyn Iterator<Item = TestCase>>> {
        let power_on = hookup.stepping.power_on;
        // Initial values are set once, and the bench has one instance.
        let fits = |cases: u64| {
            match (power_on, cases) {
            (PowerOn::Tied, 2..) => Err(Error::Invalid(
                "the map ties por_n off, so a bench can run only one case of one chip; write a bench for each".into(),
            )),
            _ => Ok(()),
        }
        };
        match *self {
            Self::Files(paths) => {
                let cases = paths.iter().map(|path| {
                    let case = FoldedCase::read(path)?;
                    check_case(&path.display().to_string(), &case, chip, power_on)?;
                    Ok(TestCase::from(case))
                });
                let cases = cases.collect::<Result<Vec<_>>>()?;
                fits(cases.iter().map(|case| case.cascade as u64).sum())?;
                Ok(Box::new(cases.into_iter()))
            }
            Self::Generated { seed, cases, legality } => {
                let scope = Scope::new(legality).with_power_pulses(power_on.can_repeat());
                let usual = if power_on == PowerOn::Tied { 1 } else { brief_cases(scope) };
                let (cases, generator) =
                    (cases.unwrap_or(usual), Generator::brief(chip, scope, seed));
                fits(cases)?;
                Ok(Box::new((0..cases).map(move |number| generator.case(number))))
            }
        }
    }
}
