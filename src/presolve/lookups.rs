//! Turns the lookups on one variable into one table, where they join it to other variables.
//!
//! Two records that must agree in a field are first written as `field(a) == field(b)`. Each lookup
//! then scans all the records at each change, and its reasons list records by the hundred. A table of
//! all the fields scans them 64 at a time, and gives its reasons in terms of the other fields.

use std::sync::Arc;

use super::Presolved;
use crate::engine::{Declared, Meter, QuickMap, Stop, Var, grouped};
use crate::model::{Constraint, Mapping, Rows};

/// A variable with fewer values is scanned quickly enough.
const FEWEST_RECORDS: u64 = if cfg!(test) { 2 } else { 65 };

struct Lookup<'a> {
    /// Its place among the model's statements.
    place: usize,
    mapping: &'a Arc<Mapping>,
    index: Var,
    result: Var,
}

impl Presolved<'_> {
    pub(super) fn tabulate_joined_lookups(&mut self, meter: &mut Meter) -> Result<(), Stop> {
        let (declared, mut lookups) = (&self.model.declared, Vec::new());
        let is_field = |var: Var| declared[var].word_base().is_some();
        let is_record =
            |var: Var| declared[var].size() >= FEWEST_RECORDS && !declared[var].is_interval();
        for (place, constraint) in self.model.statements_but_clauses() {
            meter.charge(1)?;
            if let Constraint::Element { ref mapping, index, result } = *constraint
                && is_record(index)
                && is_field(result)
            {
                lookups.push(Lookup { place, mapping, index, result });
            }
        }
        if lookups.is_empty() {
            return Ok(());
        }
        // Of two fields that are equal, the tables use the first.
        let mut equals = QuickMap::default();
        for (_, constraint) in self.model.statements_but_clauses() {
            meter.charge(2)?;
            if let Constraint::Equal([a, b]) = constraint
                && a.offset == b.offset
                && is_field(a.var.min(b.var))
            {
                equals.insert(a.var.max(b.var), a.var.min(b.var));
            }
        }
        let mut uses = QuickMap::<Var, usize>::default();
        for Lookup { result, .. } in &mut lookups {
            *result = equals.get(result).copied().unwrap_or(*result);
            *uses.entry(*result).or_default() += 1;
        }
        lookups.retain(|lookup| uses[&lookup.result] > 1);
        let by_index = grouped(lookups.into_iter().map(|lookup| (lookup.index, lookup)).collect());

        let mut known_rows = QuickMap::default();
        for (index, fields) in by_index.into_iter().filter(|(_, fields)| fields.len() > 1) {
            let records = &declared[index];
            meter.charge(records.work() + 8 * fields.len())?;
            let mappings: Vec<_> = fields.iter().map(|field| Arc::as_ptr(field.mapping)).collect();
            let key = (mappings, records);
            if !known_rows.contains_key(&key) {
                known_rows.insert(key.clone(), Arc::new(rows(records, &fields, meter)?));
            }
            let vars = [index].into_iter().chain(fields.iter().map(|field| field.result)).collect();
            self.added.push(Constraint::Table {
                vars,
                rows: known_rows[&key].clone(),
                allowed: true,
            });
            for field in fields {
                self.dropped.grow_and_insert(field.place);
                self.decisions = self.decisions.max(field.result as usize + 1);
            }
        }
        Ok(())
    }
}

/// Each record that has all the fields, followed by their values.
fn rows(records: &Declared, fields: &[Lookup<'_>], meter: &mut Meter) -> Result<Rows, Stop> {
    let (width, mut cells) = (1 + fields.len(), Vec::new());
    meter.reserve(16 * width * fields[0].mapping.pairs.len())?;
    for record in records.values() {
        meter.charge(4 * width)?;
        cells.push(record);
        let start = cells.len();
        cells.extend(fields.iter().map_while(|field| field.mapping.get(record)));
        if cells.len() < start + fields.len() {
            cells.truncate(start - 1);
        }
    }
    Ok(Rows::sorted(&cells, cells.len() / width))
}
