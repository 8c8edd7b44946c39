//! The scratch space of one thread's search, which yields one solution at a time.

use std::ops::{Deref, DerefMut};
use std::sync::{Mutex, PoisonError};

use super::brancher::Brancher;
use super::learning::Learner;
use super::textbook::Textbook;
use super::two_way::TwoWay;
use super::{Branching, Goal, Happening, Job, Statistics, Watcher};
use crate::engine::{Culprit, Domains, Engine, Extension, Filtered, Literal, Network, Stop, Store};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Step {
    /// The user's variables are fixed to a solution.
    Solution,
    Exhausted,
    Stopped(Stop),
    /// The allowance of failures ran out. The walker must be started anew.
    GaveUp,
}

/// What both kinds of tree work with.
pub(super) struct Workspace {
    pub(super) engine: Engine,
    pub(super) brancher: Brancher,
    pub(super) statistics: Statistics,
    /// The count of failures at which to give up.
    pub(super) give_up_at: u64,
}

struct Pruning<'a> {
    learner: Option<&'a mut Learner>,
    goal: Goal<'a>,
}

impl Extension for Pruning<'_> {
    #[inline]
    fn before_filter(&mut self, store: &mut Store) -> Filtered {
        self.learner.as_mut().map_or(Ok(()), |learner| learner.propagate(store))
    }

    #[inline]
    fn at_fixpoint(&mut self, store: &mut Store) -> Filtered {
        if let Goal::Cheapest(best) = self.goal { best.prune(store) } else { Ok(()) }
    }
}

impl Workspace {
    /// Resets the domains and narrows them to the givens and `part`. False if that empties one.
    pub(super) fn start(&mut self, job: &Job<'_>, part: &[Literal]) -> bool {
        self.engine.reset(job.network, job.limits);
        self.brancher.reset(job);
        let store = &mut self.engine.store;
        !job.network.contradictory
            && job.givens.iter().chain(part).all(|&fact| store.impose(fact).is_ok())
    }

    pub(super) fn propagate<'a>(
        &mut self,
        job: &Job<'a>,
        learner: Option<&mut Learner>,
    ) -> Result<(), Culprit<'a>> {
        self.engine.propagate(job.network, &mut Pruning { learner, goal: job.goal })
    }

    #[inline]
    pub(super) fn pop_to(&mut self, level: usize) {
        self.brancher.ranking.touch_changed(&self.engine.store, level + 1);
        self.engine.store.pop_to(level);
    }

    /// Counts a selected variable, unless a limit forbids it.
    #[inline]
    pub(super) fn expand(&mut self) -> Result<(), Step> {
        /// A node costs at least this much work, and more with a user's order.
        const NODE_WORK: u32 = 64;
        let store = &mut self.engine.store;
        if store.spend(NODE_WORK).is_ok() && !store.limits.take_node() {
            store.stopped = Some(Stop::NodeLimit);
        }
        self.check_stopped()?;
        self.statistics.expanded += 1;
        Ok(())
    }

    #[inline]
    pub(super) fn check_stopped(&self) -> Result<(), Step> {
        self.engine.store.stopped.map_or(Ok(()), |stop| Err(Step::Stopped(stop)))
    }

    /// Counts a dead end, unless it only seems one because the search must stop.
    #[inline]
    pub(super) fn fail(&mut self, watcher: &mut Watcher<'_>) -> Result<(), Step> {
        self.check_stopped()?;
        self.statistics.failures += 1;
        watcher.tell(Happening::Failure, self.engine.store.level());
        if self.statistics.failures >= self.give_up_at { Err(Step::GaveUp) } else { Ok(()) }
    }
}

pub(crate) struct Walker {
    pub(super) workspace: Workspace,
    textbook: Textbook,
    two_way: TwoWay,
    branching: Branching,
    /// Set once there is nothing more to find.
    end: Option<Step>,
}

