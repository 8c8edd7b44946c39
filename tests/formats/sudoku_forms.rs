//! The layouts in which Sudoku files come.

use arcwise::models::Sudoku;
use arcwise::models::sudoku::{Boxes, Reader};

use crate::support::{FOUR, NINE, lines, nine_rows, puzzle, solved};

#[test]
fn one_file_may_mix_forms() {
    assert_eq!(lines(include_bytes!("fixtures/mixed.txt")), [NINE; 6]);
    assert_eq!(
        lines(format!("{FOUR}\n{NINE}\n{FOUR}\n2\n1\n0 0 1\n{NINE}")),
        [FOUR, NINE, FOUR, "1000", NINE]
    );
}

#[test]
fn every_blank_goes_with_every_separator() {
    for blank in ["0", "00", ".", "_", "*", "-", "+", "-1", "", "x", "X", "?", "null", "None"] {
        for separator in ["", " ", "\t", ",", ", ", ";", "|", " | "] {
            let is_unreadable = (separator.is_empty() && blank.len() != 1)
                || (separator.starts_with(' ') && blank.is_empty());
            if is_unreadable {
                continue;
            }
            let rows = nine_rows(blank, separator);
            assert_eq!(lines(rows.join("\n")), [NINE]);
            assert_eq!(lines(rows.join(separator)), [NINE]);
            assert_eq!(lines(rows.join(&format!("{separator}\n")) + separator), [NINE]);
        }
    }
}

#[test]
fn titles_are_skipped_even_with_digits() {
    let titles = [
        "Grid 01",
        "Hard",
        "Sudoku",
        "Puzzle123",
        "No. 5",
        "9x9",
        "9",
        "1",
        "1.",
        "12)",
        "Q3",
        "[7]",
        "[Level 1 2 3 4 5 6 7 8 9]",
        "=== 3 ===",
        "2024-01-05",
        "sep=,",
        "c1,c2,c3,c4,c5,c6,c7,c8,c9",
        "Puzzle 12 of 50, 2024-01-05 12:30:00, rated 1.2",
        "--------Easy--------",
        "数独",
        "# 123456789",
        "// 1 2 3",
        "https://example.org/sudoku/12345",
        "Exported 2024-01-05T12:30:00Z",
        "% a comment",
    ];
    for title in titles {
        assert_eq!(lines(format!("{title}\n{}", nine_rows("0", "").join("\n"))), [NINE]);
        assert_eq!(lines(format!("{title}\n{}", nine_rows(".", " ").join("\n"))), [NINE]);
        assert_eq!(lines(format!("{title}\n{NINE}")), [NINE]);
    }
}

#[test]
fn a_leading_number_may_count_the_puzzles() {
    assert_eq!(lines(format!("2\n{NINE}\n{NINE}")), [NINE; 2]);
}

#[test]
fn a_one_line_puzzle_may_have_company() {
    let answer = solved(9).one_line().to_string();
    for line in [
        format!("{NINE} # 12"),
        format!("{NINE}#12"),
        format!("solutions,quizzes\n{},{NINE}", NINE.replace('0', "1")),
        format!("```text\n{NINE}\n```"),
        format!("{NINE}\t11.4/1.2 by Ann"),
        format!("{NINE}:1:{answer}"),
        format!("quizzes,solutions\n{NINE},{answer}"),
        format!("\"{NINE}\",\"{answer}\""),
        format!("id,puzzle,solution,clues\n17,{NINE},{answer},32"),
        format!("0000183b305c {NINE} 1.2"),
        nine_rows("0", " ").join(" ") + " very easy",
        nine_rows(".", "").join(" "),
    ] {
        assert_eq!(lines(line), [NINE]);
    }
    assert_eq!(lines("..34 3412 ..43 4321 not unique"), [FOUR]);
    assert_eq!(lines(format!("{FOUR},1234341221434321")), [FOUR]);
}

#[test]
fn grids_may_touch_or_be_spaced_out() {
    let rows = nine_rows("0", "");
    assert_eq!(lines([rows.join("\n"), rows.join("\n"), rows.join("\n")].join("\n")), [NINE; 3]);
    assert_eq!(lines(rows.join("\n\n")), [NINE]);
    assert_eq!(lines(rows[..4].join("\n") + "\n\n" + &rows[4..].join("\n")), [NINE]);
}

