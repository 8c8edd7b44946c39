//! Tells titles, comments and frames from cells.
//!
//! In doubt a line counts as cells: a title taken for cells ends in a message, while a puzzle
//! taken for a title would vanish.

use super::mark::{Mark, is_blank, is_blank_word, is_x};
use super::passage::Passage;
use super::row::Row;
use super::{square_root, values};
use crate::models::Error;
use crate::models::text::{integer, is_error_cell, words};

/// The part of a line before any `#` or `//` comment.
pub(super) fn without_comment(text: &str) -> &str {
    let mut hashes = text.match_indices('#').map(|(offset, _)| offset);
    let comment = hashes.find(|&offset| !is_error_cell(text, offset));
    let text = &text[..comment.unwrap_or(text.len())];
    text.split_once("//").map_or(text, |(before, _)| before)
}

/// Whether a line is drawn in characters that cannot all be blanks, like `--+--` or `=====`.
pub(super) fn is_frame(text: &str) -> bool {
    let mut strokes = words(text).flat_map(|(_, word)| word.bytes());
    let Some(first) = strokes.clone().next() else { return false };
    let is_stroke = |byte| is_blank(byte) || b"=~:`/\\".contains(&byte);
    let dots = strokes.clone().filter(|&byte| byte == b'.').count();
    // Dots make corners, as in `.---.---.`, but a line that is mostly dots is a row.
    strokes.clone().all(is_stroke)
        && 2 * dots < strokes.clone().count()
        && (!is_blank(first) || strokes.any(|byte| byte != first))
}

pub(super) fn is_title(text: &str) -> bool {
    let has_prose =
        text.contains(char::is_alphabetic) && words(text).any(|(_, word)| is_prose(word));
    if !has_prose {
        return is_label(text) || is_column_header(text);
    }
    let is_section = is_bracketed(text)
        && !text.trim_end_matches([',', ' ']).contains(',')
        && words(text).all(|(_, word)| word.len() < 36);
    !could_be_row(text) && (is_section || !holds_cells(text))
}

/// Whether a line with words in it could be a row or a puzzle all the same, in some notation.
fn could_be_row(text: &str) -> bool {
    let is_sheet_row = words(text).all(|(_, word)| word.starts_with('#') || !is_prose(word));
    is_sheet_row || has_stand_in_letter(text) || has_stand_in_word(text) || is_letter_row(text)
}

/// Whether a line is cells but for one letter, as in `1xxx` or `1ooo`.
fn has_stand_in_letter(text: &str) -> bool {
    let cells = words(text).flat_map(|(_, word)| word.bytes());
    let mut letters = cells.clone().filter(|&byte| !is_digit_or_blank(byte));
    let Some(first) = letters.next() else { return false };
    let is_numeral = first == b'I' && !text.contains(|character: char| character.is_ascii_digit());
    !is_numeral && cells.count() >= 4 && letters.all(|letter| letter.eq_ignore_ascii_case(&first))
}

/// Whether a line is cells but for one word that comes again and again, as in `1 NA NA 4`.
pub(super) fn has_stand_in_word(text: &str) -> bool {
    if !text.contains(char::is_alphabetic) {
        return false;
    }
    let mut others =
        words(text).map(|(_, word)| word).filter(|word| Mark::of(word) == Mark::Unknown);
    let Some(first) = others.next().filter(|word| is_foreign(word)) else { return false };
    others.clone().next().is_some()
        && others.all(|other| other == first)
        && words(text).count() >= 4
        && !is_letter_row(text)
}

/// Whether a word is prose, and no way to write cells.
pub(super) fn is_foreign(word: &str) -> bool {
    is_prose(word) && !is_blank_word(word) && !word.chars().all(is_cell_character)
}

/// Whether a line that was skipped has the width of `row`, and cells for the most part.
pub(super) fn resembles(text: &str, row: &Row) -> bool {
    let cells = words(text).filter(|(_, word)| Mark::of(word) != Mark::Unknown).count();
    let count = words(text).count();
    count == row.fields() && cells < count && 2 * cells >= count
}

/// Blames the word that keeps such a line from being a row.
pub(super) fn first_foreign_word(line: &Passage) -> Error {
    let foreign = words(&line.text).find(|(_, word)| Mark::of(word) == Mark::Unknown);
    let (offset, word) = foreign.unwrap_or_default();
    line.locate(offset, values::unknown(word))
}

fn is_bracketed(text: &str) -> bool {
    let text = text.trim_matches([' ', '\t', ',', ';', '"']);
    text.starts_with('[') && text.ends_with(']')
}

/// A word with three letters in a row, or that is just two letters, or in another script.
pub(super) fn is_prose(word: &str) -> bool {
    if !word.contains(char::is_alphabetic) {
        return false;
    }
    let bare = word.strip_suffix(['.', ':']).unwrap_or(word);
    word.split(|character: char| !character.is_alphabetic()).any(|run| {
        let letters = run.chars().count();
        letters >= 3
            || (run.len() == bare.len() && run.len() >= 2)
            || (letters == 2 && !run.is_ascii())
    })
}

fn is_digit_or_blank(byte: u8) -> bool {
    byte.is_ascii_digit() || is_blank(byte)
}

pub(super) fn is_cell_character(character: char) -> bool {
    u8::try_from(character).is_ok_and(|byte| is_digit_or_blank(byte) || is_x(byte))
}

