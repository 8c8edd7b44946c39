//! Grids for terminals, and SVG.

use arcwise::models::{Sudoku, SudokuPlus};

use crate::support::{FOUR, PLUS, PLUS_ANSWER, puzzle, solved};

fn without_escapes(text: &str) -> String {
    let mut parts = text.split('\x1b');
    let first = parts.next().unwrap().to_owned();
    parts.fold(first, |plain, part| plain + part.split_once('m').unwrap().1)
}

#[test]
fn a_boxed_puzzle_shows_its_boxes_and_blanks() {
    let expected = "┌─────┬─────┐\n│ . . │ 3 4 │\n│ 3 4 │ 1 2 │\n├─────┼─────┤\n│ . . │ 4 3 │\n│ 4 3 │ 2 1 │\n└─────┴─────┘";
    assert_eq!(FOUR.parse::<Sudoku>().unwrap().boxed().to_string(), expected);
}

#[test]
fn escape_codes_set_the_givens_apart_and_move_nothing() {
    let (puzzle, answer) = (puzzle(12), solved(12));
    let colored = puzzle.boxed().answer(&answer).ansi(true).to_string();
    assert_eq!(colored.matches("\x1b[1m").count(), puzzle.givens().count());
    assert_eq!(without_escapes(&colored), answer.boxed().to_string());
    assert_eq!(colored.parse::<Sudoku>().unwrap(), answer);
}

#[test]
fn sudoku_plus_is_painted_in_its_colors() {
    let (puzzle, answer): (SudokuPlus, SudokuPlus) =
        (PLUS.parse().unwrap(), PLUS_ANSWER.parse().unwrap());
    let colored = puzzle.grid().answer(&answer).ansi(true).to_string();
    assert_eq!(without_escapes(&colored), " 1y  2b  3g \n 2b  3r  1p \n 3g  1y  2g ");
    assert_eq!(colored.matches("\x1b[1;4m").count(), puzzle.givens().count());
    assert_eq!(colored.matches("48;5;203m").count(), 1, "one cell is red");
    assert_eq!(
        puzzle.svg().answer(&answer).to_string().matches("#5fd75f").count(),
        4,
        "three green cells and a swatch"
    );
}

#[test]
fn without_colors_sudoku_plus_has_its_givens_in_brackets() {
    let (puzzle, answer): (SudokuPlus, SudokuPlus) =
        (PLUS.parse().unwrap(), PLUS_ANSWER.parse().unwrap());
    assert_eq!(
        puzzle.grid().answer(&answer).brackets(true).to_string(),
        "[1] y    2 [b]   3  g\n 2  b   [3][r]   1  p\n 3 [g]  [1] y    2  g"
    );
}

#[test]
fn svg_has_one_text_for_each_value_and_bold_givens() {
    let picture = puzzle(9).svg().answer(&solved(9)).to_string();
    assert_eq!((picture.matches("<text").count(), picture.matches("bold").count()), (81, 54));
}

#[test]
fn markup_in_a_title_stays_text() {
    let title = "</text><b>&\0";
    let plus: SudokuPlus = PLUS.parse().unwrap();
    for picture in [puzzle(4).svg().title(title).to_string(), plus.svg().title(title).to_string()] {
        assert!(picture.contains(">&lt;/text&gt;&lt;b&gt;&amp; <") && !picture.contains("<b>"));
    }
}

#[test]
fn an_answer_of_another_size_is_drawn_as_far_as_it_fits() {
    assert!(puzzle(4).boxed().answer(&solved(9)).to_string().contains('?'));
    let (small, large) = (SudokuPlus::new(2, ["r"]).unwrap(), PLUS_ANSWER.parse().unwrap());
    assert_eq!(
        without_escapes(&small.grid().answer(&large).ansi(true).to_string()),
        " 1#  2# \n 2#  3# "
    );
    assert!(small.svg().answer(&large).to_string().ends_with("</svg>"));
}
