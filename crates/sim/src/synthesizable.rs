//! Preprocessed Verilog without the parts that drive nothing, and that Yosys would refuse.
//!
//! A proof must read the text that the simulator does, so it cannot leave this to `SYNTHESIS`.

use std::collections::HashSet;
use std::ops::Range;
use std::path::Path;

use super::data_files;
use super::editor::Editor;
use super::premises::Premise;

/// Tasks that print or record, by the start of their names.
const PRINTING_TASKS: &[&str] = &[
    "$display",
    "$write",
    "$strobe",
    "$monitor",
    "$fdisplay",
    "$fwrite",
    "$fstrobe",
    "$fmonitor",
    "$fflush",
    "$fclose",
    "$dump",
    "$info",
    "$warning",
    "$timeformat",
    "$printtimescale",
    "$assert",
];
/// Tasks that end a simulation.
const STOPPING_TASKS: &[&str] = &["$error", "$fatal", "$finish", "$stop"];
/// Functions whose result a proof takes to be anything.
const UNPREDICTABLE: &[&str] =
    &["$random", "$urandom", "$urandom_range", "$time", "$stime", "$realtime"];
/// Functions that find nothing, as a run has no plusargs, and no file is open for reading.
const EMPTY_HANDED: &[&str] = &["$test$plusargs", "$value$plusargs", "$fscanf", "$fgets", "$fread"];
const NOTHING: &str = "begin end";

/// The text, with each line where it was.
#[derive(Default)]
pub(super) struct Synthesizable {
    pub text: String,
    /// Each with the number of its line.
    pub premises: Vec<(Premise, usize)>,
    /// The data files that lie outside the current folder, each with its new name in the text.
    pub renamed_files: Vec<(String, String)>,
}

struct Pruner<'a> {
    editor: Editor<'a>,
    made: Synthesizable,
}

/// Only `top` and the modules under it are kept. The error says what cannot be modelled, and on which line.
pub(super) fn make(text: &str, top: &str) -> Result<Synthesizable, (String, usize)> {
    let mut pruner = Pruner { editor: Editor::new(text), made: Synthesizable::default() };
    let (unused, mut at) = (unused_modules(&pruner.editor.tokens, top), 0);
    while at < pruner.editor.tokens.len() {
        at = match unused.iter().find(|module| module.start == at) {
            Some(module) => pruner.editor.replace(at, module.end - 1, ""),
            None => pruner.edit(at).map_err(|reason| (reason, pruner.editor.line(at)))?,
        };
    }
    Ok(Synthesizable { text: pruner.editor.finish(), ..pruner.made })
}

/// The tokens of each module, with its name.
pub(super) fn modules<'a>(tokens: &[&'a str]) -> Vec<(&'a str, Range<usize>)> {
    let (mut modules, mut start) = (Vec::new(), None);
    for (at, &token) in tokens.iter().enumerate() {
        if token == "module" || token == "macromodule" {
            start = start.or(Some(at));
        } else if let Some(start) = start.take_if(|_| token == "endmodule") {
            let name =
                tokens[start + 1..].iter().find(|word| !["automatic", "static"].contains(word));
            let label = if tokens.get(at + 1) == Some(&":") { 2 } else { 0 };
            modules.extend(name.map(|&name| (name, start..(at + 1 + label).min(tokens.len()))));
        }
    }
    modules
}

/// Of two with one name the first counts, as in Verilator.
fn unused_modules(tokens: &[&str], top: &str) -> Vec<Range<usize>> {
    let mut unused = modules(tokens);
    // A `bind` may stand outside any module. Its second name is the module that it brings in.
    let binds = tokens.iter().enumerate().filter(|&(_, &token)| token == "bind");
    let bound = binds.flat_map(|(at, _)| tokens[at..].iter().take_while(|&&token| token != "("));
    let mut due: Vec<_> = bound.copied().chain([top]).collect();
    let mut seen: HashSet<_> = due.iter().copied().collect();
    while let Some(name) = due.pop() {
        if let Some(index) = unused.iter().position(|(known, _)| *known == name) {
            due.extend(tokens[unused.remove(index).1].iter().filter(|&&token| seen.insert(token)));
        }
    }
    unused.into_iter().map(|(_, tokens)| tokens).collect()
}

