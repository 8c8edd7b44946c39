//! An assignment of variables to bins, as a flow.

use crate::engine::{Filtered, Store};
use crate::propagators::components::Components;

#[derive(Default)]
pub(super) struct Flow {
    /// The bins of each variable, one list after another, and where each list starts.
    pub(super) options: Vec<usize>,
    pub(super) starts: Vec<usize>,
    pub(super) bin_of: Vec<Option<usize>>,
    /// The variables in each bin. There can be more lists than bins.
    pub(super) contents: Vec<Vec<usize>>,
    /// For each bin that the search for room has reached, the variable that would move in.
    pub(super) entrant: Vec<Option<usize>>,
    pub(super) reached: Vec<usize>,
    pub(super) components: Components,
    /// The options that searches for room have read, for the caller to account.
    pub(super) work: usize,
}

impl Flow {
    pub(super) fn options(&self, var: usize) -> &[usize] {
        &self.options[self.starts[var]..self.starts[var + 1]]
    }

    /// Reaches the bins of a variable, and returns one with room.
    fn reach_from(&mut self, var: usize, capacity: impl Fn(usize) -> i64) -> Option<usize> {
        for &bin in &self.options[self.starts[var]..self.starts[var + 1]] {
            self.work += 1;
            if self.entrant[bin].is_none() {
                self.entrant[bin] = Some(var);
                self.reached.push(bin);
                if (self.contents[bin].len() as i64) < capacity(bin) {
                    return Some(bin);
                }
            }
        }
        None
    }

    /// Finds a variable a bin, moving others if need be. No bin ends up with fewer. After a failure
    /// the bins stay reached, since no later search under the same capacities finds room there.
    pub(super) fn place(&mut self, var: usize, capacity: impl Fn(usize) -> i64 + Copy) -> bool {
        self.reached.clear();
        let (mut room, mut next) = (self.reach_from(var, capacity), 0);
        while room.is_none() {
            let Some(&bin) = self.reached.get(next) else { return false };
            next += 1;
            room = (0..self.contents[bin].len())
                .find_map(|place| self.reach_from(self.contents[bin][place], capacity));
        }
        while let Some((bin, mover)) = room.and_then(|bin| Some((bin, self.entrant[bin]?))) {
            self.contents[bin].push(mover);
            room = self.bin_of[mover].replace(bin);
            if let Some(left) = room {
                self.work += self.contents[left].len();
                self.contents[left].retain(|&other| other != mover);
            }
        }
        self.reached.iter().for_each(|&bin| self.entrant[bin] = None);
        true
    }

    /// The nodes are the variables, then the bins, then a sink.
    pub(super) fn find_components(&mut self, store: &mut Store, limits: &[(i64, i64)]) -> Filtered {
        let Self { options, starts, bin_of, contents, components, .. } = self;
        let (vars, sink) = (bin_of.len(), bin_of.len() + limits.len());
        components.find(store, sink + 1, |node, cursor| {
            loop {
                let place = std::mem::replace(cursor, *cursor + 1);
                let (next, is_open) = if node < vars {
                    let &bin = options[starts[node]..starts[node + 1]].get(place)?;
                    (vars + bin, bin_of[node] != Some(bin))
                } else if node == sink {
                    (vars + place, limits.get(place)?.0 < contents[place].len() as i64)
                } else if place == 0 {
                    (sink, limits[node - vars].1 > contents[node - vars].len() as i64)
                } else {
                    (*contents[node - vars].get(place - 1)?, true)
                };
                if is_open {
                    return Some(next);
                }
            }
        })
    }

    /// Reaches just the bins that the residual graph leads to from a bin, and tells
    /// whether it leads to the sink.
    pub(super) fn spread(&mut self, from: usize, limits: &[(i64, i64)]) -> bool {
        self.entrant.fill(None);
        self.entrant[from] = Some(0);
        self.reached.clear();
        self.reached.push(from);
        let (mut next, mut has_room) = (0, false);
        while let Some(&bin) = self.reached.get(next) {
            next += 1;
            if !has_room && (self.contents[bin].len() as i64) < limits[bin].1 {
                has_room = true;
                for (other, &(min, _)) in limits.iter().enumerate() {
                    if min < self.contents[other].len() as i64 && self.entrant[other].is_none() {
                        self.entrant[other] = Some(0);
                        self.reached.push(other);
                    }
                }
            }
            for place in 0..self.contents[bin].len() {
                self.reach_from(self.contents[bin][place], |_| 0);
            }
        }
        has_room
    }

    pub(super) fn is_reached(&self, bin: usize) -> bool {
        self.entrant[bin].is_some()
    }
}
