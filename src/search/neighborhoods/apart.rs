//! Searches a neighborhood apart from the whole, as a model of its own.

use std::ops::ControlFlow;

use super::decisions::Decisions;
use super::descent::{Descent, prepare};
use crate::engine::{Literal, Meter, Stop};
use crate::presolve::{SubModel, Uses};
use crate::propagators::Network;
use crate::search::portfolio::unless_stopped;
use crate::search::walker::Walker;
use crate::search::{Best, Ending, Goal, Job, Objective, Settings, Stage, Step};

/// The work of a walker's setup, and of what a network's meter does not see, for each unit of its size.
const WORK_PER_SIZE: u64 = 16;

/// A sub-model that is ready to be searched.
pub(super) struct Apart {
    part: SubModel,
    network: Network,
    objective: Objective,
    /// The greatest cost here that the whole allows.
    most: i64,
    settings: Settings,
}

impl Apart {
    /// `whole` must be confined and propagated, and is charged for the work.
    pub(super) fn new(
        job: &Job<'_>,
        whole: &mut Walker,
        objective: &Objective,
        uses: &Uses,
    ) -> Result<Self, Stop> {
        let (mut meter, domains) = (Meter::new(job.limits), whole.domains());
        let mut part = SubModel::new(&job.network.stated.model, uses, domains, &mut meter)?;
        let (terms, known) = part.terms(&objective.stated, domains);
        meter.charge(objective.work())?;
        let plain = Network::new(std::mem::take(&mut part.model), meter)?;
        let mut lowered = plain.builder(job.limits)?;
        // Its range is within that of the whole, so only a limit can stop it.
        let own = Objective::new(terms, &mut lowered);
        let own = own.ok_or_else(|| lowered.meter.stopped().unwrap_or(Stop::Stuck))?;
        let network = plain.extended(lowered)?;
        let most = objective.sum_at(domains.max(objective.cost)) - known - own.offset;
        let stage = |stage: &Stage| {
            let open = stage.variables.iter().filter(|&&var| !domains.is_fixed(var));
            Stage { variables: open.filter_map(|&var| part.number(var)).collect(), ..*stage }
        };
        let stages = job.settings.stages.iter().map(stage).collect();
        let settings = Settings { stages, tuning: job.settings.tuning, ..Settings::default() };
        let work = plain.work + network.work + WORK_PER_SIZE * network.size();
        whole.workspace.engine.store.meter.add(work);
        let most = most.try_into().unwrap_or(if most < 0 { i64::MIN } else { i64::MAX });
        Ok(Self { part, network, objective: own, most, settings })
    }

    /// Tells how the descent ended, and gives its best solution as literals on the whole's variables.
    /// The effort is added to that of `whole`.
    pub(super) fn search(
        &self,
        (job, whole): (&Job<'_>, &mut Walker),
        decisions: &Decisions,
        descent: Descent,
        current: &[i64],
    ) -> ControlFlow<Ending, (Step, Option<Vec<Literal>>)> {
        let Self { part, network, objective, settings, .. } = self;
        let cutoff = Best::new(objective, i64::MIN);
        let job = Job { network, settings, givens: &[], goal: Goal::Cheapest(&cutoff), ..*job };
        let (mut walker, mut best) = (unless_stopped(Walker::new(network, job.limits))?, None);
        walker.start(&job, &[]);
        prepare(&mut walker, decisions, &|var| part.number(var));
        let near: Vec<_> = part.originals().iter().map(|&var| current[var as usize]).collect();
        let mut keep = |walker: &Walker| {
            let visible = part.originals()[..network.visible].iter().zip(0..);
            best = Some(
                visible.map(|(&var, own)| Literal::Is(var, walker.domains().min(own))).collect(),
            );
            ControlFlow::Continue(())
        };
        let last = match walker.return_to_root(&job, [Literal::AtMost(objective.cost, self.most)]) {
            Ok(()) => descent.run(&job, &mut walker, &near, &mut keep),
            Err(Step::Stopped(stop)) => ControlFlow::Break(Ending::Stopped(stop)),
            Err(last) => ControlFlow::Continue(last),
        };
        whole.workspace.statistics +=
            crate::search::Statistics { solutions: 0, ..walker.statistics() };
        whole.workspace.engine.store.meter.add(walker.work());
        last.map_continue(|last| (last, best))
    }
}
