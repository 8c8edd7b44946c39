//! All that an engine reads and never changes. One blueprint serves any number of engines.

use std::sync::Arc;

use super::{ClauseList, Domains, Literal, Plan, RunningSums, Var};

pub(crate) struct Blueprint {
    pub(crate) initial: Domains,
    pub(crate) initially_fixed: Vec<Var>,
    /// Each has two literals or more.
    pub(crate) clauses: Arc<ClauseList>,
    pub(crate) units: Vec<Literal>,
    pub(crate) sums: Option<RunningSums>,
    pub(crate) plan: Plan,
    /// The same plan with the substitute in place of its constraints, if there is one.
    pub(crate) plan_without_reasons: Option<Plan>,
}
