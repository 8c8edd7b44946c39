//! Smooths the maxima and minima in the cost, such as those of a rule on fairness.
//!
//! If twenty nurses have the most nights, no single move lowers that maximum, and the cost gives no direction.
//! So a move is also judged by how *crowded* it leaves the peak. That is the amount by which the smooth maximum
//! `w * ln(sum of exp(x / w))`, known as log-sum-exp, exceeds the true one. Here `w` is a width. The record of
//! the best solution still goes by the true cost.

use fixedbitset::FixedBitSet;

use super::graph::{Function, Graph, Node};
use super::state::State;
use crate::engine::{Axis, Lists, Meter, QuickMap, Stop};
use crate::model::Term;
use crate::structure::Dataflow;

/// With fewer operands, moves that change nothing soon break a tie by chance.
const LEAST_OPERANDS: usize = if cfg!(test) { 2 } else { 8 };
/// An operand so many widths below the peak does not count.
const DEEPEST: f64 = 8.0;
/// One so many widths above it counts as no higher, so that totals keep their precision.
const HIGHEST: f64 = 16.0;

/// A maximum that raises the cost, or a minimum that lowers it.
struct Peak {
    node: Node,
    /// 1 for a maximum, and -1 for a minimum.
    sign: f64,
    /// What one unit of it costs.
    price: f64,
    operands: Vec<Node>,
}

/// The peaks of a cost. Threads share them.
pub(super) struct Peaks {
    all: Vec<Peak>,
    /// For each node, the peaks of which it is an operand.
    readers: Lists<u32>,
}

impl Peaks {
    /// It follows the cost down through its sums, each of which comes before its terms.
    pub(super) fn find(
        graph: &Graph,
        flow: &Dataflow<'_>,
        objective: &[Term],
        meter: &mut Meter,
    ) -> Result<Self, Stop> {
        let mut prices = QuickMap::<Node, f64>::default();
        for term in objective {
            if let Term::Linear(var, by) = *term {
                *prices.entry(var).or_default() += by as f64;
            }
        }
        let (mut all, mut is_opened) = (Vec::new(), FixedBitSet::new());
        for &node in flow.order.iter().rev() {
            meter.charge(2)?;
            let Some(&price) = prices.get(&node) else { continue };
            for (input, by) in flow.sum(node).map(|sum| sum.0).unwrap_or_default() {
                meter.charge(4)?;
                *prices.entry(input).or_default() += price * by as f64;
            }
            let Function::Extremum(axis, _) = graph.functions[node as usize] else { continue };
            let sign = if axis == Axis::Forward { 1.0 } else { -1.0 };
            if sign * price > 0.0 {
                let operands = leaves(graph, node, axis, &mut is_opened);
                meter.charge(operands.len())?;
                let peak = Peak { node, sign, price: sign * price, operands };
                all.extend((peak.operands.len() >= LEAST_OPERANDS).then_some(peak));
            }
        }
        let links: Vec<(Node, u32)> = (0..)
            .zip(&all)
            .flat_map(|(place, peak)| peak.operands.iter().map(move |&operand| (operand, place)))
            .collect();
        let count = if all.is_empty() { 0 } else { graph.cells.len() };
        Ok(Self { readers: Lists::metered(count, links.iter().copied(), meter)?, all })
    }
}

/// The operands of an extremum, and those of the like ones within it. Each is opened only once, which keeps
/// a chain of running maxima linear.
fn leaves(graph: &Graph, top: Node, axis: Axis, is_opened: &mut FixedBitSet) -> Vec<Node> {
    let (mut leaves, mut pending) = (Vec::new(), vec![top]);
    while let Some(node) = pending.pop() {
        match &graph.functions[node as usize] {
            Function::Extremum(own, operands)
                if *own == axis && !is_opened.contains(node as usize) =>
            {
                is_opened.grow_and_insert(node as usize);
                pending.extend(operands);
            }
            _ => leaves.push(node),
        }
    }
    leaves
}

/// The operands near one peak, as of the last accepted move.
#[derive(Clone, Copy, Default)]
struct Crowd {
    /// The value of the peak.
    top: i64,
    width: f64,
    /// The sum of what the operands [count](Self::count).
    total: f64,
    /// What the move in hand adds to that.
    rise: f64,
}

