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
    /// Those that one tree of the portfolio follows.
    pub(crate) advice: Option<Box<Orders<'a>>>,
    pub(crate) is_advice: bool,
}

impl Orders<'_> {
    pub(crate) fn advice(&mut self) -> &mut Self {
        self.advice.get_or_insert_with(|| Box::new(Self { is_advice: true, ..Self::default() }))
    }

    pub(crate) fn borrowed(&self) -> Orders<'_> {
        Orders {
            variables: self.variables.as_deref().map(|order| Box::new(order) as _),
            values: self.values.as_deref().map(|order| Box::new(order) as _),
            advice: self.advice.as_deref().map(|advice| Box::new(advice.borrowed())),
            is_advice: self.is_advice,
        }
    }
}

impl<T: PickVariable + ?Sized> PickVariable for &T {
    fn pick(
        &self,
        node: Node<'_>,
        preferred: Option<&FixedBitSet>,
        buffer: &mut Vec<Var>,
    ) -> Option<Var> {
        (**self).pick(node, preferred, buffer)
    }
}

impl<T: ArrangeValues + ?Sized> ArrangeValues for &T {
    fn arrange(&self, node: Node<'_>, var: Var, codes: &mut [i64], rng: &mut Rng) {
        (**self).arrange(node, var, codes, rng);
    }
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
