//! Colors the vertices of a graph so that no edge joins two of one color.
//!
//! ```text
//! cargo run --release --example coloring -- graph.col
//! ```

mod common;

use std::collections::{BTreeMap, TryReserveError};
use std::fmt::Write;
use std::io::Read;
use std::path::PathBuf;
use std::process::ExitCode;

use arcwise::models::coloring::{FewestColors, Reader, Warning};
use arcwise::models::{Error, GraphColoring};
use arcwise::{ModelError, Relation, Solver};
use clap::Parser;

use common::{Attempt, Fault, Options, Verdict, console, driver, joined, progress};

const BUILT_IN: &str = "\
    c The Petersen graph: a pentagon, five spokes and a pentagram\n\
    p edge 10 15\n\
    e 1 2\n e 2 3\n e 3 4\n e 4 5\n e 5 1\n\
    e 1 6\n e 2 7\n e 3 8\n e 4 9\n e 5 10\n\
    e 6 8\n e 8 10\n e 10 7\n e 7 9\n e 9 6";

/// Colors the vertices of a graph so that no edge joins two of one color.
#[derive(Debug, Parser)]
#[command(name = "coloring")]
struct Arguments {
    /// A DIMACS .col file, a list of edges or a Matrix Market file, or `-` for standard input [default: the Petersen graph]
    file: Option<PathBuf>,
    /// Use at most K colors [default: the fewest]
    #[arg(long, value_name = "K", allow_negative_numbers = true)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=GraphColoring::MAX_VERTICES as i64))]
    colors: Option<u32>,
    #[command(flatten)]
    options: Options,
}

/// A graph as its file has it.
struct Input {
    graph: GraphColoring,
    /// The number of the first vertex.
    first: usize,
    warnings: Vec<Warning>,
}

fn main() -> ExitCode {
    let Arguments { file, colors, options } = Arguments::parse();
    if options.shard.is_some() && colors.is_none() && !options.count {
        console::fail("'--shard' needs '--colors': a shard cannot prove how few colors will do");
    }
    let decide = |input: &Input, attempt: &mut Attempt<'_>| {
        input.warnings.iter().for_each(|warning| console::note(format_args!("warning: {warning}")));
        match colors {
            Some(colors) => with_colors(input, colors, attempt),
            None => with_fewest(input, attempt),
        }
    };
    driver::run_file(&options, file.as_deref(), BUILT_IN, graphs, decide)
}

fn graphs(input: impl Read) -> impl Iterator<Item = Result<Input, Error>> {
    let mut reader = Reader::new(input);
    std::iter::from_fn(move || {
        let graph = reader.next()?;
        let (first, warnings) = (reader.first_vertex(), reader.warnings().into());
        Some(graph.map(|graph| Input { graph, first, warnings }))
    })
}

fn with_colors(input: &Input, colors: u32, attempt: &mut Attempt<'_>) -> Result<Verdict, Fault> {
    let (graph, options) = (&input.graph, attempt.options);
    // Colors can be renamed, so a clique may as well get the first ones. A count needs them all.
    let clique = if options.count { Vec::new() } else { graph.clique() };
    if clique.len() > colors as usize {
        let (vertices, needed) =
            (joined(clique.iter().map(|vertex| vertex + input.first), ", "), clique.len());
        let cause = format!("Vertices {vertices} all share edges, so they need {needed} colors.");
        return Ok(Verdict::Unsolvable(Some(cause)));
    }
    let solver = Solver::new(&graph.with_colors(colors))?;
    let search = solver.search().givens(clique.into_iter().zip(1..));
    attempt.decide(search, &phrase(input), |coloring| show(input, coloring.values(), options))
}

fn with_fewest(input: &Input, attempt: &mut Attempt<'_>) -> Result<Verdict, Fault> {
    let options = attempt.options;
    let fewest = attempt.unsharded(|attempt| fewest_colors(input, attempt))?;
    let best = || show(input, fewest.colors(), options);
    Ok(match fewest.stop() {
        Some(stop) => {
            let bound = format!("At least {} colors are needed.", fewest.lower_bound());
            Verdict::Unproved(best(), stop, bound)
        }
        None if options.count => with_colors(input, fewest.count(), attempt)?,
        None => Verdict::Optimal(best(), "no coloring has fewer colors.".to_owned()),
    })
}

fn fewest_colors(input: &Input, attempt: &mut Attempt<'_>) -> Result<FewestColors, ModelError> {
    input.graph.fewest_colors_with(|search, colors| {
        progress::set_best(&format!("{} colors", colors + 1));
        attempt.solve(search, &phrase(input))
    })
}

fn phrase(input: &Input) -> impl Fn(&usize, Relation, &u32) -> String {
    |vertex, relation, color| format!("color of vertex {} {relation} {color}", vertex + input.first)
}

fn show(input: &Input, colors: &[u32], options: &Options) -> String {
    let text = if options.line { line(colors) } else { classes(colors, input.first) };
    text.unwrap_or_else(|_| {
        console::fail("the coloring is too large to print in the memory at hand")
    })
}

fn line(colors: &[u32]) -> Result<String, TryReserveError> {
    let mut text = String::new();
    colors.iter().try_for_each(|&color| append(&mut text, color as usize))?;
    Ok(text)
}

fn classes(colors: &[u32], first: usize) -> Result<String, TryReserveError> {
    let mut classes = BTreeMap::<u32, String>::new();
    for (&color, vertex) in colors.iter().zip(first..) {
        append(classes.entry(color).or_default(), vertex)?;
    }
    let mut text = format!("Colors used: {}", classes.len());
    for (color, vertices) in classes {
        let label = format!("\nColor {color}: ");
        text.try_reserve(label.len() + vertices.len())?;
        text.extend([label, vertices]);
    }
    Ok(text)
}

/// Adds a number to a list that may be too long for the memory.
fn append(list: &mut String, number: usize) -> Result<(), TryReserveError> {
    list.try_reserve(" 10000000".len())?;
    let space = if list.is_empty() { "" } else { " " };
    write!(list, "{space}{number}").expect("a string takes any text");
    Ok(())
}
