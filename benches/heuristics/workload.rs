//! A set of problems, compiled once and solved many times.

use std::hint::black_box;
use std::rc::Rc;
use std::time::{Duration, Instant};

use arcwise::{Csp, Outcome, Search, Solution, Solver, Statistics};

use crate::common::Fault;
use crate::method::Method;

pub(crate) trait Workload {
    /// Solves every problem once and checks the answers. `None` if that takes too long.
    fn verify(&self, method: Method, patience: Duration) -> Result<Option<Statistics>, Fault>;

    /// The time to solve every problem once.
    fn time(&self, method: Method) -> Duration;
}

/// A problem, with a test of its solutions that does not use the solver.
pub(crate) struct Instance<C: Csp> {
    pub(crate) solver: Rc<Solver<C>>,
    pub(crate) givens: Vec<(C::Variable, C::Value)>,
    pub(crate) is_solution: Box<Check<C>>,
}

type Check<C> = dyn Fn(&Solution<C>) -> bool;

impl<C: Csp> Instance<C> {
    fn search(&self, method: Method) -> Search<'_, C> {
        let givens = self.givens.iter().map(|(variable, value)| (variable, value));
        method.apply(self.solver.search().givens(givens))
    }
}

impl<C: Csp> Workload for Vec<Instance<C>> {
    fn verify(&self, method: Method, patience: Duration) -> Result<Option<Statistics>, Fault> {
        let mut effort = Statistics::default();
        for (number, instance) in (1..).zip(self) {
            let mut search =
                instance.search(method).time_limit(patience.saturating_sub(effort.elapsed));
            let is_right = match search.solve()? {
                Outcome::Solved(solution) => (instance.is_solution)(&solution),
                Outcome::Unsolvable => {
                    instance.search(Method::Default).solve()?.solution().is_none()
                }
                Outcome::Stopped(_) => return Ok(None),
            };
            if !is_right {
                return Err(format!("{method} gave a wrong answer to problem {number}").into());
            }
            effort += search.statistics();
        }
        Ok(Some(effort))
    }

    fn time(&self, method: Method) -> Duration {
        let start = Instant::now();
        for instance in self {
            black_box(&instance.search(method).solve());
        }
        start.elapsed()
    }
}
