//! Puzzles as a side, a count, and that many `row column value` triples.

use std::io::Read;

use super::role::{Found, Role};
use super::row::Row;
use super::{Previous, Reader, square_root};
use crate::models::fit;
use crate::models::text::{Line, counted, integer, quoted, words};
use crate::models::{Cell, Error, ErrorKind, Sudoku};

impl<R: Read> Reader<R> {
    /// Tells the two numbers of a header from rows whose digits run together.
    pub(super) fn starts_triples(&mut self, first: usize) -> bool {
        let Some((_, side_digits)) = self.queue[first].lone_number() else { return false };
        if side_digits >= 16 && square_root(side_digits).is_some() {
            return false;
        }
        let Some(second) = self.queue.next_firm(first) else { return false };
        let Some((count, count_digits @ ..16)) = self.queue[second].lone_number() else {
            // Without its count, a list is still best refused as triples.
            return is_triple(&self.queue[second]);
        };
        let third = self.queue.next_firm(second).map(|third| &self.queue[third]);
        third.is_some_and(is_triple)
            || (count, count_digits) == (0, 1)
            || (side_digits <= 2 && count_digits <= 3)
            || (third.is_none() && side_digits != count_digits)
    }

    pub(super) fn read_triples(&mut self, first: usize) -> Result<Found, Error> {
        let header = &self.queue[first];
        let side = header.lone_number().map_or(0, |(side, _)| side);
        let mut puzzle = self
            .blank_grid(side, None)
            .and_then(|blank| blank.with_symbols(self.symbols.unwrap_or_default()))
            .map_err(|error| header.locate(0, error))?;
        let line = header.line();

        let second = self.queue.next_firm(first).unwrap_or(first);
        let header = &self.queue[second];
        let Some((count, _)) = header.lone_number() else {
            let message = "expected the number of triples, alone on the line after the side";
            return Err(header.locate(0, Error::new(ErrorKind::Malformed, message)));
        };
        let count_line = header.line();
        self.queue.discard(second + 1);

        let mut found = 0;
        while let Some(index) = self.queue.first_firm_row() {
            let row = &self.queue[index];
            let is_more = if found < count { row.lone_number().is_none() } else { is_triple(row) };
            if !is_more {
                break;
            }
            found += add_triples(&mut puzzle, row.passage.as_line())?;
            if found > count {
                let message =
                    format!("the count on line {count_line} is {count}, but more triples follow");
                return Err(row.locate(0, Error::new(ErrorKind::WrongCount, message)));
            }
            self.queue.discard(index + 1);
        }
        if found < count {
            self.queue.check()?;
            let message =
                format!("the count is {count}, but the list has {}", counted(found, "triple"));
            return Err(Error::new(ErrorKind::WrongCount, message).at(count_line, 1));
        }
        self.previous = Some(Previous { side, symbols: puzzle.symbols, one_line: false });
        Ok(Found { grid: puzzle, line, role: Role::Puzzle })
    }
}

/// Whether a line is three short numbers, or several such in parentheses.
fn is_triple(row: &Row) -> bool {
    let count = words(row.text()).count();
    let is_grouped_row = count == 3 && words(row.text()).all(|(_, word)| word.len() == 3);
    words(row.text()).all(|(_, word)| word.len() <= 3 && integer(word).is_some())
        && (count == 3 || (count.is_multiple_of(3) && row.text().contains('(')))
        && !is_grouped_row
}

/// Adds the triples of a line, and counts them.
fn add_triples(puzzle: &mut Sudoku, line: Line<'_>) -> Result<usize, Error> {
    let words: Vec<_> = words(line.text).collect();
    if words.len() != 3 && !(words.len().is_multiple_of(3) && line.text.contains('(')) {
        let offset = words.get(3).map_or(line.text.trim_end().len(), |&(offset, _)| offset);
        let message = format!(
            "expected a row, a column and a value, but found {}",
            counted(words.len(), "item")
        );
        return Err(line.error(offset, ErrorKind::WrongCount, message));
    }
    let side = puzzle.side;
    let number = |(offset, word): (usize, &str), name: &str, least: usize| {
        let most = side - 1 + least;
        let (kind, message) = match integer(word) {
            Some(number) if (least..=most).contains(&number) => return Ok(number),
            None if integer(word.trim_start_matches('-')).is_none() => {
                (ErrorKind::Malformed, format!("{} is not a number", quoted(word)))
            }
            _ => {
                let counts = if least == 0 { "rows and columns count" } else { "values run" };
                let word = quoted(word);
                (
                    ErrorKind::OutOfRange,
                    format!("{name} {word} is out of range: {counts} from {least} to {most}"),
                )
            }
        };
        Err(line.error(offset, kind, message))
    };
    for triple in words.chunks_exact(3) {
        let cell = Cell::new(number(triple[0], "row", 0)?, number(triple[1], "column", 0)?);
        let value = fit(number(triple[2], "value", 1)?);
        if let Some(earlier) = puzzle.get(cell).filter(|&earlier| earlier != value) {
            let (row, column) = (cell.row(), cell.column());
            let message = format!("row {row}, column {column} already has the value {earlier}");
            return Err(line.error(triple[0].0, ErrorKind::Repeated, message));
        }
        puzzle.set(cell, Some(value))?;
    }
    Ok(words.len() / 3)
}
