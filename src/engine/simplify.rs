//! Simplifies a model's clauses: by the unit clauses, and by flags that only stand for a literal.

use super::{Domains, Lit, Literal, NetworkBuilder, QuickMap, Store, Var};

impl NetworkBuilder {
    /// The solutions stay the same, and every variable still gets its value by propagation.
    pub(crate) fn simplify_clauses(&mut self) {
        if self.clauses.len() == 0 {
            return;
        }
        let mut root = Store::new(Domains::new(&self.declarations));
        if self.units.iter().any(|&unit| root.impose(unit).is_err()) {
            return;
        }
        let meanings = self.meanings();
        let meaning = |lit: Lit| meanings.get(&lit).copied().unwrap_or(lit);
        let (stated, mut clause) = (self.clauses.take(), Vec::new());
        for lits in stated.iter() {
            clause.clear();
            clause.extend(lits.iter().map(|&lit| self.clauses.literals.get(meaning(lit))));
            if !clause.iter().any(|&literal| root.entails(literal)) {
                clause.retain(|literal| !root.entails(literal.negated()));
                self.store_plain_clause(&mut clause);
            }
        }
        // Their defining clauses have just become tautologies.
        let mut flags: Vec<_> = meanings.into_iter().collect();
        flags.sort_unstable();
        for (flag, meaning) in flags {
            self.clauses.push([!flag, meaning]);
        }
        self.clauses.shrink_to_fit();
    }

    /// For each literal of a 0/1 variable that two clauses make equivalent to another, the literal
    /// that is to take its place: one on a larger domain, or else on the first such variable.
    fn meanings(&self) -> QuickMap<Lit, Lit> {
        let pair =
            |clause: &[Lit]| if let &[a, b] = clause { Some((a.min(b), a.max(b))) } else { None };
        let mut pairs: Vec<_> = self.clauses.iter().filter_map(pair).collect();
        pairs.sort_unstable();
        let var = |lit| -> Var { Literal::var(self.clauses.literals.get(lit)) };
        let equivalent = pairs.iter().filter(|&&(a, b)| {
            a.listed().is_none() && var(a) != var(b) && pairs.binary_search(&(!a, !b)).is_ok()
        });
        let (listed, boolean): (Vec<_>, Vec<_>) =
            equivalent.partition(|(_, b)| b.listed().is_some());
        let mut meanings = QuickMap::default();
        // In this order, the meaning of a replacement is final before it is read.
        let flags = listed.into_iter().chain(boolean.into_iter().map(|(a, b)| (b, a)));
        for (flag, other) in flags {
            let meaning = meanings.get(&!other).copied().unwrap_or(!other);
            if !meanings.contains_key(&flag) {
                meanings.extend([(flag, meaning), (!flag, !meaning)]);
            }
        }
        meanings
    }
}
