//! Enforces any constraint. Logic becomes clauses, with each part that is no literal hung on a guard.

use std::sync::Arc;

use smallvec::SmallVec;

use super::guarded::Guarded;
use super::{NetworkBuilder, either_order};
use crate::engine::{Declarations, Literal};
use crate::model::Constraint;

type Literals = SmallVec<[Literal; 8]>;

/// Appends normalized literals whose disjunction says what the constraint says. If there are none
/// such it returns false, and what it appended means nothing.
fn as_clause(constraint: &Constraint, declared: &Declarations, clause: &mut Literals) -> bool {
    let bits = |literal| {
        if let Literal::Within(_, bits) = declared.normalized(literal) { Some(bits) } else { None }
    };
    match constraint {
        Constraint::Literal(literal) => clause.push(declared.normalized(*literal)),
        Constraint::Clause(literals) => {
            clause.extend(literals.iter().map(|&it| declared.normalized(it)))
        }
        &Constraint::Among { var, ref values, inside } if declared[var].word_base().is_some() => {
            let listed = values
                .iter()
                .filter_map(|&value| bits(Literal::Is(var, value)))
                .fold(0, |all, bit| all | bit);
            clause.push(Literal::Within(var, if inside { listed } else { !listed }));
        }
        Constraint::AnyOf(alternatives) => {
            return alternatives.iter().all(|it| as_clause(it, declared, clause));
        }
        // Literals on one small variable, such as the two ends of a range, are one literal.
        Constraint::AllOf(parts) => {
            let (start, mut common) = (clause.len(), None);
            for part in parts.iter() {
                if !as_clause(part, declared, clause) {
                    return false;
                }
                let Some(var) = clause.get(start).map(|literal| literal.var()) else {
                    return false;
                };
                let either = |any, it| Some(any | bits(it).filter(|_| it.var() == var)?);
                match (clause.drain(start..).try_fold(0, either), common.unwrap_or((var, !0))) {
                    (Some(any), (same, all)) if same == var => common = Some((var, all & any)),
                    _ => return false,
                }
            }
            clause.extend(common.map(|(var, all)| Literal::Within(var, all)));
            return common.is_some();
        }
        _ => return false,
    }
    true
}

/// Sorts alternatives, and those of inner disjunctions, into literals and the rest.
fn separate<'a>(
    alternatives: &'a [Constraint],
    declared: &Declarations,
    clause: &mut Literals,
    rest: &mut Vec<&'a Constraint>,
) {
    for alternative in alternatives {
        let start = clause.len();
        if let Constraint::AnyOf(inner) = alternative {
            separate(inner, declared, clause, rest);
        } else if !as_clause(alternative, declared, clause) {
            clause.truncate(start);
            rest.push(alternative);
        }
    }
}

impl NetworkBuilder {
    /// Enforces a constraint under the current condition. Once the meter has stopped it does nothing.
    pub(crate) fn enforce(&mut self, constraint: &Constraint) {
        let mut clause = Literals::new();
        if self.meter.charge(16).is_err() {
            return;
        }
        if as_clause(constraint, &self.declarations, &mut clause) {
            return self.add_clause(clause);
        }
        match constraint {
            Constraint::AllOf(parts) => parts.iter().for_each(|part| self.enforce(part)),
            Constraint::AnyOf(alternatives) => self.enforce_any_of(alternatives),
            Constraint::Reified { flag, inner } => {
                Constraint::implications(*flag, inner).iter().for_each(|part| self.enforce(part));
            }
            _ => self.install_filter(constraint),
        }
    }

    fn enforce_any_of(&mut self, alternatives: &[Constraint]) {
        if either_order::install(alternatives, self) {
            return;
        }
        let (mut clause, mut rest) = (Literals::new(), Vec::new());
        separate(alternatives, &self.declarations, &mut clause, &mut rest);
        match *rest {
            [only] => self.unless(&clause, |network| network.enforce(only)),
            [first, second] if clause.is_empty() && !self.is_conditional() => {
                let flag = self.add_flag();
                self.when(flag.negated(), |network| network.enforce(first));
                self.when(flag, |network| network.enforce(second));
            }
            _ => {
                for alternative in rest {
                    let flag = self.add_flag();
                    self.when(flag, |network| network.enforce(alternative));
                    clause.push(flag);
                }
                self.add_clause(clause);
            }
        }
    }

    fn install_filter(&mut self, constraint: &Constraint) {
        let guard = self.guard();
        self.enforced.push((guard, constraint.clone()));
        let filter = self.filter_for(constraint);
        if self.meter.charge(16 + 16 * filter.scope().len()).is_err() {
            return;
        }
        match guard.filter(|_| !filter.minds_guard(&self.declarations)) {
            Some(guard) => {
                // The engine's own elimination of fixed values knows no guards.
                let enforces =
                    constraint.distinct_members().is_some() || !filter.install(&filter, self);
                self.add_unguarded(Arc::new(Guarded::filter(guard, filter, enforces)));
            }
            None if filter.install(&filter, self) => {}
            None => self.add_unguarded(filter),
        }
    }
}
