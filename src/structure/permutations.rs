//! Finds the constraints that leave their variables little to do but exchange values: an all-different
//! with few values to spare, exact counts of each value, or a fixed sum of flags.

use super::Dataflow;
use crate::engine::{Domains, Member, Meter, SharedSort, Stop, Var};
use crate::model::{Constraint, Total};

pub(crate) struct Permutation {
    /// The place of its constraint.
    pub(crate) place: u32,
    pub(crate) members: Vec<Member>,
    /// What the members take, with offsets added and with repeats. Some may be left over.
    pub(crate) totals: Vec<i128>,
    /// Whether no total is there twice.
    pub(crate) is_distinct: bool,
}

/// No two of them share a decision.
pub(crate) struct Permutations {
    pub(crate) all: Vec<Permutation>,
    /// For each of the user's variables, its permutation and its position there.
    places: Vec<Option<(u32, u32)>>,
}

impl Permutations {
    pub(super) fn find(
        flow: &Dataflow<'_>,
        root: &Domains,
        meter: &mut Meter,
    ) -> Result<Self, Stop> {
        let mut found = Vec::new();
        for (place, constraint) in flow.constraints_but_clauses() {
            meter.charge(2)?;
            found.extend(permutation(place, constraint, flow, root, meter));
        }
        // The tightest come first: they are the hardest to satisfy by chance.
        found.shared_sort_by(|a, b| {
            (a.totals.len() * b.members.len()).cmp(&(b.totals.len() * a.members.len()))
        });
        let (mut all, mut places) = (Vec::new(), vec![None; flow.visible().len()]);
        for permutation in found {
            meter.charge(4 * permutation.members.len())?;
            let decisions =
                (0..).zip(&permutation.members).filter(|(_, member)| flow.is_decision(member.var));
            let mut vars: Vec<Var> = decisions.clone().map(|(_, member)| member.var).collect();
            vars.sort_unstable();
            let is_apart = vars.windows(2).all(|pair| pair[0] != pair[1])
                && vars.iter().all(|&var| places[var as usize].is_none());
            if is_apart && vars.len() > 1 {
                let number = crate::engine::fit(all.len());
                decisions.for_each(|(at, member)| places[member.var as usize] = Some((number, at)));
                all.push(permutation);
            }
        }
        Ok(Self { all, places })
    }

    #[inline]
    pub(crate) fn number_of(&self, var: Var) -> Option<usize> {
        self.places[var as usize].map(|place| place.0 as usize)
    }

    /// The permutation that a decision is in, and its position there.
    #[inline]
    pub(crate) fn of(&self, var: Var) -> Option<(&Permutation, usize)> {
        self.places[var as usize].map(|(number, at)| (&self.all[number as usize], at as usize))
    }
}

fn permutation(
    place: u32,
    constraint: &Constraint,
    flow: &Dataflow<'_>,
    root: &Domains,
    meter: &mut Meter,
) -> Option<Permutation> {
    let plain = |vars: &[Var]| vars.iter().copied().map(Member::of).collect::<Vec<_>>();
    let is_free = |member: &Member| {
        flow.visible().contains(&member.var)
            && flow.definition(member.var).is_none()
            && (flow.is_decision(member.var) || flow.constant(member.var).is_some())
    };
    let is_flag = |member: &Member| flow.range(member.var).0 >= 0 && flow.range(member.var).1 <= 1;
    let (members, counts): (Vec<Member>, Option<Vec<(i64, i64)>>) = match constraint {
        Constraint::AllDifferent { members, .. } if members.len() > 2 => (members.to_vec(), None),
        Constraint::Inverse([first, _]) => (plain(first), None),
        Constraint::Cardinality { vars, quotas } => {
            (plain(vars), Some(quotas.iter().map(|&(value, (least, _))| (value, least)).collect()))
        }
        &Constraint::Count {
            ref vars,
            value: value @ (0 | 1),
            total: Total::Within(least, most),
        } => {
            let rest =
                i64::try_from(vars.len()).ok()?.checked_sub(least).filter(|_| least == most)?;
            (
                Some(plain(vars)).filter(|all| all.iter().all(is_flag))?,
                Some(vec![(value, least), (1 - value, rest)]),
            )
        }
        _ => {
            let sum = constraint.weighted_sum().filter(|sum| sum.least == sum.most)?;
            meter.add(sum.terms.len());
            let sign = sum.terms.first()?.1;
            let members: Vec<_> = sum.terms.iter().map(|term| Member::of(term.0)).collect();
            let is_count =
                sum.terms.iter().all(|term| term.1 == sign) && members.iter().all(is_flag);
            let ones =
                i64::try_from(sum.most * sign).ok().filter(|_| is_count && sign.abs() == 1)?;
            let zeros = i64::try_from(members.len()).ok()?.checked_sub(ones)?;
            (members, Some(vec![(1, ones), (0, zeros)]))
        }
    };
    meter.charge(4 * members.len()).ok().filter(|()| members.iter().all(is_free))?;
    let totals = match &counts {
        None => scarce_totals(root, &members, meter)?,
        Some(counts) => {
            let mut totals = Vec::new();
            for &(value, count) in counts {
                let count =
                    usize::try_from(count).ok().filter(|&it| totals.len() + it <= members.len())?;
                totals.resize(totals.len() + count, value.into());
            }
            Some(totals).filter(|totals| totals.len() == members.len())?
        }
    };
    Some(Permutation { place, members, totals, is_distinct: counts.is_none() })
}

/// The totals that the members can have, unless there are over one and a half for each.
fn scarce_totals(root: &Domains, members: &[Member], meter: &mut Meter) -> Option<Vec<i128>> {
    let most_totals = members.len() * 3 / 2;
    let least = members.iter().map(|member| member.shifted(root.min(member.var))).min()?;
    let greatest = members.iter().map(|member| member.shifted(root.max(member.var))).max()?;
    if greatest - least < most_totals as i128 {
        return Some((least..=greatest).collect());
    }
    let mut totals = Vec::new();
    // Offsets that rise from member to member show soonest from both ends.
    for member in members.last().into_iter().chain(members) {
        // Listing a wide range for each member would be quadratic.
        if root.is_interval(member.var) {
            return None;
        }
        totals.extend(root.values(member.var).map(|value| member.shifted(value)));
        meter.charge(8 * totals.len()).ok()?;
        totals.sort_unstable();
        totals.dedup();
        if totals.len() > most_totals {
            return None;
        }
    }
    Some(totals)
}
