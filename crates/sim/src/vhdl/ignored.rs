//! What a VHDL simulator obeys in a source, and synthesis passes over or reads in another way.
//!
//! None of this leaves a trace in a netlist, so it is looked for among the source's words.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::sources::Source;
use super::tokens::{Token, tokens, with_comments};

/// A construct that a translation leaves out.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Ignored {
    /// Its file and line.
    pub place: String,
    pub what: String,
    /// Whether it can change what the design computes, rather than only when.
    pub changes_values: bool,
}

pub(super) fn find(sources: &[Source]) -> Vec<Ignored> {
    let words: Vec<_> = sources.iter().map(|source| tokens(&source.text)).collect();
    let mut found = Vec::new();
    for (source, tokens) in sources.iter().zip(&words) {
        let mut note = |line: usize, what: String, changes_values| {
            found.push(Ignored { place: format!("{}:{line}", source.name), what, changes_values });
        };
        for (line, signal) in missing_sensitivities(tokens, &signals_in_sight(tokens, &words)) {
            note(line, format!("a sensitivity list that lacks `{signal}`"), true);
        }
        for line in hidden_statements(&source.text) {
            note(line, "an assignment under `translate_off`".into(), true);
        }
        if let Some(delay) = tokens.iter().find(|token| token.is("after")) {
            note(delay.line, "this and any later `after`".into(), false);
        }
    }
    found
}

/// The place of a weak level. Synthesis takes `'H'` for `'1'`, though the two are not equal.
pub(super) fn weak_level(sources: &[Source]) -> Option<String> {
    let is_weak = |token: &Token| {
        let digits = token.text.trim_matches(['\'', '"']);
        let is_literal =
            token.text.starts_with('\'') || token.text.starts_with('"') && digits.len() > 1;
        is_literal
            && digits.contains(['H', 'L', 'W'])
            && digits.chars().all(|digit| "UX01ZWLH-".contains(digit))
    };
    sources.iter().find_map(|source| {
        let weak = tokens(&source.text).into_iter().find(is_weak)?;
        Some(format!("{}:{}", source.name, weak.line))
    })
}

/// The place of a `case?` or a `select?`.
pub(super) fn matching_choice(sources: &[Source]) -> Option<String> {
    sources.iter().find_map(|source| {
        let tokens = tokens(&source.text);
        let start =
            tokens.windows(2).find(|two| two[0].is_any(&["case", "select"]) && two[1].is("?"))?;
        let has_dash =
            |token: &Token| token.text.starts_with(['"', '\'']) && token.text.contains('-');
        tokens.iter().any(has_dash).then(|| format!("{}:{}", source.name, start[0].line))
    })
}

/// The line of the first assignment, instance or `return` in each region that synthesis skips.
fn hidden_statements(text: &str) -> Vec<usize> {
    let (mut lines, mut is_hidden, mut is_in_assertion) = (Vec::new(), false, false);
    for token in with_comments(text) {
        if token.is_comment() {
            let pragma = token.text.to_lowercase().replace('_', " ");
            let says = |state: &str| {
                ["translate", "synthesis"]
                    .iter()
                    .any(|word| pragma.contains(&format!("{word} {state}")))
            };
            is_hidden = says("off") || is_hidden && !says("on");
        } else if token.is_any(&["assert", "report", ";"]) {
            is_in_assertion = !token.is(";");
        } else if is_hidden
            && !is_in_assertion
            && token.is_any(&["<=", ":=", "map", "return", "and", "or"])
        {
            lines.push(token.line);
            is_hidden = false;
        }
    }
    lines
}

/// The names of the signals that a file declares, and of the ports of the entities that it implements.
fn signals_in_sight(own: &[Token], all: &[Vec<Token>]) -> BTreeSet<String> {
    let mut names = declared(own, &["signal"]);
    let implemented =
        own.windows(4).filter(|words| words[0].is("architecture") && words[2].is("of"));
    for (entity, tokens) in
        implemented.flat_map(|words| all.iter().map(move |file| (words[3], file)))
    {
        let is_start = |words: &[Token]| {
            words[0].is("entity") && words[1].is(entity.text) && words[2].is("is")
        };
        let Some(start) = tokens.windows(3).position(is_start) else { continue };
        let header = tokens[start..].split(|token| token.is("end")).next().unwrap_or_default();
        if let Some(ports) = header.iter().position(|token| token.is("port")) {
            names.extend(declared(&header[ports..], &["(", ";"]));
        }
    }
    names
}

