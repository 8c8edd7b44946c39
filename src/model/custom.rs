//! A constraint of the user's, with the type of its values erased.

use std::fmt;
use std::ops::Range;

use crate::engine::{Filtered, Store, Var};

/// The filter that tries values on the constraint's test.
pub(crate) type TestFilter<'a> = &'a (dyn Fn(&mut Store) -> Filtered + Sync);

/// A constraint's test as a function of one variable's value.
pub(crate) type Probe<'a> = &'a mut dyn FnMut(i64) -> bool;

/// Each method gets the constraint's variables in the user's order. `values` is indexed by variable.
pub(crate) trait UserConstraint: Send + Sync {
    fn holds(&self, vars: &[Var], values: &[i64]) -> bool;

    /// Lends the test for many values of `var`, while the other variables keep theirs.
    fn vary(&self, vars: &[Var], values: &[i64], var: Var, work: &mut dyn FnMut(Probe<'_>));

    fn violation(&self, vars: &[Var], values: &[i64]) -> u64;

    /// The initial state of its filter, or `None` if it has nothing but a test.
    fn initial_state(&self) -> Option<&[u64]>;

    /// Runs its filter, whose state is in these slots.
    fn filter(
        &self,
        store: &mut Store,
        vars: &[Var],
        state: Range<usize>,
        by_test: TestFilter<'_>,
    ) -> Filtered;
}

impl fmt::Debug for dyn UserConstraint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("UserConstraint")
    }
}

/// A number that code computes from some variables.
pub(crate) trait Formula: Send + Sync {
    /// `values` is indexed by variable.
    fn value(&self, inputs: &[Var], values: &[i64]) -> i64;
}

impl fmt::Debug for dyn Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Formula")
    }
}
