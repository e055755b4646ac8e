//! Factorial and binomial of complex numbers, through their logarithms.

use std::f64::consts::{LN_2, PI, TAU};

use num_complex::Complex64;

use super::whole::SHORT_PRODUCT;
use super::{
    LN_ROOT_TAU, STIRLING, STIRLING_FROM, half_turns, half_turns_extended, is_whole, sin_pi,
};
use crate::complex::{divide, exp, ln};
use crate::gaussian::size;
use crate::math::double::two_sum;
use crate::math::outlined::exp_m1;
use crate::simd::{Cx, Mask, Real};

/// `!y`, where `y` is finite and not real.
#[inline(always)]
pub(crate) fn factorial<V: Real>(y: Cx<V>) -> Cx<V> {
    // Nearer the origin on the same ray the result is still out of range, but its logarithm is not.
    let shrink = V::select(size(y).greater(1e300), 1e-8, 1.0);
    let y = Cx::<V>::new(y.re * shrink, y.im * shrink);
    exp_or_zero(ln_factorial(y, half_turns(y.re)))
}

#[inline(always)]
fn exp_or_zero<V: Real>(ln: Cx<V>) -> Cx<V> {
    Cx::select(ln.re.less(-800.0), Cx::new(0.0, 0.0), exp(ln))
}

/// A logarithm of `!y`, given the [`half_turns`] of its real part.
#[inline(always)]
fn ln_factorial<V: Real>(y: Cx<V>, turns: (V, V)) -> Cx<V> {
    V::outline(
        #[inline(always)]
        || {
            let negative = y.re.less(0.0);
            let reflected = ln_factorial_on_right(Cx::select(negative, -y, y));
            if !negative.any() {
                return reflected;
            }
            let ln_sinc = ln_damped_sinc(y, turns) + Cx::new(y.im.abs() * PI, 0.0);
            Cx::select(negative, -(ln_sinc + reflected), reflected)
        },
    )
}

#[inline(always)]
fn ln_factorial_on_right<V: Real>(y: Cx<V>) -> Cx<V> {
    let small = size(y).less(f64::from(STIRLING_FROM));
    let far = Cx::<V>::new(y.re + V::select(small, f64::from(STIRLING_FROM), 0.0), y.im);
    let ln_far = ln(far);
    let main = times(far, ln_far - Cx::new(1.0, 0.0));
    let lesser_terms = Cx::new(ln_far.re * 0.5 + LN_ROOT_TAU, ln_far.im * 0.5) + stirling_tail(far);
    if !small.any() {
        return main + lesser_terms;
    }
    let mut skipped = far;
    for k in 1..STIRLING_FROM {
        skipped = times(skipped, Cx::new(y.re + f64::from(k), y.im));
    }
    let ln_skipped = ln(Cx::select(small, skipped, far));
    main + Cx::select(small, lesser_terms - ln_skipped, lesser_terms)
}

#[inline(always)]
fn stirling_tail<V: Real>(y: Cx<V>) -> Cx<V> {
    // Where the norm overflows, the tail is rightly 0.
    let scale = V::from(1.0) / (y.re * y.re + y.im * y.im);
    let inverse = Cx::<V>::new(y.re * scale, -y.im * scale);
    let square = times(inverse, inverse);
    let mut sum = Cx::<V>::new(0.0, 0.0);
    for k in (0..STIRLING.len()).rev() {
        sum = times(sum, square) + Cx::new(STIRLING[k], 0.0);
    }
    times(sum, inverse)
}

/// A logarithm of `(1○○y)÷○y`, less the `○|11○y` by which it grows away from the real axis.
#[inline(always)]
fn ln_damped_sinc<V: Real>(y: Cx<V>, (sign, fraction): (V, V)) -> Cx<V> {
    // Beside a zero the sine is linear, so a subnormal distance can be magnified.
    const MAGNIFIED_BITS: u64 = 200;
    let tiny = fraction.abs().larger(y.im.abs()).less(1e-200);
    let magnify = V::select(tiny, f64::from_bits((1023 + MAGNIFIED_BITS) << 52), 1.0);
    let (fraction, height) = (fraction * magnify, y.im * magnify);
    let decay = exp_m1(height.abs() * -TAU);
    let (sin, cos) = (sin_pi(fraction), sin_pi(V::from(0.5) - fraction.abs()));
    let twice_sine = Cx::new(
        sign * sin * (decay + 2.0),
        sign * cos * decay.copysign(height),
    );
    let excess = V::select(tiny, MAGNIFIED_BITS as f64 * LN_2, 0.0) + 2.0 * LN_ROOT_TAU;
    ln(twice_sine) - ln(y) - Cx::new(excess, 0.0)
}

