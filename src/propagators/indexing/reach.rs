//! What the remaining edges of a circuit imply, by one depth-first search from a required root.
//!
//! Nodes are known by their *places* in the order of visiting, so that a subtree is a range. No edge
//! leads from a subtree of the root to a later one. The cycle must therefore run through them from
//! the last to the first, and each reason says that some ranges have no other way out.

use std::ops::Range;

use super::circuit::{Nodes, code};
use crate::engine::{
    Declarations, Declared, Domains, Event, Failure, Filtered, Literal, Propagator, Schedule,
    Store, Var, Why, fit,
};
use crate::propagators::pruning::{Cursor, bits_of, cite_absent};

/// A graph with more edges would take over a millisecond at each node, and is too dense to cut.
const MOST_EDGES: u64 = if cfg!(test) { 24 } else { 1 << 18 };

/// A reason that would look at more edges is left to the engine, to keep its memory linear.
const MOST_CITED: u64 = if cfg!(test) { 16 } else { 1 << 16 };

const UNSEEN: usize = usize::MAX;

pub(super) struct Reach {
    nodes: Nodes,
    declared: Vec<Declared>,
}

#[derive(Default)]
struct Tree {
    /// The nodes by place, and the place of each.
    order: Vec<usize>,
    places: Vec<usize>,
    /// By place: where its subtree ends, and the lowest place that an edge from there leads to.
    ends: Vec<usize>,
    lows: Vec<usize>,
    path: Vec<(usize, Cursor)>,
}

impl Tree {
    fn nodes(&self, places: Range<usize>) -> impl Iterator<Item = usize> + Clone {
        self.order[places].iter().copied()
    }

    fn subtree(&self, place: usize) -> Range<usize> {
        place..self.ends[place]
    }

    fn enter(&mut self, node: usize) -> usize {
        let place = self.order.len();
        self.places[node] = place;
        self.order.push(node);
        self.ends.push(place);
        self.lows.push(place);
        place
    }
}

impl Reach {
    pub(super) fn new(nodes: Nodes, declared: &Declarations) -> Self {
        let declared = nodes.successors.iter().map(|&var| declared[var].clone()).collect();
        Self { nodes, declared }
    }

    fn var(&self, node: usize) -> Var {
        self.nodes.successors[node]
    }

    fn search(&self, store: &mut Store, root: usize, tree: &mut Tree) -> Filtered {
        for list in [&mut tree.order, &mut tree.places, &mut tree.ends, &mut tree.lows] {
            list.clear();
        }
        tree.path.clear();
        tree.places.resize(self.nodes.len(), UNSEEN);
        let (mut place, mut edges) = (tree.enter(root), Cursor::new(store, self.var(root)));
        loop {
            while let Some(next) = edges.next(store).map(fit::<usize, _>) {
                if tree.places[next] == UNSEEN {
                    store.charge(2 + store.size(self.var(next)) / 4)?;
                    tree.path.push((place, edges));
                    (place, edges) = (tree.enter(next), Cursor::new(store, self.var(next)));
                } else {
                    tree.lows[place] = tree.lows[place].min(tree.places[next]);
                }
            }
            tree.ends[place] = tree.order.len();
            let low = tree.lows[place];
            let Some(parent) = tree.path.pop() else { return Ok(()) };
            (place, edges) = parent;
            tree.lows[place] = tree.lows[place].min(low);
        }
    }

    /// The nodes that a node was declared to lead to.
    fn declared_edges(&self, node: usize) -> impl Iterator<Item = usize> + Clone {
        let (last, domain) = (code(self.nodes.len()) - 1, &self.declared[node]);
        let (range, list) = match domain {
            Declared::Range(min, max) => (Some(*min.max(&0)..=*max.min(&last)), &[][..]),
            Declared::List(values) => (None, &values[..]),
        };
        let listed = list.iter().copied().filter(move |value| (0..=last).contains(value));
        range.into_iter().flatten().chain(listed).map(fit)
    }

