//! The command line, whose flags the FlatZinc specification sets.

use std::ffi::OsString;
use std::path::PathBuf;
use std::str::FromStr;
use std::time::Duration;

use crate::Result;

pub(crate) const HELP: &str = "\
Solves a FlatZinc model with arcwise.

Usage: fzn-arcwise [OPTIONS] MODEL.fzn
       fzn-arcwise --register [FOLDER]

Options:
  -a          Print all solutions, or each better one when optimizing
  -n COUNT    Stop after so many solutions, unless optimizing; 0 is all
  -i          Print each better solution when optimizing
  -f          Free search: take the search annotations as advice
  -s          Print statistics
  -v          Log progress to the standard error stream
  -p THREADS  Search on so many threads; 0 is one for each core
  -r SEED     The random seed
  -t MS       Stop after so many milliseconds, reading included; 0 is never
  --register  Install the solver configuration and library for MiniZinc,
              by default in ~/.minizinc/solvers
  --version   Print the version
  -h, --help  Print this help
";

pub(crate) enum Command {
    Help,
    Version,
    Register(Option<PathBuf>),
    Solve(Options),
}

#[derive(Default)]
pub(crate) struct Options {
    pub(crate) file: PathBuf,
    pub(crate) all: bool,
    pub(crate) count: Option<u64>,
    pub(crate) intermediate: bool,
    pub(crate) free: bool,
    pub(crate) statistics: bool,
    pub(crate) verbose: bool,
    pub(crate) threads: Option<usize>,
    pub(crate) seed: u64,
    pub(crate) time_limit: Option<Duration>,
}

fn number<T: FromStr>(flag: &str, text: Option<OsString>) -> Result<T> {
    let text = text.ok_or_else(|| format!("{flag} needs a number"))?;
    let text = text.to_string_lossy();
    text.parse().map_err(|_| format!("{flag} needs a whole number in range, not `{text}`"))
}

impl Command {
    pub(crate) fn parse(mut arguments: impl Iterator<Item = OsString>) -> Result<Self> {
        let (mut options, mut path, mut register) = (Options::default(), None::<PathBuf>, false);
        while let Some(argument) = arguments.next() {
            match &*argument.to_string_lossy() {
                "-h" | "--help" => return Ok(Self::Help),
                "--version" => return Ok(Self::Version),
                "--register" => register = true,
                "-a" => options.all = true,
                "-i" => options.intermediate = true,
                "-f" => options.free = true,
                "-s" => options.statistics = true,
                "-v" => options.verbose = true,
                "-n" => options.count = Some(number("-n", arguments.next())?),
                "-p" => options.threads = Some(number("-p", arguments.next())?),
                "-r" => {
                    // MiniZinc passes seeds of either sign.
                    let seed: i128 = number("-r", arguments.next())?;
                    options.seed = seed.rem_euclid(1 << 64).try_into().unwrap_or_default();
                }
                "-t" => {
                    let limit = Duration::from_millis(number("-t", arguments.next())?);
                    options.time_limit = (!limit.is_zero()).then_some(limit);
                }
                flag if flag.starts_with('-') => {
                    return Err(format!("there is no option {flag}; see --help"));
                }
                second if path.is_some() => return Err(format!("`{second}` is a second path")),
                _ => path = Some(PathBuf::from(&argument)),
            }
        }
        if register {
            return Ok(Self::Register(path));
        }
        if cfg!(not(feature = "parallel")) && options.threads.is_some_and(|threads| threads > 1) {
            return Err("-p needs a build with the feature `parallel`".into());
        }
        let file = path.ok_or("no FlatZinc file is given; see --help")?;
        Ok(Self::Solve(Options { file, ..options }))
    }
}
