//! Functions of complex vectors. These first forms go lane by lane.
#![allow(dead_code)]

use num_complex::Complex64;

use crate::simd::{Cx, LANES, Real};

#[inline(always)]
fn by_lane<V: Real>(x: Cx<V>, y: Cx<V>, f: &dyn Fn(Complex64, Complex64) -> Complex64) -> Cx<V> {
    let parts = [
        x.re.to_array(),
        x.im.to_array(),
        y.re.to_array(),
        y.im.to_array(),
    ];
    let (mut re, mut im) = ([0.0; LANES], [0.0; LANES]);
    for lane in 0..LANES {
        let [a, b, c, d] = parts.map(|part| part[lane] + 0.0);
        let z = f(Complex64::new(a, b), Complex64::new(c, d));
        (re[lane], im[lane]) = (z.re, z.im);
    }
    Cx::new(V::from_array(re), V::from_array(im))
}

#[inline(always)]
pub(crate) fn multiply<V: Real>(x: Cx<V>, y: Cx<V>) -> Cx<V> {
    Cx::new(x.re * y.re - x.im * y.im, x.re * y.im + x.im * y.re)
}

#[inline(always)]
pub(crate) fn divide<V: Real>(x: Cx<V>, y: Cx<V>) -> Cx<V> {
    by_lane(x, y, &|x, y| x / y)
}

#[inline(always)]
pub(crate) fn magnitude<V: Real>(y: Cx<V>) -> V {
    by_lane(y, y, &|_, y| libm::hypot(y.re, y.im).into()).re
}

#[inline(always)]
pub(crate) fn exp<V: Real>(y: Cx<V>) -> Cx<V> {
    by_lane(y, y, &|_, y| y.exp())
}

#[inline(always)]
pub(crate) fn ln<V: Real>(y: Cx<V>) -> Cx<V> {
    by_lane(y, y, &|_, y| y.ln())
}

#[inline(always)]
pub(crate) fn power<V: Real>(x: Cx<V>, y: Cx<V>) -> Cx<V> {
    by_lane(x, y, &|x, y| x.powc(y))
}

#[inline(always)]
pub(crate) fn logarithm<V: Real>(x: Cx<V>, y: Cx<V>) -> Cx<V> {
    by_lane(x, y, &|x, y| y.ln() / x.ln())
}

/// `code○y`, for a code from ¯12 to 12.
#[inline(always)]
pub(crate) fn circular<V: Real>(code: i32, y: Cx<V>) -> Cx<V> {
    let i = Complex64::I;
    by_lane(y, y, &|_, y| match code {
        0 => (1.0 - y * y).sqrt(),
        1 => y.sin(),
        2 => y.cos(),
        3 => y.tan(),
        4 => (1.0 + y * y).sqrt(),
        5 => y.sinh(),
        6 => y.cosh(),
        7 => y.tanh(),
        8 => (Complex64::from(-1.0) - y * y).sqrt(),
        9 => y.re.into(),
        10 => y.norm().into(),
        11 => y.im.into(),
        12 => y.arg().into(),
        -1 => y.asin(),
        -2 => y.acos(),
        -3 => y.atan(),
        -4 => (y + 1.0).sqrt() * (y - 1.0).sqrt(),
        -5 => y.asinh(),
        -6 => y.acosh(),
        -7 => y.atanh(),
        -8 => -(Complex64::from(-1.0) - y * y).sqrt(),
        -9 => y,
        -10 => y.conj(),
        -11 => i * y,
        _ => (i * y).exp(),
    })
}
