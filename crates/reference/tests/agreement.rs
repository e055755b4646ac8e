//! The bounds admit the reference itself, and refuse what is wrong.

use pervade_reference::{
    Agreement, Complex64, Dyadic, Monadic, Scalar, Settings, dyadic_agreement, dyadic_scalar,
    monadic_agreement, monadic_scalar,
};

const PARTS: [f64; 20] = [
    0.0,
    -0.0,
    1.0,
    -1.0,
    0.5,
    -2.5,
    3.0,
    -7.0,
    0.1,
    1.0 + 1e-14,
    170.5,
    710.0,
    -1e17,
    1e-160,
    1e200,
    5e-324,
    f64::MAX,
    f64::INFINITY,
    f64::NEG_INFINITY,
    f64::NAN,
];

/// Every part as a real, and twice as an imaginary part.
fn awkward_scalars() -> Vec<Scalar> {
    let complex = |i: usize| Complex64::new(PARTS[(i * 7 + i / 20) % 20], PARTS[i % 20]).into();
    PARTS
        .into_iter()
        .map(Scalar::from)
        .chain((0..40).map(complex))
        .chain(['a'.into()])
        .collect()
}

fn modes() -> [Settings; 2] {
    [
        Settings::default(),
        Settings {
            tolerance: 0.0,
            divide_by_zero_is_zero: true,
            origin: 0,
            ieee: true,
        },
    ]
}

#[test]
fn the_reference_ends_and_agrees_with_itself() {
    let scalars = awkward_scalars();
    let circles = (-12..=12).map(|x| Scalar::from(f64::from(x)));
    for settings in &modes() {
        let check = |f, x, y| {
            let (outcome, agreement) = (
                dyadic_scalar(f, x, y, settings).ok(),
                dyadic_agreement(f, x, y, settings),
            );
            assert!(
                agreement.accepts(outcome),
                "{x:?} {f:?} {y:?}: {outcome:?}, {agreement:?}"
            );
        };
        for (i, &y) in scalars.iter().enumerate() {
            for f in Monadic::ALL {
                let (outcome, agreement) = (
                    monadic_scalar(f, y, settings).ok(),
                    monadic_agreement(f, y, settings),
                );
                assert!(
                    agreement.accepts(outcome),
                    "{f:?} {y:?}: {outcome:?}, {agreement:?}"
                );
            }
            circles.clone().for_each(|x| check(Dyadic::Circle, x, y));
            for f in Dyadic::ALL {
                scalars
                    .iter()
                    .skip(i % STEP)
                    .step_by(STEP)
                    .for_each(|&x| check(f, x, y));
            }
        }
    }
}

/// Each right argument meets one left argument in this many.
const STEP: usize = 11;

#[test]
fn one_ulp_admits_only_the_two_neighbours() {
    // The `f64` nearest to e is below it.
    let e = std::f64::consts::E;
    let agreement = monadic_agreement(Monadic::Exponential, 1.0.into(), &Settings::default());
    let candidates = [e.next_down(), e, e.next_up(), e.next_up().next_up()];
    assert_eq!(
        candidates.map(|y| agreement.accepts(Some(y.into()))),
        [false, true, true, false]
    );
    assert!(!agreement.accepts(None));
    assert!(!agreement.accepts(Some(Complex64::new(e, 1e-300).into())));
}

#[test]
fn negative_zero_is_refused() {
    for f in [Monadic::Negate, Monadic::Exponential] {
        let y = if f == Monadic::Negate { 0.0 } else { -800.0 };
        let agreement = monadic_agreement(f, y.into(), &Settings::default());
        assert!(agreement.accepts(Some(0.0.into())) && !agreement.accepts(Some((-0.0).into())));
    }
}

#[test]
fn overflow_is_borderline_only_at_the_edge() {
    let magnitude = |im| {
        monadic_agreement(
            Monadic::Magnitude,
            Complex64::new(f64::MAX, im).into(),
            &Settings::default(),
        )
    };
    assert!(magnitude(1e300).accepts(None) && magnitude(1e300).accepts(Some(f64::MAX.into())));
    assert_eq!(magnitude(1e305), Agreement::Exact(None));
}

#[test]
fn roll_allows_its_range_alone() {
    let roll = |y: f64| monadic_agreement(Monadic::Roll, y.into(), &Settings::default());
    let allowed =
        |y, outcomes: [f64; 4]| outcomes.map(|outcome| roll(y).accepts(Some(outcome.into())));
    assert_eq!(
        allowed(6.0, [0.0, 1.0, 6.0, 7.0]),
        [false, true, true, false]
    );
    assert_eq!(
        allowed(0.0, [0.0, 1e-9, 0.9, 1.0]),
        [false, true, true, false]
    );
    assert!(!roll(6.0).accepts(Some(2.5.into())));
    for y in [-1.0, 2.5, 1e16, f64::NAN] {
        assert_eq!(roll(y), Agreement::Exact(None));
    }
}
