//! Builds and runs the examples.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::LazyLock;

/// The examples that take the common flags.
pub(crate) const SOLVERS: [&str; 7] =
    ["sudoku", "sudoku_plus", "coloring", "queens", "magic_square", "golomb", "delivery"];

pub(crate) const PUZZLE: &str =
    "306508400520000000087000031003010080900863005050090600130000250000000074005206300";
pub(crate) const ANSWER: &str =
    "316578492529134768487629531263415987974863125851792643138947256692351874745286319";

/// Plain `cargo test` has built the examples already. With `--test` they may be missing or stale.
static FOLDER: LazyLock<PathBuf> = LazyLock::new(|| {
    let this_test = std::env::current_exe().unwrap();
    let output = this_test.ancestors().nth(2).unwrap();
    let profile = output.file_name().unwrap();
    let mut cargo = Command::new(env!("CARGO"));
    cargo.current_dir(env!("CARGO_MANIFEST_DIR")).args(["build", "--quiet", "--examples"]);
    cargo.arg("--target-dir").arg(output.parent().unwrap());
    cargo.arg("--profile").arg(if profile == "debug" { "test".as_ref() } else { profile });
    cargo.args(cfg!(not(feature = "parallel")).then_some("--no-default-features"));
    cargo.args(cfg!(feature = "minizinc").then_some("--features=minizinc"));
    assert!(cargo.status().unwrap().success(), "the examples do not build");
    output.join("examples")
});

/// Starts a command line, such as `queens 8 --count`, in the folder of [`scratch`] files.
pub(crate) fn start(command: &str) -> Child {
    prepare(command).spawn().unwrap()
}

/// A command line with all its streams piped.
pub(crate) fn prepare(command: &str) -> Command {
    let mut words = command.split_whitespace();
    let mut command = Command::new(FOLDER.join(words.next().unwrap()));
    command
        .args(words)
        .current_dir(scratch(""))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    command
}

pub(crate) fn scratch(name: &str) -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join(name)
}

pub(crate) fn run(command: &str) -> Run {
    feed(command, "")
}

/// Runs a command line with this text as its standard input.
pub(crate) fn feed(command: &str, input: &str) -> Run {
    let mut child = start(command);
    let mut stdin = child.stdin.take().unwrap();
    let output = std::thread::scope(|scope| {
        // The program may rightly end before it has read everything.
        scope.spawn(move || stdin.write_all(input.as_bytes()).ok());
        child.wait_with_output().unwrap()
    });
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Run { command: command.to_owned(), code: output.status.code(), out, err }
}

#[derive(Debug)]
pub(crate) struct Run {
    command: String,
    code: Option<i32>,
    pub(crate) out: String,
    pub(crate) err: String,
}

impl Run {
    #[track_caller]
    pub(crate) fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "`{}` said: {}", self.command, self.err);
        self
    }

    /// Asserts the whole of standard output.
    #[track_caller]
    pub(crate) fn prints(self, lines: &[&str]) -> Self {
        assert_eq!(self.out.lines().collect::<Vec<_>>(), lines, "`{}`", self.command);
        self
    }

    /// Asserts a part of standard output.
    #[track_caller]
    pub(crate) fn shows(self, text: &str) -> Self {
        assert!(self.out.contains(text), "no {text:?} in {self:#?}");
        self
    }

    /// Asserts a part of standard error.
    #[track_caller]
    pub(crate) fn says(self, text: &str) -> Self {
        assert!(self.err.contains(text), "no {text:?} in {self:#?}");
        self
    }

    /// Standard output as numbers.
    pub(crate) fn numbers(&self) -> Vec<usize> {
        self.out.split_whitespace().map(|word| word.parse().unwrap()).collect()
    }
}
