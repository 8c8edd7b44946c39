use std::collections::HashSet;

use arcwise::models::SudokuPlus;
use arcwise::{Inference, Solver};
use proptest::prelude::*;

use crate::{all_lists, count};

const COLORS: [&str; 4] = ["r", "g", "b", "y"];

/// Tries every Latin square with every coloring that keeps the givens.
fn brute_force(puzzle: &SudokuPlus) -> HashSet<SudokuPlus> {
    let (side, blank) = (puzzle.side(), puzzle.blank());
    let fillings = |givens: &[u8], highest: usize| {
        let blanks = givens.iter().filter(|&&given| given == 0).count();
        let fill = |mut list: Vec<u8>| -> Vec<u8> {
            givens
                .iter()
                .map(|&given| if given == 0 { list.pop().unwrap() } else { given })
                .collect()
        };
        all_lists(blanks, u8::try_from(highest).unwrap()).map(fill).collect::<Vec<_>>()
    };
    let no_values = vec![0; side * side];
    let fits =
        |numbers: &[u8], ranks: &[u8]| blank.with_values(numbers, ranks).unwrap().clash().is_none();
    let mut squares = fillings(puzzle.numbers(), side);
    squares.retain(|numbers| fits(numbers, &no_values));
    let mut colorings = fillings(puzzle.ranks(), puzzle.color_count());
    colorings.retain(|ranks| fits(&no_values, ranks));
    let pairs =
        squares.iter().flat_map(|numbers| colorings.iter().map(move |ranks| (numbers, ranks)));
    pairs
        .map(|(numbers, ranks)| blank.with_values(&**numbers, &**ranks).unwrap())
        .filter(|answer| puzzle.is_solved_by(answer))
        .collect()
}

fn small_puzzles() -> impl Strategy<Value = SudokuPlus> {
    (1..=3_usize, 1..=COLORS.len()).prop_flat_map(|(side, colors)| {
        let layer = |highest: usize| {
            prop::collection::vec(
                prop_oneof![6 => Just(0), 1 => 1..=u8::try_from(highest).unwrap()],
                side * side,
            )
        };
        (layer(side), layer(colors)).prop_map(move |(numbers, ranks)| {
            SudokuPlus::new(side, &COLORS[..colors]).unwrap().with_values(numbers, ranks).unwrap()
        })
    })
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(128))]

    #[test]
    fn solutions_are_those_of_brute_force(puzzle in small_puzzles()) {
        let (expected, solver) = (brute_force(&puzzle), Solver::new(&puzzle.blank()).unwrap());
        for inference in [Inference::ForwardChecking, Inference::Full] {
            let search = solver.search().givens(puzzle.givens()).inference(inference);
            let found: Vec<_> = search.solutions().unwrap().map(|s| puzzle.filled(&s).unwrap()).collect();
            prop_assert_eq!(found.len(), expected.len());
            prop_assert_eq!(&HashSet::from_iter(found), &expected);
        }
    }
}

#[test]
fn the_sample_puzzle_has_147_solutions() {
    let puzzle: SudokuPlus = "5 3\nr g b y p\n1# *b *#\n*# 3r *#\n*g 1# *#".parse().unwrap();
    assert_eq!(count(&puzzle), 147);
    assert_eq!(brute_force(&puzzle).len(), 147);
}
