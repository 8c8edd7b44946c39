//! The logical operators, which take any constraints as their parts.

use std::borrow::Borrow;
use std::sync::Arc;

use super::{Constraints, Csp, Posted};
use crate::constraints::{AllOf, AnyOf, Membership, negate};
use crate::engine::Rule;
use crate::value::Integer;

impl<C: Csp + ?Sized> Constraints<C> {
    /// Every constraint that the closure posts holds. This makes several into one, to name them
    /// together or to be one alternative of [`any_of`](Self::any_of).
    pub fn all_of(&mut self, parts: impl FnOnce(&mut Self)) -> Posted<'_> {
        self.post_all("all_of", |this| {
            parts(this);
            Ok(())
        })
    }

    /// At least one of the constraints that the closure posts holds. With none, there is no
    /// solution.
    ///
    /// ```
    /// # use arcwise::{Count, Solver, Variables};
    /// let mut variables = Variables::new();
    /// let (wash, iron) = (variables.add(0..=3), variables.add(0..=3));
    /// let chores = variables.subject_to(|rules| {
    ///     rules.any_of(|either| {
    ///         either.linear((wash + 2).at_most(iron));
    ///         either.linear((iron + 3).at_most(wash));
    ///     });
    /// });
    /// assert_eq!(Solver::new(&chores)?.search().count()?, Count::Exact(4));
    /// # Ok::<(), arcwise::ModelError>(())
    /// ```
    pub fn any_of(&mut self, alternatives: impl FnOnce(&mut Self)) -> Posted<'_> {
        self.post("any_of", |this| Ok(AnyOf::rule(this.collect(alternatives))))
    }

    /// The constraints that the closure posts do not all hold.
    pub fn not(&mut self, parts: impl FnOnce(&mut Self)) -> Posted<'_> {
        self.post("not", |this| Ok(negate(&this.conjunction(parts))))
    }

    /// If all that `condition` posts holds, so does all that `consequence` posts.
    ///
    /// ```
    /// # use arcwise::{Count, Solver, Variables};
    /// let mut variables = Variables::new();
    /// let (dish, drink) = (variables.add(["fish", "steak"]), variables.add(["red", "white"]));
    /// let menu = variables.subject_to(|rules| {
    ///     rules.implies(|when| { when.is(dish, "fish"); }, |then| { then.is(drink, "white"); });
    /// });
    /// assert_eq!(Solver::new(&menu)?.search().count()?, Count::Exact(3));
    /// # Ok::<(), arcwise::ModelError>(())
    /// ```
    pub fn implies(
        &mut self,
        condition: impl FnOnce(&mut Self),
        consequence: impl FnOnce(&mut Self),
    ) -> Posted<'_> {
        self.post("implies", |this| {
            let unmet = negate(&this.conjunction(condition));
            Ok(AnyOf::rule(vec![unmet, this.conjunction(consequence)]))
        })
    }

    /// `flag` is 1 if all that the closure posts holds, and 0 if not.
    pub fn reify(
        &mut self,
        flag: impl Borrow<C::Variable>,
        parts: impl FnOnce(&mut Self),
    ) -> Posted<'_>
    where
        C::Value: Integer,
    {
        self.need_arithmetic();
        self.post_all("reify", |this| {
            let flag = this.var(flag)?;
            let flag_is =
                |values: &[i64]| Arc::new(Membership::new(flag, values.iter().copied(), true));
            let rule = this.conjunction(parts);
            if this.declared[flag].min() < 0 || this.declared[flag].max() > 1 {
                this.rules.push(flag_is(&[0, 1]));
            }
            this.rules.push(AnyOf::rule(vec![flag_is(&[1]), negate(&rule)]));
            this.rules.push(AnyOf::rule(vec![flag_is(&[0]), rule]));
            Ok(())
        })
    }

    /// The constraints that the closure posts, each as one rule, and none of them enforced.
    fn collect(&mut self, post: impl FnOnce(&mut Self)) -> Vec<Arc<dyn Rule>> {
        let outer = self.starts.replace(Vec::new());
        post(self);
        let starts = std::mem::replace(&mut self.starts, outer).unwrap_or_default();
        let mut parts: Vec<_> =
            starts.iter().rev().map(|&start| AllOf::rule(self.rules.split_off(start))).collect();
        parts.reverse();
        parts
    }

    fn conjunction(&mut self, post: impl FnOnce(&mut Self)) -> Arc<dyn Rule> {
        AllOf::rule(self.collect(post))
    }
}
