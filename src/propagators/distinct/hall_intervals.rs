//! All-different by Hall intervals: `k` consecutive values that `k` members need are closed to the
//! others. Bounds consistent.
//!
//! The members are taken in order of their maxima, and each is seated on the first free value from
//! its minimum on. When its maximum is then taken, the run of taken values that ends there is a
//! Hall interval. That raises the minima; the same on the mirrored axis lowers the maxima.

use crate::engine::{
    Axis, Declarations, Domains, Event, Failure, Filtered, Member, Propagator, Schedule, Scope,
    Store, Var, fit, scope_of,
};

/// The last position that a 128-bit mask serves. The bit above it stops carries.
const LAST_POSITION: u8 = 126;

/// A load is quicker than a 128-bit shift.
static BIT: [u128; 128] = {
    let (mut bits, mut position) = ([0; 128], 0);
    while position < 128 {
        bits[position] = 1 << position;
        position += 1;
    }
    bits
};

#[inline]
fn bit(position: u8) -> u128 {
    BIT[usize::from(position % 128)]
}

pub(crate) struct HallIntervals {
    members: Vec<Member>,
    scope: Scope,
    /// The least declared total, which is position 0.
    origin: i128,
    /// What turns each member's value into a position, if masks can ever serve.
    shifts: Option<Vec<(Var, i64)>>,
}

/// The bounds of member number `index`.
#[derive(Clone, Copy, Default)]
#[repr(align(4))]
struct Span<Total, Index> {
    min: Total,
    max: Total,
    index: Index,
}

/// A value that some member will be seated on, or the free one after a run of such.
#[derive(Clone, Copy)]
struct Seat {
    total: i128,
    /// Leads to the next free seat. A free one leads to itself.
    next: usize,
    /// For a free seat, where the run of taken ones before it starts.
    run: usize,
}

#[derive(Default)]
struct Buffers {
    packed: Vec<Span<u8, u16>>,
    sorted: Vec<Span<u8, u16>>,
    spans: Vec<Span<i128, usize>>,
    seats: Vec<Seat>,
    /// The Hall intervals found so far: ascending, apart, and without their upper ends.
    closed: Vec<(i128, i128)>,
    round: Round,
}

#[derive(Default)]
struct Round {
    /// A bound moved further than was asked, which can make new Hall intervals.
    unsettled: bool,
    witnesses: Vec<(i128, usize)>,
}

impl HallIntervals {
    #[expect(clippy::cast_possible_truncation, reason = "positions are computed modulo 2^64")]
    pub(crate) fn new(members: &[Member], declared: &Declarations) -> Self {
        let least = members.iter().map(|member| member.shifted(declared[member.var].min())).min();
        let most = members.iter().map(|member| member.shifted(declared[member.var].max())).max();
        let origin = least.unwrap_or(0);
        let fits = members.len() <= LAST_POSITION.into()
            && u64::try_from(most.unwrap_or(0) - origin).is_ok();
        let shift = |member: &Member| (member.var, member.offset.wrapping_sub(origin as i64));
        Self {
            members: members.to_vec(),
            scope: scope_of(members.iter().map(|member| member.var)),
            origin,
            shifts: fits.then(|| members.iter().map(shift).collect()),
        }
    }

    #[inline(always)]
    fn span(&self, domains: &Domains, axis: Axis, index: usize) -> Span<i128, usize> {
        let Member { var, offset } = self.members[index];
        let (min, max) = axis.bounds(domains, var);
        Span { min: min + axis.place(offset), max: max + axis.place(offset), index }
    }

