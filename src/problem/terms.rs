//! The terms that code computes, or that compare with an earlier plan.

use std::marker::PhantomData;
use std::sync::Arc;

use super::expr::Kind;
use super::{Arg, Constraints, Csp, Expr, ModelError, Pair, Sum};
use crate::engine::{Var, odometer};
use crate::model::Formula;
use crate::value::{Codec, Number, Seal, SmallNumber};

/// A closure of the user's, with what it takes to turn codes into its values.
struct Closure<V, F, N> {
    codec: Arc<Codec<V>>,
    function: F,
    number: PhantomData<fn() -> N>,
}

impl<V, F, N> Formula for Closure<V, F, N>
where
    V: Clone + Ord + Send + Sync,
    F: Fn(&[V]) -> N + Send + Sync,
    N: SmallNumber,
{
    fn value(&self, inputs: &[Var], values: &[i64]) -> i64 {
        odometer::tick(inputs.len());
        let number = self.codec.with_values(inputs, values, |values| (self.function)(values));
        crate::engine::fit(Number::to_wide(number, Seal))
    }
}

impl<C: Csp<Value: 'static> + ?Sized> Constraints<C> {
    /// The number that a closure computes from the values of the variables, which it gets in their order.
    /// With this, any Rust code can be a cost.
    ///
    /// The closure returns a `bool` or an integer of at most 32 bits. Prefer an unsigned type, since the
    /// solver then knows that the number is not negative. As for [`predicate`](Self::predicate), the
    /// closure must depend on the values alone and own what it captures. It may also be called with values
    /// that break the constraints. It runs again whenever one of its variables changes, so many small
    /// closures are quicker than one large one.
    ///
    /// You can use the expression only with the solver that is being compiled, with solvers extended from
    /// it, and with their solutions.
    ///
    /// ```
    /// # use arcwise::{Solver, Variables};
    /// let mut variables = Variables::new();
    /// let jobs = variables.add_many(3, ["white", "gray", "black"]);
    /// let solver = Solver::with_constraints(&variables, |rules| {
    ///     rules.all_different(&jobs);
    ///     for pair in jobs.windows(2) {
    ///         let cleaning = rules.compute(pair, |paint| match (paint[0], paint[1]) {
    ///             (_, "white") => 30_u32,
    ///             ("black", _) => 20,
    ///             _ => 5,
    ///         });
    ///         rules.penalize(cleaning);
    ///     }
    /// })?;
    /// let (order, minutes) = solver.search().minimize_penalties()?.best().expect("there are six");
    /// assert_eq!((order.values(), minutes), (&["white", "gray", "black"][..], 10));
    /// # Ok::<(), arcwise::ModelError>(())
    /// ```
    pub fn compute<N: SmallNumber>(
        &mut self,
        variables: impl IntoIterator<Item: Arg<C::Variable>>,
        function: impl Fn(&[C::Value]) -> N + Send + Sync + 'static,
    ) -> Expr<C::Variable> {
        self.term("compute", |this| {
            let (inputs, codec) = (this.vars(variables)?, this.names.codec.clone());
            let closure = Arc::new(Closure { codec, function, number: PhantomData });
            this.lowering().hidden.computed(inputs, closure, N::range(Seal))
        })
    }

    /// How many variables differ from their values in an earlier plan. A reference to a
    /// [`Solution`](crate::Solution) will do, even one of another solver.
    ///
    /// A variable of the plan that is no longer declared does not count, and nor does one that the plan
    /// lacks. See [`Search::start_from`](crate::Search::start_from) for an example.
    pub fn changes_from(
        &mut self,
        plan: impl IntoIterator<Item: Pair<C::Variable, C::Value>>,
    ) -> Expr<C::Variable> {
        self.term("changes_from", |this| {
            let mut changes = Sum::default();
            for pair in plan {
                let (variable, value) = Pair::resolve(&pair, Seal);
                let Some(var) = this.names.find(&variable) else { continue };
                let (code, hidden) = (this.code(&*value), this.lowering().hidden);
                hidden.meter.charge(16)?;
                changes.add(&Sum::constant(1), 1)?;
                changes.add(&hidden.indicator(var, code), -1)?;
            }
            Ok(changes)
        })
    }

    /// The expression for the sum that `build` makes. After an error, which is kept, it is 0.
    pub(super) fn term(
        &mut self,
        kind: &str,
        build: impl FnOnce(&mut Self) -> Result<Sum, ModelError>,
    ) -> Expr<C::Variable> {
        let sum = self.meter().check().map_err(Into::into).and_then(|()| build(self));
        let sum = sum.unwrap_or_else(|error| {
            self.error.get_or_insert_with(|| error.within(kind));
            Sum::default()
        });
        Expr::term(Kind::Compiled(self.names.computed.serial, sum), Vec::new())
    }
}
