//! The textbook's backtracking search: select a variable, and try each of its values.

use super::brancher::halves;
use super::walker::Workspace;
use super::{Goal, Happening, Inference, Job, Step, Watcher};
use crate::engine::{Culprit, Failure, Filtered, Literal, Rule, Store, Var, fit};
use crate::order::Assignment;

/// An interval with more values is split before they are tried.
const LONGEST_LISTED_INTERVAL: u64 = if cfg!(test) { 3 } else { 64 };

/// A selected variable. Its depth in the stack is the level at which it was selected.
struct Frame {
    var: Var,
    /// Where its branches begin in `untried`.
    first_branch: usize,
    /// The number of assigned variables when it was selected.
    assigned: usize,
}

#[derive(Default)]
pub(super) struct Textbook {
    started: bool,
    frames: Vec<Frame>,
    /// The branches left for each frame, the next one last.
    untried: Vec<Literal>,
    /// The value of each assigned variable, for the tests.
    values: Vec<i64>,
}

impl Textbook {
    pub(super) fn reset(&mut self) {
        self.started = false;
        self.frames.clear();
        self.untried.clear();
    }

    /// Goes on to the next solution.
    pub(super) fn next(
        &mut self,
        job: &Job<'_>,
        space: &mut Workspace,
        watcher: &mut Watcher<'_>,
    ) -> Result<(), Step> {
        if std::mem::replace(&mut self.started, true) {
            while let Some(frame) = self.frames.pop_if(|frame| !job.distinguishes(frame.var)) {
                self.untried.truncate(frame.first_branch);
            }
            self.take_next_branch(job, space, watcher)?;
        } else if self.infer_at_root(job, space).is_err() {
            space.fail(watcher)?;
            return Err(Step::Exhausted);
        } else {
            space.publish_bound(job);
        }
        while let Some(var) = space.brancher.next_unassigned(job, &space.engine.store) {
            space.expand()?;
            self.select(job, space, var);
            self.take_next_branch(job, space, watcher)?;
        }
        space.check_stopped()
    }

    fn select(&mut self, job: &Job<'_>, space: &mut Workspace, var: Var) {
        let store = &space.engine.store;
        let assigned = space.brancher.assignment.assigned().len();
        self.frames.push(Frame { var, first_branch: self.untried.len(), assigned });
        let split = store.is_interval(var) && store.size(var) > LONGEST_LISTED_INTERVAL;
        let values = space.brancher.arranged(job, store, var, split);
        if split {
            self.untried.extend(halves(store, var, values[0]).iter().rev());
        } else {
            self.untried.extend(values.iter().rev().map(|&value| Literal::Is(var, value)));
        }
    }

    /// Tries branches, backtracking as needed, until one does not fail.
    fn take_next_branch(
        &mut self,
        job: &Job<'_>,
        space: &mut Workspace,
        watcher: &mut Watcher<'_>,
    ) -> Result<(), Step> {
        while let Some(frame) = self.frames.last() {
            let (level, has_branch) =
                (self.frames.len() - 1, self.untried.len() > frame.first_branch);
            let Some(branch) = self.untried.pop_if(|_| has_branch) else {
                self.frames.pop();
                continue;
            };
            if space.engine.store.level() > level {
                space.pop_to(level);
                let brancher = &mut space.brancher;
                brancher.assignment.assigned()[frame.assigned..]
                    .iter()
                    .for_each(|&var| brancher.ranking.touch(var));
                brancher.assignment.truncate(frame.assigned);
                watcher.tell(Happening::Backtrack, level);
            }
            space.statistics.tried += 1;
            space.engine.store.push_level();
            watcher.tell(Happening::Choice(branch), level + 1);
            let Err(culprit) = self.infer(job, space, branch) else { return Ok(()) };
            space.brancher.ranking.blame(culprit, &space.engine);
            space.fail(watcher)?;
            space.check_paused()?;
        }
        Err(Step::Exhausted)
    }

    fn assign(&mut self, space: &mut Workspace, var: Var) {
        self.values[var as usize] = space.engine.store.min(var);
        space.brancher.assignment.push(var);
        space.brancher.ranking.touch(var);
    }

