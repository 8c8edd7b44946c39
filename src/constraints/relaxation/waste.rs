//! What a priced quota is sure to cost beyond its dues: a shift with more staff than it needs, or a
//! scarce value that no variable can take any more.

use crate::engine::{Domains, Literal, Quota, Why};

/// A quota with positive weights, and a price that is positive for its lower bound or negative for
/// its upper one.
pub(super) struct Priced {
    quota: Quota,
    price: i128,
}

impl Priced {
    /// `None` for a quota that never wastes, or whose waste is not known so simply.
    pub(super) fn new(quota: Quota, price: i128) -> Option<Self> {
        let is_count = quota.entries.iter().all(|entry| (1..1 << 16).contains(&entry.2));
        let is_modest = (1..1 << 64).contains(&price.unsigned_abs());
        (is_count && is_modest && quota.least < quota.most).then_some(Self { quota, price })
    }

    #[inline]
    pub(super) fn waste(&self, domains: &Domains) -> i128 {
        let Quota { entries, least, most } = &self.quota;
        if self.price > 0 {
            let taken =
                entries.iter().filter(|&&(var, value, _)| domains.value(var) == Some(value));
            return self.price * (taken.map(|entry| entry.2).sum::<i128>() - least).max(0);
        }
        let mut possible = entries.iter().filter(|&&(var, value, _)| domains.contains(var, value));
        let unused =
            possible.try_fold(*most, |left, entry| Some(left - entry.2).filter(|&n| n > 0));
        -self.price * unused.unwrap_or(0)
    }

    pub(super) fn cite_waste(&self, why: &mut Why<'_>) {
        if self.waste(why.domains) == 0 {
            return;
        }
        for &(var, value, _) in &self.quota.entries {
            let fact =
                if self.price > 0 { Literal::Is(var, value) } else { Literal::IsNot(var, value) };
            if why.domains.entails(fact) {
                why.literal(fact);
            }
        }
    }
}
