//! `x÷y` and `÷y`.

use super::prelude::*;

pub(crate) static DIVIDE: Definition = Definition {
    real,
    complex: |x, y, _| Ok(x / y),
    ladder: |_, _| ladder![Reals],
    weight: 2,
};

pub(crate) static RECIPROCAL: Definition = Definition {
    real: |_, y, settings| real(1.0, y, settings),
    complex: |_, y, _| Ok(y.inv()),
    ladder: |_, _| ladder![Reciprocals],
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
