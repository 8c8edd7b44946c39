//! What a violation weighs against another, and against the cost.
//!
//! A check grows heavier each time that a move fails to mend it, and all slowly return to their first
//! weights. See Morris, "The breakout method for escaping from local minima", 1993, and Hutter, Tompkins
//! and Hoos, "Scaling and probabilistic smoothing", 2002.

use super::graph::{Graph, Node};
use super::index_set::IndexSet;
use super::state::State;

/// No check grows by more than this factor, so that sums of weights keep their precision.
const MOST_GROWTH: f32 = 1e6;
/// What one raise adds to a weight, as a part of it. Once the cost counts, checks are broken on purpose,
/// and quick growth would only distort it.
const GROWTH: f32 = 0.01;
const GROWTH_BESIDE_COST: f32 = 0.003;
/// After so many raises for each heavy check, the weights keep this power of their growth.
const RAISES_PER_FADING: usize = 10;
const FADING: f32 = 0.9;

pub(super) struct Weights<'a> {
    graph: &'a Graph,
    /// The checks that are heavier than at first.
    raised: IndexSet,
    /// The raises since the weights last faded.
    raises: usize,
    /// The cost that a unit of weighted violation is worth.
    pub(super) price: f64,
    growth: f32,
}

impl<'a> Weights<'a> {
    pub(super) fn new(graph: &'a Graph) -> Self {
        Self {
            graph,
            raised: IndexSet::new(graph.cells.len()),
            raises: 0,
            price: 1.0,
            growth: GROWTH,
        }
    }

    /// Goes back to the first weights, at a price that no cost outweighs.
    pub(super) fn take_up_cost(&mut self, state: &mut State<'_>) {
        (self.growth, self.price) = (GROWTH_BESIDE_COST, 1e12);
        self.fade(0.0, state);
    }

    #[inline]
    pub(super) fn raise(&mut self, check: Node, state: &mut State<'_>) {
        let (first, weight) =
            (self.graph.cells[check as usize].weight(), state.cell(check).weight());
        state.set_weight(check, (weight * (1.0 + self.growth)).min(first * MOST_GROWTH));
        self.raised.set(check, true);
        self.raises += 1;
        if self.raises > RAISES_PER_FADING * (self.raised.items().len() + 10) {
            self.fade(FADING, state);
        }
    }

    /// Each weight keeps this power of its growth.
    #[cold]
    pub(super) fn fade(&mut self, power: f32, state: &mut State<'_>) {
        self.raises = 0;
        state.meter.add(2 * self.raised.items().len());
        for place in (0..self.raised.items().len()).rev() {
            let check = self.raised.items()[place];
            let first = self.graph.cells[check as usize].weight();
            let growth = (state.cell(check).weight() / first).powf(power);
            let is_raised = growth > 1.0 + self.growth / 2.0;
            state.set_weight(check, if is_raised { first * growth } else { first });
            self.raised.set(check, is_raised);
        }
    }
}
