//! Finds a model's routes: its circuits, and the quantities that accumulate along the way, such as a
//! load or a time.
//!
//! A quantity has a variable for each stop. A *link* says that the variable of a stop's successor is at
//! least, or exactly, that of the stop plus something that depends on the successor alone.

use std::sync::Arc;

use super::Dataflow;
use super::dataflow::Role;
use crate::engine::{Domains, Literal, Meter, QuickMap, Stop, Var, fit};
use crate::model::{Accumulation, Constraint, WeightedSum};

/// A longer sum is no link.
const MOST_TERMS: usize = 8;
const GREATEST_AMOUNT: i128 = crate::model::GREATEST_AMOUNT as i128;
/// A circuit with more stops is not moved as a route, whose tables are quadratic.
const MOST_STOPS: usize = 1 << 13;
/// The step of an arc on which a link says nothing.
const UNLINKED: i64 = i64::MIN;

pub(crate) struct Route {
    pub(crate) successors: Arc<[Var]>,
    pub(crate) is_subcircuit: bool,
    pub(crate) quantities: Vec<Quantity>,
    /// For each stop, what each successor adds to the objective. It only guides the moves.
    pub(crate) costs: Vec<f32>,
    /// For each stop, the pickup and the delivery of which it is one, if any. They only guide the moves too.
    pub(crate) shipments: Vec<Option<[u32; 2]>>,
}

pub(crate) struct Quantity {
    /// The variable of each stop, if the model has such. The quantity is its value times `sign`.
    pub(crate) vars: Arc<[Var]>,
    pub(crate) sign: i64,
    /// The least and the greatest quantity at each stop.
    pub(crate) windows: Vec<(i64, i64)>,
    pub(crate) links: Vec<Link>,
}

#[derive(Clone, Default)]
pub(crate) struct Link {
    /// Whether the stop passes its own quantity on. A depot does not.
    pub(crate) carries: bool,
    pub(crate) is_exact: bool,
    /// The step to each successor, or one for all, or none.
    steps: Arc<[i64]>,
    /// The variable that stands for the successor's in the link.
    pub(crate) ahead: Option<Var>,
    /// The least and the greatest quantity that this variable allows, if that is not any.
    pub(crate) window: Option<(i64, i64)>,
}

impl Link {
    /// What the arc to a successor adds, unless the link says nothing about it.
    #[inline]
    pub(crate) fn step(&self, successor: usize) -> Option<i64> {
        self.steps.get(successor).or(self.steps.first()).copied().filter(|&step| step != UNLINKED)
    }
}

/// A constraint that may be a link: `ahead` times its coefficient, plus the rest, is within the range.
struct Candidate {
    place: u32,
    stop: usize,
    ahead: Option<(Var, i128)>,
    rest: WeightedSum,
    /// Literals on the successor under which it says nothing.
    exceptions: Vec<Literal>,
}

pub(super) fn find(
    flow: &mut Dataflow<'_>,
    root: &Domains,
    meter: &mut Meter,
) -> Result<Vec<Route>, Stop> {
    let mut routes = Vec::new();
    for (place, constraint) in flow.constraints_but_clauses() {
        meter.charge(1)?;
        let &Constraint::Circuit { ref successors, is_subcircuit } = constraint else { continue };
        meter.charge(8 * successors.len())?;
        let open = successors.iter().zip(0..).filter(|(var, _)| flow.constant(**var).is_none());
        let stops: QuickMap<Var, usize> = open.clone().map(|(&var, stop)| (var, stop)).collect();
        let is_free =
            stops.len() == open.clone().count() && open.clone().all(|it| flow.is_decision(*it.0));
        if !is_free || stops.len() < 3 || successors.len() > MOST_STOPS {
            continue;
        }
        stops.keys().for_each(|&var| flow.roles[var as usize] = Role::Placed);
        flow.absorbed.insert(place as usize);
        // A stop whose successor is given has links too.
        let (stops, mut quantities) = (successors.iter().copied().zip(0..).collect(), Vec::new());
        for (vars, candidates) in candidates(flow, &stops, successors.len(), meter)? {
            quantities.extend(quantity(flow, root, successors, vars, &candidates, meter)?);
        }
        for (place, constraint) in flow.constraints_but_clauses() {
            meter.charge(1)?;
            if let Constraint::Accumulates { successors: own, quantity } = constraint
                && own == successors
                && !root.contains(successors[0], 0)
            {
                quantities.push(stated(quantity, is_subcircuit, meter)?);
                flow.absorbed.insert(place as usize);
            }
        }
        let successors = successors.clone();
        routes.push(Route {
            successors,
            is_subcircuit,
            quantities,
            costs: Vec::new(),
            shipments: Vec::new(),
        });
    }
    Ok(routes)
}

/// A quantity that the model states as such.
fn stated(quantity: &Accumulation, may_skip: bool, meter: &mut Meter) -> Result<Quantity, Stop> {
    let (count, mut links) = (quantity.windows.len(), Vec::new());
    for (stop, steps) in quantity.steps.iter().enumerate() {
        meter.charge(if may_skip { count } else { 1 })?;
        let step = |next| if next == stop { UNLINKED } else { quantity.step(stop, next) };
        let steps = if may_skip { (0..count).map(step).collect() } else { steps.clone() };
        links.push(Link { carries: !quantity.is_depot(stop), steps, ..Link::default() });
    }
    Ok(Quantity { vars: Arc::new([]), sign: 1, windows: quantity.windows.clone(), links })
}

