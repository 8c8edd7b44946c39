//! A value for every variable.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Index;
use std::sync::Arc;

use crate::engine::{Domains, Var, fit};
use crate::model::Definitions;
use crate::problem::{Arg, Csp, Expr, ModelError, Names, resolve};

/// A value for every variable. Index it with [a variable or a reference to one](Arg).
pub struct Solution<C: Csp + ?Sized> {
    pub(super) names: Arc<Names<C>>,
    values: Vec<C::Value>,
}

impl<C: Csp + ?Sized> Solution<C> {
    pub(super) fn new(names: &Arc<Names<C>>, codes: impl Iterator<Item = i64>) -> Self {
        Self { names: names.clone(), values: codes.map(|code| names.codec.decode(code)).collect() }
    }

    pub(super) fn read(names: &Arc<Names<C>>, domains: &Domains) -> Self {
        Self::new(names, (0..fit::<Var, _>(names.variables.len())).map(|var| domains.min(var)))
    }

    /// The value of a variable, if it is declared.
    #[must_use]
    pub fn get(&self, variable: impl Arg<C::Variable>) -> Option<&C::Value> {
        self.names.find(&resolve(&variable)).map(|var| &self.values[var as usize])
    }

    /// The value of an [expression](Expr), which need not be a part of the model.
    ///
    /// ```
    /// # use arcwise::{Solver, Variables, count_of};
    /// let mut variables = Variables::new();
    /// let week = variables.add_many(7, ["work", "rest"]);
    /// let solver = Solver::with_constraints(&variables, |rules| rules.count(&week, "rest", 2..=2))?;
    /// let plan = solver.search().solve()?.solution().expect("there are 21");
    /// assert_eq!(plan.value_of(8 * count_of(&week, "work"))?, 40);
    /// # Ok::<(), arcwise::ModelError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the expression does not fit the model, has [no value](Expr#expressions-without-a-value)
    /// in this solution, or exceeds an `i64`.
    pub fn value_of(&self, expression: impl Into<Expr<C::Variable>>) -> Result<i64, ModelError>
    where
        C::Value: 'static,
    {
        let value = expression.into().evaluate(&self.names, &self.values);
        value.map_err(|error| error.within("expression"))
    }

    /// The codes of the values, and after them the values of the hidden variables.
    pub(super) fn codes(&self, definitions: &Definitions) -> Vec<i64> {
        let mut codes: Vec<_> =
            self.values.iter().map(|value| self.names.codec.encode_or_absent(value)).collect();

        definitions.evaluate(&mut codes);
        codes
    }

    /// The values, in the order in which the variables were declared.
    #[must_use]
    pub fn values(&self) -> &[C::Value] {
        &self.values
    }

    /// The variables with their values, in order of declaration.
    pub fn iter(
        &self,
    ) -> impl ExactSizeIterator<Item = (&C::Variable, &C::Value)> + DoubleEndedIterator {
        self.names.variables.iter().zip(&self.values)
    }
}

impl<C: Csp + ?Sized, K: Arg<C::Variable>> Index<K> for Solution<C> {
    type Output = C::Value;

    /// # Panics
    ///
    /// Like a map, if the variable is not declared. [`Solution::get`] does not.
    fn index(&self, variable: K) -> &C::Value {
        let variable = resolve::<C::Variable>(&variable);
        self.get(&*variable).unwrap_or_else(|| panic!("variable {variable:?} is not declared"))
    }
}

impl<'a, C: Csp + ?Sized> IntoIterator for &'a Solution<C> {
    type Item = (&'a C::Variable, &'a C::Value);
    type IntoIter =
        std::iter::Zip<std::slice::Iter<'a, C::Variable>, std::slice::Iter<'a, C::Value>>;

    fn into_iter(self) -> Self::IntoIter {
        self.names.variables.iter().zip(&self.values)
    }
}

impl<C: Csp + ?Sized> Clone for Solution<C> {
    fn clone(&self) -> Self {
        Self { names: self.names.clone(), values: self.values.clone() }
    }
}

impl<C: Csp + ?Sized> PartialEq for Solution<C> {
    fn eq(&self, other: &Self) -> bool {
        self.iter().eq(other.iter())
    }
}

impl<C: Csp + ?Sized> Eq for Solution<C> {}

impl<C: Csp<Value: Hash> + ?Sized> Hash for Solution<C> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.values.hash(state);
    }
}

impl<C: Csp<Value: fmt::Debug> + ?Sized> fmt::Debug for Solution<C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self).finish()
    }
}
