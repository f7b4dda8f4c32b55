//! A self-checking bench in plain Verilog, and the lines of its vector file.

use std::fmt::{self, Write};

use super::adapter::{ADAPTER, Binding, Dialect, REFERENCES, SYSTEM_CLOCK, VOLTS};
use lcdcosim_core::chip::Spec;
use lcdcosim_core::signal::{Lane, Levels, Output};

const TEMPLATE: &str = include_str!("../bridge/bench.v.in");
/// What a live bench puts before each of its answers.
pub(super) const MARK: &str = "@lcdcosim ";

/// The variable of a dumping bench that holds the number of the step under way.
pub const STEP_MARKER: &str = "lcdcosim_step";

/// A line of a vector file. The template says what each number is.
pub enum Vector {
    /// The file's first line.
    Open {
        /// Tells a bench whether the vectors were written for it.
        signature: u64,
    },
    /// A case starts.
    Begin {
        /// Its number.
        case: u64,
        /// The position in the row of the chip that the design stands for.
        chip: usize,
    },
    /// Sets a reference voltage.
    Reference {
        /// Which of the design's `real` inputs.
        index: usize,
        /// Its voltage.
        volts: f64,
    },
    /// The port after the chip's last is the voltages, a word for each channel.
    Expect {
        /// Its index among the chip's outputs.
        port: usize,
        /// Which 64 bits of the port.
        word: usize,
        /// What they should be.
        value: u64,
        /// Which of them are compared.
        known: u64,
    },
    /// Sets the inputs, and compares nothing.
    Drive(Levels),
    /// Sets the inputs, and then compares the outputs.
    Step {
        /// The inputs.
        levels: Levels,
        /// The step's number in its case.
        number: u64,
        /// How far a voltage may be off.
        tolerance: f64,
    },
    /// The file's last line.
    Close {
        /// How many steps it had, so that a bench notices a file that was cut short.
        steps: u64,
    },
    /// Has a live bench print the design's outputs.
    Show,
    /// Has a live bench say that this step is over.
    Done {
        /// Its number.
        step: u64,
    },
}

impl fmt::Display for Vector {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [kind, first, second, third] = match *self {
            Self::Open { signature } => [1, signature, 0, 0],
            Self::Begin { case, chip } => [2, case, chip as u64, 0],
            Self::Reference { index, volts } => [3, index as u64, volts.to_bits(), 0],
            Self::Expect { port, word, value, known } => {
                [4, (port << 16 | word) as u64, value, known]
            }
            Self::Drive(levels) => [5, levels.0, 0, 0],
            Self::Step { levels, number, tolerance } => [6, levels.0, number, tolerance.to_bits()],
            Self::Close { steps } => [7, steps, 0, 0],
            Self::Show => [8, 0, 0, 0],
            Self::Done { step } => [9, step, 0, 0],
        };
        writeln!(f, "{kind:x} {first:x} {second:x} {third:x}")
    }
}

/// How a bench gets its vectors.
#[derive(Clone, Copy)]
pub(super) enum Supply<'a> {
    /// From this file, ending at the first difference.
    File(&'a str),
    /// From a pipe, answering each step and never ending by itself.
    Live,
}

/// The name of the bench's top module.
pub fn module_name(chip: &Spec) -> String {
    format!("{}_tb", chip.module_name())
}

