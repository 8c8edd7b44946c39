//! Variable orders.

use std::fmt;
use std::marker::PhantomData;

use super::{Candidates, View};
use crate::problem::Csp;

/// Chooses the variable to branch on.
///
/// An order narrows the candidates to those it likes best. A tie goes to the next order, if there is one,
/// and a tie that remains goes to the variable that was declared first.
///
/// ```
/// use arcwise::Csp;
/// use arcwise::order::{Candidates, Mrv, VariableOrder, View};
///
/// /// The variable that can start earliest.
/// struct Earliest;
///
/// impl<C: Csp> VariableOrder<C> for Earliest {
///     fn narrow(&self, view: &View<'_, C>, candidates: &mut Candidates<'_>) {
///         candidates.keep_min_by_key(|id| view.min(id));
///     }
/// }
///
/// # let mut variables = arcwise::Variables::new();
/// # variables.add(1..=3);
/// # let solver = arcwise::Solver::new(&variables)?;
/// let outcome = solver.search().variable_order(Earliest.then(Mrv)).solve()?;
/// # assert!(outcome.solution().is_some());
/// # Ok::<(), arcwise::ModelError>(())
/// ```
pub trait VariableOrder<C: Csp + ?Sized>: Send + Sync {
    /// Keeps the best of the unassigned variables.
    fn narrow(&self, view: &View<'_, C>, candidates: &mut Candidates<'_>);

    /// This order, with its ties broken by another.
    fn then<T: VariableOrder<C>>(self, tie_break: T) -> Then<C, Self, T>
    where
        Self: Sized,
    {
        Then { first: self, tie_break, problem: PhantomData }
    }
}

/// The first declared variable.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct InputOrder;

impl<C: Csp + ?Sized> VariableOrder<C> for InputOrder {
    fn narrow(&self, _: &View<'_, C>, candidates: &mut Candidates<'_>) {
        candidates.keep_first();
    }
}

/// Minimum remaining values: the variable with the smallest domain.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Mrv;

impl<C: Csp + ?Sized> VariableOrder<C> for Mrv {
    fn narrow(&self, view: &View<'_, C>, candidates: &mut Candidates<'_>) {
        candidates.keep_min_by_key(|id| view.size(id));
    }
}

/// The variable that shares constraints with the most unassigned variables.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Degree;

impl<C: Csp + ?Sized> VariableOrder<C> for Degree {
    fn narrow(&self, view: &View<'_, C>, candidates: &mut Candidates<'_>) {
        candidates.keep_max_by_key(|id| view.degree(id));
    }
}

/// The variable with the lowest ratio of remaining values to [weighted degree](View::weighted_degree).
/// This steers the search toward the variables that have been involved in failures.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct DomWdeg;

impl<C: Csp + ?Sized> VariableOrder<C> for DomWdeg {
    fn narrow(&self, view: &View<'_, C>, candidates: &mut Candidates<'_>) {
        // Positive floats are ordered as their bits are.
        candidates
            .keep_min_by_key(|id| (view.size(id) as f32 / view.weighted_degree(id)).to_bits());
    }
}

/// One order with its ties broken by another, made by [`VariableOrder::then`].
pub struct Then<C: ?Sized, A, B> {
    first: A,
    tie_break: B,
    /// Lets the compiler infer the problem in `Mrv.then(Degree)`.
    problem: PhantomData<fn(&C)>,
}

impl<C: Csp + ?Sized, A: VariableOrder<C>, B: VariableOrder<C>> VariableOrder<C> for Then<C, A, B> {
    fn narrow(&self, view: &View<'_, C>, candidates: &mut Candidates<'_>) {
        self.first.narrow(view, candidates);
        if !candidates.is_decided() {
            self.tie_break.narrow(view, candidates);
        }
    }
}

impl<C: ?Sized, A: Clone, B: Clone> Clone for Then<C, A, B> {
    fn clone(&self) -> Self {
        Self { first: self.first.clone(), tie_break: self.tie_break.clone(), problem: PhantomData }
    }
}

impl<C: ?Sized, A: Copy, B: Copy> Copy for Then<C, A, B> {}

impl<C: ?Sized, A: fmt::Debug, B: fmt::Debug> fmt::Debug for Then<C, A, B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Then").field(&self.first).field(&self.tie_break).finish()
    }
}

/// Spares the users of the bundled orders an import of the trait.
macro_rules! inherent_then {
    ($($(<$($generic:ident),*>)? for $order:ty;)*) => {$(
        impl<$(C: Csp + ?Sized, $($generic),*)?> $order {
            /// This order, with its ties broken by another, as in [`VariableOrder::then`].
            #[must_use]
            pub fn then<P: Csp + ?Sized, T: VariableOrder<P>>(self, tie_break: T) -> Then<P, Self, T> {
                Then { first: self, tie_break, problem: PhantomData }
            }
        }
    )*};
}

inherent_then! {
    for Mrv;
    for Degree;
    for DomWdeg;
    <A, B> for Then<C, A, B>;
}

impl<C: Csp + ?Sized, T: VariableOrder<C> + ?Sized> VariableOrder<C> for &T {
    fn narrow(&self, view: &View<'_, C>, candidates: &mut Candidates<'_>) {
        (**self).narrow(view, candidates);
    }
}

impl<C: Csp + ?Sized, T: VariableOrder<C> + ?Sized> VariableOrder<C> for Box<T> {
    fn narrow(&self, view: &View<'_, C>, candidates: &mut Candidates<'_>) {
        (**self).narrow(view, candidates);
    }
}
