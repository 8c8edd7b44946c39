//! Choosing the decisions that a neighborhood frees.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fixedbitset::FixedBitSet;

use super::arms::{Arm, Keep, Shape};
use super::structure::Structure;
use crate::engine::{Rng, SearchStore, SharedSort, Var};

/// A set of decisions that is being filled.
struct Choice<'a> {
    structure: &'a Structure,
    free: FixedBitSet,
    /// How many more it takes.
    room: usize,
}

impl Choice<'_> {
    /// Frees the decision that a variable follows, and tells whether there is room for more.
    fn add(&mut self, var: Var) -> bool {
        if let Some(owner) = self.structure.owner(var).filter(|_| self.room > 0)
            && !self.free.put(owner as usize)
        {
            self.room -= 1;
            self.free.extend(self.structure.companions[owner].iter().map(|&other| other as usize));
        }
        self.room > 0
    }

    fn fill(&mut self, variables: impl IntoIterator<Item = Var>) {
        variables.into_iter().all(|var| self.add(var));
    }

    /// A run of the list at a random place. The ends are freed as often as the middle.
    fn fill_run(&mut self, list: &[Var], rng: &mut Rng) {
        let spare = list.len().saturating_sub(self.room);
        let start = rng.below(spare + self.room / 2 + 1).saturating_sub(self.room / 4).min(spare);
        self.fill(list[start..].iter().copied());
    }

    /// The variables nearest to a seed, where a step through a constraint is the longer the more
    /// variables it has, and varies at random. Returns the work done.
    fn fill_around(&mut self, seed: Var, rng: &mut Rng) -> usize {
        let Structure { scopes, constraints_of, .. } = self.structure;
        let mut is_reached = FixedBitSet::with_capacity(self.structure.variables());
        let mut is_crossed = FixedBitSet::with_capacity(scopes.len());
        let (mut frontier, mut work) = (BinaryHeap::from([(Reverse(0), seed)]), 0);
        while let Some((Reverse(distance), var)) = frontier.pop() {
            if is_reached.put(var as usize) {
                continue;
            }
            let is_decision = self.structure.owner(var) == Some(var);
            if is_decision && !self.add(var) {
                break;
            }
            for &constraint in
                constraints_of[var].iter().filter(|&&at| !is_crossed.put(at as usize))
            {
                let scope = &scopes[constraint];
                let (step, base) = (16 * scope.len(), distance + rng.below(16 * scope.len()));
                let unreached = scope.iter().filter(|&&other| !is_reached[other as usize]);
                frontier.extend(unreached.map(|&other| (Reverse(base + rng.below(step)), other)));
                work += 4 * scope.len();
            }
        }
        work
    }

    fn fill_stretches(&mut self, successors: &[Var], solution: &[i64], rng: &mut Rng) {
        let stretches = 1 + rng.below(4);
        let length = self.room.div_ceil(stretches);
        for _ in 0..stretches {
            let next =
                |&var: &Var| successors.get(usize::try_from(solution[var as usize]).ok()?).copied();
            self.fill(std::iter::successors(Some(rng.pick(successors)), next).take(length));
        }
    }
}

/// The store is at the root.
pub(super) fn free_variables(
    structure: &Structure,
    arm: Arm,
    solution: &[i64],
    store: &mut SearchStore,
    rng: &mut Rng,
) -> FixedBitSet {
    let mut list =
        if arm.keep == Keep::Orders { &structure.times } else { &structure.decisions.all }.clone();
    #[expect(clippy::cast_possible_truncation, reason = "it is a fraction of a length")]
    let room = (arm.fraction * list.len() as f64) as usize + 1 + rng.below(2);
    let mut choice =
        Choice { structure, free: FixedBitSet::with_capacity(structure.variables()), room };
    if list.is_empty() {
        return choice.free;
    }
    let value = |var: &Var| solution[*var as usize];
    if arm.shape == Shape::Run {
        choice.fill_run(&list, rng);
    }
    rng.shuffle(&mut list);
    let mut work = 4 * list.len();
    match arm.shape {
        Shape::Scattered | Shape::Run => {}
        Shape::Connected => work += choice.fill_around(list[0], rng),
        Shape::Costly => {
            let excess = |&(var, by): &(Var, i128)| {
                let cheapest = if by > 0 { store.min(var) } else { store.max(var) };
                by.abs() as f64 * value(&var).abs_diff(cheapest) as f64
            };
            let seed = structure.terms[rng.weighted(structure.terms.iter().map(excess))].0;
            work += choice.fill_around(seed, rng);
        }
        Shape::Window => {
            list.shared_sort_by_key(value);
            choice.fill_run(&list, rng);
        }
        Shape::Classes => {
            let salt = rng.next();
            list.shared_sort_by_key(|var| Rng::new(salt ^ value(var).cast_unsigned()).next());
        }
        Shape::Resources => {
            let mut resources: Vec<_> = structure.resources.iter().collect();
            rng.shuffle(&mut resources);
            choice.fill(resources.into_iter().flatten().copied());
        }
        Shape::Stretches => {
            choice.fill_stretches(
                &structure.circuits[rng.below(structure.circuits.len())],
                solution,
                rng,
            );
        }
    }
    choice.fill(list);
    store.meter.add(work);
    choice.free
}
