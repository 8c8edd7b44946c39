//! Posting comparisons, and the terms that need the model at hand.

use std::sync::PoisonError;

use super::expr::{AnyLookup, Kind};
use super::numbers::{Hidden, Lowering, listable};
use super::{Arg, Comparison, Constraints, Csp, Expr, Posted, Posts, resolve};
use crate::engine::Declared;
use crate::value::{Number, Seal};

impl<C: Csp<Value: 'static> + ?Sized> Constraints<C> {
    /// A comparison of two [expressions](Expr), in a model of any value type.
    ///
    /// The arithmetic is exact. It is an error if the sums can exceed 125 bits, or if an operand
    /// or the result of a term that is not linear can exceed an `i64`.
    ///
    /// ```
    /// # use arcwise::{Count, Solver, Variables, count_of};
    /// let mut variables = Variables::new();
    /// let week = variables.add_many(3, ["day", "night", "off"]);
    /// let solver = Solver::with_constraints(&variables, |rules| {
    ///     let hours = 8 * count_of(&week, "day") + 10 * count_of(&week, "night");
    ///     rules.linear(hours.within(18..=20));
    /// })?;
    /// assert_eq!(solver.search().count()?, Count::Exact(9));
    /// # Ok::<(), arcwise::ModelError>(())
    /// ```
    pub fn linear(&mut self, comparison: Comparison<C::Variable>) -> Posted {
        self.post_all("linear", |this| {
            let mut lowering = this.lowering();
            let sum = lowering.sum(&comparison.tested)?;
            let rules = lowering.hidden.compare(sum, comparison.test)?;
            this.rules.extend(rules);
            Ok(())
        })
    }

    /// The expression that is 1 if all that the closure posts holds, and 0 if not. None of it is
    /// enforced.
    ///
    /// You can use the expression only with the solver that is being compiled, with solvers extended from
    /// it, and with their solutions.
    ///
    /// ```
    /// # use arcwise::{Count, Solver, Variables};
    /// let mut variables = Variables::new();
    /// let [hat, coat, shoes] = [(); 3].map(|()| variables.add(["red", "blue"]));
    /// let solver = Solver::with_constraints(&variables, |rules| {
    ///     let top = rules.holds(|rules| rules.equal(hat, coat));
    ///     let bottom = rules.holds(|rules| rules.equal(coat, shoes));
    ///     rules.linear((top + bottom).equals(1));
    /// })?;
    /// assert_eq!(solver.search().count()?, Count::Exact(4));
    /// # Ok::<(), arcwise::ModelError>(())
    /// ```
    pub fn holds<R: Posts>(&mut self, parts: impl FnOnce(&mut Self) -> R) -> Expr<C::Variable> {
        let rule = self.unenforced(parts);
        let sum = self.lowering().hidden.truth(rule);
        Expr::term(Kind::Compiled(self.names.computed.serial, sum), Vec::new())
    }

    /// Like the function [`lookup`](crate::lookup), but it calls the closure for every value before it
    /// returns. So the closure may borrow, and the type of its parameter is inferred.
    ///
    /// ```
    /// # use std::collections::HashMap;
    /// # use arcwise::{Count, Solver, Variables};
    /// let calories = HashMap::from([("soup", 150), ("pasta", 600), ("cake", 400)]);
    /// let mut variables = Variables::new();
    /// let [lunch, dinner] = [(); 2].map(|()| variables.add(["soup", "pasta", "cake"]));
    /// let solver = Solver::with_constraints(&variables, |rules| {
    ///     let [lunch, dinner] = [lunch, dinner].map(|meal| rules.lookup(meal, |dish| calories[dish]));
    ///     rules.linear((lunch + dinner).at_most(600));
    /// })?;
    /// assert_eq!(solver.search().count()?, Count::Exact(3));
    /// # Ok::<(), arcwise::ModelError>(())
    /// ```
    pub fn lookup<N: Number>(
        &self,
        variable: impl Arg<C::Variable>,
        mut number: impl FnMut(&C::Value) -> N,
    ) -> Expr<C::Variable> {
        let variable = resolve(&variable).into_owned();
        // A fault is reported where the expression is used.
        let declared = &self.model.declared;
        let domain = self.names.find(&variable).map(|var| declared[var].clone());
        let domain = domain
            .filter(|domain| declared.empty.is_empty() && listable(&variable, domain).is_ok());
        let mut meter = self.meter.lock().unwrap_or_else(PoisonError::into_inner);
        let codes = domain.iter().flat_map(Declared::values);
        let codes = codes.take_while(|_| meter.charge(4).and(meter.count_callback()).is_ok());
        let codec = self.names.codec.clone();
        let numbers: Box<[_]> =
            codes.map(|code| N::to_wide(number(&codec.decode(code)), Seal)).collect();
        let function = AnyLookup::new(move |value: &C::Value| {
            numbers.get(domain.as_ref()?.position(codec.encode(value)?)?).copied()
        });
        Expr::term(Kind::Lookup(variable, function), Vec::new())
    }

    pub(super) fn lowering(&mut self) -> Lowering<'_, C> {
        Lowering {
            names: &self.names,
            hidden: Hidden {
                model: &mut self.model,
                shared: &mut self.shared,
                meter: self.meter.get_mut().unwrap_or_else(PoisonError::into_inner),
            },
            lowered: &mut self.lowered,
            missing_arithmetic: self.can_post_again.then_some(&mut self.missing_arithmetic),
        }
    }
}
