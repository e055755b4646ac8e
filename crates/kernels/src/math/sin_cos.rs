//! Sine and cosine within 0.85 ULP, and tangent within 1.
//!
//! With `x = k×π÷2 + r`, each is a polynomial's value at `r`, which is held in two
//! parts. The two low bits of `k` choose the polynomial and the sign.

use std::f64::consts::FRAC_2_PI;

use super::coefficients::{COS, RIGHT_ANGLE, SIN};
use super::double::{divide, fast_two_sum, minus, two_product};
use super::{ROUNDER, polynomial, two_to};
use crate::simd::{Real, SIGN, Word};

/// Beyond this, three parts of π are too few, and `libm` reduces the angle.
const HUGE: f64 = two_to(46);

/// `k` in the low bits of `quadrant`, and the sine and cosine of `r` in overlapping parts.
struct Reduced<V: Real> {
    quadrant: V::Word,
    sin: (V, V),
    cos: (V, V),
}

impl<V: Real> Reduced<V> {
    #[inline(always)]
    fn new(x: V) -> Self {
        let rounded = x.mul_add(FRAC_2_PI, ROUNDER);
        let minus_k = V::from(ROUNDER) - rounded;
        // Exact, and with no bits below those of `second`, so their sum is exact too.
        let first = minus_k.mul_add(RIGHT_ANGLE[0], x);
        let (second, second_error) = two_product(minus_k, V::from(RIGHT_ANGLE[1]));
        let (r, sum_error) = fast_two_sum(first, second);
        let low = minus_k.mul_add(RIGHT_ANGLE[2], second_error) + sum_error;

        let (square, minus_half) = (r * r, r * -0.5);
        let parabola = minus_half.mul_add(r, 1.0);
        let parabola_error = minus_half.mul_add(r, V::from(1.0) - parabola);
        let cos_errors = minus(r).mul_add(low, parabola_error);
        let sin_tail = (square * r).mul_add(polynomial(square, &SIN), low * parabola);
        let cos_tail = (square * square).mul_add(polynomial(square, &COS), cos_errors);
        Self {
            quadrant: rounded.to_word(),
            sin: (r, sin_tail),
            cos: (parabola, cos_tail),
        }
    }

    /// The sine of the angle plus this many right angles.
    #[inline(always)]
    fn sine_after(&self, right_angles: u64) -> V {
        let quadrant = self.quadrant.wrapping_add(right_angles);
        let even = (quadrant & 1).equals(0);
        let size = V::select(even, self.sin.0 + self.sin.1, self.cos.0 + self.cos.1);
        V::from_word(size.to_word() ^ ((quadrant << 62) & SIGN))
    }
}

#[inline(always)]
fn mend_huge<V: Real>(result: V, x: V, function: fn(f64) -> f64) -> V {
    result.patch(x.abs().greater(HUGE), [x], move |[x]| function(x))
}

#[inline(always)]
pub(crate) fn sin<V: Real>(x: V) -> V {
    mend_huge(Reduced::new(x).sine_after(0), x, libm::sin)
}

#[inline(always)]
pub(crate) fn cos<V: Real>(x: V) -> V {
    mend_huge(Reduced::new(x).sine_after(1), x, libm::cos)
}

#[inline(always)]
pub(crate) fn sin_cos<V: Real>(x: V) -> (V, V) {
    let reduced = Reduced::new(x);
    (
        mend_huge(reduced.sine_after(0), x, libm::sin),
        mend_huge(reduced.sine_after(1), x, libm::cos),
    )
}

#[inline(always)]
pub(crate) fn tan<V: Real>(x: V) -> V {
    let Reduced { quadrant, sin, cos } = Reduced::new(x);
    let (sin, cos) = (fast_two_sum(sin.0, sin.1), fast_two_sum(cos.0, cos.1));
    let even = (quadrant & 1).equals(0);
    let (high, low) = divide(
        (V::select(even, sin.0, cos.0), V::select(even, sin.1, cos.1)),
        (V::select(even, cos.0, sin.0), V::select(even, cos.1, sin.1)),
    );
    let result = V::from_word((high + low).to_word() ^ (quadrant << 63));
    mend_huge(result, x, libm::tan)
}