/// The lists that are indexed by successors, each with the constraints on what is looked up in it.
#[expect(clippy::type_complexity, reason = "it is a list of groups")]
fn candidates(
    flow: &Dataflow<'_>,
    stops: &QuickMap<Var, usize>,
    count: usize,
    meter: &mut Meter,
) -> Result<Vec<(Arc<[Var]>, Vec<Candidate>)>, Stop> {
    let lookup = |constraint: &Constraint| match constraint {
        Constraint::ElementOf { items, index, .. } if items.len() == count => {
            Some((items.clone(), *stops.get(index)?))
        }
        _ => None,
    };
    let mut lists: Vec<(Arc<[Var]>, Vec<Candidate>)> = Vec::new();
    for place in flow.absorbed.zeroes() {
        meter.charge(4)?;
        let Some(constraint) = flow.model.constraints.unless_clause(place) else { continue };
        let (constraint, exceptions) = unguarded(constraint);
        let (place, mut found) = (fit(place), None);
        if let (&Constraint::ElementOf { result, .. }, Some((items, stop))) =
            (constraint, lookup(constraint))
        {
            // It says that the successor has the value of the stop, or a constant.
            let rest = WeightedSum { terms: vec![(result, 1)], least: 0, most: 0 };
            let is_link = items[stop] == result || flow.model.declared[result].size() == 1;
            found = is_link.then_some((items, stop, None, rest));
        } else if let Some(mut rest) = as_sum(constraint).filter(|it| it.terms.len() <= MOST_TERMS)
        {
            let ahead = (0..rest.terms.len())
                .find_map(|at| Some((at, lookup(flow.solved(rest.terms[at].0)?)?)));
            found = ahead
                .map(|(at, (items, stop))| (items, stop, Some(rest.terms.swap_remove(at)), rest));
        }
        let Some((items, stop, ahead, rest)) = found else { continue };
        meter.charge(count / 4 * (1 + lists.len()))?;
        let list = lists.iter().position(|list| list.0 == items).unwrap_or_else(|| {
            lists.push((items, Vec::new()));
            lists.len() - 1
        });
        lists[list].1.push(Candidate { place, stop, ahead, rest, exceptions });
    }
    Ok(lists)
}

/// A sum and its range, also for a comparison of one variable with a constant.
fn as_sum(constraint: &Constraint) -> Option<WeightedSum> {
    let (var, by, least, most) = match *constraint {
        Constraint::Literal(Literal::Is(var, value)) => (var, 1, value.into(), value.into()),
        Constraint::Literal(Literal::AtLeast(var, bound)) => {
            (var, -1, i128::MIN, -i128::from(bound))
        }
        _ => return constraint.weighted_sum(),
    };
    Some(WeightedSum { terms: vec![(var, by)], least, most })
}

/// The one part of a disjunction that is no literal, and the literals.
fn unguarded(constraint: &Constraint) -> (&Constraint, Vec<Literal>) {
    let (mut literals, mut others) = (Vec::new(), Vec::new());
    if let Constraint::AnyOf(parts) = constraint {
        for part in parts.iter() {
            match *part {
                Constraint::Literal(literal) => literals.push(literal),
                _ => others.push(part),
            }
        }
    }
    if let [only] = others[..] { (only, literals) } else { (constraint, Vec::new()) }
}

/// Makes a quantity of a list, if that is what its candidates say, and takes its variables over.
fn quantity(
    flow: &mut Dataflow<'_>,
    root: &Domains,
    successors: &[Var],
    vars: Arc<[Var]>,
    candidates: &[Candidate],
    meter: &mut Meter,
) -> Result<Option<Quantity>, Stop> {
    let is_plain = |var: Var| {
        let is_small = |value: i64| i128::from(value).abs() < GREATEST_AMOUNT;
        is_small(flow.range(var).0)
            && is_small(flow.range(var).1)
            && (flow.constant(var).is_some() || !flow.has_holes(var))
    };
    let mut open: Vec<_> =
        vars.iter().copied().filter(|&var| flow.constant(var).is_none()).collect();
    open.sort_unstable();
    let is_free = |&var: &Var| {
        flow.visible().contains(&var) && !matches!(flow.roles[var as usize], Role::Placed)
    };
    if open.windows(2).any(|pair| pair[0] == pair[1])
        || !open.iter().all(is_free)
        || !vars.iter().all(|&var| is_plain(var))
    {
        return Ok(None);
    }
    let sign = sign(candidates);
    let (mut links, mut places) = (vec![Link::default(); vars.len()], Vec::new());
    let mut scratch = flow.least_values();
    for candidate in candidates {
        meter.charge(4 * vars.len())?;
        let (stop, ahead) = (candidate.stop, candidate.ahead.map(|ahead| ahead.0));
        let is_taken = |link: &Link| ahead.is_some() && link.ahead == ahead;
        if links[stop].steps.is_empty()
            && ahead.is_none_or(|var| is_plain(var) && flow.constant(var).is_none())
            && !links.iter().any(is_taken)
            && let Some(link) = link(
                flow,
                candidate,
                sign,
                (vars[stop], successors[stop], vars.len()),
                &mut scratch,
            )
        {
            links[stop] = link;
            places.push(candidate.place);
        }
    }
    // A quantity has no value to start from unless a stop that is always visited resets it.
    let resets = |(stop, link): (i64, &Link)| {
        !link.carries && !root.contains(successors[fit::<usize, _>(stop)], stop)
    };
    if !(0..).zip(&links).any(resets) || !links.iter().any(|link| link.carries) {
        return Ok(None);
    }
    for var in open {
        flow.release(var, root);
        flow.roles[var as usize] = Role::Placed;
    }
    for ahead in links.iter().filter_map(|link| link.ahead) {
        if let Role::Defined { origins, .. } =
            std::mem::replace(&mut flow.roles[ahead as usize], Role::Placed)
        {
            places.extend(origins);
        }
    }
    flow.absorbed.extend(places.into_iter().map(|place| place as usize));
    let windows = vars.iter().map(|&var| window(flow, var, sign)).collect();
    Ok(Some(Quantity { vars, sign, windows, links }))
}

