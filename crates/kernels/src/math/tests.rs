//! The helpers that no APL function exposes directly, beside `libm`.

use super::{atan2, exp_extended, exp_m1, ln, ln_1p, ln_extended};

/// Both signs of sizes from the whole range, and more densely around 1.
fn arguments(count: u64) -> impl Iterator<Item = f64> + Clone {
    let spread = move |low: f64, high: f64| {
        let step = (high.to_bits() - low.to_bits()) / count;
        (0..count).map(move |i| f64::from_bits(low.to_bits() + i * step))
    };
    spread(0.0, f64::MAX)
        .chain(spread(1e-18, 800.0))
        .chain([5e-324, 1.0, 709.5, f64::MAX, f64::INFINITY, f64::NAN])
        .flat_map(|size| [size, -size])
}

fn neighbours(a: f64, b: f64) -> bool {
    a.to_bits().abs_diff(b.to_bits()) <= 1 || a == b || (a.is_nan() && b.is_nan())
}

#[test]
fn exp_m1_and_ln_1p_keep_their_accuracy_near_zero() {
    for x in arguments(5003) {
        assert!(neighbours(exp_m1(x), libm::expm1(x)), "{x:e}");
        assert!(neighbours(ln_1p(x), libm::log1p(x)), "{x:e}");
    }
}

#[test]
fn atan2_takes_any_point() {
    for (y, x) in arguments(101).flat_map(|y| arguments(103).map(move |x| (y, x))) {
        assert!(neighbours(atan2(y, x), libm::atan2(y, x)), "{y:e} {x:e}");
    }
}

#[test]
fn the_extended_logarithm_loses_nothing() {
    for x in arguments(5003) {
        let (high, low) = ln_extended(x);
        assert!(neighbours(high, ln(x)) && low.is_finite(), "{x:e}");
        assert!(
            x < 0.0 || x.is_nan() || exp_extended(high, low) == x,
            "{x:e}"
        );
    }
}
