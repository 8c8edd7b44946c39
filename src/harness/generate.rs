//! Strategies for random models.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{select, subsequence};

use super::generate_globals::global;
use super::model::{Model, Values};
use super::spec::{Operator, Spec};
use crate::Strength;

/// Values and constants are mostly near zero, so that constraints bite.
pub(super) fn value() -> impl Strategy<Value = i64> {
    prop_oneof![8 => 0_i64..4, 3 => -3_i64..7, 1 => select(&[-70, 63, 64, 65, 130, 1_000_000_000_000][..])]
}

/// Every way to store a domain: a word at any base, a longer bitset, a sparse list, bounds.
pub(super) fn domain() -> impl Strategy<Value = Values> {
    let far = |outliers: &'static [i64]| {
        (vec(-1_i64..4, 2..4), select(outliers))
            .prop_map(|(near, far)| Values::List([near, vec![far]].concat()))
    };
    prop_oneof![
        40 => (-1_i64..2, 0_i64..4).prop_map(|(min, more)| Values::Range(min, min + more)),
        30 => vec(value(), 1..5).prop_map(Values::List),
        15 => (-3_i64..1, 5_i64..7).prop_map(|(min, more)| Values::Range(min, min + more)),
        10 => far(&[-70, 64, 65, 130]),
        5 => far(&[i64::MIN, i64::MAX]),
        1 => Just(Values::Range(1, 0)),
    ]
}

fn operator() -> impl Strategy<Value = Operator> {
    use Operator::{Equal, Greater, GreaterOrEqual, Less, LessOrEqual, NotEqual};
    select(&[Equal, NotEqual, NotEqual, Less, LessOrEqual, Greater, GreaterOrEqual][..])
}

/// Up to `longest` variables, now and then with repeats or none at all.
pub(super) fn scope(variables: usize, longest: usize) -> impl Strategy<Value = Vec<usize>> {
    let longest_distinct = longest.min(variables);
    let distinct =
        subsequence((0..variables).collect::<Vec<_>>(), longest_distinct.min(2)..=longest_distinct);
    prop_oneof![5 => distinct.prop_shuffle(), 1 => vec(0..variables, 0..=longest)]
}

/// A scope with a number for each variable.
fn terms(
    variables: usize,
    number: impl Strategy<Value = i64>,
) -> impl Strategy<Value = Vec<(usize, i64)>> {
    (scope(variables, 5), vec(number, 5))
        .prop_map(|(vars, numbers)| vars.into_iter().zip(numbers).collect())
}

/// One constraint that is no logical operator.
pub(super) fn atom(n: usize) -> BoxedStrategy<Spec> {
    use Strength::{Bounds, Counting, Matching, Value};
    let strength =
        || proptest::option::weighted(0.8, select(&[Value, Counting, Bounds, Matching][..]));
    let factor = prop_oneof![6 => select(&[-1_i64, 1][..]), 5 => -3_i64..4, 1 => Just(1 << 58)];
    prop_oneof![
        4 => (0..n, operator(), 0..n).prop_map(|(a, operator, b)| Spec::Compare(a, operator, b)),
        2 => (0..n, 0..n, value()).prop_map(|(a, b, offset)| Spec::NotEqualOffset(a, b, offset)),
        1 => (0..n, vec(value(), 0..5)).prop_map(|(var, values)| Spec::OneOf(var, values)),
        1 => (0..n, value()).prop_map(|(var, value)| Spec::IsNot(var, value)),
        3 => (terms(n, Just(0)), strength()).prop_map(|(terms, strength)| Spec::AllDifferent(terms, strength)),
        2 => (terms(n, -2_i64..3), strength()).prop_map(|(terms, strength)| Spec::AllDifferent(terms, strength)),
        5 => (terms(n, factor), operator(), value()).prop_map(|(terms, operator, sum)| Spec::Linear(terms, operator, sum)),
        3 => (scope(n, 3), any::<u64>()).prop_map(|(vars, seed)| Spec::Predicate(vars, seed)),
        1 => scope(n, 3).prop_map(Spec::Custom),
        16 => global(n).prop_map(Spec::Global),
    ]
    .boxed()
}

