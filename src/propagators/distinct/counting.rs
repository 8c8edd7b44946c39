//! All-different by counting values: too few of them fail, and when none is spare, a value with
//! one place left goes there.

use std::sync::Arc;

use crate::engine::{
    Declarations, Event, Failure, Filtered, Literal, Member, Meter, Propagator, Schedule, Scope,
    Store, Var, fit, is_single, ones, scope_of,
};

/// The declared bits of all members together, if each fits in a word of its own in which a bit
/// means the same.
pub(super) fn aligned_bits(members: &[Member], declared: &Declarations) -> Option<u64> {
    let origin = |member: &Member| Some(member.shifted(declared[member.var].word_base()?));
    let first = origin(members.first()?)?;
    let is_aligned = members.iter().all(|member| origin(member) == Some(first))
        && scope_of(members.iter().map(|member| member.var)).len() == members.len();
    is_aligned.then(|| members.iter().fold(0, |all, member| all | declared[member.var].word_bits()))
}

/// The filter for these members, unless they have more than `most_values` between them or the meter stops.
pub(crate) fn counting(
    members: &[Member],
    declared: &Declarations,
    most_values: u64,
    meter: &mut Meter,
) -> Option<Arc<dyn Propagator>> {
    let too_wide = |member: &Member| {
        declared[member.var].is_interval() || declared[member.var].size() > most_values
    };
    if members.iter().any(too_wide) {
        return None;
    }
    let windows = Window::covering(members, declared, meter)?;
    let values: u64 = windows.iter().map(|window| u64::from(window.declared.count_ones())).sum();
    let is_permutation = values == members.len() as u64;
    let scope = scope_of(members.iter().map(|member| member.var));
    match aligned_bits(members, declared) {
        _ if values > most_values => None,
        Some(all) => {
            Some(Arc::new(Aligned { scope, permutation_of: if is_permutation { all } else { 0 } }))
        }
        None => {
            Some(Arc::new(Windowed { members: members.to_vec(), scope, windows, is_permutation }))
        }
    }
}

/// Which of 64 values occur in some domain, in two, and in one that is fixed.
#[derive(Clone, Copy, Default)]
struct Tally {
    once: u64,
    twice: u64,
    placed: u64,
}

impl Tally {
    #[inline]
    fn with(self, bits: u64, fixed: bool) -> Self {
        Self {
            once: self.once | bits,
            twice: self.twice | self.once & bits,
            placed: self.placed | std::hint::select_unpredictable(fixed, bits, 0),
        }
    }

    /// The values with one place, where they are not fixed yet.
    #[inline]
    fn hidden(self) -> u64 {
        self.once & !self.twice & !self.placed
    }
}

/// For variables of one word each, in which a bit means the same.
struct Aligned {
    scope: Scope,
    /// The declared values if none is spare, or else zero.
    permutation_of: u64,
}

impl Aligned {
    /// States that none but `except` can take `bit`, which some variable must.
    #[inline]
    fn because_no_place(&self, store: &mut Store, bit: u64, except: Option<Var>) {
        if self.permutation_of != 0 {
            let others = self.scope.iter().filter(|&&var| Some(var) != except);
            store.because(|why| others.for_each(|&var| why.literal(Literal::Within(var, !bit))));
        }
    }
}

impl Propagator for Aligned {
    fn scope(&self) -> &[Var] {
        &self.scope
    }

    fn schedule(&self) -> Schedule {
        Schedule::on(Event::Removal)
    }

    fn propagate(&self, store: &mut Store) -> Filtered {
        let domains = self.scope.iter().map(|&var| store.bits(var));
        let tally = domains.fold(Tally::default(), |tally, bits| tally.with(bits, is_single(bits)));
        if tally.once != self.permutation_of {
            let values = tally.once.count_ones() as usize;
            if values < self.scope.len() {
                let missing = self.permutation_of & !tally.once;
                self.because_no_place(store, missing & missing.wrapping_neg(), None);
                return Err(Failure);
            }
            if values > self.scope.len() {
                return Ok(());
            }
        }
        let hidden = tally.hidden();
        if hidden == 0 {
            return Ok(());
        }
        for &var in &self.scope {
            let own = store.bits(var) & hidden;
            // A second hidden value in the same variable fails here.
            for position in ones(own) {
                self.because_no_place(store, 1 << position, Some(var));
                store.keep_bits(var, 1 << position)?;
            }
        }
        Ok(())
    }
}

/// 64 consecutive totals.
struct Window {
    from: i128,
    declared: u64,
}

