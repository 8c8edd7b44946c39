//! The global constraints on tasks, rectangles and bins.

use arcwise::{Rectangle, Task, var};

use super::{Call, Translation};
use crate::Result;
use crate::model::{Group, Layout, Offsets, Set, Term};

pub(super) fn find(name: &[u8]) -> Option<Translation> {
    Some(match name {
        b"arcwise_no_overlap" => (3, no_overlap),
        b"arcwise_cumulative" => (5, cumulative),
        b"arcwise_no_overlap_2d" => (4, no_overlap_2d),
        b"arcwise_bin_packing" => (4, bin_packing),
        _ => return None,
    })
}

/// Tasks, from the first three arguments: their starts, their durations, and which are present.
#[derive(Clone, Copy)]
struct Tasks {
    starts: Group,
    durations: Group,
    presences: Group,
}

impl Call<'_, '_> {
    /// Keeps the terms from being negative.
    fn amounts(&mut self, terms: &[Term]) -> Group {
        terms.iter().for_each(|&term| self.draft.variables.restrict(term, &Set::at_least(0)));
        self.group(terms, Offsets::None)
    }

    fn tasks(&mut self) -> Result<Tasks> {
        self.same_lengths(&[0, 1, 2])?;
        Ok(Tasks {
            starts: self.group(&self.terms(0)?, Offsets::Common),
            durations: self.amounts(&self.terms(1)?),
            presences: self.group(&self.booleans(2)?, Offsets::None),
        })
    }
}

impl Tasks {
    fn each(self, layout: &Layout) -> impl Iterator<Item = Task<u32>> {
        let sized = layout.vars(self.starts).iter().zip(layout.vars(self.durations));
        sized.zip(layout.vars(self.presences)).map(|((start, duration), &presence)| {
            let task = Task::new(start, var(duration));
            if layout.domain(presence).min == 1 { task } else { task.present_if(presence, 1) }
        })
    }
}

fn no_overlap(call: &mut Call<'_, '_>) -> Result<()> {
    let tasks = call.tasks()?;
    call.defer(move |layout, rules| drop(rules.no_overlap(tasks.each(layout))));
    Ok(())
}

/// The tasks, their demands, and the capacity.
fn cumulative(call: &mut Call<'_, '_>) -> Result<()> {
    call.same_lengths(&[0, 3])?;
    let (tasks, demands) = (call.tasks()?, call.amounts(&call.terms(3)?));
    let capacity = call.amounts(&[call.term(4)?]);
    call.defer(move |layout, rules| {
        let tasks = tasks.each(layout).zip(layout.vars(demands));
        let tasks = tasks.map(|(task, demand)| task.demand(var(demand)));
        rules.cumulative_within(tasks, var(layout.vars(capacity)[0]));
    });
    Ok(())
}

/// The left and the lower edges, the widths and the heights.
fn no_overlap_2d(call: &mut Call<'_, '_>) -> Result<()> {
    call.same_lengths(&[0, 1, 2, 3])?;
    let [x, y, widths, heights] = [call.terms(0)?, call.terms(1)?, call.terms(2)?, call.terms(3)?];
    let [x, y] = [x, y].map(|edges| call.group(&edges, Offsets::Common));
    let [widths, heights] = [widths, heights].map(|sizes| call.amounts(&sizes));
    call.defer(move |layout, rules| {
        let [x, y, widths, heights] = [x, y, widths, heights].map(|group| layout.vars(group));
        let rectangle = |at: usize| Rectangle::new(x[at], y[at], var(widths[at]), var(heights[at]));
        rules.no_overlap_2d((0..x.len()).map(rectangle));
    });
    Ok(())
}

/// The bin of each item, the number of the first bin, the size of each item, and the loads.
fn bin_packing(call: &mut Call<'_, '_>) -> Result<()> {
    call.same_lengths(&[0, 2])?;
    let (sizes, loads) = (call.constants(2)?, call.terms(3)?);
    if sizes.iter().any(|size| size.offset < 0) {
        return Err("a size is negative".into());
    }
    let total = sizes.iter().map(|size| i128::from(size.offset)).sum();
    loads.iter().for_each(|&load| call.draft.variables.restrict(load, &Set::at_most(total)));
    let (bins, loads) = (call.positions(0, 1, loads.len())?, call.amounts(&loads));
    call.defer(move |layout, rules| {
        let items = layout.vars(bins).iter().zip(sizes.iter().map(|size| size.offset));
        rules.bin_packing(items, layout.vars(loads));
    });
    Ok(())
}
