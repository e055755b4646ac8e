//! The angle of a complex number, above -π and up to π.

use std::f64::consts::{FRAC_PI_2, PI};

use super::extended::{Double, exact, sum, times};
use super::parts::{first_quadrant, rescaling, scaled, sorted_sizes, two_to};
use crate::math::double::{self, fast_two_sum, two_product, two_sum};
use crate::math::outlined as real;
use crate::simd::{Cx, Mask, Real};

#[inline(always)]
pub(super) fn phase<V: Real>(y: Cx<V>) -> V {
    if y.is_real().all() {
        return V::select(y.re.less(0.0), PI, 0.0);
    }
    // Adding zero keeps ¯0 from choosing a side of the cut.
    real::atan2(y.im + 0.0, y.re + 0.0)
}

/// An angle as whole right angles and a rest, so that the axes are exact.
#[derive(Clone, Copy)]
pub(super) struct Angle<V> {
    pub right_angles: V,
    pub rest: Double<V>,
}

impl<V: Real> Angle<V> {
    /// The phase of `y`, to about 63 bits of the rest.
    #[inline(always)]
    pub fn of(y: Cx<V>) -> Self {
        outlined!(V, extended_phase(y))
    }

    #[inline(always)]
    pub fn radians(self) -> Double<V> {
        let right_angle = (V::from(FRAC_PI_2), V::from(RIGHT_ANGLE_LOW));
        sum(times(right_angle, self.right_angles), self.rest)
    }
}

/// What rounding took from [`FRAC_PI_2`].
const RIGHT_ANGLE_LOW: f64 = 6.123_233_995_736_766e-17;

#[inline(always)]
fn extended_phase<V: Real>(y: Cx<V>) -> Angle<V> {
    let (steep, left) = (y.im.abs().greater(y.re.abs()), y.re.less(0.0));
    let sign = V::select(y.im.less(0.0), -1.0, 1.0);
    let right_angles = V::select(steep, 1.0, V::select(left, 2.0, 0.0)) * sign;
    let rest = if y.is_real().all() {
        exact(V::from(0.0))
    } else {
        let sizes = first_quadrant(y);
        let sizes: Cx<V> = Cx::new(sizes.re.lesser(f64::MAX), sizes.im.lesser(f64::MAX));
        // Nothing is squared, so a huge size needs only a little room.
        let factor = rescaling(sizes.re.larger(sizes.im)).0.larger(two_to(-16));
        let (larger, smaller) = sorted_sizes(scaled(sizes, factor));
        let (high, low) = arctangent(smaller, larger.larger(f64::MIN_POSITIVE));
        let sign = V::select(steep ^ left, -sign, sign);
        (high * sign, low * sign)
    };
    Angle { right_angles, rest }
}

const STEPS: usize = 16;

/// `atan(rise÷run)` for `rise ≤ run`: a table gives the angle of the nearest
/// sixteenth, and a series that of the slope left after turning back by it.
#[inline(always)]
fn arctangent<V: Real>(rise: V, run: V) -> Double<V> {
    let step = (rise / run * STEPS as f64).round_ties_even();
    let step = step.lesser((STEPS - 1) as f64);
    let slope = step * (1.0 / STEPS as f64);
    let (drop, gain) = (two_product(slope, run), two_product(slope, rise));
    let turned_run = fast_two_sum(run, gain.0);
    let turned_run = (turned_run.0, turned_run.1 + gain.1);
    let (high, low) = double::divide(two_sum(rise - drop.0, -drop.1), turned_run);

    let square = high * high;
    let mut series = V::from(1.0 / 13.0);
    for divisor in [-11.0, 9.0, -7.0, 5.0, -3.0] {
        series = series.mul_add(square, 1.0 / divisor);
    }
    let low = (high * square).mul_add(series, (-square).mul_add(low, low));

    let index = (step + two_to(52)).to_word();
    let (high, error) = fast_two_sum(V::lookup(&ANGLES[0], index), high);
    fast_two_sum(high, error + V::lookup(&ANGLES[1], index) + low)
}

/// The high and low parts of `atan(k÷16)`, from Euler's series in fixed point:
/// the first term is `t÷(1+t²)`, and term `n` is the last times `2nt²÷((2n+1)(1+t²))`.
static ANGLES: [[f64; STEPS]; 2] = {
    const BITS: i32 = 108;
    let mut table = [[0.0; STEPS]; 2];
    let mut step = 0;
    while step < STEPS {
        let (rise, run) = (step as i128, STEPS as i128);
        let norm = rise * rise + run * run;
        let (mut term, mut total, mut n) = (((rise * run) << BITS) / norm, 0, 0);
        while term > 0 {
            total += term;
            n += 1;
            term = term * 2 * n * rise * rise / ((2 * n + 1) * norm);
        }
        let high = total as f64;
        table[0][step] = high * two_to(-BITS);
        table[1][step] = (total - high as i128) as f64 * two_to(-BITS);
        step += 1;
    }
    table
};
