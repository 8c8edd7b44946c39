//! The nodes of the defined variables.

use std::borrow::Cow;
use std::sync::Arc;

use super::builder::{Builder, wrapped};
use super::{Curve, Function, Node};
use crate::engine::{Axis, Stop, Var, fit};
use crate::model::{Constraint, Mapping};
use crate::structure::Definition;

/// An extremum of more values is a tree of this many branches, so that a change costs its logarithm.
const MOST_BRANCHES: usize = if cfg!(test) { 2 } else { 16 };

impl Builder<'_> {
    /// Gives a variable its function and its inputs, if anything reads its node.
    pub(super) fn define(&mut self, var: Var) -> Result<(), Stop> {
        let definition = self.flow.definition(var).filter(|_| self.heights[var as usize] > 0);
        let Some(definition) = definition else { return self.meter.charge(1) };
        let function = self.function_on_sums(var, definition).unwrap_or_else(|| {
            self.watch(&definition.inputs(var), var, 0);
            match self.flow.solved(var) {
                Some(Constraint::Computes { inputs, formula, .. }) => {
                    Function::Formula(inputs.clone(), formula.clone())
                }
                _ => Function::Computed,
            }
        });
        self.functions[var as usize] = function;
        self.meter.charge(4)
    }

    /// `None` if the definition has no incremental form. Nothing is added to the graph then.
    fn function_on_sums(&mut self, var: Var, definition: &Definition<'_>) -> Option<Function> {
        let constraint: &Cow<'_, _> = match definition {
            Definition::Solved(constraint) => constraint,
            Definition::Load { items, bin } => {
                i64::try_from(items.iter().map(|item| item.1).sum::<i128>()).ok()?;
                items
                    .iter()
                    .for_each(|&(item, size)| self.add_when(var, item, *bin, wrapped(size)));
                return Some(Function::Curve(Curve::Clamp));
            }
        };
        if let Some((terms, constant)) = self.flow.sum(var) {
            let (least, most) = self.flow.range_of_sum(&terms, constant);
            i64::try_from(least).and(i64::try_from(most)).ok()?;
            self.add_constant(var, wrapped(constant));
            terms.iter().for_each(|&(input, by)| self.add(var, input, wrapped(by)));
            return Some(Function::Curve(Curve::Clamp));
        }
        match &**constraint {
            Constraint::Count { vars, value, .. } => {
                vars.iter().for_each(|&counted| self.add_when(var, counted, *value, 1));
                Some(Function::Curve(Curve::Clamp))
            }
            Constraint::Reified { flag, inner } => {
                let is_inside = self.measure(var, inner, false) == flag.is_true_of(1, 0);
                Some(Function::Curve(Curve::inside_if(is_inside)))
            }
            &Constraint::Abs { signed, .. } => {
                self.add(var, signed, 1);
                Some(Function::Curve(Curve::Abs))
            }
            Constraint::Element { mapping, index, .. } => {
                self.add(var, *index, 1);
                Some(self.element(var, *index, mapping))
            }
            Constraint::Extremum { axis, operands, .. } if !operands.is_empty() => {
                Some(self.extremum(var, *axis, operands))
            }
            _ => None,
        }
    }

    /// A mapping that gives a value in range for each index becomes a table, which is quicker to read.
    fn element(&mut self, var: Var, index: Var, mapping: &Arc<Mapping>) -> Function {
        let (min, max) = self.flow.range(index);
        let places = mapping.position(min).zip(mapping.position(max));
        let is_whole = |&(first, last): &(usize, usize)| (last - first) as u64 == max.abs_diff(min);
        let Some((first, _)) = places.filter(is_whole).filter(|_| self.flow.is_exact(var)) else {
            return Function::Mapped(mapping.clone());
        };
        let start = *self.known_mappings.entry(Arc::as_ptr(mapping).addr()).or_insert_with(|| {
            self.meter.add(mapping.pairs.len() / 2);
            self.tables.extend(mapping.pairs.iter().map(|pair| pair.1));
            fit(self.tables.len() - mapping.pairs.len())
        });
        self.add_constant(var, (start + fit::<i64, _>(first)).wrapping_sub(min));
        Function::Curve(Curve::Lookup)
    }

    fn extremum(&mut self, var: Var, axis: Axis, operands: &[Var]) -> Function {
        let (constants, open): (Vec<Var>, Vec<Var>) =
            operands.iter().partition(|&&operand| self.flow.constant(operand).is_some());
        // The constants only move one end of the range.
        let cell = &mut self.cells[var as usize];
        for value in constants.iter().filter_map(|&operand| self.flow.constant(operand)) {
            let value = value.clamp(cell.least, cell.most);
            *(if axis == Axis::Forward { &mut cell.least } else { &mut cell.most }) = value;
        }
        if let [only] = open[..] {
            self.add(var, only, 1);
            return Function::Curve(Curve::Clamp);
        }
        self.extremum_tree(var, axis, &open)
    }

    fn extremum_tree(&mut self, node: Node, axis: Axis, operands: &[Var]) -> Function {
        if operands.len() <= MOST_BRANCHES {
            self.watch(operands, node, 1);
            return Function::Extremum(axis, operands.into());
        }
        let branches = operands.chunks(operands.len().div_ceil(MOST_BRANCHES)).map(|part| {
            let branch = self.node(Function::Source, (i64::MIN, i64::MAX));
            self.connect(branch, node, super::Edge::Scaled { to: node, by: 0 }, 1);
            self.functions[branch as usize] = self.extremum_tree(branch, axis, part);
            branch
        });
        Function::Extremum(axis, branches.collect())
    }
}
