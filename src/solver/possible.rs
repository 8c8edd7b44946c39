//! The values that are in some solution.
//!
//! Each search demands that one variable take a value that no solution has shown yet, with hints
//! that aim all others at such values too. A solution crosses off every value in it, and a
//! refutation rules out all that the variable had left.

use std::ops::ControlFlow;
use std::sync::{Mutex, OnceLock};

use fixedbitset::FixedBitSet;

use super::run::lock;
use super::{Propagation, Remaining, Search};
use crate::engine::{Domains, Limits, Literal, Meter, SharedSort, Stop, Var, fit};
use crate::problem::{Csp, ModelError};
use crate::search::{Ending, Goal, Sink, Statistics, Step, explore};

/// With so many values to find for one variable, listing solutions is cheaper than starting anew for
/// each: the next in the list often differs in just that variable.
const WORTH_LISTING: usize = if cfg!(test) { 3 } else { 32 };

/// A listing ends after so many solutions in a row with nothing new, which cost about one new start.
const MOST_IDLE_SOLUTIONS: usize = if cfg!(test) { 1 } else { 8 };

/// The values of a variable that are listed.
struct Listed {
    var: Var,
    values: Vec<i64>,
    is_seen: Vec<bool>,
    unseen: usize,
    /// No value before this place is unseen.
    first_unseen: usize,
}

impl Listed {
    fn cross_off(&mut self, value: i64) -> bool {
        let Ok(place) = self.values.binary_search(&value) else { return false };
        let is_new = !std::mem::replace(&mut self.is_seen[place], true);
        self.unseen -= usize::from(is_new);
        while self.is_seen.get(self.first_unseen) == Some(&true) {
            self.first_unseen += 1;
        }
        is_new
    }

    fn middle_unseen(&self) -> i64 {
        let mut unseen = self.values.iter().zip(&self.is_seen).filter(|&(_, &is_seen)| !is_seen);
        unseen.nth(self.unseen / 2).map_or(self.values[0], |(&value, _)| value)
    }

    /// The facts that leave only the values that are seen, or only the others. There must be some.
    fn keep(&self, seen: bool) -> impl Iterator<Item = Literal> {
        let first = self.is_seen.iter().position(|&is_seen| is_seen == seen).unwrap_or(0);
        let last = self.is_seen.iter().rposition(|&is_seen| is_seen == seen).unwrap_or(0);
        let holes = (first..last).filter(move |&place| self.is_seen[place] != seen);
        [
            Literal::AtLeast(self.var, self.values[first]),
            Literal::AtMost(self.var, self.values[last]),
        ]
        .into_iter()
        .chain(holes.map(|place| Literal::IsNot(self.var, self.values[place])))
    }
}

/// A variable that is held as its bounds. Its least value lies in `least.0..=least.1`, where the
/// first end is proved and the second is seen. `most` is the mirror image.
struct Wide {
    var: Var,
    least: (i64, i64),
    most: (i64, i64),
}

struct Unseen {
    /// Those with unseen values, the largest first.
    listed: Vec<Listed>,
    wide: Vec<Wide>,
}

impl Unseen {
    fn new(domains: &Domains, visible: usize, meter: &mut Meter) -> Result<Self, Stop> {
        let (mut listed, mut wide) = (Vec::new(), Vec::new());
        for var in (0..fit(visible)).filter(|&var| !domains.is_fixed(var)) {
            let (min, max) = domains.bounds(var);
            if domains.is_interval(var) {
                wide.push(Wide { var, least: (min, max), most: (max, min) });
            } else {
                meter.charge(8 + fit::<usize, _>(domains.size(var)))?;
                let values: Vec<_> = domains.values(var).collect();
                let (unseen, is_seen) = (values.len(), vec![false; values.len()]);
                listed.push(Listed { var, values, is_seen, unseen, first_unseen: 0 });
            }
        }
        listed.shared_sort_by_key(|listed| std::cmp::Reverse(listed.unseen));
        Ok(Self { listed, wide })
    }

    /// Tells whether the solution showed a new listed value.
    fn cross_off(&mut self, solution: &Domains) -> bool {
        let mut is_new = false;
        self.listed.retain_mut(|listed| {
            is_new |= listed.cross_off(solution.min(listed.var));
            listed.unseen > 0
        });
        for Wide { var, least, most } in &mut self.wide {
            (least.1, most.1) = (least.1.min(solution.min(*var)), most.1.max(solution.min(*var)));
        }
        is_new
    }

