//! Damaged Sudoku files get an error that points at the damage.

use arcwise::models::ErrorKind::{self, *};
use arcwise::models::Sudoku;
use arcwise::models::sudoku::Reader;

use crate::support::{FOUR, NINE, nine_rows, refusal};

#[track_caller]
fn refused(text: impl AsRef<str>) -> (ErrorKind, usize, usize) {
    refusal(Reader::new(text.as_ref().as_bytes()))
}

fn with_row(index: usize, row: &str) -> String {
    let mut rows = nine_rows("0", "");
    rows[index] = row.to_owned();
    rows.join("\n")
}

#[test]
fn input_without_a_puzzle() {
    for text in ["", "\u{FEFF}", "\n \n", "# nothing\nTitle\n-----\n,,,"] {
        assert_eq!(refused(text), (Empty, 1, 1));
    }
}

#[test]
fn short_and_long_rows() {
    for index in [0, 1, 8] {
        assert_eq!(refused(with_row(index, "30650840")), (WrongCount, index + 1, 9));
        assert_eq!(refused(with_row(index, "3065084001")), (WrongCount, index + 1, 10));
    }
    assert_eq!(refused("1,,,4\n,,\n,2,,\n,,3,").0, WrongCount);
    assert_eq!(refused("0,0,3,4,\n3,4,1,\n0,0,4,3,\n4,3,2,1,"), (WrongCount, 2, 6));
    assert_eq!(refused(&NINE[..80]), (WrongCount, 1, 81));
    assert_eq!(refused(format!("{NINE}1")), (WrongCount, 1, 82));
}

#[test]
fn missing_and_spare_rows() {
    let rows = nine_rows("0", "");
    let (short, whole) = (rows[..8].join("\n"), rows.join("\n"));
    assert_eq!(refused(&short), (WrongCount, 8, 10));
    assert_eq!(refused(format!("{short}\n\n{whole}")), (WrongCount, 8, 10));
    assert_eq!(refused(format!("{short}\n# next\n{whole}")), (WrongCount, 8, 10));
    assert_eq!(refused(format!("{short}\nGrid 2\n{whole}")), (WrongCount, 9, 1));
    assert_eq!(refused(format!("123456789\n{whole}")), (WrongCount, 10, 1));
}

#[test]
fn values_out_of_range_and_stray_characters() {
    assert_eq!(refused("1 2 3 4\n3 4 1 2\n2 1 10 3\n4 3 2 1"), (OutOfRange, 3, 5));
    assert_eq!(
        refused("1,2,3,4\n3,4,1,99999999999999999999\n2,1,4,3\n4,3,2,1"),
        (OutOfRange, 2, 7)
    );
    assert_eq!(refused(with_row(0, "3O65O84OO")), (Malformed, 1, 2));
    assert_eq!(refused(with_row(4, "9008!3005")), (Malformed, 5, 5));
}

#[test]
fn a_damaged_line_is_never_taken_for_a_title() {
    let spaced = nine_rows("0", " ").join(" ");
    for damaged in [
        NINE.replace('0', "o"),
        NINE.replace('0', "!"),
        NINE.replacen("306", "foo", 1),
        format!("{} oops {}", &NINE[..40], &NINE[44..]),
        format!("oops{NINE}"),
        spaced.replacen('3', "three", 1),
        spaced.replacen("1 0 0 8", "one 0 0 8", 1),
        FOUR.replacen("003", "abc", 1),
        NINE[..64].replace('9', "0"),
        "..cdzdab..dcdcba".to_owned(),
        NINE[..20].to_owned(),
        NINE[..2].to_owned(),
        NINE[..1].to_owned(),
    ] {
        let text = format!("{NINE}\n{damaged}\n{NINE}\n");
        let mut reader = Reader::new(text.as_bytes());
        assert!(reader.next().unwrap().is_ok());
        assert_eq!(refusal(reader).1, 2, "{damaged}");
    }
}

#[test]
fn a_line_cut_to_a_rare_square_is_a_puzzle_only_below_a_title() {
    for side in [5, 7, 8] {
        let cut = "0".repeat(side * side);
        for gap in ["\n", "\n\n", "\n# a comment\n"] {
            let text = format!("{NINE}{gap}{cut}\n{}\n", "0".repeat(16));
            let mut reader = Reader::new(text.as_bytes());
            assert!(reader.next().unwrap().is_ok());
            assert_eq!(refusal(reader).0, WrongCount, "{text}");
        }
        let text = format!("{NINE}\n{FOUR}\n{cut}\n");
        assert_eq!(refusal(Reader::new(text.as_bytes()).skip(2)).1, 3);

        let text = format!("{FOUR}\n{cut}\n{NINE}\nPuzzle\n{cut}\n\n{cut}\n");
        let sides: Vec<_> = Reader::new(text.as_bytes()).map(|read| read.unwrap().side()).collect();
        assert_eq!(sides, [4, side, 9, side, side]);
    }
}

