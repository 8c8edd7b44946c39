//! Reads one row of cells.

use super::palette::Palette;
use crate::models::fit;
use crate::models::text::{Line, counted, delimiter, fields, integer, is_separator, quoted, words};
use crate::models::{Error, ErrorKind};

/// Whether a comment starts here. `#*` is a blank cell, but `#***` is a banner.
#[inline]
pub(super) fn starts_comment(text: &[u8]) -> bool {
    match text {
        [b'#', b'*', b'*', b'*', ..] | [b'/', b'/', ..] => true,
        [b'#', b'*', ..] => false,
        _ => text.first() == Some(&b'#'),
    }
}

/// The words before any comment.
pub(super) fn content(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    words(text).take_while(|(_, word)| !starts_comment(word.as_bytes()))
}

/// Whether a line is empty, a comment or a frame.
#[inline]
pub(super) fn is_decoration(text: &str) -> bool {
    content(text).all(|(_, word)| word.bytes().all(|byte| b"-+=_~:`".contains(&byte)))
}

/// Whether most words of a line are cells, or cells run together, whatever the colors.
pub(super) fn looks_like_row(text: &str) -> bool {
    let is_cells = |word: &str| {
        let name = word
            .trim_start_matches(|character: char| character.is_ascii_digit() || character == '*');
        let is_one_cell =
            name.len() < word.len() && !name.is_empty() && name.chars().all(char::is_alphabetic);
        let is_run = word.len() >= 6
            && word
                .as_bytes()
                .chunks(2)
                .all(|pair| matches!(pair, [b'0'..=b'9' | b'*', b'A'..=b'z']));
        word.contains('#') || is_run || (is_one_cell && !word.starts_with("**"))
    };
    2 * content(text).filter(|(_, word)| is_cells(word)).count() > content(text).count()
}

/// The number of spreadsheet fields on a line.
pub(super) fn field_count(text: &str) -> Option<usize> {
    delimiter(text)
        .filter(|&delimiter| delimiter != '|')
        .map(|delimiter| text.split(delimiter).count())
}

/// One row of a puzzle, to be filled from a line.
pub(super) struct Row<'a> {
    pub(super) numbers: &'a mut [u8],
    pub(super) ranks: &'a mut [u8],
    pub(super) palette: &'a Palette,
}

impl Row<'_> {
    /// A spreadsheet pads every line to `header_fields`, so only then is an empty field a blank.
    pub(super) fn read(
        &mut self,
        line: Line<'_>,
        header_fields: Option<usize>,
    ) -> Result<(), Error> {
        let (bytes, side) = (line.text.as_bytes(), self.numbers.len());
        let (mut offset, mut cells) = (0, 0);
        while let Some(&byte) = bytes.get(offset) {
            if is_separator(byte) {
                offset += 1;
            } else if starts_comment(&bytes[offset..]) {
                break;
            } else if cells == side {
                let message = format!("the row has more than {}", counted(side, "cell"));
                return Err(line.error(offset, ErrorKind::WrongCount, message));
            } else if let Some((number, rank)) = self.short_cell(&bytes[offset..]) {
                (self.numbers[cells], self.ranks[cells]) = (number, rank);
                offset += 2;
                cells += 1;
            } else {
                offset = self.read_cell(line, offset, cells)?;
                cells += 1;
            }
        }
        if cells == side
            || (header_fields == field_count(line.text) && self.spread(line.text, cells))
        {
            return Ok(());
        }
        let message = format!("the row has {}, but should have {side}", counted(cells, "cell"));
        Err(line.error(line.text[..offset].trim_end().len(), ErrorKind::WrongCount, message))
    }

    /// Moves the cells that were read to their fields, if the others are empty.
    fn spread(&mut self, text: &str, cells: usize) -> bool {
        let Some(delimiter) = delimiter(text).filter(|&delimiter| delimiter != '|') else {
            return false;
        };
        let filled =
            fields(text, delimiter).enumerate().filter(|(_, (_, field))| !field.is_empty());
        let columns: Vec<usize> = filled.map(|(column, _)| column).collect();
        let side = self.numbers.len();
        let fits = text.split(delimiter).count() >= side
            && columns.len() == cells
            && columns.iter().all(|&column| column < side);
        if fits {
            for (cell, column) in columns.into_iter().enumerate().rev() {
                self.numbers.swap(cell, column);
                self.ranks.swap(cell, column);
            }
        }
        fits
    }

    /// The fast path: a valid cell of two characters, before a space or the end of the line.
    #[inline]
    fn short_cell(&self, bytes: &[u8]) -> Option<(u8, u8)> {
        let (&[number, color] | &[number, color, b' ', ..]) = bytes else { return None };
        let number = match number {
            b'*' => 0,
            b'1'..=b'9' if usize::from(number - b'0') <= self.numbers.len() => number - b'0',
            _ => return None,
        };
        Some((number, if color == b'#' { 0 } else { self.palette.letter_rank(color)? }))
    }

    /// Reads the cell at `start` into `column`, and returns where it ends.
    fn read_cell(&mut self, line: Line<'_>, start: usize, column: usize) -> Result<usize, Error> {
        let text = &line.text[start..];
        let bytes = text.as_bytes();
        if matches!(bytes, [b'*', b'#', ..] | [b'#', b'*', ..]) {
            return Ok(start + 2);
        }
        let digits = bytes.iter().take_while(|byte| byte.is_ascii_digit()).count();
        let (number, rest) = text.split_at(if text.starts_with('*') { 1 } else { digits });
        let letters = rest.find(|character: char| !character.is_alphabetic()).unwrap_or(rest.len());
        let color = &rest[..if rest.starts_with('#') { 1 } else { letters }];
        if number.is_empty() || color.is_empty() {
            let word = words(text).next().map_or(text, |(_, word)| word);
            let message = format!(
                "{} is not a cell: write a number or `*`, then a color or `#`",
                quoted(word)
            );
            return Err(line.error(start, ErrorKind::Malformed, message));
        }

        let side = self.numbers.len();
        match integer(number) {
            None => {}
            Some(value) if (1..=side).contains(&value) => self.numbers[column] = fit(value),
            Some(_) => {
                let message =
                    format!("{} is out of range: numbers run from 1 to {side}", quoted(number));
                return Err(line.error(start, ErrorKind::OutOfRange, message));
            }
        }
        if color != "#" {
            self.ranks[column] = self.palette.rank(color).ok_or_else(|| {
                let message = format!("the color {} is not in the list of colors", quoted(color));
                line.error(start + number.len(), ErrorKind::OutOfRange, message)
            })?;
        }
        Ok(start + number.len() + color.len())
    }
}
