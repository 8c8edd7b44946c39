use std::collections::HashSet;

use arcwise::models::GraphColoring;
use arcwise::{Inference, ModelErrorKind, Stop};
use proptest::prelude::*;

use crate::{all_lists, count};

fn pairs(vertices: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..vertices).flat_map(|b| (0..b).map(move |a| (a, b)))
}

fn graphs(most_vertices: usize) -> impl Strategy<Value = GraphColoring> {
    (0..=most_vertices, prop::collection::vec(any::<bool>(), most_vertices.pow(2))).prop_map(
        |(vertices, kept)| {
            let edges = pairs(vertices).zip(kept).filter_map(|(edge, kept)| kept.then_some(edge));
            GraphColoring::new(vertices, edges).unwrap()
        },
    )
}

fn colorings(graph: &GraphColoring, colors: u8) -> impl Iterator<Item = Vec<u8>> {
    all_lists(graph.vertex_count(), colors).filter(|list| graph.is_solved_by(list))
}

fn is_clique(graph: &GraphColoring, vertices: &[usize]) -> bool {
    pairs(vertices.len()).all(|(a, b)| graph.has_edge(vertices[a], vertices[b]))
}

/// Mycielski's graph that needs so many colors, though it has no triangle.
fn mycielski(colors: u32) -> GraphColoring {
    (2..colors).fold(GraphColoring::new(2, [(0, 1)]).unwrap(), |graph, _| {
        let n = graph.vertex_count();
        let copies = graph.edges().flat_map(|(a, b)| [(a, b), (a + n, b), (a, b + n)]);
        GraphColoring::new(2 * n + 1, copies.chain((n..2 * n).map(|copy| (copy, 2 * n)))).unwrap()
    })
}

proptest! {
    #[test]
    fn counts_are_those_of_brute_force(graph in graphs(6), colors in 0..=4_u8) {
        let expected = colorings(&graph, colors).count() as u64;
        prop_assert_eq!(count(&graph.with_colors(colors.into())), expected);
    }

    #[test]
    fn the_fewest_colors_are_those_of_brute_force(graph in graphs(8)) {
        let expected = (0..).find(|&colors| colorings(&graph, colors).next().is_some()).unwrap();
        let fewest = graph.fewest_colors();
        prop_assert!(fewest.is_proved() && graph.is_solved_by(fewest.colors()));
        prop_assert_eq!((fewest.count(), fewest.lower_bound()), (expected.into(), expected.into()));
    }

    #[test]
    fn search_improves_on_the_greedy_coloring_until_it_is_the_best(graph in graphs(24)) {
        let fewest = graph.fewest_colors();
        prop_assert!(graph.is_solved_by(fewest.colors()));
        let used: HashSet<_> = fewest.colors().iter().copied().collect();
        prop_assert_eq!(used, (1..=fewest.count()).collect());
        if let Some(fewer) = fewest.count().checked_sub(1) {
            prop_assert_eq!(count(&graph.with_colors(fewer)), 0);
        }
    }

    #[test]
    fn the_clique_of_a_small_graph_is_a_largest_one(graph in graphs(10)) {
        let subsets = all_lists(graph.vertex_count(), 2)
            .map(|marks| (0..marks.len()).filter(|&vertex| marks[vertex] == 2).collect::<Vec<_>>());
        let largest = subsets.filter(|subset| is_clique(&graph, subset)).map(|subset| subset.len()).max();
        let clique = graph.clique();
        prop_assert!(is_clique(&graph, &clique));
        prop_assert_eq!(Some(clique.len()), largest);
    }
}

#[test]
fn search_proves_what_no_clique_can() {
    let (graph, mut asked) = (mycielski(5), Vec::new());
    let fewest = graph.fewest_colors_with(|search, colors| {
        asked.push(colors);
        search.inference(Inference::ForwardChecking).solve()
    });
    assert_eq!((graph.clique().len(), fewest.unwrap().lower_bound()), (2, 5));
    assert_eq!(asked.last(), Some(&4));
}

#[test]
fn the_best_coloring_survives_a_limit() {
    let graph = mycielski(7);
    let fewest = graph.fewest_colors_with(|search, _| search.node_limit(200).solve()).unwrap();
    assert!(!fewest.is_proved() && graph.is_solved_by(fewest.colors()));
    assert_eq!((fewest.stop(), fewest.lower_bound()), (Some(Stop::NodeLimit), 2));
}

#[test]
fn an_invalid_setting_is_an_error() {
    let result = mycielski(4).fewest_colors_with(|search, _| search.given(99, 1).solve());
    assert_eq!(result.unwrap_err().kind(), ModelErrorKind::UnknownVariable);
}

#[test]
fn large_graphs_are_colored() {
    // Each vertex meets the next five, and one hub meets them all.
    let n = 100_000;
    let band = (1..n).flat_map(|a| (a + 1..n.min(a + 6)).map(move |b| (a, b)));
    let sparse = GraphColoring::new(n, band.chain((1..n).map(|other| (0, other)))).unwrap();
    let complete = GraphColoring::new(500, pairs(500)).unwrap();
    for (graph, colors) in [(sparse, 7), (complete, 500)] {
        let fewest = graph.fewest_colors();
        assert!(graph.is_solved_by(fewest.colors()));
        assert_eq!(fewest.count(), colors);
    }
}
