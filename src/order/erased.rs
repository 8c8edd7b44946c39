//! The user's typed orders behind untyped traits, so that the search is compiled only once.

use fixedbitset::FixedBitSet;

use super::{Candidates, Node, ValueOrder, Values, VariableId, VariableOrder, View};
use crate::engine::{Rng, Var};
use crate::problem::{Csp, Names};

pub(crate) trait PickVariable: Send + Sync {
    /// Picks among the open variables, of which there is one at least; among the `preferred` ones
    /// while any of them is open.
    fn pick(
        &self,
        node: Node<'_>,
        preferred: Option<&FixedBitSet>,
        buffer: &mut Vec<Var>,
    ) -> Option<Var>;
}

pub(crate) trait ArrangeValues: Send + Sync {
    fn arrange(&self, node: Node<'_>, var: Var, codes: &mut [i64], rng: &mut Rng);
}

/// The orders that the user chose.
#[derive(Default)]
pub(crate) struct Orders<'a> {
    pub(crate) variables: Option<Box<dyn PickVariable + 'a>>,
    pub(crate) values: Option<Box<dyn ArrangeValues + 'a>>,
}

/// Something typed, with the names that it needs to see the untyped search.
pub(crate) struct Bound<'a, C: Csp + ?Sized, T>(pub(crate) &'a Names<C>, pub(crate) T);

impl<C: Csp + ?Sized, T: VariableOrder<C>> PickVariable for Bound<'_, C, T> {
    fn pick(
        &self,
        node: Node<'_>,
        preferred: Option<&FixedBitSet>,
        buffer: &mut Vec<Var>,
    ) -> Option<Var> {
        let mut candidates = Candidates::new(&node.assignment.open, preferred, buffer);
        self.1.narrow(&View { node, names: self.0 }, &mut candidates);
        candidates.first()
    }
}

impl<C: Csp + ?Sized, T: ValueOrder<C>> ArrangeValues for Bound<'_, C, T> {
    fn arrange(&self, node: Node<'_>, var: Var, codes: &mut [i64], rng: &mut Rng) {
        let mut values = Values { codes, codec: &self.0.codec, rng };
        self.1.arrange(&View { node, names: self.0 }, VariableId(var), &mut values);
    }
}
