//! Our side of the problems that no example states: plain models, with default settings.

use std::collections::BTreeSet;
use std::fs;

use arcwise::models::GraphColoring;
use arcwise::{Csp, Solver, Variables};
use fastrand::Rng;

use crate::common::Fault;

pub(crate) const TABLES: &str = "--count-tables";
pub(crate) const COLORING: &str = "--count-colorings";

fn print_count(solver: &Solver<impl Csp>) -> Result<(), Fault> {
    println!("{}", solver.search().count()?.found());
    Ok(())
}

/// Unlike the `coloring` example, this breaks no symmetry.
pub(crate) fn count_colorings(file: &str, colors: &str) -> Result<(), Fault> {
    let graph: GraphColoring = fs::read_to_string(file)?.parse()?;
    print_count(&Solver::new(&graph.with_colors(colors.parse()?))?)
}

/// Reads what [`RandomTables::text`] writes.
pub(crate) fn count_tables(file: &str) -> Result<(), Fault> {
    let text = fs::read_to_string(file)?;
    let numbers: Vec<usize> =
        text.split_ascii_whitespace().map(str::parse).collect::<Result<_, _>>()?;
    let mut rest = &numbers[..];
    let mut take = |count: usize| rest.split_off(..count).ok_or("the file ends early");
    let header = take(3)?;
    let mut tables = Vec::new();
    for _ in 0..header[2] {
        let shape = take(2)?;
        tables.push((take(shape[0])?, take(shape[0] * shape[1])?));
    }
    let mut variables = Variables::new();
    let handles = variables.add_many(header[0], 0..header[1]);
    print_count(&Solver::with_constraints(&variables, |rules| {
        for &(scope, cells) in &tables {
            rules.table(scope.iter().map(|&index| handles[index]), cells.chunks(scope.len()));
        }
    })?)
}

/// The shape of a problem of random tables on random scopes.
pub(crate) struct RandomTables {
    pub(crate) variables: usize,
    pub(crate) values: u8,
    pub(crate) tables: usize,
    pub(crate) arity: usize,
    pub(crate) rows: usize,
}

impl RandomTables {
    /// "variables values tables", then for each table "arity rows", its scope and its rows.
    pub(crate) fn text(&self, rng: &mut Rng) -> String {
        let Self { variables, values, tables, arity, rows } = *self;
        let mut lines = vec![vec![variables, values.into(), tables]];
        for _ in 0..tables {
            lines.extend([vec![arity, rows], rng.choose_multiple(0..variables, arity)]);
            let mut allowed = BTreeSet::new();
            while allowed.len() < rows {
                allowed.insert((0..arity).map(|_| rng.u8(..values).into()).collect());
            }
            lines.extend(allowed);
        }
        let line = |numbers: &Vec<usize>| {
            numbers.iter().map(usize::to_string).collect::<Vec<_>>().join(" ") + "\n"
        };
        lines.iter().map(line).collect()
    }
}
