//! Building and running the programs of both sides.

use std::env;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use crate::common::Fault;

/// Gecode's propagation level and variable order.
pub(crate) type Setting = (&'static str, &'static str);

/// After so many seconds on one search, a setting of Gecode's is out of the running.
const PATIENCE: &str = "20";
const INSTALL: &str = "it needs g++ and Gecode 6: `apt-get install g++ libgecode-dev` on Debian";

pub(crate) struct Run {
    /// The number of solvable puzzles, the number of solutions, or the optimum.
    pub(crate) answer: u64,
    pub(crate) seconds: f64,
}

/// A file of this benchmark in the build folder.
pub(crate) fn scratch(name: &str) -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join(name)
}

/// The standard output and the seconds. Exit code 1 is how the examples say "unsolvable".
fn timed(command: &mut Command) -> Result<(String, f64), Fault> {
    let start = Instant::now();
    let output = command.stdin(Stdio::null()).output();
    let seconds = start.elapsed().as_secs_f64();
    match output {
        Ok(output) if matches!(output.status.code(), Some(0 | 1)) && !output.stdout.is_empty() => {
            Ok((String::from_utf8(output.stdout)?, seconds))
        }
        Ok(output) => {
            Err(format!("{command:?} failed: {}", String::from_utf8_lossy(&output.stderr)).into())
        }
        Err(error) => Err(format!("cannot run {command:?}: {error}").into()),
    }
}

pub(crate) struct Gecode(PathBuf);

impl Gecode {
    pub(crate) fn build() -> Result<Self, Fault> {
        let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/gecode/gecode.cpp");
        let parts = ["minimodel", "search", "set", "float", "int", "kernel", "support"];
        let program = scratch("gecode");
        let status = Command::new("g++")
            .args(["-O3", "-DNDEBUG", "-std=c++17", "-pthread", "-o"])
            .args([&program, &source])
            .args(parts.map(|part| format!("-lgecode{part}")))
            .status();
        if !status.is_ok_and(|status| status.success()) {
            return Err(format!("cannot build {}; {INSTALL}", source.display()).into());
        }
        Ok(Self(program))
    }

    /// `None` if it runs out of patience.
    pub(crate) fn run(
        &self,
        problem: &[String],
        (level, order): Setting,
    ) -> Result<Option<Run>, Fault> {
        let flags = ["--level", level, "--order", order, "--seconds", PATIENCE];
        let (output, seconds) = timed(Command::new(&self.0).args(problem).args(flags))?;
        let field = |name| {
            let value = output.split_whitespace().find_map(|word| word.strip_prefix(name));
            value.and_then(|value| value.parse().ok()).ok_or(format!("Gecode printed {output:?}"))
        };
        let answer = field("answer=")?;
        Ok((field("undecided=")? == 0).then_some(Run { answer, seconds }))
    }
}

pub(crate) fn build_examples() -> Result<(), Fault> {
    let status = Command::new(env!("CARGO"))
        .args(["build", "--release", "--examples", "--target-dir"])
        .arg(scratch(".."))
        .current_dir(env!("CARGO_MANIFEST_DIR"))
        .status()?;
    status.success().then_some(()).ok_or_else(|| "cannot build the examples".into())
}

/// A command line of ours.
pub(crate) enum Ours {
    /// An example that prints a line for each puzzle.
    Solving(Vec<String>),
    /// An example whose output ends with the answer.
    Example(Vec<String>),
    /// This benchmark, run again as one of the [`plain`](crate::plain) models.
    Plain(Vec<String>),
}

impl Ours {
    pub(crate) fn run(&self) -> Result<Run, Fault> {
        let (program, arguments) = match self {
            Self::Solving(words) | Self::Example(words) => {
                (scratch("../release/examples").join(&words[0]), &words[1..])
            }
            Self::Plain(words) => (env::current_exe()?, &words[..]),
        };
        let (output, seconds) = timed(Command::new(program).args(arguments))?;
        let answer = match self {
            Self::Solving(_) => output.lines().filter(|&line| line != "unsolvable").count() as u64,
            _ => output.split_whitespace().next_back().unwrap_or_default().parse()?,
        };
        Ok(Run { answer, seconds })
    }
}
