//! Models in which counts, automata, tables, remainders and sums of distinct values have much to do.

use std::ops::Bound::Included;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{select, subsequence};

use super::arithmetic::Arithmetic;
use super::generate::scope;
use super::globals::Global;
use super::model::{Model, Values};
use super::spec::{Operator, Spec};
use crate::sum;

/// A model is held to the strength of its first constraint, and this one claims none.
const NO_STRENGTH: Spec = Spec::AllOf(Vec::new());

/// A few of the values from 0 to 3, in any kind of domain.
fn few() -> impl Strategy<Value = Values> {
    let near = || subsequence(vec![0, 1, 2, 3], 2..=3);
    prop_oneof![
        10 => near().prop_map(Values::List),
        2 => near().prop_map(|near| Values::List([near, vec![130]].concat())),
        1 => Just(Values::Range(-1, 4)),
    ]
}

fn tight_quotas() -> impl Strategy<Value = Model> {
    (vec(few(), 4..7), vec((0..3_usize, 0..2_usize), 2..5)).prop_map(|(domains, limits)| {
        let times = limits.into_iter().map(|(min, more)| (Included(min), Included(min + more)));
        let global = Global::Cardinality((0..domains.len()).collect(), (0..).zip(times).collect());
        Model { domains, specs: vec![Spec::Global(global)] }
    })
}

fn long_walk() -> impl Strategy<Value = Model> {
    let transitions = vec((0..4_u8, 0..4_i64, 0..4_u8), 6..14);
    (vec(few(), 3..7), transitions, vec(0..4_u8, 1..3)).prop_map(
        |(domains, transitions, accepting)| {
            let vars = (0..domains.len()).collect();
            let specs = vec![Spec::Global(Global::Regular { vars, transitions, accepting })];
            Model { domains, specs }
        },
    )
}

/// The same rows on several scopes, whose domains and order may be the same or not.
fn shared_rows() -> impl Strategy<Value = Model> {
    let domain = prop_oneof![3 => Just(Values::Range(0, 2)), 1 => few()];
    let uses = vec((vec(0..5_usize, 3), prop::bool::weighted(0.7)), 2..5);
    (vec(domain, 5), vec(vec(0..3_i64, 3), 5..20), uses, 2..4_usize).prop_map(
        |(domains, mut rows, uses, width)| {
            rows.iter_mut().for_each(|row| row.truncate(width));
            let table = |(vars, allowed): (Vec<usize>, bool)| {
                Spec::Global(Global::Table {
                    vars: vars[..width].into(),
                    rows: rows.clone(),
                    allowed,
                })
            };
            // The group claims no strength, which only a lone table has.
            Model { domains, specs: vec![Spec::AllOf(uses.into_iter().map(table).collect())] }
        },
    )
}

/// A sum near an assignment's, on variables of which some must differ.
fn distinct_sum() -> impl Strategy<Value = Model> {
    let domain = (-1_i64..2, 2_i64..6).prop_map(|(min, more)| Values::Range(min, min + more));
    let offset = prop_oneof![5 => Just(0), 1 => -2_i64..3];
    let terms = vec((domain, select(&[1_i64, 1, 1, 2, 3, -1][..]), offset), 5);
    let operator = select(&[Operator::Equal, Operator::LessOrEqual, Operator::GreaterOrEqual][..]);
    (terms, vec(scope(5, 5), 1..4), operator, 0_i64..30).prop_map(
        |(terms, groups, operator, sum)| {
            let distinct = |vars: Vec<usize>| {
                Spec::AllDifferent(vars.into_iter().map(|var| (var, terms[var].2)).collect(), None)
            };
            let linear =
                Spec::Linear(terms.iter().map(|term| term.1).enumerate().collect(), operator, sum);
            let specs = groups.into_iter().map(distinct).chain([linear]).collect();
            Model { domains: terms.into_iter().map(|term| term.0).collect(), specs }
        },
    )
}

/// Two records, 0 and 1, with fields that they share or that must be equal. The records are wider than a
/// word, and their lists of fields long enough for a compact table.
fn joined_records() -> impl Strategy<Value = Model> {
    let records = subsequence((0..12).collect::<Vec<i64>>(), 9..12)
        .prop_map(|near| Values::List([near, vec![130]].concat()));
    let fields = vec(vec(0..3_i64, 11..13), 4);
    (vec(records, 2), fields, any::<[bool; 2]>()).prop_map(
        |(records, fields, [equates, differ])| {
            let places = [(0, 2), (0, 3), (1, 2), (1, if equates { 4 } else { 3 })];
            let lookup =
                |(field, (record, result))| Spec::Global(Global::Element(field, record, result));
            let mut specs = vec![NO_STRENGTH];
            specs.extend(fields.into_iter().zip(places).map(lookup));
            specs.extend(equates.then_some(Spec::Compare(3, Operator::Equal, 4)));
            specs.extend(differ.then_some(Spec::Compare(0, Operator::NotEqual, 1)));
            let results = vec![Values::Range(0, 2); if equates { 3 } else { 2 }];
            Model { domains: [records, results].concat(), specs }
        },
    )
}

/// The remainders of two intervals and of their difference, each by a divisor that is fixed or not.
fn related_remainders() -> impl Strategy<Value = Model> {
    let remainder = || subsequence(vec![-1, 0, 1], 1..=2).prop_map(Values::List);
    let divisor = subsequence(vec![-2, 2, 3, 4], 1..=2).prop_map(Values::List);
    (-3..1_i64, divisor, vec(remainder(), 2), vec(4..6_usize, 3)).prop_map(
        |(min, divisor, rests, places)| {
            let divide = |(dividend, rest)| Arithmetic::Remainder([dividend, 3, rest]);
            let divisions =
                (0..).zip(places).map(|it| Spec::Global(Global::Arithmetic(divide(it))));
            let difference = Spec::Linear(vec![(0, 1), (1, -1), (2, -1)], Operator::Equal, 0);
            let domains = [vec![Values::Range(min, min + 5); 3], vec![divisor], rests].concat();
            Model {
                domains,
                specs: [NO_STRENGTH, difference].into_iter().chain(divisions).collect(),
            }
        },
    )
}

pub(super) fn busy_crowd() -> impl Strategy<Value = Model> {
    prop_oneof![1 => joined_records(), 1 => related_remainders(), 3 => tight_quotas(), 1 => long_walk(), 1 => shared_rows(), 2 => distinct_sum()]
}

proptest! {
    #![proptest_config(super::config())]

    /// Only a search for one solution or the best postpones the filtering of keys.
    #[test]
    fn postponed_filtering_keeps_the_optimum(
        model in joined_records(), factors in vec(-3_i64..4, 4), given in prop::option::of(0..12_i64), learns: bool,
    ) {
        let (solver, mut rows) = (model.solver(), model.brute_force());
        rows.retain(|row| given.is_none_or(|given| row[1] == given));
        let cost = |row: &[i64]| row.iter().zip(&factors).map(|(value, by)| value * by).sum::<i64>();
        let objective = sum((0..4).map(|var| factors[var] * crate::var::<usize>(var)));
        let mut search = solver.search().learning(learns).givens(given.map(|given| (1, given)));
        let best = search.minimize(objective).unwrap().best();
        prop_assert!(best.iter().all(|best| rows.iter().any(|row| row == best.0.values())));
        prop_assert_eq!(best.map(|best| best.1), rows.iter().map(|row| cost(row)).min());
    }
}
