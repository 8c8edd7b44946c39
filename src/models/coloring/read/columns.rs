//! The rows of an edge list whose header names the columns.

use std::io::Read;

use super::edge_list::{Pairs, vertex};
use super::heading::Heading;
use super::{Kind, Reader, cells, kind};
use crate::models::coloring::GraphColoring;
use crate::models::text::{Line, counted, integer, quoted};
use crate::models::{Error, ErrorKind};

/// Where the cells of a row are.
#[derive(Clone, Copy, Debug)]
pub(super) struct Columns {
    /// The places of the two vertices among the names, ascending.
    ends: [usize; 2],
    /// Whether each row starts with a cell that the header does not name.
    has_row_names: bool,
}

impl Columns {
    pub(super) fn new(ends: [usize; 2], has_row_names: bool) -> Self {
        Self { ends, has_row_names }
    }

    /// Whether a line holds no edge. A label may start like a comment, as `cable` does.
    fn skips(self, heading: &Heading, line: Line<'_>) -> Result<bool, Error> {
        if !matches!(kind(line.text), Kind::Comment) {
            return Ok(false);
        }
        let (cells, text) = (heading.split(line.text), line.text.trim_start());
        let numbers = cells.iter().filter_map(|&cell| cells::digits(cell)).count();
        if self.ends[0] == 0 && !self.has_row_names {
            let is_damaged = cells.len() == heading.names.len() && numbers > 0;
            return Ok(!is_damaged || cells::is_comment(text) || text.starts_with("c "));
        }
        let is_row = numbers > 1 || (numbers > 0 && cells.len() == heading.names.len());
        if !is_row || text.starts_with("# ") || !cells::is_comment(text) {
            return Ok(!is_row || text.starts_with("# "));
        }
        let message = "this could be a row or a comment; put the first cell in quotes, or start a \
                       comment with `# `";
        Err(line.error(0, ErrorKind::Malformed, message))
    }
}

impl<R: Read> Reader<R> {
    /// Reads to the end of the input, which starts with the first row below `heading`.
    pub(super) fn read_table(
        &mut self,
        heading: &Heading,
        columns: Columns,
    ) -> Result<GraphColoring, Error> {
        let (mut pairs, names) = (Pairs::default(), heading.names.len());
        let weight = heading.names.iter().position(|name| name.is_weight());
        // Rows with one cell too many start with their number, or end with a weight.
        let (mut may_be_numbered, mut previous) = (!columns.has_row_names, None);
        while let Some(line) = self.lines.next()? {
            if columns.skips(heading, line)? {
                continue;
            }
            let cells = heading.split(line.text);
            let cells = cells.get(usize::from(columns.has_row_names)..).unwrap_or_default();
            let width = cells::width(cells);
            let is_number = |(_, cell): cells::Cell<'_>| {
                super::content(cell).all(|(_, word)| word.parse::<f64>().is_ok())
            };
            let has_extra_weight =
                width == 3 && names == 2 && columns.ends == [0, 1] && is_number(cells[2]);
            if width > names && !has_extra_weight {
                let (found, named) = (counted(width, "cell"), counted(names, "column"));
                let message = format!("the row has {found}, but the header names {named}");
                return Err(line.error(cells[names].0, ErrorKind::WrongCount, message));
            }
            if cells.first().is_some_and(|&(_, cell)| is_total(cell)) {
                let message = "this looks like a row of totals, which is no edge; remove it";
                return Err(line.error(0, ErrorKind::Malformed, message));
            }
            let [a, b] = columns.ends.map(|end| {
                let cell = cells.get(end).copied().unwrap_or((line.text.len(), ""));
                vertex(line, cells::digits(cell).ok_or_else(|| no_vertex(line, cell))?)
            });
            let pair = [a?, b?];
            let number = cells::digits(cells[0]).and_then(|(_, word)| integer(word));
            may_be_numbered &= has_extra_weight
                && cells::digits(cells[2]).is_some()
                && previous.map_or(number <= Some(1), |previous| number == Some(previous + 1));
            previous = number;
            let has_weight =
                weight.is_some_and(|weight| weight < width && is_number(cells[weight]));
            pairs.push(line, pair, has_weight || has_extra_weight)?;
        }
        if may_be_numbered && previous.is_some() {
            let message = "the header names 2 of 3 columns, so the first could number the rows or \
                           the last hold weights; name all three";
            return Err(Error::new(ErrorKind::Malformed, message).at(heading.line, 1));
        }
        self.build(pairs, None)
    }
}

fn is_total(cell: &str) -> bool {
    let cell = cell.trim_matches([' ', '"', ':']);
    ["total", "totals", "grand total", "sum"].iter().any(|total| cell.eq_ignore_ascii_case(total))
}

fn no_vertex(line: Line<'_>, (offset, cell): cells::Cell<'_>) -> Error {
    let word = cell.trim_matches([' ', '\t', '"']);
    let message = if word.is_empty() {
        "a vertex is missing from a column that the header names".to_owned()
    } else {
        format!("{} is not a vertex; vertices are whole numbers from 0 or 1", quoted(word))
    };
    line.error(offset, ErrorKind::Malformed, message)
}
