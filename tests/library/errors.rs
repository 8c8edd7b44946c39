//! An invalid model is an error that names the variable or the constraint.

use arcwise::{
    Branching, Constraints, Csp, Domain, Inference, ModelError, ModelErrorKind, Solver, Variables,
    var,
};

/// The named variables, each in `0..=10_000`, and what the function posts.
struct Sketch(&'static [&'static str], fn(&mut Constraints<Sketch>));

impl Csp for Sketch {
    type Variable = &'static str;
    type Value = i64;

    fn variables(&self) -> impl IntoIterator<Item = &'static str> {
        self.0.iter().copied()
    }

    fn domain(&self, _: &&'static str) -> Domain<i64> {
        (0..=10_000).into()
    }

    fn constraints(&self, rules: &mut Constraints<Self>) {
        (self.1)(rules);
    }
}

#[track_caller]
fn assert_error<T>(result: Result<T, ModelError>, kind: ModelErrorKind, mentions: &[&str]) {
    let error = result.err().expect("it is invalid");
    assert_eq!(error.kind(), kind, "{error}");
    assert!(mentions.iter().all(|words| error.to_string().contains(words)), "{error}");
}

#[test]
fn an_undeclared_variable_in_a_constraint() {
    let check = |method: &str, post| {
        let result = Solver::new(&Sketch(&["x"], post));
        assert_error(result, ModelErrorKind::UnknownVariable, &["\"ghost\"", method]);
    };
    check("not_equal", |rules| _ = rules.not_equal("x", "ghost"));
    check("greater", |rules| _ = rules.greater("ghost", "x"));
    check("is_one_of", |rules| _ = rules.is_one_of("ghost", [1]));
    check("all_different", |rules| _ = rules.all_different(["x", "ghost"]));
    check("linear", |rules| _ = rules.linear((var("x") + var("ghost")).equals(1)));
    check("predicate", |rules| _ = rules.predicate(["ghost"], |_| true));
    check("reify", |rules| _ = rules.reify("ghost", |_| {}));
    check("less", |rules| _ = rules.any_of(|either| either.less("x", "ghost")));
}

#[test]
fn the_first_faulty_constraint_is_numbered_and_named() {
    let result = Solver::new(&Sketch(&["x", "y"], |rules| {
        rules.less("x", "y").named("fine");
        rules.less("x", "ghost").named("haunted");
        rules.less("x", "phantom").named("later");
    }));
    assert_eq!(
        result.unwrap_err().to_string(),
        "\"haunted\": constraint 2 (less): variable \"ghost\" is not declared"
    );
}

/// Variables that count up are found by arithmetic, which must not take a look-alike for one.
#[test]
fn an_undeclared_variable_beside_consecutive_ones() {
    struct Row;

    impl Csp for Row {
        type Variable = (u64, u64);
        type Value = u64;

        fn variables(&self) -> impl IntoIterator<Item = (u64, u64)> {
            [(1, 4), (1, 5), (1, 6)]
        }
        fn domain(&self, &(_, column): &(u64, u64)) -> Domain<u64> {
            [column].into()
        }
        fn constraints(&self, _: &mut Constraints<Self>) {}
    }

    let solver = Solver::new(&Row).unwrap();
    for column in 4..=6 {
        assert_eq!(solver.search().given((1, column), column).count().unwrap().exact(), Some(1));
    }
    for stranger in [(1, 3), (1, 7), (2, 4), (5, 1), (1, 4 + (1 << 32)), (u64::MAX, 6)] {
        let result = solver.search().given(stranger, 4).solve();
        assert_error(result, ModelErrorKind::UnknownVariable, &[&format!("{stranger:?}")]);
    }
}

#[test]
fn a_variable_declared_twice() {
    let result = Solver::new(&Sketch(&["twin", "y", "twin"], |_| {}));
    assert_error(result, ModelErrorKind::RepeatedVariable, &["\"twin\""]);
}

