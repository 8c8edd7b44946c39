//! Times whole processes beside Gecode's, on one thread. See `docs/performance.md`.
//!
//! ```text
//! cargo bench --bench gecode -- DATA_FOLDER [PART_OF_A_ROW_NAME]
//! ```

#[path = "../common/mod.rs"]
mod common;
mod data;
mod plain;
mod programs;
mod rows;

use std::path::Path;
use std::process::ExitCode;

use common::report::{print_table, significant, time};
use common::{Fault, finish, median};
use programs::{Gecode, Run};
use rows::Row;

const ROUNDS: usize = 5;

fn main() -> ExitCode {
    let arguments: Vec<_> = std::env::args().skip(1).filter(|word| word != "--bench").collect();
    finish(match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        [plain::TABLES, file] => plain::count_tables(file),
        [plain::COLORING, file, colors] => plain::count_colorings(file, colors),
        [folder] => compare(folder.as_ref(), ""),
        [folder, filter] => compare(folder.as_ref(), filter),
        _ => Err(format!(
            "name a data folder: cargo bench --bench gecode -- FOLDER\n{}",
            data::downloads()
        )
        .into()),
    })
}

fn compare(folder: &Path, filter: &str) -> Result<(), Fault> {
    let suites = [rows::suite(folder)?, rows::plain_models()?];
    let gecode = Gecode::build()?;
    programs::build_examples()?;
    for suite in suites {
        let (mut table, mut logarithms) = (Vec::new(), Vec::new());
        for row in suite.iter().filter(|row| row.name.contains(filter)) {
            let (cells, ratio) =
                measure(row, &gecode).map_err(|why| format!("{}: {why}", row.name))?;
            table.push(cells);
            logarithms.push(ratio.ln());
        }
        if !table.is_empty() {
            let mean = (logarithms.iter().sum::<f64>() / logarithms.len() as f64).exp();
            table.push(
                ["Geometric mean", "", "", "", &significant(mean, 3)].map(String::from).into(),
            );
            print_table(&["Problem", "Gecode's setting", "arcwise", "Gecode", "Ratio"], 2, &table);
        }
    }
    Ok(())
}

/// Gives Gecode the fastest of the row's settings, then runs the two sides in turn.
fn measure(row: &Row, gecode: &Gecode) -> Result<(Vec<String>, f64), Fault> {
    eprintln!("{}", row.name);
    let mut trials = Vec::new();
    for &setting in row.settings {
        trials.extend(gecode.run(&row.theirs, setting)?.map(|run| (run.seconds, setting)));
    }
    let fastest = trials.into_iter().min_by(|a, b| a.0.total_cmp(&b.0));
    let (_, setting) = fastest.ok_or("Gecode did not finish")?;
    let mut pairs: Vec<(Run, Run)> = Vec::new();
    for _ in 0..ROUNDS {
        let ours = row.ours.run()?;
        let theirs = gecode.run(&row.theirs, setting)?.ok_or("Gecode did not finish")?;
        if ours.answer != theirs.answer {
            return Err(format!("we answer {}, and Gecode {}", ours.answer, theirs.answer).into());
        }
        pairs.push((ours, theirs));
    }
    let ratio = median(pairs.iter().map(|(ours, theirs)| theirs.seconds / ours.seconds));
    let cells = vec![
        row.name.clone(),
        format!("{}, {}", setting.0, setting.1),
        time(median(pairs.iter().map(|(ours, _)| ours.seconds))),
        time(median(pairs.iter().map(|(_, theirs)| theirs.seconds))),
        significant(ratio, 3),
    ];
    Ok((cells, ratio))
}
