//! Telling which symbols a grid is written in.

use arcwise::models::sudoku::{Reader, Symbols};
use arcwise::models::{ErrorKind, Sudoku};

use crate::support::{NINE, lines, puzzle, refusal, solved};

fn written(grid: Sudoku, symbols: Symbols) -> String {
    grid.with_symbols(symbols).unwrap().to_string()
}

#[test]
fn symbols_are_detected_and_kept_for_the_answer() {
    for symbols in [Symbols::Decimal, Symbols::Alphanumeric, Symbols::Hex, Symbols::Letters] {
        for side in [12, 16, 25] {
            for case in [str::to_uppercase, str::to_lowercase] {
                let text = case(&written(puzzle(side), symbols));
                let read: Sudoku = text.parse().unwrap();
                assert_eq!((read.symbols(), read.values()), (symbols, puzzle(side).values()));
                let answer = read.with_values(solved(side).values()).unwrap().to_string();
                assert_eq!(answer, case(&written(solved(side), symbols)));
                assert_eq!(answer.parse::<Sudoku>().unwrap().values(), solved(side).values());
            }
        }
    }
}

#[test]
fn letters_may_run_together() {
    for symbols in [Symbols::Alphanumeric, Symbols::Hex, Symbols::Letters] {
        for grid in [puzzle(16), solved(16), puzzle(25)] {
            let rows = written(grid.clone(), symbols).replace(' ', "");
            for text in [rows.replace('\n', ""), rows.replace('\n', " "), rows] {
                assert_eq!(lines(text), [grid.one_line().to_string()]);
            }
        }
    }
    assert_eq!(lines("..cd\ncdab\n..dc\ndcba"), ["0034341200434321"]);
}

#[test]
fn zero_is_a_blank_when_it_is_the_only_one() {
    for symbols in [Symbols::Alphanumeric, Symbols::Letters] {
        assert_eq!(
            lines(written(puzzle(16), symbols).replace('.', "0")),
            [puzzle(16).one_line().to_string()]
        );
    }
    assert_eq!(lines(NINE.replacen('0', ".", 20)), [NINE]);
}

#[test]
fn a_grid_with_neither_0_nor_g_needs_a_choice() {
    let text = written(puzzle(16), Symbols::Alphanumeric).replace('G', ".");
    assert_eq!(refusal(Reader::new(text.as_bytes())), (ErrorKind::AmbiguousSymbols, 1, 1));
    let second_cell = |symbols| {
        Reader::new(text.as_bytes()).symbols(symbols).next().unwrap().unwrap().values()[1]
    };
    assert_eq!((second_cell(Symbols::Alphanumeric), second_cell(Symbols::Hex)), (2, 3));

    let after_hex = format!("{}\n\n{text}", written(puzzle(16), Symbols::Hex));
    assert_eq!(Reader::new(after_hex.as_bytes()).nth(1).unwrap().unwrap().symbols(), Symbols::Hex);
}

#[test]
fn numbers_from_zero_need_a_choice() {
    for side in [9, 16] {
        let text = written(puzzle(side), Symbols::DecimalFromZero);
        assert_eq!(refusal(Reader::new(text.as_bytes())).0, ErrorKind::AmbiguousSymbols);
        let read = Reader::new(text.as_bytes()).symbols(Symbols::DecimalFromZero).next().unwrap();
        assert_eq!(read.unwrap().values(), puzzle(side).values());
    }
}

#[test]
fn a_symbol_too_many_is_refused() {
    let hex = written(puzzle(16), Symbols::Hex);
    assert_eq!(
        refusal(Reader::new(hex.replacen('.', "G", 1).as_bytes())).0,
        ErrorKind::AmbiguousSymbols
    );
    assert_eq!(
        refusal(Reader::new(hex.replacen('.', "Z", 1).as_bytes())),
        (ErrorKind::OutOfRange, 1, 1)
    );
}

#[test]
fn symbols_have_names_and_a_capacity() {
    for name in ["decimal", "decimal-from-0", "1-9A-G", "0-F", "letters"] {
        assert_eq!(name.to_lowercase().parse::<Symbols>().unwrap().to_string(), name);
    }
    assert!("roman".parse::<Symbols>().is_err());
    assert!(Sudoku::new(27).unwrap().with_symbols(Symbols::Letters).is_err());
    assert_eq!(Sudoku::new(4).unwrap().symbol(5).to_string(), "?");
}
