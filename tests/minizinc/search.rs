//! Search annotations.

use crate::support::{output, run, solutions};

/// Three different values of `a`, `b` and `c`. The program holds `b` as another variable plus 10.
fn first_solution(flags: &str, annotation: &str) -> Vec<i64> {
    let model = format!(
        "var -10..-7: shifted;
        var 1..5: a :: output_var;
        var 0..3: b :: output_var;
        var {{1, 3}}: c :: output_var;
        constraint int_lin_eq([1, -1], [b, shifted], 10);
        constraint arcwise_all_different([a, b, c]);
        solve :: {annotation} satisfy;"
    );
    solutions(&output(flags, &model)).remove(0)
}

#[test]
fn the_order_is_obeyed() {
    let cases = [
        ("[a, b, c], input_order, indomain_min", [1, 0, 3]),
        ("[a, 7, b, c], input_order, indomain_max", [5, 3, 1]),
        ("[a, b, c], first_fail, indomain_max", [5, 2, 3]),
        ("[c, b, a], anti_first_fail, indomain_min", [1, 0, 3]),
        ("[c, b, a], largest, indomain_max", [5, 2, 3]),
        ("[a, c, b], smallest, indomain_max", [5, 3, 1]),
        ("[c, a, b], smallest, indomain_reverse_split", [5, 2, 3]),
        ("[a, b, c], max_regret, indomain_min", [2, 0, 1]),
        ("[a, b, c], input_order, indomain_split", [1, 0, 3]),
        ("[a, c, b], input_order, outdomain_min", [5, 2, 3]),
    ];
    for (arguments, expected) in cases {
        assert_eq!(
            first_solution("", &format!("int_search({arguments}, complete)")),
            expected,
            "{arguments}"
        );
    }
}

#[test]
fn groups_are_searched_in_turn() {
    let groups = "seq_search([int_search([c], input_order, indomain_max, complete),
        seq_search([int_search([b], input_order, indomain_max, complete)]),
        int_search([a], input_order, indomain_min, complete)])";
    assert_eq!(first_solution("", groups), [1, 2, 3]);
    assert_eq!(first_solution("", &format!("restart_luby(10) :: {groups}")), [1, 2, 3]);
}

#[test]
fn a_warm_start_comes_first() {
    let start = "warm_start_array([warm_start([a, b], [4, 2]), warm_start([c], [3])])";
    assert_eq!(first_solution("", start), [4, 2, 3]);
    assert_eq!(first_solution("-f", start), [4, 2, 3]);
}

#[test]
fn free_search_finds_the_same_solutions() {
    let model = "var 1..4: a :: output_var; var 1..4: b :: output_var; constraint int_lt(a, b);
        solve :: int_search([b], impact, indomain_random, complete) satisfy;";
    for flags in ["-a", "-a -f"] {
        let mut found = solutions(&output(flags, model));
        found.sort();
        assert_eq!(found, [[1, 2], [1, 3], [1, 4], [2, 3], [2, 4], [3, 4]]);
    }
}

/// The solutions in the order found, with the variables as declared and as shifted copies of others.
fn assert_order(domains: &[&[i64]], choices: &str, expected: &[&[i64]]) {
    let listed = |values: &[i64], shift: i64| {
        values.iter().map(|value| (value - shift).to_string()).collect::<Vec<_>>().join(", ")
    };
    for is_shifted in [false, true] {
        let (mut model, mut names) = (String::new(), Vec::new());
        for (at, domain) in (0..).zip(domains) {
            let shift = if is_shifted { 1000 - 1700 * at } else { 0 };
            model += &format!(
                "var {{{}}}: base{at}; var {{{}}}: x{at} :: output_var;
                constraint int_lin_eq([1, -1], [x{at}, base{at}], {shift});",
                listed(domain, shift),
                listed(domain, 0),
            );
            names.push(format!("x{at}"));
        }
        model += &format!("solve :: int_search([{}], {choices}) satisfy;", names.join(", "));
        assert_eq!(solutions(&output("-a", &model))[..expected.len()], *expected, "{model}");
    }
}

#[test]
fn choices_go_by_values_and_not_by_ranks() {
    let sparse: &[&[i64]] = &[&[1, 2, 3, 50, 100]];
    assert_order(sparse, "input_order, indomain_middle", &[&[50], &[3], &[2]]);
    assert_order(sparse, "input_order, indomain_median", &[&[3], &[2], &[50]]);
    assert_order(&[&[1, 3], &[3, 100]], "max_regret, indomain_min", &[&[1, 3], &[3, 3]]);
    assert_order(&[&[5, 7], &[3, 100]], "smallest, indomain_min", &[&[5, 3], &[7, 3]]);
    assert_order(&[&[5, 7], &[3, 100]], "largest, indomain_min", &[&[5, 3], &[7, 3]]);
    // Halved by value, the first variable keeps three values and so is split again.
    let low: &[&[i64]] = &[&[1, 2, 3, 100], &[5, 7, 9]];
    assert_order(low, "anti_first_fail, indomain_split", &[&[1, 5], &[1, 7], &[2, 5]]);
    assert_order(
        low,
        "anti_first_fail, indomain_reverse_split",
        &[&[100, 9], &[100, 7], &[100, 5]],
    );
    assert_order(
        &[&[1, 2, 3, 100], &[5, 7, 9, 11]],
        "anti_first_fail, indomain_split",
        &[&[1, 5], &[1, 7], &[2, 5], &[2, 7], &[3, 5]],
    );
}

#[test]
fn each_annotation_that_is_not_obeyed_gets_one_warning() {
    let run = run(
        "",
        "var 1..3: a :: output_var :: mzn_path(\"here\") :: lazy;
        var 1..3: b :: var_is_introduced :: is_defined_var;
        constraint int_lt(a, b) :: domain :: defines_var(b) :: ctx_pos;
        constraint int_ne(a, b) :: domain :: mzn_constraint_name(\"apart\");
        solve :: goal_hierarchy([int_min_goal(a)]) :: restart_luby(10) :: seq_search([
            int_search([a], impact, indomain_interval, lds(3)), seq_search([]),
            int_search([b], impact, outdomain_median, complete),
            int_search([b], dom_w_deg, indomain, complete), relax_and_reconstruct([a], 80)]) satisfy;",
    );
    let expected = [
        "`lazy` is ignored",
        "`domain` is ignored",
        "`goal_hierarchy` is ignored",
        "`restart_luby` is taken as restarts on the solver's own schedule",
        "`impact` is taken as `dom_w_deg`",
        "`indomain_interval` is taken as `indomain_split`",
        "`lds` is taken as `complete`",
        "`outdomain_median` is taken as `indomain_min`",
        "`relax_and_reconstruct` is ignored",
    ];
    let expected = expected.map(|rest| format!("fzn-arcwise: warning: the annotation {rest}\n"));
    assert_eq!((run.code, run.err), (Some(0), expected.concat()));
}
