//! Bounded look-ahead over the rows of a file.

use std::collections::VecDeque;
use std::io::Read;
use std::ops::Index;

use super::literal::{Literals, Piece};
use super::mark::{Mark, with_plain_blanks};
use super::passage::Passage;
use super::role::{Role, is_section_of_notes};
use super::row::{Break, Row};
use super::title;
use crate::models::text::{Line, Lines};
use crate::models::{Error, Sudoku};

/// Room for two of the largest grids, with a frame after every row.
const MAX_ROWS: usize = 4 * (Sudoku::MAX_SIDE + 1);
/// With `MAX_ROWS`, this bounds the memory of looking ahead.
const MAX_BYTES: usize = 2 << 20;

#[derive(Debug)]
pub(super) struct Queue<R> {
    lines: Lines<R>,
    literals: Literals,
    rows: VecDeque<Row>,
    bytes: usize,
    /// What has come since the last row.
    pending: Break,
    /// Held back so that the puzzles before it still come out.
    failure: Option<Error>,
}

impl<R: Read> Queue<R> {
    pub(super) fn new(input: R) -> Self {
        let (lines, literals) = (Lines::new(input), Literals::default());
        Self {
            lines,
            literals,
            rows: VecDeque::new(),
            bytes: 0,
            pending: Break::Gap,
            failure: None,
        }
    }

    /// Offers the next line to `parse`, unless rows are waiting. A refused line stays.
    #[inline]
    pub(super) fn try_line<T>(&mut self, parse: impl FnOnce(Line<'_>) -> Option<T>) -> Option<T> {
        if !self.rows.is_empty() || !self.literals.is_idle() || self.failure.is_some() {
            return None;
        }
        let line = self.lines.next().map_err(|error| self.failure = Some(error)).ok()??;
        let parsed = parse(line);
        match parsed {
            Some(_) => self.pending = Break::None,
            None => self.lines.put_back(),
        }
        parsed
    }

    fn next_piece(&mut self) -> Option<Piece> {
        while self.literals.pieces.is_empty() && self.failure.is_none() {
            match self.lines.next() {
                Ok(Some(line)) if self.literals.accept(line) => continue,
                Ok(Some(line)) => {
                    return Some(Piece::Text(Passage::new(line.text, line.number, 0)));
                }
                Ok(None) => {}
                Err(error) => self.failure = Some(error),
            }
            self.literals.release();
            break;
        }
        self.literals.pieces.pop_front()
    }

    /// Reads up to and including one more row.
    fn load(&mut self) -> Option<()> {
        let (mut role, mut skipped) = (Role::Puzzle, None::<Passage>);
        let mut in_notes = false;
        loop {
            let passage = match self.next_piece()? {
                Piece::Text(passage) => with_plain_blanks(passage),
                Piece::Heading(line, named) => {
                    role = named;
                    self.pass_title(line);
                    continue;
                }
            };
            let text = title::without_comment(&passage.text);
            let is_frame = title::is_frame(text);
            if !is_frame && title::is_title(text) {
                role = Role::of(text);
                in_notes = is_section_of_notes(text);
                self.pass_title(passage.line());
                skipped = Some(passage);
                continue;
            }
            in_notes &= !text.trim().is_empty();
            if is_frame || in_notes || text.trim().is_empty() {
                skipped = Some(passage);
            } else if self.push_row(passage, role, skipped.take()) {
                return Some(());
            }
            if self.pending == Break::None {
                self.pending = Break::Gap;
            }
        }
    }

    fn pass_title(&mut self, line: usize) {
        if !matches!(self.pending, Break::Title(_)) {
            self.pending = Break::Title(line);
        }
    }

    /// Adds a row, unless the text turns out to have no cells.
    fn push_row(&mut self, mut passage: Passage, role: Role, above: Option<Passage>) -> bool {
        passage.text.truncate(title::without_comment(&passage.text).len());
        let mut row = Row::new(passage, self.pending);
        if row.fields() == 0 {
            return false;
        }
        row.role = if row.prefix().contains([':', '=']) { Role::of(row.prefix()) } else { role };
        row.lookalike = above.filter(|above| title::resembles(&above.text, &row)).map(Box::new);
        self.pending = Break::None;
        self.bytes += row.text().len();
        self.rows.push_back(row);
        true
    }

    /// Puts in a row of the same length.
    pub(super) fn replace(&mut self, index: usize, row: Row) {
        self.rows[index] = row;
    }

    /// The row at `index`, or `None` past the end of the input or of the look-ahead.
    pub(super) fn get(&mut self, index: usize) -> Option<&Row> {
        while self.rows.len() <= index {
            if self.rows.len() >= MAX_ROWS || self.bytes > MAX_BYTES {
                return None;
            }
            self.load()?;
        }
        self.rows.get(index)
    }

    /// The row after `index`, unless a title comes between them.
    pub(super) fn after(&mut self, index: usize) -> Option<&Row> {
        self.get(index + 1).filter(|row| !matches!(row.before, Break::Title(_)))
    }

    /// The index of the first firm row after `index`, with no title between them.
    pub(super) fn next_firm(&mut self, mut index: usize) -> Option<usize> {
        while self.after(index)?.filler.is_some() {
            index += 1;
        }
        Some(index + 1)
    }

    /// The index of the first firm row. Before it stay the rows that may belong to its grid.
    pub(super) fn first_firm_row(&mut self) -> Option<usize> {
        let (mut index, mut alike) = (0, 0);
        loop {
            if index > Sudoku::MAX_SIDE || (index > 0 && self.bytes > MAX_BYTES) {
                self.discard(1);
                index -= 1;
                continue;
            }
            if matches!(self.get(index)?.before, Break::Title(_)) {
                self.discard(index);
                index = 0;
            }
            let row = &self.rows[index];
            let Some(filler) = row.filler else { return Some(index) };
            let repeats = index > 0 && self.rows[index - 1].text() == row.text();
            alike = if repeats { alike + 1 } else { 1 };
            // As many such rows as columns are a blank grid, not a frame.
            if filler != Mark::Empty && alike >= 4 && alike == row.width() && alike <= index + 1 {
                self.discard(index + 1 - alike);
                self.rows.iter_mut().take(alike).for_each(|row| row.filler = None);
                return Some(0);
            }
            index += 1;
        }
    }

    /// The line of the title that follows the row at `index`.
    pub(super) fn title_after(&mut self, index: usize) -> Option<usize> {
        match self.get(index + 1).map(|row| row.before).unwrap_or(self.pending) {
            Break::Title(line) => Some(line),
            _ => None,
        }
    }

    pub(super) fn discard(&mut self, count: usize) {
        self.bytes -= self.rows.drain(..count).map(|row| row.text().len()).sum::<usize>();
    }

    /// Fails if the rows ended because the input could not be read.
    pub(super) fn check(&mut self) -> Result<(), Error> {
        self.failure.take().map_or(Ok(()), Err)
    }
}

/// Access to a row that has been loaded.
impl<R> Index<usize> for Queue<R> {
    type Output = Row;

    fn index(&self, index: usize) -> &Row {
        &self.rows[index]
    }
}
