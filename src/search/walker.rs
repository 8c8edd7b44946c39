//! The scratch space of one thread's search, which yields one solution at a time.

use std::ops::{Deref, DerefMut};
use std::sync::{Mutex, PoisonError};

use super::brancher::Brancher;

use super::textbook::Textbook;
use super::two_way::TwoWay;
use super::{Branching, Happening, Job, Statistics, Watcher};
use crate::engine::{Culprit, Domains, Engine, Limits, Literal, Meter, Stop, Var};
use crate::propagators::Network;
use crate::relaxation::Relaxation;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Step {
    /// The user's variables are fixed to a solution.
    Solution,
    Exhausted,
    Stopped(Stop),
    /// Its allowance ran out. A two-way search can go on from there.
    Paused,
}

/// What both kinds of tree work with.
pub(super) struct Workspace {
    pub(super) engine: Engine,
    pub(super) brancher: Brancher,
    pub(super) statistics: Statistics,
    /// It runs at each fixpoint, and proposes the decisions.
    pub(super) relaxation: Option<Box<Relaxation>>,
    /// The count of failures, and the work, at which to pause.
    pause_at: (u64, u64),
    /// Whether its space is all of the job's, so that a bound at its root is one for the job.
    is_whole: bool,
    /// Whether an order or an observer runs at each node.
    calls_user_code: bool,
}

impl Workspace {
    /// Resets the domains and narrows them to the givens and `part`. False if that empties one.
    pub(super) fn start(&mut self, job: &Job<'_>, part: &[Literal]) -> bool {
        self.engine.reset(job.network, job.limits);
        self.brancher.reset(job);
        let store = &mut self.engine.store;
        store.may_save_effort = false;
        !job.network.contradictory
            && job.givens.iter().chain(part).all(|&fact| store.impose(fact).is_ok())
    }

    #[inline(always)]
    pub(super) fn propagate<'a>(&mut self, job: &Job<'a>) -> Result<(), Culprit<'a>> {
        if let Some(best) = job.best() {
            best.prune(&mut self.engine.store).map_err(|_| Culprit::Outside)?;
        }
        self.engine.propagate(job.network)?;
        while let Some(relaxation) = &mut self.relaxation {
            relaxation.propagate(&mut self.engine.store).map_err(|_| Culprit::Outside)?;
            if !self.engine.has_news() {
                break;
            }
            self.engine.propagate(job.network)?;
        }
        Ok(())
    }

    /// Adds a relaxation of what is left of the model, if it has one. The store must be at a fixpoint,
    /// and the search must not go below that level while the relaxation is there.
    pub(super) fn relax(&mut self, network: &Network, cost: Var) {
        let (lowered, store) = (&network.lowered, &mut self.engine.store);
        let clauses = lowered.clauses.iter().map(|clause| lowered.clauses.spell(clause).collect());
        self.relaxation = Relaxation::new(&lowered.enforced, clauses, store, cost).map(Box::new);
    }

    /// Reports the least cost that the root allows.
    pub(super) fn publish_bound(&self, job: &Job<'_>) {
        if let Some(best) = job.best().filter(|_| self.is_whole) {
            best.raise_bound(self.engine.store.min(best.objective.cost));
        }
    }

    /// The solution that the store is at. A helper that is still open stands for a part that holds.
    pub(super) fn values(&self, job: &Job<'_>) -> Vec<i64> {
        let store = &self.engine.store;
        job.network.initial.variables().map(|var| store.max(var)).collect()
    }

    #[inline(always)]
    pub(super) fn pop_to(&mut self, level: usize) {
        self.brancher.pop_to(&self.engine.store, level);
        self.engine.store.pop_to(level);
    }

    #[inline]
    pub(super) fn check_paused(&self) -> Result<(), Step> {
        let (failures, work) = self.pause_at;
        let is_due = self.statistics.failures >= failures || self.engine.store.meter.work() >= work;
        if is_due { Err(Step::Paused) } else { Ok(()) }
    }

    /// Counts a selected variable, unless a limit forbids it.
    #[inline(always)]
    pub(super) fn expand(&mut self) -> Result<(), Step> {
        /// A node costs at least this much work.
        const NODE_WORK: u64 = 64;
        _ = self.engine.store.charge(NODE_WORK);
        if self.calls_user_code {
            // An order looks at every open variable.
            let variables = self.engine.store.len();
            self.engine.store.meter.add(variables / 4);
            self.heed_user_code();
        }
        self.engine.store.meter.take_node().map_err(Step::Stopped)?;
        self.statistics.expanded += 1;
        Ok(())
    }

    /// Looks at the limits as often as the user's orders and observer make it necessary.
    #[inline]
    pub(super) fn heed_user_code(&mut self) {
        if self.calls_user_code {
            let meter = &mut self.engine.store.meter;
            _ = match self.brancher.assignment.stopped() {
                // The order has seen counts that were cut short, so its choice must not stand.
                Some(stop) => meter.stop(stop),
                None => meter.count_callback(),
            };
        }
    }

    #[inline]
    pub(super) fn check_stopped(&self) -> Result<(), Step> {
        self.engine.store.meter.stopped().map_or(Ok(()), |stop| Err(Step::Stopped(stop)))
    }

    /// Counts a dead end, unless it only seems one because the search must stop.
    #[inline]
    pub(super) fn fail(&mut self, watcher: &mut Watcher<'_>) -> Result<(), Step> {
        self.heed_user_code();
        self.check_stopped()?;
        self.statistics.failures += 1;
        watcher.tell(Happening::Failure, self.engine.store.level());
        Ok(())
    }
}

