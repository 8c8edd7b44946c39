//! Scheduling and packing where brute force cannot follow: promised pruning, stalls, large sizes.

use std::collections::{BTreeSet, HashMap};
use std::ops::RangeInclusive;
use std::time::{Duration, Instant};

use arcwise::order::InputOrder;
use arcwise::{
    Constraints, Domain, ModelErrorKind, Optimum, Outcome, Posts, Rectangle, Solver, Task, Var,
    Variables, sum,
};

type Rules = Constraints<Variables<i64>>;
type Bounds = Vec<RangeInclusive<i64>>;

fn model<R: Posts>(
    domains: impl IntoIterator<Item: Into<Domain<i64>>>,
    post: impl Fn(&mut Rules, &[Var]) -> R,
) -> Solver<Variables<i64>> {
    let mut variables = Variables::new();
    let vars: Vec<_> = domains.into_iter().map(|domain| variables.add(domain)).collect();
    Solver::with_constraints(&variables, |rules| post(rules, &vars)).unwrap()
}

/// The bounds that propagation alone leaves, or none if it fails.
fn bounds(solver: Solver<Variables<i64>>) -> Bounds {
    let Some(left) = solver.search().propagate().unwrap().remaining() else { return Vec::new() };
    solver.variables().iter().map(|var| left.min(var).unwrap()..=left.max(var).unwrap()).collect()
}

fn solve(solver: &Solver<Variables<i64>>) -> Vec<i64> {
    let outcome = solver.search().variable_order(InputOrder).node_limit(20_000).solve().unwrap();
    outcome.solution().expect("it is solvable").values().to_vec()
}

#[test]
fn a_bad_size_is_an_error_that_names_it() {
    let mut variables = Variables::<i64>::new();
    let [x, y] = [(); 2].map(|()| variables.add(0..=1));
    let refusal = |post: &dyn Fn(&mut Rules)| {
        let error = Solver::with_constraints(&variables, post).unwrap_err();
        (error.kind(), error.to_string())
    };
    let invalid = |message: &str| (ModelErrorKind::InvalidArgument, message.to_owned());
    assert_eq!(
        refusal(&|r| _ = r.no_overlap_2d([Rectangle::new(x, y, 1, -2)])),
        invalid("constraint 1 (no_overlap_2d): the height of Var(0) is negative: -2")
    );
    assert_eq!(
        refusal(&|r| _ = r.bin_packing([(y, -3)], [x])),
        invalid("constraint 1 (bin_packing): the size of Var(1) is negative: -3")
    );
    let (kind, message) = refusal(&|r| _ = r.no_overlap([Task::new(x, u64::MAX)]));
    assert_eq!(kind, ModelErrorKind::Overflow);
    assert!(message.ends_with("the duration of Var(0) does not fit in an i64"), "{message}");
}

#[test]
fn too_much_energy_is_refuted_without_search() {
    let tasks = |count, latest| {
        bounds(model(vec![0..=latest; count], |r, x| r.cumulative(x.iter().map(|x| (x, 3, 1)), 2)))
    };
    assert_eq!(tasks(15, 18), []);
    assert_eq!(tasks(14, 18).len(), 14);
    assert_eq!(tasks(3001, 4497), []);
}

#[test]
fn a_task_waits_until_there_is_energy_for_it() {
    let domains = std::iter::repeat_n(0..=6, 6).chain([0..=50]);
    let left = bounds(model(domains, |r, x| r.cumulative(x.iter().map(|x| (x, 3, 1)), 2)));
    assert_eq!(left[6], 9..=50);
}

#[test]
fn fine_time_costs_no_more_than_coarse() {
    let lengths = [3596853, 5123646, 8495185, 7827036, 2511554, 7453789, 1729633, 5756589];
    let demands = [1, 2, 3, 1, 1, 3, 2, 1];
    for horizon in [lengths.iter().sum(), 1_000_000_000] {
        let solver = model(vec![0..=horizon; 9], |r, x| {
            r.cumulative((0..8).map(|task| (x[task], lengths[task], demands[task])), 4);
            (0..8).for_each(|task| _ = r.linear((x[task] + lengths[task]).at_most(x[8])));
        });
        let optimum = solver.search().node_limit(100_000).minimize(solver.variables()[8]).unwrap();
        assert!(matches!(optimum, Optimum::Proved(_, 21_072_620)), "{optimum:?}");
    }
}

