//! Finds what was first not understood, when a grid is refused for what followed from it.

use std::io::Read;

use super::mark::Mark;
use super::row::Row;
use super::{Reader, title, values};
use crate::models::text::{quoted, words};
use crate::models::{Error, ErrorKind};

/// Up to this side a value is one digit, so a letter is none and a longer number is several.
const DIGITS: usize = 9;

impl<R: Read> Reader<R> {
    /// The cause of `error`, which refused the puzzle that starts at `first`.
    #[cold]
    pub(super) fn first_cause(&mut self, first: usize, error: Error) -> Error {
        use ErrorKind::{Malformed, OutOfRange, WrongCount};
        if !matches!(error.kind(), Malformed | OutOfRange | WrongCount) {
            return error;
        }
        let mut indices = vec![first];
        while indices.len() < DIGITS
            && let Some(next) = self.queue.next_firm(indices[indices.len() - 1])
        {
            indices.push(next);
        }
        let rows = self.rows(&indices);
        if let Some(cause) = floats(&rows).or_else(|| pencil_marks(&rows)) {
            return cause;
        }
        if error.kind() != WrongCount {
            return error;
        }
        let is_even = rows.iter().all(|row| row.fields() == rows[0].fields());
        if let Some(line) = rows[0].lookalike.as_ref().filter(|_| is_even) {
            return title::first_foreign_word(line);
        }
        let mut earlier = rows.iter().take_while(|row| Some(row.line()) <= error.line());
        earlier.find_map(|row| foreign_cell(row)).or_else(|| space_blanks(&rows)).unwrap_or(error)
    }
}

/// Rows in which every number has a decimal point, as NumPy and pandas print floats.
fn floats(rows: &[&Row]) -> Option<Error> {
    let is_float = |word: &str| {
        word.starts_with(|c: char| c.is_ascii_digit())
            && word.contains('.')
            && word.parse::<f64>().is_ok_and(|value| value.fract() == 0.0)
    };
    // A spreadsheet's `3.0` is read, and so is not the cause.
    let is_unread = |row: &Row| {
        row.run_together || row.unknown_cell().is_some_and(|cell| is_float(row.spelling(cell)))
    };
    let cells = || rows.iter().flat_map(|row| words(row.text()).map(move |word| (row, word)));
    let (row, (offset, word)) =
        cells().find(|(row, (_, word))| is_float(word) && is_unread(row))?;
    let message = format!(
        "{} is a floating-point number; write the cells as integers, as `astype(int)` does in NumPy",
        quoted(word)
    );
    let is_all = cells().all(|(_, (_, word))| is_float(word) || !word.contains('.'))
        && cells().filter(|(_, (_, word))| is_float(word)).count() >= 4;
    is_all.then(|| row.passage.locate(offset, Error::new(ErrorKind::Malformed, message)))
}

/// A square of words in which some are several values in ascending order.
fn pencil_marks(rows: &[&Row]) -> Option<Error> {
    let side = words(rows[0].text()).count();
    let rows = rows.get(..side).filter(|_| side >= 4)?;
    let is_value = |digit: u8| (1..=side).contains(&digit.wrapping_sub(b'0').into());
    let is_marks =
        |word: &str| word.bytes().all(is_value) && word.bytes().is_sorted_by(|a, b| a < b);
    let cells = || rows.iter().flat_map(|row| words(row.text()).map(move |word| (row, word)));
    let is_square = rows.iter().all(|row| words(row.text()).count() == side)
        && cells().all(|(_, (_, word))| word.len() == 1 || is_marks(word));
    let (row, (offset, word)) = cells().find(|(_, (_, word))| is_square && word.len() > 1)?;
    let message = format!(
        "{} is not a value from 1 to {side}; pencil marks (lists of candidates) are not read, \
         so write an open cell as `.`",
        quoted(word)
    );
    Some(row.passage.locate(offset, Error::new(ErrorKind::OutOfRange, message)))
}

fn foreign_cell(row: &Row) -> Option<Error> {
    let is_decimal =
        row.width() <= DIGITS && row.marks().any(|mark| matches!(mark, Mark::Number(1..)));
    let is_foreign = |mark: Mark| match mark {
        Mark::Letter(_) => is_decimal && !mark.is_x(),
        mark => mark == Mark::Unknown,
    };
    let cell = row.marks().position(is_foreign)?;
    Some(row.locate(cell, values::unknown(row.spelling(cell))))
}

/// Rows with holes in them, of unequal widths, and no blank written anywhere.
fn space_blanks(rows: &[&Row]) -> Option<Error> {
    let has_blanks = rows.iter().flat_map(|row| row.marks()).any(Mark::is_written_blank);
    let widest = rows.iter().map(|row| row.width()).max()?;
    let hole = |row: &Row| row.text().trim().find("  ").filter(|_| row.width() < widest);
    let (row, hole) =
        rows.iter().find_map(|row| Some((row, hole(row).filter(|_| !has_blanks)?)))?;
    let indent = row.text().len() - row.text().trim_start().len();
    let message = "the rows differ in length, and a space is not a blank; write a blank as `.`";
    Some(row.passage.locate(indent + hole + 1, Error::new(ErrorKind::WrongCount, message)))
}