impl Walker {
    pub(super) fn new(network: &Network) -> Self {
        let workspace = Workspace {
            engine: Engine::new(network),
            brancher: Brancher::new(network),
            statistics: Statistics::default(),
            give_up_at: u64::MAX,
        };
        let (textbook, two_way) = (Textbook::default(), TwoWay::default());
        Self { workspace, textbook, two_way, branching: Branching::TwoWay, end: None }
    }

    /// Begins on the part of the space where these facts hold. The statistics carry on.
    pub(crate) fn start(&mut self, job: &Job<'_>, part: &[Literal]) {
        let workspace = &mut self.workspace;
        let possible = workspace.start(job, part);
        workspace.give_up_at = u64::MAX;
        self.end = workspace.check_stopped().err().or((!possible).then_some(Step::Exhausted));
        self.branching = job.branching();
        self.textbook.reset();
        self.two_way.reset();
    }

    /// Makes the current run give up after this many more failures.
    pub(super) fn allow_failures(&mut self, failures: u64) {
        self.workspace.give_up_at = self.workspace.statistics.failures + failures;
    }

    pub(crate) fn next(&mut self, job: &Job<'_>, watcher: &mut Watcher<'_>) -> Step {
        let found = match (self.end, self.branching) {
            (Some(end), _) => Err(end),
            (None, Branching::EachValue) => self.textbook.next(job, &mut self.workspace, watcher),
            (None, Branching::TwoWay) => self.two_way.next(job, &mut self.workspace, watcher),
        };
        if let Err(end) = found {
            return *self.end.insert(end);
        }
        self.workspace.statistics.solutions += 1;
        watcher.tell(Happening::Solution, self.workspace.engine.store.level());
        Step::Solution
    }

    /// Propagates the givens fully, without search. An error tells why no domains are to be had.
    pub(crate) fn propagate_root(&mut self, job: &Job<'_>) -> Result<(), Step> {
        self.start(job, &[]);
        self.end.map_or(Ok(()), Err)?;
        let result = self.workspace.propagate(job, None);
        self.workspace.check_stopped()?;
        result.map_err(|_| Step::Exhausted)
    }

    pub(crate) fn domains(&self) -> &Domains {
        &self.workspace.engine.store
    }

    pub(crate) fn statistics(&self) -> Statistics {
        self.workspace.statistics
    }
}

/// The idle walkers of one network. Reusing them makes a search cheap to start.
#[derive(Default)]
#[expect(clippy::vec_box, reason = "a walker is large, and is moved in and out for each search")]
pub(crate) struct Pool(Mutex<Vec<Box<Walker>>>);

impl Pool {
    pub(crate) fn lease(&self, network: &Network) -> Lease<'_> {
        let idle = self.0.lock().unwrap_or_else(PoisonError::into_inner).pop();
        let mut walker = idle.unwrap_or_else(|| Box::new(Walker::new(network)));
        walker.workspace.statistics = Statistics::default();
        Lease { pool: self, walker: Some(walker) }
    }
}

pub(crate) struct Lease<'a> {
    pool: &'a Pool,
    /// `None` only while it is dropped.
    walker: Option<Box<Walker>>,
}

impl Deref for Lease<'_> {
    type Target = Walker;

    fn deref(&self) -> &Walker {
        self.walker.as_ref().expect("a lease holds its walker until it is dropped")
    }
}

impl DerefMut for Lease<'_> {
    fn deref_mut(&mut self) -> &mut Walker {
        self.walker.as_mut().expect("a lease holds its walker until it is dropped")
    }
}

impl Drop for Lease<'_> {
    fn drop(&mut self) {
        // A panic in the user's code may have left the walker halfway through a change.
        if let Some(mut walker) = self.walker.take().filter(|_| !std::thread::panicking()) {
            walker.two_way.reset();
            self.pool.0.lock().unwrap_or_else(PoisonError::into_inner).push(walker);
        }
    }
}
