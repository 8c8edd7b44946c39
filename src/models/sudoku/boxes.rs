//! The choice of box shape.

use std::fmt;
use std::str::FromStr;

use crate::models::text::{integer, quoted};
use crate::models::{Error, ErrorKind};

/// How a grid is divided into boxes. It parses from and prints as `standard`, `none` or `2x3`.
///
/// Boxes of one row or one column add no rule, so they count as none.
///
/// ```
/// use arcwise::models::Sudoku;
///
/// assert_eq!(Sudoku::new(6)?.box_shape(), Some((2, 3)));
/// assert_eq!(Sudoku::new(6)?.with_boxes("3x2".parse()?)?.box_shape(), Some((3, 2)));
/// assert_eq!(Sudoku::new(7)?.box_shape(), None);
/// # Ok::<(), arcwise::models::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Boxes {
    /// Squares, or else the squarest rectangles that are wider than tall.
    #[default]
    Standard,
    /// No boxes: a Latin square.
    None,
    /// Boxes of this shape.
    Shape {
        /// The height of a box.
        rows: usize,
        /// The width of a box.
        columns: usize,
    },
}

impl Boxes {
    pub(super) fn shape(self, side: usize) -> Result<Option<(usize, usize)>, Error> {
        let rows = match self {
            Self::None => 1,
            Self::Standard => {
                (1..=side.isqrt()).rfind(|&rows| side.is_multiple_of(rows)).unwrap_or(1)
            }
            Self::Shape { rows, columns } if rows.checked_mul(columns) == Some(side) => rows,
            Self::Shape { .. } => {
                let message = format!("{self} boxes do not fit a {side}x{side} grid");
                return Err(Error::new(ErrorKind::WrongCount, message));
            }
        };
        Ok((1 < rows && rows < side).then(|| (rows, side / rows)))
    }
}

impl fmt::Display for Boxes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Standard => f.write_str("standard"),
            Self::None => f.write_str("none"),
            Self::Shape { rows, columns } => write!(f, "{rows}x{columns}"),
        }
    }
}

impl FromStr for Boxes {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let length = |word: &str| integer(word.trim()).filter(|&length| length > 0);
        let boxes = match text.trim().to_lowercase().as_str() {
            "standard" => Some(Self::Standard),
            "none" => Some(Self::None),
            shape => shape.split_once(['x', '×']).and_then(|(rows, columns)| {
                Some(Self::Shape { rows: length(rows)?, columns: length(columns)? })
            }),
        };
        boxes.ok_or_else(|| {
            let message = format!("{} is not a box shape, such as 2x3", quoted(text));
            Error::new(ErrorKind::Malformed, message)
        })
    }
}
