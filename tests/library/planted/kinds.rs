//! Long constraints of each kind, made to hold for the planted values.

use std::collections::BTreeSet;
use std::rc::Rc;

use arcwise::{Constraints, Expr, Strength, Var};
use fastrand::Rng;

use super::model::{Model, Rule};
use crate::problems::Integers;

/// Both closures get only the scope: its variables, or its values.
pub(super) fn rule<P>(
    model: &Model,
    kind: &'static str,
    scope: Vec<usize>,
    post: impl Fn(&mut Constraints<Integers>, &[Var]) -> P + 'static,
    holds: impl Fn(&[i64]) -> bool + 'static,
) -> Rule {
    let (handles, own): (Vec<_>, _) =
        (scope.iter().map(|&v| model.handles[v]).collect(), scope.clone());
    Rule {
        kind,
        scope,
        post: Rc::new(move |rules| _ = post(rules, &handles)),
        holds: Rc::new(move |values| holds(&Vec::from_iter(own.iter().map(|&var| values[var])))),
    }
}

pub(super) fn planted(model: &Model, scope: &[usize]) -> Vec<i64> {
    scope.iter().map(|&var| model.planted[var]).collect()
}

pub(super) fn pick(pool: &[usize], count: usize, rng: &mut Rng) -> Vec<usize> {
    let mut scope = rng.choose_multiple(pool.iter().copied(), count);
    rng.shuffle(&mut scope);
    scope
}

fn are_distinct<T: Ord>(items: impl IntoIterator<Item = T>) -> bool {
    let mut seen = BTreeSet::new();
    items.into_iter().all(|item| seen.insert(item))
}

fn at(values: &[i64], position: i64) -> Option<i64> {
    values.get(usize::try_from(position).ok()?).copied()
}

fn occurrences(values: &[i64], value: i64) -> usize {
    values.iter().filter(|&&own| own == value).count()
}

fn all_different(model: &Model, scope: Vec<usize>, strength: Option<Strength>) -> Rule {
    let post = move |rules: &mut Constraints<Integers>, vars: &[Var]| {
        let posted = rules.all_different(vars);
        if let Some(strength) = strength {
            posted.strength(strength);
        }
    };
    rule(model, "all_different", scope, post, |values| are_distinct(values))
}

fn linear(model: &Model, scope: Vec<usize>, rng: &mut Rng) -> Rule {
    let weights: Vec<_> = scope.iter().map(|_| rng.i64(-3..6)).collect();
    let own = weights.clone();
    let total = move |values: &[i64]| values.iter().zip(&own).map(|(v, w)| v * w).sum::<i64>();
    let slack = rng.choice([0, 3, 10, 40]).unwrap();
    let bound = total(&planted(model, &scope)) + slack;
    let post = move |rules: &mut Constraints<Integers>, vars: &[Var]| {
        let sum: Expr<Var> = vars.iter().zip(&weights).map(|(&var, &w)| w * var).sum();
        rules.linear(if slack == 0 { sum.equals(bound) } else { sum.at_most(bound) })
    };
    rule(model, "linear", scope, post, move |v| total(v) == bound || slack > 0 && total(v) < bound)
}

fn table(model: &Model, scope: Vec<usize>, rng: &mut Rng) -> Rule {
    let (own, allowed) = (planted(model, &scope), rng.u8(..4) > 0);
    let count = rng.choice([30, 700, 6000]).unwrap();
    let mut near = || Vec::from_iter(own.iter().map(|v| v + rng.i64(-3..4) * rng.i64(0..2)));
    let mut rows: BTreeSet<_> = (0..count).map(|_| near()).collect();
    rows.extend((0..count).map(|_| Vec::from_iter(own.iter().map(|v| v + rng.i64(-4..5)))));
    _ = if allowed { rows.insert(own) } else { rows.remove(&own) };
    let listed = rows.clone();
    let post = move |rules: &mut Constraints<Integers>, vars: &[Var]| match allowed {
        true => rules.table(vars, &listed),
        false => rules.forbidden_table(vars, &listed),
    };
    rule(model, "table", scope, post, move |values| rows.contains(values) == allowed)
}

