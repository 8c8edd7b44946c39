//! The constraints that compute with integer values.

use std::sync::Arc;

use super::{
    Arg, Comparison, Constraints, Csp, ModelError, ModelErrorKind, Posted, PostedAllDifferent,
};
use crate::constraints::{Abs, NotEqual, Product, linear};
use crate::engine::Member;
use crate::value::Integer;

impl<C: Csp<Value: Integer> + ?Sized> Constraints<C> {
    /// `a != b + offset`.
    pub fn not_equal_offset(
        &mut self,
        a: impl Arg<C::Variable>,
        b: impl Arg<C::Variable>,
        offset: i64,
    ) -> Posted {
        self.post_arithmetic("not_equal_offset", |this| {
            let (a, b) =
                (Member { var: this.var(a)?, offset: 0 }, Member { var: this.var(b)?, offset });
            Ok(Arc::new(NotEqual::new(a, b)))
        })
    }

    /// No two of the sums `variable + offset` are equal.
    pub fn all_different_offset(
        &mut self,
        terms: impl IntoIterator<Item = (impl Arg<C::Variable>, i64)>,
    ) -> PostedAllDifferent {
        self.need_arithmetic();
        let members = terms
            .into_iter()
            .map(|(variable, offset)| Ok(Member { var: self.var(variable)?, offset }));
        let members = members.collect();
        self.post_all_different("all_different_offset", members)
    }

    /// A comparison of two linear [expressions](super::Expr).
    ///
    /// The arithmetic is exact, whatever the value type. A constraint whose sums could exceed 125
    /// bits is an error.
    pub fn linear(&mut self, comparison: Comparison<C::Variable>) -> Posted {
        self.post_arithmetic("linear", |this| {
            let overflow =
                || ModelError::new(ModelErrorKind::Overflow, "its sums can exceed 125 bits");
            let (terms, constant) = comparison.difference.resolve(&this.names)?;
            let constant = constant.checked_neg().ok_or_else(overflow)?;
            linear(terms, comparison.relation, constant, &this.declared).ok_or_else(overflow)
        })
    }

    /// `a * b == product`. The arithmetic is exact, whatever the value type.
    ///
    /// It narrows bounds, and is domain consistent once the factors have at most 64 pairs of values
    /// left. Pass one variable as both factors for a square.
    ///
    /// ```
    /// # use arcwise::{Solver, Variables};
    /// let mut variables = Variables::new();
    /// let [width, height] = [(); 2].map(|()| variables.add(2..=100_000));
    /// let area = variables.add([9991]);
    /// let solver = Solver::with_constraints(&variables, |rules| {
    ///     rules.product(width, height, area);
    ///     rules.less(width, height);
    /// })?;
    /// let sides = solver.search().solve()?.solution().expect("9991 is not prime");
    /// assert_eq!((sides[width], sides[height]), (97, 103));
    /// # Ok::<(), arcwise::ModelError>(())
    /// ```
    pub fn product(
        &mut self,
        a: impl Arg<C::Variable>,
        b: impl Arg<C::Variable>,
        product: impl Arg<C::Variable>,
    ) -> Posted {
        self.post_arithmetic("product", |this| {
            Ok(Arc::new(Product::new(this.var(a)?, this.var(b)?, this.var(product)?)))
        })
    }

    /// `|variable| == magnitude`. Domain consistent.
    pub fn abs(
        &mut self,
        variable: impl Arg<C::Variable>,
        magnitude: impl Arg<C::Variable>,
    ) -> Posted {
        self.post_arithmetic("abs", |this| {
            Ok(Arc::new(Abs::new(this.var(variable)?, this.var(magnitude)?)))
        })
    }
}
