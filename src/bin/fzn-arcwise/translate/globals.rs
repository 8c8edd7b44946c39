//! The global constraints that the solver library declares, apart from those on resources.

use std::rc::Rc;

use super::{Call, Translation, mistyped};
use crate::Result;
use crate::model::{Group, MODERATE, Offsets, Relation, Set};
use crate::read::Value;

pub(super) fn find(name: &[u8]) -> Option<Translation> {
    Some(match name {
        b"arcwise_all_different" => (1, all_different),
        b"arcwise_all_different_except" => (2, |call| {
            let (group, value) = (call.group(&call.terms(0)?, Offsets::Common), call.int(1)?);
            call.defer(move |layout, rules| {
                rules.all_different_except(layout.vars(group), layout.shifted(group, value));
            });
            Ok(())
        }),
        b"arcwise_table" => (2, table),
        b"arcwise_regular" | b"arcwise_regular_nfa" => (5, regular),
        b"arcwise_count" => (3, count),
        b"arcwise_global_cardinality" => (4, global_cardinality),
        b"arcwise_lex_less" => (2, |call| lex(call, true)),
        b"arcwise_lex_lesseq" => (2, |call| lex(call, false)),
        b"arcwise_circuit" => (2, |call| {
            let successors = call.positions(0, 1, call.terms(0)?.len())?;
            call.defer(move |layout, rules| drop(rules.circuit(layout.vars(successors))));
            Ok(())
        }),
        b"arcwise_subcircuit" => (2, |call| {
            let successors = call.positions(0, 1, call.terms(0)?.len())?;
            call.defer(move |layout, rules| drop(rules.subcircuit(layout.vars(successors))));
            Ok(())
        }),
        b"arcwise_inverse" => (4, |call| {
            call.same_lengths(&[0, 2])?;
            let count = call.terms(0)?.len();
            let (a, b) = (call.positions(0, 1, count)?, call.positions(2, 3, count)?);
            call.defer(move |layout, rules| drop(rules.inverse(layout.vars(a), layout.vars(b))));
            Ok(())
        }),
        _ => return None,
    })
}

/// Whether it is also read with the suffixes `_reif` and `_imp`.
pub(super) fn is_reifiable(name: &[u8]) -> bool {
    matches!(
        name,
        b"arcwise_table" | b"arcwise_regular_nfa" | b"arcwise_circuit" | b"arcwise_subcircuit"
    )
}

impl Call<'_, '_> {
    /// The array of one argument holds positions among `count` that begin at the integer of another.
    /// In the group they begin at 0.
    pub(super) fn positions(&mut self, array: usize, first: usize, count: usize) -> Result<Group> {
        let (terms, first) = (self.terms(array)?, self.int(first)?);
        if !(-MODERATE / 2..=MODERATE / 2).contains(&first) {
            return Err(format!("its first index, {first}, is too far from zero"));
        }
        let allowed = Set::range(first, first.saturating_add_unsigned(count as u64) - 1);
        terms.iter().for_each(|&term| self.require(term, &allowed));
        Ok(self.draft.group(terms.iter().map(|term| term.minus(first)), Offsets::Leading))
    }
}

fn all_different(call: &mut Call<'_, '_>) -> Result<()> {
    let group = call.group(&call.terms(0)?, Offsets::Any);
    call.defer(move |layout, rules| {
        let (vars, offsets) = (layout.vars(group), layout.offsets(group));
        if offsets.iter().all(|&offset| offset == offsets[0]) {
            rules.all_different(vars);
        } else {
            rules.all_different_offset(vars.iter().zip(offsets.iter().copied()));
        }
    });
    Ok(())
}

/// The variables, and the rows one after another.
fn table(call: &mut Call<'_, '_>) -> Result<()> {
    let (terms, cells) = (call.terms(0)?, call.constants(1)?);
    if cells.len().checked_rem(terms.len()) != Some(0) {
        return Err(format!("{} cells are no rows of {}", cells.len(), terms.len()));
    }
    for (column, &term) in terms.iter().enumerate() {
        if call.draft.variables.open(term) != [false; 2] {
            let values = cells.iter().skip(column).step_by(terms.len()).map(|cell| cell.offset);
            call.require(term, &Set::of(values.collect()));
        }
    }
    let group = call.group(&terms, Offsets::Any);
    call.defer(move |layout, rules| {
        let offsets = layout.offsets(group);
        let rows = cells
            .chunks(offsets.len())
            .map(|row| row.iter().zip(offsets).map(|(cell, &offset)| cell.minus(offset).offset));
        rules.table(layout.vars(group), rows);
    });
    Ok(())
}

