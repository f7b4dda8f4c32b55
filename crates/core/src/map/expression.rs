//! The right side of a statement.

use crate::text;

/// Deeper than this, text is taken for a name.
const MAX_DEPTH: usize = 8;
const MAX_REPEATS: u64 = 4096;

/// The right side of a map's statement.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Expression {
    /// As it was written. A signal may have any name, such as `!CS`, so this is looked for first.
    pub text: String,
    /// What the text was parsed as.
    pub form: Form,
}

/// The kinds of expression.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Form {
    /// A signal or some of its bits, without any quotes.
    Name(String),
    /// `width` is that of a Verilog literal, or of a bit in a join.
    Number {
        /// Its value.
        value: u64,
        /// In bits.
        width: Option<usize>,
    },
    /// `!a` or `~a`.
    Not(Box<Expression>),
    /// `{a, b}`, the most significant part first, or `{3{a}}`.
    Join {
        /// What is joined.
        parts: Vec<Expression>,
        /// How often the parts repeat.
        times: usize,
    },
    /// A function with its arguments.
    Call(Function, Vec<Expression>),
}

/// The functions of the map language.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Function {
    /// `mirror(y)`: the channels in reverse order.
    Mirror,
    /// `clock(4)`: a clock of the design's own.
    Clock,
    /// `sync(rst_n)`: a reset that needs clock edges.
    Sync,
    /// `flush(80)`: idle clocks in place of a reset.
    Flush,
}

impl Expression {
    /// Whatever is nothing else is a name, so this cannot fail.
    pub fn parse(text: &str) -> Self {
        Self::within(text, 0, |_| Some(None))
    }

    /// `bare_width` says whether a number with no width is one here, and if so how wide.
    fn within(text: &str, depth: usize, bare_width: fn(&str) -> Option<Option<usize>>) -> Self {
        let text = text.trim();
        let bare = || Some(Form::Number { value: text::number(text)?, width: bare_width(text)? });
        let form = (bare().or_else(|| verilog_number(text)))
            .or_else(|| (depth < MAX_DEPTH).then(|| compound(text, depth + 1))?)
            .unwrap_or_else(|| {
                let unquoted = |quote| text.strip_prefix(quote)?.strip_suffix(quote);
                Form::Name(['"', '\''].into_iter().find_map(unquoted).unwrap_or(text).into())
            });
        Self { text: text.into(), form }
    }
}

fn compound(text: &str, depth: usize) -> Option<Form> {
    if let Some(inner) = text.strip_prefix(['!', '~']).filter(|rest| !rest.starts_with(['!', '~']))
    {
        return Some(Form::Not(Expression::within(inner, depth, |_| None).into()));
    }
    if let Some(inside) = braced(text) {
        let repeated = inside.find('{').and_then(|at| {
            let times = text::number(inside[..at].trim()).filter(|&n| n <= MAX_REPEATS)?;
            Some((braced(inside[at..].trim())?, times as usize))
        });
        let (inside, times) = repeated.unwrap_or((inside, 1));
        // An analyser may call its channels 2, 3 and so on.
        let bit = |text: &str| matches!(text, "0" | "1").then_some(Some(1));
        let parts = items(inside).map(|part| Expression::within(part, depth, bit)).collect();
        return Some(Form::Join { parts, times });
    }
    let (name, inside) = text.strip_suffix(')')?.split_once('(')?;
    let function = match name.trim().to_lowercase().as_str() {
        "mirror" => Function::Mirror,
        "clock" => Function::Clock,
        "sync" => Function::Sync,
        "flush" => Function::Flush,
        _ => return None,
    };
    let argument = |text| Expression::within(text, depth, |_| Some(None));
    Some(Form::Call(function, items(inside).map(argument).collect()))
}

fn braced(text: &str) -> Option<&str> {
    text.strip_prefix('{')?.strip_suffix('}')
}

/// Splits at the commas that are in no brackets or quotes.
fn items(list: &str) -> impl Iterator<Item = &str> {
    let (mut depth, mut quoted) = (0_i64, false);
    list.split(move |letter| {
        match letter {
            '"' => quoted = !quoted,
            '{' | '(' if !quoted => depth += 1,
            '}' | ')' if !quoted => depth -= 1,
            _ => {}
        }
        letter == ',' && depth <= 0 && !quoted
    })
}

/// Such as `1'b0` or `6'h3f`.
fn verilog_number(text: &str) -> Option<Form> {
    let (width, rest) = text.split_once('\'')?;
    let (base, digits) = rest.split_at_checked(1)?;
    let radix = [("b", 2), ("o", 8), ("d", 10), ("h", 16)];
    let radix = radix.into_iter().find(|(letter, _)| base.eq_ignore_ascii_case(letter))?.1;
    let value = u64::from_str_radix(&digits.replace('_', ""), radix).ok()?;
    let width = width.parse().ok().filter(|width| (1..=64).contains(width))?;
    Some(Form::Number { value, width: Some(width) })
}

/// `bits` with their lanes of `lane_bits` in reverse order, within each run of `row_bits`.
pub fn mirrored<T: Clone>(bits: &[T], lane_bits: usize, row_bits: usize) -> Vec<T> {
    bits.chunks(row_bits).flat_map(|row| row.chunks(lane_bits).rev()).flatten().cloned().collect()
}
