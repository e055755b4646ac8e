//! Rust's operators, in the default context. They panic where the functions return errors.

use std::ops;

use num_complex::Complex64;

use crate::error::or_panic;
use crate::{Array, Context, Dyadic, IntoOperand, Monadic};

#[inline]
#[track_caller]
fn apply<'a>(
    function: Dyadic,
    swapped: bool,
    left: impl IntoOperand<'a>,
    right: impl IntoOperand<'a>,
) -> Array {
    let context = Context::new();
    or_panic(if swapped {
        context.dyadic(function, right, left)
    } else {
        context.dyadic(function, left, right)
    })
}

macro_rules! binary {
    ($($(#[$doc:meta])* $trait:ident $method:ident $assign:ident $assign_method:ident: $function:ident $swapped:literal;)*) => {$(
        binary!(@one $(#[$doc])* $trait $method $function $swapped ['a, R: IntoOperand<'a>] Array, R);
        binary!(@one $(#[$doc])* $trait $method $function $swapped ['a, R: IntoOperand<'a>] &'a Array, R);
        binary!(@left $trait $method $function $swapped i32 f64 Complex64);

        /// Reuses the array's memory where it can. After a panic the array is empty.
        impl<'a, R: IntoOperand<'a>> ops::$assign<R> for Array {
            #[track_caller]
            fn $assign_method(&mut self, right: R) {
                *self = apply(Dyadic::$function, $swapped, std::mem::take(self), right);
            }
        }
    )*};
    (@left $trait:ident $method:ident $function:ident $swapped:literal $($number:ident)*) => {$(
        binary!(@one $trait $method $function $swapped [] $number, Array);
        binary!(@one $trait $method $function $swapped ['a] $number, &'a Array);
    )*};
    (@one $(#[$doc:meta])* $trait:ident $method:ident $function:ident $swapped:literal [$($generics:tt)*] $left:ty, $right:ty) => {
        $(#[$doc])*
        impl<$($generics)*> ops::$trait<$right> for $left {
            type Output = Array;
            #[inline]
            #[track_caller]
            fn $method(self, right: $right) -> Array {
                apply(Dyadic::$function, $swapped, self, right)
            }
        }
    };
}

binary! {
    Add add AddAssign add_assign: Add false;
    Sub sub SubAssign sub_assign: Subtract false;
    Mul mul MulAssign mul_assign: Multiply false;
    Div div DivAssign div_assign: Divide false;
    /// `a % b` is [`residue`](crate::residue)`(b, a)`, so it has the sign of `b`.
    Rem rem RemAssign rem_assign: Residue true;
    /// [`and`](crate::and): on numbers other than 0 and 1 it is their LCM, not a bitwise operation.
    BitAnd bitand BitAndAssign bitand_assign: And false;
    /// [`or`](crate::or): on numbers other than 0 and 1 it is their GCD, not a bitwise operation.
    BitOr bitor BitOrAssign bitor_assign: Or false;
}

macro_rules! unary {
    ($($trait:ident $method:ident $operand:ty: $function:ident;)*) => {$(
        impl ops::$trait for $operand {
            type Output = Array;
            #[inline]
            #[track_caller]
            fn $method(self) -> Array {
                or_panic(Context::new().monadic(Monadic::$function, self))
            }
        }
    )*};
}

unary! {
    Neg neg Array: Negate;
    Neg neg &Array: Negate;
    Not not Array: Not;
    Not not &Array: Not;
}
