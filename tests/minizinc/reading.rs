//! The syntax, and files that are damaged or not supported.

use fastrand::Rng;

use crate::support::{cases, output, run};

/// It has every form of the grammar, and one solution.
const SAMPLE: &str = r#"% A comment; with "anything" in it: é
predicate arcwise_table(array [int] of var int: xs, array [int] of int: cells);
predicate unused(var 1..3: a, set of {1, 2}: b, 1.0..2.5e3: c);
predicate int_eq_imp(var int: a, var int: b, var bool: r) = a = b \/ not r;
int: three = 0x3;
bool: yes = true;
float: ratio = -1.5E-2;
set of int: odd = {5, 1, 3};
array [1..2] of int: weights = [1, -0o1];
array [1..2] of set of int: sets = [1..2, {}];
array [1..2] of float: floats = [1.0, 2e1];
var 1..5: x :: output_var :: mzn_path("a \"quoted\" ) path");
var {0, 2, 4}: y :: var_is_introduced;
var int: z :: is_defined_var;
var bool: _p :: output_var;
var 0..4: alias :: output_var = y;
array [1..2] of var int: pair :: output_array([1..2]) = [x, y];
array [1..2] of var 1..2: next;
constraint set_in(pair[1], odd) :: domain :: "named";
constraint int_lin_eq(weights, pair, 1) :: defines_var(x);
constraint int_times(x, y, z);
constraint int_le_reif(three, y, _p);
constraint bool_clause([_p], [yes]);
constraint set_in(next[1], sets[1]);
constraint array_var_int_element(next[2], [x, 7], x);
constraint arcwise_table([x, y], [5, 4, 3, 2]);
constraint arcwise_circuit(next, 1);
constraint arcwise_regular(next, 1..2, [2, 2, 1, 1], 1, {1});
constraint arcwise_cumulative(pair, [1, 2], [true, _p], [2, 1], three);
solve :: seq_search([int_search(pair, first_fail, indomain_min, complete), unknown(1.5, [[], {2}])])
      :: restart_geometric(1.5, 100) :: warm_start(pair, [1, 0]) minimize z;
"#;

#[test]
fn every_form_is_read() {
    let expected =
        "x = 5;\n_p = true;\nalias = 4;\npair = array1d(1..2, [5, 4]);\n----------\n==========\n";
    assert_eq!(output("", SAMPLE), expected);
    assert_eq!(output("", &format!("\u{feff}{}", SAMPLE.replace('\n', "\r\n"))), expected);
}

fn assert_refused(text: &str, message: &str) {
    let run = run("", text);
    assert!(run.code == Some(1) && run.out.is_empty(), "{text}\n{run:?}");
    assert!(run.err.contains(message) && run.err.lines().count() == 1, "{text}\n{}", run.err);
}

