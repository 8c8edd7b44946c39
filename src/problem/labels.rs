//! The names, strengths and priorities that handles give to posted constraints.

use std::collections::BTreeMap;
use std::ops::{Range, RangeInclusive};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::ModelError;
use crate::engine::QuickMap;
use crate::model::Strength;

/// One call that posted a constraint.
#[derive(Clone)]
pub(super) struct Posting {
    /// Calls are counted from 1 as they begin, so an operator comes before its parts.
    pub(super) number: usize,
    /// Its rules. `None` inside a logical operator, which absorbs them.
    pub(super) rules: Option<Range<usize>>,
    /// Whether the model's first error arose in this call.
    pub(super) is_faulty: bool,
}

/// A named constraint as the user posted it. A conjunction is several rules.
#[derive(Clone)]
pub(crate) struct Statement {
    pub(crate) rules: Range<usize>,
    pub(crate) name: String,
}

/// The maps are by [`Posting::number`].
#[derive(Default)]
struct Given {
    names: BTreeMap<usize, (Posting, String)>,
    strengths: QuickMap<usize, Strength>,
    priorities: QuickMap<usize, i32>,
}

#[derive(Clone, Default)]
pub(super) struct Labels(Arc<Mutex<Given>>);

impl Labels {
    fn given(&self) -> MutexGuard<'_, Given> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn name(&self, posting: Posting, name: String) {
        self.given().names.insert(posting.number, (posting, name));
    }

    pub(super) fn strengthen(&self, number: usize, strength: Strength) {
        self.given().strengths.insert(number, strength);
    }

    pub(super) fn strength(&self, number: usize) -> Option<Strength> {
        self.given().strengths.get(&number).copied()
    }

    pub(super) fn prioritize(&self, number: usize, priority: i32) {
        self.given().priorities.insert(number, priority);
    }

    pub(super) fn priority(&self, number: usize) -> i32 {
        self.given().priorities.get(&number).copied().unwrap_or(0)
    }

    pub(super) fn first_name(&self, numbers: RangeInclusive<usize>) -> Option<String> {
        self.given().names.range(numbers).next().map(|(_, (_, name))| name.clone())
    }

    /// Puts before the error the names of the calls in which it arose, the outermost first.
    pub(super) fn locate(&self, error: ModelError) -> ModelError {
        let given = self.given();
        let faulty = given.names.values().rev().filter(|(posting, _)| posting.is_faulty);
        faulty.fold(error, |error, (_, name)| error.within(format_args!("{name:?}")))
    }

    /// The outermost named constraints, in order and without overlap.
    pub(super) fn take_statements(&self) -> Vec<Statement> {
        let mut covered = 0;
        let names = std::mem::take(&mut self.given().names).into_values();
        let outermost = names.filter_map(|(posting, name)| {
            let rules =
                posting.rules.filter(|rules| !rules.is_empty() && rules.start >= covered)?;
            covered = rules.end;
            Some(Statement { rules, name })
        });
        outermost.collect()
    }
}