    /// Moves a member's minimum to `target`, past a Hall interval of the others.
    #[inline(always)]
    fn push(
        &self,
        store: &mut Store,
        axis: Axis,
        index: usize,
        target: i128,
        round: &mut Round,
    ) -> Filtered {
        let value = |index: usize, total| total - axis.place(self.members[index].offset);
        let var = |index: usize| self.members[index].var;
        let mut work = 0;
        store.because(|why| {
            let min = self.span(why.domains, axis, index).min;
            work = self.members.len();
            let others = (0..self.members.len()).filter(|&other| other != index);
            let spans = others.map(|other| self.span(why.domains, axis, other));
            let witnesses = &mut round.witnesses;
            witnesses.clear();
            witnesses.extend(spans.filter(|s| s.max < target).map(|s| (s.min, s.index)));
            witnesses.sort_unstable();
            witnesses.reverse();
            // The shortest Hall interval that ends below the target and holds the minimum.
            let length = (1..)
                .zip(&*witnesses)
                .find(|&(length, witness)| target - length <= min.min(witness.0))
                .map_or(0, |(length, _)| length);
            debug_assert!(length > 0, "a Hall interval ends below the target");
            why.literal(axis.at_least(var(index), value(index, target - length)));
            for &(_, other) in &witnesses[..fit(length)] {
                why.literal(axis.at_least(var(other), value(other, target - length)));
                why.literal(axis.at_most(var(other), value(other, target - 1)));
            }
        });
        axis.set_min(store, var(index), value(index, target))?;
        round.unsettled |=
            self.span(store, axis, index).min != target || self.scope.len() < self.members.len();
        store.charge(work)
    }

    /// Lists the bounds of the open members as positions, and returns the positions of the fixed
    /// ones. `None` if they do not fit a mask.
    #[inline]
    #[expect(clippy::cast_possible_truncation, reason = "the maximum is checked to fit")]
    fn pack(&self, store: &Store, packed: &mut Vec<Span<u8, u16>>) -> Option<u128> {
        let shifts = self.shifts.as_ref()?;
        packed.resize(shifts.len(), Span::default());
        let (mut fixed, mut open, slots) = (0, 0, packed.as_mut_slice());
        for (index, &(var, shift)) in (0..).zip(shifts) {
            let (min, max) = store.bounds(var);
            let (min, max) = (min.wrapping_add(shift) as u8, max.wrapping_add(shift) as u64);
            let max = (max <= LAST_POSITION.into()).then_some(max as u8)?;
            // The second member on one value counts as open, so that the sweep fails on it.
            if min == max && fixed & bit(min) == 0 {
                fixed |= bit(min);
            } else {
                slots[open] = Span { min, max, index };
                open += 1;
            }
        }
        packed.truncate(open);
        Some(fixed)
    }

    /// Raises the minima with masks for seats, and returns the union of the Hall intervals.
    #[inline(always)]
    #[expect(clippy::cast_possible_truncation, reason = "a bit position is at most 128")]
    fn sweep_packed(
        &self,
        store: &mut Store,
        axis: Axis,
        fixed: u128,
        buffers: &mut Buffers,
    ) -> Result<u128, Failure> {
        sort_by_max(&buffers.packed, &mut buffers.sorted);
        let (mut taken, mut closed) = (fixed, fixed);
        for span in &buffers.sorted {
            if closed & bit(span.min) != 0 {
                let target = ((closed + bit(span.min)) & !closed).trailing_zeros();
                let origin = match axis {
                    Axis::Forward => self.origin,
                    Axis::Mirrored => -self.origin - i128::from(LAST_POSITION),
                };
                let target = origin + i128::from(target);
                self.push(store, axis, span.index.into(), target, &mut buffers.round)?;
            }
            // The carry runs up to the first free seat.
            taken |= taken + bit(span.min);
            if taken & bit(span.max) != 0 {
                let start = 128 - (!taken & (bit(span.max) - 1)).leading_zeros();
                closed |= bit(span.max + 1) - bit(start as u8);
            }
        }
        Ok(closed)
    }

    fn filter_packed(&self, store: &mut Store, fixed: u128, buffers: &mut Buffers) -> Filtered {
        let closed = self.sweep_packed(store, Axis::Forward, fixed, buffers)?;
        // Any other member neither belongs to a Hall interval nor loses its maximum to one.
        buffers.packed.retain(|span| closed & bit(span.max) != 0);
        if buffers.packed.is_empty() {
            return Ok(());
        }
        for span in &mut buffers.packed {
            (span.min, span.max) = (LAST_POSITION - span.max, LAST_POSITION - span.min);
        }
        self.sweep_packed(store, Axis::Mirrored, fixed.reverse_bits() >> 1, buffers).map(drop)
    }

