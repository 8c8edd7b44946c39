use std::fs;

use arcwise::models::Sudoku;

use crate::support::{ANSWER, PUZZLE, feed, run, scratch};

const CLASHING: &str = "1..1............";
const TWO_WAYS: &str = "..343412..434321";

#[test]
fn a_piped_grid_is_plain_and_reads_back() {
    let run = run("sudoku").exits(0).shows("3 1 6 5 7 8 4 9 2\n");
    assert_eq!(run.err, "");
    feed("sudoku - --line", &run.out).exits(0).prints(&[ANSWER]);
}

#[test]
fn a_file_gives_one_line_for_each_puzzle() {
    fs::write(scratch("three.txt"), [PUZZLE, CLASHING, "1...3412..434321"].join("\n\n")).unwrap();
    run("sudoku three.txt --line").exits(1).prints(&[ANSWER, "unsolvable", "1234341221434321"]);
    run("sudoku three.txt --count").exits(0).prints(&["1", "0", "1"]);
}

#[test]
fn counts_obey_the_boxes_and_the_limit() {
    let blank = "4\n0\n";
    feed("sudoku - --count", blank).prints(&["288"]);
    feed("sudoku - --count --no-boxes", blank).prints(&["576"]);
    feed("sudoku - --count --limit 5", blank).exits(0).prints(&["5+"]);
    feed("sudoku - --count --limit 5", TWO_WAYS).prints(&["2"]);

    let in_one_wide_box = "6\n2\n0 0 1\n1 2 1\n";
    feed("sudoku - --count --limit 1", in_one_wide_box).prints(&["0"]);
    feed("sudoku - --count --limit 1 --box 3x2", in_one_wide_box).prints(&["1+"]);
}

#[test]
fn more_sets_of_rules_than_the_cache_holds_are_kept_apart() {
    let sides: Vec<usize> = (4..=24).chain(4..=24).collect();
    let full = |&side: &usize| {
        let (height, width) = Sudoku::new(side).unwrap().box_shape().unwrap_or((1, side));
        let value = |row, column| (row % height * width + row / height + column) % side + 1;
        let cell = |at| format!("{} {} {}\n", at / side, at % side, value(at / side, at % side));
        format!("{side}\n{}\n{}\n", side * side, (0..side * side).map(cell).collect::<String>())
    };
    feed("sudoku - --count", &sides.iter().map(full).collect::<String>()).prints(&["1"; 42]);
}

#[test]
fn clashing_givens_are_named() {
    feed("sudoku -", CLASHING)
        .exits(1)
        .prints(&["Unsolvable CSP", "The givens r1c1 and r1c4 clash: both are 1."]);
}

#[test]
fn a_clash_in_a_box_may_be_a_latin_square() {
    let square = ". . . .\n. . . .\n. . 1 2\n. . 2 .";
    feed("sudoku -", square).exits(1).shows("share box 4").shows("--no-boxes");
    feed("sudoku - --no-boxes", square).exits(0);
}

#[test]
fn an_explanation_leaves_out_the_innocent_givens() {
    let puzzle = "12..\n..3.\n....\n.1..\n";
    feed("sudoku -", puzzle).exits(1).prints(&["Unsolvable CSP"]).says("--explain");
    feed("sudoku - --explain", puzzle).exits(1).prints(&[
        "Unsolvable CSP",
        "These cannot all hold:",
        "  givens: r1c1 = 1, r1c2 = 2, r2c3 = 3",
        "  rules: row 2, box 1",
    ]);
}

#[test]
fn undecided_outranks_unsolvable_in_the_exit_code() {
    let input = format!("{CLASHING}\n\n9\n0\n");
    feed("sudoku - --count --timeout 0.3", &input).exits(3).prints(&["0", "undecided"]);
}

#[test]
fn the_textbook_search_takes_the_promised_effort() {
    run("sudoku --inference forward --variables mrv --stats")
        .says("expanded=77 tried=78 failures=");
    feed("sudoku - --inference forward --variables mrv --stats", &format!("{PUZZLE}\n").repeat(2))
        .says("expanded=154 tried=156 ")
        .says(" seconds=");
}

#[test]
fn people_get_their_symbols_and_scripts_get_numbers() {
    let puzzle = "A . . .\nC D A B\n. . D C\nD C B A\n";
    feed("sudoku -", puzzle).shows("A B C D\n");
    feed("sudoku - --line --trace --inference none", puzzle)
        .prints(&["1234341221434321"])
        .says("try r1c2 = B");
}

#[test]
fn an_ambiguous_file_names_the_flag_that_settles_it() {
    let unclear_symbols = format!("1A{}", ".".repeat(254));
    feed("sudoku -", &unclear_symbols).exits(2).says("choose one with --symbols");
    feed("sudoku - --symbols 0-F --line", &unclear_symbols).exits(0).shows("2 11 ");

    let unclear_side: String =
        (0..16).map(|at| ".".repeat(at) + "1" + &".".repeat(15 - at) + "\n").collect();
    feed("sudoku -", &unclear_side).exits(2).says("with --side");
    feed("sudoku - --side 4 --count", &unclear_side).exits(0).prints(&["72"; 16]);
}

#[test]
fn generated_puzzles_are_unique_and_repeatable() {
    for size in ["", "--side 6", "--box 4x2", "--side 5 --no-boxes"] {
        for form in ["", "--line"] {
            let made = run(&format!("sudoku --generate 3 {size} {form}")).exits(0);
            feed(&format!("sudoku - --count {size}"), &made.out).prints(&["1"; 3]);
        }
    }
    let with_seed = |seed| run(&format!("sudoku --generate 1 --line --seed {seed}")).out;
    assert_eq!(with_seed(5).trim().len(), 81);
    assert_eq!(with_seed(5), with_seed(5));
    assert_ne!(with_seed(5), with_seed(6));
}

#[test]
fn the_first_puzzle_is_drawn() {
    feed("sudoku - --svg first.svg", &format!("{PUZZLE}\n\n{TWO_WAYS}")).says("only the first");
    assert_eq!(fs::read_to_string(scratch("first.svg")).unwrap().matches("<text").count(), 81);
    run("sudoku --svg no/such/folder.svg").exits(2).says("cannot write no/such/folder.svg");
}

#[test]
fn the_picture_of_an_unsolvable_puzzle_says_so_and_marks_the_cause() {
    for (puzzle, marks) in [(CLASHING, 2), ("12..\n..3.\n....\n.1..", 3)] {
        feed("sudoku - --svg unsolvable.svg", puzzle).exits(1);
        let picture = fs::read_to_string(scratch("unsolvable.svg")).unwrap();
        assert!(picture.contains(">No solution</text>"));
        assert_eq!(picture.matches("<circle").count(), marks);
    }
}

#[test]
fn the_picture_never_overwrites_the_input() {
    fs::write(scratch("precious.txt"), PUZZLE).unwrap();
    run("sudoku precious.txt --svg ./precious.txt").exits(2).says("overwrite");
    assert_eq!(fs::read_to_string(scratch("precious.txt")).unwrap(), PUZZLE);
}

#[test]
fn generating_takes_a_time_limit() {
    run("sudoku --generate 2 --line --timeout 0").exits(3).prints(&["undecided"; 2]);
    run("sudoku --generate 1 --side 64 --timeout 0.001").exits(3).shows("the time limit passed");
    let unlimited = run("sudoku --generate 2 --line").out;
    assert_eq!(run("sudoku --generate 2 --line --timeout 600").exits(0).out, unlimited);
}
