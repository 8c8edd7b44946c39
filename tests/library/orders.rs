//! The choice of each bundled heuristic. Sets of solutions cannot reveal a reversed one.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use arcwise::order::{
    Candidates, Degree, DomWdeg, InputOrder, Lcv, Mrv, Plain, Random, VariableOrder, View,
};
use arcwise::{Branching, Event, Inference, Observer, Search, Solver, Var};

use crate::problems::{Integers, problem, uniform};

struct Choices(Vec<(usize, i64)>);

impl Observer<Integers> for Choices {
    fn observe(&mut self, event: Event<'_, Var, i64>, _: usize) {
        if let Event::Choice(choice) = event {
            self.0.push((choice.variable.index(), choice.value));
        }
    }
}

/// The variable and value of each branch on the way to the first solution, with forward checking.
fn choices(search: Search<'_, Integers>) -> Vec<(usize, i64)> {
    let mut choices = Choices(Vec::new());
    let outcome = search.inference(Inference::ForwardChecking).observer(&mut choices).solve();
    assert!(outcome.unwrap().solution().is_some());
    choices.0
}

fn variables_under(solver: &Solver<Integers>, order: impl VariableOrder<Integers>) -> Vec<usize> {
    choices(solver.search().variable_order(order)).iter().map(|choice| choice.0).collect()
}

/// Variables with the given numbers of values, joined by constraints that never prune.
fn graph<const N: usize>(sizes: [i64; N], edges: &'static [(usize, usize)]) -> Solver<Integers> {
    let post = move |rules: &mut arcwise::Constraints<Integers>, vertices: [Var; N]| {
        for &(a, b) in edges {
            rules.not_equal_offset(vertices[a], vertices[b], 20);
        }
    };
    problem(sizes.map(|size| 0..size), post).0
}

#[test]
fn input_order_ignores_sizes_and_degrees() {
    assert_eq!(variables_under(&graph([4, 2, 3, 2], &[(2, 3), (1, 3)]), InputOrder), [0, 1, 2, 3]);
}

#[test]
fn mrv_takes_the_fewest_values_and_then_the_first_declared() {
    assert_eq!(variables_under(&graph([4, 2, 3, 2], &[(2, 3)]), Mrv), [1, 3, 2, 0]);
}

#[test]
fn mrv_sees_what_was_pruned() {
    let (pruned, _) = problem([0..2, 0..4, 0..5], |rules, [a, _, c]| {
        rules.predicate([a, c], |pair| pair[1] > pair[0] + 2);
    });
    assert_eq!(variables_under(&pruned, Mrv), [0, 2, 1]);
}

#[test]
fn degree_counts_unassigned_neighbors() {
    // Once 3 is assigned, 2 has one neighbor left and 4 still has two.
    let edges = &[(3, 0), (3, 1), (3, 2), (2, 5), (4, 5), (4, 6)];
    assert_eq!(variables_under(&graph([2; 7], edges), Degree), [3, 4, 2, 0, 1, 5, 6]);
}

#[test]
fn degree_counts_a_neighbor_once() {
    let edges = &[(0, 1), (0, 1), (1, 0), (2, 3), (3, 4)];
    assert_eq!(variables_under(&graph([2; 5], edges), Degree)[0], 3);
}

#[test]
fn a_tie_break_decides_only_ties() {
    let star = graph([2, 2, 4, 3, 3], &[(2, 1), (2, 3), (2, 4), (4, 3), (4, 1)]);
    assert_eq!(variables_under(&star, Mrv)[0], 0);
    assert_eq!(variables_under(&star, Mrv.then(Degree))[0], 1);
    assert_eq!(variables_under(&star, Degree)[0], 2);
    assert_eq!(variables_under(&star, Degree.then(Mrv))[0], 4);
    assert_eq!(variables_under(&star, Mrv.then(InputOrder).then(Degree))[0], 0);
}

#[test]
fn dom_wdeg_divides_the_size_by_the_constraints() {
    // The ratios are 2/1, 9/4, 3/2, 8/2 and 8/1: neither the smallest nor the busiest comes first.
    let edges = &[(1, 0), (1, 2), (1, 3), (1, 4), (2, 3)];
    assert_eq!(variables_under(&graph([2, 9, 3, 8, 8], edges), DomWdeg)[0], 2);
}