#[test]
fn a_line_of_dashes_is_a_row_only_among_dash_blanks() {
    assert_eq!(lines("----\n..34\n3412\n----\n..43\n4321\n----"), [FOUR]);
    assert_eq!(lines("----\n3412\n--43\n----"), ["0000341200430000"]);
    assert_eq!(lines("----\n----\n----\n----"), ["0000000000000000"]);
}

#[test]
fn an_empty_spreadsheet_row_is_a_row_only_among_empty_cells() {
    assert_eq!(lines(",,,\n0,0,3,4\n3,4,1,2\n,,,\n0,0,4,3\n4,3,2,1\n,,,"), [FOUR]);
    assert_eq!(lines(",,,\n3,,1,\n,,,\n4,,,"), ["0000301000004000"]);
    assert_eq!(lines("1,,,\n2,,,\n3,,,\n4,,,"), ["1000200030004000"]);
    let sheet = ",,3,4\n3,4,1,2\n,,4,3\n4,3,2,1\n";
    assert_eq!(lines(format!("{sheet},,,\n{sheet},,,\n")), [FOUR; 2]);
}

#[test]
fn tables_and_data_frames_are_read() {
    assert_eq!(
        lines(
            "|   |   | 3 | 4 |\n|---|---|---|---|\n| 3 | 4 | 1 | 2 |\n|   |   | 4 | 3 |\n| 4 | 3 | 2 | 1 |"
        ),
        [FOUR]
    );
    assert_eq!(lines(",,3,4\n3.0,4.0,1,2\n,,4,3\n4.0,3.0,2,1"), [FOUR]);
}

#[test]
fn triples_take_spaces_commas_or_parentheses() {
    for text in [
        "4\n2\n0 1 3\n3 3 1",
        "4,,\n2,,\n0,1,3\n3,3,1",
        "4\n2\n(0, 1, 3)\n(3, 3, 1)",
        "4\n2\n(0,1,3), (3,3,1)",
    ] {
        assert_eq!(lines(text), ["0300000000000001"]);
    }
    assert_eq!(lines("2\n0\n2\n1\n1 1 2"), ["0000", "0002"]);
    assert_eq!(lines("123\n231\n312"), ["123231312"]);
}

#[test]
fn rows_of_a_square_width_are_puzzles_or_a_grid_by_their_values() {
    assert_eq!(lines(format!("{FOUR}\n").repeat(16)), [FOUR; 16]);
    assert_eq!(lines((nine_rows("0", " ").join(" ") + "\n").repeat(81)), [NINE; 81]);
    for side in [16, 81] {
        assert_eq!(puzzle(side).to_string().parse::<Sudoku>().unwrap(), puzzle(side));
    }
    assert_eq!("................\n".repeat(16).parse::<Sudoku>().unwrap().side(), 16);
}

#[test]
fn the_side_or_the_box_shape_settles_what_values_leave_open() {
    let text = "1 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0\n".repeat(16);
    assert_eq!(Reader::new(text.as_bytes()).side(4).map(Result::unwrap).count(), 16);
    let large = Reader::new(text.as_bytes()).boxes("4x4".parse().unwrap());
    assert_eq!(large.map(|grid| grid.unwrap().side()).collect::<Vec<_>>(), [16]);
    assert_eq!(Reader::new(&b"12.2.1..."[..]).side(3).next().unwrap().unwrap().side(), 3);
}

#[test]
fn drawn_boxes_count_unless_an_option_overrules_them() {
    let text = "1.|..|..\n..|2.|..\n..|..|3.\n--+--+--\n.4|..|..\n..|.5|..\n..|..|.6";
    assert_eq!(text.parse::<Sudoku>().unwrap().box_shape(), Some((3, 2)));
    let shape = |text: &str, boxes| {
        Reader::new(text.as_bytes()).boxes(boxes).next().unwrap().unwrap().box_shape()
    };
    assert_eq!(shape(text, Boxes::Standard), Some((2, 3)));
    assert_eq!(shape(text, Boxes::None), None);
    assert_eq!(shape(NINE, Boxes::None), None);
}

#[test]
fn the_largest_sides_are_read() {
    for side in [100, Sudoku::MAX_SIDE] {
        let grid = puzzle(side);
        assert_eq!(grid.to_string().parse::<Sudoku>().unwrap(), grid);
        assert_eq!(grid.one_line().to_string().parse::<Sudoku>().unwrap(), grid);
    }
}
