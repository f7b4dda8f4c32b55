//! `lcdcosim check`: a verdict on a recording.

mod output;

use std::path::PathBuf;

use super::Exit;
use crate::options::settings::Settings;
use crate::report::print;
use lcdcosim_capture::{PinChoices, Place, Request, Tick, TimingChoices};
use lcdcosim_core::error::Result;

/// Boxed, since it would make every command as large.
pub type Args = Box<Options>;

#[derive(clap::Args)]
pub struct Options {
    /// The column driver or the family of panels on the bus, or the path of its description
    chip: String,
    #[command(flatten)]
    settings: Settings,
    /// A VCD, FST or sigrok .sr file, or an analyser's CSV export
    waveform: PathBuf,
    /// The number of chips in the row [default: 1, or as many as --width takes]
    #[arg(long, value_name = "N")]
    cascade: Option<usize>,
    /// The panel's width, if it leaves the last chip partly used, or for a family [default: as the lines tell]
    #[arg(long, value_name = "PIXELS")]
    width: Option<usize>,
    /// Start at this time, such as 2.5ms, or at this sample
    #[arg(long, value_name = "TIME|SAMPLE", value_parser = Place::parse, allow_hyphen_values = true)]
    from: Option<Place>,
    /// Stop just before this time or sample
    #[arg(long, value_name = "TIME|SAMPLE", value_parser = Place::parse, allow_hyphen_values = true)]
    to: Option<Place>,
    /// Make a rule a warning
    #[arg(long, value_name = "RULE", value_delimiter = ',')]
    allow: Vec<String>,
    /// Make a rule an error
    #[arg(long, value_name = "RULE", value_delimiter = ',')]
    deny: Vec<String>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,

    /// Connect a pin to a signal, or tie it to a level
    #[arg(long = "pin", value_name = "PIN=SIGNAL|0|1", help_heading = "Pins")]
    pins: Vec<String>,
    /// Read `PIN = SIGNAL|0|1` lines from a file
    #[arg(long, value_name = "FILE", help_heading = "Pins")]
    map: Option<PathBuf>,
    /// Do not look for the gate driver's stv, cpv and oe by name
    #[arg(long, help_heading = "Pins")]
    no_gate: bool,

    /// Write what the panel shows
    #[arg(long, value_name = "FILE", help_heading = "Picture")]
    png: Option<PathBuf>,
    /// Start a frame at the first load after each rise of this signal
    #[arg(long, value_name = "SIGNAL", help_heading = "Picture", conflicts_with = "lines")]
    sync: Option<String>,
    /// The panel's height: start a frame every N lines
    #[arg(long, value_name = "N", help_heading = "Picture")]
    lines: Option<usize>,
    /// Write only this frame, counted from 1, and not a numbered file for each
    #[arg(long, value_name = "N", help_heading = "Picture", requires = "png")]
    frame: Option<u64>,

    /// Write every frame into one animated PNG, as a name that ends in .apng does too
    #[arg(long, help_heading = "Picture", requires = "png", conflicts_with = "frame")]
    animate: bool,
    /// Draw a passive panel as the mean of its last N frames, which shows dithered greys
    #[arg(long, value_name = "N", help_heading = "Picture")]
    average: Option<usize>,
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
    #[arg(long, value_name = "RATE", help_heading = "Timing", value_parser = lcdcosim_capture::sample_rate)]
    sample_rate: Option<u64>,
}

impl Options {
    pub fn run(self) -> Result<Exit> {
        let extension = self.png.as_ref().and_then(|png| png.extension());
        let is_apng = extension.is_some_and(|extension| extension.eq_ignore_ascii_case("apng"));
        let request = Request {
            chip: self.settings.find_chip(&self.chip)?,
            waveform: &self.waveform,
            cascade: self.cascade,
            width: self.width,
            lines: self.lines,
            allow: &self.allow,
            deny: &self.deny,
            pins: PinChoices {
                map: self.map.as_deref(),
                pins: &self.pins,
                sync: self.sync.as_deref(),
                finds_gate: !self.no_gate,
            },
            timing: TimingChoices {
                widths: !self.no_timing,
                setup_hold: self.setup_hold,
                timescale: self.timescale,
                sample_rate: self.sample_rate,
            },
            png: self.png.as_deref(),
            frame: self.frame,
            is_animated: self.animate || is_apng && self.frame.is_none(),
            average: self.average,
            from: self.from,
            to: self.to,
        };
        run(&request, self.json)
    }
}

fn run(request: &Request, json: bool) -> Result<Exit> {
    let progress = output::progress_bar();
    let checked = lcdcosim_capture::check(request, &progress);
    progress.finish_and_clear();
    let checked = checked?;
    print(if json { output::json(&checked) } else { output::text(&checked) });
    Ok(Exit::of(checked.judgement.passed()))
}