fn cardinality(model: &Model, scope: Vec<usize>, rng: &mut Rng) -> Rule {
    let own = planted(model, &scope);
    let around = |n: usize| n.saturating_sub(rng.usize(..3))..=n + rng.usize(..3);
    let quotas: Vec<_> = (0..).zip((0..6).map(|v| occurrences(&own, v)).map(around)).collect();
    let listed = quotas.clone();
    let holds =
        move |values: &[i64]| quotas.iter().all(|q| q.1.contains(&occurrences(values, q.0)));
    rule(model, "cardinality", scope, move |r, v| r.global_cardinality(v, listed.clone()), holds)
}

/// The state is the sum so far, modulo a number. Some states do not accept.
fn regular(model: &Model, scope: Vec<usize>, rng: &mut Rng) -> Rule {
    let states = rng.choice([5, 40, 130]).unwrap();
    let end = planted(model, &scope).iter().sum::<i64>() % states;
    let accepts = move |state: i64| state == end || state % 3 > 0;
    let post = move |rules: &mut Constraints<Integers>, vars: &[Var]| {
        let moves =
            (0..states).flat_map(|from| (0..10).map(move |v| (from, v, (from + v) % states)));
        rules.regular(vars, 0, moves, (0..states).filter(|&state| accepts(state)))
    };
    let holds =
        move |v: &[i64]| v.iter().all(|&v| v < 10) && accepts(v.iter().sum::<i64>() % states);
    rule(model, "regular", scope, post, holds)
}

fn element(model: &mut Model, rng: &mut Rng) -> Rule {
    let (length, result) = (rng.choice([50, 700, 6000]).unwrap(), pick(&model.wide, 1, rng)[0]);
    let (place, own) = (rng.i64(0..length), model.planted[result]);
    let item = |position| {
        if position == place { own } else { own + rng.i64(-2..3) * rng.i64(0..3).pow(5) }
    };
    let items: Vec<_> = (0..length).map(item).collect();
    let (scope, listed) = (vec![model.add_range(-1, length, place), result], items.clone());
    let holds = move |values: &[i64]| at(&items, values[0]) == Some(values[1]);
    rule(model, "element", scope, move |r, v| r.element(&listed, v[0], v[1]), holds)
}

fn element_of(model: &mut Model, items: Vec<usize>, rng: &mut Rng) -> Rule {
    let place = rng.usize(..items.len());
    let index = model.add_range(0, items.len() as i64, place as i64);
    let result =
        model.add_range(-99, rng.choice([300, 9000]).unwrap(), model.planted[items[place]]);
    let scope = [vec![index, result], items].concat();
    let holds = |values: &[i64]| at(&values[2..], values[0]) == Some(values[1]);
    rule(model, "element_of", scope, |r, v| r.element_of(&v[2..], v[0], v[1]), holds)
}

fn maximum(model: &mut Model, items: Vec<usize>) -> Rule {
    let most = planted(model, &items).into_iter().max().unwrap();
    let scope = [vec![model.add_range(-9, 5000, most)], items].concat();
    rule(model, "max", scope, |r, v| r.max(&v[1..], v[0]), |v| v[1..].iter().max() == Some(&v[0]))
}

fn lex(model: &Model, mut scope: Vec<usize>) -> Rule {
    let (half, own) = (scope.len() / 2, planted(model, &scope));
    scope.truncate(2 * half);
    if own[..half] > own[half..2 * half] {
        scope.rotate_left(half);
    }
    let post =
        move |r: &mut Constraints<Integers>, v: &[Var]| r.lex_less_or_equal(&v[..half], &v[half..]);
    rule(model, "lex", scope, post, move |values| values[..half] <= values[half..])
}

