//! The error shared by all models.

use std::{fmt, io};

/// Why a puzzle could not be read or built.
///
/// ```
/// use arcwise::models::{ErrorKind, Sudoku};
///
/// let error = "1..4\n..7.\n....\n....".parse::<Sudoku>().unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::OutOfRange);
/// assert_eq!((error.line(), error.column()), (Some(2), Some(3)));
/// assert_eq!(error.to_string(), "line 2, column 3: `7` is out of range: values run from 1 to 4");
/// ```
#[derive(Debug)]
pub struct Error(Box<Details>);

#[derive(Debug)]
struct Details {
    kind: ErrorKind,
    position: Option<(usize, usize)>,
    message: String,
    source: Option<io::Error>,
}

/// The broad cause of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input could not be read.
    Io,
    /// The input holds no puzzle.
    Empty,
    /// Something is not what the format allows in its place.
    Malformed,
    /// There are too few or too many cells, rows, triples, colors or puzzles.
    WrongCount,
    /// A value, index or size is outside its range, or a color is not declared.
    OutOfRange,
    /// A color is declared twice, or a cell is given two values.
    Repeated,
    /// A size limit is exceeded.
    TooLarge,
    /// The input fits two sets of symbols. Choose one with
    /// [`Reader::symbols`](super::sudoku::Reader::symbols).
    AmbiguousSymbols,
    /// The input fits two grid sizes. Choose one with [`Reader::side`](super::sudoku::Reader::side).
    AmbiguousSide,
}

impl Error {
    #[cold]
    pub(super) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self(Box::new(Details { kind, position: None, message: message.into(), source: None }))
    }

    pub(super) fn io(source: io::Error) -> Self {
        let mut error = Self::new(ErrorKind::Io, format!("cannot read the input: {source}"));
        error.0.source = Some(source);
        error
    }

    pub(super) fn at(mut self, line: usize, column: usize) -> Self {
        self.0.position = Some((line, column));
        self
    }

    /// The broad cause.
    #[must_use]
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The line of the fault, from 1. Every error from a reader has one.
    #[must_use]
    pub fn line(&self) -> Option<usize> {
        self.0.position.map(|(line, _)| line)
    }

    /// The column of the fault in characters, from 1. Every error from a reader has one.
    #[must_use]
    pub fn column(&self) -> Option<usize> {
        self.0.position.map(|(_, column)| column)
    }

    /// The cause in words, without the position.
    #[must_use]
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The failure behind an error of the kind [`ErrorKind::Io`].
    #[must_use]
    pub fn io_error(&self) -> Option<&io::Error> {
        self.0.source.as_ref()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some((line, column)) = self.0.position {
            write!(f, "line {line}, column {column}: ")?;
        }
        f.write_str(&self.0.message)
    }
}

impl std::error::Error for Error {}

/// Checks that a size is in `1..=limit`.
pub(super) fn check_size(name: &str, size: usize, limit: usize) -> Result<(), Error> {
    if size == 0 {
        Err(Error::new(ErrorKind::OutOfRange, format!("{name} must be at least 1")))
    } else if size > limit {
        Err(Error::new(ErrorKind::TooLarge, format!("{name} is over the limit of {limit}")))
    } else {
        Ok(())
    }
}
