//! Code coverage as an lcov file.

use std::collections::BTreeMap;
use std::fmt::Write;

use super::measure::{Hits, PointKind};

/// Blocks are lcov's lines, and toggles its branches. A line counts as its least-run block does.
pub fn text(counts: &Hits) -> String {
    let mut files: BTreeMap<&str, (BTreeMap<u32, u64>, Vec<_>)> = BTreeMap::new();
    for (point, &count) in counts.iter().filter(|(point, _)| point.kind != PointKind::Property) {
        let (lines, toggles) = files.entry(&point.file).or_default();
        if point.kind == PointKind::Toggle {
            toggles.push((point.line, count));
        } else {
            for &line in &point.span {
                lines.entry(line).and_modify(|least| *least = count.min(*least)).or_insert(count);
            }
        }
    }
    let mut text = String::new();
    for (file, (mut lines, toggles)) in files {
        let _ = writeln!(
            text,
            "TN:\nSF:{}",
            std::path::absolute(file).unwrap_or(file.into()).display()
        );
        let block_lines: Vec<_> = lines.keys().copied().collect();
        // lcov wants a line record under each branch, so a declaration counts its toggles.
        for &(line, count) in toggles.iter().filter(|(line, _)| !block_lines.contains(line)) {
            *lines.entry(line).or_default() += count;
        }
        let branches = consistent_branches(&lines, toggles);
        for (branch, &(line, count)) in branches.iter().enumerate() {
            let count = if lines[&line] == 0 { "-".into() } else { count.to_string() };
            let _ = writeln!(text, "BRDA:{line},0,{branch},{count}");
        }
        let taken = branches.iter().filter(|&&(_, count)| count > 0).count();
        let _ = writeln!(text, "BRF:{}\nBRH:{taken}", branches.len());
        for (line, count) in &lines {
            let _ = writeln!(text, "DA:{line},{count}");
        }
        let _ = writeln!(
            text,
            "LF:{}\nLH:{}\nend_of_record",
            lines.len(),
            lines.values().filter(|&&count| count > 0).count()
        );
    }
    text
}

/// The line and count of each branch. lcov 2 demands that a line is hit just if one of its branches is.
///
/// Where a declaration shares its line with a block, no hole may be lost to that. So a line that was
/// not reached loses its bits that toggled, and one whose bits never toggled gains a branch for the block.
fn consistent_branches(
    lines: &BTreeMap<u32, u64>,
    mut toggles: Vec<(u32, u64)>,
) -> Vec<(u32, u64)> {
    toggles.retain(|&(line, count)| count == 0 || lines[&line] > 0);
    let is_still = |bits: &&[(u32, u64)]| bits.iter().all(|&(_, count)| count == 0);
    let still = toggles.chunk_by(|a, b| a.0 == b.0).filter(is_still);
    let blocks: Vec<_> = still.map(|bits| (bits[0].0, lines[&bits[0].0])).collect();
    toggles.extend(blocks.into_iter().filter(|&(_, count)| count > 0));
    toggles
}

#[cfg(test)]
mod tests {
    use super::super::measure::Point;
    use super::*;

    #[test]
    fn a_line_is_hit_just_if_one_of_its_branches_is_and_keeps_its_holes() {
        let point = |line, what: &str| Point {
            file: "/a.sv".into(),
            line,
            column: 0,
            kind: if what == "block" { PointKind::Line } else { PointKind::Toggle },
            what: what.into(),
            span: vec![line],
        };
        let counts = [
            (point(1, "block"), 0),
            (point(1, "moves"), 7),
            (point(1, "still"), 0),
            (point(2, "block"), 5),
            (point(2, "still"), 0),
            (point(3, "moves"), 4),
        ];
        assert_eq!(
            text(&counts.into()),
            "TN:\nSF:/a.sv\nBRDA:1,0,0,-\nBRDA:2,0,1,0\nBRDA:3,0,2,4\nBRDA:2,0,3,5\nBRF:4\nBRH:2\n\
             DA:1,0\nDA:2,5\nDA:3,4\nLF:3\nLH:2\nend_of_record\n"
        );
    }
}
