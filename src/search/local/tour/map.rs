//! What is known of a route before any search: which stops are near each other, and which are depots.

use crate::engine::{Domains, Lists, Meter, SharedSort, Stop, fit};
use crate::structure::Route;

/// How many neighbors each stop has.
const NEIGHBORS: usize = if cfg!(test) { 3 } else { 40 };

pub(in crate::search::local) struct Map {
    /// For each stop, the nearest that are no depots, the nearest first.
    pub(super) near: Lists<u32>,
    /// The stops at which some quantity starts anew.
    pub(super) depots: Vec<u32>,
    pub(super) is_depot: Vec<bool>,
    /// Whether a stop can move by itself. It is no depot, and no arc from it or to it is fixed.
    pub(super) is_loose: Vec<bool>,
    /// For each stop, which successors it may have.
    allowed: fixedbitset::FixedBitSet,
    /// More than any detour costs.
    pub(super) dearest: f32,
}

impl Map {
    pub(in crate::search::local) fn new(
        route: &Route,
        root: &Domains,
        meter: &mut Meter,
    ) -> Result<Self, Stop> {
        let count = route.successors.len();
        let is_depot: Vec<_> = (0..count).map(|stop| route.is_depot(stop)).collect();
        let mut is_loose: Vec<_> = is_depot.iter().map(|is_depot| !is_depot).collect();
        let (mut allowed, mut dearest) =
            (fixedbitset::FixedBitSet::with_capacity(count * count), 0.0_f32);
        for (stop, &successor) in route.successors.iter().enumerate() {
            meter.charge(count)?;
            let is_allowed = |&next: &usize| {
                root.contains(successor, fit(next)) && (next != stop || route.is_subcircuit)
            };
            for next in (0..count).filter(is_allowed) {
                allowed.insert(stop * count + next);
                dearest = dearest.max(route.costs[stop * count + next].abs());
                if root.is_fixed(successor) {
                    (is_loose[stop], is_loose[next]) = (false, false);
                }
            }
        }
        let (dearest, mut near, mut others) = (4.0 * dearest + 1.0, Lists::new(), Vec::new());
        let arc = |from: usize, to: usize| {
            if allowed[from * count + to] { route.costs[from * count + to] } else { dearest }
        };
        for stop in 0..count {
            meter.charge(3 * count)?;
            others.clear();
            let is_other = |&other: &usize| other != stop && !is_depot[other];
            others.extend(
                (0..count)
                    .filter(is_other)
                    .map(|other| (arc(stop, other).min(arc(other, stop)), fit::<u32, _>(other))),
            );
            let nearer = |a: &(f32, u32), b: &(f32, u32)| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1));
            if others.len() > NEIGHBORS {
                others.select_nth_unstable_by(NEIGHBORS, nearer);
                others.truncate(NEIGHBORS);
            }
            others.shared_sort_by(nearer);
            near.push(others.iter().map(|other| other.1));
        }
        let depots = (0..fit(count)).filter(|&stop: &u32| is_depot[stop as usize]).collect();
        Ok(Self { near, depots, is_depot, is_loose, allowed, dearest })
    }

    #[inline]
    pub(super) fn allows(&self, from: u32, to: u32) -> bool {
        self.allowed[from as usize * self.is_depot.len() + to as usize]
    }
}
