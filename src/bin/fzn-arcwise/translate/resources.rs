//! The global constraints on tasks, rectangles and bins.

use super::{Call, Translation};
use crate::Result;
use crate::model::Offsets;

pub(super) fn find(name: &[u8]) -> Option<Translation> {
    Some(match name {
        b"arcwise_no_overlap" => (2, no_overlap),
        b"arcwise_cumulative" => (4, cumulative),
        _ => return None,
    })
}

fn no_overlap(call: &mut Call<'_, '_>) -> Result<()> {
    call.same_lengths(&[0, 1])?;
    let (starts, durations) = (call.group(&call.terms(0)?, Offsets::Common), call.constants(1)?);
    call.defer(move |layout, rules| {
        rules.no_overlap(layout.vars(starts).iter().zip(durations.iter().map(|term| term.offset)));
    });
    Ok(())
}

fn cumulative(call: &mut Call<'_, '_>) -> Result<()> {
    call.same_lengths(&[0, 1, 2])?;
    let (starts, durations) = (call.group(&call.terms(0)?, Offsets::Common), call.constants(1)?);
    let (demands, capacity) = (call.constants(2)?, call.int(3)?);
    call.defer(move |layout, rules| {
        let tasks = layout.vars(starts).iter().enumerate();
        rules.cumulative(
            tasks.map(|(at, start)| (start, durations[at].offset, demands[at].offset)),
            capacity,
        );
    });
    Ok(())
}
