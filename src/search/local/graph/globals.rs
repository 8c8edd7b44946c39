//! The global constraints that have an incremental form. Most count what each value holds.

use std::sync::Arc;

use super::builder::{Builder, wrapped};
use super::constraints::{Whole, reachable};
use super::{Curve, Edge, Function, Key, Node, REACH, Tally};
use crate::engine::{Member, Var, fit};
use crate::model::{Amount, Constraint, Resource, Rows};

/// A tally has at most so many nodes for each member.
const MOST_NODES_PER_MEMBER: i128 = if cfg!(test) { 3 } else { 256 };
/// An all-different over too wide a range for a tally is split into pairs if it has no more members.
const MOST_PAIRED: usize = if cfg!(test) { 3 } else { 64 };
/// A table is written out in full if its variables have no more combinations.
const MOST_COMBINATIONS: u64 = if cfg!(test) { 64 } else { 1 << 12 };
/// A task that is longer than this would make a move on its tally slow.
const LONGEST_TASK: i64 = 1 << 10;

/// One who counts in a tally: on `length` nodes, from its value plus its offset on.
#[derive(Clone, Copy)]
struct Counted {
    member: Member,
    by: i32,
    length: u32,
}

impl Counted {
    fn once(member: Member) -> Self {
        Self { member, by: 1, length: 1 }
    }
}

