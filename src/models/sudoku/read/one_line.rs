//! Puzzles of one line each.

use std::io::Read;

use super::mark::Mark;
use super::role::{Found, Role};
use super::row::{self, Break, Row};
use super::{Previous, Reader, WIDEST_RUN_TOGETHER, square_root, values};
use crate::models::sudoku::{Boxes, Symbols};
use crate::models::text::is_separator;
use crate::models::{Error, ErrorKind, Sudoku};

/// What a row of `side * side` cells looks like.
#[derive(PartialEq, Eq)]
enum Evidence {
    /// It has a value above `side`.
    GridRow,
    /// It repeats a value, as no row of a grid should.
    Puzzle,
    None,
}

impl<R: Read> Reader<R> {
    /// The fast path, for the form that large collections have: 81 digits and dots.
    #[inline]
    pub(super) fn read_plain_line(&mut self) -> Option<Found> {
        let box_shape = match self.boxes {
            None | Some(Boxes::Standard) => Some((3, 3)),
            Some(boxes) => boxes.shape(9).ok()?,
        };
        let symbols = Symbols::Decimal;
        if self.side.unwrap_or(9) != 9 || self.symbols.unwrap_or(symbols) != symbols {
            return None;
        }
        let (line, values) =
            self.queue.try_line(|line| Some((line.number, plain_values(line.text)?)))?;
        self.largest_one_line = self.largest_one_line.max(9);
        self.previous = Some(Previous { side: 9, symbols, one_line: true });
        let grid = Sudoku { side: 9, box_shape, symbols, lowercase: false, values };
        Some(Found { grid, line, role: Role::Puzzle })
    }

    /// The side of the puzzle, if the row at `first` is a whole one and not a row of a grid.
    pub(super) fn one_line_side(&mut self, first: usize) -> Result<Option<usize>, Error> {
        let row = &self.queue[first];
        let widest = if row.run_together { WIDEST_RUN_TOGETHER } else { Sudoku::MAX_SIDE };
        let Some(side) = side_as_puzzle(row) else {
            return if row.width() > widest { Err(not_a_square(row)) } else { Ok(None) };
        };
        let width = side * side;
        if let Some(expected) =
            self.expected_side().filter(|&wanted| wanted == side || wanted == width)
        {
            return Ok((expected == side).then_some(side));
        }
        if side < 4 {
            return Ok(None);
        }
        let before = row.before;
        let previous_side =
            self.previous.filter(|puzzle| puzzle.one_line).map(|puzzle| puzzle.side);
        if before == Break::None && previous_side == Some(side) {
            return Ok(Some(side));
        }
        let is_puzzle = width > widest || self.are_puzzles(first, side)?;
        // A line that was cut short can happen to be a square, but hardly of a usual size.
        let is_suspect = match before {
            Break::None => true,
            Break::Gap => is_puzzle,
            Break::Title(_) => false,
        };
        let longer = self.largest_one_line;
        let is_odd_one_out = side < longer && previous_side.is_some_and(|other| other != side);
        if is_suspect && is_odd_one_out && ![4, 6, 9, 12, 16, 25].contains(&side) {
            let message = format!(
                "the line has {width} cells, and an earlier one {}; if it is a smaller puzzle, \
                 put a title such as `Puzzle` above it",
                longer * longer
            );
            let error = Error::new(ErrorKind::WrongCount, message);
            return Err(self.queue[first].locate(width, error));
        }
        Ok(is_puzzle.then_some(side))
    }

