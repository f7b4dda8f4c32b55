//! Stand-ins for the library packages in which GHDL 2.0 synthesizes some functions wrongly.
//!
//! Synthesis never reads a library function's body: it has a circuit of its own for each, and the
//! wrong ones leave no trace in the netlist. So the sources are pointed at packages that define
//! those functions as the library does, in terms of others that come out right.

use std::fmt::Write;

use super::ghdl::Standard;
use super::sources::Source;
use super::tokens::tokens;

const COMPARISONS: &str = r#""<" "<=" ">" ">=" "=" "/=""#;
const LOGIC: &str = r#""not" "and" "or" "nand" "nor" "xor" "xnor""#;
const MATCHING: &str = r#""?<" "?<=" "?>" "?>=" "?=" "?/=""#;

/// A name of a package is either kept or replaced, with all of its overloads.
struct Package {
    name: &'static str,
    /// Lists of names.
    kept: &'static [&'static str],
    kept_in_2008: &'static [&'static str],
    /// For each of these, the `V`, `I` and `TO_V` that the overloads mention.
    types: &'static [[&'static str; 3]],
    overloads: &'static [Overload],
}

/// Some names, their signature, and what each returns for the operands `l` and `r`.
///
/// `@` is the library's function of the same name, `NUMERIC_@` that of numeric_std, `OP` the plain operator and `$` the package. With no body the library's
/// own overload is taken. A signature that starts with `08` is new in VHDL-2008.
struct Overload(&'static str, &'static str, &'static str);

const PACKAGES: [Package; 5] = [
    Package {
        name: "numeric_std",
        kept: &[
            r#"unsigned signed "&" "abs" "sll" "srl" shift_left shift_right"#,
            "to_integer to_unsigned to_signed std_match to_01",
            LOGIC,
        ],
        kept_in_2008: &[
            r#"unresolved_unsigned unresolved_signed u_unsigned u_signed "sla" "sra""#,
            "find_leftmost find_rightmost minimum maximum to_x01 to_x01z to_ux01 is_x",
            "to_string to_bstring to_ostring to_hstring read write hread hwrite oread owrite",
            MATCHING,
        ],
        types: &[
            ["$.unsigned", "natural", "$.to_unsigned"],
            ["$.signed", "integer", "$.to_signed"],
        ],
        overloads: &[
            // GHDL cuts the integer to the vector's length.
            Overload(COMPARISONS, "V, V return boolean", ""),
            Overload(
                COMPARISONS,
                "V, I return boolean",
                "(is_short(l) and $.to_integer(l) OP r) or (not is_short(l) and @(l, TO_V(r, l'length)))",
            ),
            Overload(
                COMPARISONS,
                "I, V return boolean",
                "(is_short(r) and l OP $.to_integer(r)) or (not is_short(r) and @(TO_V(l, r'length), r))",
            ),
            // It swaps the operands of `integer - signed`, leaves the integer of a product whole, and
            // does not extend an integer's sign past 32 bits.
            Overload(r#""+" "-" "*" "/" "rem" "mod""#, "V, V return V", ""),
            Overload(r#""+" "-" "*""#, "V, I return V", "@(l, TO_V(r, l'length))"),
            Overload(r#""+" "-" "*""#, "I, V return V", "@(TO_V(l, r'length), r)"),
            Overload(r#""-""#, "$.signed return $.signed", ""),
            Overload(r#""+" "-""#, "08 V, std_ulogic return V", ""),
            Overload(r#""+" "-""#, "08 std_ulogic, V return V", ""),
            // It drops the sign where it shortens a signed vector.
            Overload("resize", "V, natural return V", "resized(l, r)"),
            Overload("resize", "08 V, V return V", "resized(l, r'length)"),
            Overload(r#""/""#, "V, I return V", "quotient(l, r)"),
            Overload(r#""/""#, "I, V return V", "quotient(l, r)"),
            Overload(
                r#""rem" "mod""#,
                "V, I return V",
                "resized(@(widened(l), TO_V(r, wide(l'length))), l'length)",
            ),
            Overload(
                r#""rem" "mod""#,
                "I, V return V",
                "resized(@(TO_V(l, wide(r'length)), widened(r)), r'length)",
            ),
            // It loses the bits that go round more than once.
            Overload(r#"rotate_left "rol""#, "V, integer return V", "rotated(l, r)"),
            Overload(r#"rotate_right "ror""#, "V, integer return V", "rotated(l, -r)"),
        ],
    },
    Package {
        name: "numeric_std_unsigned",
        kept: &[],
        kept_in_2008: &[
            r#""+" "-" "/" "rem" "mod" "sla" "sra" shift_left shift_right rotate_left rotate_right"#,
            "find_leftmost find_rightmost minimum maximum resize to_integer to_slv to_sulv",
            "to_stdlogicvector to_std_logic_vector to_stdulogicvector to_std_ulogic_vector",
            MATCHING,
        ],
        types: &[["std_ulogic_vector", "natural", ""]],
        overloads: &[
            Overload(COMPARISONS, "V, V return boolean", ""),
            Overload(
                COMPARISONS,
                "V, I return boolean",
                "NUMERIC_@(widened(as_unsigned(l)), as_unsigned(bits(r, wide(l'length))))",
            ),
            Overload(
                COMPARISONS,
                "I, V return boolean",
                "NUMERIC_@(as_unsigned(bits(l, wide(r'length))), widened(as_unsigned(r)))",
            ),
            Overload(r#""*""#, "V, V return V", ""),
            Overload(
                r#""*""#,
                "V, I return V",
                "std_ulogic_vector(NUMERIC_@(as_unsigned(l), as_unsigned(bits(r, l'length))))",
            ),
            Overload(
                r#""*""#,
                "I, V return V",
                "std_ulogic_vector(NUMERIC_@(as_unsigned(bits(l, r'length)), as_unsigned(r)))",
            ),
        ],
    },
    Package {
        name: "std_logic_unsigned",
        kept: &[r#""+" "-" "*" shl shr conv_integer"#],
        kept_in_2008: &[],
        types: &[["std_logic_vector", "integer", ""]],
        overloads: &[
            // This library compares as signed numbers, one bit longer than the vector.
            Overload(COMPARISONS, "V, V return boolean", ""),
            Overload(COMPARISONS, "V, I return boolean", "order(l, r) OP 0"),
            Overload(COMPARISONS, "I, V return boolean", "0 OP order(r, l)"),
        ],
    },
    Package {
        name: "std_logic_signed",
        kept: &[r#""+" "*" "abs" shl shr conv_integer"#, COMPARISONS],
        kept_in_2008: &[],
        types: &[["std_logic_vector", "integer", ""]],
        overloads: &[
            Overload(r#""-""#, "V return V", ""),
            Overload(r#""-""#, "V, V return V", ""),
            Overload(r#""-""#, "V, I return V", ""),
            Overload(r#""-""#, "V, std_logic return V", ""),
            Overload(r#""-""#, "std_logic, V return V", ""),
            Overload(r#""-""#, "I, V return V", "difference(l, r)"),
        ],
    },
    Package {
        name: "std_logic_arith",
        kept: &[
            r#"unsigned signed small_int "&" "+" "*" "abs" shl shr ext sxt"#,
            "conv_integer conv_unsigned conv_signed conv_std_logic_vector",
            COMPARISONS,
        ],
        kept_in_2008: &[],
        types: &[["$.unsigned", "integer", ""], ["$.signed", "integer", ""]],
        overloads: &[
            Overload(
                r#""-""#,
                "I, $.signed return $.signed",
                "$.signed(difference(l, std_logic_vector(r)))",
            ),
            Overload(
                r#""-""#,
                "I, $.signed return std_logic_vector",
                "difference(l, std_logic_vector(r))",
            ),
            Overload(r#""-""#, "$.signed return $.signed", ""),
            Overload(r#""-""#, "$.signed return std_logic_vector", ""),
            Overload(r#""-""#, "V, V return V", ""),
            Overload(r#""-""#, "V, V return std_logic_vector", ""),
            Overload(r#""-""#, "V, $.signed return $.signed", ""),
            Overload(r#""-""#, "V, $.signed return std_logic_vector", ""),
            Overload(r#""-""#, "$.signed, V return $.signed", ""),
            Overload(r#""-""#, "$.signed, V return std_logic_vector", ""),
            Overload(r#""-""#, "V, I return V", ""),
            Overload(r#""-""#, "V, I return std_logic_vector", ""),
            Overload(r#""-""#, "I, V return V", ""),
            Overload(r#""-""#, "I, V return std_logic_vector", ""),
            Overload(r#""-""#, "V, std_ulogic return V", ""),
            Overload(r#""-""#, "V, std_ulogic return std_logic_vector", ""),
            Overload(r#""-""#, "std_ulogic, V return V", ""),
            Overload(r#""-""#, "std_ulogic, V return std_logic_vector", ""),
        ],
    },
];

/// What the bodies above call.
const HELPERS: &str = include_str!("../../bridge/arithmetic.vhd");

impl Package {
    fn stand_in(&self) -> String {
        format!("lcdcosim_{}", self.name)
    }

    fn replaces(&self, name: &str) -> bool {
        let mut names = self.overloads.iter().flat_map(|Overload(names, ..)| names.split(' '));
        names.any(|own| own.eq_ignore_ascii_case(name))
    }

    /// What takes the place of `ieee.PACKAGE.all` in a use clause. It is one line.
    fn everything(&self, standard: Standard) -> String {
        let new = self.kept_in_2008.iter().filter(|_| standard == Standard::Vhdl2008);
        let kept = self.kept.iter().chain(new).flat_map(|names| names.split(' '));
        let kept = kept.map(|name| format!("ieee.{}.{name}, ", self.name));
        format!("{}work.{}.all", kept.collect::<String>(), self.stand_in())
    }

    fn text(&self, standard: Standard) -> String {
        let (mut declared, mut declarations, mut bodies) =
            (Vec::new(), String::new(), String::new());
        for &[vector, integer, conversion] in self.types {
            for &Overload(names, signature, body) in self.overloads {
                let signature = match signature.strip_prefix("08 ") {
                    Some(_) if standard == Standard::Vhdl93 => continue,
                    new => new.unwrap_or(signature).replace('V', vector).replace('I', integer),
                };
                for name in names.split(' ') {
                    if declared.contains(&(name, signature.clone())) {
                        continue;
                    }
                    declared.push((name, signature.clone()));
                    if body.is_empty() {
                        let _ = writeln!(declarations, "  alias {name} is $.{name} [{signature}];");
                        continue;
                    }
                    let operands = signature.replace(", ", "; r : ").replace(" return", ") return");
                    let value = (body.replace("TO_V", conversion))
                        .replace("OP", name.trim_matches('"'))
                        .replace("NUMERIC_@", &format!("ieee.numeric_std.{name}"))
                        .replace('@', &format!("$.{name}"));
                    let function = format!("  function {name} (l : {operands}");
                    let _ = writeln!(declarations, "{function};");
                    let _ = writeln!(bodies, "{function} is begin return {value}; end;");
                }
            }
        }
        let name = self.stand_in();
        format!(
            "library ieee; use ieee.std_logic_1164.all; use work.lcdcosim_arithmetic.all;\n\
             package {name} is\n{declarations}end;\npackage body {name} is\n{bodies}end;\n"
        )
        .replace('$', &format!("ieee.{}", self.name))
    }
}

/// `sources` with each mention of a mistranslated function pointed at its stand-in, and the stand-ins.
///
/// Every line keeps its number.
pub(super) fn with_stand_ins(sources: &[Source], standard: Standard) -> Vec<Source> {
    let mut is_used = [false; PACKAGES.len()];
    let mut all: Vec<_> = sources
        .iter()
        .map(|Source { name, text }| Source {
            name: name.clone(),
            text: redirected(text, standard, &mut is_used),
        })
        .collect();
    let used = PACKAGES.iter().zip(is_used).filter(|&(_, is_used)| is_used);
    let text: String = used.map(|(package, _)| package.text(standard)).collect();
    if !text.is_empty() {
        all.insert(
            0,
            Source { name: "the library's arithmetic".into(), text: HELPERS.to_owned() + &text },
        );
    }
    all
}

fn redirected(text: &str, standard: Standard, is_used: &mut [bool]) -> String {
    let (tokens, mut result, mut done) = (tokens(text), String::new(), 0);
    let is = |at: Option<usize>, word| {
        at.and_then(|at| tokens.get(at)).is_some_and(|token| token.is(word))
    };
    for (at, token) in tokens.iter().enumerate() {
        let has_library = is(at.checked_sub(1), ".") && is(at.checked_sub(2), "ieee");
        let is_context = has_library && token.is("ieee_std_context");
        let named = if is_context { "numeric_std" } else { token.text };
        let Some(index) = PACKAGES.iter().position(|own| own.name.eq_ignore_ascii_case(named))
        else {
            continue;
        };
        let (package, item) =
            (&PACKAGES[index], tokens.get(at + 2).filter(|_| is(Some(at + 1), ".")));
        let first = if has_library { at - 2 } else { at };
        let (first, last, new) = match item {
            _ if is_context && is(first.checked_sub(1), "context") => {
                let clause =
                    format!("use ieee.std_logic_1164.all, {}", package.everything(standard));
                (first - 1, token, clause)
            }
            // A package of the user's own may have the library's name.
            _ if !has_library && is(at.checked_sub(1), ".") => continue,
            Some(item) if item.is("all") => (first, item, package.everything(standard)),
            Some(item) if package.replaces(item.text) => {
                (first, token, format!("work.{}", package.stand_in()))
            }
            _ => continue,
        };
        let start = tokens[first].offset;
        result += &text[done..start];
        result += &(new + &"\n".repeat(last.line - tokens[first].line));
        (done, is_used[index]) = (last.end(), true);
    }
    result + &text[done..]
}
