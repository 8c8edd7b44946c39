//! What neighborhoods are made from: a model's decisions, and how they hang together.

use fixedbitset::FixedBitSet;

use super::arms::Keep;
use super::task_order::TaskOrder;
use crate::engine::{Lists, Literal, Meter, SharedSort, Stop, Var, fit};
use crate::model::Shape;
use crate::search::walker::Walker;
use crate::search::{Job, Objective};

/// A variable with more values than this, in an ordering that hangs on a literal, is taken for a time.
const MOST_VALUES_OF_A_CHOICE: u64 = if cfg!(test) { 2 } else { 16 };

pub(super) struct Structure {
    /// Variables whose values decide all the others by propagation.
    pub(super) decisions: Vec<Var>,
    /// For each variable, the last decision that it waited for, if any.
    owners: Vec<Option<Var>>,
    /// The decisions that are times, as a list and as a set.
    pub(super) times: Vec<Var>,
    is_time: FixedBitSet,
    /// For each time, the decisions on the rest of its task, which are freed with it.
    pub(super) companions: Lists<Var>,
    /// The literals that put two times in order, each with its base and with those times.
    orderings: Vec<(Literal, i64, [Var; 2])>,
    /// The times of each resource's tasks.
    pub(super) resources: Vec<Vec<Var>>,
    pub(super) circuits: Vec<Vec<Var>>,
    pub(super) terms: Vec<(Var, i128)>,
    pub(super) scopes: Lists<Var>,
    pub(super) constraints_of: Lists<u32>,
}

impl Structure {
    /// The walker is left to be returned to its root. It is `None` if the walker's work passed `most_work`.
    pub(super) fn new(
        job: &Job<'_>,
        walker: &mut Walker,
        objective: &Objective,
        order: &TaskOrder,
        solution: &[i64],
        most_work: u64,
    ) -> Result<Option<Self>, Stop> {
        let (lowered, variables) = (&job.network.lowered, job.network.initial.len());
        let (decisions, owners) = find_decisions(job, walker, objective, solution, most_work);
        if walker.work() > most_work {
            return Ok(None);
        }
        let owner = |var: Var| owners[var as usize];
        let is_wide = |var: Var| lowered.declared(var).size() > MOST_VALUES_OF_A_CHOICE;

        let (mut scopes, mut orderings, mut circuits) = (Lists::new(), Vec::new(), Vec::new());
        // The setup was paid for in advance, so its work is not added to the walker's.
        let meter = &mut Meter::new(job.limits);
        for (guard, rule) in &lowered.enforced {
            let scope = rule.scope();
            meter.charge(8 + scope.len())?;
            if scope.contains(&objective.cost) {
                continue;
            }
            scopes.push(scope.iter().copied().chain(guard.map(Literal::var)));
            let mut wide = scope
                .iter()
                .filter_map(|&var| owner(var).filter(|&it| is_wide(var) && is_wide(it)));
            if let (Some(guard), Some(a), Some(b)) = (*guard, wide.next(), wide.next_back())
                && rule.weighted_sum().is_some_and(|sum| sum.least < sum.most)
            {
                orderings.push((
                    guard,
                    lowered.declared(guard.var()).word_base().unwrap_or(0),
                    [a, b],
                ));
            }
            if let Shape::Tour(successors @ [_, ..]) = rule.shape() {
                circuits.push(successors.to_vec());
            }
        }
        for clause in lowered.clauses.iter() {
            meter.charge(clause.len())?;
            scopes.push(lowered.clauses.spell(clause).map(Literal::var));
        }
        let uses =
            (0..fit(scopes.len())).flat_map(|at: u32| scopes[at].iter().map(move |&var| (var, at)));

        let (mut resources, mut companions) = (Vec::new(), Vec::new());
        for tasks in order.resources() {
            resources.push(tasks.iter().filter_map(|task| owner(task.start)).collect::<Vec<_>>());
            for (task, time) in tasks.iter().filter_map(|task| Some((task, owner(task.start)?))) {
                companions
                    .extend(task.variables().skip(1).filter_map(owner).map(|other| (time, other)));
            }
        }
        let mut is_time = FixedBitSet::with_capacity(variables);
        let ordered = orderings.iter().flat_map(|ordering| &ordering.2);
        is_time.extend(resources.iter().flatten().chain(ordered).map(|&var| var as usize));
        Ok(Some(Self {
            times: decisions.iter().copied().filter(|&var| is_time[var as usize]).collect(),
            companions: Lists::grouped(variables, companions.iter().copied()),
            constraints_of: Lists::metered(variables, uses, meter)?,
            terms: objective.terms.clone(),
            decisions,
            owners,
            is_time,
            orderings,
            resources,
            circuits,
            scopes,
        }))
    }

    pub(super) fn variables(&self) -> usize {
        self.owners.len()
    }

    pub(super) fn owner(&self, var: Var) -> Option<Var> {
        self.owners[var as usize]
    }

    /// Whether a variable follows a decision that is free.
    pub(super) fn is_free(&self, free: &FixedBitSet, var: Var) -> bool {
        self.owner(var).is_some_and(|owner| free[owner as usize])
    }

    /// What a neighborhood keeps of a solution, apart from the order of tasks on resources.
    pub(super) fn kept(&self, keep: Keep, free: &FixedBitSet, solution: &[i64]) -> Vec<Literal> {
        let keeps_value = |var: &Var| {
            !(free[*var as usize] || keep == Keep::Orders && self.is_time[*var as usize])
        };
        let values = self.decisions.iter().copied().filter(keeps_value);
        let orderings = self.orderings.iter().filter(|(guard, base, times)| {
            keep == Keep::Orders
                && times.iter().all(|&time| !free[time as usize])
                && guard.is_true_of(solution[guard.var() as usize], *base)
        });
        values
            .map(|var| Literal::Is(var, solution[var as usize]))
            .chain(orderings.map(|it| it.0))
            .collect()
    }
}

/// Gives the variables their values in a solution, one at a time: first the advised ones, and those
/// of the objective last. Each that propagation has not fixed by its turn is a decision.
fn find_decisions(
    job: &Job<'_>,
    walker: &mut Walker,
    objective: &Objective,
    solution: &[i64],
    most_work: u64,
) -> (Vec<Var>, Vec<Option<Var>>) {
    let (mut decisions, mut owners) = (Vec::new(), vec![None; job.network.initial.len()]);
    if walker.return_to_root(job, []).is_err() {
        return (decisions, owners);
    }
    let advised = job.settings.stages.iter().flat_map(|stage| &stage.variables).copied();
    let mut candidates: Vec<Var> = advised.chain(0..fit(job.network.visible)).collect();
    let is_measure = |var: Var| objective.counts(var) && job.network.initial.size(var) > 2;
    candidates.shared_sort_by_key(|&var| is_measure(var));

    walker.confine(job, []);
    for var in candidates {
        if walker.work() > most_work {
            break;
        }
        let space = &mut walker.workspace;
        let store = &mut space.engine.store;
        let before = store.fixed().len();
        // An objective of one variable must stay free to fall.
        if store.is_fixed(var) || objective.terms.len() == 1 && objective.counts(var) {
            continue;
        }
        if store.fix(var, solution[var as usize]).is_err() || space.propagate(job).is_err() {
            break;
        }
        decisions.push(var);
        space.engine.store.fixed()[before..]
            .iter()
            .for_each(|&fixed| owners[fixed as usize] = Some(var));
    }
    (decisions, owners)
}
