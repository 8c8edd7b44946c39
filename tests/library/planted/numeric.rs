//! Short sums, arithmetic and resources, made to hold for the planted values.

use arcwise::{Constraints, Expr, Var};
use fastrand::Rng;

use super::kinds::{pick, planted, rule};
use super::model::{Model, Rule};
use crate::problems::Integers;

/// An equation with coefficients of 1 and -1.
fn short_sum(model: &Model, scope: Vec<usize>, rng: &mut Rng) -> Rule {
    let signs: Vec<i64> = scope.iter().map(|_| if rng.bool() { 1 } else { -1 }).collect();
    let own = signs.clone();
    let total = move |values: &[i64]| values.iter().zip(&own).map(|(v, s)| v * s).sum::<i64>();
    let wanted = total(&planted(model, &scope));
    let post = move |rules: &mut Constraints<Integers>, vars: &[Var]| {
        rules
            .linear(vars.iter().zip(&signs).map(|(&v, &s)| s * v).sum::<Expr<Var>>().equals(wanted))
    };
    rule(model, "short sum", scope, post, move |values| total(values) == wanted)
}

fn operation(model: &mut Model, mut scope: Vec<usize>, rng: &mut Rng) -> Rule {
    let own = planted(model, &scope);
    let kind = if own[1] == 0 { 0 } else { rng.usize(..3) };
    let apply = [i64::checked_mul, i64::checked_div, i64::checked_rem][kind];
    let result = apply(own[0], own[1]).unwrap();
    scope.push(model.add_range(-9, result + rng.choice([9, 300, 9000]).unwrap(), result));
    let post = move |rules: &mut Constraints<Integers>, v: &[Var]| match kind {
        0 => rules.product(v[0], v[1], v[2]),
        1 => rules.quotient(v[0], v[1], v[2]),
        _ => rules.remainder(v[0], v[1], v[2]),
    };
    rule(model, "operation", scope, post, move |v| apply(v[0], v[1]) == Some(v[2]))
}

/// Each task ends at most a little before the next one starts.
fn no_overlap(model: &Model, mut scope: Vec<usize>, rng: &mut Rng) -> Rule {
    scope.sort_by_key(|&var| model.planted[var]);
    scope.dedup_by_key(|var| model.planted[*var]);
    let gaps = Vec::from_iter(planted(model, &scope).windows(2).map(|pair| pair[1] - pair[0]));
    let lengths: Vec<_> = gaps.iter().map(|gap| (gap - rng.i64(0..3)).max(1)).chain([5]).collect();
    let own = lengths.clone();
    let post = move |rules: &mut Constraints<Integers>, starts: &[Var]| {
        rules.no_overlap(starts.iter().copied().zip(lengths.iter().copied()))
    };
    let holds = move |starts: &[i64]| {
        let mut tasks: Vec<_> = starts.iter().zip(&own).collect();
        tasks.sort_unstable();
        tasks.windows(2).all(|pair| pair[0].0 + pair[0].1 <= *pair[1].0)
    };
    rule(model, "no_overlap", scope, post, holds)
}

fn bin_packing(model: &mut Model, mut scope: Vec<usize>, rng: &mut Rng) -> Rule {
    const BINS: i64 = 8;
    let (items, sizes) = (scope.len(), Vec::from_iter(scope.iter().map(|_| rng.i64(0..30))));
    let own = sizes.clone();
    let load = move |bins: &[i64], bin: i64| -> i64 {
        bins.iter().zip(&own).filter(|item| *item.0 == bin).map(|item| item.1).sum()
    };
    let bins = planted(model, &scope);
    for load in (0..BINS).map(|bin| load(&bins, bin)) {
        scope.push(model.add_range((load - rng.i64(0..40)).max(0), load + rng.i64(0..40), load));
    }
    let post = move |rules: &mut Constraints<Integers>, vars: &[Var]| {
        rules.bin_packing(vars.iter().copied().zip(sizes.iter().copied()), &vars[items..])
    };
    let holds = move |values: &[i64]| {
        let (bins, loads) = values.split_at(items);
        bins.iter().all(|&bin| bin < BINS)
            && (0..).zip(loads).all(|(bin, &own)| load(bins, bin) == own)
    };
    rule(model, "bin_packing", scope, post, holds)
}

pub(super) fn add_rules(model: &mut Model, size: usize, rng: &mut Rng) {
    let (narrow, wide) = (model.narrow.clone(), model.wide.clone());
    let mixed = [&narrow[..], &wide].concat();
    for _ in 0..size / 60 {
        let pool = rng.choice([&narrow, &wide, &mixed]).unwrap();
        let sum = short_sum(model, pick(pool, rng.usize(3..=6), rng), rng);
        let operation = operation(model, pick(&mixed, 2, rng), rng);
        model.rules.extend([sum, operation]);
    }
    let machine = no_overlap(model, pick(&wide, rng.usize(3..size / 5), rng), rng);
    let bins = bin_packing(model, pick(&narrow, rng.usize(3..size / 5), rng), rng);
    model.rules.extend([machine, bins]);
}