/// The sign with which a quantity grows along the route.
fn sign(candidates: &[Candidate]) -> i64 {
    let inequality = candidates.iter().find(|candidate| candidate.rest.least < candidate.rest.most);
    let step = |it: &Candidate| Some(it.rest.most.signum() * it.ahead?.1.signum());
    let falls = match inequality.and_then(|it| it.ahead) {
        Some((_, by)) => by > 0,
        None => candidates.iter().filter_map(step).sum::<i128>() < 0,
    };
    if falls { -1 } else { 1 }
}

/// The range of a variable times a sign.
fn window(flow: &Dataflow<'_>, var: Var, sign: i64) -> (i64, i64) {
    let (min, max) = flow.range(var);
    if sign > 0 { (min, max) } else { (-max, -min) }
}

/// The link that a candidate states, given the stop's own variable, its successor and the number of stops.
fn link(
    flow: &Dataflow<'_>,
    Candidate { ahead, rest, exceptions, .. }: &Candidate,
    sign: i64,
    (own, successor, count): (Var, Var, usize),
    scratch: &mut [i64],
) -> Option<Link> {
    // Times this factor, it reads: the quantity ahead is at least the rest less the constant.
    let (sign, is_exact) = (i128::from(sign), rest.least == rest.most);
    let factor = -sign * ahead.map_or(-1, |ahead| ahead.1);
    let is_guarded_well = exceptions.iter().all(|literal| literal.var() == successor);
    if factor.abs() != 1 || factor < 0 && !is_exact || !is_guarded_well {
        return None;
    }
    let (mut carried, mut constant, mut chains) = (0, -factor * rest.most, Vec::new());
    let mut pending: Vec<_> = rest.terms.iter().map(|&(var, by)| (var, factor * by)).collect();
    for _ in 0..2 * MOST_TERMS {
        let Some((var, by)) = pending.pop() else { break };
        let chain = flow.chain(var, &|_| true);
        let is_hidden = !flow.visible().contains(&var);
        if by.abs() > GREATEST_AMOUNT {
            return None;
        } else if var == own {
            carried += by;
        } else if let Some(value) = flow.constant(var) {
            constant += by * i128::from(value);
        } else if flow.has_constant_inputs(chain.source) {
            constant +=
                by * i128::from(flow.along(&chain, flow.compute(chain.source, scratch), scratch));
        } else if chain.source == successor {
            chains.push((chain, by));
        } else {
            let (terms, more) = flow.sum(var).filter(|_| is_hidden)?;
            constant = constant.checked_add(more.checked_mul(by)?)?;
            pending.extend(terms.iter().map(|&(input, times)| {
                (input, by.saturating_mul(times.max(-i128::MAX)).max(-i128::MAX))
            }));
        }
    }
    if !pending.is_empty() || carried != 0 && carried != sign {
        return None;
    }
    let steps = if chains.is_empty() && exceptions.is_empty() { 1 } else { count };
    let step = |next: i64| {
        if exceptions.iter().any(|literal| literal.is_true_of(next, 0)) {
            return Some(UNLINKED);
        }
        let next = next.clamp(flow.range(successor).0, flow.range(successor).1);
        let terms =
            chains.iter().map(|(chain, by)| by * i128::from(flow.along(chain, next, scratch)));
        let step = constant.checked_add(terms.sum())?;
        (step.abs() < GREATEST_AMOUNT).then(|| fit(step))
    };
    let steps = (0..).take(steps).map(step).collect::<Option<_>>()?;
    let ahead = ahead.map(|ahead| ahead.0);
    let window =
        ahead.filter(|&var| !flow.stays_in_range(var)).map(|var| window(flow, var, fit(sign)));
    Some(Link { carries: carried != 0, is_exact, steps, ahead, window })
}
