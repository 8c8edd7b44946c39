//! The values that are in some solution.
//!
//! Each search demands that one variable take a value that no solution has shown yet, with hints
//! that aim all others at such values too. A solution crosses off every value in it, and a
//! refutation rules out all that the variable had left.

use std::ops::ControlFlow;
use std::sync::Mutex;

use fixedbitset::FixedBitSet;

use super::run::lock;
use super::{Propagation, Remaining, Search};
use crate::engine::{Domains, Limits, Literal, Stop, Var, fit};
use crate::problem::{Csp, ModelError};
use crate::search::{Ending, Goal, Statistics, Step, explore};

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
    idle: usize,
}

impl Unseen {
    fn new(domains: &Domains, visible: usize) -> Self {
        let (mut listed, mut wide) = (Vec::new(), Vec::new());
        for var in (0..fit(visible)).filter(|&var| !domains.is_fixed(var)) {
            let (min, max) = domains.bounds(var);
            if domains.is_interval(var) {
                wide.push(Wide { var, least: (min, max), most: (max, min) });
            } else {
                let values: Vec<_> = domains.values(var).collect();
                let (unseen, is_seen) = (values.len(), vec![false; values.len()]);
                listed.push(Listed { var, values, is_seen, unseen, first_unseen: 0 });
            }
        }
        listed.sort_by_key(|listed| std::cmp::Reverse(listed.unseen));
        Self { listed, wide, idle: 0 }
    }

    fn cross_off(&mut self, solution: &Domains) {
        let mut is_new = false;
        self.listed.retain_mut(|listed| {
            is_new |= listed.cross_off(solution.min(listed.var));
            listed.unseen > 0
        });
        for Wide { var, least, most } in &mut self.wide {
            (least.1, most.1) = (least.1.min(solution.min(*var)), most.1.max(solution.min(*var)));
        }
        self.idle = if is_new { 0 } else { self.idle + 1 };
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
        let mut walker = solver.pool.lease(&solver.compiled.network);
        match walker.propagate_root(&self.search.job(&self.limits, Goal::Any).0) {
            Ok(()) => Ok(Some(walker.domains().clone())),
            Err(Step::Stopped(stop)) => Err(stop),
            Err(_) => Ok(None),
        }
    }

    /// Crosses off one solution in which the demands hold, or several. False if no other is left.
    fn probe(
        &mut self,
        unseen: &mut Unseen,
        demands: Vec<Literal>,
        lists: bool,
    ) -> Result<bool, Stop> {
        self.limits.reached().map_or(Ok(()), Err)?;
        let (proved, search) = (self.search.givens.len(), &mut self.search);
        search.givens.extend(demands);
        search.settings.hints.clear();
        search.settings.hints.extend(unseen.hints());
        unseen.idle = 0;
        let (goal, unseen) = (if lists { Goal::All } else { Goal::Any }, Mutex::new(unseen));
        let pool = &search.solver.pool;
        let (job, mut watcher) = search.job(&self.limits, goal);
        let (ending, effort) = explore(&job, pool, &mut watcher, &|solution| {
            let mut unseen = lock(&unseen);
            unseen.cross_off(solution);
            let goes_on = lists && unseen.idle < MOST_IDLE_SOLUTIONS && !unseen.listed.is_empty();
            if goes_on { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        search.givens.truncate(proved);
        self.statistics += effort;
        match ending {
            Ending::Stopped(stop) => Err(stop),
            ending => Ok(ending == Ending::Satisfied),
        }
    }

    fn settle_listed(&mut self, unseen: &mut Unseen) -> Result<(), Stop> {
        while let Some(last) = unseen.listed.last() {
            let (var, lists) = (last.var, last.unseen >= WORTH_LISTING);
            if !self.probe(unseen, last.keep(false).collect(), lists)?
                && let Some(rest) = unseen.listed.pop_if(|last| last.var == var)
            {
                self.search.givens.extend(rest.keep(true));
            }
        }
        Ok(())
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
                    if !self.probe(unseen, vec![demand], false)? {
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
        let mut unseen = Unseen::new(&domains, self.search.solver.variables().len());
        // A listing would never get past the values of a wide variable.
        self.search.settings.distinct_on = (!unseen.wide.is_empty()).then(|| {
            let mut narrow = FixedBitSet::with_capacity(self.search.solver.variables().len());
            narrow.extend(unseen.listed.iter().map(|listed| listed.var as usize));
            narrow
        });
        if !self.probe(&mut unseen, Vec::new(), false)? {
            return Ok(None);
        }
        self.settle_listed(&mut unseen)?;
        self.settle_wide(&mut unseen)?;
        self.propagate()
    }
}

impl<C: Csp + ?Sized> Search<'_, C> {
    /// Finds the values that can still lead to a solution under the givens: what a configurator may
    /// offer, or a puzzle's hint. Of a range of more than 4,096 values it finds the least and the
    /// greatest, and some between them may be in no solution.
    ///
    /// This takes many searches, on which the limits apply together. It speaks of the whole
    /// problem, whatever the [shard](Self::shard), and ignores a [hint](Self::hint).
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
        survey.search.settings.shard = None;
        let (result, statistics) = (survey.run(), survey.statistics);
        drop(survey);
        self.statistics = Statistics { elapsed: start.elapsed(), ..statistics };
        Ok(match result {
            Ok(Some(domains)) => {
                Propagation::Narrowed(Remaining { names: solver.compiled.names.clone(), domains })
            }
            Ok(None) => Propagation::Unsolvable,
            Err(stop) => Propagation::Stopped(stop),
        })
    }
}
