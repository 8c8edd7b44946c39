//! The searches for short schedules, against all orders of the tasks. In tests, each move of the tabu search
//! is followed by a computation of all its paths from scratch.

use proptest::collection::vec;
use proptest::prelude::*;

use super::local_search::{MOVES, is_solution, nearly_always_finds_the_optimum};
use crate::model::Term;
use crate::{Expr, Solver, Task, Var, Variables, element, sum};

const MACHINES: usize = 3;
const HORIZON: i64 = 60;

#[derive(Clone, Debug)]
struct Step {
    /// The machine and the duration of each way to run it.
    modes: Vec<(usize, i64)>,
    release: i64,
    /// The pause after the step before it, if it must follow that.
    pause: Option<i64>,
    demand: i64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Form {
    /// A variable names the mode of each step.
    Choices,
    /// Each mode has a flag.
    Flags,
    /// Each step has one mode, and the machines run several at once.
    Shared,
    /// As `Choices`, and the second step ends at most so long after the first. No scheduler keeps to that.
    Deadline(i64),
}

fn steps() -> impl Strategy<Value = Vec<Step>> {
    let step =
        (vec((0..MACHINES, 1_i64..6), 1..3), 0_i64..3, proptest::option::of(0_i64..2), 1_i64..4);
    vec(
        step.prop_map(|(modes, release, pause, demand)| Step { modes, release, pause, demand }),
        4..6,
    )
}

/// The model, whose first variable is the makespan.
fn solver(steps: &[Step], form: Form) -> Solver<Variables<i64>> {
    let mut variables = Variables::new();
    let makespan = variables.add(0..2 * HORIZON);
    let declare = |step: &Step| {
        let count = step.modes.len();
        let selectors = if form == Form::Flags {
            variables.add_many(count, 0..2)
        } else {
            variables.add_many(1, 0..count as i64)
        };
        (variables.add(step.release..HORIZON), selectors)
    };
    let declared: Vec<(Var, Vec<Var>)> = steps.iter().map(declare).collect();
    let solver = Solver::with_constraints(&variables, |rules| {
        let (mut machines, mut ends) = (vec![Vec::new(); MACHINES], Vec::<Expr<Var>>::new());
        for (step, (start, selectors)) in steps.iter().zip(&declared) {
            for (number, &(machine, length)) in step.modes.iter().enumerate() {
                let (selector, value) = if form == Form::Flags {
                    (selectors[number], 1)
                } else {
                    (selectors[0], number)
                };
                let demand = if form == Form::Shared { step.demand } else { 1 };
                machines[machine]
                    .push(Task::new(*start, length).demand(demand).present_if(selector, value));
            }
            let lengths = step.modes.iter().map(|mode| mode.1);
            let length = match form {
                Form::Flags => {
                    rules.linear(sum(selectors).equals(1));
                    sum(lengths.zip(selectors).map(|(length, &flag)| length * flag))
                }
                _ => element(lengths, selectors[0]),
            };
            if let Some((end, pause)) = ends.last().zip(step.pause) {
                rules.linear(start.at_least(end + pause));
            }
            rules.linear(makespan.at_least(*start + length.clone()));
            ends.push(*start + length);
        }
        if let Form::Deadline(time) = form {
            rules.linear(ends[1].clone().at_most(&ends[0] + time));
        }
        for tasks in machines {
            _ = if form == Form::Shared {
                rules.cumulative(tasks, 3)
            } else {
                rules.no_overlap(tasks)
            };
        }
    });
    solver.expect("the model is valid")
}

/// The least makespan if the steps that are not yet placed each start as early as they can, in any order.
/// A placed step has its machine, its start and its end.
fn brute_force(steps: &[Step], is_shared: bool, placed: &mut [Option<(usize, i64, i64)>]) -> i64 {
    let demand = |at: usize| if is_shared { steps[at].demand } else { 3 };
    let mut best = None::<i64>;
    for at in 0..steps.len() {
        let ready = match steps[at].pause.filter(|_| at > 0) {
            Some(pause) => placed[at - 1].map(|before| before.2 + pause),
            None => Some(0),
        };
        let Some(ready) = ready.filter(|_| placed[at].is_none()) else { continue };
        for &(machine, length) in &steps[at].modes {
            let load = |time: i64| -> i64 {
                let runs = |&other: &usize| {
                    placed[other].is_some_and(|it| it.0 == machine && (it.1..it.2).contains(&time))
                };
                (0..steps.len()).filter(runs).map(demand).sum()
            };
            let fits =
                |&start: &i64| (start..start + length).all(|time| load(time) + demand(at) <= 3);
            let start =
                (ready.max(steps[at].release)..).find(fits).expect("the machine is free at last");
            placed[at] = Some((machine, start, start + length));
            best = best.into_iter().chain([brute_force(steps, is_shared, placed)]).min();
            placed[at] = None;
        }
    }
    best.unwrap_or_else(|| placed.iter().flatten().map(|it| it.2).max().unwrap_or(0))
}

#[test]
fn a_scheduler_finds_the_shortest_schedule() {
    for form in [Form::Choices, Form::Flags, Form::Shared] {
        let counts = std::cell::Cell::new((0, 0));
        nearly_always_finds_the_optimum((steps(), any::<u64>()), |(mut steps, seed)| {
            steps
                .iter_mut()
                .filter(|_| form == Form::Shared)
                .for_each(|step| step.modes.truncate(1));
            let (solver, objective) = (solver(&steps, form), [Term::Linear(0, 1)]);
            let found =
                solver.search().seed(seed).node_limit(MOVES / 4).minimize_locally(&objective);
            prop_assert!(found.as_ref().is_none_or(|it| is_solution(&solver, &it.values)));
            let (all, scheduled) = counts.get();
            counts.set((
                all + 1,
                scheduled + u32::from(found.as_ref().is_some_and(|it| it.is_scheduled)),
            ));
            let optimum = brute_force(&steps, form == Form::Shared, &mut vec![None; steps.len()]);
            Ok((found.map(|found| found.cost), Some(optimum)))
        });
        let (all, scheduled) = counts.get();
        assert!(4 * scheduled > 3 * all, "{form:?}: a scheduler took {scheduled} of {all}");
    }
}

#[test]
fn a_schedule_that_breaks_another_rule_is_not_taken() {
    nearly_always_finds_the_optimum((steps(), -3_i64..6, any::<u64>()), |(steps, time, seed)| {
        let (solver, objective) = (solver(&steps, Form::Deadline(time)), [Term::Linear(0, 1)]);
        let found = solver.search().seed(seed).node_limit(MOVES).minimize_locally(&objective);
        prop_assert!(found.as_ref().is_none_or(|it| is_solution(&solver, &it.values)));
        let optimum =
            solver.search().learning(true).minimize(solver.variables()[0]).unwrap().best();
        Ok((found.map(|found| found.cost), optimum.map(|best| best.1)))
    });
}

/// The ends are variables of the user's that only inequalities hold back, each behind two others.
#[test]
fn a_chain_of_times_follows_the_order_of_the_jobs() {
    nearly_always_finds_the_optimum(
        (vec(vec(1_i64..99, 4), 3), any::<u64>()),
        |(lengths, seed)| {
            let mut variables = Variables::new();
            let (order, ends) = (variables.add_many(4, 0..4), variables.add_many(12, 0..100_000));
            let solver = Solver::with_constraints(&variables, |rules| {
                rules.all_different(&order);
                for at in 0..12_usize {
                    let earlier = [at.checked_sub(3), (at % 3 > 0).then(|| at - 1)];
                    let length = element(lengths[at % 3].iter().copied(), order[at / 3]);
                    for before in earlier.map(|it| it.map_or(Expr::from(0), |it| ends[it].into())) {
                        rules.linear(ends[at].at_least(before + length.clone()));
                    }
                }
            });
            let makespan = |order: [usize; 4]| {
                let run = |[a, b, c]: [i64; 3], job: usize| {
                    let a = a + lengths[0][job];
                    let b = b.max(a) + lengths[1][job];
                    [a, b, c.max(b) + lengths[2][job]]
                };
                (0..4)
                    .all(|job| order.contains(&job))
                    .then(|| order.into_iter().fold([0; 3], run)[2])
            };
            let optimum = (0..256)
                .filter_map(|code| makespan([0, 2, 4, 6].map(|shift| code >> shift & 3)))
                .min();
            let (solver, objective) = (solver.unwrap(), [Term::Linear(15, 1)]);
            let found =
                solver.search().seed(seed).node_limit(MOVES / 4).minimize_locally(&objective);
            Ok((found.map(|found| found.cost), optimum))
        },
    );
}
