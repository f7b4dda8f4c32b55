//! Just enough of VHDL's syntax to find names, literals and pragmas.

/// A word, mark, literal or comment, and where it starts.
#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'a> {
    pub text: &'a str,
    pub offset: usize,
    /// From 1.
    pub line: usize,
}

impl Token<'_> {
    pub fn is(&self, word: &str) -> bool {
        self.text.eq_ignore_ascii_case(word)
    }

    pub fn is_any(&self, words: &[&str]) -> bool {
        words.iter().any(|word| self.is(word))
    }

    pub fn is_name(&self) -> bool {
        self.text.starts_with(|first: char| first.is_alphabetic() || first == '\\')
    }

    pub fn is_comment(&self) -> bool {
        self.text.starts_with("--") || self.text.starts_with("/*")
    }

    pub fn end(&self) -> usize {
        self.offset + self.text.len()
    }
}

/// The tokens of `text`, without its comments.
pub(super) fn tokens(text: &str) -> Vec<Token<'_>> {
    with_comments(text).into_iter().filter(|token| !token.is_comment()).collect()
}

pub(super) fn with_comments(text: &str) -> Vec<Token<'_>> {
    let is_word = |letter: char| letter.is_alphanumeric() || letter == '_';
    let (mut tokens, mut offset, mut line) = (Vec::<Token>::new(), 0, 1);
    while let Some(first) = text[offset..].chars().next() {
        let rest = &text[offset..];
        let through = |start: usize, end: &str| {
            rest[start..].find(end).map_or(rest.len(), |at| start + at + end.len())
        };
        // Straight after a name or a bracket, a tick starts an attribute or a qualified expression.
        let follows_a_name = tokens.last().is_some_and(|last| {
            last.end() == offset && (last.is(")") || last.is_name() && !last.is_any(BEFORE_VALUES))
        });
        let length = match first {
            '-' if rest.starts_with("--") => rest.find(['\n', '\r']).unwrap_or(rest.len()),
            '/' if rest.starts_with("/*") => through(2, "*/"),
            '"' => through(1, "\""),
            '\\' => through(1, "\\"),
            '\'' if !follows_a_name => match rest.char_indices().nth(2) {
                Some((at, '\'')) => at + 1,
                _ => 1,
            },
            _ if is_word(first) => rest.find(|next| !is_word(next)).unwrap_or(rest.len()),
            _ if ["<=", ":=", "=>"].iter().any(|mark| rest.starts_with(mark)) => 2,
            _ => first.len_utf8(),
        };
        if !first.is_whitespace() {
            tokens.push(Token { text: &rest[..length], offset, line });
        }
        line += rest[..length].matches('\n').count();
        offset += length;
    }
    tokens
}

/// The reserved words that a character literal may follow with no space between.
const BEFORE_VALUES: &[&str] =
    &["when", "else", "return", "and", "or", "xor", "nand", "nor", "xnor", "not"];
