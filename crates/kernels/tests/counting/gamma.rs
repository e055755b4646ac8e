use pervade_kernels::Dyadic::Binomial;
use pervade_kernels::Monadic::Factorial;
use pervade_kernels::{Complex64, Settings};

use crate::support::*;

const TOLERANCE: f64 = Settings::DEFAULT.tolerance;

fn factorial(y: impl Into<Complex64>) -> Option<Complex64> {
    value(Factorial, 0.0, y, &Settings::DEFAULT)
}

fn binomial(x: impl Into<Complex64>, y: impl Into<Complex64>) -> Option<Complex64> {
    value(Binomial, x, y, &Settings::DEFAULT)
}

#[track_caller]
fn assert_near(got: Option<Complex64>, wanted: impl Into<Complex64>, fraction: f64) {
    let (got, wanted) = (got.unwrap(), wanted.into());
    assert!(
        (got - wanted).norm() <= wanted.norm() * fraction,
        "{got:e} is not {wanted:e}"
    );
}

#[test]
fn known_factorials() {
    let root_pi = std::f64::consts::PI.sqrt();
    assert_eq!(factorial(20.0), Some(2_432_902_008_176_640_000.0.into()));
    assert_eq!(factorial(170.0), Some(7.257_415_615_307_999e306.into()));
    assert_near(factorial(-0.5), root_pi, 1e-14);
    assert_near(factorial(0.5), root_pi / 2.0, 1e-14);
    assert_near(factorial(2.5), root_pi * 1.875, 1e-14);
    assert_near(
        factorial(z(1.0, 1.0)),
        z(0.652_965_496_4, 0.343_065_839_8),
        1e-10,
    );
    assert_eq!(factorial(-1e15 - 0.5), Some(0.0.into()));
    for y in [171.0, 170.7, -1.0, -1e300, 1e300] {
        assert_eq!(factorial(y), None, "!{y}");
    }
}

#[test]
fn known_binomials() {
    for (x, y, wanted) in [
        (2.0, 5.0, 10.0),
        (0.0, 5.0, 1.0),
        (6.0, 5.0, 0.0),
        (3.0, 100.0, 161_700.0),
        (3.0, -2.0, -4.0),
        (-3.0, -2.0, -2.0),
        (-2.0, -3.0, 0.0),
        (-1.0, 2.5, 0.0),
        (3.5, 2.5, 0.0),
        (2.0, 5.5, 12.375),
        (3.5, 5.5, 12.375),
        (1.0, 5e-324, 5e-324),
        (1e300, 1e300, 1.0),
        (1e300, -1.0, 1.0),
    ] {
        assert_eq!(binomial(x, y), Some(wanted.into()), "{x}!{y}");
    }
    assert_eq!(binomial(2.0, z(3.0, 4.0)), Some(z(-5.0, 10.0)));
    assert_near(binomial(500.0, 1000.0), 2.702_882_409_454_365_5e299, 1e-15);
    assert_near(binomial(2.0, 1e150), 5e299, 1e-15);
    assert_near(
        binomial(0.5, 1e300),
        1e150 * std::f64::consts::FRAC_2_SQRT_PI,
        3e-14,
    );
    for (x, y) in [
        (0.5, -1.0),
        (515.0, 1030.0),
        (1e15, 2e15),
        (1e15 + 0.5, 2e15),
    ] {
        assert_eq!(binomial(x, y), None, "{x}!{y}");
    }
}

#[test]
fn a_huge_argument_does_not_swamp_a_small_complex_one() {
    // `x!y` tends to `(y*x)÷!x`.
    let x = z(0.5, 1.0);
    for y in [
        z(1e20, 0.0),
        z(1e200, 3.0),
        z(0.0, 1e30),
        z(-1e30, 1e25),
        z(-1e30, -50.0),
    ] {
        assert_near(binomial(x, y), y.powc(x) / factorial(x).unwrap(), 1e-12);
    }
}

fn arguments<T: Into<Complex64>>(seed: u64, draw: impl Fn(&mut Random) -> T) -> Vec<Pair> {
    Random(seed).pairs(600, |r| (Complex64::ZERO, draw(r).into()))
}

