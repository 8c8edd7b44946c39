//! Subcircuits, inverses and the variants of all-different: as they are posted, as plain tests, and
//! in models that keep them busy.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::subsequence;

use super::generate::{scope, value};
use super::generate_globals::alone;
use super::globals::Global;
use super::model::{Model, Values};
use crate::{Constraints, Posted};

#[derive(Clone, Debug)]
pub(super) enum Permutation {
    Subcircuit(Vec<usize>),
    Inverse(Vec<usize>, Vec<usize>),
    Except(Vec<usize>, i64),
    Tuples(Vec<Vec<usize>>),
}

fn pairwise<T>(items: &[T], is_fine: impl Fn(&T, &T) -> bool) -> bool {
    (0..items.len()).all(|i| (0..i).all(|j| is_fine(&items[i], &items[j])))
}

impl Permutation {
    pub(super) fn holds(&self, values: &[i64]) -> bool {
        let follow = |vars: &[usize], node: i64| {
            vars.get(usize::try_from(node).ok()?).map(|&var| values[var])
        };
        match self {
            Self::Subcircuit(vars) => {
                let nodes = 0..vars.len() as i64;
                let toured: Vec<_> = nodes.filter(|&n| follow(vars, n) != Some(n)).collect();
                toured.iter().all(|&start| {
                    let walk = std::iter::successors(Some(start), |&node| follow(vars, node));
                    walk.skip(1).take(vars.len()).position(|n| n == start) == Some(toured.len() - 1)
                })
            }
            Self::Inverse(a, b) => [(a, b), (b, a)].iter().all(|(there, back)| {
                (0..)
                    .zip(*there)
                    .all(|(position, &var)| follow(back, values[var]) == Some(position))
            }),
            Self::Except(vars, free) => {
                pairwise(vars, |&a, &b| values[a] != values[b] || values[a] == *free)
            }
            Self::Tuples(tuples) => {
                pairwise(tuples, |a, b| a.iter().zip(b).any(|(&a, &b)| values[a] != values[b]))
            }
        }
    }

    pub(super) fn post(self, rules: &mut Constraints<Model>) -> Posted {
        match self {
            Self::Subcircuit(vars) => rules.subcircuit(vars),
            Self::Inverse(a, b) => rules.inverse(a, b),
            Self::Except(vars, free) => rules.all_different_except(vars, free),
            Self::Tuples(tuples) => rules.all_different_tuples(tuples),
        }
    }
}

pub(super) fn permutation(n: usize) -> impl Strategy<Value = Global> {
    let halves = |vars: Vec<usize>| vars.chunks_exact(2).map(|two| (two[0], two[1])).unzip();
    let tuples =
        |(vars, width): (Vec<usize>, usize)| vars.chunks_exact(width).map(Vec::from).collect();
    prop_oneof![
        4 => scope(n, 6).prop_map(Permutation::Subcircuit),
        3 => scope(n, 6).prop_map(halves).prop_map(|(a, b)| Permutation::Inverse(a, b)),
        1 => scope(n, 4).prop_map(|vars| Permutation::Inverse(vars.clone(), vars)),
        4 => (scope(n, 6), value()).prop_map(|(vars, free)| Permutation::Except(vars, free)),
        3 => (scope(n, 6), 1..4_usize).prop_map(tuples).prop_map(Permutation::Tuples),
        2 => (0..3_usize).prop_flat_map(move |width| vec(vec(0..n, width), 0..5)).prop_map(Permutation::Tuples),
    ]
    .prop_map(Global::Permutation)
}

/// A circuit or a subcircuit in a graph so sparse that it has cuts, but with a planted tour.
fn sparse_tour() -> impl Strategy<Value = Model> {
    let tour = (4..9_i64).prop_flat_map(|nodes| Just(Vec::from_iter(0..nodes)).prop_shuffle());
    let extras = vec((vec(0..9_i64, 1..3), any::<bool>(), 0..12), 8);
    (tour, extras, any::<bool>()).prop_map(|(tour, extras, is_partial)| {
        let nodes = tour.len();
        let domain = |(node, (others, may_rest, wide)): (i64, (Vec<i64>, bool, i32))| {
            let place = tour.iter().position(|&other| other == node).unwrap();
            let others = others.into_iter().map(|other| other % nodes as i64);
            let odd = [(is_partial && may_rest).then_some(node), (wide == 0).then_some(130)];
            let values = others.chain(odd.into_iter().flatten()).take(3);
            Values::List(values.chain([tour[(place + 1) % nodes]]).collect())
        };
        let vars = (0..nodes).collect();
        let global = match is_partial {
            true => Global::Permutation(Permutation::Subcircuit(vars)),
            false => Global::Circuit(vars),
        };
        alone((0..).zip(extras).take(nodes).map(domain).collect(), global)
    })
}

/// Two lists whose values are mostly positions.
fn mirrored_lists() -> impl Strategy<Value = Model> {
    (2..5_usize).prop_flat_map(|length| {
        let positions = subsequence(Vec::from_iter(0..length as i64), 2..=length.min(3));
        let wide = (positions.clone()).prop_map(|near| Values::List([near, vec![-70]].concat()));
        let domain = prop_oneof![12 => positions.prop_map(Values::List), 1 => wide, 1 => Just(Values::Range(-1, 4))];
        let inverse = Permutation::Inverse((0..length).collect(), (length..2 * length).collect());
        vec(domain, 2 * length)
            .prop_map(move |domains| alone(domains, Global::Permutation(inverse.clone())))
    })
}

/// About as many pairs as there are combinations.
fn crowded_pairs() -> impl Strategy<Value = Model> {
    let domain = prop_oneof![5 => Just(Values::Range(0, 1)), 1 => vec(0..3_i64, 1..3).prop_map(Values::List)];
    vec(domain, 6..=10).prop_map(|domains| {
        let pairs = (0..domains.len() / 2).map(|pair| vec![2 * pair, 2 * pair + 1]).collect();
        alone(domains, Global::Permutation(Permutation::Tuples(pairs)))
    })
}

pub(super) fn busy_permutation() -> impl Strategy<Value = Model> {
    prop_oneof![4 => sparse_tour(), 1 => mirrored_lists(), 1 => crowded_pairs()]
}
