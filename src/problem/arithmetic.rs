//! The constraints that compute with integer values.

use super::{Arg, Constraints, Csp, ModelError, Posted, PostedAllDifferent};
use crate::engine::{Member, Var};
use crate::model::{Constraint, Operator};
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
            Ok(Constraint::NotEqual([a, b]))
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

    /// `a * b == product`. The arithmetic is exact, whatever the value type.
    ///
    /// It narrows each variable's minimum and maximum. Once the factors have at most 64 pairs of values
    /// left, it removes every value that cannot satisfy it (it is domain consistent). Pass one variable as
    /// both factors for a square.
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
        self.post_operation(
            "product",
            Operator::Product,
            [self.var(a), self.var(b), self.var(product)],
        )
    }

    /// `dividend / divisor == quotient`, rounding toward zero as Rust does. No solution has a divisor of
    /// zero. It filters like [`product`](Self::product).
    ///
    /// ```
    /// # use arcwise::{Solver, Variables};
    /// let mut variables = Variables::new();
    /// let [total, parts, share] = [-7..=-7, 0..=2, -5..=5].map(|range| variables.add(range));
    /// let solver = Solver::with_constraints(&variables, |rules| {
    ///     rules.quotient(total, parts, share);
    /// })?;
    /// let only = solver.search().solve()?.solution().expect("-7 / 2 is in range");
    /// assert_eq!((only[parts], only[share]), (2, -3));
    /// # Ok::<(), arcwise::ModelError>(())
    /// ```
    pub fn quotient(
        &mut self,
        dividend: impl Arg<C::Variable>,
        divisor: impl Arg<C::Variable>,
        quotient: impl Arg<C::Variable>,
    ) -> Posted {
        let vars = [self.var(dividend), self.var(divisor), self.var(quotient)];
        self.post_operation("quotient", Operator::Quotient, vars)
    }

    /// `dividend % divisor == remainder`, which has the sign of the dividend as in Rust. No solution has a
    /// divisor of zero. It filters like [`product`](Self::product).
    ///
    /// ```
    /// # use arcwise::{Solver, Variables};
    /// let mut variables = Variables::new();
    /// let [year, cycle, rest] = [2001..=2100, 4..=4, 0..=0].map(|range| variables.add(range));
    /// let solver = Solver::with_constraints(&variables, |rules| {
    ///     rules.remainder(year, cycle, rest);
    /// })?;
    /// assert_eq!(solver.search().count()?.exact(), Some(25));
    /// # Ok::<(), arcwise::ModelError>(())
    /// ```
    pub fn remainder(
        &mut self,
        dividend: impl Arg<C::Variable>,
        divisor: impl Arg<C::Variable>,
        remainder: impl Arg<C::Variable>,
    ) -> Posted {
        let vars = [self.var(dividend), self.var(divisor), self.var(remainder)];
        self.post_operation("remainder", Operator::Remainder, vars)
    }

    /// `base` raised to `exponent` is `power`. It filters like [`product`](Self::product).
    ///
    /// Zero to the power of zero is 1. A negative exponent gives `1 / base.pow(-exponent)`, rounded toward
    /// zero. No solution has both a negative exponent and a base of zero.
    ///
    /// ```
    /// # use arcwise::{Solver, Variables};
    /// let mut variables = Variables::new();
    /// let [base, exponent, power] = [2..=1000, 2..=1000, 243..=243].map(|range| variables.add(range));
    /// let solver = Solver::with_constraints(&variables, |rules| {
    ///     rules.power(base, exponent, power);
    /// })?;
    /// let only = solver.search().solve()?.solution().expect("243 is a power");
    /// assert_eq!((only[base], only[exponent]), (3, 5));
    /// # Ok::<(), arcwise::ModelError>(())
    /// ```
    pub fn power(
        &mut self,
        base: impl Arg<C::Variable>,
        exponent: impl Arg<C::Variable>,
        power: impl Arg<C::Variable>,
    ) -> Posted {
        self.post_operation(
            "power",
            Operator::Power,
            [self.var(base), self.var(exponent), self.var(power)],
        )
    }

    fn post_operation(
        &mut self,
        kind: &str,
        operator: Operator,
        [a, b, result]: [Result<Var, ModelError>; 3],
    ) -> Posted {
        self.post_arithmetic(kind, |_| {
            Ok(Constraint::Operation { operator, vars: [a?, b?, result?] })
        })
    }

    /// The sum of the variables is odd. For variables that are 0 or 1, this is their exclusive or. It
    /// removes values only once all variables but one are fixed.
    ///
    /// ```
    /// # use arcwise::{Solver, Variables};
    /// let mut variables = Variables::new();
    /// let bits = variables.add_many(4, 0..=1);
    /// let solver = Solver::with_constraints(&variables, |rules| {
    ///     rules.odd_sum(&bits);
    /// })?;
    /// assert_eq!(solver.search().count()?.exact(), Some(8));
    /// # Ok::<(), arcwise::ModelError>(())
    /// ```
    pub fn odd_sum(&mut self, variables: impl IntoIterator<Item: Arg<C::Variable>>) -> Posted {
        self.post_arithmetic("odd_sum", |this| {
            Ok(Constraint::Parity { vars: this.vars(variables)?, is_odd: true })
        })
    }

    /// The sum of the variables is even: the opposite of [`odd_sum`](Self::odd_sum).
    pub fn even_sum(&mut self, variables: impl IntoIterator<Item: Arg<C::Variable>>) -> Posted {
        self.post_arithmetic("even_sum", |this| {
            Ok(Constraint::Parity { vars: this.vars(variables)?, is_odd: false })
        })
    }

    /// `|variable| == magnitude`. Domain consistent.
    pub fn abs(
        &mut self,
        variable: impl Arg<C::Variable>,
        magnitude: impl Arg<C::Variable>,
    ) -> Posted {
        self.post_arithmetic("abs", |this| {
            Ok(Constraint::Abs { signed: this.var(variable)?, magnitude: this.var(magnitude)? })
        })
    }
}
