//! What Sudoku and Sudoku+ have in common: one solver for many puzzles, causes and pictures.

use std::path::PathBuf;
use std::sync::Arc;

use arcwise::models::Cell;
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
    fn clash(&self) -> Option<Clash>;
    fn cell(variable: &Self::Variable) -> Cell;
    /// A constraint in words, if its name does not speak for itself.
    fn sentence(_name: &str) -> Option<String> {
        None
    }
    /// A choice or a given, such as `r1c2 = 7`.
    fn phrase(&self, variable: &Self::Variable, relation: Relation, value: u8) -> String;
    fn line(&self) -> String;
    /// The answer as people want to see it.
    fn picture(&self, answer: &Self) -> String;
    fn svg(&self, answer: &Self) -> String;
    /// The givens alone, under a title and with some cells marked.
    fn marked_svg(&self, title: &str, cells: &[Cell]) -> String;
}

/// Two givens that break a rule.
pub(crate) struct Clash {
    pub(crate) cells: [Cell; 2],
    pub(crate) sentence: String,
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
        match outcome {
            Outcome::Solved(solution) => {
                let answer = puzzle.filled(&solution)?;
                self.draw(attempt.index, || puzzle.svg(&answer))?;
                let line = attempt.options.line;
                Ok(Verdict::Solved(if line { answer.line() } else { puzzle.picture(&answer) }))
            }
            Outcome::Unsolvable => self.refute(puzzle, search(), attempt),
            Outcome::Stopped(stop) => {
                self.draw(attempt.index, || puzzle.marked_svg("Undecided", &[]))?;
                Ok(Verdict::Undecided(stop))
            }
        }
    }

    /// Tells and draws why a puzzle has no solution, as far as the user wants to know.
    fn refute<G: Grid>(
        &self,
        puzzle: &G,
        search: Search<'_, G>,
        attempt: &mut Attempt<'_>,
    ) -> Result<Verdict, Fault> {
        let (clash, shard) = (puzzle.clash(), attempt.options.shard);
        let needs_marks = self.svg.is_some() && attempt.index == 0 && clash.is_none();
        let phrase = |variable: &_, relation, &value: &u8| puzzle.phrase(variable, relation, value);
        let conflict = if self.explain || (needs_marks && shard.is_none()) {
            attempt.ask(search, &phrase, Search::explain)?.conflict()
        } else {
            None
        };
        let cells = match (&conflict, &clash) {
            (Some(conflict), _) => {
                conflict.givens().iter().map(|(variable, _)| G::cell(variable)).collect()
            }
            (None, clash) => clash.iter().flat_map(|clash| clash.cells).collect::<Vec<_>>(),
        };
        let title = match shard.filter(|_| clash.is_none()) {
            Some(shard) => format!("No solution in shard {shard}"),
            None => "No solution".to_owned(),
        };
        self.draw(attempt.index, || puzzle.marked_svg(&title, &cells))?;

        let cause = conflict.filter(|_| self.explain).map(|conflict| describe(puzzle, &conflict));
        Ok(match cause.or(clash.map(|clash| clash.sentence)) {
            None if !self.explain && shard.is_none() => Verdict::Unexplained,
            cause => Verdict::Unsolvable(cause),
        })
    }

    /// Writes the picture that `--svg` asks for.
    pub(crate) fn draw(&self, index: usize, picture: impl FnOnce() -> String) -> Result<(), Fault> {
        let Some(path) = &self.svg else { return Ok(()) };
        let name = path.display();
        if index == 0 {
            super::picture::save(path, self.file.as_deref(), picture())?;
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
    let names = || conflict.constraints().iter();
    let short = joined(names().filter(|name| G::sentence(name).is_none()), ", ");
    if !short.is_empty() {
        text += &format!("\n  rules: {short}");
    }
    text.extend(names().filter_map(|name| Some(format!("\n  rule: {}", G::sentence(name)?))));
    if !conflict.is_minimal() {
        text += "\nThe search was stopped, so some of them may not be needed.";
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
