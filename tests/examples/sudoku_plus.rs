use arcwise::models::SudokuPlus;

use crate::support::{feed, run, scratch};

const HEADER: &str = "5 3\nr g b y p\n";

#[test]
fn the_built_in_puzzle_is_solved_and_counted() {
    let puzzle: SudokuPlus = format!("{HEADER}1# *b *#\n*# 3r *#\n*g 1# *#").parse().unwrap();
    let answer = format!("{HEADER}{}", run("sudoku_plus").exits(0).out).parse().unwrap();
    assert!(puzzle.is_solved_by(&answer));
    run("sudoku_plus --count").prints(&["147"]);
}

#[test]
fn each_puzzle_is_answered_in_its_own_colors() {
    let input = "2 2\nr g\n2# *#\n*# *#\n2 2\nx y\n2# *#\n*# *#\n";
    feed("sudoku_plus -", input).exits(0).prints(&["2r 1g", "1g 2r", "", "2x 1y", "1y 2x"]);
    feed("sudoku_plus - --line", input).prints(&["2r 1g 1g 2r", "2x 1y 1y 2x"]);
}

#[test]
fn a_file_may_mix_color_counts() {
    let blank = |colors: &str| format!("{} 2\n{colors}\n*# *#\n*# *#\n", colors.split(' ').count());
    let input = ["r g", "r", "r g b", "r g"].map(blank).concat();
    feed("sudoku_plus - --count", &input).exits(0).prints(&["2", "0", "14", "2"]);
}

#[test]
fn each_kind_of_clash_is_told() {
    for (row, reason) in [
        ("1# 1#", "both are 1"),
        ("*r *r", "they share a side, and both are r"),
        ("1r 2g", "the larger number has the color of lower priority"),
    ] {
        feed("sudoku_plus -", &format!("2 2\nr g\n{row}\n*# *#"))
            .exits(1)
            .prints(&["Unsolvable CSP", &format!("The givens r1c1 and r1c2 clash: {reason}.")]);
    }
}

#[test]
fn explanations_and_traces_name_the_colors() {
    feed("sudoku_plus - --explain", &format!("{HEADER}1r *# *#\n*# *# *#\n*# *# 2#"))
        .exits(1)
        .shows("givens: number of r1c1 = 1, color of r1c1 = r\n")
        .shows("rule: the order of r1c1 and ")
        .shows(" must be the same by color as by number\n");
    run("sudoku_plus --trace --variables input").says("try color of r1c1 = p");
}

#[test]
fn the_picture_has_a_legend() {
    run("sudoku_plus --svg plus.svg").exits(0);
    assert!(std::fs::read_to_string(scratch("plus.svg")).unwrap().contains("highest priority"));
}
