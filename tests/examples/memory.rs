//! Programs under a limit on their address space.

use std::process::Command;

use crate::support::prepare;

/// The exit code and standard error of a command line that reads what a shell command prints.
fn limited(mebibytes: usize, input: &str, command: &str) -> (Option<i32>, String) {
    let example = prepare(command);
    let script = format!("{input} | (ulimit -v {}; exec \"$0\" \"$@\")", mebibytes * 1024);
    let mut shell = Command::new("sh");
    shell.args(["-c", &script]).arg(example.get_program()).args(example.get_args());
    let output = shell.output().unwrap();
    (output.status.code(), String::from_utf8(output.stderr).unwrap())
}

#[test]
fn a_graph_that_does_not_fit_is_refused_in_one_line() {
    for (input, command, cause) in [
        ("echo 1 9999999", "coloring -", "too large to color"),
        ("echo p edge 9999999999 1", "coloring -", "over the limit"),
        ("yes 1 2", "coloring -", "do not fit in memory"),
        ("cat /dev/zero", "coloring -", "over the limit"),
    ] {
        let (code, error) = limited(40, input, command);
        assert_eq!((code, error.lines().count()), (Some(2), 1), "{input}: {error}");
        assert!(error.contains(cause), "{input}: {error}");
    }
}

#[test]
#[cfg(feature = "parallel")]
fn no_more_threads_start_than_fit() {
    let (code, error) = limited(1024, "yes ..34341200434321 | head -99", "sudoku - --threads 1024");
    assert_eq!(code, Some(0), "{error}");
    assert!(error.contains("of 1024 threads"), "{error}");
}
