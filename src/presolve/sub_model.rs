//! What is left of a model once most of its variables are fixed, as a model of its own. A search of it
//! costs as much as that part, however large the whole is.

use std::borrow::Cow;
use std::sync::Arc;

use fixedbitset::FixedBitSet;

use super::fold::{Folder, truth};
use crate::engine::{Declarations, Declared, Domains, Lists, Meter, QuickMap, Stop, Var, fit};
use crate::model::{ConstraintList, Model, Term};

/// For each variable of a model, the places of the [statements](Model::statements) on it.
pub(crate) struct Uses(Lists<u32>);

impl Uses {
    pub(crate) fn new(model: &Model, meter: &mut Meter) -> Result<Self, Stop> {
        let mut uses = Vec::new();
        for (place, statement) in (0..).zip(model.statements()) {
            let scope = statement.scope();
            meter.charge(4 + scope.len())?;
            uses.extend(scope.iter().map(|&var| (var, place)));
        }
        Lists::metered(model.declared.domains.len(), uses.iter().copied(), meter).map(Self)
    }
}

/// Its variables are the open ones of the whole, in the same order, and then constants. The definitions
/// of the whole are among its constraints.
pub(crate) struct SubModel {
    pub(crate) model: Model,
    /// The open variables of the whole, ascending.
    originals: Vec<Var>,
}

impl SubModel {
    /// The domains must be a fixpoint of the whole's propagation.
    pub(crate) fn new(
        whole: &Model,
        uses: &Uses,
        domains: &Domains,
        meter: &mut Meter,
    ) -> Result<Self, Stop> {
        let (count, variables) = (whole.constraints.len(), 0..fit(whole.declared.domains.len()));
        let originals: Vec<Var> = variables.clone().filter(|&var| !domains.is_fixed(var)).collect();
        let visible = originals.partition_point(|&var| (var as usize) < whole.declared.visible);
        let mut declared = Declarations { visible, ..Declarations::default() };
        let mut is_touched =
            FixedBitSet::with_capacity(count + whole.definitions.constraints().len());
        let mut numbers = vec![None; variables.len()];
        for &var in &originals {
            let domain = remaining(domains, var);
            meter.charge(domain.work() + uses.0[var].len())?;
            numbers[var as usize] = Some(declared.add_variable(Some(domain)));
            is_touched.extend(uses.0[var].iter().map(|&place| place as usize));
        }
        meter.charge(variables.len())?;
        let values = variables.map(|var| domains.min(var)).collect();
        let mut folder = Folder { domains, declared: &whole.declared, values, work: 0 };
        let (mut constraints, mut constants) = (ConstraintList::default(), QuickMap::default());
        for place in is_touched.ones() {
            let statement = match place.checked_sub(count) {
                Some(later) => Cow::Borrowed(&whole.definitions.constraints()[later]),
                None => whole.constraints.get(place),
            };
            if statement.calls_user() {
                meter.count_callback()?;
            }
            let folded = folder.fold(&statement, true);
            meter
                .charge(16 + 2 * statement.variables().len() + std::mem::take(&mut folder.work))?;
            let mut new = |var: Var| {
                numbers[var as usize].unwrap_or_else(|| {
                    let value = domains.min(var);
                    let add = || declared.add_variable(Some(Declared::Range(value, value)));
                    *constants.entry(value).or_insert_with(add)
                })
            };
            constraints.extend((truth(&folded) != Some(true)).then(|| folded.renamed(&mut new)));
        }
        let model = Model { declared, constraints: Arc::new(constraints), ..Model::default() };
        Ok(Self { model, originals })
    }

    /// What a variable of the whole is here, if it is open.
    pub(crate) fn number(&self, original: Var) -> Option<Var> {
        self.originals.binary_search(&original).ok().map(fit)
    }

    /// The variables of the whole for which the first ones here stand.
    pub(crate) fn originals(&self) -> &[Var] {
        &self.originals
    }

    /// The terms of a sum that are still open, and what the others add up to.
    pub(crate) fn terms(&self, terms: &[Term], domains: &Domains) -> (Vec<Term>, i128) {
        let (mut open, mut known) = (Vec::new(), 0);
        for term in terms {
            let (Term::Linear(original, _) | Term::Table(original, _)) = *term;
            match (term, (!domains.is_fixed(original)).then(|| self.number(original)).flatten()) {
                (_, None) => known += term.cheapest(domains).map_or(0, |cheapest| cheapest.1),
                (&Term::Linear(_, by), Some(var)) => open.push(Term::Linear(var, by)),
                (Term::Table(_, costs), Some(var)) => {
                    let remaining = costs.iter().filter(|cost| domains.contains(original, cost.0));
                    open.push(Term::Table(var, remaining.copied().collect()));
                }
            }
        }
        (open, known)
    }
}

fn remaining(domains: &Domains, var: Var) -> Declared {
    let (min, max) = domains.bounds(var);
    if domains.is_interval(var) || max.abs_diff(min) < domains.size(var) {
        Declared::Range(min, max)
    } else {
        Declared::List(domains.values(var).collect())
    }
}