    /// Raises the minima, whatever the values.
    fn sweep(&self, store: &mut Store, axis: Axis, buffers: &mut Buffers) -> Filtered {
        let Buffers { spans, seats, closed, round, .. } = buffers;
        store.charge(4 * self.members.len())?;
        spans.clear();
        spans.extend((0..self.members.len()).map(|index| self.span(store, axis, index)));
        spans.sort_unstable_by_key(|span| span.min);
        lay_out_seats(spans, seats);
        spans.sort_unstable_by_key(|span| span.max);
        store.charge(4 * self.members.len())?;
        closed.clear();
        for span in &*spans {
            let around = closed.get(closed.partition_point(|&(_, end)| end <= span.min));
            if let Some(&(_, end)) = around.filter(|&&(start, _)| start <= span.min) {
                self.push(store, axis, span.index, end, round)?;
            }
            let first = seats.partition_point(|seat| seat.total < span.min);
            let seat = free_seat(seats, first);
            let after = free_seat(seats, seat + 1);
            (seats[seat].next, seats[after].run) = (after, seats[seat].run);
            if seats[after].total > span.max {
                let start = seats[seats[after].run].total;
                closed.truncate(closed.partition_point(|&(_, end)| end < start));
                closed.push((start, span.max + 1));
            }
        }
        Ok(())
    }
}

/// A counting sort.
#[inline]
fn sort_by_max(spans: &[Span<u8, u16>], sorted: &mut Vec<Span<u8, u16>>) {
    let mut ends = [0_u8; 128];
    spans.iter().for_each(|span| ends[usize::from(span.max % 128)] += 1);
    let mut before = 0;
    for counts in ends.as_chunks_mut().0 {
        // The product holds the running sums of the eight bytes.
        let sums = (u64::from_le_bytes(*counts) + before).wrapping_mul(u64::MAX / 255);
        (*counts, before) = (sums.to_le_bytes(), sums >> 56);
    }
    sorted.resize(spans.len(), Span::default());
    let sorted = sorted.as_mut_slice();
    for &span in spans {
        let end = &mut ends[usize::from(span.max % 128)];
        *end -= 1;
        sorted[usize::from(*end)] = span;
    }
}

/// The values that get taken do not depend on the order of seating, so spans sorted by their
/// minima tell them.
fn lay_out_seats(spans: &[Span<i128, usize>], seats: &mut Vec<Seat>) {
    seats.clear();
    for span in spans {
        let last = seats.last().map(|seat| seat.total);
        let (start, count) = match last {
            Some(free) if span.min <= free => (free + 1, 1),
            _ => (span.min, 2),
        };
        for total in start..start + count {
            seats.push(Seat { total, next: seats.len(), run: seats.len() });
        }
    }
}

#[inline]
fn free_seat(seats: &mut [Seat], mut seat: usize) -> usize {
    while seats[seat].next != seat {
        seats[seat].next = seats[seats[seat].next].next;
        seat = seats[seat].next;
    }
    seat
}

impl Propagator for HallIntervals {
    fn scope(&self) -> &[Var] {
        &self.scope
    }

    fn schedule(&self) -> Schedule {
        Schedule::on(Event::Bounds).costly().idempotent_if(true)
    }

    fn propagate(&self, store: &mut Store) -> Filtered {
        store.with_scratch(|store, buffers: &mut Buffers| {
            loop {
                buffers.round.unsettled = false;
                if let Some(fixed) = self.pack(store, &mut buffers.packed) {
                    self.filter_packed(store, fixed, buffers)?;
                } else {
                    self.sweep(store, Axis::Forward, buffers)?;
                    self.sweep(store, Axis::Mirrored, buffers)?;
                }
                if !buffers.round.unsettled {
                    return Ok(());
                }
                store.charge(self.members.len())?;
            }
        })
    }
}
