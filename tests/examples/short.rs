//! The examples that take no arguments.

use crate::support::{prepare, run};

#[test]
fn a_closed_pipe_is_no_fault() {
    for name in ["map_coloring", "zebra", "timetable", "custom_constraint", "custom_heuristic"] {
        let (_, closed) = std::io::pipe().unwrap();
        let output = prepare(name).stdout(closed).output().unwrap();
        assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()), "{name}");
    }
}

#[test]
fn map_coloring_keeps_its_given() {
    run("map_coloring").exits(0).shows("Victoria is Red\n").shows("18 colorings");
}

#[test]
fn zebra_finds_the_owner() {
    run("zebra").exits(0).shows("The Japanese owns the zebra.");
}

#[test]
fn timetable_blames_only_the_wishes_that_conflict() {
    let run = run("timetable").exits(0).shows("draws 2 complaints").shows("wish: Music at Ten");
    assert!(!run.out.contains("wish: Sports"));
}

#[test]
fn job_shop_draws_every_step_of_the_shortest_plan() {
    run("job_shop").exits(0).shows("done after 22 hours");
    let chart = std::fs::read_to_string(crate::support::scratch("job_shop.svg")).unwrap();
    assert_eq!(chart.matches("<rect x=").count(), 22);
}

#[test]
fn a_custom_filter_keeps_the_solutions_and_saves_work() {
    let out = run("custom_constraint").exits(0).out;
    let numbers: Vec<u64> = out.split(' ').filter_map(|word| word.parse().ok()).collect();
    let [solutions, failures, filtered_solutions, filtered_failures] = numbers[..] else {
        panic!("expected four numbers in {out}");
    };
    assert_eq!((solutions, filtered_solutions), (44, 44));
    assert!(filtered_failures * 10 < failures);
}

#[test]
fn a_custom_heuristic_succeeds_where_input_order_gives_up() {
    run("custom_heuristic").exits(0).shows("gave up").shows("middle first  solved");
}
