//! The logical operators, which take any constraints as their parts.

use std::any::Any;
use std::sync::Arc;

use super::{Arg, Constraints, Csp, Posted, Posts};
use crate::engine::Literal;
use crate::model::Constraint;
use crate::value::{Arithmetic, Codec, Number};

impl<C: Csp + ?Sized> Constraints<C> {
    /// Every constraint that the closure posts holds. This makes several into one, to name them
    /// together or to be one alternative of [`any_of`](Self::any_of).
    pub fn all_of<R: Posts>(&mut self, parts: impl FnOnce(&mut Self) -> R) -> Posted {
        self.post_all("all_of", |this| {
            parts(this);
            Ok(())
        })
    }

    /// At least one of the constraints that the closure posts holds. If it posts none, there is no
    /// solution.
    ///
    /// ```
    /// # use arcwise::{Count, Solver, Variables};
    /// let mut variables = Variables::new();
    /// let (wash, iron) = (variables.add(0..=3), variables.add(0..=3));
    /// let solver = Solver::with_constraints(&variables, |rules| {
    ///     rules.any_of(|either| {
    ///         either.linear((wash + 2).at_most(iron));
    ///         either.linear((iron + 3).at_most(wash));
    ///     });
    /// })?;
    /// assert_eq!(solver.search().count()?, Count::Exact(4));
    /// # Ok::<(), arcwise::ModelError>(())
    /// ```
    pub fn any_of<R: Posts>(&mut self, alternatives: impl FnOnce(&mut Self) -> R) -> Posted {
        self.post("any_of", |this| Ok(Constraint::any_of(&this.collect(alternatives))))
    }

    /// The constraints that the closure posts do not all hold.
    pub fn not<R: Posts>(&mut self, parts: impl FnOnce(&mut Self) -> R) -> Posted {
        self.post("not", |this| Ok(this.conjunction(parts).negated()))
    }

    /// If all that `condition` posts holds, so does all that `consequence` posts.
    ///
    /// ```
    /// # use arcwise::{Count, Solver, Variables};
    /// let mut variables = Variables::new();
    /// let (dish, drink) = (variables.add(["fish", "steak"]), variables.add(["red", "white"]));
    /// let solver = Solver::with_constraints(&variables, |rules| {
    ///     rules.implies(|when| when.is(dish, "fish"), |then| then.is(drink, "white"));
    /// })?;
    /// assert_eq!(solver.search().count()?, Count::Exact(3));
    /// # Ok::<(), arcwise::ModelError>(())
    /// ```
    pub fn implies<R: Posts, S: Posts>(
        &mut self,
        condition: impl FnOnce(&mut Self) -> R,
        consequence: impl FnOnce(&mut Self) -> S,
    ) -> Posted {
        self.post("implies", |this| {
            let unmet = this.conjunction(condition).negated();
            Ok(Constraint::any_of(&[unmet, this.conjunction(consequence)]))
        })
    }

    /// `flag` is 1 or `true` if all that the closure posts holds, and 0 or `false` if not.
    pub fn reify<R: Posts>(
        &mut self,
        flag: impl Arg<C::Variable>,
        parts: impl FnOnce(&mut Self) -> R,
    ) -> Posted
    where
        C::Value: Number,
    {
        if matches!(*self.names.codec, Codec::Ranked(_)) {
            self.missing_arithmetic = Arithmetic::if_integer();
        }
        let code =
            |flag: bool| (&flag as &dyn Any).downcast_ref::<C::Value>().map(|flag| self.code(flag));
        let (no, yes) = (code(false).unwrap_or(0), code(true).unwrap_or(1));
        self.post_all("reify", |this| {
            let flag = this.var(flag)?;
            let (inner, domain) = (Arc::new(this.conjunction(parts)), &this.model.declared[flag]);
            if domain.min() < 0 || domain.max() > 1 {
                this.rules.push(Constraint::among(flag, [no, yes], true));
            }
            this.rules.push(Constraint::Reified { flag: Literal::Is(flag, yes), inner });
            Ok(())
        })
    }

    /// The constraints that the closure posts, each as one rule, and none of them enforced.
    fn collect<R>(&mut self, post: impl FnOnce(&mut Self) -> R) -> Vec<Constraint> {
        let (outer, first) = (self.starts.replace(Vec::new()), self.rules.len());
        post(self);
        self.apply_strengths(first);
        let starts = std::mem::replace(&mut self.starts, outer).unwrap_or_default();
        let mut parts: Vec<_> = starts
            .iter()
            .rev()
            .map(|&start| Constraint::all_of(&self.rules.split_off(start)))
            .collect();
        parts.reverse();
        parts
    }

    fn conjunction<R>(&mut self, post: impl FnOnce(&mut Self) -> R) -> Constraint {
        Constraint::all_of(&self.collect(post))
    }
}
