//! The result of `prove`, for a terminal, as JSON and for the reports.

use std::fmt::{self, Write};
use std::time::Duration;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::proof::{Conclusion, ConditionCounts, LaneCounts, ProofVerdict};
use crate::regress::Described;
use crate::report::files::Saved;
use crate::report::run::{self, count};
use lcdcosim_netlist::yosys::Reader;
use lcdcosim_prove::Against;
use lcdcosim_sim::Translation;
use lcdcosim_sim::adapter::Unchecked;
use lcdcosim_stimulus::Legality;

/// The JSON has any more places of conditions, or names of registers, than these.
const MOST_PLACES: usize = 8;
const MOST_REGISTERS: usize = 16;

/// The line of a verdict that names what read the sources.
pub fn read_by(reader: Reader, yosys: &str) -> String {
    match reader {
        Reader::Slang => format!("read by slang, in {yosys}"),
        Reader::Yosys => {
            format!("read by the own parser of {yosys}, which misreads some code; slang is safer")
        }
    }
}

/// The object that `--json` prints, and that the reports are made from.
#[derive(Serialize, Deserialize)]
pub struct ProofSummary {
    pub format: u32,
    pub chip: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub description: Option<Described>,
    /// The fingerprint of the RTL.
    pub design: String,
    pub passed: bool,
    #[serde(flatten)]
    pub conclusion: Conclusion,
    pub stimulus: Legality,
    pub seed: u64,
    pub seconds: f64,
    pub not_compared: Vec<String>,
    #[serde(default, skip_serializing_if = "Unchecked::is_empty")]
    pub unchecked: Unchecked,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub translation: Option<Translation>,
    /// As `verify` gives it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub failure: Option<Value>,
}

impl ProofSummary {
    pub fn new(conclusion: Conclusion, saved: &Saved, time: Duration) -> Self {
        let plan = &saved.outcome.plan;
        Self {
            format: 1,
            chip: plan.chip.clone(),
            description: plan.description.clone(),
            design: plan.design.clone(),
            passed: conclusion.verdict == ProofVerdict::Proved,
            conclusion,
            stimulus: plan.scope.legality,
            seed: plan.seed,
            seconds: time.as_secs_f64(),
            not_compared: plan.not_compared.clone(),
            unchecked: plan.unchecked.clone(),
            translation: plan.translation.clone(),
            failure: run::json(saved).get("failure").cloned(),
        }
    }

    /// What the design was compared with, in words.
    pub fn against(&self) -> &'static str {
        let rtl =
            if self.description.is_some() { Against::ReferenceRtl } else { Against::BundledRtl };
        self.conclusion.against.unwrap_or(rtl).in_words()
    }

    fn headline(&self) -> String {
        let verdict = match self.conclusion.verdict {
            ProofVerdict::Proved => &format!("proved against {}", self.against()),
            ProofVerdict::Undecided => "UNDECIDED",
            ProofVerdict::Failed => "FAILED",
        };
        let Self { chip, stimulus, seconds, translation, .. } = self;
        let basis = translation.as_ref().map_or(String::new(), |it| format!("\n  {it}"));
        format!(
            "{chip}: {verdict} ({stimulus} stimulus, {seconds:.1} s){}{basis}{}",
            Described::lines(&self.description),
            self.unchecked.line()
        )
    }

    /// For a terminal, with any failure in full.
    pub fn text(&self, saved: &Saved) -> String {
        match saved.outcome.findings().zip(&saved.files).next() {
            None => self.to_string(),
            Some((finding, files)) => {
                let failure = format!("\n\n{}", run::failure(&saved.outcome, finding, files));
                self.headline() + &failure.replace('\n', "\n  ").replace("\n  \n", "\n\n")
            }
        }
    }
}

impl fmt::Display for ConditionCounts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { total, untaken, reached, unreached } = self;
        write!(f, "of {total} conditions, the first cases took {} both ways", total - untaken)?;
        if *untaken > 0 {
            write!(f, " in Verilator, and the solver's cases {reached} more")?;
        }
        let mut places: Vec<_> = unreached.iter().map(String::as_str).collect();
        places.sort_by_key(|place| {
            place.rsplit_once(':').map(|(file, line)| (file, line.len(), line))
        });
        places.dedup();
        let more = if places.len() > MOST_PLACES { " and others" } else { "" };
        places.truncate(MOST_PLACES);
        if places.is_empty() {
            Ok(())
        } else {
            write!(f, "; not reached: {}{more}", places.join(", "))
        }
    }
}

impl fmt::Display for ProofSummary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Conclusion { assumptions, proved_ports, open_ports, depth, registers, reason, .. } =
            &self.conclusion;
        f.write_str(&self.headline())?;
        if let Some(failure) = &self.failure {
            let field = |name: &str| failure[name].as_str().unwrap_or_default();
            return write!(f, "\n  {}\n  replay: {}", field("message"), field("replay"));
        }
        reason.iter().try_for_each(|reason| write!(f, "\n  {reason}"))?;
        if let (Some(reader), Some(yosys)) = (self.conclusion.reader, &self.conclusion.yosys) {
            write!(f, "\n  {}", read_by(reader, yosys))?;
        }
        self.conclusion.conditions.iter().try_for_each(|counts| write!(f, "\n  {counts}"))?;
        let mut open = String::from("not proved");
        if let Some(depth) = depth {
            write!(open, ", and right for {} active edges from power-on", count(*depth as u64))?;
        }
        let with_lanes = |port: &String| match self.conclusion.partly_proved.get(port) {
            Some(LaneCounts { proved: proved @ 1.., total, first_open }) => {
                format!("{port} ({proved} of {total} are proved, but not {first_open})")
            }
            _ => port.clone(),
        };
        let open_ports = &open_ports.iter().map(with_lanes).collect();
        let more = registers.len().saturating_sub(MOST_REGISTERS);
        let more = (more > 0).then(|| format!("and {more} more"));
        let registers = &registers.iter().take(MOST_REGISTERS).cloned().chain(more).collect();
        let lists = [
            ("proved", proved_ports),
            (&open, open_ports),
            ("registers in the way", registers),
            ("not compared, since the design lacks them", &self.not_compared),
        ];
        for (title, names) in lists.iter().filter(|(_, names)| !names.is_empty()) {
            write!(f, "\n  {title}: {}", names.join(", "))?;
        }
        if !proved_ports.is_empty() || depth.is_some() {
            f.write_str("\n  assumed:")?;
            assumptions.iter().try_for_each(|assumption| write!(f, "\n    {assumption}"))?;
        }
        Ok(())
    }
}