#[test]
fn an_error_names_its_cause_and_its_line() {
    let faults = [
        ("var float: speed;", "`speed` is a float variable"),
        ("var 0.0..1.0: speed;", "`speed` is a float variable"),
        ("var set of 1..3: team;", "`team` is a set variable"),
        ("constraint tidy(x);", "the constraint `tidy` is not supported"),
        ("constraint arcwise_all_different_reif([x], true);", "the constraint `arcwise_all_d"),
        ("constraint int_eq(x);", "`int_eq` takes 2 arguments, not 1"),
        ("constraint int_eq(x, y);", "`y` is not declared"),
        ("constraint int_eq(x, [1]);", "`int_eq`: argument 2 is not an integer"),
        ("constraint int_eq(x, 1.5);", "`int_eq`: argument 2 is not an integer"),
        ("constraint int_eq_reif(x, 1, x);", "`int_eq_reif`: argument 3 is not a Boolean"),
        (
            "constraint int_lin_le([x], [x], 1);",
            "`int_lin_le`: argument 1 is not an array of constants",
        ),
        (
            "constraint int_lin_le([1, 2], [x], 1);",
            "`int_lin_le`: its arrays have different lengths",
        ),
        ("constraint arcwise_table([x, x], [1]);", "`arcwise_table`: 1 cells are no rows of 2"),
        (
            "constraint arcwise_regular([x], 1..2, [1, 9], 1, {1});",
            "`arcwise_regular`: a transition leads",
        ),
        ("constraint int_eq(x 1);", "expected `,` or `)`, found `1`"),
        ("constraint int_eq(x, 9223372036854775808);", "9223372036854775808 does not fit"),
        ("constraint int_eq(x, 12ab);", "`12ab` is not a number"),
        ("constraint int_eq(x, 1) :: name(\"open);", "a string is not closed"),
        ("constraint int_eq(x, #);", "unexpected character `#`"),
        ("var 1..2: x;", "`x` is declared twice"),
        ("int: n;", "`n` has no value"),
        ("int: n = x;", "`n` has a value of another type"),
        ("array [1..2] of int: a = [1];", "`a` does not have the length"),
        ("array [1..1] of int: a = [1]; int: n = a[2];", "`a` has no element 2"),
        ("array [1..99999999999] of var int: a;", "`a` is too long"),
        (
            "array [1..1] of var int: a :: output_array([1..2]) = [x];",
            "`a` does not fit the ranges",
        ),
        ("solve :: int_search(x) satisfy;", "`int_search` needs variables"),
        ("solve satisfy; var bool: late;", "expected the end of the file, found `var`"),
    ];
    for (item, message) in faults {
        assert_refused(
            &format!("var 1..3: x;\n\n{item}\nsolve satisfy;\n"),
            &format!("line 3: {message}"),
        );
    }
    assert_refused("", "line 1: expected a solve item");
    assert_refused(
        "var 3..1: x;\nconstraint int_eq(x,\n",
        "line 2: expected an expression, found the end",
    );
}

#[test]
fn nesting_has_a_limit() {
    let nested = |depth| format!("solve :: a({}{}) satisfy;", "[".repeat(depth), "]".repeat(depth));
    assert_eq!(output("", &nested(99)), "----------\n");
    assert_refused(&nested(100), "nested more than 100 deep");
    assert_refused(&format!("solve :: {}", "a(".repeat(1_000_000)), "nested more than 100 deep");
}

/// Splits before and after each word, so that most changes leave the text readable.
fn pieces(text: &str) -> Vec<&[u8]> {
    let in_word = |byte: &u8| byte.is_ascii_alphanumeric() || b"_-".contains(byte);
    text.as_bytes().chunk_by(|a, b| in_word(a) && in_word(b)).collect()
}

#[test]
fn no_damage_causes_a_panic() {
    let numbers = [
        "0",
        "-1",
        "2",
        "70",
        "5000",
        "281474976710656",
        "9223372036854775807",
        "-9223372036854775808",
    ];
    let (original, mut rng, mut solved) = (pieces(SAMPLE), Rng::with_seed(1), 0);
    let is_number =
        |piece: &[u8]| str::from_utf8(piece).is_ok_and(|text| text.parse::<i64>().is_ok());
    let places: Vec<_> = (0..original.len()).filter(|&at| is_number(original[at])).collect();
    for _ in 0..cases(400) {
        let (mut damaged, noise) = (original.clone(), [rng.u8(..)]);
        for _ in 0..rng.usize(1..=3) {
            let (at, piece) = match rng.u8(..10) {
                0 => (rng.usize(..original.len()), &noise[..]),
                1 => (rng.usize(..original.len()), &b""[..]),
                2 => (rng.usize(..original.len()), original[rng.usize(..original.len())]),
                3 => (
                    *rng.choice(&places).unwrap(),
                    rng.choice(["x", "z", "_p"]).unwrap().as_bytes(),
                ),
                _ => (*rng.choice(&places).unwrap(), rng.choice(numbers).unwrap().as_bytes()),
            };
            damaged[at] = piece;
        }
        damaged.truncate(rng.usize(..10 * original.len()));
        let text = damaged.concat();
        let run = run("-t 200", &text);
        let only_warns = run.err.lines().all(|line| line.starts_with("fzn-arcwise: warning: "));
        let is_answer = run.code == Some(0) && only_warns && !run.out.is_empty();
        let is_refusal = run.code == Some(1) && run.err.lines().count() == 1 && run.out.is_empty();
        assert!(is_answer || is_refusal, "{}\n{run:?}", String::from_utf8_lossy(&text));
        solved += usize::from(is_answer);
    }
    assert!((cases(400) / 10..cases(400) * 9 / 10).contains(&solved), "{solved} were answered");
}
