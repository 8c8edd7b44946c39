//! Runs the program.

use std::path::PathBuf;
use std::process::Command;
use std::sync::atomic::{AtomicUsize, Ordering};

/// A file or a folder that is removed when this is dropped.
pub(crate) struct Scratch(pub(crate) PathBuf);

impl Scratch {
    pub(crate) fn path(extension: &str) -> Self {
        static COUNT: AtomicUsize = AtomicUsize::new(0);
        let name = format!("{}-{}", std::process::id(), COUNT.fetch_add(1, Ordering::Relaxed));
        Self(PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(name).with_extension(extension))
    }

    pub(crate) fn file(extension: &str, text: impl AsRef<[u8]>) -> Self {
        let file = Self::path(extension);
        std::fs::write(&file.0, text).unwrap();
        file
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        _ = std::fs::remove_file(&self.0).or_else(|_| std::fs::remove_dir_all(&self.0));
    }
}

#[derive(Debug)]
pub(crate) struct Run {
    pub(crate) code: Option<i32>,
    pub(crate) out: String,
    pub(crate) err: String,
}

pub(crate) fn program() -> Command {
    Command::new(env!("CARGO_BIN_EXE_fzn-arcwise"))
}

pub(crate) fn capture(command: &mut Command) -> Run {
    let done = command.output().unwrap_or_else(|why| panic!("cannot run {command:?}: {why}"));
    let [out, err] = [done.stdout, done.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Run { code: done.status.code(), out, err }
}

pub(crate) fn run(flags: &str, model: impl AsRef<[u8]>) -> Run {
    let file = Scratch::file("fzn", model);
    capture(program().args(flags.split_whitespace()).arg(&file.0))
}

/// The output of a run that must succeed.
pub(crate) fn output(flags: &str, model: &str) -> String {
    let run = run(flags, model);
    assert_eq!(run.code, Some(0), "{}\n{model}", run.err);
    run.out
}

/// The values in each solution, for a model that shows no arrays.
pub(crate) fn solutions(output: &str) -> Vec<Vec<i64>> {
    let value = |line: &str| match line.split_once(" = ")?.1.trim_end_matches(';') {
        "true" => Some(1),
        "false" => Some(0),
        number => Some(number.parse().unwrap()),
    };
    let blocks = output.split_inclusive("----------\n").filter(|block| block.ends_with("-\n"));
    blocks.map(|block| block.lines().filter_map(value).collect()).collect()
}

/// `PROPTEST_CASES` scales the random tests as it does the property tests, from 256.
pub(crate) fn cases(usual: usize) -> usize {
    std::env::var("PROPTEST_CASES")
        .map_or(usual, |cases| usual * cases.parse::<usize>().unwrap() / 256)
}
