//! All the rows that are known. The simplex holds only those that a recent point has broken.

use super::program::Row;
use super::simplex::{Entry, Simplex};
use crate::engine::SharedSort;

/// A row leaves the simplex after this many optima in a row at which it had slack.
const OLDEST_IDLE: u32 = if cfg!(test) { 1 } else { 12 };

/// One round brings in this many rows, and half as many as there are, so that rounds are few.
const FEWEST_PER_ROUND: usize = if cfg!(test) { 2 } else { 200 };

/// Above this many terms in cuts, those that are out of use are forgotten.
const MOST_CUT_TERMS: usize = if cfg!(test) { 60 } else { 500_000 };

/// A row counts as broken if the point is farther than this from it.
const LEAST_DISTANCE: f64 = 1e-5;

struct Member {
    row: Row,
    norm: f64,
    is_cut: bool,
    is_active: bool,
    idle_for: u32,
}

#[derive(Default)]
pub(super) struct Pool {
    members: Vec<Member>,
    /// For each column, its members.
    uses: Vec<Vec<Entry>>,
    /// The member behind each row of the simplex.
    active: Vec<usize>,
    activities: Vec<f64>,
    cut_terms: usize,
    /// The work since the owner last took it.
    pub(super) work: usize,
}

impl Pool {
    pub(super) fn new(rows: Vec<Row>, width: usize) -> Self {
        let mut pool = Self { uses: vec![Vec::new(); width], ..Self::default() };
        rows.into_iter().for_each(|row| _ = pool.push(row, false));
        pool
    }

    fn push(&mut self, row: Row, is_cut: bool) -> usize {
        let index = self.members.len();
        row.terms.iter().for_each(|&(column, a)| self.uses[column].push((index, a as f64)));
        self.work += 2 * row.terms.len();
        self.cut_terms += if is_cut { row.terms.len() } else { 0 };
        self.members.push(Member { norm: row.norm(), row, is_cut, is_active: false, idle_for: 0 });
        index
    }

    fn activate(&mut self, index: usize, simplex: &mut Simplex) {
        let member = &mut self.members[index];
        let terms = member.row.terms.iter().map(|&(column, a)| (column, a as f64));
        simplex.add_row(terms, member.row.least as f64, member.row.most as f64);
        (member.is_active, member.idle_for) = (true, 0);
        self.active.push(index);
    }

    pub(super) fn add_cut(&mut self, row: Row, simplex: &mut Simplex) {
        let index = self.push(row, true);
        self.activate(index, simplex);
    }

    /// A row of the simplex.
    pub(super) fn row(&self, row: usize) -> &Row {
        &self.members[self.active[row]].row
    }

    pub(super) fn weighted(&self, multipliers: &[Entry]) -> Vec<(&Row, f64)> {
        multipliers.iter().map(|&(row, multiplier)| (self.row(row), multiplier)).collect()
    }

    /// The rows of the simplex that come from the model itself.
    pub(super) fn stated_rows(&self) -> impl Iterator<Item = &Row> {
        let members = self.active.iter().map(|&index| &self.members[index]);
        members.filter(|member| !member.is_cut).map(|member| &member.row)
    }

    /// Gives the simplex the rows that a point breaks most, and tells whether there were any.
    /// `support` holds its columns that are not zero.
    pub(super) fn enforce(&mut self, support: &[Entry], simplex: &mut Simplex) -> bool {
        if self.active.len() == self.members.len() {
            return false;
        }
        self.activities.clear();
        self.activities.resize(self.members.len(), 0.0);
        for &(column, value) in support {
            self.uses[column].iter().for_each(|&(index, a)| self.activities[index] += a * value);
            self.work += 1 + self.uses[column].len() / 6;
        }
        self.work += self.members.len();
        let idle = self.members.iter().enumerate().filter(|(_, member)| !member.is_active);
        let mut broken: Vec<_> = idle
            .map(|(index, member)| (member.row.excess(self.activities[index]) / member.norm, index))
            .filter(|&(distance, _)| distance > LEAST_DISTANCE)
            .collect();
        broken.shared_sort_by(|a, b| b.0.total_cmp(&a.0));
        self.work += 4 * broken.len();
        broken.truncate(FEWEST_PER_ROUND + self.active.len() / 2);
        broken.iter().for_each(|&(_, index)| self.activate(index, simplex));
        !broken.is_empty()
    }

    /// Notes an optimum, and takes out the rows that have long had slack, once they are many.
    pub(super) fn age(&mut self, simplex: &mut Simplex) {
        let mut old = 0;
        for (row, &index) in self.active.iter().enumerate() {
            let member = &mut self.members[index];
            let is_used = simplex.is_tight(row) || member.row.least == member.row.most;
            member.idle_for = if is_used { 0 } else { member.idle_for.saturating_add(1) };
            old += usize::from(member.idle_for > OLDEST_IDLE);
        }
        self.work += self.active.len() / 2;
        if 8 * old > self.active.len() {
            self.retire(OLDEST_IDLE, simplex);
        }
    }

    /// Takes out the rows that have had slack at more than `oldest` optima in a row.
    pub(super) fn retire(&mut self, oldest: u32, simplex: &mut Simplex) {
        let is_kept: Vec<_> =
            self.active.iter().map(|&index| self.members[index].idle_for <= oldest).collect();
        simplex.retain_rows(&is_kept);
        self.active.iter().zip(is_kept).for_each(|(&at, is)| self.members[at].is_active = is);
        self.active.retain(|&index| self.members[index].is_active);
        if self.cut_terms > MOST_CUT_TERMS {
            let active = std::mem::take(&mut self.active);
            let places =
                self.rewrite(|member| (member.is_active || !member.is_cut).then_some(member.row));
            self.active = active.into_iter().filter_map(|index| places[index]).collect();
            self.active.iter().for_each(|&index| self.members[index].is_active = true);
        }
    }

    /// Replaces or drops each row, leaves none active, and tells where each has gone.
    fn rewrite(&mut self, mut rewritten: impl FnMut(Member) -> Option<Row>) -> Vec<Option<usize>> {
        self.uses.iter_mut().for_each(Vec::clear);
        self.cut_terms = 0;
        let members = std::mem::take(&mut self.members).into_iter();
        members
            .map(|member| (member.is_cut, rewritten(member)))
            .map(|(is_cut, row)| Some(self.push(row?, is_cut)))
            .collect()
    }

    /// Simplifies the rows for narrower bounds, and moves the active ones to a new simplex, with
    /// the old basis as far as it goes.
    pub(super) fn narrow(&mut self, bounds: &[(i64, i64)], old: &Simplex, new: &mut Simplex) {
        let places =
            self.rewrite(|Member { row, .. }| row.sum().within(row.least, row.most, bounds));
        let mut is_tight = Vec::new();
        for (row, index) in std::mem::take(&mut self.active).into_iter().enumerate() {
            if let Some(index) = places[index] {
                self.activate(index, new);
                is_tight.push(old.is_tight(row));
            }
        }
        new.start_from(|column| old.is_basic(column), |row| is_tight[row]);
    }
}
