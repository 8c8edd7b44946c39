use arcwise::models::GraphColoring;

use crate::support::{feed, run};

const PENTAGON: &str = "p edge 5 5\ne 1 2\ne 2 3\ne 3 4\ne 4 5\ne 5 1\n";
const TRIANGLE: &str = "p edge 4 3\ne 1 2\ne 2 4\ne 4 1\n";

#[test]
fn the_fewest_colors_are_found() {
    run("coloring").exits(0).shows("Colors used: 3\nColor 1: ").says("Proved: ");
    let colors = feed("coloring - --line", PENTAGON).exits(0).numbers();
    assert!(PENTAGON.parse::<GraphColoring>().unwrap().is_solved_by(&colors));
    assert_eq!((colors.iter().min(), colors.iter().max()), (Some(&1), Some(&3)));
}

#[test]
fn a_count_breaks_no_symmetry() {
    let both = [PENTAGON, TRIANGLE].concat();
    feed("coloring - --colors 4 --count", &both).exits(0).prints(&["240", "96"]);
    feed("coloring - --colors 2 --count", &both).exits(0).prints(&["0", "0"]);
    feed("coloring - --count", &both).exits(0).prints(&["30", "18"]);
}

#[test]
fn too_few_colors_are_unsolvable() {
    feed("coloring - --colors 2 --line", PENTAGON).exits(1).prints(&["unsolvable"]);
    feed("coloring - --colors 2", TRIANGLE)
        .exits(1)
        .prints(&["Unsolvable CSP", "Vertices 1, 2, 4 all share edges, so they need 3 colors."]);
}

#[test]
fn an_unproved_coloring_is_shown_but_undecided() {
    run("coloring --timeout 0").exits(3).shows("Colors used: ").shows("may be a better solution");
    run("coloring --timeout 0 --line").exits(3).prints(&["undecided"]).says("best so far: ");
}

#[test]
fn an_unproved_coloring_comes_with_its_bound() {
    run("coloring --timeout 0").shows("At least 2 colors are needed.");
}

#[test]
fn a_list_of_edges_keeps_its_own_numbers() {
    feed("coloring - --colors 2", "0 1\n1 2\n2 0").exits(1).shows("Vertices 0, 1, 2 all");
    feed("coloring -", "0 1").exits(0).shows(": 0\n").shows(": 1\n");
}

#[test]
fn a_self_loop_is_ignored_with_a_warning() {
    feed("coloring - --line", "p edge 1 1\ne 1 1\n")
        .exits(0)
        .prints(&["1"])
        .says("warning: line 2: ignored 1 self-loop");
}