fn spec(n: usize) -> impl Strategy<Value = Spec> {
    let nested = atom(n).prop_recursive(2, 8, 3, move |inner| {
        prop_oneof![
            1 => vec(inner.clone(), 0..3).prop_map(Spec::AllOf),
            3 => vec(inner.clone(), 2..4).prop_map(Spec::AnyOf),
            1 => vec(inner.clone(), 0..2).prop_map(Spec::AnyOf),
            2 => vec(inner.clone(), 1..3).prop_map(Spec::Not),
            2 => (inner.clone(), inner.clone()).prop_map(|(a, b)| Spec::Implies(a.into(), b.into())),
            2 => (0..n, inner).prop_map(|(flag, inner)| Spec::Reify(flag, inner.into())),
        ]
    });
    prop_oneof![atom(n), nested]
}

/// A few variables and constraints of any kind. Some have a domain of more than 64 values.
pub(super) fn small_model() -> impl Strategy<Value = Model> {
    let long = (-70_i64..0)
        .prop_map(|min| Values::List((min..min + 100).filter(|value| value % 5 != 2).collect()));
    let domains =
        prop_oneof![9 => vec(domain(), 1..6), 1 => (long, domain()).prop_map(|(a, b)| vec![a, b])];
    domains.prop_flat_map(|domains| {
        vec(spec(domains.len()), 0..4)
            .prop_map(move |specs| Model { domains: domains.clone(), specs })
    })
}

/// One constraint alone.
pub(super) fn lone_constraint() -> impl Strategy<Value = Model> {
    vec(domain(), 1..5).prop_flat_map(|domains| {
        atom(domains.len())
            .prop_map(move |spec| Model { domains: domains.clone(), specs: vec![spec] })
    })
}

/// A solvable equation with coefficients of 1 and -1, which has filters of its own.
pub(super) fn plain_sum() -> impl Strategy<Value = Model> {
    let domain = prop_oneof![
        4 => (-3_i64..9, 1_i64..5).prop_map(|(min, more)| Values::Range(min, min + more)),
        4 => vec(0_i64..12, 2..5).prop_map(Values::List),
        1 => Just(Values::Range(2, 8)),
        // Both ends of a word, where a shift or a reversal could lose a bit.
        3 => subsequence(vec![0_i64, 1, 2, 31, 32, 61, 62, 63], 1..5).prop_map(Values::List),
    ];
    vec((domain, select(&[-1_i64, 1][..]), any::<usize>()), 3..7).prop_map(|terms| {
        let planted = terms.iter().map(|(domain, sign, pick)| {
            let values = domain.listed();
            sign * values[pick % values.len()]
        });
        let signs = terms.iter().map(|term| term.1).enumerate().collect();
        let specs = vec![Spec::Linear(signs, Operator::Equal, planted.sum())];
        Model { domains: terms.into_iter().map(|term| term.0).collect(), specs }
    })
}

/// An equation of three, and orderings of its variables that it just implies or just does not.
fn ordered_sum() -> impl Strategy<Value = Model> {
    let range = (-2_i64..3, 0_i64..7).prop_map(|(min, more)| Values::Range(min, min + more));
    let ordering = (0..3_usize, 1..3_usize, -6_i64..7).prop_map(|(a, step, most)| {
        Spec::Linear(vec![(a, 1), ((a + step) % 3, -1)], Operator::LessOrEqual, most)
    });
    let parts = (vec(range, 3), vec(select(&[-1_i64, 1][..]), 3), -2_i64..5, vec(ordering, 1..4));
    parts.prop_map(|(domains, signs, total, mut specs)| {
        specs.push(Spec::Linear(signs.into_iter().enumerate().collect(), Operator::Equal, total));
        Model { domains, specs }
    })
}

