//! A simulator's VCD file, moved onto the time axis of a failure's waveform and joined with it.
//!
//! This works on the text, since the `vcd` crate refuses the scopes and types of SystemVerilog.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use crate::waveform::NS_PER_STEP;
use lcdcosim_sim::testbench::STEP_MARKER;

/// The waveform's own identifiers have at most two characters, so none begins with these three.
const ID_PREFIX: &str = "~~~";

/// The value of each identifier, as it stands before the identifier in a VCD file.
type Values = BTreeMap<String, String>;

pub(super) struct Dump {
    /// The design's scopes and variables, without those of the bench and the adapter.
    declarations: String,
    /// What has changed by the end of each step.
    steps: BTreeMap<u64, Values>,
}

impl Dump {
    /// `number` gives the step for a count of steps taken. That count is the time in Verilator's
    /// file, and the value of [`STEP_MARKER`] in that of Icarus.
    pub fn read(text: &str, number: &dyn Fn(u64) -> u64) -> Self {
        let (header, body) = text.split_once("$enddefinitions").unwrap_or_default();
        let (declarations, ids, marker) = read_header(header);
        let (mut steps, mut taken) = (BTreeMap::<u64, Values>::new(), 0);
        for slot in body.split("\n#").skip(1) {
            let mut lines = slot.lines();
            let time = lines.next().and_then(|time| time.trim().parse().ok());
            let changes: Vec<_> = lines.filter_map(change).collect();
            let marked = changes.iter().rfind(|(_, id)| Some(*id) == marker);
            let marked = marked.and_then(|(bits, _)| u64::from_str_radix(bits[1..].trim(), 2).ok());
            taken = if marker.is_some() { marked } else { time }.unwrap_or(taken);
            let kept = changes.into_iter().filter(|(_, id)| ids.contains(id));
            let values = steps.entry(number(taken)).or_default();
            values.extend(kept.map(|(value, id)| (id.into(), value.into())));
        }
        Self { declarations, steps }
    }

    /// `waveform` with the last steps of this that fit in `most_bytes`, and the first of those steps.
    pub fn join(mut self, waveform: &str, most_bytes: usize) -> Option<(String, u64)> {
        let size = |values: &Values| -> usize {
            values.iter().map(|(id, value)| ID_PREFIX.len() + id.len() + value.len() + 1).sum()
        };
        let mut bytes = self.declarations.len() + self.steps.values().map(size).sum::<usize>();
        while bytes > most_bytes {
            // The step after the one that is dropped takes over its values.
            let ((_, mut values), mut next) = (self.steps.pop_first()?, self.steps.first_entry()?);
            for (id, value) in std::mem::take(next.get_mut()) {
                let length = ID_PREFIX.len() + id.len() + 1;
                bytes -= values.insert(id, value).map_or(0, |old| length + old.len());
            }
            *next.get_mut() = values;
        }
        let first = *self.steps.first_key_value()?.0;

        let (header, body) = waveform.split_once("$upscope $end\n$enddefinitions")?;
        let mut text = format!(
            "{header}$scope module design $end\n{}$upscope $end\n$upscope $end\n$enddefinitions",
            self.declarations
        );
        for line in body.split_inclusive('\n') {
            text += line;
            let time = line.strip_prefix('#').and_then(|time| time.trim().parse::<u64>().ok());
            while let Some(step) = self.steps.first_entry()
                && time.is_some_and(|time| step.key() * NS_PER_STEP <= time)
            {
                for (id, value) in step.remove() {
                    let _ = writeln!(text, "{value}{ID_PREFIX}{id}");
                }
            }
        }
        Some((text, first))
    }
}

/// The design's declarations, the identifiers in them, and that of any [`STEP_MARKER`].
fn read_header(header: &str) -> (String, BTreeSet<&str>, Option<&str>) {
    let (mut text, mut ids, mut marker) = (String::new(), BTreeSet::new(), None);
    // Whether each open scope is the design's.
    let mut scopes: Vec<bool> = Vec::new();
    for command in header.split(" $end").flat_map(|part| part.split("\n$end")) {
        let is_inside = scopes.last() == Some(&true);
        match command.split_whitespace().collect::<Vec<_>>()[..] {
            ["$scope", kind, name] => {
                let is_ours =
                    scopes.is_empty() || name == "adapter" || name.starts_with("lcdcosim_");
                scopes.push(is_inside || !is_ours || name == "lcdcosim_design");
                if scopes.last() == Some(&true) {
                    let kind =
                        if ["task", "function", "begin"].contains(&kind) { kind } else { "module" };
                    let _ = writeln!(text, "$scope {kind} {name} $end");
                }
            }
            ["$upscope"] if scopes.pop() == Some(true) => text += "$upscope $end\n",
            ["$var", _, _, id, STEP_MARKER, ..] if !is_inside => marker = Some(id),
            ["$var", kind, width, id, ref name @ ..] if is_inside => {
                let _ =
                    writeln!(text, "$var {kind} {width} {ID_PREFIX}{id} {} $end", name.join(" "));
                ids.insert(id);
            }
            _ => {}
        }
    }
    (text, ids, marker)
}

/// The value and the identifier of a line such as `1#` or `b0110 #`.
fn change(line: &str) -> Option<(&str, &str)> {
    match line.bytes().next()? {
        b'b' | b'B' | b'r' | b'R' => line.split_at_checked(line.find(' ')? + 1),
        b'0' | b'1' | b'x' | b'X' | b'z' | b'Z' => line.split_at_checked(1),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const WAVEFORM: &str = "$scope module chip $end\n$var wire 1 ! clk $end\n$upscope $end\n\
        $enddefinitions $end\n#0\n0!\n#10\n1!\n#20\n0!\n#30\n";
    const DUMP: &str = "$scope module TOP $end\n$scope module lcdcosim_adapter $end\n\
        $var wire 1 ! net $end\n$scope module top $end\n$var wire 4 # count [3:0] $end\n\
        $var wire 1 $ busy $end\n$upscope $end\n$upscope $end\n$upscope $end\n\
        $enddefinitions $end\n#0\n0!\nb0000 #\n1$\n#1\n1!\nb0001 #\n#2\nb0010 #\n";

    #[test]
    fn too_large_a_dump_loses_its_first_steps_and_keeps_their_values() {
        let join = |most_bytes| Dump::read(DUMP, &|taken| taken).join(WAVEFORM, most_bytes);
        let body = |text: &str| text.split_once("$enddefinitions $end\n").unwrap().1.to_owned();
        let (whole, first) = join(1000).unwrap();
        assert_eq!(first, 0);
        assert!(
            whole.contains("design $end\n$scope module top $end\n$var wire 4 ~~~# count [3:0]")
        );
        assert_eq!(
            body(&whole),
            "#0\nb0000 ~~~#\n1~~~$\n0!\n#10\nb0001 ~~~#\n1!\n#20\nb0010 ~~~#\n0!\n#30\n"
        );
        let (cut, first) = join(120).unwrap();
        assert_eq!(
            (first, &*body(&cut)),
            (2, "#0\n0!\n#10\n1!\n#20\nb0010 ~~~#\n1~~~$\n0!\n#30\n")
        );
        assert!(join(100).is_none());
    }
}
