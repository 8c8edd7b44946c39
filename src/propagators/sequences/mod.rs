//! Constraints that read variables as a sequence.

mod lex;
mod regular;

pub(super) use lex::Lex;
pub(super) use regular::Regular;
