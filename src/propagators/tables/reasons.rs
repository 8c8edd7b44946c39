//! Why a table removes a value: each row with it has lost a value in another column. Only such
//! losses are cited, first those of the smallest domains, which end the most rows.

use super::live_rows::{Field, LiveWord, Place, WideColumn, all_ones};
use super::relation::Relation;
use crate::engine::{Failure, Filtered, Literal, Store, Var, Why, ones};
use crate::propagators::pruning::{cite_absent, keep_explained};

/// A reason cannot be interrupted. After so many rows that need a look each, it cites the whole domains.
const MOST_ROWS_CITED_SINGLY: usize = if cfg!(test) { 16 } else { 1 << 16 };

/// A packed column that has lost values. The three words are sets of its positions.
struct Suspect {
    size: u64,
    pack: usize,
    field: Field,
    listed: u64,
    lost: u64,
    cited: u64,
}

#[derive(Default)]
struct Buffers {
    suspects: Vec<Suspect>,
    /// The cited values of wide columns.
    wide: Vec<(Var, i64)>,
}

/// Values of a wide column.
#[derive(Default)]
struct Lost(Vec<i64>);

/// The reason for a value whose every completion is forbidden.
pub(super) fn because_of_others(store: &mut Store, scope: &[Var], var: Var) {
    let others = scope.iter().filter(|&&other| other != var);
    store.because(|why| others.for_each(|&other| why.domain(other)));
}

impl Relation {
    fn list_suspects(&self, why: &Why<'_>, scope: &[Var], suspects: &mut Vec<Suspect>) {
        suspects.clear();
        for (pack, own) in self.rows.packs.iter().enumerate() {
            for &field in &own.fields {
                let var = scope[field.column];
                let listed = self.rows.initial[own.slot] & field.mask;
                let lost = listed & !(why.domains.bits(var) << field.shift);
                if lost != 0 {
                    let size = why.domains.size(var);
                    suspects.push(Suspect { size, pack, field, listed, lost, cited: 0 });
                }
            }
        }
        suspects.sort_unstable_by_key(|suspect| (suspect.size, suspect.field.column));
    }

    /// Those of some rows that no cited loss of a packed column ends.
    #[inline]
    fn unexplained(&self, suspects: &[Suspect], word: LiveWord) -> u64 {
        let mut rows = word.rows;
        for suspect in suspects {
            if rows == 0 {
                break;
            }
            let pack = &self.rows.packs[suspect.pack];
            let with = |all| ones(all).fold(0, |rows, at| rows | pack.rows_with(at, word.index));
            rows &= if suspect.cited == suspect.lost {
                with(suspect.listed ^ suspect.lost)
            } else {
                !with(suspect.cited)
            };
        }
        rows
    }

    /// Cites a loss for each of the rows, which must all be dead.
    fn cite_dead(
        &self,
        why: &mut Why<'_>,
        scope: &[Var],
        words: impl Iterator<Item = LiveWord>,
        Buffers { suspects, wide }: &mut Buffers,
    ) -> usize {
        self.list_suspects(why, scope, suspects);
        wide.clear();
        let mut work = scope.len();
        for word in words {
            if wide.len() > MOST_ROWS_CITED_SINGLY {
                scope.iter().for_each(|&var| why.domain(var));
                return work;
            }
            work += 1 + suspects.len() / 2;
            let mut rows = self.unexplained(suspects, word);
            while let Some(bit) = ones(rows).next() {
                work += 2 + scope.len() / 4;
                let packed = suspects.iter_mut().find_map(|suspect| {
                    let pack = &self.rows.packs[suspect.pack];
                    let position = ones(pack.positions(word.index, bit) & suspect.lost).next()?;
                    suspect.cited |= 1 << position;
                    Some(pack.rows_with(position, word.index))
                });
                rows &= !packed.unwrap_or_else(|| {
                    let row = self.tuples.row(64 * word.index + bit as usize);
                    let cells = self.rows.wide.iter().map(|c| (scope[c.column], row[c.column]));
                    let lost = cells.filter(|&(var, value)| !why.domains.contains(var, value));
                    let smallest = lost.min_by_key(|&(var, _)| why.domains.size(var));
                    wide.push(smallest.expect("a dead row has lost a value"));
                    1 << bit
                });
            }
        }
        for Suspect { field, cited, .. } in suspects.iter().filter(|suspect| suspect.cited != 0) {
            why.literal(Literal::Within(scope[field.column], !(cited >> field.shift)));
        }
        wide.sort_unstable();
        wide.dedup();
        for same in wide.chunk_by(|a, b| a.0 == b.0) {
            cite_absent(why, same[0].0, same.iter().map(|cell| cell.1));
        }
        work
    }

    fn because_dead(
        &self,
        store: &mut Store,
        scope: &[Var],
        words: impl Iterator<Item = LiveWord>,
    ) -> Filtered {
        let mut work = 0;
        store.with_scratch(|store, buffers| {
            store.because(|why| work = self.cite_dead(why, scope, words, buffers));
        });
        store.charge(work)
    }

    /// Fails, since no row is live.
    pub(super) fn fail(&self, store: &mut Store, scope: &[Var]) -> Filtered {
        if store.explains() {
            let all = all_ones(self.tuples.len()).enumerate();
            self.because_dead(store, scope, all.map(|(index, rows)| LiveWord { index, rows }))?;
        }
        Err(Failure)
    }

    /// Removes bits of a packed column that have no live row.
    #[inline]
    pub(super) fn remove_bits(
        &self,
        store: &mut Store,
        scope: &[Var],
        column: usize,
        lost: u64,
    ) -> Filtered {
        if store.explains() {
            return self.remove_each_bit(store, scope, column, lost);
        }
        store.keep_bits(scope[column], !lost)
    }

    #[inline(never)]
    fn remove_each_bit(
        &self,
        store: &mut Store,
        scope: &[Var],
        column: usize,
        lost: u64,
    ) -> Filtered {
        let Place { pack, shift } = self.rows.places[column];
        for bit in ones(lost) {
            let rows = |index| self.rows.packs[pack].rows_with(shift + bit, index);
            let words = 0..self.tuples.len().div_ceil(64);
            let words = words.map(|index| LiveWord { index, rows: rows(index) });
            self.because_dead(store, scope, words.filter(|word| word.rows != 0))?;
            store.keep_bits(scope[column], !(1 << bit))?;
        }
        Ok(())
    }

    /// Keeps of a wide column only the values that have a live row, with a reason for each other.
    pub(super) fn keep_values(
        &self,
        store: &mut Store,
        scope: &[Var],
        column: &WideColumn,
        kept: &[i64],
    ) -> Filtered {
        let var = scope[column.column];
        store.charge(column.values.len())?;
        store.with_scratch(|store, Lost(lost): &mut Lost| {
            lost.clear();
            let listed = column.values.iter().map(|value| value.0);
            lost.extend(
                listed.filter(|v| store.contains(var, *v) && kept.binary_search(v).is_err()),
            );
            keep_explained(store, var, kept, lost, |store, value| {
                let rows = value.map_or(&[][..], |value| column.rows_with(value));
                self.because_dead(store, scope, rows.iter().copied())
            })
        })
    }
}
