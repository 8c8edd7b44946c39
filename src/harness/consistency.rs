//! Checks at every node that a lone constraint has filtered as strongly as is documented.

use std::sync::Mutex;

use proptest::prelude::*;

use super::generate::{crowded_all_different, lone_constraint, plain_sum};
use super::generate_globals::busy_global;
use super::model::{Model, Values};
use crate::Branching;
use crate::order::{Candidates, Random, VariableOrder, View};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Claim {
    Nothing,
    /// Each minimum and maximum is in a solution, if the others may be any integers between their
    /// bounds.
    Bounds,
    /// Each value is in a solution. This is not promised if a domain is held as bounds.
    Domain,
}

/// A variable order that only takes note of the domains.
#[derive(Default)]
struct Spy(Mutex<Vec<Vec<Vec<i64>>>>);

impl VariableOrder<Model> for Spy {
    fn narrow(&self, view: &View<'_, Model>, _: &mut Candidates<'_>) {
        let domains = (0..).map_while(|var| view.id(var)).map(|id| view.values(id).collect());
        self.0.lock().unwrap().push(domains.collect());
    }
}

/// The most assignments that are tried to check the bounds at one node.
const LARGEST_BOX: u64 = 5000;

fn check_node(model: &Model, claim: Claim, domains: &[Vec<i64>]) -> Result<(), TestCaseError> {
    let ends: Vec<_> =
        domains.iter().map(|values| vec![values[0], values[values.len() - 1]]).collect();
    let lengths = ends.iter().map(|ends| ends[1].abs_diff(ends[0]).saturating_add(1));
    let (solutions, promised) = match claim {
        Claim::Domain if !model.domains.iter().any(Values::is_interval) => {
            (model.brute_force_within(domains), domains)
        }
        Claim::Bounds if lengths.fold(1, u64::saturating_mul) <= LARGEST_BOX => {
            let filled: Vec<_> = ends.iter().map(|ends| (ends[0]..=ends[1]).collect()).collect();
            (model.brute_force_within(&filled), &*ends)
        }
        _ => return Ok(()),
    };
    for (var, values) in promised.iter().enumerate() {
        for &value in values {
            let is_supported = solutions.iter().any(|row| row[var] == value);
            prop_assert!(is_supported, "{var} = {value} remains in {domains:?}");
        }
    }
    Ok(())
}

fn check(model: &Model, seed: u64) -> Result<(), TestCaseError> {
    let (solver, spy) = (model.solver(), Spy::default());
    let search = solver.search().variable_order(&spy).value_order(Random).seed(seed);
    let count = search.branching(Branching::TwoWay).count();
    prop_assert_eq!(count.unwrap().exact(), Some(model.brute_force().len() as u64));
    let claim = model.specs[0].claim();
    spy.0.into_inner().unwrap().iter().try_for_each(|domains| check_node(model, claim, domains))
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 8 * super::config().cases, ..super::config() })]

    #[test]
    fn a_lone_constraint_is_as_strong_as_claimed(model in lone_constraint(), seed: u64) {
        check(&model, seed)?;
    }

    #[test]
    fn a_busy_global_is_as_strong_as_claimed(model in busy_global(), seed: u64) {
        check(&model, seed)?;
    }

    #[test]
    fn a_crowded_all_different_is_as_strong_as_claimed(model in crowded_all_different(), seed: u64) {
        check(&model, seed)?;
    }
}

proptest! {
    #![proptest_config(super::config())]

    #[test]
    fn a_plain_sum_is_as_strong_as_claimed(model in plain_sum(), seed: u64) {
        check(&model, seed)?;
    }
}
