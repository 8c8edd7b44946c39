//! The terms of an expression, which are shared and may nest to any depth. So nothing here recurses.

use std::collections::HashSet;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use super::Expr;
use super::erased::{AnyLookup, AnyValue};
use crate::problem::numbers::{Sum, Test};

#[derive(Clone)]
pub(in crate::problem) enum Atom<K> {
    Variable(K),
    Term(Arc<Term<K>>),
}

pub(in crate::problem) struct Term<K> {
    pub(in crate::problem) kind: Kind<K>,
    pub(in crate::problem) operands: Vec<Expr<K>>,
}

pub(in crate::problem) enum Kind<K> {
    Count(Vec<K>, AnyValue),
    /// How many different values the variables have.
    Distinct(Vec<K>),
    Lookup(K, AnyLookup),
    /// What the model with this serial number has compiled already.
    Compiled(usize, Sum),
    /// Whether the one operand passes the test.
    Passes(Test),
    Apply(Operator),
    /// The number at the position that the one operand gives. The list is not empty.
    Listed(Vec<i64>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::problem) enum Operator {
    Minimum,
    Maximum,
    Abs,
    Product,
    Quotient,
    Remainder,
    /// How many different numbers the operands are.
    Distinct,
    /// The index is the last operand.
    Element,
}

/// Tells a term from all others that are alive.
pub(in crate::problem) fn address<K>(term: &Arc<Term<K>>) -> usize {
    Arc::as_ptr(term).addr()
}

impl<K> Expr<K> {
    fn own_terms(&self) -> impl DoubleEndedIterator<Item = &Arc<Term<K>>> {
        self.terms.iter().filter_map(|(atom, _)| match atom {
            Atom::Variable(_) => None,
            Atom::Term(term) => Some(term),
        })
    }

    /// Each term once, after those of its operands. It leaves out the known ones and what lies
    /// beneath them.
    pub(in crate::problem) fn terms_bottom_up(
        &self,
        is_known: impl Fn(usize) -> bool,
    ) -> Vec<&Arc<Term<K>>> {
        let (mut order, mut opened) = (Vec::new(), HashSet::new());
        let mut pending: Vec<_> = self.own_terms().rev().map(|term| (term, false)).collect();
        while let Some((term, is_ready)) = pending.pop() {
            if is_ready {
                order.push(term);
            } else if !is_known(address(term)) && opened.insert(address(term)) {
                pending.push((term, true));
                let beneath = term.operands.iter().flat_map(Self::own_terms);
                pending.extend(beneath.rev().map(|term| (term, false)));
            }
        }
        order
    }
}

impl<K> Drop for Term<K> {
    fn drop(&mut self) {
        let mut pending = std::mem::take(&mut self.operands);
        while let Some(operand) = pending.pop() {
            for atom in operand.terms.into_atoms() {
                if let Atom::Term(term) = atom
                    && let Some(mut last_owned) = Arc::into_inner(term)
                {
                    pending.append(&mut last_owned.operands);
                }
            }
        }
    }
}

/// A term equals only its clones, since closures cannot be compared.
impl<K: PartialEq> PartialEq for Atom<K> {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Variable(a), Self::Variable(b)) => a == b,
            (Self::Term(a), Self::Term(b)) => Arc::ptr_eq(a, b),
            _ => false,
        }
    }
}

impl<K: Eq> Eq for Atom<K> {}

impl<K: Hash> Hash for Atom<K> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        match self {
            Self::Variable(variable) => variable.hash(state),
            Self::Term(term) => address(term).hash(state),
        }
    }
}

impl<K: fmt::Debug> fmt::Debug for Atom<K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Variable(variable) => variable.fmt(f),
            Self::Term(term) => match &term.kind {
                Kind::Count(variables, _) => write!(f, "Count({variables:?}, ..)"),
                Kind::Distinct(variables) => write!(f, "Distinct({variables:?})"),
                Kind::Lookup(variable, _) => write!(f, "Lookup({variable:?}, ..)"),
                Kind::Compiled(..) | Kind::Passes(_) => f.write_str("Holds(..)"),
                Kind::Listed(_) => f.write_str("Element(..)"),
                Kind::Apply(operator) => write!(f, "{operator:?}(..)"),
            },
        }
    }
}