fn cumulative(model: &Model, scope: Vec<usize>) -> Rule {
    let peak = |starts: &[i64]| {
        let load = |time| starts.iter().filter(|&&start| (start..start + 6).contains(time)).count();
        starts.iter().map(load).max().unwrap_or(0) as i64
    };
    let capacity = peak(&planted(model, &scope));
    let post = move |r: &mut Constraints<Integers>, v: &[Var]| {
        r.cumulative(v.iter().map(|&v| (v, 6, 1)), capacity)
    };
    rule(model, "cumulative", scope, post, move |starts| peak(starts) <= capacity)
}

fn tuples(model: &Model, mut scope: Vec<usize>) -> Rule {
    let mut seen = BTreeSet::new();
    scope = scope
        .chunks_exact(3)
        .filter(|own| seen.insert(planted(model, own)))
        .flatten()
        .copied()
        .collect();
    let holds = |values: &[i64]| are_distinct(values.chunks(3));
    rule(model, "tuples", scope, |r, v| r.all_different_tuples(v.chunks(3)), holds)
}

/// Those of some variables whose planted values differ, or are `exempt`.
fn thinned(model: &Model, mut scope: Vec<usize>, exempt: Option<i64>) -> Vec<usize> {
    let mut seen = BTreeSet::new();
    scope.retain(|&var| seen.insert(model.planted[var]) || Some(model.planted[var]) == exempt);
    scope
}

/// A constraint that holds for the planted values, on at most `longest` variables or so.
fn any_rule(model: &mut Model, longest: usize, rng: &mut Rng) -> Rule {
    let (narrow, wide) = (model.narrow.clone(), model.wide.clone());
    let (mixed, length) = ([&narrow[..], &wide].concat(), rng.usize(3..=longest));
    let mut some = |pool: &[usize], count| pick(pool, count, &mut rng.fork());
    let [few, narrow, wide, mixed] =
        [(&mixed, 2 + length % 4), (&narrow, length), (&wide, length), (&mixed, length)]
            .map(|(pool, count)| some(pool, count));
    match rng.u8(..14) {
        0 | 1 => linear(model, mixed, rng),
        2 => table(model, few, rng),
        3 => table(model, narrow.into_iter().take(5).collect(), rng),
        4 => cardinality(model, narrow, rng),
        5 => regular(model, narrow.into_iter().take(60).collect(), rng),
        6 => element(model, rng),
        7 => element_of(model, mixed, rng),
        8 => maximum(model, mixed),
        9 => lex(model, narrow),
        10 => cumulative(model, wide),
        11 => tuples(model, narrow),
        12 => {
            let holds = |values: &[i64]| are_distinct(values.iter().filter(|&&value| value != 0));
            let scope = thinned(model, mixed, Some(0));
            rule(model, "except", scope, |r, v| r.all_different_except(v, 0), holds)
        }
        _ => {
            let strengths = [None, Some(Strength::Bounds), Some(Strength::Matching)];
            all_different(model, thinned(model, wide, None), rng.choice(strengths).unwrap())
        }
    }
}

/// A fact about one variable, which may be true or false.
fn fact(model: &Model, rng: &mut Rng) -> Rule {
    let pool = if rng.bool() { &model.narrow } else { &model.wide };
    let scope = pick(pool, 1, rng);
    let value = model.planted[scope[0]] + rng.i64(-1..2);
    match rng.u8(..3) {
        0 => rule(model, "is", scope, move |r, v| r.is(v[0], value), move |v| v[0] == value),
        1 => {
            rule(model, "is_not", scope, move |r, v| r.is_not(v[0], value), move |v| v[0] != value)
        }
        _ => rule(
            model,
            "bound",
            scope,
            move |r, v| r.linear(Expr::from(v[0]).at_most(value)),
            move |v| v[0] <= value,
        ),
    }
}

