//! The untyped side of watching a search.

use crate::engine::Literal;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Happening {
    Choice(Literal),
    Failure,
    Backtrack,
    Restart,
    Solution,
}

pub(crate) trait Monitor: Send {
    /// `depth` is the number of open choices after the happening.
    fn notice(&mut self, happening: Happening, depth: usize);
}

/// A monitor, or none.
pub(crate) struct Watcher<'a>(pub(crate) Option<&'a mut dyn Monitor>);

impl Watcher<'_> {
    #[inline]
    pub(super) fn tell(&mut self, happening: Happening, depth: usize) {
        if let Some(monitor) = &mut self.0 {
            monitor.notice(happening, depth);
        }
    }
}
