//! Elements that take a function off its fast path.

use pervade::{Dyadic, Monadic};

use super::domain::Type;
use super::trial::Function;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Mishap {
    /// The result does not fit 32 bits.
    Overflow,
    /// Real arguments give a complex result.
    Complex,
    /// A NaN on the right, in IEEE mode.
    Nan,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Place {
    Last,
    OneInTen,
}

impl Place {
    pub const ALL: [Self; 2] = [Self::Last, Self::OneInTen];

    pub fn strikes(self, index: usize, len: usize, random: &mut fastrand::Rng) -> bool {
        match self {
            Self::Last => index + 1 == len,
            Self::OneInTen => random.u8(..10) == 0,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Last => "last",
            Self::OneInTen => "in one of ten",
        }
    }
}

impl Mishap {
    pub const ALL: [Self; 3] = [Self::Overflow, Self::Complex, Self::Nan];

    pub fn name(self) -> &'static str {
        match self {
            Self::Overflow => "an overflow",
            Self::Complex => "a complex result",
            Self::Nan => "a NaN",
        }
    }

    /// Left and right arguments of one type that bring it about, if any do.
    pub fn arguments(self, function: Function, kind: Type) -> Option<[f64; 2]> {
        use {Dyadic::*, Function as F, Monadic::*};
        let [least, most] = [i32::MIN, i32::MAX].map(f64::from);
        Some(match (self, kind, function) {
            (Self::Overflow, Type::Int, _) => match function {
                F::Dyadic(Add | Multiply | And) => [most, most - 1.0],
                F::Dyadic(Subtract) => [least, most],
                F::Dyadic(Or) | F::Monadic(Negate | Magnitude) => [least, least],
                F::Dyadic(Power) => [1000.0, 5.0],
                F::Dyadic(Binomial) => [20.0, 40.0],
                F::Monadic(Factorial) => [0.0, 15.0],
                _ => return None,
            },
            (Self::Overflow, Type::Real, F::Monadic(Floor | Ceiling | Roll)) => [0.0, 1e12],
            (Self::Overflow, Type::Real, F::Dyadic(And | Or)) => [3e12, 2e12],
            (Self::Complex, Type::Real, _) => match function {
                F::Dyadic(Power) => [-2.0, 0.3],
                F::Dyadic(Logarithm) | F::Monadic(NaturalLog) => [2.0, -3.0],
                F::Circle(0 | -1 | -2 | -7) => [0.0, 2.0],
                F::Circle(-4 | -6) => [0.0, 0.5],
                _ => return None,
            },
            // A NaN is outside these functions' domains in either mode.
            (Self::Nan, _, F::Dyadic(Nand | Nor) | F::Monadic(Not | Roll)) => return None,
            (Self::Nan, Type::Real | Type::Complex, _) => [2.0, f64::NAN],
            _ => return None,
        })
    }
}
