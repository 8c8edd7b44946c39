//! Reads Sudoku files.
//!
//! `literal` lays source code out as lines. `title` and `row` make sense of single lines, and
//! `queue` looks ahead over them. `one_line`, `grid` and `triples` each assemble one form, `values`
//! works out what the symbols mean, and `role` leaves out the grids that are no puzzles.

mod cause;
mod grid;
mod labels;
mod layout;
mod literal;
mod mark;
mod one_line;
mod passage;
mod queue;
mod role;
mod row;
mod syntax;
mod title;
mod triples;
mod values;

use std::collections::VecDeque;
use std::io::Read;
use std::iter::FusedIterator;

use self::mark::Mark;
use self::queue::Queue;
use self::role::{Found, Role};
use self::row::Row;
use super::{Boxes, Sudoku, Symbols};
use crate::models::error::check_size;
use crate::models::text::{Progress, counted};
use crate::models::{Error, ErrorKind};

/// No grid with one character for each cell is wider.
const WIDEST_RUN_TOGETHER: usize = 36;

/// Streams the puzzles of a file: one to a line, as grids or as triples, in any mix.
///
/// The encoding, separators, blanks and symbols are detected, and titles, comments and frames are skipped.
/// So is a puzzle's answer or a player's progress, if a title or key such as `solution` or `progress`
/// marks it. Grids may be pasted from source code or JSON. If the input can be read in two ways, the
/// reader returns an error, and you choose with [`symbols`](Self::symbols) or [`side`](Self::side). Input
/// with no puzzle is an error, and the first error ends the iteration. The reader does its own buffering.
/// `docs/formats.md` in the repository lists the forms.
///
/// ```
/// use arcwise::models::sudoku::{Boxes, Reader};
///
/// let file = "Puzzle 1\n1,,,\n,,2,\n,3,,\n,,,4\n\nPuzzle 2\n..34341200434321\n";
/// let puzzles: Vec<_> = Reader::new(file.as_bytes()).boxes(Boxes::None).collect::<Result<_, _>>()?;
/// assert_eq!(puzzles[0].one_line().to_string(), "1000002003000004");
/// assert_eq!(puzzles[1].box_shape(), None);
/// # Ok::<(), arcwise::models::Error>(())
/// ```
#[derive(Debug)]
#[must_use]
pub struct Reader<R> {
    queue: Queue<R>,
    progress: Progress,
    boxes: Option<Boxes>,
    symbols: Option<Symbols>,
    side: Option<usize>,
    start: usize,
    previous: Option<Previous>,
    /// The largest side of a one-line puzzle so far.
    largest_one_line: usize,
    /// The line and value of a leading number that can only be the count of puzzles.
    announced: Option<(usize, usize)>,
    /// Read to see whether an earlier grid belongs to them.
    ahead: VecDeque<Result<Option<Found>, Error>>,
    /// The values of the latest puzzle that had blanks.
    givens: Vec<u8>,
}

/// The latest puzzle, which settles what the next one leaves open.
#[derive(Clone, Copy, Debug)]
struct Previous {
    side: usize,
    symbols: Symbols,
    one_line: bool,
}

impl<R: Read> Reader<R> {
    /// A reader of `input`, such as a file, standard input or `text.as_bytes()`.
    pub fn new(input: R) -> Self {
        Self {
            queue: Queue::new(input),
            progress: Progress::default(),
            boxes: None,
            symbols: None,
            side: None,
            start: 0,
            previous: None,
            largest_one_line: 0,
            announced: None,
            ahead: VecDeque::new(),
            givens: Vec::new(),
        }
    }

    /// Sets the boxes of every puzzle. By default they are those drawn in the file, if any, and
    /// else [`Boxes::Standard`].
    pub fn boxes(self, boxes: Boxes) -> Self {
        Self { boxes: Some(boxes), ..self }
    }

    /// Sets the symbols of every puzzle, which settles [`ErrorKind::AmbiguousSymbols`].
    pub fn symbols(self, symbols: Symbols) -> Self {
        Self { symbols: Some(symbols), ..self }
    }

    /// Sets the side of every puzzle, which settles [`ErrorKind::AmbiguousSide`]. A
    /// [`Boxes::Shape`] does so too.
    pub fn side(self, side: usize) -> Self {
        Self { side: Some(side), ..self }
    }

    /// The line, from 1, on which the latest puzzle began; 0 before the first.
    #[must_use]
    pub fn line(&self) -> usize {
        self.start
    }

    fn expected_side(&self) -> Option<usize> {
        match self.boxes {
            Some(Boxes::Shape { rows, columns }) => self.side.or(rows.checked_mul(columns)),
            _ => self.side,
        }
    }

    fn read(&mut self) -> Result<Option<Found>, Error> {
        if let Some(found) = self.read_plain_line() {
            return Ok(Some(found));
        }
        let Some(first) = self.queue.first_firm_row() else {
            self.queue.check()?;
            return self.check_announced_count().map(|()| None);
        };
        let role = self.queue[first].role;
        let found = if let Some(grid) = self.below_box_size(first) {
            self.queue.discard(grid);
            let first = self.queue.first_firm_row().unwrap_or(0);
            self.read_cells(first)
        } else if self.starts_triples(first) {
            self.read_triples(first)
        } else if let Some(number) = self.heading_number(first) {
            self.read_under_number(first, number)
        } else {
            self.read_cells(first)
        }?;
        Ok(Some(if role == Role::Puzzle { found } else { Found { role, ..found } }))
    }

