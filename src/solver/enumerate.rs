//! The lazy iterator over solutions.

use std::fmt;
use std::iter::FusedIterator;

use super::{Count, Search, Solution};
use crate::engine::{Instant, Limits};
use crate::problem::{Csp, ModelError};
use crate::search::{Goal, Lease, Part, Statistics, Step, own_parts};

impl<'a, C: Csp + ?Sized> Search<'a, C> {
    /// The solutions, each found when it is asked for, on the calling thread.
    ///
    /// The iterator also ends when the search is stopped. [`Solutions::progress`] tells whether it was
    /// stopped or has returned every solution.
    ///
    /// ```
    /// use arcwise::{Count, Solver, Variables};
    ///
    /// let mut variables = Variables::new();
    /// let (a, b) = (variables.add(1..=3), variables.add(1..=3));
    /// let solver = Solver::with_constraints(&variables, |rules| {
    ///     rules.less(a, b);
    /// })?;
    ///
    /// let mut solutions = solver.search().solutions()?;
    /// for pair in &mut solutions {
    ///     assert!(pair[a] < pair[b]);
    /// }
    /// assert_eq!(solutions.progress(), Count::Exact(3));
    /// # Ok::<(), arcwise::ModelError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If a setting is invalid.
    pub fn solutions(mut self) -> Result<Solutions<'a, C>, ModelError> {
        let ((limits, start), solver) = (self.begin()?, self.solver);
        let (shard, cutting) = own_parts(&self.job(&limits, Goal::All).0, &solver.pool);
        let begun = shard
            .and_then(|shard| Ok((shard, solver.pool.lease(&self.job(&limits, Goal::All).0)?)));
        let (parts, walker, last) = match begun {
            Ok((shard, walker)) => {
                (shard.unwrap_or_else(|| vec![Part::new()]), Some(walker), Step::Exhausted)
            }
            Err(stop) => (Vec::new(), None, Step::Stopped(stop)),
        };
        let parts = parts.into_iter();
        let setup = Statistics { elapsed: start.elapsed(), ..cutting };
        Ok(Solutions { search: self, limits, walker, parts, last, effort: setup })
    }
}

/// The iterator that [`Search::solutions`] returns.
#[must_use = "the iterator is lazy"]
pub struct Solutions<'a, C: Csp + ?Sized> {
    search: Search<'a, C>,
    limits: Limits,
    /// `None` if the search was stopped before it began.
    walker: Option<Lease<'a>>,
    parts: std::vec::IntoIter<Part>,
    /// The walker's last step. Before the first part, it is as after an earlier one.
    last: Step,
    /// The time so far, and the effort that was not the walker's.
    effort: Statistics,
}

impl<C: Csp + ?Sized> Solutions<'_, C> {
    /// How many solutions were returned so far and, once the iterator has ended, why it did.
    pub fn progress(&self) -> Count {
        let found = self.statistics().solutions;
        match self.last {
            Step::Exhausted if self.parts.len() == 0 => Count::Exact(found),
            Step::Stopped(stop) => Count::Stopped(found, stop),
            _ => Count::AtLeast(found),
        }
    }

    /// The effort so far. Time between the calls to `next` is left out.
    #[must_use]
    pub fn statistics(&self) -> Statistics {
        let mut statistics = self.effort;
        self.walker.iter().for_each(|walker| statistics += walker.statistics());
        statistics
    }
}

impl<C: Csp + ?Sized> Iterator for Solutions<'_, C> {
    type Item = Solution<C>;

    fn next(&mut self) -> Option<Solution<C>> {
        let (start, names) = (Instant::now(), &self.search.solver.described.names);
        let ((job, mut watcher), walker) =
            (self.search.job(&self.limits, Goal::All), self.walker.as_mut()?);
        if self.last == Step::Solution {
            self.last = self
                .limits
                .reached()
                .map_or_else(|| walker.next(&job, &mut watcher), Step::Stopped);
        }
        while self.last == Step::Exhausted
            && let Some(part) = self.parts.next()
        {
            walker.start(&job, &part);
            self.last = walker.next(&job, &mut watcher);
        }
        self.effort.elapsed += start.elapsed();
        (self.last == Step::Solution).then(|| Solution::read(names, walker.domains()))
    }
}

impl<C: Csp + ?Sized> FusedIterator for Solutions<'_, C> {}

impl<C: Csp + ?Sized> fmt::Debug for Solutions<'_, C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Solutions").field("progress", &self.progress()).finish_non_exhaustive()
    }
}
