//! How variables and values are passed.

use std::borrow::Cow;

use super::{Expr, var};
use crate::value::{Integer, Seal};

/// An argument that stands for a `T`: a `T`, a reference to one, a `&str` for a `String`, or a
/// `bool` for the integer 0 or 1.
///
/// Every method that takes variables or values accepts any of these forms. The trait is sealed.
#[diagnostic::on_unimplemented(
    message = "expected `{T}` or a reference to one, found `{Self}`",
    note = "variables have the type `Csp::Variable`, and values the type `Csp::Value`"
)]
pub trait Arg<T: Clone>: Operand<T> {
    #[doc(hidden)]
    fn resolve(this: &Self, _: Seal) -> Cow<'_, T>;
}

impl<T: Clone> Arg<T> for T {
    #[inline]
    fn resolve(this: &Self, _: Seal) -> Cow<'_, T> {
        Cow::Borrowed(this)
    }
}

impl<T: Clone> Arg<T> for &T {
    #[inline]
    fn resolve(this: &Self, _: Seal) -> Cow<'_, T> {
        Cow::Borrowed(*this)
    }
}

impl Arg<String> for &str {
    fn resolve(this: &Self, _: Seal) -> Cow<'_, String> {
        Cow::Owned((*this).to_owned())
    }
}

impl Arg<String> for &&str {
    fn resolve(this: &Self, _: Seal) -> Cow<'_, String> {
        Cow::Owned((**this).to_owned())
    }
}

impl<I: Integer> Arg<I> for bool {
    fn resolve(this: &Self, _: Seal) -> Cow<'_, I> {
        Cow::Owned(I::narrow((*this).into(), Seal))
    }
}

/// What [`sum`](crate::sum), [`maximum`](crate::maximum) and [`minimum`](crate::minimum) take: a
/// variable of type `K`, passed as an [`Arg`], or an [`Expr`] or a reference to one. The trait is
/// sealed.
#[diagnostic::on_unimplemented(
    message = "expected `{K}` or a reference to one, found `{Self}`",
    note = "variables have the type `Csp::Variable`, and values the type `Csp::Value`",
    note = "`sum`, `maximum` and `minimum` also take expressions; `Expr::from` makes one of a number"
)]
pub trait Operand<K: Clone> {
    #[doc(hidden)]
    fn add_to(this: Self, total: &mut Expr<K>, _: Seal)
    where
        Self: Sized;
}

macro_rules! variable_operands {
    ($([$($generic:tt)*] $key:ty, $operand:ty;)*) => {$(
        impl<$($generic)*> Operand<$key> for $operand {
            fn add_to(this: Self, total: &mut Expr<$key>, _: Seal) {
                *total += var::<$key>(this);
            }
        }
    )*};
}

variable_operands! {
    [K: Clone] K, K;
    [K: Clone] K, &K;
    [] String, &str;
    [] String, &&str;
    [I: Integer] I, bool;
}

impl<K: Clone> Operand<K> for Expr<K> {
    fn add_to(this: Self, total: &mut Self, _: Seal) {
        *total += this;
    }
}

impl<K: Clone> Operand<K> for &Expr<K> {
    fn add_to(this: Self, total: &mut Expr<K>, _: Seal) {
        *total += this;
    }
}

/// A variable of type `K` with a value of type `V`: a tuple of two [`Arg`]s, or a reference to such
/// a tuple. The trait is sealed.
#[diagnostic::on_unimplemented(message = "expected a pair of `{K}` and `{V}`, found `{Self}`")]
pub trait Pair<K: Clone, V: Clone> {
    #[doc(hidden)]
    fn resolve(this: &Self, _: Seal) -> (Cow<'_, K>, Cow<'_, V>);
}

impl<K: Clone, V: Clone, A: Arg<K>, B: Arg<V>> Pair<K, V> for (A, B) {
    #[inline]
    fn resolve(this: &Self, _: Seal) -> (Cow<'_, K>, Cow<'_, V>) {
        (resolve(&this.0), resolve(&this.1))
    }
}

impl<K: Clone, V: Clone, A: Arg<K>, B: Arg<V>> Pair<K, V> for &(A, B) {
    #[inline]
    fn resolve(this: &Self, _: Seal) -> (Cow<'_, K>, Cow<'_, V>) {
        (resolve(&this.0), resolve(&this.1))
    }
}

/// What the argument stands for.
#[inline]
pub(crate) fn resolve<T: Clone>(argument: &impl Arg<T>) -> Cow<'_, T> {
    Arg::resolve(argument, Seal)
}
