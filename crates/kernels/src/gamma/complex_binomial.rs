//! The binomial of complex numbers.

use std::f64::consts::PI;

use num_complex::Complex64;

use super::complex::{exp_or_zero, ln_damped_sinc, ln_factorial, stirling_tail, times};
use super::whole::SHORT_PRODUCT;
use super::{half_turns, half_turns_extended, is_whole};
use crate::complex::{divide, ln};
use crate::gaussian::size;
use crate::math::double::two_sum;
use crate::simd::{Cx, Real};

/// The lanes that need only [`plain_binomial`]: small, and neither at a pole nor a short product.
#[inline(always)]
pub(crate) fn is_modest<V: Real>(x: Cx<V>, y: Cx<V>) -> V::Mask {
    let small = (x.re.abs() + x.im.abs() + y.re.abs() + y.im.abs()).less(200.0);
    small & !(is_special(x) | is_special(y - x) | (is_special(y) & y.re.less(0.0)))
}

#[inline(always)]
fn is_special<V: Real>(z: Cx<V>) -> V::Mask {
    z.is_real() & is_whole(z.re) & z.re.at_most(SHORT_PRODUCT)
}

/// `x!y` straight from three factorials, none of which may dwarf the result.
#[inline(always)]
pub(crate) fn plain_binomial<V: Real>(x: Cx<V>, y: Cx<V>) -> Cx<V> {
    let ln_rest = ln_factorial(y - x, half_turns_extended(two_sum(y.re, -x.re)));
    exp_or_zero(ln_factorial(y, half_turns(y.re)) - ln_factorial(x, half_turns(x.re)) - ln_rest)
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
    if is_modest::<f64>(x.into(), y.into()) {
        return plain_binomial::<f64>(x.into(), y.into()).into();
    }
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
        return plain_binomial::<f64>(x.into(), y.into()).into();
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