    /// How many unseen values the variable in turn has, if any, and the facts that leave only those.
    fn left_of(&self, var: Var) -> Option<(usize, Vec<Literal>)> {
        let last = self.listed.last().filter(|last| last.var == var)?;
        Some((last.unseen, last.keep(false).collect()))
    }

    /// A variable with many values left gets none: it gains little by one, and is listed later.
    fn hints(&self) -> impl Iterator<Item = (Var, i64)> {
        let few = self.listed.iter().filter(|listed| listed.unseen < WORTH_LISTING);
        few.map(|listed| (listed.var, listed.values[listed.first_unseen]))
    }
}

/// The givens of its search grow by what is proved.
struct Survey<'a, C: Csp + ?Sized> {
    search: Search<'a, C>,
    limits: Limits,
    statistics: Statistics,
}

impl<C: Csp + ?Sized> Survey<'_, C> {
    fn propagate(&mut self) -> Result<Option<Domains>, Stop> {
        let solver = self.search.solver;
        let job = self.search.job(&self.limits, Goal::Any).0;
        let mut walker = solver.pool.lease(&job)?;
        match walker.propagate_root(&job) {
            Ok(()) => Ok(Some(walker.domains().clone())),
            Err(Step::Stopped(stop)) => Err(stop),
            Err(_) => Ok(None),
        }
    }

    /// Passes the sink solutions in which the demands hold. False if it saw them all.
    fn explore(
        &mut self,
        demands: Vec<Literal>,
        goal: Goal<'_>,
        sink: Sink<'_>,
    ) -> Result<bool, Stop> {
        self.limits.reached().map_or(Ok(()), Err)?;
        let (proved, pool) = (self.search.givens.len(), &self.search.solver.pool);
        self.search.givens.extend(demands);
        let (job, mut watcher) = self.search.job(&self.limits, goal);
        let (ending, effort) = explore(&job, None, pool, &mut watcher, sink);
        self.search.givens.truncate(proved);
        self.statistics += effort;
        match ending {
            Ending::Stopped(stop) => Err(stop),
            ending => Ok(ending == Ending::Satisfied),
        }
    }

    /// Crosses off one solution in which the demands hold, and returns it.
    fn probe(
        &mut self,
        unseen: &mut Unseen,
        demands: Vec<Literal>,
        aim: Option<(Var, i64)>,
    ) -> Result<Option<Domains>, Stop> {
        self.search.settings.hints = aim.into_iter().chain(unseen.hints()).collect();
        let found = OnceLock::new();
        self.explore(demands, Goal::Any, &|solution| {
            found.get_or_init(|| solution.clone());
            ControlFlow::Break(())
        })?;
        Ok(found.into_inner().inspect(|solution| _ = unseen.cross_off(solution)))
    }

    /// Crosses off the solutions in which the demands hold, for as long as they show new values.
    fn list(&mut self, unseen: &mut Unseen, demands: Vec<Literal>) -> Result<(), Stop> {
        self.search.settings.hints.clear();
        let shared = Mutex::new((unseen, 0));
        let listed = self.explore(demands, Goal::All, &|solution| {
            let (unseen, idle) = &mut *lock(&shared);
            *idle = if unseen.cross_off(solution) { 0 } else { *idle + 1 };
            if *idle < MOST_IDLE_SOLUTIONS {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            }
        });
        listed.map(drop)
    }

    fn settle_listed(&mut self, unseen: &mut Unseen) -> Result<(), Stop> {
        while let Some(last) = unseen.listed.last() {
            // Aiming at the middle halves what is left where the values that fit are a range.
            let aim = (last.unseen >= WORTH_LISTING).then(|| (last.var, last.middle_unseen()));
            match (self.probe(unseen, last.keep(false).collect(), aim)?, aim) {
                (None, _) => {
                    let rest = unseen.listed.pop();
                    self.search.givens.extend(rest.iter().flat_map(|rest| rest.keep(true)));
                }
                (Some(solution), Some((var, _))) => self.list_around(unseen, var, &solution)?,
                (Some(_), None) => {}
            }
        }
        Ok(())
    }

    /// Lists the values that `var` can take in an otherwise unchanged solution. If there are none,
    /// as for a total, it lets the other variables change too.
    fn list_around(
        &mut self,
        unseen: &mut Unseen,
        var: Var,
        solution: &Domains,
    ) -> Result<(), Stop> {
        let Some((before, mut demands)) = unseen.left_of(var) else { return Ok(()) };
        let others = (0..fit(self.search.solver.variables().len())).filter(|&other| other != var);
        demands.extend(others.map(|other| Literal::Is(other, solution.min(other))));
        self.list(unseen, demands)?;
        match unseen.left_of(var) {
            Some((after, demands)) if after == before => self.list(unseen, demands),
            _ => Ok(()),
        }
    }

    /// Finds each end by bisection, after a first try at the end that propagation left.
    fn settle_wide(&mut self, unseen: &mut Unseen) -> Result<(), Stop> {
        for is_most in [false, true] {
            for index in 0..unseen.wide.len() {
                let ends = |wide: &Wide| if is_most { wide.most } else { wide.least };
                let (var, mut is_first) = (unseen.wide[index].var, true);
                while let (proved, seen) = ends(&unseen.wide[index])
                    && proved != seen
                {
                    let half = (i128::from(seen) - i128::from(proved)) / 2;
                    let aim = if is_first { proved } else { fit(i128::from(proved) + half) };
                    is_first = false;
                    let demand = if is_most {
                        Literal::AtLeast(var, aim)
                    } else {
                        Literal::AtMost(var, aim)
                    };
                    if self.probe(unseen, vec![demand], None)?.is_none() {
                        self.search.givens.push(demand.negated());
                        let Wide { least, most, .. } = &mut unseen.wide[index];
                        if is_most { most.0 = aim - 1 } else { least.0 = aim + 1 }
                    }
                }
            }
        }
        Ok(())
    }

    fn run(&mut self) -> Result<Option<Domains>, Stop> {
        let Some(domains) = self.propagate()? else { return Ok(None) };
        let mut unseen = Unseen::new(
            &domains,
            self.search.solver.variables().len(),
            &mut Meter::new(&self.limits),
        )?;
        // A listing would never get past the values of a wide variable.
        self.search.settings.distinct_on = (!unseen.wide.is_empty()).then(|| {
            let mut narrow = FixedBitSet::with_capacity(self.search.solver.variables().len());
            narrow.extend(unseen.listed.iter().map(|listed| listed.var as usize));
            narrow
        });
        if self.probe(&mut unseen, Vec::new(), None)?.is_none() {
            return Ok(None);
        }
        self.settle_listed(&mut unseen)?;
        self.settle_wide(&mut unseen)?;
        // More givens need not make propagation remove again all that it removed at first.
        let variables = 0..fit(self.search.solver.variables().len());
        self.search.givens.extend(variables.flat_map(|var| domains.description(var)));
        self.propagate()
    }
}

