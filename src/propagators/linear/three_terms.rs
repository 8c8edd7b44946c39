//! Domain consistency for an equation of three variables that each fit in a word, by shifts. It
//! sees the holes that disequalities make, which bounds do not.

use crate::engine::{Failure, Filtered, Store, Var, ones};

/// A variable's bit position, and whether it is subtracted.
pub(super) type Term = (Var, bool);

/// Keeps the values with which the terms can add up to `total`. It states no reason, and takes a
/// step for each value of the first term.
#[inline(never)]
pub(super) fn keep_supported(store: &mut Store, terms: [Term; 3], total: i64) -> Filtered {
    let [(a, minus_a), (b, minus_b), (c, minus_c)] = terms;
    // The equation becomes `b = c + offset + slope * a`, if need be with the bits of `c` reversed.
    let is_reversed = minus_b == minus_c;
    let orient = |bits: u64| if is_reversed { bits.reverse_bits() } else { bits };
    let offset = if minus_b { -total } else { total } - if is_reversed { 63 } else { 0 };
    let slope = if minus_a == minus_b { -1 } else { 1 };
    let (b_bits, c_bits) = (store.bits(b), u128::from(orient(store.bits(c))) << 64);

    let mut kept = [0_u64; 3];
    for position in ones(store.bits(a)) {
        let Ok(down @ 1..=127) = u32::try_from(64 - offset - slope * i64::from(position)) else {
            continue;
        };
        #[expect(clippy::cast_possible_truncation, reason = "the bits beyond a word are no values")]
        let matches = b_bits & (c_bits >> down) as u64;
        kept[0] |= u64::from(matches != 0) << position;
        kept[1] |= matches;
        kept[2] |= matches.rotate_left(down);
    }
    if kept[0] == 0 {
        return Err(Failure);
    }
    store.keep_bits(a, kept[0])?;
    store.keep_bits(b, kept[1])?;
    store.keep_bits(c, orient(kept[2]))
}
