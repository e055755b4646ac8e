//! `x∨y`: or, and the greatest common divisor.
//!
//! Every type runs Euclid's algorithm with nearest quotients, whose remainders are
//! exact in `f64`. Each is `q×larger - p×smaller` for a convergent `p÷q` of
//! `larger÷smaller`. The divisor is `smaller÷q`, for the first convergent that
//! tolerantly equals that ratio. Whole numbers get no tolerance.

use super::prelude::*;
use crate::complex;
use crate::gaussian::{self, is_zero, nearest};

pub(crate) static OR: Definition = Definition {
    real: one_lane::<Reals, _>,
    complex: one_lane::<Complexes, _>,
    ladder: |_, _| ladder![Truth<0b1110>, Ints, Reals, Complexes],
    weight: 30,
};

/// Whether every lane of both is 0 or 1.
#[inline(always)]
pub(super) fn all_boolean<I: Int>(x: I, y: I) -> bool {
    ((x | y) & I::from(!1)).equals(0).all()
}

/// The divisor of two `i32`s, which may be 2³¹.
#[inline(always)]
pub(super) fn int_gcd<V: Real>(x: V, y: V) -> V {
    let (mut dividend, mut divisor) = (x.abs().larger(y.abs()), x.abs().lesser(y.abs()));
    let mut last = dividend;
    // A finished lane runs on as NaN, which keeps selection off the chain of divisions.
    loop {
        let running = divisor.abs().greater(0.0);
        if !running.any() {
            return last.abs();
        }
        last = V::select(running, divisor, last);
        let quotient = (dividend / divisor).round_ties_even();
        (dividend, divisor) = (divisor, (-quotient).mul_add(divisor, dividend));
    }
}

#[inline(always)]
pub(super) fn real_gcd<V: Real>(x: V, y: V, tolerance: f64) -> V {
    V::outline(
        #[inline(always)]
        || {
            let (larger, smaller) = (x.abs().larger(y.abs()), x.abs().lesser(y.abs()));
            let finite = !(x.is_infinite_or_nan() | y.is_infinite_or_nan());
            let whole = x.floor().equals(x) & y.floor().equals(y);
            let reach = V::select(whole, 0.0, larger * tolerance);
            let mut running = finite & smaller.greater(reach);

            // Only the first quotient can be too large to round to the nearest integer.
            let ratio = larger / smaller;
            let huge = running & ratio.at_least((1u64 << 52) as f64);
            let remainder = (-ratio.round_ties_even()).mul_add(smaller, larger);
            let remainder = remainder.patch(huge, [larger, smaller], |[larger, smaller]| {
                libm::remainder(larger, smaller)
            });

            let (mut dividend, mut divisor) = (smaller, remainder);
            let (mut previous_q, mut q) = (V::from(0.0), V::from(1.0));
            let mut last_q = q;
            loop {
                running = running & divisor.abs().greater(reach * q.abs());
                if !running.any() {
                    break;
                }
                let negated = -(dividend / divisor).round_ties_even();
                (dividend, divisor) = (divisor, negated.mul_add(divisor, dividend));
                (previous_q, q) = (q, negated.mul_add(q, previous_q));
                last_q = V::select(running, q, last_q);
            }
            let gcd = V::select(smaller.equals(0.0), larger, smaller / last_q.abs());
            V::select(finite, gcd, f64::NAN)
        },
    )
}

/// The divisor in the first quadrant. Real lanes do not get the bits of [`real_gcd`].
#[inline(always)]
pub(super) fn complex_gcd<V: Real>(x: Cx<V>, y: Cx<V>, tolerance: f64) -> Cx<V> {
    V::outline(
        #[inline(always)]
        || {
            let z = complex_euclid(x, y, tolerance);
            let upright = z.re.equals(0.0) | (z.re.less(0.0) ^ z.im.less(0.0));
            let swapped = Cx::select(upright & !z.is_real(), Cx::new(z.im, z.re), z);
            let finite = !(x.is_infinite_or_nan() | y.is_infinite_or_nan());
            Cx::select(
                finite,
                Cx::new(swapped.re.abs(), swapped.im.abs()),
                Cx::new(f64::NAN, 0.0),
            )
        },
    )
}

#[inline(always)]
fn complex_euclid<V: Real>(x: Cx<V>, y: Cx<V>, tolerance: f64) -> Cx<V> {
    /// A step gains half a bit or more, and `f64` spans 2,098 bits.
    const MOST_STEPS: usize = 4200;
    let (x_half, y_half) = (half_magnitude(x), half_magnitude(y));
    let swap = is_zero(x) | x_half.less(y_half);
    let (larger, smaller) = (Cx::select(swap, y, x), Cx::select(swap, x, y));
    let whole = is_zero(x - nearest(x)) & is_zero(y - nearest(y));
    let half_reach = V::select(whole, 0.0, x_half.larger(y_half) * tolerance);
    let tolerant = half_reach.greater(0.0);

    let mut gcd = Cx::select(is_zero(smaller), larger, smaller);
    let mut running = !(x.is_infinite_or_nan() | y.is_infinite_or_nan() | is_zero(smaller))
        & !x_half.lesser(y_half).less(half_reach);
    let (mut dividend, mut divisor) = (larger, smaller);
    let (mut previous_q, mut q) = (Cx::new(1.0, 0.0), Cx::<V>::new(0.0, 0.0));
    for _ in 0..MOST_STEPS {
        // Finished lanes idle on numbers that need no slow path.
        dividend = Cx::select(running, dividend, Cx::new(1.0, 1.0));
        divisor = Cx::select(running, divisor, Cx::new(2.0, 1.0));
        let (quotient, remainder) = gaussian::divide_to_nearest(dividend, divisor);
        gcd = Cx::select(running, divisor, gcd);
        running = running & !is_zero(remainder);
        if (running & tolerant).any() {
            (previous_q, q) = (q, previous_q - complex::multiply(quotient, q));
            let slack = half_reach * complex::magnitude(q);
            let close = running
                & tolerant
                & !slack.is_infinite_or_nan()
                & half_magnitude(remainder).at_most(slack);
            if close.any() {
                gcd = Cx::select(close, complex::divide(smaller, q), gcd);
            }
            running = running & !close;
        }
        if !running.any() {
            break;
        }
        (dividend, divisor) = (divisor, remainder);
    }
    gcd
}

/// Halving keeps the largest magnitudes finite.
#[inline(always)]
fn half_magnitude<V: Real>(z: Cx<V>) -> V {
    complex::magnitude(Cx::new(z.re * 0.5, z.im * 0.5))
}

kernel! {
    Ints<V>(x: i32, y: i32, _) -> i32 {
        if all_boolean(x, y) {
            return (x | y, V::Mask::splat(false));
        }
        let gcd = int_gcd(V::from_int(x), V::from_int(y));
        (gcd.to_int(), gcd.greater(f64::from(i32::MAX)))
    }
}

kernel! {
    Reals<V>(x: f64, y: f64, params) -> f64 { (real_gcd(x, y, params.settings.tolerance), false) }
}

kernel! {
    Complexes<V>(x: Complex64, y: Complex64, params) -> Complex64 {
        let tolerance = params.settings.tolerance;
        let real = x.is_real() & y.is_real();
        let mut gcd = if real.all() { x } else { complex_gcd(x, y, tolerance) };
        if real.any() {
            gcd = Cx::select(real, Cx::new(real_gcd(x.re, y.re, tolerance), 0.0), gcd);
        }
        (gcd, false)
    }
}
