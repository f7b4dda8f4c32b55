//! Hides each list of edges from slang, as one edge of an expression that holds the whole list.
//!
//! Yosys's slang front end takes a second edge for a reset, refuses any block that is not in the shape
//! of one, and makes the reset act by its level. A simulator runs the same statements at each edge.
//! The reader of the netlist finds the list again by its mark, and does as the simulator does.

use super::editor::Editor;

/// The constant that opens such an expression. Each bit after it rises at one of the edges.
pub const EDGE_LIST_MARK: u32 = 0x9e37_79b1;

/// Turns `@(posedge a or negedge b)` into `@(posedge (^{MARK, |((a) & 1'b1), ~|((b) & 1'b1)}))`.
pub(super) fn hide(text: &str) -> String {
    let mut editor = Editor::new(text);
    for at in 0..editor.tokens.len() {
        let Some(keywords) = edge_keywords(&editor, at).filter(|keywords| keywords.len() > 1)
        else {
            continue;
        };
        for (index, &keyword) in keywords.iter().enumerate() {
            let opening = if editor.token(keyword) == "posedge" { "|((" } else { "~|((" };
            match index {
                0 => editor.replace(
                    keyword,
                    keyword,
                    &format!("posedge (^{{32'h{EDGE_LIST_MARK:x}, {opening}"),
                ),
                _ => editor.replace(keyword - 1, keyword, &format!(") & 1'b1), {opening}")),
            };
        }
        let end = editor.end_of_call(at);
        editor.replace(end, end, ") & 1'b1)}))");
    }
    editor.finish()
}

/// The `posedge` or `negedge` of each item, if token `at` opens an event list of nothing else.
fn edge_keywords(editor: &Editor, at: usize) -> Option<Vec<usize>> {
    if editor.token(at) != "@" || editor.token(at + 1) != "(" {
        return None;
    }
    let (mut starts, mut depth) = (vec![at + 2], 0);
    for next in at + 2..editor.end_of_call(at) {
        match editor.token(next) {
            "(" | "[" | "{" => depth += 1,
            ")" | "]" | "}" => depth -= 1,
            "or" | "," if depth == 0 => starts.push(next + 1),
            "iff" => return None,
            _ => {}
        }
    }
    let is_edge = |&start: &usize| matches!(editor.token(start), "posedge" | "negedge");
    starts.iter().all(is_edge).then_some(starts)
}

#[cfg(test)]
mod tests {
    use super::hide;

    #[test]
    fn only_a_list_of_several_plain_edges_is_hidden() {
        assert_eq!(
            hide("@(posedge c[i] or\nnegedge r)"),
            "@(posedge (^{32'h9e3779b1, |(( c[i] ) & 1'b1), ~|((\n r) & 1'b1)}))"
        );
        for kept in ["@(posedge c)", "@(*)", "@(a or b)", "@(posedge c iff e or negedge r)"] {
            assert_eq!(hide(kept), kept);
        }
    }
}
