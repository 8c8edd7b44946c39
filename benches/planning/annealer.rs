//! The loop of a plain annealer that is written for one problem, as a baseline.

use std::time::{Duration, Instant};

use fastrand::Rng;

use crate::common::Fault;
use crate::models::Model;

const MOVES_PER_TEMPERATURE: u32 = 10_000;

pub(crate) trait Problem {
    type Plan;

    /// The first temperature and the last.
    const TEMPERATURES: (f64, f64);

    /// The same problem for the solver.
    fn model(&self) -> Model;

    fn start(&self, rng: &mut Rng) -> Self::Plan;

    /// Draws a move, and makes it if it raises the cost by no more than `allowed`.
    fn try_move(&self, plan: &mut Self::Plan, allowed: f64, rng: &mut Rng);

    /// The cost, if the plan keeps the hard rules.
    fn cost(&self, plan: &Self::Plan) -> Option<i64>;

    /// The values of the model's variables.
    fn values(&self, plan: &Self::Plan) -> Vec<usize>;
}

pub(crate) struct Run {
    pub(crate) cost: Option<i64>,
    pub(crate) moves_per_second: f64,
}

/// Cools once within the limit. It fails if the solver does not confirm the last plan and its cost.
pub(crate) fn anneal<P: Problem>(problem: &P, limit: Duration) -> Result<Run, Fault> {
    let (rng, (hot, cold)) = (&mut Rng::with_seed(1), P::TEMPERATURES);
    let (mut plan, start, mut moves) = (problem.start(rng), Instant::now(), 0.0);
    while start.elapsed() < limit {
        let temperature = hot * (cold / hot).powf(start.elapsed().div_duration_f64(limit));
        for _ in 0..MOVES_PER_TEMPERATURE {
            problem.try_move(&mut plan, -temperature * f64::from(rng.f32().ln()), rng);
        }
        moves += f64::from(MOVES_PER_TEMPERATURE);
    }
    let (moves_per_second, cost) = (moves / start.elapsed().as_secs_f64(), problem.cost(&plan));

    let (model, values) = (problem.model(), problem.values(&plan));
    let givens =
        model.variables().iter().copied().zip(values.into_iter().map(|value| value as i64));
    let confirmed = model.search().givens(givens).minimize_penalties()?.best().map(|best| best.1);
    if confirmed != cost {
        return Err(
            format!("the annealer has the cost {cost:?}, and the solver {confirmed:?}").into()
        );
    }
    Ok(Run { cost, moves_per_second })
}
