//! Integers without bounds, and numbers at the ends of 64 bits.

use crate::support::{output, run, solutions};

/// The model's variables are `x`, which is shown, and `y` and `z`. None has bounds.
fn answer(constraints: &[&str], goal: &str) -> String {
    let items: String = constraints.iter().map(|item| format!("constraint {item};\n")).collect();
    output(
        "-t 20000",
        &format!("var int: x :: output_var;\nvar int: y;\nvar int: z;\n{items}solve {goal};"),
    )
}

fn assert_optimum(constraints: &[&str], goal: &str, value: i64) {
    assert_eq!(
        answer(constraints, goal),
        format!("x = {value};\n----------\n==========\n"),
        "{constraints:?}"
    );
}

#[test]
fn bounds_follow_from_definitions() {
    let small = "set_in(y, -3000000..2000000)";
    assert_optimum(
        &["int_times(y, y, z)", "int_times(z, 100000, x)", small],
        "maximize x",
        9 * 10_i64.pow(17),
    );
    assert_optimum(&["int_pow(y, 3, x)", "set_in(y, -100000..7)"], "minimize x", -10_i64.pow(15));
    assert_optimum(&["int_abs(y, z)", "int_div(z, -7, x)", small], "minimize x", -428_571);
    assert_optimum(&["int_mod(y, 10, x)"], "minimize x", -9);
    assert_optimum(&["int_max(y, 5, x)"], "minimize x", 5);
    assert_optimum(&["array_var_int_element(z, [4, y], x)", small], "maximize x", 2_000_000);
    assert_optimum(&["int_lin_le([3, -2], [x, y], 1)", small], "maximize x", 1_333_333);
    assert_optimum(&["int_lin_le([-3, 2], [x, y], 1)", small], "minimize x", -2_000_000);
}

#[test]
fn assumed_bounds_leave_room_for_the_numbers_of_the_model() {
    assert_optimum(&["int_lt(4000000000000000000, x)"], "minimize x", 4_000_000_000_000_000_001);
    assert_optimum(&["int_abs(x, 50000000000000)"], "minimize x", -50_000_000_000_000);
    assert_optimum(&["int_le_reif(x, 50000000000000, true)"], "maximize x", 50_000_000_000_000);
}

#[test]
fn an_objective_without_end_is_unbounded() {
    assert_eq!(answer(&["int_lt(x, y)"], "minimize x"), "=====UNBOUNDED=====\n");
    assert_eq!(answer(&["int_lin_eq([1, 3], [x, y], 0)"], "minimize x"), "=====UNBOUNDED=====\n");
}

#[test]
fn the_ends_of_64_bits_are_exact() {
    let model = "var {-9223372036854775808, 0, 9223372036854775807}: x :: output_var;
        var -9223372036854775808..9223372036854775807: y :: output_var;
        constraint int_lin_eq([1, -1], [y, x], 1);
        constraint int_lin_le([9223372036854775807, -2], [-2, x], 9223372036854775807);
        solve satisfy;";
    let mut found = solutions(&output("-a", model));
    found.sort();
    assert_eq!(found, [[i64::MIN, i64::MIN + 1], [0, 1]]);
}

/// The status line, which is empty if nothing is claimed. A withheld proof must come with a warning.
fn status(flags: &str, constraints: &[&str], goal: &str) -> String {
    let items: String = constraints.iter().map(|item| format!("constraint {item};\n")).collect();
    let declarations = "var int: x :: output_var; var int: y; var int: z; var 0..9: a; var bool: p;
        var -2147483647..2147483647: b; var -2147483647..2147483647: c;";
    let run = run(&format!("-t 20000 {flags}"), format!("{declarations}\n{items}solve {goal};"));
    let status = run.out.lines().find(|line| line.starts_with('=')).unwrap_or_default();
    let is_withheld = matches!(status, "" | "=====UNKNOWN=====");
    assert!(run.code == Some(0) && run.err.contains("assumed") == is_withheld, "{items}{run:?}");
    status.into()
}

/// `y` is 2^45, which is beyond the assumed bounds, though no number in the file is large.
const FAR: &str = "int_lin_eq([1, -32768], [y, z], 0);
    constraint int_eq_reif(z, 1073741824, p); constraint bool_clause([p], [])";

