//! Lays out the edges that a builder has collected, and gives each check its first weight.

use fixedbitset::FixedBitSet;

use super::builder::{Builder, Effect};
use super::{Cell, Edge, Function, Graph, Input, Node, Outlet, Partner};
use crate::engine::{Lists, QuickMap, SharedSort, Stop, fit};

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
        let partners = self.add_shortcuts()?;
        let mut edges = [Vec::new(), Vec::new()];
        for (from, edge) in std::mem::take(&mut self.edges) {
            self.meter.charge(1)?;
            edges[self.stage(self.end_of(edge)) as usize].push((from, edge));
        }
        let (effects, partners) =
            (self.list_effects(&mut edges)?, self.list_partners(&partners, &mut edges)?);
        let has_value = |&node: &Node| {
            !matches!(
                self.functions[node as usize],
                Function::Source | Function::Check | Function::Cost
            )
        };
        let highest = self.heights.iter().copied().max().unwrap_or(0);
        let by_depth = (0..fit(count))
            .filter(has_value)
            .map(|node| (highest - self.heights[node as usize], node));
        let order = Lists::metered(highest as usize + 1, by_depth, self.meter)?.items().to_vec();
        let inputs = Lists::metered(count, self.inputs.iter().copied(), self.meter)?;
        self.inputs = Vec::new();
        let is_movable = self.movable_nodes(&inputs, &order);
        let mut lists =
            |edges: Vec<(Node, Edge)>| Lists::metered(count, edges.iter().copied(), self.meter);
        let [hard, soft] = edges;
        Ok(Graph {
            edges: [lists(hard)?, lists(soft)?],
            inputs,
            is_movable,
            cells: self.cells,
            functions: self.functions,
            effects,
            partners,
            tables: self.tables,
            tallies: self.tallies,
            seats: self.seats,
            order,
            cost: self.cost,
            goals: self.goals,
            excesses: self.excesses,
            permutations: self.permutations,
            keys: self.keys,
            callback_terms: Vec::new(),
        })
    }

    /// 0 for a node that leads to a check, and 1 for one that leads only to the cost.
    fn stage(&self, node: Node) -> u32 {
        (!self.is_hard.contains(node as usize)).into()
    }

    /// Turns the effects into edges. Variables that have the same effects share their lists.
    fn list_effects(
        &mut self,
        edges: &mut [Vec<(Node, Edge)>; 2],
    ) -> Result<Lists<(Node, i32)>, Stop> {
        let all = std::mem::take(&mut self.effects);
        let keys: Vec<u32> =
            all.iter().map(|effect| 2 * effect.from + self.stage(effect.to)).collect();
        let grouped: Lists<u32> =
            Lists::metered(2 * self.flow.len(), keys.iter().copied().zip(0..), self.meter)?;
        let (mut effects, mut known, mut own) =
            (Lists::new(), QuickMap::default(), Vec::<Effect>::new());
        for list in 0..fit(grouped.len()) {
            let (from, edges): (Node, _) = (list / 2, &mut edges[list as usize % 2]);
            own.clear();
            own.extend(grouped[list].iter().map(|&at| all[at as usize]));
            self.meter.charge(1 + 8 * own.len())?;
            let is_sparse = own.len() <= FEW_EFFECTS
                || self.flow.span(from) > VALUES_PER_EFFECT * own.len() as u64;
            own.retain(|&Effect { value, by, to, .. }| {
                let is_edge = is_sparse || i32::try_from(by).is_err();
                edges.extend(is_edge.then_some((from, Edge::When { to, value, by })));
                !is_edge
            });
            if own.is_empty() {
                continue;
            }
            let mut entries: Vec<(i64, Node, i32)> =
                own.iter().map(|it| (it.value, it.to, fit(it.by))).collect();
            entries.shared_sort();
            let (min, max) = self.flow.range(from);
            let first = *known.entry((entries, min, max)).or_insert_with_key(|(entries, ..)| {
                let (first, mut rest) =
                    (fit::<i64, _>(effects.len()).wrapping_sub(min), &entries[..]);
                for value in min..=max {
                    let same = rest.split_off(..rest.partition_point(|it| it.0 == value));
                    effects.push(same.into_iter().flatten().map(|&(_, to, by)| (to, by)));
                }
                first
            });
            edges.push((from, Edge::ByValue { first }));
        }
        Ok(effects)
    }

    /// Gives each variable that has partners an edge to the list of them.
    fn list_partners(
        &mut self,
        all: &[(Node, Partner)],
        edges: &mut [Vec<(Node, Edge)>; 2],
    ) -> Result<Lists<Partner>, Stop> {
        let keys: Vec<u32> =
            all.iter().map(|(from, partner)| 2 * from + self.stage(partner.to)).collect();
        let count = keys.iter().max().map_or(0, |&last| last as usize + 1);
        let lists =
            Lists::metered(count, keys.iter().copied().zip(all.iter().map(|it| it.1)), self.meter)?;
        for list in (0..fit(count)).filter(|&list| !lists.places(list).is_empty()) {
            edges[list as usize % 2].push((list / 2, Edge::Pairs { list }));
        }
        Ok(lists)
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
    pub(super) fn end_of(&self, edge: Edge) -> Node {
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
            Edge::ByValue { .. } | Edge::Pairs { .. } => unreachable!("such edges are made last"),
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
                cell.outlet = Outlet::Check { weight: if sum > 0.0 { count / sum } else { 1.0 } };
            }
        }
        // Moves keep the permutations whole, and one that does not is seldom worth it.
        // A member that is added up can gain as much by a clash as there are values.
        for (checks, permutation) in self.permutations.iter().zip(&self.structure.permutations.all)
        {
            let values = if permutation.is_distinct { permutation.totals.len() } else { 1 };
            let factor = PERMUTATION_WEIGHT * values.max(1) as f32;
            for cell in &mut self.cells[checks.start as usize..checks.end as usize] {
                if let Outlet::Check { weight } = &mut cell.outlet {
                    *weight *= factor;
                }
            }
        }
        self.meter.charge(self.cells.len())
    }
}
