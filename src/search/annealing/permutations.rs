//! The all-different rules that have few values to spare. No move adds a clash to one of these.

use std::collections::BTreeSet;

use super::space::Space;
use crate::engine::{Member, Meter, Rng, SharedSort, Var, fit};
use crate::order::Checked;

/// How many free totals a member looks at when they are dealt. This keeps dealing linear.
const MOST_TOTALS_OFFERED: usize = 256;

struct Permutation {
    rule: u32,
    members: Vec<Member>,
    /// Every total that a member can have, and perhaps others between them.
    totals: Vec<i128>,
}

/// No two of them share a movable variable.
pub(super) struct Permutations {
    chosen: Vec<Permutation>,
    rule_of: Vec<Option<u32>>,
}

impl Permutations {
    pub(super) fn new(space: &Space<'_>, checked: Checked<'_>, meter: &mut Meter) -> Self {
        let candidates =
            (0..).zip(checked.model.constraints.iter()).filter_map(|(number, rule)| {
                let members = rule.distinct_members().filter(|_| checked.is_plain(number))?;
                let is_plain =
                    members.len() >= 3 && members.len() == checked.incidence.scopes[number].len();
                let totals = is_plain.then(|| scarce_totals(space, members, meter))??;
                Some(Permutation { rule: number, members: members.to_vec(), totals })
            });
        let mut chosen: Vec<_> = candidates.collect();
        // The tightest first: they are the hardest to satisfy by chance.
        chosen.shared_sort_by(|a, b| {
            (a.totals.len() * b.members.len()).cmp(&(b.totals.len() * a.members.len()))
        });
        let mut rule_of = vec![None; space.variables()];
        chosen.retain(|permutation| {
            let vars = permutation.members.iter().map(|member| member.var);
            let movable = vars.filter(|&var| !space.is_fixed(var));
            let is_apart = movable.clone().all(|var| rule_of[var as usize].is_none());
            if is_apart {
                movable.for_each(|var| rule_of[var as usize] = Some(permutation.rule));
            }
            is_apart
        });
        Self { chosen, rule_of }
    }

    /// The permutation that a movable variable is in.
    #[inline]
    pub(super) fn rule_of(&self, var: Var) -> Option<u32> {
        self.rule_of[var as usize]
    }

    /// Gives different values to the members that have none yet, as far as first fit can.
    pub(super) fn deal(&self, space: &Space<'_>, values: &mut [Option<i64>], rng: &mut Rng) {
        for Permutation { members, totals, .. } in &self.chosen {
            let total = |member: &Member| Some(member.shifted(values[member.var as usize]?));
            let taken: BTreeSet<i128> = members.iter().filter_map(total).collect();
            let mut waiting: Vec<_> =
                members.iter().filter(|&member| total(member).is_none()).collect();
            waiting.shared_sort_by_key(|member| space.size(member.var));
            let mut free: Vec<_> = totals.iter().filter(|&total| !taken.contains(total)).collect();
            rng.shuffle(&mut free);
            for member in waiting {
                let mut offers = free.iter().enumerate().take(MOST_TOTALS_OFFERED);
                let fit = offers.find_map(|(place, &&total)| {
                    let value = member.value_for(total)?;
                    space.contains(member.var, value).then_some((place, value))
                });
                if let Some((place, value)) = fit {
                    values[member.var as usize] = Some(value);
                    free.swap_remove(place);
                }
            }
        }
    }
}

/// The totals that the members can have, unless there are over one and a half for each.
fn scarce_totals(space: &Space<'_>, members: &[Member], meter: &mut Meter) -> Option<Vec<i128>> {
    meter.charge(4 * members.len()).ok()?;
    let (most_totals, (least, greatest)) = (members.len() * 3 / 2, space.totals(members)?);
    if greatest - least < most_totals as i128 {
        return Some((least..=greatest).collect());
    }
    let mut totals = BTreeSet::new();
    // Offsets that rise from member to member show soonest from both ends.
    for member in members.last().into_iter().chain(members) {
        // Listing a wide range for each member would be quadratic.
        if space.is_interval(member.var) {
            return None;
        }
        meter.charge(8 * fit::<usize, _>(space.size(member.var))).ok()?;
        totals.extend(space.values(member.var).map(|value| member.shifted(value)));
        if totals.len() > most_totals {
            return None;
        }
    }
    Some(totals.into_iter().collect())
}
