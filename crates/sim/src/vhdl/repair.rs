//! Mends the Verilog of GHDL 2.0, which as it stands is not always the circuit that GHDL made.
//!
//! What it leaves out is read from the same netlist written as VHDL. Each repair looks for a fault of
//! that version, and so leaves a right netlist alone.

use std::collections::HashMap;

use super::listing::{Listing, choice};
use super::{flaws, registers};

/// How deep a port's drivers are searched for a `Z`.
const MAX_DEPTH: usize = 12;

/// The mended Verilog, and the first thing that is still wrong in it. `said` has GHDL's warnings.
pub(super) fn repair(verilog: &str, vhdl: &str, said: &str) -> (String, Option<String>) {
    let (Omissions { defaults, edges, first_values }, mut flaw) = (Omissions::read(vhdl), None);
    let modules = verilog.split_inclusive("\nendmodule\n").map(|module| {
        let (lines, initial) = mend_lines(module, &defaults);
        let mut listing = Listing::new(lines);
        initial.keys().for_each(|signal| listing.redeclare(signal, "wire"));
        let lost = registers::restore(&mut listing, &edges, &initial).err().map(|net| {
            format!(
                "{}: it finds no register for this clocked logic. Write it at a constant index, \
                 in a `for` loop, and reset the whole of a signal or none of it.",
                listing.place_of(&net)
            )
        });
        flaw = flaw.take().or(lost).or_else(|| flaws::find(&listing, said));
        give_first_values(&mut listing, &first_values);
        order_writes(&mut listing);
        let_ports_float(&mut listing);
        listing
    });
    let modules: Vec<_> = modules.collect();
    let is_name =
        |word: &str| modules.iter().any(|module| module.declares(word) || module.name() == word);
    let lines = modules.iter().flat_map(|module| &module.lines).flat_map(|text| text.lines());
    (lines.map(|line| escape_names(line, &is_name) + "\n").collect(), flaw)
}

/// What the netlist has as VHDL and lacks as Verilog, by net.
#[derive(Default)]
struct Omissions {
    /// The `others` value of each selection.
    defaults: HashMap<String, String>,
    /// The event of each clock edge.
    edges: HashMap<String, String>,
    /// The initial value of each register that has one.
    first_values: HashMap<String, String>,
}

impl Omissions {
    fn read(vhdl: &str) -> Self {
        let (mut found, mut selected) = (Self::default(), "");
        for line in vhdl.lines().map(str::trim) {
            let value = |mark: &str| Some(operand(line.strip_suffix(';')?.split_once(mark)?.1));
            match line.split(' ').collect::<Vec<_>>()[..] {
                ["with", _, "select", net, "<="] => selected = net,
                ["signal", net, ..] => {
                    found.first_values.extend(value(" := ").map(|value| (net.into(), value)));
                }
                [net, "<=", "'1'", "when", edge @ ("rising_edge" | "falling_edge"), clock, ..] => {
                    let edge = if edge == "rising_edge" { "posedge" } else { "negedge" };
                    let event = format!("{edge} {}", clock.trim_matches(['(', ')']));
                    found.edges.insert(net.into(), event);
                }
                _ => found.defaults.extend(
                    (line.strip_suffix(" when others;"))
                        .map(|value| (selected.into(), operand(value))),
                ),
            }
        }
        found
    }
}

/// A register with an asynchronous reset is written without its initial value.
fn give_first_values(listing: &mut Listing, first_values: &HashMap<String, String>) {
    for at in 2..listing.lines.len() {
        let is_reset = listing.lines[at - 2].starts_with("  always @(")
            && listing.lines[at - 1].starts_with("    if (");
        let register = listing.lines[at].split_whitespace().next().unwrap_or_default();
        if let Some(value) = first_values.get(register).filter(|_| is_reset) {
            let initial = format!("  initial {register} <= {value};\n");
            listing.lines[at - 2].insert_str(0, &initial);
        }
    }
}