/// An all-different whose members have few totals between them, so that Hall sets abound. The
/// offsets shift the domains apart, and a lone far member makes the totals span more than a mask.
pub(super) fn crowded_all_different() -> impl Strategy<Value = Model> {
    let totals = prop_oneof![
        3 => (0_i64..6, 0_i64..3).prop_map(|(min, more)| Values::Range(min, min + more)),
        3 => vec(0_i64..7, 2..4).prop_map(Values::List),
        1 => Just(Values::Range(0, 5)),
    ];
    let offset = prop_oneof![4 => Just(0), 2 => -70_i64..70, 1 => Just(i64::MAX - 9)];
    let far = proptest::option::of(select(&[-123_i64, -120, -60, 126, 127, 1 << 40][..]));
    let strength = select(&[Strength::Bounds, Strength::Matching][..]);
    (vec((totals, offset), 3..7), far, strength).prop_map(|(mut members, far, strength)| {
        members.extend(far.map(|far| (Values::Range(far, far), 0)));
        let unshifted = |(totals, offset): &(Values, i64)| match totals {
            Values::Range(min, max) => Values::Range(min - offset, max - offset),
            Values::List(totals) => {
                Values::List(totals.iter().map(|total| total - offset).collect())
            }
        };
        let terms = members.iter().map(|member| member.1).enumerate().collect();
        Model {
            domains: members.iter().map(unshifted).collect(),
            specs: vec![Spec::AllDifferent(terms, Some(strength))],
        }
    })
}

/// The number of variables in the larger models.
const VARIABLES: usize = 7;

/// Many constraints that one assignment satisfies, or all but the last, so that the search has to
/// fail often and deep before it knows.
fn planted_model() -> impl Strategy<Value = Model> {
    let domain =
        prop_oneof![6 => Just(Values::Range(0, 3)), 2 => Just(Values::Range(0, 2)), 3 => domain()];
    let parts = (
        vec(domain, VARIABLES),
        vec(any::<usize>(), VARIABLES),
        vec(spec(VARIABLES), 10..40),
        0..2_usize,
    );
    parts.prop_map(|(mut domains, picks, candidates, unchecked)| {
        domains
            .iter_mut()
            .filter(|values| values.listed().is_empty())
            .for_each(|values| *values = Values::Range(0, 2));
        let pick = |(values, pick): (Vec<i64>, usize)| values[pick % values.len()];
        let planted: Vec<i64> = domains.iter().map(Values::listed).zip(picks).map(pick).collect();
        let (free, checked) = candidates.split_at(unchecked);
        let specs =
            checked.iter().filter(|spec| spec.holds(&planted)).chain(free).cloned().collect();
        Model { domains, specs }
    })
}

/// Permutations of the same values that overlap, as boards take them, and a few other constraints.
fn grid_like_model() -> impl Strategy<Value = Model> {
    (3..5_usize, select(&[0_i64, 1, -2, 70][..])).prop_flat_map(|(width, least)| {
        let values: Vec<i64> = (least..).take(width).collect();
        let domain = prop_oneof![5 => Just(values.clone()), 1 => subsequence(values, 1..width)];
        let group = subsequence((0..VARIABLES).collect::<Vec<_>>(), width).prop_shuffle();
        let permutation = group.prop_map(|vars| {
            Spec::AllDifferent(vars.into_iter().map(|var| (var, 0)).collect(), None)
        });
        let parts = (
            vec(domain.prop_map(Values::List), VARIABLES),
            vec(permutation, 3..5),
            vec(spec(VARIABLES), 0..3),
        );
        parts.prop_map(|(domains, permutations, others)| Model {
            domains,
            specs: [permutations, others].concat(),
        })
    })
}

/// A model that takes some search.
pub(super) fn tight_model() -> impl Strategy<Value = Model> {
    prop_oneof![3 => planted_model(), 1 => grid_like_model()]
}

pub(super) fn any_model() -> impl Strategy<Value = Model> {
    prop_oneof![8 => small_model(), 4 => tight_model(), 1 => ordered_sum()]
}
