//! Preprocessed Verilog without the parts that drive nothing, and that Yosys would refuse.
//!
//! A proof must read the text that the simulator does, so it cannot leave this to `SYNTHESIS`.

use std::collections::HashSet;
use std::ops::Range;
use std::path::Path;

use super::tokens::tokens;

/// Tasks that print, record or stop, by the start of their names.
const IDLE_TASKS: &[&str] = &[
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
    "$error",
    "$fatal",
    "$finish",
    "$stop",
    "$timeformat",
    "$printtimescale",
    "$assert",
];
/// Functions whose result a proof takes to be anything.
const UNPREDICTABLE: &[&str] =
    &["$random", "$urandom", "$urandom_range", "$time", "$stime", "$realtime"];
/// Functions that find nothing, as a run has no plusargs, and no file is open for reading.
const EMPTY_HANDED: &[&str] = &["$test$plusargs", "$value$plusargs", "$fscanf", "$fgets", "$fread"];
const NOTHING: &str = "begin end";

/// The text, with each line where it was.
pub(super) struct Synthesizable {
    pub text: String,
    /// The files that the design would read if they were there.
    pub absent_files: Vec<String>,
}

struct Editor<'a> {
    text: &'a str,
    tokens: Vec<&'a str>,
    /// Parts of the text in order, and what takes their place.
    edits: Vec<(Range<usize>, String)>,
    absent_files: Vec<String>,
}

/// Only `top` and the modules under it are kept. `here` is a path to the current folder.
///
/// The error says what cannot be modelled.
pub(super) fn make(text: &str, top: &str, here: &str) -> Result<Synthesizable, String> {
    let mut editor = Editor { text, tokens: tokens(text), edits: vec![], absent_files: vec![] };
    let (unused, mut at) = (unused_modules(&editor.tokens, top), 0);
    while at < editor.tokens.len() {
        at = match unused.iter().find(|module| module.start == at) {
            Some(module) => editor.replace(at, module.end - 1, ""),
            None => editor.edit(at, here)?,
        };
    }
    let (mut edited, mut done) = (String::new(), 0);
    for (part, new) in editor.edits {
        edited += &text[done..part.start];
        edited += &new;
        edited.extend(text[part.clone()].matches('\n'));
        done = part.end;
    }
    Ok(Synthesizable { text: edited + &text[done..], absent_files: editor.absent_files })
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
    let (mut unused, mut due, mut seen) = (modules(tokens), vec![top], HashSet::from([top]));
    while let Some(name) = due.pop() {
        if let Some(index) = unused.iter().position(|(known, _)| *known == name) {
            due.extend(tokens[unused.remove(index).1].iter().filter(|&&token| seen.insert(token)));
        }
    }
    unused.into_iter().map(|(_, tokens)| tokens).collect()
}

impl Editor<'_> {
    fn token(&self, at: usize) -> &str {
        self.tokens.get(at).copied().unwrap_or_default()
    }

    fn span(&self, at: usize) -> Range<usize> {
        let start = self.tokens[at].as_ptr().addr() - self.text.as_ptr().addr();
        start..start + self.tokens[at].len()
    }

    /// Replaces the tokens from `first` to `last`, and returns the next.
    fn replace(&mut self, first: usize, last: usize, new: &str) -> usize {
        self.edits.push((self.span(first).start..self.span(last).end, new.into()));
        last + 1
    }

    /// The `)` of the arguments after token `at`, or `at` if it has none.
    fn end_of_call(&self, at: usize) -> usize {
        let mut depth = 0;
        let is_end = |&next: &usize| {
            depth += i32::from(self.token(next) == "(") - i32::from(self.token(next) == ")");
            depth == 0
        };
        (at + 1..self.tokens.len()).find(is_end).filter(|&end| end > at + 1).unwrap_or(at)
    }

    /// The text between the brackets after token `at`, cut at its quotes.
    fn quoted(&self, at: usize) -> Vec<&str> {
        self.text[self.span(at).end..self.span(self.end_of_call(at)).end].split('"').collect()
    }

    /// Deals with what starts at token `at`, and returns the next token to look at.
    fn edit(&mut self, at: usize, here: &str) -> Result<usize, String> {
        let (token, end) = (
            self.tokens[at],
            if self.tokens[at].starts_with('$') { self.end_of_call(at) } else { at },
        );
        let is_check = |at| matches!(self.token(at), "assert" | "assume" | "cover");
        let is_statement = self.token(end + 1) == ";";
        Ok(match token {
            _ if is_statement && IDLE_TASKS.iter().any(|task| token.starts_with(task)) => {
                self.replace(at, end + 1, NOTHING)
            }
            _ if UNPREDICTABLE.contains(&token) => self.replace(at, end, "$signed(32'bx)"),
            _ if EMPTY_HANDED.contains(&token) => self.replace(at, end, "0"),
            "$fopen" => {
                let handle = self.open_file(at)?;
                self.replace(at, end, handle)
            }
            "$readmemh" | "$readmemb" if matches!(self.quoted(at)[..], [_, name, _] if !name.starts_with('/')) =>
            {
                let name = self.span(at).end + self.quoted(at)[0].len() + 1;
                self.edits.push((name..name, here.into()));
                end + 1
            }
            _ if is_check(at) && self.token(at + 1) == "property" => self.drop_property(at, at),
            _ if self.token(at + 1) == ":"
                && is_check(at + 2)
                && self.token(at + 3) == "property" =>
            {
                self.drop_property(at, at + 2)
            }
            // What an immediate assertion does when it fails may drive something.
            _ if is_check(at) && self.token(self.end_of_call(at) + 1) == "else" => {
                let end = self.end_of_call(at);
                self.replace(at, at, "if");
                self.replace(end, end, ");")
            }
            "property" | "sequence" | "covergroup" if self.token(at + 2) != "." => {
                let closing = format!("end{}", token.trim_start_matches("cover"));
                let last = (at..self.tokens.len()).find(|&next| self.token(next) == closing);
                last.map_or(at + 1, |last| {
                    self.replace(at, last + if self.token(last + 1) == ":" { 2 } else { 0 }, "")
                })
            }
            "bind" | "force" if self.token(at + 1).starts_with(char::is_alphabetic) => {
                return Err(format!("`{token}` is not modelled"));
            }
            _ => at + 1,
        })
    }

    /// Removes a concurrent assertion, unless its action is more than one task.
    fn drop_property(&mut self, first: usize, keyword: usize) -> usize {
        let mut next = self.end_of_call(keyword + 1) + 1;
        if self.token(next) == "else"
            && IDLE_TASKS.iter().any(|task| self.token(next + 1).starts_with(task))
        {
            next = self.end_of_call(next + 1) + 1;
        }
        if self.token(next) == ";" { self.replace(first, next, NOTHING) } else { keyword + 2 }
    }

    /// What the `$fopen` at token `at` returns.
    fn open_file(&mut self, at: usize) -> Result<&'static str, String> {
        match self.quoted(at)[..] {
            [_, _, _] | [_, _, _, "w" | "a" | "wb" | "ab", _]
                if !self.quoted(at).contains(&"r") =>
            {
                Ok("32'bx")
            }
            [_, name, _, "r" | "rb", _] if !Path::new(name).exists() => {
                self.absent_files.push(name.into());
                Ok("0")
            }
            [_, name, _, _, _] => {
                Err(format!("the design reads the file `{name}`, which is not modelled"))
            }
            _ => Err("the design opens a file, which is not modelled".into()),
        }
    }
}
