//! The ways to write values.

use std::fmt;
use std::str::FromStr;

use crate::models::text::quoted;
use crate::models::{Error, ErrorKind};

/// The symbols that stand for the values `1..=side`.
///
/// Each parses from and prints as the name that opens its description.
///
/// ```
/// use arcwise::models::{Sudoku, sudoku::Symbols};
///
/// let grid = Sudoku::new(16)?.with_symbols("0-F".parse()?)?;
/// assert_eq!(grid.symbols(), Symbols::Hex);
/// assert_eq!(format!("{} {}", grid.symbol(1), grid.symbol(16)), "0 F");
/// # Ok::<(), arcwise::models::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Symbols {
    /// `decimal`: 1, 2, ..., 10, 11 and so on. 0 is a blank.
    #[default]
    Decimal,
    /// `decimal-from-0`: 0, 1, ..., 10, 11 and so on. 0 is the first value.
    DecimalFromZero,
    /// `1-9A-G`: 1 to 9, then letters, up to a side of 35. 0 is a blank.
    Alphanumeric,
    /// `0-F`: 0 to 9, then letters, up to a side of 36. 0 is the first value.
    Hex,
    /// `letters`: A, B and so on, up to a side of 26. 0 is a blank.
    Letters,
}

impl Symbols {
    const ALL: [Self; 5] =
        [Self::Decimal, Self::DecimalFromZero, Self::Alphanumeric, Self::Hex, Self::Letters];

    fn name(self) -> &'static str {
        match self {
            Self::Decimal => "decimal",
            Self::DecimalFromZero => "decimal-from-0",
            Self::Alphanumeric => "1-9A-G",
            Self::Hex => "0-F",
            Self::Letters => "letters",
        }
    }

    /// The value that `A` stands for.
    pub(super) fn first_letter(self) -> Option<u8> {
        match self {
            Self::Decimal | Self::DecimalFromZero => None,
            Self::Alphanumeric => Some(10),
            Self::Hex => Some(11),
            Self::Letters => Some(1),
        }
    }

    pub(super) fn starts_at_zero(self) -> bool {
        matches!(self, Self::DecimalFromZero | Self::Hex)
    }

    /// The largest side that can be written.
    pub(super) fn capacity(self) -> usize {
        self.first_letter().map_or(usize::MAX, |first| usize::from(first) + 25)
    }

    pub(super) fn spell(self, value: u8, side: usize, lowercase: bool) -> Symbol {
        match self.first_letter() {
            _ if value == 0 => Symbol::Character('.'),
            _ if usize::from(value) > side.min(self.capacity()) => Symbol::Character('?'),
            Some(first) if value >= first => {
                Symbol::Character(char::from(if lowercase { b'a' } else { b'A' } + (value - first)))
            }
            _ => Symbol::Number(value - u8::from(self.starts_at_zero())),
        }
    }
}

/// One written value.
pub(super) enum Symbol {
    Character(char),
    Number(u8),
}

impl fmt::Display for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Character(character) => character.fmt(f),
            Self::Number(number) => number.fmt(f),
        }
    }
}

impl fmt::Display for Symbols {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Symbols {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let named = Self::ALL.into_iter().find(|symbols| text.eq_ignore_ascii_case(symbols.name()));
        named.ok_or_else(|| {
            let names = Self::ALL.map(Self::name).join(", ");
            let message = format!("{} names no symbols; the choices are {names}", quoted(text));
            Error::new(ErrorKind::Malformed, message)
        })
    }
}
