//! The options that the commands which simulate have in common.

use std::num::NonZero;
use std::path::PathBuf;
use std::time::Duration;

use super::rtl::RtlArgs;
use super::settings::Settings;
use crate::regress::{Limits, Shard};
use crate::setup::Setup;
use lcdcosim_stimulus::Legality;

const DEFAULT_TIMEOUT: Duration = Duration::from_secs(10);

/// For the commands that run directed and random cases on one chip or all.
#[derive(clap::Args)]
pub struct CommonArgs {
    /// A chip, the path of its description, or `all`
    #[arg(default_value = "all")]
    chip: String,
    #[command(flatten)]
    settings: Settings,
    /// Whether random cases may break the datasheet's rules [default: all for the bundled RTL, legal for yours]
    #[arg(long, ignore_case = true)]
    stimulus: Option<Legality>,
    /// A folder whose CHIP/*.case files are run first, beside the bundled ones [default: seeds]
    #[arg(long, value_name = "DIR")]
    seeds: Option<PathBuf>,
    /// The number of worker processes [default: one a core]
    #[arg(long, short, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub jobs: Option<u16>,
    #[command(flatten)]
    options: RunOptions,
    #[command(flatten)]
    pub rtl: RtlArgs,
}

impl CommonArgs {
    pub fn setup(&self) -> Setup<'_> {
        let usual = self.options.setup(&self.rtl, &self.settings, self.jobs);
        Setup { target: &self.chip, stimulus: self.stimulus, seeds: self.seeds.as_deref(), ..usual }
    }
}

#[derive(Clone, clap::Args)]
pub struct RunOptions {
    /// Fail a simulation that makes no progress for this long (2m under Icarus or GHDL)
    #[arg(long, value_name = "TIME", value_parser = duration, default_value = "10s")]
    #[arg(default_value_ifs([("simulator", "icarus", "2m"), ("simulator", "ghdl", "2m")]))]
    timeout: Duration,
    /// The folder for cases, waveforms and reports
    #[arg(long, value_name = "DIR", default_value = "out")]
    out: PathBuf,
    /// Print one JSON object a chip, and nothing else, on standard output
    #[arg(long)]
    json: bool,
    /// Leave the design's inner signals out of a failure's waveform, which saves a build
    #[arg(long, env = "LCDCOSIM_NO_INNER_SIGNALS", value_parser = clap::builder::FalseyValueParser::new())]
    no_inner_signals: bool,
    #[arg(long, hide = true)]
    signoff_part: Option<String>,
}

impl RunOptions {
    /// For a whole run on `jobs` workers, by default one a core, that ends at its first failure.
    pub fn setup<'a>(
        &'a self,
        rtl: &'a RtlArgs,
        settings: &'a Settings,
        jobs: Option<u16>,
    ) -> Setup<'a> {
        let workers = jobs.map_or_else(
            || std::thread::available_parallelism().map_or(1, NonZero::get),
            usize::from,
        );
        let limits = Limits {
            workers,
            timeout: self.timeout,
            time: None,
            max_failures: 1,
            shard: Shard::WHOLE,
            show_output: false,
        };
        let (out, json, replay) = (&self.out, self.json, rtl.replay_command(self.replay_words()));
        Setup {
            target: "",
            settings,
            sources: rtl,
            stimulus: None,
            seeds: None,
            limits,
            out,
            json,
            replay,
            inner_signals: !self.no_inner_signals,
            signoff_part: self.signoff_part.as_deref(),
        }
    }

    /// The words that a replay needs to end as this run did.
    fn replay_words(&self) -> Vec<String> {
        let timeout = format!("{}ms", self.timeout.as_millis().max(1));
        if self.timeout == DEFAULT_TIMEOUT { vec![] } else { vec!["--timeout".into(), timeout] }
    }
}

/// Whether `--out` is on the command line, which its default hides from [`RunOptions`].
///
/// It must stand before them in a command's arguments, since they take `--out` away.
pub struct OutIsGiven(pub bool);

impl clap::FromArgMatches for OutIsGiven {
    fn from_arg_matches(matches: &clap::ArgMatches) -> Result<Self, clap::Error> {
        Ok(Self(matches.value_source("out") == Some(clap::parser::ValueSource::CommandLine)))
    }

    fn update_from_arg_matches(&mut self, matches: &clap::ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|new| *self = new)
    }
}

impl clap::Args for OutIsGiven {
    fn augment_args(command: clap::Command) -> clap::Command {
        command
    }

    fn augment_args_for_update(command: clap::Command) -> clap::Command {
        command
    }
}

/// A time such as `30s`, `1.5m` or `1h 10m`. A bare number is seconds.
pub fn duration(text: &str) -> Result<Duration, String> {
    let seconds = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    let time =
        seconds.or_else(|| humantime::parse_duration(text).ok()).filter(|time| !time.is_zero());
    time.ok_or("write a time above zero, such as 500ms, 30s or 2m".into())
}

/// A seed in decimal or hexadecimal.
pub fn seed(text: &str) -> Result<u64, String> {
    lcdcosim_core::text::number(text)
        .ok_or("write a whole number of at most 64 bits, such as 42 or 0x2a".into())
}

pub fn percent(text: &str) -> Result<f64, &'static str> {
    let percent =
        text.trim_end_matches('%').parse().ok().filter(|percent| (0.0..=100.0).contains(percent));
    percent.ok_or("write a number from 0 to 100")
}
