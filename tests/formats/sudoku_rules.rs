//! Building and checking grids.

use arcwise::models::sudoku::Boxes;
use arcwise::models::{Cell, ErrorKind, Sudoku};

use crate::support::{puzzle, solved};

fn grid(text: &str) -> Sudoku {
    text.parse().unwrap()
}

#[test]
fn standard_boxes_are_the_squarest_that_are_not_taller_than_wide() {
    let shapes = [1, 5, 6, 9, 12, 100].map(|side| Sudoku::new(side).unwrap().box_shape());
    assert_eq!(shapes, [None, None, Some((2, 3)), Some((3, 3)), Some((3, 4)), Some((10, 10))]);
}

#[test]
fn constructors_check_their_arguments() {
    assert_eq!(Sudoku::new(0).unwrap_err().kind(), ErrorKind::OutOfRange);
    assert_eq!(Sudoku::new(usize::MAX).unwrap_err().kind(), ErrorKind::TooLarge);
    let mut blank = Sudoku::new(2).unwrap();
    assert_eq!(blank.with_values([1, 2, 2]).unwrap_err().kind(), ErrorKind::WrongCount);
    assert!(blank.with_values([1, 2, 3, 1]).unwrap_err().message().starts_with("3 in r2c1"));
    assert!(blank.clone().with_boxes(Boxes::Shape { rows: usize::MAX, columns: 2 }).is_err());
    assert!(blank.set(Cell::new(0, 2), Some(1)).is_err());
    assert!(blank.set(Cell::new(0, 0), Some(0)).is_err());
    assert_eq!(blank.get(Cell::new(1 << 16, 0)), None);
    assert!("0x3".parse::<Boxes>().is_err());
}

#[test]
fn a_clash_names_both_cells() {
    let first = Cell::new(0, 0);
    assert_eq!(grid("1..1 .... .... ....").clash(), Some((first, Cell::new(0, 3))));
    assert_eq!(grid("1... .... .... 1...").clash(), Some((first, Cell::new(3, 0))));
    let in_a_box = grid("1... .1.. .... ....");
    assert_eq!(in_a_box.clash(), Some((first, Cell::new(1, 1))));
    assert_eq!(in_a_box.with_boxes(Boxes::None).unwrap().clash(), None);
}

#[test]
fn an_answer_is_full_keeps_the_givens_and_obeys_the_puzzles_rules() {
    for side in [1, 4, 6, 7, 12] {
        assert!(puzzle(side).is_solved_by(&solved(side)));
        assert!(!puzzle(side).is_solved_by(&puzzle(side)));
        assert!(!puzzle(side).is_solved_by(&solved(9)));
    }
    assert!(!grid("2... .... .... ....").is_solved_by(&solved(4)));
    let latin = grid("1234 2341 3412 4123").with_boxes(Boxes::None).unwrap();
    assert!(latin.blank().is_solved_by(&latin));
    assert!(!Sudoku::new(4).unwrap().is_solved_by(&latin));
}

#[test]
fn a_puzzle_is_its_rules_and_its_givens() {
    let puzzle = grid(".2.. .... .... ...3");
    assert_eq!(puzzle.givens().collect::<Vec<_>>(), [(Cell::new(0, 1), 2), (Cell::new(3, 3), 3)]);
    assert_eq!(puzzle.blank(), Sudoku::new(4).unwrap());
    assert!(puzzle.same_rules(&solved(4)));
    assert!(!puzzle.same_rules(&puzzle.blank().with_boxes(Boxes::None).unwrap()));
}