/// The variables, the symbols, the next states for each state and symbol, the start, and the
/// accepting states. States count from 1, and 0 is none.
fn regular(call: &mut Call<'_, '_>) -> Result<()> {
    let (terms, alphabet, start, accepting) =
        (call.terms(0)?, call.set(1)?, call.int(3)?, call.set(4)?);
    let targets: Vec<Set> = match &call.arguments[2] {
        Value::List(sets) => {
            let set = |value: &Value<'_>| {
                if let Value::Set(set) = value { Some(Set::clone(set)) } else { None }
            };
            sets.iter()
                .map(set)
                .collect::<Option<_>>()
                .ok_or_else(|| mistyped(2, "an array of sets"))?
        }
        _ => {
            call.constants(2)?.iter().map(|state| Set::range(state.offset, state.offset)).collect()
        }
    };
    let symbols: Vec<_> = alphabet.values().take(targets.len() + 1).collect();
    if targets.len().checked_rem(symbols.len()) != Some(0) {
        return Err("its transitions are not one for each state and symbol".into());
    }
    let states = i64::try_from(targets.len() / symbols.len()).unwrap_or(i64::MAX);
    if targets.iter().any(|set| !set.is_empty() && (set.min < 0 || set.max > states)) {
        return Err(format!("a transition leads outside its {states} states"));
    }
    let count = targets.iter().map(Set::size).fold(0, usize::saturating_add);
    call.draft.variables.budget.spend(count, 24)?;
    let mut transitions = Vec::with_capacity(count);
    for (from, row) in (1..).zip(targets.chunks(symbols.len())) {
        for (&symbol, targets) in symbols.iter().zip(row) {
            transitions.extend(targets.values().filter(|&to| to != 0).map(|to| (from, symbol, to)));
        }
    }
    terms.iter().for_each(|&term| call.require(term, &alphabet));
    let group = call.group(&terms, Offsets::Common);
    call.defer(move |layout, rules| {
        let shifted =
            transitions.iter().map(|&(from, symbol, to)| (from, layout.shifted(group, symbol), to));
        let accepting = (1..=states).filter(|&state| accepting.contains(state));
        rules.regular(layout.vars(group), start, shifted, accepting);
    });
    Ok(())
}

/// The variables, a constant value, and how many take it.
fn count(call: &mut Call<'_, '_>) -> Result<()> {
    let (terms, value, total) = (call.terms(0)?, call.int(1)?, call.term(2)?);
    call.member(total, Rc::new(Set::range(0, terms.len().try_into().unwrap_or(i64::MAX))));
    let group = call.group(&terms, Offsets::Common);
    if let Some(Ok(times)) = total.value().map(usize::try_from) {
        call.defer(move |layout, rules| {
            rules.count(layout.vars(group), layout.shifted(group, value), times..=times);
        });
    } else {
        let total = call.group(&[total], Offsets::None);
        call.defer(move |layout, rules| {
            rules.count_equals(
                layout.vars(group),
                layout.shifted(group, value),
                layout.vars(total)[0],
            );
        });
    }
    Ok(())
}

/// The variables, some values, and the least and the most times that each is taken.
fn global_cardinality(call: &mut Call<'_, '_>) -> Result<()> {
    let (values, least, most) = (call.constants(1)?, call.constants(2)?, call.constants(3)?);
    call.same_lengths(&[1, 2, 3])?;
    if most.iter().any(|most| most.offset < 0) {
        call.add(Relation::AnyOf(Vec::new()));
    }
    let group = call.group(&call.terms(0)?, Offsets::Common);
    call.defer(move |layout, rules| {
        let times = |count: i64| usize::try_from(count.max(0)).unwrap_or(usize::MAX);
        let quotas = (0..values.len()).map(|at| {
            (
                layout.shifted(group, values[at].offset),
                times(least[at].offset)..=times(most[at].offset),
            )
        });
        rules.global_cardinality(layout.vars(group), quotas);
    });
    Ok(())
}

/// Of two sequences that agree as far as both go, the shorter comes first.
fn lex(call: &mut Call<'_, '_>, is_strict: bool) -> Result<()> {
    let (a, b) = (call.terms(0)?, call.terms(1)?);
    let is_strict = if a.len() == b.len() { is_strict } else { a.len() > b.len() };
    let length = a.len().min(b.len());
    let group = call.group(&[&a[..length], &b[..length]].concat(), Offsets::Common);
    call.defer(move |layout, rules| {
        let (a, b) = layout.vars(group).split_at(length);
        _ = if is_strict { rules.lex_less(a, b) } else { rules.lex_less_or_equal(a, b) };
    });
    Ok(())
}