/// The bench, and after it the adapter.
pub(super) fn text(binding: &Binding, supply: Supply) -> String {
    let chip = binding.chip;
    let mut parts = BenchParts::default();
    for input in chip.inputs {
        parts.connect(input.name, &format!("levels[{}+:{}]", input.offset, input.width));
    }
    if binding.has_terminal(SYSTEM_CLOCK) {
        parts.connect(SYSTEM_CLOCK, "system_clock");
    }
    if let Some(width) = binding.terminal_width(REFERENCES) {
        let _ = writeln!(parts.nets, "  reg [{}:0] references = 0;", width - 1);
        parts.connect(REFERENCES, "references");
        parts.other_kinds += "        REFERENCE: references[64*first[15:0]+:64] = second;\n";
    } else {
        parts.other_kinds += "        REFERENCE: ;\n";
    }
    for (index, output) in chip.outputs.iter().enumerate() {
        if binding.has_output(index) {
            parts.add_port(index, output.name, output.name, output.width());
            parts.compare_bits(chip, output);
        }
    }
    if binding.has_volts() {
        parts.add_port(chip.outputs.len(), VOLTS, "volts", 64 * chip.channels);
        parts.compare_volts(chip);
    }
    let (path, on_step, live_task) = match supply {
        Supply::File(path) => (path, "compare;\n          if (differs) fail;", String::new()),
        Supply::Live => ("/dev/stdin", "if (!differs) check;", parts.live_tasks()),
    };
    let instance = format!("  {ADAPTER} adapter ({}\n  );\n", parts.connections.join(","));
    let fields = [
        ("CHIP", chip.module_name()),
        ("BENCH", &module_name(chip)),
        ("SIGNATURE", &format!("{:016x}", binding.signature())),
        ("SYSTEM_PERIODS", &binding.stepping.system_periods.to_string()),
        ("REST", &format!("{:x}", chip.rest().0)),
        ("NETS", &parts.nets),
        ("INSTANCE", &instance),
        ("COMPARISONS", &parts.comparisons),
        ("EXPECTATIONS", &parts.expectations),
        ("OTHER_KINDS", &parts.other_kinds),
        ("ON_STEP", on_step),
        ("LIVE_TASK", &live_task),
        ("PATH", &string(path)),
    ];
    fill(TEMPLATE, &fields) + &binding.verilog(Dialect::FourState)
}

