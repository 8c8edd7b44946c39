//! Making puzzles with exactly one solution.

use std::time::Duration;

use super::Sudoku;
use crate::engine::{Instant, Limits};
use crate::models::Cell;
use crate::models::fit;
use crate::order::Random;
use crate::{CancelToken, Count, Propagation, Search, Solver, Stop};

/// The number of batches in which givens are taken away by propagation alone.
const BATCHES: usize = 40;
/// Divided by the cube of the side, the number of uniqueness tests. Up to 25x25 that is all cells.
const TESTING_EFFORT: usize = 10_000_000;
/// Divided by the cells, the nodes that a uniqueness test may take.
const EFFORT_PER_TEST: usize = 200_000;
/// The cells that are filled anew together: a whole 9x9 grid. Many more make a hard search.
const CELLS_REFILLED: usize = 81;
const MOST_REFILLS: usize = 16;

/// An endless supply of puzzles that have exactly one solution.
///
/// It makes a random full grid, then takes givens away in random order while the solution stays unique.
/// First it removes the givens that can be deduced from the others without guessing. Then it removes those
/// for which a search proves that the solution is still unique. The searches are limited in nodes and in
/// number, and a given stays if its search reaches a limit. So a large puzzle takes bounded time, and may
/// keep givens that it could do without.
///
/// The same rules and seed give the same puzzles on any machine. A later release may give others.
///
/// ```
/// use arcwise::Solver;
/// use arcwise::models::{Sudoku, sudoku::Generator};
///
/// for puzzle in Generator::new(&Sudoku::new(6)?, 42).take(3) {
///     assert!(Solver::new(&puzzle)?.search().uniqueness()?.is_unique());
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
#[must_use]
pub struct Generator {
    blank: Sudoku,
    solver: Solver<Sudoku>,
    dice: Dice,
}

impl Generator {
    /// A generator of puzzles with the side, boxes and symbols of `grid`. Its givens are ignored.
    ///
    /// # Panics
    ///
    /// If the model of the grid does not fit in memory.
    #[inline]
    pub fn new(grid: &Sudoku, seed: u64) -> Self {
        let blank = grid.blank();
        let solver =
            Solver::new(&blank).expect("a grid is a valid model, so only memory can be lacking");
        Self { blank, solver, dice: Dice(seed) }
    }

    /// The next puzzle. This is [`Iterator::next`] without the `Option`.
    #[must_use]
    #[inline]
    pub fn puzzle(&mut self) -> Sudoku {
        self.make(&Limits::default()).expect("nothing stops a generator that has no limits")
    }

    /// The next puzzle, unless the time passes or the token is canceled first. A limit that is not
    /// reached changes no puzzle, and [`Duration::MAX`] is never reached.
    ///
    /// ```
    /// use std::time::Duration;
    ///
    /// use arcwise::models::{Sudoku, sudoku::Generator};
    /// use arcwise::{CancelToken, Stop};
    ///
    /// let (mut generator, token) = (Generator::new(&Sudoku::new(6)?, 42), CancelToken::new());
    /// assert!(generator.puzzle_within(Duration::from_secs(60), &token).is_ok());
    /// assert_eq!(generator.puzzle_within(Duration::ZERO, &token), Err(Stop::TimeLimit));
    /// # Ok::<(), arcwise::models::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// What stopped it. The generator can go on, but its later puzzles depend on when it stopped.
    #[inline]
    pub fn puzzle_within(&mut self, limit: Duration, token: &CancelToken) -> Result<Sudoku, Stop> {
        let deadline = Instant::now().checked_add(limit);
        self.make(&Limits { deadline, cancel: Some(token.clone()), ..Limits::default() })
    }

    #[inline]
    fn make(&mut self, limits: &Limits) -> Result<Sudoku, Stop> {
        let check = || limits.reached().map_or(Ok(()), Err);
        let mut puzzle = self.shuffled_pattern();
        let values = (CELLS_REFILLED / puzzle.side).max(3);
        for _ in 0..puzzle.side.div_ceil(values).min(MOST_REFILLS) {
            check()?;
            self.refill(&mut puzzle, values, limits);
        }
        let (side, order) = (puzzle.side, self.dice.permutation(puzzle.values.len()));
        for batch in order.chunks(order.len().div_ceil(BATCHES)) {
            check()?;
            self.clear_implied(&mut puzzle, batch, limits);
        }
        let givens: Vec<_> = order.into_iter().filter(|&index| puzzle.values[index] != 0).collect();
        for &index in givens.iter().take(TESTING_EFFORT / side.pow(3)) {
            check()?;
            let value = std::mem::take(&mut puzzle.values[index]);
            if !self.is_proved_unique(&puzzle, limits) {
                puzzle.values[index] = value;
            }
        }
        // A search that was cut short has left a given that the seed does not call for.
        check().map(|()| puzzle)
    }

