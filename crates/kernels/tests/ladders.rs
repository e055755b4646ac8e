//! Every kernel gives the bits of its function's scalar definition.

use pervade_kernels::{
    Bits, Complex64, Cpu, Dyadic, Function, Kind, Monadic, Number, Operand, Plan, Settings, Slice,
    Writer, evaluate,
};

const KINDS: [Kind; 4] = [Kind::Bool, Kind::Int, Kind::Real, Kind::Complex];
const INTS: [i32; 15] = [
    0,
    1,
    -1,
    2,
    3,
    -2,
    -7,
    5,
    10,
    12,
    46_341,
    65_536,
    -99_991,
    i32::MAX,
    i32::MIN,
];
#[rustfmt::skip]
const REALS: [f64; 23] = [
    0.0, -0.0, 1.0, -1.0, 0.5, 2.0, 3.0, -2.5, 0.1, 7.25, 10.0, 170.5, 1.000_000_000_000_001, 0.999_999_999_999_999,
    5e-324, 1e-200, 1e200, -1e22, 4e15, f64::MAX, f64::INFINITY, f64::NEG_INFINITY, f64::NAN,
];

struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self
            .0
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1);
        (self.0 >> 33) as usize % bound
    }

    fn real(&mut self, wild: bool) -> f64 {
        if wild {
            REALS[self.below(REALS.len())]
        } else {
            self.below(4000) as f64 / 500.0 - 1.0
        }
    }

    /// One number in `rarity` is a special value.
    fn number(&mut self, kind: Kind, rarity: usize) -> Number {
        let wild = self.below(rarity) == 0;
        match kind {
            Kind::Bool => Number::Bool(self.below(2) == 1),
            Kind::Int if wild => Number::Int(INTS[self.below(INTS.len())]),
            Kind::Int => Number::Int(self.below(8) as i32),
            Kind::Real => Number::Real(self.real(wild)),
            Kind::Complex if self.below(3) == 0 => Number::Complex(self.real(wild).into()),
            Kind::Complex => Number::Complex(Complex64::new(self.real(wild), self.real(wild))),
        }
    }
}

/// The same numbers in each type, one place in so that they are unaligned.
struct Column {
    bits: Vec<u8>,
    ints: Vec<i32>,
    reals: Vec<f64>,
    complexes: Vec<Complex64>,
}

impl Column {
    fn new(numbers: &[Number]) -> Self {
        let complexes: Vec<_> = [Complex64::default()]
            .into_iter()
            .chain(numbers.iter().map(|n| n.value()))
            .collect();
        let byte = |eight: &[Complex64]| {
            eight
                .iter()
                .rev()
                .fold(0, |byte, z| byte << 1 | u8::from(z.re == 1.0))
        };
        Self {
            bits: complexes.chunks(8).map(byte).collect(),
            ints: complexes.iter().map(|z| z.re as i32).collect(),
            reals: complexes.iter().map(|z| z.re).collect(),
            complexes,
        }
    }

    fn slice(&self, kind: Kind) -> Slice<'_> {
        match kind {
            Kind::Bool => Slice::Bool(Bits::new(&self.bits, 1..self.ints.len())),
            Kind::Int => Slice::Int(&self.ints[1..]),
            Kind::Real => Slice::Real(&self.reals[1..]),
            Kind::Complex => Slice::Complex(&self.complexes[1..]),
        }
    }

    fn writer(&mut self, kind: Kind) -> Writer<'_> {
        match kind {
            Kind::Bool => Writer::over_bits(&mut self.bits, self.ints.len() - 1),
            Kind::Int => Writer::over(&mut self.ints[1..]),
            Kind::Real => Writer::over(&mut self.reals[1..]),
            Kind::Complex => Writer::over(&mut self.complexes[1..]),
        }
    }
}

fn bits(number: Number) -> [u64; 2] {
    [number.value().re.to_bits(), number.value().im.to_bits()]
}

