use std::collections::HashSet;
use std::time::Duration;

use arcwise::models::Sudoku;
use arcwise::models::sudoku::{Boxes, Generator, Symbols};
use arcwise::{CancelToken, Stop};

use crate::count;

fn puzzles(side: usize, seed: u64) -> Generator {
    Generator::new(&Sudoku::new(side).unwrap(), seed)
}

#[test]
fn every_box_shape_gives_puzzles_with_one_solution() {
    for (rows, columns) in [(1, 1), (1, 2), (2, 2), (1, 7), (2, 3), (3, 2), (3, 3), (5, 2), (3, 4)]
    {
        let boxes = Boxes::Shape { rows, columns };
        let blank = Sudoku::new(rows * columns).unwrap().with_boxes(boxes).unwrap();
        for puzzle in Generator::new(&blank, 1).take(3) {
            assert!(puzzle.same_rules(&blank));
            assert_eq!(count(&puzzle), 1, "{boxes}\n{puzzle}");
        }
    }
}

#[test]
fn large_puzzles_have_one_solution_and_many_blanks() {
    for side in [16, 25, 49] {
        let puzzle = puzzles(side, 2).puzzle();
        assert_eq!(count(&puzzle), 1);
        assert!(puzzle.givens().count() < side * side * 2 / 3);
    }
}

#[test]
fn a_9x9_puzzle_needs_every_given() {
    for puzzle in puzzles(9, 3).take(5) {
        for (cell, _) in puzzle.givens() {
            let mut sparser = puzzle.clone();
            sparser.set(cell, None).unwrap();
            assert!(count(&sparser) > 1, "{cell} of\n{puzzle}");
        }
    }
}

#[test]
fn the_seed_decides_the_puzzles() {
    assert!(puzzles(9, 7).take(5).eq(puzzles(9, 7).take(5)));
    let distinct: HashSet<_> = (0..10).flat_map(|seed| puzzles(9, seed).take(5)).collect();
    assert_eq!(distinct.len(), 50);
}

#[test]
fn the_symbols_are_kept_and_the_givens_ignored() {
    let clashing: Sudoku = "1..1 .... .... ....".parse().unwrap();
    let puzzle = Generator::new(&clashing.with_symbols(Symbols::Letters).unwrap(), 0).puzzle();
    assert_eq!((puzzle.symbols(), count(&puzzle)), (Symbols::Letters, 1));
}

#[test]
fn a_limit_stops_a_puzzle_and_changes_none_unless_it_is_reached() {
    let (mut generator, token) = (puzzles(9, 7), CancelToken::new());
    assert_eq!(generator.puzzle_within(Duration::MAX, &token), Ok(puzzles(9, 7).puzzle()));
    assert_eq!(generator.puzzle_within(Duration::ZERO, &token), Err(Stop::TimeLimit));
    token.cancel();
    assert_eq!(generator.puzzle_within(Duration::MAX, &token), Err(Stop::Canceled));
    assert_eq!(count(&generator.puzzle()), 1);
}
