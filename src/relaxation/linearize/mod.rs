//! Turns the part of a model that bears on the cost into an integer program.

mod atoms;
mod clauses;
mod columns;
mod globals;
mod objective;
mod readings;
mod statements;

use std::collections::VecDeque;

use super::program::{Program, Row, Tour};
use crate::engine::{Domains, Lists, Literal, SearchStore, SharedSort, Var};
use crate::model::Constraint;
use crate::propagators::Enforced;
use atoms::Atoms;
use columns::Columns;
pub(super) use readings::Readings;
use statements::{Statement, Statements};

/// The rows nearest to the cost are kept up to this many terms, and columns. A solve of a larger
/// program would take longer than most searches have.
const MOST_TERMS: usize = if cfg!(test) { 400 } else { 500_000 };
const MOST_COLUMNS: usize = if cfg!(test) { 100 } else { 100_000 };

pub(super) fn linearize(
    rules: &[Enforced],
    clauses: impl Iterator<Item = Vec<Literal>>,
    store: &mut SearchStore,
    cost: Var,
) -> Option<(Program, Vec<Row>, Readings)> {
    let root = Domains::clone(store);
    let mut atoms = Atoms::new(&root);
    let mut others = Vec::new();
    for (condition, rule) in rules {
        let scope = rule.scope();
        store.charge(2 + scope.len()).ok()?;
        // At a fixpoint, a rule on fixed variables holds or its condition is false.
        if scope.iter().all(|&var| root.is_fixed(var)) {
            continue;
        }
        let is_sure = condition.is_none_or(|literal| root.entails(literal));
        match rule {
            &Constraint::Equal([a, b]) if is_sure && a.var != b.var && a.offset == 0 => {
                atoms.identify(a.var, b.var, b.offset)
            }
            _ => others.push((!scope.contains(&cost), *condition, rule)),
        }
    }
    let mut statements = Statements::new(atoms, cost);
    // The cost's own constraint must not be the one that finds no room.
    others.shared_sort_by_key(|other| other.0);
    for (_, condition, rule) in others {
        let before = statements.terms;
        statements.read(condition, rule);
        store.charge(10 + 8 * (statements.terms - before)).ok()?;
    }
    clauses::read(&mut statements, clauses, store).ok()?;

    let Statements { mut atoms, mut list, tours, .. } = statements;
    let mut scopes = Vec::new();
    for statement in &list {
        store.charge(10 + 2 * (statement.numbers.len() + statement.facts.len())).ok()?;
        scopes.push(scope(statement, &mut atoms));
    }
    let uses =
        scopes.iter().enumerate().flat_map(|(at, scope)| scope.iter().map(move |&var| (var, at)));
    let statements_on = Lists::grouped(root.len(), uses);
    let (cost, mut is_used) = (atoms.original(cost), vec![false; list.len()]);
    let objective = objective::expand(cost, &mut list, &statements_on, &mut is_used, &root)?;

    let mut columns = Columns::new(atoms, cost.0);
    let numbers: Vec<_> = objective.numbers.into_iter().filter(|term| term.1 != 0).collect();
    let mut sum = columns.sum(&numbers, &objective.facts)?;
    sum.add_constant(objective.constant, 1);
    let (mut is_reached, mut queue) = (vec![false; root.len()], VecDeque::new());
    let mut known_units = 0;
    // Breadth first, through the variables that have got columns.
    loop {
        let fresh = columns.units[known_units..].iter().map(|unit| unit.var().unwrap_or(cost.0));
        queue.extend(fresh.filter(|&var| !std::mem::replace(&mut is_reached[var as usize], true)));
        known_units = columns.units.len();
        let Some(var) = queue.pop_front() else { break };
        for &index in &statements_on[var] {
            let (before, has_room) = (columns.terms, columns.bounds.len() < MOST_COLUMNS);
            if has_room && before < MOST_TERMS && !std::mem::replace(&mut is_used[index], true) {
                columns.add_statement(&list[index]);
                store.charge(30 + 10 * (columns.terms - before)).ok()?;
            }
        }
    }
    columns.close_ladders();
    let tours =
        tours.iter().filter_map(|successors| tour(successors, &is_reached, &mut columns)).collect();
    let objective = sum.factored(&columns.bounds)?;
    let readings = Readings::new(&mut columns);
    let Columns { units, bounds, rows, .. } = columns;
    let is_useful = !rows.is_empty() && !objective.row.terms.is_empty();
    (is_useful && bounds.len() < 2 * MOST_COLUMNS).then_some((
        Program { units, bounds, objective, tours },
        rows,
        readings,
    ))
}

/// The variables whose columns a statement has. A flag counts as the one that it stands for.
fn scope(statement: &Statement, atoms: &mut Atoms<'_>) -> Vec<Var> {
    let mut facts: Vec<_> = statement.facts.iter().map(|term| term.0).collect();
    facts.push(statement.when);
    let mut scope: Vec<_> = statement.numbers.iter().map(|term| term.0).collect();
    for &var in scope.iter().filter(|&&var| atoms.root.size(var) == 2).collect::<Vec<_>>() {
        facts.push(atoms.at_least(var, atoms.root.max(var).into()));
    }
    for fact in facts {
        let atom = atoms.meaning(fact).atom();
        scope.extend((atom > 0).then(|| atoms.tests[atom].0));
    }
    scope.sort_unstable();
    scope.dedup();
    scope
}

/// The arcs of a circuit, if the program has reached it.
fn tour(successors: &[Var], is_reached: &[bool], columns: &mut Columns<'_>) -> Option<Tour> {
    let root = columns.atoms.root;
    let mut originals = successors.iter().map(|&var| columns.atoms.original(var).0);
    if !originals.any(|var| is_reached[var as usize]) {
        return None;
    }
    let mut arcs_from = |&var: &Var| {
        let arc = |value: i64| {
            let fact = columns.atoms.is(var, value.into());
            let head = usize::try_from(value).ok().filter(|&head| head < successors.len());
            Some((head?, columns.truth(fact)?)).filter(|_| columns.bounds.len() < 2 * MOST_COLUMNS)
        };
        root.values(var).map(arc).collect::<Option<Vec<_>>>()
    };
    Some(Tour { arcs: successors.iter().map(&mut arcs_from).collect::<Option<_>>()? })
}
