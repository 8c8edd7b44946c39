//! Soft constraints, priorities, possible values and weighted values.

use std::collections::HashSet;
use std::ops::ControlFlow;

use arcwise::{
    CancelToken, ModelError, ModelErrorKind, Optimum, Propagation, Solver, Stop, Var, Variables,
    sum,
};

/// Twelve bits, as many as can be at priority 1, and as few of the later ones as then can be.
fn bits() -> (Solver<Variables<i32>>, Vec<Var>) {
    let mut variables = Variables::new();
    let bits = variables.add_many(12, 0..=1);
    let solver = Solver::with_constraints(&variables, |rules| {
        rules.linear(sum(&bits).at_most(7));
        for (bit, place) in bits.iter().zip(0..) {
            rules.soft(1, |wish| wish.is(bit, 1)).priority(1);
            rules.penalize(100 * place * bit);
        }
    });
    (solver.unwrap(), bits)
}

#[test]
fn a_priority_outweighs_any_weight() -> Result<(), ModelError> {
    let ((solver, bits), mut seen) = (bits(), Vec::new());
    let search = solver.search().on_improvement(|found, total| {
        let paid = |priority| {
            found
                .penalties()
                .iter()
                .filter(|one| one.priority() == priority)
                .map(|one| one.cost())
                .sum::<i64>()
        };
        assert_eq!(paid(0) + paid(1), total);
        seen.push((paid(1), paid(0)));
        ControlFlow::Continue(())
    });
    let Optimum::Proved(best, 2105) = { search }.minimize_penalties()? else {
        panic!("not the best")
    };
    assert!(seen.is_sorted_by(|a, b| a > b) && seen.last() == Some(&(5, 2100)), "{seen:?}");
    let first = &best.penalties()[0];
    assert_eq!((first.name(), first.variables()), (None, &bits[1..2]));
    assert_eq!(first.to_string(), "a penalty on [Var(1)] (costs 100)");
    Ok(())
}

#[test]
fn the_limits_cover_all_priorities_together() -> Result<(), ModelError> {
    let (solver, _) = bits();
    let mut whole = solver.search();
    assert!(whole.minimize_penalties()?.is_proved());
    let fewer = whole.statistics().expanded - 1;
    let mut limited = solver.search().node_limit(fewer);
    assert!(matches!(limited.minimize_penalties()?, Optimum::Unproved(_, _, Stop::NodeLimit)));
    assert_eq!(limited.statistics().expanded, fewer);

    let first =
        solver.search().on_improvement(|_, _| ControlFlow::Break(())).minimize_penalties()?;
    assert!(matches!(first, Optimum::Unproved(_, _, Stop::Canceled)));
    let sharded = solver.search().shard(1, 2).minimize_penalties();
    assert_eq!(sharded.unwrap_err().kind(), ModelErrorKind::InvalidArgument);
    Ok(())
}

#[test]
fn a_wish_takes_the_name_of_its_part_and_stays_out_of_logic() {
    let mut variables = Variables::new();
    let x = variables.add([1]);
    let named = Solver::with_constraints(&variables, |rules| {
        rules.all_of(|rules| rules.soft(4, |wish| wish.is(x, 2).named("two")))
    });
    let only = named.unwrap().search().solve().unwrap().solution().unwrap();
    assert_eq!(only.penalties()[0].to_string(), "two (costs 4)");

    let nested = Solver::with_constraints(&variables, |rules| {
        rules.any_of(|either| either.soft(1, |wish| wish.is(x, 1)).named("inner"))
    });
    assert!(
        nested.unwrap_err().to_string().starts_with("\"inner\": constraint 2 (soft): a penalty")
    );
}

/// With `c` down to two values, one pass no longer refutes the first alternative.
#[test]
fn the_possible_values_stay_within_what_the_first_propagation_left() -> Result<(), ModelError> {
    let domains = [0..=3, 0..=2, 2..=2, 0..=2, 0..=3, 1..=2];
    let (solver, [a, _, _, c, ..]) =
        crate::problems::problem(domains, |rules, [a, b, two, c, d, e]| {
            rules.not_equal(c, e);
            rules.any_of(|rules| {
                rules.all_different([a, b, two, c, d]).strength(arcwise::Strength::Matching);
                rules.is_one_of(a, [0, 1]);
            });
            // It leaves `e` only 1, which takes a search to see.
            rules.predicate([b, d, e], |row| row[2] == 1);
        });
    let possible = solver.search().possible_values()?.remaining().unwrap();
    assert!(possible.values(a).eq([0, 1]) && possible.values(c).eq([0, 2]), "{possible:?}");
    Ok(())
}

#[test]
fn the_possible_values_of_ranges_are_found_within_the_limits() -> Result<(), ModelError> {
    let mut variables = Variables::new();
    let [length, side, area] =
        [0..=2000, 0..=100_000, 0..=10_000_000_000_i64].map(|range| variables.add(range));
    let solver = Solver::with_constraints(&variables, |rules| {
        rules.predicate([length], |length| length[0] % 7 != 0);
        rules.linear((length % 3).differs_from(length % 2));
        rules.linear((side * side).equals(area));
        rules.linear((area % 10).equals(6));
    })?;
    let possible = solver.search().possible_values()?.remaining().unwrap();
    assert!(possible.values(length).eq((0..=2000).filter(|n| n % 7 != 0 && n % 3 != n % 2)));
    assert_eq!((possible.min(side), possible.max(area)), (Some(4), Some(99_996 * 99_996)));

    let token = CancelToken::new();
    token.cancel();
    let canceled = solver.search().cancel_token(&token).possible_values()?;
    assert!(matches!(canceled, Propagation::Stopped(Stop::Canceled)));
    let limited = solver.search().node_limit(50).possible_values()?;
    assert!(matches!(limited, Propagation::Stopped(Stop::NodeLimit)));
    Ok(())
}

#[test]
fn the_size_of_a_huge_range_is_exact_until_it_saturates() -> Result<(), ModelError> {
    let mut variables = Variables::new();
    let ranges = [i64::MIN..=i64::MAX, i64::MIN + 2..=i64::MAX, -1..=i64::MAX];
    let ranges = ranges.map(|range| variables.add(range));
    let remaining = Solver::new(&variables)?.search().propagate()?.remaining().unwrap();
    assert_eq!(ranges.map(|range| remaining.size(range)), [u64::MAX, u64::MAX - 1, (1 << 63) + 1]);
    Ok(())
}

#[test]
fn values_come_as_often_as_their_weights_say() -> Result<(), ModelError> {
    let mut variables = Variables::new();
    variables.add_many(2000, [0_usize, 1, 2, 3]);
    let solver = Solver::new(&variables)?;
    let draw = |seed| {
        let search = solver.search().seed(seed);
        let mut search = search.value_weights(|_, &value| [0.0, 0.25, 0.75, f64::NAN][value]);
        search.solve().unwrap().solution().unwrap().values().to_vec()
    };
    let times = |value| draw(1).iter().filter(|&&drawn| drawn == value).count();
    assert_eq!((times(0), times(3)), (0, 0));
    assert!((430..570).contains(&times(1)));
    assert_eq!(draw(1), draw(1));
    assert_eq!((0..5).map(draw).collect::<HashSet<_>>().len(), 5);
    Ok(())
}