#[test]
fn factorials_agree_with_the_reference() {
    let samples = [
        arguments(1, |r| r.within(200.0).round()),
        arguments(2, |r| r.within(190.0)),
        arguments(3, |r| r.within(10.0)),
        arguments(4, |r| r.within(190.0).round() + r.sized(-50, -1)),
        arguments(5, |r| r.sized(-1074, 1023)),
        arguments(6, |r| z(r.within(70.0), r.within(70.0))),
        arguments(7, |r| z(r.within(10.0), r.within(10.0))),
        arguments(8, |r| z(r.within(99.0).round(), r.sized(-1074, 0))),
        arguments(9, |r| z(r.sized(-10, 12), r.sized(-10, 12))),
        EXTREMES.map(|y| (Complex64::ZERO, y.into())).into(),
        complex_extremes()
            .into_iter()
            .map(|y| (Complex64::ZERO, y))
            .collect(),
    ];
    for pairs in samples {
        check(Factorial, &pairs, TOLERANCE);
    }
}

#[test]
fn whole_binomials_agree_with_the_reference() {
    let mut random = Random(10);
    let samples = [
        every_pair(&(-8..=8).map(f64::from).collect::<Vec<_>>()),
        random.pairs(2000, |r| (r.within(80.0).round(), r.within(80.0).round())),
        random.pairs(500, |r| {
            (r.within(1100.0).round(), r.within(1100.0).round())
        }),
        random.pairs(500, |r| (r.whole(6), r.whole(70))),
        random.pairs(500, |r| (r.whole(70), r.whole(6))),
        random.pairs(500, |r| {
            let y = r.whole(60);
            (y + r.whole(6), y)
        }),
    ];
    for pairs in samples {
        check(Binomial, &pairs, TOLERANCE);
    }
}

/// The reference takes a subnormal distance from a pole for none.
fn without_subnormals(pairs: impl IntoIterator<Item = Pair>) -> Vec<Pair> {
    let normal = |(x, y): &Pair| ![x.re, x.im, y.re, y.im].into_iter().any(f64::is_subnormal);
    pairs.into_iter().filter(normal).collect()
}

#[test]
fn real_binomials_agree_with_the_reference() {
    let mut random = Random(11);
    let near_whole = |r: &mut Random| r.whole(7) + r.sized(-60, -1);
    let samples = [
        random.pairs(600, |r| (r.within(20.0), r.within(20.0))),
        random.pairs(600, |r| (r.within(1200.0), r.within(1200.0))),
        random.pairs(1000, |r| (near_whole(r), near_whole(r))),
        random.pairs(500, |r| (r.whole(6), r.sized(-60, 50))),
        random.pairs(1000, |r| (r.sized(-10, 6), r.sized(0, 70))),
        random.pairs(1000, |r| (r.sized(0, 70), r.sized(-10, 6))),
        random.pairs(500, |r| (r.sized(-1074, 1023), r.sized(-1074, 1023))),
        random.pairs(500, |r| (r.within(3.0), r.sized(60, 1023))),
        random.pairs(500, |r| (r.sized(60, 1023), r.within(3.0))),
        random.pairs(500, |r| {
            (r.sized(980, 1023).abs(), r.whole(2) + r.sized(-52, -1))
        }),
        without_subnormals(every_pair(&EXTREMES)),
    ];
    for pairs in samples {
        check(Binomial, &pairs, TOLERANCE);
    }
}

#[test]
fn complex_binomials_agree_with_the_reference() {
    let mut random = Random(12);
    let within = |r: &mut Random, reach| z(r.within(reach), r.within(reach));
    let sized = |r: &mut Random| z(r.sized(-20, 30), r.sized(-20, 30));
    let gaussian = |r: &mut Random| z(r.whole(5), r.whole(2));
    let samples = [
        random.pairs(500, |r| (within(r, 10.0), within(r, 10.0))),
        random.pairs(500, |r| (within(r, 70.0), within(r, 70.0))),
        random.pairs(500, |r| (within(r, 5.0), within(r, 70.0))),
        random.pairs(500, |r| (within(r, 70.0), within(r, 5.0))),
        random.pairs(500, |r| (sized(r), sized(r))),
        random.pairs(500, |r| (gaussian(r), gaussian(r))),
        without_subnormals(every_pair(&complex_extremes()).into_iter().step_by(5)),
    ];
    for pairs in samples {
        check(Binomial, &pairs, TOLERANCE);
    }
}
