//! An equation of a few variables with coefficients of 1 or -1, the most common kind of sum. With
//! its length a constant, the bounds stay in registers until it reaches its own fixpoint.

use std::hint::select_unpredictable;
use std::sync::Arc;

use super::three_terms::{Term, keep_supported};
use crate::engine::{
    Domains, Event, Failure, Filtered, Inequality, Propagator, Schedule, Store, Var, Why,
    is_single, mask_of,
};
use crate::propagators::NetworkBuilder;

/// Enforces `sum of terms = constant` in this way, if its shape allows it. The sums must fit in
/// an `i64`.
pub(crate) fn install(terms: &[(Var, i64)], constant: i64, network: &mut NetworkBuilder) -> bool {
    let filter = match terms.len() {
        _ if terms.iter().any(|term| term.1.abs() != 1) => return false,
        3 => of_length::<3>(terms, constant, network),
        4 => of_length::<4>(terms, constant, network),
        5 => of_length::<5>(terms, constant, network),
        6 => of_length::<6>(terms, constant, network),
        _ => return false,
    };
    network.add_propagator(filter);
    true
}

fn of_length<const LEN: usize>(
    terms: &[(Var, i64)],
    constant: i64,
    network: &NetworkBuilder,
) -> Arc<dyn Propagator> {
    let vars = std::array::from_fn(|index| terms[index].0);
    let negative = std::array::from_fn(|index| terms[index].1 < 0);
    let bases = terms.iter().map(|&(var, sign)| Some(sign * network.declared(var).word_base()?));
    match bases.sum::<Option<i64>>() {
        Some(bases) => {
            Arc::new(ShortSum::<LEN, true> { vars, negative, constant: constant - bases })
        }
        None => Arc::new(ShortSum::<LEN, false> { vars, negative, constant }),
    }
}

/// With `WORDS`, each variable fits in a word, and the sum is one of bit positions.
struct ShortSum<const LEN: usize, const WORDS: bool> {
    vars: [Var; LEN],
    negative: [bool; LEN],
    constant: i64,
}

impl<const LEN: usize, const WORDS: bool> ShortSum<LEN, WORDS> {
    #[inline(always)]
    fn bounds(domains: &Domains, var: Var) -> (i64, i64) {
        if WORDS {
            let bits = domains.bits(var);
            (bits.trailing_zeros().into(), (bits | 1).ilog2().into())
        } else {
            domains.bounds(var)
        }
    }

    /// The bounds, and how far the sum may rise above its least value and fall below its greatest.
    #[inline(always)]
    fn read(&self, domains: &Domains) -> ([(i64, i64); LEN], i64, i64) {
        let (mut rise, mut width, mut bounds) = (self.constant, 0, [(0, 0); LEN]);
        for (index, bounds) in bounds.iter_mut().enumerate() {
            let (min, max) = Self::bounds(domains, self.vars[index]);
            let low = select_unpredictable(self.negative[index], -max, min);
            (*bounds, rise, width) = ((min, max), rise - low, width + (max - min));
        }
        (bounds, rise, width - rise)
    }

    #[inline(always)]
    fn wider_than(bounds: &[(i64, i64); LEN], slack: i64) -> u64 {
        mask_of(bounds, |(min, max)| max - min > slack)
    }

    /// Moves one bound at a time, each with its reason.
    #[inline(never)]
    fn filter_by_steps(&self, store: &mut Store) -> Filtered {
        let (mut bounds, mut rise, mut fall) = self.read(store);
        loop {
            let slack = rise.min(fall);
            if slack < 0 {
                store.because(|why| self.cite(why, rise < 0, None));
                return Err(Failure);
            }
            let too_wide = Self::wider_than(&bounds, slack);
            if too_wide == 0 {
                return Ok(());
            }
            let index = too_wide.trailing_zeros() as usize % LEN;
            let (var, (min, max), lower) = (self.vars[index], bounds[index], rise <= fall);
            store.because(|why| self.cite(why, lower, Some(index)));
            match (self.negative[index] == lower, WORDS) {
                (false, true) => store.keep_bits(var, !0 >> (63 - (min + slack)))?,
                (true, true) => store.keep_bits(var, !0 << (max - slack))?,
                (false, false) => store.set_max(var, min + slack)?,
                (true, false) => store.set_min(var, max - slack)?,
            }
            bounds[index] = Self::bounds(store, var);
            let lost = (max - min) - (bounds[index].1 - bounds[index].0);
            (rise, fall) = if lower { (rise, fall - lost) } else { (rise - lost, fall) };
        }
    }

