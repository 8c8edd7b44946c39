//! Shrinking a domain that does not fit in a word: a long bitset, or an interval.

use super::bits::{count_between, first_from, last_until};
use super::domains::{Kind, Shape, size_word};
use super::trail::{Change, Event, Interest};
use super::{Cause, Filtered, Literal, Store, Var};

impl Store {
    /// The common case of moving bounds, while no journal is kept: a wide variable without holes
    /// goes from its present range to a smaller one. In any other it does nothing, and tells so.
    #[inline(always)]
    pub(crate) fn shrink(
        &mut self,
        var: Var,
        (min, max): (i64, i64),
        (low, high): (i64, i64),
    ) -> bool {
        debug_assert!(self.journal.is_none() && min <= low && low <= high && high <= max);
        let shape = self.shape(var);
        let (words, size) = (self.domains.words.as_mut_slice(), max.wrapping_sub(min) as u64);
        let Some(changes) = self.trail.ready_spare::<3>() else { return false };
        let (old, at) = (words[var as usize], shape.at as usize);
        if shape.kind == Kind::Word || old >> 1 != size {
            return false;
        }
        words[var as usize] = (high.wrapping_sub(low) as u64) << 1 | 1;
        words[at..at + 2].copy_from_slice(&[low as u64, high as u64]);
        let (min_moved, max_moved) = (low != min, high != max);
        let moved = u8::from(min_moved) | u8::from(max_moved) << 1;
        changes[0] = Change { old, slot: var, event: Event::Bounds, moved };
        let bound = std::hint::select_unpredictable(max_moved, max, min);
        changes[1] = Change::silent(at + usize::from(max_moved), bound as u64);
        let mut count = 2;
        if low == high {
            changes[0].event = Event::Fixed;
            self.fixed.push_if(true, var);
        }
        if min_moved & max_moved {
            (changes[2], count) = (Change::silent(at, min as u64), 3);
        }
        self.trail.len += count;
        true
    }

    /// Ends a change to a wide variable by writing its size word.
    #[inline(always)]
    fn resize(&mut self, var: Var, size: u64, moved: u8) {
        let open = if moved == 0 { Event::Removal } else { Event::Bounds };
        let event = if size == 1 { Event::Fixed } else { open };
        let old = std::mem::replace(&mut self.domains.words[var as usize], size);
        self.trail.push_if(true, Change { old, slot: var, event, moved });
        self.fixed.push_if(size == 1, var);
    }

    /// Records the literal that was imposed, and what follows from it: that a bound has moved from
    /// `before` to `reached`, and perhaps that the variable is fixed.
    #[inline(always)]
    fn record_move(&mut self, imposed: Literal, mut before: i64, reached: Literal) {
        let (Some(journal), domains) = (&mut self.journal, &self.domains) else { return };
        if let Literal::AtLeast(_, bound) | Literal::AtMost(_, bound) = imposed {
            journal.record_bound(imposed, std::mem::replace(&mut before, bound), journal.cause);
        } else {
            journal.record_value(domains, imposed, journal.cause);
        }
        if reached != imposed {
            journal.record_bound(reached, before, Cause::Holes);
        }
        let var = imposed.var();
        if domains.is_fixed(var) && !domains.is_interval(var) {
            journal.record_value(domains, Literal::Is(var, domains.min(var)), Cause::Channel);
        }
    }

    /// Raises a wide variable's minimum to `bound`, which is above it.
    pub(super) fn set_wide_min(&mut self, var: Var, bound: i64) -> Filtered {
        let (min, max) = self.bounds(var);
        if self.journal.is_none() && bound <= max && self.shrink(var, (min, max), (bound, max)) {
            return Ok(());
        }
        self.raise_min(self.shape(var), bound, Literal::AtLeast(var, bound))
    }

    /// Lowers a wide variable's maximum to `bound`, which is below it.
    pub(super) fn set_wide_max(&mut self, var: Var, bound: i64) -> Filtered {
        let (min, max) = self.bounds(var);
        if self.journal.is_none() && bound >= min && self.shrink(var, (min, max), (min, bound)) {
            return Ok(());
        }
        self.lower_max(self.shape(var), bound, Literal::AtMost(var, bound))
    }

    #[inline(never)]
    fn raise_min(&mut self, shape: Shape, bound: i64, fact: Literal) -> Filtered {
        let var = fact.var();
        let (min, max) = self.wide_bounds(shape);
        if bound > max {
            return self.refuse(fact);
        }
        let (reached, size) = if self.bits(var) == size_word(max.abs_diff(min)) {
            (bound, size_word(max.abs_diff(bound)))
        } else {
            self.first_value_from(var, bound)
        };
        self.write(shape.at as usize, reached as u64, Event::Silent);
        self.resize(var, size, Interest::MIN);
        self.record_move(fact, min, Literal::AtLeast(var, reached));
        Ok(())
    }

    #[inline(never)]
    fn lower_max(&mut self, shape: Shape, bound: i64, fact: Literal) -> Filtered {
        let var = fact.var();
        let (min, max) = self.wide_bounds(shape);
        if bound < min {
            return self.refuse(fact);
        }
        let (reached, size) = if self.bits(var) == size_word(max.abs_diff(min)) {
            (bound, size_word(bound.abs_diff(min)))
        } else {
            self.last_value_until(var, bound)
        };
        self.write(shape.at as usize + 1, reached as u64, Event::Silent);
        self.resize(var, size, Interest::MAX);
        self.record_move(fact, max, Literal::AtMost(var, reached));
        Ok(())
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

    pub(super) fn remove_wide(&mut self, shape: Shape, var: Var, value: i64) -> Filtered {
        let fact = Literal::IsNot(var, value);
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
            self.resize(var, self.bits(var) - 2, 0);
            if let Some(journal) = &mut self.journal {
                journal.record_value(&self.domains, fact, journal.cause);
            }
            Ok(())
        }
    }

    pub(super) fn fix_wide(&mut self, shape: Shape, var: Var, value: i64) -> Filtered {
        if shape.kind == Kind::Interval {
            // Two bounds, because a nogood could not impose the opposite of `Is` on an interval.
            self.set_min(var, value)?;
            return self.set_max(var, value);
        }
        if !self.contains(var, value) {
            return self.refuse(Literal::Is(var, value));
        }
        if self.is_fixed(var) {
            return Ok(());
        }
        let (min, max) = self.wide_bounds(shape);
        self.write(shape.at as usize, value as u64, Event::Silent);
        self.write(shape.at as usize + 1, value as u64, Event::Silent);
        self.resize(var, 1, u8::from(min < value) | u8::from(value < max) << 1);
        if let Some(journal) = &mut self.journal {
            journal.record_value(&self.domains, Literal::Is(var, value), journal.cause);
            if min < value {
                journal.record_bound(Literal::AtLeast(var, value), min, Cause::Channel);
            }
            if value < max {
                journal.record_bound(Literal::AtMost(var, value), max, Cause::Channel);
            }
        }
        Ok(())
    }

    /// Moves each bound of an interval to the nearest value that passes, if one is near. Leaving a
    /// long run of failing values to the search lets it find an early solution first.
    pub(super) fn trim_interval(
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
