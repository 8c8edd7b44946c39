//! What the strategies of a portfolio tell each other: the best solution, and short nogoods.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::engine::{Filtered, Literal, Var};
use crate::search::Job;
use crate::search::walker::Workspace;

/// A nogood is worth passing on if it spans so few levels, and has so few literals.
const MOST_GLUE: u32 = 2;
const MOST_LITERALS: usize = 8;
/// The oldest nogoods beyond this many are dropped, whether or not all have read them.
const MOST_KEPT: usize = if cfg!(test) { 4 } else { 1 << 16 };

/// A solution, with a value for each variable of the portfolio's network.
#[derive(Clone)]
pub(crate) struct Incumbent {
    pub(crate) cost: i64,
    pub(crate) values: Arc<[i64]>,
}

#[derive(Default)]
struct Board {
    incumbent: Option<Incumbent>,
    /// Whether a search of the whole space has found a solution. Until then the incumbent guides none: the
    /// first solution of local search ignores the cost, and a tree's own is often far better.
    guides: bool,
    /// Each with the port that sent it. They hold for all solutions that beat the incumbent.
    nogoods: VecDeque<(usize, Box<[Literal]>)>,
    dropped: usize,
}

#[derive(Default)]
pub(crate) struct Exchange {
    board: Mutex<Board>,
    ports: AtomicUsize,
}

impl Exchange {
    fn board(&self) -> MutexGuard<'_, Board> {
        self.board.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn begin_guiding(&self) {
        self.board().guides = true;
    }

    pub(crate) fn incumbent(&self) -> Option<Incumbent> {
        self.board().incumbent.clone()
    }

    /// Keeps a solution if it is the best yet, and tells whether it is.
    pub(super) fn propose(&self, cost: i64, values: impl FnOnce() -> Arc<[i64]>) -> bool {
        let incumbent = &mut self.board().incumbent;
        let improves = incumbent.as_ref().is_none_or(|best| cost < best.cost);
        if improves {
            *incumbent = Some(Incumbent { cost, values: values() });
        }
        improves
    }

    /// A port for a search whose first so many variables are those of the portfolio's network.
    pub(crate) fn port(self: &Arc<Self>, variables: usize) -> Port {
        let number = self.ports.fetch_add(1, Relaxed);
        Port {
            exchange: self.clone(),
            number,
            variables,
            read: 0,
            told: None,
            outbox: Vec::new(),
            aim: None,
        }
    }
}

/// One search's link with the exchange.
pub(crate) struct Port {
    exchange: Arc<Exchange>,
    number: usize,
    variables: usize,
    /// How many nogoods it has seen.
    read: usize,
    /// How many of the changes at its root the others know of. `None` if they know of all.
    told: Option<usize>,
    outbox: Vec<Box<[Literal]>>,
    /// The cost of the solution that the search aims at.
    aim: Option<i64>,
}

impl Port {
    fn is_common(&self, var: Var) -> bool {
        (var as usize) < self.variables
    }

    #[inline]
    pub(in crate::search) fn offer(&mut self, (nogood, glue): (&[Literal], u32)) {
        let is_short = glue <= MOST_GLUE && (2..=MOST_LITERALS).contains(&nogood.len());
        if is_short && nogood.iter().all(|literal| self.is_common(literal.var())) {
            self.outbox.push(nogood.into());
        }
    }

    /// Sends what the search has found at its root, where it must be at a fixpoint, and takes in
    /// what the others have.
    pub(in crate::search) fn trade(
        &mut self,
        job: &Job<'_>,
        space: &mut Workspace,
        learns: bool,
    ) -> Filtered {
        let (store, clauses) = (&mut space.engine.store, &mut space.engine.clauses);
        let mut changed: Vec<_> = store.changed_since(self.told.unwrap_or(usize::MAX)).collect();
        changed.sort_unstable();
        changed.dedup();
        for var in changed.into_iter().filter(|&var| (var as usize) < self.variables) {
            self.outbox.extend(store.summary(var).map(|known| [known.negated()].into()));
        }

        let mut board = self.exchange.board();
        let unread = board.nogoods.iter().skip(self.read.saturating_sub(board.dropped));
        for (_, nogood) in unread
            .filter(|(sender, nogood)| *sender != self.number && (learns || nogood.len() == 1))
        {
            clauses.import(nogood, MOST_GLUE, &job.network.initial, store)?;
        }
        board.nogoods.extend(self.outbox.drain(..).map(|nogood| (self.number, nogood)));
        let excess = board.nogoods.len().saturating_sub(MOST_KEPT);
        board.nogoods.drain(..excess);
        board.dropped += excess;
        self.read = board.dropped + board.nogoods.len();
        if let Some(best) = board
            .incumbent
            .as_ref()
            .filter(|best| board.guides && self.aim.replace(best.cost) != Some(best.cost))
        {
            space.brancher.aim_at_solution(job, &best.values);
        }
        self.told = Some(space.engine.store.changes()).filter(|_| !space.engine.has_news());
        Ok(())
    }
}
