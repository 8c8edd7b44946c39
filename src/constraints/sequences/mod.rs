//! Constraints that read variables as a sequence.

pub(crate) mod lex;
pub(crate) mod regular;

pub(crate) use lex::Lex;
pub(crate) use regular::Regular;
