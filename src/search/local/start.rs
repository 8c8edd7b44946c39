//! The assignment from which a search starts.

use super::Ground;
use crate::engine::{Member, Meter, QuickMap, Rng, SharedSort, Stop, Var};
use crate::structure::Permutation;

/// How many free totals a member looks at when they are dealt. This keeps dealing linear.
const MOST_TOTALS_OFFERED: usize = 256;

/// For each of the user's variables, the only value that it can take, or the one that is hinted.
pub(super) fn hinted(ground: &Ground<'_>, hints: &[(Var, i64)]) -> Vec<Option<i64>> {
    let mut chosen: Vec<_> =
        ground.structure.flow.visible().map(|var| ground.space.value(var)).collect();
    for &(var, value) in hints.iter().filter(|hint| ground.space.contains(hint.0, hint.1)) {
        chosen[var as usize] = Some(value);
    }
    chosen
}

/// The hints, if they are a whole solution. A search would compute some of their values anew.
pub(super) fn hinted_solution(
    ground: &Ground<'_>,
    hints: &[(Var, i64)],
    meter: &mut Meter,
) -> Result<Option<Vec<i64>>, Stop> {
    let Some(solution) = hinted(ground, hints).into_iter().collect::<Option<Vec<_>>>() else {
        return Ok(None);
    };
    let (model, mut values) = (ground.structure.flow.model, solution.clone());
    model.definitions.evaluate_within(&mut values, meter)?;
    for place in 0..model.constraints.len() {
        meter.count_callback()?;
        if !model.constraints.holds(place, &values) {
            return Ok(None);
        }
    }
    Ok(Some(solution))
}

/// Gives each decision that has no value one. A flag is false, an amount is near zero if there is a cost,
/// and the rest is random.
pub(super) fn complete(
    ground: &Ground<'_>,
    values: &mut [Option<i64>],
    rng: &mut Rng,
    meter: &mut Meter,
) -> Result<(), Stop> {
    for permutation in &ground.structure.permutations.all {
        deal(ground, permutation, values, rng, meter)?;
    }
    for &var in &ground.structure.lines.members[0] {
        meter.charge(2)?;
        let space = &ground.space;
        values[var as usize].get_or_insert_with(|| {
            match ground.is_amount(var) || space.bounds(var) == (0, 1) {
                true => space.nearest(var, 0),
                false => space.any(var, rng),
            }
        });
    }
    Ok(())
}

/// Deals the totals that are left to the members that have no value, as far as first fit can.
fn deal(
    ground: &Ground<'_>,
    permutation: &Permutation,
    values: &mut [Option<i64>],
    rng: &mut Rng,
    meter: &mut Meter,
) -> Result<(), Stop> {
    let (mut taken, mut waiting) = (QuickMap::<i128, usize>::default(), Vec::<Member>::new());
    for &member in &permutation.members {
        match values[member.var as usize] {
            Some(value) => *taken.entry(member.shifted(value)).or_default() += 1,
            None => waiting.push(member),
        }
    }
    waiting.shared_sort_by_key(|member| ground.space.size(member.var));
    let mut free = permutation.totals.clone();
    free.retain(|total| {
        taken.get_mut(total).filter(|count| **count > 0).map(|count| *count -= 1).is_none()
    });
    rng.shuffle(&mut free);
    for member in waiting {
        let fitting =
            free.iter().enumerate().take(MOST_TOTALS_OFFERED).find_map(|(place, &total)| {
                let value = member.value_for(total)?;
                ground.space.contains(member.var, value).then_some((place, value))
            });
        meter.charge(8 + fitting.map_or(MOST_TOTALS_OFFERED, |it| it.0))?;
        if let Some((place, value)) = fitting {
            values[member.var as usize] = Some(value);
            free.swap_remove(place);
        }
    }
    Ok(())
}
