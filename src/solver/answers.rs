//! What the plain searches return. None can be mistaken for another.

use crate::engine::Stop;

/// The answer of [`Search::solve`](crate::Search::solve). `S` is a [`Solution`](crate::Solution).
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub enum Outcome<S> {
    /// Here is a solution.
    Solved(S),
    /// It is proved that there is none.
    Unsolvable,
    /// The search ended before it knew.
    Stopped(Stop),
}

impl<S> Outcome<S> {
    /// The solution, if one was found.
    #[must_use]
    pub fn solution(self) -> Option<S> {
        if let Self::Solved(solution) = self { Some(solution) } else { None }
    }

    /// Converts the solution, if there is one.
    pub fn map<T>(self, convert: impl FnOnce(S) -> T) -> Outcome<T> {
        match self {
            Self::Solved(solution) => Outcome::Solved(convert(solution)),
            Self::Unsolvable => Outcome::Unsolvable,
            Self::Stopped(stop) => Outcome::Stopped(stop),
        }
    }
}

/// A number of solutions, and whether it is all of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[must_use]
pub enum Count {
    /// There are exactly this many solutions.
    Exact(u64),
    /// Counting ended at this number because you asked for no more. There may be more solutions.
    AtLeast(u64),
    /// This many were found before the search was stopped.
    Stopped(u64, Stop),
}

impl Count {
    /// The number of solutions, if it is known.
    #[must_use]
    pub fn exact(self) -> Option<u64> {
        if let Self::Exact(count) = self { Some(count) } else { None }
    }

    /// The number found, which is a lower bound.
    #[must_use]
    pub fn found(self) -> u64 {
        let (Self::Exact(count) | Self::AtLeast(count) | Self::Stopped(count, _)) = self;
        count
    }
}

/// The answer of [`Search::uniqueness`](crate::Search::uniqueness). `S` is a
/// [`Solution`](crate::Solution).
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub enum Uniqueness<S> {
    /// This is the only solution.
    Unique(S),
    /// Here are two different solutions.
    Multiple(S, S),
    /// It is proved that there is none.
    Unsolvable,
    /// The search ended before it knew, with the one solution that it may have found.
    Stopped(Option<S>, Stop),
}

impl<S> Uniqueness<S> {
    /// Whether it is proved that there is exactly one solution.
    #[must_use]
    pub fn is_unique(&self) -> bool {
        matches!(self, Self::Unique(_))
    }
}
