//! Shortens the ways along which changes travel. Most nodes have one reader, and need no place in the
//! queue. Many are functions of just two variables, and need no sum either.

use std::collections::hash_map::Entry;

use super::builder::Builder;
use super::{Curve, Edge, Function, Input, Node, Outlet, Partner, REACH};
use crate::engine::{Stop, fit};

/// The tables that are made for pairs have no more entries together, so that they stay in the cache.
const MOST_PAIR_ENTRIES: u64 = if cfg!(test) { 64 } else { 1 << 16 };

/// The edges at one end of a node, if they are few and all have a factor.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Ends {
    None,
    One((Node, i64)),
    Two([(Node, i64); 2]),
    Other,
}

/// One node on a way: its curve and its range, the constant part of its sum, and the factor on what it reads.
type Stage = (Curve, (i64, i64), i64, i64);

impl Ends {
    fn add(&mut self, end: (Node, i64)) {
        *self = match *self {
            Self::None if end.1 != 0 => Self::One(end),
            Self::One(first) if end.1 != 0 && first.0 != end.0 => Self::Two([first, end]),
            _ => Self::Other,
        };
    }
}

/// The part of a range of sums over which the first node of a way can change its value.
fn varying_part((curve, (least, most), constant, _): Stage, (min, max): (i64, i64)) -> (i64, i64) {
    let hold = |end: i64, beyond: i128| {
        fit((i128::from(end) - i128::from(constant) + beyond).clamp(min.into(), max.into()))
    };
    match curve {
        Curve::Clamp | Curve::Inside | Curve::Outside | Curve::Depth
            if least <= most && constant.unsigned_abs() < REACH as u64 =>
        {
            (hold(least, -1), hold(most, 1))
        }
        _ => (min, max),
    }
}

