//! Values that a search must take, or should try first.

use super::Search;
use crate::engine::Literal;
use crate::order::Weighted;
use crate::problem::{Arg, Csp, Pair};
use crate::value::Seal;

impl<C: Csp + ?Sized> Search<'_, C> {
    /// Fixes a variable to a value for this search. Such a pair is called a *given*. A value outside its
    /// domain leaves no solution.
    pub fn given(self, variable: impl Arg<C::Variable>, value: impl Arg<C::Value>) -> Self {
        self.givens([(variable, value)])
    }

    /// Fixes several variables, as [`given`](Self::given) does.
    pub fn givens(mut self, givens: impl IntoIterator<Item: Pair<C::Variable, C::Value>>) -> Self {
        let (givens, codec) = (givens.into_iter(), &self.solver.described.names.codec);
        self.givens.reserve(givens.size_hint().1.unwrap_or(0).min(1024));
        for pair in givens {
            let (variable, value) = Pair::resolve(&pair, Seal);
            let Some(var) = self.var("given", &*variable) else { break };
            let code = codec.encode(&value).unwrap_or_else(|| {
                self.foreign_givens.push((self.givens.len(), C::Value::clone(&value)));
                codec.encode_or_absent(&value)
            });
            self.givens.push(Literal::Is(var, code));
        }
        self
    }

    /// Tries these values first. A reference to an earlier [`Solution`](crate::Solution) will do, even one of
    /// another solver with the same variables. A hint rules nothing out.
    pub fn hint(mut self, values: impl IntoIterator<Item: Pair<C::Variable, C::Value>>) -> Self {
        for pair in values {
            let (variable, value) = Pair::resolve(&pair, Seal);
            let code = self.solver.described.names.codec.encode(&value);
            let hint = self.var("hint", &*variable).zip(code);
            self.settings.hints.extend(hint);
        }
        self
    }

    /// Starts from an earlier plan after the problem has changed. This is a [hint](Self::hint) that
    /// ignores the variables which are no longer declared.
    ///
    /// To keep the new plan close to the old, also give the
    /// [changes](crate::Constraints::changes_from) a price:
    ///
    /// ```
    /// use arcwise::{Solver, Variables};
    ///
    /// let mut variables = Variables::new();
    /// let nurses = variables.add_many(6, ["day", "night", "off"]);
    /// let solver = Solver::with_constraints(&variables, |rules| {
    ///     rules.global_cardinality(&nurses, [("day", 2..=2), ("night", 2..=2)])
    /// })?;
    /// let old = solver.search().solve()?.solution().expect("six are enough");
    ///
    /// let sick = nurses.iter().find(|&nurse| old[nurse] == "day").expect("two work by day");
    /// let after_the_call = solver.extended(|rules| {
    ///     rules.is(sick, "off");
    ///     let changes = rules.changes_from(&old);
    ///     rules.penalize(changes)
    /// })?;
    /// let best = after_the_call.search().start_from(&old).minimize_penalties()?.best();
    /// assert_eq!(best.map(|(_, changes)| changes), Some(2));
    /// # Ok::<(), arcwise::ModelError>(())
    /// ```
    pub fn start_from(self, plan: impl IntoIterator<Item: Pair<C::Variable, C::Value>>) -> Self {
        let names = &self.solver.described.names;
        self.hint(
            plan.into_iter().filter(|pair| names.find(&Pair::resolve(pair, Seal).0).is_some()),
        )
    }
}

impl<'a, C: Csp + ?Sized> Search<'a, C> {
    /// Tries values in a random order, in which a value with twice the weight is twice as likely to come
    /// first. Different [seeds](Self::seed) then tend to give different solutions, which suits uses such
    /// as generating game levels.
    ///
    /// This is a [value order](Self::value_order), and replaces any other. The constraints must still
    /// hold, so the weights shape the solutions but do not set exact odds. A value whose weight is not
    /// above zero is tried last.
    ///
    /// ```
    /// # use arcwise::{Solver, Variables};
    /// let mut variables = Variables::new();
    /// variables.add_many(1000, ["grass", "tree"]);
    /// let solver = Solver::new(&variables)?;
    /// let mut search = solver.search().seed(4).value_weights(|_, &tile| if tile == "grass" { 9 } else { 1 });
    /// let map = search.solve()?.solution().expect("any map will do");
    /// let trees = map.values().iter().filter(|&&tile| tile == "tree").count();
    /// assert!((60..140).contains(&trees));
    /// # Ok::<(), arcwise::ModelError>(())
    /// ```
    pub fn value_weights<W: Into<f64>>(
        self,
        weight: impl Fn(&C::Variable, &C::Value) -> W + Send + Sync + 'a,
    ) -> Self {
        self.value_order(Weighted(move |variable: &_, value: &_| weight(variable, value).into()))
    }
}
