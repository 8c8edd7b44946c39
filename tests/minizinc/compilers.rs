//! Flattens models with the solver library, by an old and by a current MiniZinc.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::support::{Run, Scratch, capture, program};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Compiler {
    /// The `minizinc` program.
    Installed,
    /// MiniZinc 2.10 as WebAssembly, which `.ci/install-npm-tools` fetches.
    Current,
}

const FLAGS: &str = "--solver arcwise.msc -c --output-fzn-to-stdout --no-output-ozn";

impl Compiler {
    /// The output of each run is FlatZinc.
    pub(crate) fn flatten(self, flags: &str, models: &[String]) -> Vec<Run> {
        let scratch = Scratch::path("models");
        let folder = &scratch.0;
        // With no `minizinc` on its path, the program asks for text FlatZinc.
        assert_eq!(capture(program().env("PATH", "").arg("--register").arg(folder)).code, Some(0));
        let names: Vec<_> = (0..models.len()).map(|at| format!("{at}.mzn")).collect();
        for (name, model) in names.iter().zip(models) {
            fs::write(folder.join(name), model).unwrap();
        }
        let flags = || FLAGS.split(' ').chain(flags.split_whitespace());
        if self == Self::Installed {
            let run = |name| {
                let mut command = Command::new("minizinc");
                capture(command.current_dir(folder).env("HOME", folder).args(flags()).arg(name))
            };
            return names.iter().map(run).collect();
        }

        let root = Path::new(env!("CARGO_MANIFEST_DIR"));
        let package = root.join("target/npm/node_modules/minizinc");
        assert!(package.is_dir(), "run .ci/install-npm-tools first");
        let mut node = Command::new("node");
        node.arg(root.join("tests/minizinc/current/flatten.mjs")).arg(package).arg(folder);
        let batch = capture(node.args(&names).arg("--").args(flags()));
        assert_eq!(batch.code, Some(0), "{}", batch.err);
        let run = |name: &String| {
            let [code, out, err] = ["code", "out", "err"]
                .map(|part| fs::read_to_string(folder.join(format!("{name}.{part}"))).unwrap());
            Run { code: code.parse().ok(), out, err }
        };
        names.iter().map(run).collect()
    }
}
