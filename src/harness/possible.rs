//! The possible values against the columns of all solutions.

use std::collections::BTreeSet;

use proptest::prelude::*;

use super::generate::{small_model, tight_model};
use super::modes::Mode;
use crate::Propagation;

proptest! {
    #![proptest_config(super::config())]

    #[test]
    fn the_possible_values_are_those_of_the_solutions(
        model in prop_oneof![small_model(), tight_model()], mode in Mode::any(),
    ) {
        let (solver, rows) = (model.solver(), model.brute_force());
        let answer = mode.search(&solver).possible_values().unwrap();
        prop_assert_eq!(matches!(answer, Propagation::Unsolvable), rows.is_empty());
        let Propagation::Narrowed(possible) = answer else { return Ok(()) };
        for (var, domain) in model.domains.iter().enumerate() {
            let column: BTreeSet<i64> = rows.iter().map(|row| row[var]).collect();
            prop_assert_eq!(possible.min(var), column.first().copied());
            prop_assert_eq!(possible.max(var), column.last().copied());
            prop_assert!(domain.is_interval() || possible.values(var).eq(column), "{:?}", possible);
        }
    }
}
