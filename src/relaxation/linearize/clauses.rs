//! Clauses as statements. Those of two facts give equivalences, and cliques of which at most one
//! fact holds.

use super::atoms::Fact;
use super::statements::{MOST_TERMS, Statements};
use crate::engine::{Filtered, Literal, SearchStore, SharedSort};

/// The tests for adjacency that growing cliques may take, about a tenth of a second.
const MOST_TESTS: usize = if cfg!(test) { 200 } else { 3_000_000 };

pub(super) fn read(
    statements: &mut Statements<'_>,
    clauses: impl Iterator<Item = Vec<Literal>>,
    store: &mut SearchStore,
) -> Filtered {
    for clause in clauses {
        if statements.terms > 2 * MOST_TERMS {
            break;
        }
        if clause.iter().any(|&literal| store.entails(literal)) {
            store.charge(clause.len())?;
            continue;
        }
        let facts: Vec<_> =
            clause.into_iter().map(|literal| statements.atoms.fact(literal)).collect();
        store.charge(10 * facts.len())?;
        statements.clause(facts.into_iter());
    }
    let mut pairs = std::mem::take(&mut statements.pairs);
    pairs.shared_sort();
    for &(a, b) in pairs.iter().filter(|&&(a, b)| pairs.binary_search(&(!a, !b)).is_ok()) {
        statements.atoms.equate(!a, b);
    }
    let mut conflicts = Vec::new();
    for (a, b) in pairs {
        let (a, b) = (statements.atoms.meaning(!a), statements.atoms.meaning(!b));
        if a.atom() != b.atom() && [a, b].iter().all(|&fact| statements.atoms.has_column(fact)) {
            conflicts.extend([(a, b), (b, a)]);
        }
    }
    conflicts.shared_sort();
    conflicts.dedup();
    store.charge(10 * conflicts.len())?;
    cover_by_cliques(statements, &conflicts, store)
}

/// Grows a clique from each conflict that is in none yet.
fn cover_by_cliques(
    statements: &mut Statements<'_>,
    conflicts: &[(Fact, Fact)],
    store: &mut SearchStore,
) -> Filtered {
    let mut starts = vec![0; 2 * statements.atoms.tests.len() + 1];
    conflicts.iter().for_each(|conflict| starts[conflict.0.0 + 1] += 1);
    (1..starts.len()).for_each(|fact| starts[fact] += starts[fact - 1]);
    let of = |fact: Fact| &conflicts[starts[fact.0]..starts[fact.0 + 1]];
    let place = |a: Fact, b: Fact| of(a).binary_search(&(a, b)).ok().map(|at| starts[a.0] + at);
    let (mut is_covered, mut tests) = (vec![false; conflicts.len()], 0);
    for (index, &(a, b)) in conflicts.iter().enumerate() {
        if is_covered[index] || a > b {
            continue;
        }
        let atoms = &statements.atoms;
        let exclude = |x: Fact, y: Fact| {
            let fixed = atoms.fixed_variable(x);
            place(x, y).is_some() || x != y && fixed.is_some() && fixed == atoms.fixed_variable(y)
        };
        let mut clique = vec![a, b];
        for &(_, candidate) in of(a).iter().chain(of(b)) {
            if tests > MOST_TESTS {
                break;
            }
            let excluded = clique.iter().take_while(|&&member| exclude(member, candidate)).count();
            tests += 1 + excluded;
            store.charge(3 + 3 * excluded)?;
            if excluded == clique.len() {
                clique.push(candidate);
            }
        }
        for &x in &clique {
            clique.iter().filter_map(|&y| place(x, y)).for_each(|at| is_covered[at] = true);
        }
        store.charge(4 * clique.len() * clique.len())?;
        statements.state(&[], clique.into_iter().map(|fact| (fact, 1)).collect(), i128::MIN, 1);
    }
    Ok(())
}
