//! Where each variable is on the boards.

use crate::engine::{Declarations, Var, fit, ones};

/// `W` is a constant so that the compiler unrolls and vectorizes the loops over a board.
pub(super) type Board<const W: usize> = [u64; W];

/// Like `std::array::from_fn`, which for a large board is not inlined and then costs a call and a copy.
#[inline(always)]
pub(super) fn from_fn<const W: usize>(word: impl Fn(usize) -> u64) -> Board<W> {
    let mut board = [0; W];
    for (w, slot) in board.iter_mut().enumerate() {
        *slot = word(w);
    }
    board
}

#[inline]
pub(super) fn any<const W: usize>(board: &Board<W>) -> bool {
    board.iter().fold(0, |any, word| any | word) != 0
}

#[inline]
pub(super) fn clear<const W: usize>(board: &mut Board<W>, slots: &Board<W>) {
    for w in 0..W {
        board[w] &= !slots[w];
    }
}

/// The word and bit of the first slot that is set.
fn first_slot<const W: usize>(board: &Board<W>) -> Option<(usize, u32)> {
    board.iter().position(|&word| word != 0).map(|word| (word, board[word].trailing_zeros()))
}

#[derive(Clone)]
pub(super) struct Member<const W: usize> {
    pub(super) own: Board<W>,
    /// All slots of the variables that share a permutation with this one, and its own.
    pub(super) reach: Board<W>,
    /// The first slot of each of its fields.
    pub(super) fields: Board<W>,
    /// The word and bit of its first slot.
    pub(super) primary: (usize, u32),
    pub(super) var: Var,
}

/// Two or more variables that one field shares with another.
pub(super) struct Overlap<const W: usize> {
    /// The slots of the first field's other variables, in its word.
    pub(super) rest_of_field: u64,
    /// All slots of the second field's other variables.
    pub(super) beyond: Board<W>,
}

/// The boards at one moment. They lie together, in this order.
pub(super) struct Snapshot<'a, const W: usize> {
    /// The slots of the variables that are not placed. The others mean nothing on any board.
    pub(super) open: &'a mut Board<W>,
    /// By value.
    pub(super) boards: &'a mut [Board<W>],
    /// By value, the first slot of each field in which it is not placed.
    pub(super) wanted: &'a mut [Board<W>],
}

impl<'a, const W: usize> Snapshot<'a, W> {
    #[inline]
    pub(super) fn new(all: &'a mut [Board<W>]) -> Self {
        let (open, rest) = all.split_at_mut(1);
        let (boards, wanted) = rest.split_at_mut(rest.len() / 2);
        Self { open: &mut open[0], boards, wanted }
    }
}

pub(super) struct Layout<const W: usize> {
    pub(super) members: Vec<Member<W>>,
    /// Indices into `members`. A variable that is none has one past the end.
    pub(super) member_of_var: Vec<u16>,
    member_of_slot: [[u16; 64]; W],
    fields: Vec<Vec<Var>>,
    /// The first is a stand-in that never applies.
    overlaps: Vec<Overlap<W>>,
    /// Up to two for each slot, as indices into `overlaps`.
    overlaps_of_slot: [[[u16; 2]; 64]; W],
    /// The number of members in a permutation, and so of values.
    pub(super) width: usize,
    /// The bit of the first value. The others follow it.
    pub(super) lowest_bit: u32,
    /// The last slot of each field.
    pub(super) lasts: Board<W>,
    /// The first slot of each variable.
    pub(super) primaries: Board<W>,
    /// The snapshot of the declared domains.
    pub(super) initial: Vec<Board<W>>,
    /// Two words: how much of the trail was taken in, and how many snapshots there are.
    pub(super) state: usize,
}

