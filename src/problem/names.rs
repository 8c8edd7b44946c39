//! The user's variables and values, and the engine's indices and codes for them.

use std::collections::HashMap;
use std::hash::BuildHasherDefault;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use super::computed::Computed;
use super::hashing::ordinal;
use super::{Csp, ModelError, ModelErrorKind};
use crate::engine::{Meter, QuickHasher, Var};
use crate::value::Codec;

pub(crate) struct Names<C: Csp + ?Sized> {
    pub(crate) variables: Arc<Vec<C::Variable>>,
    indices: Indices<C::Variable>,
    pub(crate) codec: Arc<Codec<C::Value>>,
    /// It never changes once the model is compiled, so a panic cannot leave it half done.
    pub(crate) computed: AssertUnwindSafe<Computed>,
}

#[derive(Clone)]
enum Indices<V> {
    /// The [`ordinal`]s count up from this, as those of handles and of a range of integers do.
    Consecutive(u64),
    Hashed(Arc<HashMap<V, Var, BuildHasherDefault<QuickHasher>>>),
}

impl<C: Csp + ?Sized> Names<C> {
    pub(super) fn new(
        variables: Vec<C::Variable>,
        codec: Codec<C::Value>,
        meter: &mut Meter,
    ) -> Result<Self, ModelError> {
        let variables = Arc::new(variables);
        let (first, codec) = (variables.first().map_or(0, ordinal), Arc::new(codec));
        let computed = AssertUnwindSafe(Computed::new());
        let offsets = variables.iter().map(|variable| ordinal(variable).wrapping_sub(first));
        if offsets.eq(0..variables.len() as u64) {
            return Ok(Self { variables, indices: Indices::Consecutive(first), codec, computed });
        }
        meter.reserve(variables.len() * 2 * size_of::<(C::Variable, Var)>())?;
        let mut indices = HashMap::with_capacity_and_hasher(variables.len(), Default::default());
        for (variable, index) in variables.iter().zip(0..) {
            meter.charge(8)?;
            if indices.insert(variable.clone(), index).is_some() {
                let message = format!("variable {variable:?} is declared twice");
                return Err(ModelError::new(ModelErrorKind::RepeatedVariable, message));
            }
        }
        Ok(Self { variables, indices: Indices::Hashed(Arc::new(indices)), codec, computed })
    }

    /// The same names, for a model that extends theirs.
    pub(super) fn heir(&self) -> Self {
        Self {
            variables: self.variables.clone(),
            indices: self.indices.clone(),
            codec: self.codec.clone(),
            computed: AssertUnwindSafe(self.computed.heir()),
        }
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
