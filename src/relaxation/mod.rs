//! A linear relaxation that follows a learning search: it bounds the cost, removes what the bound
//! rules out, and proposes decisions.
//!
//! Floating point only proposes. Rows and cuts are exact, and all that prunes is derived again in
//! integers by a [`Certificate`].

mod branching;
mod certificate;
mod cuts;
mod linearize;
mod pool;
mod program;
mod simplex;

use branching::PseudoCosts;
use certificate::Certificate;
use cuts::Rounds;
use linearize::Readings;
use pool::Pool;
use program::{Program, Unit};
use simplex::{Entry, Simplex, Status};

use crate::engine::{Domains, Failure, Filtered, Literal, SearchStore, Var};
use crate::propagators::Enforced;

/// The simplex sees the limits after this much work.
const WORK_PER_PORTION: usize = if cfg!(test) { 100 } else { 20_000 };

/// One call stops after this much work, about 20 ms, so that other strategies get their turns.
const WORK_PER_CALL: u64 = if cfg!(test) { 20_000 } else { 2_000_000 };

/// The program is rebuilt once the root has fixed one in this many of its columns.
const FIXED_SHARE: usize = 5;

pub(crate) struct Relaxation {
    cost: Var,
    /// The level at which it was made, which is the root for it.
    root_level: usize,
    program: Program,
    readings: Readings,
    pool: Pool,
    simplex: Simplex,
    certificate: Certificate,
    pseudo_costs: PseudoCosts,
    rounds: Rounds,
    /// By column: the bounds that the simplex has, and the value at its last point.
    bounds: Vec<(i64, i64)>,
    point: Vec<f64>,
    /// The columns of that point that are not zero.
    support: Vec<Entry>,
    /// By unit: the word and the minimum of its variable when it was last read.
    seen: Vec<(u64, i64)>,
    /// The number of columns that were open when the program was last rebuilt.
    open_columns: usize,
    /// The cost's bounds when pruning by the point was done, if the point is optimal.
    settled: Option<(i64, i64)>,
    /// Whether the last call ran out of work, and pruned. Its pruning brings on the next call,
    /// which must then let the search go on.
    is_resting: bool,
    /// How often the search has come back to the root, and whether it has left it since.
    descents: u64,
    has_descended: bool,
}

fn real((min, max): (i64, i64)) -> (f64, f64) {
    (min as f64, max as f64)
}

fn simplex_for(program: &Program) -> Simplex {
    let mut costs = vec![0.0; program.bounds.len()];
    program.objective.row.terms.iter().for_each(|&(column, cost)| costs[column] = cost as f64);
    Simplex::new(&program.bounds.iter().copied().map(real).collect::<Vec<_>>(), &costs)
}

impl Relaxation {
    /// Each rule holds always, or when its literal is true. `root` must be at a fixpoint, and the
    /// domains of later calls within it. `None` if no row bears on the cost, or the search must stop.
    pub(crate) fn new(
        rules: &[Enforced],
        clauses: impl Iterator<Item = Vec<Literal>>,
        root: &mut SearchStore,
        cost: Var,
    ) -> Option<Self> {
        let (program, rows, readings) = linearize::linearize(rules, clauses, root, cost)?;
        let width = program.bounds.len();
        Some(Self {
            cost,
            root_level: root.level(),
            readings,
            pool: Pool::new(rows, width),
            simplex: simplex_for(&program),
            certificate: Certificate::default(),
            pseudo_costs: PseudoCosts::new(width),
            rounds: Rounds::new(),
            bounds: program.bounds.clone(),
            point: program.bounds.iter().map(|bounds| bounds.0 as f64).collect(),
            support: Vec::new(),
            seen: vec![(0, 0); program.units.len()],
            open_columns: program.units.iter().flat_map(Unit::columns).count(),
            settled: None,
            is_resting: false,
            descents: 0,
            has_descended: false,
            program,
        })
    }

