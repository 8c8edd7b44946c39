//! A table on two variables that each fit in a word, as a matrix of bits. On random
//! tables of pairs it searches nearly twice as fast as the short form.

use crate::engine::{Declared, Filtered, Literal, Store, Var, fit, ones};
use crate::model::Rows;

/// For each of the two variables and each of its bits, the bits of the other in a row with it.
pub(super) struct Pair([Box<[u64]>; 2]);

/// Removes the values of `to` that no value of `from` supports. Each of the functions gives the
/// partners of a bit: of `from`, and of `to`.
#[inline]
pub(super) fn revise(
    store: &mut Store,
    [from, to]: [Var; 2],
    forward: impl Fn(u32) -> u64,
    backward: impl Fn(u32) -> u64,
) -> Filtered {
    let mut lost = store.bits(to);
    for position in ones(store.bits(from)) {
        lost &= !forward(position);
        if lost == 0 {
            return Ok(());
        }
    }
    store.because(|why| {
        let supports = ones(lost).fold(0, |supports, position| supports | backward(position));
        why.literal(Literal::Within(from, !supports));
    });
    store.keep_bits(to, !lost)
}

impl Pair {
    pub(super) fn new(tuples: &Rows, domains: &[&Declared]) -> Option<Self> {
        let &[a, b] = domains else { return None };
        let bases = [a.word_base()?, b.word_base()?];
        let blank = |side: usize| vec![0; fit::<usize, _>(domains[side].max() - bases[side]) + 1];
        let mut partners = [0, 1].map(blank);
        for (a, b) in tuples.column(0).zip(tuples.column(1)) {
            let [a, b]: [usize; 2] = [a - bases[0], b - bases[1]].map(fit);
            partners[0][a] |= 1 << b;
            partners[1][b] |= 1 << a;
        }
        Some(Self(partners.map(Vec::into_boxed_slice)))
    }

    #[inline]
    pub(super) fn filter(&self, store: &mut Store, scope: &[Var], allowed: bool) -> Filtered {
        let flip = if allowed { 0 } else { !0 };
        let [of_a, of_b] = [0, 1].map(|side| move |bit: u32| self.0[side][bit as usize] ^ flip);
        revise(store, [scope[0], scope[1]], of_a, of_b)?;
        revise(store, [scope[1], scope[0]], of_b, of_a)
    }
}
