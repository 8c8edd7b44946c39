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

use layout::Layout;

use super::{Culprit, Declarations, Store, Var, scope_of};

/// A wider permutation has a word to itself, so that no operation serves two.
const WIDEST: usize = if cfg!(test) { 4 } else { 32 };

/// Each run copies and reads all boards, however little has changed. That is cheap only while they
/// stay in the processor's first cache: with the widest permutations, so many words take 21 KB.
const MOST_WORDS: usize = if cfg!(test) { 2 } else { 40 };

/// Variables that must take each of some values once, all with the same meaning of a bit.
#[derive(Clone, Copy)]
pub(crate) struct Permutation<'a> {
    pub(crate) members: &'a [Var],
    pub(crate) bits: u64,
}

/// What one search keeps for its boards.
#[derive(Default)]
pub(super) struct Scratch {
    /// The boards after each run on the path to the current node. Copying them is cheaper than
    /// undoing them.
    snapshots: Vec<u64>,
    /// What each slot's variable has lost in this run. All zero between runs.
    lost: Vec<u64>,
    examined: Vec<u64>,
    /// The bits to remove from the domains if this run succeeds. One that fails leaves here the
    /// variables that it placed.
    pub(super) removals: Vec<(Var, u64)>,
}

pub(super) trait Boards: Send + Sync {
    /// Takes in the changes since its last run and filters to a fixpoint.
    fn propagate(&self, store: &mut Store, scratch: &mut Scratch) -> Result<(), Culprit<'_>>;

    /// Makes the next run reread the trail from `position` on, which has been rewritten.
    fn rewind(&self, store: &mut Store, position: usize);
}

/// Boards for permutations of the same run of bits, if they overlap enough and are few enough to
/// gain.
pub(super) fn boards(
    permutations: &[Permutation<'_>],
    declared: &mut Declarations,
) -> Option<Box<dyn Boards>> {
    let members = scope_of(permutations.iter().flat_map(|group| group.members).copied());
    let width = permutations.first()?.members.len();
    // Permutations that share few members are cheaper one by one, as a change concerns only its own.
    if width > WIDEST || permutations.len() * width < members.len() * 3 / 2 {
        return None;
    }
    // A size has code of its own, so that its loops unroll. Between two, the spare words are idle.
    Some(match permutations.len().div_ceil(64 / width) {
        words if words > MOST_WORDS => return None,
        0..=2 => Box::new(Layout::<2>::new(permutations, &members, declared)),
        3..=4 => Box::new(Layout::<4>::new(permutations, &members, declared)),
        5..=8 => Box::new(Layout::<8>::new(permutations, &members, declared)),
        9..=12 => Box::new(Layout::<12>::new(permutations, &members, declared)),
        13..=24 => Box::new(Layout::<24>::new(permutations, &members, declared)),
        _ => Box::new(Layout::<40>::new(permutations, &members, declared)),
    })
}
