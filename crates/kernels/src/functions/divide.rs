//! `x÷y` and `÷y`.

use super::prelude::*;
use super::widening::Total;
use crate::Kind;
use crate::complex;
use crate::driver::{Kernel, Params};

pub(crate) static DIVIDE: Definition = Definition {
    real,
    complex: complex_form,
    ladder: |x, y| match (x.kind(), y.kind()) {
        (_, Kind::Complex) => ladder![Complexes, Total<AnyComplexes>],
        (Kind::Complex, _) => ladder![ComplexesByReals, Total<AnyComplexes>],
        _ => ladder![Reals],
    },
    weight: 2,
};

pub(crate) static RECIPROCAL: Definition = Definition {
    real: |_, y, settings| real(1.0, y, settings),
    complex: |_, y, settings| complex_form(Complex64::ONE, y, settings),
    ladder: |_, _| {
        ladder![
            Reciprocals,
            ComplexReciprocals,
            Total<AnyComplexReciprocals>
        ]
    },
    weight: 2,
};

const BY_ZERO: Fault = Fault("division by zero");

fn real(x: f64, y: f64, settings: &Settings) -> Answer {
    let quotient = quotient(x, y, settings);
    if y == 0.0 && !quotient.is_finite() && !settings.ieee {
        return Err(BY_ZERO);
    }
    Ok(quotient.into())
}

fn complex_form(x: Complex64, y: Complex64, settings: &Settings) -> Answer {
    let quotient: Complex64 = complex_quotient::<f64>(x.into(), y.into(), settings).into();
    if y == Complex64::ZERO && !quotient.is_finite() && !settings.ieee {
        return Err(BY_ZERO);
    }
    Ok(quotient)
}

#[inline(always)]
fn complex_quotient<V: Real>(x: Cx<V>, y: Cx<V>, settings: &Settings) -> Cx<V> {
    let quotient = complex::divide(x, y);
    let by_zero = y.re.equals(0.0) & y.is_real();
    if settings.zero_for_division_by_zero {
        Cx::select(by_zero, Cx::new(0.0, 0.0), quotient)
    } else if settings.ieee {
        quotient
    } else {
        Cx::select(
            by_zero & x.re.equals(0.0) & x.is_real(),
            Cx::new(1.0, 0.0),
            quotient,
        )
    }
}

#[inline(always)]
fn quotient<V: Real>(x: V, y: V, settings: &Settings) -> V {
    // Adding zero makes a divisor of ¯0 into 0.
    let quotient = x / (y + 0.0);
    if settings.zero_for_division_by_zero {
        V::select(y.equals(0.0), 0.0, quotient)
    } else if settings.ieee {
        quotient
    } else {
        V::select(x.equals(0.0) & y.equals(0.0), 1.0, quotient)
    }
}

kernel! {
    Reals<V>(x: f64, y: f64, params) -> f64 { (quotient(x, y, &params.settings), false) }
}

kernel! {
    Reciprocals<V>(_: Nothing, y: f64, params) -> f64 {
        (quotient(V::from(1.0), y, &params.settings), false)
    }
}

kernel! {
    ComplexesByReals<V>(x: Complex64, y: f64, _) -> Complex64 {
        (Cx::new(x.re / y, x.im / y), false)
    }
}

struct Complexes;

impl Kernel for Complexes {
    type X = Complex64;
    type Y = Complex64;
    type Out = Complex64;
    /// Every part of an undoubted quotient is finite and not 0.
    const SCREEN: bool = false;

    #[inline(always)]
    fn apply<V: Real>(x: Cx<V>, y: Cx<V>, _: Params) -> (Cx<V>, impl Mask) {
        complex::ordinary_quotient(x, y)
    }
}

kernel! {
    AnyComplexes<V>(x: Complex64, y: Complex64, params) -> Complex64 {
        (complex_quotient(x, y, &params.settings), false)
    }
}

kernel! {
    ComplexReciprocals<V>(_: Nothing, y: Complex64, _) -> Complex64 {
        complex::ordinary_quotient(Cx::new(1.0, 0.0), y)
    }
}

kernel! {
    AnyComplexReciprocals<V>(_: Nothing, y: Complex64, params) -> Complex64 {
        (complex_quotient(Cx::new(1.0, 0.0), y, &params.settings), false)
    }
}
