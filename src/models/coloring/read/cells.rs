//! Splits a row of a table into cells. A delimiter inside double quotes belongs to its cell.

use super::content;
use crate::models::text::integer;

/// A cell as it is written, with its byte offset.
pub(super) type Cell<'a> = (usize, &'a str);

/// The character between the cells of this line, or `None` for spaces.
pub(super) fn delimiter(text: &str) -> Option<char> {
    let is_outside = |delimiter| text.split('"').step_by(2).any(|part| part.contains(delimiter));
    [';', ',', '|', '\t'].into_iter().find(|&delimiter| is_outside(delimiter))
}

/// The cells between delimiters, or with `None` the words before any comment.
pub(super) fn split(text: &str, delimiter: Option<char>) -> Vec<Cell<'_>> {
    let (mut is_quoted, mut is_fresh) = (false, true);
    let ends_cell = |character: char| {
        // A quote inside a bare cell, as in `5" pipe`, opens nothing.
        if character == '"' && (is_quoted || is_fresh) {
            is_quoted = !is_quoted;
            is_fresh = true;
            return false;
        }
        let ends = !is_quoted
            && delimiter.map_or(matches!(character, ' ' | '\t'), |other| character == other);
        is_fresh = ends || (is_fresh && character == ' ');
        ends
    };
    let cells = text.split(ends_cell).map(|cell| (offset(text, cell), cell));
    if delimiter.is_some() {
        return cells.collect();
    }
    let words = cells.filter(|(_, cell)| !cell.is_empty());
    words.take_while(|(_, cell)| !is_comment(cell)).collect()
}

fn offset(text: &str, part: &str) -> usize {
    part.as_ptr().addr() - text.as_ptr().addr()
}

/// A line without the comment at its end. With `is_strict` a space must follow the comment's mark,
/// so that a label such as `road #5` stays.
pub(super) fn without_remark(text: &str, is_strict: bool) -> &str {
    let mut is_quoted = false;
    let end = text.char_indices().find(|&(at, character)| {
        is_quoted ^= character == '"';
        let rest = &text[at..];
        !is_quoted
            && text[..at].ends_with([' ', '\t'])
            && !character.is_whitespace()
            && is_comment(rest)
            && (!is_strict || ["# ", "% ", "// "].iter().any(|mark| rest.starts_with(mark)))
    });
    end.map_or(text, |(at, _)| &text[..at])
}

pub(super) fn is_comment(text: &str) -> bool {
    let text = text.trim_start();
    text.starts_with(['#', '%']) || text.starts_with("//")
}

/// The number of cells, without empty ones at the end.
pub(super) fn width(cells: &[Cell<'_>]) -> usize {
    let is_filled = |(_, cell): &Cell<'_>| content(cell).next().is_some();
    cells.iter().rposition(is_filled).map_or(0, |last| last + 1)
}

/// The digits of a cell that holds one whole number.
pub(super) fn digits((offset, cell): Cell<'_>) -> Option<Cell<'_>> {
    let mut words = content(cell);
    let (start, word) = words.next().filter(|&(_, word)| integer(word).is_some())?;
    words.next().is_none().then_some((offset + start, word))
}
