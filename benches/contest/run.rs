//! Runs one solver on one instance, through the `minizinc` program.

use std::cmp::Ordering;
use std::fmt;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

use crate::common::Fault;
use crate::instances::Instance;

const CP_SAT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/contest/cp-sat/cp-sat.msc");

pub(crate) struct Solver {
    pub(crate) name: String,
    argument: String,
}

#[derive(Default)]
pub(crate) struct Answer {
    pub(crate) is_solved: bool,
    /// The seconds that it took to prove an optimum or that there is no solution, or to solve an
    /// instance without an objective.
    pub(crate) completed: Option<f64>,
    objective: Option<i64>,
    is_maximized: bool,
    has_failed: bool,
}

impl Answer {
    /// Whether this has a solution that the other's proof rules out.
    pub(crate) fn refutes(&self, proof: &Self) -> bool {
        let is_better = self.objective.zip(proof.objective).is_some_and(|(own, proved)| {
            if self.is_maximized { own > proved } else { own < proved }
        });
        self.is_solved && proof.completed.is_some() && (!proof.is_solved || is_better)
    }

    pub(crate) fn is_given(&self) -> bool {
        self.is_solved || self.completed.is_some()
    }

    /// This one's part of the point, as the MiniZinc Challenge scores: the better answer takes it,
    /// and equal ones split it by time.
    pub(crate) fn points_against(&self, other: &Self) -> f64 {
        let rank = |answer: &Self| {
            let sign = if answer.is_maximized { 1 } else { -1 };
            let merit = answer.objective.map(|objective| sign * i128::from(objective));
            (answer.is_given(), answer.completed.is_some(), merit)
        };
        // Starting a process should decide nothing.
        let time = |answer: &Self| answer.completed.map_or(1.0, |seconds| seconds.max(0.05));
        match rank(self).cmp(&rank(other)) {
            Ordering::Greater => 1.0,
            Ordering::Equal if self.is_given() => time(other) / (time(self) + time(other)),
            _ => 0.0,
        }
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.objective, self.is_solved, self.completed) {
            _ if self.has_failed => f.write_str("error"),
            (Some(objective), ..) => write!(f, "{objective}"),
            (_, true, _) => f.write_str("solved"),
            (_, _, Some(_)) => f.write_str("unsolvable"),
            _ => f.write_str("-"),
        }?;
        self.completed.map_or(Ok(()), |seconds| write!(f, " in {seconds:.2} s"))
    }
}

impl Solver {
    pub(crate) fn new(argument: &str) -> Self {
        let name =
            argument.strip_suffix(".msc").and_then(|path| Path::new(path).file_name()?.to_str());
        Self { name: name.unwrap_or(argument).into(), argument: argument.into() }
    }

    pub(crate) fn run(
        &self,
        instance: &Instance,
        seconds: u32,
        threads: usize,
    ) -> Result<Answer, Fault> {
        let run = |flags: &[&str]| self.run_with(flags, instance, seconds, threads);
        if self.argument != "CP-SAT" {
            return run(&[
                "--solver",
                &self.argument,
                "--solver-time-limit",
                &format!("{seconds}000"),
            ]);
        }
        // It keeps its own time, so that Python's reading of the model is not counted.
        let [portfolio, plain] = ["", " --defaults"].map(|setting| {
            run(&["--solver", CP_SAT, "--fzn-flags", &format!("--seconds {seconds}{setting}")])
        });
        let (portfolio, plain) = (portfolio?, plain?);
        Ok(if plain.points_against(&portfolio) > 0.5 { plain } else { portfolio })
    }

    fn run_with(
        &self,
        flags: &[&str],
        instance: &Instance,
        seconds: u32,
        threads: usize,
    ) -> Result<Answer, Fault> {
        let mut command = Command::new("minizinc");
        command.args(flags).args(["-f", "--compiler-statistics"]);
        command.args(["--output-mode", "dzn", "--output-objective"]);
        if threads != 1 {
            command.args(["-p", &threads.to_string()]);
        }
        let start = Instant::now();
        let done = command.args(&instance.files).output();
        let done = done.map_err(|why| format!("cannot run minizinc: {why}"))?;
        let (elapsed, text) =
            (start.elapsed().as_secs_f64(), String::from_utf8_lossy(&done.stdout));
        let last = |prefix| text.lines().rev().find_map(|line| line.strip_prefix(prefix));
        if !done.status.success() || last("=====ERROR=====").is_some() {
            eprintln!("{}: {}", self.name, String::from_utf8_lossy(&done.stderr).trim());
            return Ok(Answer { has_failed: true, ..Answer::default() });
        }
        let flattening = last("%%%mzn-stat: flatTime=").and_then(|time| time.parse::<f64>().ok());
        let own_time = last("%%%mzn-stat: solveTime=").and_then(|time| time.parse().ok());
        let flattening = flattening.ok_or("minizinc did not time its flattening")?;
        let solving = own_time.unwrap_or(elapsed - flattening).max(0.0);
        let (method, is_solved) = (last("%%%mzn-stat: method="), last("----------").is_some());
        let is_complete = last("==========").or(last("=====UNSATISFIABLE=====")).is_some()
            || is_solved && method == Some("\"satisfy\"");
        Ok(Answer {
            is_solved,
            completed: (is_complete && solving <= seconds.into()).then_some(solving),
            objective: last("_objective = ").and_then(|rest| rest.strip_suffix(';')?.parse().ok()),
            is_maximized: method == Some("\"maximize\""),
            has_failed: false,
        })
    }
}
