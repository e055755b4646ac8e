use pervade_kernels::{
    Complex64, Cpu, Dyadic, Function, Monadic, Number, Operand, Plan, Settings, Slice, Writer,
    evaluate,
};
use pervade_reference as reference;

pub type Pair = (Complex64, Complex64);

pub fn z(re: f64, im: f64) -> Complex64 {
    Complex64::new(re, im)
}

pub fn with_tolerance(tolerance: f64) -> Settings {
    Settings {
        tolerance,
        ..Settings::DEFAULT
    }
}

pub fn value(
    function: impl Into<Function>,
    x: impl Into<Complex64>,
    y: impl Into<Complex64>,
    settings: &Settings,
) -> Option<Complex64> {
    let (x, y) = (Number::Complex(x.into()), Number::Complex(y.into()));
    evaluate(function.into(), x, y, settings)
        .ok()
        .map(Number::value)
}

pub struct Random(pub u64);

impl Random {
    pub fn bits(&mut self) -> u64 {
        self.0 = self
            .0
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1);
        (self.0 ^ self.0 >> 32).wrapping_mul(0x9E37_79B9_7F4A_7C15)
    }

    pub fn below(&mut self, bound: u64) -> u64 {
        (self.bits() >> 8) % bound
    }

    /// Uniform between `-reach` and `reach`.
    pub fn within(&mut self, reach: f64) -> f64 {
        self.bits() as i64 as f64 / i64::MAX as f64 * reach
    }

    /// Of either sign, with an exponent from `least` to `most`.
    pub fn sized(&mut self, least: i32, most: i32) -> f64 {
        let exponent = least + self.below((most - least + 1) as u64) as i32;
        let fraction = self.within(1.0);
        libm::scalbn(fraction + fraction.signum(), exponent)
    }

    /// Of either sign, and up to so many bits long.
    pub fn whole(&mut self, bits: i32) -> f64 {
        self.sized(-1, bits - 1).trunc()
    }

    pub fn pairs<T: Into<Complex64>>(
        &mut self,
        count: usize,
        draw: impl Fn(&mut Self) -> (T, T),
    ) -> Vec<Pair> {
        (0..count)
            .map(|_| draw(self))
            .map(|(x, y)| (x.into(), y.into()))
            .collect()
    }
}

pub fn every_pair<T: Into<Complex64> + Copy>(values: &[T]) -> Vec<Pair> {
    let row = |&x: &T| values.iter().map(move |&y| (x.into(), y.into()));
    values.iter().flat_map(row).collect()
}

#[rustfmt::skip]
pub const EXTREMES: [f64; 24] = [
    0.0, 1.0, -1.0, 0.5, -0.5, 3.0, -7.0, 0.1, -2.5, 5e-324, -1.5e-323, 1e-300, -1e-20,
    2_147_483_648.0, 4_503_599_627_370_495.5, -9_007_199_254_740_992.0, 1e22, 1e300, -1e300,
    f64::MAX, f64::MIN, f64::INFINITY, f64::NEG_INFINITY, f64::NAN,
];

pub fn complex_extremes() -> Vec<Complex64> {
    let parts = [0.0, 1.0, -3.0, 0.3, 5e-324, -1e-200, 1e17, -1e200, f64::MAX];
    every_pair(&parts)
        .iter()
        .map(|(re, im)| z(re.re, im.re))
        .collect()
}

