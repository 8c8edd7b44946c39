//! The loop of simulated annealing.
//!
//! Until it knows a solution, its energy is the weighted violation. After that it is the cost, plus the
//! violation at a price that rises while the assignment is no solution and falls while it is one.

use super::focus::{Target, culprit};
use super::graph::Node;
use super::makespan::{Scheduler, scheduler};
use super::mix::Mix;
use super::moves::Mover;
use super::peaks::Crowds;
use super::record::Record;
use super::schedule::Schedule;
use super::state::State;
use super::tour::{self, Tour};
use super::weights::Weights;
use super::{Ground, Handle, start};
use crate::engine::{Limits, Meter, Rng, Stop, Var, fit};
use crate::search::Statistics;

/// The work of a move, beside that of the sums that it touches.
const WORK_PER_MOVE: usize = 8;
/// The work after which the temperature and the price of a violation are set anew.
const WORK_PER_STEP: u64 = if cfg!(test) { 64 } else { 2048 };

/// The part of the moves that start from a fault, until the cost counts and after.
const FOCUS_ON_FAULTS: [f64; 2] = [0.9, 0.2];
/// The part that start from a term of the cost.
const FOCUS_ON_COST: f64 = 0.2;
/// The price of a violation in temperatures, at the start of a cooling and at the least. It changes by a
/// factor at each step.
const FIRST_PRICE: f64 = 8.0;
const LEAST_PRICE: f64 = 0.25;
const PRICE_STEP: f64 = 1.01;
/// It is at most so many times what a move has saved. More would deter nothing more, and take long to undo.
const MOST_PRICE: f64 = 2.0;
/// How much of the hope is left after a step.
const HOPE_FADING: f64 = 0.999;
/// One in so many moves that break too much for the hope is priced anyway. Otherwise a large saving that
/// only such moves bring, like that of a whole vehicle, would never be seen.
const HOPELESS_PER_SAMPLE: usize = 16;
/// What the mix credits for an accepted move that changes nothing, in temperatures.
const SIDESTEP_GAIN: f64 = 0.05;

/// Why a search has returned, if not for a limit.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Pause {
    /// It has done the work that it was given.
    Due,
    /// A cooling has ended. The next begins when it goes on.
    Cooled,
    /// It has nothing left to mend or to improve.
    Finished,
}

pub(super) struct Searcher<'a> {
    ground: &'a Ground<'a>,
    state: State<'a>,
    pub(super) record: Record,
    schedule: Schedule,
    weights: Weights<'a>,
    /// They are kept up to date only while the cost counts, and are empty unless they are minded.
    crowds: Crowds<'a>,
    /// Whether this cooling minds the crowds. They can also mislead, so one without a gain turns this around.
    minds_crowds: bool,
    /// The cost of the record when this cooling began.
    cost_at_reheat: Option<i64>,
    mover: Mover<'a>,
    tours: Vec<Tour<'a>>,
    /// It takes the annealer's place, for as long as the model accepts its schedules.
    scheduler: Option<Box<dyn Scheduler + 'a>>,
    /// That of the scheduler's last proposal.
    proposed_makespan: i64,
    /// The mix of the moves on decisions, and then that of each tour.
    mixes: Vec<Mix>,
    /// Whether the cost is part of the energy.
    minds_cost: bool,
    /// The greatest fall in cost that a recent move had.
    hope: f64,
    /// The same over a longer time: it fades only from one cooling to the next.
    greatest_fall: f64,
    has_sought_scheduler: bool,
    has_cooled: bool,
    /// Whether the cold half of this cooling has had an assignment as good as the record.
    has_returned: bool,
    next_step: u64,
    rng: Rng,
    pub(super) statistics: Statistics,
}

