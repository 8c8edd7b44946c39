//! The ways to shrink a domain. One that would empty it fails instead.

use super::bits::{count_between, first_from, is_single, last_until};
use super::domains::{Kind, Shape, size_word};
use super::trail::{Change, Event};
use super::{Fact, Failure, Filtered, Store, Var};

impl Store {
    /// Keeps only `bits` of a variable that fits in a word.
    #[inline]
    pub(crate) fn keep_bits(&mut self, var: Var, bits: u64) -> Filtered {
        let old = self.bits(var);
        let new = old & bits;
        if new == old {
            return Ok(());
        }
        if new == 0 {
            return self.refuse(Fact::Within(var, bits));
        }
        self.write(var as usize, new, Event::between(old, new));
        self.fixed.push_if(is_single(new), var);
        if let Some(journal) = &mut self.journal {
            journal.record(Fact::Within(var, bits), old ^ new);
        }
        Ok(())
    }

    #[inline(always)]
    pub(crate) fn set_min(&mut self, var: Var, bound: i64) -> Filtered {
        let shape = self.shape(var);
        match shape.kind {
            Kind::Word => self.keep_bits(var, shape.bits_from(bound)),
            _ if bound <= self.min(var) => Ok(()),
            _ => self.set_wide_min(var, bound),
        }
    }

    #[inline(always)]
    pub(crate) fn set_max(&mut self, var: Var, bound: i64) -> Filtered {
        let shape = self.shape(var);
        match shape.kind {
            Kind::Word => self.keep_bits(var, shape.bits_until(bound)),
            _ if bound >= self.max(var) => Ok(()),
            _ => self.set_wide_max(var, bound),
        }
    }

    /// Moves both bounds at once, to a range that lies within them and is smaller. Tells whether
    /// they are now just these, which a hole can prevent.
    #[inline(always)]
    pub(crate) fn shrink(&mut self, var: Var, min: i64, max: i64) -> Result<bool, Failure> {
        if self.shrink_quietly(var, |_| (min, max)) {
            return Ok(true);
        }
        self.shrink_each(var, min, max)
    }

    #[inline(never)]
    fn shrink_each(&mut self, var: Var, min: i64, max: i64) -> Result<bool, Failure> {
        self.set_min(var, min)?;
        self.set_max(var, max)?;
        Ok(self.bounds(var) == (min, max))
    }

    /// The common case of moving bounds: a wide variable without holes keeps a value, and nothing
    /// is recorded for learning. In any other it does nothing, and tells so.
    #[inline(always)]
    fn shrink_quietly(&mut self, var: Var, moved: impl FnOnce((i64, i64)) -> (i64, i64)) -> bool {
        let shape = self.shape(var);
        if shape.kind == Kind::Word || self.journal.is_some() {
            return false;
        }
        let words = self.domains.words.as_mut_slice();
        let size = words[var as usize];
        let Some(bounds) = words[shape.at as usize..].first_chunk_mut() else { return false };
        let [min, max] = *bounds;
        let (low, high) = moved((min as i64, max as i64));
        if low > high || size >> 1 != max.wrapping_sub(min) {
            return false;
        }
        let Some(changes) = self.trail.ready_spare::<3>() else { return false };
        *bounds = [low as u64, high as u64];
        words[var as usize] = (high.wrapping_sub(low) as u64) << 1 | 1;
        let event = std::hint::select_unpredictable(low == high, Event::Fixed, Event::Bounds);
        changes[0] = Change { old: size, slot: var, event };
        let max_moved = high as u64 != max;
        let moved = std::hint::select_unpredictable(max_moved, max, min);
        changes[1] =
            Change { old: moved, slot: shape.at + u32::from(max_moved), event: Event::Silent };
        if max_moved && low as u64 != min {
            changes[2] = Change { old: min, slot: shape.at, event: Event::Silent };
            self.trail.len += 1;
        }
        self.trail.len += 2;
        self.fixed.push_if(low == high, var);
        true
    }

    /// Like [`set_min`](Self::set_min), for a bound that may lie outside `i64`.
    #[inline]
    pub(crate) fn set_min_i128(&mut self, var: Var, bound: i128) -> Filtered {
        match i64::try_from(bound.max(i64::MIN.into())) {
            Ok(bound) => self.set_min(var, bound),
            Err(_) => Err(Failure),
        }
    }

    /// Like [`set_max`](Self::set_max), for a bound that may lie outside `i64`.
    #[inline]
    pub(crate) fn set_max_i128(&mut self, var: Var, bound: i128) -> Filtered {
        match i64::try_from(bound.min(i64::MAX.into())) {
            Ok(bound) => self.set_max(var, bound),
            Err(_) => Err(Failure),
        }
    }

    /// Removes a value, unless it lies strictly inside an interval.
    #[inline(always)]
    pub(crate) fn remove(&mut self, var: Var, value: i64) -> Filtered {
        let shape = self.shape(var);
        match shape.kind {
            Kind::Word => self.keep_bits(var, !shape.bit(value)),
            _ if !self.contains(var, value) => Ok(()),
            _ => self.remove_wide(shape, var, value),
        }
    }

