//! Builds and solves an easy sparse coloring at two sizes, with default settings.
//!
//! ```text
//! cargo bench --bench scale
//! ```

mod common;

use std::process::ExitCode;
use std::time::Instant;

use arcwise::Solver;
use arcwise::models::GraphColoring;
use fastrand::Rng;

use common::report::{print_table, significant, time, with_commas};
use common::{Fault, finish, instances, median};

const VERTICES: [usize; 2] = [10_000, 100_000];
const EDGES_PER_VERTEX: usize = 5;
const COLORS: u32 = 8;
const ROUNDS: usize = 21;

fn main() -> ExitCode {
    finish(run())
}

fn run() -> Result<(), Fault> {
    let graph = |vertices| {
        instances::graph(vertices, EDGES_PER_VERTEX * vertices, None, &mut Rng::with_seed(1))
    };
    let mut sizes = Vec::new();
    for vertices in VERTICES {
        sizes.push((vertices, graph(vertices)?, Vec::new()));
    }
    // The sizes take turns of about equal length, so that a busy machine slows them alike.
    for _ in 0..ROUNDS {
        for (vertices, graph, times) in &mut sizes {
            for _ in 0..VERTICES[1] / *vertices {
                times.push(build_and_solve(graph)?);
            }
        }
    }
    let (mut rows, mut smallest) = (Vec::new(), None);
    for (vertices, graph, times) in sizes {
        let (edges, seconds) = (EDGES_PER_VERTEX * vertices, median(times));
        let heap = allocation_counter::measure(|| drop(build_and_solve(&graph)));
        let megabytes = heap.bytes_max as f64 / 1e6;
        let (least_seconds, least_megabytes) = *smallest.get_or_insert((seconds, megabytes));
        rows.push(vec![
            with_commas(vertices as u64),
            with_commas(edges as u64),
            time(seconds),
            significant(seconds / least_seconds, 3),
            format!("{} MB", significant(megabytes, 3)),
            significant(megabytes / least_megabytes, 3),
        ]);
    }
    print_table(&["Vertices", "Edges", "Time", "Growth", "Peak heap", "Growth"], 0, &rows);
    Ok(())
}

/// Returns the seconds that it took.
fn build_and_solve(graph: &GraphColoring) -> Result<f64, Fault> {
    let start = Instant::now();
    let solution = Solver::new(&graph.with_colors(COLORS))?.search().solve()?.solution();
    let seconds = start.elapsed().as_secs_f64();
    match solution {
        Some(colors) if graph.is_solved_by(colors.values()) => Ok(seconds),
        _ => Err("the solver did not color the graph".into()),
    }
}
