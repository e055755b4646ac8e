//! `x×y`.

use super::prelude::*;
use super::widening::Total;
use crate::Kind;
use crate::complex;

pub(crate) static MULTIPLY: Definition = Definition {
    real: one_lane::<Reals, _>,
    complex: one_lane::<AnyComplexes, _>,
    ladder: |x, y| match (x.kind(), y.kind()) {
        (Kind::Complex, Kind::Complex) => ladder![Complexes, Total<AnyComplexes>],
        (Kind::Complex, _) => ladder![ComplexesByReals, Total<AnyComplexes>],
        (_, Kind::Complex) => ladder![RealsByComplexes, Total<AnyComplexes>],
        _ => ladder![Truth<0b1000>, Checked<Ints>, Reals],
    },
    weight: 1,
};

struct Ints;

impl Overflowing for Ints {
    #[inline(always)]
    fn apply<I: Wrapping>(x: I, y: I) -> (I, I) {
        (x.wrapping_mul(y), x.product_screen(y))
    }
}

kernel! {
    light Reals<V>(x: f64, y: f64, _) -> f64 { (x * y, false) }
}

kernel! {
    RealsByComplexes<V>(x: f64, y: Complex64, _) -> Complex64 { (complex::scaled(y, x), false) }
}

kernel! {
    ComplexesByReals<V>(x: Complex64, y: f64, _) -> Complex64 { (complex::scaled(x, y), false) }
}

kernel! {
    light Complexes<V>(x: Complex64, y: Complex64, _) -> Complex64 {
        (complex::ordinary_product(x, y), false)
    }
}

kernel! {
    AnyComplexes<V>(x: Complex64, y: Complex64, _) -> Complex64 { (complex::multiply(x, y), false) }
}
