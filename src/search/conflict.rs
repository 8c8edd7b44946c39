//! Shrinks an unsolvable set of assumptions until each one is needed.

use crate::engine::Stop;

pub(crate) struct Core {
    /// Which assumptions are left. Together they are still unsolvable.
    pub(crate) kept: Vec<bool>,
    /// Why shrinking ended early, if it did.
    pub(crate) stop: Option<Stop>,
}

/// Tries to drop ever smaller runs of assumptions, so that a small core among many takes few
/// searches. The last round tries each alone, which makes the result minimal.
pub(crate) fn minimal_core(
    count: usize,
    mut is_solvable: impl FnMut(&[bool]) -> Result<bool, Stop>,
) -> Core {
    let mut kept = vec![true; count];
    let mut run = count;
    while run > 0 {
        run = run.div_ceil(2);
        let left: Vec<usize> = (0..count).filter(|&index| kept[index]).collect();
        for dropped in left.chunks(run) {
            dropped.iter().for_each(|&index| kept[index] = false);
            let solvable = is_solvable(&kept);
            dropped.iter().for_each(|&index| kept[index] = solvable != Ok(false));
            if let Err(stop) = solvable {
                return Core { kept, stop: Some(stop) };
            }
        }
        run -= usize::from(run == 1);
    }
    Core { kept, stop: None }
}
