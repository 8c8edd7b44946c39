//! Checks at every node that a lone constraint has filtered as strongly as is documented.

use std::sync::Mutex;

use proptest::prelude::*;

use super::generate::lone_constraint;
use super::model::{Model, Values};
use crate::Branching;
use crate::order::{Candidates, Random, VariableOrder, View};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Claim {
    Nothing,
    /// Each value is in a solution. This is not promised if a domain is held as bounds.
    Domain,
}

/// A variable order that only takes note of the domains.
#[derive(Default)]
struct Spy(Mutex<Vec<Vec<Vec<i64>>>>);

impl VariableOrder<Model> for Spy {
    fn narrow(&self, view: &View<'_, Model>, _: &mut Candidates<'_>) {
        let domains = (0..).map_while(|var| view.id(&var)).map(|id| view.values(id).collect());
        self.0.lock().unwrap().push(domains.collect());
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 8 * super::config().cases, ..super::config() })]

    #[test]
    fn a_lone_constraint_is_as_strong_as_claimed(model in lone_constraint(), seed: u64) {
        let (solver, spy) = (model.solver(), Spy::default());
        let count = solver.search().variable_order(&spy).value_order(Random).seed(seed).branching(Branching::TwoWay).count();
        prop_assert_eq!(count.unwrap().exact(), Some(model.brute_force().len() as u64));
        if model.specs[0].claim() == Claim::Nothing || model.domains.iter().any(Values::is_interval) {
            return Ok(());
        }
        for domains in spy.0.into_inner().unwrap() {
            let solutions = model.brute_force_within(&domains);
            for (var, values) in domains.iter().enumerate() {
                for &value in values {
                    prop_assert!(solutions.iter().any(|row| row[var] == value), "{var} = {value} remains in {domains:?}");
                }
            }
        }
    }
}
