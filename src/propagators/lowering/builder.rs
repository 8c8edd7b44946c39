//! Collects the clauses and propagators of a network.
//!
//! Helper variables stand for the parts of logical operators. A helper only ever implies its part,
//! so it is refuted if the part fails and may stay open if it holds: once the user's variables are
//! fixed, propagation decides the model without any choice of helpers.

use std::sync::Arc;

use fixedbitset::FixedBitSet;

use super::guarded::Guarded;
use crate::engine::{
    Addend, ClauseList, Declarations, Declared, Limits, Lit, Literal, Meter, Propagator,
    SharedSort, Stop, Substitute, Var, fit,
};
use crate::model::Constraint;
use crate::propagators::tables::Relations;

/// A longer condition gets a helper, so that it is not copied into many clauses.
const LONGEST_CONDITION: usize = if cfg!(test) { 2 } else { 4 };

/// `before + gap <= after`, and its guard.
type Ordering = (Var, i64, Var, Option<Literal>);

/// A constraint that has a filter, with the literal on which it hangs if it need not always hold.
pub(crate) type Enforced = (Option<Literal>, Constraint);

pub(crate) struct NetworkBuilder {
    pub(crate) declarations: Declarations,
    /// Once it has stopped, what the builder holds is incomplete and makes no network.
    pub(crate) meter: Meter,
    pub(in crate::propagators) relations: Relations,
    /// The variables that one table and otherwise only disequalities read.
    pub(in crate::propagators) keys: FixedBitSet,
    pub(crate) enforced: Vec<Enforced>,
    /// Each has two literals or more.
    pub(crate) clauses: Arc<ClauseList>,
    pub(crate) units: Vec<Literal>,
    pub(super) has_empty_clause: bool,
    /// Each with the place in `enforced` of the latest constraint when it was added.
    pub(super) propagators: Vec<(Arc<dyn Propagator>, usize)>,
    pub(super) addends: Vec<Addend>,
    /// They are collected here until they are installed together.
    pub(crate) orderings: Option<Vec<Ordering>>,
    /// With the places in `enforced` of those that it stands in for, ascending.
    pub(crate) substitute: Option<(Arc<dyn Substitute>, Vec<usize>)>,
    /// What is being enforced need not hold if one of these does.
    unless: Vec<Literal>,
}

impl NetworkBuilder {
    pub(super) fn new(declarations: Declarations, meter: Meter) -> Self {
        Self {
            declarations,
            meter,
            relations: Relations::default(),
            keys: FixedBitSet::new(),
            enforced: Vec::new(),
            clauses: Arc::default(),
            units: Vec::new(),
            has_empty_clause: false,
            propagators: Vec::new(),
            addends: Vec::new(),
            orderings: Some(Vec::new()),
            substitute: None,
            unless: Vec::new(),
        }
    }

    /// A copy that works under these limits. It fails if this one has stopped.
    pub(crate) fn continued(&self, limits: &Limits) -> Result<Self, Stop> {
        let mut meter = Meter::new(limits);
        self.meter.check().and(meter.look())?;
        Ok(Self {
            enforced: meter.copy(&self.enforced)?,
            propagators: meter.copy(&self.propagators)?,
            addends: meter.copy(&self.addends)?,
            units: meter.copy(&self.units)?,
            clauses: self.clauses.clone(),
            has_empty_clause: self.has_empty_clause,
            orderings: None,
            substitute: self.substitute.clone(),
            ..Self::new(self.declarations.copy(&mut meter)?, meter)
        })
    }

    /// Drops it after a stop, which it passes on.
    pub(super) fn abandon(mut self, stop: Stop) -> Stop {
        let mut meter = std::mem::replace(&mut self.meter, Meter::unlimited());
        _ = meter.stop(stop);
        meter.discard(Box::new(self));
        stop
    }

    /// The constraints with filters that hang on no literal.
    pub(crate) fn unconditional(&self) -> impl Iterator<Item = &Constraint> + Clone {
        self.enforced.iter().filter_map(|(guard, constraint)| guard.is_none().then_some(constraint))
    }

    pub(crate) fn declared(&self, var: Var) -> &Declared {
        &self.declarations[var]
    }

    /// Adds a variable that no solution shows. The propagators must decide every full assignment of
    /// the user's variables whether or not it is fixed.
    pub(crate) fn add_helper(&mut self, domain: Declared) -> Var {
        self.declarations.add_variable(Some(domain))
    }

    /// The literal that a new helper on `{0, 1}` is 1.
    pub(crate) fn add_flag(&mut self) -> Literal {
        Literal::Within(self.add_helper(Declared::Range(0, 1)), 0b10)
    }

    /// Reserves a word of state in which propagation keeps the least value of a sum, and returns
    /// its slot. The sums must fit in 62 bits.
    pub(crate) fn add_running_sum(&mut self, terms: impl Iterator<Item = (Var, i64)>) -> usize {
        let (slot, mut least) = (self.declarations.add_state([0]), 0);
        for (var, coefficient) in terms {
            let domain = self.declared(var);
            least += coefficient * if coefficient > 0 { domain.min() } else { domain.max() };
            self.addends.push(Addend { var, slot: fit(slot), coefficient });
        }
        self.declarations.state[slot] = least.cast_unsigned();
        slot
    }

