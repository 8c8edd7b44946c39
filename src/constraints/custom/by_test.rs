//! The filter that needs nothing but a rule's test.

use crate::engine::{Failure, Filtered, Rule, Store, Var};

/// With more than two variables in the scope, pairs are tried only up to this many.
const MOST_OPTIONAL_PAIRS: u64 = if cfg!(test) { 12 } else { 256 };

/// A value for every variable of the model, as [`Rule::holds`] takes it.
#[derive(Default)]
struct Trial(Vec<i64>);

/// Lends an assignment in which the caller fills in the variables that it tests.
pub(crate) fn with_trial<R>(
    store: &mut Store,
    work: impl FnOnce(&mut Store, &mut [i64]) -> R,
) -> R {
    store.with_scratch(|store, Trial(values)| {
        values.resize(store.len(), 0);
        work(store, values)
    })
}

/// Forward checking at any arity, and arc consistency once two variables are left.
pub(crate) fn filter_by_test(rule: &dyn Rule, store: &mut Store) -> Filtered {
    let mut open = rule.scope().iter().copied().filter(|&var| !store.is_fixed(var));
    let (first, second, third) = (open.next(), open.next(), open.next());
    let worth_pairs = |a: Var, b: Var| {
        let pairs = store.size(a).saturating_mul(store.size(b));
        let has_interval = store.is_interval(a) || store.is_interval(b);
        pairs <= MOST_OPTIONAL_PAIRS || rule.scope().len() == 2 && !has_interval
    };
    if third.is_some() || first.zip(second).is_some_and(|(a, b)| !worth_pairs(a, b)) {
        return Ok(());
    }
    with_trial(store, |store, values| {
        rule.scope().iter().for_each(|&var| values[var as usize] = store.min(var));
        match (first, second) {
            (Some(a), Some(b)) => {
                revise(rule, store, values, a, b)?;
                revise(rule, store, values, b, a)
            }
            (Some(last), None) => store.retain(last, |store, value| {
                values[last as usize] = value;
                store.passes(rule, values)
            }),
            _ => store.passes(rule, values).then_some(()).ok_or(Failure),
        }
    })
}

/// Removes the values of `var` that no value of `other` supports.
fn revise(
    rule: &dyn Rule,
    store: &mut Store,
    values: &mut [i64],
    var: Var,
    other: Var,
) -> Filtered {
    store.retain(var, |store, value| {
        values[var as usize] = value;
        let mut next = Some(store.min(other));
        while let Some(partner) = next {
            values[other as usize] = partner;
            if store.passes(rule, values) {
                return true;
            }
            next = store.next_above(other, partner);
        }
        false
    })
}
