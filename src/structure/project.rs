//! Finds a model's project: the tasks that share resources, and the precedences between their starts.

use super::Dataflow;
use crate::engine::{Axis, Lists, Meter, QuickMap, Stop, Var, fit};
use crate::model::{Amount, Constraint, Task};

/// No time, duration or demand is further from zero, so that no schedule overflows.
const GREATEST_AMOUNT: i128 = 1 << 36;
/// An inequality that has more terms, or more maxima with more operands, is no precedence.
const MOST_TERMS: usize = 8;
const MOST_STEPS: usize = 64;
/// A variable with a narrower range is not taken for a time just because it must differ from another.
const LEAST_HORIZON: u64 = if cfg!(test) { 2 } else { 16 };

/// An activity is a decision on a time. Most are the starts of tasks.
pub(crate) struct Project {
    pub(crate) starts: Vec<Var>,
    pub(crate) activity_of: QuickMap<Var, u32>,
    /// For each activity, those that must precede it and those that must follow, each with its lag.
    pub(crate) neighbors: [Lists<(u32, u32)>; 2],
    pub(crate) lags: Vec<Lag>,
    /// For each activity, those that must lie at a distance from it, on either side.
    pub(crate) rivals: Lists<Rival>,
    /// What spares two rivals that distance, such as that one of them is absent.
    pub(crate) exemptions: Vec<Vec<Constraint>>,
    pub(crate) resources: Vec<Pool>,
    /// For each activity, the resources of its tasks, and the place of each task there.
    pub(crate) uses: Lists<(u32, u32)>,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Rival {
    pub(crate) activity: u32,
    /// The lag if the rival comes first, and the lag if it comes second.
    pub(crate) lags: [u32; 2],
    pub(crate) exemptions: u32,
}

/// The least time from one start to another: a constant, and terms such as a duration that varies.
pub(crate) struct Lag {
    pub(crate) constant: i64,
    pub(crate) terms: Vec<(Var, i64)>,
}

impl Lag {
    #[inline]
    pub(crate) fn value(&self, values: &[i64]) -> i64 {
        self.constant + self.terms.iter().map(|&(var, by)| by * values[var as usize]).sum::<i64>()
    }
}

pub(crate) struct Pool {
    /// Each with its activity, unless its start is not for the project to choose.
    pub(crate) tasks: Vec<(Task, Option<u32>)>,
    /// `None` if the tasks run one at a time, whatever their demands.
    pub(crate) capacity: Option<Amount>,
}

/// A sum that is at most zero.
#[derive(Clone, Default)]
struct Inequality {
    terms: Vec<(Var, i128)>,
    constant: i128,
}

impl Inequality {
    /// What a constraint says of the variables that its sums and maxima are computed from.
    fn all_of(flow: &Dataflow<'_>, constraint: &Constraint) -> Vec<Self> {
        let is_small = |var: Var| {
            flow.range(var).0 > fit(-GREATEST_AMOUNT) && flow.range(var).1 < fit(GREATEST_AMOUNT)
        };
        let sum = constraint
            .weighted_sum()
            .filter(|sum| sum.least < sum.most && sum.terms.len() <= MOST_TERMS);
        let stated = sum.map(|sum| Self { terms: sum.terms, constant: -sum.most });
        let mut all = stated.map(|it| written_out(flow, it)).unwrap_or_default();
        all.retain(|it| {
            it.constant.abs() < GREATEST_AMOUNT
                && it.terms.iter().all(|term| is_small(term.0) && term.1.abs() < 1 << 16)
        });
        all
    }