#[test]
fn sizes_may_be_expressions() {
    let solver = model([0..=0, 4..=4, 0..=9], |r, x| {
        let tasks = [Task::new(x[0], 2 * x[2] - 2).demand(2), Task::new(x[1], 1).demand(x[2])];
        r.cumulative_within(tasks, x[2] + 1)
    });
    let lengths = solver.search().solutions().unwrap().map(|plan| plan.values()[2]);
    assert_eq!(lengths.collect::<BTreeSet<_>>(), [1, 2, 3].into());
}

/// Most of the tasks are fixed, so that the few others can be placed by brute force.
#[test]
fn a_learning_search_finds_the_best_plan_on_a_large_resource() {
    let mut rng = fastrand::Rng::with_seed(4);
    for _ in 0..10 {
        let fixed = (0..70).map(|task| (2 * task..=2 * task, rng.i64(1..4), rng.i64(1..3)));
        let mut tasks: Vec<_> = fixed.collect();
        tasks.extend((0..5).map(|_| (0..=160, rng.i64(2..5), rng.i64(1..4))));
        let solver = model(tasks.iter().map(|task| task.0.clone()), |r, x| {
            r.cumulative(x.iter().zip(&tasks).map(|(x, task)| (x, task.1, task.2)), 4)
        });
        let search = || solver.search().learning(true).variable_order(InputOrder);
        let optimum = search().minimize(sum(&solver.variables()[70..])).unwrap();
        let mut load = HashMap::new();
        tasks[..70].iter().for_each(|task| add_load(&mut load, *task.0.start(), task.1, task.2));
        assert_eq!(
            optimum.best().map(|(_, total)| total),
            Some(least_sum(&tasks[70..], &mut load))
        );
    }
}

fn add_load(load: &mut HashMap<i64, i64>, start: i64, duration: i64, demand: i64) {
    (start..start + duration).for_each(|time| *load.entry(time).or_default() += demand);
}

/// Some best plan puts the tasks, in some order, each at its earliest.
fn least_sum(tasks: &[(RangeInclusive<i64>, i64, i64)], load: &mut HashMap<i64, i64>) -> i64 {
    let sums = (0..tasks.len()).map(|first| {
        let mut rest = tasks.to_vec();
        let (_, duration, demand) = rest.swap_remove(first);
        let has_room = |time| load.get(&time).unwrap_or(&0) + demand <= 4;
        let start = (0..).find(|&start| (start..start + duration).all(has_room)).unwrap();
        add_load(load, start, duration, demand);
        let sum = start + least_sum(&rest, load);
        add_load(load, start, duration, -demand);
        sum
    });
    sums.min().unwrap_or(0)
}

#[test]
fn a_search_repeats_whatever_ran_before_it() {
    let solver = model(vec![0..=40; 13], |r, x| {
        r.cumulative((0..12).zip(x).map(|(task, x)| (x, 2 + task * 5 % 7, 1 + task * 3 % 4)), 5);
        (0..12)
            .zip(x)
            .for_each(|(task, start)| _ = r.linear((*start + 2 + task * 5 % 7).at_most(x[12])));
    });
    let run = || {
        let mut search = solver.search().node_limit(3000);
        let best = search.minimize(solver.variables()[12]).unwrap().best();
        (best.map(|(plan, _)| plan.values().to_vec()), search.statistics().failures)
    };
    assert_eq!(run(), run());
}

#[test]
fn a_constraint_that_always_holds_sets_its_flag() {
    let side_by_side = |task: i64| (0..10).map(|step| 10 * task + step).collect::<Vec<_>>();
    let interleaved = |task: i64| (0..10).map(|step| task + 10 * step).collect::<Vec<_>>();
    let posts: [fn(&mut Rules, &[Var]) -> arcwise::Posted; 2] = [
        |r, x| r.no_overlap(x.iter().map(|x| (x, 1))),
        |r, x| r.cumulative(x.iter().map(|x| (x, 1, 2)), 3),
    ];
    for post in posts {
        for starts in [side_by_side, interleaved] {
            let domains = [vec![0, 1]].into_iter().chain((0..10).map(starts));
            let solver = model(domains, |r, x| r.reify(x[0], |r| post(r, &x[1..])));
            assert_eq!(solve(&solver)[0], 1);
        }
    }
    let domains = [0..=1].into_iter().chain((0..10).map(|task| 10 * task..=10 * task + 8));
    let squares = model(domains, |r, x| {
        r.reify(x[0], |r| r.no_overlap_2d(x[1..].iter().map(|x| Rectangle::new(x, x, 2, 2))))
    });
    assert_eq!(solve(&squares)[0], 1);
}

