//! How many variables take a value. Domain consistent.

use crate::engine::{
    Declarations, Domains, Event, Failure, Filtered, Literal, Propagator, Schedule, Scope, Store,
    Var, Why, scope_of,
};
use crate::model::Total;
use crate::propagators::Filter;

pub(crate) struct Count {
    /// Each variable with the number of times that it is listed.
    pub(crate) terms: Vec<(Var, i64)>,
    pub(crate) value: i64,
    pub(crate) total: Total,
    /// The variables with the value's bit, if each fits in a word and is listed once.
    bits: Option<Vec<(Var, u64)>>,
    scope: Scope,
}

/// The count if no open variable takes the value, and if all that can do.
#[derive(Clone, Copy)]
struct Tally {
    sure: i64,
    possible: i64,
}

impl Count {
    pub(crate) fn new(vars: &[Var], value: i64, total: Total, declared: &Declarations) -> Self {
        let mut vars = vars.to_vec();
        vars.sort_unstable();
        let terms: Vec<_> =
            vars.chunk_by(|a, b| a == b).map(|same| (same[0], same.len() as i64)).collect();
        let bit = |&(var, times): &(Var, i64)| {
            let base = declared[var].word_base().filter(|_| times == 1)?;
            Some((var, if declared[var].has(value) { 1 << (value - base) } else { 0 }))
        };
        let bits = terms.iter().map(bit).collect();
        if let Total::Variable(var) = total {
            vars.push(var);
        }
        Self { terms, value, total, bits, scope: scope_of(vars) }
    }

    fn tally(&self, domains: &Domains) -> Tally {
        let mut tally = Tally { sure: 0, possible: 0 };
        if let Some(bits) = &self.bits {
            for &(var, bit) in bits {
                tally.possible += i64::from(domains.bits(var) & bit != 0);
                tally.sure += i64::from(domains.bits(var) == bit);
            }
            return tally;
        }
        for &(var, weight) in &self.terms {
            let weight = weight * i64::from(domains.contains(var, self.value));
            tally.possible += weight;
            tally.sure += weight * i64::from(domains.is_fixed(var));
        }
        tally
    }

    fn limits(&self, domains: &Domains) -> (i64, i64) {
        match self.total {
            Total::Within(min, max) => (min, max),
            Total::Variable(var) => domains.bounds(var),
        }
    }

    /// Cites the variables of which a fact holds, until they weigh `enough`.
    fn cite_terms(&self, why: &mut Why<'_>, fact: fn(Var, i64) -> Literal, mut enough: i64) {
        for &(var, weight) in &self.terms {
            if enough > 0 && why.domains.entails(fact(var, self.value)) {
                why.literal(fact(var, self.value));
                enough -= weight;
            }
        }
    }

    /// Cites why the count is at least `least`.
    fn cite_at_least(&self, why: &mut Why<'_>, least: i64) {
        self.cite_terms(why, Literal::Is, least);
    }

    /// Cites why the count is at most `most`.
    fn cite_at_most(&self, why: &mut Why<'_>, most: i64) {
        let all: i64 = self.terms.iter().map(|term| term.1).sum();
        self.cite_terms(why, Literal::IsNot, all.saturating_sub(most));
    }

    fn cite_limit(&self, why: &mut Why<'_>, fact: fn(Var, i64) -> Literal, limit: i64) {
        if let Total::Variable(var) = self.total {
            why.literal(fact(var, limit));
        }
    }

    fn narrow_total(&self, store: &mut Store, tally: Tally) -> Filtered {
        let Total::Variable(total) = self.total else { return Ok(()) };
        if store.min(total) < tally.sure {
            store.because(|why| self.cite_at_least(why, tally.sure));
            store.set_min(total, tally.sure)?;
        }
        if store.max(total) > tally.possible {
            store.because(|why| self.cite_at_most(why, tally.possible));
            store.set_max(total, tally.possible)?;
        }
        Ok(())
    }

    fn refutes(&self, store: &mut Store, tally: Tally) -> bool {
        let (min, max) = self.limits(store);
        if min > max {
            return true;
        }
        if tally.sure > max {
            store.add_premises(|why| {
                self.cite_limit(why, Literal::AtMost, max);
                self.cite_at_least(why, max + 1);
            });
        } else if tally.possible < min {
            store.add_premises(|why| {
                self.cite_limit(why, Literal::AtLeast, min);
                self.cite_at_most(why, min - 1);
            });
        }
        tally.sure > max || tally.possible < min
    }

    /// Decides the open variables that would take the count past a limit.
    fn decide(&self, store: &mut Store, tally: Tally, takes_value: bool) -> Filtered {
        let (min, max) = self.limits(store);
        let room = if takes_value { tally.possible.saturating_sub(min) } else { max - tally.sure };
        if room >= tally.possible - tally.sure {
            return Ok(());
        }
        let mut has_reason = false;
        for &(var, weight) in &self.terms {
            if weight <= room || store.is_fixed(var) || !store.contains(var, self.value) {
                continue;
            }
            if !std::mem::replace(&mut has_reason, true) {
                store.because(|why| {
                    if takes_value {
                        self.cite_limit(why, Literal::AtLeast, min);
                        self.cite_terms(why, Literal::IsNot, i64::MAX);
                    } else {
                        self.cite_limit(why, Literal::AtMost, max);
                        self.cite_terms(why, Literal::Is, i64::MAX);
                    }
                });
            }
            if takes_value { store.fix(var, self.value) } else { store.remove(var, self.value) }?;
        }
        Ok(())
    }
}

impl Propagator for Count {
    fn scope(&self) -> &[Var] {
        &self.scope
    }

    fn schedule(&self) -> Schedule {
        // An upper limit is reached only by variables that take the value.
        let has_only_most = matches!(self.total, Total::Within(..=0, _));
        Schedule::on(if has_only_most { Event::Fixed } else { Event::Removal })
    }

    fn propagate(&self, store: &mut Store) -> Filtered {
        let tally = self.tally(store);
        if self.refutes(store, tally) {
            store.because(|_| {});
            return Err(Failure);
        }
        self.narrow_total(store, tally)?;
        self.decide(store, tally, false)?;
        self.decide(store, tally, true)
    }
}

impl Filter for Count {
    fn is_refuted(&self, store: &mut Store) -> bool {
        let tally = self.tally(store);
        self.refutes(store, tally)
    }
}
