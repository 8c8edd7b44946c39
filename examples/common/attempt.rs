//! The searches on one puzzle.

use std::time::Instant;

use arcwise::{Annealed, Csp, ModelError, Outcome, Search, Solution, Statistics};

use super::options::Shard;
use super::trace::{Phrase, Trace};
use super::{Fault, Options, Verdict, interrupt};

/// Runs the searches on one puzzle under the user's flags. They share one time limit.
pub(crate) struct Attempt<'a> {
    pub(crate) options: &'a Options,
    /// The puzzle's place in the input, from 0.
    pub(super) index: usize,
    pub(super) statistics: Statistics,
    threads: Option<usize>,
    shard: Option<Shard>,
    deadline: Option<Instant>,
}

impl<'a> Attempt<'a> {
    pub(super) fn new(options: &'a Options, index: usize, threads: Option<usize>) -> Self {
        let deadline = options.time_limit().and_then(|limit| Instant::now().checked_add(limit));
        let (statistics, shard) = (Statistics::default(), options.shard);
        Self { options, index, statistics, threads, shard, deadline }
    }

    /// Configures the search, asks it a question and records the effort. `phrase` words a choice
    /// for the trace.
    pub(crate) fn ask<'s, C: Csp + 's, T>(
        &mut self,
        search: Search<'s, C>,
        phrase: Phrase<'s, C>,
        question: impl FnOnce(&mut Search<'s, C>) -> T,
    ) -> T {
        let mut search = self.options.steer(search).cancel_token(interrupt::token());
        if let Some(deadline) = self.deadline {
            search = search.time_limit(deadline.saturating_duration_since(Instant::now()));
        }
        if let Some(shard) = self.shard {
            search = search.shard(shard.index, shard.count);
        }
        #[cfg(feature = "parallel")]
        if let Some(threads) = self.threads {
            search = search.threads(threads);
        }
        if self.options.trace {
            search = search.observer(Trace::new(phrase));
        }
        let answer = question(&mut search);
        self.statistics += search.statistics();
        answer
    }

    /// Looks for one solution, by complete search or by annealing.
    pub(crate) fn solve<'s, C: Csp + 's>(
        &mut self,
        search: Search<'s, C>,
        phrase: Phrase<'s, C>,
    ) -> Result<Outcome<Solution<C>>, ModelError> {
        if !self.options.anneal {
            return self.ask(search, phrase, Search::solve);
        }
        Ok(match self.ask(search, phrase, Search::anneal)? {
            Annealed::Solved(solution) => Outcome::Solved(solution),
            Annealed::Stopped(_, stop) => Outcome::Stopped(stop),
        })
    }

    /// Counts the solutions, up to `--limit`.
    pub(crate) fn count<'s, C: Csp + 's>(
        &mut self,
        search: Search<'s, C>,
        phrase: Phrase<'s, C>,
    ) -> Result<Verdict, Fault> {
        let count = match self.options.limit {
            Some(limit) => self.ask(search, phrase, |search| search.count_up_to(limit)),
            None => self.ask(search, phrase, Search::count),
        };
        Ok(Verdict::Counted(count?))
    }

    /// Counts or solves, as the user asked. `show` words a solution.
    pub(crate) fn decide<'s, C: Csp + 's>(
        &mut self,
        search: Search<'s, C>,
        phrase: Phrase<'s, C>,
        show: impl FnOnce(Solution<C>) -> String,
    ) -> Result<Verdict, Fault> {
        if self.options.count {
            return self.count(search, phrase);
        }
        Ok(self.solve(search, phrase)?.map(show).into())
    }

    /// Runs searches that lead up to a count, on which all shards have to agree.
    pub(crate) fn unsharded<T>(&mut self, searches: impl FnOnce(&mut Self) -> T) -> T {
        let shard = self.shard.take();
        let answer = searches(self);
        self.shard = shard;
        answer
    }
}