    #[inline]
    pub(crate) fn fix(&mut self, var: Var, value: i64) -> Filtered {
        let shape = self.shape(var);
        match shape.kind {
            Kind::Word => self.keep_bits(var, shape.bit(value)),
            _ => self.fix_wide(shape, var, value),
        }
    }

    #[inline]
    pub(crate) fn impose(&mut self, fact: Fact) -> Filtered {
        match fact {
            Fact::Within(var, bits) => self.keep_bits(var, bits),
            Fact::AtLeast(var, bound) => self.set_min(var, bound),
            Fact::AtMost(var, bound) => self.set_max(var, bound),
            Fact::Is(var, value) => self.fix(var, value),
            Fact::IsNot(var, value) => self.remove(var, value),
        }
    }

    /// Removes the values that fail the test. Of an interval it tests only a few at each end, so
    /// the caller must watch the bounds and cannot count on a fixpoint. A fixed variable is always
    /// tested.
    #[inline]
    pub(crate) fn retain(
        &mut self,
        var: Var,
        mut keep: impl FnMut(&mut Self, i64) -> bool,
    ) -> Filtered {
        let shape = self.shape(var);
        match shape.kind {
            Kind::Word => {
                let lost = super::ones(self.bits(var))
                    .filter(|&position| !keep(self, shape.base + i64::from(position)))
                    .fold(0, |lost, position| lost | 1 << position);
                self.keep_bits(var, !lost)
            }
            Kind::Interval => self.trim_interval(var, keep),
            _ => {
                let mut next = Some(self.min(var));
                while let Some(value) = next {
                    next = self.next_above(var, value);
                    if !keep(self, value) {
                        self.remove(var, value)?;
                    }
                }
                Ok(())
            }
        }
    }

    /// Overwrites a word reserved by [`Declarations::add_state`](super::Declarations::add_state).
    #[inline]
    pub(crate) fn set_state(&mut self, slot: usize, word: u64) {
        if self.state(slot) != word {
            self.write(self.state_start + slot, word, Event::Silent);
        }
    }

    /// Removes bits from many distinct variables that each fit in a word, and names one that would
    /// be left empty. This is the innermost loop of most searches, so neither pass branches on the
    /// data.
    #[inline]
    pub(super) fn strike(
        &mut self,
        targets: impl ExactSizeIterator<Item = (Var, u64)>,
    ) -> Result<(), Var> {
        let words = self.domains.words.as_mut_slice();
        let changes = self.trail.spare(targets.len());
        let mut count = 0;
        for (var, bits) in targets {
            let lost = words[var as usize] & bits;
            let change = &mut changes[count];
            (change.slot, change.old) = (var, lost);
            count += usize::from(lost != 0);
        }
        let fixed = self.fixed.spare(count);
        let (mut done, mut newly_fixed) = (0, 0);
        let mut result = Ok(());
        for change in &mut changes[..count] {
            let (var, lost) = (change.slot, change.old);
            let old = words[var as usize];
            let new = old ^ lost;
            if new == 0 {
                result = Err(var);
                break;
            }
            words[var as usize] = new;
            (change.old, change.event) = (old, Event::between(old, new));
            fixed[newly_fixed] = var;
            newly_fixed += usize::from(is_single(new));
            done += 1;
        }
        if let Some(journal) = &mut self.journal {
            for change in &changes[..done] {
                let lost = change.old ^ words[change.slot as usize];
                journal.record(Fact::Within(change.slot, !lost), lost);
            }
            journal.refused = result.err().map(|var| Fact::Within(var, !words[var as usize]));
        }
        self.trail.len += done;
        self.fixed.len += newly_fixed;
        result
    }

    #[inline(always)]
    fn write(&mut self, slot: usize, word: u64, event: Event) {
        let old = std::mem::replace(&mut self.domains.words[slot], word);
        self.trail.push_if(true, Change { old, slot: slot as u32, event });
    }

    #[inline]
    fn refuse(&mut self, fact: Fact) -> Filtered {
        if let Some(journal) = &mut self.journal {
            journal.refused = Some(fact);
        }
        Err(Failure)
    }

    /// Ends a change to a wide variable by writing its size word.
    #[inline(always)]
    fn resize(&mut self, fact: Fact, size: u64, event: Event) -> Filtered {
        let var = fact.var();
        self.write(var as usize, size, if size == 1 { Event::Fixed } else { event });
        if size == 1 {
            self.fixed.push_if(true, var);
        }
        if let Some(journal) = &mut self.journal {
            journal.record(fact, 0);
        }
        Ok(())
    }

    /// Raises a wide variable's minimum to `bound`, which is above it.
    fn set_wide_min(&mut self, var: Var, bound: i64) -> Filtered {
        if self.shrink_quietly(var, |(_, max)| (bound, max)) {
            return Ok(());
        }
        self.raise_min(self.shape(var), bound, Fact::AtLeast(var, bound))
    }

