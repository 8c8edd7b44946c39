//! Random nested expressions, with their values by definition, and the questions that take them.

use proptest::collection::vec;
use proptest::prelude::*;

use super::model::{Model, Row, Values};
use super::modes::{Mode, rows};
use crate::{
    Comparison, Constraints, Csp, Domain, Expr, Inference, Optimum, Solver, count_of, element,
    holds, lookup, maximum, minimum, sum, var,
};

const VARIABLES: usize = 3;

#[derive(Clone, Debug)]
enum Number {
    Constant(i64),
    Variable(usize),
    Count(Vec<usize>, i64),
    Holds(usize, i64),
    /// The value picks from the list, cyclically.
    Lookup(usize, Vec<i64>),
    Weighted(Vec<(i64, Number)>),
    Least(Vec<Number>),
    Greatest(Vec<Number>),
    Distinct(Vec<Number>),
    /// The values pick from the list, by way of `Constraints::compute` if that is at hand.
    Computed(Vec<usize>, Vec<i64>),
    Abs(Box<Number>),
    Binary(char, Box<[Number; 2]>),
    Element(Vec<Number>, Box<Number>),
    /// Whether it holds, by way of `Constraints::holds` if that is at hand.
    Truth(Box<Claim>),
}

#[derive(Clone, Debug)]
enum Claim {
    Compare(Number, &'static str, Number),
    Within(Number, i64, i64),
    Not(Box<Claim>),
    Either(Box<[Claim; 2]>),
}

fn cyclic(list: &[i64], value: i64) -> i64 {
    list[usize::try_from(value + 100).unwrap() % list.len()]
}

/// A value type, and how a test states numbers in it.
trait Value: Clone + Ord + Send + Sync + 'static {
    fn of(number: i64) -> Self;
    fn number(&self) -> i64;
    fn variable(variable: usize) -> Expr<usize>;
}

impl Value for i64 {
    fn of(number: i64) -> Self {
        number
    }

    fn number(&self) -> i64 {
        *self
    }

    fn variable(variable: usize) -> Expr<usize> {
        var(variable)
    }
}

/// A value that the solver cannot take for a number.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Tag(i64);

impl Value for Tag {
    fn of(number: i64) -> Self {
        Self(number)
    }

    fn number(&self) -> i64 {
        self.0
    }

    fn variable(variable: usize) -> Expr<usize> {
        lookup(variable, Self::number)
    }
}

struct Tagged(Vec<Values>);

impl Csp for Tagged {
    type Variable = usize;
    type Value = Tag;

    fn variables(&self) -> impl IntoIterator<Item = usize> {
        0..self.0.len()
    }

    fn domain(&self, &var: &usize) -> Domain<Tag> {
        self.0[var].listed().into_iter().map(Tag).collect()
    }

    fn constraints(&self, _: &mut Constraints<Self>) {}
}

impl Number {
    fn value(&self, row: &[i64]) -> Option<i64> {
        let all = |list: &[Self]| list.iter().map(|one| one.value(row)).collect::<Option<Vec<_>>>();
        match self {
            Self::Constant(constant) => Some(*constant),
            Self::Variable(at) => Some(row[*at]),
            Self::Count(list, value) => {
                Some(list.iter().map(|&at| i64::from(row[at] == *value)).sum())
            }
            Self::Holds(at, value) => Some((row[*at] == *value).into()),
            Self::Lookup(at, list) => Some(cyclic(list, row[*at])),
            Self::Weighted(terms) => terms.iter().map(|(by, one)| Some(by * one.value(row)?)).sum(),
            Self::Least(list) => all(list)?.into_iter().min(),
            Self::Greatest(list) => all(list)?.into_iter().max(),
            Self::Distinct(list) => {
                Some(std::collections::BTreeSet::from_iter(all(list)?).len() as i64)
            }
            Self::Computed(vars, list) => {
                Some(cyclic(list, vars.iter().fold(0, |key, &at| 2 * key + row[at])))
            }
            Self::Abs(inner) => inner.value(row).map(i64::abs),
            Self::Binary(sign, sides) => match (sign, sides[0].value(row)?, sides[1].value(row)?) {
                ('*', a, b) => Some(a * b),
                ('/', a, b) => a.checked_div(b),
                (_, a, b) => a.checked_rem(b),
            },
            Self::Element(list, index) => {
                all(list)?.get(usize::try_from(index.value(row)?).ok()?).copied()
            }
            Self::Truth(claim) => Some(claim.is_true(row).into()),
        }
    }