/// The names in each `OPENER a, b :`.
fn declared(tokens: &[Token], openers: &[&str]) -> BTreeSet<String> {
    let mut names = BTreeSet::new();
    for (at, _) in tokens.iter().enumerate().filter(|(_, token)| token.is_any(openers)) {
        let rest = &tokens[at + 1..];
        let length = rest.iter().take_while(|token| token.is_name() || token.is(",")).count();
        if rest.get(length).is_some_and(|token| token.is(":")) {
            names.extend(rest[..length].iter().map(|token| token.text.to_lowercase()));
        }
    }
    names.remove(",");
    names
}

/// The line of each process that reads a signal, outside its clocked part, and does not wake for it.
fn missing_sensitivities(tokens: &[Token], signals: &BTreeSet<String>) -> Vec<(usize, String)> {
    let mut missing = Vec::new();
    for (at, _) in
        tokens.windows(2).enumerate().filter(|(_, two)| two[0].is("process") && two[1].is("("))
    {
        let (list, rest) = tokens[at + 1..].split_at(bracketed(&tokens[at + 1..]));
        let body = rest.split(|token| token.is("process")).next().unwrap_or_default();
        let mut local = declared(body, &["variable", "constant", "(", ";"]);
        local.extend(
            body.windows(2).filter(|two| two[0].is("for")).map(|two| two[1].text.to_lowercase()),
        );
        let is_missing = |token: &&Token| {
            let name = token.text.to_lowercase();
            signals.contains(&name)
                && !local.contains(&name)
                && !list.iter().any(|listed| listed.is("all") || listed.is(&name))
        };
        let lacking = unclocked_reads(body).into_iter().find(is_missing);
        missing.extend(lacking.map(|signal| (tokens[at].line, signal.text.into())));
    }
    missing
}

/// The names whose values a process reads, but for those under a clock edge.
fn unclocked_reads<'t, 'a>(body: &'t [Token<'a>]) -> Vec<&'t Token<'a>> {
    let start = body.iter().position(|token| token.is("begin")).unwrap_or(0);
    // The depth of `if` statements, and that of the one with the edge.
    let (mut reads, mut depth, mut clocked_at, mut in_condition) = (Vec::new(), 0, None, 0);
    for (at, token) in body.iter().enumerate().skip(start + 1) {
        let (before, after) = (body[at - 1], &body[at + 1..]);
        if token.is("if") && before.is("end") {
            clocked_at = clocked_at.filter(|&clocked| clocked < depth);
            depth -= 1;
        } else if token.is_any(&["if", "elsif", ";"]) {
            depth += i32::from(token.is("if"));
            in_condition = reads.len();
        } else if token.is_any(&["rising_edge", "falling_edge", "event", "stable"])
            && clocked_at.is_none()
        {
            // An enable beside the edge, or a value before `when`, is sampled at that edge.
            reads.truncate(in_condition);
            clocked_at = Some(depth);
        } else if clocked_at.is_none() && token.is_name() && !before.is_any(&[".", "'"]) {
            let next = after_selections(after);
            let starts_statement =
                before.is_any(&[";", "begin", "then", "else", "loop", "=>", ":"]);
            let is_target = starts_statement && next.is_some_and(|next| next.is("<="));
            let is_attribute_or_choice = next.is_some_and(|next| next.is_any(&["'", "=>"]));
            reads.extend((!is_target && !is_attribute_or_choice).then_some(token));
        }
    }
    reads
}

/// The token after any indices and fields that `tokens` begins with.
fn after_selections<'a>(mut tokens: &[Token<'a>]) -> Option<Token<'a>> {
    loop {
        tokens = match tokens.first()?.text {
            "(" => &tokens[bracketed(tokens)..],
            "." => tokens.get(2..)?,
            _ => return tokens.first().copied(),
        };
    }
}

/// The number of tokens up to and with the bracket that closes the first.
fn bracketed(tokens: &[Token]) -> usize {
    let mut depth = 0;
    let closes = |token: &Token| {
        depth += i32::from(token.is("(")) - i32::from(token.is(")"));
        depth == 0
    };
    tokens.iter().position(closes).map_or(tokens.len(), |at| at + 1)
}
