//! Programs that are interrupted or killed.

use std::fs::{self, File};
use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command};
use std::time::{Duration, Instant};

use crate::support::{ANSWER, PUZZLE, prepare, scratch, start};

fn signal(child: &Child, name: &str) {
    let kill = format!("kill -s {name} {}", child.id());
    assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
}

#[test]
fn finished_answers_reach_a_file_and_the_rest_is_undecided() {
    let endless = ".".repeat(81);
    let text = format!("{}{endless}\n{endless}\n", format!("{PUZZLE}\n").repeat(20));
    fs::write(scratch("then-endless.txt"), text).unwrap();
    let threads = cfg!(feature = "parallel").then_some(("INT", "--threads 2"));
    for (name, flags) in [("INT", ""), ("TERM", "")].into_iter().chain(threads) {
        let (mut command, out) =
            (prepare(&format!("sudoku then-endless.txt --count {flags}")), scratch("counts.txt"));
        let mut child = command.stdout(File::create(&out).unwrap()).spawn().unwrap();
        let (finished, start) = ("1\n".repeat(20), Instant::now());
        while fs::read_to_string(&out).unwrap() != finished && start.elapsed().as_secs() < 30 {
            std::thread::sleep(Duration::from_millis(10));
        }
        let before = fs::read_to_string(&out).unwrap();
        signal(&child, name);
        assert_eq!(child.wait().unwrap().code(), Some(3));
        assert_eq!(before, finished);
        assert!(fs::read_to_string(&out).unwrap().starts_with(&(finished + "undecided\n")));
    }
}

#[test]
fn coloring_prints_its_best() {
    // Annealing cannot tell that a pentagon needs a third color. The loop draws a warning.
    let mut child = start("coloring - --anneal --timeout 60");
    let pentagon = "p edge 5 6\ne 1 2\ne 2 3\ne 3 4\ne 4 5\ne 5 1\ne 1 1\n";
    child.stdin.take().unwrap().write_all(pentagon.as_bytes()).unwrap();
    BufReader::new(child.stderr.as_mut().unwrap()).read_line(&mut String::new()).unwrap();
    signal(&child, "INT");
    let output = child.wait_with_output().unwrap();
    let out = String::from_utf8(output.stdout).unwrap();
    assert_eq!(output.status.code(), Some(3));
    assert!(out.starts_with("Colors used: 3") && out.contains("was canceled"), "{out}");
}

#[test]
fn a_program_that_waits_for_input_ends_too() {
    let mut child = start("sudoku - --line");
    let (mut stdin, mut answer) = (child.stdin.take().unwrap(), String::new());
    writeln!(stdin, "{PUZZLE}").unwrap();
    BufReader::new(child.stdout.as_mut().unwrap()).read_line(&mut answer).unwrap();
    signal(&child, "INT");
    assert_eq!((child.wait().unwrap().code(), answer.trim()), (Some(3), ANSWER));
}

#[test]
fn the_script_for_clusters_takes_no_unfinished_or_foreign_shard() {
    let page = include_str!("../../docs/cluster.md");
    let script = page.split("```sh\n").nth(1).and_then(|rest| rest.split("```").next()).unwrap();
    let folder = scratch("cluster");
    fs::remove_dir_all(&folder).ok();
    fs::create_dir(&folder).unwrap();
    // The real program, except that it is killed while a certain file exists.
    let queens = prepare("queens").get_program().display().to_string();
    let flaky = format!("[ -e doomed ] && kill -9 $$\nexec '{queens}' \"$@\"");
    fs::write(folder.join("flaky"), flaky).unwrap();
    let shard = |index: &str, n: &str| {
        let words = ["-c", script, "shard.sh", index, "2", "/bin/sh", "flaky", n, "--count"];
        let output = Command::new("sh").args(words).current_dir(&folder).output().unwrap();
        let counts = String::from_utf8(output.stdout).unwrap();
        output
            .status
            .success()
            .then(|| counts.lines().map(|count| count.parse::<u32>().unwrap()).sum::<u32>())
    };
    assert!(shard("1", "8").is_some());
    fs::write(folder.join("doomed"), "").unwrap();
    assert_eq!([shard("1", "8"), shard("2", "8"), shard("all", "8")], [Some(0), None, None]);
    fs::remove_file(folder.join("doomed")).unwrap();
    assert_eq!([shard("2", "8"), shard("all", "8"), shard("all", "7")], [Some(0), Some(92), None]);
}

#[test]
fn the_generator_stops_at_a_signal() {
    let mut child = start("sudoku --generate 1000000 --side 16 --line");
    let mut out = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    assert_eq!(out.next().unwrap().split(' ').count(), 256);
    signal(&child, "INT");
    // The signal may come between two puzzles, and then none is undecided.
    assert!(out.all(|line| line == "undecided" || line.split(' ').count() == 256));
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(3), &b"Interrupted.\n"[..]));
}
