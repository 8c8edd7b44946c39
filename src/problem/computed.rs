//! What a solution must know of its model to tell the values of terms and penalties.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::soft::Charge;
use super::{ModelError, ModelErrorKind};
use crate::model::Definitions;

static SERIALS: AtomicUsize = AtomicUsize::new(0);

pub(crate) struct Computed {
    /// No two runs of the posting code have the same.
    pub(super) serial: usize,
    /// Those of the models that this one extends, whose terms are its own too.
    inherited: Vec<usize>,
    pub(crate) definitions: Arc<Definitions>,
    pub(crate) charges: Vec<Charge>,
}

impl Computed {
    pub(super) fn new() -> Self {
        let serial = SERIALS.fetch_add(1, Ordering::Relaxed);
        Self { serial, inherited: Vec::new(), definitions: Arc::default(), charges: Vec::new() }
    }

    /// What a model that extends this one starts from.
    pub(super) fn heir(&self) -> Self {
        let inherited = self.inherited.iter().copied().chain([self.serial]).collect();
        Self { inherited, charges: self.charges.clone(), ..Self::new() }
    }

    pub(super) fn if_serial(&self, serial: usize) -> Result<&Self, ModelError> {
        let message = "a term from `Constraints::holds` or a method like it belongs to another solver, or to \
                       an earlier call of the code that posts";
        let foreign = || ModelError::new(ModelErrorKind::InvalidArgument, message);
        (serial == self.serial || self.inherited.contains(&serial))
            .then_some(self)
            .ok_or_else(foreign)
    }
}