    /// Raises the cost's minimum, and removes what would take it above its maximum. What holds at
    /// its root must hold in every later call.
    pub(crate) fn propagate(&mut self, store: &mut SearchStore) -> Filtered {
        let has_moved = self.follow(store)?;
        if std::mem::take(&mut self.is_resting) {
            return Ok(());
        }
        let (min, max) = store.bounds(self.cost);
        let is_root = store.level() == self.root_level;
        self.descents += u64::from(std::mem::replace(&mut self.has_descended, !is_root) && is_root);
        if is_root {
            self.narrow_root();
        }
        let is_pruned = self.settled.is_some_and(|bounds| bounds.0 <= min && bounds.1 == max);
        if is_pruned && !has_moved && !(is_root && self.rounds.is_due()) {
            return Ok(());
        }
        self.settled = None;
        let solved = self.solve(store);
        self.pseudo_costs.observe(store, self.simplex.objective(), solved != Ok(false));
        let is_optimal = solved?;
        self.is_resting = self.prune(store)? && !is_optimal;
        if is_optimal {
            self.pool.age(&mut self.simplex);
            self.settled = Some(store.bounds(self.cost));
        }
        Ok(())
    }

    /// Whether the last call reached the optimum. If not, another one goes on.
    pub(crate) fn is_solved(&self) -> bool {
        self.settled.is_some()
    }

    /// The cost at the last point. It is only a guide: the exact bound is the cost's minimum.
    pub(crate) fn bound(&self) -> f64 {
        let objective = &self.program.objective;
        objective.offset as f64 + objective.factor as f64 * self.simplex.objective()
    }

    /// The remaining value that is nearest to the last point, if that says anything of the variable.
    pub(crate) fn value(&self, domains: &Domains, var: Var) -> Option<i64> {
        self.readings.value(&self.point, domains, var)
    }

    /// Passes on the bounds that have changed, and tells whether the optimum may have.
    fn follow(&mut self, store: &mut SearchStore) -> Result<bool, Failure> {
        let (mut has_moved, mut read) = (false, 0);
        for (unit, seen) in self.program.units.iter().zip(&mut self.seen) {
            let Some(var) = unit.var() else { continue };
            let now = (store.bits(var), store.min(var));
            // The word of a wide variable is only its size.
            if std::mem::replace(seen, now) == now && (store.is_word(var) || store.is_fixed(var)) {
                continue;
            }
            unit.read(store, |column, (min, max)| {
                read += 1;
                let old = std::mem::replace(&mut self.bounds[column], (min, max));
                if old != (min, max) {
                    let value = self.point[column];
                    has_moved |= min < old.0 || max > old.1;
                    has_moved |= value < min as f64 - 1e-6 || value > max as f64 + 1e-6;
                    self.simplex.set_bounds(column, real((min, max)));
                    read += 3;
                }
            });
        }
        // A decision has no store to charge its work to.
        let owed = self.simplex.take_work() + std::mem::take(&mut self.pool.work);
        store.charge(owed + (self.seen.len() + read) / 2).map(|()| has_moved)
    }

    /// Takes the current bounds as the root's, and drops the fixed columns if they are many.
    fn narrow_root(&mut self) {
        let Program { units, bounds, objective, .. } = &mut self.program;
        bounds.copy_from_slice(&self.bounds);
        let is_open = |&column: &usize| bounds[column].0 < bounds[column].1;
        let open = units.iter().flat_map(Unit::columns).filter(is_open).count();
        self.pool.work += bounds.len() / 4;
        if (self.open_columns - open) * FIXED_SHARE <= self.open_columns {
            return;
        }
        let mut sum = program::Sum::constant(objective.offset);
        sum.add(&objective.row.sum(), objective.factor);
        let Some(narrowed) = sum.factored(bounds) else { return };
        *objective = narrowed;
        units.retain(|unit| unit.columns().any(|column| is_open(&column)));
        for unit in units.iter_mut() {
            if let Unit::Choice { options, .. } = unit {
                options.retain(|option| is_open(&option.1));
            }
        }
        for (value, &(min, max)) in self.point.iter_mut().zip(&*bounds) {
            *value = value.clamp(min as f64, max as f64);
        }
        self.seen = vec![(0, 0); units.len()];
        let mut simplex = simplex_for(&self.program);
        self.pool.narrow(&self.program.bounds, &self.simplex, &mut simplex);
        self.pool.work += 4 * self.bounds.len();
        (self.simplex, self.open_columns, self.settled) = (simplex, open, None);
        self.pseudo_costs.forget_decision();
        self.rounds.resume();
    }

