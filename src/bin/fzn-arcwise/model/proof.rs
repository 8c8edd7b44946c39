//! Tells whether what a search proved within the assumed bounds holds without them.

use super::bounds::{self, Definition};
use super::horizon::Horizon;
use super::{Constraint, Groups, Model, Objective, Set, Term, Variables};

/// The model as it was before any bound was assumed.
pub(super) struct Assumptions {
    /// With only the bounds that follow from the model.
    pub(super) known: Variables,
    /// With the bounds within which the solver searches.
    pub(super) searched: Variables,
    pub(super) definitions: Vec<Definition>,
    pub(super) groups: Groups,
    pub(super) largest_number: u64,
}

/// What a search that ran to its end has shown, within the bounds that it had.
#[derive(Clone, Copy)]
pub(crate) enum Claim {
    /// There are just so many solutions.
    Count(u64),
    /// No solution has a better value.
    Optimum(Objective, i64),
}

/// What becomes of a claim without the assumed bounds.
pub(crate) enum Verdict {
    Holds,
    /// There are ever better solutions.
    Unbounded,
    Unknown,
}

impl Model {
    pub(crate) fn judge(&self, claim: Claim) -> Verdict {
        match (&self.assumptions, claim) {
            (None, _) => Verdict::Holds,
            (Some(assumed), _) if assumed.cannot_matter(&self.constraints, claim) => Verdict::Holds,
            (Some(assumed), Claim::Optimum(objective, value))
                if assumed.is_unbounded(&self.constraints, objective, value) =>
            {
                Verdict::Unbounded
            }
            _ => Verdict::Unknown,
        }
    }
}

impl Assumptions {
    /// The roots whose bounds in `real` reach beyond those that were searched.
    fn escaping(&self, real: &Variables) -> Vec<Term> {
        let escapes = |&root: &Term| {
            let ((min, max), (least, most)) = (real.bounds(root), self.searched.bounds(root));
            real.open(root) != [false; 2] || min < least || max > most
        };
        self.known.open_roots().filter(escapes).collect()
    }

    /// Whether the search would have met a counterexample to the claim, if there were any.
    fn cannot_matter(&self, constraints: &[Constraint], claim: Claim) -> bool {
        let mut real = self.known.clone();
        let (count, cut) = match claim {
            Claim::Count(count) => (count, None),
            Claim::Optimum(Objective { term, is_maximized }, value) => {
                let wide = i128::from(value);
                let better =
                    if is_maximized { Set::at_least(wide + 1) } else { Set::at_most(wide - 1) };
                real.restrict(term, &better);
                bounds::infer(&mut real, constraints, &self.definitions);
                (0, Some((term, value)))
            }
        };
        if real.is_unsolvable {
            return true;
        }
        let escaping = self.escaping(&real);
        escaping.is_empty()
            || Horizon::of(self, &real, constraints, &escaping, cut).is_some_and(|horizon| {
                // A ray that shows in the output would have given more solutions than were found.
                let reach = horizon.after(count.saturating_add(1));
                escaping.iter().all(|&root| {
                    let ((min, max), open) = (self.searched.bounds(root), self.known.open(root));
                    (!open[0] || i128::from(min) <= -reach)
                        && (!open[1] || i128::from(max) >= reach)
                })
            })
    }

    /// An objective beyond the horizon got there along a ray, which it can follow forever.
    fn is_unbounded(&self, constraints: &[Constraint], objective: Objective, value: i64) -> bool {
        let open: Vec<_> = self.known.open_roots().collect();
        let value = i128::from(value) - i128::from(self.known.root(objective.term).offset);
        let gain = if objective.is_maximized { value } else { -value };
        self.known.open(objective.term)[usize::from(objective.is_maximized)]
            && Horizon::of(self, &self.known, constraints, &open, None)
                .is_some_and(|it| gain > it.after(0))
    }
}
