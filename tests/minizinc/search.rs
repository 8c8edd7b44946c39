//! Search annotations.

use crate::support::{output, solutions};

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