    /// If two or three terms are open and one has a hole: three terms that include them, any fixed
    /// one first, and their total. Without holes, bounds deduce as much.
    #[inline(always)]
    fn last_three(&self, domains: &Domains) -> Option<([Term; 3], i64)> {
        let words = self.vars.map(|var| domains.bits(var));
        let open = mask_of(&words, |&bits| !is_single(bits));
        let without_first = |terms: u64| terms & terms.wrapping_sub(1);
        let (from_second, from_third) = (without_first(open), without_first(without_first(open)));
        let has_hole = |&bits: &u64| bits & (bits | (bits - 1)).wrapping_add(1) != 0;
        if from_second == 0 || !is_single(from_third) || !words.iter().any(has_hole) {
            return None;
        }
        let third = if from_third == 0 { !open } else { from_third };
        let chosen = [third, open, from_second].map(|terms| terms.trailing_zeros() as usize % LEN);
        let is_rest = |index| (open | 1 << chosen[0]) >> index & 1 == 0;
        let total = (0..LEN).fold(self.constant, |total, index| {
            let position = i64::from(words[index].trailing_zeros() * u32::from(is_rest(index)));
            total + select_unpredictable(self.negative[index], position, -position)
        });
        Some((chosen.map(|index| (self.vars[index], self.negative[index])), total))
    }

    /// Cites the bounds that keep the other terms from being lower, or higher.
    fn cite(&self, why: &mut Why<'_>, lower: bool, except: Option<usize>) {
        for index in (0..LEN).filter(|&index| Some(index) != except) {
            if self.negative[index] == lower {
                why.max(self.vars[index])
            } else {
                why.min(self.vars[index])
            }
        }
    }
}

impl<const LEN: usize, const WORDS: bool> Propagator for ShortSum<LEN, WORDS> {
    fn scope(&self) -> &[Var] {
        &self.vars
    }

    fn schedule(&self) -> Schedule {
        Schedule::on(Event::Bounds).idempotent_if(true)
    }

    fn inequalities(&self, _: &Domains, _: Var, found: &mut Vec<Inequality>) {
        for sign in [1, -1].into_iter().filter(|_| !WORDS) {
            let signs = self.negative.map(|negative| if negative { -sign } else { sign });
            found.push(Inequality::new(
                self.vars.into_iter().zip(signs),
                sign * i128::from(self.constant),
            ));
        }
    }

    fn propagate(&self, store: &mut Store) -> Filtered {
        if WORDS
            && !store.explains()
            && let Some((terms, total)) = self.last_three(store)
        {
            return keep_supported(store, terms, total);
        }
        if WORDS || store.keeps_journal() {
            return self.filter_by_steps(store);
        }
        // Without holes, one pass reaches the fixpoint.
        let (bounds, rise, fall) = self.read(store);
        if rise.min(fall) < 0 {
            return Err(Failure);
        }
        for (index, (min, max)) in bounds.into_iter().enumerate() {
            if max - min > rise.min(fall) {
                let (up, down) =
                    select_unpredictable(self.negative[index], (fall, rise), (rise, fall));
                let kept = (max - down.min(max - min), min + up.min(max - min));
                if !store.shrink(self.vars[index], (min, max), kept) {
                    return self.filter_by_steps(store);
                }
            }
        }
        Ok(())
    }
}
