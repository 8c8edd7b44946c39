//! Values, and functions of them, inside an expression, whose type names only the variables.

use std::any::{Any, type_name};
use std::borrow::Cow;
use std::fmt::Debug;
use std::panic::AssertUnwindSafe;

use crate::problem::{ModelError, ModelErrorKind};
use crate::value::{Arithmetic, as_number};

fn mismatch<V>(what: &str, found: &str) -> ModelError {
    let message = format!("{what} `{found}`, but the values have the type `{}`", type_name::<V>());
    ModelError::new(ModelErrorKind::InvalidArgument, message)
}

/// The number that a variable's value stands for.
pub(in crate::problem) fn number_of<V: Any>(
    variable: &impl Debug,
    value: &V,
) -> Result<i128, ModelError> {
    as_number(value).ok_or_else(|| {
        let message = format!(
            "variable {variable:?} takes a `{}`, which is no number: use `lookup`, `holds` or \
             `count_of`",
            type_name::<V>()
        );
        ModelError::new(ModelErrorKind::InvalidArgument, message)
    })
}

pub(in crate::problem) struct AnyValue {
    /// It is never changed, so a panic cannot leave it half done.
    value: AssertUnwindSafe<Box<dyn Any + Send + Sync>>,
    type_name: &'static str,
}

impl AnyValue {
    pub(super) fn new<T: Any + Send + Sync>(value: T) -> Self {
        Self { value: AssertUnwindSafe(Box::new(value)), type_name: type_name::<T>() }
    }

    /// The value as a `V`. Nothing told a literal its type, so any integer will do for an integer.
    /// One that `V` cannot hold is `None`.
    pub(in crate::problem) fn get<V: Any + Clone>(&self) -> Result<Option<Cow<'_, V>>, ModelError> {
        let any: &dyn Any = &**self.value;
        if let Some(value) = any.downcast_ref::<V>().or_else(|| any.downcast_ref::<&V>().copied()) {
            return Ok(Some(Cow::Borrowed(value)));
        }
        if let Some((arithmetic, number)) = Arithmetic::<V>::if_integer().zip(as_number(any)) {
            return Ok(arithmetic.exactly(number).map(Cow::Owned));
        }
        let owned = any.downcast_ref::<&str>().map(|&text| text.to_owned());
        let text = owned.and_then(|text| (&text as &dyn Any).downcast_ref::<V>().cloned());
        let text = text.ok_or_else(|| mismatch::<V>("a term asks for a", self.type_name))?;
        Ok(Some(Cow::Owned(text)))
    }
}

type Function = dyn Fn(&dyn Any) -> Option<i128> + Send + Sync;

pub(in crate::problem) struct AnyLookup {
    function: AssertUnwindSafe<Box<Function>>,
    type_name: &'static str,
}

impl AnyLookup {
    pub(in crate::problem) fn new<T: Any>(
        function: impl Fn(&T) -> Option<i128> + Send + Sync + 'static,
    ) -> Self {
        let erased = move |any: &dyn Any| match any.downcast_ref() {
            Some(value) => function(value),
            None => function(&Arithmetic::if_integer()?.exactly(as_number(any)?)?),
        };
        Self { function: AssertUnwindSafe(Box::new(erased)), type_name: type_name::<T>() }
    }

    pub(in crate::problem) fn get<V: Any>(
        &self,
        variable: &impl Debug,
        value: &V,
    ) -> Result<i128, ModelError> {
        (self.function.0)(value).ok_or_else(|| {
            if self.type_name != type_name::<V>() {
                return mismatch::<V>(
                    &format!("the lookup of {variable:?} takes a"),
                    self.type_name,
                );
            }
            let message = format!("the lookup of {variable:?} was made for another domain");
            ModelError::new(ModelErrorKind::InvalidArgument, message)
        })
    }
}