    /// Lowers a wide variable's maximum to `bound`, which is below it.
    fn set_wide_max(&mut self, var: Var, bound: i64) -> Filtered {
        if self.shrink_quietly(var, |(min, _)| (min, bound)) {
            return Ok(());
        }
        self.lower_max(self.shape(var), bound, Fact::AtMost(var, bound))
    }

    #[inline(never)]
    fn raise_min(&mut self, shape: Shape, bound: i64, fact: Fact) -> Filtered {
        let var = fact.var();
        let (min, max) = self.wide_bounds(shape);
        if bound > max {
            return self.refuse(fact);
        }
        let (min, size) = if self.bits(var) == size_word(max.abs_diff(min)) {
            (bound, size_word(max.abs_diff(bound)))
        } else {
            self.first_value_from(var, bound)
        };
        self.write(shape.at as usize, min as u64, Event::Silent);
        self.resize(fact, size, Event::Bounds)
    }

    #[inline(never)]
    fn lower_max(&mut self, shape: Shape, bound: i64, fact: Fact) -> Filtered {
        let var = fact.var();
        let (min, max) = self.wide_bounds(shape);
        if bound < min {
            return self.refuse(fact);
        }
        let (max, size) = if self.bits(var) == size_word(max.abs_diff(min)) {
            (bound, size_word(bound.abs_diff(min)))
        } else {
            self.last_value_until(var, bound)
        };
        self.write(shape.at as usize + 1, max as u64, Event::Silent);
        self.resize(fact, size, Event::Bounds)
    }

    /// For a bitset with holes: the new minimum, and the size word that goes with it.
    #[inline(never)]
    fn first_value_from(&self, var: Var, bound: i64) -> (i64, u64) {
        let shape = self.shape(var);
        let bitset = self.bitset(shape);
        let first = first_from(bitset, self.position(shape, bound));
        let lost =
            count_between(bitset, self.position(shape, self.wide_bounds(shape).0), first - 1);
        (self.value_at(shape, first), self.bits(var) - 2 * lost)
    }

    /// For a bitset with holes: the new maximum, and the size word that goes with it.
    #[inline(never)]
    fn last_value_until(&self, var: Var, bound: i64) -> (i64, u64) {
        let shape = self.shape(var);
        let bitset = self.bitset(shape);
        let last = last_until(bitset, self.position(shape, bound + 1) - 1);
        let lost = count_between(bitset, last + 1, self.position(shape, self.wide_bounds(shape).1));
        (self.value_at(shape, last), self.bits(var) - 2 * lost)
    }

    fn remove_wide(&mut self, shape: Shape, var: Var, value: i64) -> Filtered {
        let fact = Fact::IsNot(var, value);
        if self.is_fixed(var) {
            self.refuse(fact)
        } else if value == self.min(var) {
            self.raise_min(shape, value + 1, fact)
        } else if value == self.max(var) {
            self.lower_max(shape, value - 1, fact)
        } else if shape.kind == Kind::Interval {
            Ok(())
        } else {
            let position = self.position(shape, value);
            let slot = shape.at as usize + 2 + position / 64;
            self.write(slot, self.words[slot] & !(1 << (position % 64)), Event::Silent);
            self.resize(fact, self.bits(var) - 2, Event::Removal)
        }
    }

    fn fix_wide(&mut self, shape: Shape, var: Var, value: i64) -> Filtered {
        if shape.kind == Kind::Interval {
            // Two bounds, because a nogood could not impose the opposite of `Is` on an interval.
            self.set_min(var, value)?;
            return self.set_max(var, value);
        }
        if !self.contains(var, value) {
            return self.refuse(Fact::Is(var, value));
        }
        if self.is_fixed(var) {
            return Ok(());
        }
        self.write(shape.at as usize, value as u64, Event::Silent);
        self.write(shape.at as usize + 1, value as u64, Event::Silent);
        self.resize(Fact::Is(var, value), 1, Event::Fixed)
    }

    /// Moves each bound of an interval to the nearest value that passes, if one is near. Leaving a
    /// long run of failing values to the search lets it find an early solution first.
    fn trim_interval(
        &mut self,
        var: Var,
        mut keep: impl FnMut(&mut Self, i64) -> bool,
    ) -> Filtered {
        const REACH: usize = if cfg!(test) { 3 } else { 64 };
        let (min, max) = (self.min(var), self.max(var));
        match (min..=max).take(REACH).find(|&value| keep(self, value)) {
            Some(first) => (min..first).try_for_each(|value| self.remove(var, value))?,
            None if max.abs_diff(min) < REACH as u64 => {
                return (min..=max).try_for_each(|value| self.remove(var, value));
            }
            None => {}
        }
        let last = (min..=max).rev().take(REACH).find(|&value| keep(self, value));
        (last.unwrap_or(max)..max).rev().try_for_each(|below| self.remove(var, below + 1))
    }
}
