//! Puzzles and helpers that the other modules share.

use std::fmt::Debug;

use arcwise::models::sudoku::Reader;
use arcwise::models::{Error, ErrorKind, Sudoku};

pub(crate) const NINE: &str =
    "306508400520000000087000031003010080900863005050090600130000250000000074005206300";
pub(crate) const FOUR: &str = "0034341200434321";
pub(crate) const PLUS: &str = "5 3\nr g b y p\n1# *b *#\n*# 3r *#\n*g 1# *#";
pub(crate) const PLUS_ANSWER: &str = "5 3\nr g b y p\n1y 2b 3g\n2b 3r 1p\n3g 1y 2g";

/// Every puzzle of the input in its one-line form.
#[track_caller]
pub(crate) fn lines(input: impl AsRef<[u8]>) -> Vec<String> {
    let read: Result<Vec<Sudoku>, Error> = Reader::new(input.as_ref()).collect();
    let text = String::from_utf8_lossy(input.as_ref());
    let puzzles = read.unwrap_or_else(|error| panic!("{error} in:\n{text}"));
    puzzles.iter().map(|puzzle| puzzle.one_line().to_string()).collect()
}

/// The kind, line and column of the error that a reader must start with.
#[track_caller]
pub(crate) fn refusal<T: Debug>(
    mut reader: impl Iterator<Item = Result<T, Error>>,
) -> (ErrorKind, usize, usize) {
    let error = reader.next().unwrap().unwrap_err();
    assert!(reader.next().is_none(), "the reader goes on after: {error}");
    (error.kind(), error.line().unwrap(), error.column().unwrap())
}

/// The rows of `NINE`, with this blank and this separator.
pub(crate) fn nine_rows(blank: &str, separator: &str) -> Vec<String> {
    let cell = |digit: char| if digit == '0' { blank.to_owned() } else { digit.to_string() };
    let cells: Vec<String> = NINE.chars().map(cell).collect();
    cells.chunks(9).map(|row| row.join(separator)).collect()
}

/// A solved grid of any side, with standard boxes.
pub(crate) fn solved(side: usize) -> Sudoku {
    let blank = Sudoku::new(side).unwrap();
    let (rows, columns) = blank.box_shape().unwrap_or((1, side));
    let shift = |row: usize| row % rows * columns + row / rows;
    let values = blank.cells().map(|cell| (shift(cell.row()) + cell.column()) % side + 1);
    let values = values.map(|value| u8::try_from(value).unwrap());
    blank.with_values(values.collect::<Vec<_>>()).unwrap()
}

/// `solved` with every third cell blank.
pub(crate) fn puzzle(side: usize) -> Sudoku {
    let mut grid = solved(side);
    for cell in grid.cells().filter(|cell| (cell.column() + cell.row() / 2).is_multiple_of(3)) {
        grid.set(cell, None).unwrap();
    }
    grid
}