    fn expr<C>(&self, rules: &mut Option<&mut Constraints<C>>) -> Expr<usize>
    where
        C: Csp<Variable = usize, Value: Value>,
    {
        let mut all = |list: &[Self]| list.iter().map(|one| one.expr(rules)).collect::<Vec<_>>();
        match self {
            Self::Constant(constant) => constant.into(),
            Self::Variable(at) => C::Value::variable(*at),
            Self::Count(list, value) => count_of(list, C::Value::of(*value)),
            Self::Holds(at, value) => holds(at, C::Value::of(*value)),
            Self::Lookup(at, list) => {
                let list = list.clone();
                let number = move |value: &C::Value| cyclic(&list, value.number());
                match rules {
                    Some(rules) => rules.lookup(at, number),
                    None => lookup(at, number),
                }
            }
            Self::Weighted(terms) => sum(terms.iter().map(|(by, one)| by * one.expr(rules))),
            Self::Least(list) => minimum(all(list)),
            Self::Greatest(list) => maximum(all(list)),
            Self::Distinct(list) => crate::count_distinct(all(list)),
            Self::Computed(vars, list) => match (rules, list.clone()) {
                (Some(rules), list) => rules.compute(vars, move |values| {
                    let key = values.iter().fold(0, |key, value| 2 * key + value.number());
                    i8::try_from(cyclic(&list, key)).unwrap()
                }),
                (None, list) => {
                    let key = vars
                        .iter()
                        .fold(Expr::from(0), |key, &at| 2 * key + C::Value::variable(at));
                    element(list.iter().copied(), (key + 100) % list.len())
                }
            },
            Self::Abs(inner) => inner.expr(rules).abs(),
            Self::Binary('*', sides) => sides[0].expr(rules) * sides[1].expr(rules),
            Self::Binary('/', sides) => sides[0].expr(rules) / sides[1].expr(rules),
            Self::Binary(_, sides) => sides[0].expr(rules) % sides[1].expr(rules),
            Self::Element(list, index) => element(all(list), index.expr(rules)),
            Self::Truth(claim) => match rules {
                Some(rules) => rules.holds(|rules| claim.post(rules)),
                None => claim.comparison::<C>(&mut None).holds(),
            },
        }
    }

    /// The expression as it is written outside a model.
    fn free<C: Csp<Variable = usize, Value: Value>>(&self) -> Expr<usize> {
        self.expr::<C>(&mut None)
    }
}

impl Claim {
    fn is_true(&self, row: &[i64]) -> bool {
        match self {
            Self::Compare(a, sign, b) => a.value(row).zip(b.value(row)).is_some_and(|(a, b)| {
                sign.contains(if a < b {
                    '<'
                } else if a == b {
                    '='
                } else {
                    '>'
                })
            }),
            Self::Within(number, from, to) => {
                number.value(row).is_some_and(|n| *from <= n && n < *to)
            }
            Self::Not(claim) => !claim.is_true(row),
            Self::Either(claims) => claims.iter().any(|claim| claim.is_true(row)),
        }
    }

    fn comparison<C>(&self, rules: &mut Option<&mut Constraints<C>>) -> Comparison<usize>
    where
        C: Csp<Variable = usize, Value: Value>,
    {
        match self {
            Self::Compare(a, sign, b) => match (a.expr(rules), *sign, b.expr(rules)) {
                (a, "=", b) => a.equals(b),
                (a, "<>", b) => a.differs_from(b),
                (a, "<=", b) => a.at_most(b),
                (a, ">=", b) => a.at_least(b),
                (a, "<", b) => a.less_than(b),
                (a, _, b) => a.greater_than(b),
            },
            Self::Within(number, from, to) => number.expr(rules).within(*from..*to),
            Self::Not(claim) => claim.comparison(rules).holds().equals(0),
            Self::Either(claims) => {
                sum(claims.iter().map(|claim| claim.comparison(rules).holds())).within(1..)
            }
        }
    }

    fn post<C: Csp<Variable = usize, Value: Value>>(&self, rules: &mut Constraints<C>) {
        match self {
            Self::Not(claim) => rules.not(|rules| claim.post(rules)),
            Self::Either(claims) => {
                rules.any_of(|rules| claims.iter().for_each(|one| one.post(rules)))
            }
            _ => {
                let comparison = self.comparison(&mut Some(rules));
                rules.linear(comparison)
            }
        };
    }
}