/// Each write port of a memory is a block of its own, which leaves it to chance which wins.
///
/// Those on one edge become one block, in which the later does.
fn order_writes(listing: &mut Listing) {
    let mut blocks = HashMap::<(String, String), (usize, String)>::new();
    for at in 0..listing.lines.len() {
        let Some(memory) = listing.memory_written_at(at).map(String::from) else { continue };
        let [event, enable, write] =
            [2, 1, 0].map(|back| std::mem::take(&mut listing.lines[at - back]));
        blocks.entry((memory, event)).or_insert((at, String::new())).1 +=
            &format!("{enable}\n{write}\n");
    }
    for ((_, event), (at, writes)) in blocks {
        listing.lines[at] = format!("{event} begin\n{writes}  end");
    }
}

/// A VHDL name or literal in Verilog.
fn operand(vhdl: &str) -> String {
    match vhdl.trim_matches(['(', ')']).split(' ').collect::<Vec<_>>()[..] {
        [top, "downto", "0", "=>", digit] => {
            format!("{{{top} + 1{{1'b{}}}}}", digit.trim_matches('\''))
        }
        [word] if word.starts_with(['"', '\'']) => {
            format!("{}'b{}", word.len() - 2, word.trim_matches(['"', '\'']))
        }
        _ => vhdl.into(),
    }
}

/// The lines with each gate mended, and the digits that each signal with an initial value starts with.
fn mend_lines(
    module: &str,
    defaults: &HashMap<String, String>,
) -> (Vec<String>, HashMap<String, String>) {
    let (mut lines, mut initial) = (Vec::<String>::new(), HashMap::new());
    let mut source = module.lines().map(with_sized_literals).peekable();
    while let Some(mut line) = source.next() {
        if line.ends_with("// (isignal)") && lines.last().is_some_and(|last| last == "  always @*")
        {
            // The register behind the signal has the value too, and two writers would race.
            lines.pop();
            let value = source
                .next_if(|next| next == "  initial")
                .and_then(|_| source.next())
                .unwrap_or_default();
            let digits =
                value.trim_end_matches(';').rsplit_once("'b").map_or("", |(_, digits)| digits);
            initial
                .insert(line.split_whitespace().next().unwrap_or_default().into(), digits.into());
            line = format!("  assign {}", line.trim_start());
        } else if line == "    endcase"
            && let Some((label, branch)) = lines.last().and_then(|last| last.split_once(": "))
            && let Some((net, _)) =
                branch.split_once(" <= ").filter(|_| !label.ends_with("default"))
            && let Some(value) = defaults.get(net)
        {
            lines.push(format!("      default: {net} <= {value};"));
        }
        lines.push(signed_gate(&line).unwrap_or(line));
    }
    (lines, initial)
}

/// A wide constant is written as in VHDL, which to Verilog is text.
fn with_sized_literals(line: &str) -> String {
    let piece = |(index, piece): (usize, &str)| match index % 2 {
        0 => piece.to_owned(),
        _ if !piece.is_empty() && piece.chars().all(|digit| "01XZ".contains(digit)) => {
            format!("{}'b{piece}", piece.len())
        }
        _ => format!("\"{piece}\""),
    };
    if line.matches('"').count().is_multiple_of(2) {
        line.split('"').enumerate().map(piece).collect()
    } else {
        line.into()
    }
}

