//! The little of programming languages that `literal` has to recognize.

use super::title;
use crate::models::text::words;

/// A shorter list is a triple, a size or a third of a row, and stays on its line.
const SHORTEST_ROW: usize = 4;
/// The cells of the smallest one-line puzzle.
const SHORTEST_PUZZLE: usize = 16;

pub(super) fn holds_puzzle(text: &str) -> bool {
    words(text).any(|(_, word)| word.len() >= SHORTEST_PUZZLE)
}

/// Whether a list has enough items, empty ones included, or a whole puzzle.
pub(super) fn could_be_row(items: &str) -> bool {
    let count = items.split(',').count().max(words(items).count());
    count >= SHORTEST_ROW || holds_puzzle(items)
}

/// Whether a value is a string of cells, or starts a string of many lines. A year is neither.
pub(super) fn is_quoted_row(value: &str) -> bool {
    let (value, cells) = (value.trim(), value.trim_matches([' ', '"', '\'', ';']));
    let is_row = cells.chars().all(title::is_cell_character)
        && (cells.len() > 2 * SHORTEST_ROW || cells.contains(".."));
    value.starts_with("\"\"\"")
        || value.starts_with("'''")
        || (value.starts_with(['"', '\'']) && is_row)
}

/// The offset of the sign in `grid = [` or `"puzzle": "`.
pub(super) fn assignment(text: &str) -> Option<usize> {
    let text = title::without_comment(text);
    let sign = text.find('=').or_else(|| text.find(':'))?;
    let (name, value) = (&text[..sign], text[sign + 1..].trim_start());
    let is_literal = match text.as_bytes()[sign] {
        b'=' if value.starts_with(char::is_alphabetic) => value.contains(['[', '{']),
        b'=' => value.starts_with(['"', '\'', '[', '{', '(']),
        _ => value.starts_with(['"', '[', '{']),
    };
    let starts_well = name.trim_start_matches([' ', '\t', '"', '\'']).starts_with(is_name_start);
    (is_literal && starts_well && is_key(name)).then_some(sign)
}

/// Whether a line starts with a bracket that holds more than one row or one title.
pub(super) fn opens_literal(text: &str) -> bool {
    let Some(bracket) = text.find(['[', '{']) else { return false };
    let (before, rest) = (text[..bracket].trim(), text[bracket + 1..].trim_start());
    let is_call = before.strip_suffix('(').is_some_and(is_name);
    let is_open = !title::without_comment(rest).contains([']', '}']);
    let is_object = text[bracket..].starts_with('{') && rest.contains(':');
    let is_strings = rest.starts_with(['"', '\'']);
    let is_nested = rest.starts_with(['[', '{', '(']);
    let is_bare = before.is_empty() && (is_open || is_object || is_strings || is_nested);
    is_bare || is_call || before == "return"
}

fn is_name_start(character: char) -> bool {
    character.is_alphabetic() || character == '_' || character == '$'
}

/// Whether the text before a `:` or `=` names what follows it, and is not itself a puzzle.
pub(super) fn is_key(text: &str) -> bool {
    let is_quoted = text.trim_start().starts_with(['"', '\'']);
    (is_quoted || text.contains(char::is_alphabetic))
        && title::is_title(&format!("key {}", text.replace(['[', ']', ';'], " ")))
}

/// Whether the text before a bracket is a function, a macro or a type.
pub(super) fn is_name(text: &str) -> bool {
    text.trim_start().starts_with(char::is_alphabetic)
        && !text.contains(['"', '\''])
        && is_key(text)
}

/// The distance from a quote to its match, or 0 if the line has none.
pub(super) fn string_length(bytes: &[u8]) -> usize {
    let mut at = 1;
    while let Some(&byte) = bytes.get(at) {
        match byte {
            b'\\' => at += 2,
            _ if byte == bytes[0] => return at,
            _ => at += 1,
        }
    }
    0
}
