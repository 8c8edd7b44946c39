//! Chooses among kinds of moves. Each gets time in proportion to how far its accepted moves have lately
//! changed the energy, for their work. This is Hustin's rule, from "Tim, a new standard cell placement
//! program based on the simulated annealing algorithm", 1988.

use crate::engine::{Rng, fit};

/// The kinds are drawn from a table with so many entries.
const SLOTS: usize = 1 << 10;
/// The moves after which the table is made anew.
const MOVES_PER_TABLE: u32 = if cfg!(test) { 64 } else { 1 << 12 };
/// How much of its past a kind keeps then.
const FADING: f64 = 0.95;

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
    floor: f64,
    sharp: f64,
}

impl Mix {
    /// At first all kinds are as likely.
    pub(super) fn new(kinds: usize) -> Self {
        let accounts = vec![Account { moves: 1.0, work: 1.0, gain: 0.0 }; kinds];
        Self {
            accounts,
            slots: (0..fit(kinds)).collect(),
            moves_left: MOVES_PER_TABLE / 8,
            floor: super::knob("FLOOR", 0.15),
            sharp: super::knob("SHARP", 1.0),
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
        if self.moves_left == 0 {
            self.make_table();
        }
    }

    #[cold]
    fn make_table(&mut self) {
        let quality = |account: &Account| (account.gain / account.work).powf(self.sharp);
        let total = self.accounts.iter().map(quality).sum::<f64>().max(f64::MIN_POSITIVE);
        let floor = self.floor / self.accounts.len() as f64;
        let frequency =
            |account: &Account| (floor + quality(account) / total) * account.moves / account.work;
        let (all, mut reached) = (self.accounts.iter().map(frequency).sum::<f64>(), 0.0);
        self.slots.clear();
        for (kind, account) in (0..).zip(&mut self.accounts) {
            reached += frequency(account) / all * SLOTS as f64;
            self.slots.push(kind);
            while (self.slots.len() as f64) < reached {
                self.slots.push(kind);
            }
            let Account { moves, work, gain } = *account;
            *account = Account { moves: FADING * moves, work: FADING * work, gain: FADING * gain };
        }
        self.moves_left = MOVES_PER_TABLE;
    }

    pub(super) fn show(&self) -> Vec<usize> {
        let all: f64 = self.accounts.iter().map(|it| it.work).sum();
        self.accounts.iter().map(|it| (100.0 * it.work / all) as usize).collect()
    }
}
