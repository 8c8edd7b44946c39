//! Numbers from values of any type, and the ways in which people first write them.

use std::collections::HashMap;
use std::panic::{RefUnwindSafe, UnwindSafe};

use arcwise::{
    Comparison, Constraints, Count, Expr, Inference, ModelError, ModelErrorKind, Solution, Solver,
    Var, Variables, count_of, element, holds, lookup, maximum, sum,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Shift {
    Off,
    Day,
    Night,
}

fn count<V: Clone + Ord + Send + Sync + 'static>(
    variables: &Variables<V>,
    comparison: Comparison<Var>,
) -> Result<u64, ModelError> {
    let solver = Solver::with_constraints(variables, |rules| rules.linear(comparison.clone()))?;
    Ok(solver.search().count()?.found())
}

#[track_caller]
fn assert_error<T>(result: Result<T, ModelError>, kind: ModelErrorKind, mention: &str) {
    let error = result.err().expect("it is invalid");
    assert!(error.kind() == kind && error.to_string().contains(mention), "{error:?}");
}

#[test]
fn references_take_operators() -> Result<(), ModelError> {
    let mut variables = Variables::new();
    let (xs, weights) = (variables.add_many(2, 0..=3), vec![2_i64, 3]);
    let total = sum(weights.iter().zip(&xs).map(|(weight, x)| weight * x));
    assert_eq!(count(&variables, (&total + &total).equals(12))?, 2);
    assert_eq!(count(&variables, (2 * &total - 1).less_than(&total))?, 1);
    assert_eq!(count(&variables, sum(xs.iter().map(|x| 2 * x)).equals(-&total + 9))?, 1);
    assert_eq!(
        count(&variables, (xs[0] * 2_usize + xs[1] * 1_i32).equals(weights.first().unwrap()))?,
        2
    );
    assert_eq!(count(&variables, (6 / xs[0]).equals(xs[1]))?, 2);
    Ok(())
}

#[test]
fn pairs_pass_by_reference() -> Result<(), ModelError> {
    let mut variables = Variables::new();
    let [a, b] = [variables.add('a'..='c'), variables.add('a'..'e')];
    let (solver, pairs) = (Solver::new(&variables)?, vec![(a, 'b')]);
    assert_eq!(solver.search().givens(&pairs).count()?, Count::Exact(4));
    let map = HashMap::from([(b, 'd')]);
    let hinted = solver.search().hint(&pairs).hint(&map).solve()?;
    assert_eq!(hinted.solution().unwrap().values(), ['b', 'd']);
    Ok(())
}

#[test]
fn a_bool_is_a_number() -> Result<(), ModelError> {
    let mut flags = Variables::new();
    let (taken, always) = (flags.add_many(4, [false, true]), flags.add([true]));
    assert_eq!(count(&flags, (sum(&taken) + always).equals(3))?, 6);

    let both = Solver::with_constraints(&flags, |rules| {
        rules.reify(taken[0], |rules| rules.equal(taken[1], taken[2]));
        rules.reify(always, |rules| rules.is(taken[0], false));
    })?;
    assert_eq!(both.search().given(taken[1], true).given(taken[2], true).count()?, Count::Exact(0));
    assert_eq!(both.search().count()?, Count::Exact(4));

    let mut letters = Variables::new();
    let letter = letters.add('a'..='z');
    assert_eq!(count(&letters, lookup(letter, |&c: &char| "aeiou".contains(c)).equals(1))?, 5);

    let mut numbers = Variables::new();
    let bit = numbers.add(0..=1_u8);
    let on = Solver::new(&numbers)?.search().given(bit, true).solve()?.solution().unwrap();
    assert_eq!((on[bit], on.value_of(bit + true)?), (1, 2));
    Ok(())
}

#[test]
fn a_literal_in_a_term_takes_the_type_of_the_values() -> Result<(), ModelError> {
    let mut bytes = Variables::new();
    let xs = bytes.add_many(2, [0_u8, 44, 255]);
    assert_eq!(count(&bytes, count_of(&xs, 44).equals(1))?, 4);
    assert_eq!(count(&bytes, count_of(&xs, 300).equals(0))?, 9);
    assert_eq!(count(&bytes, lookup(xs[0], |&x: &usize| x % 2).equals(1))?, 3);

    let mut words = Variables::new();
    let word = words.add(["yes".to_owned(), "no".to_owned()]);
    assert_eq!(count(&words, holds(word, "no").equals(1))?, 1);
    Ok(())
}

#[test]
fn a_term_that_does_not_fit_the_model_is_an_error() {
    use ModelErrorKind::{InvalidArgument, Overflow, UnknownVariable};
    let mut shifts = Variables::new();
    let day = shifts.add([Shift::Off, Shift::Day, Shift::Night]);
    assert_error(count(&shifts, day.equals(1)), InvalidArgument, "no number: use `lookup`");
    assert_error(count(&shifts, holds(day, "night").equals(1)), InvalidArgument, "`&str`");
    let length = lookup(day, |text: &String| text.len());
    assert_error(count(&shifts, length.equals(1)), InvalidArgument, "Shift");
    let nothing = maximum(Vec::<Var>::new());
    assert_error(count(&shifts, nothing.equals(1)), InvalidArgument, "maximum of an empty list");

    let mut numbers = Variables::new();
    let wide = numbers.add(0..=i64::MAX);
    assert_error(count(&numbers, (wide * wide).equals(4)), Overflow, "64 bits");
    let copied = lookup(wide, |&x: &i64| x);
    assert_error(count(&numbers, copied.equals(4)), InvalidArgument, "too many values");
    assert_error(count(&numbers, holds(day, 1).equals(4)), UnknownVariable, "Var(0)");
}