#[test]
fn a_task_that_cannot_fit_is_absent_or_of_no_size() {
    let domains = || [vec![0, 1, 2, 3, 4], vec![0, 1, 2, 3, 4], vec![0, 1, 2, 3, 4], vec![0, 3]];
    type Way = fn(&[Var]) -> Task<Var>;
    let ways: [Way; 2] = [|x| Task::new(x[2], 3).present_if(x[3], 3), |x| Task::new(x[2], x[3])];
    for third in ways {
        let tasks = |x: &[Var]| [Task::new(x[0], 3), Task::new(x[1], 3), third(x)];
        assert_eq!(bounds(model(domains(), |r, x| r.no_overlap(tasks(x))))[2..], [0..=4, 0..=0]);
    }
    let demanding = model(domains(), |r, x| {
        r.cumulative([(x[0], 5, 2).into(), Task::new(x[2], 5).demand(x[3])], 4)
    });
    assert_eq!(bounds(demanding)[3], 0..=0);
}

#[test]
fn sizes_and_capacity_fit_the_profile() {
    let left = bounds(model([5..=5, 5..=6, 1..=9, 0..=2, 1..=20, 0..=6], |r, x| {
        let tasks = [
            Task::new(x[0], 4).demand(4),
            Task::new(x[1], 2).demand(x[2]),
            Task::new(x[3], x[4]).demand(3),
        ];
        r.cumulative_within(tasks, x[5])
    }));
    assert_eq!(left[2..], [1..=2, 0..=2, 1..=5, 5..=6]);
}

/// No rule of edge finding or of detectable precedences moves an earliest start.
fn assert_settled(windows: &[(i64, i64, i64)]) {
    let done_by = |set: &dyn Fn(usize) -> bool| {
        let members = || (0..windows.len()).filter(|&task| set(task)).map(|task| windows[task]);
        let work_from = |time| members().filter(|one| one.0 >= time).map(|one| one.2).sum::<i64>();
        members().map(|one| one.0 + work_from(one.0)).max().unwrap_or(i64::MIN)
    };
    for (task, &(earliest, _, duration)) in windows.iter().enumerate() {
        let precedes =
            |at: usize| at != task && windows[at].1 - windows[at].2 < earliest + duration;
        assert!(done_by(&precedes) <= earliest, "{task} in {windows:?}");
        for &(_, deadline, _) in windows {
            let is_due = |at: usize| windows[at].1 <= deadline;
            let fits = done_by(&|at| is_due(at) || at == task) <= deadline;
            assert!(fits || done_by(&is_due) <= earliest, "{task} in {windows:?}");
        }
    }
}

#[test]
fn no_overlap_keeps_a_planted_schedule_and_reaches_its_fixpoint() {
    let mut rng = fastrand::Rng::with_seed(1);
    for count in (0..200).map(|round| 3 + round % 20).chain([40]) {
        let durations: Vec<i64> = (0..count).map(|_| rng.i64(1..20)).collect();
        let planted = durations.iter().scan(0, |time, duration| {
            Some(std::mem::replace(time, *time + duration + rng.i64(0..3)))
        });
        let planted: Vec<i64> = planted.collect();
        let domains = planted.iter().map(|start| start - rng.i64(0..40)..=start + rng.i64(0..40));
        let left = bounds(model(domains, |r, x| r.no_overlap(x.iter().zip(durations.clone()))));
        assert!((0..count).all(|task| left[task].contains(&planted[task])));
        let windows = left.iter().zip(&durations).map(|(at, &d)| (*at.start(), at.end() + d, d));
        assert_settled(&windows.clone().collect::<Vec<_>>());
        assert_settled(&windows.map(|(from, to, d)| (-to, -from, d)).collect::<Vec<_>>());
    }
}

