//! Turns routes into one tour, and the quantities that accumulate along it.

use std::fmt::Display;
use std::sync::Arc;

use super::{Clock, Load, Routes};
use crate::engine::{Literal, Var};
use crate::model::{Accumulation, Constraint, GREATEST_AMOUNT};
use crate::problem::scheduling::check_sign;
use crate::problem::{Constraints, Csp, ModelError, ModelErrorKind, Posted};
use crate::value::Integer;

fn invalid(message: String) -> ModelError {
    ModelError::new(ModelErrorKind::InvalidArgument, message)
}

fn check_length(length: usize, wanted: usize, what: &str) -> Result<(), ModelError> {
    let wrong = || invalid(format!("it needs {wanted} {what}, and has {length}"));
    (length == wanted).then_some(()).ok_or_else(wrong)
}

fn check_size(number: i64, what: impl Display) -> Result<(), ModelError> {
    let large =
        || ModelError::new(ModelErrorKind::Overflow, format!("{what} exceeds 39 bits: {number}"));
    (number.unsigned_abs() < GREATEST_AMOUNT.unsigned_abs() / 2).then_some(()).ok_or_else(large)
}

fn check_amount(number: i64, what: impl Display) -> Result<(), ModelError> {
    check_sign(number.into(), &what).and_then(|()| check_size(number, what))
}

impl<K> Routes<K> {
    /// A smaller vehicle starts with the room that it lacks as its load.
    fn loaded(&self, Load { demands, capacities }: &Load) -> Result<Accumulation, ModelError> {
        check_length(demands.len(), self.stops() + 1, "demands, the depot's first")?;
        check_length(capacities.len(), self.vehicles, "capacities")?;
        if demands[0] != 0 {
            return Err(invalid(format!(
                "the first demand is the depot's, and is {}, not 0",
                demands[0]
            )));
        }
        for (stop, &demand) in demands.iter().enumerate() {
            check_amount(demand, format_args!("the demand of stop {stop}"))?;
        }
        capacities.iter().try_for_each(|&capacity| check_amount(capacity, "a capacity"))?;
        let largest = capacities.iter().copied().max().unwrap_or(0);
        let mut steps = demands.clone();
        steps.resize(self.successors.len(), 0);
        self.depots()
            .zip(capacities)
            .for_each(|(depot, capacity)| steps[depot] = largest - capacity);
        let window = |at: usize| (0, (largest - demands[self.place(at)]).max(0));
        Ok(Accumulation {
            stops: self.stops(),
            windows: (0..steps.len()).map(window).collect(),
            steps: steps.into_iter().map(|step| [step].into()).collect(),
        })
    }

    fn timed(&self, Clock { windows, travel }: &Clock) -> Result<Accumulation, ModelError> {
        check_length(windows.len(), self.stops() + 1, "time windows, the depot's first")?;
        for (place, (window, row)) in windows.iter().zip(travel).enumerate() {
            if window.is_empty() {
                return Err(invalid(format!(
                    "the time window of place {place} is empty: {window:?}"
                )));
            }
            let ends = [*window.start(), *window.end()].into_iter();
            ends.into_iter()
                .try_for_each(|end| check_size(end, format_args!("the window of place {place}")))?;
            if let Some(to) = row.iter().position(|time| !(0..GREATEST_AMOUNT / 2).contains(time)) {
                check_amount(row[to], format_args!("the travel from place {place} to {to}"))?;
            }
        }
        let first: Arc<[i64]> = travel[0].iter().map(|time| windows[0].start() + time).collect();
        let places = (0..self.successors.len()).map(|at| self.place(at));
        Ok(Accumulation {
            stops: self.stops(),
            windows: places.clone().map(|place| windows[place].clone().into_inner()).collect(),
            steps: places
                .map(|place| if place == 0 { &first } else { &travel[place] }.clone())
                .collect(),
        })
    }

    /// What keeps the vehicles, and the stops that are not optional, on the tour.
    fn required(&self, successors: &[Var]) -> Result<Vec<Constraint>, ModelError> {
        let mut is_optional = vec![false; successors.len()];
        for &stop in &self.optional {
            let missing = || invalid(format!("there is no stop {stop} to be optional"));
            *is_optional.get_mut(stop).filter(|_| self.is_stop(stop)).ok_or_else(missing)? = true;
        }
        let stays = |at: usize| Literal::Is(successors[at], at as i64);
        let rule = |at: usize| match is_optional[at] {
            // A lone vehicle that visits nothing follows itself, and then so must all.
            false if self.vehicles == 1 && at == 0 && is_optional[1..].iter().all(|&it| it) => {
                let others = (1..successors.len()).map(|stop| Constraint::Literal(stays(stop)));
                let all_stay = Constraint::all_of(&others.collect::<Vec<_>>());
                Some(Constraint::any_of(&[Constraint::Literal(stays(0).negated()), all_stay]))
            }
            false => Some(Constraint::Literal(stays(at).negated())),
            true => None,
        };
        Ok((0..successors.len()).filter_map(rule).collect())
    }
}

impl<C: Csp<Value: Integer> + ?Sized> Constraints<C> {
    /// The variables describe [routes](Routes) that keep to their capacities and time windows.
    ///
    /// It filters as [`circuit`](Self::circuit) does, and removes each step that would join two partial
    /// routes into one that exceeds a capacity or misses a time window.
    ///
    /// It is an error if there is no vehicle, a list has the wrong length, a time window is empty, or a
    /// demand, a capacity or a travel time is negative.
    pub fn routes(&mut self, routes: &Routes<C::Variable>) -> Posted {
        self.need_arithmetic();
        self.post_all("routes", |this| {
            if routes.vehicles == 0 {
                return Err(invalid("there is no vehicle".into()));
            }
            let (successors, is_subcircuit) =
                (this.vars(&routes.successors)?, !routes.optional.is_empty());
            this.meter().charge(routes.clocks.len() * successors.len().pow(2) / 8)?;
            let loads = routes.loads.iter().map(|load| routes.loaded(load));
            let quantities = loads.chain(routes.clocks.iter().map(|clock| routes.timed(clock)));
            let quantities: Vec<_> = quantities.collect::<Result<_, _>>()?;
            if is_subcircuit {
                this.rules.extend(routes.required(&successors)?);
            }
            this.rules.push(Constraint::all_different(&successors));
            this.rules.push(Constraint::Circuit { successors: successors.clone(), is_subcircuit });
            this.rules.extend(quantities.into_iter().map(|quantity| Constraint::Accumulates {
                successors: successors.clone(),
                quantity: Arc::new(quantity),
            }));
            Ok(())
        })
    }
}
