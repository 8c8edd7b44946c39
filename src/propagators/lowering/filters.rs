//! The filter for each kind of constraint.

use std::sync::Arc;

use super::NetworkBuilder;
use crate::engine::{Meter, Stop};
use crate::model::{Constraint, Model, Operator};
use crate::propagators::Filter;
use crate::propagators::arithmetic::{Abs, Extremum, Parity, Power, Product, Quotient, Remainder};
use crate::propagators::by_test::{ByTest, Help, Test};
use crate::propagators::computes::Computes;
use crate::propagators::counts::{Cardinality, Count};
use crate::propagators::distinct::{AllDifferent, AllDifferentExcept, DistinctTuples};
use crate::propagators::indexing::{Accumulates, Circuit, Element, ElementOf, Inverse};
use crate::propagators::linear::{Equal, Linear, NotEqual, Precedence};
use crate::propagators::logic::Junction;
use crate::propagators::membership::{Imposed, Membership};
use crate::propagators::packing::{BinPacking, Rectangles};
use crate::propagators::scheduling::{Cumulative, NoOverlap};
use crate::propagators::sequences::{Lex, Regular};
use crate::propagators::tables::Table;

impl NetworkBuilder {
    /// Makes the filter of a constraint and reserves its state, but does not install it.
    pub(crate) fn filter_for(&mut self, constraint: &Constraint) -> Arc<dyn Filter> {
        let declared = &mut self.declarations;
        match constraint.clone() {
            Constraint::Literal(literal) => Arc::new(Imposed::new(literal)),
            Constraint::Among { var, values, inside } => {
                Arc::new(Membership::new(var, values, inside))
            }
            Constraint::Equal([a, b]) => Arc::new(Equal::new(a, b)),
            Constraint::NotEqual([a, b]) => Arc::new(NotEqual::new(a, b)),
            Constraint::Precedence { before, gap, after } => {
                Arc::new(Precedence::new(before, gap.into(), after))
            }
            Constraint::Linear { terms, relation, constant } => {
                Arc::new(Linear::new(terms, relation, constant))
            }
            Constraint::Parity { vars, is_odd } => Arc::new(Parity::new(vars.to_vec(), is_odd)),
            Constraint::Operation { operator, vars } => match operator {
                Operator::Product => Arc::new(Product::new(vars)),
                Operator::Quotient => Arc::new(Quotient::new(vars)),
                Operator::Remainder => Arc::new(Remainder::new(vars)),
                Operator::Power => Arc::new(Power::new(vars)),
            },
            Constraint::Abs { signed, magnitude } => Arc::new(Abs::new(signed, magnitude)),
            Constraint::Extremum { axis, operands, result } => {
                Arc::new(Extremum::new(axis, &operands, result))
            }
            Constraint::AllDifferent { members, strength } => {
                Arc::new(AllDifferent::new(members, strength, declared, &mut self.meter))
            }
            Constraint::AllDifferentExcept { vars, exempt } => {
                Arc::new(AllDifferentExcept::new(vars, exempt, declared))
            }
            Constraint::DistinctTuples { cells, count } => {
                Arc::new(DistinctTuples::new(cells, count, declared))
            }
            Constraint::Count { vars, value, total } => {
                Arc::new(Count::new(&vars, value, total, declared))
            }
            Constraint::Cardinality { vars, quotas } => Arc::new(Cardinality::new(vars, &quotas)),
            Constraint::Element { mapping, index, result } => {
                Arc::new(Element::new(mapping, index, result))
            }
            Constraint::ElementOf { items, index, result } => {
                Arc::new(ElementOf::new(items, index, result))
            }
            Constraint::Inverse(sides) => Arc::new(Inverse::new(sides, declared)),
            Constraint::Circuit { successors, is_subcircuit } => {
                Arc::new(Circuit::new(successors, is_subcircuit, declared))
            }
            Constraint::Accumulates { successors, quantity } => {
                Arc::new(Accumulates::new(successors, quantity, declared))
            }
            Constraint::Computes { inputs, formula, result } => {
                Arc::new(Computes::new(inputs, formula, result))
            }
            Constraint::Table { vars, rows, allowed } => {
                Arc::new(Table::new(&vars, &rows, allowed, self))
            }
            Constraint::Regular { vars, automaton } => Arc::new(Regular::new(vars, automaton)),
            Constraint::Lex { pairs, strict } => Arc::new(Lex::new(pairs, strict)),
            Constraint::NoOverlap(resource) => Arc::new(NoOverlap { resource }),
            Constraint::Cumulative(resource) => Arc::new(Cumulative::new(&resource, declared)),
            Constraint::Rectangles(dimensions) => Arc::new(Rectangles::new(dimensions)),
            Constraint::BinPacking { items, loads } => {
                Arc::new(BinPacking::new(items.to_vec(), loads, declared))
            }
            Constraint::Custom { vars, user } => {
                let slots = user.initial_state().map(|state| {
                    let first = declared.add_state(state.iter().copied());
                    first..first + state.len()
                });
                let help = slots.map_or(Help::None, |slots| Help::User(user, vars, slots));
                Arc::new(ByTest { test: Test::new(constraint), help })
            }
            Constraint::Not(inner) => Arc::new(ByTest {
                test: Test::new(constraint),
                help: Help::Negates(self.filter_for(&inner)),
            }),
            Constraint::Clause(literals) => {
                let alternatives: Vec<_> =
                    literals.iter().copied().map(Constraint::Literal).collect();
                self.junction(constraint, &alternatives, true)
            }
            Constraint::AllOf(parts) => self.junction(constraint, &parts, false),
            Constraint::AnyOf(alternatives) => self.junction(constraint, &alternatives, true),
            Constraint::Reified { flag, inner } => {
                self.junction(constraint, &Constraint::implications(flag, &inner), false)
            }
        }
    }

    fn junction(
        &mut self,
        whole: &Constraint,
        parts: &[Constraint],
        is_disjunction: bool,
    ) -> Arc<dyn Filter> {
        let parts = parts.iter().map(|part| self.filter_for(part)).collect();
        Arc::new(Junction { parts, is_disjunction, scope: whole.scope() })
    }
}

/// The filters by which forward checking narrows an interval, whose values are too many to test.
pub(crate) struct IntervalFilters {
    /// For each constraint of the model, its filter if it is on an interval and on no hidden variable.
    pub(crate) filters: Vec<Option<Arc<dyn Filter>>>,
    /// Their initial state, which takes the place of the network's.
    pub(crate) state: Vec<u64>,
}

impl IntervalFilters {
    pub(super) fn new(model: &Model, meter: &Meter) -> Result<Self, Stop> {
        let mut builder = NetworkBuilder::new(model.declared.clone(), meter.clone());
        let mut filters = Vec::new();
        for constraint in model.constraints.iter() {
            let variables = constraint.variables();
            builder.meter.charge(8 * variables.len())?;
            let is_needed = variables.iter().any(|&var| model.declared[var].is_interval())
                && variables.iter().all(|&var| (var as usize) < model.declared.visible);
            filters.push(is_needed.then(|| builder.filter_for(&constraint)));
        }
        builder.meter.check()?;
        Ok(Self { filters, state: builder.declarations.state })
    }
}