impl<'a> Searcher<'a> {
    pub(super) fn new(
        ground: &'a Ground<'a>,
        hints: &[(Var, i64)],
        (seed, variant): (u64, u64),
        limits: &Limits,
    ) -> Result<Self, Stop> {
        let (structure, mut rng) = (&ground.structure, Rng::new(seed));
        let mut state = State::new(&ground.graph, &structure.flow, Meter::new(limits))?;
        let mut values = start::hinted(ground, hints);
        start::complete(ground, &mut values, &mut rng, &mut state.meter)?;
        let mut tours: Vec<_> =
            (0..structure.routes.len()).map(|route| Tour::new(ground, route, rng.next())).collect();
        load(ground, &mut state, &mut tours, &|var| values[var as usize])?;
        let mover = Mover::new(ground, rng.next());
        let kinds = std::iter::once(mover.kinds()).chain(tours.iter().map(|_| tour::KINDS));
        Ok(Self {
            ground,
            record: Record::new(&state, values.len()),
            crowds: Crowds::new(&ground.peaks, &mut state),
            state,
            schedule: Schedule::new(ground.movable.len(), variant),
            weights: Weights::new(&ground.graph),
            // Each kind of move is made both alone and with repairs.
            mixes: kinds.map(|kinds| Mix::new(2 * kinds)).collect(),
            mover,
            tours,
            scheduler: None,
            proposed_makespan: i64::MAX,
            minds_cost: false,
            minds_crowds: true,
            cost_at_reheat: None,
            hope: 0.0,
            greatest_fall: 0.0,
            has_sought_scheduler: false,
            has_cooled: false,
            has_returned: false,
            next_step: 0,
            rng,
            statistics: Statistics::default(),
        })
    }

    pub(super) fn work(&self) -> u64 {
        self.state.meter.work()
    }

    pub(super) fn minds_cost(&self) -> bool {
        self.minds_cost
    }

    /// Whether the last cooling found its way back to the best cost. One on the violation has no other.
    pub(super) fn has_returned(&self) -> bool {
        self.has_returned || !self.minds_cost
    }

    /// Goes on from these values of the user's variables, which replace the record.
    pub(super) fn adopt(&mut self, values: &[i64]) -> Result<(), Stop> {
        load(self.ground, &mut self.state, &mut self.tours, &|var| Some(values[var as usize]))?;
        self.record = Record::new(&self.state, self.record.sources().len());
        self.count_crowds();
        self.scheduler.iter_mut().for_each(|scheduler| scheduler.adopt(values));
        Ok(())
    }

    fn count_crowds(&mut self) {
        let peaks = &self.ground.peaks;
        self.crowds = if self.minds_crowds {
            Crowds::new(peaks, &mut self.state)
        } else {
            Crowds::none(peaks)
        };
    }

    /// Moves until its work reaches `until`, or until there is something to tell.
    pub(super) fn run(&mut self, until: u64) -> Result<Pause, Stop> {
        if std::mem::take(&mut self.has_cooled) {
            self.reheat()?;
        }
        if self.is_scheduling() {
            return self.run_scheduler(until);
        }
        loop {
            if !self.minds_cost && self.state.faults().is_empty() {
                if !self.ground.has_objective || self.state.violation() > 0 {
                    return Ok(Pause::Finished);
                }
                if self.ground.graph.goals.is_empty() {
                    self.take_up_cost();
                } else if self.begin_scheduling() {
                    return self.run_scheduler(until);
                } else {
                    self.raise_goal();
                    continue;
                }
            }
            if self.work() >= self.next_step {
                if self.ground.movable.is_empty() {
                    return Ok(Pause::Finished);
                } else if self.work() >= until {
                    return Ok(Pause::Due);
                } else if self.step() {
                    return Ok(Pause::Cooled);
                }
            }
            self.state.meter.charge(WORK_PER_MOVE)?;
            self.state.meter.take_node()?;
            self.try_move();
            #[cfg(test)]
            self.assert_equals_recount();
        }
    }

    pub(super) fn is_scheduling(&self) -> bool {
        self.scheduler.is_some()
    }

    /// At the first solution, hands over to a scheduler if the model suits one.
    fn begin_scheduling(&mut self) -> bool {
        if !std::mem::replace(&mut self.has_sought_scheduler, true) {
            self.scheduler = scheduler(self.ground, &mut self.state, self.rng.next());
        }
        self.is_scheduling()
    }

    /// The coolings go on meanwhile, since the portfolio judges local search at the end of each.
    fn run_scheduler(&mut self, until: u64) -> Result<Pause, Stop> {
        let Self { scheduler: Some(scheduler), state, .. } = self else { return Ok(Pause::Due) };
        let (makespan, mut stepped) = (scheduler.makespan(), Ok(()));
        while stepped.is_ok() && state.meter.work() < until {
            stepped = state.meter.take_node().and_then(|()| scheduler.step(state));
            self.statistics.moves += 1;
        }
        stepped?;
        // Even without a step, it starts all tasks as early as it can, which may be a gain.
        if scheduler.makespan() < self.proposed_makespan {
            self.proposed_makespan = scheduler.makespan();
            let must_gain = scheduler.makespan() < makespan;
            let (old, cost) = (self.record.sources().to_vec(), self.record.cost());
            let mut new = old.clone();
            scheduler.write_best(&mut new);
            self.adopt(&new)?;
            let new_cost = self.record.cost();
            if new_cost.is_none() || new_cost > cost || must_gain && new_cost == cost {
                // The model has rules or costs that the scheduler does not know.
                self.scheduler = None;
                self.adopt(&old)?;
            }
        }
        self.has_cooled = self.schedule.advance(self.work(), false);
        Ok(if self.has_cooled { Pause::Cooled } else { Pause::Due })
    }