impl Crowd {
    fn new(peak: &Peak, state: &State<'_>) -> Self {
        let (top, values) =
            (state.value(peak.node), peak.operands.iter().map(|&it| state.value(it)));
        // The step down to the next value is the one scale that suits both counts and minutes.
        let step = values.clone().map(|value| value.abs_diff(top)).filter(|&it| it > 0).min();
        let crowd = Self { top, width: step.unwrap_or(1) as f64, ..Self::default() };
        Self { total: values.map(|value| crowd.count(peak, value)).sum(), ..crowd }
    }

    /// How many widths a value lies beyond the peak.
    #[inline]
    fn height(&self, peak: &Peak, value: i64) -> f64 {
        peak.sign * value.saturating_sub(self.top) as f64 / self.width
    }

    /// An operand at the peak counts as 1.
    #[inline]
    fn count(&self, peak: &Peak, value: i64) -> f64 {
        let height = self.height(peak, value);
        if height < -DEEPEST { 0.0 } else { height.min(HIGHEST).exp() }
    }

    /// How far the smooth peak lies beyond the true one, given the total and the true one's value.
    fn crowding(&self, peak: &Peak, total: f64, top: i64) -> f64 {
        self.width
            * (total.max(f64::MIN_POSITIVE).ln() - self.height(peak, top).max(-DEEPEST)).max(0.0)
    }
}

/// How crowded the peaks are in one search.
pub(super) struct Crowds<'a> {
    peaks: &'a Peaks,
    all: Vec<Crowd>,
    /// The peaks whose operands the move in hand has changed.
    touched: Vec<u32>,
}

impl<'a> Crowds<'a> {
    pub(super) fn new(peaks: &'a Peaks, state: &mut State<'_>) -> Self {
        state.meter.add(peaks.readers.items().len());
        let all = peaks.all.iter().map(|peak| Crowd::new(peak, state)).collect();
        Self { peaks, all, touched: Vec::new() }
    }

    /// Crowds that price nothing.
    pub(super) fn none(peaks: &'a Peaks) -> Self {
        Self { peaks, all: Vec::new(), touched: Vec::new() }
    }

    #[inline]
    pub(super) fn is_empty(&self) -> bool {
        self.all.is_empty()
    }

    /// What a priced move adds to the cost by the crowding.
    #[inline]
    pub(super) fn price(&mut self, state: &mut State<'_>) -> f64 {
        if self.is_empty() { 0.0 } else { self.price_changes(state) }
    }

    fn price_changes(&mut self, state: &mut State<'_>) -> f64 {
        self.touched.drain(..).for_each(|place| self.all[place as usize].rise = 0.0);
        for change in state.changes() {
            for &place in &self.peaks.readers[change.node] {
                let (peak, crowd) =
                    (&self.peaks.all[place as usize], &mut self.all[place as usize]);
                self.touched.push(place);
                crowd.rise += crowd.count(peak, change.to) - crowd.count(peak, change.from);
            }
        }
        state.meter.add(state.changes().len() / 4 + self.touched.len());
        self.touched.sort_unstable();
        self.touched.dedup();
        let price = |&place: &u32| {
            let (peak, crowd) = (&self.peaks.all[place as usize], &self.all[place as usize]);
            let after = crowd.crowding(peak, crowd.total + crowd.rise, state.value(peak.node));
            peak.price * (after - crowd.crowding(peak, crowd.total, crowd.top))
        };
        self.touched.iter().map(price).sum()
    }

    /// Keeps the move that was last priced.
    #[inline]
    pub(super) fn accept(&mut self, state: &mut State<'_>) {
        for place in self.touched.drain(..) {
            let (peak, crowd) = (&self.peaks.all[place as usize], &mut self.all[place as usize]);
            if state.value(peak.node) == crowd.top {
                crowd.total += std::mem::take(&mut crowd.rise);
            } else {
                state.meter.add(peak.operands.len());
                *crowd = Crowd::new(peak, state);
            }
        }
    }

    #[cfg(test)]
    pub(super) fn assert_equals_recount(&self, state: &State<'_>) {
        for (peak, crowd) in self.peaks.all.iter().zip(&self.all) {
            let counts =
                peak.operands.iter().map(|&it| crowd.count(peak, state.computed_value(it)));
            assert!((counts.sum::<f64>() - crowd.total).abs() < 1e-4 * (1.0 + crowd.total));
            assert_eq!(crowd.top, state.value(peak.node));
        }
    }
}
