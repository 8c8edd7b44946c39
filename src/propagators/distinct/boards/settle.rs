//! The deductions on the boards.

use super::layout::{Board, Layout, Member, Snapshot, any, clear, from_fn};
use crate::engine::{Culprit, Var, fit, is_single, mask_of, ones};

/// One run of the filter.
pub(super) struct Run<'a, 'n, const W: usize> {
    pub(super) layout: &'n Layout<W>,
    pub(super) now: Snapshot<'a, W>,
    /// By value, the open slots as they were when the overlaps were last looked at.
    pub(super) examined: &'a mut [Board<W>],
    pub(super) removals: &'a mut Vec<(Var, u64)>,
}

impl<'n, const W: usize> Run<'_, 'n, W> {
    #[inline(always)]
    pub(super) fn place(&mut self, member: &Member<W>, value: usize) {
        clear(&mut self.now.boards[value], &member.reach);
        clear(&mut self.now.wanted[value], &member.fields);
        clear(self.now.open, &member.own);
    }

    #[inline(always)]
    fn deduce(&mut self, word: usize, bit: u32, value: usize) {
        let member = self.layout.member_at(word, bit);
        self.place(member, value);
        self.removals.push((member.var, !(1 << self.layout.lowest_bit << value)));
    }

    /// Places variables with one value and values with one place, and prunes by overlaps, until
    /// nothing changes.
    #[inline]
    pub(super) fn settle(&mut self) -> Result<(), Culprit<'n>> {
        loop {
            while self.place_lone_values()? {}
            if !any(self.now.open) || !(self.place_in_lone_slots()? || self.clear_beyond_overlaps())
            {
                return Ok(());
            }
        }
    }

    /// Places the variables that have one value left, and tells whether there were any.
    #[inline]
    fn place_lone_values(&mut self) -> Result<bool, Culprit<'n>> {
        let mut found = false;
        for word in 0..W {
            let open = self.now.open[word] & self.layout.primaries[word];
            if open == 0 {
                continue;
            }
            let add =
                |(once, twice), board: &Board<W>| (once | board[word], twice | once & board[word]);
            let (once, twice) = self.now.boards.iter().fold((0, 0), add);
            if open & !once != 0 {
                let var = self.layout.member_at(word, (open & !once).trailing_zeros()).var;
                return Err(Culprit::Pair(var, var));
            }
            let lone = open & !twice;
            if lone == 0 {
                continue;
            }
            found = true;
            let values = mask_of(self.now.boards, |board| board[word] & lone != 0);
            for value in ones(values).map(|value| value as usize) {
                while let due @ 1.. = self.now.boards[value][word] & lone {
                    self.deduce(word, due.trailing_zeros(), value);
                }
            }
        }
        Ok(found)
    }

    /// Places the values that have one slot left in a field, and tells whether there were any.
    #[inline]
    fn place_in_lone_slots(&mut self) -> Result<bool, Culprit<'n>> {
        let (layout, mut found) = (self.layout, false);
        let last = fit::<u32, _>(layout.width) - 1;
        let (mut from, mut scarce) = (0, [0; W]);
        while let Some(value) = find_scarce(&self.now, &layout.lasts, from, &mut scarce) {
            from = value + 1;
            for word in ones(mask_of(&scarce, |&fields| fields != 0)).map(|word| word as usize % W)
            {
                // Placing a value settles the other fields of that variable too.
                let mut fields = scarce[word] >> last;
                while let due @ 1.. = fields & self.now.wanted[value][word] {
                    let first = due.trailing_zeros();
                    fields ^= 1 << first;
                    let slots = (self.now.boards[value][word] & self.now.open[word]) >> first
                        << (63 - last);
                    if slots == 0 {
                        return Err(Culprit::Scope(layout.field_at(word, first)));
                    }
                    if is_single(slots) {
                        self.deduce(word, first + last - slots.leading_zeros(), value);
                        found = true;
                    }
                }
            }
        }
        Ok(found)
    }

    /// Where all of a value's slots in one field are shared with another permutation, removes the
    /// value from the rest of that one. Tells whether it removed any.
    #[inline]
    fn clear_beyond_overlaps(&mut self) -> bool {
        let (layout, mut found) = (self.layout, false);
        let (last, open) = (fit::<u32, _>(layout.width) - 1, *self.now.open);
        let others = layout.lasts.map(|lasts| lasts - (lasts >> last));
        let values = self.now.boards.iter_mut().zip(&*self.now.wanted).zip(&mut *self.examined);
        for ((board, wanted), examined) in values {
            let slots: Board<W> = from_fn(|w| board[w] & open[w]);
            let before = std::mem::replace(examined, slots);
            let mut lowest: Board<W> = from_fn(|w| {
                let lost = before[w] ^ slots[w];
                let shrunk = (((lost & others[w]) + others[w]) | lost) >> last & wanted[w];
                // Subtracting 1 from each of those fields finds its lowest slot.
                slots[w] & !slots[w].wrapping_sub(shrunk)
            });
            // One loop for all words, since the end of each is a branch that is hard to predict.
            let mut words = mask_of(&lowest, |&bits| bits != 0);
            while words != 0 {
                let word = words.trailing_zeros() as usize % W;
                let bit = lowest[word].trailing_zeros();
                lowest[word] &= lowest[word] - 1;
                words &= words - u64::from(lowest[word] == 0);
                for overlap in layout.overlaps_at(word, bit) {
                    if slots[word] & overlap.rest_of_field == 0 {
                        found |= any::<W>(&from_fn(|w| board[w] & open[w] & overlap.beyond[w]));
                        clear(board, &overlap.beyond);
                    }
                }
            }
        }
        found
    }
}

/// Finds the next value that has at most one slot in a field that wants it. The last slot of each
/// such field is set in `scarce`, and perhaps that of some others.
///
/// Out of line, with its result stored to memory, the compiler vectorizes it.
#[inline(never)]
fn find_scarce<const W: usize>(
    now: &Snapshot<'_, W>,
    lasts: &Board<W>,
    from: usize,
    scarce: &mut Board<W>,
) -> Option<usize> {
    let open = *now.open;
    let mut values = now.boards.iter().zip(&*now.wanted).skip(from);
    let found = values.position(|(board, wanted)| {
        *scarce = from_fn(|w| {
            // Subtracting 1 from a field clears its lowest slot, or borrows if it has none.
            let slots = board[w] & open[w];
            let others = slots & slots.wrapping_sub(wanted[w]);
            others.wrapping_sub(wanted[w]) & !others & lasts[w]
        });
        any(scarce)
    });
    found.map(|skipped| from + skipped)
}
