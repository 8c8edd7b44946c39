//! The names of a puzzle's colors.

use crate::models::error::check_size;
use crate::models::fit;
use crate::models::text::quoted;
use crate::models::{Error, ErrorKind, SudokuPlus};

const MAX_NAME_LENGTH: usize = 32;

/// Distinct names, highest priority first.
#[derive(Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Palette {
    names: Vec<Box<str>>,
    /// For each name that is one letter from a to z, its place in `names` plus 1.
    by_letter: [u8; 26],
}

impl Palette {
    /// Adds a color below the others.
    pub(super) fn push(&mut self, name: &str) -> Result<(), Error> {
        check_size("the number of colors", self.len() + 1, SudokuPlus::MAX_COLORS)?;
        if !(1..=MAX_NAME_LENGTH).contains(&name.chars().count())
            || !name.chars().all(char::is_alphabetic)
        {
            let message = format!(
                "{} is not a color: a name is 1 to {MAX_NAME_LENGTH} letters",
                quoted(name)
            );
            return Err(Error::new(ErrorKind::Malformed, message));
        }
        if self.rank(name).is_some() {
            let message = format!("the color {} is listed twice", quoted(name));
            return Err(Error::new(ErrorKind::Repeated, message));
        }
        self.names.push(name.into());
        if let &[letter] = name.as_bytes() {
            self.by_letter[usize::from(letter.to_ascii_lowercase() - b'a')] = fit(self.names.len());
        }
        Ok(())
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.names.len()
    }

    pub(super) fn names(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        self.names.iter().map(|name| &**name)
    }

    #[inline]
    pub(super) fn name(&self, rank: u8) -> Option<&str> {
        Some(self.names.get(self.len().checked_sub(rank.into())?)?)
    }

    pub(super) fn rank(&self, name: &str) -> Option<u8> {
        if let &[letter] = name.as_bytes() {
            return self.letter_rank(letter);
        }
        let folded = name.chars().flat_map(char::to_lowercase);
        let is_named = |known: &str| known.chars().flat_map(char::to_lowercase).eq(folded.clone());
        Some(fit(self.len() - self.names().position(is_named)?))
    }

    #[inline]
    pub(super) fn letter_rank(&self, letter: u8) -> Option<u8> {
        let index = letter.to_ascii_lowercase().checked_sub(b'a')?;
        let place = self.by_letter.get(usize::from(index))?.checked_sub(1)?;
        Some(fit::<u8>(self.len()) - place)
    }
}