    /// The inequality as a lag from one variable to another, if it has both.
    fn lag(&self, before: Var, after: Var) -> Option<Lag> {
        let mut terms = self.terms.clone();
        for time in [(before, 1), (after, -1)] {
            terms.swap_remove(terms.iter().position(|&term| term == time)?);
        }
        let terms = terms.iter().map(|&(var, by)| (var, fit(by))).collect();
        Some(Lag { constant: fit(self.constant), terms })
    }
}

/// Two times of which either comes first by a lag, unless one of some other constraints holds.
fn disjunction(
    flow: &Dataflow<'_>,
    constraint: &Constraint,
) -> Option<([Var; 2], [Lag; 2], Vec<Constraint>)> {
    let Constraint::AnyOf(parts) = constraint else { return None };
    let (orders, others): (Vec<_>, Vec<_>) =
        parts.iter().partition(|it| it.weighted_sum().is_some());
    let [one, other] = orders[..] else { return None };
    let ([one], [other]) =
        (&Inequality::all_of(flow, one)[..], &Inequality::all_of(flow, other)[..])
    else {
        return None;
    };
    let time = |by: i128| {
        let is_time = |term: &&(Var, i128)| {
            flow.is_decision(term.0)
                && flow.span(term.0) >= LEAST_HORIZON
                && other.terms.contains(&(term.0, -by))
        };
        one.terms.iter().filter(|term| term.1 == by).find(is_time).map(|term| term.0)
    };
    let (a, b) = time(1).zip(time(-1)).filter(|_| !others.iter().any(|it| it.calls_user()))?;
    Some(([a, b], [one.lag(a, b)?, other.lag(b, a)?], others.into_iter().cloned().collect()))
}

impl Project {
    pub(super) fn find(flow: &Dataflow<'_>, meter: &mut Meter) -> Result<Option<Self>, Stop> {
        let (mut starts, mut activity_of, mut resources) =
            (Vec::new(), QuickMap::default(), Vec::new());
        let mut activity = |var: Var, activity_of: &mut QuickMap<Var, u32>| {
            *activity_of.entry(var).or_insert_with(|| {
                starts.push(var);
                fit(starts.len() - 1)
            })
        };
        for (_, constraint) in flow.constraints_but_clauses() {
            meter.charge(1)?;
            let (resource, capacity) = match constraint {
                Constraint::NoOverlap(resource) => (resource, None),
                Constraint::Cumulative(resource) => (resource, Some(resource.capacity)),
                _ => continue,
            };
            meter.charge(8 * resource.tasks.len())?;
            if resource.time_reach.max(resource.demand_reach) < GREATEST_AMOUNT.unsigned_abs() {
                let own = |&task: &Task| {
                    (
                        task,
                        flow.is_decision(task.start)
                            .then(|| activity(task.start, &mut activity_of)),
                    )
                };
                resources.push(Pool { tasks: resource.tasks.iter().map(own).collect(), capacity });
            }
        }
        let (mut lags, mut rivals, mut exemptions) = (Vec::new(), Vec::new(), Vec::new());
        for (_, constraint) in flow.constraints_but_clauses() {
            meter.charge(if matches!(constraint, Constraint::AnyOf(_)) { 64 } else { 1 })?;
            let Some((times, own, others)) = disjunction(flow, constraint) else { continue };
            let ([a, b], lag) =
                (times.map(|var| activity(var, &mut activity_of)), fit::<u32, _>(lags.len()));
            let rival =
                |activity, lags| Rival { activity, lags, exemptions: fit(exemptions.len()) };
            rivals.extend([(b, rival(a, [lag, lag + 1])), (a, rival(b, [lag + 1, lag]))]);
            lags.extend(own);
            exemptions.push(others);
        }
        if activity_of.len() < 2 {
            return Ok(None);
        }
        let mut inequalities = Vec::new();
        for (_, constraint) in flow.checks() {
            let own = Inequality::all_of(flow, &constraint);
            meter.charge(2 + 32 * own.len())?;
            inequalities.extend(own);
        }
        // A milestone takes no resource, and is known by its precedences.
        for inequality in &inequalities {
            if let [(a, 1), (b, -1)] | [(a, -1), (b, 1)] = inequality.terms[..]
                && [a, b].iter().any(|var| activity_of.contains_key(var))
                && [a, b].iter().all(|&var| flow.is_decision(var))
            {
                [a, b].into_iter().for_each(|var| _ = activity(var, &mut activity_of));
            }
        }
        let mut arcs = Vec::new();
        for Inequality { terms, constant } in inequalities {
            meter.charge(16)?;
            let (times, others): (Vec<(Var, i128)>, Vec<_>) =
                terms.iter().partition(|term| activity_of.contains_key(&term.0));
            // A lag that is always negative is a deadline, which no order of the tasks can promise.
            if let [(before, 1), (after, -1)] | [(after, -1), (before, 1)] = times[..]
                && flow.range_of_sum(&others, constant).1 >= 0
            {
                arcs.push((activity_of[&before], activity_of[&after], fit::<u32, _>(lags.len())));
                lags.push(Lag {
                    constant: fit(constant),
                    terms: others.iter().map(|&(var, by)| (var, fit(by))).collect(),
                });
            }
        }
        let neighbors = [
            Lists::metered(
                starts.len(),
                arcs.iter().map(|&(before, after, lag)| (after, (before, lag))),
                meter,
            )?,
            Lists::metered(
                starts.len(),
                arcs.iter().map(|&(before, after, lag)| (before, (after, lag))),
                meter,
            )?,
        ];
        let uses = (0..).zip(&resources).flat_map(|(resource, pool): (u32, &Pool)| {
            (0..)
                .zip(&pool.tasks)
                .filter_map(move |(place, task)| Some((task.1?, (resource, place))))
        });
        let uses = Lists::metered(starts.len(), uses, meter)?;
        let rivals = Lists::metered(starts.len(), rivals.iter().copied(), meter)?;
        Ok(Some(Self { starts, activity_of, neighbors, lags, rivals, exemptions, resources, uses }))
    }

