//! Every combination of search settings, and the test that all find the same solutions.

use proptest::prelude::*;

use super::generate::{small_model, tight_model};
use super::model::{Model, Row, Values};
use super::spec::Spec;
use crate::order::{Degree, DomWdeg, InputOrder, Lcv, Mrv, Plain, Random};
use crate::search::Tuning;
use crate::{Branching, Count, Inference, Search, Solver};

/// Thresholds so low that a tiny model learns, restarts, culls, probes and shares out its work.
pub(super) const EAGER: Tuning = Tuning {
    patience: 2,
    early_failures: 3,
    restart_unit: 1,
    hint_patience: 6,
    failures_per_record: 3,
    shortest_turn: 20,
    setup_delay: 0,
    failures_per_neighborhood: 2,
    improvements_per_probe: 2,
    solo_failures: 1,
};

#[derive(Clone, Copy, Debug)]
pub(super) enum Style {
    Backtracking,
    ForwardChecking,
    EachValue,
    /// Two-way branching, with learning and restarts as given or left to the solver.
    TwoWay(Option<bool>, Option<bool>),
}

const STYLES: [Style; 8] = [
    Style::Backtracking,
    Style::ForwardChecking,
    Style::EachValue,
    Style::TwoWay(None, None),
    Style::TwoWay(Some(false), Some(false)),
    Style::TwoWay(Some(false), Some(true)),
    Style::TwoWay(Some(true), Some(false)),
    Style::TwoWay(Some(true), Some(true)),
];
const VARIABLE_ORDERS: usize = 6;
const VALUE_ORDERS: usize = 4;

/// The orders are numbered as in [`Mode::search`], where 0 leaves the choice to the solver.
#[derive(Clone, Copy, Debug)]
pub(super) struct Mode(pub(super) Style, pub(super) usize, pub(super) usize);

impl Mode {
    pub(super) fn any() -> impl Strategy<Value = Self> {
        let variables = prop_oneof![Just(0), 0..VARIABLE_ORDERS];
        (proptest::sample::select(&STYLES[..]), variables, 0..VALUE_ORDERS)
            .prop_map(|(style, a, b)| Self(style, a, b))
    }

    fn all() -> impl Iterator<Item = Self> {
        let with_orders = |style| {
            (0..VARIABLE_ORDERS * VALUE_ORDERS)
                .map(move |n| Self(style, n / VALUE_ORDERS, n % VALUE_ORDERS))
        };
        STYLES.into_iter().flat_map(with_orders)
    }

    pub(super) fn search(self, solver: &Solver<Model>) -> Search<'_, Model> {
        let search = solver.search().tuning(EAGER);
        let search = match self.0 {
            Style::Backtracking => search.inference(Inference::None),
            Style::ForwardChecking => search.inference(Inference::ForwardChecking),
            Style::EachValue => search.branching(Branching::EachValue),
            Style::TwoWay(learning, restarts) => {
                let search = learning
                    .into_iter()
                    .fold(search.branching(Branching::TwoWay), Search::learning);
                restarts.into_iter().fold(search, Search::restarts)
            }
        };
        let search = match self.1 {
            0 => search,
            1 => search.variable_order(InputOrder),
            2 => search.variable_order(Mrv),
            3 => search.variable_order(Degree),
            4 => search.variable_order(Mrv.then(Degree)),
            _ => search.variable_order(DomWdeg),
        };
        match self.2 {
            0 => search,
            1 => search.value_order(Plain),
            2 => search.value_order(Lcv),
            _ => search.value_order(Random).seed(7),
        }
    }
}

/// All that the search yields, sorted, with any repeats.
pub(super) fn rows(search: Search<'_, Model>) -> Vec<Row> {
    let mut solutions = search.solutions().unwrap();
    let mut rows: Vec<Row> =
        solutions.by_ref().map(|solution| solution.values().to_vec()).collect();
    assert_eq!(solutions.progress(), Count::Exact(rows.len() as u64));
    rows.sort_unstable();
    rows
}

#[test]
fn six_queens_are_listed_once_when_every_failure_restarts() {
    let lines =
        |slope| Spec::AllDifferent((0..6).map(|at| (at, slope * at as i64)).collect(), None);
    let board =
        Model { domains: vec![Values::Range(0, 5); 6], specs: [0, 1, -1].map(lines).into() };
    let (solver, tuning) = (board.solver(), Tuning { restart_unit: 0, ..Tuning::default() });
    let found = rows(solver.search().tuning(tuning).learning(true).restarts(true));
    assert_eq!((found.len(), found), (4, board.brute_force()));
}

proptest! {
    #![proptest_config(super::config())]

    #[test]
    fn every_mode_lists_the_solutions_of_a_small_model(model in small_model()) {
        let (solver, expected) = (model.solver(), model.brute_force());
        for mode in Mode::all() {
            prop_assert_eq!(&rows(mode.search(&solver)), &expected, "{:?}", mode);
        }
    }

    #[test]
    fn some_modes_list_the_solutions_of_a_tight_model(model in tight_model(), modes in [Mode::any(), Mode::any(), Mode::any()]) {
        let (solver, expected) = (model.solver(), model.brute_force());
        for mode in modes {
            prop_assert_eq!(&rows(mode.search(&solver)), &expected, "{:?}", mode);
        }
    }
}