#[test]
fn a_second_puzzle_on_a_line_is_not_dropped() {
    assert_eq!(refused(format!("{NINE},{NINE}")), (Malformed, 1, 83));
}

#[test]
fn one_bad_value_does_not_turn_small_puzzles_into_a_large_grid() {
    assert_eq!(
        refused(format!("5{}\n{}", &FOUR[1..], format!("{FOUR}\n").repeat(15))),
        (OutOfRange, 1, 1)
    );
}

#[test]
fn layouts_that_fit_two_readings() {
    assert_eq!(refused("1...............\n".repeat(16)), (AmbiguousSide, 1, 1));
    assert_eq!(
        refused(",0,1,2,3\n0,0,0,3,4\n1,3,4,1,2\n2,0,0,4,3\n3,4,3,2,1"),
        (AmbiguousSide, 1, 1)
    );
    assert_eq!(refused("1,,,3,4\n3,4,,1,2\n,,,,\n,,,4,3\n4,3,,2,1"), (AmbiguousSide, 1, 1));
    assert_eq!(refused(",,,\n1,,,\n,2,,\n,,3,\n,,,"), (Malformed, 1, 1));
}

#[test]
fn bad_triples() {
    assert_eq!(refused("4\n3\n0 0 1\n1 1 2"), (WrongCount, 2, 1));
    assert_eq!(refused("4\n3\n0 0 1\n4\n1\n1 1 2"), (WrongCount, 2, 1));
    assert_eq!(refused("4\n1\n0 0 1\n1 1 2"), (WrongCount, 4, 1));
    assert_eq!(refused("4\n2\n0 0 1\n1 1"), (WrongCount, 4, 4));
    assert_eq!(refused("4\n0 0 1\n0 1 2\n0 2 3"), (Malformed, 2, 1));
    assert_eq!(refused("4\n1\n0 0 5"), (OutOfRange, 3, 5));
    assert_eq!(refused("4\n1\n0 0 0"), (OutOfRange, 3, 5));
    assert_eq!(refused("4\n1\n0 x 1"), (Malformed, 3, 3));
    assert_eq!(refused("4\n2\n0 0 1\n0 0 2"), (Repeated, 4, 1));
    assert_eq!(
        "4\n1\n1 4 2".parse::<Sudoku>().unwrap_err().to_string(),
        "line 3, column 3: column `4` is out of range: rows and columns count from 0 to 3"
    );
}

#[test]
fn sizes_over_the_limit() {
    for text in [
        "1000000000\n0",
        "1000000000\n1\n0 0 1",
        "256\n1\n0 0 1",
        "99999999999999999999999\n1\n0 0 1",
    ] {
        assert_eq!(refused(text), (TooLarge, 1, 1), "{text}");
    }
    assert_eq!(refused("9\n1000000000\n0 0 1"), (WrongCount, 2, 1));
}

#[test]
fn options_that_do_not_fit() {
    assert_eq!(refusal(Reader::new(NINE.as_bytes()).boxes("2x3".parse().unwrap())).0, WrongCount);
    assert_eq!(refusal(Reader::new(NINE.as_bytes()).side(4)).0, WrongCount);
}

#[test]
fn a_wrong_count_of_puzzles() {
    let text = format!("3\n{NINE}\n{NINE}");
    assert_eq!(refusal(Reader::new(text.as_bytes()).skip(2)), (WrongCount, 1, 1));
    assert_eq!(format!("{NINE}\n\n{NINE}").parse::<Sudoku>().unwrap_err().line(), Some(3));
}

#[test]
fn floats_are_named_as_the_cause() {
    let cause = |text: &str| text.parse::<arcwise::models::Sudoku>().unwrap_err().to_string();
    let printed = "[[0. 0. 3. 4.]\n [3. 4. 1. 2.]\n [0. 0. 4. 3.]\n [4. 3. 2. 1.]]";
    for text in [printed, &printed.replace('.', ".0"), &printed.replace('.', ".000000e+00")] {
        assert!(cause(text).contains("is a floating-point number"), "{}", cause(text));
    }
    let sheet = "0.0,0.0,3.0,4.0\n3.0,4.0,1.0,2.0\n0.0,0.0,4.0,3.0\n4.0,3.0,2.0,7.0";
    assert!(cause(sheet).contains("out of range"), "{}", cause(sheet));
}
