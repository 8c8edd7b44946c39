//! The assignments of a move, before they are made.

use crate::engine::Var;
use crate::search::local::Ground;
use crate::search::local::state::State;

/// A move that would take longer to sort stays unsorted.
const MOST_SORTING_STEPS: usize = 128;

pub(super) struct Draft<'a> {
    ground: &'a Ground<'a>,
    /// A later assignment to a variable replaces an earlier one.
    assignments: Vec<(Var, i64)>,
    has_sorted_lists: bool,
}

impl<'a> Draft<'a> {
    pub(super) fn new(ground: &'a Ground<'a>) -> Self {
        let has_sorted_lists =
            ground.structure.lines.neighbors.iter().any(|pair| pair[0].is_some());
        Self { ground, assignments: Vec::new(), has_sorted_lists }
    }

    #[inline]
    pub(super) fn clear(&mut self) {
        self.assignments.clear();
    }

    #[inline]
    pub(super) fn has(&self, var: Var) -> bool {
        self.assignments.iter().any(|it| it.0 == var)
    }

    /// It fails if that is a change which the variable cannot make.
    #[inline]
    pub(super) fn set(&mut self, var: Var, value: i64, state: &State<'_>) -> Option<()> {
        if value != state.value(var) {
            self.ground.allows(var, value).then_some(())?;
            self.assignments.push((var, value));
        }
        Some(())
    }

    /// Exchanges the values that two variables had before the move. It does nothing if it fails.
    #[inline]
    pub(super) fn swap(&mut self, a: Var, b: Var, state: &State<'_>) -> Option<()> {
        let (of_a, of_b) = (state.value(a), state.value(b));
        (of_a != of_b && self.ground.allows(a, of_b) && self.ground.allows(b, of_a))
            .then(|| self.assignments.extend([(a, of_b), (b, of_a)]))
    }

    /// Makes the assignments, if there are any.
    #[inline]
    pub(super) fn commit(&mut self, state: &mut State<'_>) -> Option<()> {
        self.assignments.first()?;
        if self.has_sorted_lists {
            self.sort(state);
        }
        state.meter.add(self.assignments.len());
        self.assignments.drain(..).for_each(|(var, value)| state.assign(var, value));
        Some(())
    }

    /// Where a new value has passed its neighbor in an ascending list, the two change places. The rest of
    /// their tuples goes with them.
    fn sort(&mut self, state: &State<'_>) {
        let (lines, mut done) = (&self.ground.structure.lines, 0);
        for _ in 0..MOST_SORTING_STEPS {
            let Some(&(var, _)) = self.assignments.get(done) else { return };
            let [before, after] = lines.neighbors[var as usize];
            let pairs = [before.map(|before| (before, var)), after.map(|after| (var, after))];
            let Some((a, b)) = pairs
                .into_iter()
                .flatten()
                .find(|&(a, b)| self.value(a, state) > self.value(b, state))
            else {
                done += 1;
                continue;
            };
            let tuples = lines.tuple_of[a as usize].zip(lines.tuple_of[b as usize]);
            let alone = ([a], [b]);
            let (own, other) = tuples.map_or((&alone.0[..], &alone.1[..]), |(a, b)| {
                (&lines.tuples[a], &lines.tuples[b])
            });
            for (&a, &b) in own.iter().zip(other) {
                let (of_a, of_b) = (self.value(a, state), self.value(b, state));
                if of_a != of_b && self.ground.allows(a, of_b) && self.ground.allows(b, of_a) {
                    self.replace(a, of_b);
                    self.replace(b, of_a);
                }
            }
            // The neighbor may have been looked at already, and may now be out of place itself.
            done = if self.value(a, state) > self.value(b, state) { done + 1 } else { 0 };
        }
    }

    #[inline]
    pub(super) fn value(&self, var: Var, state: &State<'_>) -> i64 {
        self.assignments.iter().rfind(|it| it.0 == var).map_or(state.value(var), |it| it.1)
    }

    fn replace(&mut self, var: Var, value: i64) {
        match self.assignments.iter_mut().rfind(|it| it.0 == var) {
            Some(assignment) => assignment.1 = value,
            None => self.assignments.push((var, value)),
        }
    }
}
