//! Job shop scheduling. Reads the format of the OR-Library: a line for each job, with the machine and the
//! duration of each of its steps.

use arcwise::{Constraints, Csp, Domain, maximum, var};

use crate::common::Fault;
use crate::run::{Costs, Run};

/// A job, and a position in it.
type Step = (usize, usize);

struct Shop {
    machines: i64,
    /// The machine and the duration of each step.
    jobs: Vec<Vec<(i64, i64)>>,
}

impl Shop {
    fn steps(&self) -> impl Iterator<Item = (Step, (i64, i64))> {
        let jobs = self.jobs.iter().enumerate();
        jobs.flat_map(|(job, steps)| {
            steps.iter().enumerate().map(move |(at, &need)| ((job, at), need))
        })
    }
}

impl Csp for Shop {
    type Variable = Step;
    type Value = i64;

    fn variables(&self) -> impl IntoIterator<Item = Step> {
        self.steps().map(|(step, _)| step)
    }

    fn domain(&self, _: &Step) -> Domain<i64> {
        (0..=self.steps().map(|(_, (_, duration))| duration).sum()).into()
    }

    fn constraints(&self, rules: &mut Constraints<Self>) {
        let mut ends = Vec::new();
        for ((job, at), (_, duration)) in self.steps() {
            let end = var((job, at)) + duration;
            if at + 1 < self.jobs[job].len() {
                rules.linear(end.at_most(var((job, at + 1))));
            } else {
                ends.push(end);
            }
        }
        for machine in 0..self.machines {
            let own = self.steps().filter(|(_, need)| need.0 == machine);
            rules.no_overlap(own.map(|(step, (_, duration))| (step, duration)));
        }
        rules.penalize(maximum(ends));
    }
}

fn read(text: &str) -> Shop {
    let lines = text.lines().filter(|line| !line.starts_with('#'));
    let rows: Vec<Vec<i64>> =
        lines.map(|line| line.split_whitespace().map(|n| n.parse().unwrap()).collect()).collect();
    let steps = |row: &Vec<i64>| row.chunks(2).map(|pair| (pair[0], pair[1])).collect();
    Shop { machines: rows[0][1], jobs: rows[1..].iter().map(steps).collect() }
}

fn check(shop: &Shop, starts: &[i64]) -> i64 {
    let placed: Vec<_> = shop.steps().zip(starts).collect();
    for (at, &(((job, _), (machine, duration)), &start)) in placed.iter().enumerate() {
        assert!(start >= 0);
        for &(((other_job, _), (other_machine, length)), &later) in &placed[at + 1..] {
            let is_after = start + duration <= later;
            assert!(
                is_after
                    || job != other_job && (machine != other_machine || later + length <= start)
            );
        }
    }
    placed.iter().map(|&((_, (_, duration)), start)| start + duration).max().unwrap_or(0)
}

pub(crate) fn solve(text: &str, run: &Run) -> Result<Costs, Fault> {
    let shop = read(text);
    run.minimize_penalties(&shop, |plan| check(&shop, plan.values()))
}
