//! `ln x`, within 0.6 ULP.
//!
//! With `x = 2^k × m` and `m` near 1, four bits of `m` pick a short `c` close to
//! `÷m`. Then `r = m×c - 1` is exact, and `ln x = k×ln 2 - ln c + ln(1+r)`.
//! Around 1, `c` is 1, so nothing cancels.

use super::coefficients::{LN, LN_2, LN_EXTENDED, LN_HIGH, LN_INVERSE, LN_LOW, LN_START};
use super::double::{add_small_product, fast_two_sum, two_product, two_sum};
use super::{polynomial, two_to};
use crate::simd::{Mask, Real, SIGN, Table, Word};

const FRACTION: u64 = (1 << 52) - 1;
const TABLE: Table = Table::of_columns([LN_INVERSE, LN_HIGH, LN_LOW]);

/// Takes the bits of the least `m` to those of 1.
const SHIFT: u64 = 1.0_f64.to_bits() - LN_START.to_bits();

#[inline(always)]
fn row_of<V: Real>(x: V) -> V::Word {
    x.to_word().wrapping_add(SHIFT) >> 48
}

/// `ln x = high + low + ln(1+r)`. An infinite or NaN logarithm is in `low`.
#[derive(Clone, Copy)]
pub(super) struct Reduced<V> {
    high: V,
    low: V,
    r: V,
}

#[inline(always)]
pub(crate) fn is_positive_normal<V: Real>(x: V) -> V::Mask {
    // One signed comparison serves, once the range starts at the least `i64`.
    let offset = SIGN - f64::MIN_POSITIVE.to_bits();
    let end = f64::INFINITY.to_bits() + offset;
    x.to_word().wrapping_add(offset).less_signed(end)
}

impl<V: Real> Reduced<V> {
    #[inline(always)]
    pub fn new(x: V) -> Self {
        let normal = is_positive_normal(x);
        if normal.all() {
            return Self::of_positive_normal(x);
        }
        let scaled = V::select(normal, x, x * two_to(52));
        let reduced = Self::of_scaled(scaled, V::select(normal, 0.0, 52.0));
        let limit = V::select(x.less(0.0), f64::NAN, x);
        let limit = V::select(x.equals(0.0), f64::NEG_INFINITY, limit);
        Self {
            low: V::select(is_positive_normal(scaled), reduced.low, limit),
            ..reduced
        }
    }

    #[inline(always)]
    pub fn of_positive_normal(x: V) -> Self {
        Self::of_scaled(x, V::from(0.0))
    }

    /// For a number that was doubled `doublings` times to make `x`.
    #[inline(always)]
    fn of_scaled(x: V, doublings: V) -> Self {
        Self::with_row(x, doublings, TABLE.by_columns(row_of(x)))
    }

    #[inline(always)]
    fn with_row(x: V, doublings: V, [inverse, high, low]: [V; 3]) -> Self {
        let start = LN_START.to_bits();
        let shifted = x.to_word().wrapping_add(SHIFT);
        let m = V::from_word((shifted & FRACTION).wrapping_add(start));
        // Under the exponent of 2⁵², an integer's bits read as 2⁵² plus that integer.
        let biased = V::from_word((shifted >> 52) | two_to(52).to_bits());
        let k = biased - (doublings + (two_to(52) + 1023.0));
        Self {
            high: k.mul_add(LN_2[0], high),
            low: k.mul_add(LN_2[1], low),
            r: m.mul_add(inverse, -1.0),
        }
    }

    /// Two overlapping parts whose sum is good to 57 bits.
    #[inline(always)]
    pub fn parts(self) -> (V, V) {
        let Self { high, low, r } = self;
        // Exact even if `r` is the larger, since `high` has no bits below those of `r`.
        let (sum, error) = fast_two_sum(high, r);
        (sum, (r * r).mul_add(polynomial(r, &LN), low + error))
    }

    /// Two parts whose sum is good to 64 bits. The second is below 2⁻³⁵ of the first.
    #[inline(always)]
    pub fn extended_parts(self) -> (V, V) {
        let Self { high, low, r } = self;
        let (linear, linear_error) = fast_two_sum(high, r);
        let (square, square_error) = two_product(r, r);
        let (factor, factor_error) =
            add_small_product(V::from(-0.5), r, polynomial(r, &LN_EXTENDED));
        let (sum, sum_error) = add_small_product(linear, square, factor);
        let errors = square_error.mul_add(factor, low + linear_error);
        (sum, square.mul_add(factor_error, errors) + sum_error)
    }
}

#[inline(always)]
pub(crate) fn ln<V: Real>(x: V) -> V {
    let (high, low) = Reduced::new(x).parts();
    high + low
}

/// [`ln`] of positive normal numbers. `top` gives a lane's leading 32 bits.
#[inline(always)]
pub(crate) fn ln_of_positive_normal<V: Real>(x: V, top: impl Fn(usize) -> u32) -> V {
    const { assert!(SHIFT.trailing_zeros() >= 32) };
    let row = V::lookup_row(
        &TABLE,
        row_of(x),
        #[inline(always)]
        |lane| (top(lane).wrapping_add((SHIFT >> 32) as u32) >> 16) as usize,
    );
    let (high, low) = Reduced::with_row(x, V::from(0.0), row).parts();
    high + low
}

/// The rounded logarithm and the rest, together good to 64 bits. The rest is
/// always finite.
#[inline(always)]
pub(crate) fn ln_extended<V: Real>(x: V) -> (V, V) {
    let (high, low) = Reduced::new(x).extended_parts();
    let (high, low) = fast_two_sum(high, low);
    (high, V::select(high.is_infinite_or_nan(), 0.0, low))
}

/// `ln(high + low) + addend`, for an argument at least 2⁻³⁰ from 1, or exactly 1.
#[inline(always)]
pub(super) fn ln_of_sum<V: Real>((high, low): (V, V), addend: V) -> V {
    let (head, tail) = Reduced::new(high).parts();
    let correction = low / high;
    head + (tail + (V::select(correction.is_nan(), 0.0, correction) + addend))
}

/// `ln(1+x)`, within 0.6 ULP.
#[inline(always)]
pub(crate) fn ln_1p<V: Real>(x: V) -> V {
    let series = (x * x).mul_add(x.mul_add(1.0 / 3.0, -0.5), x);
    let general = ln_of_sum(two_sum(V::from(1.0), x), V::from(-0.0));
    V::select(x.abs().less(two_to(-20)), series, general)
}
