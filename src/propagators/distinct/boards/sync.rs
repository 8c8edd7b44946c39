//! Keeps the boards and the domains in step.

use super::layout::{Board, Layout, Member, Snapshot, clear, from_fn};
use super::settle::Run;
use crate::engine::{Culprit, Scratch, Store, Substitute, fit, is_single, ones};

impl<const W: usize> Layout<W> {
    /// The members changed from `position` on, each with the values that it had before.
    #[inline]
    fn changes<'a>(
        &'a self,
        store: &'a Store,
        position: usize,
    ) -> impl Iterator<Item = (&'a Member<W>, u64)> {
        store.overwritten_since(position).filter_map(|(slot, old)| {
            let index = *self.member_of_var.get(slot as usize)?;
            Some((self.members.get(usize::from(index))?, old))
        })
    }

    fn mark_read(&self, store: &mut Store) {
        // The write itself adds to the trail.
        store.set_state(self.state, store.changes() as u64 + 1);
    }
}

impl<'n, const W: usize> Run<'_, 'n, W> {
    #[inline]
    fn take_in(&mut self, store: &Store, position: usize) -> Result<(), Culprit<'n>> {
        let layout = self.layout;
        for (member, old) in layout.changes(store, position) {
            let (bits, (word, bit)) = (store.bits(member.var), member.primary);
            if !is_single(bits) {
                for value in ones((old & !bits) >> layout.lowest_bit) {
                    clear(&mut self.now.boards[value as usize], &member.own);
                }
            } else if self.now.open[word] >> bit & 1 != 0 {
                let value = (bits.trailing_zeros() - layout.lowest_bit) as usize;
                if self.now.boards[value][word] >> bit & 1 == 0 {
                    return Err(Culprit::Pair(member.var, member.var));
                }
                self.place(member, value);
            }
        }
        Ok(())
    }

    /// Adds to the removals what the open variables have lost since the boards were `before`.
    #[inline]
    fn list_losses(&mut self, before: &[Board<W>], lost: &mut [[u64; 64]]) {
        let layout = self.layout;
        for ((word, primaries), lost) in layout.primaries.iter().enumerate().zip(lost) {
            let (open, mut changed) = (primaries & self.now.open[word], 0);
            if open == 0 {
                continue;
            }
            for (position, (board, old)) in
                (layout.lowest_bit..).zip(self.now.boards.iter().zip(before))
            {
                let gone = open & old[word] & !board[word];
                changed |= gone;
                ones(gone).for_each(|bit| lost[bit as usize % 64] |= 1 << position);
            }
            for bit in ones(changed) {
                self.removals.push((
                    layout.member_at(word, bit).var,
                    std::mem::take(&mut lost[bit as usize % 64]),
                ));
            }
        }
    }
}

impl<const W: usize> Substitute for Layout<W> {
    fn propagate(&self, store: &mut Store, scratch: &mut Scratch) -> Result<(), Culprit<'_>> {
        let [read, count]: [usize; 2] = [0, 1].map(|word| fit(store.state(self.state + word)));
        if count > 0 && self.changes(store, read).next().is_none() {
            if read < store.changes() {
                self.mark_read(store);
            }
            return Ok(());
        }
        // The boards after each run on the path to this node, as copying is cheaper than undoing;
        // and what each slot's variable has lost in this run, which is all zero between runs.
        let Scratch { words: [snapshots, lost, examined], removals } = scratch;
        let size = self.initial.len();
        if snapshots.len() < (count + 1) * size * W {
            snapshots.resize((count + 1) * size * W, 0);
            lost.resize(64 * W, 0);
        }
        let (earlier, next) = snapshots.as_chunks_mut().0.split_at_mut(count * size);
        let before = if count == 0 { &self.initial } else { &earlier[earlier.len() - size..] };
        next[..size].copy_from_slice(before);
        store.meter.add(size * W / 2);

        let now = Snapshot::new(&mut next[..size]);
        examined.resize(if self.has_overlaps() { self.width * W } else { 0 }, 0);
        let examined = examined.as_chunks_mut().0;
        for (examined, board) in examined.iter_mut().zip(&*now.boards) {
            *examined = from_fn(|w| board[w] & now.open[w]);
        }

        let mut run = Run { layout: self, now, examined, removals };
        run.take_in(store, read)?;
        run.settle()?;
        run.list_losses(&before[1..], lost.as_chunks_mut().0);
        store.strike(removals.drain(..)).map_err(|var| Culprit::Pair(var, var))?;
        store.set_state(self.state + 1, count as u64 + 1);
        self.mark_read(store);
        Ok(())
    }

    fn rewind(&self, store: &mut Store, position: usize) {
        store.set_state(self.state, store.state(self.state).min(position as u64));
    }
}
