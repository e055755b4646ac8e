//! The real exponential, logarithms, power and circular functions.

use std::f64::consts::{FRAC_PI_2, PI};

use pervade_kernels::{
    Complex64, Cpu, Dyadic, Function, Monadic, Number, Operand, Plan, Settings, Slice, Writer,
    evaluate,
};
use pervade_reference as reference;

const EXP: Function = Function::Monadic(Monadic::Exponential);
const LN: Function = Function::Monadic(Monadic::NaturalLog);
const POWER: Function = Function::Dyadic(Dyadic::Power);
const LOG: Function = Function::Dyadic(Dyadic::Logarithm);
const CIRCULAR: Function = Function::Dyadic(Dyadic::Circular);
const IEEE: Settings = Settings {
    ieee: true,
    ..Settings::DEFAULT
};
const SAMPLES: usize = 3000;

#[rustfmt::skip]
const EDGES: [f64; 30] = [
    0.0, 5e-324, 1e-310, f64::MIN_POSITIVE, 1e-160, 1e-19, 1e-8, 0.25, 0.5, 1.0_f64.next_down(), 1.0,
    1.0_f64.next_up(), 1.5, FRAC_PI_2, 2.0, 3.0, 4.0, 7.0, 15.0, 16.0, 708.5, 709.9, 710.4, 745.0, 1075.0,
    1e19, 1e160, f64::MAX, f64::INFINITY, f64::NAN,
];

fn edges() -> impl Iterator<Item = f64> + Clone {
    EDGES.into_iter().flat_map(|edge| [edge, -edge])
}

struct Random(u64);

impl Random {
    fn bits(&mut self) -> u64 {
        self.0 = self
            .0
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1);
        self.0 ^ self.0 >> 32
    }

    fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * (self.bits() as f64 / u64::MAX as f64)
    }

    /// From the whole range, or near where some function is hard.
    fn real(&mut self) -> f64 {
        let scaled = libm::scalbn(self.between(-1.0, 1.0), -((self.bits() % 52) as i32));
        let size = match self.bits() % 7 {
            0 => f64::from_bits(self.bits() % f64::INFINITY.to_bits()),
            1 => self.between(0.0, 1.0),
            2 => self.between(0.0, 30.0),
            3 => self.between(700.0, 746.0),
            4 => 1.0 + scaled,
            5 => scaled,
            _ => (scaled * 1e15).floor() * FRAC_PI_2,
        };
        if self.bits().is_multiple_of(2) {
            size
        } else {
            -size
        }
    }
}

/// Seeded arguments whose results are real. Every platform draws the same ones.
fn sample(function: Function) -> Vec<(f64, f64)> {
    let mut random = Random(1);
    let mut pairs = Vec::new();
    let count = if function == CIRCULAR {
        15 * SAMPLES
    } else {
        SAMPLES
    };
    while pairs.len() < count {
        let (x, y) = (random.real(), random.real());
        let (x, y) = match function {
            CIRCULAR => ((random.bits() % 15) as f64 - 7.0, y),
            POWER if y < 0.0 => (x, random.between(-20.0, 20.0).floor()),
            POWER => (x, random.between(-746.0, 710.0) / libm::log(x.abs())),
            _ => (x, y),
        };
        let signed_log = function == LOG && x.min(y) < 0.0;
        if !signed_log && value(function, x, y, &Settings::DEFAULT).is_some_and(|z| z.im == 0.0) {
            pairs.push((x, y));
        }
    }
    pairs
}

fn value(function: Function, x: f64, y: f64, settings: &Settings) -> Option<Complex64> {
    evaluate(function, Number::Real(x), Number::Real(y), settings)
        .ok()
        .map(Number::value)
}

fn array(values: &[f64]) -> Operand<'_> {
    Operand::Slice(Slice::Real(values))
}