    /// States that each `required` node is so, and that the nodes at `places` have only the edges
    /// that `may_lead` allows from one place to another.
    fn because_confined(
        &self,
        store: &mut Store,
        tree: &Tree,
        required: &[usize],
        places: Range<usize>,
        may_lead: impl Fn(usize, usize) -> bool,
    ) -> Filtered {
        store.charge(places.len())?;
        let mut work = 0;
        let cite = |why: &mut Why<'_>, place: usize| {
            let (node, domains) = (tree.order[place], why.domains);
            let barred = self.declared_edges(node).filter(|&to| !may_lead(place, tree.places[to]));
            match self.var(node) {
                var if domains.is_word(var) => {
                    why.literal(Literal::Within(var, !bits_of(domains, var, barred.map(code))));
                }
                var if domains.is_fixed(var) => why.domain(var),
                var => cite_absent(why, var, barred.map(code)),
            }
        };
        store.because(|why| {
            let edges = |node: usize| self.declared[node].size().min(self.nodes.len() as u64);
            let open = |&node: &usize| !why.domains.is_fixed(self.var(node));
            work = tree.nodes(places.clone()).filter(open).map(edges).sum();
            if work <= MOST_CITED {
                required.iter().for_each(|&node| self.nodes.cite_required(why, node));
                places.for_each(|place| cite(why, place));
            }
        });
        if work > MOST_CITED {
            store.forget_reason();
        }
        store.charge(work.min(MOST_CITED))
    }

    fn required_in(&self, domains: &Domains, tree: &Tree, places: Range<usize>) -> Option<usize> {
        tree.nodes(places).find(|&node| self.nodes.is_required(domains, node))
    }

    /// Leaves out the nodes that cannot reach the root, or that it cannot reach.
    fn cut_off(&self, store: &mut Store, tree: &Tree) -> Filtered {
        let (root, reached) = (tree.order[0], tree.order.len());
        let is_out = |store: &Store, node| {
            self.nodes.is_subcircuit && self.nodes.next(store, node) == Some(node)
        };
        // Inner subtrees come first, for their shorter reasons.
        for place in (1..reached).rev().filter(|&place| tree.lows[place] == place) {
            let closed = tree.subtree(place);
            if !is_out(store, tree.order[place]) {
                let stays = |_, to| closed.contains(&to);
                self.because_confined(store, tree, &[root], closed.clone(), stays)?;
                self.nodes.leave_out(store, tree.nodes(closed))?;
            }
        }
        let unseen = (0..self.nodes.len()).filter(|&node| tree.places[node] == UNSEEN);
        if unseen.clone().all(|node| is_out(store, node)) {
            return Ok(());
        }
        self.because_confined(store, tree, &[root], 0..reached, |_, to| to != UNSEEN)?;
        self.nodes.leave_out(store, unseen)
    }

    /// Whether an edge leads from the places `from` to the places `to`.
    fn has_edge(
        &self,
        store: &mut Store,
        tree: &Tree,
        from: Range<usize>,
        to: Range<usize>,
    ) -> Result<bool, Failure> {
        for var in tree.nodes(from).map(|node| self.var(node)).take_while(|_| !to.is_empty()) {
            store.charge(store.size(var))?;
            if store.values(var).any(|node| to.contains(&tree.places[fit::<usize, _>(node)])) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Removes the edge to a child whose subtree has no way out but back along that edge.
    fn prune_dead_ends(&self, store: &mut Store, tree: &Tree) -> Filtered {
        for child in 2..tree.order.len() {
            let (parent, inside) = (tree.lows[child], tree.subtree(child));
            let (var, value) = (self.var(tree.order[parent]), code(tree.order[child]));
            if (1..child).contains(&parent)
                && store.contains(var, value)
                && !self.has_edge(store, tree, inside.clone(), parent + 1..child)?
            {
                let stays = |_, to| to == parent || inside.contains(&to);
                self.because_confined(store, tree, &tree.order[..1], inside.clone(), stays)?;
                store.remove(var, value)?;
            }
        }
        Ok(())
    }

    /// Makes the cycle pass from the subtree `later` of the root straight into the one before it.
    fn order_subtrees(
        &self,
        store: &mut Store,
        tree: &Tree,
        earlier: Range<usize>,
        later: Range<usize>,
    ) -> Filtered {
        let Some(witness) = self.required_in(store, tree, earlier.clone()) else { return Ok(()) };
        let keeps_back = |from: usize, to: usize| {
            to < *[earlier.start, earlier.end, later.end].iter().find(|&&e| from < e).unwrap_or(&0)
        };
        let (mut has_reason, mut crossings, mut crossing) = (false, 0, (0, 0));
        for from in later.clone() {
            let var = self.var(tree.order[from]);
            store.charge(1 + store.size(var) / 4)?;
            let mut edges = Cursor::new(store, var);
            while let Some(value) = edges.next(store) {
                let to = tree.places[fit::<usize, _>(value)];
                if earlier.contains(&to) {
                    (crossings, crossing) = (crossings + 1, (from, to));
                } else if to < earlier.start {
                    if !std::mem::replace(&mut has_reason, true) {
                        self.because_confined(store, tree, &[witness], 1..earlier.end, keeps_back)?;
                    }
                    store.remove(var, value)?;
                }
            }
        }
        let var = self.var(tree.order[crossing.0]);
        if crossings != 1 || store.is_fixed(var) {
            return Ok(());
        }
        let Some(other) = self.required_in(store, tree, later.clone()) else { return Ok(()) };
        self.because_confined(store, tree, &[witness, other], 1..later.end, |from, to| {
            let crosses = later.contains(&from) && earlier.contains(&to);
            keeps_back(from, to) && (!crosses || (from, to) == crossing)
        })?;
        store.fix(var, code(tree.order[crossing.1]))
    }

    fn prune_subtrees(&self, store: &mut Store, tree: &Tree) -> Filtered {
        let next = |subtree: &Range<usize>| {
            (subtree.end < tree.order.len()).then(|| tree.subtree(subtree.end))
        };
        let Some(mut last) = next(&(0..1)) else { return Ok(()) };
        while let Some(later) = next(&last) {
            self.order_subtrees(store, tree, last, later.clone())?;
            last = later;
        }
        let Some(witness) = self.required_in(store, tree, last.clone()).filter(|_| last.start > 1)
        else {
            return Ok(());
        };
        self.because_confined(store, tree, &[witness], 1..last.start, |_, to| to < last.start)?;
        let root = self.var(tree.order[0]);
        tree.nodes(1..last.start).try_for_each(|node| store.remove(root, code(node)))
    }

    /// A required node, if possible an open one. It varies with `salt`, as each root sees other cuts.
    fn choose_root(&self, domains: &Domains, salt: u64) -> Option<usize> {
        let start = fit(salt.checked_rem(self.nodes.len() as u64)?);
        let nodes = (start..self.nodes.len()).chain(0..start);
        let mut required = nodes.filter(|&node| self.nodes.is_required(domains, node));
        required.clone().find(|&node| !domains.is_fixed(self.var(node))).or_else(|| required.next())
    }
}

impl Propagator for Reach {
    fn scope(&self) -> &[Var] {
        &self.nodes.scope
    }

    fn schedule(&self) -> Schedule {
        Schedule::on(Event::Removal).costly()
    }

    fn propagate(&self, store: &mut Store) -> Filtered {
        self.nodes.keep_in_range(store)?;
        let edges: u64 = self.nodes.successors.iter().map(|&var| store.size(var)).sum();
        let Some(root) = self.choose_root(store, edges).filter(|_| edges <= MOST_EDGES) else {
            return Ok(());
        };
        store.with_scratch(|store, tree| {
            self.search(store, root, tree)?;
            self.cut_off(store, tree)?;
            self.prune_dead_ends(store, tree)?;
            self.prune_subtrees(store, tree)
        })
    }
}