    /// The most that the objective's row may come to.
    fn cutoff(&self, domains: &Domains) -> i128 {
        let objective = &self.program.objective;
        let most = i128::from(domains.max(self.cost)).saturating_sub(objective.offset);
        most.div_euclid(objective.factor).clamp(-objective.row.reach - 1, objective.row.reach)
    }

    /// Where the simplex may stop: far enough above the cutoff to outweigh rounding.
    fn stopping_point(&self, domains: &Domains) -> f64 {
        let cutoff = self.cutoff(domains) as f64;
        cutoff + 0.05 + 1e-9 * cutoff.abs()
    }

    /// Works toward the optimum, and tells whether it got there.
    fn solve(&mut self, store: &mut SearchStore) -> Result<bool, Failure> {
        let (end, mut stopping_point) =
            (store.meter.work() + WORK_PER_CALL, self.stopping_point(store));
        loop {
            let status = self.simplex.solve(stopping_point, WORK_PER_PORTION);
            store.charge(self.simplex.take_work() + std::mem::take(&mut self.pool.work))?;
            match status {
                Status::Optimal => {
                    self.read_point(store)?;
                    if !self.pool.enforce(&self.support, &mut self.simplex) && !self.cut(store)? {
                        return Ok(true);
                    }
                }
                Status::Infeasible => {
                    let ray = self.pool.weighted(&self.simplex.ray());
                    if let Some(work) = self.certificate.derive(&self.program, None, &ray, store) {
                        store.charge(work)?;
                        self.certificate.refute(&self.program, store)?;
                    }
                    // Rounding misled it, and no more work would help.
                    self.rounds.stop();
                    return self.read_point(store).map(|()| true);
                }
                Status::CutOff => {
                    if self.certify(store)? {
                        let cutoff = self.cutoff(store);
                        self.certificate.check(&self.program, store, self.cost, cutoff)?;
                    }
                    stopping_point = f64::INFINITY;
                }
                Status::Paused => {}
            }
            if store.meter.work() >= end {
                return self.read_point(store).map(|()| false);
            }
        }
    }

    fn read_point(&mut self, store: &mut SearchStore) -> Filtered {
        self.support.clear();
        for column in self.program.units.iter().flat_map(Unit::columns) {
            self.point[column] = self.simplex.value(column);
            if self.point[column].abs() > 1e-9 {
                self.support.push((column, self.point[column]));
            }
        }
        store.charge(self.open_columns / 3)
    }

    /// Derives the certificate of the current duals, and tells whether its numbers fit.
    fn certify(&mut self, store: &mut SearchStore) -> Result<bool, Failure> {
        let duals = self.pool.weighted(&self.simplex.duals());
        let objective = Some(&self.program.objective.row);
        let work = self.certificate.derive(&self.program, objective, &duals, store);
        store.charge(work.unwrap_or(0)).map(|()| work.is_some())
    }

    /// Tells whether it changed a domain.
    fn prune(&mut self, store: &mut SearchStore) -> Result<bool, Failure> {
        if !self.certify(store)? {
            return Ok(false);
        }
        let cutoff = self.cutoff(store);
        self.certificate.prune(&self.program, store, self.cost, cutoff)
    }
}