impl Builder<'_> {
    /// Adds the parts of a global constraint, and tells whether it has an incremental form. If not,
    /// nothing is added.
    pub(super) fn add_global(&mut self, constraint: &Constraint, whole: Whole) -> bool {
        let once = |vars: &[Var]| -> Vec<_> {
            vars.iter().map(|&var| Counted::once(Member::of(var))).collect()
        };
        let added = match constraint {
            Constraint::AllDifferent { members, .. } => {
                let counted: Vec<_> = members.iter().copied().map(Counted::once).collect();
                self.tally(&counted, whole, &|_| (0, 1))
                    .map(drop)
                    .or_else(|| self.pairs(members, whole))
            }
            Constraint::AllDifferentExcept { vars, exempt } => {
                let most = |value| if value == *exempt { REACH } else { 1 };
                self.tally(&once(vars), whole, &|value| (0, most(value))).map(drop)
            }
            Constraint::Cardinality { vars, quotas } => {
                for &(value, (least, most)) in quotas.iter() {
                    let part = self.part(whole, reachable(least, most));
                    vars.iter().for_each(|&var| self.add_when(part, var, value, 1));
                }
                Some(())
            }
            Constraint::DistinctTuples { cells, count } => {
                self.distinct_tuples(cells, *count, whole)
            }
            Constraint::Inverse([a, b]) => self.inverse(a, b, whole),
            Constraint::BinPacking { items, loads } => self.bin_packing(items, loads, whole),
            Constraint::NoOverlap(resource) => self.resource(resource, true, whole),
            Constraint::Cumulative(resource) => self.resource(resource, false, whole),
            Constraint::Table { vars, rows, allowed } => self.table(vars, rows, *allowed, whole),
            Constraint::Regular { vars, automaton } => self.regular(vars, automaton, whole),
            Constraint::Rectangles(sides) => self.rectangles(sides, whole),
            _ => None,
        };
        added.is_some()
    }

    fn pairs(&mut self, members: &[Member], whole: Whole) -> Option<()> {
        (members.len() <= MOST_PAIRED).then(|| {
            for (at, &a) in members.iter().enumerate() {
                members[..at]
                    .iter()
                    .for_each(|&b| self.enforce(&Constraint::NotEqual([a, b]), whole));
            }
        })
    }

    /// Adds a part for each total that the members can reach, with the range that `limit` gives it.
    /// It returns the node of the total zero, which may lie outside the tally.
    fn tally(
        &mut self,
        counted: &[Counted],
        whole: Whole,
        limit: &dyn Fn(i64) -> (i64, i64),
    ) -> Option<i64> {
        let range = |it: &Counted| {
            let (min, max) = self.flow.range(it.member.var);
            (it.member.shifted(min), it.member.shifted(max) + i128::from(it.length) - 1)
        };
        let (least, most) =
            counted.iter().map(range).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))?;
        let first = self.tally_nodes((least, most), counted.len(), whole, limit)?;
        for &Counted { member, by, length } in counted {
            self.seat(member.var, first.wrapping_add(member.offset), by, length);
        }
        Some(first)
    }

    fn tally_nodes(
        &mut self,
        (least, most): (i128, i128),
        members: usize,
        whole: Whole,
        limit: &dyn Fn(i64) -> (i64, i64),
    ) -> Option<i64> {
        let totals = i64::try_from(least).ok()?..=i64::try_from(most).ok()?;
        if !(0..MOST_NODES_PER_MEMBER * members as i128).contains(&(most - least)) {
            return None;
        }
        self.meter.reserve(128 * fit::<usize, _>(most - least)).ok()?;
        let (start, seat): (Node, u32) = (fit(self.cells.len()), fit(self.seats.len()));
        totals.for_each(|total| _ = self.part(whole, limit(total)));
        self.tallies.push(Tally {
            nodes: start..fit(self.cells.len()),
            seats: seat..seat,
            length: 1,
        });
        Some(i64::from(start).wrapping_sub(wrapped(least)))
    }

    /// Adds a member to the latest tally.
    fn seat(&mut self, member: Node, first: i64, by: i32, length: u32) {
        let Some(tally) = self.tallies.last_mut() else { return };
        let (seat, to) = (tally.seats.end, tally.nodes.start);
        (tally.seats.end, tally.length) = (seat + 1, tally.length.max(length));
        self.depend(member, to);
        self.edges.push((member, Edge::Tally { first, by, length, seat }));
        self.seats.push((member, first));
    }

    /// Each tuple is read as a number whose digits are its values.
    fn distinct_tuples(&mut self, cells: &[Var], count: usize, whole: Whole) -> Option<()> {
        let width = cells.len().checked_div(count).filter(|&width| width > 0)?;
        let (mut strides, mut size, mut base) = (Vec::new(), 1_i64, 0_i64);
        for column in 0..width {
            let ranges = cells[column..].iter().step_by(width).map(|&var| self.flow.range(var));
            let (min, max) = ranges.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))?;
            strides.push(size);
            base = base.wrapping_add(min.wrapping_mul(size));
            size = size.checked_mul(max.checked_sub(min)?.checked_add(1)?)?;
        }
        let first = self.tally_nodes((0, (size - 1).into()), count, whole, &|_| (0, 1))?;
        let (strides, seat): (Arc<[i64]>, u32) = (strides.into(), fit(self.seats.len()));
        let keys: Vec<_> =
            (0..count).map(|_| self.node(Function::Curve(Curve::Clamp), (0, size - 1))).collect();
        keys.iter().for_each(|&key| self.seat(key, first, 1, 1));
        let lines = &self.structure.lines;
        for ((tuple, key), seat) in cells.chunks(width).zip(keys).zip(seat..) {
            self.add_constant(key, base.wrapping_neg());
            tuple.iter().zip(strides.iter()).for_each(|(&var, &stride)| self.add(key, var, stride));
            let numbers = tuple.iter().filter_map(|&var| *lines.tuple_of.get(var as usize)?);
            if let Some(number) = numbers.max().filter(|&number| lines.tuples[number] == *tuple) {
                let first = first.wrapping_sub(base);
                self.keys[number as usize] = Some(Key { first, strides: strides.clone(), seat });
            }
        }
        Some(())
    }

    /// Where the second list is computed from the first, that must only be a permutation.
    fn inverse(&mut self, a: &[Var], b: &[Var], whole: Whole) -> Option<()> {
        let items: Vec<_> = a.iter().copied().zip(0..).collect();
        let is_inside =
            |&var: &Var| self.flow.range(var).0 >= 0 && self.flow.range(var).1 < fit(a.len());
        a.iter().all(is_inside).then_some(())?;
        self.bin_packing(&items, b, whole)?;
        self.enforce(&Constraint::all_different(a), whole);
        Some(())
    }

    fn bin_packing(&mut self, items: &[(Var, i128)], loads: &[Var], whole: Whole) -> Option<()> {
        let counted = |&(var, size): &(Var, i128)| {
            let (min, max) = self.flow.range(var);
            let by = size.try_into().ok().filter(|_| min >= 0 && max < fit(loads.len()))?;
            Some(Counted { member: Member::of(var), by, length: 1 })
        };
        let counted: Vec<_> = items.iter().map(counted).collect::<Option<_>>()?;
        loads.iter().all(|&load| self.is_within_reach(&[(load, 2)])).then_some(())?;
        // A load that is computed from these items needs no node: its range is what must hold.
        let own_range = |bin: i64| {
            let load = loads[fit::<usize, _>(bin)];
            self.flow.is_load(load, items, bin).then(|| self.flow.range(load))
        };
        let ranges: Vec<_> = (0..fit(loads.len())).map(own_range).collect();
        let limit = |bin: i64| ranges[fit::<usize, _>(bin)].unwrap_or((0, 0));
        let first = self.tally_nodes((0, loads.len() as i128 - 1), items.len(), whole, &limit)?;
        counted.iter().for_each(|it| self.seat(it.member.var, first, it.by, 1));
        for ((node, &load), range) in (fit::<Node, _>(first)..).zip(loads).zip(&ranges) {
            if range.is_none() {
                self.add(node, load, -1);
            }
        }
        Some(())
    }

    /// Tasks of which only the start varies count on each time that they occupy.
    fn resource(&mut self, resource: &Resource, is_exclusive: bool, whole: Whole) -> Option<()> {
        let constant = |amount: Amount| match amount {
            Amount::Constant(amount) => Some(amount),
            Amount::Variable(var) => self.flow.constant(var).filter(|&amount| amount >= 0),
        };
        let (capacity, mut counted) = (constant(resource.capacity)?, Vec::new());
        resource.signed.iter().all(|&var| self.flow.range(var).0 >= 0).then_some(())?;
        for task in &resource.tasks {
            let (length, demand) = (constant(task.duration)?, constant(task.demand)?);
            let presence =
                task.presence.map(|(var, value)| Some(self.flow.constant(var)? == value));
            if presence.unwrap_or(Some(true))? && length > 0 {
                let by = if is_exclusive { demand.min(1) } else { demand }.try_into().ok()?;
                let length = (length <= LONGEST_TASK).then(|| fit(length))?;
                counted.push(Counted { member: Member::of(task.start), by, length });
            }
        }
        self.tally(&counted, whole, &|_| reachable(0, capacity)).map(drop)
    }

    /// The values are read as the digits of a place in a list that tells whether they are wrong.
    fn table(&mut self, vars: &[Var], rows: &Arc<Rows>, allowed: bool, whole: Whole) -> Option<()> {
        let declared = &self.flow.model.declared;
        let ranges: Vec<_> =
            vars.iter().map(|&var| (declared[var].min(), declared[var].max())).collect();
        let (mut strides, mut size) = (Vec::new(), 1_u64);
        for &(min, max) in &ranges {
            strides.push(fit::<i64, _>(size));
            size = size
                .checked_mul(max.abs_diff(min).checked_add(1)?)
                .filter(|&it| it <= MOST_COMBINATIONS)?;
        }
        let key = (Arc::as_ptr(rows).addr(), allowed, ranges.clone());
        let start = *self.known_tables.entry(key).or_insert_with(|| {
            let start = self.tables.len();
            self.meter.add(size / 8 + (rows.len() * vars.len()) as u64);
            self.tables.resize(start + fit::<usize, _>(size), allowed.into());
            for row in (0..rows.len()).map(|number| rows.row(number)) {
                let digit = |((&value, &(min, max)), stride): ((&i64, &(i64, i64)), &i64)| {
                    (min..=max).contains(&value).then(|| (value - min) * stride)
                };
                let place: Option<i64> = row.iter().zip(&ranges).zip(&strides).map(digit).sum();
                place
                    .into_iter()
                    .for_each(|it| self.tables[start + fit::<usize, _>(it)] = (!allowed).into());
            }
            fit(start)
        });
        let sum = whole.unwrap_or_else(|| self.node(Function::Check, (0, 0)));
        let node = self.feeder(sum, 1, Function::Curve(Curve::Lookup), (0, 1));
        self.add_constant(node, start);
        for ((&var, (min, _)), stride) in vars.iter().zip(ranges).zip(strides) {
            self.add_constant(node, min.wrapping_mul(-stride));
            self.add(node, var, stride);
        }
        Some(())
    }
}
