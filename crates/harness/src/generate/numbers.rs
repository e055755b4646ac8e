//! Single numbers: the special values of each type, and random ones at every scale.

use std::f64::consts::{E, FRAC_PI_2, PI};

use pervade::Complex64;

use crate::Dice;
use crate::storage::Kind;

const TWO_TO_31: f64 = 2_147_483_648.0;
const TWO_TO_53: f64 = 9_007_199_254_740_992.0;

#[rustfmt::skip]
const INTEGERS: &[f64] = &[
    0.0, 1.0, -1.0, 2.0, -2.0, 3.0, 12.0, -7.0, 13.0, 31.0, 171.0,
    // Where products leave `i32`, and where `f32` stops being exact.
    46_340.0, 46_341.0, -65_536.0, 16_777_217.0,
    TWO_TO_31 - 1.0, 1.0 - TWO_TO_31, -TWO_TO_31,
];

#[rustfmt::skip]
const REALS: &[f64] = &[
    0.0, -0.0, 1.0, -1.0, 2.0, -3.0, 0.5, -0.5, 2.5, 0.1, 0.3, PI, FRAC_PI_2, E,
    // Just inside and outside the default tolerance.
    1.0 + 9e-15, 1.0 + 1.1e-14, 1.0 - 9e-15, 1.0 - 1.1e-14, -3.0 - 2e-14, 1e-15,
    TWO_TO_31, TWO_TO_31 - 0.5, -TWO_TO_31 - 1.0, TWO_TO_53 / 2.0 - 0.5, TWO_TO_53, 1e19,
    // Where the exponential and the factorial overflow or vanish.
    709.9, -745.0, 170.5,
    1e200, -1e-200, f64::MAX, f64::MIN, f64::MIN_POSITIVE, 5e-324, -1e-310,
    f64::INFINITY, f64::NEG_INFINITY, f64::NAN, -f64::NAN,
];

#[rustfmt::skip]
const COMPLEXES: &[(f64, f64)] = &[
    (0.0, 0.0), (1.0, 0.0), (-1.0, -0.0), (-0.0, 0.0), (2.0, -0.0), (-2.5, 0.0), (f64::MAX, 0.0),
    (0.0, 1.0), (-0.0, -1.0), (0.0, 2.0), (0.0, PI), (1.0, 1.0), (3.0, -4.0), (0.5, 0.5),
    (-1.5, 2.5), (1.0, 1e-15), (-1.0, 1e-300), (800.0, 1.0), (1e200, 1e200), (1e-200, -1e-200),
    (f64::MAX, f64::MAX), (5e-324, 5e-324), (f64::INFINITY, 0.0), (1.0, f64::INFINITY),
    (f64::NAN, 0.0), (1.0, f64::NAN),
];

/// The values of `kind` at which kernels go wrong.
pub fn specials(kind: Kind) -> Vec<Complex64> {
    let reals = match kind {
        Kind::Bool => &INTEGERS[..2],
        Kind::Int => INTEGERS,
        Kind::Real => REALS,
        Kind::Complex => {
            return COMPLEXES
                .iter()
                .map(|&(re, im)| Complex64::new(re, im))
                .collect();
        }
    };
    reals.iter().map(Complex64::from).collect()
}

/// A small number that `kind` holds, for which most functions stay on their first kernel.
pub fn ordinary(kind: Kind, dice: &mut Dice) -> Complex64 {
    let whole = |dice: &mut Dice| dice.below(13) as f64 * dice.pick(&[1.0, 1.0, -1.0]) + 0.0;
    let real = |dice: &mut Dice| whole(dice) + dice.below(10) as f64 / 10.0;
    match kind {
        Kind::Bool => (dice.below(2) as f64).into(),
        _ if dice.one_in(4) => ordinary(Kind::ALL[kind as usize - 1], dice),
        Kind::Int => whole(dice).into(),
        Kind::Real => real(dice).into(),
        Kind::Complex if dice.one_in(3) => Complex64::new(whole(dice), whole(dice)),
        Kind::Complex => Complex64::new(real(dice), real(dice)),
    }
}

/// Any number that `kind` holds.
pub fn any(kind: Kind, dice: &mut Dice) -> Complex64 {
    match (kind, dice.below(4)) {
        (Kind::Bool, _) | (_, 0) => ordinary(kind, dice),
        (_, 1) => dice.pick(&specials(kind)),
        (Kind::Int, _) => f64::from(dice.bits(32) as i32 >> dice.below(32)).into(),
        (Kind::Real, _) => real(dice).into(),
        (Kind::Complex, _) => Complex64::new(real(dice), real(dice)),
    }
}

fn real(dice: &mut Dice) -> f64 {
    let fraction = |dice: &mut Dice| dice.bits(56) as f64 / (1u64 << 55) as f64 - 1.0;
    let real = match dice.below(8) {
        0 => ordinary(Kind::Real, dice).re,
        1 | 2 => fraction(dice) * f64::from(1 << dice.below(11)),
        3 => fraction(dice) * f64::from_bits((dice.between(1023 - 60, 1023 + 60) as u64) << 52),
        4 => (dice.bits(64) as i64 >> dice.below(64)) as f64,
        5 => nudged(ordinary(Kind::Int, dice).re, dice),
        6 => nudged(dice.pick(REALS), dice),
        _ => f64::from_bits(dice.bits(64)),
    };
    if real.is_nan() { f64::NAN } else { real }
}

/// A few steps from `real`: about as many as the default tolerance spans.
pub fn nudged(real: f64, dice: &mut Dice) -> f64 {
    let step = if dice.one_in(2) {
        f64::next_up
    } else {
        f64::next_down
    };
    let steps = if dice.one_in(2) {
        dice.below(100)
    } else {
        dice.below(3)
    };
    (0..steps).fold(real, |real, _| step(real))
}