/// Runs a function over arrays. Every result must exist.
pub fn run(
    function: Function,
    [x, y]: [Operand<'_>; 2],
    len: usize,
    cpu: Cpu,
    settings: &Settings,
) -> Vec<Complex64> {
    let mut results = vec![Complex64::ZERO; len];
    let plan = Plan::new(function, x.form(), y.form(), cpu);
    plan.run(&x, &y, len, &mut Writer::over(&mut results), settings)
        .unwrap();
    results
}

/// One side's numbers, in each storage type that holds them.
struct Column {
    ints: Vec<i32>,
    reals: Vec<f64>,
    complexes: Vec<Complex64>,
}

impl Column {
    fn new(numbers: impl Iterator<Item = Complex64>) -> Self {
        let complexes: Vec<_> = numbers.collect();
        let reals: Vec<_> = complexes
            .iter()
            .filter(|z| z.im == 0.0)
            .map(|z| z.re)
            .collect();
        let fits = |real: &f64| Some(*real as i32).filter(|&int| f64::from(int) == *real);
        Self {
            ints: reals.iter().filter_map(fits).collect(),
            reals,
            complexes,
        }
    }

    fn forms(&self) -> [Option<Operand<'_>>; 3] {
        let len = self.complexes.len();
        [
            Slice::Int(&self.ints),
            Slice::Real(&self.reals),
            Slice::Complex(&self.complexes),
        ]
        .map(|slice| (slice.len() == len).then_some(Operand::Slice(slice)))
    }
}

fn agreement(function: Function, (x, y): Pair, tolerance: f64) -> reference::Agreement {
    let settings = reference::Settings {
        tolerance,
        ieee: true,
        ..Default::default()
    };
    let dyadic = match function {
        Function::Monadic(Monadic::Factorial) => {
            return reference::monadic_agreement(
                reference::Monadic::Factorial,
                y.into(),
                &settings,
            );
        }
        Function::Dyadic(Dyadic::Residue) => reference::Dyadic::Residue,
        Function::Dyadic(Dyadic::Or) => reference::Dyadic::Or,
        Function::Dyadic(Dyadic::And) => reference::Dyadic::And,
        Function::Dyadic(Dyadic::Binomial) => reference::Dyadic::Binomial,
        _ => unreachable!("{function:?} is tested elsewhere"),
    };
    reference::dyadic_agreement(dyadic, x.into(), y.into(), &settings)
}

/// Checks that the reference accepts each result, and that every tier and storage type
/// gives its bits.
#[track_caller]
pub fn check(function: impl Into<Function>, pairs: &[Pair], tolerance: f64) {
    let function = function.into();
    let settings = Settings {
        ieee: true,
        ..with_tolerance(tolerance)
    };
    let results: Vec<_> = pairs
        .iter()
        .map(|&(x, y)| value(function, x, y, &settings).unwrap())
        .collect();
    let complaint = |(&pair, &result): (&Pair, &Complex64)| {
        let wanted = agreement(function, pair, tolerance);
        let (x, y) = pair;
        (!wanted.accepts(Some(result.into())))
            .then(|| format!("{x:e}, {y:e} gave {result:e}, not {wanted:?}"))
    };
    let wrong: Vec<_> = pairs.iter().zip(&results).filter_map(complaint).collect();
    assert!(
        wrong.is_empty(),
        "{function:?} at tolerance {tolerance:e} has {} wrong:\n{}",
        wrong.len(),
        wrong[..wrong.len().min(8)].join("\n")
    );

    let bits = |z: &Complex64| [z.re.to_bits(), z.im.to_bits()];
    let xs = Column::new(pairs.iter().map(|pair| pair.0));
    let ys = Column::new(pairs.iter().map(|pair| pair.1));
    for (x, y) in xs.forms().into_iter().zip(ys.forms()) {
        let x = if matches!(function, Function::Monadic(_)) {
            Some(Operand::NONE)
        } else {
            x
        };
        let (Some(x), Some(y)) = (x, y) else { continue };
        for cpu in Cpu::available() {
            let vectors = run(function, [x, y], pairs.len(), cpu, &settings);
            for ((got, wanted), pair) in vectors.iter().zip(&results).zip(pairs) {
                assert_eq!(
                    bits(got),
                    bits(wanted),
                    "{function:?} of {pair:?} on {cpu:?}"
                );
            }
        }
    }
}
