//! Reading, printing and checking Sudoku+.

use arcwise::models::ErrorKind::*;
use arcwise::models::sudoku_plus::{Reader, Variable};
use arcwise::models::{Cell, SudokuPlus};

use crate::support::{PLUS, PLUS_ANSWER, refusal};

fn plus(text: &str) -> SudokuPlus {
    text.parse().unwrap_or_else(|error| panic!("{error} in:\n{text}"))
}

#[test]
fn it_prints_as_it_is_written() {
    assert_eq!(plus(PLUS).to_string(), PLUS);
    assert_eq!(plus(PLUS_ANSWER).grid().to_string(), "1y 2b 3g\n2b 3r 1p\n3g 1y 2g");
    assert_eq!(plus(PLUS).one_line().to_string(), "1# *b *# *# 3r *# *g 1# *#");
}

#[test]
fn other_spellings_read_the_same() {
    for text in [
        PLUS.replace("*#", "#*"),
        PLUS.replace("3r", "۳R"),
        PLUS.replace(' ', ", "),
        PLUS.replace(' ', "\u{A0}"),
        PLUS.replace('\n', ";\r\n\r\n"),
        PLUS.replace('\n', " # note\n---+---\n"),
        format!("\u{FEFF}Test 1\n[2 3]\n// 4 4\n#****\n1\n{PLUS}\nThe end"),
        "5 3\nrgbyp\n1#*b*#\n*#3r*#\n*g1#*#".to_owned(),
        "5,3,,,\nr,g,b,y,p\n1#,*b,,,\n,3r,,,\n*g,1#,,,".to_owned(),
    ] {
        assert_eq!(plus(&text), plus(PLUS));
    }
}

#[test]
fn a_file_may_hold_many_puzzles_and_colors_may_be_words() {
    let text = format!("{PLUS}\n{PLUS_ANSWER}\n2 1\nred آبی\n1آبی");
    let puzzles: Vec<_> = Reader::new(text.as_bytes()).map(Result::unwrap).collect();
    assert_eq!(puzzles[..2], [plus(PLUS), plus(PLUS_ANSWER)]);
    assert_eq!((puzzles[2].ranks(), puzzles[2].color_rank("RED")), (&[1][..], Some(2)));
}

#[test]
fn damage_is_refused_where_it_is() {
    for (from, to, expected) in [
        (PLUS, "", (Empty, 1, 1)),
        ("5 3", "4 3", (WrongCount, 2, 9)),
        ("5 3", "6 3", (WrongCount, 2, 10)),
        ("5 3", "5 x", (Malformed, 1, 1)),
        ("5 3", "5 0", (OutOfRange, 1, 3)),
        ("5 3", "5 1000000000", (TooLarge, 1, 3)),
        ("5 3", "1000000000 3", (TooLarge, 1, 1)),
        ("5 3\n", "", (Malformed, 2, 1)),
        ("y p", "y R", (Repeated, 2, 9)),
        ("r g b y p\n", "", (Malformed, 2, 1)),
        ("3r", "3k", (OutOfRange, 4, 5)),
        ("3r", "4r", (OutOfRange, 4, 4)),
        ("3r", "0r", (OutOfRange, 4, 4)),
        ("3r", "3", (Malformed, 4, 4)),
        ("3r *#", "3r", (WrongCount, 4, 6)),
        ("*# 3r *#", "*#,3r,", (WrongCount, 4, 7)),
        ("3r", "3r *#", (WrongCount, 4, 10)),
        ("\n*g 1# *#", "", (WrongCount, 1, 1)),
        ("*g 1# *#", PLUS, (WrongCount, 5, 1)),
        ("*g 1# *#", "*g 1# *#\n*# *# *#", (WrongCount, 6, 1)),
    ] {
        assert_eq!(
            refusal(Reader::new(PLUS.replace(from, to).as_bytes())),
            expected,
            "{from} -> {to}"
        );
    }
}

#[test]
fn constructors_check_their_arguments() {
    assert_eq!(SudokuPlus::new(3, [""; 0]).unwrap_err().kind(), OutOfRange);
    assert_eq!(SudokuPlus::new(3, ["<b>"]).unwrap_err().kind(), Malformed);
    assert_eq!(SudokuPlus::new(3, ["red", "Red"]).unwrap_err().kind(), Repeated);
    let mut blank = SudokuPlus::new(1, ["r", "g"]).unwrap();
    assert!(blank.with_values([1], [3]).is_err());
    assert!(blank.set(Variable::Number(Cell::new(0, 0)), Some(2)).is_err());
    blank.set(Variable::Color(Cell::new(0, 0)), Some(2)).unwrap();
    assert_eq!(blank.one_line().to_string(), "*r");
    assert_eq!([0, 1, 3].map(|rank| blank.color_name(rank)), [None, Some("g"), None]);
}

#[test]
fn givens_are_numbers_and_ranks() {
    let givens: Vec<_> = plus("2 2\nr g\n1# *#\n*# *r")
        .givens()
        .map(|(variable, value)| format!("{variable} = {value}"))
        .collect();
    assert_eq!(givens, ["number of r1c1 = 1", "color of r2c2 = 2"]);
    assert!(plus(PLUS).same_rules(&SudokuPlus::new(3, ["a", "b", "c", "d", "e"]).unwrap()));
    assert!(!plus(PLUS).same_rules(&SudokuPlus::new(3, ["r", "g"]).unwrap()));
}

#[test]
fn each_rule_is_checked() {
    let answer = plus(PLUS_ANSWER);
    assert!(plus(PLUS).is_solved_by(&answer));
    assert!(!plus(PLUS).is_solved_by(&plus(PLUS)));
    assert!(!plus(&PLUS.replace("*b", "*y")).is_solved_by(&answer));
    for (from, to) in
        [("1y 2b", "1b 2b"), ("1y 2b", "1r 2b"), ("2b 3r 1p", "2b 3r 1r"), ("1y 2g", "1y 3g")]
    {
        assert!(!answer.blank().is_solved_by(&plus(&PLUS_ANSWER.replace(from, to))), "{to}");
    }
    assert_eq!(plus("2 2\nr g\n*r *#\n*r *#").clash(), Some((Cell::new(0, 0), Cell::new(1, 0))));
    assert_eq!(plus("2 2\nr g\n*# *r\n*r *#").clash(), None);
}
