//! What the table knows of each function.
//!
//! A function is defined by its scalar form, on values alone. Its kernels form a
//! ladder, narrowest types first. A kernel either gives the scalar form's bits or
//! doubts the lane; a doubted vector is redone by the next rung, and at last by
//! the scalar form, which is also the only source of errors.

use std::fmt;

use num_complex::Complex64;

use crate::driver::{Kernel, Loop, Nothing, Params};
use crate::simd::Cx;
use crate::{Form, Settings};

/// Why a function has no value for its arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fault(pub(crate) &'static str);

impl Fault {
    pub(crate) const NOT_FINITE: Self = Self("the result is not a finite number");
    pub(crate) const NOT_REAL: Self = Self("complex numbers have no order");
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0)
    }
}

pub(crate) type Answer = Result<Complex64, Fault>;
pub(crate) type Ladder = &'static [Loop];

/// A monadic function ignores the left argument of each of these.
pub(crate) struct Definition {
    /// The value for two reals, neither of them ¯0. The caller deals with a non-finite answer.
    pub real: fn(f64, f64, &Settings) -> Answer,
    /// The value when either argument has an imaginary part. No part is ¯0.
    pub complex: fn(Complex64, Complex64, &Settings) -> Answer,
    /// The kernels for these operands; at least one. A call starts at the first whose
    /// types hold the operands', or else the last, and its type is the result's least.
    pub ladder: fn(Form, Form) -> Ladder,
    /// The cost of an element, in `f64` additions, for deciding when threads pay.
    pub weight: u8,
}

impl Definition {
    pub fn value(&self, x: Complex64, y: Complex64, settings: &Settings) -> Answer {
        // Adding zero turns ¯0 into 0.
        let zero = Complex64::new(0.0, 0.0);
        let answer = if x.im == 0.0 && y.im == 0.0 {
            (self.real)(x.re + 0.0, y.re + 0.0, settings)
        } else {
            (self.complex)(x + zero, y + zero, settings)
        }? + zero;
        if answer.is_finite() {
            Ok(answer)
        } else if settings.ieee {
            let canonical = |part: f64| if part.is_nan() { f64::NAN } else { part };
            Ok(Complex64::new(canonical(answer.re), canonical(answer.im)))
        } else {
            Err(Fault::NOT_FINITE)
        }
    }
}

/// A lane type whose one-lane vector converts to and from a number.
pub(crate) trait Valued: crate::driver::Lane {
    fn from_value(value: Complex64) -> Self::Vector<f64>;
    fn to_value(lane: Self::Vector<f64>) -> Complex64;
}

impl Valued for Nothing {
    fn from_value(_: Complex64) {}
    fn to_value((): ()) -> Complex64 {
        Complex64::default()
    }
}

impl Valued for bool {
    fn from_value(value: Complex64) -> u8 {
        (value.re != 0.0).into()
    }
    fn to_value(lane: u8) -> Complex64 {
        f64::from(lane & 1).into()
    }
}

impl Valued for f64 {
    fn from_value(value: Complex64) -> f64 {
        value.re
    }
    fn to_value(lane: f64) -> Complex64 {
        lane.into()
    }
}

impl Valued for Complex64 {
    fn from_value(value: Complex64) -> Cx<f64> {
        value.into()
    }
    fn to_value(lane: Cx<f64>) -> Complex64 {
        lane.into()
    }
}

/// The scalar form of a kernel that doubts nothing: the kernel itself, on one lane.
pub(crate) fn one_lane<K, T>(x: T, y: T, settings: &Settings) -> Answer
where
    K: Kernel<X: Valued, Y: Valued, Out: Valued>,
    T: Into<Complex64>,
{
    let (x, y) = (K::X::from_value(x.into()), K::Y::from_value(y.into()));
    let params = Params::new(settings);
    Ok(K::Out::to_value(K::apply::<f64>(x, y, params).0))
}

/// The complex form of a function that needs an order.
pub(crate) fn reals_only(_: Complex64, _: Complex64, _: &Settings) -> Answer {
    Err(Fault::NOT_REAL)
}

/// A [`Ladder`] of these kernels.
macro_rules! ladder {
    ($($kernel:ty),+ $(,)?) => {{
        static RUNGS: &[$crate::driver::Loop] = &[$($crate::driver::Loop::of::<$kernel>()),+];
        RUNGS
    }};
}
pub(crate) use ladder;
