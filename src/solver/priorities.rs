//! Optimizes one expression, or several in order of priority.

use std::cmp::Reverse;
use std::ops::ControlFlow;

use super::optimize::Cost;
use super::{Optimum, Search, Solution, Solver};
use crate::engine::{Instant, Literal, Meter, Stop, Var, fit, grouped};
use crate::problem::{Charge, Csp, Hidden, Lowering, ModelError, ModelErrorKind, Sum};
use crate::search::{Floor, Statistics};

/// What is to be minimized.
pub(super) struct Levels<'a> {
    /// The most important first. There is at least one.
    sums: Vec<Sum>,
    /// With one level, the number in the answer is its value times this.
    sign: i64,
    /// With more, it is the value of this, or else that of the first level.
    total: Option<Sum>,
    /// For each level, the penalties of which it is the sum. Other objectives have none.
    summands: Vec<Vec<&'a Sum>>,
}

impl<'a> Levels<'a> {
    pub(super) fn one(sum: Sum, sign: i64) -> Self {
        Self { sums: vec![sum], sign, total: None, summands: Vec::new() }
    }

    pub(super) fn in_order(mut sums: Vec<Sum>) -> Self {
        sums.resize_with(sums.len().max(1), Sum::default);
        Self { sums, sign: 1, total: None, summands: Vec::new() }
    }

    /// A level for each priority, the highest first.
    pub(super) fn of_penalties(
        charges: &'a [Charge],
        meter: &mut Meter,
    ) -> Result<Self, ModelError> {
        meter.charge(4 * charges.len())?;
        let levels = grouped(charges.iter().map(|it| (Reverse(it.priority), &it.cost)).collect());
        let summands: Vec<_> = levels.into_iter().map(|level| level.1).collect();
        let (mut total, mut sums) = (Sum::default(), Vec::new());
        for level in &summands {
            let mut sum = Sum::default();
            for cost in level {
                meter.charge(16)?;
                total.add(cost, 1)?;
                sum.add(cost, 1)?;
            }
            sums.push(sum);
        }
        Ok(Self { total: Some(total), summands, ..Self::in_order(sums) })
    }

    /// The facts under which each sum has a value.
    fn conditions(&self) -> impl Iterator<Item = Literal> {
        self.sums.iter().flat_map(Sum::conditions).map(|&flag| Literal::Is(flag, 1))
    }
}

/// One level, for the engine.
struct Stage {
    cost: Cost,
    /// The variable that equals it, by which later levels are held to its optimum.
    total: Option<Var>,
}

fn stages<C: Csp + ?Sized>(
    levels: &Levels<'_>,
    lowering: &mut Lowering<'_, C>,
) -> Result<Vec<Stage>, ModelError> {
    let (hidden, count) = (&mut lowering.hidden, levels.sums.len());
    if count > 1 {
        levels.sums.iter().chain(&levels.total).try_for_each(|sum| hidden.check_fits(sum))?;
    }
    let stage = |(sum, number): (&Sum, usize)| {
        let (terms, constant) = hidden.objective(sum)?;
        let summands = levels.summands.get(number - 1).map_or(&[][..], Vec::as_slice);
        Ok(Stage {
            cost: Cost { terms, constant, floor: floor(summands, constant, hidden)? },
            total: (number < count).then(|| hidden.variable(sum)).transpose()?,
        })
    };
    levels.sums.iter().zip(1..).map(stage).collect()
}

/// The summands that can be negative, for a bound on the terms of a cost that has this constant.
fn floor(summands: &[&Sum], constant: i128, hidden: &mut Hidden<'_>) -> Result<Floor, ModelError> {
    let mut floor = Floor { summands: Vec::new(), constant: -constant };
    for summand in summands {
        hidden.meter.charge(4)?;
        floor.constant += match hidden.least(summand)? {
            least @ 0.. => least.into(),
            _ => {
                let (terms, constant) = hidden.objective(summand)?;
                floor.summands.push(terms);
                constant
            }
        };
    }
    Ok(floor)
}

/// The best solution so far, over all levels.
struct Incumbent<C: Csp + ?Sized> {
    solution: Solution<C>,
    codes: Vec<i64>,
    costs: Vec<i64>,
    reported: i64,
}

impl<C: Csp + ?Sized> Incumbent<C> {
    fn new(solution: &Solution<C>, solver: &Solver<C>, levels: &Levels<'_>) -> Self {
        let codes = solution.codes(&solver.described.model.definitions);
        let value = |sum: &Sum| sum.value(&codes).map_or(i64::MAX, fit);
        let costs: Vec<_> = levels.sums.iter().map(value).collect();
        let reported = levels.total.as_ref().map_or(costs[0], value);
        Self { solution: solution.clone(), codes, costs, reported }
    }
}

