//! Local search as a strategy of the portfolio.

use std::ops::ControlFlow;
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use super::share::{Share, Standing};
use super::{Ground, Pause, Searcher};
use crate::engine::{Limits, Literal, Meter};
use crate::propagators::Network;
use crate::search::portfolio::{Strategy, Team, ending, unless_stopped};
use crate::search::{Ending, Job, Statistics, Step, Watcher};

/// The ground for a network. The first thread that needs it makes it.
pub(in crate::search) struct SharedGround<'n> {
    network: &'n Network,
    /// It holds `None` if the making was stopped.
    made: OnceLock<Option<Ground<'n>>>,
    leader: Mutex<Option<Leader>>,
}

/// The local search that last found a better solution. Those on the other threads take their share from it,
/// since to be beaten by one of its own kind does not speak against local search.
#[derive(Clone, Copy)]
struct Leader {
    variant: u64,
    share: f64,
}

impl<'n> SharedGround<'n> {
    pub(in crate::search) fn new(network: &'n Network) -> Self {
        Self { network, made: OnceLock::new(), leader: Mutex::new(None) }
    }

    fn leader(&self) -> MutexGuard<'_, Option<Leader>> {
        self.leader.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// `None` if it cannot be made within the limits.
    pub(in crate::search) fn get(&self, job: &Job<'_>) -> Option<&Ground<'n>> {
        let objective = job.best().map(|best| (&best.objective.stated[..], best.objective.offset));
        let make = || Ground::new(self.network, job.givens, objective, &without_nodes(job)).ok();
        self.made.get_or_init(make).as_ref()
    }
}

/// The moves of local search are no nodes.
fn without_nodes(job: &Job<'_>) -> Limits {
    Limits { nodes_left: None, ..job.limits.clone() }
}

/// With a cost and without, it waits as long as the other strategies do on a model of this size. Small
/// problems end sooner, and on large ones it is needed at once.
const SIZES_TO_WAIT_FOR: [u64; 2] = [10_000, 200_000];
/// It works so many times as long between two reports as a report takes.
const WORK_PER_REPORT: u64 = 8;

pub(in crate::search) struct LocalSearch<'n, 'g> {
    ground: &'g SharedGround<'n>,
    searcher: Option<Searcher<'g>>,
    share: Share,
    /// The work of the setup and the reports.
    other_work: u64,
    /// The searcher's work before which it does not report again.
    next_report: u64,
    variant: u64,
}

impl<'n, 'g> LocalSearch<'n, 'g> {
    pub(in crate::search) fn new(
        team: &Team<'_>,
        ground: &'g SharedGround<'n>,
        variant: u64,
    ) -> Self {
        let share = Share::new(team.job.best().is_some(), team.job.network.is_logical());
        Self { ground, searcher: None, share, other_work: 0, next_report: 0, variant }
    }

    fn set_up(&mut self, team: &Team<'_>) -> ControlFlow<Ending> {
        let (job, seed) = (&team.job, team.seed(self.variant));
        let (ground, limits) = (self.ground.get(job), without_nodes(job));
        self.other_work = ground.map_or(0, |ground| ground.work);
        self.searcher = ground.and_then(|ground| {
            Searcher::new(ground, &job.settings.hints, (seed, self.variant), &limits).ok()
        });
        if self.searcher.is_none() {
            self.share.retire();
        }
        self.catch_up(team)
    }

    /// Goes on from the best solution of the others, if that is better than its own.
    fn catch_up(&mut self, team: &Team<'_>) -> ControlFlow<Ending> {
        match (&mut self.searcher, team.exchange.incumbent()) {
            (Some(searcher), Some(best))
                if searcher.record.cost().is_none_or(|own| best.cost < own) =>
            {
                unless_stopped(searcher.adopt(&best.values))
            }
            _ => ControlFlow::Continue(()),
        }
    }

    /// Passes on its best assignment if that is news. A search confirms it, and gives the helpers their values.
    fn report(&mut self, team: &Team<'_>) -> ControlFlow<Ending> {
        let (Some(searcher), Some(Some(ground)), job) =
            (&self.searcher, self.ground.made.get(), &team.job)
        else {
            return ControlFlow::Continue(());
        };
        let to_beat = job.best().and_then(|best| best.cost());
        let Some(cost) =
            searcher.record.cost().filter(|&own| to_beat.is_none_or(|best| own < best))
        else {
            return ControlFlow::Continue(());
        };
        // With the hidden values as well, no propagator has to look at a whole domain.
        let mut values = searcher.record.values(ground);
        let definitions = &job.network.stated.model.definitions;
        unless_stopped(definitions.evaluate_within(&mut values, &mut Meter::new(job.limits)))?;
        let values: Vec<_> =
            (0..).zip(values).map(|(var, value)| Literal::Is(var, value)).collect();
        let mut walker = unless_stopped(team.pool.lease(job))?;
        walker.start(job, &values);
        let step = walker.next(job, &mut Watcher(None));
        let work = walker.work() + job.network.size();
        (self.other_work, self.next_report) =
            (self.other_work + work, searcher.work() + WORK_PER_REPORT * work);
        match step {
            Step::Solution => {
                self.share.note_solution(cost, to_beat);
                *self.ground.leader() =
                    Some(Leader { variant: self.variant, share: self.share.get() });
                team.report(&walker)
            }
            // Unless another thread was quicker, the job has a condition that the model does not.
            Step::Exhausted if job.best().and_then(|best| best.cost()) == to_beat => {
                self.share.retire();
                ControlFlow::Continue(())
            }
            Step::Exhausted => ControlFlow::Continue(()),
            step => ending(step),
        }
    }
}

impl<'a> Strategy<'a> for LocalSearch<'_, '_> {
    fn take_turn(&mut self, team: &Team<'a>, work: u64) -> ControlFlow<Ending> {
        let Some(searcher) = &mut self.searcher else { return self.set_up(team) };
        let pause = unless_stopped(searcher.run(searcher.work() + work))?;
        let (minds_cost, violation) = (searcher.minds_cost(), searcher.record.violation());
        let has_returned = searcher.has_returned();
        if pause != Pause::Due || searcher.work() >= self.next_report {
            self.report(team)?;
        }
        match pause {
            Pause::Finished => self.share.retire(),
            Pause::Cooled => {
                let (own_work, cost) = (self.work(), team.job.best().and_then(|best| best.cost()));
                let all_work = team.work();
                self.share.review(Standing { own_work, all_work, cost, violation, has_returned });
                match &mut *self.ground.leader() {
                    Some(leader) if leader.variant == self.variant => {
                        leader.share = self.share.get()
                    }
                    Some(leader) => self.share.follow(leader.share),
                    None => {}
                }
                self.catch_up(team)?;
            }
            Pause::Due if !minds_cost => self.catch_up(team)?,
            Pause::Due => {}
        }
        team.local_search_leads.set(self.share.is_leading());
        ControlFlow::Continue(())
    }

    fn share(&self, team: &Team<'a>, _: f64) -> f64 {
        let size = SIZES_TO_WAIT_FOR[usize::from(team.job.best().is_none())];
        if team.can_afford(size) { self.share.get() } else { 0.0 }
    }

    fn work(&self) -> u64 {
        self.other_work + self.searcher.as_ref().map_or(0, Searcher::work)
    }

    fn statistics(&self) -> Statistics {
        let moves = self.searcher.as_ref().map_or(0, |searcher| searcher.statistics.moves);
        Statistics { moves, ..Statistics::default() }
    }
}
