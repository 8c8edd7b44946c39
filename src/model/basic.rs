//! The constraints that exist for every value type and compare values.

use std::borrow::Borrow;
use std::fmt;
use std::sync::Arc;

use super::{Constraints, Csp, ModelError, Posted};
use crate::constraints::{
    AllDifferent, Constraint, Custom, Equal, Membership, NotEqual, Precedence, Predicate, Strength,
};
use crate::engine::{Member, Rule, Var};

fn plain(var: Var) -> Member {
    Member { var, offset: 0 }
}

impl<C: Csp + ?Sized> Constraints<C> {
    /// `a == b`.
    pub fn equal(
        &mut self,
        a: impl Borrow<C::Variable>,
        b: impl Borrow<C::Variable>,
    ) -> Posted<'_> {
        self.post("equal", |this| {
            Ok(Arc::new(Equal::new(plain(this.var(a)?), plain(this.var(b)?))))
        })
    }

    /// `a != b`.
    pub fn not_equal(
        &mut self,
        a: impl Borrow<C::Variable>,
        b: impl Borrow<C::Variable>,
    ) -> Posted<'_> {
        self.post("not_equal", |this| {
            Ok(Arc::new(NotEqual::new(plain(this.var(a)?), plain(this.var(b)?))))
        })
    }

    /// `a < b`.
    pub fn less(&mut self, a: impl Borrow<C::Variable>, b: impl Borrow<C::Variable>) -> Posted<'_> {
        self.precedes("less", a.borrow(), 1, b.borrow())
    }

    /// `a <= b`.
    pub fn less_or_equal(
        &mut self,
        a: impl Borrow<C::Variable>,
        b: impl Borrow<C::Variable>,
    ) -> Posted<'_> {
        self.precedes("less_or_equal", a.borrow(), 0, b.borrow())
    }

    /// `a > b`.
    pub fn greater(
        &mut self,
        a: impl Borrow<C::Variable>,
        b: impl Borrow<C::Variable>,
    ) -> Posted<'_> {
        self.precedes("greater", b.borrow(), 1, a.borrow())
    }

    /// `a >= b`.
    pub fn greater_or_equal(
        &mut self,
        a: impl Borrow<C::Variable>,
        b: impl Borrow<C::Variable>,
    ) -> Posted<'_> {
        self.precedes("greater_or_equal", b.borrow(), 0, a.borrow())
    }

    fn precedes(
        &mut self,
        kind: &str,
        before: &C::Variable,
        gap: i128,
        after: &C::Variable,
    ) -> Posted<'_> {
        self.post(kind, |this| {
            Ok(Arc::new(Precedence::new(this.var(before)?, gap, this.var(after)?)))
        })
    }

    /// The variable takes this value.
    pub fn is(&mut self, variable: impl Borrow<C::Variable>, value: C::Value) -> Posted<'_> {
        self.post("is", |this| this.membership(variable, [value], true))
    }

    /// The variable takes any other value.
    pub fn is_not(&mut self, variable: impl Borrow<C::Variable>, value: C::Value) -> Posted<'_> {
        self.post("is_not", |this| this.membership(variable, [value], false))
    }

    /// The variable takes one of these values.
    pub fn is_one_of(
        &mut self,
        variable: impl Borrow<C::Variable>,
        values: impl IntoIterator<Item = C::Value>,
    ) -> Posted<'_> {
        self.post("is_one_of", |this| this.membership(variable, values, true))
    }

    fn membership(
        &self,
        variable: impl Borrow<C::Variable>,
        values: impl IntoIterator<Item = C::Value>,
        inside: bool,
    ) -> Result<Arc<dyn Rule>, ModelError> {
        let codes = values.into_iter().map(|value| self.code(&value));
        Ok(Arc::new(Membership::new(self.var(variable)?, codes, inside)))
    }

    /// No two of the variables are equal.
    ///
    /// The solver picks how hard it filters, unless [`PostedAllDifferent::strength`] says.
    pub fn all_different(
        &mut self,
        variables: impl IntoIterator<Item: Borrow<C::Variable>>,
    ) -> PostedAllDifferent<'_, C> {
        let members = self.vars(variables).map(|vars| vars.into_iter().map(plain).collect());
        self.post_all_different("all_different", members)
    }

    pub(super) fn post_all_different(
        &mut self,
        kind: &str,
        members: Result<Vec<Member>, ModelError>,
    ) -> PostedAllDifferent<'_, C> {
        let (start, was_valid) = (self.rules.len(), self.error.is_none());
        self.post(kind, |this| Ok(Arc::new(AllDifferent::new(members?, None, &this.declared))));
        PostedAllDifferent { constraints: self, start, was_valid }
    }

    /// The closure accepts the values of the variables, which it gets in their order.
    ///
    /// It must depend on those values alone, since its answers may be remembered. It must own what
    /// it captures: use `move`, with a clone or an `Arc` of any data.
    ///
    /// ```
    /// # use arcwise::{Count, Solver, Variables};
    /// let mut variables = Variables::new();
    /// let sides = variables.add_many(3, 1..=13);
    /// let triangles = variables.subject_to(|rules| {
    ///     rules.less(sides[0], sides[1]);
    ///     rules.predicate(&sides, |s| s[0] * s[0] + s[1] * s[1] == s[2] * s[2]);
    /// });
    /// assert_eq!(Solver::new(&triangles)?.search().count()?, Count::Exact(3));
    /// # Ok::<(), arcwise::ModelError>(())
    /// ```
    pub fn predicate(
        &mut self,
        variables: impl IntoIterator<Item: Borrow<C::Variable>>,
        test: impl Fn(&[C::Value]) -> bool + Send + Sync + 'static,
    ) -> Posted<'_>
    where
        C::Value: 'static,
    {
        self.post("predicate", |this| {
            Ok(Arc::new(Predicate::new(this.vars(variables)?, this.names.codec.clone(), test)))
        })
    }

    /// A [`Constraint`] of your own. The variables are its scope, in order.
    pub fn custom(
        &mut self,
        variables: impl IntoIterator<Item: Borrow<C::Variable>>,
        constraint: impl Constraint<C::Value>,
    ) -> Posted<'_>
    where
        C::Value: 'static,
    {
        self.post("custom", |this| {
            let (vars, codec) = (this.vars(variables)?, this.names.codec.clone());
            Ok(Arc::new(Custom::new(vars, codec, constraint, &mut this.declared)))
        })
    }
}

/// An all-different constraint that was just posted.
pub struct PostedAllDifferent<'a, C: Csp + ?Sized> {
    constraints: &'a mut Constraints<C>,
    start: usize,
    was_valid: bool,
}

impl<'a, C: Csp + ?Sized> PostedAllDifferent<'a, C> {
    /// Chooses how hard the constraint filters.
    pub fn strength(self, strength: Strength) -> Posted<'a> {
        let Constraints { rules, declared, .. } = self.constraints;
        if let Some(members) = rules.get(self.start).and_then(|rule| rule.distinct_members()) {
            rules[self.start] =
                Arc::new(AllDifferent::new(members.to_vec(), Some(strength), declared));
        }
        self.constraints.latest(self.start, self.was_valid)
    }

    /// Gives the constraint a name, as [`Posted::named`] does.
    pub fn named(self, name: impl Into<String>) {
        self.constraints.latest(self.start, self.was_valid).named(name);
    }
}

impl<C: Csp + ?Sized> fmt::Debug for PostedAllDifferent<'_, C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PostedAllDifferent").finish_non_exhaustive()
    }
}