/// An operator over facts and short constraints, turned so that it holds.
fn logic(model: &mut Model, rng: &mut Rng) -> Rule {
    let mut parts: Vec<_> =
        (0..rng.choice([2, 2, 3, 70]).unwrap()).map(|_| fact(model, rng)).collect();
    if rng.u8(..4) == 0 {
        parts[1] = any_rule(model, 8, rng);
    }
    let mut scope: Vec<_> = parts.iter().flat_map(|part| part.scope.clone()).collect();
    let (posted, is_implication) = (parts.clone(), rng.bool());
    let post = move |rules: &mut Constraints<Integers>| {
        let rest =
            |rules: &mut Constraints<Integers>| posted[1..].iter().for_each(|p| (p.post)(rules));
        if is_implication {
            rules.implies(|rules| (posted[0].post)(rules), |rules| _ = rules.any_of(rest));
        } else {
            rules.any_of(|rules| posted.iter().for_each(|part| (part.post)(rules)));
        }
    };
    let holds = move |values: &[i64]| {
        (parts[0].holds)(values) != is_implication || parts[1..].iter().any(|p| (p.holds)(values))
    };
    let is_true = holds(&model.planted);
    if is_true && rng.u8(..4) > 0 {
        return Rule { kind: "logic", scope, post: Rc::new(post), holds: Rc::new(holds) };
    }
    let flag = model.add_range(0, 1, is_true.into());
    let handle = model.handles[flag];
    scope.push(flag);
    Rule {
        kind: "reify",
        scope,
        post: Rc::new(move |rules| _ = rules.reify(handle, &post)),
        holds: Rc::new(move |values| values[flag] == i64::from(holds(values))),
    }
}

/// A tour, whole or not, with its inverse.
fn add_tour(model: &mut Model, nodes: usize, rng: &mut Rng) {
    let is_whole = rng.bool();
    let tour = pick(&Vec::from_iter(0..nodes), if is_whole { nodes } else { nodes / 2 }, rng);
    let [next, previous] = [1, tour.len() - 1].map(|step| {
        let mut values: Vec<_> = (0..nodes).collect();
        (0..tour.len()).for_each(|at| values[tour[at]] = tour[(at + step) % tour.len()]);
        Vec::from_iter(values.iter().map(|&v| model.add_range(0, nodes as i64 - 1, v as i64)))
    });
    let is_tour = move |values: &[i64]| {
        let toured: Vec<_> = (0..nodes as i64).filter(|&n| at(values, n) != Some(n)).collect();
        let walk = std::iter::successors(toured.first().copied(), |&node| at(values, node));
        let length =
            walk.skip(1).take(nodes).position(|node| node == toured[0]).map_or(0, |n| n + 1);
        length == toured.len() && (!is_whole || length == nodes)
    };
    let post = move |r: &mut Constraints<Integers>, v: &[Var]| {
        if is_whole { r.circuit(v) } else { r.subcircuit(v) }
    };
    let circuit = rule(model, "circuit", next.clone(), post, is_tour);
    let undoes =
        move |v: &[i64]| (0..).zip(&v[..nodes]).all(|(n, &to)| at(&v[nodes..], to) == Some(n));
    let both = [next, previous].concat();
    let inverse =
        rule(model, "inverse", both, move |r, v| r.inverse(&v[..nodes], &v[nodes..]), undoes);
    model.rules.extend([circuit, inverse]);
}

/// Many permutations of a few values, which share most of their members.
fn add_permutations(model: &mut Model, count: usize, rng: &mut Rng) {
    let width = rng.choice([3, 4, 9, 20]).unwrap();
    let mut holders = |value| {
        let copies = if value + 1 == width { count } else { rng.usize(1..3) };
        Vec::from_iter((0..copies).map(|_| model.add_range(0, width - 1, value)))
    };
    let holders: Vec<_> = (0..width).map(&mut holders).collect();
    for _ in 0..rng.usize(count..3 * count) {
        let scope = holders.iter().map(|own| own[rng.usize(..own.len())]).collect();
        model.rules.push(all_different(model, scope, None));
    }
}

pub(super) fn add_rules(model: &mut Model, size: usize, rng: &mut Rng) {
    for _ in 0..24 {
        let long = any_rule(model, size / 3, rng);
        model.rules.push(long);
    }
    for _ in 0..size / 6 {
        let short = logic(model, rng);
        model.rules.push(short);
    }
    add_tour(model, rng.usize(20..size / 5), rng);
    add_permutations(model, rng.usize(5..size / 4), rng);
}
