//! Compiles expressions: first to [sums](Sum), and those to rules, objectives or hidden variables.

mod comparison;
mod derived;
mod hidden;
mod lower;
mod objective;
mod operations;
mod shared;
mod sum;

pub(super) use comparison::Test;
pub(crate) use hidden::Hidden;
pub(crate) use lower::Lowering;
pub(super) use lower::{Lowered, listable};
pub(super) use shared::Shared;
pub(crate) use sum::Sum;

use super::expr::Operator;
use super::{ModelError, ModelErrorKind};

pub(super) fn too_large() -> ModelError {
    ModelError::new(ModelErrorKind::Overflow, "a number in it exceeds 128 bits")
}

pub(super) fn empty_list(operator: Operator) -> ModelError {
    let message = format!("it takes the {operator:?} of an empty list").to_lowercase();
    ModelError::new(ModelErrorKind::InvalidArgument, message)
}
