//! `x○y`.

use super::arcsine::{acos, acosh, asin, asinh};
use super::arctangent::{atan, atanh};
use super::hyperbolic::{cosh, sinh, tanh};
use super::parts::{has_nan, nan_if, negated_if, over_i, times_i};
use super::phase::phase;
use super::sqrt::{principal_root_of_square_plus, root_of_square_plus};
use super::{exp, magnitude};
use crate::simd::{Cx, Real};

/// `code○y`, for a code from ¯12 to 12; any other gives NaN.
///
/// `0○y`, `4○y` and `8○y` are principal square roots, and so are even. The inverse
/// functions each say which side their cuts belong to.
#[inline(always)]
pub(crate) fn circular<V: Real>(code: i32, y: Cx<V>) -> Cx<V> {
    outlined!(V, nan_if(has_nan(y), by_code(code, y)))
}

#[inline(always)]
fn by_code<V: Real>(code: i32, y: Cx<V>) -> Cx<V> {
    match code {
        0 => principal_root_of_square_plus(1.0, times_i(y)),
        1 => over_i(sinh(times_i(y))),
        2 => cosh(times_i(y)),
        3 => over_i(tanh(times_i(y))),
        4 => principal_root_of_square_plus(1.0, y),
        5 => sinh(y),
        6 => cosh(y),
        7 => tanh(y),
        8 => principal_root_of_square_plus(-1.0, times_i(y)),
        9 => Cx::new(y.re, 0.0),
        10 => Cx::new(magnitude(y), 0.0),
        11 => Cx::new(y.im, 0.0),
        12 => Cx::new(phase(y), 0.0),
        -1 => asin(y),
        -2 => acos(y),
        -3 => atan(y),
        -4 => root_in_own_quadrant(y),
        -5 => asinh(y),
        -6 => acosh(y),
        -7 => atanh(y),
        -8 => -principal_root_of_square_plus(-1.0, times_i(y)),
        -9 => y,
        -10 => Cx::new(y.re, -y.im),
        -11 => times_i(y),
        -12 => exp(times_i(y)),
        _ => Cx::new(f64::NAN, 0.0),
    }
}

/// `(y+1)×√((y-1)÷(y+1))`, which is the root of `y²-1` whose parts have the signs of `y`'s.
#[inline(always)]
fn root_in_own_quadrant<V: Real>(y: Cx<V>) -> Cx<V> {
    let root = root_of_square_plus(-1.0, y);
    Cx::new(
        negated_if(y.re.less(0.0), root.re),
        negated_if(y.im.less(0.0), root.im),
    )
}
