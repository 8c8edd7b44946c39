//! The functions that make numbers of values, and of lists of numbers.

use super::erased::{AnyLookup, AnyValue};
use super::{Atom, Expr, Kind, Operator, sum};
use crate::problem::{Arg, Operand, resolve};
use crate::value::{Number, Seal};

/// How many of the variables take the value. A variable listed twice counts twice.
///
/// The expression keeps the value, so pass it by value. If it is not of the model's value type (a `&str`
/// will do for a `String`), you get a [`ModelError`](crate::ModelError) when the expression is used.
///
/// ```
/// # use arcwise::{Count, Solver, Variables, count_of};
/// let mut variables = Variables::new();
/// let week = variables.add_many(4, ["day", "night"]);
/// let solver = Solver::with_constraints(&variables, |rules| {
///     rules.linear(count_of(&week, "night").less_than(count_of(&week, "day")));
/// })?;
/// assert_eq!(solver.search().count()?, Count::Exact(5));
/// # Ok::<(), arcwise::ModelError>(())
/// ```
pub fn count_of<K: Clone>(
    variables: impl IntoIterator<Item: Arg<K>>,
    value: impl Send + Sync + 'static,
) -> Expr<K> {
    let variables = variables.into_iter().map(|variable| resolve(&variable).into_owned());
    Expr::term(Kind::Count(variables.collect(), AnyValue::new(value)), Vec::new())
}

/// 1 if the variable takes the value, and 0 if not. The value is passed as to [`count_of`].
///
/// For whether any other constraint holds, see [`Constraints::holds`](crate::Constraints::holds).
///
/// ```
/// # use arcwise::{Solver, Variables, holds};
/// let mut variables = Variables::new();
/// let roof = variables.add(["steel", "glass"]);
/// let surcharge = 900 * holds(roof, "glass");
/// let dearest = Solver::new(&variables)?.search().maximize(surcharge)?.best();
/// assert_eq!(dearest.map(|(car, price)| (car[roof], price)), Some(("glass", 900)));
/// # Ok::<(), arcwise::ModelError>(())
/// ```
pub fn holds<K: Clone>(variable: impl Arg<K>, value: impl Send + Sync + 'static) -> Expr<K> {
    count_of([variable], value)
}

/// How many different values there are among some variables, which may have values of any type, or among
/// some expressions.
///
/// ```
/// # use arcwise::{Solver, Variables, count_distinct};
/// let mut variables = Variables::new();
/// let rooms = [["hall", "lab"], ["lab", "gym"], ["gym", "attic"]].map(|it| variables.add(it));
/// let fewest = Solver::new(&variables)?.search().minimize(count_distinct(rooms))?.best();
/// assert_eq!(fewest.map(|(_, rooms)| rooms), Some(2));
/// # Ok::<(), arcwise::ModelError>(())
/// ```
pub fn count_distinct<K: Clone>(operands: impl IntoIterator<Item: Operand<K>>) -> Expr<K> {
    let operands = expressions(operands);
    let variable = |operand: &Expr<K>| match (operand.terms.iter().next(), operand.terms.len()) {
        (Some((Atom::Variable(variable), 1)), 1) if operand.constant == Some(0) => {
            Some(variable.clone())
        }
        _ => None,
    };
    match operands.iter().map(variable).collect() {
        Some(variables) => Expr::term(Kind::Distinct(variables), Vec::new()),
        None => Expr::applying(Operator::Distinct, operands),
    }
}

