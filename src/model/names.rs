//! The user's variables and values, and the engine's indices and codes for them.

use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};
use std::sync::Arc;

use super::{Csp, ModelError, ModelErrorKind};
use crate::engine::Var;
use crate::value::Codec;

pub(crate) struct Names<C: Csp + ?Sized> {
    pub(crate) variables: Vec<C::Variable>,
    indices: HashMap<C::Variable, Var, BuildHasherDefault<QuickHasher>>,
    pub(crate) codec: Arc<Codec<C::Value>>,
}

impl<C: Csp + ?Sized> Names<C> {
    pub(super) fn new(
        variables: Vec<C::Variable>,
        codec: Codec<C::Value>,
    ) -> Result<Self, ModelError> {
        let mut indices = HashMap::with_capacity_and_hasher(variables.len(), Default::default());
        for (variable, index) in variables.iter().zip(0..) {
            if indices.insert(variable.clone(), index).is_some() {
                let message = format!("variable {variable:?} is declared twice");
                return Err(ModelError::new(ModelErrorKind::RepeatedVariable, message));
            }
        }
        Ok(Self { variables, indices, codec: Arc::new(codec) })
    }

    #[inline]
    pub(crate) fn find(&self, variable: &C::Variable) -> Option<Var> {
        self.indices.get(variable).copied()
    }

    #[inline]
    pub(crate) fn index(&self, variable: &C::Variable) -> Result<Var, ModelError> {
        self.find(variable).ok_or_else(|| {
            let message = format!("variable {variable:?} is not declared");
            ModelError::new(ModelErrorKind::UnknownVariable, message)
        })
    }
}

/// A multiply-and-fold hash. With the standard one, looking up the givens of an easy puzzle takes
/// a tenth of the time to solve it.
#[derive(Default)]
struct QuickHasher(u64);

impl Hasher for QuickHasher {
    #[inline]
    fn write(&mut self, bytes: &[u8]) {
        for chunk in bytes.chunks(8) {
            let word = chunk.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte));
            let product = u128::from(self.0 ^ word ^ 0x243f_6a88_85a3_08d3) * 0x9e37_79b9_7f4a_7c15;
            self.0 = product as u64 ^ (product >> 64) as u64;
        }
    }

    #[inline]
    fn finish(&self) -> u64 {
        self.0
    }
}
