//! Runs one solver on one instance, through the `minizinc` program.

use std::fmt;
use std::path::Path;
use std::process::{Command, Output};
use std::time::Instant;

use crate::common::Fault;
use crate::instances::Instance;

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

    /// Returns nothing if the program fails, and then shows why.
    fn minizinc(
        &self,
        add_arguments: impl FnOnce(&mut Command) -> &mut Command,
    ) -> Result<Option<Output>, Fault> {
        let mut command = Command::new("minizinc");
        let done = add_arguments(command.args(["--solver", &self.argument])).output();
        let done = done.map_err(|why| format!("cannot run minizinc: {why}"))?;
        if !done.status.success() {
            eprintln!("{}: {}", self.name, String::from_utf8_lossy(&done.stderr).trim());
        }
        Ok(done.status.success().then_some(done))
    }

    pub(crate) fn run(
        &self,
        instance: &Instance,
        seconds: u32,
        threads: usize,
    ) -> Result<Answer, Fault> {
        let stem =
            Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("contest-{}", std::process::id()));
        let [flat, output] = ["fzn", "ozn"].map(|extension| stem.with_extension(extension));
        let flattened = self.minizinc(|command| {
            command.args(["-c", "--output-mode", "dzn", "--output-objective", "--fzn"]).arg(&flat);
            command.arg("--ozn").arg(&output).args(&instance.files)
        })?;
        let answer = flattened.map_or(Ok(None), |_| self.solve(&flat, &output, seconds, threads));
        [flat, output].iter().for_each(|file| _ = std::fs::remove_file(file));
        Ok(answer?.unwrap_or(Answer { has_failed: true, ..Answer::default() }))
    }

    fn solve(
        &self,
        flat: &Path,
        output: &Path,
        seconds: u32,
        threads: usize,
    ) -> Result<Option<Answer>, Fault> {
        let model = std::fs::read_to_string(flat)?;
        let goal = model.trim_end().lines().last().unwrap_or_default();
        let (has_objective, is_maximized) =
            (!goal.ends_with("satisfy;"), goal.contains(" maximize "));
        let start = Instant::now();
        let done = self.minizinc(|command| {
            command.args(["-f", "--solver-time-limit", &(u64::from(seconds) * 1000).to_string()]);
            if threads != 1 {
                command.args(["-p", &threads.to_string()]);
            }
            command.arg("--ozn-file").arg(output).arg(flat)
        })?;
        let (elapsed, Some(done)) = (start.elapsed().as_secs_f64(), done) else { return Ok(None) };
        let text = String::from_utf8_lossy(&done.stdout);
        let has_line = |wanted| text.lines().any(|line| line == wanted);
        let is_solved = has_line("----------");
        let is_complete = has_line("==========")
            || has_line("=====UNSATISFIABLE=====")
            || is_solved && !has_objective;
        let objective =
            |line: &str| line.strip_prefix("_objective = ")?.strip_suffix(';')?.parse().ok();
        Ok(Some(Answer {
            is_solved,
            completed: (is_complete && elapsed <= seconds.into()).then_some(elapsed),
            objective: text.lines().rev().find_map(objective),
            is_maximized,
            has_failed: has_line("=====ERROR====="),
        }))
    }
}
