//! The kinds of neighborhood, with the size and the share of the work that each has earned.

use super::structure::Structure;
use crate::engine::Rng;

/// How the variables to free are found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Shape {
    Scattered,
    /// A run in the order of declaration, which is often a row or a period.
    Run,
    /// Those nearest to a random one through small constraints.
    Connected,
    /// Those nearest to a term that costs more than it must.
    Costly,
    /// Those with neighboring values, such as a window of time.
    Window,
    /// All those with some of the values, such as the items of a few bins.
    Classes,
    /// The tasks of some resources.
    Resources,
    /// Some stretches of a circuit.
    Stretches,
}

/// What is kept of the others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Keep {
    Values,
    /// Times keep only their order, so that the whole schedule can close up.
    Orders,
}

#[derive(Clone, Copy)]
pub(super) struct Arm {
    pub(super) shape: Shape,
    pub(super) keep: Keep,
    /// The share of the variables to free.
    pub(super) fraction: f64,
    uses: f64,
    /// Its recent gains and work.
    gains: f64,
    work: f64,
}

const FIRST_FRACTION: f64 = 0.15;
/// How much a use of an arm still counts after the next.
const FADING: f64 = 0.97;
/// The gains with which every arm is credited, so that none is given up.
const BENEFIT_OF_DOUBT: f64 = 0.25;

pub(super) struct Arms(Vec<Arm>);

impl Arms {
    pub(super) fn new(structure: &Structure) -> Self {
        use Shape::{Classes, Connected, Costly, Resources, Run, Scattered, Stretches, Window};
        let mut kinds =
            [Scattered, Run, Connected, Window, Classes].map(|it| (it, Keep::Values)).to_vec();
        kinds.extend((structure.terms.len() > 1).then_some((Costly, Keep::Values)));
        kinds.extend((!structure.circuits.is_empty()).then_some((Stretches, Keep::Values)));
        if !structure.times.is_empty() {
            kinds.extend([Scattered, Run, Connected, Window].map(|it| (it, Keep::Orders)));
            kinds.extend((structure.resources.len() > 1).then_some((Resources, Keep::Orders)));
        }
        let arm = |(shape, keep)| Arm {
            shape,
            keep,
            fraction: FIRST_FRACTION,
            uses: 0.0,
            gains: 0.0,
            work: 0.0,
        };
        Self(kinds.into_iter().map(arm).collect())
    }

    pub(super) fn get(&self, arm: usize) -> Arm {
        self.0[arm]
    }

    /// Each once, and then each in proportion to its gains for its work.
    pub(super) fn pick(&self, rng: &mut Rng) -> usize {
        let yield_of = |arm: &Arm| (arm.gains + BENEFIT_OF_DOUBT) / arm.work;
        let unused = self.0.iter().rposition(|arm| arm.uses == 0.0);
        unused.unwrap_or_else(|| rng.weighted(self.0.iter().map(yield_of)))
    }

    /// A neighborhood that was searched to the end could have been larger, and any other smaller.
    pub(super) fn learn(&mut self, arm: usize, gains: bool, is_exhausted: bool, work: u64) {
        let arm = &mut self.0[arm];
        arm.uses += 1.0;
        arm.gains = FADING * arm.gains + f64::from(u8::from(gains));
        arm.work = FADING * arm.work + work as f64 + 1.0;
        let step = 1.0 + (1.0 / arm.uses.sqrt()).max(0.1);
        let odds =
            arm.fraction / (1.0 - arm.fraction) * if is_exhausted { step } else { 1.0 / step };
        let (fraction, keep) = ((odds / (1.0 + odds)).clamp(1e-6, 0.99), arm.keep);
        arm.fraction = fraction;
        // Those not tried yet start from what their kin have found out.
        self.0
            .iter_mut()
            .filter(|it| it.uses == 0.0 && it.keep == keep)
            .for_each(|it| it.fraction = fraction);
    }
}