    /// Weighs up to `side * side` rows: are they puzzles, or one large grid?
    fn are_puzzles(&mut self, first: usize, side: usize) -> Result<bool, Error> {
        let width = side * side;
        let mut rows = vec![first];
        while rows.len() < width
            && let Some(next) = self.queue.next_firm(rows[rows.len() - 1])
            && (self.queue[next].width()..=self.queue[next].fields()).contains(&width)
        {
            rows.push(next);
        }
        let rows: Vec<&Row> = rows.into_iter().map(|index| &self.queue[index]).collect();
        let evidence: Vec<_> = rows.iter().map(|row| weigh(row, side)).collect();
        let votes = |kind| evidence.iter().filter(|&found| *found == kind).count();
        let (for_puzzles, for_grid) = (votes(Evidence::Puzzle), votes(Evidence::GridRow));
        let stands_alone = rows.get(1).is_none_or(|next| next.before != Break::None);
        if stands_alone && evidence[0] == Evidence::Puzzle {
            return Ok(true);
        }
        if for_puzzles + for_grid > 0 {
            return Ok(for_puzzles >= for_grid);
        }
        if rows.len() < width {
            return Ok(true);
        }
        let is_open =
            |mark: Mark| mark.is_x() || !matches!(mark, Mark::Number(1..) | Mark::Letter(_));
        let is_laid_out = |row: &&Row| row.text().contains('|') || row.text().trim().contains("  ");
        if rows.iter().all(|row| row.marks().all(is_open)) || rows.iter().any(is_laid_out) {
            return Ok(false);
        }
        let message = format!(
            "this could be one {width}x{width} grid or {width} puzzles of {side}x{side}; \
             choose the side, {width} or {side}"
        );
        Err(rows[0].locate(0, Error::new(ErrorKind::AmbiguousSide, message)))
    }

    pub(super) fn read_one_line(&mut self, first: usize, side: usize) -> Result<Found, Error> {
        self.queue[first].check_alone()?;
        let found = self.build(&[first], side, None)?;
        self.largest_one_line = self.largest_one_line.max(side);
        self.queue.discard(first + 1);
        Ok(found)
    }
}

#[inline]
fn plain_values(text: &str) -> Option<Vec<u8>> {
    let (cells, rest) = text.split_at_checked(81)?;
    // No early exit, so that the loop vectorizes.
    let (mut plain, mut dots, mut zeros) = (true, false, false);
    for byte in cells.bytes() {
        plain &= byte.is_ascii_digit() | (byte == b'.');
        dots |= byte == b'.';
        zeros |= byte == b'0';
    }
    let ends_well = rest.bytes().next().is_none_or(|byte| {
        (is_separator(byte) || byte == b':') && row::second_puzzle(rest, 81).is_none()
    });
    // Among dots, 0 may be a value.
    (plain && !(dots && zeros) && ends_well)
        .then(|| cells.bytes().map(|byte| byte.saturating_sub(b'0')).collect())
}

fn side_as_puzzle(row: &Row) -> Option<usize> {
    let has_empty_cells = row.marks().take(row.width()).any(|mark| mark == Mark::Empty);
    let has_written_blanks = row.marks().any(Mark::is_written_blank);
    if has_written_blanks && !has_empty_cells {
        return square_root(row.width());
    }
    (row.width().max(row.fields() - 1)..=row.fields()).find_map(square_root)
}

fn weigh(row: &Row, side: usize) -> Evidence {
    let has_digits = row.marks().any(|mark| matches!(mark, Mark::Number(1..)));
    let symbols = if has_digits { Symbols::Alphanumeric } else { Symbols::Letters };
    let (mut seen, mut evidence) = (vec![false; side + 1], Evidence::None);
    for mark in row.marks().filter(|&mark| mark != Mark::Unknown && !mark.is_x()) {
        let symbols = if matches!(mark, Mark::Letter(_)) { symbols } else { Symbols::Decimal };
        match values::value(mark, symbols, side).map(usize::from) {
            None => return Evidence::GridRow,
            Some(0) => {}
            Some(value) if seen[value] => evidence = Evidence::Puzzle,
            Some(value) => seen[value] = true,
        }
    }
    evidence
}

fn not_a_square(row: &Row) -> Error {
    if let Some(cell) = row.unknown_cell() {
        return row.locate(cell, values::unknown(row.spelling(cell)));
    }
    let (cells, root) = (row.width(), row.width().isqrt());
    let side = if cells - root * root > root { root + 1 } else { root };
    let message =
        format!("the line has {cells} cells, but a {side}x{side} puzzle has {}", side * side);
    row.locate(side * side, Error::new(ErrorKind::WrongCount, message))
}
