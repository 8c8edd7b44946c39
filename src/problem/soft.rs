//! Soft constraints and penalties.

use std::ops::RangeInclusive;

use super::labels::Labels;
use super::numbers::Sum;
use super::{Constraints, Csp, Expr, ModelError, ModelErrorKind, PostedPenalty, Posts};

/// A penalty as it was posted.
#[derive(Clone)]
pub(crate) struct Charge {
    pub(crate) cost: Sum,
    pub(crate) name: Option<String>,
    pub(crate) priority: i32,
    /// The number of its call, and those of the calls inside.
    calls: RangeInclusive<usize>,
}

impl Charge {
    /// Takes what the handle was told. Without a name of its own, that of a part will do.
    pub(super) fn label(&mut self, labels: &Labels) {
        self.name = labels.first_name(self.calls.clone());
        self.priority = labels.priority(*self.calls.start());
    }
}

impl<C: Csp<Value: 'static> + ?Sized> Constraints<C> {
    /// A wish: what the closure posts need not hold, but it costs `weight` if it does not. The
    /// weight is an integer or an [expression](Expr).
    ///
    /// [`Search::minimize_penalties`](crate::Search::minimize_penalties) finds the cheapest solution, and
    /// [`Solution::penalties`](crate::Solution::penalties) lists what it breaks. Other methods of a
    /// search, such as `solve` and `count`, ignore the costs. It is an error to post a wish inside a
    /// logical operator other than [`all_of`](Self::all_of): put the operator inside the wish.
    ///
    /// ```
    /// # use arcwise::{Solver, Variables};
    /// let mut variables = Variables::new();
    /// let [ada, bo] = [(); 2].map(|()| variables.add(["work", "off"]));
    /// let solver = Solver::with_constraints(&variables, |rules| {
    ///     rules.count([ada, bo], "work", 1..);
    ///     rules.soft(5, |wish| wish.is(ada, "off")).named("Ada's wedding");
    ///     rules.soft(2, |wish| wish.is(bo, "off")).named("Bo's day out");
    /// })?;
    /// let (plan, cost) = solver.search().minimize_penalties()?.best().expect("one can work");
    /// assert_eq!(cost, 2);
    /// assert_eq!(plan.penalties()[0].name(), Some("Bo's day out"));
    /// # Ok::<(), arcwise::ModelError>(())
    /// ```
    pub fn soft<R: Posts>(
        &mut self,
        weight: impl Into<Expr<C::Variable>>,
        parts: impl FnOnce(&mut Self) -> R,
    ) -> PostedPenalty {
        self.post_penalty("soft", |this| (1 - this.holds(parts)) * weight)
    }

    /// Adds an [expression](Expr) to the costs of the [soft](Self::soft) constraints. A negative
    /// cost is a reward.
    ///
    /// ```
    /// # use arcwise::{Solver, Variables};
    /// let mut variables = Variables::new();
    /// let arrival = variables.add([8, 11, 14]);
    /// let solver = Solver::with_constraints(&variables, |rules| {
    ///     rules.penalize(10 * (arrival - 12).abs()).named("off noon");
    /// })?;
    /// let (plan, cost) = solver.search().minimize_penalties()?.best().expect("there are three");
    /// assert_eq!((plan[arrival], cost), (11, 10));
    /// # Ok::<(), arcwise::ModelError>(())
    /// ```
    pub fn penalize(&mut self, cost: impl Into<Expr<C::Variable>>) -> PostedPenalty {
        self.post_penalty("penalize", |_| cost.into())
    }

    fn post_penalty(
        &mut self,
        kind: &str,
        cost: impl FnOnce(&mut Self) -> Expr<C::Variable>,
    ) -> PostedPenalty {
        PostedPenalty(self.post_all(kind, |this| {
            if this.starts.is_some() {
                let message =
                    "a penalty cannot be part of a logical operator or of another penalty";
                return Err(ModelError::new(ModelErrorKind::InvalidArgument, message));
            }
            let (first, cost) = (this.posted, cost(this));
            let mut lowering = this.lowering();
            let cost = lowering.sum(&cost)?;
            lowering.hidden.check_fits(&cost)?;
            this.rules.extend(cost.definedness());
            this.charges.push(Charge { cost, name: None, priority: 0, calls: first..=this.posted });
            Ok(())
        }))
    }
}
