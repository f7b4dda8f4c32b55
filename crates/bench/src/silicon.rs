//! How long `prove` takes on designs in the styles of real silicon, from their sources to the verdict.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use serde_json::Value;

use crate::Result;

const FOLDER: &str = "tests/verify/silicon";

/// The style of each design, its chip, and its options with paths from [`FOLDER`].
const DESIGNS: [(&str, &str, &str); 9] = [
    ("Latches behind clock gates", "ks0678", "-f ks_asic/files.f --map ks_asic/top.map"),
    (
        "The same, wrong for one word",
        "ks0678",
        "--rtl latch_needle.sv --rtl cells --map ks_asic/top.map",
    ),
    ("Oversampled, with RAM banks that swap", "ks0678", "--rtl ks_fpga --map ks_fpga/emu.map"),
    ("Oversampled", "jbt6l77", "--rtl small/m_clk_ok.v --map small/m_clk_ok.map"),
    ("An output latch", "jbt6l77", "--rtl small/ok_latch.v"),
    ("A packed array", "jbt6l77", "--rtl small/ok_packed.sv"),
    ("A line store that shifts", "jbt6l77", "--rtl small/ok_pipe.v"),
    ("An input pipeline, written on the falling edge", "t6l79", "--rtl t6_pipelined.sv"),
    ("Two-phase latches throughout", "t6l79", "--rtl t6_two_phase.sv"),
];

/// The resident memory of a process and all that it has started, in kibibytes.
fn resident(process: &str) -> f64 {
    let status = fs::read_to_string(format!("/proc/{process}/status")).unwrap_or_default();
    let own =
        status.lines().find_map(|line| line.strip_prefix("VmRSS:")?.split_whitespace().next());
    let threads = fs::read_dir(format!("/proc/{process}/task")).into_iter().flatten().flatten();
    let children: String = threads
        .filter_map(|thread| fs::read_to_string(thread.path().join("children")).ok())
        .collect();
    let own = own.and_then(|number| number.parse().ok()).unwrap_or(0.0);
    own + children.split_whitespace().map(resident).sum::<f64>()
}

/// The verdict, the seconds that it took, and the most megabytes in use at once.
fn prove(chip: &str, options: &str, scratch: &Path) -> Result<(String, f64, f64)> {
    let mut command = Command::new(fs::canonicalize(crate::command::COMMAND)?);
    command.args(["prove", chip, "--jobs", "2", "--json"]).args(options.split_whitespace());
    command.arg("--out").arg(scratch.join("proofs")).env("LCDCOSIM_CACHE", scratch.join("cache"));
    let (json, started) = (scratch.join("proof.json"), Instant::now());
    command.current_dir(FOLDER).stdout(fs::File::create(&json)?).stderr(Stdio::null());
    let (mut child, mut most) = (command.spawn()?, 0.0_f64);
    while child.try_wait()?.is_none() {
        most = most.max(resident(&child.id().to_string()));
        std::thread::sleep(Duration::from_millis(50));
    }
    let seconds = started.elapsed().as_secs_f64();
    let proof: Value = serde_json::from_slice(&fs::read(json)?)?;
    let verdict = proof["verdict"].as_str().ok_or_else(|| format!("no verdict for {options}"))?;
    Ok((verdict.into(), seconds, most * 1024.0 / 1e6))
}

pub fn report(scratch: &Path) -> Result<()> {
    println!("\n| Design | Chip | Verdict | Seconds | Memory |\n|---|---|---|--:|--:|");
    // The first also builds Verilator's runtime, which a user does only once.
    let bundled = ["ks0678", "t6l79", "jbt6l77", "mn838896"].map(|it| ("The bundled RTL", it, ""));
    prove("jbt6l77", "--set outputs=12", scratch)?;
    for (style, chip, options) in bundled.into_iter().chain(DESIGNS) {
        let (verdict, seconds, megabytes) = prove(chip, options, scratch)?;
        println!("| {style} | {chip} | {verdict} | {seconds:.0} | {megabytes:.0} MB |");
    }
    Ok(())
}