#[test]
fn an_undeclared_variable_in_a_search() {
    let solver = Solver::new(&Sketch(&["x"], |_| {})).unwrap();
    let unknown = ModelErrorKind::UnknownVariable;
    let mut search = solver.search().given("ghost", 1);
    assert_error(search.solve(), unknown, &["given", "\"ghost\""]);
    assert_error(search.count_up_to(0), unknown, &["\"ghost\""]);
    assert_error(search.anneal(), unknown, &["\"ghost\""]);
    assert_error(search.explain(), unknown, &["\"ghost\""]);
    assert_error(search.propagate(), unknown, &["\"ghost\""]);
    assert_error(search.solutions(), unknown, &["\"ghost\""]);
    assert_error(solver.search().hint([("ghost", 1)]).solve(), unknown, &["hint", "\"ghost\""]);
    assert_error(solver.search().distinct_on(["ghost"]).count(), unknown, &["\"ghost\""]);
    assert_error(solver.search().minimize(var("ghost")), unknown, &["objective", "\"ghost\""]);
}

#[test]
fn numbers_that_are_too_large() {
    let result = Solver::new(&Sketch(&["x"], |rules| {
        rules.linear((var("x") * i64::MAX * i64::MAX * i64::MAX).at_most(1)).named("vast");
    }));
    assert_error(result, ModelErrorKind::Overflow, &["\"vast\"", "linear"]);

    let solver = Solver::new(&Sketch(&["x"], |_| {})).unwrap();
    let result = solver.search().maximize(var("x") * i64::MAX);
    assert_error(result, ModelErrorKind::Overflow, &["objective"]);

    let mut variables = Variables::new();
    let unsigned = variables.add(0..=u64::MAX);
    let result = Solver::new(&variables);
    assert_error(result, ModelErrorKind::Overflow, &[&format!("{unsigned:?}")]);
}

#[test]
fn arguments_that_make_no_sense() {
    let solver = Solver::new(&Sketch(&["x"], |_| {})).unwrap();
    let invalid = ModelErrorKind::InvalidArgument;
    for (index, count) in [(0, 3), (4, 3), (1, 0)] {
        let result = solver.search().shard(index, count).count();
        assert_error(result, invalid, &[&format!("shard {index} of {count}")]);
    }
    assert_error(solver.search().minimize_costs(|_, &value| value), invalid, &["\"x\""]);
}

#[test]
fn settings_that_contradict_each_other() {
    let solver = Solver::new(&Sketch(&["x"], |_| {})).unwrap();
    let invalid = ModelErrorKind::InvalidArgument;
    for inference in [Inference::None, Inference::ForwardChecking] {
        let search = || solver.search().inference(inference);
        assert_error(search().learning(true).solve(), invalid, &["learning", "Full"]);
        assert_error(search().restarts(true).solve(), invalid, &["restarts", "Full"]);
        assert_error(search().branching(Branching::TwoWay).solve(), invalid, &["TwoWay", "Full"]);
        assert!(search().learning(false).restarts(false).solve().is_ok());
    }
    let search = || solver.search().branching(Branching::EachValue);
    assert_error(search().learning(true).solve(), invalid, &["learning", "TwoWay"]);
    assert_error(search().restarts(true).solve(), invalid, &["restarts", "TwoWay"]);
}

#[test]
fn a_handle_from_other_variables() {
    let (mut ours, mut theirs) = (Variables::new(), Variables::new());
    let (own, foreign) = (ours.add(0..=1), theirs.add(0..=1));
    let result = Solver::with_constraints(&ours, |rules| rules.is(foreign, 1));
    assert_error(result, ModelErrorKind::UnknownVariable, &["Var(0)"]);

    let mut clone = ours.clone();
    let (later, _) = (ours.add(0..=1), clone.add(0..=1));
    let solver = Solver::new(&clone).unwrap();
    assert!(solver.search().given(own, 1).solve().is_ok());
    assert_error(solver.search().given(later, 1).solve(), ModelErrorKind::UnknownVariable, &[]);
}

#[test]
fn an_error_inside_an_operator_has_both_names() {
    let result = Solver::new(&Sketch(&["x"], |rules| {
        rules.not(|rules| rules.is("ghost", 1).named("inner")).named("outer");
    }));
    assert!(result.unwrap_err().to_string().starts_with("\"outer\": \"inner\": constraint 2 (is)"));
}
