//! The lazy iterator over solutions.

use std::fmt;
use std::iter::FusedIterator;
use std::time::Duration;

use super::{Count, Search, Solution};
use crate::engine::{Instant, Limits};
use crate::problem::{Csp, ModelError};
use crate::search::{Goal, Lease, Part, Statistics, Step, own_parts};

impl<'a, C: Csp + ?Sized> Search<'a, C> {
    /// The solutions, each found when it is asked for, on the calling thread.
    ///
    /// The iterator also ends when the search is stopped. [`Solutions::progress`] tells which.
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
        let mut walker = solver.pool.lease(&solver.compiled.network);
        let (parts, last) = match own_parts(&self.job(&limits, Goal::All).0, &mut walker) {
            Ok(parts) => (parts.into_iter(), Step::Exhausted),
            Err(stop) => (Default::default(), Step::Stopped(stop)),
        };
        Ok(Solutions { search: self, limits, walker, parts, last, elapsed: start.elapsed() })
    }
}

/// The iterator that [`Search::solutions`] returns.
#[must_use = "the iterator is lazy"]
pub struct Solutions<'a, C: Csp + ?Sized> {
    search: Search<'a, C>,
    limits: Limits,
    walker: Lease<'a>,
    parts: std::vec::IntoIter<Part>,
    /// The walker's last step. Before the first part, it is as after an earlier one.
    last: Step,
    elapsed: Duration,
}

impl<C: Csp + ?Sized> Solutions<'_, C> {
    /// How many solutions were returned so far and, once the iterator has ended, why it did.
    pub fn progress(&self) -> Count {
        let found = self.walker.statistics().solutions;
        match self.last {
            Step::Exhausted if self.parts.len() == 0 => Count::Exact(found),
            Step::Stopped(stop) => Count::Stopped(found, stop),
            _ => Count::AtLeast(found),
        }
    }

    /// The effort so far. Time between the calls to `next` is left out.
    #[must_use]
    pub fn statistics(&self) -> Statistics {
        Statistics { elapsed: self.elapsed, ..self.walker.statistics() }
    }
}

impl<C: Csp + ?Sized> Iterator for Solutions<'_, C> {
    type Item = Solution<C>;

    fn next(&mut self) -> Option<Solution<C>> {
        let (start, names) = (Instant::now(), &self.search.solver.compiled.names);
        let (job, mut watcher) = self.search.job(&self.limits, Goal::All);
        if self.last == Step::Solution {
            self.last = self
                .limits
                .reached()
                .map_or_else(|| self.walker.next(&job, &mut watcher), Step::Stopped);
        }
        while self.last == Step::Exhausted
            && let Some(part) = self.parts.next()
        {
            self.walker.start(&job, &part);
            self.last = self.walker.next(&job, &mut watcher);
        }
        self.elapsed += start.elapsed();
        (self.last == Step::Solution).then(|| Solution::read(names, self.walker.domains()))
    }
}

impl<C: Csp + ?Sized> FusedIterator for Solutions<'_, C> {}

impl<C: Csp + ?Sized> fmt::Debug for Solutions<'_, C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Solutions").field("progress", &self.progress()).finish_non_exhaustive()
    }
}
