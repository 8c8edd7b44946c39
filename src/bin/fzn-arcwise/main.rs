//! Solves a FlatZinc model, which makes arcwise a solver for MiniZinc.
//!
//! `read` parses the file, and hands each constraint to `translate`, which adds it to a `model`.
//! That is a `Csp`, which `solve` searches and `report` prints.

mod model;
mod options;
mod read;
mod register;
mod report;
mod solve;
mod translate;

use std::process::ExitCode;
use std::time::Instant;

use options::Command;

/// What goes wrong is told in one line.
type Result<T> = std::result::Result<T, String>;

fn run(start: Instant) -> Result<()> {
    match Command::parse(std::env::args_os().skip(1))? {
        Command::Help => report::print(options::HELP),
        Command::Version => report::print(concat!("fzn-arcwise ", env!("CARGO_PKG_VERSION"), "\n")),
        Command::Register(folder) => {
            let written = register::register(folder)?;
            report::print(&format!("Wrote {}\n", written.display()));
        }
        Command::Solve(options) => solve::solve(&options, start)?,
    }
    Ok(())
}

fn main() -> ExitCode {
    match run(Instant::now()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(message) => {
            eprintln!("fzn-arcwise: {message}");
            ExitCode::FAILURE
        }
    }
}
