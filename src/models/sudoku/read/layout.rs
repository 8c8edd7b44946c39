//! What the look of a grid says: its width, its bands and boxes, and a spreadsheet's margins.

use super::mark::Mark;
use super::row::Row;
use crate::models::fit;
use crate::models::sudoku::Boxes;
use crate::models::text::{counted, words};
use crate::models::{Error, ErrorKind};

use super::{square_root, values};

/// The width of a grid, and how it writes blanks.
pub(super) struct Layout {
    pub(super) side: usize,
    /// The usual number of fields in a row, trailing empty ones included.
    fields: usize,
    blanks: Vec<Mark>,
}

impl Layout {
    /// Goes by the majority of `sample`, which is not empty, so that the odd row gets the blame.
    pub(super) fn new(sample: &[&Row], expected_side: Option<usize>) -> Self {
        let median = |measure: fn(&Row) -> usize| {
            let mut sizes: Vec<usize> = sample.iter().map(|row| measure(row)).collect();
            sizes.sort_unstable();
            sizes[sizes.len() / 2]
        };
        let fields = median(Row::fields);
        let mut blanks = Vec::new();
        for mark in sample.iter().flat_map(|row| row.marks().take(row.width())) {
            if (mark.is_written_blank() || mark == Mark::Empty) && !blanks.contains(&mark) {
                blanks.push(mark);
            }
        }
        let is_ragged = sample.iter().any(|row| row.width() != sample[0].width());
        if blanks.is_empty() && (is_ragged || sample.len() != sample[0].width()) {
            blanks.push(Mark::Empty);
        }
        let side = if blanks.contains(&Mark::Empty) {
            let longest =
                sample.iter().map(|row| row.width()).filter(|&width| width <= fields).max();
            let least = longest.unwrap_or(fields);
            let square = (least.max(fields - 1)..=fields).find(|&side| square_root(side).is_some());
            let expected = expected_side.filter(|side| (least..=fields).contains(side));
            expected.or(square).unwrap_or(sample.len().clamp(least, fields))
        } else {
            median(Row::width)
        };
        Self { side, fields, blanks }
    }

    /// Empty fields fill a row only if it is no shorter than the others.
    pub(super) fn fits(&self, row: &Row) -> bool {
        row.width() == self.side
            || (row.width() < self.side && row.fields() == self.fields && self.fields >= self.side)
    }

    /// A line of dashes or of empty fields is a row only in a grid that has such blanks.
    pub(super) fn is_row(&self, row: &Row) -> bool {
        row.filler.is_none_or(|filler| self.blanks.contains(&filler) && self.fits(row))
    }

    pub(super) fn check_width(&self, row: &Row) -> Result<(), Error> {
        if self.fits(row) {
            return row.check_alone();
        }
        if let Some(cell) = row.unknown_cell() {
            return Err(row.locate(cell, values::unknown(row.spelling(cell))));
        }
        let (found, wanted) = if self.blanks.contains(&Mark::Empty) && row.width() < self.side {
            (row.fields(), self.fields)
        } else {
            (row.width(), self.side)
        };
        let message = format!("the row has {}, but should have {wanted}", counted(found, "cell"));
        Err(row.locate(self.side, Error::new(ErrorKind::WrongCount, message)))
    }
}

/// The height of the bands, if `gaps` (the numbers of rows above each) divide the grid evenly.
pub(super) fn band_height(gaps: &[usize], side: usize) -> Option<usize> {
    let height = gaps.first().copied().unwrap_or(side);
    let is_even = gaps.iter().copied().eq((height..side).step_by(height));
    (is_even && side.is_multiple_of(height)).then_some(height)
}

/// The boxes that bands of rows and groups of cells outline together.
pub(super) fn drawn_boxes(first: &Row, side: usize, band_height: usize) -> Option<Boxes> {
    let parts =
        |divider| first.text().split(divider).filter(|part| words(part).next().is_some()).count();
    let groups = match first.run_together {
        _ if first.text().contains('|') => parts("|"),
        true => words(first.text()).count(),
        false => parts("  "),
    };
    // There are as many boxes across as a box has rows.
    let is_drawn = groups == band_height && 1 < groups && groups < side;
    is_drawn.then(|| Boxes::Shape { rows: groups, columns: side / groups })
}

/// Refuses a spreadsheet whose labels or margins would pass for cells of a larger grid.
pub(super) fn check_margins(rows: &[&Row]) -> Result<(), Error> {
    let side = rows.len();
    if side < 5 {
        return Ok(());
    }
    let column = |index| rows.iter().filter_map(move |row| row.marks().nth(index));
    let has_labels = rows[0].marks().next() == Some(Mark::Empty)
        && is_sequence(rows[0].marks().take(side).skip(1))
        && is_sequence(column(0).skip(1));
    let has_margins = square_root(side).is_none()
        && rows.iter().any(|row| row.filler == Some(Mark::Empty))
        && (0..side).any(|index| column(index).all(|mark| mark == Mark::Empty))
        && !rows.iter().any(|row| row.marks().any(|mark| mark == Mark::Number(fit(side))));
    let extra = match (has_labels, has_margins) {
        (true, _) => "row and column labels",
        (_, true) => "empty rows and columns",
        _ => return Ok(()),
    };
    let message = format!(
        "this could be a {side}x{side} grid, or a smaller one with {extra}; \
         remove them, or choose the side {side}"
    );
    Err(rows[0].locate(0, Error::new(ErrorKind::AmbiguousSide, message)))
}

pub(super) fn is_sequence(mut marks: impl Iterator<Item = Mark>) -> bool {
    match marks.next() {
        Some(Mark::Number(first @ (0 | 1))) => {
            marks.zip(first + 1..).all(|(mark, next)| mark == Mark::Number(next))
        }
        Some(Mark::Letter(first @ (b'a' | b'A'))) => {
            marks.zip(first + 1..=u8::MAX).all(|(mark, next)| mark == Mark::Letter(next))
        }
        _ => false,
    }
}
