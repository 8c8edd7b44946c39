//! The variables form one of some rows, or none of them. Domain consistent.

use std::sync::Arc;

use smallvec::SmallVec;

use super::keyed::Keyed;
use super::long::Long;
use super::relation::{Form, Relation};
use super::staged;
use crate::engine::{
    Declarations, Domains, Event, Filtered, Propagator, Schedule, Scope, Store, Var, scope_of,
};
use crate::model::Rows;
use crate::propagators::{Filter, NetworkBuilder};

pub(crate) struct Table {
    /// The variable of each column.
    scope: Scope,
    relation: Arc<Relation>,
    allowed: bool,
    /// Where its state begins.
    state: usize,
}

/// How many assignments the variables other than `except` have, saturating.
pub(super) fn combinations(domains: &Domains, scope: &[Var], except: Option<Var>) -> u64 {
    let others = scope.iter().filter(|&&var| Some(var) != except);
    others.fold(1, |product, &var| product.saturating_mul(domains.size(var)))
}

impl Table {
    /// Each of the rows has a value for each of `vars`.
    pub(crate) fn new(
        vars: &[Var],
        rows: &Arc<Rows>,
        allowed: bool,
        network: &mut NetworkBuilder,
    ) -> Self {
        let scope = scope_of(vars.iter().copied());
        let column = |var| scope.partition_point(|other| other < var);
        let columns: SmallVec<[_; 4]> = vars.iter().map(column).collect();
        let domains: SmallVec<[_; 4]> =
            scope.iter().map(|&var| &network.declarations[var]).collect();
        let relation = network.relations.get(rows, &columns, &domains, &mut network.meter);
        drop(domains);
        Self::on(scope, relation, allowed, &mut network.declarations)
    }

    /// `scope` has the variable of each of the relation's columns.
    pub(crate) fn on(
        scope: Scope,
        relation: Arc<Relation>,
        allowed: bool,
        declared: &mut Declarations,
    ) -> Self {
        Self { scope, state: declared.add_state(relation.initial_state()), relation, allowed }
    }

    /// Whether the forbidden rows are too few to exhaust any value.
    fn is_far_from_full(&self, domains: &Domains) -> bool {
        let largest = self.scope.iter().copied().max_by_key(|&var| domains.size(var));
        combinations(domains, &self.scope, largest) > self.relation.tuples.len() as u64
    }
}

impl Propagator for Table {
    fn scope(&self) -> &[Var] {
        &self.scope
    }

    fn schedule(&self) -> Schedule {
        let is_pair = matches!(self.relation.form, Form::Pair(_));
        Schedule::on(Event::Removal).idempotent_if(self.allowed || is_pair)
    }

    fn propagate(&self, store: &mut Store) -> Filtered {
        let (scope, relation) = (&self.scope[..], &*self.relation);
        match (&relation.form, self.allowed) {
            (Form::Pair(pair), allowed) => pair.filter(store, scope, allowed),
            (Form::Short(short), true) => short.keep_supported(store, scope, relation),
            (Form::Long, true) => {
                Long::new(relation, scope, self.state).keep_supported(store, false)
            }
            _ if self.is_far_from_full(store) => Ok(()),
            (Form::Short(short), false) => short.remove_exhausted(store, scope),
            (Form::Long, false) => Long::new(relation, scope, self.state).remove_exhausted(store),
        }
    }
}

impl Filter for Table {
    fn install(&self, this: &Arc<dyn Filter>, network: &mut NetworkBuilder) -> bool {
        if !self.allowed || !matches!(self.relation.form, Form::Long) {
            return false;
        }
        if let [wide] = &self.relation.rows.wide[..]
            && network.keys.contains(self.scope[wide.column] as usize)
            && !network.is_conditional()
        {
            let (scope, relation) = (self.scope.clone(), self.relation.clone());
            network.add_propagator(Arc::new(Keyed { scope, relation, state: self.state }));
        } else {
            staged::install(this.clone(), self.relation.tuples.len(), network);
        }
        true
    }
}
