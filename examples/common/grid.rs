//! What Sudoku and Sudoku+ have in common: one solver for many puzzles, causes and pictures.

use std::fs;
use std::path::PathBuf;
use std::sync::Arc;

use arcwise::{Conflict, Csp, Outcome, Relation, Search, Solution, Solver};
use clap::Args;

use super::driver::Decide;
use super::{Attempt, Fault, Verdict, console, joined};

const MOST_CACHED_SOLVERS: usize = 16;
/// The cells of all cached grids together, unless there is only one.
const MOST_CACHED_CELLS: usize = 20_000;

/// A puzzle that is a blank grid and some givens. An answer is a full grid of the same type.
pub(crate) trait Grid: Csp<Value = u8> + Clone + Send + Sync {
    fn cell_count(&self) -> usize;
    fn blank(&self) -> Self;
    fn same_rules(&self, other: &Self) -> bool;
    fn givens(&self) -> impl Iterator<Item = (Self::Variable, u8)>;
    fn filled(&self, solution: &Solution<Self>) -> Result<Self, arcwise::models::Error>;
    /// A sentence about two givens that break a rule, if there are such.
    fn clash(&self) -> Option<String>;
    /// A choice or a given, such as `r1c2 = 7`.
    fn phrase(&self, variable: &Self::Variable, relation: Relation, value: u8) -> String;
    fn line(&self) -> String;
    /// The answer as people want to see it.
    fn picture(&self, answer: &Self) -> String;
    fn svg(&self, answer: Option<&Self>) -> String;
}

#[derive(Args, Debug)]
pub(crate) struct GridOptions {
    /// A file of puzzles, or `-` for standard input [default: a built-in puzzle]
    pub(crate) file: Option<PathBuf>,
    /// If a puzzle has no solution, find a minimal set of givens and rules that conflict
    #[arg(long, help_heading = "Output", conflicts_with_all = ["line", "count", "shard", "anneal"])]
    explain: bool,
    /// Draw the first puzzle, with its solution, in this file
    #[arg(long, help_heading = "Output", value_name = "FILE", conflicts_with = "count")]
    svg: Option<PathBuf>,
}

impl GridOptions {
    /// Decides puzzles, compiling each set of rules once.
    pub(crate) fn decider<G: Grid>(&self) -> impl Decide<G> {
        let mut solvers = Solvers(Vec::new());
        move |puzzle: &G, attempt: &mut Attempt<'_>| {
            self.decide(puzzle, solvers.for_rules_of(puzzle)?, attempt)
        }
    }

    fn decide<G: Grid>(
        &self,
        puzzle: &G,
        solver: &Solver<G>,
        attempt: &mut Attempt<'_>,
    ) -> Result<Verdict, Fault> {
        let search = || solver.search().givens(puzzle.givens());
        let phrase = |variable: &_, relation, &value: &u8| puzzle.phrase(variable, relation, value);
        if attempt.options.count {
            return attempt.count(search(), &phrase);
        }
        // Annealing cannot notice a clash, and would use up its time.
        let is_hopeless = attempt.options.anneal && puzzle.clash().is_some();
        let outcome =
            if is_hopeless { Outcome::Unsolvable } else { attempt.solve(search(), &phrase)? };
        let verdict = match outcome {
            Outcome::Solved(solution) => {
                let answer = puzzle.filled(&solution)?;
                self.draw(attempt.index, puzzle, Some(&answer))?;
                let line = attempt.options.line;
                return Ok(Verdict::Solved(if line {
                    answer.line()
                } else {
                    puzzle.picture(&answer)
                }));
            }
            Outcome::Unsolvable if self.explain => {
                let conflict = attempt.ask(search(), &phrase, Search::explain)?.conflict();
                let cause = conflict.map(|conflict| describe(puzzle, &conflict));
                Verdict::Unsolvable(cause.or_else(|| puzzle.clash()))
            }
            Outcome::Unsolvable => Verdict::Unsolvable(puzzle.clash()),
            Outcome::Stopped(stop) => Verdict::Undecided(stop),
        };
        self.draw(attempt.index, puzzle, None)?;
        Ok(verdict)
    }

    /// Writes the picture that `--svg` asks for.
    pub(crate) fn draw<G: Grid>(
        &self,
        index: usize,
        puzzle: &G,
        answer: Option<&G>,
    ) -> Result<(), Fault> {
        let Some(path) = &self.svg else { return Ok(()) };
        let name = path.display();
        if index == 0 {
            let input = self.file.as_ref().and_then(|file| file.canonicalize().ok());
            if input.is_some() && input == path.canonicalize().ok() {
                return Err(format!("the picture would overwrite the input, {name}").into());
            }
            fs::write(path, puzzle.svg(answer) + "\n")
                .map_err(|error| format!("cannot write {name}: {error}"))?;
        } else if index == 1 {
            console::note(format_args!("warning: {name} shows only the first puzzle"));
        }
        Ok(())
    }
}

fn describe<G: Grid>(puzzle: &G, conflict: &Conflict<G::Variable, u8>) -> String {
    let mut text = "These cannot all hold:".to_owned();
    if !conflict.givens().is_empty() {
        let givens = conflict.givens().iter();
        let givens =
            givens.map(|(variable, value)| puzzle.phrase(variable, Relation::Equal, *value));
        text += &format!("\n  givens: {}", joined(givens, ", "));
    }
    text += &format!("\n  rules: {}", conflict.constraints().join(", "));
    if !conflict.is_minimal() {
        text += "\nThe time limit passed, so some of them may not be needed.";
    }
    text
}

/// Blank grids with their solvers, the most recently used first.
#[derive(Clone)]
struct Solvers<G: Grid>(Vec<(G, Arc<Solver<G>>)>);

impl<G: Grid> Solvers<G> {
    fn for_rules_of(&mut self, puzzle: &G) -> Result<&Solver<G>, Fault> {
        if let Some(place) = self.0.iter().position(|(blank, _)| blank.same_rules(puzzle)) {
            self.0[..=place].rotate_right(1);
        } else {
            let mut cells = puzzle.cell_count();
            self.0.truncate(MOST_CACHED_SOLVERS - 1);
            self.0.retain(|(blank, _)| {
                cells += blank.cell_count();
                cells <= MOST_CACHED_CELLS
            });
            let blank = puzzle.blank();
            let solver = Arc::new(Solver::new(&blank)?);
            self.0.insert(0, (blank, solver));
        }
        Ok(&self.0[0].1)
    }
}
