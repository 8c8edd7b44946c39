//! The user's variables and values, and the engine's indices and codes for them.

use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hash, Hasher};
use std::sync::Arc;

use super::{Csp, ModelError, ModelErrorKind};
use crate::engine::Var;
use crate::value::Codec;

pub(crate) struct Names<C: Csp + ?Sized> {
    pub(crate) variables: Vec<C::Variable>,
    indices: Indices<C::Variable>,
    pub(crate) codec: Arc<Codec<C::Value>>,
}

enum Indices<V> {
    /// The [`ordinal`]s count up from this, as those of handles and of a range of integers do.
    Consecutive(u64),
    Hashed(HashMap<V, Var, BuildHasherDefault<QuickHasher>>),
}

impl<C: Csp + ?Sized> Names<C> {
    pub(super) fn new(
        variables: Vec<C::Variable>,
        codec: Codec<C::Value>,
    ) -> Result<Self, ModelError> {
        let (first, codec) = (variables.first().map_or(0, ordinal), Arc::new(codec));
        if variables
            .iter()
            .map(|variable| ordinal(variable).wrapping_sub(first))
            .eq(0..variables.len() as u64)
        {
            return Ok(Self { variables, indices: Indices::Consecutive(first), codec });
        }
        let mut indices = HashMap::with_capacity_and_hasher(variables.len(), Default::default());
        for (variable, index) in variables.iter().zip(0..) {
            if indices.insert(variable.clone(), index).is_some() {
                let message = format!("variable {variable:?} is declared twice");
                return Err(ModelError::new(ModelErrorKind::RepeatedVariable, message));
            }
        }
        Ok(Self { variables, indices: Indices::Hashed(indices), codec })
    }

    #[inline]
    pub(crate) fn find(&self, variable: &C::Variable) -> Option<Var> {
        match &self.indices {
            Indices::Hashed(indices) => indices.get(variable).copied(),
            Indices::Consecutive(first) => {
                let index = Var::try_from(ordinal(variable).wrapping_sub(*first)).ok()?;
                (self.variables.get(index as usize)? == variable).then_some(index)
            }
        }
    }

    #[inline]
    pub(crate) fn index(&self, variable: &C::Variable) -> Result<Var, ModelError> {
        self.find(variable).ok_or_else(|| {
            let message = format!("variable {variable:?} is not declared");
            ModelError::new(ModelErrorKind::UnknownVariable, message)
        })
    }
}

/// The sum of the words that a value hashes. Equal values have the same, and others may too.
#[inline]
fn ordinal(value: &impl Hash) -> u64 {
    let mut sum = WordSum(0);
    value.hash(&mut sum);
    sum.finish()
}

struct WordSum(u64);

impl Hasher for WordSum {
    #[inline]
    fn write(&mut self, bytes: &[u8]) {
        self.0 = words(bytes).fold(self.0, u64::wrapping_add);
    }

    #[inline]
    fn finish(&self) -> u64 {
        self.0
    }
}

#[inline]
fn words(bytes: &[u8]) -> impl Iterator<Item = u64> {
    bytes
        .chunks(8)
        .map(|chunk| chunk.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte)))
}

/// A multiply-and-fold hash. With the standard one, looking up the givens of an easy puzzle takes
/// a tenth of the time to solve it.
#[derive(Default)]
struct QuickHasher(u64);

impl Hasher for QuickHasher {
    #[inline]
    fn write(&mut self, bytes: &[u8]) {
        for word in words(bytes) {
            let product = u128::from(self.0 ^ word ^ 0x243f_6a88_85a3_08d3) * 0x9e37_79b9_7f4a_7c15;
            self.0 = product as u64 ^ (product >> 64) as u64;
        }
    }

    #[inline]
    fn finish(&self) -> u64 {
        self.0
    }
}