    /// The variables that a schedule is computed from, with any repeats.
    pub(crate) fn inputs(&self) -> Vec<Var> {
        let of_tasks = self
            .resources
            .iter()
            .flat_map(|pool| pool.tasks.iter().flat_map(|task| task.0.variables()));
        let capacities = self.resources.iter().filter_map(|pool| pool.capacity?.var());
        let of_lags = self.lags.iter().flat_map(|lag| lag.terms.iter().map(|term| term.0));
        of_tasks
            .chain(capacities)
            .chain(of_lags)
            .chain(self.exemptions.iter().flatten().flat_map(Constraint::variables))
            .filter(|var| !self.activity_of.contains_key(var))
            .collect()
    }
}

/// What an inequality says of the variables that its sums and maxima are computed from.
fn written_out(flow: &Dataflow<'_>, stated: Inequality) -> Vec<Inequality> {
    let (mut pending, mut done) = (vec![(stated, 0)], Vec::new());
    for _ in 0..MOST_STEPS {
        let Some((mut inequality, at)) = pending.pop() else { break };
        let Some(&(var, by)) = inequality.terms.get(at) else {
            done.push(inequality);
            continue;
        };
        let is_short = inequality.terms.len() <= MOST_TERMS && by.abs() < GREATEST_AMOUNT;
        let sum =
            flow.constant(var).map(|value| (Vec::new(), value.into())).or_else(|| flow.sum(var));
        let is_plain = |(terms, constant): &(Vec<(Var, i128)>, i128)| {
            terms.len() <= MOST_TERMS
                && terms
                    .iter()
                    .map(|term| term.1)
                    .chain([*constant])
                    .all(|it| it.abs() < GREATEST_AMOUNT)
        };
        match (sum.filter(|sum| is_short && is_plain(sum)), flow.solved(var)) {
            (Some((terms, constant)), _) => {
                inequality.terms.swap_remove(at);
                inequality.terms.extend(terms.iter().map(|&(input, times)| (input, by * times)));
                inequality.constant = inequality.constant.saturating_add(by * constant);
                pending.push((inequality, at));
            }
            (None, Some(Constraint::Extremum { axis, operands, .. }))
                if (*axis == Axis::Forward) == (by > 0) && operands.len() <= MOST_TERMS =>
            {
                for &operand in operands.iter() {
                    inequality.terms[at].0 = operand;
                    pending.push((inequality.clone(), at));
                }
            }
            _ => pending.push((inequality, at + 1)),
        }
    }
    done
}
