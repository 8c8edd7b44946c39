//! Strategies for global constraints, and for models in which they have much to do.

use std::ops::Bound::{Excluded, Included, Unbounded};

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{select, subsequence};

use super::generate::{domain, scope, value};
use super::globals::{Global, Times};
use super::model::{Model, Values};
use super::spec::Spec;
use crate::engine::Rng;

pub(super) fn times() -> impl Strategy<Value = Times> {
    prop_oneof![
        8 => (0..3_usize, 0..2_usize).prop_map(|(min, more)| (Included(min), Included(min + more))),
        3 => (0..4_usize).prop_map(|max| (Unbounded, Excluded(max))),
        3 => (0..2_usize).prop_map(|min| (Excluded(min), Unbounded)),
        1 => select(&[(Included(2), Included(1)), (Included(usize::MAX), Unbounded), (Included(1), Included(usize::MAX))][..]),
    ]
}

fn amount() -> impl Strategy<Value = i64> {
    prop_oneof![20 => 1_i64..4, 2 => Just(0), 1 => select(&[64, i64::MAX][..])]
}

/// Two variables, and a list that mostly holds neither.
fn two_and_more(n: usize) -> impl Strategy<Value = (usize, usize, Vec<usize>)> {
    (scope(n, 6), 0..n, 0..n)
        .prop_map(|(mut vars, a, b)| (vars.pop().unwrap_or(a), vars.pop().unwrap_or(b), vars))
}

fn table(n: usize) -> impl Strategy<Value = Global> {
    (scope(n, 4), vec(vec(value(), 4), 0..40), any::<bool>()).prop_map(
        |(vars, mut rows, allowed)| {
            rows.iter_mut().for_each(|row| row.truncate(vars.len()));
            Global::Table { vars, rows, allowed }
        },
    )
}

fn scheduling(n: usize) -> impl Strategy<Value = Global> {
    let capacity = prop_oneof![12 => 3_i64..6, 1 => 0_i64..3, 1 => Just(i64::MAX)];
    (scope(n, 6), vec((amount(), amount()), 6), proptest::option::of(capacity)).prop_map(
        |(vars, sizes, capacity)| {
            let tasks = vars
                .into_iter()
                .zip(sizes)
                .map(|(var, (duration, demand))| (var, duration, demand));
            match capacity {
                Some(capacity) => Global::Cumulative(tasks.collect(), capacity),
                None => Global::NoOverlap(tasks.map(|task| (task.0, task.1)).collect()),
            }
        },
    )
}

pub(super) fn global(n: usize) -> BoxedStrategy<Global> {
    let automaton = (vec((0..3_u8, value(), 0..3_u8), 0..16), vec(0..4_u8, 0..4));
    let functions = prop_oneof![
        2 => (0..n, 0..n, 0..n).prop_map(|(a, b, c)| Global::Product(a, b, c)),
        3 => super::arithmetic::case(n).prop_map(Global::Arithmetic),
        1 => (0..n, 0..n).prop_map(|(a, b)| Global::Abs(a, b)),
        1 => two_and_more(n).prop_map(|(result, other, vars)| Global::Min([vars, vec![other]].concat(), result)),
        1 => two_and_more(n).prop_map(|(result, _, vars)| Global::Max(vars, result)),
        2 => (vec(value(), 0..7), 0..n, 0..n).prop_map(|(items, i, r)| Global::Element(items, i, r)),
        2 => two_and_more(n).prop_map(|(index, result, items)| Global::ElementOf(items, index, result)),
    ];
    let lex = (scope(n, 6), any::<bool>()).prop_map(|(vars, strict)| Global::Lex {
        pairs: vars.chunks_exact(2).map(|pair| (pair[0], pair[1])).collect(),
        strict,
    });
    prop_oneof![
        3 => table(n),
        8 => functions,
        2 => (scope(n, 6), value(), times()).prop_map(|(vars, value, times)| Global::Count(vars, value, times)),
        1 => (two_and_more(n), value()).prop_map(|((total, _, vars), value)| Global::CountEquals(vars, value, total)),
        3 => (scope(n, 6), vec((value(), times()), 0..5)).prop_map(|(vars, quotas)| Global::Cardinality(vars, quotas)),
        2 => lex,
        4 => super::planning::planning(n),
        3 => super::permutations::permutation(n),
        2 => (scope(n, 6), automaton).prop_map(|(vars, (transitions, accepting))| Global::Regular { vars, transitions, accepting }),
        1 => scope(n, 6).prop_map(Global::Circuit),
        4 => prop_oneof![scheduling(n), super::resources::case(n).prop_map(Global::Sharing)],
    ]
    .boxed()
}

