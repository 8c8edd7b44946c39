//! Which variable to branch on, and which of its values to try first.
//!
//! The search *branches* on a variable by picking it and trying values for it. Pass an order to
//! [`Search::variable_order`](crate::Search::variable_order) or
//! [`Search::value_order`](crate::Search::value_order). To write your own, implement [`VariableOrder`] or
//! [`ValueOrder`]. The bundled orders use only the public API, so yours can do all that they do.

mod assignment;
mod candidates;
mod erased;
mod forward;
mod neighbors;
mod stage;
mod value;
mod values;
mod variable;
mod view;

pub(crate) use assignment::Assignment;
pub use candidates::Candidates;
pub(crate) use erased::{Bound, Orders};
pub(crate) use forward::{Checked, ForwardChecker};
pub use stage::{Branch, Select};
pub(crate) use value::Weighted;
pub use value::{Lcv, Plain, Random, ValueOrder};
pub use values::Values;
pub use variable::{Degree, DomWdeg, InputOrder, Mrv, Then, VariableOrder};
pub(crate) use view::Node;
pub use view::{VariableId, View};
