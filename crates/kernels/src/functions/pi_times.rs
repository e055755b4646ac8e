//! `○y`.

use std::f64::consts::PI;

use super::prelude::*;
use super::widening::Total;

pub(crate) static PI_TIMES: Definition = Definition {
    real: one_lane::<Reals, _>,
    complex: one_lane::<Complexes, _>,
    ladder: |_, _| ladder![Reals, Total<Complexes>],
    weight: 1,
};

kernel! {
    light Reals<V>(_: Nothing, y: f64, _) -> f64 { (y * PI, false) }
}

kernel! {
    Complexes<V>(_: Nothing, y: Complex64, _) -> Complex64 { (Cx::new(y.re * PI, y.im * PI), false) }
}
