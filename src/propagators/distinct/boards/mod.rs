//! Many overlapping permutations, filtered together with one bitboard for each value.
//!
//! It deduces what elimination and counting deduce on each permutation alone, and more where two
//! share several variables. One word operation serves several permutations, and a node that fails
//! touches no domain at all. It gives no reasons, so it is used only while the search does not
//! learn.
//!
//! A board has a *field* for each permutation, and in it a *slot* for each member, which is set
//! while the member can take the board's value. A variable has a slot in each of its permutations.

mod layout;
mod settle;
mod sync;

use std::sync::Arc;

use layout::Layout;

use super::counting::aligned_bits;
use crate::engine::{Declarations, Substitute, Var, grouped, is_single, scope_of};
use crate::model::Constraint;
use crate::propagators::NetworkBuilder;

/// A wider permutation has a word to itself, so that no operation serves two.
const WIDEST: usize = if cfg!(test) { 4 } else { 32 };

/// Each run copies and reads all boards, however little has changed. That is cheap only while they
/// stay in the processor's first cache: with the widest permutations, so many words take 21 KB.
const MOST_WORDS: usize = if cfg!(test) { 2 } else { 40 };

/// Has boards stand in for the largest family of permutations over the same run of bits.
pub(crate) fn install_boards(lowered: &mut NetworkBuilder) {
    let mut permutations = Vec::new();
    for (place, enforced) in lowered.enforced.iter().enumerate() {
        // Boards deduce more than counting, so they serve only where no strength was chosen.
        if let (None, Constraint::AllDifferent { members, strength: None }) = enforced
            && (3..=64).contains(&members.len())
            && let Some(bits) = aligned_bits(members, &lowered.declarations)
            && bits.count_ones() as usize == members.len()
            && is_single((bits >> bits.trailing_zeros()).wrapping_add(1))
        {
            permutations.push((bits, (place, enforced.1.scope())));
        }
    }
    let families = grouped(permutations);
    let Some((bits, family)) = families.into_iter().max_by_key(|(_, family)| family.len()) else {
        return;
    };
    let (places, permutations): (Vec<_>, Vec<_>) = family.into_iter().unzip();
    let permutations: Vec<&[Var]> = permutations.iter().map(|scope| &**scope).collect();
    let boards = boards(&permutations, bits.trailing_zeros(), &mut lowered.declarations);
    lowered.substitute = boards.map(|boards| (boards, places));
}

/// `None` unless the permutations overlap enough and are few enough to gain.
fn boards(
    permutations: &[&[Var]],
    lowest_bit: u32,
    declared: &mut Declarations,
) -> Option<Arc<dyn Substitute>> {
    let members = scope_of(permutations.concat());
    let width = permutations.first()?.len();
    // Permutations that share few members are cheaper one by one, as a change concerns only its own.
    if width > WIDEST || permutations.len() * width < members.len() * 3 / 2 {
        return None;
    }
    // A size has code of its own, so that its loops unroll. Between two, the spare words are idle.
    Some(match permutations.len().div_ceil(64 / width) {
        words if words > MOST_WORDS => return None,
        0..=2 => Arc::new(Layout::<2>::new(permutations, &members, lowest_bit, declared)),
        3..=4 => Arc::new(Layout::<4>::new(permutations, &members, lowest_bit, declared)),
        5..=8 => Arc::new(Layout::<8>::new(permutations, &members, lowest_bit, declared)),
        9..=12 => Arc::new(Layout::<12>::new(permutations, &members, lowest_bit, declared)),
        13..=24 => Arc::new(Layout::<24>::new(permutations, &members, lowest_bit, declared)),
        _ => Arc::new(Layout::<40>::new(permutations, &members, lowest_bit, declared)),
    })
}
