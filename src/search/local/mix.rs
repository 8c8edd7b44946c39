//! Chooses among kinds of moves. Each gets time in proportion to how far its accepted moves have lately
//! changed the energy, for their work. This is Hustin's rule, from "Tim, a new standard cell placement
//! program based on the simulated annealing algorithm", 1988.

use crate::engine::{Rng, fit};

/// The kinds are drawn from a table with so many entries.
const SLOTS: usize = 1 << 10;
/// The table is made anew after so many moves, or after so much work if that comes first.
const MOVES_PER_TABLE: u32 = if cfg!(test) { 64 } else { 1 << 12 };
const WORK_PER_TABLE: u64 = 1 << 18;
/// How much of its past a kind keeps then.
const FADING: f64 = 0.95;
/// The time that the kinds get whatever they gain, as a part of the time that they compete for.
const EQUAL_PART: f64 = 0.1;

#[derive(Clone, Copy)]
struct Account {
    moves: f64,
    work: f64,
    gain: f64,
}

pub(super) struct Mix {
    accounts: Vec<Account>,
    slots: Vec<u8>,
    moves_left: u32,
    work_left: u64,
    /// The slots are shifted by this part of one, so that a kind that is due less is in some tables.
    shift: f64,
}

impl Mix {
    /// At first all kinds are as likely.
    pub(super) fn new(kinds: usize) -> Self {
        let accounts = vec![Account { moves: 1.0, work: 1.0, gain: 0.0 }; kinds];
        Self {
            accounts,
            slots: (0..fit(kinds)).collect(),
            moves_left: MOVES_PER_TABLE / 8,
            work_left: WORK_PER_TABLE / 8,
            shift: 0.0,
        }
    }

    #[inline]
    pub(super) fn pick(&self, rng: &mut Rng) -> usize {
        rng.pick(&self.slots).into()
    }

    #[inline]
    pub(super) fn learn(&mut self, kind: usize, work: u64, gain: f64) {
        let account = &mut self.accounts[kind];
        *account = Account {
            moves: account.moves + 1.0,
            work: account.work + work as f64,
            gain: account.gain + gain,
        };
        self.moves_left -= 1;
        self.work_left = self.work_left.saturating_sub(work);
        if self.moves_left == 0 || self.work_left == 0 {
            self.make_table();
        }
    }

    #[cold]
    fn make_table(&mut self) {
        let quality = |account: &Account| account.gain / account.work;
        let total = self.accounts.iter().map(quality).sum::<f64>().max(f64::MIN_POSITIVE);
        let floor = EQUAL_PART / self.accounts.len() as f64;
        let frequency =
            |account: &Account| (floor + quality(account) / total) * account.moves / account.work;
        self.shift = (self.shift + std::f64::consts::SQRT_2).fract();
        let (all, mut reached) = (self.accounts.iter().map(frequency).sum::<f64>(), -self.shift);
        self.slots.clear();
        for (kind, account) in (0..).zip(&mut self.accounts) {
            reached += frequency(account) / all * SLOTS as f64;
            while (self.slots.len() as f64) < reached {
                self.slots.push(kind);
            }
            let Account { moves, work, gain } = *account;
            // A kind that has hardly moved keeps what is known of it.
            if moves > 2.0 {
                *account =
                    Account { moves: FADING * moves, work: FADING * work, gain: FADING * gain };
            }
        }
        (self.moves_left, self.work_left) = (MOVES_PER_TABLE, WORK_PER_TABLE);
    }
}
