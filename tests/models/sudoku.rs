use arcwise::models::sudoku::Boxes;
use arcwise::models::{Cell, Sudoku};
use arcwise::{Outcome, Solver};

use crate::count;

fn solved(puzzle: &Sudoku) -> Sudoku {
    let solver = Solver::new(&puzzle.blank()).unwrap();
    let outcome = solver.search().givens(puzzle.givens()).solve().unwrap();
    puzzle.filled(&outcome.solution().expect("it is solvable")).unwrap()
}

#[test]
fn blank_4x4_grids_have_the_known_counts() {
    let blank = Sudoku::new(4).unwrap();
    assert_eq!(count(&blank), 288);
    assert_eq!(count(&blank.with_boxes(Boxes::None).unwrap()), 576);
}

#[test]
fn a_rectangle_of_blanks_allows_two_solutions() {
    assert_eq!(count(&"..34 3412 ..43 4321".parse::<Sudoku>().unwrap()), 2);
}

#[test]
fn clashing_givens_are_the_explanation() {
    let puzzle: Sudoku = "1..1 .2.. .... ....".parse().unwrap();
    let solver = Solver::new(&puzzle.blank()).unwrap();
    let mut search = solver.search().givens(puzzle.givens());
    assert_eq!(search.solve().unwrap(), Outcome::Unsolvable);
    let conflict = search.explain().unwrap().conflict().unwrap();
    assert_eq!(conflict.givens(), [(Cell::new(0, 0), 1), (Cell::new(0, 3), 1)]);
    assert_eq!(conflict.constraints(), ["row 1"]);
}

#[test]
fn rectangular_boxes_hold_each_value_once() {
    for (rows, columns) in [(2, 3), (3, 2), (2, 4), (2, 5), (3, 4), (6, 2)] {
        let side = rows * columns;
        let blank = Sudoku::new(side).unwrap().with_boxes(Boxes::Shape { rows, columns }).unwrap();
        let answer = solved(&blank);
        assert!(blank.is_solved_by(&answer));
        let in_boxes = answer
            .givens()
            .map(|(cell, value)| (cell.row() / rows, cell.column() / columns, value));
        assert_eq!(in_boxes.collect::<std::collections::HashSet<_>>().len(), side * side);
    }
}

#[test]
fn six_by_six_has_the_known_count() {
    // Of the 28,200,960 grids, one in 6! has its first row in order.
    let mut puzzle = Sudoku::new(6).unwrap();
    (0..6u8).for_each(|column| puzzle.set(Cell::new(0, column.into()), Some(column + 1)).unwrap());
    assert_eq!(count(&puzzle), 28_200_960 / 720);
}

#[test]
fn a_100x100_grid_with_few_blanks_is_solved() {
    let blank = Sudoku::new(100).unwrap();
    let value = |cell: Cell| {
        u8::try_from((cell.row() % 10 * 10 + cell.row() / 10 + cell.column()) % 100).unwrap()
    };
    let values =
        blank.cells().zip(0..).map(|(cell, i)| if i % 23 == 0 { 0 } else { value(cell) + 1 });
    let puzzle = blank.with_values(values.collect::<Vec<_>>()).unwrap();
    assert!(puzzle.is_solved_by(&solved(&puzzle)));
}
