//! What the rules say about weighted counts of variables taking values.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::engine::{Declarations, Member, Quota, Rule, WeightedSum};

/// More would make the relaxation cost more than it is likely to save.
const MOST_ENTRIES: u64 = 1 << 18;

/// Quotas that every solution meets. Rules on intervals are left out.
pub(super) fn quotas(rules: &[Arc<dyn Rule>], declared: &Declarations) -> Vec<Quota> {
    let (mut quotas, mut room) = (Vec::new(), MOST_ENTRIES);
    for rule in rules {
        let domains = || rule.scope().iter().map(|&var| &declared[var]);
        if domains().any(|domain| domain.is_interval())
            || domains().map(|domain| domain.size()).sum::<u64>() > room
        {
            continue;
        }
        let found = match (rule.distinct_members(), rule.weighted_sum()) {
            (Some(members), _) => once_each(members, declared),
            (_, Some(sum)) => vec![by_value(&sum, declared)],
            _ => rule.quotas(declared),
        };
        room = room.saturating_sub(found.iter().map(|quota| quota.entries.len() as u64).sum());
        quotas.extend(found);
    }
    quotas
}

fn once_each(members: &[Member], declared: &Declarations) -> Vec<Quota> {
    let mut takers = BTreeMap::<i128, Vec<_>>::new();
    for &Member { var, offset } in members {
        for value in declared[var].values() {
            takers.entry(i128::from(value) + i128::from(offset)).or_default().push((var, value, 1));
        }
    }
    let contested = takers.into_values().filter(|entries| entries.len() > 1);
    contested.map(|entries| Quota { entries, least: 0, most: 1 }).collect()
}

/// Each variable counts from its least value, so that a 0/1 variable has one entry.
fn by_value(sum: &WeightedSum, declared: &Declarations) -> Quota {
    let (mut entries, mut base) = (Vec::new(), 0);
    for &(var, coefficient) in &sum.terms {
        let min = i128::from(declared[var].min());
        base += coefficient * min;
        let entry = |value| (var, value, coefficient * (i128::from(value) - min));
        entries.extend(declared[var].values().skip(1).map(entry));
    }
    Quota { entries, least: sum.least.saturating_sub(base), most: sum.most.saturating_sub(base) }
}
