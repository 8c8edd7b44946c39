//! Small models through the `minizinc` program, which must be installed.
//!
//! ```text
//! cargo test --features minizinc --test minizinc -- --ignored
//! ```

use std::process::Command;

use crate::support::{Run, Scratch, capture, program};

/// A folder in which the solver is registered.
struct Installation(Scratch);

impl Installation {
    fn new() -> Self {
        let folder = Scratch::path("solvers");
        assert_eq!(capture(program().arg("--register").arg(&folder.0)).code, Some(0));
        Self(folder)
    }

    fn run(&self, flags: &str, model: &str) -> Run {
        let file = Scratch::file("mzn", model);
        let mut command = Command::new("minizinc");
        // Without a home, no other registration of the solver is found.
        command.env("MZN_SOLVER_PATH", &self.0.0).env("HOME", &self.0.0);
        capture(command.args(["--solver", "arcwise"]).args(flags.split_whitespace()).arg(&file.0))
    }

    fn output(&self, flags: &str, model: &str) -> String {
        let run = self.run(flags, model);
        assert_eq!(run.code, Some(0), "{model}\n{}", run.err);
        run.out
    }

    fn solutions(&self, flags: &str, model: &str) -> Vec<String> {
        let listing = self.output(&format!("-a {flags}"), model);
        assert!(listing.ends_with("=====\n"), "{model}");
        let mut solutions: Vec<_> = listing.split("----------\n").map(String::from).collect();
        solutions.sort();
        solutions
    }
}

/// The variables of the models of [`GLOBALS`]. No array begins at 0 or 1.
const DECLARATIONS: &str =
    "array[2..5] of var 2..5: x; array[-1..1] of var -1..2: y; array[3..5] of var bool: p;";

/// A file of the standard library, a use of it, and the constraint of ours that it must reach.
const GLOBALS: &[(&str, &str, &str)] = &[
    ("all_different", "all_different([x[2] + 1, x[3], y[0], 3])", "all_different"),
    ("alldifferent_except_0", "alldifferent_except_0(y)", "all_different_except"),
    ("alldifferent_except", "alldifferent_except(x, {2, 4})", "all_different_except"),
    ("table", "table([x[2], y[0]], [|2, -1|3, 7|5, 2|])", "table"),
    ("table", "table([p[3], p[4]], [|true, false|false, false|])", "table"),
    ("regular", "regular(y, 2, 2, [|2, 1|0, 1|], 1, {1})", "regular"),
    ("regular", "regular(x, 2, 3..4, array2d(1..2, 3..4, [2, 1, 0, 1]), 1, {1})", "regular"),
    ("regular_nfa", "regular_nfa(y, 2, 2, [|{1, 2}, {}|{2}, {1}|], 1, {2})", "regular_nfa"),
    ("count", "count(x, 3, y[0])", "count"),
    ("global_cardinality", "global_cardinality(x, [2, 4], [1, 0], [2, 1])", "global_cardinality"),
    ("lex_less", "lex_less([x[2], x[3]], [y[0] + 2, x[4], 1])", "lex_less"),
    ("lex_lesseq", "lex_lesseq([p[3], p[4]], [p[5], p[3]])", "lex_lesseq"),
    ("circuit", "circuit(x)", "circuit"),
    ("subcircuit", "subcircuit(x)", "subcircuit"),
    ("inverse", "inverse(array1d(-1..1, [x[2], x[3], x[4]]), array1d(3..5, y))", "inverse"),
    ("disjunctive", "disjunctive([x[2], x[3], y[0]], [1, 2, 3])", "no_overlap"),
    (
        "cumulative",
        "cumulative(x, array1d(2..5, [1, 2, 0, 3]), array1d(2..5, [2, 1, 9, 1]), 2)",
        "cumulative",
    ),
    ("disjunctive", "disjunctive([x[2], x[3], 3], [y[0], 2, y[1]])", "no_overlap"),
    ("disjunctive_strict", "disjunctive_strict([x[2], x[3], 3], [0, 2, y[1]])", "no_overlap"),
    (
        "disjunctive_opt",
        "disjunctive([x[i] | i in 3..4 where p[i]] ++ [3], [2, y[0], 2]) /\\ x[3] + x[4] > p[3] + p[4]",
        "no_overlap",
    ),
    (
        "disjunctive_strict_opt",
        "disjunctive_strict([x[3] | i in 1..1 where p[3]] ++ [2], [y[0], 3])",
        "no_overlap",
    ),
    (
        "cumulative",
        "cumulative([x[2], 3, 2], [x[3] - 2, 2, 2], [1, x[4] - 2, 1], y[0])",
        "cumulative",
    ),
    (
        "cumulative_opt",
        "cumulative([x[3] | i in 1..1 where p[3]] ++ [2, x[2]], [2, 3, 1], [2, 1, 1], y[0])",
        "cumulative",
    ),
    ("diffn", "diffn([x[2], 3, 2], [x[3], 2, x[4]], [y[0], 2, 2], [1, 2, 1])", "no_overlap_2d"),
    (
        "diffn_nonstrict",
        "diffn_nonstrict([x[2], 3, 2], [x[3], 2, 3], [y[0], 2, 2], [1, 2, x[4] - 2])",
        "no_overlap_2d",
    ),
    ("bin_packing", "bin_packing(3, y, array1d(-1..1, [2, 1, 2]))", "bin_packing"),
    (
        "bin_packing_capa",
        "bin_packing_capa(array1d(0..1, [3, 4]), y, array1d(-1..1, [2, 1, 2]))",
        "bin_packing",
    ),
    ("bin_packing_load", "bin_packing_load(y, [x[2] - 3, x[3] - 3], [2, 1])", "bin_packing"),
];

