//! Arithmetic between a [`Rational`] and a machine integer, on either side.

use std::ops::{Add, AddAssign, Div, DivAssign, Mul, MulAssign, Sub, SubAssign};

use super::Rational;

mod sealed {
    /// Rust's integer types.
    ///
    /// One generic impl for them all lets the compiler find the type of `(third * 2).to_f64()`
    /// before it has settled on the type of `2`.
    pub trait Integer: Into<crate::Rational> {}
}
use sealed::Integer;

macro_rules! integer_on_the_right {
    ($Op:ident $op:ident, $Assign:ident $assign:ident) => {
        impl<I: Integer> $Op<I> for Rational {
            type Output = Rational;
            #[inline]
            fn $op(self, right: I) -> Rational {
                $Op::<Rational>::$op(self, right.into())
            }
        }
        impl<I: Integer> $Op<I> for &Rational {
            type Output = Rational;
            #[inline]
            fn $op(self, right: I) -> Rational {
                $Op::<Rational>::$op(self, right.into())
            }
        }
        impl<I: Integer> $Assign<I> for Rational {
            #[inline]
            fn $assign(&mut self, right: I) {
                $Assign::<Rational>::$assign(self, right.into());
            }
        }
    };
}
integer_on_the_right!(Add add, AddAssign add_assign);
integer_on_the_right!(Sub sub, SubAssign sub_assign);
integer_on_the_right!(Mul mul, MulAssign mul_assign);
integer_on_the_right!(Div div, DivAssign div_assign);

macro_rules! integer_on_the_left {
    ($($integer:ty),*) => {$(
        impl Integer for $integer {}
        integer_on_the_left!(@operators $integer, Rational);
        integer_on_the_left!(@operators $integer, &Rational);
    )*};
    (@operators $integer:ty, $Right:ty) => {
        integer_on_the_left!(@operator $integer, $Right, Add add);
        integer_on_the_left!(@operator $integer, $Right, Sub sub);
        integer_on_the_left!(@operator $integer, $Right, Mul mul);
        integer_on_the_left!(@operator $integer, $Right, Div div);
    };
    (@operator $integer:ty, $Right:ty, $Op:ident $op:ident) => {
        impl $Op<$Right> for $integer {
            type Output = Rational;
            #[inline]
            fn $op(self, right: $Right) -> Rational {
                Rational::from(self).$op(right)
            }
        }
    };
}
integer_on_the_left!(
    i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize
);
