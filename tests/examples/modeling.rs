//! The examples that compute with values of their own types.

use crate::support::run;

#[test]
fn the_configurator_drops_what_the_budget_rules_out_and_says_why() {
    let run = run("configurator").exits(0).shows("Engine  [Hybrid]\n").shows("from 32300");
    let run = run.shows("you chose Roof: Glass").shows("the budget is 33000");
    assert!(!run.out.contains("the coupe cannot tow"));
}

#[test]
fn the_roster_marks_each_wish_that_it_breaks() {
    let out = run("roster").exits(0).out;
    let calendar: Vec<_> = out.lines().skip(1).take_while(|line| !line.is_empty()).collect();
    assert_eq!(calendar.len(), 30);
    assert_eq!(calendar.concat().matches('*').count(), out.matches(" wants ").count());
    let changes = out.split_once("calls in sick on day 10").unwrap().1;
    assert!(changes.contains("day 10: Off instead of Night"), "{changes}");
    assert!((2..=8).contains(&changes.matches(" instead of ").count()), "{changes}");
}

#[test]
fn each_seed_draws_another_level() {
    let [first, again, other] =
        ["level 1", "level 1", "level 2"].map(|line| run(line).exits(0).out);
    assert_eq!(first.matches("<rect").count(), 48 * 32);
    assert!(first == again && first != other);
}

#[test]
fn the_tutorial_quotes_its_program_and_what_that_prints() {
    let (page, program) =
        (include_str!("../../docs/tutorial.md"), include_str!("../../examples/tutorial.rs"));
    let run = run("tutorial").exits(0);
    for (language, source) in [("```rs\n", program), ("```text\n", &run.out)] {
        let blocks = page.split(language).skip(1).filter_map(|rest| rest.split("```").next());
        let lines: Vec<_> = blocks.flat_map(str::lines).map(str::trim).collect();
        assert!(!lines.is_empty());
        lines.iter().for_each(|line| assert!(source.contains(line), "no {line:?} in {source}"));
    }
    let days: Vec<_> = run.out.lines().filter(|line| line.ends_with("sells")).collect();
    let (posted, second) = (&days[5..10], &days[10..]);
    let changed_days = posted.iter().zip(second).filter(|(old, new)| old != new).count();
    assert!((1..=2).contains(&changed_days), "{days:?}");
}
