//! Results do not depend on where the output lies, and nothing beside it is touched.

use std::fmt::Debug;

use pervade_kernels::{
    Bits, Complex64, Cpu, Direct, Dyadic, Form, Function, Kind, Monadic, Number, Operand, Plain,
    Plan, Settings, Slice, Spread, Writer, evaluate,
};

const SETTINGS: Settings = Settings::DEFAULT;

/// Around one vector, a group, and the lengths from which output is aligned, apart and in place.
const LENGTHS: [usize; 14] = [
    7, 8, 9, 16, 33, 71, 255, 256, 263, 321, 1023, 1024, 1031, 1100,
];

trait Element: Plain + PartialEq + Debug {
    const GUARD: Self;

    fn slice(values: &[Self]) -> Slice<'_>;
    fn of(number: Number) -> Option<Self>;

    fn number(self) -> Number {
        Self::slice(&[self]).get(0)
    }
}

macro_rules! element {
    ($type:ty, $variant:ident, $guard:expr) => {
        impl Element for $type {
            const GUARD: Self = $guard;

            fn slice(values: &[Self]) -> Slice<'_> {
                Slice::$variant(values)
            }
            fn of(number: Number) -> Option<Self> {
                match number {
                    Number::$variant(value) => Some(value),
                    _ => None,
                }
            }
        }
    };
}
element!(i32, Int, -77);
element!(f64, Real, -77.0);
element!(Complex64, Complex, Complex64::new(-77.0, -77.0));

/// The results before the first that is an error or of another type.
fn expected<T: Element>(function: Function, x: &[T], y: &[T]) -> Vec<T> {
    let result = |(x, y): (&T, &T)| evaluate(function, x.number(), y.number(), &SETTINGS).ok();
    let results = x.iter().zip(y).map(result);
    results.map_while(|number| T::of(number?)).collect()
}

/// `bad` on both sides has no result of this type.
fn check_every_placement<T: Element>(function: Dyadic, good: impl Fn(usize) -> T, bad: T) {
    let form = Form::Array(T::KIND);
    for len in LENGTHS {
        // The early ones are in the first vector, and in those that may overlap it.
        let places = [0, 5, 9, 17, len / 2, len - 1].into_iter();
        for bad_at in places.filter(|&at| at < len).map(Some).chain([None]) {
            let side = |step: usize| -> Vec<T> {
                let value = |at| {
                    if Some(at) == bad_at {
                        bad
                    } else {
                        good(at * step)
                    }
                };
                (0..len).map(value).collect()
            };
            let (x, y) = (side(3), side(1));
            let want = expected(function.into(), &x, &y);
            assert_eq!(want.len(), bad_at.unwrap_or(len));
            for (cpu, way) in Cpu::available().flat_map(|cpu| (0..64).map(move |way| (cpu, way))) {
                let (offset, stream, in_place) = (1 + way % 16, way & 16 != 0, way & 32 != 0);
                let mut memory = vec![T::GUARD; offset + len + 16];
                let mut right = Operand::Slice(T::slice(&y));
                if in_place {
                    memory[offset..][..len].copy_from_slice(&y);
                    right = Operand::InPlace(T::KIND);
                }
                let before = memory.clone();
                let mut out = Writer::over(&mut memory[offset..][..len]);
                out.set_streaming(stream);
                let left = Operand::Slice(T::slice(&x));
                let plan = Plan::new(function.into(), form, form, cpu);
                let stop = plan.run(&left, &right, len, &mut out, &SETTINGS).err();
                let filled = out.filled();
                let place = (function, len, bad_at, cpu, offset, stream, in_place);
                assert_eq!(stop.map(|stop| stop.index), bad_at, "{place:?}");
                assert!(filled + 8 > want.len(), "{place:?}");
                assert!(memory[offset..][..filled] == want[..filled], "{place:?}");
                let untouched = offset + if in_place { filled } else { want.len() };
                assert!(memory[..offset] == before[..offset], "{place:?}");
                assert!(memory[untouched..] == before[untouched..], "{place:?}");
            }
        }
    }
}

fn real(at: usize) -> f64 {
    0.5 + (at % 101) as f64 / 16.0
}

#[test]
fn reals() {
    check_every_placement(Dyadic::Add, real, f64::MAX);
    check_every_placement(Dyadic::Power, real, f64::MAX);
}

