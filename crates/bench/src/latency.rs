//! How long a user waits between an edit and its verdict.

use std::fs;
use std::path::Path;

use lcdcosim::{Rtl, find_chip};

use crate::command::Verify;
use crate::{Result, medians};

const GOOD: &str = "{{18{datpol2}}, {18{datpol1}}}";
const SWAPPED: &str = "{{18{datpol1}}, {18{datpol2}}}";

pub fn report(scratch: &Path) -> Result<()> {
    let chip = find_chip("ks0678")?;
    let source: String =
        Rtl::bundled(chip)?.files.iter().map(fs::read_to_string).collect::<std::io::Result<_>>()?;
    let path = scratch.join("edited.sv");
    let edited = Verify::new(chip, scratch).rtl(path.to_str());
    // Only one random word in 4096 shows this fault, so that the directed cases miss it.
    let fault = format!("(d[11:0] == 12'h9d3 ? {SWAPPED} : {GOOD})");
    let [to_verdict, to_shrunk, overhead] = medians(|| {
        // The comment makes each round's source one that the cache has never seen.
        fs::write(
            &path,
            format!("// {:?}\n{}", std::time::SystemTime::now(), source.replace(GOOD, &fault)),
        )?;
        let failing = edited.expect(1, 1000, 2)?;
        let cached = Verify::new(chip, scratch).run(1, 2)?;
        Ok([failing.wall_seconds, failing.seconds(), cached.wall_seconds])
    })?;
    println!("\n| Wait, on ks0678 | Seconds |\n|---|--:|");
    println!("| From an RTL edit to its failure, shrunk | {to_verdict:.2} |");
    println!("| Of that, finding and shrinking the fault | {to_shrunk:.2} |");
    println!("| A whole cached run of one random case | {overhead:.2} |");
    Ok(())
}
