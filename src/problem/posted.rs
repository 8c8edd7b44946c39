//! The handles by which a constraint gets its name, strength or priority after it is posted.

use std::fmt;

use super::labels::{Labels, Posting};
use crate::model::Strength;

/// A constraint that was just posted.
pub struct Posted {
    /// Shared and not borrowed, so that a closure can end with the call that returns the handle.
    pub(super) labels: Labels,
    pub(super) posting: Posting,
}

impl Posted {
    /// Gives the constraint a name, for errors and for [`Search::explain`](crate::Search::explain), which
    /// reports only named constraints.
    ///
    /// An explanation treats constraints with the same name as one, and the name of an
    /// [`all_of`](crate::Constraints::all_of) replaces those of its parts. Inside the other logical
    /// operators, names are not reported: an explanation gives only the name of the whole operator.
    pub fn named(self, name: impl Into<String>) -> Self {
        self.labels.name(self.posting.clone(), name.into());
        self
    }
}

impl fmt::Debug for Posted {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Posted").field("number", &self.posting.number).finish_non_exhaustive()
    }
}

/// An all-different constraint that was just posted.
#[derive(Debug)]
pub struct PostedAllDifferent(pub(super) Posted);

impl PostedAllDifferent {
    /// Chooses how much work the constraint spends on removing impossible values.
    pub fn strength(self, strength: Strength) -> Self {
        self.0.labels.strengthen(self.0.posting.number, strength);
        self
    }

    /// Gives the constraint a name, as [`Posted::named`] does.
    pub fn named(self, name: impl Into<String>) -> Self {
        Self(self.0.named(name))
    }
}

/// A [soft constraint](crate::Constraints::soft) or [penalty](crate::Constraints::penalize) that was
/// just posted.
#[derive(Debug)]
pub struct PostedPenalty(pub(super) Posted);

impl PostedPenalty {
    /// Gives it a name, for errors and for [`Solution::penalties`](crate::Solution::penalties).
    pub fn named(self, name: impl Into<String>) -> Self {
        Self(self.0.named(name))
    }

    /// Sets the priority. Costs of a higher priority are minimized first, so even the smallest saving
    /// there outweighs all costs of lower priorities. The default is 0.
    pub fn priority(self, priority: i32) -> Self {
        self.0.labels.prioritize(self.0.posting.number, priority);
        self
    }
}

/// What a closure that posts constraints may end with: nothing, or the handle of its last one. The
/// trait is sealed.
#[diagnostic::on_unimplemented(
    message = "a closure that posts constraints cannot return `{Self}`",
    note = "post each constraint with a method of the closure's argument, a comparison with `linear`"
)]
pub trait Posts: sealed::Posts {}

impl Posts for () {}
impl Posts for Posted {}
impl Posts for PostedAllDifferent {}
impl Posts for PostedPenalty {}

mod sealed {
    pub trait Posts {}

    impl Posts for () {}
    impl Posts for super::Posted {}
    impl Posts for super::PostedAllDifferent {}
    impl Posts for super::PostedPenalty {}
}
