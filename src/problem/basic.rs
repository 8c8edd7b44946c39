//! The constraints that exist for every value type and compare values.

use std::sync::Arc;

use super::custom::{Decoding, Predicate};
use super::{Arg, Constraints, Csp, ModelError, Posted, PostedAllDifferent};
use crate::engine::Member;
use crate::model::Constraint;

impl<C: Csp + ?Sized> Constraints<C> {
    /// `a == b`.
    pub fn equal(&mut self, a: impl Arg<C::Variable>, b: impl Arg<C::Variable>) -> Posted {
        self.post("equal", |this| {
            Ok(Constraint::Equal([this.var(a)?, this.var(b)?].map(Member::of)))
        })
    }

    /// `a != b`.
    pub fn not_equal(&mut self, a: impl Arg<C::Variable>, b: impl Arg<C::Variable>) -> Posted {
        self.post("not_equal", |this| {
            Ok(Constraint::NotEqual([this.var(a)?, this.var(b)?].map(Member::of)))
        })
    }

    /// `a < b`.
    pub fn less(&mut self, a: impl Arg<C::Variable>, b: impl Arg<C::Variable>) -> Posted {
        self.precedes("less", a, 1, b)
    }

    /// `a <= b`.
    pub fn less_or_equal(&mut self, a: impl Arg<C::Variable>, b: impl Arg<C::Variable>) -> Posted {
        self.precedes("less_or_equal", a, 0, b)
    }

    /// `a > b`.
    pub fn greater(&mut self, a: impl Arg<C::Variable>, b: impl Arg<C::Variable>) -> Posted {
        self.precedes("greater", b, 1, a)
    }

    /// `a >= b`.
    pub fn greater_or_equal(
        &mut self,
        a: impl Arg<C::Variable>,
        b: impl Arg<C::Variable>,
    ) -> Posted {
        self.precedes("greater_or_equal", b, 0, a)
    }

    fn precedes(
        &mut self,
        kind: &str,
        before: impl Arg<C::Variable>,
        gap: i64,
        after: impl Arg<C::Variable>,
    ) -> Posted {
        self.post(kind, |this| {
            Ok(Constraint::Precedence { before: this.var(before)?, gap, after: this.var(after)? })
        })
    }

    /// The variable takes this value.
    pub fn is(&mut self, variable: impl Arg<C::Variable>, value: impl Arg<C::Value>) -> Posted {
        self.post("is", |this| this.membership(variable, [value], true))
    }

    /// The variable takes any other value.
    pub fn is_not(&mut self, variable: impl Arg<C::Variable>, value: impl Arg<C::Value>) -> Posted {
        self.post("is_not", |this| this.membership(variable, [value], false))
    }

    /// The variable takes one of these values.
    pub fn is_one_of(
        &mut self,
        variable: impl Arg<C::Variable>,
        values: impl IntoIterator<Item: Arg<C::Value>>,
    ) -> Posted {
        self.post("is_one_of", |this| this.membership(variable, values, true))
    }

    fn membership(
        &self,
        variable: impl Arg<C::Variable>,
        values: impl IntoIterator<Item: Arg<C::Value>>,
        inside: bool,
    ) -> Result<Constraint, ModelError> {
        let codes = values.into_iter().map(|value| self.code(value));
        Ok(Constraint::among(self.var(variable)?, codes, inside))
    }

    /// No two of the variables are equal.
    ///
    /// The solver decides how much work to spend on removing impossible values, unless you choose that
    /// with [`PostedAllDifferent::strength`].
    pub fn all_different(
        &mut self,
        variables: impl IntoIterator<Item: Arg<C::Variable>>,
    ) -> PostedAllDifferent {
        let members =
            self.vars(variables).map(|vars| vars.iter().copied().map(Member::of).collect());
        self.post_all_different("all_different", members)
    }

    pub(super) fn post_all_different(
        &mut self,
        kind: &str,
        members: Result<Arc<[Member]>, ModelError>,
    ) -> PostedAllDifferent {
        let index = self.rules.len();
        let posted =
            self.post(kind, |_| Ok(Constraint::AllDifferent { members: members?, strength: None }));
        self.adjustable
            .extend((index < self.rules.len()).then_some((index, posted.posting.number)));
        PostedAllDifferent(posted)
    }

    /// The closure must return `true` for the values of the variables. It receives them in the order in
    /// which you list the variables.
    ///
    /// The closure must depend on those values alone, since the solver may cache its answers. It must own
    /// what it captures: use `move`, with a clone or an `Arc` of any data.
    ///
    /// ```
    /// # use arcwise::{Count, Solver, Variables};
    /// let mut variables = Variables::new();
    /// let sides = variables.add_many(3, 1..=13);
    /// let solver = Solver::with_constraints(&variables, |rules| {
    ///     rules.less(sides[0], sides[1]);
    ///     rules.predicate(&sides, |s| s[0] * s[0] + s[1] * s[1] == s[2] * s[2]);
    /// })?;
    /// assert_eq!(solver.search().count()?, Count::Exact(3));
    /// # Ok::<(), arcwise::ModelError>(())
    /// ```
    pub fn predicate(
        &mut self,
        variables: impl IntoIterator<Item: Arg<C::Variable>>,
        test: impl Fn(&[C::Value]) -> bool + Send + Sync + 'static,
    ) -> Posted
    where
        C::Value: 'static,
    {
        self.post("predicate", |this| {
            let user = Decoding {
                codec: this.names.codec.clone(),
                constraint: Predicate(test),
                initial_state: None,
            };
            Ok(Constraint::Custom { vars: this.vars(variables)?, user: Arc::new(user) })
        })
    }

    /// A [`Constraint`](super::Constraint) of your own. The variables are its *scope*: it sees their
    /// values in the order in which you list them here.
    pub fn custom(
        &mut self,
        variables: impl IntoIterator<Item: Arg<C::Variable>>,
        constraint: impl super::Constraint<C::Value>,
    ) -> Posted
    where
        C::Value: 'static,
    {
        self.post("custom", |this| {
            let (vars, codec) = (this.vars(variables)?, this.names.codec.clone());
            let user =
                Decoding { codec, initial_state: Some(constraint.initial_state()), constraint };
            Ok(Constraint::Custom { vars, user: Arc::new(user) })
        })
    }
}
