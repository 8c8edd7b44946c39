//! All-different by bipartite matching, after Régin. Domain consistent.
//!
//! Fixed members are left out, since their values are gone from the others, and so are intervals.
//! Totals are handled in blocks of 64: total number `64 * block + bit`.

use crate::engine::{
    Declarations, Event, Failure, Filtered, Literal, Member, Meter, Propagator, QuickMap, Schedule,
    Scope, Stop, Store, Var, Why, fit, ones, scope_of,
};
use crate::propagators::components::Components;

/// The part of a member's domain that falls in one block.
#[derive(Clone, Copy)]
struct Piece {
    block: usize,
    /// The member's value at the first total of the block.
    from: i128,
    /// For a variable that fits in a word, where its bit 0 lies in the block.
    shift: Option<i32>,
}

#[inline]
fn shifted(bits: u64, shift: i32) -> u64 {
    if shift >= 0 { bits << shift } else { bits >> -shift }
}

pub(crate) struct Matching {
    members: Vec<(Var, Vec<Piece>)>,
    scope: Scope,
    blocks: usize,
}

/// An open member.
#[derive(Clone, Copy)]
struct Node {
    member: usize,
    /// Its words in [`Graph::edges`], one for each piece.
    start: usize,
    end: usize,
    /// The total that it is matched with.
    mate: usize,
    /// The node that wants its mate, in the search for an augmenting path.
    parent: usize,
}

#[derive(Default)]
struct Graph {
    nodes: Vec<Node>,
    /// A block, and the totals in it that a node can take.
    edges: Vec<(usize, u64)>,
    /// The edges that the search for components has yet to follow.
    unfollowed: Vec<(usize, u64)>,
    matched: Vec<u64>,
    /// For each matched total, its node.
    owners: Vec<u32>,
    /// Nodes, and totals that they cannot get out of.
    group: Vec<u32>,
    confines: Vec<u64>,
    components: Components,
}

impl Matching {
    pub(crate) fn new(
        members: &[Member],
        declared: &Declarations,
        meter: &mut Meter,
    ) -> Result<Self, Stop> {
        let members = members.iter().filter(|member| !declared[member.var].is_interval());
        let least = members.clone().map(|member| member.shifted(declared[member.var].min())).min();
        let least = least.unwrap_or(0);
        let mut blocks = QuickMap::default();
        let cut = |member: &Member| {
            let domain = &declared[member.var];
            meter.charge(2 * fit::<usize, _>(domain.size()))?;
            let mut pieces: Vec<Piece> = Vec::new();
            for value in domain.values() {
                let from = i128::from(value) - (member.shifted(value) - least) % 64;
                if pieces.last().is_none_or(|last| last.from != from) {
                    let unused = blocks.len();
                    let block = *blocks.entry(from + i128::from(member.offset)).or_insert(unused);
                    let shift = domain.word_base().map(|base| fit(i128::from(base) - from));
                    pieces.push(Piece { block, from, shift });
                }
            }
            Ok((member.var, pieces))
        };
        let members: Vec<_> = members.map(cut).collect::<Result<_, _>>()?;
        let scope = scope_of(members.iter().map(|member| member.0));
        Ok(Self { members, scope, blocks: blocks.len() })
    }

    fn load(&self, store: &mut Store, graph: &mut Graph) -> Filtered {
        graph.nodes.clear();
        graph.edges.clear();
        for (member, (var, pieces)) in self.members.iter().enumerate() {
            if store.is_fixed(*var) {
                continue;
            }
            store.charge(pieces.len() / 2)?;
            let start = graph.edges.len();
            for piece in pieces {
                let bits = match piece.shift {
                    Some(shift) => shifted(store.bits(*var), shift),
                    None => store.window(*var, piece.from),
                };
                graph.edges.push((piece.block, bits));
            }
            graph.nodes.push(Node { member, start, end: graph.edges.len(), mate: 0, parent: 0 });
        }
        graph.matched.clear();
        graph.matched.resize(self.blocks, 0);
        graph.confines.resize(self.blocks, 0);
        graph.owners.resize(64 * self.blocks, 0);
        Ok(())
    }

    /// Cites that the nodes of the group have no totals beyond its confines.
    fn cite_group(&self, why: &mut Why<'_>, nodes: &[Node], group: &[u32], confines: &[u64]) {
        for &node in group {
            let (var, pieces) = &self.members[nodes[node as usize].member];
            let bits = pieces.iter().try_fold(0, |bits, piece| {
                Some(bits | shifted(confines[piece.block], -piece.shift?))
            });
            match bits {
                Some(bits) => why.literal(Literal::Within(*var, bits)),
                None => why.domain(*var),
            }
        }
    }

