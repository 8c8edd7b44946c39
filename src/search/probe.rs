//! Helps an optimization whose improvements come in small steps.

use std::ops::ControlFlow;

use super::walker::Walker;
use super::{Best, Goal, Job, Sink, Step, Watcher};
use crate::engine::Literal;

/// A probe that fails this often is not worth finishing.
const FAILURES_PER_PROBE: u64 = 100;

/// Looks briefly for solutions that are much cheaper, in steps that double while it finds them and
/// halve when it does not. Over a wide range, improving one unit at a time would never end.
pub(super) fn probe_bound(
    job: &Job<'_>,
    best: &Best<'_>,
    prober: &mut Walker,
    part: &[Literal],
    sink: Sink<'_>,
) -> ControlFlow<()> {
    let (mut step, mut grows) = (2_u64, true);
    while let Some(cost) = best.cost().filter(|_| step > 0) {
        let target = Best::new(best.objective, i64::MIN);
        target.improve(cost.saturating_sub_unsigned(step - 1));
        let job = Job { goal: Goal::Cheapest(&target), ..*job };
        prober.start(&job, part);
        prober.workspace.brancher.leave_hints();
        prober.pause_after(FAILURES_PER_PROBE, u64::MAX);
        match prober.next(&job, &mut Watcher(None)) {
            Step::Solution => sink(prober.domains())?,
            Step::Stopped(_) => break,
            Step::Exhausted | Step::Paused => grows = false,
        }
        step = if grows { step.saturating_mul(2) } else { step / 2 };
    }
    ControlFlow::Continue(())
}