/// The number that a function gives for the variable's value, which may be of any type.
///
/// The function is called for each value of the variable's domain, which may have at most 65,536 values. A
/// closure must name the type of its parameter and own what it captures.
/// [`Constraints::lookup`](crate::Constraints::lookup) needs neither.
///
/// ```
/// # use arcwise::{Solver, Variables, lookup};
/// #[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
/// enum Engine { Petrol, Hybrid, Electric }
///
/// fn price(engine: &Engine) -> u32 {
///     match engine { Engine::Petrol => 0, Engine::Hybrid => 2500, Engine::Electric => 6000 }
/// }
///
/// let mut variables = Variables::new();
/// let engine = variables.add([Engine::Petrol, Engine::Hybrid, Engine::Electric]);
/// let solver = Solver::with_constraints(&variables, |rules| {
///     rules.linear(lookup(engine, price).within(1000..=5000));
/// })?;
/// let car = solver.search().solve()?.solution().expect("one fits");
/// assert_eq!(car[engine], Engine::Hybrid);
/// # Ok::<(), arcwise::ModelError>(())
/// ```
pub fn lookup<K: Clone, V: 'static, N: Number>(
    variable: impl Arg<K>,
    number: impl Fn(&V) -> N + Send + Sync + 'static,
) -> Expr<K> {
    let function = AnyLookup::new(move |value| Some(N::to_wide(number(value), Seal)));
    Expr::term(Kind::Lookup(resolve(&variable).into_owned(), function), Vec::new())
}

/// The greatest of some variables or expressions. An empty list is an error where it is used.
///
/// ```
/// # use arcwise::{Solver, Variables, maximum};
/// let mut variables = Variables::new();
/// let [wash, dry] = [(); 2].map(|()| variables.add(0..=10));
/// let solver = Solver::with_constraints(&variables, |rules| rules.linear((wash + 2).at_most(dry)))?;
/// let done = solver.search().minimize(maximum([wash + 2, dry + 3]))?.best();
/// assert_eq!(done.map(|(_, hour)| hour), Some(5));
/// # Ok::<(), arcwise::ModelError>(())
/// ```
pub fn maximum<K: Clone>(operands: impl IntoIterator<Item: Operand<K>>) -> Expr<K> {
    Expr::applying(Operator::Maximum, expressions(operands))
}

/// The least of some variables or expressions, as [`maximum`] is the greatest.
pub fn minimum<K: Clone>(operands: impl IntoIterator<Item: Operand<K>>) -> Expr<K> {
    Expr::applying(Operator::Minimum, expressions(operands))
}

fn expressions<K: Clone>(operands: impl IntoIterator<Item: Operand<K>>) -> Vec<Expr<K>> {
    operands.into_iter().map(|operand| sum([operand])).collect()
}

/// `items[index]`, counting from 0, where the items are integers or expressions. With an index
/// outside the list it has [no value](Expr#expressions-without-a-value). An empty list is an error
/// where it is used.
///
/// ```
/// # use arcwise::{Solver, Variables, element};
/// let mut variables = Variables::new();
/// let month = variables.add(1..=4);
/// let days = element([31, 28, 31, 30], month - 1);
/// let shortest = Solver::new(&variables)?.search().minimize(days)?.best();
/// assert_eq!(shortest.map(|(found, days)| (found[month], days)), Some((2, 28)));
/// # Ok::<(), arcwise::ModelError>(())
/// ```
pub fn element<K>(
    items: impl IntoIterator<Item: Into<Expr<K>>>,
    index: impl Into<Expr<K>>,
) -> Expr<K> {
    // A table of constants is often long and repeated, so it is kept as plain numbers.
    let (mut items, mut numbers) = (items.into_iter().map(Into::into), Vec::<i64>::new());
    let other = items.find(|item: &Expr<K>| {
        let number =
            item.constant.filter(|_| item.terms.is_empty()).and_then(|it| i64::try_from(it).ok());
        numbers.extend(number);
        number.is_none()
    });
    if other.is_none() && !numbers.is_empty() {
        return Expr::term(Kind::Listed(numbers), vec![index.into()]);
    }
    let rest = other.map(|other| std::iter::once(other).chain(items)).into_iter().flatten();
    let operands = numbers.into_iter().map(Expr::from).chain(rest).chain([index.into()]);
    Expr::applying(Operator::Element, operands.collect())
}
