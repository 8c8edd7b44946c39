//! All disequalities of a model, merged into flat lists that are walked when a variable is fixed.

use super::lists::Lists;
use super::{
    Cause, Culprit, Declarations, Domains, Meter, SharedSort, Stop, Store, Var, fit, mask_of, ones,
};

/// A variable plus a constant.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Member {
    pub(crate) var: Var,
    pub(crate) offset: i64,
}

impl Member {
    /// The variable itself.
    pub(crate) fn of(var: Var) -> Self {
        Self { var, offset: 0 }
    }
    #[inline]
    pub(crate) fn shifted(self, value: i64) -> i128 {
        i128::from(value) + i128::from(self.offset)
    }

    /// The value at which this member equals `total`.
    #[inline]
    pub(crate) fn value_for(self, total: i128) -> Option<i64> {
        i64::try_from(total - i128::from(self.offset)).ok()
    }
}

/// A neighbor that loses other bits than the one that was fixed.
#[derive(Clone, Copy, Debug, Default)]
struct Shifted {
    var: Var,
    /// Bit `63 + d` is set if fixing bit `i` removes bit `i + d`.
    pattern: u128,
}

/// A larger group is not expanded into pairs, which would take quadratic memory.
const LARGEST_EXPANDED_GROUP: usize = 64;

struct Builder {
    aligned: Vec<(Var, Var)>,
    shifted: Vec<(Var, (Var, i8))>,
    groups: Lists<Member>,
    contradictory: bool,
}

impl Builder {
    fn new() -> Self {
        Self {
            aligned: Vec::new(),
            shifted: Vec::new(),
            groups: Lists::new(),
            contradictory: false,
        }
    }

    fn add(&mut self, members: &[Member], word_base: impl Fn(Var) -> Option<i64>) {
        let origin = |member: &Member| Some(member.shifted(word_base(member.var)?));
        let origins: Option<smallvec::SmallVec<[i128; 16]>> = members.iter().map(origin).collect();
        let Some(origins) = origins.filter(|_| members.len() <= LARGEST_EXPANDED_GROUP) else {
            let mut sorted = members.to_vec();
            sorted.shared_sort();
            self.contradictory |= sorted.windows(2).any(|pair| pair[0] == pair[1]);
            return self.groups.push(sorted);
        };
        for (index, a) in members.iter().enumerate() {
            for (b, b_origin) in members[..index].iter().zip(&origins) {
                match origins[index] - b_origin {
                    shift if a.var == b.var => self.contradictory |= shift == 0,
                    0 => self.aligned.push((a.var, b.var)),
                    shift => {
                        // A shift of 64 removes nothing, but the two still count as neighbors.
                        let shift = fit::<i8, _>(shift.clamp(-64, 64));
                        self.shifted.extend([(a.var, (b.var, shift)), (b.var, (a.var, -shift))]);
                    }
                }
            }
        }
    }

    fn build(self, variables: usize, meter: &mut Meter) -> Result<Differences, Stop> {
        let both_ways = self.aligned.iter().flat_map(|&(a, b)| [(a, b), (b, a)]);
        let all_aligned = Lists::metered(variables, both_ways, meter)?;
        let all_shifted = Lists::metered(variables, self.shifted.iter().copied(), meter)?;
        let (mut aligned, mut shifted) = (Lists::new(), Lists::new());
        let mut neighbors = Vec::new();
        for var in 0..fit::<Var, _>(variables) {
            neighbors.clear();
            neighbors.extend(all_aligned[var].iter().map(|&other| (other, 0)));
            neighbors.extend_from_slice(&all_shifted[var]);
            meter.charge(2 + 4 * neighbors.len())?;
            neighbors.sort_unstable();
            let merged = || {
                neighbors.chunk_by(|a, b| a.0 == b.0).map(|same| {
                    let shifts = same.iter().filter(|(_, shift)| shift.abs() < 64);
                    let pattern = shifts.fold(0, |pattern, (_, shift)| pattern | 1 << (63 + shift));
                    Shifted { var: same[0].0, pattern }
                })
            };
            aligned.push(merged().filter(|next| next.pattern == 1 << 63).map(|next| next.var));
            shifted.push(merged().filter(|next| next.pattern != 1 << 63));
        }
        let groups = self.groups;
        let memberships = (0..fit::<u32, _>(groups.len())).flat_map(|group| {
            groups[group].iter().map(move |member| (member.var, (group, member.offset)))
        });
        let memberships = Lists::metered(variables, memberships, meter)?;
        let is_empty = !(aligned.has_items() || shifted.has_items() || groups.has_items());
        Ok(Differences {
            aligned,
            shifted,
            memberships,
            groups,
            is_empty,
            contradictory: self.contradictory,
        })
    }
}

pub(crate) struct Differences {
    /// For each variable, the neighbors in which a bit means the same.
    aligned: Lists<Var>,
    shifted: Lists<Shifted>,
    /// For each variable, the unexpanded groups that it is in, and its offset there.
    memberships: Lists<(u32, i64)>,
    groups: Lists<Member>,
    is_empty: bool,
    /// A term must differ from itself.
    pub(crate) contradictory: bool,
}