fn comparison(number: BoxedStrategy<Number>) -> BoxedStrategy<Claim> {
    let sign = proptest::sample::select(&["=", "<>", "<=", ">=", "<", ">"][..]);
    let right = prop_oneof![(-1..4_i64).prop_map(Number::Constant), number.clone()];
    prop_oneof![
        3 => (number.clone(), sign, right).prop_map(|(a, sign, b)| Claim::Compare(a, sign, b)),
        1 => (number, -3..3_i64, 0..5_i64).prop_map(|(n, from, more)| Claim::Within(n, from, from + more)),
    ]
    .boxed()
}

fn number() -> BoxedStrategy<Number> {
    let (at, value) = (0..VARIABLES, -1..3_i64);
    let leaf = prop_oneof![
        (-3..4_i64).prop_map(Number::Constant),
        at.clone().prop_map(Number::Variable),
        at.clone().prop_map(Number::Variable),
        (vec(at.clone(), 0..5), value.clone()).prop_map(|(list, value)| Number::Count(list, value)),
        (at.clone(), value).prop_map(|(at, value)| Number::Holds(at, value)),
        (vec(at.clone(), 0..4), vec(-4..6_i64, 1..6))
            .prop_map(|(vars, list)| Number::Computed(vars, list)),
        (at, vec(-4..6_i64, 1..5)).prop_map(|(at, list)| Number::Lookup(at, list)),
    ];
    leaf.prop_recursive(3, 10, 3, |inner| {
        let (list, sign) = (vec(inner.clone(), 1..4), proptest::sample::select(&['*', '/', '%'][..]));
        let binary = (sign, [inner.clone(), inner.clone()]);
        prop_oneof![
            3 => vec((-2..3_i64, inner.clone()), 0..4).prop_map(Number::Weighted),
            1 => list.clone().prop_map(Number::Least),
            1 => list.clone().prop_map(Number::Greatest),
            1 => vec(inner.clone(), 0..4).prop_map(Number::Distinct),
            1 => inner.clone().prop_map(|inner| Number::Abs(inner.into())),
            3 => binary.prop_map(|(sign, sides)| Number::Binary(sign, sides.into())),
            1 => (list, inner.clone()).prop_map(|(list, index)| Number::Element(list, index.into())),
            1 => comparison(inner).prop_map(|claim| Number::Truth(claim.into())),
        ]
    })
    .boxed()
}

fn claim() -> impl Strategy<Value = Claim> {
    let plain = comparison(number());
    prop_oneof![
        3 => plain.clone(),
        1 => plain.clone().prop_map(|claim| Claim::Not(claim.into())),
        1 => [plain.clone(), plain].prop_map(|claims| Claim::Either(claims.into())),
    ]
}

/// A model without constraints.
fn space() -> impl Strategy<Value = Model> {
    let values = prop_oneof![
        (-3..2_i64, 0..7_i64).prop_map(|(min, more)| Values::Range(min, min + more)),
        vec(-3..5_i64, 1..6).prop_map(Values::List),
    ];
    vec(values, VARIABLES).prop_map(|domains| Model { domains, specs: Vec::new() })
}

fn compiled<C: Csp<Variable = usize, Value: Value>>(space: &C, claims: &[Claim]) -> Solver<C> {
    Solver::with_constraints(space, |rules| claims.iter().for_each(|claim| claim.post(rules)))
        .unwrap()
}

fn solutions(space: &Model, claims: &[Claim]) -> Vec<Row> {
    let mut rows = space.brute_force();
    rows.retain(|row| claims.iter().all(|claim| claim.is_true(row)));
    rows
}

fn row_of(values: &[impl Value]) -> Row {
    values.iter().map(Value::number).collect()
}

fn costs(objectives: &[Number], row: &[i64]) -> Option<Vec<i64>> {
    objectives.iter().map(|objective| objective.value(row)).collect()
}

/// A wish costs its number if the claim is false, and a penalty always.
type Wish = (Option<Claim>, Number, i32);

fn cost_of((claim, weight, _): &Wish, row: &[i64]) -> Option<i64> {
    Some(weight.value(row)? * i64::from(!claim.as_ref().is_some_and(|claim| claim.is_true(row))))
}

fn by_priority(wishes: &[Wish], row: &[i64]) -> Option<Vec<i64>> {
    let total =
        |level| wishes.iter().filter(|wish| wish.2 == level).map(|wish| cost_of(wish, row)).sum();
    [1, 0, -1].into_iter().map(total).collect()
}

