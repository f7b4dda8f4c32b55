//! Preprocessed Verilog as whole operators and literals, with its brackets and blocks paired.

use std::ops::Range;

use crate::tokens::pieces;

/// Longest first.
#[rustfmt::skip]
const OPERATORS: &[&str] = &[
    "<<<=", ">>>=", "<<<", ">>>", "<<=", ">>=", "===", "!==", "==?", "!=?", "<<", ">>", "<=", ">=",
    "==", "!=", "&&", "||", "**", "~&", "~|", "~^", "^~", "+:", "-:", "++", "--", "+=", "-=", "*=",
    "/=", "%=", "&=", "|=", "^=",
];
pub(super) const CASES: [&str; 3] = ["case", "casez", "casex"];
pub(super) const PROCESSES: [&str; 6] =
    ["always", "always_comb", "always_ff", "always_latch", "initial", "final"];

pub(super) struct Source<'a> {
    pub text: &'a str,
    /// Attributes are left out.
    pub tokens: Vec<&'a str>,
    /// For a bracket, a `begin` or a `case`, the token that closes it. For any other, itself.
    partners: Vec<usize>,
}

impl<'a> Source<'a> {
    pub fn new(text: &'a str) -> Self {
        let (mut tokens, mut done) = (Vec::new(), 0);
        for piece in pieces(text) {
            let start = piece.as_ptr().addr() - text.as_ptr().addr();
            let rest = &text[start..];
            if start < done {
                continue;
            } else if rest.starts_with("(*") && !rest[2..].trim_start().starts_with(')') {
                done = start + rest.find("*)").map_or(1, |end| end + 2);
                continue;
            }
            let operator = || OPERATORS.iter().find(|it| rest.starts_with(**it)).map(|it| it.len());
            let joined = if is_name(piece) { None } else { literal_length(rest).or_else(operator) };
            done = start + joined.unwrap_or(0).max(piece.len());
            tokens.push(&text[start..done]);
        }
        let (mut partners, mut open): (Vec<_>, Vec<_>) = ((0..tokens.len()).collect(), vec![]);
        for (at, token) in tokens.iter().enumerate() {
            match *token {
                "(" | "[" | "{" | "begin" | "case" | "casez" | "casex" | "randcase" => {
                    open.push(at)
                }
                ")" | "]" | "}" | "end" | "endcase" => partners[open.pop().unwrap_or(at)] = at,
                _ => {}
            }
        }
        Self { text, tokens, partners }
    }

    /// Token `at`, or an empty one past the end.
    pub fn token(&self, at: usize) -> &'a str {
        self.tokens.get(at).copied().unwrap_or_default()
    }

    /// Token `at` without the backslash of an escaped name.
    pub fn name(&self, at: usize) -> &'a str {
        self.token(at).trim_start_matches('\\')
    }

    /// Where token `at` starts in the text.
    pub fn offset(&self, at: usize) -> usize {
        let start = |token: &&str| token.as_ptr().addr() - self.text.as_ptr().addr();
        self.tokens.get(at).map_or(self.text.len(), start)
    }

    pub fn slice(&self, span: &Range<usize>) -> &[&'a str] {
        self.tokens.get(span.clone()).unwrap_or_default()
    }

    /// The token after `at` and after all that it opens.
    pub fn after(&self, at: usize) -> usize {
        self.partners.get(at).unwrap_or(&at) + 1
    }

    /// The first of `wanted` from `at` on that is not within brackets, or else the end.
    pub fn find(&self, mut at: usize, wanted: &[&str]) -> usize {
        while at < self.tokens.len() && !wanted.contains(&self.token(at)) {
            at = self.after(at);
        }
        at
    }

    /// The parts between the commas in the brackets that token `open` opens.
    pub fn list(&self, open: usize) -> Vec<Range<usize>> {
        let (mut items, mut start, close) = (Vec::new(), open + 1, self.after(open) - 1);
        while start < close {
            let end = self.find(start, &[",", self.token(close)]).min(close);
            items.push(start..end);
            start = end + 1;
        }
        items
    }

    /// The token after the statement that starts at `at`.
    pub fn end_of_statement(&self, at: usize) -> usize {
        match self.token(at) {
            "begin" if self.token(self.after(at)) == ":" => self.after(at) + 2,
            "begin" | "case" | "casez" | "casex" => self.after(at),
            "if" => match self.end_of_statement(self.after(at + 1)) {
                end if self.token(end) == "else" => self.end_of_statement(end + 1),
                end => end,
            },
            "for" | "foreach" | "while" | "repeat" | "wait" | "@" | "#" => {
                self.end_of_statement(self.after(at + 1))
            }
            "do" => self.find(self.end_of_statement(at + 1), &[";"]) + 1,
            "forever" | "unique" | "unique0" | "priority" => self.end_of_statement(at + 1),
            word if PROCESSES.contains(&word) => self.end_of_statement(at + 1),
            word if is_name(word) && self.token(at + 1) == ":" => self.end_of_statement(at + 2),
            _ => self.find(at, &[";"]) + 1,
        }
    }

    /// Each module, interface and package, with its tokens from its name on.
    pub fn units(&self) -> Vec<(&'a str, Range<usize>)> {
        let (mut units, mut at) = (Vec::new(), 0);
        loop {
            at = self.find(at, &["module", "macromodule", "interface", "package"]);
            if at >= self.tokens.len() {
                return units;
            }
            let name =
                at + if matches!(self.token(at + 1), "automatic" | "static") { 2 } else { 1 };
            at = self.find(name, &["endmodule", "endinterface", "endpackage"]);
            units.push((self.name(name), name..at));
        }
    }
}

pub(super) fn is_name(token: &str) -> bool {
    token.starts_with(|first: char| first.is_alphabetic() || first == '_' || first == '\\')
}

/// The length of the number at the start of `text`, such as `8'h f0`, `2.5` or `'1`.
fn literal_length(text: &str) -> Option<usize> {
    let is_digit = |letter: char| letter.is_ascii_hexdigit() || "xXzZ?_".contains(letter);
    let is_numeral = |letter: char| letter.is_ascii_digit() || "_.".contains(letter);
    if !text.starts_with(|first: char| first.is_ascii_digit() || first == '\'') {
        return None;
    }
    let after_size = text.trim_start_matches(is_numeral);
    let based = after_size.trim_start_matches(' ').strip_prefix('\'').and_then(|rest| {
        let base = rest.trim_start_matches(['s', 'S']);
        let digits = base.strip_prefix(|letter| "bodhBODH".contains(letter));
        let digits = digits.map(|digits| digits.trim_start().trim_start_matches(is_digit));
        digits.or(rest.strip_prefix(|letter| "01xXzZ".contains(letter)))
    });
    Some(text.len() - based.unwrap_or(after_size).len()).filter(|&length| length > 0)
}