    #[inline]
    fn search(&self, limits: &Limits) -> Search<'_, Sudoku> {
        let mut search = self.solver.search();
        if let Some(deadline) = limits.deadline {
            search = search.time_limit(deadline.saturating_duration_since(Instant::now()));
        }
        if let Some(token) = &limits.cancel {
            search = search.cancel_token(token);
        }
        search
    }

    /// A full grid that takes no search: each row is the first one, shifted.
    #[inline]
    fn shuffled_pattern(&mut self) -> Sudoku {
        let side = self.blank.side;
        let (height, width) = self.blank.box_shape.unwrap_or((1, side));
        let rows = self.dice.permutation_in_groups(side / height, height);
        let columns = self.dice.permutation_in_groups(side / width, width);
        let values = self.dice.permutation(side);
        let value = |cell: Cell| {
            let (row, column) = (rows[cell.row()], columns[cell.column()]);
            fit(values[(row % height * width + row / height + column) % side] + 1)
        };
        Sudoku { values: self.blank.cells().map(value).collect(), ..self.blank }
    }

    /// Breaks up the pattern: the cells of so many values are filled anew, if that is quickly done.
    #[inline]
    fn refill(&mut self, grid: &mut Sudoku, values: usize, limits: &Limits) {
        let places = self.dice.permutation(grid.side);
        let kept = grid.givens().filter(|&(_, value)| places[value as usize - 1] >= values);
        let seed = self.dice.roll();
        let search = self.search(limits).givens(kept).value_order(Random).seed(seed);
        let outcome = search.node_limit((2 * values * grid.side) as u64).solve();
        if let Some(solution) = outcome.ok().and_then(|outcome| outcome.solution()) {
            grid.values.copy_from_slice(solution.values());
        }
    }

    /// Clears the cells of the batch whose values follow from the givens outside it.
    #[inline]
    fn clear_implied(&self, puzzle: &mut Sudoku, batch: &[usize], limits: &Limits) {
        let mut rest = puzzle.clone();
        batch.iter().for_each(|&index| rest.values[index] = 0);
        if let Ok(Propagation::Narrowed(left)) =
            self.search(limits).givens(rest.givens()).propagate()
        {
            let is_implied = |&&index: &&usize| left.size(Cell::from_index(index, rest.side)) == 1;
            batch.iter().filter(is_implied).for_each(|&index| puzzle.values[index] = 0);
        }
    }

    #[inline]
    fn is_proved_unique(&self, puzzle: &Sudoku, limits: &Limits) -> bool {
        let nodes = (EFFORT_PER_TEST / puzzle.values.len()) as u64;
        let mut search = self.search(limits).givens(puzzle.givens()).node_limit(nodes);
        search.count_up_to(2) == Ok(Count::Exact(1))
    }
}

impl Iterator for Generator {
    type Item = Sudoku;

    #[inline]
    fn next(&mut self) -> Option<Sudoku> {
        Some(self.puzzle())
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (usize::MAX, None)
    }
}

impl std::iter::FusedIterator for Generator {}

/// A counter under a multiply-and-fold hash.
#[derive(Debug)]
struct Dice(u64);

impl Dice {
    #[expect(clippy::cast_possible_truncation, reason = "the halves are folded together")]
    fn roll(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0xa076_1d64_78bd_642f);
        let product = u128::from(self.0) * u128::from(self.0 ^ 0xe703_7ed1_a0b4_28db);
        product as u64 ^ (product >> 64) as u64
    }

    #[inline]
    fn permutation(&mut self, length: usize) -> Vec<usize> {
        let mut numbers: Vec<_> = (0..length).collect();
        numbers.sort_by_cached_key(|_| self.roll());
        numbers
    }

    /// A permutation that keeps each run of `size` numbers together, as boxes need.
    #[inline]
    fn permutation_in_groups(&mut self, groups: usize, size: usize) -> Vec<usize> {
        let mut numbers = Vec::with_capacity(groups * size);
        for group in self.permutation(groups) {
            numbers.extend(self.permutation(size).iter().map(|member| group * size + member));
        }
        numbers
    }
}
