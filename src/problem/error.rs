//! What makes a model or a search invalid.

use std::fmt;

/// A model or a search that cannot be run as stated. The message names the variable or constraint.
///
/// An invalid model is not an unsolvable one: that is an ordinary [`Outcome`](crate::Outcome).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ModelError {
    kind: ModelErrorKind,
    message: String,
}

/// The kinds of [`ModelError`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ModelErrorKind {
    /// A variable is used but not declared.
    UnknownVariable,
    /// A variable is declared twice.
    RepeatedVariable,
    /// A number, or a sum that it can lead to, is too large.
    Overflow,
    /// An argument makes no sense, such as a table row of the wrong length.
    InvalidArgument,
}

impl ModelError {
    pub(crate) fn new(kind: ModelErrorKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into() }
    }

    /// Puts the place of the fault before the message.
    pub(crate) fn within(self, place: impl fmt::Display) -> Self {
        Self { message: format!("{place}: {}", self.message), ..self }
    }

    /// The kind of fault.
    #[must_use]
    pub fn kind(&self) -> ModelErrorKind {
        self.kind
    }
}

impl fmt::Display for ModelError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for ModelError {}
