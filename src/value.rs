//! The translation between the user's values and the engine's `i64` codes. It keeps their order.

/// A primitive integer type of at most 64 bits.
///
/// Ranges and arithmetic exist for models whose [`Csp::Value`](crate::Csp::Value) is one of these.
/// Their values must then fit in an `i64`. The trait is sealed.
#[diagnostic::on_unimplemented(
    message = "this needs integer values, and `{Self}` is not a primitive integer of at most 64 bits",
    note = "ranges and arithmetic exist only where `Csp::Value` is such an integer"
)]
pub trait Integer: Copy + Ord + Send + Sync + sealed::Convert + 'static {}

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

            fn narrow(code: i64, _: Seal) -> Self {
                code as Self
            }
        }
    )*};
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
            Self::Ranked(values) => values[code as usize].clone(),
        }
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
