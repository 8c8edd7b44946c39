//! The names and strengths that constraints get after they are posted.

use arcwise::{Constraints, Solver, Strength, Var};

use crate::problems::{Integers, problem};

fn blamed(post: impl Fn(&mut Constraints<Integers>, [Var; 2])) -> Vec<String> {
    let (solver, _) = problem([0..=1, 0..=1], post);
    solver.search().explain().unwrap().conflict().unwrap().constraints().to_vec()
}

#[test]
fn the_last_name_counts_whenever_it_is_given() {
    let names = blamed(|rules, [x, y]| {
        let first = rules.less(x, y).named("draft");
        rules.less(y, x).named("down");
        first.named("up");
    });
    assert_eq!(names, ["up", "down"]);
}

#[test]
fn the_name_of_a_conjunction_replaces_those_of_its_parts() {
    let cycle = |rules: &mut Constraints<Integers>, [x, y]: [Var; 2]| {
        rules.all_of(|parts| {
            parts.less(x, y).named("up");
            parts.less(y, x).named("down")
        })
    };
    assert_eq!(blamed(|rules, pair| _ = cycle(rules, pair)), ["up", "down"]);
    assert_eq!(blamed(|rules, pair| _ = cycle(rules, pair).named("cycle")), ["cycle"]);
}

#[test]
fn a_name_inside_an_operator_is_not_blamed() {
    let names = blamed(|rules, [x, y]| {
        rules.any_of(|either| either.less(x, y).named("inner"));
        rules.less(y, x).named("down");
    });
    assert_eq!(names, ["down"]);
}

/// Only matching sees that two variables use up the values 0 and 2.
#[test]
fn a_strength_holds_before_or_after_a_name_and_inside_an_operator() {
    let domains = || [vec![0, 2], vec![0, 2], vec![0, 1, 2, 3]];
    let left = |(solver, [.., free]): (Solver<Integers>, [Var; 3])| {
        solver.search().propagate().unwrap().remaining().unwrap().size(free)
    };
    for (strength, expected) in [(Strength::Value, 4), (Strength::Matching, 2)] {
        let named_first = problem(domains(), |rules, all| {
            rules.all_different(all).named("apart").strength(strength);
        });
        let named_last = problem(domains(), |rules, all| {
            rules.all_different(all).strength(strength).named("apart");
        });
        let inside = problem(domains(), |rules, all| {
            rules.any_of(|either| either.all_different(all).strength(strength));
        });
        assert_eq!([named_first, named_last, inside].map(left), [expected; 3], "{strength:?}");
    }
}
