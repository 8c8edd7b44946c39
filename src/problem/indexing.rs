//! The constraints in which the value of a variable is a position in a list.

use super::{Arg, Constraints, Csp, ModelError, ModelErrorKind, Posted};
use crate::model::Constraint;
use crate::value::Integer;

impl<C: Csp<Value: Integer> + ?Sized> Constraints<C> {
    /// `constants[index] == result`, counting from 0. No solution has an index outside the list. Domain
    /// consistent.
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
            let constants: Vec<_> = constants.into_iter().map(|value| this.code(value)).collect();
            let mapping = this.shared.mapping((0..).zip(constants).collect());
            Ok(Constraint::Element { mapping, index: this.var(index)?, result: this.var(result)? })
        })
    }

    /// `variables[index] == result`, counting from 0. No solution has an index outside the list. Domain
    /// consistent.
    pub fn element_of(
        &mut self,
        variables: impl IntoIterator<Item: Arg<C::Variable>>,
        index: impl Arg<C::Variable>,
        result: impl Arg<C::Variable>,
    ) -> Posted {
        self.post_arithmetic("element_of", |this| {
            Ok(Constraint::ElementOf {
                items: this.vars(variables)?,
                index: this.var(index)?,
                result: this.var(result)?,
            })
        })
    }

    /// The variables form one tour through all of their positions: the one at position `i`, counting from
    /// 0, holds the position that follows `i`. For example, `[2, 0, 1]` is the tour from 0 to 2 to 1 and
    /// back to 0. If there is only one variable, its value is 0.
    ///
    /// It filters as [`all_different`](Self::all_different) does, keeps partial tours from closing,
    /// and removes steps after which some position could not be reached.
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
        self.post_tour("circuit", successors, false)
    }

    /// Like [`circuit`](Self::circuit), but a position that follows itself is left out of the tour. The
    /// tour may be empty, with every position left out.
    ///
    /// ```
    /// # use arcwise::{Count, Solver, Variables};
    /// let mut variables = Variables::new();
    /// let next_stop = variables.add_many(3, 0..3);
    /// let solver = Solver::with_constraints(&variables, |rules| {
    ///     rules.subcircuit(&next_stop);
    /// })?;
    /// // No tour, three through two stops, and two through all.
    /// assert_eq!(solver.search().count()?, Count::Exact(1 + 3 + 2));
    /// # Ok::<(), arcwise::ModelError>(())
    /// ```
    pub fn subcircuit(&mut self, successors: impl IntoIterator<Item: Arg<C::Variable>>) -> Posted {
        self.post_tour("subcircuit", successors, true)
    }

    fn post_tour(
        &mut self,
        kind: &str,
        successors: impl IntoIterator<Item: Arg<C::Variable>>,
        is_subcircuit: bool,
    ) -> Posted {
        self.need_arithmetic();
        self.post_all(kind, |this| {
            let successors = this.vars(successors)?;
            this.rules.push(Constraint::all_different(&successors));
            this.rules.push(Constraint::Circuit { successors, is_subcircuit });
            Ok(())
        })
    }

    /// `a[i] == j` exactly when `b[j] == i`, counting from 0. So each list is a permutation of its
    /// positions, which the other undoes. Different lengths are an error.
    ///
    /// It removes `i` from `b[j]` when `a[i]` loses `j`, and the other way around.
    ///
    /// ```
    /// # use arcwise::{Solver, Variables};
    /// let mut variables = Variables::new();
    /// let (seat_of, guest_at) = (variables.add_many(3, 0..3), variables.add_many(3, 0..3));
    /// let solver = Solver::with_constraints(&variables, |rules| {
    ///     rules.inverse(&seat_of, &guest_at);
    /// })?;
    /// let plan = solver.search().given(seat_of[0], 2).solve()?.solution().expect("seats suffice");
    /// assert_eq!(plan[guest_at[2]], 0);
    /// # Ok::<(), arcwise::ModelError>(())
    /// ```
    pub fn inverse(
        &mut self,
        a: impl IntoIterator<Item: Arg<C::Variable>>,
        b: impl IntoIterator<Item: Arg<C::Variable>>,
    ) -> Posted {
        self.need_arithmetic();
        self.post_all("inverse", |this| {
            let (a, b) = (this.vars(a)?, this.vars(b)?);
            if a.len() != b.len() {
                let message =
                    format!("the lists have different lengths, {} and {}", a.len(), b.len());
                return Err(ModelError::new(ModelErrorKind::InvalidArgument, message));
            }
            if a.len() > Constraint::LONGEST_LONE_INVERSE {
                this.rules.extend([&a, &b].map(|side| Constraint::all_different(side)));
            }
            this.rules.push(Constraint::Inverse([a, b]));
            Ok(())
        })
    }
}
