//! Long inputs, pipes and the order of the answers.

use std::io::{BufRead, BufReader, Read, Write};
use std::sync::mpsc;
use std::time::Duration;

use crate::support::{ANSWER, PUZZLE, feed, run, scratch, start};

/// One thread, and several if there can be.
fn thread_flags() -> impl Iterator<Item = &'static str> {
    std::iter::once("").chain(cfg!(feature = "parallel").then_some("--threads 3"))
}

#[test]
fn answers_keep_their_order_behind_a_slow_puzzle() {
    let quick = run("sudoku --generate 50 --side 4 --line").out.replace('\n', "\n\n");
    let with_two_ways = format!("{quick}..343412..434321\n\n").repeat(200);
    let expected = [&["undecided"][..], &[&["1"; 50][..], &["2"]].concat().repeat(200)].concat();
    for threads in thread_flags() {
        let command = format!("sudoku - --count --timeout 2 {threads}");
        feed(&command, &format!("{}\n\n{with_two_ways}", ".".repeat(81)))
            .exits(3)
            .prints(&expected);
    }
}

#[test]
fn answers_before_a_bad_puzzle_stay_printed() {
    let good = format!("{PUZZLE}\n").repeat(100);
    for threads in thread_flags() {
        feed(&format!("sudoku - --line {threads}"), &format!("{good}{}\n{good}", &PUZZLE[1..]))
            .exits(2)
            .prints(&[ANSWER; 100])
            .says("line 101");
    }
}

#[test]
fn each_answer_comes_before_the_next_puzzle_is_sent() {
    for threads in thread_flags() {
        let mut child = start(&format!("sudoku - --line {threads}"));
        let (mut stdin, stdout) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
        let (send, answers) = mpsc::channel();
        std::thread::spawn(move || {
            BufReader::new(stdout).lines().try_for_each(|line| send.send(line))
        });
        for _ in 0..4 {
            writeln!(stdin, "{PUZZLE}").unwrap();
            assert_eq!(answers.recv_timeout(Duration::from_secs(30)).unwrap().unwrap(), ANSWER);
        }
        drop(stdin);
        assert!(child.wait().unwrap().success());
    }
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    std::fs::write(scratch("many.txt"), format!("{PUZZLE}\n").repeat(10_000)).unwrap();
    let solving = thread_flags().map(|threads| format!("sudoku many.txt {threads}"));
    for command in solving.chain(["sudoku --generate 1000000000".to_owned()]) {
        let mut child = start(&command);
        child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()), "{command}");
    }
}

#[test]
fn a_closed_pipe_ends_a_trace() {
    let mut child = start("queens 40 --count --trace");
    child.stderr.take().unwrap().read_exact(&mut [0; 10]).unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(0));
}
