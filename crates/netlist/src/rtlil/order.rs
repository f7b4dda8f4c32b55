//! Which reads of a memory come after which blocking writes, from Yosys's syntax tree.
//!
//! Yosys gets that right by splitting the memory into registers, which takes it minutes for a
//! frame memory. With the order known, the memory can stay whole.

use std::collections::HashMap;

use super::flat::Flat;

/// Where an assignment, or a name within one, stands.
#[derive(Clone, Copy, PartialEq, Eq)]
struct TreePlace {
    /// The line of the dump that opens the `always` block. `None` outside any.
    block: Option<usize>,
    /// The same for the outermost loop within that block.
    repeated_by: Option<usize>,
    /// The same for the assignment itself, or else for the name.
    statement: usize,
    is_blocking: bool,
    is_in_subroutine: bool,
}

/// By place in the source. `None` if two nodes have the same place.
struct TreePlaces<'a>(HashMap<(bool, &'a str), Option<TreePlace>>);

impl<'a> TreePlaces<'a> {
    fn new(tree: &'a str) -> Self {
        let mut positions = HashMap::new();
        let mut open: Vec<(usize, &str, usize)> = Vec::new();
        for (number, line) in tree.lines().enumerate() {
            let mut words = line.split_ascii_whitespace();
            let Some(kind) = words.next().and_then(|word| word.strip_prefix("AST_")) else {
                continue;
            };
            let depth = line.len() - line.trim_start().len();
            open.truncate(open.partition_point(|&(outer, ..)| outer < depth));
            open.push((depth, kind, number));
            let is_write = matches!(kind, "ASSIGN_EQ" | "ASSIGN_LE");
            if !is_write && kind != "IDENTIFIER" {
                continue;
            }
            let within = |kinds: &[&str]| {
                open.iter().find(|(_, kind, _)| kinds.contains(kind)).map(|&(.., number)| number)
            };
            let position = TreePlace {
                block: within(&["ALWAYS"]),
                repeated_by: within(&["FOR", "WHILE", "REPEAT"]),
                statement: within(&["ASSIGN_EQ", "ASSIGN_LE"]).unwrap_or(number),
                is_blocking: kind == "ASSIGN_EQ",
                is_in_subroutine: within(&["FUNCTION", "TASK"]).is_some(),
            };
            let place = words.next().unwrap_or_default().trim_matches(['<', '>']);
            let entry = positions.entry((is_write, place)).or_insert(Some(position));
            *entry = entry.filter(|&known| known == position);
        }
        Self(positions)
    }

    fn find(&self, is_write: bool, place: &str) -> Option<TreePlace> {
        self.0.get(&(is_write, place)).copied().flatten()
    }
}

/// For each read cell, the writes of its array whose results it sees, in order.
///
/// `None` if that cannot be told, and Yosys must split the memories after all.
pub(super) fn earlier_writes(flat: &Flat, tree: &str) -> Option<HashMap<u32, Vec<usize>>> {
    let positions = TreePlaces::new(tree);
    let mut blocking = Vec::new();
    for array in &flat.arrays {
        let writes = array.writes.iter().map(|(_, write)| positions.find(true, write.place));
        let writes: Vec<_> = writes.collect::<Option<_>>()?;
        let is_blocking = writes.iter().any(|write| write.is_blocking);
        // One block, and not several copies of it, must make every write in the same way.
        let is_plain = writes.iter().all(|write| write.is_blocking && write.block.is_some())
            && array.writes.iter().all(|(event, _)| *event == array.writes[0].0);
        if is_blocking && !is_plain {
            return None;
        }
        blocking.push(if is_blocking { writes } else { vec![] });
    }

    let mut earlier = HashMap::new();
    for (&cell, &array) in flat.reads.iter().filter(|&(_, &array)| !blocking[array].is_empty()) {
        let read = positions.find(false, flat.cells[cell as usize].place);
        let read = read.filter(|read| !read.is_in_subroutine)?;
        let beside = || (0..).zip(&blocking[array]).filter(|(_, write)| write.block == read.block);
        if beside()
            .any(|(_, write)| read.repeated_by.is_some() && write.repeated_by == read.repeated_by)
        {
            return None;
        }
        let before = beside().filter(|(_, write)| write.statement < read.statement);
        earlier.insert(cell, before.map(|(index, _)| index).collect());
    }
    Some(earlier)
}
