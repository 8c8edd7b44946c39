//! Whether terms have no value in common, so that they differ whatever happens.

use crate::engine::{Literal, Member, Store, fit};

/// Domains that interleave are compared value by value, up to so many for each.
const MOST_VALUES_PER_MEMBER: u64 = if cfg!(test) { 2 } else { 64 };

#[derive(Default)]
struct Buffers {
    /// The least and the greatest total of each member.
    spans: Vec<(i128, i128, Member)>,
    totals: Vec<i128>,
}

/// They may all have the `exempt` total. If so, it cites why.
pub(super) fn are_disjoint(
    store: &mut Store,
    members: impl ExactSizeIterator<Item = Member> + Clone,
    exempt: Option<i128>,
) -> bool {
    store.with_scratch(|store, Buffers { spans, totals }: &mut Buffers| {
        if store.charge(2 * members.len()).is_err() {
            return false;
        }
        spans.clear();
        spans.extend(members.clone().map(|member| {
            let (min, max) = store.bounds(member.var);
            (member.shifted(min), member.shifted(max), member)
        }));
        spans.sort_unstable();
        if spans.windows(2).all(|two| two[0].1 < two[1].0) {
            store.add_premises(|why| {
                for two in spans.windows(2) {
                    let ((_, max, below), (.., above)) = (two[0], two[1]);
                    why.max(below.var);
                    let least = (max + 1 - i128::from(above.offset)).max(i64::MIN.into());
                    why.literal(Literal::AtLeast(above.var, fit(least)));
                }
            });
            return true;
        }
        let count =
            members.clone().map(|member| store.size(member.var)).fold(0, u64::saturating_add);
        if spans.windows(2).any(|two| two[0].0 == two[1].0 && Some(two[0].0) != exempt)
            || count > MOST_VALUES_PER_MEMBER * members.len() as u64
            || store.charge(2 * count).is_err()
        {
            return false;
        }
        totals.clear();
        for member in members.clone() {
            totals.extend(store.values(member.var).map(|value| member.shifted(value)));
        }
        totals.sort_unstable();
        let are_apart = totals.windows(2).all(|two| two[0] < two[1] || Some(two[0]) == exempt);
        if are_apart {
            store.add_premises(|why| members.for_each(|member| why.domain(member.var)));
        }
        are_apart
    })
}
