//! The conversions to an expression, and its operators.

use std::iter::Sum;
use std::ops::{Add, AddAssign, Div, Mul, Neg, Rem, Sub, SubAssign};

use super::{Addends, Expr, Operator, var};
use crate::problem::Var;
use crate::value::{Integer, widen};

/// Zero.
impl<K> Default for Expr<K> {
    fn default() -> Self {
        Self::from(0)
    }
}

impl<K, I: Integer> From<I> for Expr<K> {
    fn from(constant: I) -> Self {
        Self { terms: Addends::new(None), constant: Some(widen(constant)) }
    }
}

/// 1 or 0.
impl<K> From<bool> for Expr<K> {
    fn from(flag: bool) -> Self {
        u8::from(flag).into()
    }
}

macro_rules! from_references {
    ($($type:ty)*) => {$(
        impl<K> From<&$type> for Expr<K> {
            fn from(constant: &$type) -> Self {
                Self::from(*constant)
            }
        }
    )*};
}

from_references!(bool i8 i16 i32 i64 isize u8 u16 u32 u64 usize);

impl<K: Clone> From<&Self> for Expr<K> {
    fn from(expr: &Self) -> Self {
        expr.clone()
    }
}

impl From<Var> for Expr<Var> {
    fn from(variable: Var) -> Self {
        var(variable)
    }
}

impl From<&Var> for Expr<Var> {
    fn from(variable: &Var) -> Self {
        var(variable)
    }
}

impl<K> Expr<K> {
    fn scaled(mut self, factor: Option<i128>) -> Self {
        let factor = factor.filter(|&factor| self.terms.scale(factor).is_some());
        self.constant = self.constant.zip(factor).and_then(|(a, b)| a.checked_mul(b));
        self
    }
}

impl<K, T: Into<Self>> AddAssign<T> for Expr<K> {
    fn add_assign(&mut self, other: T) {
        let other = other.into();
        self.terms.append(other.terms);
        self.constant = self.constant.zip(other.constant).and_then(|(a, b)| a.checked_add(b));
    }
}

impl<K, T: Into<Self>> SubAssign<T> for Expr<K> {
    fn sub_assign(&mut self, other: T) {
        self.add_assign(-other.into());
    }
}

impl<K, T: Into<Self>> Add<T> for Expr<K> {
    type Output = Self;

    fn add(mut self, other: T) -> Self {
        self += other;
        self
    }
}

impl<K, T: Into<Self>> Sub<T> for Expr<K> {
    type Output = Self;

    fn sub(mut self, other: T) -> Self {
        self -= other;
        self
    }
}

impl<K> Neg for Expr<K> {
    type Output = Self;

    fn neg(self) -> Self {
        self.scaled(Some(-1))
    }
}

impl<K, T: Into<Self>> Mul<T> for Expr<K> {
    type Output = Self;

    fn mul(self, other: T) -> Self {
        match other.into() {
            factor if factor.terms.is_empty() => self.scaled(factor.constant),
            other if self.terms.is_empty() => other.scaled(self.constant),
            other => Self::applying(Operator::Product, vec![self, other]),
        }
    }
}

/// Rounds toward zero.
impl<K, T: Into<Self>> Div<T> for Expr<K> {
    type Output = Self;

    fn div(self, divisor: T) -> Self {
        Self::applying(Operator::Quotient, vec![self, divisor.into()])
    }
}

/// The remainder has the sign of the dividend.
impl<K, T: Into<Self>> Rem<T> for Expr<K> {
    type Output = Self;

    fn rem(self, divisor: T) -> Self {
        Self::applying(Operator::Remainder, vec![self, divisor.into()])
    }
}

impl<K, T: Into<Self>> Sum<T> for Expr<K> {
    fn sum<I: Iterator<Item = T>>(terms: I) -> Self {
        terms.fold(Self::default(), Add::add)
    }
}

/// One operator on whatever stands for an expression, and with an `i64` on its left.
macro_rules! operator {
    ($trait:ident $method:ident) => {
        operator!(@left $trait $method [K: Clone,] K, &Expr<K>);
        operator!(@left $trait $method [] Var, Var);
        operator!(@left $trait $method [] Var, &Var);
        operator!(@right $trait $method [K] K, Expr<K>);
        operator!(@right $trait $method [K: Clone] K, &Expr<K>);
        operator!(@right $trait $method [] Var, Var);
        operator!(@right $trait $method [] Var, &Var);
    };
    (@left $trait:ident $method:ident [$($generic:tt)*] $key:ty, $left:ty) => {
        impl<$($generic)* T: Into<Expr<$key>>> $trait<T> for $left {
            type Output = Expr<$key>;

            fn $method(self, other: T) -> Expr<$key> {
                Expr::from(self).$method(other)
            }
        }
    };
    (@right $trait:ident $method:ident $generics:tt $key:ty, $right:ty) => {
        operator!(@number $trait $method $generics $key, $right, i64);
        operator!(@number $trait $method $generics $key, $right, &i64);
    };
    (@number $trait:ident $method:ident [$($generic:tt)*] $key:ty, $right:ty, $left:ty) => {
        impl<$($generic)*> $trait<$right> for $left {
            type Output = Expr<$key>;

            fn $method(self, other: $right) -> Expr<$key> {
                Expr::<$key>::from(self).$method(other)
            }
        }
    };
}

operator!(Add add);
operator!(Sub sub);
operator!(Mul mul);
operator!(Div div);
operator!(Rem rem);

macro_rules! negation {
    ($([$($generic:tt)*] $key:ty, $operand:ty;)*) => {$(
        impl<$($generic)*> Neg for $operand {
            type Output = Expr<$key>;

            fn neg(self) -> Expr<$key> {
                -Expr::from(self)
            }
        }
    )*};
}

negation!([K: Clone] K, &Expr<K>; [] Var, Var; [] Var, &Var;);

mod advice {
    /// Nothing implements it. With a second usable type on the left of `*`, the type of
    /// `(2 * x).equals(4)` could not be inferred, so the others get only this message.
    #[diagnostic::on_unimplemented(
        message = "only an `i64` can stand on the left of an expression",
        label = "put this number on the right, or convert it to `i64`",
        note = "`x * weight` takes an integer of any type, and so does `Expr::from(weight)`"
    )]
    pub trait OnTheLeft {}
}

macro_rules! advise {
    ($($left:ty),*) => {$(
        advise!(@operator Add add $left);
        advise!(@operator Sub sub $left);
        advise!(@operator Mul mul $left);
    )*};
    (@operator $trait:ident $method:ident $left:ty) => {
        advise!(@one $trait $method [K] K, Expr<K>, $left);
        advise!(@one $trait $method [K: Clone] K, &Expr<K>, $left);
        advise!(@one $trait $method [] Var, Var, $left);
        advise!(@one $trait $method [] Var, &Var, $left);
    };
    (@one $trait:ident $method:ident [$($generic:tt)*] $key:ty, $right:ty, $left:ty) => {
        #[doc(hidden)]
        impl<$($generic)*> $trait<$right> for $left
        where
            for<'never> &'never (): advice::OnTheLeft,
        {
            type Output = Expr<$key>;

            fn $method(self, other: $right) -> Expr<$key> {
                Expr::<$key>::from(self).$method(other)
            }
        }
    };
}

advise!(i32, u8, u16, u32, u64, usize, &i32, &u8, &u16, &u32, &u64, &usize);
