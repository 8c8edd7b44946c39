//! A line above an edge list, which may be a title or the names of the columns.

use super::cells::{self, Cell};
use super::columns::Columns;
use super::names::{self, Name};
use super::{Kind, content, kind};
use crate::models::text::Line;
use crate::models::{Error, ErrorKind};

/// One of these among words that are set apart by spaces makes them a sentence.
const PROSE: &[&str] =
    &["edges", "graph", "list", "format", "columns", "of", "with", "the", "and", "is", "each"];

#[derive(Debug)]
pub(super) struct Heading {
    pub(super) line: usize,
    pub(super) names: Vec<Name>,
    pub(super) delimiter: Option<char>,
    /// The columns of the vertices, if the names tell them.
    ends: Option<[usize; 2]>,
    is_comment: bool,
    is_quoted: bool,
    /// The length of the line, if it is indented, as the names above an index are by pandas.
    indented_length: Option<usize>,
}

impl Heading {
    /// `None` for a line that cannot name columns.
    pub(super) fn new(line: Line<'_>) -> Option<Self> {
        let trimmed = line.text.trim_start();
        let remark = trimmed.strip_prefix("c ").or_else(|| {
            let rest = trimmed.trim_start_matches(['#', '%', '/']);
            // A lone `#` before a delimiter heads a column of row numbers.
            (cells::is_comment(trimmed) && !rest.starts_with([',', ';'])).then(|| rest.trim_start())
        });
        let text = remark.unwrap_or(line.text);
        let text =
            text.split_once(": ").filter(|_| remark.is_some()).map_or(text, |(_, rest)| rest);
        let text = cells::without_remark(text, true);
        let delimiter = cells::delimiter(text);
        let cells = cells::split(text, delimiter);
        let cells = if delimiter.is_some() { cells } else { with_whole_names(text, cells) };
        let mut names: Vec<_> =
            cells[..cells::width(&cells)].iter().map(|(_, cell)| Name::new(cell)).collect();
        if delimiter == Some('\t') && names.first().is_some_and(|name| !name.is_empty()) {
            // Several tabs in a row align the names.
            names.retain(|name| !name.is_empty());
        }
        let is_prose = |(_, word): &Cell<'_>| PROSE.contains(&word.to_lowercase().as_str());
        let named = names.iter().filter(|name| !name.is_empty()).count();
        let is_lone_end = names.len() == 2 && names[1].is_end();
        if (named < 2 && !is_lone_end)
            || cells.iter().any(|&cell| cells::digits(cell).is_some())
            || (delimiter.is_none() && cells.iter().any(is_prose))
        {
            return None;
        }
        Some(Self {
            line: line.number,
            ends: names::ends(&names),
            names,
            delimiter,
            is_comment: remark.is_some(),
            is_quoted: text.starts_with('"'),
            indented_length: text.starts_with("  ").then_some(text.trim_end().len()),
        })
    }

    pub(super) fn names_vertices(&self) -> bool {
        self.ends.is_some()
    }

    /// Whether this says more about the columns than an earlier line does.
    pub(super) fn replaces(&self, earlier: &Self) -> bool {
        if earlier.names_vertices() && !earlier.is_comment {
            // Below a header, `v1,v2` is an edge between vertices that have names.
            return !self.is_comment
                && self.names_vertices()
                && self.names.iter().any(Name::is_end);
        }
        if self.is_comment && !earlier.is_comment {
            return self.names_vertices();
        }
        self.names_vertices()
            || !earlier.names_vertices()
            || (earlier.is_comment && !self.is_comment)
    }

