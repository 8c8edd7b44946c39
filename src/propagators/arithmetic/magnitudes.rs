//! The bounds of an operation's three variables once each has a sign, so that none is negative.

use crate::engine::{Axis, Failure, Filtered, Store, Var};

/// The positions of the operands and the result.
pub(super) const A: usize = 0;
pub(super) const B: usize = 1;
pub(super) const RESULT: usize = 2;

/// A bound on the magnitude at a position.
#[derive(Clone, Copy)]
pub(crate) enum Bound {
    Min(usize, i128),
    Max(usize, i128),
}

/// One choice of signs, and the inclusive range of each magnitude under it.
pub(crate) struct Magnitudes<'a> {
    pub(super) vars: [Var; 3],
    pub(super) signs: [Axis; 3],
    pub(super) ranges: [(i128, i128); 3],
    /// Present if no other signs are possible. Each new bound is then imposed with its reason.
    pub(super) store: Option<&'a mut Store>,
}

impl Magnitudes<'_> {
    #[inline]
    pub(super) fn min(&self, position: usize) -> i128 {
        self.ranges[position].0
    }

    #[inline]
    pub(super) fn max(&self, position: usize) -> i128 {
        self.ranges[position].1
    }

    /// The current minimum, as part of a reason.
    #[inline]
    pub(super) fn floor(&self, position: usize) -> Bound {
        Bound::Min(position, self.min(position))
    }

    /// The current maximum, as part of a reason.
    #[inline]
    pub(super) fn ceiling(&self, position: usize) -> Bound {
        Bound::Max(position, self.max(position))
    }

    /// Imposes a bound that follows from `reason` and the signs of the operands.
    #[inline]
    pub(super) fn infer(&mut self, bound: Bound, reason: &[Bound]) -> Filtered {
        match bound {
            Bound::Min(position, min) if min <= self.min(position) => Ok(()),
            Bound::Max(position, max) if max >= self.max(position) => Ok(()),
            _ => self.tighten(bound, reason),
        }
    }

    fn tighten(&mut self, bound: Bound, reason: &[Bound]) -> Filtered {
        let Self { vars, signs, .. } = *self;
        let (Bound::Min(position, _) | Bound::Max(position, _)) = bound;
        let range = &mut self.ranges[position];
        let Some(store) = &mut self.store else {
            match bound {
                Bound::Min(_, min) => range.0 = min,
                Bound::Max(_, max) => range.1 = max,
            }
            return if range.0 <= range.1 { Ok(()) } else { Err(Failure) };
        };
        store.because(|why| {
            for &bound in reason.iter().chain(&[Bound::Min(A, 0), Bound::Min(B, 0)]) {
                why.literal(match bound {
                    Bound::Min(at, min) => signs[at].at_least(vars[at], min),
                    Bound::Max(at, max) => signs[at].at_most(vars[at], max),
                });
            }
        });
        let (var, sign) = (vars[position], signs[position]);
        match bound {
            Bound::Min(_, min) => sign.set_min(store, var, min)?,
            Bound::Max(_, max) => sign.set_max(store, var, max)?,
        }
        *range = sign.bounds(store, var);
        Ok(())
    }
}

/// The sign of a product or a quotient.
pub(super) fn multiplied(a: Axis, b: Axis) -> Axis {
    if a == b { Axis::Forward } else { Axis::Mirrored }
}