impl<C: Csp + ?Sized> Search<'_, C> {
    /// Finds the values that can still lead to a solution under the givens. Use it for the options that a
    /// product configurator may offer, or for a hint in a puzzle. For a range of more than 4,096 values it
    /// finds only the least and the greatest, and some values between them may be in no solution.
    ///
    /// This takes many searches, and the limits apply to all of them together. It covers the whole
    /// problem, even if you have set a [shard](Self::shard), and ignores a [hint](Self::hint).
    ///
    /// ```
    /// use arcwise::{Solver, Variables};
    ///
    /// let mut variables = Variables::new();
    /// let [roof, doors] = [(); 2].map(|()| variables.add(["black", "white"]));
    /// let body = variables.add(["black", "white", "red"]);
    /// let solver = Solver::with_constraints(&variables, |rules| {
    ///     rules.not_equal(roof, doors);
    ///     rules.not_equal(roof, body);
    ///     rules.not_equal(doors, body);
    /// })?;
    ///
    /// let possible = solver.search().possible_values()?.remaining().expect("there are two");
    /// assert!(possible.values(body).eq(["red"]));
    /// # Ok::<(), arcwise::ModelError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If a setting is invalid.
    pub fn possible_values(&mut self) -> Result<Propagation<Remaining<C>>, ModelError> {
        let ((limits, start), solver, statistics) =
            (self.begin()?, self.solver, Statistics::default());
        let mut survey =
            Survey { search: self.fork(solver, start, &statistics), limits, statistics };

        let (result, statistics) = (survey.run(), survey.statistics);
        drop(survey);
        self.statistics = Statistics { elapsed: start.elapsed(), ..statistics };
        Ok(match result {
            Ok(Some(domains)) => {
                Propagation::Narrowed(Remaining { names: solver.described.names.clone(), domains })
            }
            Ok(None) => Propagation::Unsolvable,
            Err(stop) => Propagation::Stopped(stop),
        })
    }
}