    /// Makes it a violation for the assignment to be no better than it is.
    fn raise_goal(&mut self) {
        let (goals, state) = (&self.ground.graph.goals, &mut self.state);
        let greatest = goals.iter().map(|&goal| state.cell(goal).sum).max().unwrap_or(0);
        goals.iter().for_each(|&goal| state.set_limit(goal, greatest - 1));
        state.meter.add(goals.len());
    }

    fn take_up_cost(&mut self) {
        self.minds_cost = true;
        self.count_crowds();
        self.weights.take_up_cost(&mut self.state);
        self.schedule.descend(self.work());
    }

    /// Cools a little, and tells whether the cooling is over.
    fn step(&mut self) -> bool {
        self.next_step = self.work() + WORK_PER_STEP;
        self.has_cooled = self.schedule.advance(self.work(), self.minds_cost);
        self.hope *= HOPE_FADING;
        if self.minds_cost && self.schedule.temperature() > 0.0 {
            let factor =
                if self.state.faults().is_empty() { PRICE_STEP.recip() } else { PRICE_STEP };
            let temperature = self.schedule.temperature();
            let most = MOST_PRICE * (self.greatest_fall + FIRST_PRICE * temperature);
            self.weights.price =
                (self.weights.price * factor).clamp(LEAST_PRICE * temperature, most);
        }
        self.has_cooled
    }

    fn reheat(&mut self) -> Result<(), Stop> {
        self.statistics.restarts += 1;
        self.has_returned = false;
        if !self.minds_cost {
            self.schedule.reheat_for_violation(self.work());
            return Ok(());
        }
        let cost = self.record.cost();
        self.minds_crowds ^= std::mem::replace(&mut self.cost_at_reheat, cost) == cost;
        let best = self.record.sources().to_vec();
        self.adopt(&best)?;
        self.weights.fade(0.5, &mut self.state);
        self.schedule.reheat_for_cost(self.work());
        self.weights.price = FIRST_PRICE * self.schedule.temperature();
        self.greatest_fall /= 2.0;
        Ok(())
    }

    /// What to change next, and the fault that this is meant to mend.
    #[inline]
    fn target(&mut self) -> (Target, Option<Node>) {
        let (draw, faults) = (self.rng.fraction(), self.state.faults());
        let share = FOCUS_ON_FAULTS[usize::from(self.minds_cost)];
        let fault = (draw < share && !faults.is_empty()).then(|| self.rng.pick(faults));
        let is_for_cost = self.minds_cost && draw > 1.0 - FOCUS_ON_COST;
        let start = fault.or(is_for_cost.then_some(self.ground.graph.cost));
        let target =
            start.and_then(|start| culprit(self.ground, &mut self.state, start, &mut self.rng));
        (target.unwrap_or_else(|| Target::any(self.rng.pick(&self.ground.movable))), fault)
    }

    /// The tour that a source is part of, and the stop to start from.
    #[inline]
    fn stop_of(&mut self, node: Node) -> Option<(usize, u32)> {
        match self.ground.handle(node) {
            Handle::Decision => None,
            Handle::Stop { route, stop } => Some((route as usize, stop)),
            Handle::None => {
                let route = self.ground.graph.excesses.iter().position(|it| it.0 == node)?;
                Some((route, self.tours[route].faulty_stop(&mut self.state.meter)))
            }
        }
    }

