//! Value orders.

use super::{Values, VariableId, View};
use crate::problem::Csp;

/// Chooses the order in which a variable's values are tried.
///
/// ```
/// use arcwise::Csp;
/// use arcwise::order::{ValueOrder, Values, VariableId, View};
///
/// struct LargestFirst;
///
/// impl<C: Csp> ValueOrder<C> for LargestFirst {
///     fn arrange(&self, _: &View<'_, C>, _: VariableId, values: &mut Values<'_, C::Value>) {
///         values.reverse();
///     }
/// }
///
/// let mut variables = arcwise::Variables::new();
/// let die = variables.add(1..=6);
/// let solver = arcwise::Solver::new(&variables)?;
/// let first = solver.search().value_order(LargestFirst).solve()?.solution();
/// assert_eq!(first.map(|solution| solution[die]), Some(6));
/// # Ok::<(), arcwise::ModelError>(())
/// ```
pub trait ValueOrder<C: Csp + ?Sized>: Send + Sync {
    /// Rearranges the values of `variable`, which come ascending.
    fn arrange(&self, view: &View<'_, C>, variable: VariableId, values: &mut Values<'_, C::Value>);
}

/// Ascending values.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Plain;

impl<C: Csp + ?Sized> ValueOrder<C> for Plain {
    fn arrange(&self, _: &View<'_, C>, _: VariableId, _: &mut Values<'_, C::Value>) {}
}

/// Least constraining value: first the one that [removes](View::removals) the fewest values from the
/// neighbors. Values that tie are tried in ascending order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Lcv;

impl<C: Csp + ?Sized> ValueOrder<C> for Lcv {
    fn arrange(&self, view: &View<'_, C>, variable: VariableId, values: &mut Values<'_, C::Value>) {
        values.sort_by_key(|value| view.removals(variable, value));
    }
}

/// A random order, the same for the same [seed](crate::Search::seed).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Random;

impl<C: Csp + ?Sized> ValueOrder<C> for Random {
    fn arrange(&self, _: &View<'_, C>, _: VariableId, values: &mut Values<'_, C::Value>) {
        values.shuffle();
    }
}

/// A random order by the weights that a function gives.
pub(crate) struct Weighted<F>(pub(crate) F);

impl<C, F> ValueOrder<C> for Weighted<F>
where
    C: Csp + ?Sized,
    F: Fn(&C::Variable, &C::Value) -> f64 + Send + Sync,
{
    fn arrange(&self, view: &View<'_, C>, variable: VariableId, values: &mut Values<'_, C::Value>) {
        let weight = |value: &_| (self.0)(view.variable(variable), value);
        // A search that must stop does not wait for the other weights.
        values.shuffle_by_weight(|value| {
            if view.node.assignment.allows_callback() { weight(value) } else { 0.0 }
        });
    }
}

impl<C: Csp + ?Sized, T: ValueOrder<C> + ?Sized> ValueOrder<C> for &T {
    fn arrange(&self, view: &View<'_, C>, variable: VariableId, values: &mut Values<'_, C::Value>) {
        (**self).arrange(view, variable, values);
    }
}

impl<C: Csp + ?Sized, T: ValueOrder<C> + ?Sized> ValueOrder<C> for Box<T> {
    fn arrange(&self, view: &View<'_, C>, variable: VariableId, values: &mut Values<'_, C::Value>) {
        (**self).arrange(view, variable, values);
    }
}
