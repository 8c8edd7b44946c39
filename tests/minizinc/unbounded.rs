//! Integers without bounds, and numbers at the ends of 64 bits.

use crate::support::{output, solutions};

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