pub(super) fn alone(domains: Vec<Values>, global: Global) -> Model {
    Model { domains, specs: vec![Spec::Global(global)] }
}

/// A table whose rows are a share of all assignments, often more than a word of them.
fn full_table() -> impl Strategy<Value = Model> {
    (vec(domain(), 2..6), any::<u64>(), 1..10_usize, any::<bool>()).prop_map(
        |(domains, seed, tenths, allowed)| {
            let (mut rows, mut rng) = (
                Model { domains: domains.clone(), specs: Vec::new() }.brute_force(),
                Rng::new(seed),
            );
            rows.retain(|_| rng.below(10) < tenths);
            rows.truncate(300);
            let vars = (0..domains.len()).collect();
            alone(domains, Global::Table { vars, rows, allowed })
        },
    )
}

/// A circuit in a sparse graph.
fn tour() -> impl Strategy<Value = Model> {
    (3..7_i64).prop_flat_map(|nodes| {
        let successors = prop_oneof![
            8 => subsequence((0..nodes).collect::<Vec<_>>(), 2..=3).prop_map(Values::List),
            1 => vec(0..nodes, 3).prop_map(|near| Values::List([near, vec![130]].concat())),
            1 => Just(Values::Range(0, 5)),
        ];
        vec(successors, crate::engine::fit::<usize, _>(nodes)).prop_map(move |domains| {
            alone(domains, Global::Circuit((0..crate::engine::fit::<usize, _>(nodes)).collect()))
        })
    })
}

/// Tasks in staggered windows.
fn schedule() -> impl Strategy<Value = Model> {
    let window = (0_i64..9, 1_i64..6).prop_map(|(min, more)| Values::Range(min, min + more));
    let plain =
        (vec(window, 5), scheduling(5)).prop_map(|(domains, global)| alone(domains, global));
    prop_oneof![1 => plain, 4 => super::resources::busy()]
}

/// A product with both signs, and too many pairs to try them all.
fn multiplication() -> impl Strategy<Value = Model> {
    let range = |reach: i64| {
        (-reach..reach, 0..reach).prop_map(|(min, more)| Values::Range(min, min + more))
    };
    let holed = vec(-9_i64..9, 3..12).prop_map(Values::List);
    (range(12), prop_oneof![range(9), holed], range(30), 0..3_usize)
        .prop_map(|(a, b, c, second)| alone(vec![a, b, c], Global::Product(0, second, 2)))
        .boxed()
        .prop_union(super::arithmetic::operation().boxed())
}

/// Any global constraint on more variables than usual, which share a few values.
fn crowd() -> impl Strategy<Value = Model> {
    let few = subsequence(vec![0, 1, 2, 3], 1..=3).prop_map(Values::List);
    (vec(prop_oneof![6 => few, 1 => domain()], 6), global(6))
        .prop_map(|(domains, global)| alone(domains, global))
}

/// One global constraint alone, on domains that suit it.
pub(super) fn busy_global() -> impl Strategy<Value = Model> {
    prop_oneof![2 => full_table(), 1 => tour(), 5 => super::crowds::busy_crowd(), 3 => super::permutations::busy_permutation(), 3 => schedule(), 4 => super::planning::busy_planning(), 1 => multiplication(), 9 => crowd()]
}
