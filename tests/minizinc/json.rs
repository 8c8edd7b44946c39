//! FlatZinc in JSON.

use crate::compilers::Compiler;
use crate::support::{Scratch, capture, output, program, run, solutions};

const MODEL: &str = r#"{
  "solve": {"method": "maximize", "objective": "y", "ann": [
    {"id": "int_search", "args": ["all", "input_order", "indomain_min", "complete"]}]},
  "variables": {
    "x": {"type": "int", "domain": [[1, 2], [5, 5]]},
    "y": {"type": "int", "defined": true},
    "z": {"type": "int", "rhs": "x"},
    "\u0062": {"type": "bool", "ann": ["odd", {"id": "mzn_path", "args": [{"string": "a"}]}]}
  },
  "arrays": {"all": {"a": ["z", "y", 7]}, "flags": {"a": ["b", false]}},
  "constraints": [
    {"id": "int_lin_eq", "args": [[2, -1], ["x", "y"], 0], "defines": "y"},
    {"id": "set_in_reif", "args": ["x", {"set": [[1, 1], [5, 9]]}, "b"]}
  ],
  "output": ["b", "all", "flags"],
  "version": "1.0"
}"#;

#[test]
fn each_part_of_a_file_is_read() {
    let done = run("", MODEL);
    let best =
        "b = true;\nall = array1d(1..3, [5, 10, 7]);\nflags = array1d(1..2, [true, false]);\n";
    assert_eq!(done.out, format!("{best}----------\n==========\n"));
    assert!(done.err.contains("`odd` is ignored") && done.err.lines().count() == 1, "{}", done.err);
}

#[test]
fn a_wide_domain_with_holes_is_never_listed() {
    let wide = "[[-4000000000, -2], [1, 1], [3, 4000000000]]";
    let model = |domain: &str, constraint: &str| {
        format!(
            r#"{{"variables": {{"x": {{"type": "int", "domain": {domain}}}}}, "output": ["x"], "constraints": [
            {{"id": "int_le", "args": [-3, "x"]}}, {{"id": "int_le", "args": ["x", 3]}}{constraint}],
            "solve": {{"method": "satisfy"}}}}"#
        )
    };
    let outside = format!(r#", {{"id": "set_in_reif", "args": ["x", {{"set": {wide}}}, false]}}"#);
    for (model, expected) in
        [(model(wide, ""), &[-3, -2, 1, 3][..]), (model("[[-9, 9]]", &outside), &[-1, 0, 2])]
    {
        let mut found = solutions(&output("-a", &model)).concat();
        found.sort_unstable();
        assert_eq!(found, expected);
    }
}

#[test]
fn a_fault_is_told_with_its_line() {
    for (old, new, message) in [
        ("[5, 5]]},", "[5, 5]]}", "line 6: expected `,` or `}`"),
        ("[5, 5]", "[2, 5]", "line 5: the ranges of a set must ascend"),
        ("[5, 5]", "[5, 9223372036854775808]", "line 5: 9223372036854775808 does not fit"),
        ("\"bool\"", "\"float\"", "`b` is a float variable"),
        ("\"z\": {", "\"y\": {", "line 7: `y` is declared twice"),
        ("int_lin_eq", "int_lin", "line 12: the constraint `int_lin` is not supported"),
        ("[\"x\", \"y\"]", "[\"x\", \"w\"]", "line 12: `w` is not declared"),
        ("maximize", "maximise", "line 2: expected `satisfy`"),
        ("\"constraints\"", "\"rules\"", "the key \"constraints\" just once"),
    ] {
        let done = run("", MODEL.replace(old, new));
        assert!(done.code == Some(1) && done.err.contains(message), "{message}\n{}", done.err);
    }
}

#[test]
fn no_damage_causes_a_panic() {
    for at in (0..MODEL.len()).step_by(3) {
        let done = run("", [&MODEL[..at], &MODEL[at + 1..]].concat());
        assert!(matches!(done.code, Some(0 | 1)), "{}", done.err);
    }
}

#[cfg(unix)]
#[test]
fn only_a_minizinc_that_writes_json_is_asked_for_it() {
    for (version, is_asked) in
        [("2.6.4", false), ("2.8.0", true), ("2.10.0", true), ("unknown", false)]
    {
        let folder = Scratch::path("tools");
        std::fs::create_dir(&folder.0).unwrap();
        // A shell writes the script, since a file that this process has open for writing cannot be run.
        let script = format!(
            "printf '#!/bin/sh\\necho converter, version {version}\\n' >minizinc; chmod +x minizinc"
        );
        capture(std::process::Command::new("sh").current_dir(&folder.0).arg("-c").arg(script));
        capture(program().env("PATH", &folder.0).arg("--register").arg(&folder.0));
        let configuration = std::fs::read_to_string(folder.0.join("arcwise.msc")).unwrap();
        assert_eq!(configuration.contains(r#""inputType": "JSON""#), is_asked, "{version}");
    }
}

#[test]
#[ignore = "needs node and .ci/install-npm-tools"]
fn what_minizinc_writes_is_small_and_has_its_solutions() {
    let models = [
        "var -1000000..1000000: p; constraint p != 0 /\\ abs(p) mod 1000000 = 0;",
        "include \"circuit.mzn\"; array[1..3] of var 1..3: x; var bool: r; constraint r -> circuit(x);",
        "include \"table.mzn\"; array[1..6] of var 0..1: x; var bool: r;
        constraint r <-> table(x, [|0,1,0,1,0,1|1,1,1,1,1,1|]);",
    ];
    let flats = Compiler::Current.flatten("--fzn-format json", &models.map(String::from));
    for (flat, count) in flats.iter().zip([2, 29, 64]) {
        assert!(flat.out.starts_with('{') && flat.out.len() < 4000, "{}", flat.err);
        assert_eq!(output("-a", &flat.out).matches("----------").count(), count);
    }
}
