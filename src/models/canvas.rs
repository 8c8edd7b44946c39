//! The SVG that the pictures of all grids share.

use std::fmt::{self, Write};

use super::Cell;

const CELL: usize = 44;
const MARGIN: usize = 12;
const TEXT_LINE: usize = 30;
pub(super) const INK: &str = "#1b1f24";
const MARK_INK: &str = "#cf222e";

/// Text as XML character data. Characters that XML forbids become spaces.
struct Escaped<'a>(&'a str);

impl fmt::Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|character| match character {
            '&' => f.write_str("&amp;"),
            '<' => f.write_str("&lt;"),
            '>' => f.write_str("&gt;"),
            '\0'..='\x1f' | '\u{FFFE}' | '\u{FFFF}' => f.write_char(' '),
            _ => f.write_char(character),
        })
    }
}

/// A grid being drawn. The rows below it, from `side` on, are free for a legend.
pub(super) struct Canvas<'a, 'f> {
    out: &'a mut fmt::Formatter<'f>,
    side: usize,
    top: usize,
}

impl<'a, 'f> Canvas<'a, 'f> {
    pub(super) fn begin(
        out: &'a mut fmt::Formatter<'f>,
        side: usize,
        legend_rows: usize,
        title: Option<&str>,
    ) -> Result<Self, fmt::Error> {
        let top = MARGIN + title.map_or(0, |_| TEXT_LINE);
        let (width, height) =
            (side * CELL + 2 * MARGIN, top + (side + legend_rows) * CELL + MARGIN);
        writeln!(
            out,
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="Helvetica, Arial, sans-serif" text-anchor="middle" role="img">"#
        )?;
        if let Some(title) = title {
            writeln!(out, "<title>{}</title>", Escaped(title))?;
        }
        writeln!(out, r##"<rect width="{width}" height="{height}" fill="#fff"/>"##)?;
        let mut canvas = Self { out, side, top };
        if let Some(title) = title {
            let size = fitting_size(title, side * CELL, 17);
            canvas.text((width / 2, MARGIN + 17), size, INK, false, title)?;
        }
        Ok(canvas)
    }

    fn corner(&self, cell: Cell) -> (usize, usize) {
        (MARGIN + cell.column() * CELL, self.top + cell.row() * CELL)
    }

    fn text(
        &mut self,
        (x, y): (usize, usize),
        size: usize,
        ink: &str,
        bold: bool,
        text: &str,
    ) -> fmt::Result {
        let weight = if bold { r#" font-weight="bold""# } else { "" };
        let text = Escaped(text);
        writeln!(
            self.out,
            r#"<text x="{x}" y="{y}" font-size="{size}" fill="{ink}"{weight}>{text}</text>"#
        )
    }

    /// Colors a cell, less `inset` on every side.
    pub(super) fn fill(&mut self, cell: Cell, inset: usize, color: &str) -> fmt::Result {
        let (x, y) = self.corner(cell);
        let (x, y, size) = (x + inset, y + inset, CELL - 2 * inset);
        writeln!(
            self.out,
            r#"<rect x="{x}" y="{y}" width="{size}" height="{size}" fill="{color}"/>"#
        )
    }

    /// Draws a ring in each of the cells that lie in the grid.
    pub(super) fn mark(&mut self, cells: &[Cell]) -> fmt::Result {
        let side = self.side;
        cells.iter().filter(|cell| cell.index(side).is_some()).try_for_each(|&cell| {
            let (x, y) = self.corner(cell);
            let (x, y, radius) = (x + CELL / 2, y + CELL / 2, CELL / 2 - 4);
            writeln!(
                self.out,
                r#"<circle cx="{x}" cy="{y}" r="{radius}" fill="none" stroke="{MARK_INK}" stroke-width="3"/>"#
            )
        })
    }

    /// Writes large in the middle of a cell.
    pub(super) fn value(&mut self, cell: Cell, ink: &str, bold: bool, text: &str) -> fmt::Result {
        let (x, y) = self.corner(cell);
        let size = fitting_size(text, CELL - 8, 22);
        self.text((x + CELL / 2, y + CELL / 2 + size * 7 / 20), size, ink, bold, text)
    }

    /// Writes small in the lower right corner of a cell.
    pub(super) fn note(&mut self, cell: Cell, bold: bool, text: &str) -> fmt::Result {
        let (x, y) = self.corner(cell);
        let size = fitting_size(text, CELL - 6, 11);
        let half_width = text.chars().count() * size * 3 / 10;
        self.text(((x + CELL - 4).saturating_sub(half_width), y + CELL - 4), size, INK, bold, text)
    }

    /// Writes a caption across a row of the legend.
    pub(super) fn caption(&mut self, row: usize, text: &str) -> fmt::Result {
        let (x, y) = self.corner(Cell::new(row, 0));
        let size = fitting_size(text, self.side * CELL, 13);
        self.text((x + self.side * CELL / 2, y + CELL - 6), size, INK, false, text)
    }

    /// Rules the grid, heavily around boxes of `rows` by `columns` cells, and ends the picture.
    pub(super) fn finish(self, (rows, columns): (usize, usize)) -> fmt::Result {
        let (length, top) = (self.side * CELL, self.top);
        for (rows, columns, ink, width) in [(1, 1, "#8c959f", 1), (rows, columns, INK, 2)] {
            write!(
                self.out,
                r#"<path fill="none" stroke="{ink}" stroke-width="{width}" stroke-linecap="square" d=""#
            )?;
            for row in (0..=self.side).step_by(rows) {
                write!(self.out, "M{MARGIN} {}h{length}", top + row * CELL)?;
            }
            for column in (0..=self.side).step_by(columns) {
                write!(self.out, "M{} {top}v{length}", MARGIN + column * CELL)?;
            }
            writeln!(self.out, r#""/>"#)?;
        }
        self.out.write_str("</svg>")
    }
}

/// The largest font size up to `limit` at which `text` fits, at 0.6 em a character.
fn fitting_size(text: &str, width: usize, limit: usize) -> usize {
    (width * 5 / 3 / text.chars().count().max(1)).clamp(1, limit)
}
