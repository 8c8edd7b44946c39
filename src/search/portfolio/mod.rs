//! The default search for one solution or the best: strategies take turns, by their recent gains.
//!
//! Plain search opens alone, and most easy problems end there. On several threads, each thread has
//! strategies of its own. All share one [`Exchange`].

mod exchange;
mod roster;
mod trees;

use std::cell::Cell;
use std::ops::ControlFlow;
use std::sync::Arc;

pub(super) use exchange::{Exchange, Incumbent, Port};
pub(super) use trees::Tree;

use super::job::Learning;
use super::local::SharedGround;
use super::walker::Walker;
use super::{Best, Ending, Job, Pool, Sink, Statistics, Step, Watcher};
use crate::engine::Stop;

/// A turn is this fraction of the work so far, so that little is lost by changing turns.
const TURNS_PER_DOUBLING: u64 = 64;
/// But it is no longer than this many of the shortest, so that news travels between threads.
const LONGEST_TURN: u64 = 100;
/// How much of a strategy's credit for its gains is left after one more turn of its own.
const FADING: f64 = 0.9;
/// The credit that a strategy has before its first turn.
const FIRST_CREDIT: f64 = 0.1;
/// A better bound is a gain if so many like it would close the gap.
const TURNS_TO_CLOSE_GAP: u64 = 100;
/// The solutions that plain search may find before the others start.
const OPENING_SOLUTIONS: u64 = 4;
/// On a large model, where failures are slow, they start after so many of the shortest turns.
const OPENING_TURNS: u64 = 1000;

/// The strategies that have a setup wait for so many times the work of the first propagation.
const ROOTS_BEFORE_HELPERS: u64 = if cfg!(test) { 0 } else { 12 };
/// From this size on, a setup takes some hundred megabytes. It is put off while local search leads.
const HUGE_SIZE: u64 = 2_000_000;

/// A way to look for solutions, bounds or a proof, which can pause and go on.
pub(super) trait Strategy<'a> {
    /// Works for about so long. Breaks if that ends the whole search.
    fn take_turn(&mut self, team: &Team<'a>, work: u64) -> ControlFlow<Ending>;

    /// Its claim to the work, where a learning search has 1, and 0 if it has nothing to do. `credit`
    /// is the share of its recent turns that brought a better solution or bound.
    fn share(&self, team: &Team<'a>, credit: f64) -> f64;

    /// The work that it has done.
    fn work(&self) -> u64;

    fn statistics(&self) -> Statistics;
}

/// What the strategies on one thread have in common.
#[derive(Clone)]
pub(super) struct Team<'a> {
    pub(super) job: Job<'a>,
    pub(super) pool: &'a Pool,
    pub(super) exchange: &'a Arc<Exchange>,
    sink: Sink<'a>,
    /// The work of them all.
    work: Cell<u64>,
    /// The work of propagating the model for the first time, which each tree search must repeat.
    root_work: Cell<u64>,
    has_gained: Cell<bool>,
    /// Whether local search has lately gained faster than all the others.
    pub(super) local_search_leads: Cell<bool>,
}

impl<'a> Team<'a> {
    fn new(
        job: &Job<'a>,
        pool: &'a Pool,
        exchange: &'a Arc<Exchange>,
        sink: Sink<'a>,
        (work, root_work): (u64, u64),
    ) -> Self {
        let (work, root_work) = (Cell::new(work), Cell::new(root_work));
        let (has_gained, local_search_leads) = Default::default();
        Self { job: *job, pool, exchange, sink, work, root_work, has_gained, local_search_leads }
    }

    /// The seed for one of several strategies of a kind.
    pub(super) fn seed(&self, variant: u64) -> u64 {
        self.job.settings.seed ^ variant << 32
    }

    pub(super) fn work(&self) -> u64 {
        self.work.get()
    }

    /// Whether enough has been done to justify a setup that reads a model of this size.
    pub(super) fn can_afford(&self, size: u64) -> bool {
        self.work() >= size * self.job.settings.tuning.setup_delay
            && (size < HUGE_SIZE || !self.local_search_leads.get())
    }

    /// Whether enough has been done to justify so many more propagations of the whole model.
    pub(super) fn can_afford_roots(&self, count: u64) -> bool {
        self.work() >= count * self.root_work.get()
    }

    /// Whether a strategy may start that has a setup and a tree of its own.
    pub(super) fn can_afford_helper(&self) -> bool {
        self.can_afford(self.job.network.size()) && self.can_afford_roots(ROOTS_BEFORE_HELPERS)
    }

    pub(super) fn port(&self) -> Port {
        self.exchange.port(self.job.network.initial.len())
    }

    /// Passes on the solution that a walker is at.
    pub(super) fn report(&self, walker: &Walker) -> ControlFlow<Ending> {
        (self.sink)(walker.domains()).map_break(|()| Ending::Satisfied)?;
        if let Some(best) = self.job.best() {
            let cost = best.objective.lower_bound(walker.domains());
            if self.exchange.propose(cost, || walker.workspace.values(&self.job).into()) {
                self.has_gained.set(true);
            }
            if best.bound() >= cost {
                return ControlFlow::Break(Ending::Exhausted);
            }
        }
        // The sink may have called the user's code.
        let stop = self.job.limits.reached();
        stop.map_or(ControlFlow::Continue(()), |stop| ControlFlow::Break(Ending::Stopped(stop)))
    }

    /// Takes a walker that covers the whole space to its next solution or pause, and tells which.
    pub(super) fn advance(&self, job: &Job<'_>, walker: &mut Walker) -> ControlFlow<Ending, Step> {
        match walker.next(job, &mut Watcher(None)) {
            Step::Solution => {
                self.exchange.begin_guiding();
                self.report(walker).map_continue(|()| Step::Solution)
            }
            step => ending(step).map_continue(|()| step),
        }
    }

