//! Files that ask for far more memory than their length suggests.

use std::process::Command;

use crate::support::{Run, Scratch, capture, run};

fn repeated(count: usize, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect()
}

fn assert_refused(run: &Run, message: &str) {
    assert!(run.code == Some(1) && run.out.is_empty(), "{run:?}");
    assert!(run.err.contains(message) && run.err.lines().count() == 1, "{run:?}");
}

/// Runs with 256 MiB of address space.
fn confined(model: &str) -> Run {
    let file = Scratch::file("fzn", model);
    let mut shell = Command::new("sh");
    shell.args(["-c", r#"ulimit -v 262144 && exec "$0" "$1""#, env!("CARGO_BIN_EXE_fzn-arcwise")]);
    capture(shell.arg(&file.0))
}

#[test]
fn arrays_that_do_not_list_their_variables_are_limited_in_total() {
    let model = "array [1..9] of var 1..3: a; array [1..4194300] of var 1..3: b; solve satisfy;";
    assert_refused(&run("", model), "`b` is too long");
}

#[test]
fn the_total_has_a_limit() {
    let targets = repeated(20_000, |_| "1..20000,".into());
    let model =
        format!("constraint arcwise_regular_nfa([1], 1..1, [{targets}], 1, {{1}}); solve satisfy;");
    assert_refused(&run("", model), "needs more than the limit of 4106 MiB");
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs a limit on the address space")]
fn what_does_not_fit_in_memory_is_refused() {
    let uses = |item: &str| repeated(4000, |at| item.replace('#', &at.to_string()));
    let long = |items: String| format!("array [1..20000] of var bool: x; {items} solve satisfy;");
    let evens = repeated(20_000, |at| format!("{},", 2 * at));
    let ones = repeated(20_000, |_| "1,".into());
    let models = [
        long(uses("array [1..500000] of var 1..3: y#;")),
        long(uses("constraint arcwise_all_different(x);")),
        long(uses("constraint bool_clause(x, x);")),
        long(format!(
            "array [1..20000] of int: c = [{ones}]; {}",
            uses("constraint int_lin_le(c, x, #);")
        )),
        long(uses("array [1..20000] of var bool: y# :: output_array([1..20000]) = x;")),
        long(format!("array [1..20000] of var {{{evens}}}: y;")),
        long(format!(
            "array [1..20000] of var {{{evens}}}: y; array [1..20000] of var {{{evens}}}: z = y;"
        )),
        long(format!("constraint arcwise_regular_nfa(x, 1..1, [{}], 1, {{1}});", uses("1..4000,"))),
        format!(
            "array [1..20000] of var bool: x; solve {} satisfy;",
            uses(":: bool_search(x, smallest, indomain)")
        ),
        format!("array [1..20000] of var bool: x; solve {} satisfy;", uses(":: warm_start(x, x)")),
        format!("solve :: a([{}]) satisfy;", "b,".repeat(4_000_000)),
    ];
    for model in models {
        assert_refused(&confined(&model), "the model does not fit in memory");
    }
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs a limit on the address space")]
fn a_wide_range_is_never_listed() {
    let run = confined(
        "set of int: wide = 1..4000000000000;
        var 0..9000000000000: x :: output_var; var bool: p;
        array [1..0] of var int: none :: output_array([1..4000000000000, 1..0]) = [];
        constraint set_in_reif(x, wide, p);
        constraint arcwise_regular([x], 1..1, [1], 1, wide);
        solve satisfy;",
    );
    assert!(run.code == Some(0) && run.out.starts_with("x = 1;\n"), "{run:?}");
    let alphabet = "constraint arcwise_regular([1], 1..4000000000000, [1], 1, {1}); solve satisfy;";
    assert_refused(&confined(alphabet), "not one for each state and symbol");
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs a limit on the address space")]
fn a_search_that_outgrows_the_memory_ends_in_one_line() {
    let model = "array [1..100000] of var 1..100000: x; constraint arcwise_all_different(x);
                 solve satisfy;";
    assert_refused(&confined(model), "memory");
}