    /// Whether what is being enforced holds only under some condition.
    pub(crate) fn is_conditional(&self) -> bool {
        !self.unless.is_empty()
    }

    /// The one literal on which what is being enforced hangs, if any.
    pub(crate) fn guard(&mut self) -> Option<Literal> {
        if self.unless.len() > 1 {
            let flag = self.add_flag();
            self.add_clause([flag]);
            self.unless = vec![flag.negated()];
        }
        self.unless.first().map(|literal| literal.negated())
    }

    /// Enforces what the closure adds only while all these literals are false.
    pub(crate) fn unless(&mut self, literals: &[Literal], add: impl FnOnce(&mut Self)) {
        let outer = self.unless.clone();
        if self.extend_clause(literals.iter().copied()) {
            if self.unless.len() > LONGEST_CONDITION {
                self.guard();
            }
            add(self);
        }
        self.unless = outer;
    }

    /// Enforces what the closure adds while a literal is true, whatever the current condition is.
    pub(crate) fn when(&mut self, literal: Literal, add: impl FnOnce(&mut Self)) {
        let outer = std::mem::take(&mut self.unless);
        self.unless(&[literal.negated()], add);
        self.unless = outer;
    }

    /// Adds to the condition the literals that can be true. False if one of them must be.
    fn extend_clause(&mut self, literals: impl IntoIterator<Item = Literal>) -> bool {
        literals.into_iter().all(|literal| {
            let literal = self.declarations.normalized(literal);
            let truth = self.declarations.truth(literal);
            self.unless.extend(truth.is_none().then_some(literal));
            truth != Some(true)
        })
    }

    /// Enforces a disjunction under the current condition.
    pub(crate) fn add_clause(&mut self, literals: impl IntoIterator<Item = Literal>) {
        let outer = self.unless.len();
        let is_needed = self.extend_clause(literals);
        let clause = self.unless.clone();
        self.unless.truncate(outer);
        if is_needed {
            self.store_clause(clause);
        }
    }

    /// An interval has only bounds, so what is said of one value of it is spelled in those.
    fn store_clause(&mut self, mut clause: Vec<Literal>) {
        for place in 0..clause.len() {
            let domain = self.declared(clause[place].var());
            let (min, max, is_interval) = (domain.min(), domain.max(), domain.is_interval());
            clause[place] = match clause[place] {
                _ if !is_interval => continue,
                Literal::Is(var, value) if value == min => Literal::AtMost(var, value),
                Literal::Is(var, value) if value == max => Literal::AtLeast(var, value),
                Literal::Is(var, value) => {
                    let flag = self.add_flag();
                    self.store_clause(vec![flag.negated(), Literal::AtLeast(var, value)]);
                    self.store_clause(vec![flag.negated(), Literal::AtMost(var, value)]);
                    flag
                }
                Literal::IsNot(var, value) if value == max => Literal::AtMost(var, value - 1),
                Literal::IsNot(var, value) => {
                    clause.extend((value > min).then(|| Literal::AtMost(var, value - 1)));
                    Literal::AtLeast(var, value + 1)
                }
                other => other,
            };
        }
        self.store_plain_clause(&mut clause);
    }

    /// Merges the literals on each variable of one word, and drops a clause that always holds.
    pub(super) fn store_plain_clause(&mut self, clause: &mut Vec<Literal>) {
        clause.shared_sort_by(|a, b| a.var().cmp(&b.var()));
        clause.dedup_by(|next, kept| match (*next, kept) {
            (Literal::Within(var, more), Literal::Within(same, bits)) if var == *same => {
                *bits |= more;
                true
            }
            _ => false,
        });
        if clause.iter().any(|&literal| self.declarations.truth(literal) == Some(true)) {
            return;
        }
        self.meter.add(8 * clause.len());
        let clauses = Arc::make_mut(&mut self.clauses);
        let intern = |&literal| clauses.intern(literal, &self.declarations);
        let mut lits: smallvec::SmallVec<[Lit; 8]> = clause.iter().map(intern).collect();
        lits.sort_unstable();
        lits.dedup();
        match *lits {
            [] => self.has_empty_clause = true,
            [_] => self.units.push(clause[0]),
            _ if lits.windows(2).any(|pair| pair[0] == !pair[1]) => {}
            _ => clauses.push(lits),
        }
    }

    /// Adds a propagator that runs under the current condition.
    pub(crate) fn add_propagator(&mut self, propagator: Arc<dyn Propagator>) {
        match self.guard() {
            Some(guard) => self.add_unguarded(Arc::new(Guarded::propagator(guard, propagator))),
            None => self.add_unguarded(propagator),
        }
    }

    /// Adds a propagator that minds the [guard](Self::guard) itself.
    pub(crate) fn add_unguarded(&mut self, propagator: Arc<dyn Propagator>) {
        self.propagators.push((propagator, self.enforced.len().wrapping_sub(1)));
    }

    /// Adds a propagator that is no part of any one constraint.
    pub(crate) fn add_implied(&mut self, propagator: Arc<dyn Propagator>) {
        self.propagators.push((propagator, usize::MAX));
    }
}
