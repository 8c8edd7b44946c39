//! How many members of each all-different have each total.

use std::collections::HashMap;

use super::space::Space;
use crate::engine::{Lists, Member, Var, fit};

/// A group whose totals span more than this for each member gets no array.
const WIDEST_SPAN_PER_MEMBER: i128 = 32;

/// The members of one group that have one total.
#[derive(Clone, Copy, Default)]
pub(super) struct Holders {
    pub(super) count: u32,
    /// The exclusive or of their seat numbers, which names the member when there is just one.
    pub(super) seats: u32,
}

/// One member of one group.
#[derive(Clone, Copy)]
struct Seat {
    member: Member,
    rule: u32,
    /// The member's value plus this, wrapping, is an index into the dense array.
    dense_shift: Option<i64>,
}

pub(super) struct Tallies {
    seats: Vec<Seat>,
    seats_of: Lists<u32>,
    dense: Vec<Holders>,
    /// By rule and total. It is never iterated, so its order cannot show.
    sparse: HashMap<(u32, i128), Holders>,
}

impl Tallies {
    /// `groups` holds the number and the members of each rule.
    #[expect(clippy::cast_possible_truncation, reason = "a shift is only ever added with wrapping")]
    pub(super) fn new(space: &Space<'_>, groups: &[(u32, &[Member])], values: &[i64]) -> Self {
        let (mut seats, mut dense_len) = (Vec::new(), 0);
        for &(rule, members) in groups {
            let Some((least, most)) = space.totals(members) else { continue };
            let is_dense = most - least < WIDEST_SPAN_PER_MEMBER * members.len() as i128;
            seats.extend(members.iter().map(|&member| {
                let shift = dense_len + i128::from(member.offset) - least;
                Seat { member, rule, dense_shift: is_dense.then_some(shift as i64) }
            }));
            dense_len += if is_dense { most - least + 1 } else { 0 };
        }
        let by_variable = seats.iter().zip(0..).map(|(seat, number)| (seat.member.var, number));
        let mut tallies = Self {
            seats_of: Lists::grouped(values.len(), by_variable),
            seats,
            dense: vec![Holders::default(); dense_len as usize],
            sparse: HashMap::new(),
        };
        for seat in 0..fit::<u32, _>(tallies.seat_count()) {
            tallies.toggle(seat, values[tallies.member(seat).var as usize], 1);
        }
        tallies
    }

    pub(super) fn seat_count(&self) -> usize {
        self.seats.len()
    }

    #[inline]
    pub(super) fn member(&self, seat: u32) -> Member {
        self.seats[seat as usize].member
    }

    /// The seat of a variable in the group of a rule.
    #[inline]
    pub(super) fn seat(&self, var: Var, rule: u32) -> Option<u32> {
        self.seats_of[var].iter().copied().find(|&seat| self.seats[seat as usize].rule == rule)
    }

    /// The members whose total is what this one's would be at `value`, which is in its domain.
    #[inline]
    pub(super) fn holders(&self, seat: u32, value: i64) -> Holders {
        let Seat { member, rule, dense_shift } = self.seats[seat as usize];
        match dense_shift {
            Some(shift) => self.dense[fit::<usize, _>(value.wrapping_add(shift))],
            None => self.sparse.get(&(rule, member.shifted(value))).copied().unwrap_or_default(),
        }
    }

    /// Moves a variable in all its groups, and returns the change in the number of surplus members.
    /// `touch` gets each seat that may have begun or ceased to clash.
    #[inline]
    pub(super) fn shift(
        &mut self,
        var: Var,
        from: i64,
        to: i64,
        mut touch: impl FnMut(u32),
    ) -> i64 {
        let mut change = 0;
        for index in 0..self.seats_of[var].len() {
            let seat = self.seats_of[var][index];
            let (left, joined) = (self.toggle(seat, from, -1), self.toggle(seat, to, 1));
            change += i64::from(joined.count > 1) - i64::from(left.count > 0);
            touch(seat);
            if left.count == 1 {
                touch(left.seats);
            }
            if joined.count == 2 {
                touch(joined.seats ^ seat);
            }
        }
        change
    }

    /// Adds the member at a value or takes it away, and returns the holders after that.
    #[inline]
    fn toggle(&mut self, seat: u32, value: i64, change: i32) -> Holders {
        let update = |holders: &mut Holders| {
            holders.count = holders.count.wrapping_add_signed(change);
            holders.seats ^= seat;
            *holders
        };
        let Seat { member, rule, dense_shift } = self.seats[seat as usize];
        if let Some(shift) = dense_shift {
            return update(&mut self.dense[fit::<usize, _>(value.wrapping_add(shift))]);
        }
        let key = (rule, member.shifted(value));
        let holders = update(self.sparse.entry(key).or_default());
        if holders.count == 0 {
            self.sparse.remove(&key);
        }
        holders
    }
}