#[test]
fn integers() {
    check_every_placement(Dyadic::Add, |at| at as i32 - 99, i32::MAX);
    check_every_placement(Dyadic::Multiply, |at| at as i32 - 99, i32::MAX);
}

/// Such results are made as reals, and converted as they are stored over their operand.
#[test]
fn integers_from_a_wider_kernel() {
    let (x, y) = (Operand::InPlace(Kind::Int), Operand::Scalar(Number::Int(2)));
    for (function, first, common, bad, result) in [
        (Dyadic::Multiply, 1_073_741_800, 3, 2_000_000_000, 6),
        (Dyadic::Divide, 6, 6, 3, 3),
    ] {
        let ways = (0..16).flat_map(|offset| (1..48).map(move |bad_at| (offset, bad_at)));
        for (offset, bad_at) in ways {
            for cpu in Cpu::available() {
                let mut memory = vec![common; offset + 512];
                let values = &mut memory[offset..];
                (values[0], values[bad_at]) = (first, bad);
                let before = values.to_vec();
                let mut out = Writer::over(values);
                let plan = Plan::new(function.into(), x.form(), y.form(), cpu);
                let stop = plan.run(&x, &y, 512, &mut out, &SETTINGS).unwrap_err();
                let filled = out.filled();
                let place = (function, offset, bad_at, cpu);
                assert_eq!(stop.index, bad_at, "{place:?}");
                let mut written = values[..filled].iter().skip(1);
                assert!(written.all(|&value| value == result), "{place:?}");
                assert!(values[filled..] == before[filled..], "{place:?}");
            }
        }
    }
}

#[test]
fn complex_numbers() {
    let complex = |at| Complex64::new(real(at), real(at + 7) - 3.01);
    check_every_placement(Dyadic::Multiply, complex, f64::MAX.into());
}

/// The table is read by the argument's bits in memory, which in place are then overwritten.
#[test]
fn natural_logarithms() {
    let (function, form) = (Monadic::NaturalLog.into(), Form::Array(Kind::Real));
    for len in LENGTHS {
        // Both sides of each edge between the table's rows, and one subnormal number.
        let edge = |at: usize| f64::from_bits(((0x7fc0 + at as u64 / 2) << 47) - at as u64 % 2);
        let mut y: Vec<f64> = (0..len).map(edge).collect();
        y[len / 2] = 1e-310;
        let want = expected(function, &y, &y);
        for (cpu, way) in Cpu::available().flat_map(|cpu| (0..32).map(move |way| (cpu, way))) {
            let (offset, stream, in_place) = (way % 8, way & 8 != 0, way & 16 != 0);
            let guards = vec![f64::GUARD; 8];
            let mut memory = [&guards[..offset], &y, &guards].concat();
            let mut out = Writer::over(&mut memory[offset..][..len]);
            out.set_streaming(stream);
            let right = if in_place {
                Operand::InPlace(Kind::Real)
            } else {
                Operand::Slice(Slice::Real(&y))
            };
            let plan = Plan::new(function, Operand::NONE.form(), form, cpu);
            plan.run(&Operand::NONE, &right, len, &mut out, &SETTINGS)
                .unwrap();
            let wanted = [&guards[..offset], &want, &guards].concat();
            assert!(memory == wanted, "{len} in way {way} on {cpu:?}");
        }
    }
}

#[test]
fn packed_booleans() {
    let bytes = |step: usize| -> Vec<u8> { (0..2200).map(|at| (at * step % 251) as u8).collect() };
    let (x, y, form) = (bytes(7), bytes(11), Form::Array(Kind::Bool));
    for len in [504, 512, 520, 1021, 16_376, 16_384, 16_389, 17_000] {
        let mut want: Vec<u8> = x.iter().zip(&y).map(|(x, y)| !(x & y)).collect();
        want.truncate(usize::div_ceil(len, 8));
        *want.last_mut().unwrap() &= u8::MAX >> (len.wrapping_neg() % 8);
        let [x, y] = [&x, &y].map(|bytes| Operand::Slice(Slice::Bool(Bits::new(bytes, 0..len))));
        for cpu in Cpu::available() {
            for offset in 1..=64 {
                let mut memory = vec![0xa5; offset + want.len() + 64];
                let mut out = Writer::over_bits(&mut memory[offset..], len);
                let plan = Plan::new(Dyadic::Nand.into(), form, form, cpu);
                plan.run(&x, &y, len, &mut out, &SETTINGS).unwrap();
                let (front, rest) = memory.split_at(offset);
                let (written, back) = rest.split_at(want.len());
                assert!(written == want, "{len} at {offset} on {cpu:?}");
                assert!(front.iter().chain(back).all(|&byte| byte == 0xa5));
            }
        }
    }
}

