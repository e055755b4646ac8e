//! `x∨y`: or, and the greatest common divisor.
//!
//! Every type runs Euclid's algorithm with nearest quotients, whose remainders are
//! exact in `f64`. Each is `q×larger - p×smaller` for a convergent `p÷q` of
//! `larger÷smaller`. The divisor is `smaller÷q`, for the first convergent that
//! tolerantly equals that ratio. Whole numbers get no tolerance.

use super::prelude::*;
use crate::{complex, gaussian};

pub(crate) static OR: Definition = Definition {
    real: one_lane::<Reals, _>,
    complex: |x, y, settings| Ok(complex_gcd(x, y, settings.tolerance)),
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

pub(super) fn complex_gcd(x: Complex64, y: Complex64, tolerance: f64) -> Complex64 {
    if !x.is_finite() || !y.is_finite() {
        return f64::NAN.into();
    }
    let (x, y) = (Cx::from(x), Cx::from(y));
    let whole = |z| gaussian::is_zero(z - gaussian::nearest(z));
    let tolerance = if whole(x) && whole(y) { 0.0 } else { tolerance };
    let divisor = Complex64::from(complex_euclid(x, y, tolerance));
    let turned = Complex64::new(-divisor.im, divisor.re);
    [divisor, turned, -divisor, -turned]
        .into_iter()
        .find(|z| z.re > 0.0 && z.im >= 0.0)
        .unwrap_or(divisor)
}

fn complex_euclid(x: Cx<f64>, y: Cx<f64>, tolerance: f64) -> Cx<f64> {
    /// A step gains half a bit or more, and `f64` spans 2,098 bits.
    const MOST_STEPS: usize = 4200;
    // Halving keeps the largest magnitudes finite.
    let half_magnitude = |z: Cx<f64>| libm::hypot(z.re * 0.5, z.im * 0.5);
    let swap = gaussian::is_zero(x) || half_magnitude(x) < half_magnitude(y);
    let (larger, smaller) = if swap { (y, x) } else { (x, y) };
    let half_reach = half_magnitude(larger) * tolerance;
    if tolerance > 0.0 && !gaussian::is_zero(smaller) && half_magnitude(smaller) < half_reach {
        return smaller;
    }
    let (mut dividend, mut divisor) = (larger, smaller);
    let (mut previous_q, mut q) = (Cx::new(1.0, 0.0), Cx::<f64>::new(0.0, 0.0));
    for _ in 0..MOST_STEPS {
        if gaussian::is_zero(divisor) || divisor.is_infinite_or_nan() {
            break;
        }
        let slack = half_reach * 2.0 * half_magnitude(q);
        if slack > 0.0 && slack.is_finite() && half_magnitude(divisor) <= slack {
            return complex::divide(smaller, q);
        }
        let mut quotient = gaussian::nearest(complex::divide(dividend, divisor));
        (previous_q, q) = (q, previous_q - complex::multiply(quotient, q));
        if quotient.is_infinite_or_nan() || gaussian::size(quotient) > gaussian::TRUSTED_QUOTIENT {
            dividend = gaussian::reduce(dividend, divisor);
            quotient = gaussian::nearest(complex::divide(dividend, divisor));
        }
        (dividend, divisor) = (
            divisor,
            gaussian::less_multiple(dividend, quotient, divisor),
        );
    }
    dividend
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
        let real = x.is_real() & y.is_real();
        let gcd = if real.all() { real_gcd(x.re, y.re, params.settings.tolerance) } else { x.re };
        (Cx::new(gcd, 0.0), !real)
    }
}
