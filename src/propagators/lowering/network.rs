//! A compiled model. It is immutable, and shared by every search on it.

use std::ops::Deref;
use std::sync::{Arc, OnceLock};

use super::{IntervalFilters, NetworkBuilder};
use crate::engine::{
    Blueprint, Declarations, Differences, Domains, Limits, Member, Meter, Plan, RunningSums, Stop,
    free_aside,
};
use crate::model::{Incidence, Model};
use crate::presolve::Presolved;
use crate::propagators::distinct::needs_elimination;
use crate::propagators::tables::Relations;

/// About what a search keeps for each variable beside its domain, and for each clause.
const SEARCH_BYTES_PER_VARIABLE: usize = 160;
const SEARCH_BYTES_PER_CLAUSE: usize = 64;

/// The model as the user stated it, which the textbook's search and annealing test.
pub(crate) struct Stated {
    pub(crate) model: Model,
    /// All disequalities among the user's variables.
    pub(crate) differences: Arc<Differences>,
    /// See [`Presolved::decisions`].
    pub(crate) decisions: usize,
    incidence: OnceLock<Incidence>,
    interval_filters: OnceLock<IntervalFilters>,
}

pub(crate) struct Network {
    blueprint: Blueprint,
    /// The number of the user's variables. Hidden variables follow them, and then helpers.
    pub(crate) visible: usize,
    /// Whether there is an empty domain or clause, or a term that must differ from itself.
    pub(crate) contradictory: bool,
    /// How many constraints each variable is in, or 1 if none.
    pub(crate) weights: Vec<f32>,
    pub(crate) stated: Arc<Stated>,
    /// The model as propagation enforces it.
    pub(crate) lowered: NetworkBuilder,
    is_logical: bool,
    size: u64,
    /// The work of making it from a model or from another network.
    pub(crate) work: u64,
}

impl Deref for Network {
    type Target = Blueprint;

    #[inline]
    fn deref(&self) -> &Blueprint {
        &self.blueprint
    }
}

/// The value of a cell that is filled on first use, unless that is stopped.
fn get_or_try<T>(cell: &OnceLock<T>, make: impl FnOnce() -> Result<T, Stop>) -> Result<&T, Stop> {
    cell.get().map_or_else(|| make().map(|made| cell.get_or_init(|| made)), Ok)
}

impl Stated {
    /// It is worked out on demand, since the default search seldom needs it.
    #[inline]
    pub(crate) fn incidence(&self, meter: &mut Meter) -> Result<&Incidence, Stop> {
        get_or_try(&self.incidence, || Incidence::new(&self.model, meter))
    }

    pub(crate) fn interval_filters(&self, meter: &mut Meter) -> Result<&IntervalFilters, Stop> {
        let filters =
            get_or_try(&self.interval_filters, || IntervalFilters::new(&self.model, meter));
        filters.inspect_err(|&stop| _ = meter.stop(stop))
    }
}

impl Network {
    pub(crate) fn new(model: Model, mut meter: Meter) -> Result<Self, Stop> {
        let mut lowered = NetworkBuilder::new(model.declared.copy(&mut meter)?, meter);
        let mut weights = vec![0.0_f32; model.declared.domains.len()];
        match lower(model, &mut lowered, &mut weights) {
            Ok((stated, eliminated)) => {
                Self::assemble(lowered, weights, Arc::new(stated), eliminated)
            }
            Err(stop) => Err(lowered.abandon(stop)),
        }
    }

    /// The network for a model that has this one's variables and constraints, and then more constraints.
    pub(crate) fn with_more(&self, model: Model, limits: &Limits) -> Result<Self, Stop> {
        let (mut lowered, mut weights) = (self.builder(limits)?, self.weights.clone());
        for place in self.stated.model.constraints.len()..model.constraints.len() {
            let constraint = model.constraints.get(place);
            lowered.enforce(&constraint);
            constraint.scope().iter().for_each(|&var| weights[var as usize] += 1.0);
        }
        let (stated, _) = state(model, self.stated.decisions, &mut lowered)?;
        Self::assemble(lowered, weights, Arc::new(stated), None)
    }

    /// A builder that holds this network, for more helpers and constraints to be added.
    pub(crate) fn builder(&self, limits: &Limits) -> Result<NetworkBuilder, Stop> {
        self.lowered.continued(limits)
    }

    /// This network with all that was added to its [`builder`](Self::builder).
    pub(crate) fn extended(&self, lowered: NetworkBuilder) -> Result<Self, Stop> {
        Self::assemble(lowered, self.weights.clone(), self.stated.clone(), None)
    }

    fn assemble(
        mut lowered: NetworkBuilder,
        mut weights: Vec<f32>,
        stated: Arc<Stated>,
        eliminated: Option<Arc<Differences>>,
    ) -> Result<Self, Stop> {
        let mut meter = std::mem::replace(&mut lowered.meter, Meter::unlimited());
        lowered.relations = Relations::default();
        let (blueprint, size) = match lay_out(&lowered, eliminated, &mut meter) {
            Ok(laid_out) => laid_out,
            Err(stop) => {
                lowered.meter = meter;
                return Err(lowered.abandon(stop));
            }
        };
        let contradictory = stated.differences.contradictory
            || blueprint.plan.differences.contradictory
            || lowered.has_empty_clause
            || !lowered.declarations.empty.is_empty();
        weights.resize(blueprint.initial.len(), 1.0);
        weights.iter_mut().for_each(|weight| *weight = weight.max(1.0));
        let guarded = lowered.enforced.len() - lowered.unconditional().count();
        Ok(Self {
            blueprint,
            visible: lowered.declarations.visible,
            contradictory,
            weights,
            stated,
            is_logical: lowered.clauses.len() + 2 * guarded > lowered.enforced.len(),
            size,
            work: meter.work(),
            lowered,
        })
    }