fn is_ornament(word: &str) -> bool {
    word.len() >= 2 && word.bytes().all(|byte| b"-=*_+~".contains(&byte))
}

fn is_date(word: &str) -> bool {
    ['-', '/', '.'].into_iter().any(|mark| {
        let lengths = word.split(mark).map(|part| integer(part).map(|_| part.len()));
        [[4, 2, 2], [2, 2, 4]].iter().any(|form| lengths.clone().eq(form.map(Some)))
    })
}

/// Whether a word is long, and of a puzzle's characters but for some damage.
fn is_long_run(word: &str) -> bool {
    if word.len() < 15 {
        return false;
    }
    let core = word.trim_matches(['-', '=', '*', '_', '~']);
    if !core.is_empty() && core.bytes().all(|byte| byte.is_ascii_alphabetic()) && core.len() < 36 {
        // `------Easy------` is a title; a row of letters is told by its alphabet.
        return false;
    }
    let marks = word.bytes().filter(|&byte| is_digit_or_blank(byte)).count();
    let letters = word.bytes().filter(u8::is_ascii_alphabetic).count();
    let is_timestamp = word.get(..10).is_some_and(is_date) && word.len() < 36;
    let is_all_symbols = word.len() >= 64 && 20 * (marks + letters) >= 19 * word.len();
    let is_dotted = word.contains("..") && !word.ends_with("...") && marks + letters == word.len();
    !is_timestamp
        && (3 * marks >= 2 * word.len()
            || is_all_symbols
            || is_dotted
            || word.chars().all(is_cell_character))
}

/// Whether a line with words in it holds more cells than a title would.
fn holds_cells(text: &str) -> bool {
    let (mut cells, mut run) = (0, 0);
    for (_, word) in words(text).filter(|&(_, word)| !is_ornament(word) && !is_date(word)) {
        let is_letter = word.len() == 1 && word.bytes().all(|byte| byte.is_ascii_alphabetic());
        if word.bytes().all(is_digit_or_blank) || is_letter {
            cells += 1;
            run += word.len();
        } else {
            run = 0;
        }
        if run >= 16 || is_long_run(word) {
            return true;
        }
    }
    let others = words(text).count() - cells;
    (cells >= 9 && cells > others) || (cells >= 5 && others == 1)
}

/// Whether a line is cells in even groups, with only letters that a grid of its width can have.
fn is_letter_row(text: &str) -> bool {
    let cells = words(text).flat_map(|(_, word)| word.bytes());
    let width = cells.clone().count();
    let group = words(text).next().map_or(0, |(_, word)| word.len());
    let side = if width > 36 { square_root(width).unwrap_or(width.isqrt() + 1) } else { width };
    let is_symbol = |byte: u8| match byte.to_ascii_lowercase() {
        letter @ b'a'..=b'z' => usize::from(letter - b'a') < side,
        b'1'..=b'9' => side > 9,
        other => other == b'0' || is_blank(other),
    };
    let even = words(text).filter(|(_, word)| word.len() == group).count();
    // A one-line puzzle stays one when a group is damaged.
    let is_even = even == words(text).count() || (even >= 8 && even + 1 == words(text).count());
    width >= 4 && is_even && cells.into_iter().all(is_symbol)
}

/// A title with no word in it: `3.`, `3)`, `[3]`, `--- 3 ---`, `Q3`, `I024`, `9x9` or a date.
fn is_label(text: &str) -> bool {
    let mut plain = words(text).map(|(_, word)| word).filter(|word| !is_ornament(word));
    let (Some(word), None) = (plain.next(), plain.next()) else { return false };
    let is_number = |digits: &str| digits.len() <= 2 && integer(digits).is_some();
    let is_framed = words(text).count() == 3
        && words(text)
            .step_by(2)
            .all(|(_, rule)| rule.len() > word.len().max(2) && is_ornament(rule));
    let is_size = word.split_once(['x', 'X', '×']).is_some_and(|(a, b)| a == b && is_number(a));
    let is_alone = words(text).count() == 1 && !text.contains([',', ';', '\t', '|']);
    // Too short for a puzzle, and its letter is no value of so narrow a grid, nor a blank or a 0.
    let is_code = word.strip_prefix(char::is_alphabetic).is_some_and(|digits| {
        is_number(digits)
            || (digits.len() <= 4
                && integer(digits).is_some()
                && !word.starts_with(['x', 'X', 'o', 'O'])
                && !is_letter_row(word))
    });
    let is_numbering = word.strip_suffix(['.', ':']).is_some_and(is_number)
        || is_code
        || (is_number(word) && text.trim_end().ends_with(')'))
        || (word.len() < 9 && is_bracketed(text) && !text.contains(','));
    is_date(word) || is_size || (is_framed && integer(word).is_some()) || (is_alone && is_numbering)
}

/// Numbered column names, such as `c1,c2,c3,c4`.
fn is_column_header(text: &str) -> bool {
    let number = |word: &str| integer(word.strip_prefix(char::is_alphabetic)?);
    let mut numbers = words(text).map(|(_, word)| number(word));
    let Some(Some(first @ (0 | 1))) = numbers.next() else { return false };
    numbers.clone().count() >= 3
        && numbers.zip(first + 1..).all(|(found, next)| found == Some(next))
}