#[inline(always)]
fn times<V: Real>(a: Cx<V>, b: Cx<V>) -> Cx<V> {
    Cx::new(
        a.re.mul_add(b.re, -(a.im * b.im)),
        a.re.mul_add(b.im, a.im * b.re),
    )
}

/// An argument of the binomial's factorials, with what rounding took from it.
#[derive(Clone, Copy)]
struct Argument {
    value: Cx<f64>,
    lost: Cx<f64>,
}

impl Argument {
    fn difference(a: Complex64, b: Complex64) -> Self {
        let (re, im) = (two_sum(a.re, -b.re), two_sum(a.im, -b.im));
        Self {
            value: Cx::new(re.0, im.0),
            lost: Cx::new(re.1, im.1),
        }
    }

    fn negated(self) -> Self {
        Self {
            value: -self.value,
            lost: -self.lost,
        }
    }

    fn turns(self) -> (f64, f64) {
        half_turns_extended((self.value.re, self.lost.re))
    }

    fn whole(self) -> Option<f64> {
        (self.value.is_real() && is_whole(self.value.re) && is_whole(self.lost.re))
            .then_some(self.value.re)
    }

    fn is_pole(self) -> bool {
        self.whole().is_some_and(|n| n < 0.0)
    }

    fn ln_factorial(self) -> Cx<f64> {
        ln_factorial(self.value, self.turns())
    }

    fn ln_damped_sinc(self) -> Cx<f64> {
        ln_damped_sinc(self.value, self.turns())
    }

    fn dwarfs(self, other: Self) -> bool {
        size(self.value) > 3.0 * size(other.value) + 20.0
    }
}

/// `x!y`, where both are finite, one is not real, and `y` is not a pole.
pub(crate) fn binomial(x: Complex64, y: Complex64) -> Complex64 {
    let [all, chosen] = [y, x].map(|z| Argument::difference(z, Complex64::ZERO));
    let rest = Argument::difference(y, x);
    let (small, large) = match size(chosen.value) <= size(rest.value) {
        true => (chosen, rest),
        false => (rest, chosen),
    };
    if small.is_pole() || large.is_pole() {
        return Complex64::ZERO;
    }
    let mut counts = [small, large].into_iter().filter_map(Argument::whole);
    if let Some(count) = counts.find(|&count| count <= SHORT_PRODUCT) {
        let factors = (0..count as u8).map(f64::from);
        let product = factors.fold(Complex64::ONE, |product, k| product * (y - k) / (k + 1.0));
        if product.is_finite() {
            return product;
        }
    }
    // Logarithms of two huge factorials would swamp their difference.
    let ln = if large.dwarfs(small) {
        ln_rise(large, small, all) - small.ln_factorial()
    } else if small.dwarfs(all) {
        let (left, right) = match small.value.re < large.value.re {
            true => (small, large),
            false => (large, small),
        };
        let ln_sinc = left.ln_damped_sinc() + Cx::new(left.value.im.abs() * PI, 0.0);
        all.ln_factorial() + ln_sinc - ln_rise(left.negated(), all, right)
    } else {
        all.ln_factorial() - small.ln_factorial() - large.ln_factorial()
    };
    exp_or_zero(ln).into()
}

/// A logarithm of `(!to)÷!from`, where `from` dwarfs `step` and `to` is their sum.
fn ln_rise(from: Argument, step: Argument, to: Argument) -> Cx<f64> {
    /// This far from the poles, they change a factorial by less than an ULP.
    const CLEARANCE: f64 = 7.0;
    let (from_height, to_height) = (from.value.im, to.value.im);
    let clear = from_height.abs().min(to_height.abs()) > CLEARANCE && from_height * to_height > 0.0;
    if from.value.re >= 0.0 || clear {
        return stirling_rise(from.value, step.value, to.value);
    }
    let growth = Cx::new((from_height.abs() - to_height.abs()) * PI, 0.0);
    from.ln_damped_sinc() - to.ln_damped_sinc()
        + growth
        + stirling_rise(-to.value, step.value, -from.value)
}

/// The difference of two Stirling series, whose huge terms cancel on paper.
fn stirling_rise(from: Cx<f64>, step: Cx<f64>, to: Cx<f64>) -> Cx<f64> {
    let ratio = divide(step, from);
    let ln_growth = Cx::new(
        0.5 * libm::log1p(ratio.re * (2.0 + ratio.re) + ratio.im * ratio.im),
        libm::atan2(ratio.im, 1.0 + ratio.re),
    );
    times(from + Cx::new(0.5, 0.0), ln_growth)
        + times(step, ln(to) - Cx::new(1.0, 0.0))
        + (stirling_tail(to) - stirling_tail(from))
}