    /// Drops it together with `more`, without delaying an answer if it is large.
    pub(crate) fn discard(self, more: Box<dyn Send>) {
        /// A network of this size is freed in a few milliseconds.
        const FREED_AT_ONCE: u64 = 1 << 19;
        if self.size > FREED_AT_ONCE {
            free_aside(Box::new((self, more)));
        }
    }

    pub(crate) fn declared(&self) -> &Declarations {
        &self.lowered.declarations
    }

    /// Whether clauses and guarded constraints outnumber the others.
    pub(crate) fn is_logical(&self) -> bool {
        self.is_logical
    }

    /// A rough measure of the work that building the network, or reading all of it, takes.
    pub(crate) fn size(&self) -> u64 {
        self.size
    }

    /// About the memory that one search takes before its first step.
    pub(crate) fn search_bytes(&self) -> usize {
        self.initial.bytes()
            + SEARCH_BYTES_PER_VARIABLE * self.initial.len()
            + SEARCH_BYTES_PER_CLAUSE * self.clauses.len()
    }
}

/// The groups of terms from which the engine removes each other's fixed values, but for those of the
/// constraints at some ascending places.
fn distinct_groups<'a>(lowered: &'a NetworkBuilder, except: &[usize]) -> Vec<&'a [Member]> {
    let kept = lowered
        .enforced
        .iter()
        .enumerate()
        .filter(|(place, it)| it.0.is_none() && except.binary_search(place).is_err());
    let eliminated =
        kept.map(|(_, it)| &it.1).filter(|it| needs_elimination(it, &lowered.declarations));
    eliminated.filter_map(|constraint| constraint.distinct_members()).collect()
}

/// Enforces the model, and counts in `weights` the constraints on each variable. It also returns the
/// disequalities for the engine to eliminate, if they are the stated ones.
fn lower(
    model: Model,
    lowered: &mut NetworkBuilder,
    weights: &mut [f32],
) -> Result<(Stated, Option<Arc<Differences>>), Stop> {
    let presolved = Presolved::new(&model, &mut lowered.meter)?;
    lowered.keys = presolved.keys(&mut lowered.meter)?;
    for constraint in presolved.constraints() {
        lowered.enforce(&constraint);
        lowered.meter.check()?;
        constraint.scope().iter().for_each(|&var| weights[var as usize] += 1.0);
    }
    lowered.simplify()?;
    let decisions = presolved.decisions;
    state(model, decisions, lowered)
}

/// Also returns the disequalities for the engine to eliminate, if they are the stated ones.
fn state(
    model: Model,
    decisions: usize,
    lowered: &mut NetworkBuilder,
) -> Result<(Stated, Option<Arc<Differences>>), Stop> {
    let is_visible = |member: &Member| (member.var as usize) < model.declared.visible;
    let groups = model.statements_but_clauses().filter_map(|it| it.1.distinct_members());
    let groups: Vec<_> = groups.filter(|members| members.iter().all(is_visible)).collect();
    let differences =
        Arc::new(Differences::new(&groups, &lowered.declarations, &mut lowered.meter)?);
    let eliminated = (distinct_groups(lowered, &[]) == groups).then(|| differences.clone());
    let (incidence, interval_filters) = (OnceLock::new(), OnceLock::new());
    Ok((Stated { model, differences, decisions, incidence, interval_filters }, eliminated))
}

/// Lays out the domains and the watches, and returns the [size](Network::size) as well.
fn lay_out(
    lowered: &NetworkBuilder,
    eliminated: Option<Arc<Differences>>,
    meter: &mut Meter,
) -> Result<(Blueprint, u64), Stop> {
    meter.check()?;
    let mut declared = lowered.declarations.copy(meter)?;
    let sums = RunningSums::new(&lowered.addends, &mut declared, meter)?;
    let (initial, variables) = (Domains::new(&declared, meter)?, declared.domains.len());
    let eliminate = |replaced: &[usize], meter: &mut Meter| {
        Differences::new(&distinct_groups(lowered, replaced), &declared, meter).map(Arc::new)
    };
    let mut plan_without_reasons = None;
    if let Some((substitute, replaced)) = &lowered.substitute {
        let others = lowered.propagators.iter().filter(|it| replaced.binary_search(&it.1).is_err());
        let (others, differences) = (&mut others.map(|it| &it.0), eliminate(replaced, meter)?);
        plan_without_reasons =
            Some(Plan::new(variables, differences, others, Some(substitute.clone()), meter)?);
    }
    let eliminated = eliminated.map_or_else(|| eliminate(&[], meter), Ok)?;
    let propagators = lowered.propagators.iter().map(|it| &it.0);
    let plan = Plan::new(variables, eliminated, &mut propagators.clone(), None, meter)?;
    let mut size = 3 * lowered.clauses.len() + variables;
    for propagator in propagators {
        meter.charge(2)?;
        size += propagator.scope().len();
    }
    let initially_fixed = initial.variables().filter(|&var| initial.is_fixed(var)).collect();
    let (clauses, units) = (lowered.clauses.clone(), lowered.units.clone());
    let blueprint =
        Blueprint { initial, initially_fixed, clauses, units, sums, plan, plan_without_reasons };
    Ok((blueprint, size as u64))
}
