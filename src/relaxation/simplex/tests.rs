//! Each answer to a random program is checked by duality, which needs no second solver.

use super::{Entry, Simplex, Status};
use crate::engine::Rng;

struct Row {
    terms: Vec<Entry>,
    least: f64,
    most: f64,
}

fn between(rng: &mut Rng, min: i32, max: i32) -> f64 {
    f64::from(min) + rng.below((max - min + 1) as usize) as f64
}

fn random_bounds(rng: &mut Rng) -> (f64, f64) {
    let unit = rng.pick(&[1.0, 1.0, 1.0, 500.0]);
    (unit * between(rng, -2, 0), unit * between(rng, 1, 3))
}

/// Most such rows hold at the origin.
fn random_row(rng: &mut Rng, width: usize) -> Row {
    let mut columns: Vec<_> = (0..width).collect();
    rng.shuffle(&mut columns);
    columns.truncate(1 + rng.below(6));
    let largest = rng.pick(&[1, 1, 4, 90]);
    let coefficient = |column| (column, between(rng, 1, largest) * rng.pick(&[1.0, -1.0]));
    let terms = columns.into_iter().map(coefficient).collect();
    let least = between(rng, -6, 1);
    Row { terms, least, most: least + rng.pick(&[-least.min(0.0), 6.0, 1e6]) }
}

/// The lower bound on the costs that follows from some multipliers of the rows.
fn dual_bound(rows: &[Row], bounds: &[(f64, f64)], costs: &[f64], multipliers: &[Entry]) -> f64 {
    let (mut reduced, mut bound) = (costs.to_vec(), 0.0);
    for &(row, price) in multipliers {
        rows[row].terms.iter().for_each(|&(column, a)| reduced[column] -= price * a);
        bound += (price * rows[row].least).min(price * rows[row].most);
    }
    bound + reduced.iter().zip(bounds).map(|(r, (min, max))| (r * min).min(r * max)).sum::<f64>()
}

/// Solves in small portions, and returns the optimum if there is one.
fn checked(
    simplex: &mut Simplex,
    rows: &[Row],
    bounds: &[(f64, f64)],
    costs: &[f64],
) -> Option<f64> {
    let mut statuses = (0..10_000).map(|_| simplex.solve(f64::INFINITY, 50));
    if statuses.find(|&status| status != Status::Paused).unwrap() == Status::Infeasible {
        assert!(dual_bound(rows, bounds, &vec![0.0; costs.len()], &simplex.ray()) > 0.0);
        return None;
    }
    let total = |terms: &[Entry]| terms.iter().map(|&(at, a)| a * simplex.value(at)).sum::<f64>();
    for (column, (min, max)) in bounds.iter().enumerate() {
        assert!((min - 1e-3..max + 1e-3).contains(&simplex.value(column)));
    }
    assert!(
        rows.iter().all(|row| (row.least - 0.01..row.most + 0.01).contains(&total(&row.terms)))
    );
    let cost = total(&costs.iter().copied().enumerate().collect::<Vec<_>>());
    let bound = dual_bound(rows, bounds, costs, &simplex.duals());
    assert!((cost - bound).abs() < 0.05, "{cost} is not {bound}");
    assert!((cost - simplex.objective()).abs() < 0.1, "{cost} is not {}", simplex.objective());
    Some(cost)
}

#[test]
fn every_answer_has_a_proof_while_bounds_and_rows_change() {
    let (mut optimal, mut infeasible) = (0, 0);
    for seed in 0..300 {
        let rng = &mut Rng::new(seed);
        let width = 2 + rng.below(if seed % 10 == 0 { 120 } else { 15 });
        let declared: Vec<_> = (0..width).map(|_| random_bounds(rng)).collect();
        let costs: Vec<_> = (0..width).map(|_| between(rng, -5, 5) * between(rng, 0, 1)).collect();
        let (mut simplex, mut bounds) = (Simplex::new(&declared, &costs), declared.clone());
        let mut rows = Vec::new();
        for _ in 0..12 {
            for _ in 0..rng.below(2 + width / 3) {
                let row = random_row(rng, width);
                simplex.add_row(row.terms.iter().copied(), row.least, row.most);
                rows.push(row);
            }
            if rng.below(3) == 0 {
                let is_kept: Vec<_> = rows.iter().map(|_| rng.below(3) > 0).collect();
                simplex.retain_rows(&is_kept);
                let mut marks = is_kept.into_iter();
                rows.retain(|_| marks.next().unwrap());
            }
            for _ in 0..3 {
                let column = rng.below(width);
                bounds[column] = rng.pick(&[declared[column], (0.0, 0.0), (0.0, 1.0), (1.0, 1.0)]);
                simplex.set_bounds(column, bounds[column]);
                match checked(&mut simplex, &rows, &bounds, &costs) {
                    Some(_) => optimal += 1,
                    None => infeasible += 1,
                }
            }
        }
    }
    assert!(optimal > 2000 && infeasible > 500, "{optimal} and {infeasible}");
}

#[test]
fn a_probe_foretells_the_optimum_and_a_cutoff_stops_short_of_it() {
    let mut compared = 0;
    for seed in 0..200 {
        let rng = &mut Rng::new(seed);
        let mut bounds: Vec<_> = (0..12).map(|_| random_bounds(rng)).collect();
        let costs: Vec<_> = (0..12).map(|_| between(rng, -5, 5)).collect();
        let rows: Vec<_> = (0..8).map(|_| random_row(rng, 12)).collect();
        let mut simplex = Simplex::new(&bounds, &costs);
        rows.iter().for_each(|row| simplex.add_row(row.terms.iter().copied(), row.least, row.most));
        let Some(before) = checked(&mut simplex, &rows, &bounds, &costs) else { continue };
        let foretold = simplex.probe(0, (0.0, 0.0), f64::INFINITY, 1 << 20);
        assert!((checked(&mut simplex, &rows, &bounds, &costs).unwrap() - before).abs() < 0.01);
        bounds[0] = (0.0, 0.0);
        simplex.set_bounds(0, bounds[0]);
        if foretold < f64::MAX && foretold > before + 1.0 {
            assert_eq!(simplex.solve(before + 0.5, 1 << 20), Status::CutOff);
            assert!(dual_bound(&rows, &bounds, &costs, &simplex.duals()) > before + 0.4);
            compared += 1;
        }
        let after = checked(&mut simplex, &rows, &bounds, &costs).unwrap_or(f64::MAX);
        assert!((after - foretold).abs() < 0.1, "{after} is not {foretold}");
    }
    assert!(compared > 50, "{compared}");
}
