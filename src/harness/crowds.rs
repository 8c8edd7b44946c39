//! Models in which counts, automata, shared tables and sums of distinct values have much to do.

use std::ops::Bound::Included;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{select, subsequence};

use super::generate::scope;
use super::globals::Global;
use super::model::{Model, Values};
use super::spec::{Operator, Spec};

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

pub(super) fn busy_crowd() -> impl Strategy<Value = Model> {
    prop_oneof![3 => tight_quotas(), 1 => long_walk(), 1 => shared_rows(), 2 => distinct_sum()]
}
