//! Where the puzzles come from.

use std::fmt;
use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::Path;

use super::{Fault, console};

/// The bytes of a [`Source`].
pub(crate) type Input = Box<dyn Read + Send>;

#[derive(Clone, Copy)]
pub(super) enum Source<'a> {
    BuiltIn(&'static str),
    StandardInput,
    File(&'a Path),
}

impl<'a> Source<'a> {
    pub(super) fn new(argument: Option<&'a Path>, built_in: &'static str) -> Self {
        match argument {
            None => Self::BuiltIn(built_in),
            Some(path) if path == Path::new("-") => Self::StandardInput,
            Some(path) => Self::File(path),
        }
    }

    pub(super) fn open(self) -> Result<Input, Fault> {
        Ok(match self {
            Self::BuiltIn(text) => Box::new(text.as_bytes()),
            Self::StandardInput => Box::new(Stream(io::stdin())),
            Self::File(path) => match File::open(path) {
                Ok(file) if self.is_stored() => Box::new(file),
                Ok(pipe) => Box::new(Stream(pipe)),
                Err(error) => return Err(format!("cannot open {self}: {error}").into()),
            },
        })
    }

    /// Whether it is all there, and can be read a second time.
    pub(super) fn is_stored(self) -> bool {
        match self {
            Self::BuiltIn(_) => true,
            Self::StandardInput => false,
            // On some systems, opening `/dev/stdin` again shares the position in the file.
            Self::File(path) => path.is_file() && !path.starts_with("/dev/"),
        }
    }

    pub(super) fn is_typed(self) -> bool {
        matches!(self, Self::StandardInput) && io::stdin().is_terminal()
    }
}

impl fmt::Display for Source<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::BuiltIn(_) => f.write_str("the built-in puzzle"),
            Self::StandardInput => f.write_str("standard input"),
            Self::File(path) => path.display().fmt(f),
        }
    }
}

/// Input whose writer may wait for the answers so far before it sends more.
struct Stream<R>(R);

impl<R: Read> Read for Stream<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        console::awaiting_input(|| self.0.read(buffer))
    }
}
