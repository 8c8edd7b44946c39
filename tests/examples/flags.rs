//! The flags that the solving examples share.

use crate::support::{ANSWER, SOLVERS, feed, run};

/// Small problems and their numbers of solutions.
const COUNTS: [(&str, usize); 6] = [
    ("sudoku", 1),
    ("sudoku_plus", 147),
    ("coloring", 120),
    ("queens 7", 40),
    ("magic_square 3", 8),
    ("golomb 5", 2),
];

#[track_caller]
fn assert_counts_under(flags: &str) {
    for (problem, count) in COUNTS {
        run(&format!("{problem} --count {flags}")).exits(0).prints(&[&count.to_string()]);
    }
}

#[test]
fn each_has_help_and_a_built_in_instance() {
    for name in SOLVERS {
        run(&format!("{name} --help")).exits(0).shows(&format!("Usage: {name}")).shows("--shard");
        assert_eq!(run(&format!("{name} --line")).exits(0).out.lines().count(), 1);
    }
}

#[test]
fn help_wraps() {
    for name in SOLVERS {
        let help = run(&format!("{name} --help")).out;
        assert_eq!(help.lines().find(|line| line.chars().count() > 100), None);
    }
}

#[test]
fn no_choice_of_search_changes_a_count() {
    for flags in [
        "--inference none --variables input",
        "--inference forward --variables mrv-degree --values lcv",
        "--inference full --variables degree --values plain",
        "--variables dom-wdeg --values random --seed 9",
        "--variables mrv --learning on --restarts on",
        "--learning off --restarts off",
    ] {
        assert_counts_under(flags);
    }
}

#[test]
fn the_seed_decides_a_random_order() {
    let with_seed = |seed| run(&format!("queens 20 --line --values random --seed {seed}")).out;
    assert_eq!(with_seed(1), with_seed(1));
    assert_ne!(with_seed(1), with_seed(2));
}

#[test]
fn the_counts_of_the_shards_add_up() {
    for (problem, count) in COUNTS {
        let shard = |index| run(&format!("{problem} --count --shard {index}/3")).numbers()[0];
        assert_eq!((1..=3).map(shard).sum::<usize>(), count, "{problem}");
    }
    run("queens 4 --shard 9/9")
        .exits(1)
        .prints(&["Unsolvable CSP", "There is no solution in shard 9/9."]);
}

#[test]
fn threads_change_no_count_or_are_refused_without_the_feature() {
    if cfg!(feature = "parallel") {
        ["--threads 0", "--threads 1", "--threads 3"].into_iter().for_each(assert_counts_under);
    } else {
        run("queens --threads 2").exits(2).says("without the `parallel` feature");
    }
}

#[test]
fn a_timeout_leaves_a_puzzle_undecided() {
    run("queens 40 --count --timeout 0.1").exits(3).prints(&["undecided"]);
    run("queens 40 --timeout 0").exits(3).prints(&["Undecided: the time limit passed."]);
    run("queens --count --timeout 1e18").exits(0).prints(&["92"]);
}

#[test]
fn annealing_solves_each_kind_of_problem() {
    run("sudoku --anneal --line --timeout 60").exits(0).prints(&[ANSWER]);
    run("golomb 4 --anneal --line").exits(0).prints(&["0 1 4 6"]);
    for problem in ["sudoku_plus", "coloring --colors 3", "queens 50", "magic_square 3"] {
        assert_eq!(run(&format!("{problem} --anneal --line")).exits(0).out.lines().count(), 1);
    }
}

#[test]
fn annealing_proves_nothing_but_a_clash_is_still_named() {
    run("queens 3 --anneal --line --timeout 0.1").exits(3).prints(&["undecided"]);
    run("coloring --anneal --timeout 0.1").exits(3).shows("may be a better solution");
    run("golomb 5 --anneal --timeout 1").exits(3).shows("Length ");
    feed("sudoku - --anneal", "1..1............").exits(1).shows("r1c1 and r1c4");
}

#[test]
fn a_trace_tells_each_step() {
    let run = run("queens 4 --line --trace --inference forward --variables input");
    run.prints(&["2 4 1 3"])
        .says("try column of queen 1 = 1\n")
        .says("fail\n")
        .says("backtrack\n")
        .says("solution\n");
}

#[test]
fn bad_usage_is_refused_with_its_cause() {
    for (command, cause) in [
        ("queens --timeout -1", "0 or more"),
        ("queens --timeout NaN", "0 or more"),
        ("queens --timeout inf", "finite"),
        ("queens --limit 3", "--count"),
        ("queens --count --limit 0", "--limit"),
        ("queens --shard 0/4", "from 1 to N"),
        ("queens --shard 5/4", "from 1 to N"),
        ("queens --shard 2", "I/N"),
        ("queens --threads 99999", "--threads"),
        ("queens --threads 2 --trace", "--threads"),
        ("queens --inference forward --learning on", "--inference full"),
        ("queens --variables best", "mrv-degree"),
        ("queens --anneal --count", "cannot be used with"),
        ("queens 0", "1..=10000"),
        ("queens -4", "1..=10000"),
        ("queens 1000000000", "1..=10000"),
        ("magic_square 1000", "1..=64"),
        ("golomb 1000", "1..=60"),
        ("coloring --colors 0", "--colors"),
        ("coloring --shard 1/2", "needs '--colors'"),
        ("sudoku --box 3x3 --no-boxes", "cannot be used with"),
        ("sudoku --box 3", "such as 2x3"),
        ("sudoku --box 2x3", "2x3 boxes do not fit"),
        ("sudoku --explain --count", "cannot be used with"),
        ("sudoku --generate 1 --count", "cannot be used with"),
        ("sudoku --generate 1 --side 1000", "--side"),
        ("sudoku --generate 1 --box 9999999999x9999999999", "limit"),
        ("sudoku --generate 1 --side 30 --symbols letters", "too few symbols"),
        ("sudoku missing.txt", "cannot open missing.txt"),
    ] {
        run(command).exits(2).prints(&[]).says(cause);
    }
}

#[test]
fn bad_input_is_refused_with_its_place() {
    for (name, input, place) in [
        ("sudoku", "1..4\n..7.\n....\n....", "line 2, column 3"),
        ("sudoku_plus", "2 2\nr g\n1b *#\n*# *#", "line 3, column 2"),
        ("coloring", "p edge 2 1\ne 1 3", "line 2, column 5"),
    ] {
        feed(&format!("{name} -"), input).exits(2).says(&format!("error: standard input: {place}"));
        feed(&format!("{name} -"), "").exits(2).prints(&[]).says("error: ");
    }
}
