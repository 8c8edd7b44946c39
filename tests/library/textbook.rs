//! The textbook modes are promised to the node. The counts are an independent implementation's.

use arcwise::Inference::{self, ForwardChecking};
use arcwise::Solver;
use arcwise::models::Sudoku;
use arcwise::order::{Degree, InputOrder, Lcv, Mrv, Plain, ValueOrder, VariableOrder};

use crate::problems::TEXTBOOK_PUZZLE;

/// The variables expanded and the values tried, which are the same whether the clues are givens
/// or domains of one value.
fn effort(
    inference: Inference,
    variables: impl VariableOrder<Sudoku>,
    values: impl ValueOrder<Sudoku>,
) -> (u64, u64) {
    let puzzle: Sudoku = TEXTBOOK_PUZZLE.parse().unwrap();
    let [blank, filled] = [&puzzle.blank(), &puzzle].map(|grid| Solver::new(grid).unwrap());
    let efforts = [blank.search().givens(puzzle.givens()), filled.search()].map(|search| {
        let mut search =
            search.inference(inference).variable_order(&variables).value_order(&values);
        let solution = search.solve().unwrap().solution().unwrap();
        assert!(puzzle.is_solved_by(&puzzle.filled(&solution).unwrap()));
        (search.statistics().expanded, search.statistics().tried)
    });
    assert_eq!(efforts[0], efforts[1]);
    efforts[0]
}

#[test]
fn plain_backtracking() {
    assert_eq!(effort(Inference::None, InputOrder, Plain), (769, 6732));
}

#[test]
fn forward_checking_under_each_variable_order() {
    assert_eq!(effort(ForwardChecking, InputOrder, Plain), (168, 221));
    assert_eq!(effort(ForwardChecking, Degree, Plain), (3765, 6838));
    assert_eq!(effort(ForwardChecking, Mrv, Plain), (77, 78));
    assert_eq!(effort(ForwardChecking, Mrv.then(Degree), Plain), (49, 49));
}

#[test]
fn forward_checking_with_the_least_constraining_value() {
    assert_eq!(effort(ForwardChecking, Mrv, Lcv), (49, 49));
    assert_eq!(effort(ForwardChecking, Mrv.then(Degree), Lcv), (85, 89));
}