/// A live `bench` that dumps the design's signals. Its plusargs give the file and the first step.
pub(super) fn with_dump(bench: &str) -> String {
    let dump = format!(
        "  reg [63:0] {STEP_MARKER} = 0, first_dumped;
  reg [8*1024-1:0] dump_path;
  initial
    if ($value$plusargs(\"{STEP_MARKER}=%d\", first_dumped)
        && $value$plusargs(\"{STEP_MARKER}_file=%s\", dump_path)) begin
      wait ({STEP_MARKER} >= first_dumped);
      $dumpfile(dump_path);
      $dumpvars(0, adapter, {STEP_MARKER});
    end
  task show;"
    );
    let done = format!("9: $display(\"{MARK}done %0d\", first);");
    (bench.replacen("  task show;", &dump, 1))
        .replacen("          $fflush;", "          $dumpflush;\n          $fflush;", 1)
        .replacen(&done, &format!("9: begin {} {STEP_MARKER} = first + 1; end", &done[3..]), 1)
}

/// `template` with a value for each `@NAME@`. Nothing in a value is taken for a field.
pub(super) fn fill(template: &str, fields: &[(&str, &str)]) -> String {
    let piece = |(index, piece): (usize, _)| match fields.iter().find(|(name, _)| *name == piece) {
        Some(&(_, value)) if index % 2 == 1 => value,
        _ => piece,
    };
    template.split('@').enumerate().map(piece).collect()
}

/// `text` as a Verilog string.
fn string(text: &str) -> String {
    let escaped = text.bytes().map(|byte| match byte {
        b'"' | b'\\' | ..b' ' | b'\x7f'.. => format!("\\{byte:03o}"),
        _ => char::from(byte).into(),
    });
    format!("\"{}\"", escaped.collect::<String>())
}

/// The pieces of a bench that depend on its ports.
#[derive(Default)]
struct BenchParts {
    nets: String,
    connections: Vec<String>,
    comparisons: String,
    expectations: String,
    other_kinds: String,
    /// Each output's number and net.
    outputs: Vec<(usize, &'static str)>,
}

impl BenchParts {
    fn connect(&mut self, terminal: &str, net: &str) {
        self.connections.push(format!("\n    .{terminal}({net})"));
    }

    fn add_port(&mut self, index: usize, terminal: &str, name: &'static str, width: usize) {
        let (top, padded) = (width - 1, width.next_multiple_of(64) - 1);
        let _ = writeln!(
            self.nets,
            "  wire [{top}:0] {name}_rtl;\n  reg [{padded}:0] {name}_model = 0, {name}_known = 0;"
        );
        let word = "[64*first[15:0]+:64]";
        let _ = writeln!(
            self.expectations,
            "          {index}: {{{name}_model{word}, {name}_known{word}}} = {{second, third}};"
        );
        self.connect(terminal, &format!("{name}_rtl"));
        self.outputs.push((index, name));
    }

    fn compare_bits(&mut self, chip: &Spec, output: &Output) {
        let (name, top, bits) = (output.name, output.width() - 1, output.lane_bits);
        let [lane, at] = ["lane", "at"].map(|index| format!("[{bits}*{index}+:{bits}]"));
        let last = output.lanes - 1;
        let (place, values) = lane_name(chip, output.lane);
        let _ = writeln!(
            self.comparisons,
            "      if (!differs && ({name}_rtl & {name}_known[{top}:0]) !== {name}_model[{top}:0]) begin
        for (at = {last}; at >= 0; at = at - 1)
          if (({name}_rtl{at} & {name}_known{at}) !== {name}_model{at}) lane = at;
        begin_report;
        $display(\"{name} differs{place}: expected %b, actual %b\", {values}{name}_model{lane}, {name}_rtl{lane});
      end"
        );
    }

    /// The loop is slow, so it waits for a change on either side.
    fn compare_volts(&mut self, chip: &Spec) {
        let (place, values) = lane_name(chip, Lane::Channel);
        let (channels, top) = (chip.channels, 3 * 64 * chip.channels - 1);
        let _ = writeln!(self.nets, "  reg [{top}:0] volts_compared;\n  real expected, actual;");
        let _ = writeln!(
            self.comparisons,
            "      if (volts_compared !== {{volts_rtl, volts_model, volts_known}})
        for (lane = 0; lane < {channels}; lane = lane + 1)
          if (!differs && volts_known[64*lane]) begin
            expected = $bitstoreal(volts_model[64*lane+:64]);
            actual = $bitstoreal(volts_rtl[64*lane+:64]);
            if (!(actual - expected <= $bitstoreal(third) && expected - actual <= $bitstoreal(third))) begin
              begin_report;
              $display(\"volts differs{place}: expected %f V, actual %f V\", {values}expected, actual);
            end
          end
      if (!differs) volts_compared = {{volts_rtl, volts_model, volts_known}};"
        );
    }

    /// Adds the kinds of vector that only a live bench has, and returns their tasks.
    fn live_tasks(&mut self) -> String {
        self.other_kinds += &format!(
            "        8: begin
          if (!differs) show;
          differs = 0;
          $display(\"{MARK}shown\");
          $fflush;
        end
        9: $display(\"{MARK}done %0d\", first);\n"
        );
        let show = |(index, name): &(usize, &str)| {
            format!("      $display(\"{MARK}port {index} %b\", {name}_rtl);\n")
        };
        format!(
            "  task show;\n    begin\n      adapter.lcdcosim_sense;\n{}    end\n  endtask
  task check;
    begin
      compare;
      if (differs) begin
        show;
        $display(\"{MARK}differs\");
      end
    end
  endtask\n",
            self.outputs.iter().map(show).collect::<String>()
        )
    }
}

/// The part of a `$display` format that names the bench's `lane`, and the values for it.
fn lane_name(chip: &Spec, lane: Lane) -> (String, String) {
    let (prefixes, channels) = (chip.details().channel_prefixes, chip.channels);
    let count = prefixes.len();
    let prefix = prefixes
        .iter()
        .enumerate()
        .skip(1)
        .fold(format!("\"{}\"", prefixes[0]), |rest, (nth, prefix)| {
            format!("lane % {count} == {nth} ? \"{prefix}\" : {rest}")
        });
    let channel = format!("{prefix}, lane % {channels} / {count} + 1, ");
    match lane {
        Lane::Channel => (" at %0s%0d".into(), channel),
        Lane::Group => (" at bit %0d".into(), "lane, ".into()),
        Lane::Port => (" at port %0d".into(), "lane, ".into()),
        Lane::RowOfChannels => {
            (" at %0s%0d row %0d".into(), format!("{channel}lane / {channels}, "))
        }
        _ => Default::default(),
    }
}
