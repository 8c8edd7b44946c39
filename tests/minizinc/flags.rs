//! The command line, the output and the ways to stop.

use std::fmt::Write as _;
use std::io::{BufRead, BufReader, Read};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use crate::support::{Scratch, capture, output, program, run, solutions};

const PAIRS: &str =
    "var 1..3: x :: output_var;\nvar 1..3: y;\nvar bool: spare;\nconstraint int_le(x, y);\n";

/// Pigeons in one hole fewer, kept apart in pairs, which takes a solver ages to refute. With a
/// spare hole, to use it is a solution that is easy to find and as hard to prove best.
fn pigeons(has_spare: bool) -> String {
    const PIGEONS: usize = 40;
    let holes = PIGEONS - usize::from(!has_spare);
    let mut model = String::from("var 0..99: last :: output_var;\n");
    for pigeon in 0..PIGEONS {
        (1..=holes).for_each(|hole| writeln!(model, "var bool: p{pigeon}_{hole};").unwrap());
    }
    for pigeon in 0..PIGEONS {
        let places: Vec<_> = (1..=holes).map(|hole| format!("p{pigeon}_{hole}")).collect();
        writeln!(model, "constraint bool_clause([{}], []);", places.join(",")).unwrap();
        for (hole, place) in (1..).zip(&places) {
            writeln!(model, "constraint int_le_imp({hole}, last, {place});").unwrap();
            for other in 0..pigeon {
                writeln!(model, "constraint bool_clause([], [{place}, p{other}_{hole}]);").unwrap();
            }
        }
    }
    // An objective brings in the relaxation, which a fast machine needs only a moment to refute.
    model + if has_spare { "solve minimize last;" } else { "solve satisfy;" }
}

#[test]
fn each_shown_solution_comes_once() {
    let model = format!("{PAIRS}solve satisfy;");
    for flags in [
        "-a",
        "-n 0",
        "-n 4",
        "-a -f -r -7",
        #[cfg(feature = "parallel")]
        "-a -p 2",
    ] {
        let listing = output(flags, &model);
        let mut found = solutions(&listing);
        found.sort();
        assert_eq!(found, [[1], [2], [3]], "{flags}");
        assert!(listing.ends_with("----------\n==========\n"), "{flags}");
    }
    for (flags, count) in [("", 1), ("-i", 1), ("-n 1", 1), ("-n 2", 2), ("-a -n 2", 2)] {
        let listing = output(flags, &model);
        assert_eq!(solutions(&listing).len(), count, "{flags}");
        assert!(listing.ends_with("----------\n"), "{flags}");
    }
    assert_eq!(output("-a", "var 1..3: hidden;\nsolve satisfy;"), "----------\n==========\n");
}

#[test]
fn better_solutions_are_shown_on_request() {
    let model = format!("{PAIRS}solve :: warm_start([x], [2]) maximize x;");
    assert_eq!(output("", &model), "x = 3;\n----------\n==========\n");
    for flags in ["-a", "-i", "-i -n 1"] {
        assert_eq!(output(flags, &model), "x = 2;\n----------\nx = 3;\n----------\n==========\n");
    }
    assert_eq!(output("", "solve minimize 4;"), "----------\n==========\n");
}

#[test]
fn arrays_are_shown_with_their_ranges() {
    let model = "var 4..4: x;\nvar bool: p :: output_var = true;
        array [1..4] of var int: grid :: output_array([0..1, -1..0]) = [x, 1, -2, x];
        array [1..2] of var bool: flags :: output_array([1..2]) = [p, false];
        array [1..0] of var int: none :: output_array([1..0]) = [];
        solve satisfy;";
    let expected = "p = true;\ngrid = array2d(0..1, -1..0, [4, 1, -2, 4]);
flags = array1d(1..2, [true, false]);\nnone = array1d(1..0, []);\n----------\n";
    assert_eq!(output("", model), expected);
}

#[test]
fn statistics_are_comments_and_the_log_is_apart() {
    let run = run("-s -v", format!("{PAIRS}solve maximize x;"));
    let statistics = run.out.strip_prefix("x = 3;\n----------\n==========\n").unwrap();
    assert!(statistics.lines().all(|line| line.starts_with("%%%mzn-stat")));
    for part in [": objective=3\n", ": nodes=", ": failures=", ": solveTime=", "%%%mzn-stat-end\n"]
    {
        assert!(statistics.contains(part), "{part}");
    }
    assert!(run.err.contains("objective 3"));
}

