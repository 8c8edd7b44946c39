//! Local search as a strategy of the portfolio.

use std::ops::ControlFlow;
use std::sync::OnceLock;

use super::{Ground, Pause, Searcher, knob};
use crate::engine::{Limits, Literal};
use crate::search::portfolio::{Strategy, Team, ending, unless_stopped};
use crate::search::{Ending, Statistics, Step, Watcher};

/// The ground is made by the first thread that needs it. It is `None` if that was stopped.
pub(in crate::search) type SharedGround<'a> = OnceLock<Option<Ground<'a>>>;

/// Its share while its coolings bring better solutions, and the least to which that falls when they do not.
const FULL_SHARE: f64 = 16.0;
const LEAST_SHARE: f64 = 0.1;
/// Its share until a solution is known, where few constraints hang on literals and where many do.
const PLAIN_MODEL_SHARE: f64 = 1.0;
const LOGICAL_MODEL_SHARE: f64 = 0.05;
/// With a cost and without, it waits as long as the other strategies do on a model of this size. Small
/// problems end sooner, and on large ones it is needed at once.
const SIZES_TO_WAIT_FOR: [u64; 2] = [10_000, 200_000];
/// It works so many times as long between two reports as a report takes.
const WORK_PER_REPORT: u64 = 8;

pub(in crate::search) struct LocalSearch<'a, 'g> {
    ground: &'g SharedGround<'a>,
    searcher: Option<Searcher<'g>>,
    share: f64,
    /// Whether this cooling has brought a better solution.
    has_gained: bool,
    /// The work of the setup and the reports.
    other_work: u64,
    /// The searcher's work before which it does not report again.
    next_report: u64,
    variant: u64,
}

impl<'a, 'g> LocalSearch<'a, 'g> {
    pub(in crate::search) fn new(
        team: &Team<'a>,
        ground: &'g SharedGround<'a>,
        variant: u64,
    ) -> Self {
        let share = match team.job.network.is_logical() {
            _ if team.job.best().is_some() => knob("SHARE", 4.0),
            true => LOGICAL_MODEL_SHARE,
            false => PLAIN_MODEL_SHARE,
        };
        Self {
            ground,
            searcher: None,
            share,
            has_gained: false,
            other_work: 0,
            next_report: 0,
            variant,
        }
    }

    fn set_up(&mut self, team: &Team<'a>) -> ControlFlow<Ending> {
        let job = &team.job;
        let objective = job.best().map(|best| (&best.objective.stated[..], best.objective.offset));
        // Its moves are no nodes.
        let limits = Limits { nodes_left: None, ..job.limits.clone() };
        let ground = self
            .ground
            .get_or_init(|| Ground::new(job.network, job.givens, objective, &limits).ok());
        let seed = job.settings.seed ^ self.variant << 32 ^ knob("SEED", 0.0) as u64;
        self.other_work = ground.as_ref().map_or(0, |ground| ground.work);
        self.searcher = ground
            .as_ref()
            .and_then(|ground| Searcher::new(ground, &job.settings.hints, seed, &limits).ok());
        if self.searcher.is_none() {
            self.share = 0.0;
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
            (&self.searcher, self.ground.get(), &team.job)
        else {
            return ControlFlow::Continue(());
        };
        let to_beat = job.best().and_then(|best| best.cost());
        if searcher.record.cost().is_none_or(|own| to_beat.is_some_and(|best| best <= own)) {
            return ControlFlow::Continue(());
        }
        let values: Vec<_> = (0..)
            .zip(searcher.record.values(ground))
            .map(|(var, value)| Literal::Is(var, value))
            .collect();
        let mut walker = unless_stopped(team.pool.lease(job))?;
        walker.start(job, &values);
        let step = walker.next(job, &mut Watcher(None));
        let work = walker.work() + job.network.size();
        (self.other_work, self.next_report) =
            (self.other_work + work, searcher.work() + WORK_PER_REPORT * work);
        if knob("LOG", 0.0) > 1.0 {
            eprintln!("report {:?} {step:?} work {work}", searcher.record.cost());
        }
        match step {
            Step::Solution => {
                self.has_gained = true;
                team.report(&walker)
            }
            // Unless another thread was quicker, the job has a condition that the model does not.
            Step::Exhausted if job.best().and_then(|best| best.cost()) == to_beat => {
                if knob("LOG", 0.0) > 0.0 {
                    eprintln!("REFUSED");
                }
                self.share = 0.0;
                ControlFlow::Continue(())
            }
            Step::Exhausted => ControlFlow::Continue(()),
            step => ending(step),
        }
    }
}

impl<'a> Strategy<'a> for LocalSearch<'a, '_> {
    fn take_turn(&mut self, team: &Team<'a>, work: u64) -> ControlFlow<Ending> {
        let Some(searcher) = &mut self.searcher else { return self.set_up(team) };
        if knob("ONE", 0.0) > 0.0 {
            let (total, started) = (knob("ONE", 0.0) as u64 * 1_000_000, std::time::Instant::now());
            let mut pause = Pause::Due;
            while searcher.work() < 4 * total
                && !(searcher.minds_cost()
                    && pause == Pause::Cooled
                    && searcher.schedule.length == total)
                && (searcher.minds_cost() || searcher.work() < total)
            {
                if searcher.minds_cost() && pause == Pause::Cooled {
                    searcher.schedule.length = total / 2;
                }
                pause = searcher.run(searcher.work() + 100_000).unwrap();
                if pause == Pause::Finished {
                    break;
                }
            }
            let best = searcher.record.cost();
            println!(
                "ONE {:?} {} {:.2} {}",
                best.unwrap_or(1 << 40),
                searcher.work() / 1_000_000,
                started.elapsed().as_secs_f64(),
                searcher.statistics.expanded / 1000
            );
            _ = searcher.run(0);
            std::process::exit(0);
        }
        let pause = unless_stopped(searcher.run(searcher.work() + work))?;
        let minds_cost = searcher.minds_cost();
        if pause != Pause::Due || searcher.work() >= self.next_report {
            self.report(team)?;
        }
        match pause {
            Pause::Finished => self.share = 0.0,
            Pause::Cooled if self.share > 0.0 && team.job.best().is_some() => {
                let has_gained = std::mem::take(&mut self.has_gained);
                self.share = if has_gained {
                    FULL_SHARE
                } else {
                    (self.share / knob("DROP", 2.0)).max(LEAST_SHARE)
                };
                if knob("LOG", 0.0) > 0.0 {
                    eprintln!(
                        "   share {} team {}M best {:?}",
                        self.share,
                        team.work() / 1000000,
                        team.job.best().and_then(|it| it.cost())
                    );
                }
                self.catch_up(team)?;
            }
            Pause::Due if !minds_cost => self.catch_up(team)?,
            Pause::Due | Pause::Cooled => {}
        }
        ControlFlow::Continue(())
    }

    fn share(&self, team: &Team<'a>, _: f64) -> f64 {
        if team.can_afford(1, SIZES_TO_WAIT_FOR[usize::from(team.job.best().is_none())]) {
            self.share
        } else {
            0.0
        }
    }

    fn work(&self) -> u64 {
        self.other_work + self.searcher.as_ref().map_or(0, Searcher::work)
    }

    fn statistics(&self) -> Statistics {
        Statistics::default()
    }
}
