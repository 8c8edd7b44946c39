//! The ways to shrink a domain. One that would empty it fails instead.

use super::bits::is_single;
use super::domains::Kind;
use super::trail::{Change, Event};
use super::{Failure, Filtered, Literal, Store, Var};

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
            return self.refuse(Literal::Within(var, bits));
        }
        self.write(var as usize, new, Event::between(old, new));
        self.fixed.push_if(is_single(new), var);
        if let Some(journal) = &mut self.journal {
            journal.record_word(var, bits, old ^ new);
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
    pub(crate) fn impose(&mut self, fact: Literal) -> Filtered {
        match fact {
            Literal::Within(var, bits) => self.keep_bits(var, bits),
            Literal::AtLeast(var, bound) => self.set_min(var, bound),
            Literal::AtMost(var, bound) => self.set_max(var, bound),
            Literal::Is(var, value) => self.fix(var, value),
            Literal::IsNot(var, value) => self.remove(var, value),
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

    /// Clears bits in the words of state that `chosen` picks among the 64 from `first` on, and
    /// returns those that would be left empty, which stay as they are. It does not branch on the
    /// data.
    #[inline]
    pub(crate) fn mask_state(
        &mut self,
        first: usize,
        chosen: u64,
        mask: impl Fn(usize) -> u64,
    ) -> u64 {
        let first = self.state_start + first;
        let (words, changes) = (&mut self.domains.words[first..], self.trail.spare(64));
        let (mut emptied, mut count) = (0, 0);
        for index in super::ones(chosen).map(|index| index as usize) {
            let (old, kept) = (words[index], words[index] & mask(index));
            let new = std::hint::select_unpredictable(kept == 0, old, kept);
            emptied |= u64::from(kept == 0) << index;
            words[index] = new;
            changes[count % 64] = Change::silent(first + index, old);
            count += usize::from(new != old);
        }
        self.trail.len += count;
        emptied
    }

    /// Removes bits from many distinct variables that each fit in a word, and names one that would
    /// be left empty. This is the innermost loop of most searches, so neither pass branches on the
    /// data.
    #[inline]
    pub(crate) fn strike(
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
        if count == 0 { Ok(()) } else { self.apply_losses(count) }
    }

    /// Makes the changes that wait beyond the trail's end, each with the bits to lose for its old word.
    #[inline(never)]
    fn apply_losses(&mut self, count: usize) -> Result<(), Var> {
        let words = self.domains.words.as_mut_slice();
        let (changes, fixed) = (self.trail.spare(count), self.fixed.spare(count));
        let (mut done, mut newly_fixed) = (0, 0);
        for change in &mut *changes {
            let word = &mut words[change.slot as usize];
            let (old, new) = (*word, *word ^ change.old);
            if new == 0 {
                break;
            }
            let event = if self.is_watched { Event::between(old, new) } else { Event::Fixed };
            (*word, change.old, change.event, change.moved) = (new, old, event, 0);
            fixed[newly_fixed] = change.slot;
            newly_fixed += usize::from(is_single(new));
            done += 1;
        }
        let emptied = changes.get(done).map(|change| change.slot);
        if let Some(journal) = &mut self.journal {
            for change in &changes[..done] {
                let lost = change.old ^ words[change.slot as usize];
                journal.record_word(change.slot, !lost, lost);
            }
            journal.refused = emptied.map(|var| Literal::Within(var, !words[var as usize]));
        }
        self.trail.len += done;
        self.fixed.len += newly_fixed;
        emptied.map_or(Ok(()), Err)
    }

    #[inline(always)]
    pub(super) fn write(&mut self, slot: usize, word: u64, event: Event) {
        let old = std::mem::replace(&mut self.domains.words[slot], word);
        self.trail.push_if(true, Change { event, ..Change::silent(slot, old) });
    }

    #[inline]
    pub(super) fn refuse(&mut self, fact: Literal) -> Filtered {
        if let Some(journal) = &mut self.journal {
            journal.refused = Some(fact);
        }
        Err(Failure)
    }
}
