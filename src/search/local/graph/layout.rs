//! Lays out the edges that a builder has collected, and gives each check its first weight.

use fixedbitset::FixedBitSet;

use super::builder::{Builder, Effect};
use super::{Cell, Edge, Function, Graph, Input, Node};
use crate::engine::{Lists, Stop, fit};

/// A node's effects are indexed by value if there is one for every so many values. If not, each is an edge.
const VALUES_PER_EFFECT: u64 = 32;
/// So few effects are always edges.
const FEW_EFFECTS: usize = 2;
/// How much heavier the checks of a permutation are than others.
const PERMUTATION_WEIGHT: f32 = 16.0;

impl Builder<'_> {
    pub(super) fn lay_out(mut self) -> Result<Graph, Stop> {
        let count = self.cells.len();
        self.weigh_checks()?;
        let (hard, mut soft): (Vec<_>, Vec<_>) = std::mem::take(&mut self.edges)
            .into_iter()
            .partition(|it| self.is_hard.contains(self.end_of(it.1) as usize));
        let (mut hard, mut effects) = (hard, Lists::new());
        let stage = |effect: &Effect| u32::from(!self.is_hard.contains(effect.to as usize));
        let keyed =
            self.effects.iter().zip(0..).map(|(effect, at)| (2 * effect.from + stage(effect), at));
        let grouped: Lists<u32> = Lists::metered(2 * self.flow.len(), keyed, self.meter)?;
        let mut own = Vec::new();
        for list in 0..fit(grouped.len()) {
            let (from, edges): (Node, _) =
                (list / 2, if list % 2 == 0 { &mut hard } else { &mut soft });
            own.clear();
            own.extend(grouped[list].iter().map(|&at| self.effects[at as usize]));
            self.meter.charge(1 + 8 * own.len())?;
            if own.len() <= FEW_EFFECTS
                || self.flow.span(from) > VALUES_PER_EFFECT * own.len() as u64
            {
                edges.extend(
                    own.iter()
                        .map(|&Effect { value, by, to, .. }| (from, Edge::When { to, value, by })),
                );
                continue;
            }
            let (min, max) = self.flow.range(from);
            edges.push((
                from,
                Edge::ByValue { first: fit::<i64, _>(effects.len()).wrapping_sub(min) },
            ));
            own.sort_unstable_by_key(|effect| (effect.value, effect.to));
            let mut rest = &own[..];
            for value in min..=max {
                let (same, later) =
                    rest.split_at(rest.iter().take_while(|it| it.value == value).count());
                let total = |part: &[Effect]| {
                    (part[0].to, part.iter().fold(0, |sum: i64, it| sum.wrapping_add(it.by)))
                };
                effects.push(same.chunk_by(|a, b| a.to == b.to).map(total));
                rest = later;
            }
        }
        self.effects = Vec::new();
        let has_value = |&node: &Node| {
            !matches!(
                self.functions[node as usize],
                Function::Source | Function::Check | Function::Cost
            )
        };
        let highest = self.cells.iter().map(|cell| cell.height).max().unwrap_or(0);
        let by_depth = (0..fit(count))
            .filter(has_value)
            .map(|node| (highest - self.cells[node as usize].height, node));
        let order = Lists::metered(highest as usize + 1, by_depth, self.meter)?.items().to_vec();
        let inputs = Lists::metered(count, self.inputs.iter().copied(), self.meter)?;
        self.inputs = Vec::new();
        let is_movable = self.movable_nodes(&inputs, &order);
        let mut lists =
            |edges: Vec<(Node, Edge)>| Lists::metered(count, edges.iter().copied(), self.meter);
        Ok(Graph {
            edges: [lists(hard)?, lists(soft)?],
            inputs,
            is_movable,
            cells: self.cells,
            functions: self.functions,
            effects,
            tables: self.tables,
            tallies: self.tallies,
            seats: self.seats,
            order,
            cost: self.cost,
            goals: self.goals,
            excesses: self.excesses,
            permutations: self.permutations,
            keys: self.keys,
        })
    }

    /// The nodes that depend on a variable with several values. A node of a tally counts as one if a
    /// member does.
    fn movable_nodes(&self, inputs: &Lists<Input>, order: &[Node]) -> FixedBitSet {
        let mut movable = FixedBitSet::with_capacity(self.cells.len());
        let is_open = |cell: &Cell| cell.least < cell.most;
        let nodes = || self.cells.iter().zip(&self.functions).enumerate();
        movable.extend(
            nodes()
                .filter(|(_, (cell, it))| matches!(it, Function::Source) && is_open(cell))
                .map(|it| it.0),
        );
        for tally in &self.tallies {
            let members = &self.seats[tally.seats.start as usize..tally.seats.end as usize];
            if members.iter().any(|member| is_open(&self.cells[member.0 as usize])) {
                movable.insert_range(tally.nodes.start as usize..tally.nodes.end as usize);
            }
        }
        let checks =
            nodes().filter(|(_, (_, it))| matches!(it, Function::Check)).map(|it| fit(it.0));
        for node in order.iter().copied().chain(checks) {
            if inputs[node].iter().any(|input| movable[input.from as usize]) {
                movable.insert(node as usize);
            }
        }
        movable
    }

    /// A node that an edge leads to.
    fn end_of(&self, edge: Edge) -> Node {
        match edge {
            Edge::Scaled { to, .. }
            | Edge::When { to, .. }
            | Edge::Clash { to, .. }
            | Edge::Negative { to } => to,
            Edge::Tally { seat, .. } => {
                self.tallies[self.tallies.partition_point(|tally| tally.seats.end <= seat)]
                    .nodes
                    .start
            }
            Edge::ByValue { .. } => unreachable!("such edges are made from effects, later"),
        }
    }

    /// A check weighs 1 for a violation by its typical term, so that hours and minutes weigh the same.
    fn weigh_checks(&mut self) -> Result<(), Stop> {
        let mut terms = vec![(0.0_f32, 0.0_f32); self.cells.len()];
        let mut note = |to: Node, by: i64| {
            let (sum, count) = &mut terms[to as usize];
            (*sum, *count) = (*sum + (by as f32).abs(), *count + f32::from(by != 0));
        };
        for &(_, edge) in &self.edges {
            self.meter.charge(1)?;
            match edge {
                Edge::Scaled { to, by } => note(to, by),
                Edge::Tally { by, .. } => note(self.end_of(edge), by.into()),
                _ => {}
            }
        }
        for effect in &self.effects {
            self.meter.charge(1)?;
            note(effect.to, effect.by);
        }
        for tally in &self.tallies {
            let first = terms[tally.nodes.start as usize];
            terms[tally.nodes.start as usize..tally.nodes.end as usize].fill(first);
        }
        for ((cell, function), (sum, count)) in
            self.cells.iter_mut().zip(&self.functions).zip(terms)
        {
            if matches!(function, Function::Check) {
                cell.weight = if sum > 0.0 { count / sum } else { 1.0 };
            }
        }
        // Moves keep the permutations whole, and one that does not is seldom worth it.
        // A member that is added up can gain as much by a clash as there are values.
        for (checks, permutation) in self.permutations.iter().zip(&self.structure.permutations.all)
        {
            let values = if permutation.is_distinct { permutation.totals.len() } else { 1 };
            let factor = PERMUTATION_WEIGHT * values.max(1) as f32;
            checks.clone().for_each(|check| self.cells[check as usize].weight *= factor);
        }
        self.meter.charge(self.cells.len())
    }
}
