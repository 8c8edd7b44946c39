//! Grids pasted from programs, and files that hold more than their puzzles.

use arcwise::models::Sudoku;
use arcwise::models::sudoku::{Reader, Symbols};

use crate::support::{FOUR, NINE, lines, nine_rows, puzzle, solved};

const SPARSE: &str = "1000002003000004";
const ANSWER: &str = "1234341221434321";
const PROGRESS: &str = "1034341200434321";

/// The rows of a one-line puzzle as lists, with these between cells and between rows.
fn nested(puzzle: &str, blank: &str, between_cells: &str, between_rows: &str) -> String {
    let cell = |digit: char| if digit == '0' { blank.to_owned() } else { digit.to_string() };
    let cells: Vec<_> = puzzle.chars().map(cell).collect();
    let rows =
        cells.chunks(cells.len().isqrt()).map(|row| format!("[{}]", row.join(between_cells)));
    format!("[{}]", rows.collect::<Vec<_>>().join(between_rows))
}

fn list(puzzle: &str) -> String {
    nested(puzzle, "0", ", ", ", ")
}

/// As a JSON printer indents: every item on a line of its own.
fn indented(json: &str) -> String {
    let opened = json.replace('[', "[\n  ").replace('{', "{\n  ").replace(", ", ",\n    ");
    opened.replace(']', "\n  ]").replace('}', "\n}")
}

fn rows(puzzle: &str) -> String {
    let side = puzzle.len().isqrt();
    (0..side).map(|row| format!("{}\n", &puzzle[row * side..][..side])).collect()
}

#[test]
fn a_puzzle_with_other_blanks_is_read_after_a_good_one() {
    for blank in ["null", "None", "NaN", "x", "\"X\"", "'?'", "\"\"", "\" \"", "\".\""] {
        for (between_cells, between_rows) in [(",", ","), (", ", ",\n "), (",\n", ",\n")] {
            for second in [SPARSE, NINE] {
                let text = nested(second, blank, between_cells, between_rows);
                assert_eq!(lines(format!("{}\n{text}", list(FOUR))), [FOUR, second], "{text}");
            }
        }
    }
    for blank in ["x", "X", "?"] {
        for second in [rows(SPARSE), SPARSE.to_owned()] {
            let text = format!("{}\n{}", rows(FOUR), second.replace('0', blank));
            assert_eq!(lines(text), [FOUR, SPARSE]);
        }
    }
}

#[test]
fn an_unknown_blank_is_refused_by_name_and_never_dropped() {
    for (blank, second) in [
        ("o", rows(SPARSE).replace('0', "o")),
        ("NA", rows(SPARSE).replace("", " ").replace('0', "NA")),
        ("EMPTY", nested(SPARSE, "EMPTY", ", ", ",\n")),
        ("EMPTY", nested(SPARSE, "EMPTY", ",", ",")),
        ("EMPTY", indented(&nested(SPARSE, "EMPTY", ", ", ", "))),
    ] {
        let text = format!("{}\n{second}", rows(FOUR));
        let error = Reader::new(text.as_bytes()).nth(1).expect(&text).unwrap_err();
        assert!(error.message().starts_with(&format!("`{blank}` is not")), "{error} in:\n{text}");
    }
}

#[test]
fn x_is_a_value_where_the_symbols_reach_it() {
    for (side, symbols) in [(25, Symbols::Letters), (36, Symbols::Hex)] {
        let grid = puzzle(side).with_symbols(symbols).unwrap();
        assert!(grid.to_string().contains('X'));
        assert_eq!(grid.to_string().parse::<Sudoku>().unwrap(), grid);
    }
    for (side, symbols) in [(25, Symbols::Decimal), (16, Symbols::Letters), (16, Symbols::Hex)] {
        let grid = puzzle(side).with_symbols(symbols).unwrap();
        assert_eq!(grid.to_string().replace('.', "x").parse::<Sudoku>().unwrap(), grid);
    }
}