impl Window {
    fn covering(
        members: &[Member],
        declared: &Declarations,
        meter: &mut Meter,
    ) -> Option<Vec<Self>> {
        let least = members.iter().map(|member| member.shifted(declared[member.var].min())).min();
        let least = least.unwrap_or(0);
        let mut windows = std::collections::BTreeMap::new();
        let are_alike =
            |a: &Member, b: &Member| a.offset == b.offset && declared[a.var] == declared[b.var];
        for member in members.chunk_by(are_alike).map(|alike| alike[0]) {
            meter.charge(fit(declared[member.var].size())).ok()?;
            let steps = declared[member.var].values().map(|value| member.shifted(value) - least);
            let mut steps = steps.peekable();
            while let Some(index) = steps.peek().map(|step| step >> 6) {
                let bits: &mut u64 = windows.entry(index).or_default();
                while let Some(step) = steps.next_if(|step| step >> 6 == index) {
                    *bits |= 1 << (step & 63);
                }
            }
        }
        Some(
            windows
                .into_iter()
                .map(|(index, declared)| Self { from: least + 64 * index, declared })
                .collect(),
        )
    }

    #[inline]
    fn onto(&self, store: &Store, member: Member) -> u64 {
        store.window(member.var, self.from - i128::from(member.offset))
    }
}

/// For any members, 64 values at a time.
struct Windowed {
    members: Vec<Member>,
    scope: Scope,
    windows: Vec<Window>,
    is_permutation: bool,
}

#[derive(Default)]
struct Buffers {
    open: Vec<Member>,
    /// By window.
    tallies: Vec<Tally>,
}

impl Windowed {
    /// States that no member but number `except` can equal `total`, which one must.
    fn because_no_place(&self, store: &mut Store, total: i128, except: Option<usize>) {
        if self.is_permutation {
            let others =
                self.members.iter().enumerate().filter(|&(index, _)| Some(index) != except);
            let facts = others
                .filter_map(|(_, other)| Some(Literal::IsNot(other.var, other.value_for(total)?)));
            store.because(|why| facts.for_each(|fact| why.literal(fact)));
        }
    }

    /// Lists the open members, and tallies the values of the fixed ones.
    fn separate(&self, store: &Store, Buffers { open, tallies }: &mut Buffers) {
        open.clear();
        tallies.clear();
        tallies.resize(self.windows.len(), Tally::default());
        for &member in &self.members {
            let Some(total) = store.value(member.var).map(|value| member.shifted(value)) else {
                open.push(member);
                continue;
            };
            let index = self.windows.partition_point(|window| window.from <= total) - 1;
            tallies[index] = tallies[index].with(1 << (total - self.windows[index].from), true);
        }
    }

    fn filter_with(&self, store: &mut Store, buffers: &mut Buffers) -> Filtered {
        self.separate(store, buffers);
        let mut values = 0;
        for (window, tally) in self.windows.iter().zip(&mut buffers.tallies) {
            // While domains are large, the first few members settle it.
            for members in buffers.open.chunks(8) {
                if tally.twice | tally.placed == window.declared {
                    break;
                }
                store.charge(members.len())?;
                let bits = members.iter().map(|&member| window.onto(store, member));
                *tally = bits.fold(*tally, |tally, bits| tally.with(bits, false));
            }
            if self.is_permutation && tally.once != window.declared {
                let missing = (window.declared & !tally.once).trailing_zeros();
                self.because_no_place(store, window.from + i128::from(missing), None);
                return Err(Failure);
            }
            values += tally.once.count_ones() as usize;
            if values > self.members.len() {
                return Ok(());
            }
        }
        if values < self.members.len() {
            return Err(Failure);
        }
        let hidden = buffers.tallies.iter().map(|tally| tally.hidden());
        for (window, hidden) in self.windows.iter().zip(hidden).filter(|&(_, hidden)| hidden != 0) {
            store.charge(self.members.len() * hidden.count_ones() as usize)?;
            for (index, &member) in self.members.iter().enumerate() {
                for position in ones(window.onto(store, member) & hidden) {
                    let total = window.from + i128::from(position);
                    self.because_no_place(store, total, Some(index));
                    store.fix(member.var, member.value_for(total).ok_or(Failure)?)?;
                }
            }
        }
        Ok(())
    }
}

impl Propagator for Windowed {
    fn scope(&self) -> &[Var] {
        &self.scope
    }

    fn schedule(&self) -> Schedule {
        Schedule::on(Event::Removal).costly()
    }

    fn propagate(&self, store: &mut Store) -> Filtered {
        store.with_scratch(|store, buffers| self.filter_with(store, buffers))
    }
}
