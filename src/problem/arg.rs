//! How variables and values are passed.

use std::borrow::Cow;

use crate::value::Seal;

/// An argument that stands for a `T`: a `T`, a reference to one, or a `&str` for a `String`.
///
/// Every method that takes variables or values takes them so. The trait is sealed.
#[diagnostic::on_unimplemented(
    message = "expected `{T}` or a reference to one, found `{Self}`",
    note = "variables have the type `Csp::Variable`, and values the type `Csp::Value`"
)]
pub trait Arg<T: Clone> {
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

/// What the argument stands for.
#[inline]
pub(crate) fn resolve<T: Clone>(argument: &impl Arg<T>) -> Cow<'_, T> {
    Arg::resolve(argument, Seal)
}