#[test]
fn source_code_reads_however_it_is_laid_out() {
    for puzzle in [FOUR, NINE] {
        let tall = nested(puzzle, "0", ",", ",\n        ");
        let flat = puzzle.replace("", ", ");
        let flat = format!("[{}]", flat.trim_matches([',', ' ']));
        let strings = format!("{:?}", rows(puzzle).lines().collect::<Vec<_>>());
        for grid in [list(puzzle), tall, flat, strings] {
            let wrapped = grid.replacen("4, ", "4,\n", 3);
            for grid in [indented(&grid), indented(&grid).replace("\n  ]", ",\n]"), wrapped, grid] {
                for text in [
                    grid.clone(),
                    format!("grid = {grid}"),
                    format!("g={grid}  # a comment ["),
                    format!("const board = {grid};\nconsole.log(solve(board));"),
                    format!("import numpy as np\n\nA = np.array({grid}, dtype=int)"),
                    format!("array({grid})"),
                    format!("let grid: [[u8; 9]; 9] = {};", grid.replace('[', "vec![")),
                    format!("int g[9][9] = {};", grid.replace('[', "{").replace(']', "}")),
                    format!("grid = {}", grid.replace('[', "(").replace(']', ")")),
                    format!(r#"{{"name": "No. #1 [a]", "grid": {grid}, "year": 2024}}"#),
                ] {
                    assert_eq!(lines(&text), [puzzle], "{text}");
                }
            }
        }
    }
    assert_eq!(lines(format!("text = \"\"\"{}\"\"\"", rows(NINE))), [NINE]);
    assert_eq!(lines(format!("{{\"text\": {:?}}}", rows(NINE))), [NINE]);
}

#[test]
fn a_list_may_hold_many_puzzles() {
    let puzzles = [FOUR, SPARSE, FOUR, SPARSE];
    let records = puzzles
        .map(|puzzle| format!(r#"{{"id": "12345678901234567", "size": [4, 4], "p": "{puzzle}"}}"#));
    for items in [puzzles.map(list), puzzles.map(|puzzle| format!("\"{puzzle}\"")), records] {
        let json = format!("[{}]", items.join(", "));
        assert_eq!(lines(indented(&json)), puzzles, "{json}");
        assert_eq!(lines(&json), puzzles, "{json}");
    }
}

#[test]
fn an_error_in_an_indented_list_has_its_own_line() {
    let text = "grid = [\n [0, 0, 3, 4], [3, 4,\n  1,\n    7],\n [0, 0, 4, 3], [4, 3, 2, 1]]";
    let error = text.parse::<Sudoku>().unwrap_err();
    assert_eq!((error.line(), error.column()), (Some(4), Some(5)), "{error}");
}

#[test]
fn answers_and_progress_are_no_puzzles() {
    for form in [list, |puzzle: &str| format!("\"{puzzle}\"")] {
        let [puzzle, answer, progress] = [FOUR, ANSWER, PROGRESS].map(form);
        for record in [
            format!(r#"{{"puzzle": {puzzle}, "solution": {answer}}}"#),
            format!(r#"{{"answer": {answer}, "currentGrid": {progress}, "grid": {puzzle}}}"#),
            format!(r#"{{"p": {puzzle}, "notes": [[1, 2, 3, 4]], "solution": {{"g": {answer}}}}}"#),
            format!(r#"{{"p": {puzzle}, "solutions": [{answer}, {answer}]}}"#),
            format!("puzzle = {puzzle}\nexpected_solution = {answer}"),
        ] {
            assert_eq!(lines(format!("{record}\n{record}")), [FOUR; 2], "{record}");
            assert_eq!(lines(indented(&record)), [FOUR], "{record}");
        }
    }
    let [puzzle, answer, progress] = [FOUR, ANSWER, PROGRESS].map(rows);
    for text in [
        format!("[Puzzle]\n{puzzle}[State]\n{progress}[PencilMarks]\n12,12,,\n"),
        format!("{puzzle}\nSolution:\n{answer}"),
        format!("{puzzle}\nI024\nE1012"),
    ] {
        assert_eq!(lines(text), [FOUR]);
    }
    let answer = solved(9).one_line().to_string();
    assert_eq!(lines(format!("Puzzle: {NINE}\nSolution: {answer}")), [NINE]);
}

#[test]
fn a_name_alone_drops_no_puzzle() {
    assert_eq!(lines(format!("Solution 1\n{ANSWER}\nSolution 2\n{ANSWER}")), [ANSWER; 2]);
    assert_eq!(lines(format!("{FOUR}\nSolution unknown\n{PROGRESS}")), [FOUR, PROGRESS]);
    assert_eq!(lines(format!("{FOUR}\nNo solution\n{ANSWER}")), [FOUR, ANSWER]);
    assert_eq!(lines(format!("{FOUR}\nState championship\n{SPARSE}")), [FOUR, SPARSE]);
    for name in ["Notes: hard\n", "[Notes]\n", "[Seed 12]\n", "seed = "] {
        assert_eq!(lines(format!("{FOUR}\n{name}{}", list(SPARSE))), [FOUR, SPARSE]);
    }

    let text = format!("Current\n{SPARSE}\nNext\n{FOUR}");
    let mut reader = Reader::new(text.as_bytes());
    assert_eq!([(); 2].map(|()| reader.next().map(|_| reader.line())), [Some(2), Some(4)]);
}

#[test]
fn a_first_column_that_counts_the_rows_is_a_label() {
    for (after_label, between, blank) in
        [(" ", "", "0"), (": ", " ", "."), (" | ", " ", "0"), (",", ",", ""), ("\t", "\t", "0")]
    {
        for labels in ["123456789", "012345678", "ABCDEFGHI"] {
            let rows = labels.chars().zip(nine_rows(blank, between));
            let grid: String =
                rows.map(|(label, row)| format!("{label}{after_label}{row}\n")).collect();
            assert_eq!(lines(grid.repeat(2)), [NINE; 2]);
            assert_eq!(lines(format!("   1 2 3 4 5 6 7 8 9\n{grid}")), [NINE]);
        }
    }
    for last in ["0 0 0 0 0", "5 0 0 0 0", "1 0 0 0 0"] {
        let text = format!("1 0 0 0 2\n2 0 0 0 0\n3 0 0 0 0\n4 0 0 0 0\n{last}");
        assert_eq!(text.parse::<Sudoku>().unwrap().side(), 5);
    }
    let sheet = ",0,1,2,3\n0,0,0,3,4\n1,3,4,1,2\n2,0,0,4,3\n3,4,3,2,1";
    let read = Reader::new(sheet.as_bytes()).side(4).next().unwrap().unwrap();
    assert_eq!(read.one_line().to_string(), FOUR);
}

#[test]
fn a_header_may_give_the_side_of_a_box() {
    assert_eq!(lines(format!("3\n1\n{}", nine_rows("-1", " ").join("\n"))), [NINE]);
}

#[test]
fn a_refusal_names_what_was_first_not_understood() {
    for (text, cause) in [
        ("#DIV/0!,0,3,4\n3,4,1,2\n0,0,4,3\n4,3,2,1", "line 1, column 1: `#DIV/0!` is not"),
        ("0,0,3,4\n3,#N/A,1,2\n0,0,4,3\n4,3,2,1", "line 2, column 3: `#N/A` is not"),
        ("0,oops,3,4\n3,4,1,2\n0,0,4,3\n4,3,2,1", "line 1, column 3: `oops` is not"),
        ("oops 0 3 4\n3 4 1 2\n0 0 4 3\n4 3 2 1\n\n0034\n3412\n0043\n4321", "`oops` is not"),
        ("0o34\n3412\n0043", "line 1, column 2: `o` is not"),
        ("12 12 3 4\n3 4 1 2\n12 12 4 3\n4 3 2 1", "pencil marks"),
        ("1234 124 134 4\n3 4 1 2\n12 12 4 3\n4 3 2 1", "pencil marks"),
        ("|     | 3 4 |\n| 3 4 | 1 2 |\n|     | 4 3 |\n| 4 3 | 2 1 |", "a space is not a blank"),
        (&nine_rows(" ", "").join("\n"), "a space is not a blank"),
        (&nine_rows(" ", " ").join("\n"), "a space is not a blank"),
    ] {
        let error = text.parse::<Sudoku>().unwrap_err().to_string();
        assert!(error.contains(cause), "{error} in:\n{text}");
    }
}