    fn read_cells(&mut self, first: usize) -> Result<Found, Error> {
        let first = self.strip_labels(first);
        let found = self.one_line_side(first).and_then(|side| match side {
            Some(side) => self.read_one_line(first, side),
            None => self.read_grid(first),
        });
        found.map_err(|error| self.first_cause(first, error))
    }

    /// Where the grid starts, below a line with the side of a box and a line with 1.
    fn below_box_size(&mut self, first: usize) -> Option<usize> {
        let (size, _) = self.queue[first].lone_number().filter(|&(_, digits)| digits <= 2)?;
        let second = self.queue.next_firm(first)?;
        self.queue[second].lone_number().filter(|&number| number == (1, 1))?;
        let third = self.queue.next_firm(second)?;
        (size > 1 && self.queue[third].width() == size * size).then_some(second + 1)
    }

    /// A number alone on its line, above a row that it is too short to match.
    fn heading_number(&mut self, first: usize) -> Option<usize> {
        let (number, digits) = self.queue[first].lone_number().filter(|&(_, digits)| digits < 8)?;
        let next = self.queue.next_firm(first)?;
        let width = self.queue[next].width();
        (width >= 4 && (digits <= 2 || width >= 81)).then_some(number)
    }

    /// Such a number could be what is left of a damaged puzzle, so it has to be accounted for.
    fn read_under_number(&mut self, first: usize, number: usize) -> Result<Found, Error> {
        let line = self.queue[first].line();
        self.queue.discard(first + 1);
        let first = self.queue.first_firm_row().unwrap_or(0);
        let found = self.read_cells(first)?;
        if number != found.grid.side && number != self.progress.puzzles + 1 {
            if self.progress.puzzles > 0 {
                let message =
                    format!("{number} is neither the side nor the number of the next puzzle");
                return Err(Error::new(ErrorKind::Malformed, message).at(line, 1));
            }
            self.announced = Some((line, number));
        }
        Ok(found)
    }

    fn check_announced_count(&self) -> Result<(), Error> {
        let Some((line, count)) = self.announced else { return Ok(()) };
        if count == self.progress.puzzles {
            return Ok(());
        }
        let found = counted(self.progress.puzzles, "puzzle");
        let message = format!("the count is {count}, but the input holds {found}");
        Err(Error::new(ErrorKind::WrongCount, message).at(line, 1))
    }

    /// A blank grid under the options, or under the boxes drawn in the file.
    fn blank_grid(&self, side: usize, drawn: Option<Boxes>) -> Result<Sudoku, Error> {
        check_size("the side", side, Sudoku::MAX_SIDE)?;
        if let Some(wanted) = self.side.filter(|&wanted| wanted != side) {
            let message = format!("the puzzle has a side of {side}, not {wanted}");
            return Err(Error::new(ErrorKind::WrongCount, message));
        }
        Sudoku::new(side)?.with_boxes(self.boxes.or(drawn).unwrap_or_default())
    }

    /// Builds a puzzle from one row or from `side` rows, whose widths have been checked.
    fn build(&mut self, rows: &[usize], side: usize, drawn: Option<Boxes>) -> Result<Found, Error> {
        let width = side * side / rows.len();
        let rows: Vec<&Row> = rows.iter().map(|&index| &self.queue[index]).collect();
        let at_start = |error| rows[0].locate(0, error);
        let blank = self.blank_grid(side, drawn).map_err(at_start)?;
        let mut marks: Vec<Mark> = rows.iter().flat_map(|row| row.marks().take(width)).collect();
        values::settle_x(&mut marks, side, self.symbols);

        let symbols = match self.symbols {
            Some(symbols) => symbols,
            None => {
                let run_together = rows.iter().any(|row| row.run_together);
                let earlier = self.previous.filter(|previous| previous.side == side);
                values::detect(&marks, side, run_together, earlier.map(|earlier| earlier.symbols))
                    .map_err(at_start)?
            }
        };
        let mut puzzle = blank.with_symbols(symbols).map_err(at_start)?;
        puzzle.lowercase = values::is_lowercase(&marks);
        for (index, &mark) in marks.iter().enumerate() {
            let Some(value) = values::value(mark, symbols, side) else {
                let (row, cell) = (rows[index / width], index % width);
                return Err(row.locate(cell, values::refusal(mark, row.spelling(cell), &puzzle)));
            };
            puzzle.values[index] = value;
        }
        let found = Found { grid: puzzle, line: rows[0].line(), role: rows[0].role };
        self.previous = Some(Previous { side, symbols, one_line: rows.len() == 1 });
        Ok(found)
    }
}

impl<R: Read> Iterator for Reader<R> {
    type Item = Result<Sudoku, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.progress.has_ended() {
            return None;
        }
        let read = self.read_puzzle();
        self.progress.record(read)
    }
}

impl<R: Read> FusedIterator for Reader<R> {}

/// The side of the grid that has this many cells.
fn square_root(cells: usize) -> Option<usize> {
    Some(cells.isqrt()).filter(|side| side * side == cells)
}