/// Only the variables that the constraint names are kept, so that the solutions stay few.
fn model(file: &str, constraint: &str) -> String {
    let places = (2..=5)
        .map(|at| ('x', at, "2"))
        .chain((-1..=1).map(|at| ('y', at, "0")))
        .chain((3..=5).map(|at| ('p', at, "true")));
    let is_used = |array, at| {
        ["[{at}]", ",", ")"].iter().any(|rest| {
            let name = format!("{array}{}", rest.replace("{at}", &format!("{at}")));
            constraint
                .match_indices(&name)
                .any(|(start, _)| !constraint[..start].ends_with(char::is_alphabetic))
        })
    };
    let unused = places.filter(|&(array, at, _)| !is_used(array, at));
    let fixed: String =
        unused.map(|(array, at, value)| format!("constraint {array}[{at}] = {value};\n")).collect();
    format!(
        "include \"nosets.mzn\";\ninclude \"{file}.mzn\";\n{DECLARATIONS}\n{fixed}constraint {constraint};"
    )
}

#[test]
#[ignore = "needs the minizinc program"]
fn each_global_is_ours_and_agrees_with_its_decomposition() {
    let solver = Installation::new();
    for &(file, constraint, ours) in GLOBALS {
        let model = model(file, constraint);
        let flat = solver.output("-c --output-fzn-to-stdout --no-output-ozn", &model);
        assert!(flat.contains(&format!("constraint arcwise_{ours}(")), "{constraint}\n{flat}");
        let solutions = solver.solutions("", &model);
        assert!(solutions.len() > 2, "{constraint}");
        assert_eq!(solutions, solver.solutions("-G std", &model), "{constraint}");
    }
}

#[test]
#[ignore = "needs the minizinc program"]
fn reified_constraints_agree_with_their_decompositions() {
    let solver = Installation::new();
    let constraints = [
        "p[3] <-> all_different(y)",
        "all_different(y) \\/ x[2] = 3",
        "x[2] + 1 < x[3] \\/ (y[0] != y[1] /\\ x[2] in {2, 5}) \\/ (p[3] xor p[4])",
        "sum(i in 2..4)(x[i] <= y[0] + 2) >= 2",
        "p[3] -> x[2] div y[0] = 2 \\/ pow(y[1], 3) = -1",
    ];
    for constraint in constraints {
        let model = model("all_different", constraint);
        assert_eq!(
            solver.solutions("", &model),
            solver.solutions("-G std", &model),
            "{constraint}"
        );
    }
}

#[test]
#[ignore = "needs the minizinc program"]
fn set_variables_are_decomposed() {
    let model = "var set of 1..5: s; constraint card(s) = 2 /\\ not (5 in s); solve maximize sum(i in s)(i);";
    let best = Installation::new().output("-f -t 60000 -r 3", model);
    assert!(best.starts_with("s = 3..4;\n") && best.ends_with("==========\n"), "{best}");
}

#[test]
#[ignore = "needs the minizinc program"]
fn only_a_true_optimum_of_an_integer_without_bounds_is_proved() {
    let solver = Installation::new();
    let endless = solver.output("", "var int: n; constraint n mod 5 = 2; solve maximize n;");
    assert!(endless.ends_with("----------\n"), "{endless}");
    let sum = "array[1..3] of var 1..4: x; var int: total; constraint total = 3 * sum(x) - x[1];";
    let best = solver.output("", &format!("{sum} solve maximize total;"));
    assert!(best.ends_with("total = 32;\n----------\n==========\n"), "{best}");
}

#[test]
#[ignore = "needs the minizinc program"]
fn a_float_variable_is_refused_by_name() {
    let run = Installation::new().run("", "var 0.0..1.0: speed; solve maximize speed;");
    assert!(run.code != Some(0) && run.err.contains("`speed` is a float variable"), "{run:?}");
}
