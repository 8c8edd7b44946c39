//! Search that learns a nogood from each failure and jumps back (Ohrimenko, Stuckey and Codish,
//! "Propagation via lazy clause generation", 2009).

use super::{Exit, Walk};
use crate::search::brancher::Focus;
use crate::search::{Happening, Step};

impl Walk<'_, '_, '_> {
    pub(super) fn search_with_learning(&mut self) -> Result<Exit, Step> {
        // Refuting a decision below the base ends learning.
        while let Some(base) = self.tree.base {
            if self.space.propagate(self.job).is_err() {
                self.count_failure()?;
                self.learn_and_jump_back(base)?;
                continue;
            }
            if self.is_turn_over() && self.tree.path.level() > self.tree.floor {
                self.pass_to_plain_search();
                break;
            }
            // Each of these changes the domains, which must then be propagated again.
            if self.restart() || self.tree.visit_root(self.job, self.space)? {
                continue;
            }
            let Some(decision) = self.decide()? else { return Ok(Exit::Solution) };
            if self.completes_at_once()? {
                return Ok(Exit::Solution);
            }
            self.branch(decision)?;
        }
        Ok(Exit::OtherLoop)
    }

    fn learn_and_jump_back(&mut self, base: usize) -> Result<(), Step> {
        let analysis = self.tree.learner.analyze(self.job, self.space, (base, self.tree.floor));
        self.space.check_stopped()?;
        let level = match analysis {
            Ok(level) => level.max(self.tree.floor),
            Err(level) => return self.refute(level),
        };
        self.pop_to(level);
        self.watcher.tell(Happening::Backtrack, level);
        self.space.statistics.learned += 1;
        if level == self.tree.floor {
            self.tree.ambition /= 4;
        }
        self.tree.learner.assert_nogood(self.job, &mut self.space.engine);
        if let Some(port) = &mut self.tree.port {
            port.offer(self.tree.learner.nogood());
        }
        Ok(())
    }

    /// Restarts, and learns from the floor on.
    pub(super) fn begin_learning(&mut self) {
        self.tree.restart_due = true;
        self.restart();
        self.tree.begin_at(self.job, self.space, self.tree.floor);
    }

    fn pass_to_plain_search(&mut self) {
        self.tree.turns.pass_to_plain(self.space.engine.store.meter.work());
        self.tree.restart_due = true;
        self.end_learning();
        self.restart();
        self.space.brancher.turn_to(Focus::Advice);
    }

    /// Drops all that was learned. The current level must be undone next.
    pub(super) fn end_learning(&mut self) {
        if self.tree.base.take().is_some() {
            self.space.engine.stop_learning(self.job.network);
            self.space.brancher.turn_to(Focus::Advice);
            self.tree.learner.units.clear();
        }
    }
}