#[test]
fn an_optimum_at_an_assumed_bound_is_not_proved() {
    let cases: [(&[&str], &str); 4] = [
        (&["int_mod(x, 7, 3)"], "maximize x"),
        (&["int_mod(x, 7, -3)"], "minimize x"),
        (&["int_div(y, 1000000, x)"], "maximize x"),
        // The objective has bounds, but its best values need a variable to be far out.
        (
            &["int_lin_le([1073741824, -1], [a, z], 0)", "int_lin_le([32768, -1], [z, y], 0)"],
            "maximize a",
        ),
    ];
    for (constraints, goal) in cases {
        assert_eq!(status("", constraints, goal), "", "{constraints:?}");
    }
    let run = run("-s", "var int: x; constraint int_mod(x, 7, 3); solve maximize x;");
    assert!(run.out.contains("objective=") && !run.out.contains("objectiveBound"), "{run:?}");
}

#[test]
fn an_objective_that_ends_beyond_the_assumed_bounds_is_not_unbounded() {
    let limited =
        "int_lin_le_reif([1, -1073741824], [x, b], 0, p); constraint bool_clause([p], [])";
    let squared =
        "int_times(b, c, y); constraint int_le_reif(x, y, p); constraint bool_clause([p], [])";
    for constraint in [limited, squared] {
        assert_eq!(status("", &[constraint], "maximize x"), "", "{constraint}");
    }
}

#[test]
fn no_solution_within_the_assumed_bounds_is_no_proof() {
    for (flags, goal) in [("", "satisfy"), ("-a", "satisfy"), ("", "minimize a")] {
        assert_eq!(status(flags, &[FAR, "int_eq(x, 1)"], goal), "=====UNKNOWN=====", "{goal}");
    }
}

#[test]
fn all_solutions_within_the_assumed_bounds_are_not_all() {
    // `x` is 0 or 2^45.
    let constraints = [
        "int_lin_eq([1, -32768], [x, z], 0)",
        "set_in_reif(z, {0, 1073741824}, p)",
        "bool_clause([p], [])",
    ];
    assert_eq!(status("-a", &constraints, "satisfy"), "");
}

#[test]
fn a_proof_that_needs_no_assumed_bound_is_kept() {
    let optimal: [(&[&str], &str); 8] = [
        (&["int_lin_eq([1, -3, -2], [x, a, b], 0)"], "minimize x"),
        (&["int_le(0, y)", "int_lin_le([1, -1], [y, x], -4)"], "minimize x"),
        (&["int_le(0, x)", "int_mod(x, 7, 3)"], "minimize x"),
        (&["int_times(y, y, z)", "int_lin_eq([1, -1], [x, z], 3)"], "minimize x"),
        (&["int_abs(y, x)", "int_mod(y, 7, 3)"], "minimize x"),
        (&["int_lt(a, x)", "int_ne(a, 0)"], "minimize a"),
        (&["int_eq_reif(x, 3, p)", "int_ne_reif(x, 5, p)"], "maximize x"),
        (
            &[
                "arcwise_no_overlap([y, z], [2, 3], [true, true])",
                "int_le(0, y)",
                "int_le(0, z)",
                "int_max(y, z, x)",
            ],
            "minimize x",
        ),
    ];
    for (constraints, goal) in optimal {
        assert_eq!(status("", constraints, goal), "==========", "{constraints:?}");
    }
    let finite: [&[&str]; 4] = [
        &["int_lin_eq([1, 1], [x, y], 10)", "int_lin_eq([1, -1], [x, y], 2)"],
        &["int_times(x, x, 49)"],
        &["int_times(x, y, 6)"],
        &["int_eq(x, a)", "int_lt(x, y)", "arcwise_all_different([x, y, z])"],
    ];
    for constraints in finite {
        assert_eq!(status("-a", constraints, "satisfy"), "==========", "{constraints:?}");
    }
    let impossible: [&[&str]; 3] = [
        &["int_lt(x, y)", "int_lt(y, x)"],
        &["int_lin_eq([2, 2], [x, y], 1)"],
        &["int_lt(a, x)", "int_times(a, a, 5)"],
    ];
    for constraints in impossible {
        assert_eq!(
            status("", constraints, "satisfy"),
            "=====UNSATISFIABLE=====",
            "{constraints:?}"
        );
    }
}
