//! Yosys's cells as Verilog.
//!
//! A cell's output is `NAME`, and its input `A` is the wire `NAME_A`. Every flip-flop and latch waits
//! `#0` before it looks at its inputs. All gates have then settled and no register has changed yet, so
//! it sees no glitch, and a gated clock cannot race its data.

use super::json::Cell;

/// The declaration of the output `name`, and what drives it. `initial` is a register's first value.
pub(super) fn verilog(cell: &Cell, name: &str, initial: &str) -> Result<String, String> {
    let width = cell.output().len();
    let text = match &*cell.kind {
        "$dff" | "$dffe" | "$adff" | "$adffe" | "$aldff" | "$aldffe" | "$dlatch" => {
            format!("  reg [{}:0] @ = {initial};\n{}", width - 1, register(cell))
        }
        kind => {
            let unknown = || format!("Yosys makes a `{kind}` of it, which has no plain form");
            let value = expression(cell, width).ok_or_else(unknown)?;
            format!("  wire [{}:0] @ = {value};\n", width - 1)
        }
    };
    Ok(text.replace('@', name).replace("ON(", "@("))
}

fn register(cell: &Cell) -> String {
    let has = |port: &str| !cell.port(port).is_empty();
    let is_active = |port: &str| {
        format!("@_{port} === 1'b{}", u8::from(cell.is_set(&format!("{port}_POLARITY"))))
    };
    let while_active = |port: &str, value: &str, list: &str| {
        format!("  always begin #0; if ({}) @ <= {value}; ON({list}); end\n", is_active(port))
    };
    if !has("CLK") {
        return while_active("EN", "@_D", "@_EN or @_D");
    }
    // As in Verilog, a change to or from x is an edge too.
    let (active, idle) = if cell.is_set("CLK_POLARITY") { (1, 0) } else { (0, 1) };
    let mut condition =
        format!("@_was !== @_CLK && (@_was === 1'b{idle} || @_CLK === 1'b{active})");
    let mut text = String::from("  reg @_was;\n");
    if has("EN") {
        condition += &format!(" && {}", is_active("EN"));
    }
    if has("ALOAD") {
        condition += &format!(" && !({})", is_active("ALOAD"));
        text += &while_active("ALOAD", "@_AD", "@_ALOAD or @_AD");
    } else if has("ARST") {
        let value = cell.digits("ARST_VALUE");
        condition += &format!(" && !({})", is_active("ARST"));
        text += &while_active("ARST", &format!("{}'b{value}", value.len()), "@_ARST");
    }
    text + &format!("  always begin #0; if ({condition}) @ <= @_D; @_was = @_CLK; ON(@_CLK); end\n")
}

fn expression(cell: &Cell, width: usize) -> Option<String> {
    let unary = |operator: &str| format!("{operator}@_A");
    let binary = |operator: &str| format!("@_A {operator} @_B");
    Some(match cell.kind.strip_prefix('$')? {
        "pos" => unary(""),
        "not" => unary("~"),
        "neg" => unary("-"),
        "logic_not" => unary("!"),
        "reduce_and" => unary("&"),
        "reduce_or" | "reduce_bool" => unary("|"),
        "reduce_xor" => unary("^"),
        "reduce_xnor" => unary("~^"),
        "and" => binary("&"),
        "or" => binary("|"),
        "xor" => binary("^"),
        "xnor" => binary("~^"),
        "logic_and" => binary("&&"),
        "logic_or" => binary("||"),
        "lt" => binary("<"),
        "le" => binary("<="),
        "eq" => binary("=="),
        "ne" => binary("!="),
        "eqx" => binary("==="),
        "nex" => binary("!=="),
        "ge" => binary(">="),
        "gt" => binary(">"),
        "add" => binary("+"),
        "sub" => binary("-"),
        "mul" => binary("*"),
        "div" => binary("/"),
        "mod" => binary("%"),
        "pow" => binary("**"),
        "shl" | "sshl" => binary("<<"),
        "shr" => binary(">>"),
        "sshr" => binary(">>>"),
        "shift" if cell.is_set("B_SIGNED") => "@_B < 0 ? @_A << -@_B : @_A >> @_B".into(),
        "shift" => binary(">>"),
        "shiftx" => format!("@_A[@_B +: {width}]"),
        "mux" => "@_S ? @_B : @_A".into(),
        "bwmux" => "@_A & ~@_S | @_B & @_S".into(),
        "bmux" => format!("@_A[@_S * {width} +: {width}]"),
        // It makes the mask of a write, and a simulator writes nothing at an unknown index.
        "demux" => format!("^@_S === 1'bx ? {width}'b0 : @_A << @_S * {}", cell.port("A").len()),
        "pmux" => {
            let case = |nth: usize| format!("@_S[{nth}] ? @_B[{} +: {width}] :\n    ", nth * width);
            (0..cell.port("S").len()).map(case).collect::<String>() + "@_A"
        }
        "tribuf" => format!("@_EN ? @_A : {width}'bz"),
        _ => return None,
    })
}