impl<C: Csp + ?Sized> Search<'_, C> {
    pub(super) fn optimize_levels<'a>(
        &mut self,
        lower: impl FnOnce(&mut Lowering<'_, C>) -> Result<Levels<'a>, ModelError>,
    ) -> Result<Optimum<Solution<C>>, ModelError> {
        let (limits, start) = self.begin()?;
        let mut meter = Meter::new(&limits);
        let extended = self.solver.described.extended(&mut meter, |lowering| {
            let levels = lower(lowering)?;
            Ok((stages(&levels, lowering)?, levels))
        });
        let compiled = extended.and_then(|(stages, more)| {
            Ok((stages, more.map(|more| Solver::of(more, meter)).transpose()?))
        });
        let ((mut stages, levels), extended) = match compiled {
            Ok(compiled) => compiled,
            Err(error) => return self.stopped_by(error.within("objective"), start),
        };
        let (solver, mut statistics) =
            (extended.as_ref().unwrap_or(self.solver), Statistics::default());
        let optimum = if stages.len() > 1 {
            let optimum = self.optimize_in_turn(solver, &levels, stages, start, &mut statistics);
            self.statistics = Statistics { elapsed: start.elapsed(), ..statistics };
            optimum
        } else {
            let conditions = levels.conditions().collect();
            self.optimize_rest(solver, start, conditions, stages.swap_remove(0).cost, levels.sign)
        };
        if let Some(Solver { described, network, .. }) = extended {
            network.discard(described.into_leftovers());
        }
        optimum
    }

    /// Optimizes one level under further givens, in the time that is left since `start`.
    pub(super) fn optimize_rest(
        &mut self,
        solver: &Solver<C>,
        start: Instant,
        givens: Vec<Literal>,
        cost: Cost,
        sign: i64,
    ) -> Result<Optimum<Solution<C>>, ModelError> {
        let mut search = self.fork(solver, start, &Statistics::default());
        search.givens.extend(givens);
        let optimum = search.optimize(cost, sign);
        let (bound, statistics) = (search.bound, search.statistics);
        drop(search);
        (self.bound, self.statistics) =
            (bound, Statistics { elapsed: start.elapsed(), ..statistics });
        optimum
    }

    /// The answer of an optimization whose objective was not compiled, unless that was for a fault.
    pub(super) fn stopped_by(
        &mut self,
        error: ModelError,
        start: Instant,
    ) -> Result<Optimum<Solution<C>>, ModelError> {
        let stop = error.stop().ok_or(error)?;
        (self.bound, self.statistics) =
            (None, Statistics { elapsed: start.elapsed(), ..Statistics::default() });
        Ok(Optimum::Stopped(stop))
    }

    fn optimize_in_turn(
        &mut self,
        solver: &Solver<C>,
        levels: &Levels<'_>,
        stages: Vec<Stage>,
        start: Instant,
        statistics: &mut Statistics,
    ) -> Result<Optimum<Solution<C>>, ModelError> {
        if self.settings.shard.is_some() {
            // The cuts depend on the givens, which would differ between shards after the first level.
            let message = "a shard cannot have objectives of several priorities";
            return Err(ModelError::new(ModelErrorKind::InvalidArgument, message));
        }
        let (mut best, mut stop) = (None::<Incumbent<C>>, None);
        let mut settled: Vec<_> = levels.conditions().collect();
        let mut bound = None;
        for (level, Stage { cost, total }) in stages.into_iter().enumerate() {
            let mut search = self.fork(solver, start, statistics);
            search.givens.extend(&settled);
            // A level's bound is one on the answer's number only if that is the level's value.
            let is_reported = level == 0 && levels.total.is_none();
            search.on_bound.take_if(|_| !is_reported);
            if let Some(best) = &best {
                let codes = best.codes[..solver.variables().len()].iter().copied();
                search.settings.hints = (0..).zip(codes).collect();
            }
            // The target is one for the number in the answer, which need not be this level's.
            let (target, mut watch, best) =
                (search.target.take(), search.on_improvement.take(), &mut best);
            search.on_improvement = Some(Box::new(move |solution, _| {
                let found = Incumbent::new(solution, solver, levels);
                if best.as_ref().is_some_and(|best| best.costs <= found.costs) {
                    return ControlFlow::Continue(());
                }
                let reported = best.insert(found).reported;
                watch
                    .as_mut()
                    .map_or(ControlFlow::Continue(()), |watch| watch(solution, reported))?;
                let is_reached = target.is_some_and(|target| reported <= target);
                if is_reached { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            }));
            let optimum = search.optimize(cost, 1)?;
            *statistics += search.statistics;
            bound = if is_reported { search.bound } else { bound };
            let cost = match optimum {
                Optimum::Proved(_, cost) => cost,
                Optimum::Unproved(_, cost, why @ (Stop::Gap | Stop::Stalled)) => {
                    stop = Some(why);
                    cost
                }
                Optimum::Unproved(_, _, why) | Optimum::Stopped(why) => {
                    stop = Some(why);
                    break;
                }
                Optimum::Unsolvable => break,
            };
            settled.extend(total.map(|var| Literal::AtMost(var, cost)));
        }
        let is_on_target =
            best.as_ref().zip(self.target).is_some_and(|(best, it)| best.reported <= it);
        stop = stop.map(|stop| if is_on_target { Stop::Target } else { stop });
        self.bound = if stop.is_none() { best.as_ref().map(|best| best.reported) } else { bound };
        Ok(match (best, stop) {
            (Some(best), None) => Optimum::Proved(best.solution, best.reported),
            (Some(best), Some(stop)) => Optimum::Unproved(best.solution, best.reported, stop),
            (None, None) => Optimum::Unsolvable,
            (None, Some(stop)) => Optimum::Stopped(stop),
        })
    }
}
