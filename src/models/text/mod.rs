//! The text layer under every reader: bytes in, normalized lines and words out.

mod decode;
mod lines;
mod words;

pub(super) use lines::{Line, Lines};
pub(super) use words::{delimiter, fields, integer, is_error_cell, is_separator, quoted, words};

use super::{Error, ErrorKind};

/// What every reader promises: empty input is an error, and the first error is the last item.
#[derive(Debug, Default)]
pub(super) struct Progress {
    pub(super) puzzles: usize,
    ended: bool,
}

impl Progress {
    pub(super) fn has_ended(&self) -> bool {
        self.ended
    }

    /// Turns one attempt to read a puzzle into the iterator's item.
    #[inline]
    pub(super) fn record<T>(&mut self, read: Result<Option<T>, Error>) -> Option<Result<T, Error>> {
        if let Ok(Some(puzzle)) = read {
            self.puzzles += 1;
            return Some(Ok(puzzle));
        }
        self.ended = true;
        read.err().or_else(|| (self.puzzles == 0).then(no_puzzle)).map(Err)
    }
}

fn no_puzzle() -> Error {
    Error::new(ErrorKind::Empty, "the input holds no puzzle").at(1, 1)
}

/// The one puzzle of a reader, for `FromStr`. `start` tells where its latest puzzle began.
pub(super) fn only<T, I>(mut reader: I, start: impl Fn(&I) -> usize) -> Result<T, Error>
where
    I: Iterator<Item = Result<T, Error>>,
{
    let puzzle = reader.next().ok_or_else(no_puzzle)??;
    if reader.next().transpose()?.is_some() {
        let message = "a second puzzle starts here; use a `Reader` to read many";
        return Err(Error::new(ErrorKind::WrongCount, message).at(start(&reader), 1));
    }
    Ok(puzzle)
}

/// A count with its noun, as in "1 row" and "2 rows".
pub(super) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Appends a number in decimal, at a fraction of the cost of `write!`.
#[inline]
pub(super) fn push_number(text: &mut String, number: u8) {
    for place in [100, 10] {
        if number >= place {
            text.push(char::from(b'0' + number / place % 10));
        }
    }
    text.push(char::from(b'0' + number % 10));
}
