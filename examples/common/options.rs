//! The flags that all solving examples take, and what they do to a search.

use std::fmt;
use std::time::Duration;

use arcwise::order::{Degree, DomWdeg, InputOrder, Lcv, Mrv, Plain, Random};
use arcwise::{Csp, Inference, Search};
use clap::{Args, ValueEnum};

use super::Fault;

const MOST_THREADS: usize = 1024;
/// Where there is no solution, annealing would never end by itself.
const ANNEALING_TIME: Duration = Duration::from_secs(10);

#[derive(Args, Debug)]
#[command(
    next_help_heading = "Search",
    max_term_width = 100,
    after_help = "\
Exit code: 2 for bad input or usage; else 3 if anything is undecided, as after Ctrl-C; else 1 if a \
puzzle has no solution; else 0."
)]
pub(crate) struct Options {
    /// How much to deduce at each node [default: full]
    #[arg(long, value_name = "LEVEL")]
    inference: Option<InferenceName>,
    /// Which variable to branch on; this makes the search the textbook's
    #[arg(long, value_name = "ORDER")]
    variables: Option<VariableOrderName>,
    /// Which value to try first
    #[arg(long, value_name = "ORDER")]
    values: Option<ValueOrderName>,
    /// The seed of all random choices [default: 0]
    #[arg(long, value_name = "N")]
    pub(crate) seed: Option<u64>,
    /// Learn from every failure, or from none
    #[arg(long, value_name = "SWITCH")]
    learning: Option<Switch>,
    /// Restart now and then, or never
    #[arg(long, value_name = "SWITCH")]
    restarts: Option<Switch>,
    /// Give up on a puzzle after this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    timeout: Option<Duration>,
    /// Use N threads, or with 0 one for each core [default: 1]
    #[arg(long, value_name = "N", value_parser = threads, allow_negative_numbers = true)]
    pub(super) threads: Option<usize>,
    /// Search only part I of N, counted from 1
    #[arg(long, value_name = "I/N", value_parser = shard)]
    pub(crate) shard: Option<Shard>,
    /// Use simulated annealing instead of complete search, for 10 seconds unless --timeout says
    #[arg(long, conflicts_with_all = [
        "inference", "variables", "values", "learning", "restarts", "shard", "count", "trace",
    ])]
    pub(crate) anneal: bool,

    /// Print one line a puzzle: the solution, `unsolvable` or `undecided`
    #[arg(long, help_heading = "Output")]
    pub(crate) line: bool,
    /// Print the number of solutions, one line a puzzle
    #[arg(long, help_heading = "Output")]
    pub(crate) count: bool,
    /// Stop counting at K solutions, and print `K+`
    #[arg(long, help_heading = "Output", value_name = "K", requires = "count")]
    #[arg(value_parser = clap::value_parser!(u64).range(1..))]
    pub(super) limit: Option<u64>,
    /// Print the total effort on standard error
    #[arg(long, help_heading = "Output")]
    pub(super) stats: bool,
    /// Print each choice, failure and backtrack on standard error
    #[arg(long, help_heading = "Output", conflicts_with = "threads")]
    pub(super) trace: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum InferenceName {
    None,
    Forward,
    Full,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum VariableOrderName {
    Input,
    Mrv,
    Degree,
    MrvDegree,
    DomWdeg,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum ValueOrderName {
    Plain,
    Lcv,
    Random,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum Switch {
    On,
    Off,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Shard {
    pub(super) index: usize,
    pub(super) count: usize,
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}

impl Options {
    /// Refuses the conflicts that depend on the flags' values.
    pub(super) fn check(&self) -> Result<(), Fault> {
        let is_textbook = self.inference.is_some_and(|level| level != InferenceName::Full);
        for (flag, switch) in [("--learning", self.learning), ("--restarts", self.restarts)] {
            if is_textbook && switch == Some(Switch::On) {
                return Err(format!("'{flag} on' needs '--inference full'").into());
            }
        }
        Ok(())
    }

    /// The time that each puzzle may take.
    pub(crate) fn time_limit(&self) -> Option<Duration> {
        self.timeout.or(self.anneal.then_some(ANNEALING_TIME))
    }

    /// Applies a model's own settings, unless `--variables` asks for the textbook's search. Any
    /// other flag overrides the one setting that it names.
    pub(crate) fn tuned<S>(&self, search: S, tune: impl FnOnce(S) -> S) -> S {
        if self.variables.is_some() { search } else { tune(search) }
    }

    /// Passes on the choices that the user made, and leaves the rest to the solver.
    pub(super) fn steer<'s, C: Csp + 's>(&self, mut search: Search<'s, C>) -> Search<'s, C> {
        if let Some(level) = self.inference {
            search = search.inference(match level {
                InferenceName::None => Inference::None,
                InferenceName::Forward => Inference::ForwardChecking,
                InferenceName::Full => Inference::Full,
            });
        }
        if let Some(order) = self.variables {
            search = match order {
                VariableOrderName::Input => search.variable_order(InputOrder),
                VariableOrderName::Mrv => search.variable_order(Mrv),
                VariableOrderName::Degree => search.variable_order(Degree),
                VariableOrderName::MrvDegree => search.variable_order(Mrv.then(Degree)),
                VariableOrderName::DomWdeg => search.variable_order(DomWdeg),
            };
        }
        if let Some(order) = self.values {
            search = match order {
                ValueOrderName::Plain => search.value_order(Plain),
                ValueOrderName::Lcv => search.value_order(Lcv),
                ValueOrderName::Random => search.value_order(Random),
            };
        }
        if let Some(seed) = self.seed {
            search = search.seed(seed);
        }
        if let Some(switch) = self.learning {
            search = search.learning(switch == Switch::On);
        }
        if let Some(switch) = self.restarts {
            search = search.restarts(switch == Switch::On);
        }
        search
    }
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.ok_or("expected a finite number of seconds, 0 or more, such as 2.5")
}

fn threads(text: &str) -> Result<usize, String> {
    match text.parse() {
        _ if cfg!(not(feature = "parallel")) => {
            Err("this program was built without the `parallel` feature".to_owned())
        }
        Ok(0) => Ok(std::thread::available_parallelism().map_or(1, usize::from)),
        Ok(threads @ ..=MOST_THREADS) => Ok(threads),
        _ => Err(format!("expected a number from 0 to {MOST_THREADS}")),
    }
}

fn shard(text: &str) -> Result<Shard, &'static str> {
    let shard = text.split_once('/').and_then(|(index, count)| {
        Some(Shard { index: index.parse().ok()?, count: count.parse().ok()? })
    });
    shard
        .filter(|shard| (1..=shard.count).contains(&shard.index))
        .ok_or("expected I/N with I from 1 to N, such as 2/8")
}
