//! What neighborhoods are made from: a model's decisions, and how they hang together.

use fixedbitset::FixedBitSet;

use super::arms::Keep;
use super::decisions::Decisions;
use super::task_order::TaskOrder;
use crate::engine::{Lists, Literal, Meter, Stop, Var, fit};
use crate::model::Shape;
use crate::search::walker::Walker;
use crate::search::{Job, Objective};
use crate::structure::Dataflow;

/// A variable with more values than this, in an ordering that hangs on a literal, is taken for a time.
const MOST_VALUES_OF_A_CHOICE: u64 = if cfg!(test) { 2 } else { 16 };

pub(super) struct Structure {
    pub(super) decisions: Decisions,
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
    /// Takes in the decisions that another solution shows, and tells whether there were any.
    pub(super) fn revise(
        &mut self,
        job: &Job<'_>,
        walker: &mut Walker,
        (flow, order): (&Dataflow<'_>, &TaskOrder),
        solution: &[i64],
    ) -> Result<bool, Stop> {
        let is_news = self.decisions.discover(job, walker, flow, solution)?;
        if is_news {
            self.find_times(job, order, &mut walker.workspace.engine.store.meter)?;
        }
        Ok(is_news)
    }

    /// Finds the decisions that are the starts of tasks, or that a literal puts in order.
    fn find_times(
        &mut self,
        job: &Job<'_>,
        order: &TaskOrder,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        let (lowered, variables) = (&job.network.lowered, job.network.initial.len());
        let owner = |var: Var| self.decisions.owner(var);
        let is_wide = |var: Var| lowered.declared(var).size() > MOST_VALUES_OF_A_CHOICE;
        self.orderings.clear();
        for (guard, rule) in &lowered.enforced {
            meter.charge(1)?;
            let Some((guard, sum)) = guard.and_then(|guard| Some((guard, rule.weighted_sum()?)))
            else {
                continue;
            };
            meter.charge(8 + sum.terms.len())?;
            let wide_owner =
                |term: &(Var, i128)| owner(term.0).filter(|&it| is_wide(term.0) && is_wide(it));
            let mut wide = sum.terms.iter().filter_map(wide_owner);
            if let (Some(a), Some(b), true) = (wide.next(), wide.next_back(), sum.least < sum.most)
            {
                let base = lowered.declared(guard.var()).word_base().unwrap_or(0);
                self.orderings.push((guard, base, [a, b]));
            }
        }
        let (mut resources, mut companions) = (Vec::new(), Vec::new());
        for tasks in order.resources() {
            resources.push(tasks.iter().filter_map(|task| owner(task.start)).collect::<Vec<_>>());
            for (task, time) in tasks.iter().filter_map(|task| Some((task, owner(task.start)?))) {
                companions
                    .extend(task.variables().skip(1).filter_map(owner).map(|other| (time, other)));
            }
        }
        let ordered = self.orderings.iter().flat_map(|ordering| &ordering.2);
        self.is_time.clear();
        self.is_time.extend(resources.iter().flatten().chain(ordered).map(|&var| var as usize));
        self.times =
            self.decisions.all.iter().copied().filter(|&var| self.is_time[var as usize]).collect();
        self.companions = Lists::metered(variables, companions.iter().copied(), meter)?;
        self.resources = resources;
        Ok(())
    }

    /// It has no decisions until it is [revised](Self::revise).
    pub(super) fn new(
        job: &Job<'_>,
        decisions: Decisions,
        objective: &Objective,
    ) -> Result<Self, Stop> {
        let (lowered, variables) = (&job.network.lowered, job.network.initial.len());
        let (mut scopes, mut circuits) = (Lists::new(), Vec::new());
        // The setup was paid for in advance, so its work is not added to the walker's.
        let meter = &mut Meter::new(job.limits);
        for (guard, rule) in &lowered.enforced {
            let scope = rule.scope();
            meter.charge(8 + scope.len())?;
            if scope.contains(&objective.cost) {
                continue;
            }
            scopes.push(scope.iter().copied().chain(guard.map(Literal::var)));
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

        Ok(Self {
            times: Vec::new(),
            companions: Lists::new(),
            constraints_of: Lists::metered(variables, uses, meter)?,
            terms: objective.terms.clone(),
            decisions,
            is_time: FixedBitSet::with_capacity(variables),
            orderings: Vec::new(),
            resources: Vec::new(),
            circuits,
            scopes,
        })
    }

    pub(super) fn variables(&self) -> usize {
        self.decisions.variables()
    }

    pub(super) fn owner(&self, var: Var) -> Option<Var> {
        self.decisions.owner(var)
    }

    /// Whether a variable follows a decision that is free.
    pub(super) fn is_free(&self, free: &FixedBitSet, var: Var) -> bool {
        self.owner(var).is_some_and(|owner| free[owner as usize])
    }

    /// What a neighborhood keeps of a solution, apart from the order of tasks on resources.
    pub(super) fn kept(
        &self,
        keep: Keep,
        free: &FixedBitSet,
        solution: &[i64],
        meter: &mut Meter,
    ) -> Vec<Literal> {
        let is_free =
            |var: Var| free[var as usize] || keep == Keep::Orders && self.is_time[var as usize];
        let values = self.decisions.kept(&is_free, meter).into_iter();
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