impl Builder<'_> {
    /// Gives each node that is no check its outlet, and returns the partners of each variable.
    pub(super) fn add_shortcuts(&mut self) -> Result<Vec<(Node, Partner)>, Stop> {
        let (inputs, readers) = self.ends()?;
        let (mut partners, mut known) = (Vec::new(), crate::engine::QuickMap::default());
        let (mut is_replaced, mut room) = (vec![false; self.cells.len()], MOST_PAIR_ENTRIES);
        for node in 0..fit(self.cells.len()) {
            self.meter.charge(2)?;
            let Ends::Two(pair) = inputs[node as usize] else { continue };
            let way = self.way_from(node, &inputs, &readers);
            let (Some(&last), Some(range)) = (way.last(), self.range_of_pair(pair, &readers))
            else {
                continue;
            };
            let Ends::One((to, by)) = readers[last as usize] else { continue };
            let [Ok(first), Ok(second), Ok(by)] = [pair[0].1, pair[1].1, by].map(i32::try_from)
            else {
                continue;
            };
            let stage = |&node: &Node| {
                let (cell, Function::Curve(curve)) =
                    (&self.cells[node as usize], &self.functions[node as usize])
                else {
                    unreachable!("a way consists of curves")
                };
                let factor = if let Ends::One((_, by)) = inputs[node as usize] { by } else { 1 };
                (*curve, (cell.least, cell.most), cell.sum, factor)
            };
            let stages: Vec<Stage> = way.iter().map(stage).collect();
            let range = varying_part(stages[0], range);
            let table = match (&stages[..], range.1.abs_diff(range.0) + 1) {
                (&[(Curve::Lookup, bounds, origin, _)], _) => (origin, bounds),
                (_, size) => match known.entry((stages, range)) {
                    Entry::Occupied(table) => *table.get(),
                    Entry::Vacant(_) if size > room => continue,
                    Entry::Vacant(entry) => {
                        room -= size;
                        let table = self.tabulate_way(&entry.key().0, range);
                        *entry.insert(table)
                    }
                },
            };
            let [first_place, last_place] =
                [range.0, range.1].map(|sum| table.0.wrapping_add(sum).try_into());
            let (Ok(origin), Ok(first_place), Ok(last_place)) =
                (table.0.try_into(), first_place, last_place)
            else {
                continue;
            };
            self.meter.charge(32)?;
            let partner = |other, strides| Partner {
                other,
                strides,
                origin,
                ends: [first_place, last_place],
                to,
                by,
            };
            let (a, b) = (pair[0].0, pair[1].0);
            partners.extend([(a, partner(b, [first, second])), (b, partner(a, [second, first]))]);
            for &node in &way {
                (self.functions[node as usize], is_replaced[node as usize]) =
                    (Function::Source, true);
            }
            self.functions[last as usize] = Function::Pair(a, partner(b, [first, second]));
            (self.cells[last as usize].least, self.cells[last as usize].most) = table.1;
        }
        self.detach(&is_replaced)?;
        for (node, &reader) in readers.iter().enumerate() {
            self.meter.charge(1)?;
            self.cells[node].outlet = self.outlet(node, reader);
        }
        Ok(partners)
    }

    /// For each node, the edges that lead to it and those that leave it.
    fn ends(&mut self) -> Result<(Vec<Ends>, Vec<Ends>), Stop> {
        self.meter.reserve(2 * size_of::<Ends>() * self.cells.len())?;
        let (mut inputs, mut readers) =
            (vec![Ends::None; self.cells.len()], vec![Ends::None; self.cells.len()]);
        for &(from, edge) in &self.edges {
            self.meter.charge(2)?;
            let (to, by) =
                if let Edge::Scaled { to, by } = edge { (to, by) } else { (self.end_of(edge), 0) };
            inputs[to as usize].add((from, by));
            readers[from as usize].add((to, by));
        }
        for effect in &self.effects {
            self.meter.charge(1)?;
            (inputs[effect.to as usize], readers[effect.from as usize]) =
                (Ends::Other, Ends::Other);
        }
        for tally in &self.tallies {
            inputs[tally.nodes.start as usize..tally.nodes.end as usize].fill(Ends::Other);
        }
        Ok((inputs, readers))
    }

    /// The curves from a node on, for as long as each has one reader and reads nothing but the one before.
    fn way_from(&self, first: Node, inputs: &[Ends], readers: &[Ends]) -> Vec<Node> {
        let next = |&node: &Node| match readers[node as usize] {
            Ends::One((to, _)) if matches!(inputs[to as usize], Ends::One(_)) => Some(to),
            _ => None,
        };
        let is_link = |&node: &Node| {
            matches!(
                (&self.functions[node as usize], readers[node as usize]),
                (Function::Curve(_), Ends::One(_))
            )
        };
        std::iter::successors(Some(first), next).take_while(is_link).collect()
    }

    /// The range of a weighted sum of two variables, unless it is huge or one of them is no stored variable.
    fn range_of_pair(&self, pair: [(Node, i64); 2], readers: &[Ends]) -> Option<(i64, i64)> {
        // A curve with one reader becomes a relay, which stores no value.
        let is_source = |node: Node| {
            let is_relay = matches!(
                (&self.functions[node as usize], readers[node as usize]),
                (Function::Curve(_) | Function::Pair(..), Ends::One(_))
            );
            (node as usize) < self.flow.len() && !is_relay
        };
        let terms = pair.map(|(node, by)| (node, i128::from(by)));
        (is_source(pair[0].0) && is_source(pair[1].0) && self.is_within_reach(&terms)).then(|| {
            let (least, most) = self.flow.range_of_sum(&terms, 0);
            (fit(least), fit(most))
        })
    }

    /// Adds a table of what a way gives for each sum. It returns the place of the sum zero, and the range
    /// of the entries.
    fn tabulate_way(&mut self, stages: &[Stage], (least, most): (i64, i64)) -> (i64, (i64, i64)) {
        let (origin, mut bounds) = (fit::<i64, _>(self.tables.len()) - least, (i64::MAX, i64::MIN));
        for sum in least..=most {
            let entry = stages.iter().fold(sum, |value, &(curve, range, constant, factor)| {
                let sum = constant.wrapping_add(factor.wrapping_mul(value));
                super::Cell::new(range).at(curve, sum, &self.tables)
            });
            self.meter.add(stages.len());
            self.tables.push(entry);
            bounds = (bounds.0.min(entry), bounds.1.max(entry));
        }
        (origin, bounds)
    }

    /// Drops the edges of the nodes that pairs replace. A pair's last node keeps its place among the inputs.
    fn detach(&mut self, is_replaced: &[bool]) -> Result<(), Stop> {
        self.meter.charge((self.edges.len() + self.inputs.len()) / 2)?;
        self.edges.retain(|&(from, edge)| {
            !is_replaced[from as usize]
                && !matches!(edge, Edge::Scaled { to, .. } if is_replaced[to as usize])
        });
        self.inputs.retain(|&(to, _)| !is_replaced[to as usize]);
        for (node, function) in (0..).zip(&self.functions) {
            if let Function::Pair(own, Partner { other, .. }) = *function {
                self.inputs.extend(
                    [own, other].map(|from| (node, Input { from, slope: 0, offset: None })),
                );
            }
        }
        Ok(())
    }

    fn outlet(&self, node: usize, readers: Ends) -> Outlet {
        let queue = Outlet::Queue { height: self.heights[node] };
        match (&self.functions[node], readers) {
            (Function::Check, _) => self.cells[node].outlet,
            (Function::Cost, _) => Outlet::Cost { curve: Curve::Clamp, by: 1 },
            (&Function::Curve(curve), Ends::One((to, by))) if to == self.cost => {
                by.try_into().map_or(queue, |by| Outlet::Cost { curve, by })
            }
            (&Function::Curve(curve), Ends::One((to, by))) => {
                by.try_into().map_or(queue, |by| Outlet::Relay { curve, by, to })
            }
            _ => queue,
        }
    }
}
