//! One timed run of an application, on arcwise or on CP-SAT.

use std::io::Write;
use std::ops::ControlFlow;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use arcwise::{Csp, ModelError, Optimum, Search, Solution, Solver};

use crate::common::Fault;

/// Each better cost, with the seconds after which it was found.
pub(crate) type Costs = Vec<(f64, i64)>;

/// Its clock starts before the instance is parsed, so compiling counts against the limit.
pub(crate) struct Run {
    start: Instant,
    limit: Duration,
    threads: usize,
    seed: u64,
}

impl Run {
    pub(crate) fn start(limit: Duration, threads: usize, seed: u64) -> Self {
        Self { start: Instant::now(), limit, threads, seed }
    }

    pub(crate) fn minimize_penalties<C: Csp>(
        &self,
        problem: &C,
        check: impl FnOnce(&Solution<C>) -> i64,
    ) -> Result<Costs, Fault> {
        self.optimize(problem, |search| search.minimize_penalties(), check)
    }

    /// `check` must confirm the best solution without the solver, and return its cost.
    pub(crate) fn optimize<C: Csp>(
        &self,
        problem: &C,
        ask: impl FnOnce(&mut Search<'_, C>) -> Result<Optimum<Solution<C>>, ModelError>,
        check: impl FnOnce(&Solution<C>) -> i64,
    ) -> Result<Costs, Fault> {
        let (solver, mut costs) = (Solver::new(problem)?, Vec::new());
        let search = solver
            .search()
            .seed(self.seed)
            .time_limit(self.limit.saturating_sub(self.start.elapsed()));
        #[cfg(feature = "parallel")]
        let search = search.threads(self.threads);
        let optimum = ask(&mut search.on_improvement(|_, cost| {
            costs.push((self.start.elapsed().as_secs_f64(), cost));
            ControlFlow::Continue(())
        }))?;
        match optimum.best().map(|(solution, cost)| (check(&solution), cost)) {
            Some((checked, cost)) if checked != cost => {
                Err(format!("a plan said to cost {cost} costs {checked}").into())
            }
            _ => Ok(costs),
        }
    }

    /// CP-SAT's clock starts only when its model is built.
    pub(crate) fn cp_sat(&self, kind: &str, instance: &str) -> Result<Costs, Fault> {
        let mut command = Command::new("python3");
        command
            .args([concat!(env!("CARGO_MANIFEST_DIR"), "/benches/applications/cp_sat.py"), kind]);
        command.args([self.limit.as_secs_f64().to_string(), self.threads.to_string()]);
        let child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn();
        let mut child = child.map_err(|why| format!("cannot run python3: {why}"))?;
        // If the script has ended already, its status tells why.
        _ = child.stdin.take().map(|mut input| input.write_all(instance.as_bytes()));
        let done = child.wait_with_output()?;
        if !done.status.success() {
            return Err("CP-SAT failed; it needs `pip install ortools`, or pass --alone".into());
        }
        let cost = |line: &str| -> Result<_, Fault> {
            let (seconds, cost) = line.split_once(' ').ok_or("CP-SAT printed no cost")?;
            Ok((seconds.parse()?, cost.parse()?))
        };
        String::from_utf8(done.stdout)?.lines().map(cost).collect()
    }
}