/// The bits of each result's two parts, in IEEE mode.
fn run(function: Function, x: Operand, y: Operand, len: usize, cpu: Cpu) -> Vec<[u64; 2]> {
    let x = if matches!(function, Function::Monadic(_)) {
        Operand::NONE
    } else {
        x
    };
    let mut results = vec![Complex64::ZERO; len];
    Plan::new(function, x.form(), y.form(), cpu)
        .run(&x, &y, len, &mut Writer::over(&mut results), &IEEE)
        .unwrap();
    results.into_iter().map(bits).collect()
}

fn bits(z: Complex64) -> [u64; 2] {
    [z.re.to_bits(), z.im.to_bits()]
}

fn assert_agrees_with_reference(function: Function, x: f64, y: f64, ieee: bool) {
    use reference::{Dyadic, Monadic, dyadic_agreement, monadic_agreement};
    let settings = reference::Settings {
        ieee,
        ..Default::default()
    };
    let monadic = |f| monadic_agreement(f, y.into(), &settings);
    let dyadic = |f| dyadic_agreement(f, x.into(), y.into(), &settings);
    let allowed = match function {
        EXP => monadic(Monadic::Exponential),
        LN => monadic(Monadic::NaturalLog),
        POWER => dyadic(Dyadic::Power),
        LOG => dyadic(Dyadic::Log),
        _ => dyadic(Dyadic::Circle),
    };
    let got = value(
        function,
        x,
        y,
        &Settings {
            ieee,
            ..Settings::DEFAULT
        },
    );
    assert!(
        allowed.accepts(got.map(Into::into)),
        "{function:?} of {x:e}, {y:e} (IEEE: {ieee}) gave {got:?}, not {allowed:?}"
    );
}

#[test]
fn a_sample_is_within_the_bounds() {
    for function in [EXP, LN, POWER, LOG, CIRCULAR] {
        for (x, y) in sample(function) {
            assert_agrees_with_reference(function, x, y, false);
        }
    }
}

#[test]
fn edges_agree_with_the_reference() {
    for (y, ieee) in edges().flat_map(|y| [(y, false), (y, true)]) {
        assert_agrees_with_reference(EXP, 0.0, y, ieee);
        assert_agrees_with_reference(LN, 0.0, y, ieee);
        for x in edges() {
            assert_agrees_with_reference(POWER, x, y, ieee);
            assert_agrees_with_reference(LOG, x, y, ieee);
        }
        for code in (-13..=13)
            .map(f64::from)
            .chain([0.5, 1.0 + 1e-15, f64::NAN])
        {
            assert_agrees_with_reference(CIRCULAR, code, y, ieee);
        }
    }
}

#[test]
fn every_tier_gives_the_pinned_bits() {
    let pinned: [(Function, u64); 5] = [
        (EXP, 0x59d5_55e5_b8f2_8e13),
        (LN, 0xa733_0df7_5bb6_1e2d),
        (POWER, 0xd232_33c6_2af9_7986),
        (LOG, 0x9846_52bc_f638_53a8),
        (CIRCULAR, 0x1b2c_d619_8e42_cbe9),
    ];
    for cpu in Cpu::available() {
        let digests = pinned.map(|(function, _)| {
            let (xs, ys): (Vec<_>, Vec<_>) = sample(function).into_iter().unzip();
            let results = run(function, array(&xs), array(&ys), ys.len(), cpu);
            let mix = |digest: u64, [re, _]: [u64; 2]| {
                (digest.rotate_left(29) ^ re).wrapping_mul(0x9e37_79b9_7f4a_7c15)
            };
            (function, results.into_iter().fold(0, mix))
        });
        assert_eq!(digests, pinned, "{cpu:?}");
    }
}