impl Differences {
    pub(crate) fn new(
        groups: &[&[Member]],
        declared: &Declarations,
        meter: &mut Meter,
    ) -> Result<Self, Stop> {
        let mut builder = Builder::new();
        // In a large model, each look at a declaration is a cache miss.
        let all_from_zero = declared.domains.iter().all(|domain| domain.word_base() == Some(0));
        let word_base = |var| if all_from_zero { Some(0) } else { declared[var].word_base() };
        for members in groups {
            meter.charge(members.len() * members.len().min(LARGEST_EXPANDED_GROUP))?;
            builder.add(members, word_base);
        }
        builder.build(declared.domains.len(), meter)
    }

    /// Eliminates for each variable fixed since the last call, and for those that this fixes.
    #[inline]
    pub(super) fn eliminate_fixed(&self, store: &mut Store) -> Result<(), Culprit<'static>> {
        if self.is_empty {
            store.eliminated = store.fixed.len;
        }
        while let Some(&var) = store.fixed.items().get(store.eliminated) {
            store.eliminated += 1;
            self.eliminate(var, store).map_err(|other| Culprit::Pair(var, other))?;
        }
        Ok(())
    }

    /// Removes what the fixed `var` rules out from its neighbors, or names one left with nothing.
    #[inline]
    pub(crate) fn eliminate(&self, var: Var, store: &mut Store) -> Result<(), Var> {
        store.attribute_to(Cause::Fixed(var));
        let bit = store.bits(var);
        let aligned = &self.aligned[var];
        if !aligned.is_empty() {
            store.strike(aligned.iter().map(|&other| (other, bit)))?;
        }
        if self.shifted.has_items() {
            store.strike(self.shifted_bits(var, bit))?;
        }
        if self.groups.has_items() {
            self.eliminate_in_groups(var, store)?;
        }
        Ok(())
    }

    fn eliminate_in_groups(&self, var: Var, store: &mut Store) -> Result<(), Var> {
        let value = store.min(var);
        for &(group, offset) in &self.memberships[var] {
            let (others, total) = (&self.groups[group], Member { var, offset }.shifted(value));
            store.charge(fit::<u32, _>(others.len())).map_err(|_| var)?;
            // Few members have the value, and finding them first spares a branch for each.
            for others in others.chunks(64) {
                let has_it = |other: &Member| {
                    other.value_for(total).is_some_and(|value| store.contains(other.var, value))
                };
                for other in ones(mask_of(others, has_it)).map(|index| others[index as usize]) {
                    if other.var != var
                        && let Some(value) = other.value_for(total)
                    {
                        store.remove(other.var, value).map_err(|_| other.var)?;
                    }
                }
            }
        }
        Ok(())
    }

    #[inline]
    #[expect(clippy::cast_possible_truncation, reason = "the bits beyond a word are no values")]
    fn shifted_bits(&self, var: Var, bit: u64) -> impl ExactSizeIterator<Item = (Var, u64)> {
        let shift = bit.leading_zeros() % 64;
        self.shifted[var].iter().map(move |other| (other.var, (other.pattern >> shift) as u64))
    }

    #[inline]
    fn group_values(&self, var: Var, value: i64) -> impl Iterator<Item = (Var, i64)> {
        self.memberships[var].iter().flat_map(move |&(group, offset)| {
            let total = Member { var, offset }.shifted(value);
            let others = self.groups[group].iter().filter(move |other| other.var != var);
            others.filter_map(move |other| Some((other.var, other.value_for(total)?)))
        })
    }

    /// Visits each remaining value of another variable that `var = value` rules out. One is
    /// visited twice only if `var` [is in a group](Self::is_grouped).
    #[inline]
    pub(crate) fn for_each_clash(
        &self,
        domains: &Domains,
        var: Var,
        value: i64,
        mut visit: impl FnMut(Var, i64),
    ) {
        if domains.is_word(var) {
            let bit = domains.shape(var).bit(value);
            let aligned = self.aligned[var].iter().map(|&other| (other, bit));
            aligned.chain(self.shifted_bits(var, bit)).for_each(|(other, bits)| {
                for position in ones(domains.bits(other) & bits) {
                    visit(other, domains.shape(other).base + i64::from(position));
                }
            });
        }
        self.group_values(var, value)
            .filter(|&(other, value)| domains.contains(other, value))
            .for_each(|(other, value)| visit(other, value));
    }

    /// Visits each variable that must differ from `var`. One is visited twice, or `var` itself,
    /// only if `var` [is in a group](Self::is_grouped).
    #[inline]
    pub(crate) fn for_each_neighbor(&self, var: Var, mut visit: impl FnMut(Var)) {
        self.aligned[var].iter().for_each(|&other| visit(other));
        self.shifted[var].iter().for_each(|other| visit(other.var));
        for &(group, _) in &self.memberships[var] {
            self.groups[group].iter().for_each(|other| visit(other.var));
        }
    }

    /// The total size of the unexpanded groups that a variable is in.
    pub(crate) fn grouped_with(&self, var: Var) -> usize {
        self.memberships[var].iter().map(|&(group, _)| self.groups.places(group).len()).sum()
    }

    #[inline]
    pub(crate) fn is_grouped(&self, var: Var) -> bool {
        !self.memberships[var].is_empty()
    }
}
