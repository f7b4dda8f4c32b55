use std::path::PathBuf;

use super::Verdict;
use crate::capture::{self, Filming, PinChoices, Request, Tick, TimingChoices};
use crate::chip::find_chip;
use crate::error::Result;
use crate::report::{self, check};

/// Boxed, since it would make every command as large.
pub type Args = Box<Options>;

#[derive(clap::Args)]
pub struct Options {
    /// The column driver on the bus
    chip: String,
    /// A VCD, FST, sigrok .sr, or CSV file from sigrok or Saleae
    waveform: PathBuf,
    /// The number of chips in the row
    #[arg(long, value_name = "N", default_value_t = 1)]
    cascade: usize,
    /// Print one JSON object
    #[arg(long)]
    json: bool,

    /// Connect a pin to a signal, or tie it to a level
    #[arg(long = "pin", value_name = "PIN=SIGNAL|0|1", help_heading = "Pins")]
    pins: Vec<String>,
    /// Read `PIN = SIGNAL|0|1` lines from a file
    #[arg(long, value_name = "FILE", help_heading = "Pins")]
    map: Option<PathBuf>,

    /// Write what the panel shows, one row for each load
    #[arg(long, value_name = "FILE", help_heading = "Picture")]
    png: Option<PathBuf>,
    /// Start a frame at the first load after each rise of this signal
    #[arg(long, value_name = "SIGNAL", help_heading = "Picture", conflicts_with = "lines")]
    sync: Option<String>,
    /// Start a frame every N lines
    #[arg(long, value_name = "N", help_heading = "Picture")]
    lines: Option<u64>,
    /// Write only this frame, counted from 1, and not a numbered file for each
    #[arg(long, value_name = "N", help_heading = "Picture", requires = "png")]
    frame: Option<u64>,

    /// Check setup and hold times too
    #[arg(long, help_heading = "Timing")]
    setup_hold: bool,
    /// Check only the rules that count clocks
    #[arg(long, help_heading = "Timing", conflicts_with = "setup_hold")]
    no_timing: bool,
    /// The length of one of the dump's ticks, such as 1ns, in place of its own timescale
    #[arg(long, value_name = "TIME", help_heading = "Timing", value_parser = Tick::parse)]
    timescale: Option<Tick>,
    /// The capture's sample rate, such as 100MHz, in place of the one that it states
    #[arg(long, value_name = "RATE", help_heading = "Timing", value_parser = capture::sample_rate)]
    sample_rate: Option<u64>,
}

impl Options {
    pub(super) fn run(self) -> Result<Verdict> {
        let request = Request {
            chip: find_chip(&self.chip)?,
            waveform: &self.waveform,
            cascade: self.cascade,
            pins: PinChoices {
                map: self.map.as_deref(),
                pins: &self.pins,
                sync: self.sync.as_deref(),
            },
            timing: TimingChoices {
                widths: !self.no_timing,
                setup_hold: self.setup_hold,
                timescale: self.timescale,
                sample_rate: self.sample_rate,
            },
            filming: Filming {
                png: self.png.as_deref(),
                lines_a_frame: self.lines,
                frame: self.frame,
            },
        };
        let progress = check::progress_bar();
        let outcome = capture::check(&request, &progress);
        progress.finish_and_clear();
        let outcome = outcome?;
        report::print(if self.json { check::json(&outcome) } else { check::text(&outcome) });
        Ok(Verdict::of(outcome.passed()))
    }
}
