//! What a search keeps for each node: its sum, and where a change of that sum goes.

use super::{Node, REACH};

/// A function of a node's sum and its range.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::search::local) enum Curve {
    /// The number in the range that is nearest to the sum.
    Clamp,
    /// 1 if the sum is in the range, and 0 if not.
    Inside,
    Outside,
    /// The distance from the sum to the range.
    Distance,
    /// The distance from the sum to the nearest number outside the range.
    Depth,
    /// The magnitude of the sum, held to the range.
    Abs,
    /// The entry of [`Graph::tables`](super::Graph::tables) at the sum.
    Lookup,
}

/// Where a change of a sum goes.
#[derive(Clone, Copy)]
pub(in crate::search::local) enum Outlet {
    /// The node is a check, and one unit of its violation has this weight.
    Check { weight: f32 },
    /// The node waits in the queue. It is higher than all that it feeds.
    Queue { height: u32 },
    /// Its only reader gets the change of its value, times a factor, at once. The value is not stored.
    Relay { curve: Curve, by: i16, to: Node },
    /// A relay whose reader is the cost.
    Cost { curve: Curve, by: i32 },
}

/// The sum stands beside the constants that are needed with it, so that a change reads one cache line.
#[derive(Clone, Copy)]
#[repr(align(32))]
pub(in crate::search::local) struct Cell {
    pub(in crate::search::local) sum: i64,
    pub(in crate::search::local) least: i64,
    pub(in crate::search::local) most: i64,
    pub(in crate::search::local) outlet: Outlet,
}

impl Curve {
    pub(super) fn inside_if(is_inside: bool) -> Self {
        if is_inside { Self::Inside } else { Self::Outside }
    }
}

impl Cell {
    pub(super) fn new((least, most): (i64, i64)) -> Self {
        Self { sum: 0, least, most, outlet: Outlet::Queue { height: 0 } }
    }

    /// It is zero unless the node is a check.
    #[inline(always)]
    pub(in crate::search::local) fn weight(&self) -> f32 {
        if let Outlet::Check { weight } = self.outlet { weight } else { 0.0 }
    }

    /// The distance from a sum to the range.
    #[inline(always)]
    pub(in crate::search::local) fn distance(&self, sum: i64) -> i64 {
        self.least.wrapping_sub(sum).max(sum.wrapping_sub(self.most)).max(0)
    }

    /// The value of a curve at any sum, since a relay also sees those that a move only passes through.
    #[inline(always)]
    pub(in crate::search::local) fn at(&self, curve: Curve, sum: i64, tables: &[i64]) -> i64 {
        let hold = |value: i64| value.max(self.least).min(self.most);
        match curve {
            Curve::Clamp => hold(sum),
            Curve::Inside => (self.least <= sum && sum <= self.most).into(),
            Curve::Outside => (sum < self.least || self.most < sum).into(),
            Curve::Distance => self.distance(sum).min(REACH >> 24),
            Curve::Depth => {
                sum.saturating_sub(self.least)
                    .min(self.most.saturating_sub(sum))
                    .clamp(-1, REACH >> 24)
                    + 1
            }
            Curve::Abs => hold(sum.saturating_abs()),
            Curve::Lookup => {
                usize::try_from(sum).ok().and_then(|at| tables.get(at)).map_or(0, |&it| it)
            }
        }
    }

    /// How much a curve rises from an earlier sum to the present one.
    #[inline(always)]
    pub(in crate::search::local) fn rise(&self, curve: Curve, earlier: i64, tables: &[i64]) -> i64 {
        self.at(curve, self.sum, tables).wrapping_sub(self.at(curve, earlier, tables))
    }
}