    #[inline]
    fn try_move(&mut self) {
        let work = self.work();
        let (target, fault) = self.target();
        let stop = self.stop_of(target.node);
        let mix = stop.map_or(0, |(route, _)| route + 1);
        let (arm, threshold) =
            (self.mixes[mix].pick(&mut self.rng), self.schedule.threshold(&mut self.rng));
        let Self { state, mover, weights, .. } = self;
        mover.price = self.minds_cost.then_some(weights.price);
        let made = match stop {
            Some((route, stop)) => {
                let price = if self.minds_cost { weights.price } else { f64::MAX };
                self.tours[route].propose(arm / 2, stop, price, state)
            }
            None => mover.propose(arm / 2, target, fault, state),
        };
        if made.is_some() && arm % 2 == 1 {
            mover.repair(threshold / weights.price, state);
        }
        let penalty = weights.price * state.settle();
        // The plainest kind of move tells the scale.
        if arm == 0 && !self.minds_cost {
            self.schedule.observe(penalty);
        }
        let change = made
            .filter(|()| !state.changes().is_empty())
            .and_then(|()| self.judge(penalty, threshold));
        self.statistics.expanded += 1;
        self.statistics.moves += 1;
        if change.is_some() {
            self.statistics.tried += 1;
            self.record.note_changes(&self.state);
            self.crowds.accept(&mut self.state);
            self.state.accept();
            self.has_returned |=
                self.record.keep_if_best(&self.state) && self.schedule.is_past_half();
        } else {
            self.statistics.failures += 1;
            self.state.reject();
        }
        if let Some((route, _)) = stop {
            self.tours[route].end_move(change.is_some());
        }
        if let Some(fault) = fault.filter(|&fault| self.state.is_violated(fault)) {
            self.weights.raise(fault, &mut self.state);
        }
        let gain =
            change.map_or(0.0, |change| change + SIDESTEP_GAIN * self.schedule.temperature());
        self.mixes[mix].learn(arm, self.state.meter.work() - work + WORK_PER_MOVE as u64, gain);
    }

    /// Prices a settled move unless it is hopeless. If it is to be accepted, this returns the size of
    /// its change in cost, or in violation while the cost does not count.
    #[inline]
    fn judge(&mut self, penalty: f64, threshold: f64) -> Option<f64> {
        let mut is_sampled =
            || self.schedule.wants_samples() || self.rng.one_in(HOPELESS_PER_SAMPLE);
        if penalty - self.hope > threshold && !(self.minds_cost && is_sampled()) {
            return None;
        }
        // The schedule must see a fair sample of the rises, so those moves are priced in full.
        let is_thrifty = self.minds_cost
            && !self.ground.graph.callback_terms.is_empty()
            && self.crowds.is_empty()
            && !is_sampled();
        let rise = if is_thrifty {
            self.state.price_up_to(threshold - penalty)?
        } else {
            self.state.price()
        };
        // Values that were computed after a stop mean nothing.
        self.state.meter.check().ok()?;
        if !self.minds_cost {
            return Some(penalty.abs());
        }

        let rise = rise + self.crowds.price(&mut self.state);
        if !is_thrifty && (penalty - self.hope <= threshold || self.schedule.wants_samples()) {
            self.schedule.observe(rise);
        }
        self.hope = self.hope.max(-rise);
        self.schedule.count(penalty + rise > 0.0 && penalty + rise <= threshold);
        self.greatest_fall = self.greatest_fall.max(-rise);
        (penalty + rise <= threshold).then_some((penalty + rise).abs().min(rise.abs()))
    }

    #[cfg(test)]
    pub(super) fn moves_cut_short(&self) -> u32 {
        self.state.cut_short
    }

    #[cfg(test)]
    fn assert_equals_recount(&self) {
        if self.state.meter.stopped().is_none() && self.state.values().len() < 2000 {
            self.state.assert_equals_recount();
            self.tours.iter().for_each(Tour::assert_equals_recount);
            if self.minds_cost {
                self.crowds.assert_equals_recount(&self.state);
            }
        }
    }
}

/// Makes the state that of some values, of which each decision must have one.
fn load(
    ground: &Ground<'_>,
    state: &mut State<'_>,
    tours: &mut [Tour<'_>],
    values: &dyn Fn(Var) -> Option<i64>,
) -> Result<(), Stop> {
    ground.graph.goals.iter().for_each(|&goal| state.set_limit(goal, super::graph::REACH));
    for &var in &ground.structure.lines.members[0] {
        let value =
            values(var).map_or(ground.space.min(var), |value| ground.space.nearest(var, value));
        state.preset(var, value);
    }
    for tour in tours {
        tour.build(
            &|var| {
                fit::<usize, _>(var)
                    .lt(&ground.structure.flow.visible().len())
                    .then(|| values(var))?
            },
            state,
        )?;
    }
    state.reset()
}
