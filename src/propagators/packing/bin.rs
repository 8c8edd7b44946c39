//! What follows for one bin from its load and its items, after Shaw.

use super::subset_sums::Sizes;
use crate::engine::{Axis, Failure, Filtered, Literal, Store, Var, Why};

/// The variable that names its bin, and its size.
pub(super) type Item = (Var, i128);

/// A bin as it was when it was read. Each list is by falling size.
#[derive(Default)]
pub(super) struct Bin {
    number: i64,
    load: Var,
    min: i128,
    max: i128,
    packed: Vec<Item>,
    packed_size: i128,
    excluded: Vec<Item>,
    candidates: Vec<Item>,
    /// The sizes of the candidates that fit.
    sizes: Vec<i128>,
}

impl Bin {
    /// `items` are by falling size.
    pub(super) fn filter(
        &mut self,
        store: &mut Store,
        items: &[Item],
        number: i64,
        load: Var,
    ) -> Filtered {
        store.charge(items.len() / 3)?;
        self.read(store, items, number, load);
        if self.packed_size > self.min {
            self.min = self.packed_size.min(self.max + 1);
            store.because(|why| _ = self.cite_packed(why, self.min));
            store.set_min_i128(load, self.min)?;
        }
        let too_large = self.candidates.partition_point(|item| item.1 > self.room());
        for &(var, size) in &self.candidates[..too_large] {
            store.because(|why| {
                let packed = self.cite_packed(why, self.max + 1 - size);
                why.literal(Axis::Forward.at_most(load, packed + size - 1));
            });
            store.remove(var, number)?;
            store.charge(1 + self.packed.len() / 2)?;
        }
        self.sizes.clear();
        self.sizes.extend(self.candidates[too_large..].iter().map(|item| item.1));
        let all =
            Sizes { falling: &self.sizes, except: usize::MAX, total: self.sizes.iter().sum() };
        if self.narrow_load(store, all)? {
            return Ok(());
        }
        self.place_candidates(store, &self.candidates[too_large..], all)
    }

    fn read(&mut self, store: &Store, items: &[Item], number: i64, load: Var) {
        (self.number, self.load) = (number, load);
        (self.min, self.max) = Axis::Forward.bounds(store, load);
        [&mut self.packed, &mut self.excluded, &mut self.candidates]
            .into_iter()
            .for_each(Vec::clear);
        for &item in items.iter().take_while(|item| item.1 > 0) {
            match (store.contains(item.0, number), store.is_fixed(item.0)) {
                (false, _) => self.excluded.push(item),
                (true, true) => self.packed.push(item),
                (true, false) => self.candidates.push(item),
            }
        }
        self.packed_size = self.packed.iter().map(|item| item.1).sum();
    }

    /// What the candidates must add.
    fn need(&self) -> i128 {
        self.min - self.packed_size
    }

    /// What the candidates may add.
    fn room(&self) -> i128 {
        self.max - self.packed_size
    }

    /// Moves the load's bounds to sums that the candidates may reach, and tells whether one moved.
    fn narrow_load(&self, store: &mut Store, all: Sizes<'_>) -> Result<bool, Failure> {
        let (need, room, mut work) = (self.need(), self.room(), 0);
        let (at_max, at_min) =
            (all.gap_around(room, room, &mut work), all.gap_around(need, need, &mut work));
        if let Some(gap) = at_max {
            store.because(|why| {
                self.cite_contents(why, room);
                let firsts = [self.excluded.first(), self.candidates.first()];
                if gap.below < all.total || firsts.into_iter().flatten().any(|item| item.1 > room) {
                    why.literal(Axis::Forward.at_most(self.load, self.max));
                }
            });
            store.set_max_i128(self.load, self.packed_size + gap.below)?;
        }
        if let Some(gap) = at_min {
            let added = gap.above.min(room + 1);
            store.because(|why| {
                self.cite_contents(why, added - 1);
                why.literal(Axis::Forward.at_least(self.load, self.packed_size + gap.below + 1));
            });
            store.set_min_i128(self.load, self.packed_size + added)?;
        }
        store.charge(work / 2)?;
        Ok(at_max.is_some() || at_min.is_some())
    }

    /// Packs the candidates without which the load cannot be met, and removes those with which it
    /// cannot.
    fn place_candidates(&self, store: &mut Store, fitting: &[Item], all: Sizes<'_>) -> Filtered {
        let (need, room) = (self.need(), self.room());
        if need <= 0 {
            return Ok(());
        }
        // The candidates from `first` on fit beside the current one.
        let (mut first, mut total, mut position) = (fitting.len(), 0, 0);
        for equals in fitting.chunk_by(|a, b| a.1 == b.1) {
            let (size, mut work) = (equals[0].1, 0);
            while first > 0 && all.falling[first - 1] <= room - size {
                first -= 1;
                total += all.falling[first];
            }
            let falling = &all.falling[first..];
            let partners = match position >= first {
                true => Sizes { falling, except: position - first, total: total - size },
                false => Sizes { falling, except: usize::MAX, total },
            };
            let others = Sizes { except: position, total: all.total - size, ..all };
            position += equals.len();
            let (gap, added, largest, literal): (_, _, _, fn(Var, i64) -> Literal) =
                match partners.gap_around(need - size, room - size, &mut work) {
                    None => (others.gap_around(need, room, &mut work), 0, room, Literal::Is),
                    gap => (gap, size, room - size, Literal::IsNot),
                };
            if let Some(gap) = gap {
                store.because(|why| {
                    self.cite_contents(why, largest);
                    let least = self.packed_size + added + gap.below + 1;
                    why.literal(Axis::Forward.at_least(self.load, least));
                    why.literal(Axis::Forward.at_most(self.load, self.max));
                    work += self.packed.len() + self.excluded.len();
                });
                equals.iter().try_for_each(|item| store.impose(literal(item.0, self.number)))?;
            }
            store.charge(1 + work / 2)?;
        }
        Ok(())
    }

    /// Cites packed items until they weigh `enough`, and returns their weight.
    fn cite_packed(&self, why: &mut Why<'_>, enough: i128) -> i128 {
        let mut weight = 0;
        for &(var, size) in &self.packed {
            if weight >= enough {
                break;
            }
            why.literal(Literal::Is(var, self.number));
            weight += size;
        }
        weight
    }

    /// Cites the packed items, and the excluded ones of a size up to `largest`.
    fn cite_contents(&self, why: &mut Why<'_>, largest: i128) {
        self.cite_packed(why, self.packed_size);
        for item in self.excluded.iter().rev().take_while(|item| item.1 <= largest) {
            why.literal(Literal::IsNot(item.0, self.number));
        }
    }
}
