//! Values that a search must take, or should try first.

use super::Search;
use crate::engine::Literal;
use crate::problem::{Arg, Csp, resolve};

impl<C: Csp + ?Sized> Search<'_, C> {
    /// Fixes a variable for this search. A value outside its domain leaves no solution.
    pub fn given(self, variable: impl Arg<C::Variable>, value: impl Arg<C::Value>) -> Self {
        self.givens([(variable, value)])
    }

    /// Fixes several variables, as [`given`](Self::given) does.
    pub fn givens(
        mut self,
        givens: impl IntoIterator<Item = (impl Arg<C::Variable>, impl Arg<C::Value>)>,
    ) -> Self {
        let (givens, codec) = (givens.into_iter(), &self.solver.compiled.names.codec);
        self.givens.reserve(givens.size_hint().1.unwrap_or(0).min(1024));
        for (variable, value) in givens {
            let Some(var) = self.var("given", variable) else { break };
            let value = resolve(&value);
            let code = codec.encode(&value).unwrap_or_else(|| {
                self.foreign_givens.push((self.givens.len(), C::Value::clone(&value)));
                codec.encode_or_absent(&value)
            });
            self.givens.push(Literal::Is(var, code));
        }
        self
    }

    /// Tries these values first. A reference to an earlier [`Solution`] will do, even one of
    /// another solver with the same variables. A hint rules nothing out.
    pub fn hint(
        mut self,
        values: impl IntoIterator<Item = (impl Arg<C::Variable>, impl Arg<C::Value>)>,
    ) -> Self {
        for (variable, value) in values {
            let code = self.solver.compiled.names.codec.encode(&resolve(&value));
            let hint = self.var("hint", variable).zip(code);
            self.settings.hints.extend(hint);
        }
        self
    }
}
