//! Printing then reading gives a puzzle back, and no input makes a reader panic.

use std::fmt::Display;

use arcwise::models::sudoku::Symbols;
use arcwise::models::{
    Error, ErrorKind, GraphColoring, Sudoku, SudokuPlus, coloring, sudoku, sudoku_plus,
};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use crate::support::{NINE, PLUS, solved};

/// Seeded, unless `PROPTEST_RNG_SEED` is set. `PROPTEST_CASES` sets the number of cases.
fn config() -> ProptestConfig {
    let mut config = ProptestConfig { failure_persistence: None, ..ProptestConfig::default() };
    if config.rng_seed == RngSeed::Random {
        config.rng_seed = RngSeed::Fixed(1);
    }
    config
}

/// From blank to full, clashes included.
fn values(count: usize, highest: usize) -> impl Strategy<Value = Vec<u8>> {
    let cells = vec((0..8, 1..=u8::try_from(highest).unwrap()), count);
    (0..=8, cells).prop_map(|(density, cells)| {
        cells.into_iter().map(|(chance, value)| if chance < density { value } else { 0 }).collect()
    })
}

fn any_grid() -> impl Strategy<Value = Sudoku> {
    let side = prop_oneof![4 => 1..=12usize, 1 => Just(16)];
    side.prop_flat_map(|side| {
        values(side * side, side)
            .prop_map(move |values| Sudoku::new(side).unwrap().with_values(values).unwrap())
    })
}

/// Part of a solved grid.
fn sound_puzzle() -> impl Strategy<Value = Sudoku> {
    select(vec![4, 6, 9, 12, 16]).prop_flat_map(|side| {
        values(side * side, 1).prop_map(move |kept| {
            let answer = solved(side);
            let values: Vec<u8> =
                answer.values().iter().zip(kept).map(|(value, kept)| value * kept).collect();
            answer.with_values(values).unwrap()
        })
    })
}

fn any_symbols() -> impl Strategy<Value = Symbols> {
    select(vec![
        Symbols::Decimal,
        Symbols::DecimalFromZero,
        Symbols::Alphanumeric,
        Symbols::Hex,
        Symbols::Letters,
    ])
}

fn any_plus() -> impl Strategy<Value = SudokuPlus> {
    (1..=11usize, 1..=7usize).prop_flat_map(|(side, colors)| {
        let blank =
            SudokuPlus::new(side, &["r", "G", "b", "pink", "é", "y", "z"][..colors]).unwrap();
        (values(side * side, side), values(side * side, colors))
            .prop_map(move |(numbers, ranks)| blank.with_values(numbers, ranks).unwrap())
    })
}

/// Pieces of all the formats, which reach much further into a reader than random bytes.
fn fragment() -> impl Strategy<Value = &'static str> {
    select(vec![
        "\n",
        "\n",
        "\n",
        "\r",
        " ",
        " ",
        ",",
        ",,,",
        "\t",
        "|",
        ";",
        ":",
        "0",
        "1",
        "2",
        "3",
        "4",
        "9",
        "16",
        "-1",
        ".",
        "....",
        "-",
        "----\n",
        "A",
        "g",
        "r",
        "Z",
        "é",
        "۳",
        "│",
        "*#",
        "#*",
        "*",
        "#",
        "//",
        "[",
        "]",
        "(",
        "Title",
        "{",
        "}",
        "\"",
        "\\",
        "null",
        "x",
        "grid = ",
        "\"solution\":",
        "p edge ",
        "e ",
        "99999999999999999999",
        "1...2...3...4...",
        NINE,
        PLUS,
    ])
}

fn damaged_file() -> impl Strategy<Value = Vec<u8>> {
    let sample = select(vec![
        "",
        "",
        PLUS,
        include_str!("fixtures/mixed.txt"),
        "4\n2\n0 1 3\n3 3 1\n",
        ",,,\n1,,,\n,2,,\n,,3,\n",
        "--34\n----\n--43\n4321\n",
        "p edge 3 2\ne 1 2\ne 2 3\n",
        "3 2\n0 1\n1 2\n",
        "  1 2 3 4\n1 0034\n2 3412\n3 0043\n4 4321\n",
        "{\"a\": [[0,0,3,4],[3,4,1,2],\n[0,0,\n4,3],\n[4,3,2,1]],\n\"id\": [1]}",
    ]);
    (sample, vec((any::<Index>(), 0..4usize, fragment()), 0..16)).prop_map(|(sample, edits)| {
        let mut bytes = sample.as_bytes().to_vec();
        for (place, removed, fragment) in edits {
            let start = place.index(bytes.len() + 1);
            bytes.splice(start..bytes.len().min(start + removed), fragment.bytes());
        }
        bytes
    })
}

