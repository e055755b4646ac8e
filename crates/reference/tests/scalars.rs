//! Values that follow from the definitions.

use std::f64::consts::{FRAC_PI_2, PI};

use pervade_reference::{
    Complex64, Dyadic, Monadic, Scalar, Settings, dyadic_scalar, monadic_scalar,
};

const INF: f64 = f64::INFINITY;

fn j(re: f64, im: f64) -> Scalar {
    Complex64::new(re, im).into()
}

fn one(f: Monadic, y: impl Into<Scalar>) -> Option<Scalar> {
    monadic_scalar(f, y.into(), &Settings::default()).ok()
}

fn two(f: Dyadic, x: impl Into<Scalar>, y: impl Into<Scalar>) -> Option<Scalar> {
    dyadic_scalar(f, x.into(), y.into(), &Settings::default()).ok()
}

#[track_caller]
fn assert_ten_digits(actual: Option<Scalar>, re: f64, im: f64) {
    let Some(Scalar::Number(z)) = actual else {
        panic!("{actual:?} is not a number")
    };
    let close = |a: f64, b: f64| (a - b).abs() <= 1e-9 * b.abs();
    assert!(close(z.re, re) && close(z.im, im), "{z:e}");
}

#[test]
fn exact_reals() {
    use Dyadic::*;
    for (x, f, y, expected) in [
        (0.0, Divide, 0.0, 1.0),
        (7.0, Residue, -9.0, 5.0),
        (-7.0, Residue, 9.0, -5.0),
        (0.1, Residue, 0.3, 0.0),
        (1.0, Residue, -1e-30, 0.0),
        (9223372036854775806.0, Residue, 1.0, 1.0),
        (0.0, Residue, 2.5, 2.5),
        (0.0, Power, 0.0, 1.0),
        (3.0, Power, 33.0, 5559060566555523.0),
        (2.0, Power, -1074.0, 5e-324),
        (-1.0, Power, 1e300, 1.0),
        (1.0, Log, 1.0, 1.0),
        (10.0, Log, 1000.0, 3.0),
        (28.0, Binomial, 56.0, 7648690600760440.0),
        (3.0, Binomial, -3.0, -10.0),
        (-4.0, Binomial, -3.0, -3.0),
        (-2.0, Binomial, -3.0, 0.0),
        (-1.0, Binomial, 0.5, 0.0),
        (2.5, Binomial, 0.5, 0.0),
        (1.0, Binomial, 1e300, 1e300),
        (-12.0, Or, 18.0, 6.0),
        (1e15 + 1.0, Or, 1e15, 1.0),
        (12.3, Or, 45.67, 0.01),
        (-4.0, And, 6.0, -12.0),
        (0.0, And, 0.0, 0.0),
        (1.0, Less, 1.0 + 1e-15, 0.0),
        (INF, Equal, f64::MAX, 0.0),
        (INF, GreaterOrEqual, INF, 1.0),
        (f64::NAN, NotEqual, f64::NAN, 1.0),
        (f64::NAN, LessOrEqual, 1.0, 0.0),
        (1.0 + 1e-15, Nand, 1.0, 0.0),
        (0.0, Nor, 0.0, 1.0),
        (-4.0, Circle, -1.0, 0.0),
        (12.0, Circle, -0.0, 0.0),
    ] {
        assert_eq!(two(f, x, y), Some(expected.into()), "{x} {f:?} {y}");
    }
    assert_eq!(one(Monadic::Floor, 3.0 - 1e-15), Some(3.0.into()));
    assert_eq!(one(Monadic::Floor, -1e-30), Some((-1.0).into()));
    assert_eq!(one(Monadic::Ceiling, 1e15 + 0.5), Some((1e15 + 1.0).into()));
    assert_eq!(
        one(Monadic::Factorial, 22.0),
        Some(1124000727777607680000.0.into())
    );
}

