//! What the fixed edges of a circuit imply: a cycle of them leaves out all other nodes, and a chain
//! of them may not close while a required node lies outside it.

use super::circuit::{Nodes, code};
use crate::engine::{
    Domains, Event, Failure, Filtered, Literal, Propagator, Schedule, Store, Var, Why,
};
use crate::propagators::pruning::bits_of;

pub(super) struct Chains(pub(super) Nodes);

#[derive(Default)]
struct Buffers {
    /// For each node, the one that is fixed to lead to it.
    predecessors: Vec<Option<usize>>,
    /// For each node, the first of its chain or cycle, once that has been walked.
    heads: Vec<Option<usize>>,
    path: Vec<usize>,
    required: Vec<usize>,
}

impl Chains {
    /// Fails if two nodes lead to one, so that chains and cycles lie apart.
    fn find_predecessors(&self, store: &mut Store, found: &mut Vec<Option<usize>>) -> Filtered {
        found.clear();
        found.resize(self.0.len(), None);
        for node in 0..self.0.len() {
            let Some(next) = self.0.next(store, node) else { continue };
            if let Some(other) = found[next].replace(node) {
                store
                    .because(|why| [node, other].into_iter().for_each(|n| why.domain(self.var(n))));
                return Err(Failure);
            }
        }
        Ok(())
    }

    fn var(&self, node: usize) -> Var {
        self.0.successors[node]
    }

    /// Follows the edges that were fixed when the run began, from `head` to their end or back to it.
    fn walk(&self, domains: &Domains, head: usize, buffers: &mut Buffers) {
        buffers.path.clear();
        let mut next = Some(head);
        while let Some(node) = next {
            buffers.heads[node] = Some(head);
            buffers.path.push(node);
            let was_fixed =
                |&next: &usize| next != head && buffers.predecessors[next] == Some(node);
            next = self.0.next(domains, node).filter(was_fixed);
        }
    }

    /// Cites that the first `fixed` nodes of the path lead only to nodes of it.
    fn cite_path(&self, why: &mut Why<'_>, path: &[usize], fixed: usize) {
        let domains = why.domains;
        for var in path[..fixed].iter().map(|&node| self.var(node)) {
            if domains.is_word(var) && path.len() <= 64 {
                why.literal(Literal::Within(
                    var,
                    bits_of(domains, var, path.iter().copied().map(code)),
                ));
            } else {
                why.domain(var);
            }
        }
    }

    fn keep_open(&self, store: &mut Store, buffers: &Buffers) -> Filtered {
        let Buffers { heads, path, required, .. } = buffers;
        let (head, end) = (path[0], path[path.len() - 1]);
        if !store.contains(self.var(end), code(head)) || self.0.is_subcircuit && head == end {
            return Ok(());
        }
        let Some(&outside) = required.iter().find(|&&node| heads[node] != Some(head)) else {
            return Ok(());
        };
        store.because(|why| {
            self.0.cite_required(why, outside);
            self.cite_path(why, path, path.len() - 1);
        });
        store.remove(self.var(end), code(head))
    }

    fn close(&self, store: &mut Store, Buffers { heads, path, .. }: &Buffers) -> Filtered {
        if path.len() == self.0.len() || self.0.is_subcircuit && path.len() == 1 {
            return Ok(());
        }
        let others = (0..self.0.len()).filter(|&node| heads[node] != Some(path[0]));
        if self.0.is_subcircuit && others.clone().all(|n| self.0.next(store, n) == Some(n)) {
            return Ok(());
        }
        store.because(|why| {
            self.0.cite_required(why, path[0]);
            self.cite_path(why, path, path.len());
        });
        self.0.leave_out(store, others)
    }

    fn filter_with(&self, store: &mut Store, buffers: &mut Buffers) -> Filtered {
        let count = self.0.len();
        self.find_predecessors(store, &mut buffers.predecessors)?;
        buffers.required.clear();
        buffers.required.extend((0..count).filter(|&node| self.0.is_required(store, node)));
        buffers.heads.clear();
        buffers.heads.resize(count, None);
        for head in 0..count {
            if buffers.predecessors[head].is_none() {
                self.walk(store, head, buffers);
                self.keep_open(store, buffers)?;
            }
        }
        for head in 0..count {
            if buffers.heads[head].is_none() {
                self.walk(store, head, buffers);
                self.close(store, buffers)?;
            }
        }
        Ok(())
    }
}

impl Propagator for Chains {
    fn scope(&self) -> &[Var] {
        &self.0.scope
    }

    fn schedule(&self) -> Schedule {
        Schedule::on(if self.0.is_subcircuit { Event::Removal } else { Event::Fixed })
    }

    fn propagate(&self, store: &mut Store) -> Filtered {
        if self.0.scope.len() < self.0.len() {
            store.because(|_| {});
            return Err(Failure);
        }
        store.charge(self.0.len())?;
        self.0.keep_in_range(store)?;
        store.with_scratch(|store, buffers| self.filter_with(store, buffers))
    }
}