#[test]
fn dom_wdeg_turns_to_where_the_search_failed() {
    // With the first variable at 0, the last two fail, however the second is set.
    let (solver, _) = problem([0..2, 0..2, 0..3, 0..3], |rules, [first, _, a, b]| {
        rules.predicate([first, a, b], |values| values[0] == 1);
    });
    let choices = choices(solver.search().variable_order(DomWdeg));
    let after = |value| choices[choices.iter().position(|&it| it == (0, value)).unwrap() + 1].0;
    assert_eq!((after(0), after(1)), (1, 2));
}

/// The values of the first variable, in the order in which the search tries them.
fn values_under(search: Search<'_, Integers>) -> Vec<i64> {
    let search = search.inference(Inference::ForwardChecking).variable_order(InputOrder);
    let mut values: Vec<_> = search.solutions().unwrap().map(|found| found.values()[0]).collect();
    values.dedup();
    values
}

#[test]
fn plain_ascends_and_lcv_takes_the_least_constraining() {
    // The values 1 to 5 remove 3, 1, 0, 1 and 2 values from the others.
    let domains = [vec![5, 3, 1, 2, 4], vec![1, 2, 9], vec![1, 4, 5, 9], vec![1, 5, 9]];
    let (solver, _) = problem(domains, |rules, [hub, a, b, c]| {
        rules.not_equal(hub, a);
        rules.not_equal(hub, b);
        rules.predicate([hub, c], |pair| pair[0] != pair[1]);
    });
    assert_eq!(values_under(solver.search().value_order(Plain)), [1, 2, 3, 4, 5]);
    assert_eq!(values_under(solver.search().value_order(Lcv)), [3, 2, 4, 5, 1]);
}

#[test]
fn random_follows_the_seed() {
    let solver = uniform(1, 20, |_, _| {});
    let shuffled = |seed| values_under(solver.search().value_order(Random).seed(seed));
    let orders: BTreeSet<_> = (0..10).map(shuffled).collect();
    assert_eq!(orders.len(), 10);
    assert_eq!(orders, (0..10).map(shuffled).collect());
    for mut order in orders {
        order.sort_unstable();
        assert!(order.into_iter().eq(0..20));
    }
}

/// The scopes of a problem with repeated and overlapping constraints.
const SCOPES: [&[usize]; 7] =
    [&[0, 1], &[1, 0], &[1, 2, 3], &[3, 4], &[2, 4, 5], &[5, 6], &[0, 3, 6]];

/// MRV that compares every degree with a count from [`SCOPES`], and counts its calls.
struct Recounting(AtomicU64);

impl VariableOrder<Integers> for Recounting {
    fn narrow(&self, view: &View<'_, Integers>, candidates: &mut Candidates<'_>) {
        let open: BTreeSet<usize> = candidates.iter().map(|id| id.index()).collect();
        for id in candidates.iter() {
            let scopes = SCOPES.into_iter().filter(|scope| scope.contains(&id.index()));
            let mut neighbors: BTreeSet<usize> = scopes.flatten().copied().collect();
            neighbors.remove(&id.index());
            assert_eq!(view.degree(id), neighbors.intersection(&open).count());
            assert_eq!(view.neighbors(id).map(|id| id.index()).collect::<BTreeSet<_>>(), neighbors);
        }
        self.0.fetch_add(1, Relaxed);
        Mrv.narrow(view, candidates);
    }
}

#[test]
fn the_kept_degree_equals_a_recount_at_every_node() {
    let solver = uniform(7, 4, |rules, all| {
        for (index, scope) in SCOPES.iter().enumerate() {
            let scope = scope.iter().map(|&var| all[var]);
            if index % 3 == 0 {
                rules.predicate(scope, |values| values.iter().sum::<i64>() % 3 != 0);
            } else {
                rules.all_different(scope);
            }
        }
    });
    let order = Recounting(AtomicU64::new(0));
    for search in [
        solver.search().inference(Inference::None),
        solver.search().inference(Inference::ForwardChecking),
        solver.search().branching(Branching::EachValue),
        solver.search().branching(Branching::TwoWay),
        solver.search().learning(true),
    ] {
        let mut search = search.variable_order(&order);
        assert!(search.count().unwrap().found() > 100);
        assert!(order.0.swap(0, Relaxed) >= search.statistics().expanded);
    }
}
