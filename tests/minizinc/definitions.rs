//! What each constraint means, on the values of its arguments.

/// A constraint's name, the kinds of its arguments, and its test.
///
/// The kinds are `i` and `b` for an integer and a Boolean, `k` and `l` for constant ones, `n` for a
/// constant that is not negative, `v` for that or a variable, `f` for a first index, and `s` for a
/// set. A capital is an array. All in one constraint are equally long, but for `J`, of integers, and
/// `C`, of Booleans. `T` is the cells of a table, and `A` the transitions of an automaton with two
/// states, the symbols `S` and the start `1`. The value of a scalar is a list of one.
pub(crate) type Definition = (&'static str, &'static str, fn(&[Vec<i64>]) -> bool);

fn dot(x: &[Vec<i64>]) -> i64 {
    x[0].iter().zip(&x[1]).map(|(a, b)| a * b).sum()
}

fn at(items: &[i64], position: i64) -> Option<i64> {
    items.get(usize::try_from(position).ok()?).copied()
}

fn element(x: &[Vec<i64>]) -> bool {
    at(&x[1], x[0][0] - 1) == Some(x[2][0])
}

fn power(x: &[Vec<i64>]) -> bool {
    let raised = (0..x[1][0].abs()).map(|_| x[0][0]).product();
    Some(x[2][0]) == if x[1][0] < 0 { 1_i64.checked_div(raised) } else { Some(raised) }
}

fn times(values: &[i64], wanted: i64) -> i64 {
    values.iter().map(|&value| i64::from(value == wanted)).sum()
}

/// They have reified and half-reified forms.
pub(crate) const BUILTINS: &[Definition] = &[
    ("int_eq", "ii", |x| x[0] == x[1]),
    ("int_ne", "ii", |x| x[0] != x[1]),
    ("int_le", "ii", |x| x[0] <= x[1]),
    ("int_lt", "ii", |x| x[0] < x[1]),
    ("int_lin_eq", "KIk", |x| dot(x) == x[2][0]),
    ("int_lin_ne", "KIk", |x| dot(x) != x[2][0]),
    ("int_lin_le", "KIk", |x| dot(x) <= x[2][0]),
    ("int_plus", "iii", |x| x[0][0] + x[1][0] == x[2][0]),
    ("int_times", "iii", |x| x[0][0] * x[1][0] == x[2][0]),
    ("int_div", "iii", |x| x[0][0].checked_div(x[1][0]) == Some(x[2][0])),
    ("int_mod", "iii", |x| x[0][0].checked_rem(x[1][0]) == Some(x[2][0])),
    ("int_pow", "iii", power),
    ("int_pow_fixed", "iki", power),
    ("int_abs", "ii", |x| x[0][0].abs() == x[1][0]),
    ("int_max", "iii", |x| x[0][0].max(x[1][0]) == x[2][0]),
    ("int_min", "iii", |x| x[0][0].min(x[1][0]) == x[2][0]),
    ("array_int_maximum", "iI", |x| x[1].iter().max() == Some(&x[0][0])),
    ("array_int_minimum", "iI", |x| x[1].iter().min() == Some(&x[0][0])),
    ("array_int_element", "iKi", element),
    ("array_var_int_element", "iIi", element),
    ("array_bool_element", "iLb", element),
    ("array_var_bool_element", "iBb", element),
    ("set_in", "is", |x| x[1].contains(&x[0][0])),
    ("bool2int", "bi", |x| x[0] == x[1]),
    ("bool_eq", "bb", |x| x[0] == x[1]),
    ("bool_not", "bb", |x| x[0] != x[1]),
    ("bool_xor", "bb", |x| x[0] != x[1]),
    ("bool_le", "bb", |x| x[0] <= x[1]),
    ("bool_lt", "bb", |x| x[0] < x[1]),
    ("bool_and", "bb", |x| x[0][0] + x[1][0] == 2),
    ("bool_or", "bb", |x| x[0][0] + x[1][0] > 0),
    ("array_bool_and", "B", |x| !x[0].contains(&0)),
    ("array_bool_or", "B", |x| x[0].contains(&1)),
    ("array_bool_xor", "B", |x| times(&x[0], 1) % 2 == 1),
    ("bool_clause", "BC", |x| x[0].contains(&1) || x[1].contains(&0)),
    ("bool_lin_eq", "KBi", |x| dot(x) == x[2][0]),
    ("bool_lin_le", "KBk", |x| dot(x) <= x[2][0]),
];

