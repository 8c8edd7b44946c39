//! Plain search, once warm, allocates nothing for each node.

use arcwise::order::{Degree, Lcv, Mrv};
use arcwise::{Inference, Search, Solver, Variables, sum};

type Board = Variables<i64>;

/// Queens, with a constraint of each other kind that filters in its own way.
fn board() -> Solver<Board> {
    let mut variables = Variables::new();
    let rows = variables.add_many(10, 0..10);
    Solver::with_constraints(&variables, |rules| {
        rules.all_different(&rows);
        rules.all_different_offset(rows.iter().zip(0..));
        rules.all_different_offset(rows.iter().zip((0..10).rev()));
        rules.linear(sum(&rows[..4]).at_most(24));
        rules.predicate(&rows[2..4], |pair| pair[0] * pair[1] != 12);
        rules.predicate(&rows[4..7], |three| three[0] + three[1] != three[2]);
        rules.any_of(|either| {
            either.less(rows[0], rows[9]);
            either.less(rows[1], rows[8]);
        });
    })
    .unwrap()
}

/// The nodes and the allocations of a count that is cut off at `nodes`.
fn effort(search: Search<'_, Board>, nodes: u64) -> (u64, u64) {
    let mut search = search.node_limit(nodes);
    let allocations = allocation_counter::measure(|| _ = search.count().unwrap());
    (search.statistics().expanded, allocations.count_total)
}

/// Checks that thousands of nodes take no more allocations than the first does.
#[track_caller]
fn assert_nodes_are_free(configure: impl Fn(Search<'_, Board>) -> Search<'_, Board>) {
    let solver = board();
    let (_, when_cold) = effort(configure(solver.search()), u64::MAX);
    let (_, for_one_node) = effort(configure(solver.search()), 1);
    let (nodes, for_all_nodes) = effort(configure(solver.search()), u64::MAX);
    assert!(nodes > 2000, "only {nodes} nodes");
    assert!(when_cold > for_all_nodes, "the counter sees nothing");
    assert_eq!(for_all_nodes, for_one_node);
}

#[test]
fn the_default_search_without_learning() {
    assert_nodes_are_free(|search| search.learning(false));
}

#[test]
fn plain_backtracking() {
    assert_nodes_are_free(|search| search.inference(Inference::None));
}

#[test]
fn forward_checking_with_degree_and_lcv() {
    assert_nodes_are_free(|search| {
        search.inference(Inference::ForwardChecking).variable_order(Degree).value_order(Lcv)
    });
}

#[test]
fn full_propagation_with_mrv_degree_and_lcv() {
    assert_nodes_are_free(|search| search.variable_order(Mrv.then(Degree)).value_order(Lcv));
}