#[test]
fn hundreds_of_tasks_are_scheduled_within_the_capacity() {
    let mut rng = fastrand::Rng::with_seed(2);
    let sizes: Vec<_> = (0..400).map(|_| (rng.i64(1..30), rng.i64(1..6))).collect();
    let tasks = model(vec![0..=10_000; 400], |r, x| {
        r.cumulative(x.iter().zip(&sizes).map(|(x, size)| (x, size.0, size.1)), 12)
    });
    let starts = solve(&tasks);
    for &time in &starts {
        let running =
            starts.iter().zip(&sizes).filter(|(s, size)| (**s..*s + size.0).contains(&time));
        assert!(running.map(|(_, size)| size.1).sum::<i64>() <= 12);
    }
}

#[test]
fn more_rectangles_than_get_pairs_are_kept_apart() {
    let mut rng = fastrand::Rng::with_seed(3);
    let sizes: Vec<_> = (0..80).map(|_| [rng.i64(1..5), rng.i64(1..5)]).collect();
    let placed = solve(&model(vec![0..=45; 160], |r, x| {
        let each = x.chunks(2).zip(&sizes);
        r.no_overlap_2d(each.map(|(at, size)| Rectangle::new(at[0], at[1], size[0], size[1])))
    }));
    let mut cells = std::collections::HashSet::new();
    for (at, size) in placed.chunks(2).zip(&sizes) {
        for cell in 0..size[0] * size[1] {
            assert!(cells.insert((at[0] + cell % size[0], at[1] + cell / size[0])));
        }
    }
}

#[test]
fn rectangles_need_their_area() {
    let squares = model(vec![0..=4; 20], |r, x| {
        r.no_overlap_2d(x.chunks(2).map(|at| Rectangle::new(at[0], at[1], 2, 2)))
    });
    assert_eq!(bounds(squares), []);
}

#[test]
fn bins_are_counted_and_filled_without_search() {
    let packed = |sizes: &[i64], loads: Bounds| {
        let bins = vec![0..=loads.len() as i64 - 1; sizes.len()];
        bounds(model([bins, loads].concat(), |r, x| {
            r.bin_packing(x.iter().zip(sizes.iter().copied()), &x[sizes.len()..])
        }))
    };
    assert_eq!(packed(&[6; 71], vec![0..=10; 70]), [], "no two items share a bin");
    assert_eq!(packed(&[3; 41], vec![0..=12; 10]), [], "the total is too large");
    let left = packed(&[10, 10, 9, 2, 1], vec![14..=19, 0..=30]);
    assert_eq!(left[2..], [0..=0, 1..=1, 1..=1, 19..=19, 13..=13], "no subset weighs 14 to 18");
}

#[test]
fn items_fill_more_bins_than_a_word_has_bits() {
    let sizes: Vec<i64> = (0..200).map(|item| 20 + item * 7 % 30).collect();
    let domains = [vec![0..=89; 200], vec![0..=100; 90]].concat();
    let values =
        solve(&model(domains, |r, x| r.bin_packing(x.iter().zip(sizes.clone()), &x[200..])));
    let mut loads = vec![0; 90];
    (0..200).for_each(|item| loads[usize::try_from(values[item]).unwrap()] += sizes[item]);
    assert_eq!(loads, values[200..]);
}

#[test]
fn large_resources_stop_on_time() {
    let posts: [fn(&mut Rules, &[Var]) -> arcwise::Posted; 4] = [
        |r, x| r.no_overlap(x.iter().map(|x| (x, 5))),
        |r, x| r.cumulative(x.iter().map(|x| (x, 50, 1)), 10),
        |r, x| r.no_overlap_2d(x.chunks(2).map(|at| Rectangle::new(at[0], at[1], 900, 900))),
        |r, x| r.bin_packing(x[..15_000].iter().map(|x| (x, 7)), &x[15_000..]),
    ];
    for post in posts {
        let solver = model(vec![0..=100_000; 20_000], post);
        let began = Instant::now();
        let outcome = solver.search().time_limit(Duration::from_millis(50)).solve().unwrap();
        assert!(!matches!(outcome, Outcome::Unsolvable));
        assert!(began.elapsed() < Duration::from_secs(2), "{:?}", began.elapsed());
    }
}