    /// Gives each turn to the strategy that is furthest behind its share.
    fn take_turns(&self, strategies: &mut [Box<dyn Strategy<'a> + '_>]) -> Option<Ending> {
        let shortest = self.job.settings.tuning.shortest_turn;
        // For each strategy, its work divided by its share at the time, and its credit.
        let (mut accounts, mut now) = (vec![(0.0_f64, FIRST_CREDIT); strategies.len()], 0.0);
        loop {
            let shares =
                strategies.iter().zip(&accounts).map(|(it, account)| it.share(self, account.1));
            let active = shares.enumerate().filter(|&(_, share)| share > 0.0);
            let (next, share) =
                active.min_by(|a, b| accounts[a.0].0.total_cmp(&accounts[b.0].0))?;
            let (strategy, (time, credit)) = (&mut strategies[next], &mut accounts[next]);
            let length =
                (self.work() / TURNS_PER_DOUBLING).clamp(shortest, LONGEST_TURN * shortest);
            let (before, bound) = (strategy.work(), self.job.best().map(Best::bound));
            if let ControlFlow::Break(ending) = strategy.take_turn(self, length) {
                return Some(ending);
            }
            if let Some(stop) = self.job.limits.reached() {
                return Some(Ending::Stopped(stop));
            }
            if let (Some(best), Some(bound)) = (self.job.best(), bound) {
                let rise = best.bound().max(bound).abs_diff(bound);
                let gap = best
                    .cost()
                    .unwrap_or(self.job.network.initial.max(best.objective.cost))
                    .abs_diff(bound);
                self.has_gained.set(self.has_gained.get() || rise > gap / TURNS_TO_CLOSE_GAP);
            }
            let spent = strategy.work().saturating_sub(before).max(1);
            self.work.set(self.work() + spent);
            *credit =
                FADING * *credit + (1.0 - FADING) * f64::from(u8::from(self.has_gained.take()));
            // One that has been idle does not make up for it.
            now = time.max(now);
            *time = now + spent as f64 / strategy.share(self, *credit).max(share / 2.0);
        }
    }
}

/// Breaks if a setup was stopped.
pub(super) fn unless_stopped<T>(result: Result<T, Stop>) -> ControlFlow<Ending, T> {
    result.map_or_else(|stop| ControlFlow::Break(Ending::Stopped(stop)), ControlFlow::Continue)
}

/// Breaks if a step of a search on the whole space is its last.
pub(super) fn ending(step: Step) -> ControlFlow<Ending> {
    match step {
        Step::Exhausted => ControlFlow::Break(Ending::Exhausted),
        Step::Stopped(stop) => ControlFlow::Break(Ending::Stopped(stop)),
        Step::Solution | Step::Paused => ControlFlow::Continue(()),
    }
}

pub(super) fn solve(
    job: &Job<'_>,
    pool: &Pool,
    sink: Sink<'_>,
) -> Result<(Ending, Statistics), Stop> {
    let (mut opener, mut statistics) = (pool.lease(job)?, Statistics::default());
    let ending = run(job, pool, &mut opener, sink, &mut statistics);
    statistics += opener.statistics();
    Ok((ending, statistics))
}

/// The effort of all but the `opener` is added to `statistics`.
fn run(
    job: &Job<'_>,
    pool: &Pool,
    opener: &mut Walker,
    sink: Sink<'_>,
    statistics: &mut Statistics,
) -> Ending {
    let exchange = Arc::default();
    let team = Team::new(job, pool, &exchange, sink, (0, 0));
    if let ControlFlow::Break(ending) = open(&team, opener) {
        return ending;
    }
    team.work.set(opener.work());
    let ground = SharedGround::new(job.network);

    #[cfg(feature = "parallel")]
    if job.wants_threads()
        && let threads @ 2.. = job.usable_threads()
    {
        let done = (opener.work(), team.root_work.get());
        let (ending, effort) = super::threads::race(job, threads, &|job, thread| {
            let team = Team::new(job, pool, &exchange, sink, done);
            roster::play(&team, &ground, None, thread, threads)
        });
        *statistics += effort;
        return ending;
    }
    let (ending, effort) = roster::play(&team, &ground, Some(opener), 0, 1);
    *statistics += effort;
    ending.expect("a complete search always has a share")
}

/// Completes the hints if there are any, and then searches plainly until that stalls.
fn open(team: &Team<'_>, walker: &mut Walker) -> ControlFlow<Ending> {
    let (job, patience) = (&team.job, team.job.settings.tuning.patience);
    walker.start(job, &[]);
    if walker.workspace.brancher.follows_hints() {
        loop {
            walker.pause_after(patience, u64::MAX);
            if team.advance(job, walker)? == Step::Solution
                || !walker.workspace.brancher.follows_hints()
            {
                break;
            }
        }
        walker.start(&job.advised(), &[]);
        walker.workspace.brancher.leave_hints();
    } else if job.orders.advice.is_some() {
        walker.start(&job.advised(), &[]);
    }
    walker.two_way.learning = Learning::Never;
    // A search that may do no work pauses at its first decision.
    let before = walker.work();
    walker.pause_after(patience, 0);
    team.advance(&job.advised(), walker)?;
    team.root_work.set(walker.work() - before);
    walker.pause_after(patience, OPENING_TURNS * job.settings.tuning.shortest_turn);
    for _ in 0..OPENING_SOLUTIONS {
        if team.advance(&job.advised(), walker)? == Step::Paused {
            break;
        }
    }
    ControlFlow::Continue(())
}
