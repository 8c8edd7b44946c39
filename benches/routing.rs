//! Runs the `delivery` example beside PyVRP, a solver for vehicle routing alone.
//!
//! ```text
//! pip install pyvrp
//! cargo bench --bench routing -- FOLDER
//! ```
//!
//! `FOLDER` holds `.vrp` files, such as those of the repository `PyVRP/Instances`. A `.sol` file of the
//! same name gives the best known cost.

mod common;

use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

use common::report::print_table;
use common::{Fault, finish};

const SECONDS: &str = "10";

fn main() -> ExitCode {
    let folder = std::env::args().skip(1).find(|argument| !argument.starts_with('-'));
    finish(
        folder
            .ok_or_else(|| "name a folder of .vrp files".into())
            .and_then(|it| compare(it.as_ref())),
    )
}

fn compare(folder: &Path) -> Result<(), Fault> {
    let entries =
        folder.read_dir().map_err(|error| format!("cannot read {}: {error}", folder.display()))?;
    let mut files: Vec<PathBuf> =
        entries.map(|entry| Ok(entry?.path())).collect::<Result<_, Fault>>()?;
    files.retain(|file| file.extension().is_some_and(|kind| kind == "vrp"));
    files.sort();
    if files.is_empty() {
        return Err(format!("{} has no .vrp file", folder.display()).into());
    }
    let rows: Vec<_> = files.iter().map(|file| row(file)).collect::<Result<_, _>>()?;
    print_table(&["Instance", "Best known", "arcwise", "Above it", "PyVRP", "Above it"], 1, &rows);
    Ok(())
}

fn row(file: &Path) -> Result<Vec<String>, Fault> {
    let name = file.file_stem().unwrap_or_default().to_string_lossy().into_owned();
    eprintln!("{name}");
    let best =
        std::fs::read_to_string(file.with_extension("sol")).ok().as_deref().and_then(cost_in);
    let mut cells = vec![name, best.map_or("unknown".into(), |best| best.to_string())];
    for cost in [ours(file)?, pyvrp(file)?] {
        let excess =
            cost.zip(best).map(|(cost, best)| format!("{:.1}%", 100.0 * (cost / best - 1.0)));
        cells.extend([
            cost.map_or("none".into(), |cost| cost.to_string()),
            excess.unwrap_or_default(),
        ]);
    }
    Ok(cells)
}

/// The cost in a solution of CVRPLIB's form.
fn cost_in(solution: &str) -> Option<f64> {
    solution
        .lines()
        .find_map(|line| line.strip_prefix("Cost")?.trim_start_matches(':').trim().parse().ok())
}

/// The standard output of a program, which must exit with one of the codes.
fn output(command: &mut Command, codes: &[i32]) -> Result<String, Fault> {
    let name = command.get_program().display().to_string();
    let done = command.output().map_err(|error| format!("cannot run {name}: {error}"))?;
    match done.status.code().is_some_and(|code| codes.contains(&code)) {
        true => Ok(String::from_utf8(done.stdout)?),
        false => Err(format!("{name} failed: {}", String::from_utf8_lossy(&done.stderr)).into()),
    }
}

fn ours(file: &Path) -> Result<Option<f64>, Fault> {
    let mut command = Command::new(env!("CARGO"));
    command.args([
        "run",
        "--quiet",
        "--release",
        "--example",
        "delivery",
        "--",
        "--timeout",
        SECONDS,
    ]);
    Ok(cost_in(&output(command.arg(file), &[0, 1, 3])?))
}

/// It rounds distances as the example does, and then prints them in tenths if there are time windows.
fn pyvrp(file: &Path) -> Result<Option<f64>, Fault> {
    let has_windows = std::fs::read_to_string(file)?.contains("TIME_WINDOW_SECTION");
    let (rounding, unit) = if has_windows { ("dimacs", 10.0) } else { ("round", 1.0) };
    let mut command = Command::new("pyvrp");
    command.arg(file).args(["--seed", "1", "--max_runtime", SECONDS, "--round_func", rounding]);
    let table = output(&mut command, &[0])?;
    let row = table.lines().skip_while(|line| !line.starts_with("---")).nth(1).unwrap_or_default();
    match row.split_whitespace().collect::<Vec<_>>()[..] {
        [.., "Y", cost, _, _] => Ok(Some(cost.parse::<f64>()? / unit)),
        [.., "N", _, _, _] => Ok(None),
        _ => Err(format!("pyvrp printed {table:?}").into()),
    }
}