pub(crate) struct Walker {
    pub(super) workspace: Workspace,
    textbook: Textbook,
    pub(super) two_way: TwoWay,
    branching: Branching,
    /// Set once there is nothing more to find.
    pub(super) end: Option<Step>,
    /// For each assumption, the length of the journal before it.
    pub(super) assumed: Vec<u32>,
}

impl Walker {
    /// It fails if a limit is reached, or if the search would not fit in memory.
    pub(super) fn new(network: &Network, limits: &Limits) -> Result<Self, Stop> {
        let mut meter = Meter::new(limits);
        meter.look()?;
        meter.reserve(network.search_bytes())?;
        let workspace = Workspace {
            engine: Engine::new(network),
            brancher: Brancher::new(network),
            statistics: Statistics::default(),
            relaxation: None,
            pause_at: (u64::MAX, u64::MAX),
            is_whole: true,
            calls_user_code: false,
        };
        let (textbook, two_way) = (Textbook::default(), TwoWay::default());
        Ok(Self {
            workspace,
            textbook,
            two_way,
            branching: Branching::TwoWay,
            end: None,
            assumed: Vec::new(),
        })
    }

    /// Begins on the part of the space where these facts hold. The statistics carry on.
    pub(crate) fn start(&mut self, job: &Job<'_>, part: &[Literal]) {
        let workspace = &mut self.workspace;
        let possible = workspace.start(job, part);
        (workspace.pause_at, workspace.is_whole) = ((u64::MAX, u64::MAX), part.is_empty());
        self.end = workspace.check_stopped().err().or((!possible).then_some(Step::Exhausted));
        self.branching = job.branching();
        self.textbook.reset();
        self.two_way.reset(job.learning());
    }

    /// Makes the search pause after so many more failures, or so much more work.
    pub(super) fn pause_after(&mut self, failures: u64, work: u64) {
        let failures = self.workspace.statistics.failures.saturating_add(failures);
        self.workspace.pause_at = (failures, self.work().saturating_add(work));
    }

    /// The work done since the start.
    pub(super) fn work(&self) -> u64 {
        self.workspace.engine.store.meter.work()
    }

    pub(crate) fn next(&mut self, job: &Job<'_>, watcher: &mut Watcher<'_>) -> Step {
        let has_orders = job.orders.variables.is_some() || job.orders.values.is_some();
        self.workspace.calls_user_code = has_orders || watcher.0.is_some();
        self.workspace.engine.store.may_save_effort =
            job.hides_its_domains() && watcher.0.is_none();
        let found = match (self.end, self.branching) {
            (Some(end), _) => Err(end),
            (None, Branching::EachValue) => self.textbook.next(job, &mut self.workspace, watcher),
            (None, Branching::TwoWay) => self.two_way.next(job, &mut self.workspace, watcher),
        };
        if let Err(step) = found {
            self.end = (step != Step::Paused).then_some(step);
            return step;
        }
        self.workspace.statistics.solutions += 1;
        watcher.tell(Happening::Solution, self.workspace.engine.store.level());
        Step::Solution
    }

    /// Propagates the givens fully, without search. An error tells why no domains are to be had.
    pub(crate) fn propagate_root(&mut self, job: &Job<'_>) -> Result<(), Step> {
        self.propagate_part(job, &[])
    }

    /// Like [`propagate_root`](Self::propagate_root), within a part of the space.
    pub(super) fn propagate_part(&mut self, job: &Job<'_>, part: &[Literal]) -> Result<(), Step> {
        self.start(job, part);
        self.end.map_or(Ok(()), Err)?;
        let result = self.workspace.propagate(job);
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
    pub(crate) fn lease(&self, job: &Job<'_>) -> Result<Lease<'_>, Stop> {
        let idle = self.0.lock().unwrap_or_else(PoisonError::into_inner).pop();
        let mut walker =
            idle.map_or_else(|| Walker::new(job.network, job.limits).map(Box::new), Ok)?;
        walker.workspace.statistics = Statistics::default();
        Ok(Lease { pool: self, walker: Some(walker) })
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
            (walker.two_way.port, walker.workspace.relaxation) = (None, None);
            self.pool.0.lock().unwrap_or_else(PoisonError::into_inner).push(walker);
        }
    }
}
