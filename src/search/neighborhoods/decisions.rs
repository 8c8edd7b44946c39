//! Sorts the user's variables into decisions, and those that follow from them.

use fixedbitset::FixedBitSet;

use crate::engine::{Axis, Lists, Literal, Meter, SharedSort, Stop, Var, fit};
use crate::model::Constraint;
use crate::search::brancher::Follower;
use crate::search::local::Ground;
use crate::search::walker::Walker;
use crate::search::{Job, Objective};
use crate::structure::Dataflow;

/// Propagation looks for decisions that others decide until it has read the model so many times.
const READINGS_FOR_DISCOVERY: u64 = if cfg!(test) { 8 } else { 100 };

pub(super) struct Decisions {
    pub(super) all: Vec<Var>,
    /// The variables that local search would move: first the advised ones, and those of the objective last.
    candidates: Vec<Var>,
    /// For each variable, the last decision that it waited for, if any.
    owners: Vec<Option<Var>>,
    /// The variables that are computed from others, though propagation leaves them open: a slack, or a
    /// flag that only implies. They must be free to follow.
    pub(super) followers: Vec<Follower>,
    is_follower: FixedBitSet,
    /// For each variable, those that are computed directly from it. Empty while there is no follower.
    readers: Lists<Var>,
    /// The variables that can change while all decisions are kept.
    unsettled: FixedBitSet,
}

impl Decisions {
    /// It has none until it [discovers](Self::discover) them.
    pub(super) fn new(job: &Job<'_>, ground: &Ground<'_>, objective: &Objective) -> Self {
        let (flow, initial) = (&ground.structure.flow, &job.network.initial);
        let mut is_movable = FixedBitSet::with_capacity(flow.len());
        is_movable.extend(ground.movable.iter().map(|&var| var as usize));
        let advised = job.settings.stages.iter().flat_map(|stage| &stage.variables).copied();
        let mut candidates: Vec<Var> = advised.chain(flow.visible()).collect();
        // An objective of one variable must stay free to fall.
        candidates.retain(|&var| {
            is_movable.contains(var as usize) && (objective.is_sum() || !objective.counts(var))
        });
        candidates.shared_sort_by_key(|&var| objective.counts(var) && initial.size(var) > 2);
        Self {
            all: Vec::new(),
            candidates,
            owners: vec![None; initial.len()],
            followers: Vec::new(),
            is_follower: FixedBitSet::with_capacity(flow.len()),
            readers: Lists::new(),
            unsettled: FixedBitSet::new(),
        }
    }

    /// Gives the decisions their values in a solution, and then the other candidates one at a time. Each
    /// that is open by its turn is a decision too. What one solution forces another may leave open, so
    /// this is worth repeating. It tells whether it found anything new.
    ///
    /// The walker is left to be returned to its root.
    pub(super) fn discover(
        &mut self,
        job: &Job<'_>,
        walker: &mut Walker,
        flow: &Dataflow<'_>,
        solution: &[i64],
    ) -> Result<bool, Stop> {
        let (known, value) =
            (self.all.len() + self.followers.len(), |var: Var| solution[var as usize]);
        let most_work = walker.work() + READINGS_FOR_DISCOVERY * job.network.size();
        let mut propagates = walker.return_to_root(job, []).is_ok();
        if propagates {
            walker.confine(job, self.all.iter().map(|&var| Literal::Is(var, value(var))));
            propagates = walker.narrow(job, []).is_ok();
        }
        for &var in &self.candidates {
            propagates &= walker.work() < most_work;
            let before = walker.workspace.engine.store.fixed().len();
            if walker.domains().is_fixed(var) || self.owners[var as usize].replace(var) == Some(var)
            {
                continue;
            }
            self.all.push(var);
            propagates = propagates && walker.narrow(job, [Literal::Is(var, value(var))]).is_ok();
            let fixed = &walker.workspace.engine.store.fixed()[before..];
            fixed.iter().for_each(|&fixed| self.owners[fixed as usize] = Some(var));
        }
        for var in flow.visible().filter(|&var| !walker.domains().is_fixed(var)) {
            if flow.definition(var).is_some() && !self.is_follower.put(var as usize) {
                let is_for_most = match flow.solved(var) {
                    Some(Constraint::Extremum { axis, .. }) => *axis == Axis::Mirrored,
                    Some(Constraint::Reified { flag, .. }) => flag.is_true_of(1, 0),
                    _ => false,
                };
                self.followers.push(Follower { var, is_for_most });
            }
        }
        let meter = &mut walker.workspace.engine.store.meter;
        meter.charge(self.candidates.len() + flow.len())?;
        let is_news = self.all.len() + self.followers.len() > known;
        if is_news {
            self.follow_definitions(flow, meter)?;
        }
        Ok(is_news)
    }

    /// Gives a computed variable that has no owner that of an input, and notes what reads what.
    fn follow_definitions(&mut self, flow: &Dataflow<'_>, meter: &mut Meter) -> Result<(), Stop> {
        let shared = flow.model.declared.domains.len();
        let (mut owners, mut edges) = (self.owners[..shared].to_vec(), Vec::new());
        owners.resize(flow.len(), None);
        for &var in &flow.order {
            let inputs = flow.definition(var).map(|it| it.inputs(var)).unwrap_or_default();
            meter.charge(4 + inputs.len())?;
            let inherited = inputs.iter().rev().find_map(|&input| owners[input as usize]);
            owners[var as usize] = owners[var as usize].or(inherited);
            if !self.followers.is_empty() {
                edges.extend(inputs.iter().map(|&input| (input, var)));
            }
        }
        self.owners[..shared].copy_from_slice(&owners[..shared]);
        self.readers = Lists::metered(flow.len(), edges.iter().copied(), meter)?;
        let is_loose = |&var: &Var| {
            flow.definition(var).is_none()
                && flow.constant(var).is_none()
                && owners[var as usize] != Some(var)
        };
        let loose = (0..fit(flow.len())).filter(is_loose).collect();
        self.unsettled = self.reach(loose, FixedBitSet::with_capacity(flow.len()), meter);
        Ok(())
    }

    pub(super) fn variables(&self) -> usize {
        self.owners.len()
    }

    pub(super) fn owner(&self, var: Var) -> Option<Var> {
        self.owners[var as usize]
    }

    /// Adds to a set some variables, and all that is computed from them.
    fn reach(
        &self,
        mut pending: Vec<Var>,
        mut reached: FixedBitSet,
        meter: &mut Meter,
    ) -> FixedBitSet {
        while let Some(var) = pending.pop() {
            meter.add(1);
            if !reached.put(var as usize) {
                pending.extend(&self.readers[var]);
            }
        }
        reached
    }

    /// The variables that keep their values while some decisions are free.
    pub(super) fn kept(&self, is_free: &dyn Fn(Var) -> bool, meter: &mut Meter) -> Vec<Var> {
        let (free, mut kept): (Vec<Var>, Vec<Var>) =
            self.all.iter().partition(|&&var| is_free(var));
        if !self.followers.is_empty() {
            let reached = self.reach(free, self.unsettled.clone(), meter);
            kept.extend(
                self.followers.iter().map(|it| it.var).filter(|&var| !reached[var as usize]),
            );
        }
        meter.add(self.all.len() + kept.len());
        kept
    }
}