/// Those whose reified form has no suffix.
pub(crate) const CONNECTIVES: [&str; 5] =
    ["bool_and", "bool_or", "bool_xor", "array_bool_and", "array_bool_or"];

/// The number of steps from a position back to itself.
fn cycle(successors: &[i64], first: i64, from: i64) -> Option<usize> {
    let walk = std::iter::successors(Some(from), |&node| at(successors, node - first));
    walk.skip(1).take(successors.len()).position(|node| node == from).map(|steps| steps + 1)
}

fn are_amounts(values: &[i64]) -> bool {
    values.iter().all(|&value| value >= 0)
}

/// The load is highest when some task starts.
fn peak(starts: &[i64], durations: &[i64], demand: impl Fn(usize) -> i64) -> i64 {
    let load = |time: &i64| {
        let running =
            (0..starts.len()).filter(|&i| (starts[i]..starts[i] + durations[i]).contains(time));
        running.map(&demand).sum()
    };
    starts.iter().map(load).max().unwrap_or(0)
}

pub(crate) const GLOBALS: &[Definition] = &[
    ("arcwise_all_different", "I", |x| x[0].iter().all(|&value| times(&x[0], value) == 1)),
    ("arcwise_table", "IT", |x| x[1].chunks(x[0].len()).any(|row| row == x[0])),
    ("arcwise_regular", "ISA1s", |x| {
        let step = |state: i64, symbol: &i64| {
            let column = x[1].iter().position(|known| known == symbol)?;
            let next = x[2].chunks(x[1].len()).nth(usize::try_from(state - 1).ok()?)?[column];
            (next != 0).then_some(next)
        };
        x[0].iter().try_fold(x[3][0], step).is_some_and(|state| x[4].contains(&state))
    }),
    ("arcwise_count", "Iki", |x| times(&x[0], x[1][0]) == x[2][0]),
    ("arcwise_global_cardinality", "JKKN", |x| {
        (0..x[1].len()).all(|i| (x[2][i]..=x[3][i]).contains(&times(&x[0], x[1][i])))
    }),
    ("arcwise_lex_less", "IJ", |x| x[0] < x[1]),
    ("arcwise_lex_lesseq", "IJ", |x| x[0] <= x[1]),
    ("arcwise_circuit", "If", |x| {
        x[0].is_empty() || cycle(&x[0], x[1][0], x[1][0]) == Some(x[0].len())
    }),
    ("arcwise_subcircuit", "If", |x| {
        let moved = || (x[1][0]..).zip(&x[0]).filter(|&(node, &next)| node != next);
        moved().all(|(node, _)| cycle(&x[0], x[1][0], node) == Some(moved().count()))
    }),
    ("arcwise_inverse", "IfIf", |x| {
        (x[3][0]..).zip(&x[0]).all(|(position, value)| at(&x[2], value - x[1][0]) == Some(position))
    }),
    ("arcwise_all_different_except", "Ik", |x| {
        x[0].iter().all(|&value| value == x[1][0] || times(&x[0], value) == 1)
    }),
    ("arcwise_no_overlap", "IVB", |x| {
        are_amounts(&x[1]) && peak(&x[0], &x[1], |task| x[2][task]) <= 1
    }),
    ("arcwise_cumulative", "IVBVv", |x| {
        are_amounts(&x[1])
            && are_amounts(&x[3])
            && peak(&x[0], &x[1], |task| x[2][task] * x[3][task]) <= x[4][0]
    }),
    ("arcwise_no_overlap_2d", "IIVV", |x| {
        let mut covered = std::collections::BTreeSet::new();
        let cells = |i: usize| {
            (0..x[2][i] * x[3][i]).map(move |n| (x[0][i] + n % x[2][i], x[1][i] + n / x[2][i]))
        };
        are_amounts(&x[2])
            && are_amounts(&x[3])
            && (0..x[0].len()).flat_map(cells).all(|cell| covered.insert(cell))
    }),
    ("arcwise_bin_packing", "IfNJ", |x| {
        let load =
            |bin| x[0].iter().zip(&x[2]).filter(|item| *item.0 == bin).map(|item| item.1).sum();
        x[0].iter().all(|bin| at(&x[3], bin - x[1][0]).is_some())
            && (x[1][0]..).zip(&x[3]).all(|(bin, &due)| due == load(bin))
    }),
];
