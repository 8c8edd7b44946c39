//! Values of any ordered type, and the auto traits of the public types.

use arcwise::models::{Cell, GraphColoring, Sudoku, SudokuPlus};
use arcwise::order::{Degree, DomWdeg, InputOrder, Lcv, Mrv, Plain, Random, Then, VariableId};
use arcwise::*;

use crate::modes::assert_solutions;

/// It has no more traits than a value must.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Shift {
    Early,
    Late,
    Night { on_call: bool },
}

#[test]
fn values_of_an_enum() {
    let shifts = [Shift::Night { on_call: true }, Shift::Early, Shift::Late];
    let mut variables = Variables::new();
    let (ann, bob) = (variables.add(shifts.clone()), variables.add(shifts));
    let rota = Solver::with_constraints(&variables, |rules| {
        rules.less(ann, bob);
        rules.is_not(bob, Shift::Night { on_call: false });
        rules.predicate([ann], |shift| shift[0] != Shift::Late);
    })
    .unwrap();
    assert!(assert_solutions(&rota, 2).iter().all(|row| row[0] == Shift::Early));
    let cost = |_: &Var, shift: &Shift| if let Shift::Night { .. } = shift { 5 } else { 1 };
    let dearest = rota.search().maximize_costs(cost).unwrap();
    assert!(matches!(dearest, Optimum::Proved(_, 6)));
}

/// Borrows both its variables and its values.
struct Casting<'a> {
    roles: &'a str,
    actors: &'a str,
}

impl<'a> Csp for Casting<'a> {
    type Variable = &'a str;
    type Value = &'a str;

    fn variables(&self) -> impl IntoIterator<Item = &'a str> {
        self.roles.split(' ')
    }

    fn domain(&self, _: &&'a str) -> Domain<&'a str> {
        self.actors.split(' ').collect()
    }

    fn constraints(&self, rules: &mut Constraints<Self>) {
        rules.all_different(self.variables());
        rules.is_not("ghost", "cy");
    }
}

#[test]
fn borrowed_variables_and_values() {
    let (roles, actors) = (String::from("king ghost"), String::from("cy al bo"));
    let casting = Casting { roles: &roles, actors: &actors };
    let solver = Solver::new(&casting).unwrap();
    assert_solutions(&solver, 4);
    let cast = solver.search().given("king", "al").solve().unwrap().solution().unwrap();
    assert_eq!((cast["ghost"], cast.get("jester")), ("bo", None));
}

#[test]
fn owned_strings() {
    let versions = ["1.0", "1.1", "2.0"].map(String::from);
    let mut variables = Variables::new();
    let (app, library) = (variables.add(versions.clone()), variables.add(versions));
    let picks = Solver::with_constraints(&variables, |rules| {
        rules.greater(library, app).named("the library is newer");
        rules.predicate([app, library], |pair| pair[0][..1] == pair[1][..1]);
    })
    .unwrap();
    assert_eq!(assert_solutions(&picks, 1), [["1.0", "1.1"]]);
    let conflict = picks.search().given(app, "3.0").explain().unwrap().conflict().unwrap();
    assert_eq!(conflict.givens(), [(app, "3.0".to_owned())]);
}

#[test]
fn arithmetic_is_exact_in_a_narrow_type() {
    let mut variables = Variables::new();
    let (a, b) = (variables.add([100_u8, 200, 255]), variables.add([44_u8, 45, 200]));
    let wide_sum =
        Solver::with_constraints(&variables, |rules| rules.linear((a + b).equals(300))).unwrap();
    assert_eq!(assert_solutions(&wide_sum, 2), [[100, 200], [255, 45]]);
}

/// A missing trait fails to compile.
#[test]
fn the_public_types_are_send_and_sync() {
    fn assert_shared<T: Send + Sync>() {}
    fn assert_sent<T: Send>() {}
    type Found = Solution<Sudoku>;

    assert_shared::<(Solver<Sudoku>, Found, Remaining<Sudoku>, Constraints<Sudoku>)>();
    assert_shared::<(Outcome<Found>, Optimum<Found>, Uniqueness<Found>, Count)>();
    assert_shared::<(Annealed<Found, Cell>, Attempt<Found, Cell>, Violation<Cell>)>();
    assert_shared::<(Explanation<Found, Conflict<Cell, u8>>, Propagation<Remaining<Sudoku>>)>();
    assert_shared::<(
        Variables<u8>,
        Var,
        Posted,
        PostedAllDifferent,
        Domain<u8>,
        Expr<Var>,
        Comparison<Var>,
    )>();
    assert_shared::<(ModelError, ModelErrorKind, Failure, Stop, CancelToken, Statistics)>();
    assert_shared::<(Inference, Branching, Strength, Event<'_, Cell, u8>, Relation)>();
    assert_shared::<(InputOrder, Mrv, Degree, DomWdeg, Then<Sudoku, Mrv, Degree>)>();
    assert_shared::<(Plain, Lcv, Random, VariableId)>();
    assert_shared::<(Sudoku, SudokuPlus, GraphColoring, models::Error)>();
    // These may hold an observer or a callback, which need only be `Send`.
    assert_sent::<(Search<'_, Sudoku>, Solutions<'_, Sudoku>)>();
}

#[test]
fn one_solver_serves_several_threads_at_once() {
    let solver = &Solver::new(&Sudoku::new(4).unwrap()).unwrap();
    let counts = std::thread::scope(|scope| {
        let searches = [1, 2, 3, 4].map(|corner| solver.search().given(Cell::new(0, 0), corner));
        searches.map(|mut search| scope.spawn(move || search.count())).map(|it| it.join().unwrap())
    });
    assert!(counts.iter().all(|count| *count == Ok(Count::Exact(72))), "{counts:?}");
}
