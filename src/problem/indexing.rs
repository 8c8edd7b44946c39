//! The constraints in which the value of a variable is a position in a list.

use std::sync::Arc;

use super::{Arg, Constraints, Csp, Posted};
use crate::constraints::{AllDifferent, Circuit, Element, ElementOf};
use crate::engine::Member;
use crate::value::Integer;

impl<C: Csp<Value: Integer> + ?Sized> Constraints<C> {
    /// `constants[index] == result`, counting from 0. An index outside the list is in no solution.
    /// Domain consistent.
    ///
    /// ```
    /// # use arcwise::{Solver, Variables};
    /// let mut variables = Variables::new();
    /// let (model, price) = (variables.add(0..3), variables.add(0..=500));
    /// let solver = Solver::with_constraints(&variables, |rules| {
    ///     rules.element([700, 450, 900], model, price);
    /// })?;
    /// let bought = solver.search().solve()?.solution().expect("one is cheap");
    /// assert_eq!((bought[model], bought[price]), (1, 450));
    /// # Ok::<(), arcwise::ModelError>(())
    /// ```
    pub fn element(
        &mut self,
        constants: impl IntoIterator<Item: Arg<C::Value>>,
        index: impl Arg<C::Variable>,
        result: impl Arg<C::Variable>,
    ) -> Posted {
        self.post_arithmetic("element", |this| {
            let constants = constants.into_iter().map(|value| this.code(value)).collect();
            Ok(Arc::new(Element::new(constants, this.var(index)?, this.var(result)?)))
        })
    }

    /// `variables[index] == result`, counting from 0. An index outside the list is in no solution.
    /// Domain consistent.
    pub fn element_of(
        &mut self,
        variables: impl IntoIterator<Item: Arg<C::Variable>>,
        index: impl Arg<C::Variable>,
        result: impl Arg<C::Variable>,
    ) -> Posted {
        self.post_arithmetic("element_of", |this| {
            Ok(Arc::new(ElementOf::new(this.vars(variables)?, this.var(index)?, this.var(result)?)))
        })
    }

    /// The variables form one tour through all of their positions: the one at position `i`,
    /// counting from 0, holds the position that follows `i`. A lone position follows itself.
    ///
    /// It filters as [`all_different`](Self::all_different) does, keeps partial tours from closing,
    /// and fails when some position cannot reach another.
    ///
    /// ```
    /// # use arcwise::{Count, Solver, Variables};
    /// let mut variables = Variables::new();
    /// let next_stop = variables.add_many(5, 0..5);
    /// let solver = Solver::with_constraints(&variables, |rules| {
    ///     rules.circuit(&next_stop);
    /// })?;
    /// assert_eq!(solver.search().count()?, Count::Exact(4 * 3 * 2));
    /// # Ok::<(), arcwise::ModelError>(())
    /// ```
    pub fn circuit(&mut self, successors: impl IntoIterator<Item: Arg<C::Variable>>) -> Posted {
        self.need_arithmetic();
        self.post_all("circuit", |this| {
            let successors = this.vars(successors)?;
            let members = successors.iter().map(|&var| Member { var, offset: 0 }).collect();
            this.rules.push(Arc::new(AllDifferent::new(members, None, &this.declared)));
            this.rules.push(Arc::new(Circuit::new(successors)));
            Ok(())
        })
    }
}