#[test]
fn a_scalar_operand_gives_the_bits_of_the_general_form() {
    let mut random = Random(2);
    let mut values: Vec<_> = (0..64).map(|_| random.between(0.0, 9.0)).collect();
    values.extend((0..200).map(|_| random.real()).chain(edges()));
    let len = values.len();
    let scalars = (-17..=17).map(f64::from).chain(edges());
    for (scalar, cpu) in scalars.flat_map(|scalar| Cpu::available().map(move |cpu| (scalar, cpu))) {
        let one = Operand::Scalar(Number::Real(scalar));
        let is_code = scalar.abs() <= 12.0 && scalar.fract() == 0.0;
        for function in [POWER, LOG].into_iter().chain(is_code.then_some(CIRCULAR)) {
            let results = run(function, one, array(&values), len, cpu);
            for (&y, got) in values.iter().zip(results) {
                let want = value(function, scalar, y, &IEEE).map(bits);
                assert_eq!(
                    Some(got),
                    want,
                    "{function:?} of {scalar:e}, {y:e} on {cpu:?}"
                );
            }
        }
        for (&x, got) in values.iter().zip(run(POWER, array(&values), one, len, cpu)) {
            let want = value(POWER, x, scalar, &IEEE).map(bits);
            assert_eq!(Some(got), want, "{x:e}*{scalar:e} on {cpu:?}");
        }
    }
}

#[track_caller]
fn assert_exact(function: Function, x: f64, y: f64, want: impl Into<Complex64>) {
    let got = value(function, x, y, &Settings::DEFAULT);
    assert_eq!(got, Some(want.into()), "{function:?} of {x:e}, {y:e}");
}

#[test]
fn representable_powers_and_their_logarithms_are_exact() {
    for base in (2..2000_u64).chain([94_906_265]) {
        let (mut odd_part, mut power) = (1_u64, 1.0);
        for exponent in (1..1024).map(f64::from) {
            odd_part = odd_part.saturating_mul(base >> base.trailing_zeros());
            power *= base as f64;
            if odd_part >= 1 << 53 || power == f64::INFINITY {
                break;
            }
            let sign = if exponent % 2.0 == 0.0 { 1.0 } else { -1.0 };
            assert_exact(POWER, base as f64, exponent, power);
            assert_exact(POWER, -(base as f64), exponent, sign * power);
            assert_exact(LOG, base as f64, power, exponent);
        }
    }
    for exponent in -1074..0 {
        assert_exact(POWER, 2.0, exponent.into(), libm::scalbn(1.0, exponent));
        assert_exact(LOG, 2.0, libm::scalbn(1.0, exponent), f64::from(exponent));
    }
}

#[test]
fn powers_of_ten_have_whole_logarithms() {
    for exponent in -307..=308 {
        let power = format!("1e{exponent}").parse().unwrap();
        assert_exact(LOG, 10.0, power, f64::from(exponent));
    }
}

#[test]
fn squares_roots_and_reciprocals_are_correctly_rounded() {
    let mut random = Random(3);
    for x in (0..SAMPLES).map(|_| random.real()) {
        let root = if x < 0.0 {
            Complex64::new(0.0, (-x).sqrt())
        } else {
            x.sqrt().into()
        };
        assert_eq!(value(POWER, x, 0.5, &IEEE), Some(root), "{x:e}");
        assert_eq!(value(POWER, x, 2.0, &IEEE), Some((x * x).into()), "{x:e}");
        assert_eq!(value(POWER, x, 1.0, &IEEE), Some(x.into()), "{x:e}");
        assert_eq!(
            value(POWER, x, -1.0, &IEEE),
            Some((1.0 / (x + 0.0)).into()),
            "{x:e}"
        );
    }
}

#[test]
fn familiar_values_are_exact() {
    assert_exact(EXP, 0.0, 1.0, std::f64::consts::E);
    assert_exact(LN, 0.0, std::f64::consts::E, 1.0);
    assert_exact(LN, 0.0, -1.0, Complex64::new(0.0, PI));
    assert_exact(POWER, 0.0, 0.0, 1.0);
    assert_exact(LOG, 1.0, 1.0, 1.0);
    assert_exact(CIRCULAR, 1.0, FRAC_PI_2, 1.0);
    assert_exact(CIRCULAR, 2.0, PI, -1.0);
    assert_exact(CIRCULAR, -1.0, 1.0, FRAC_PI_2);
    assert_exact(CIRCULAR, -2.0, -1.0, PI);
    assert_exact(CIRCULAR, -3.0, 1.0, PI / 4.0);
    assert_exact(CIRCULAR, -4.0, -1.0, 0.0);
    assert_exact(CIRCULAR, -12.0, PI, -1.0);
}