/// The results for `whole`, which starts at place `start` of what `spread` covers.
fn expected_spread<T: Element>(whole: &[T], spread: Spread<'_, T>, start: usize) -> Vec<T> {
    let value = |at: usize| spread.values[at / spread.times % spread.values.len()];
    let repeated: Vec<T> = (start..start + whole.len()).map(value).collect();
    if spread.is_left {
        expected(Dyadic::Subtract.into(), &repeated, whole)
    } else {
        expected(Dyadic::Subtract.into(), whole, &repeated)
    }
}

#[test]
fn a_number_for_each_row_from_any_column() {
    let form = Form::Array(Kind::Real);
    let cpus = Cpu::available().filter(|cpu| cpu.tier() != pervade_kernels::Tier::Portable);
    for (cpu, times) in cpus.flat_map(|cpu| (2..=16).map(move |times| (cpu, times))) {
        let plan = Plan::new(Dyadic::Subtract.into(), form, form, cpu);
        for (start, len) in (0..=times).flat_map(|start| [8, 45, 300].map(|len| (start, len))) {
            // No longer than needed, so that a sanitizer sees any read past the end.
            let values: Vec<f64> = (0..usize::div_ceil(start + len, times)).map(real).collect();
            let whole: Vec<f64> = (0..len).map(|at| at as f64 * 1.25).collect();
            let mut finished = 0;
            for way in 0..32 {
                let (offset, stream, is_left) = (1 + way % 8, way & 8 != 0, way & 16 != 0);
                let values = &values;
                let spread = Spread {
                    values,
                    times,
                    is_left,
                };
                let mut memory = vec![f64::GUARD; offset + len + 8];
                let mut want = memory.clone();
                let mut out = Writer::over(&mut memory[offset..][..len]);
                out.set_streaming(stream);
                let done = plan.run_rows((&whole, spread), start, &mut out, &SETTINGS);
                want[offset..][..done]
                    .copy_from_slice(&expected_spread(&whole, spread, start)[..done]);
                assert!(memory == want, "{:?}", (cpu, times, start, len, way));
                finished += usize::from(done == len);
            }
            assert!(times == 2 || finished >= 16);
        }
    }
}

#[test]
fn short_calls_that_repeat_or_cycle() {
    fn check<T: Element>(
        value: impl Fn(usize) -> T,
        run: impl Fn(Direct<'_>, &[T], Spread<'_, T>) -> Option<Vec<T>>,
    ) {
        let rows = (1..=18).flat_map(|times| [1, 2, 3, 9, 70, 300].map(|count| (count, times, 1)));
        let cycles = (1..=18).flat_map(|count| [(count, 1, 5), (count, 1, 300), (count, 3, 41)]);
        for (count, times, laps) in rows.chain(cycles) {
            let values: Vec<T> = (0..count).map(|at| value(5 * at)).collect();
            let whole: Vec<T> = (0..count * times * laps).map(&value).collect();
            for (cpu, is_left) in Cpu::available().flat_map(|cpu| [(cpu, false), (cpu, true)]) {
                let direct = Direct {
                    function: Dyadic::Subtract.into(),
                    settings: &SETTINGS,
                    cpu,
                };
                let spread = Spread {
                    values: &values,
                    times,
                    is_left,
                };
                assert!(
                    run(direct, &whole, spread) == Some(expected_spread(&whole, spread, 0)),
                    "{:?}",
                    (cpu, count, times, laps, is_left)
                );
            }
        }
    }
    check(real, |direct, whole, spread| {
        direct.spread(whole, spread, Vec::with_capacity)
    });
    check(
        |at| at as i32,
        |direct, whole, spread| direct.spread(whole, spread, Vec::with_capacity),
    );
}