fn is_idle_task(token: &str) -> bool {
    STOPPING_TASKS.contains(&token) || PRINTING_TASKS.iter().any(|task| token.starts_with(task))
}

impl<'a> Pruner<'a> {
    fn token(&self, at: usize) -> &'a str {
        self.editor.token(at)
    }

    fn assume(&mut self, premise: Premise, at: usize) {
        self.made.premises.push((premise, self.editor.line(at)));
    }

    /// Deals with what starts at token `at`, and returns the next token to look at.
    fn edit(&mut self, at: usize) -> Result<usize, String> {
        let token = self.token(at);
        let end = if token.starts_with('$') { self.editor.end_of_call(at) } else { at };
        let is_check = |at| matches!(self.token(at), "assert" | "assume" | "cover");
        Ok(match token {
            _ if is_idle_task(token) && self.token(end + 1) == ";" => self.drop_task(at, end),
            _ if UNPREDICTABLE.contains(&token) => self.editor.replace(at, end, "$signed(32'bx)"),
            _ if EMPTY_HANDED.contains(&token) => {
                self.assume(Premise::NothingToRead, at);
                self.editor.replace(at, end, "0")
            }
            "$fopen" => {
                let handle = self.open_file(at)?;
                self.editor.replace(at, end, handle)
            }
            "$readmemh" | "$readmemb" => self.rename_data_file(at),
            _ if is_check(at) => self.edit_check(at, at),
            _ if self.token(at + 1) == ":" && is_check(at + 2) && self.is_label(at) => {
                self.edit_check(at, at + 2)
            }
            "unique" | "unique0" | "priority" => {
                self.assume(Premise::ChecksHold, at);
                at + 1
            }
            "property" | "sequence" | "covergroup" if self.token(at + 2) != "." => {
                let closing = format!("end{}", token.trim_start_matches("cover"));
                let last = (at..self.editor.tokens.len()).find(|&next| self.token(next) == closing);
                last.map_or(at + 1, |last| {
                    let label = if self.token(last + 1) == ":" { 2 } else { 0 };
                    self.editor.replace(at, last + label, "")
                })
            }
            "@" => self.note_sensitivity_list(at),
            "(" if self.token(at + 1) == "*" && self.token(at + 2) != ")" => {
                self.drop_attribute(at)
            }
            "force" if self.token(at + 1).starts_with(char::is_alphabetic) => {
                return Err("`force` is not modelled".into());
            }
            _ => at + 1,
        })
    }

    /// Whether token `at`, which comes before a colon, labels a concurrent or deferred assertion.
    ///
    /// An immediate one keeps what stands before it, which may be an item of a `case`.
    fn is_label(&self, at: usize) -> bool {
        self.token(at + 3) != "("
    }

    fn drop_task(&mut self, at: usize, end: usize) -> usize {
        if STOPPING_TASKS.contains(&self.token(at)) {
            self.assume(Premise::NoStop, at);
        }
        let may_write = |pair: &[&str]| {
            matches!(pair, ["+", "+"] | ["-", "-"])
                || pair[1] == "(" && pair[0].starts_with(char::is_alphabetic)
        };
        if self.editor.tokens[at..=end].windows(2).any(may_write) {
            self.assume(Premise::NoSideEffect, at);
        }
        self.editor.replace(at, end + 1, NOTHING)
    }

    /// Attributes such as `blackbox` and `full_case` would change what Yosys reads, and no simulation.
    fn drop_attribute(&mut self, at: usize) -> usize {
        let rest = &self.editor.tokens[at + 2..];
        match rest.windows(2).position(|pair| pair == ["*", ")"]) {
            Some(end) => self.editor.replace(at, at + end + 3, ""),
            None => at + 1,
        }
    }

    fn note_sensitivity_list(&mut self, at: usize) -> usize {
        let list = match self.token(at + 1) {
            "(" => at + 2..self.editor.end_of_call(at).max(at + 2),
            _ => at + 1..at + 2,
        };
        let is_explicit = |next| !["*", "posedge", "negedge", "edge"].contains(&self.token(next));
        if list.into_iter().all(is_explicit) {
            self.assume(Premise::ListIsComplete, at);
        }
        at + 1
    }

    /// An assertion whose keyword is token `keyword`, and whose label, if it has one, is `first`.
    fn edit_check(&mut self, first: usize, keyword: usize) -> usize {
        if self.token(keyword) != "cover" {
            self.assume(Premise::ChecksHold, keyword);
        }
        let end = self.editor.end_of_call(keyword);
        match (self.token(keyword + 1), self.token(end + 1)) {
            ("property" | "final", _) => self.drop_concurrent_check(first, keyword + 1),
            ("#", _) => self.drop_concurrent_check(first, keyword + 2),
            ("(", ";") => keyword + 1,
            // What an immediate assertion does when it holds, or fails, may drive something.
            ("(", action) => {
                self.editor.replace(keyword, keyword, "if");
                self.editor.replace(end, end, if action == "else" { ");" } else { ")" })
            }
            _ => keyword + 1,
        }
    }

    /// Removes an assertion whose condition follows token `opening`, unless its action may drive something.
    fn drop_concurrent_check(&mut self, first: usize, opening: usize) -> usize {
        let after = self.editor.end_of_call(opening) + 1;
        let last = match self.token(after) {
            ";" => Some(after),
            "else" => self.end_of_idle_statement(after + 1),
            _ => self.end_of_idle_statement(after).and_then(|end| match self.token(end + 1) {
                "else" => self.end_of_idle_statement(end + 2),
                _ => Some(end),
            }),
        };
        last.map_or(opening + 1, |last| self.editor.replace(first, last, NOTHING))
    }

    /// The last token of the statement at token `at`, if that only prints or stops.
    fn end_of_idle_statement(&self, at: usize) -> Option<usize> {
        if self.token(at) == "begin" {
            let mut next = at + 1;
            while self.token(next) != "end" {
                next = self.end_of_idle_statement(next)? + 1;
            }
            return Some(next);
        }
        let end = self.editor.end_of_call(at) + 1;
        (is_idle_task(self.token(at)) && self.token(end) == ";").then_some(end)
    }

    fn rename_data_file(&mut self, at: usize) -> usize {
        if let [before, name, _] = self.editor.quoted(at)[..]
            && !data_files::stays_inside(name)
        {
            let start = self.editor.span(at).end + before.len() + 1;
            let new = format!("lcdcosim_data_{}", self.made.renamed_files.len());
            self.editor.replace_text(start..start + name.len(), &new);
            self.made.renamed_files.push((name.into(), new));
        }
        self.editor.end_of_call(at) + 1
    }

    /// What the `$fopen` at token `at` returns.
    fn open_file(&mut self, at: usize) -> Result<&'static str, String> {
        let quoted = self.editor.quoted(at);
        match quoted[..] {
            [_, _, _] | [_, _, _, "w" | "a" | "wb" | "ab", _] if !quoted.contains(&"r") => {
                Ok("32'bx")
            }
            [_, name, _, "r" | "rb", _] if !Path::new(name).exists() => {
                self.assume(Premise::NoSuchFile(name.into()), at);
                Ok("0")
            }
            [_, name, _, _, _] => {
                Err(format!("the design reads the file `{name}`, which is not modelled"))
            }
            _ => Err("the design opens a file, which is not modelled".into()),
        }
    }
}
