//! One run: read, compile, search and report.

use std::ops::ControlFlow;
use std::time::Instant;

use arcwise::{CancelToken, Count, ModelError, Optimum, Outcome, Search, Solution, Solver, Stop};

use crate::Result;
use crate::model::{Claim, Finished, Model, Objective, Verdict, expression};
use crate::options::Options;
use crate::report::{Reporter, Status, warn};

struct Run<'a> {
    options: &'a Options,
    start: Instant,
    reporter: Reporter,
}

/// Returns only with an error. Otherwise it ends the process.
pub(crate) fn solve(options: &Options, start: Instant) -> Result<()> {
    let run = Run { options, start, reporter: Reporter::new(options.statistics) };
    let deadline = options.time_limit.and_then(|limit| start.checked_add(limit));
    let cancel = CancelToken::new();
    run.reporter.watch(deadline, cancel.clone())?;

    let file = options.file.display();
    let text = std::fs::read(&options.file).map_err(|why| format!("cannot read {file}: {why}"))?;
    let (draft, warnings) = crate::read::read(&text).map_err(|error| format!("{file}: {error}"))?;
    drop(text);
    let model = match draft.finish().map_err(|error| format!("{file}: {error}"))? {
        Finished::Model(model) => *model,
        Finished::Unsolvable(verdict) => {
            warnings.iter().for_each(|warning| warn(warning));
            run.reporter.lock().finish(status(verdict))
        }
    };
    let constraints = model.constraints.len();
    run.log(format_args!("read {constraints} constraints"));

    let solver = Solver::new(&model).map_err(|error| format!("{file}: {error}"))?;
    // They wait until here so that a refusal is the only line.
    warnings.iter().for_each(|warning| warn(warning));
    run.log(format_args!("compiled {} variables", solver.variables().len()));
    let compiled = Instant::now();
    {
        let mut report = run.reporter.lock();
        report.outputs = model.outputs;
        report.note("variables", solver.variables().len());
        report.note("constraints", constraints);
        report.note("initTime", (compiled - start).as_secs_f64());
    }

    let mut search = run.configure(solver.search().cancel_token(&cancel), &model);
    if let Some(deadline) = deadline {
        search = search.time_limit(deadline.saturating_duration_since(compiled));
    }
    let (status, search) = match model.plan.objective {
        None => run.satisfy(search, &model),
        Some(objective) => run.optimize(search, &model, objective),
    }
    .map_err(|error| format!("{file}: {error}"))?;

    let (effort, mut report) = (search.statistics(), run.reporter.lock());
    let holds = |&bound: &i64| {
        let claim = model.plan.objective.map(|objective| Claim::Optimum(objective, bound));
        claim.is_some_and(|claim| matches!(model.judge(claim), Verdict::Holds))
    };
    if let Some(bound) = search.bound().filter(|_| options.statistics).filter(holds) {
        report.note("objectiveBound", bound);
    }
    report.note("nodes", effort.expanded);
    report.note("failures", effort.failures);
    report.note("restarts", effort.restarts);
    report.note("nogoods", effort.learned);
    report.note("solutions", effort.solutions);
    report.note("solveTime", compiled.elapsed().as_secs_f64());
    report.finish(status)
}

/// The status of a search that ran to its end. It warns if that proves nothing.
fn status(verdict: Verdict) -> Status {
    match verdict {
        Verdict::Holds => Status::Complete,
        Verdict::Unbounded => Status::Unbounded,
        Verdict::Unknown => {
            warn("nothing is proved beyond the bounds that were assumed; give each integer bounds");
            Status::Incomplete
        }
    }
}

/// The status of a search that was stopped. Of the causes, only a lack of memory is news to the user.
fn stopped(stop: Stop, has_solution: bool) -> std::result::Result<Status, ModelError> {
    match stop {
        Stop::OutOfMemory if has_solution => warn("the search ran out of memory"),
        Stop::OutOfMemory => return Err(stop.into()),
        _ => {}
    }
    Ok(Status::Incomplete)
}

type Searched<'a> = std::result::Result<(Status, Search<'a, Model>), ModelError>;

impl Run<'_> {
    fn log(&self, message: std::fmt::Arguments<'_>) {
        if self.options.verbose {
            eprintln!("% {:.3} s: {message}", self.start.elapsed().as_secs_f64());
        }
    }

    fn configure<'a>(&self, mut search: Search<'a, Model>, model: &Model) -> Search<'a, Model> {
        let (plan, layout) = (&model.plan, &model.layout);
        search = search.seed(self.options.seed);
        #[cfg(feature = "parallel")]
        if let Some(threads) = self.options.threads {
            search = search.threads(threads);
        }
        for &(group, select, branch) in &plan.stages {
            search = if self.options.free {
                search.advise(layout.vars(group), select, branch)
            } else {
                search.stage(layout.vars(group), select, branch).learning(true)
            };
        }
        if !self.options.free && (!plan.stages.is_empty() || plan.restarts.is_some()) {
            search = search.restarts(plan.restarts == Some(true));
        }
        let hints = plan.hints.iter().filter_map(|&(term, value)| {
            let term = layout.resolve(term);
            Some((term.var?, value.checked_sub(term.offset)?))
        });
        search.hint(hints)
    }

    fn satisfy<'a>(&self, mut search: Search<'a, Model>, model: &Model) -> Searched<'a> {
        let (layout, outputs) = (&model.layout, model.outputs);
        let show = |solution: &Solution<Model>| {
            let mut report = self.reporter.lock();
            report.keep(layout.values(outputs, solution));
            report.flush();
        };
        let mut wanted = match self.options.count {
            Some(count @ 1..) => count,
            None if !self.options.all => 1,
            _ => u64::MAX,
        };
        let all_found = |count| status(model.judge(Claim::Count(count)));
        let status = if wanted == 1 {
            match search.solve()? {
                Outcome::Solved(solution) => {
                    show(&solution);
                    Status::Incomplete
                }
                Outcome::Unsolvable => all_found(0),
                Outcome::Stopped(stop) => stopped(stop, false)?,
            }
        } else {
            search = search.distinct_on(layout.shown(outputs));
            let count = search.for_each_solution(|solution| {
                show(&solution);
                wanted -= 1;
                if wanted == 0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            })?;
            match count {
                Count::Exact(count) => all_found(count),
                Count::AtLeast(_) => Status::Incomplete,
                Count::Stopped(found, stop) => stopped(stop, found > 0)?,
            }
        };
        Ok((status, search))
    }

    fn optimize<'a>(
        &'a self,
        search: Search<'a, Model>,
        model: &'a Model,
        objective: Objective,
    ) -> Searched<'a> {
        let (layout, outputs) = (&model.layout, model.outputs);
        let mut search = search.on_improvement(move |solution, value| {
            self.log(format_args!("objective {value}"));
            let mut report = self.reporter.lock();
            report.keep(layout.values(outputs, solution));
            report.note("objective", value);
            if self.options.all || self.options.intermediate {
                report.flush();
            }
            ControlFlow::Continue(())
        });
        let sum = expression(layout.resolve(objective.term));
        let optimum =
            if objective.is_maximized { search.maximize(sum) } else { search.minimize(sum) };
        let status = match optimum? {
            Optimum::Proved(_, value) => status(model.judge(Claim::Optimum(objective, value))),
            Optimum::Unsolvable => status(model.judge(Claim::Count(0))),
            Optimum::Unproved(_, _, stop) => stopped(stop, true)?,
            Optimum::Stopped(stop) => stopped(stop, false)?,
        };
        Ok((status, search))
    }
}
