//! `x÷y`, within 1 ULP part by part.
//!
//! The quotient is `(x×+y)÷y×+y`, with both sides held as double-doubles, so a
//! quotient that is representable comes out exact.

use super::extended::{ratio, sum, sum_of_squares};
use super::parts::{has_nan, nan_if, sorted_sizes, two_to};
use super::unbounded::Unbounded;
use crate::math::double::two_product;
use crate::simd::{Cx, Mask, Real};

/// The quotient, and the lanes where it may differ from that of [`divide`].
#[inline(always)]
pub(crate) fn ordinary_quotient<V: Real>(x: Cx<V>, y: Cx<V>) -> (Cx<V>, V::Mask) {
    let re = sum(two_product(x.re, y.re), two_product(x.im, y.im));
    let im = sum(two_product(x.im, y.re), two_product(-x.re, y.im));
    let (larger, smaller) = sorted_sizes(y);
    let norm = sum_of_squares(larger, smaller);

    let least = re.0.abs().lesser(im.0.abs()).lesser(norm.0.lesser(smaller));
    let total = re.0.abs() + im.0.abs() + norm.0;
    let ordinary = least.greater(two_to(-500)) & total.less(two_to(500));
    (Cx::new(ratio(re, norm), ratio(im, norm)), !ordinary)
}

/// The quotient. Division by 0 gives infinities or NaN, as in IEEE 754.
#[inline(always)]
pub(crate) fn divide<V: Real>(x: Cx<V>, y: Cx<V>) -> Cx<V> {
    outlined!(V, any_quotient(x, y))
}

#[inline(always)]
fn any_quotient<V: Real>(x: Cx<V>, y: Cx<V>) -> Cx<V> {
    let (mut quotient, unusual) = ordinary_quotient(x, y);
    if !unusual.any() {
        return quotient;
    }
    if y.is_real().any() {
        let divisor = y.re + 0.0;
        let im = V::select(x.is_real(), 0.0, x.im / divisor);
        quotient = Cx::select(y.is_real(), Cx::new(x.re / divisor, im), quotient);
    }
    let nan = has_nan(x) | has_nan(y);
    let moderate = is_moderate(x.re) & is_moderate(x.im) & is_moderate(y.re) & is_moderate(y.im);
    let extreme = unusual & !(moderate | nan | y.is_real());
    let re = quotient
        .re
        .patch(extreme, [x.re, x.im, y.re, y.im], real_part);
    let im = quotient
        .im
        .patch(extreme, [x.im, -x.re, y.re, y.im], real_part);
    nan_if(nan, Cx::new(re, im))
}

/// Whether products and quotients of four such parts stay in range.
#[inline(always)]
fn is_moderate<V: Real>(part: V) -> V::Mask {
    (part.abs().greater(two_to(-200)) & part.abs().less(two_to(200))) | part.equals(0.0)
}

/// The real part of `(a+bi)÷(c+di)`.
fn real_part([a, b, c, d]: [f64; 4]) -> f64 {
    let finite = |re: f64, im: f64| re.is_finite() && im.is_finite();
    match (finite(a, b), finite(c, d)) {
        (true, true) => Unbounded::dot([a, c], [b, d]).over(Unbounded::dot([c, c], [d, d])),
        (true, false) => 0.0,
        (false, true) => a * c + b * d,
        (false, false) => f64::NAN,
    }
}