fn check(function: Function, [xs, ys]: &[Vec<Number>; 2], scalar: [bool; 2], settings: &Settings) {
    let len = ys.len();
    let columns = [Column::new(xs), Column::new(ys)];
    let [x, y] = [(0, xs[0]), (1, ys[0])].map(|(side, first)| match scalar[side] {
        true => Operand::Scalar(first),
        false => Operand::Slice(columns[side].slice(first.kind())),
    });
    let at = |index: usize| {
        (
            xs[index * usize::from(!scalar[0])],
            ys[index * usize::from(!scalar[1])],
        )
    };
    let want: Vec<_> = (0..len)
        .map(|i| evaluate(function, at(i).0, at(i).1, &settings.advanced(i)))
        .collect();
    for cpu in Cpu::available() {
        let plan = Plan::new(function, x.form(), y.form(), cpu);
        for kind in [plan.result(), Kind::Complex, ys[0].kind()] {
            let in_place = kind == ys[0].kind() && kind != Kind::Bool && !scalar[1];
            let y = if in_place { Operand::InPlace(kind) } else { y };
            let mut column = Column::new(ys);
            let mut out = column.writer(kind);
            out.set_streaming(len > 1000);
            let stop = plan.run(&x, &y, len, &mut out, settings).err();
            let context = |i| {
                format!(
                    "{function:?} of {:?} at {i} of {len} into {kind:?}, scalar {scalar:?}, {cpu:?}, {settings:?}",
                    at(i)
                )
            };
            let written = out.written().unwrap();
            for (i, want) in want.iter().enumerate().take(written.len()) {
                assert_eq!(Ok(bits(written.get(i))), want.map(bits), "{}", context(i));
            }
            let first_bad = want
                .iter()
                .position(|want| want.ok().and_then(|n| n.to_kind(kind)).is_none());
            assert_eq!(
                stop.map(|stop| stop.index),
                first_bad,
                "{}",
                context(first_bad.unwrap_or(0))
            );
            assert!(written.len() + 8 > first_bad.unwrap_or(len + 7));
        }
    }
}

fn check_all(function: Function, x_kinds: &[Kind], forms: &[[bool; 2]]) {
    let mut random = Random(1);
    for (&x_kind, y_kind) in x_kinds.iter().flat_map(|x| KINDS.map(|y| (x, y))) {
        for (round, len) in (1..=40).chain([70, 600, 2100]).enumerate() {
            let settings = Settings {
                ieee: round % 4 != 1,
                zero_for_division_by_zero: round % 5 == 3,
                tolerance: [1e-14, 0.0, 2e-10][round % 3],
                origin: (round % 2) as u8,
                ..Settings::DEFAULT
            };
            let rarity = if len > 40 { 300 } else { 1 + round % 7 };
            for &form in forms {
                let mut sides = [x_kind, y_kind].map(|kind| {
                    (0..len)
                        .map(|_| random.number(kind, rarity))
                        .collect::<Vec<_>>()
                });
                if matches!(function, Function::Monadic(_)) {
                    sides[0][0] = Number::Bool(false);
                }
                check(function, &sides, form, &settings);
            }
        }
    }
}

/// Comparisons are exact at first, and must notice each pair that tolerance could change.
#[test]
fn numbers_at_the_edge_of_tolerance() {
    use Dyadic::*;
    let mut random = Random(2);
    let sizes = [
        0.0,
        5e-324,
        2.3e-308,
        1.0,
        1.999_999_999_9,
        3.7,
        1e300,
        f64::MAX,
    ];
    for tolerance in [0.0, 1e-14, 2f64.powi(-40), 2f64.powi(-38), 2f64.powi(-32)] {
        let settings = Settings {
            tolerance,
            ..Settings::DEFAULT
        };
        for (x, steps) in sizes
            .into_iter()
            .flat_map(|size| [size, -size])
            .flat_map(|x| {
                let around_powers = (0..24).flat_map(|bit| [(1 << bit) - 1, 1 << bit, 3 << bit]);
                around_powers.map(move |steps: u64| (x, steps))
            })
        {
            let mut sides = [1.5, 2.5].map(|far| vec![Number::Real(far); 40]);
            let (at, side) = (random.below(40), random.below(2));
            sides[side][at] = Number::Real(x);
            sides[1 - side][at] = Number::Real(f64::from_bits(x.to_bits() + steps));
            for function in [Less, LessOrEqual, Equal, GreaterOrEqual, Greater, NotEqual] {
                check(function.into(), &sides, [false; 2], &settings);
            }
        }
    }
}

macro_rules! tests {
    ($check:ident: $($name:ident)*) => {
        $(#[test] fn $name() { $check(stringify!($name)); })*
    };
}

fn monadic(name: &str) {
    let function = Monadic::ALL
        .iter()
        .find(|function| function.name() == name)
        .unwrap();
    check_all(
        (*function).into(),
        &[Kind::Bool],
        &[[true, false], [true, true]],
    );
}

fn dyadic(name: &str) {
    let function = Dyadic::ALL
        .iter()
        .find(|function| function.name() == name)
        .unwrap();
    check_all(
        (*function).into(),
        &KINDS,
        &[[false, false], [true, false], [false, true], [true, true]],
    );
}

tests!(monadic: conjugate negate direction reciprocal magnitude floor ceiling exponential natural_log
    pi_times factorial not roll type_of);
tests!(dyadic: add subtract multiply divide residue minimum maximum power logarithm circular binomial
    and or nand nor less less_or_equal equal greater_or_equal greater not_equal);
