//! Laws that hold to the bit.

use pervade_kernels::Complex64;
use pervade_kernels::Dyadic::{Circular, Divide, Multiply, Power};
use pervade_kernels::Monadic::{Magnitude, Reciprocal};
use pervade_kernels::Settings;

use super::{EDGES, Random, dyadic, grid, monadic, try_apply, z};

const STRICT: &Settings = &Settings::DEFAULT;

fn numbers() -> Vec<Complex64> {
    [grid(&EDGES), Random(1).numbers(2000)].concat()
}

#[test]
fn products_commute_and_norms_are_real() {
    let numbers = numbers();
    for (&x, &y) in numbers.iter().zip(numbers.iter().rev()) {
        assert_eq!(
            try_apply(Multiply, x, y, STRICT),
            try_apply(Multiply, y, x, STRICT)
        );
        assert!(try_apply(Multiply, x, x.conj(), STRICT).is_none_or(|norm| norm.im == 0.0));
    }
}

#[test]
fn division_undoes_exact_products() {
    let mut random = Random(2);
    for round in 0..20_000 {
        let bits = 1 + round % 50;
        let (quotient, divisor) = (random.gaussian(bits), random.gaussian(51 - bits));
        let scale = libm::scalbn(1.0, round as i32 % 7 * 150);
        if divisor != Complex64::ZERO {
            let got = dyadic(Divide, quotient * divisor * scale, divisor * scale);
            assert_eq!(got, quotient, "divisor {divisor}, scale {scale:e}");
        }
    }
}

#[test]
fn a_number_over_itself_is_one() {
    for y in numbers().into_iter().filter(|&y| y != Complex64::ZERO) {
        assert_eq!(dyadic(Divide, y, y), Complex64::ONE, "{y:e}");
        assert_eq!(dyadic(Divide, z(-y.im, y.re), y), Complex64::I, "{y:e}");
    }
}

#[test]
fn squares_of_gaussian_integers_have_exact_roots_and_magnitudes() {
    let mut random = Random(3);
    for _ in 0..5000 {
        let root = random.gaussian(25);
        let root = z(root.re.abs() + 1.0, root.im);
        assert_eq!(monadic(Magnitude, root * root).re, root.norm_sqr());
        assert_eq!(dyadic(Power, root * root, 0.5), root);
    }
}

#[test]
fn powers_of_gaussian_integers_are_exact() {
    for x in grid(&[0.0, 1.0, 2.0, 3.0, 7.0, 100.0, 12_345.0]) {
        let mut want = Complex64::ONE;
        for exponent in 0..110 {
            assert_eq!(
                dyadic(Power, x, f64::from(exponent)),
                want,
                "{x} to the {exponent}"
            );
            want *= x;
            if want.l1_norm() > 4e15 {
                break;
            }
        }
    }
}

#[test]
fn small_powers_are_plain_arithmetic() {
    for x in numbers() {
        let power = |exponent: f64| try_apply(Power, x, exponent, STRICT);
        assert_eq!(power(1.0), Some(x));
        assert_eq!(power(2.0), try_apply(Multiply, x, x, STRICT));
        assert_eq!(power(-1.0), try_apply(Reciprocal, 0.0, x, STRICT));
    }
}

#[test]
fn circular_functions_keep_their_parity_on_the_cuts_too() {
    for y in numbers() {
        let at = |code: f64, y: Complex64| try_apply(Circular, code, y, STRICT);
        for code in [1.0, 3.0, 5.0, 7.0, -1.0, -3.0, -5.0, -7.0] {
            assert_eq!(
                at(code, -y),
                at(code, y).map(|value| -value),
                "{code} of {y:e}"
            );
        }
        for code in [0.0, 2.0, 4.0, 6.0, 8.0, -8.0] {
            assert_eq!(at(code, -y), at(code, y), "{code} of {y:e}");
        }
    }
}
