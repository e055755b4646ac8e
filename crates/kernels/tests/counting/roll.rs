use pervade_kernels::Monadic::Roll;
use pervade_kernels::{Complex64, Cpu, Number, Operand, Settings, Slice};

use crate::support::*;

const DRAWS: usize = 1 << 18;
const TWO_53: f64 = (1u64 << 53) as f64;

fn keyed(roll_key: u64) -> Settings {
    Settings {
        roll_key,
        origin: 0,
        ..Settings::DEFAULT
    }
}

fn rolls(bound: Number, len: usize, settings: &Settings) -> Vec<f64> {
    let operands = [Operand::NONE, Operand::Scalar(bound)];
    let results = run(Roll.into(), operands, len, Cpu::best(), settings);
    results.iter().map(|z| z.re).collect()
}

/// Pearson's test, at five standard deviations either way by Wilson and Hilferty's cube root.
#[track_caller]
fn assert_uniform(cells: usize, samples: impl Iterator<Item = usize>) {
    let mut counts = vec![0.0; cells];
    samples.for_each(|cell| counts[cell] += 1.0);
    let expected = counts.iter().sum::<f64>() / cells as f64;
    let statistic: f64 = counts
        .iter()
        .map(|count| (count - expected).powi(2) / expected)
        .sum();
    let freedom = (cells - 1) as f64;
    let variance = 2.0 / (9.0 * freedom);
    let deviations = ((statistic / freedom).cbrt() - (1.0 - variance)) / variance.sqrt();
    assert!(
        deviations.abs() < 5.0,
        "χ² is {statistic} for {cells} cells"
    );
}

#[test]
fn small_bounds_are_uniform() {
    for bound in [2, 6, 97, 1000] {
        let rolls = rolls(Number::Int(bound), DRAWS, &keyed(1));
        assert_uniform(bound as usize, rolls.iter().map(|&roll| roll as usize));
    }
}

#[test]
fn large_bounds_are_uniform_in_their_high_and_low_digits() {
    // Three quarters of a power of two is where scaling or a remainder is most biased.
    let ints = [3 << 29, i32::MAX].map(Number::Int);
    let reals = [0.75 * TWO_53, TWO_53 - 1.0, TWO_53].map(Number::Real);
    for bound in ints.into_iter().chain(reals) {
        let (rolls, bound) = (rolls(bound, DRAWS, &keyed(2)), bound.value().re);
        assert!(
            rolls
                .iter()
                .all(|&roll| roll.fract() == 0.0 && (0.0..bound).contains(&roll))
        );
        assert_uniform(96, rolls.iter().map(|roll| (roll / bound * 96.0) as usize));
        assert_uniform(96, rolls.iter().map(|roll| (roll % 96.0) as usize));
    }
}

#[test]
fn zero_gives_a_uniform_fraction() {
    let fractions = rolls(Number::Int(0), DRAWS, &keyed(3));
    assert!(
        fractions
            .iter()
            .all(|&fraction| 0.0 < fraction && fraction < 1.0)
    );
    assert_uniform(256, fractions.iter().map(|f| (f * 256.0) as usize));
    assert_uniform(
        256,
        fractions
            .iter()
            .map(|f| (f * TWO_53 / 2.0 % 256.0) as usize),
    );
}

#[track_caller]
fn assert_independent(first: &[f64], second: &[f64]) {
    assert_uniform(
        256,
        first
            .iter()
            .zip(second)
            .map(|(a, b)| (a * 16.0 + b) as usize),
    );
}

#[test]
fn neighbours_are_independent() {
    let rolls = rolls(Number::Int(16), DRAWS, &keyed(4));
    for lag in [1, 2, 8, 256, 65_536] {
        let starts = (0..DRAWS - lag).filter(|index| index / lag % 2 == 0);
        assert_uniform(
            256,
            starts.map(|at| (rolls[at] * 16.0 + rolls[at + lag]) as usize),
        );
    }
}

#[test]
fn one_bit_of_key_or_position_gives_an_unrelated_stream() {
    let stream = |settings| rolls(Number::Int(16), 8192, &settings);
    let base = stream(keyed(0));
    for bit in 0..64 {
        assert_independent(&base, &stream(keyed(1 << bit)));
    }
    for bit in 13..64 {
        assert_independent(
            &base,
            &stream(Settings {
                position: 1 << bit,
                ..keyed(0)
            }),
        );
    }
}

#[test]
fn storage_tier_and_splitting_change_nothing() {
    // The stream's position carries and then wraps on the way.
    for position in [u64::from(u32::MAX) - 100, u64::MAX - 100] {
        let settings = Settings {
            position,
            origin: 1,
            ..keyed(5)
        };
        let mut random = Random(6);
        let ints: Vec<_> = (0..500).map(|_| random.whole(31).abs() as i32).collect();
        let reals: Vec<_> = ints.iter().map(|&int| f64::from(int)).collect();
        let complexes: Vec<_> = reals.iter().map(Complex64::from).collect();
        // This bound rejects about one draw in 2,000.
        let rejecting = vec![TWO_53 * (2048.0 / 2049.0) + 2.0; 20_000];
        for slice in [
            Slice::Int(&ints),
            Slice::Real(&reals),
            Slice::Complex(&complexes),
            Slice::Real(&rejecting),
        ] {
            let one = |at| value(Roll, 0.0, slice.get(at).value(), &settings.advanced(at)).unwrap();
            let wanted: Vec<_> = (0..slice.len()).map(one).collect();
            for cpu in Cpu::available() {
                let operands = [Operand::NONE, Operand::Slice(slice)];
                assert!(run(Roll.into(), operands, slice.len(), cpu, &settings) == wanted);
            }
        }
    }
}

#[test]
fn only_whole_numbers_in_range_roll() {
    let roll = |y: Complex64| value(Roll, 0.0, y, &Settings::DEFAULT);
    assert_eq!(roll(1.0.into()), Some(1.0.into()));
    assert_eq!(roll(z(1.0 + 1e-15, 1e-16)), Some(1.0.into()));
    for y in [2.5, -1.0, 1e-300, TWO_53 + 2.0, f64::INFINITY, f64::NAN] {
        assert_eq!(roll(y.into()), None, "?{y}");
    }
    assert_eq!(roll(z(2.0, 1.0)), None);
}
