//! The textbook's backtracking search: select a variable, and try each of its values.

use super::brancher::halves;
use super::walker::Workspace;
use super::{Happening, Inference, Job, Step, Watcher};
use crate::engine::{Culprit, Failure, Filtered, Literal, SearchStore, Var, fit};
use crate::order::{Assignment, Checked, ForwardChecker};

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
    /// It follows the assignments unless inference is full.
    checker: ForwardChecker,
    /// The values of a solution, from which those of the hidden variables are computed.
    values: Vec<i64>,
}

impl Textbook {
    pub(super) fn reset(&mut self) {
        self.started = false;
        self.frames.clear();
        self.untried.clear();
        self.checker.truncate(0);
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
            space.heed_user_code();
            space.check_stopped()?;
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
                self.checker.truncate(frame.assigned);
                watcher.tell(Happening::Backtrack, level);
            }
            space.statistics.tried += 1;
            space.engine.store.push_level();
            watcher.tell(Happening::Choice(branch), level + 1);
            let Err(culprit) = self.infer(job, space, branch) else { return Ok(()) };
            space.brancher.ranking.bump_culprit(culprit, &space.engine);
            space.fail(watcher)?;
            space.check_paused()?;
        }
        Err(Step::Exhausted)
    }

    fn infer_at_root<'a>(
        &mut self,
        job: &Job<'a>,
        space: &mut Workspace,
    ) -> Result<(), Culprit<'a>> {
        for var in 0..fit::<Var, _>(job.network.visible) {
            if space.engine.store.is_fixed(var) {
                assign(space, var);
            }
        }
        if job.settings.inference == Inference::Full {
            return space.propagate(job);
        }
        let (store, assignment) = (&mut space.engine.store, &space.brancher.assignment);
        let checked = Checked::new(job.network, &mut store.meter).map_err(|_| Culprit::Outside)?;
        if job.settings.inference == Inference::ForwardChecking {
            let filters = job.network.stated.interval_filters(&mut store.meter);
            store.replace_state(&filters.map_err(|_| Culprit::Outside)?.state);
        }
        self.checker.prepare(checked, &mut store.meter);
        for &var in assignment.assigned() {
            check_differences(job, store, assignment, var)?;
            self.checker.assign(checked, var, store.min(var), &mut store.meter);
        }
        self.check_tests(job, checked, store, None)?;
        self.fix_hidden(job, store, assignment)
    }

    fn infer<'a>(
        &mut self,
        job: &Job<'a>,
        space: &mut Workspace,
        branch: Literal,
    ) -> Result<(), Culprit<'a>> {
        space.engine.store.impose(branch).map_err(|_| Culprit::Outside)?;
        if let Literal::Is(var, _) = branch {
            assign(space, var);
        }
        if job.settings.inference == Inference::Full {
            return space.propagate(job);
        }
        let (store, assignment) = (&mut space.engine.store, &space.brancher.assignment);
        if let Literal::Is(var, value) = branch {
            check_differences(job, store, assignment, var)?;
            let checked =
                Checked::new(job.network, &mut store.meter).map_err(|_| Culprit::Outside)?;
            self.checker.assign(checked, var, value, &mut store.meter);
            if checked.is_tested(var) {
                self.check_tests(job, checked, store, Some(var))?;
            }
            self.fix_hidden(job, store, assignment)?;
        }
        let Some((best, cost)) = job.best().and_then(|best| Some((best, best.cost()?))) else {
            return Ok(());
        };
        store.charge(best.objective.work()).map_err(|_| Culprit::Outside)?;
        if best.objective.lower_bound(store) < cost { Ok(()) } else { Err(Culprit::Outside) }
    }

    /// Without propagation, the hidden variables get their values once all others have theirs.
    fn fix_hidden(
        &mut self,
        job: &Job<'_>,
        store: &mut SearchStore,
        assignment: &Assignment,
    ) -> Result<(), Culprit<'static>> {
        let (definitions, visible) = (&job.network.stated.model.definitions, job.network.visible);
        if definitions.is_empty() || assignment.assigned().len() < visible {
            return Ok(());
        }
        self.values.clear();
        self.values.extend((0..fit(visible)).map(|var| store.min(var)));
        let fixed = definitions.variables().try_for_each(|var| {
            store.charge(8)?;
            self.values.push(0);
            self.values[var as usize] = definitions.compute(var, &self.values);
            store.fix(var, self.values[var as usize])
        });
        fixed.map_err(|_| Culprit::Outside)
    }

    /// Checks the constraints on a variable that was just assigned, or at the root all of them.
    fn check_tests<'a>(
        &mut self,
        job: &Job<'a>,
        checked: Checked<'a>,
        store: &mut SearchStore,
        assigned: Option<Var>,
    ) -> Result<(), Culprit<'a>> {
        self.checker.collect(checked, assigned, &mut store.meter);
        while let Some((constraint, last)) = self.checker.next_group(checked) {
            let result = match last {
                None => {
                    self.checker.holds(checked, None, &mut store.meter).then_some(()).ok_or(Failure)
                }
                Some(_) if job.settings.inference == Inference::None => Ok(()),
                Some(last) => self.forward_check(job, checked, store, constraint, last),
            };
            store.meter.check().map_err(|_| Culprit::Outside)?;
            result.map_err(|_| match assigned.filter(|_| !checked.is_plain(constraint)) {
                Some(var) => Culprit::Pair(var, last.unwrap_or(var)),
                None => Culprit::Scope(&checked.incidence.scopes[constraint]),
            })?;
        }
        store.meter.check().map_err(|_| Culprit::Outside)
    }

    fn forward_check(
        &mut self,
        job: &Job<'_>,
        checked: Checked<'_>,
        store: &mut SearchStore,
        constraint: u32,
        last: Var,
    ) -> Filtered {
        if store.is_interval(last) {
            // There are too many values to test, but with all others fixed the filter says the same.
            let filters =
                job.network.stated.interval_filters(&mut store.meter).map_err(|_| Failure)?;
            match &filters.filters[constraint as usize] {
                Some(filter) => {
                    return store.charge(filter.work()).and_then(|()| filter.propagate(store));
                }
                None if !store.is_fixed(last) => return Ok(()),
                None => {}
            }
        }
        store.retain(last, |store, value| {
            self.checker.holds(checked, Some((last, value)), &mut store.meter)
        })
    }
}

fn assign(space: &mut Workspace, var: Var) {
    space.brancher.assignment.push(var);
    space.brancher.ranking.touch(var);
}

fn check_differences(
    job: &Job<'_>,
    store: &mut SearchStore,
    assignment: &Assignment,
    var: Var,
) -> Result<(), Culprit<'static>> {
    let differences = &job.network.stated.differences;
    let mut clash = None;
    if job.settings.inference == Inference::ForwardChecking {
        clash = differences.eliminate(var, store).err();
    } else {
        store.charge(1 + differences.grouped_with(var)).map_err(|_| Culprit::Outside)?;
        differences.for_each_clash(store, var, store.min(var), |other, _| {
            clash = clash.or((!assignment.is_open(other)).then_some(other));
        });
    }
    clash.map_or(Ok(()), |other| Err(Culprit::Pair(var, other)))
}