    /// Removes the edges between components. Earlier components go first, so that each is a Hall
    /// set by the time its totals are taken from a later one.
    fn prune(&self, store: &mut Store, graph: &mut Graph) -> Filtered {
        let Graph { nodes, edges, matched, owners, confines, components, .. } = graph;
        let mut cited = None;
        for component in 1..components.count() {
            for node in components.nodes(component).iter().filter_map(|&n| nodes.get(n as usize)) {
                let (var, pieces) = &self.members[node.member];
                for (piece, &(block, bits)) in pieces.iter().zip(&edges[node.start..node.end]) {
                    store.charge((bits & matched[block]).count_ones() / 4)?;
                    for bit in ones(bits & matched[block]) {
                        let home = components.of(owners[64 * block + bit as usize] as usize);
                        if home == component {
                            continue;
                        }
                        let group = components.nodes(home);
                        if cited.replace(home) != Some(home) {
                            store.charge(group.len() * self.blocks)?;
                            store.because(|why| {
                                confines.fill(0);
                                for mate in group.iter().map(|&n| nodes[n as usize].mate) {
                                    confines[mate / 64] |= 1 << (mate % 64);
                                }
                                self.cite_group(why, nodes, group, confines);
                            });
                        }
                        store.remove(*var, fit(piece.from + i128::from(bit)))?;
                    }
                }
            }
        }
        Ok(())
    }
}

impl Graph {
    #[inline]
    fn free_total(&self, node: usize) -> Option<usize> {
        let Node { start, end, .. } = self.nodes[node];
        self.edges[start..end].iter().find_map(|&(block, bits)| {
            ones(bits & !self.matched[block]).next().map(|bit| 64 * block + bit as usize)
        })
    }

    /// Gives `node` a free total, and passes each mate on the path back to `root` to its parent.
    #[inline]
    fn flip(&mut self, root: usize, mut node: usize, mut total: usize) {
        self.matched[total / 64] |= 1 << (total % 64);
        loop {
            self.owners[total] = fit(node);
            total = std::mem::replace(&mut self.nodes[node].mate, total);
            if node == root {
                return;
            }
            node = self.nodes[node].parent;
        }
    }

    /// Matches a node that has no free total. If it cannot, the group has too few totals.
    fn augment(&mut self, root: usize) -> bool {
        self.confines.fill(0);
        self.group.clear();
        self.group.push(fit(root));
        let mut next = 0;
        while let Some(&node) = self.group.get(next) {
            next += 1;
            let Node { start, end, .. } = self.nodes[node as usize];
            for edge in start..end {
                let (block, bits) = self.edges[edge];
                let fresh = bits & !self.confines[block];
                self.confines[block] |= fresh;
                for bit in ones(fresh) {
                    let owner = self.owners[64 * block + bit as usize] as usize;
                    self.nodes[owner].parent = node as usize;
                    if let Some(total) = self.free_total(owner) {
                        self.flip(root, owner, total);
                        return true;
                    }
                    self.group.push(fit(owner));
                }
            }
        }
        false
    }

    /// A node leads to the owners of its totals. An extra node owns the free totals and leads to
    /// all, so that the nodes outside every Hall set form one component.
    fn find_components(&mut self, store: &mut Store) -> Filtered {
        let Self { nodes, edges, unfollowed, matched, owners, components, .. } = self;
        unfollowed.clone_from(edges);
        components.find(store, nodes.len() + 1, |node, cursor| {
            let Some(&Node { start, end, .. }) = nodes.get(node) else {
                *cursor += 1;
                return (*cursor <= nodes.len()).then(|| *cursor - 1);
            };
            while start + *cursor < end {
                let (block, bits) = &mut unfollowed[start + *cursor];
                if *bits & !matched[*block] != 0 {
                    // Through the extra node it reaches everything.
                    *cursor = end;
                    return Some(nodes.len());
                }
                if let Some(bit) = ones(*bits).next() {
                    *bits &= *bits - 1;
                    return Some(owners[64 * *block + bit as usize] as usize);
                }
                *cursor += 1;
            }
            None
        })
    }
}

impl Propagator for Matching {
    fn scope(&self) -> &[Var] {
        &self.scope
    }

    fn schedule(&self) -> Schedule {
        Schedule::on(Event::Removal).costly().idempotent_if(self.scope.len() == self.members.len())
    }

    fn propagate(&self, store: &mut Store) -> Filtered {
        store.with_scratch(|store, graph: &mut Graph| {
            self.load(store, graph)?;
            let work = u32::try_from(graph.edges.len()).unwrap_or(u32::MAX);
            for node in 0..graph.nodes.len() {
                if let Some(total) = graph.free_total(node) {
                    graph.flip(node, node, total);
                } else if graph.augment(node) {
                    store.charge(work)?;
                } else {
                    let Graph { nodes, group, confines, .. } = graph;
                    store.because(|why| self.cite_group(why, nodes, group, confines));
                    return Err(Failure);
                }
            }
            store.charge(work.saturating_mul(2))?;
            graph.find_components(store)?;
            self.prune(store, graph)
        })
    }
}
