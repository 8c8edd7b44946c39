//! Resource-constrained project scheduling. Reads PSPLIB's single-mode format (`.sm`).

use arcwise::{Constraints, Csp, Domain, var};

use crate::common::Fault;
use crate::run::{Costs, Run};

struct Job {
    duration: i64,
    needs: Vec<i64>,
    successors: Vec<usize>,
}

struct Project {
    jobs: Vec<Job>,
    capacities: Vec<i64>,
}

impl Csp for Project {
    type Variable = usize;
    type Value = i64;

    fn variables(&self) -> impl IntoIterator<Item = usize> {
        0..self.jobs.len()
    }

    fn domain(&self, _: &usize) -> Domain<i64> {
        (0..=self.jobs.iter().map(|job| job.duration).sum()).into()
    }

    fn constraints(&self, rules: &mut Constraints<Self>) {
        for (j, job) in self.jobs.iter().enumerate() {
            for &next in &job.successors {
                rules.linear((var(j) + job.duration).at_most(var(next)));
            }
        }
        for (r, &capacity) in self.capacities.iter().enumerate() {
            rules.cumulative(
                self.jobs.iter().enumerate().map(|(j, job)| (j, job.duration, job.needs[r])),
                capacity,
            );
        }
    }
}

fn read(text: &str) -> Project {
    let rows = |name: &str| -> Vec<Vec<i64>> {
        let lines =
            text.lines().skip_while(|l| !l.starts_with(name)).take_while(|l| !l.starts_with('*'));
        lines.filter_map(|l| l.split_whitespace().map(|n| n.parse().ok()).collect()).collect()
    };
    let jobs = rows("PRECEDENCE")
        .iter()
        .zip(rows("REQUESTS"))
        .map(|(p, r)| Job {
            duration: r[2],
            needs: r[3..].to_vec(),
            successors: p[3..].iter().map(|&s| s as usize - 1).collect(),
        })
        .collect();
    Project { jobs, capacities: rows("RESOURCEAVAIL").remove(0) }
}

fn check(p: &Project, starts: &[i64]) -> i64 {
    let jobs = || p.jobs.iter().zip(starts);
    assert!(jobs().all(|(job, &start)| start >= 0
        && job.successors.iter().all(|&s| start + job.duration <= starts[s])));
    let end = jobs().map(|(job, start)| start + job.duration).max().unwrap();
    for time in 0..end {
        for (r, &capacity) in p.capacities.iter().enumerate() {
            assert!(
                jobs()
                    .filter(|&(job, &start)| (start..start + job.duration).contains(&time))
                    .map(|(job, _)| job.needs[r])
                    .sum::<i64>()
                    <= capacity
            );
        }
    }
    end
}

pub(crate) fn solve(text: &str, run: &Run) -> Result<Costs, Fault> {
    let project = read(text);
    let last = project.jobs.len() - 1;
    run.optimize(
        &project,
        |search| search.minimize(var(last)),
        |plan| check(&project, plan.values()),
    )
}
