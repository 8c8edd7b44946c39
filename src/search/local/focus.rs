//! Finds a variable that is to blame for a violation or a cost, by a random walk down the graph.

use super::graph::{Cell, Curve, Function, Input, Node};
use super::state::State;
use super::{Ground, Handle};
use crate::engine::{Axis, Rng, fit};

/// A walk looks at no more inputs of one node than this.
const MOST_INPUTS_SEEN: usize = 48;
/// It gives up after so many steps.
const LONGEST_WALK: usize = 64;

/// A source to change, and how.
#[derive(Clone, Copy)]
pub(super) struct Target {
    pub(super) node: Node,
    /// 1 if it should rise, -1 if it should fall, and 0 if that is not known.
    pub(super) direction: i8,
    /// A value that would help.
    pub(super) value: Option<i64>,
}

impl Target {
    pub(super) fn any(node: Node) -> Self {
        Self { node, direction: 0, value: None }
    }
}

/// The way from a sum to the range.
#[inline]
fn inward(cell: &Cell) -> i8 {
    i8::from(cell.sum < cell.least) - i8::from(cell.sum > cell.most)
}

/// A source whose change may mend a check or lower the cost.
#[inline]
pub(super) fn culprit(
    ground: &Ground<'_>,
    state: &mut State<'_>,
    start: Node,
    rng: &mut Rng,
) -> Option<Target> {
    let mut target = Target { node: start, direction: -1, value: None };
    for _ in 0..LONGEST_WALK {
        let (Target { node, direction, .. }, cell) = (target, state.cell(target.node));
        let direction = match &ground.graph.functions[node as usize] {
            Function::Source => return Some(target),
            Function::Check | Function::Curve(Curve::Distance) => -direction * inward(cell),
            Function::Cost | Function::Curve(Curve::Clamp) | Function::Extremum(..) => direction,
            Function::Curve(Curve::Inside | Curve::Outside) if inward(cell) != 0 => inward(cell),
            Function::Curve(Curve::Inside | Curve::Outside) => {
                let (below, above) = (cell.sum.abs_diff(cell.least), cell.sum.abs_diff(cell.most));
                i8::from(above < below) - i8::from(below < above)
            }
            Function::Curve(Curve::Abs) => direction * fit::<i8, _>(cell.sum.signum()),
            Function::Overlap(_) | Function::Curve(Curve::Depth) => rng.pick(&[-1, 1]),
            Function::Curve(Curve::Lookup)
            | Function::Pair(..)
            | Function::Mapped(_)
            | Function::Computed
            | Function::Formula(..)
            | Function::Violation(..) => 0,
        };
        state.meter.add(2);
        target = member(ground, state, node, direction, rng)
            .or_else(|| input(ground, state, node, direction, rng))?;
    }
    None
}

/// For a node of a tally, a member that should leave it or come to it.
#[inline]
fn member(
    ground: &Ground<'_>,
    state: &State<'_>,
    node: Node,
    direction: i8,
    rng: &mut Rng,
) -> Option<Target> {
    let (graph, tally) = (&ground.graph, ground.graph.tally_of(node)?);
    if !graph.inputs[node].is_empty() && rng.below(4) == 0 {
        return None;
    }
    if direction > 0 {
        let (member, first) =
            graph.seats[tally.seats.start as usize + rng.below(tally.seats.len())];
        return Some(Target {
            node: member,
            direction: 0,
            value: Some(i64::from(node).wrapping_sub(first)),
        });
    }
    let starts = (node + 1).saturating_sub(tally.length).max(tally.nodes.start)..=node;
    let (mut chosen, mut count) = (None, 0);
    for seat in starts.rev().flat_map(|start| state.occupancy().seats(start)).take(MOST_INPUTS_SEEN)
    {
        let member = graph.seats[seat as usize].0;
        count += usize::from(graph.can_change(member));
        if graph.can_change(member) && (count == 1 || rng.below(count) == 0) {
            chosen = Some(Target::any(member));
        }
    }
    chosen
}

/// An input that can move the sum of a node in a direction, or else any.
#[inline]
fn input(
    ground: &Ground<'_>,
    state: &mut State<'_>,
    node: Node,
    direction: i8,
    rng: &mut Rng,
) -> Option<Target> {
    let inputs = &ground.graph.inputs[node];
    let is_critical = |input: &Input| match ground.graph.functions[node as usize] {
        Function::Extremum(axis, _) if (axis == Axis::Forward) == (direction < 0) => {
            state.value(input.from) == state.value(node)
        }
        _ => true,
    };
    let (mut last, mut seen) = (None, 0);
    while seen < MOST_INPUTS_SEEN.min(2 * inputs.len()) {
        let input = rng.pick(inputs);
        let (from, direction, cell) = (input.from, direction * input.slope, state.cell(input.from));
        let (now, value) = (
            state.computed_value(from),
            input.offset.map(|offset| cell.least.wrapping_add(offset.into())),
        );
        let (target, helps) = match value {
            Some(value) if direction > 0 => {
                let is_allowed =
                    ground.handle(from) != Handle::Decision || ground.space.contains(from, value);
                let direction = i8::from(now < value) - i8::from(now > value);
                (Target { node: from, direction, value: Some(value) }, now != value && is_allowed)
            }
            Some(value) => (Target::any(from), now == value || direction == 0),
            None => {
                let (least, most) = match ground.graph.functions[from as usize] {
                    Function::Curve(Curve::Inside | Curve::Outside) => (0, 1),
                    Function::Curve(Curve::Distance | Curve::Depth) => (0, i64::MAX),
                    _ => (cell.least, cell.most),
                };
                let has_room =
                    direction == 0 || if direction > 0 { now < most } else { now > least };
                (Target { node: from, direction, value: None }, has_room && is_critical(&input))
            }
        };
        (last, seen) = (Some(target), seen + 1);
        if helps {
            break;
        }
    }
    state.meter.add(seen);
    last
}
