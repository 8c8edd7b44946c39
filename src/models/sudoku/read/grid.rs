//! Puzzles of one line for each row.

use std::io::Read;

use super::Reader;
use super::layout::{self, Layout};
use super::role::Found;
use super::row::{Break, Row};
use crate::models::error::check_size;
use crate::models::text::counted;
use crate::models::{Error, ErrorKind, Sudoku};

/// A row that counts under the grid's layout.
#[derive(Clone, Copy)]
struct Member {
    index: usize,
    after_gap: bool,
}

impl<R: Read> Reader<R> {
    pub(super) fn read_grid(&mut self, first: usize) -> Result<Found, Error> {
        let layout = self.layout(first);
        let side = layout.side;
        check_size("the side", side, Sudoku::MAX_SIDE)
            .map_err(|error| self.queue[first].locate(0, error))?;

        let mut members = self.members(first, &layout);
        members.drain(..self.first_member(&members, first, side)?);
        let (grid, beyond) = members.split_at(side.min(members.len()));
        let gaps: Vec<usize> = (1..grid.len()).filter(|&row| grid[row].after_gap).collect();
        for member in grid {
            layout.check_width(&self.queue[member.index])?;
        }
        let last = grid[grid.len() - 1].index;
        // A stray character is not a 1x1 puzzle, unless it is all there is.
        let is_stray =
            side == 1 && (self.progress.puzzles > 0 || self.queue.get(last + 1).is_some());
        if is_stray {
            let error = Error::new(ErrorKind::WrongCount, "one cell is not a puzzle");
            return Err(self.queue[last].locate(0, error));
        }
        if grid.len() < side {
            self.queue.check()?;
            return Err(self.missing_rows(last, grid.len(), side));
        }
        let band_height = layout::band_height(&gaps, side);
        self.check_end(grid, beyond, &layout, band_height)?;

        let indices: Vec<usize> = grid.iter().map(|member| member.index).collect();
        if self.expected_side().is_none() {
            layout::check_margins(&self.rows(&indices))?;
        }
        let drawn =
            band_height.and_then(|height| layout::drawn_boxes(&self.queue[first], side, height));
        let found = self.build(&indices, side, drawn)?;
        self.queue.discard(last + 1);
        Ok(found)
    }

    pub(super) fn rows(&self, indices: &[usize]) -> Vec<&Row> {
        indices.iter().map(|&index| &self.queue[index]).collect()
    }

    fn layout(&mut self, first: usize) -> Layout {
        let fields = self.queue[first].fields();
        let mut sample = vec![first];
        while let Some(next) = self.queue.next_firm(sample[sample.len() - 1]) {
            let row = &self.queue[next];
            // A very short first row needs two others to outvote it.
            let wanted = if row.before == Break::None { fields.max(3) } else { fields };
            let is_other_size = row.before != Break::None && row.fields() != fields;
            if sample.len() >= wanted || is_other_size {
                break;
            }
            sample.push(next);
        }
        Layout::new(&self.rows(&sample), self.expected_side())
    }

    /// The rows up to the next title: those of the grid, and enough more to see where it ends.
    fn members(&mut self, first: usize, layout: &Layout) -> Vec<Member> {
        let (mut members, mut from_first, mut after_gap) = (Vec::new(), 0, false);
        for index in 0.. {
            let row = if index == 0 { self.queue.get(0) } else { self.queue.after(index - 1) };
            let Some(row) = row else { break };
            after_gap |= row.before != Break::None;
            if !layout.is_row(row) {
                after_gap = true;
                continue;
            }
            if from_first >= 2 * layout.side || (from_first > layout.side && after_gap) {
                break;
            }
            members.push(Member { index, after_gap: std::mem::take(&mut after_gap) });
            from_first += usize::from(index >= first);
        }
        members
    }

    /// Where the grid starts, when the lines above its first firm row could be blank rows.
    fn first_member(&self, members: &[Member], first: usize, side: usize) -> Result<usize, Error> {
        let doubtful = members.iter().take_while(|member| member.index < first).count();
        if doubtful == 0 || members.len() <= side {
            return Ok(0);
        }
        let ends_well = |&start: &usize| match members.get(start + side) {
            Some(next) => next.after_gap || self.queue[next.index].filler.is_some(),
            None => members.len() == start + side,
        };
        let mut starts = ((doubtful + 1).saturating_sub(side)..=doubtful).filter(ends_well);
        if let (Some(start), None) = (starts.next(), starts.next()) {
            return Ok(start);
        }
        let message =
            "this line could be a blank row or a spacer; write its blanks as 0, or remove it";
        let row = &self.queue[members[doubtful - 1].index];
        Err(row.locate(0, Error::new(ErrorKind::Malformed, message)))
    }

    /// Refuses a grid that has borrowed rows from the next one, or has rows to spare.
    fn check_end(
        &self,
        grid: &[Member],
        beyond: &[Member],
        layout: &Layout,
        band_height: Option<usize>,
    ) -> Result<(), Error> {
        let side = layout.side;
        let attached = beyond.iter().take_while(|member| !member.after_gap);
        let attached: Vec<&Row> = attached.map(|member| &self.queue[member.index]).collect();
        let Some(extra) =
            attached.iter().find(|row| row.filler.is_none()).filter(|row| layout.fits(row))
        else {
            return Ok(());
        };
        let Some(band_height) = band_height else {
            let rows = grid.iter().rposition(|member| member.after_gap).unwrap_or(side);
            return Err(too_few_rows(&self.queue[grid[rows - 1].index], rows, side));
        };
        // After one whole grid, it is the later one that is short.
        let follows_grid =
            !grid[0].after_gap && self.previous.is_some_and(|previous| previous.side == side);
        if follows_grid || attached.len() >= band_height {
            return Ok(());
        }
        let message = format!("a grid with {side} columns has {side} rows, and this is one more");
        Err(extra.locate(0, Error::new(ErrorKind::WrongCount, message)))
    }

    fn missing_rows(&mut self, last: usize, rows: usize, side: usize) -> Error {
        if let Some(line) =
            self.queue.title_after(last).filter(|&line| line == self.queue[last].line() + 1)
        {
            let message =
                format!("expected row {} of {side}, but this line is not cells", rows + 1);
            return Error::new(ErrorKind::WrongCount, message).at(line, 1);
        }
        too_few_rows(&self.queue[last], rows, side)
    }
}

fn too_few_rows(last: &Row, rows: usize, side: usize) -> Error {
    if let Some(cell) = last.unknown_cell() {
        return last.locate(cell, super::values::unknown(last.spelling(cell)));
    }
    let message = if rows == 1 && side > 9 {
        format!(
            "a line of {side} cells is neither a whole puzzle nor followed by the rest of a grid"
        )
    } else {
        format!("the grid ends after {}, but has {side} columns", counted(rows, "row"))
    };
    last.locate(side, Error::new(ErrorKind::WrongCount, message))
}
