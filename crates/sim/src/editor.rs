//! Edits Verilog token by token, and keeps each line where it was, so that messages still fit.

use std::ops::Range;

use super::tokens::tokens;

pub(super) struct Editor<'a> {
    text: &'a str,
    pub tokens: Vec<&'a str>,
    /// Parts of the text in order, and what takes their place.
    edits: Vec<(Range<usize>, String)>,
}

impl<'a> Editor<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, tokens: tokens(text), edits: Vec::new() }
    }

    /// Token `at`, or an empty one past the end.
    pub fn token(&self, at: usize) -> &'a str {
        self.tokens.get(at).copied().unwrap_or_default()
    }

    /// Where token `at` stands in the text, with the backslash of an escaped name.
    pub fn span(&self, at: usize) -> Range<usize> {
        let start = self.tokens[at].as_ptr().addr() - self.text.as_ptr().addr();
        start - usize::from(self.text[..start].ends_with('\\'))..start + self.tokens[at].len()
    }

    /// The number of the line that token `at` is on, from 1.
    pub fn line(&self, at: usize) -> usize {
        self.text[..self.span(at).start].matches('\n').count() + 1
    }

    /// Replaces the tokens from `first` to `last`, and returns the next.
    pub fn replace(&mut self, first: usize, last: usize, new: &str) -> usize {
        self.replace_text(self.span(first).start..self.span(last).end, new);
        last + 1
    }

    /// Edits must be made in the order of the text.
    pub fn replace_text(&mut self, part: Range<usize>, new: &str) {
        self.edits.push((part, new.into()));
    }

    /// The `)` of the arguments after token `at`, or `at` if it has none.
    pub fn end_of_call(&self, at: usize) -> usize {
        let mut depth = 0;
        let is_end = |&next: &usize| {
            depth += i32::from(self.token(next) == "(") - i32::from(self.token(next) == ")");
            depth <= 0
        };
        (at + 1..self.tokens.len()).find(is_end).filter(|&end| end > at + 1).unwrap_or(at)
    }

    /// The text between the brackets after token `at`, cut at its quotes.
    pub fn quoted(&self, at: usize) -> Vec<&'a str> {
        self.text[self.span(at).end..self.span(self.end_of_call(at)).end].split('"').collect()
    }

    pub fn finish(self) -> String {
        let (mut edited, mut done) = (String::new(), 0);
        for (part, new) in self.edits {
            edited += &self.text[done..part.start];
            edited += &new;
            edited.extend(self.text[part.clone()].matches('\n'));
            done = part.end;
        }
        edited + &self.text[done..]
    }
}
