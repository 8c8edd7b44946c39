//! Text that stands for one line, though source code may have spread it over many.

use crate::models::Error;
use crate::models::text::{Line, is_separator};

/// Where the text from `offset` on stood in the file.
#[derive(Clone, Copy, Debug)]
struct Origin {
    offset: usize,
    line: usize,
    columns_before: usize,
}

/// A line of the file, a part of one, or several parts joined.
#[derive(Clone, Debug)]
pub(super) struct Passage {
    pub(super) text: String,
    first: Origin,
    later: Vec<Origin>,
}

impl Passage {
    pub(super) fn new(text: &str, line: usize, columns_before: usize) -> Self {
        let first = Origin { offset: 0, line, columns_before };
        Self { text: text.into(), first, later: Vec::new() }
    }

    /// The line on which it begins.
    pub(super) fn line(&self) -> usize {
        self.first.line
    }

    pub(super) fn is_empty(&self) -> bool {
        self.text.bytes().all(is_separator)
    }

    pub(super) fn append(&mut self, other: &Self) {
        self.text.push(' ');
        let start = self.text.len();
        let origins = std::iter::once(&other.first).chain(&other.later);
        self.later
            .extend(origins.map(|&origin| Origin { offset: start + origin.offset, ..origin }));
        self.text.push_str(&other.text);
    }

    /// The parts between ascending offsets. A joined passage stays whole.
    pub(super) fn cut(self, offsets: &[usize]) -> Vec<Self> {
        if offsets.is_empty() || !self.later.is_empty() {
            return vec![self];
        }
        let (mut start, mut columns) = (0, self.first.columns_before);
        let part = |end| {
            let text = &self.text[std::mem::replace(&mut start, end)..end];
            let before = columns;
            columns += text.chars().count();
            Self::new(text, self.first.line, before)
        };
        offsets.iter().copied().chain([self.text.len()]).map(part).collect()
    }

    pub(super) fn as_line(&self) -> Line<'_> {
        Line { number: self.first.line, text: &self.text }
    }

    /// Places an error at a byte offset of the text.
    pub(super) fn locate(&self, offset: usize, error: Error) -> Error {
        let origin = self.later.iter().rfind(|origin| origin.offset <= offset);
        let origin = origin.unwrap_or(&self.first);
        let characters = self.text[origin.offset..].char_indices();
        let before = characters.take_while(|&(at, _)| origin.offset + at < offset).count();
        error.at(origin.line, origin.columns_before + before + 1)
    }
}