/// A reader yields something, and any error is its last item and has a position.
fn check_reader<T: Display>(reader: impl Iterator<Item = Result<T, Error>>) {
    let items: Vec<_> = reader.map(|item| item.map(|puzzle| puzzle.to_string())).collect();
    let (last, earlier) = items.split_last().expect("a puzzle or an error");
    assert!(earlier.iter().all(Result::is_ok));
    assert!(
        last.as_ref()
            .err()
            .is_none_or(|error| error.line() >= Some(1) && error.column() >= Some(1))
    );
}

fn check_readers(bytes: &[u8]) {
    check_reader(sudoku::Reader::new(bytes));
    check_reader(sudoku_plus::Reader::new(bytes));
    check_reader(coloring::Reader::new(bytes));
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn a_decimal_puzzle_reads_back_with_no_options(puzzle in sound_puzzle()) {
        for text in [puzzle.to_string(), puzzle.one_line().to_string(), puzzle.boxed().to_string()] {
            prop_assert_eq!(&text.parse::<Sudoku>()?, &puzzle);
        }
        let answer = solved(puzzle.side());
        prop_assert_eq!(puzzle.boxed().answer(&answer).to_string().parse::<Sudoku>()?, answer);
    }

    #[test]
    fn any_grid_reads_back_given_its_side_and_symbols(grid in any_grid(), symbols in any_symbols()) {
        let grid = grid.with_symbols(symbols)?;
        for text in [grid.to_string(), grid.boxed().to_string()] {
            let reader = sudoku::Reader::new(text.as_bytes()).side(grid.side()).symbols(symbols);
            prop_assert_eq!(reader.collect::<Result<Vec<_>, _>>()?, [grid.clone()]);
        }
    }

    #[test]
    fn detection_is_right_or_asks(puzzle in sound_puzzle(), symbols in select(vec![Symbols::Alphanumeric, Symbols::Hex, Symbols::Letters])) {
        let puzzle = puzzle.with_symbols(symbols)?;
        let text = puzzle.to_string();
        // Digits alone, with no 0 among them, are decimal.
        let shows_hex = puzzle.side() > 9 && text.contains(|symbol: char| symbol == '0' || symbol.is_alphabetic());
        if symbols == Symbols::Hex && !shows_hex {
            return Ok(());
        }
        match text.parse::<Sudoku>() {
            Ok(read) => prop_assert_eq!(read.values(), puzzle.values()),
            Err(error) => prop_assert!(matches!(error.kind(), ErrorKind::AmbiguousSymbols | ErrorKind::AmbiguousSide), "{error}"),
        }
    }

    #[test]
    fn one_damaged_character_never_loses_a_puzzle(
        puzzle in sound_puzzle(),
        one_line: bool,
        place: Index,
        damage in select(vec!["", "x", "?", "11", "abc", "\n"]),
    ) {
        let clean = if one_line { puzzle.one_line().to_string() } else { puzzle.to_string() };
        let mut damaged = clean.clone();
        let place = place.index(clean.len());
        damaged.replace_range(place..=place, damage);
        let file = format!("{clean}\n\n{damaged}\n\n{clean}");
        let read: Vec<_> = sudoku::Reader::new(file.as_bytes()).collect();
        prop_assert!(read.len() == 3 || read.last().is_some_and(Result::is_err), "{file}");
    }

    #[test]
    fn sudoku_plus_reads_back(puzzle in any_plus()) {
        prop_assert_eq!(puzzle.to_string().parse::<SudokuPlus>()?, puzzle);
    }

    #[test]
    fn a_graph_reads_back(edges in vec((0..20usize, 0..20usize), 0..40), isolated in 0..3usize) {
        let graph = GraphColoring::new(20 + isolated, edges.into_iter().filter(|(a, b)| a != b))?;
        prop_assert_eq!(graph.to_string().parse::<GraphColoring>()?, graph);
    }

    #[test]
    fn no_bytes_panic_a_reader(bytes in vec(any::<u8>(), 0..200)) {
        check_readers(&bytes);
    }

    #[test]
    fn no_damage_panics_a_reader(bytes in damaged_file(), side in 0..20usize, symbols in any_symbols()) {
        check_readers(&bytes);
        check_reader(sudoku::Reader::new(&bytes[..]).side(side));
        check_reader(sudoku::Reader::new(&bytes[..]).symbols(symbols));
    }
}