#[test]
fn exact_complex_numbers() {
    assert_eq!(one(Monadic::Exponential, j(0.0, PI)), Some(j(-1.0, 0.0)));
    assert_eq!(two(Dyadic::Power, -4.0, 0.5), Some(j(0.0, 2.0)));
    assert_eq!(two(Dyadic::Power, j(1.0, 1.0), 8.0), Some(j(16.0, 0.0)));
    assert_eq!(one(Monadic::Floor, j(1.5, 2.5)), Some(j(1.0, 3.0)));
    assert_eq!(one(Monadic::Floor, j(1.7, 2.3)), Some(j(2.0, 2.0)));
    assert_eq!(two(Dyadic::Residue, 5.0, j(3.0, 4.0)), Some(j(3.0, -1.0)));
    assert_eq!(two(Dyadic::Residue, j(3.0, 4.0), 2.0), Some(j(-2.0, 3.0)));
    assert_eq!(two(Dyadic::Or, 5.0, j(3.0, 4.0)), Some(j(2.0, 1.0)));
    assert_eq!(two(Dyadic::And, 5.0, j(3.0, 4.0)), Some(j(10.0, 5.0)));
    let huge = j(f64::MAX, f64::MAX);
    assert_eq!(two(Dyadic::Divide, huge, huge), Some(1.0.into()));
    assert_eq!(two(Dyadic::Equal, huge, j(f64::MAX, 1.0)), Some(0.0.into()));
}

#[test]
fn cuts_and_the_ends_of_the_range() {
    assert_ten_digits(two(Dyadic::Circle, -1.0, 2.0), FRAC_PI_2, -1.316957897);
    assert_ten_digits(two(Dyadic::Circle, -2.0, 2.0), 0.0, 1.316957897);
    assert_ten_digits(two(Dyadic::Circle, -6.0, 0.0), 0.0, FRAC_PI_2);
    assert_ten_digits(two(Dyadic::Circle, -7.0, 2.0), 0.5493061443, FRAC_PI_2);
    assert_ten_digits(two(Dyadic::Circle, 3.0, j(1.0, 1e300)), 0.0, 1.0);
    assert_ten_digits(two(Dyadic::Circle, 4.0, 1e300), 1e300, 0.0);
    assert_ten_digits(one(Monadic::NaturalLog, j(1.0, 1e-100)), 5e-201, 1e-100);
    assert_ten_digits(
        two(Dyadic::Binomial, 0.5, j(-3.0, 1e100)),
        1e50 * (2.0 / PI).sqrt(),
        1e50 * (2.0 / PI).sqrt(),
    );
    assert_ten_digits(one(Monadic::Factorial, -0.5), PI.sqrt(), 0.0);
    assert_ten_digits(one(Monadic::Factorial, -1.5), -2.0 * PI.sqrt(), 0.0);
    assert_ten_digits(
        one(Monadic::Factorial, j(0.0, 1.0)),
        0.4980156681,
        -0.1549498283,
    );
    assert_ten_digits(two(Dyadic::Binomial, 0.5, 1e300), 2e150 / PI.sqrt(), 0.0);
}

#[test]
fn poles_pass_in_ieee_mode_but_domain_faults_do_not() {
    use Dyadic::*;
    let ieee = Settings {
        ieee: true,
        ..Settings::default()
    };
    let passed = |f, x: f64, y: f64| dyadic_scalar(f, x.into(), y.into(), &ieee).ok();
    for (x, f, y, expected) in [
        (1.0, Divide, -0.0, INF),
        (0.0, Power, -1.0, INF),
        (1.0, Log, 2.0, INF),
        (2.0, Log, 0.0, -INF),
        (-7.0, Circle, -1.0, -INF),
        (1e300, Binomial, 2e300, INF),
        (0.5, Binomial, -1.0, f64::NAN),
        (1.0, Minimum, f64::NAN, f64::NAN),
        (1.0, Power, f64::NAN, f64::NAN),
        (2.0, Residue, INF, f64::NAN),
    ] {
        assert_eq!(two(f, x, y), None, "{x} {f:?} {y}");
        assert_eq!(
            format!("{:?}", passed(f, x, y)),
            format!("{:?}", Some(Scalar::from(expected)))
        );
    }
    for (x, f, y) in [(13.0, Circle, 1.0), (1.5, Circle, 1.0), (0.0, Nand, 2.0)] {
        assert_eq!(passed(f, x, y), None);
    }
    assert_eq!(two(Less, j(0.0, 1.0), 1.0), None);
    assert_eq!(two(Add, 'a', 1.0), None);
    assert_eq!(two(NotEqual, 'a', 97.0), Some(1.0.into()));
}
