//! What makes a model or a search invalid.

use std::fmt;

use crate::engine::Stop;

/// A model or a search that cannot be run as stated. The message names the variable or constraint.
///
/// A valid model that has no solution is not an error. The search reports that as an ordinary
/// [`Outcome`](crate::Outcome).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ModelError {
    kind: ModelErrorKind,
    message: String,
    stop: Option<Stop>,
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
    /// The compiled model would take more memory than the process may have.
    OutOfMemory,
    /// A limit of the [`Compiler`](crate::Compiler) ended the work, and the model may well be valid.
    /// [`ModelError::stop`] tells which limit.
    Stopped,
}

/// The error for a model whose compiling was stopped for this reason.
impl From<Stop> for ModelError {
    fn from(stop: Stop) -> Self {
        let (kind, message) = match stop {
            Stop::OutOfMemory => {
                (ModelErrorKind::OutOfMemory, "the model does not fit in memory".to_owned())
            }
            _ => (ModelErrorKind::Stopped, format!("the model was not compiled: {stop}")),
        };
        Self { kind, message, stop: Some(stop) }
    }
}

impl ModelError {
    pub(crate) fn new(kind: ModelErrorKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into(), stop: None }
    }

    /// Puts the place of the fault before the message.
    pub(crate) fn within(self, place: impl fmt::Display) -> Self {
        // A limit is no fault of the place at which it was noticed.
        if self.stop.is_some() {
            return self;
        }
        Self { message: format!("{place}: {}", self.message), ..self }
    }

    /// The kind of fault.
    #[must_use]
    pub fn kind(&self) -> ModelErrorKind {
        self.kind
    }

    /// What ended the work, if the cause was a limit or a lack of memory rather than a mistake in the
    /// model.
    #[must_use]
    pub fn stop(&self) -> Option<Stop> {
        self.stop
    }
}

impl fmt::Display for ModelError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for ModelError {}