#[test]
fn a_flag_belongs_to_its_solver() -> Result<(), ModelError> {
    let mut variables = Variables::new();
    let [a, b] = [(); 2].map(|()| variables.add([Shift::Off, Shift::Day]));
    let mut same = Expr::default();
    let solver = Solver::with_constraints(&variables, |rules| {
        same = rules.holds(|rules| rules.equal(a, b));
    })?;
    let (apart, least) = solver.search().minimize(&same)?.best().unwrap();
    assert_eq!((apart[a] == apart[b], least, apart.value_of(&same)?), (false, 0, 0));
    let elsewhere = Solver::new(&variables)?.search().minimize(&same);
    assert_error(elsewhere, ModelErrorKind::InvalidArgument, "another solver");
    Ok(())
}

#[test]
fn a_term_without_a_value_fails_only_its_comparison() -> Result<(), ModelError> {
    let mut variables = Variables::new();
    let x = variables.add(-1..=3);
    let guarded = |rules: &mut Constraints<_>| {
        rules.implies(|when| when.is_not(x, 0), |then| then.linear((6 / x).at_least(3)))
    };
    let solver = Solver::with_constraints(&variables, guarded)?;
    assert_eq!(solver.search().count()?, Count::Exact(3));
    assert_eq!(count(&variables, element([5, 5], x).equals(5))?, 2);
    assert_eq!(solver.search().minimize(6 / x)?.best().unwrap().1, 3);
    let zero = solver.search().given(x, 0).solve()?.solution().unwrap();
    assert_error(zero.value_of(6 / x), ModelErrorKind::InvalidArgument, "no value");
    Ok(())
}

#[test]
fn lookups_in_lists_of_numbers_keep_to_their_own_lists() -> Result<(), ModelError> {
    let mut variables = Variables::new();
    let x = variables.add(-1..=3);
    let far = [i64::MIN, 0, i64::MAX];
    assert_eq!(count(&variables, element(far, x).at_least(0))?, 2);
    assert_eq!(count(&variables, element(far, 2).at_least(1))?, 5);
    assert_eq!(count(&variables, element([1, 2, 3], x).equals(element([1, 2, 3], x)))?, 3);
    assert_eq!(count(&variables, element([1, 2, 3], x).equals(element([1, 2, 4], x)))?, 2);
    assert_eq!(count(&variables, element([1, 2, 3], x).equals(element([1, 2, 3], 2 - x)))?, 1);
    assert_eq!(count(&variables, element([7], 6 / x - 2).equals(7))?, 1);
    Ok(())
}

#[test]
fn a_conflict_names_the_rules_that_share_a_term() -> Result<(), ModelError> {
    let mut variables = Variables::new();
    let week = variables.add_many(4, [Shift::Off, Shift::Day, Shift::Night]);
    let hours = 8 * count_of(&week, Shift::Day) + 10 * count_of(&week, Shift::Night);
    let solver = Solver::with_constraints(&variables, |rules| {
        rules.linear(hours.clone().at_most(40)).named("the law");
        rules.linear(hours.clone().at_least(30)).named("the contract");
    })?;
    let conflict =
        solver.search().given(week[0], Shift::Off).given(week[1], Shift::Day).explain()?;
    assert_eq!(conflict.conflict().unwrap().constraints(), ["the contract"]);
    Ok(())
}

#[test]
fn terms_nest_to_any_depth() -> Result<(), ModelError> {
    let mut variables = Variables::new();
    let x = variables.add(-1..=1);
    // Each level mentions the one below twice, so a walk that forgets what it saw never ends.
    let nested = (0..30_000).fold(x.abs(), |inner, _| maximum([&inner, &inner]));
    let solver =
        Solver::with_constraints(&variables, |rules| rules.linear(nested.clone().equals(0)))?;
    for inference in [Inference::Full, Inference::None] {
        let only = solver.search().inference(inference).solve()?.solution().unwrap();
        assert_eq!((only[x], only.value_of(&nested + 1)?), (0, 1));
    }
    Ok(())
}

#[test]
fn an_empty_domain_shows_no_value_to_a_lookup() -> Result<(), ModelError> {
    let mut variables = Variables::<Shift>::new();
    let day = variables.add([]);
    let solver = Solver::with_constraints(&variables, |rules| {
        rules.penalize(rules.lookup(day, |_| -> u8 { unreachable!("there is no value") }));
        rules.soft(1, |wish| wish.predicate([day], |_| unreachable!("there is no value")));
    })?;
    assert!(solver.search().minimize_penalties()?.best().is_none());
    Ok(())
}

#[test]
fn expressions_and_solutions_cross_threads_and_unwinding() {
    fn is_plain<T: Send + Sync + UnwindSafe + RefUnwindSafe>(_: &T) {}
    let mut variables = Variables::new();
    let x = variables.add(4..=4);
    let only: Solution<_> =
        Solver::new(&variables).unwrap().search().solve().unwrap().solution().unwrap();
    let square = x * x;
    is_plain(&(&only, &square));
    assert_eq!(std::thread::spawn(move || only.value_of(square)).join().unwrap(), Ok(16));
}