/// Signed operators are written as unsigned ones, or in VHDL.
fn signed_gate(line: &str) -> Option<String> {
    let words: Vec<_> = line.split([' ', ';']).filter(|word| !word.is_empty()).collect();
    let signed = |operand: &str| format!("$signed({operand})");
    let (net, value) = match words[..] {
        ["assign", net, "=", value, ">>", by] if value.starts_with("$signed(") => {
            (net, format!("{value} >>> {by}"))
        }
        ["assign", net, "=", left, sign, right, "//", "sdiv" | "srem"] => {
            (net, format!("{} {sign} {}", signed(left), signed(right)))
        }
        ["assign", net, "=", left, "%", right, "//", "smod"] => {
            let (rest, right) = (format!("{} % {}", signed(left), signed(right)), signed(right));
            (net, format!("{rest} + ({rest} != 0 && ({rest} < 0) != ({right} < 0) ? {right} : 0)"))
        }
        [net, "<=", "std_logic_vector(abs", value] => {
            let value = value.strip_suffix(')')?;
            (net, format!("{value} < 0 ? -{value} : {value}"))
        }
        [net, "<=", yes, "when", left, sign, right, "else", no] => {
            (net, format!("{left} {sign} {right} ? {yes} : {no}"))
        }
        _ => return None,
    };
    Some(format!("  assign {net} = {value};"))
}

/// Brings each `Z` right up to its port, since Verilator takes none through a plain net.
///
/// An instance's `inout` is also joined to the port itself, or it could never read it.
fn let_ports_float(listing: &mut Listing) {
    let ports = listing.gates().filter(|(net, ..)| listing.is_port(net));
    let ports: Vec<_> =
        ports.map(|(port, driver, _)| (port.to_owned(), driver.to_owned())).collect();
    for (port, driver) in ports {
        let inner = listing
            .driver(&driver)
            .filter(|net| driver.ends_with("_oport") && listing.driver(net).is_none());
        let inner = inner.map(|net| format!("({net})"));
        let is_connection = |line: &&mut String| {
            line.starts_with("    .") && inner.as_ref().is_some_and(|net| line.contains(net))
        };
        if let Some(line) = listing.lines.iter_mut().find(is_connection) {
            *line = line.replace(&inner.unwrap_or_default(), &format!("({port})"));
            listing.replace_gate(&port, String::new());
        } else if let Some(value) = floating(listing, &driver, 0) {
            listing.replace_gate(&port, format!("  assign {port} = {value};"));
        }
    }
}

/// `operand` as one expression down to each `Z` in it, if there is one.
fn floating(listing: &Listing, operand: &str, depth: usize) -> Option<String> {
    if operand
        .split_once("'b")
        .is_some_and(|(_, digits)| digits.chars().all(|digit| "zZ".contains(digit)))
    {
        return Some(operand.into());
    }
    let driver =
        listing.driver(operand).filter(|_| depth < MAX_DEPTH && !listing.is_port(operand))?;
    let Some([condition, yes, no]) = choice(driver) else {
        return floating(listing, driver, depth + 1).filter(|_| !driver.contains(' '));
    };
    match [yes, no].map(|arm| floating(listing, arm, depth + 1)) {
        [None, None] => None,
        [a, b] => Some(format!(
            "({condition} ? {} : {})",
            a.unwrap_or(yes.into()),
            b.unwrap_or(no.into())
        )),
    }
}

/// A VHDL name may be a Verilog keyword, such as `reg` or `input`.
fn escape_names(line: &str, is_name: &dyn Fn(&str) -> bool) -> String {
    let is_word = |letter: char| letter.is_alphanumeric() || "_$'\\".contains(letter);
    let code = line.len().min(
        ["//", "/*", "\""].iter().filter_map(|mark| line.find(mark)).min().unwrap_or(usize::MAX),
    );
    let (mut text, mut rest) = (String::new(), &line[..code]);
    while let Some(start) = rest.find(is_word) {
        let end =
            rest[start..].find(|letter| !is_word(letter)).map_or(rest.len(), |end| start + end);
        let (word, after) = (&rest[start..end], &rest[end..]);
        text += &rest[..start];
        let opens_line = text.trim_start_matches([' ', '(']).is_empty();
        let is_written =
            after.starts_with(['[']) || after.starts_with(" <=") || after.starts_with(" =");
        let is_keyword = opens_line
            && !is_written
            && ["input", "output", "wire", "reg", "assign", "always", "initial"].contains(&word);
        text += &if is_name(word) && !is_keyword { format!("\\{word} ") } else { word.into() };
        rest = after;
    }
    text + rest + &line[code..]
}
