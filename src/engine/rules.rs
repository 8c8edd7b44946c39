//! The rules of a model as they were posted. Those that are clauses are held in a few words each.

use std::sync::Arc;

use smallvec::SmallVec;

use super::{
    ClauseList, Declarations, Event, Failure, Filtered, Literal, NetworkBuilder, Propagator, Rule,
    Schedule, Scope, Store, Var, fit, scope_of,
};

#[derive(Clone)]
enum Item {
    Rule(Arc<dyn Rule>),
    Clause(u32),
}

#[derive(Clone, Default)]
pub(crate) struct Rules {
    items: Vec<Item>,
    clauses: ClauseList,
}

impl Rules {
    pub(crate) fn len(&self) -> usize {
        self.items.len()
    }

    pub(crate) fn push(&mut self, rule: Arc<dyn Rule>) {
        self.items.push(Item::Rule(rule));
    }

    pub(crate) fn replace(&mut self, index: usize, rule: Arc<dyn Rule>) {
        self.items[index] = Item::Rule(rule);
    }

    /// Takes away the rules from `start` on.
    pub(crate) fn split_off(
        &mut self,
        start: usize,
        declared: &Declarations,
    ) -> Vec<Arc<dyn Rule>> {
        let rules = (start..self.len()).map(|index| self.get(index, declared)).collect();
        self.items.truncate(start);
        rules
    }

    /// Stores as clauses those of the rules from `start` on that are disjunctions of literals.
    pub(crate) fn compact(&mut self, start: usize, declared: &Declarations) {
        let mut clause = Vec::new();
        for item in &mut self.items[start..] {
            clause.clear();
            if matches!(item, Item::Rule(rule) if rule.is_operator() && rule.literals(declared, &mut clause))
            {
                *item = Item::Clause(fit(self.clauses.len()));
                let intern = |&literal| self.clauses.intern(literal, declared);
                let lits: SmallVec<[_; 8]> = clause.iter().map(intern).collect();
                self.clauses.push(lits);
            }
        }
    }

    pub(crate) fn shrink_to_fit(&mut self) {
        self.items.shrink_to_fit();
        self.clauses.shrink_to_fit();
    }

    /// The rule, unless it is held as a clause.
    pub(crate) fn whole(&self, index: usize) -> Option<&Arc<dyn Rule>> {
        if let Item::Rule(rule) = &self.items[index] { Some(rule) } else { None }
    }

    fn literals(&self, clause: u32) -> impl Iterator<Item = Literal> + Clone {
        self.clauses.spell(self.clauses.get(clause as usize))
    }

    /// The variables of a rule. Those of a clause come as they were written.
    pub(crate) fn variables(&self, index: usize) -> Scope {
        match &self.items[index] {
            Item::Rule(rule) => rule.scope().into(),
            &Item::Clause(clause) => self.literals(clause).map(Literal::var).collect(),
        }
    }

    pub(crate) fn get(&self, index: usize, declared: &Declarations) -> Arc<dyn Rule> {
        match &self.items[index] {
            Item::Rule(rule) => rule.clone(),
            &Item::Clause(clause) => {
                let based =
                    |literal: Literal| (literal, declared[literal.var()].word_base().unwrap_or(0));
                let literals = self.literals(clause).map(based).collect();
                Arc::new(Clause { literals, scope: scope_of(self.variables(index)) })
            }
        }
    }

    pub(crate) fn enforce(&self, index: usize, network: &mut NetworkBuilder) {
        match &self.items[index] {
            Item::Rule(rule) => network.enforce(rule),
            &Item::Clause(clause) => network.add_clause(self.literals(clause)),
        }
    }
}

/// A clause as a rule of its own, for the searches that test rules.
struct Clause {
    /// Each with the value of its variable's bit 0.
    literals: Box<[(Literal, i64)]>,
    scope: Scope,
}

impl Propagator for Clause {
    fn scope(&self) -> &[Var] {
        &self.scope
    }

    fn schedule(&self) -> Schedule {
        Schedule::on(Event::Removal)
    }

    fn propagate(&self, store: &mut Store) -> Filtered {
        let literals = self.literals.iter().map(|&(literal, _)| literal);
        let mut open = literals.filter(|literal| !store.entails(literal.negated()));
        match (open.next(), open.next()) {
            (None, _) => Err(Failure),
            (Some(only), None) => store.impose(only),
            _ => Ok(()),
        }
    }
}

impl Rule for Clause {
    fn holds(&self, values: &[i64]) -> bool {
        self.literals
            .iter()
            .any(|&(literal, base)| literal.is_true_of(values[literal.var() as usize], base))
    }

    fn literals(&self, _: &Declarations, clause: &mut Vec<Literal>) -> bool {
        clause.extend(self.literals.iter().map(|&(literal, _)| literal));
        true
    }

    fn is_operator(&self) -> bool {
        true
    }
}
