//! Clauses as statements. Those of two facts give equivalences, and cliques of which at most one
//! fact holds.

use super::atoms::Fact;
use super::statements::{MOST_TERMS, Statements};
use crate::engine::Literal;

/// The tests for adjacency that growing cliques may take, about a tenth of a second.
const MOST_TESTS: usize = if cfg!(test) { 200 } else { 3_000_000 };

/// Reads the clauses, and returns the work.
pub(super) fn read(
    statements: &mut Statements<'_>,
    clauses: impl Iterator<Item = Vec<Literal>>,
) -> usize {
    let (mut pairs, mut terms) = (Vec::new(), statements.terms);
    for clause in clauses {
        terms += 4 + clause.len();
        if terms > 2 * MOST_TERMS {
            break;
        }
        let mut facts: Vec<_> =
            clause.into_iter().map(|literal| statements.atoms.fact(literal)).collect();
        facts.retain(|&fact| fact != Fact::FALSE);
        facts.sort_unstable();
        facts.dedup();
        match *facts {
            [Fact::TRUE, ..] => {}
            [a, b] => pairs.push((a, b)),
            _ => {
                _ = statements.state(
                    &[],
                    facts.into_iter().map(|fact| (fact, 1)).collect(),
                    1,
                    i128::MAX,
                )
            }
        }
    }
    pairs.sort_unstable();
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
    conflicts.sort_unstable();
    conflicts.dedup();
    4 * terms + cover_by_cliques(statements, &conflicts)
}

/// Grows a clique from each conflict that is in none yet, and returns the work.
fn cover_by_cliques(statements: &mut Statements<'_>, conflicts: &[(Fact, Fact)]) -> usize {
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
            if excluded == clique.len() {
                clique.push(candidate);
            }
        }
        for &x in &clique {
            clique.iter().filter_map(|&y| place(x, y)).for_each(|at| is_covered[at] = true);
        }
        statements.state(&[], clique.into_iter().map(|fact| (fact, 1)).collect(), i128::MIN, 1);
    }
    3 * tests + 10 * conflicts.len()
}
