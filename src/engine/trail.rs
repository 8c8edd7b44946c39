//! The record of overwritten words. It serves for undo and as the queue of changes to announce.

use super::Domains;
use super::bits::is_single;

/// How much a domain changed. Each event implies the ones before it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Event {
    /// A word that is no variable's own.
    #[default]
    Silent,
    Removal,
    Bounds,
    Fixed,
}

impl Event {
    /// The event of a bitset that shrank from `old` to `new`.
    #[inline]
    pub(super) fn between(old: u64, new: u64) -> Self {
        let removed = old ^ new;
        let bounds = (removed > new) | (removed & new.wrapping_sub(1) & !new != 0);
        let open = if bounds { Self::Bounds } else { Self::Removal };
        std::hint::select_unpredictable(is_single(new), Self::Fixed, open)
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Change {
    pub(super) old: u64,
    pub(super) slot: u32,
    pub(super) event: Event,
    /// The [`Interest`] in bounds that the change of a wide variable meets. Zero for any other.
    pub(super) moved: u8,
}

/// The changes to one variable that wake a propagator, as bits.
pub(crate) struct Interest;

impl Interest {
    pub(crate) const MIN: u8 = 1;
    pub(crate) const MAX: u8 = 2;
    pub(crate) const BOUNDS: u8 = Self::MIN | Self::MAX;
    pub(crate) const ANY: u8 = 4;
    pub(crate) const FIXED: u8 = 8;

    pub(crate) fn of(event: Event) -> u8 {
        match event {
            Event::Silent | Event::Removal => Self::ANY,
            Event::Bounds => Self::BOUNDS,
            Event::Fixed => Self::FIXED,
        }
    }

    /// The least event that can meet an interest.
    pub(super) fn least_event(interest: u8) -> Event {
        match interest {
            _ if interest & Self::ANY != 0 => Event::Removal,
            Self::FIXED => Event::Fixed,
            _ => Event::Bounds,
        }
    }
}

impl Change {
    /// A word that is no variable's own.
    #[inline(always)]
    #[expect(
        clippy::cast_possible_truncation,
        reason = "`Domains::new` checks the number of words"
    )]
    pub(super) fn silent(slot: usize, old: u64) -> Self {
        Self { old, slot: slot as u32, event: Event::Silent, moved: 0 }
    }

    /// The bounds that this change to a variable moved, or a later one did.
    #[inline(always)]
    pub(super) fn sides(self, domains: &Domains) -> u8 {
        if self.event < Event::Bounds || self.moved != 0 {
            return self.moved;
        }
        let now = domains.bits(self.slot);
        let removed = self.old ^ now;
        u8::from(removed & now.wrapping_sub(1) & !now != 0) | u8::from(removed > now) << 1
    }
}

/// A stack whose spare room can be written before deciding to keep it, which spares hot loops a
/// branch.
#[derive(Debug, Default)]
pub(super) struct Stack<T> {
    room: Vec<T>,
    pub(super) len: usize,
}

impl<T: Copy + Default> Stack<T> {
    #[inline]
    pub(super) fn items(&self) -> &[T] {
        &self.room[..self.len]
    }

    /// Room for `count` more items.
    #[inline]
    pub(super) fn spare(&mut self, count: usize) -> &mut [T] {
        if self.len + count > self.room.len() {
            return self.grow(count);
        }
        &mut self.room[self.len..self.len + count]
    }

    /// Room for `N` more items, if there is so much already.
    #[inline]
    pub(super) fn ready_spare<const N: usize>(&mut self) -> Option<&mut [T; N]> {
        self.room.get_mut(self.len..)?.first_chunk_mut()
    }

    #[inline]
    pub(super) fn push_if(&mut self, keep: bool, item: T) {
        match self.room.get_mut(self.len) {
            Some(slot) => *slot = item,
            None => self.grow(1)[0] = item,
        }
        self.len += usize::from(keep);
    }

    /// Drops the items from `start` on that fail the test.
    pub(super) fn retain_from(&mut self, start: usize, mut keep: impl FnMut(&T) -> bool) {
        let end = std::mem::replace(&mut self.len, start);
        for index in start..end {
            let item = self.room[index];
            self.push_if(keep(&item), item);
        }
    }

    #[cold]
    fn grow(&mut self, count: usize) -> &mut [T] {
        self.room.resize(self.len + count + 1024, T::default());
        &mut self.room[self.len..self.len + count]
    }
}