    fn infer_at_root<'a>(
        &mut self,
        job: &Job<'a>,
        space: &mut Workspace,
    ) -> Result<(), Culprit<'a>> {
        let visible = job.network.visible;
        self.values.resize(visible, 0);
        for var in 0..fit::<Var, _>(visible) {
            if space.engine.store.is_fixed(var) {
                self.assign(space, var);
            }
        }
        if job.settings.inference == Inference::Full {
            return space.propagate(job);
        }
        let (store, assignment) = (&mut space.engine.store, &space.brancher.assignment);
        assignment
            .assigned()
            .iter()
            .try_for_each(|&var| check_differences(job, store, assignment, var))?;
        self.check_tests(
            job,
            store,
            assignment,
            0..fit::<u32, _>(job.network.tests().rules.len()),
        )?;
        self.fix_hidden(job, store, assignment)
    }

    fn infer<'a>(
        &mut self,
        job: &Job<'a>,
        space: &mut Workspace,
        branch: Literal,
    ) -> Result<(), Culprit<'a>> {
        space.engine.store.impose(branch).map_err(|_| Culprit::Outside)?;
        let assigned = if let Literal::Is(var, _) = branch { Some(var) } else { None };
        if let Some(var) = assigned {
            self.assign(space, var);
        }
        if job.settings.inference == Inference::Full {
            return space.propagate(job);
        }
        let (store, assignment) = (&mut space.engine.store, &space.brancher.assignment);
        if let Some(var) = assigned {
            check_differences(job, store, assignment, var)?;
            self.check_tests(job, store, assignment, job.network.tests().on[var].iter().copied())?;
            self.fix_hidden(job, store, assignment)?;
        }
        match job.goal {
            Goal::Cheapest(best)
                if best.cost().is_some_and(|cost| best.objective.lower_bound(store) >= cost) =>
            {
                Err(Culprit::Outside)
            }
            _ => Ok(()),
        }
    }

    /// Without propagation, the hidden variables get their values once all others have theirs.
    fn fix_hidden(
        &mut self,
        job: &Job<'_>,
        store: &mut Store,
        assignment: &Assignment,
    ) -> Result<(), Culprit<'static>> {
        let (definitions, visible) = (&job.network.declared().definitions, job.network.visible);
        if definitions.is_empty() || assignment.assigned().len() < visible {
            return Ok(());
        }
        self.values.resize(visible + definitions.variables().len(), 0);
        definitions.evaluate(&mut self.values);
        let fixed = definitions.variables().try_for_each(|var| {
            store.spend(4)?;
            store.fix(var, self.values[var as usize])
        });
        fixed.map_err(|_| Culprit::Outside)
    }

    fn check_tests<'a>(
        &mut self,
        job: &Job<'a>,
        store: &mut Store,
        assignment: &Assignment,
        mut tests: impl Iterator<Item = u32>,
    ) -> Result<(), Culprit<'a>> {
        let prunes = job.settings.inference == Inference::ForwardChecking;
        tests.try_for_each(|test| {
            let rule = &*job.network.tests().rules[test as usize];
            let result = match assignment.last_open(rule.scope(), None) {
                Some(last) if prunes => self.forward_check(store, rule, last),
                _ if rule.scope().iter().any(|&var| assignment.is_open(var)) => Ok(()),
                _ => store.passes(rule, &self.values).then_some(()).ok_or(Failure),
            };
            result.map_err(|_| Culprit::Scope(rule.scope()))
        })?;
        store.stopped.map_or(Ok(()), |_| Err(Culprit::Outside))
    }

    fn forward_check(&mut self, store: &mut Store, rule: &dyn Rule, last: Var) -> Filtered {
        if store.is_interval(last) {
            // Too many values to test, but with all others fixed the filter says the same.
            return rule.propagate(store);
        }
        store.retain(last, |store, value| {
            self.values[last as usize] = value;
            store.passes(rule, &self.values)
        })
    }
}

fn check_differences(
    job: &Job<'_>,
    store: &mut Store,
    assignment: &Assignment,
    var: Var,
) -> Result<(), Culprit<'static>> {
    let differences = &job.network.differences;
    let mut clash = None;
    if job.settings.inference == Inference::ForwardChecking {
        clash = differences.eliminate(var, store).err();
    } else {
        differences.for_each_clash(store, var, store.min(var), |other, _| {
            clash = clash.or((!assignment.is_open(other)).then_some(other));
        });
    }
    clash.map_or(Ok(()), |other| Err(Culprit::Pair(var, other)))
}
