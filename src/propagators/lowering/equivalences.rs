//! Simplifies a model's clauses: by the unit clauses, and by flags that only stand for a literal.

use std::sync::Arc;

use super::NetworkBuilder;
use crate::engine::{Domains, Lit, QuickMap, Stop, Store, Var};

impl NetworkBuilder {
    /// The solutions stay the same, and every variable still gets its value by propagation.
    pub(super) fn simplify_clauses(&mut self) -> Result<(), Stop> {
        if self.clauses.len() == 0 {
            return Ok(());
        }
        let mut root = Store::new(Domains::new(&self.declarations, &mut self.meter)?);
        if self.units.iter().any(|&unit| root.impose(unit).is_err()) {
            return Ok(());
        }
        let meanings = self.meanings()?;
        let meaning = |lit: Lit| meanings.get(&lit).copied().unwrap_or(lit);
        let (stated, mut clause) = (Arc::make_mut(&mut self.clauses).take(), Vec::new());
        for lits in stated.iter() {
            self.meter.charge(4 * lits.len())?;
            clause.clear();
            clause.extend(lits.iter().map(|&lit| self.clauses.literals.get(meaning(lit))));
            if !clause.iter().any(|&literal| root.entails(literal)) {
                clause.retain(|literal| !root.entails(literal.negated()));
                self.store_plain_clause(&mut clause);
            }
        }
        // Their defining clauses have just become tautologies.
        let (clauses, mut flags) = (Arc::make_mut(&mut self.clauses), Vec::from_iter(meanings));
        self.meter.look()?;
        flags.sort_unstable();
        for (flag, meaning) in flags {
            self.meter.charge(4)?;
            clauses.push([!flag, meaning]);
        }
        clauses.shrink_to_fit();
        Ok(())
    }

    /// For each literal of a 0/1 variable that two clauses make equivalent to another, the literal
    /// that is to take its place: one on a larger domain, or else on the first such variable.
    fn meanings(&mut self) -> Result<QuickMap<Lit, Lit>, Stop> {
        let (mut pairs, mut equivalent) = (QuickMap::default(), Vec::new());
        let var = |lit| -> Var { self.clauses.literals.get(lit).var() };
        for clause in self.clauses.iter() {
            self.meter.charge(4)?;
            let &[a, b] = clause else { continue };
            let (a, b) = (a.min(b), a.max(b));
            if a.listed().is_none() && var(a) != var(b) {
                pairs.insert((a, b), ());
                if pairs.contains_key(&(!a, !b)) {
                    equivalent.push((a, b).min((!a, !b)));
                }
            }
        }
        drop(pairs);
        self.meter.look()?;
        equivalent.sort_unstable();
        self.meter.look()?;
        let (listed, boolean): (Vec<_>, Vec<_>) =
            equivalent.into_iter().partition(|(_, b)| b.listed().is_some());
        let mut meanings = QuickMap::default();
        meanings.reserve(2 * (listed.len() + boolean.len()));
        // In this order, the meaning of a replacement is final before it is read.
        let flags = listed.into_iter().chain(boolean.into_iter().map(|(a, b)| (b, a)));
        for (flag, other) in flags {
            self.meter.charge(8)?;
            let meaning = meanings.get(&!other).copied().unwrap_or(!other);
            if !meanings.contains_key(&flag) {
                meanings.extend([(flag, meaning), (!flag, !meaning)]);
            }
        }
        Ok(meanings)
    }
}