impl<const W: usize> Layout<W> {
    pub(super) fn new(
        permutations: &[&[Var]],
        vars: &[Var],
        lowest_bit: u32,
        declared: &mut Declarations,
    ) -> Self {
        // A word has a bit for each word of a board. It follows that 16 bits number the slots,
        // the members, and two overlaps for each slot.
        const { assert!(W <= 64) };
        let width = permutations[0].len();
        let blank =
            |&var| Member { own: [0; W], reach: [0; W], fields: [0; W], primary: (0, 0), var };
        let mut members: Vec<_> = vars.iter().map(blank).collect();
        let mut member_of_var = vec![fit::<u16, _>(members.len()); declared.domains.len()];
        vars.iter().zip(0..).for_each(|(&var, index)| member_of_var[var as usize] = index);
        let index = |&var: &Var| usize::from(member_of_var[var as usize]);
        let add =
            |board: &mut Board<W>, slots: &Board<W>| *board = from_fn(|w| board[w] | slots[w]);

        let (mut member_of_slot, mut firsts) = ([[0; 64]; W], [0; W]);
        for (field, permutation) in permutations.iter().enumerate() {
            let (word, first) = (field / (64 / width), field % (64 / width) * width);
            firsts[word] |= 1 << first;
            for (bit, member) in (first..).zip(permutation.iter().map(index)) {
                member_of_slot[word][bit] = fit(member);
                members[member].own[word] |= 1 << bit;
                members[member].fields[word] |= 1 << first;
            }
        }
        for permutation in permutations {
            let mut all = [0; W];
            permutation.iter().for_each(|var| add(&mut all, &members[index(var)].own));
            permutation.iter().for_each(|var| add(&mut members[index(var)].reach, &all));
        }
        let (mut primaries, mut initial) = ([0; W], vec![[0; W]; 1 + 2 * width]);
        let snapshot = Snapshot::new(&mut initial);
        snapshot.wanted.fill(firsts);
        for member in &mut members {
            member.primary = first_slot(&member.own).unwrap_or_default();
            primaries[member.primary.0] |= 1 << member.primary.1;
            add(snapshot.open, &member.own);
            for value in ones(declared[member.var].word_bits() >> lowest_bit) {
                add(&mut snapshot.boards[value as usize], &member.own);
            }
        }
        let mut layout = Self {
            overlaps: vec![Overlap { rest_of_field: !0, beyond: [0; W] }],
            overlaps_of_slot: [[[0; 2]; 64]; W],
            members,
            member_of_var,
            member_of_slot,
            fields: permutations.iter().map(|permutation| permutation.to_vec()).collect(),
            width,
            lowest_bit,
            lasts: firsts.map(|word| word << (width - 1)),
            primaries,
            initial,
            state: declared.add_state([0, 0]),
        };
        layout.find_overlaps();
        layout
    }

    fn find_overlaps(&mut self) {
        let per_word = 64 / self.width;
        let member = |var: &Var| &self.members[usize::from(self.member_of_var[*var as usize])];
        let slots_of = |vars: &[Var]| {
            vars.iter().fold([0; W], |all, var| from_fn(|w| all[w] | member(var).own[w]))
        };
        let slots: Vec<Board<W>> = self.fields.iter().map(|vars| slots_of(vars)).collect();
        for field in 0..self.fields.len() {
            let (word, own) =
                (field / per_word, !0 >> (64 - self.width) << (field % per_word * self.width));
            for other in &slots {
                let shared: u64 = own & other[word];
                if shared.count_ones() < 2 || shared == own {
                    continue;
                }
                // Only an overlap that some slot takes is kept, so there are at most two for each.
                let (number, mut is_taken) = (fit(self.overlaps.len()), false);
                for bit in ones(shared) {
                    let own = &mut self.overlaps_of_slot[word][bit as usize];
                    if let Some(free) = own.iter_mut().find(|index| **index == 0) {
                        (*free, is_taken) = (number, true);
                    }
                }
                if !is_taken {
                    continue;
                }
                self.overlaps.push(Overlap {
                    rest_of_field: own ^ shared,
                    beyond: from_fn(|w| other[w] & !slots[field][w]),
                });
            }
        }
    }

    pub(super) fn has_overlaps(&self) -> bool {
        self.overlaps.len() > 1
    }

    #[inline]
    pub(super) fn overlaps_at(&self, word: usize, bit: u32) -> [&Overlap<W>; 2] {
        self.overlaps_of_slot[word][bit as usize % 64]
            .map(|index| &self.overlaps[usize::from(index)])
    }

    #[inline]
    pub(super) fn member_at(&self, word: usize, bit: u32) -> &Member<W> {
        &self.members[usize::from(self.member_of_slot[word][bit as usize % 64])]
    }

    pub(super) fn field_at(&self, word: usize, bit: u32) -> &[Var] {
        &self.fields[word * (64 / self.width) + bit as usize / self.width]
    }
}