    /// The cells of a row. It may be set apart otherwise than the names are.
    pub(super) fn split<'a>(&self, text: &'a str) -> Vec<Cell<'a>> {
        let text = cells::without_remark(text, self.ends != Some([0, 1]));
        let own = self.delimiter.filter(|&delimiter| text.contains(delimiter));
        let cells = cells::split(text, own.or_else(|| cells::delimiter(text)));
        if own.is_none() && cells.len() == self.names.len() {
            return cells;
        }
        if own.is_none_or(|own| own == '\t' && cells::width(&cells) != self.names.len()) {
            let words = cells::split(text, None);
            if words.len() == self.names.len() {
                return words;
            }
        }
        cells
    }

    /// The columns, if this names them and `line` is the first row below.
    pub(super) fn columns(&self, line: Line<'_>) -> Option<Columns> {
        let ends = self.ends?;
        let (cells, names) = (self.split(line.text), self.names.len());
        let width = cells::width(&cells);
        let has_vertices = |shift: usize| {
            let cell = |end: usize| cells.get(end + shift).copied();
            ends.iter().all(|&end| cell(end).and_then(cells::digits).is_some())
        };
        let kind = kind(line.text);
        let is_remark = matches!(kind, Kind::Comment) && cells::is_comment(line.text);
        if is_remark && (ends[0] == 0 || line.text.starts_with("# ")) {
            return None;
        }
        if self.is_comment {
            // A comment often describes a plain list, which may start with its counts.
            let is_plain = ends == [0, 1] && names <= 3;
            let fits = !is_plain && width == names && has_vertices(0);
            return fits.then(|| Columns::new(ends, false));
        }
        // R and pandas leave the column of row names out of the header.
        let is_quoted =
            |column: usize| cells.get(column).is_some_and(|(_, cell)| cell.contains('"'));
        let is_aligned =
            self.indented_length == Some(line.text.trim_end().len()) && !line.text.starts_with(' ');
        let has_row_names = width == names + 1
            && (is_aligned || (self.is_quoted && is_quoted(0) && !is_quoted(ends[1] + 1)));
        if has_row_names {
            return Some(Columns::new(ends, true));
        }
        let has_number = content(line.text).any(|(_, word)| word.parse::<f64>().is_ok());
        let is_table = self.delimiter.is_some()
            || self.names.iter().all(|name| name.is_end() || name.is_weight() || name.is_index());
        let is_delimited = self.delimiter.is_some_and(|delimiter| line.text.contains(delimiter));
        let is_row = match kind {
            Kind::Pair => is_table || width == names,
            Kind::Title | Kind::Unknown if is_delimited && has_number => true,
            Kind::Title if self.delimiter.is_some() => width == names || has_vertices(0),
            Kind::Comment if is_delimited && has_number && !line.text.starts_with("c ") => {
                !is_remark || has_vertices(0)
            }
            Kind::Comment | Kind::Header => has_vertices(0) && width <= names,
            _ => has_number && (width == names || has_vertices(0)),
        };
        is_row.then(|| Columns::new(ends, false))
    }

    /// The error for names that fit the first edge, if its first two cells may not be vertices.
    pub(super) fn doubt(&self, first_edge: Line<'_>) -> Option<Error> {
        let cells = self.split(first_edge.text);
        if cells::width(&cells) != self.names.len() || self.ends == Some([0, 1]) {
            return None;
        }
        // A wide row of bits is refused as an adjacency matrix.
        if cells.len() > 3 && cells.iter().all(|(_, cell)| matches!(cell.trim(), "0" | "1")) {
            return None;
        }
        // Empty columns on the left are a margin if the rows have them too.
        let margin = self.names.iter().position(|name| !name.is_empty())?;
        let names = &self.names[if cells::width(&cells[..margin]) == 0 { margin } else { 0 }..];
        let is_table = self.delimiter.is_some_and(|delimiter| first_edge.text.contains(delimiter));
        let is_known = |name: &Name| name.is_index() || name.is_weight();
        let has_shape = is_table || self.is_quoted || names.iter().all(Name::is_short);
        let is_header = (has_shape && !self.is_comment)
            || names[0].starts_header()
            || (is_table && is_known(&names[0]));
        let is_clear = match names {
            [a, b] | [a, b, _] if a.is_weight() || b.is_weight() || a.is_empty() => false,
            [a, b] | [a, b, _] if a.is_index() && b.is_end() => false,
            [_, _] => true,
            [first, _, third] => !first.is_index() || is_known(third),
            _ => false,
        };
        (is_header && !is_clear).then(|| {
            let message = "the header does not tell which two columns hold the vertices; name them \
                           `source` and `target`, or put `# ` in front of a title";
            Error::new(ErrorKind::Malformed, message).at(self.line, 1)
        })
    }
}

/// Joins the words that are one name, as in `node 1` and `source node`.
fn with_whole_names<'a>(text: &'a str, words: Vec<Cell<'a>>) -> Vec<Cell<'a>> {
    let is_noun =
        |word: &str| ["node", "vertex"].iter().any(|noun| word.eq_ignore_ascii_case(noun));
    let mut names: Vec<Cell<'a>> = Vec::new();
    for (offset, word) in words {
        match names.last_mut() {
            Some((start, name))
                if (is_noun(name) && word.len() == 1)
                    || (is_noun(word) && name.len() < 16 && Name::new(name).is_end()) =>
            {
                *name = &text[*start..offset + word.len()];
            }
            _ => names.push((offset, word)),
        }
    }
    names
}
