//! Ordinary arguments for each function: no errors, no overflow, and real results from reals.

use std::ops::Range;

use fastrand::Rng;
use pervade::{Array, Complex64, Dyadic, ElementType, Monadic};

use super::trial::Function;
use crate::data::uniform;

/// From narrowest to widest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Type {
    Bool,
    Int,
    Real,
    Complex,
}

impl Type {
    pub const ALL: [Self; 4] = [Self::Bool, Self::Int, Self::Real, Self::Complex];

    pub fn wider(self) -> Option<Self> {
        Self::ALL.into_iter().find(|&other| other > self)
    }

    /// A vector with this storage, of values that it can hold.
    pub fn store(self, values: &[Complex64]) -> Array {
        let reals = values.iter().map(|value| value.re);
        let (array, stored): (Array, _) = match self {
            Self::Bool => (reals.map(|real| real != 0.0).collect(), ElementType::Bool),
            Self::Int => (reals.map(|real| real as i32).collect(), ElementType::Int),
            Self::Real => (reals.collect(), ElementType::Real),
            Self::Complex => (values.into(), ElementType::Complex),
        };
        assert_eq!(array.element_type(), Some(stored));
        array
    }
}

pub struct Domain {
    range: Range<f64>,
    whole: bool,
    real: bool,
}

impl Domain {
    fn of(range: Range<f64>) -> Self {
        Self {
            range,
            whole: false,
            real: false,
        }
    }

    fn whole(self) -> Self {
        Self {
            whole: true,
            ..self
        }
    }

    fn real(self) -> Self {
        Self { real: true, ..self }
    }

    /// The left and right arguments.
    pub fn both(function: Function) -> [Self; 2] {
        use Dyadic::*;
        let twice = |domain: fn() -> Self| [domain(), domain()];
        match function {
            Function::Dyadic(Nand | Nor) | Function::Monadic(Monadic::Not) => {
                twice(|| Self::of(0.0..1.0).whole().real())
            }
            Function::Dyadic(Minimum | Maximum | Less | LessOrEqual | GreaterOrEqual | Greater) => {
                twice(|| Self::of(-100.0..100.0).real())
            }
            Function::Dyadic(And | Or) => twice(|| Self::of(0.0..100.0).whole()),
            Function::Dyadic(Divide | Residue)
            | Function::Monadic(Monadic::Reciprocal | Monadic::NaturalLog) => {
                twice(|| Self::of(1.0..100.0))
            }
            Function::Dyadic(Logarithm) => twice(|| Self::of(2.0..100.0)),
            Function::Dyadic(Power) => [Self::of(1.0..10.0), Self::of(0.0..8.0)],
            Function::Dyadic(Binomial) => [Self::of(0.0..10.0), Self::of(10.0..25.0)],
            Function::Dyadic(Circular) => [Self::of(1.0..3.0).whole().real(), Self::of(-3.0..3.0)],
            Function::Monadic(Monadic::Factorial) => twice(|| Self::of(0.0..12.0)),
            Function::Monadic(Monadic::Roll) => twice(|| Self::of(1.0..100.0).whole().real()),
            Function::Circle(-2..=0) => twice(|| Self::of(-1.0..1.0)),
            Function::Circle(-7) => twice(|| Self::of(-0.9..0.9)),
            Function::Circle(-4 | -6) => twice(|| Self::of(1.0..100.0)),
            Function::Circle(_) => twice(|| Self::of(-3.0..3.0)),
            _ => twice(|| Self::of(-100.0..100.0)),
        }
    }

    /// Whether the type has any value in the domain.
    pub fn admits(&self, kind: Type) -> bool {
        kind != Type::Bool || self.range.start <= 1.0
    }

    pub fn draw(&self, kind: Type, random: &mut Rng) -> Complex64 {
        let (least, most) = (self.range.start.ceil() as i32, self.range.end as i32);
        let mut part = || match kind {
            Type::Bool => random.i32(least.max(0)..=most.min(1)).into(),
            Type::Real | Type::Complex if !self.whole => uniform(random, &self.range),
            _ => random.i32(least..=most).into(),
        };
        let complex = kind == Type::Complex && !self.real;
        Complex64::new(part(), if complex { part() } else { 0.0 })
    }
}
