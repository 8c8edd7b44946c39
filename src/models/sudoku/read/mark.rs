//! Single cells, and the ways to write a blank.

use super::passage::Passage;
use crate::models::text::{integer, words};

pub(super) fn is_blank(byte: u8) -> bool {
    matches!(byte, b'.' | b'_' | b'*' | b'-' | b'+' | b'?')
}

pub(super) fn is_x(byte: u8) -> bool {
    byte.eq_ignore_ascii_case(&b'x')
}

/// A cell as written, before the symbols are known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mark {
    Number(u16),
    Letter(u8),
    Blank(u8),
    /// An empty field of a spreadsheet.
    Empty,
    Unknown,
}

impl Mark {
    pub(super) fn of(word: &str) -> Self {
        match *word.as_bytes() {
            [] => Self::Empty,
            [letter] if letter.is_ascii_alphabetic() => Self::Letter(letter),
            [b'-', b'1'] => Self::Blank(b'1'),
            [blank] if is_blank(blank) => Self::Blank(blank),
            [blank, twin] if is_blank(blank) && blank == twin => Self::Blank(blank),
            _ => integer(word).map_or(Self::Unknown, |number| {
                Self::Number(number.try_into().unwrap_or(u16::MAX))
            }),
        }
    }

    /// `x` is a blank in all but the few grids that have it as a value.
    pub(super) fn is_x(self) -> bool {
        matches!(self, Self::Letter(letter) if is_x(letter))
    }

    /// Whether this is a blank in most grids, other than an empty field.
    pub(super) fn is_written_blank(self) -> bool {
        matches!(self, Self::Blank(_) | Self::Number(0)) || self.is_x()
    }
}

/// What programs print for a missing value.
pub(super) fn is_blank_word(word: &str) -> bool {
    ["null", "none", "nil", "nan", "undefined"].iter().any(|blank| word.eq_ignore_ascii_case(blank))
}

/// Respells each such word as `?` and quotes, which are separators, so that columns stay as they
/// are. A word alone on its line is no row, and stays.
pub(super) fn with_plain_blanks(mut passage: Passage) -> Passage {
    let text = &passage.text;
    if !text.contains(['n', 'N']) || (words(text).count() == 1 && !text.contains(',')) {
        return passage;
    }
    let blanks = words(text).filter(|(_, word)| is_blank_word(word));
    let blanks: Vec<_> = blanks.map(|(offset, word)| offset..offset + word.len()).collect();
    for blank in blanks {
        let spelling = format!("{:'<1$}", '?', blank.len());
        passage.text.replace_range(blank, &spelling);
    }
    passage
}