fn check_penalties<C: Csp<Variable = usize, Value: Value>>(
    space: &C,
    all: &[Row],
    wishes: &[Wish],
) {
    let solver = Solver::with_constraints(space, |rules| {
        for (index, (claim, weight, priority)) in wishes.iter().enumerate() {
            let weight = weight.expr(&mut Some(rules));
            let posted = match claim {
                Some(claim) => rules.soft(weight, |rules| claim.post(rules)),
                None => rules.penalize(weight),
            };
            posted.priority(*priority).named(index.to_string());
        }
    });
    let least = all.iter().filter_map(|row| by_priority(wishes, row)).min();
    let solver = solver.unwrap();
    match solver.search().minimize_penalties().unwrap() {
        Optimum::Proved(best, total) => {
            let mut unstarted = solver.search().node_limit(0);
            _ = unstarted.minimize_penalties().unwrap();
            assert!(unstarted.bound().is_none_or(|bound| bound <= total));
            let row = row_of(best.values());
            assert_eq!(by_priority(wishes, &row), least);
            assert_eq!(total, least.unwrap().iter().sum());
            let paid =
                wishes.iter().enumerate().map(|(at, wish)| (at, cost_of(wish, &row).unwrap()));
            let listed = best.penalties();
            let listed =
                listed.iter().map(|one| (one.name().unwrap().parse().unwrap(), one.cost()));
            assert!(listed.eq(paid.filter(|&(_, cost)| cost != 0)));
        }
        other => assert!(matches!(other, Optimum::Unsolvable) && least.is_none()),
    }
}

proptest! {
    #![proptest_config(super::config())]

    #[test]
    fn comparisons_of_terms_have_their_solutions(
        space in space(), claims in vec(claim(), 1..3), modes in [Mode::any(), Mode::any(), Mode::any()],
    ) {
        let (solver, expected) = (compiled(&space, &claims), solutions(&space, &claims));
        for mode in modes {
            prop_assert_eq!(&rows(mode.search(&solver)), &expected, "{:?}", mode);
        }
        let tagged = compiled(&Tagged(space.domains), &claims);
        for inference in [Inference::Full, Inference::ForwardChecking] {
            let found = tagged.search().inference(inference).solutions().unwrap();
            let mut found: Vec<_> = found.map(|solution| row_of(solution.values())).collect();
            found.sort_unstable();
            prop_assert_eq!(&found, &expected);
        }
        if let Some(found) = tagged.search().node_limit(200).anneal().unwrap().solution() {
            prop_assert!(expected.contains(&row_of(found.values())));
        }
    }

    #[test]
    fn a_solution_tells_the_value_of_any_expression(space in space(), number in number()) {
        let mut posted = Expr::default();
        let solver = Solver::with_constraints(&space, |rules| posted = number.expr(&mut Some(rules)));
        let (solver, free) = (solver.unwrap(), number.free::<Model>());
        for solution in solver.search().solutions().unwrap() {
            let expected = number.value(solution.values());
            prop_assert_eq!(solution.value_of(&posted).ok(), expected);
            prop_assert_eq!(solution.value_of(&free).ok(), expected);
        }
    }

    #[test]
    fn objectives_are_minimized_in_order(
        space in space(), claims in vec(claim(), 0..2), objectives in vec(number(), 1..4), mode in Mode::any(),
    ) {
        let all = solutions(&space, &claims);
        let least = all.iter().filter_map(|row| costs(&objectives, row)).min();
        let plain = mode.search(&compiled(&space, &claims)).minimize_in_order(objectives.iter().map(Number::free::<Model>));
        let tagged = compiled(&Tagged(space.domains), &claims).search().minimize_in_order(objectives.iter().map(Number::free::<Tagged>));
        for optimum in [plain.unwrap().map(|best| row_of(best.values())), tagged.unwrap().map(|best| row_of(best.values()))] {
            match (optimum, &least) {
                (Optimum::Proved(row, first), Some(least)) => {
                    prop_assert!(all.contains(&row));
                    prop_assert_eq!((&costs(&objectives, &row).unwrap(), first), (least, least[0]));
                }
                (optimum, least) => prop_assert_eq!((optimum, least), (Optimum::Unsolvable, &None)),
            }
        }
    }

    #[test]
    fn penalties_are_minimized_and_listed(
        space in space(),
        wishes in vec((proptest::option::weighted(0.7, claim()), prop_oneof![(1..5_i64).prop_map(Number::Constant), number()], -1..2), 0..4),
    ) {
        let all = space.brute_force();
        check_penalties(&space, &all, &wishes);
        check_penalties(&Tagged(space.domains), &all, &wishes);
    }
}
