//! The constraints that read variables as a sequence.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::{Arg, Constraints, Csp, ModelError, ModelErrorKind, Posted};
use crate::engine::Var;
use crate::model::{Automaton, Constraint};

fn lex(a: &[Var], b: &[Var], strict: bool) -> Result<Constraint, ModelError> {
    if a.len() != b.len() {
        let message = format!("the sequences have different lengths, {} and {}", a.len(), b.len());
        return Err(ModelError::new(ModelErrorKind::InvalidArgument, message));
    }
    Ok(Constraint::lex(a.iter().copied().zip(b.iter().copied()), strict))
}

impl<C: Csp + ?Sized> Constraints<C> {
    /// `a` comes before `b` in dictionary order: at the first position where they differ, `a` has
    /// the smaller value. Different lengths are an error. Domain consistent.
    ///
    /// ```
    /// # use arcwise::{Count, Solver, Variables};
    /// let mut variables = Variables::new();
    /// let [first, second] = [(); 2].map(|()| variables.add_many(2, ['a', 'b']));
    /// let solver = Solver::with_constraints(&variables, |rules| {
    ///     rules.lex_less(&first, &second);
    /// })?;
    /// assert_eq!(solver.search().count()?, Count::Exact(6));
    /// # Ok::<(), arcwise::ModelError>(())
    /// ```
    pub fn lex_less(
        &mut self,
        a: impl IntoIterator<Item: Arg<C::Variable>>,
        b: impl IntoIterator<Item: Arg<C::Variable>>,
    ) -> Posted {
        self.post("lex_less", |this| lex(&this.vars(a)?, &this.vars(b)?, true))
    }

    /// Like [`lex_less`](Self::lex_less), but the two may also be equal. Domain consistent.
    pub fn lex_less_or_equal(
        &mut self,
        a: impl IntoIterator<Item: Arg<C::Variable>>,
        b: impl IntoIterator<Item: Arg<C::Variable>>,
    ) -> Posted {
        self.post("lex_less_or_equal", |this| lex(&this.vars(a)?, &this.vars(b)?, false))
    }

    /// The values of the variables, in their order, take a finite automaton from `start` to one of
    /// the `accepting` states. Domain consistent.
    ///
    /// A transition `(from, value, to)` lets that value be read in state `from`. States are of any
    /// ordered type and need no declaration. A state may have several transitions on one value: the
    /// sequence is accepted if some path is.
    ///
    /// ```
    /// # use arcwise::{Count, Solver, Variables};
    /// let mut variables = Variables::new();
    /// let days = variables.add_many(4, ["work", "rest"]);
    /// let solver = Solver::with_constraints(&variables, |rules| {
    ///     // The state is the number of days worked in a row, which may not reach three.
    ///     let work = (0..2).map(|worked| (worked, "work", worked + 1));
    ///     let rest = (0..=2).map(|worked| (worked, "rest", 0));
    ///     rules.regular(&days, 0, work.chain(rest), 0..=2);
    /// })?;
    /// assert_eq!(solver.search().count()?, Count::Exact(13));
    /// # Ok::<(), arcwise::ModelError>(())
    /// ```
    pub fn regular<State: Ord>(
        &mut self,
        variables: impl IntoIterator<Item: Arg<C::Variable>>,
        start: State,
        transitions: impl IntoIterator<Item = (State, impl Arg<C::Value>, State)>,
        accepting: impl IntoIterator<Item = State>,
    ) -> Posted {
        self.post("regular", |this| {
            let mut numbers = BTreeMap::from([(start, 0)]);
            let mut number = |state| {
                let unused = numbers.len();
                *numbers.entry(state).or_insert(unused)
            };
            let numbered = |(from, value, to)| (this.code(value), number(from), number(to));
            let transitions = transitions.into_iter().map(numbered).collect();
            let mut accepts = vec![false; numbers.len()];
            for &state in accepting.into_iter().filter_map(|state| numbers.get(&state)) {
                accepts[state] = true;
            }
            let automaton = Arc::new(Automaton::new(transitions, accepts));
            Ok(Constraint::Regular { vars: this.vars(variables)?, automaton })
        })
    }
}
