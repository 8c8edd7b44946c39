//! Row labels, as in `1 | . . 3 4`, and the column labels above them.

use std::io::Read;

use super::row::Row;
use super::{Reader, layout};
use crate::models::Sudoku;
use crate::models::text::{integer, words};

/// A narrower grid counts its rows by chance too often.
const SMALLEST_SIDE: usize = 4;

impl<R: Read> Reader<R> {
    /// Takes the labels off the grid at `first`, if it has any, and returns where it then starts.
    pub(super) fn strip_labels(&mut self, first: usize) -> usize {
        if self.strip_row_labels(first, None) {
            return first;
        }
        let header = &self.queue[first];
        // A corner cell makes the sheet a square, which could be a grid as it is.
        let corner = usize::from(self.expected_side() == Some(header.width() - 1));
        let side = header.width() - corner;
        if side >= SMALLEST_SIDE
            && layout::is_sequence(header.marks().take(header.width()).skip(corner))
            && let Some(next) = self.queue.next_firm(first)
            && self.strip_row_labels(next, Some(side))
        {
            self.queue.discard(next);
            return 0;
        }
        first
    }

    /// A first column is labels if it counts the rows, and the grid is square only without it.
    fn strip_row_labels(&mut self, first: usize, columns: Option<usize>) -> bool {
        let Some(start @ (Label::Number(0 | 1) | Label::Letter(0))) = label(&self.queue[first])
        else {
            return false;
        };
        // Numbered one-line puzzles are not kept waiting for the next.
        let width = self.queue[first].width();
        if width <= 1 || (self.queue[first].run_together && width > 2 * super::WIDEST_RUN_TOGETHER)
        {
            return false;
        }
        let rows = self.counted_rows(first, start);
        let (side, last) = (rows.len(), rows[rows.len() - 1]);
        let expected = columns.or(self.expected_side());
        if side < SMALLEST_SIDE || expected.is_some_and(|expected| expected != side) {
            return false;
        }
        let bare: Vec<Row> = rows.iter().map(|&index| without_label(&self.queue[index])).collect();
        let is_square = bare.iter().all(|row| (row.width()..=row.fields()).contains(&side))
            && (expected.is_some() || bare.iter().any(|row| row.width() == side));
        if !is_square || (expected.is_none() && self.has_another_row(first, last, start, side)) {
            return false;
        }
        rows.into_iter().zip(bare).for_each(|(index, row)| self.queue.replace(index, row));
        true
    }

    /// The rows from `first` on whose labels count up.
    fn counted_rows(&mut self, first: usize, start: Label) -> Vec<usize> {
        let mut rows = vec![first];
        while rows.len() < Sudoku::MAX_SIDE
            && let Some(next) = self.queue.next_firm(rows[rows.len() - 1])
            && label(&self.queue[next]) == Some(start.plus(rows.len()))
        {
            rows.push(next);
        }
        rows
    }

    /// Whether a neighboring line would make the counted rows a square with their first column.
    fn has_another_row(&mut self, first: usize, last: usize, start: Label, side: usize) -> bool {
        let fits = |row: &Row| (row.width()..=row.fields()).contains(&(side + 1));
        let is_blank_row = |row: &Row| row.filler.is_some() && fits(row);
        if (first.saturating_sub(1)..last).any(|index| is_blank_row(&self.queue[index])) {
            return true;
        }
        self.queue.after(last).is_some_and(fits)
            && (label(&self.queue[last + 1]) != Some(start)
                || self.counted_rows(last + 1, start).len() != side)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Label {
    Number(usize),
    /// From 0 for A.
    Letter(usize),
}

impl Label {
    fn plus(self, rows: usize) -> Self {
        match self {
            Self::Number(number) => Self::Number(number + rows),
            Self::Letter(letter) => Self::Letter(letter + rows),
        }
    }
}

fn label(row: &Row) -> Option<Label> {
    let (offset, word) = words(row.text()).next()?;
    if row.text()[..offset].contains([',', ';']) {
        return None;
    }
    match *word.strip_suffix(['.', ':']).unwrap_or(word).as_bytes() {
        [letter] if letter.is_ascii_alphabetic() => {
            Some(Label::Letter((letter.to_ascii_lowercase() - b'a').into()))
        }
        ref digits if digits.len() <= 3 => integer(&word[..digits.len()]).map(Label::Number),
        _ => None,
    }
}

/// Spaces take the place of the label and its delimiter, so that columns stay as they are.
fn without_label(row: &Row) -> Row {
    let mut passage = row.passage.clone();
    let text = row.text();
    let label_end = words(text).next().map_or(0, |(offset, word)| offset + word.len());
    let rest = text[label_end..].trim_start_matches([' ', '"', ')']);
    let is_border = rest.starts_with('|') && rest.trim_end().ends_with('|');
    let rest = rest.strip_prefix([',', ';', '\t', '|']).filter(|_| !is_border).unwrap_or(rest);
    let end = text.len() - rest.len();
    passage.text.replace_range(..end, &" ".repeat(end));
    let mut bare = Row::new(passage, row.before);
    (bare.role, bare.filler) = (row.role, None);
    bare
}
