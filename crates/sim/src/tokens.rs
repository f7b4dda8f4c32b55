//! Just enough of Verilog's syntax to find packages and interface ports before a tool has run.

/// The words and marks of `text`, without comments and strings.
pub(super) fn tokens(text: &str) -> Vec<&str> {
    let pieces = pieces(text).into_iter().filter(|piece| !piece.starts_with('"'));
    pieces.map(|piece| piece.trim_start_matches('\\')).collect()
}

/// The words, marks and strings of `text`. An escaped name keeps its backslash.
pub(super) fn pieces(mut text: &str) -> Vec<&str> {
    let is_word = |letter: char| letter.is_alphanumeric() || "_$".contains(letter);
    let mut tokens = Vec::new();
    loop {
        text = text.trim_start();
        let Some(first) = text.chars().next() else { return tokens };
        let until = |end: &str| text[2..].find(end).map_or(text.len(), |at| 2 + at + end.len());
        let (length, is_token) = match first {
            '/' if text.starts_with("//") => (until("\n"), false),
            '/' if text.starts_with("/*") => (until("*/"), false),
            '"' => (string_length(text), true),
            ':' if text.starts_with("::") => (2, true),
            '\\' => (text.find(char::is_whitespace).unwrap_or(text.len()), true),
            _ if is_word(first) => (text.find(|next| !is_word(next)).unwrap_or(text.len()), true),
            _ => (first.len_utf8(), true),
        };
        tokens.extend(is_token.then(|| &text[..length]));
        text = &text[length..];
    }
}

fn string_length(text: &str) -> usize {
    let mut is_escaped = false;
    let end = text[1..].find(|letter| {
        let is_end = !is_escaped && matches!(letter, '"' | '\n');
        is_escaped = !is_escaped && letter == '\\';
        is_end
    });
    end.map_or(text.len(), |at| at + 2)
}

/// The name and the tokens of each unit from `keyword` to its `end` keyword.
pub(super) fn units<'t, 'a>(tokens: &'t [&'a str], keyword: &str) -> Vec<(&'a str, &'t [&'a str])> {
    let end = format!("end{keyword}");
    let unit = |piece: &'t [&'a str]| {
        let start = piece.iter().position(|token| *token == keyword)?;
        let start = match keyword {
            // A module may have an `interface` port, so the last one outside any module counts.
            "interface" => {
                let outside = piece.iter().rposition(|token| *token == "endmodule").unwrap_or(0);
                outside + piece[outside..].iter().position(|token| *token == keyword)?
            }
            _ => start,
        };
        let body = &piece[start + 1..];
        let name = body.iter().position(|token| !["automatic", "static"].contains(token))?;
        Some((body[name], &body[name + 1..]))
    };
    let ended = tokens.split_inclusive(|token| *token == end);
    ended.filter(|piece| piece.last() == Some(&end.as_str())).filter_map(unit).collect()
}