#[test]
fn no_shifted_variable_is_in_the_empty_set() {
    for shift in -3..=3 {
        let model = format!(
            "var 1..4: x; var -9..9: y; var bool: b :: output_var;
            constraint int_lin_eq([1, -1], [y, x], {shift});
            constraint set_in_reif(y, {{}}, b);
            solve satisfy;"
        );
        assert_eq!(output("-a", &model), "b = false;\n----------\n==========\n", "{shift}");
    }
}

#[test]
fn a_time_limit_is_no_proof() {
    let start = Instant::now();
    assert_eq!(output("-t 300", &pigeons(false)), "=====UNKNOWN=====\n");
    assert!(start.elapsed() < Duration::from_secs(10));
}

#[cfg(unix)]
#[test]
fn the_time_limit_covers_reading() {
    let mut command = program();
    let mut child = command
        .args(["-t", "50", "/dev/stdin"])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let _never_closed = child.stdin.take();
    let done = child.wait_with_output().unwrap();
    assert_eq!((done.status.code(), &done.stdout[..]), (Some(0), &b"=====UNKNOWN=====\n"[..]));
}

#[cfg(unix)]
#[test]
fn a_signal_prints_the_best_so_far() {
    let file = Scratch::file("fzn", pigeons(true));
    for signal in ["INT", "TERM"] {
        let mut command = program();
        command
            .args(["-v", "-t", "60000"])
            .arg(&file.0)
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        let mut child = command.spawn().unwrap();
        let mut log = BufReader::new(child.stderr.take().unwrap()).lines();
        assert!(log.any(|line| line.unwrap().ends_with("objective 40")));
        let (start, mut out) = (Instant::now(), String::new());
        capture(Command::new("sh").arg("-c").arg(format!("kill -{signal} {}", child.id())));
        child.stdout.take().unwrap().read_to_string(&mut out).unwrap();
        assert_eq!((child.wait().unwrap().code(), &*out), (Some(0), "last = 40;\n----------\n"));
        assert!(start.elapsed() < Duration::from_secs(10));
    }
}

#[test]
fn a_bad_command_line_is_named() {
    let cases: [(&[&str], _); 6] = [
        (&[], "no FlatZinc file"),
        (&["-x", "a.fzn"], "no option -x"),
        (&["a.fzn", "-t"], "-t needs a number"),
        (&["-n", "many", "a.fzn"], "not `many`"),
        (&["a.fzn", "b.fzn"], "`b.fzn` is a second path"),
        (&["missing.fzn"], "cannot read missing.fzn"),
    ];
    for (arguments, message) in cases {
        let run = capture(program().args(arguments));
        assert!(run.code == Some(1) && run.out.is_empty() && run.err.contains(message), "{run:?}");
    }
    assert!(capture(program().arg("--help")).out.contains("--register"));
}

#[cfg(unix)]
#[test]
fn registering_replaces_only_its_own_files() {
    let home = Scratch::path("home");
    let register =
        || assert_eq!(capture(program().arg("--register").env("HOME", &home.0)).code, Some(0));
    register();
    let (solvers, library) =
        (home.0.join(".minizinc/solvers"), home.0.join(".minizinc/solvers/arcwise"));
    assert!(std::fs::read_to_string(solvers.join("arcwise.msc")).unwrap().contains("fzn-arcwise"));
    std::fs::copy(library.join("arcwise.mzn"), library.join("outdated.mzn")).unwrap();
    std::fs::write(library.join("own.mzn"), "% Mine.").unwrap();
    register();
    assert!(library.join("own.mzn").exists() && !library.join("outdated.mzn").exists());

    let sources = concat!(env!("CARGO_MANIFEST_DIR"), "/src/bin/fzn-arcwise/library");
    for source in std::fs::read_dir(sources).unwrap() {
        let name = source.unwrap().file_name();
        assert!(library.join(&name).exists(), "{name:?} is not embedded");
    }
}
