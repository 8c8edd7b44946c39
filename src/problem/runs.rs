//! The constraints on stretches of a sequence: runs of some values, and sliding windows.

use std::ops::RangeBounds;
use std::sync::Arc;

use super::counts::limits;
use super::{Arg, Constraints, Csp, ModelError, ModelErrorKind, Posted};
use crate::engine::{Var, fit};
use crate::model::{Automaton, Constraint, Total};

/// The automaton for words of so many letters, in which the runs of `inside` have lengths in a range. The
/// other letter is `1 - inside`. With `is_open`, a run at either end may be shorter.
fn automaton(letters: usize, (least, most): (i64, i64), inside: i64, is_open: bool) -> Automaton {
    let (least, is_bounded) =
        (fit::<usize, _>(least.clamp(1, fit(letters + 1))), most < fit(letters));
    let longest = if is_bounded { fit(most.max(0)) } else { least };
    // The start is 0, and 1 is outside a run. Then come the lengths of a run, and those of a first one that
    // may still be short.
    let (within, first) = (|length: usize| 1 + length, |length: usize| 1 + longest + length);
    let short = if is_open { (least - 1).min(longest) } else { 0 };
    let (mut moves, mut accepting) = (vec![(1 - inside, 0, 1), (1 - inside, 1, 1)], vec![true; 2]);
    let step = |length: usize, is_first: bool| match length + 1 {
        next if is_first && next <= short => Some(first(next)),
        next if next <= longest => Some(within(next)),
        _ => (!is_bounded).then(|| within(longest)),
    };
    moves.extend(step(0, true).map(|to| (inside, 0, to)));
    moves.extend(step(0, false).map(|to| (inside, 1, to)));
    let runs =
        (1..=longest).map(|length| (length, false)).chain((1..=short).map(|length| (length, true)));
    for (length, is_first) in runs {
        let (state, may_end) = (accepting.len(), is_first || length >= least);
        moves.extend(step(length, is_first).map(|to| (inside, state, to)));
        moves.extend(may_end.then_some((1 - inside, state, 1)));
        accepting.push(may_end || is_open);
    }
    Automaton::new(moves, accepting)
}

impl<C: Csp<Value: 'static> + ?Sized> Constraints<C> {
    /// Each *run* has a length in a range, such as `2..=5`. A run is an unbroken stretch of the variables,
    /// in their order, that all take one of the values. Domain consistent.
    ///
    /// ```
    /// # use arcwise::{Count, Solver, Variables};
    /// let mut variables = Variables::new();
    /// let days = variables.add_many(4, ["work", "off"]);
    /// let solver = Solver::with_constraints(&variables, |rules| rules.runs(&days, ["work"], 2..=3))?;
    /// // No work at all, three ways to work two days, and two ways to work three.
    /// assert_eq!(solver.search().count()?, Count::Exact(1 + 3 + 2));
    /// # Ok::<(), arcwise::ModelError>(())
    /// ```
    pub fn runs(
        &mut self,
        variables: impl IntoIterator<Item: Arg<C::Variable>>,
        values: impl IntoIterator<Item: Arg<C::Value>>,
        lengths: impl RangeBounds<usize>,
    ) -> Posted {
        self.post("runs", |this| {
            this.runs_of(&this.vars(variables)?, &this.codes(values), limits(&lengths), false)
        })
    }

    /// Like [`runs`](Self::runs), but a run at either end of the sequence may be shorter. Use it for a
    /// roster, whose first and last runs go on in the months before and after.
    pub fn open_runs(
        &mut self,
        variables: impl IntoIterator<Item: Arg<C::Variable>>,
        values: impl IntoIterator<Item: Arg<C::Value>>,
        lengths: impl RangeBounds<usize>,
    ) -> Posted {
        self.post("open_runs", |this| {
            this.runs_of(&this.vars(variables)?, &this.codes(values), limits(&lengths), true)
        })
    }

    /// In every window of `width` variables in a row, the number that take one of the values lies in a
    /// range. A width of zero is an error, and a width greater than the number of variables constrains
    /// nothing.
    ///
    /// ```
    /// # use arcwise::{Count, Solver, Variables};
    /// let mut variables = Variables::new();
    /// let cars = variables.add_many(4, ["plain", "sunroof"]);
    /// let solver = Solver::with_constraints(&variables, |rules| {
    ///     rules.sliding_count(&cars, 3, ["sunroof"], ..=1)
    /// })?;
    /// assert_eq!(solver.search().count()?, Count::Exact(1 + 4 + 1));
    /// # Ok::<(), arcwise::ModelError>(())
    /// ```
    pub fn sliding_count(
        &mut self,
        variables: impl IntoIterator<Item: Arg<C::Variable>>,
        width: usize,
        values: impl IntoIterator<Item: Arg<C::Value>>,
        times: impl RangeBounds<usize>,
    ) -> Posted {
        self.post_all("sliding_count", |this| {
            if width == 0 {
                return Err(ModelError::new(ModelErrorKind::InvalidArgument, "the width is zero"));
            }
            let (vars, codes, (least, most)) =
                (this.vars(variables)?, this.codes(values), limits(&times));
            let (vars, value) = match *codes {
                [only] => (vars, only),
                _ => this.memberships(&vars, &codes)?,
            };
            for window in vars.windows(width) {
                this.meter().charge(width)?;
                this.meter().reserve(size_of_val(window))?;
                let total = Total::Within(least, most);
                this.rules.push(Constraint::Count { vars: window.into(), value, total });
            }
            Ok(())
        })
    }

    /// They ascend, and are distinct.
    fn codes(&self, values: impl IntoIterator<Item: Arg<C::Value>>) -> Vec<i64> {
        let mut codes: Vec<_> = values.into_iter().map(|value| self.code(value)).collect();
        codes.sort_unstable();
        codes.dedup();
        codes
    }

    /// For each variable a flag, and the value that a flag has where its variable has one of the codes.
    fn memberships(
        &mut self,
        vars: &[Var],
        codes: &[i64],
    ) -> Result<(Arc<[Var]>, i64), ModelError> {
        let (mut hidden, mut inside) = (self.lowering().hidden, None);
        let flag = |&var: &Var| {
            let (flag, own) = hidden.membership(var, codes)?;
            if *inside.get_or_insert(own) == own { Ok(flag) } else { hidden.opposite(flag) }
        };
        let flags = vars.iter().map(flag).collect::<Result<_, _>>()?;
        Ok((flags, inside.unwrap_or(1)))
    }

    fn runs_of(
        &mut self,
        vars: &[Var],
        codes: &[i64],
        lengths: (i64, i64),
        is_open: bool,
    ) -> Result<Constraint, ModelError> {
        let (vars, inside) = self.memberships(vars, codes)?;
        let automaton = Arc::new(automaton(vars.len(), lengths, inside, is_open));
        Ok(Constraint::Regular { vars, automaton })
    }
}
