//! What a proof takes for granted of a design's text, where a simulator might do otherwise.

/// A kind of code that a proof leaves out or simplifies.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Premise {
    /// `$finish`, `$fatal` and the like.
    NoStop,
    /// An assertion, or a `unique` or `priority` that a simulator checks.
    ChecksHold,
    /// A sensitivity list without edges.
    ListIsComplete,
    /// A call or an increment among the arguments of a task that was removed.
    NoSideEffect,
    /// A plusarg, or a read from a file handle.
    NothingToRead,
    NoSuchFile(String),
}

/// More places of one kind than this are only counted.
const MOST_PLACES: usize = 40;

/// One sentence for each kind of premise. Each comes with its `file:line`.
pub(super) fn in_words(mut premises: Vec<(Premise, String)>) -> Vec<String> {
    premises.sort_by(|a, b| a.0.cmp(&b.0));
    premises.dedup();
    let sentence = |kind: &[(Premise, String)]| {
        let named: Vec<_> = kind.iter().take(MOST_PLACES).map(|(_, place)| &**place).collect();
        let mut places = named.join(", ");
        if kind.len() > MOST_PLACES {
            places += &format!(" and {} more", kind.len() - MOST_PLACES);
        }
        match &kind[0].0 {
            Premise::NoStop => {
                format!("the design never stops itself with $finish, $fatal or the like: {places}")
            }
            Premise::ChecksHold => {
                format!("the design's own assertions hold, `unique` and `priority` too: {places}")
            }
            Premise::ListIsComplete => {
                format!("each sensitivity list names all that its block reads: {places}")
            }
            Premise::NoSideEffect => {
                format!("the arguments of $display and the like change nothing: {places}")
            }
            Premise::NothingToRead => format!("there is no plusarg, and no file to scan: {places}"),
            Premise::NoSuchFile(name) => format!("there is no file `{name}`"),
        }
    };
    premises.chunk_by(|a, b| a.0 == b.0).map(sentence).collect()
}
