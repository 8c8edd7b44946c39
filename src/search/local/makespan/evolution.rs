//! A genetic algorithm for projects in which only the starts are open.
//!
//! A child takes a stretch of time from one parent and the rest from the other, and is then justified. See
//! Debels and Vanhoucke, "A decomposition-based genetic algorithm for the resource-constrained
//! project-scheduling problem", 2007. Once a population has settled, one of twice the size begins.

use super::{Planner, Scheduler};
use crate::engine::{Rng, Stop, fit};
use crate::search::local::Ground;
use crate::search::local::state::State;
use crate::structure::Project;

const FIRST_SIZE: usize = if cfg!(test) { 2 } else { 16 };
/// A population holds no more starts than this in all.
const MOST_STARTS: usize = 1 << 22;
/// It has settled after so many children for each member without a shorter schedule.
const PATIENCE: usize = if cfg!(test) { 4 } else { 100 };

/// It is more than any two starts are apart.
const FAR_APART: i64 = 1 << 40;

#[derive(Clone)]
struct Member {
    makespan: i64,
    starts: Vec<i64>,
}

pub(super) struct Evolution<'a> {
    planner: Planner<'a>,
    population: Vec<Member>,
    size: usize,
    /// The least makespan in this population, and the children since it was reached.
    progress: (i64, usize),
    best: Member,
    rng: Rng,
}

impl<'a> Evolution<'a> {
    /// `None` if the project has decisions other than its starts.
    pub(super) fn new(
        ground: &'a Ground<'a>,
        project: &'a Project,
        state: &State<'_>,
        seed: u64,
    ) -> Option<Self> {
        (ground.movable.len() == project.starts.len()).then_some(())?;
        let mut planner = Planner::new(project, &ground.space);
        planner.read(state);
        let best =
            Member { makespan: planner.makespan(&planner.times), starts: planner.times.clone() };
        Some(Self {
            planner,
            population: Vec::new(),
            size: FIRST_SIZE,
            progress: (i64::MAX, 0),
            best,
            rng: Rng::new(seed),
        })
    }

    /// The better of two random members.
    fn parent(&mut self) -> usize {
        let [a, b] = [(); 2].map(|()| self.rng.below(self.population.len()));
        if self.population[a].makespan < self.population[b].makespan { a } else { b }
    }

    /// Gives the activities the priorities of a child.
    fn cross(&mut self, [father, mother]: [usize; 2]) {
        let (father, mother, rng) =
            (&self.population[father].starts, &self.population[mother].starts, &mut self.rng);
        let [a, b] = [(); 2].map(|()| rng.pick(father));
        let (first, last, span) = (a.min(b), a.max(b), FAR_APART);
        for (priority, activity) in &mut self.planner.order {
            let (own, other) = (father[*activity as usize], mother[*activity as usize]);
            *priority = if own < first {
                other - span
            } else if own > last {
                other + span
            } else {
                own
            };
        }
    }

    /// Gives the activities the priorities of the best schedule, each with a random delay of up to its length.
    fn scatter(&mut self) {
        let earliest = self.best.starts.iter().copied().min().unwrap_or(0);
        let length = usize::try_from(self.best.makespan - earliest).unwrap_or(usize::MAX >> 1);
        for (priority, activity) in &mut self.planner.order {
            *priority =
                self.best.starts[*activity as usize] + fit::<i64, _>(self.rng.below(length + 1));
        }
    }

    /// A child replaces its worse parent, if it is as good.
    fn admit(&mut self, parents: Option<[usize; 2]>, makespan: i64) {
        let starts = &self.planner.times;
        match parents.into_iter().flatten().max_by_key(|&it| self.population[it].makespan) {
            None => self.population.push(Member { makespan, starts: starts.clone() }),
            Some(rival) if makespan <= self.population[rival].makespan => {
                self.population[rival].makespan = makespan;
                self.population[rival].starts.clone_from(starts);
            }
            Some(_) => {}
        }
    }
}

impl Scheduler for Evolution<'_> {
    fn step(&mut self, state: &mut State<'_>) -> Result<(), Stop> {
        let count = self.planner.order.len();
        if self.progress.1 > PATIENCE * self.size {
            self.size = (2 * self.size).min(FIRST_SIZE.max(MOST_STARTS / count));
            self.progress = (i64::MAX, 0);
            self.population.clear();
        }
        let parents = (self.population.len() == self.size)
            .then(|| [self.parent(), self.rng.below(self.size)]);
        match parents {
            Some(parents) => self.cross(parents),
            None => self.scatter(),
        }
        self.planner.sort();
        state.meter.add(count);
        self.planner.plan(true, state);
        state.meter.check()?;
        let makespan = self.planner.makespan(&self.planner.times);
        self.progress = if makespan < self.progress.0 {
            (makespan, 0)
        } else {
            (self.progress.0, self.progress.1 + 1)
        };
        self.admit(parents, makespan);
        if makespan < self.best.makespan {
            self.best = Member { makespan, starts: self.planner.times.clone() };
        }
        Ok(())
    }

    fn makespan(&self) -> i64 {
        self.best.makespan
    }

    fn write_best(&self, values: &mut [i64]) {
        self.planner
            .project
            .starts
            .iter()
            .zip(&self.best.starts)
            .for_each(|(&var, &start)| values[var as usize] = start);
    }

    fn adopt(&mut self, values: &[i64]) {
        let starts: Vec<_> =
            self.planner.project.starts.iter().map(|&var| values[var as usize]).collect();
        let makespan = self.planner.makespan(&starts);
        if makespan < self.best.makespan {
            self.best = Member { makespan, starts };
            self.population
                .first_mut()
                .into_iter()
                .for_each(|member| member.clone_from(&self.best));
        }
    }
}
