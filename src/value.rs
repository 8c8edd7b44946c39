//! The translation between the user's values and the engine's `i64` codes. It keeps their order.

use std::any::Any;

/// A primitive integer type of at most 64 bits.
///
/// Range domains, and the constraints that do arithmetic on values, are available only in models whose
/// [`Csp::Value`](crate::Csp::Value) is one of these. The model's values must then fit in an `i64`.
///
/// The trait is sealed.
#[diagnostic::on_unimplemented(
    message = "this needs integer values, and `{Self}` is not a primitive integer of at most 64 bits",
    note = "for other values, use `linear` with the terms `count_of`, `holds` and `lookup`"
)]
pub trait Integer: Copy + Ord + Send + Sync + sealed::Convert + 'static {}

/// An [`Integer`], or a `bool`, which counts as 0 or 1. The trait is sealed.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is neither a `bool` nor a primitive integer of at most 64 bits",
    note = "the solver computes with whole numbers: scale and round a fraction"
)]
pub trait Number: Copy + 'static {
    #[doc(hidden)]
    fn to_wide(this: Self, _: Seal) -> i128;
}

impl<I: Integer> Number for I {
    fn to_wide(this: Self, _: Seal) -> i128 {
        widen(this)
    }
}

impl Number for bool {
    fn to_wide(this: Self, _: Seal) -> i128 {
        this.into()
    }
}

/// A `bool`, or a primitive integer of at most 32 bits, so that the sum of many of them fits in an `i64`.
/// The trait is sealed.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is neither a `bool` nor a primitive integer of at most 32 bits",
    note = "convert it, as in `count as u32`: the solver must know that the sum of all costs fits in 64 bits"
)]
pub trait SmallNumber: Number {
    #[doc(hidden)]
    fn range(_: Seal) -> (i128, i128);
}

macro_rules! small_numbers {
    ($($type:ty)*) => {$(
        impl SmallNumber for $type {
            fn range(_: Seal) -> (i128, i128) {
                (Self::MIN.into(), Self::MAX.into())
            }
        }
    )*};
}

small_numbers!(i8 i16 i32 u8 u16 u32);

impl SmallNumber for bool {
    fn range(_: Seal) -> (i128, i128) {
        (0, 1)
    }
}

pub(crate) use sealed::Seal;

mod sealed {
    /// No other crate can make one, and so none can call or implement a method that takes it.
    #[derive(Debug)]
    pub struct Seal;

    pub trait Convert {
        fn widen(value: Self, _: Seal) -> i128;
        fn narrow(code: i64, _: Seal) -> Self;
    }
}

macro_rules! integers {
    ($($type:ty)*) => {$(
        impl Integer for $type {}

        impl sealed::Convert for $type {
            fn widen(value: Self, _: Seal) -> i128 {
                value as i128
            }

            #[allow(clippy::cast_possible_truncation, reason = "a code comes from a value")]
            fn narrow(code: i64, _: Seal) -> Self {
                code as Self
            }
        })*

        /// The number, if this is an integer or a `bool`, or a static reference to one.
        pub(crate) fn as_number(any: &dyn Any) -> Option<i128> {
            copied::<bool>(any).map(i128::from)$(.or_else(|| copied::<$type>(any).map(widen)))*
        }

        impl<V: Any> Arithmetic<V> {
            pub(crate) fn if_integer() -> Option<Self> {
                None$(.or_else(|| copied(&Arithmetic::<$type>::new())))*
            }
        }
    };
}

fn copied<T: Any + Copy>(any: &dyn Any) -> Option<T> {
    any.downcast_ref::<T>().or_else(|| any.downcast_ref::<&T>().copied()).copied()
}

integers!(i8 i16 i32 i64 isize u8 u16 u32 u64 usize);

pub(crate) fn widen<I: Integer>(value: I) -> i128 {
    I::widen(value, Seal)
}

/// Proof that `V` is an integer, for code that cannot name the bound.
pub(crate) struct Arithmetic<V> {
    widen: fn(&V) -> i128,
    narrow: fn(i64) -> V,
}

impl<V> Clone for Arithmetic<V> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<V> Copy for Arithmetic<V> {}

impl<V: Integer> Arithmetic<V> {
    pub(crate) fn new() -> Self {
        Self { widen: |&value| widen(value), narrow: |code| V::narrow(code, Seal) }
    }
}

impl<V> Arithmetic<V> {
    pub(crate) fn widen(self, value: &V) -> i128 {
        (self.widen)(value)
    }

    /// The value that equals the number, if both it and an `i64` can hold that.
    pub(crate) fn exactly(self, number: i128) -> Option<V> {
        Some((self.narrow)(number.try_into().ok()?)).filter(|value| self.widen(value) == number)
    }
}

pub(crate) enum Codec<V> {
    /// The code is the value.
    Identity(Arithmetic<V>),
    /// The code is the position among all of the model's values, which are ascending.
    Ranked(Vec<V>),
}

impl<V: Clone + Ord> Codec<V> {
    /// The value of a declared code.
    #[inline]
    pub(crate) fn decode(&self, code: i64) -> V {
        match self {
            Self::Identity(arithmetic) => (arithmetic.narrow)(code),
            #[expect(clippy::cast_possible_truncation, reason = "a rank is an index")]
            Self::Ranked(values) => values[code as usize].clone(),
        }
    }

    /// Like [`decode`](Self::decode), but it reuses the memory of another value.
    #[inline]
    pub(crate) fn decode_into(&self, code: i64, value: &mut V) {
        match self {
            Self::Identity(arithmetic) => *value = (arithmetic.narrow)(code),
            #[expect(clippy::cast_possible_truncation, reason = "a rank is an index")]
            Self::Ranked(values) => value.clone_from(&values[code as usize]),
        }
    }

    /// Shows a closure the values of some variables, given the codes of all.
    #[inline]
    pub(crate) fn with_values<R>(
        &self,
        vars: &[u32],
        codes: &[i64],
        show: impl FnOnce(&mut [V]) -> R,
    ) -> R {
        // A loop is several times as fast here as `collect`, which moves the whole buffer.
        let mut values = smallvec::SmallVec::<[V; 16]>::new();
        for &var in vars {
            values.push(self.decode(codes[var as usize]));
        }
        show(&mut values)
    }

    /// The code of a value. One that no domain can hold has none.
    #[inline]
    pub(crate) fn encode(&self, value: &V) -> Option<i64> {
        match self {
            Self::Identity(arithmetic) => arithmetic.widen(value).try_into().ok(),
            Self::Ranked(values) => values.binary_search(value).ok().map(|rank| rank as i64),
        }
    }

    /// Like [`encode`](Self::encode), but a value without a code gets one that is in no domain:
    /// only ranks and unsigned integers lack codes, and neither is negative.
    #[inline]
    pub(crate) fn encode_or_absent(&self, value: &V) -> i64 {
        self.encode(value).unwrap_or(-1)
    }

    /// The least code that stands for `value` or more.
    pub(crate) fn ceiling(&self, value: &V) -> i128 {
        match self {
            Self::Identity(arithmetic) => arithmetic.widen(value),
            Self::Ranked(values) => values.partition_point(|other| other < value) as i128,
        }
    }

    /// The greatest code that stands for `value` or less.
    pub(crate) fn floor(&self, value: &V) -> i128 {
        match self {
            Self::Identity(arithmetic) => arithmetic.widen(value),
            Self::Ranked(values) => values.partition_point(|other| other <= value) as i128 - 1,
        }
    }
}
