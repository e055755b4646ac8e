//! Sums and products against a plain statement of their documented order.

use std::sync::Arc;

use pervade::{Array, Axis, Complex64, Context, Dyadic, ErrorKind, Tier, array, reduce};

const LENGTHS: [usize; 30] = [
    0, 1, 2, 3, 4, 5, 7, 8, 9, 15, 16, 17, 24, 31, 32, 33, 40, 41, 47, 48, 49, 100, 1023, 1024,
    1025, 1056, 1057, 3000, 5121, 17_409,
];

fn random(seed: u64) -> impl FnMut() -> f64 {
    let mut state = seed;
    move || {
        state = state
            .wrapping_mul(6364136223846793005)
            .wrapping_add(1442695040888963407);
        (state >> 11) as f64 / (1u64 << 53) as f64
    }
}

/// Numbers near 1 of either sign, so that every step rounds and no product overflows.
fn numbers(len: usize) -> Vec<f64> {
    let mut random = random(len as u64);
    (0..len)
        .map(|_| ((random() - 0.5) * 0.1).exp().copysign(random() - 0.5))
        .collect()
}

fn step(function: Dyadic, x: f64, y: f64) -> f64 {
    match function {
        Dyadic::Add => x + y,
        Dyadic::Multiply => x * y,
        Dyadic::Minimum => x.min(y),
        _ => x.max(y),
    }
}

/// The total, and the rounding error that a sum carries beside it.
fn tree(function: Dyadic, line: &[f64]) -> (f64, f64) {
    let step = |x, y| step(function, x, y);
    if line.len() <= 32 {
        let identity = || {
            reduce(function, Array::default(), 0)
                .unwrap()
                .to_scalar()
                .unwrap()
        };
        return (
            line.iter()
                .copied()
                .rev()
                .reduce(step)
                .unwrap_or_else(identity),
            0.0,
        );
    }
    if line.len() <= 1024 {
        let lane = |lane| {
            line[lane..]
                .iter()
                .copied()
                .step_by(16)
                .reduce(step)
                .unwrap()
        };
        let mut lanes: Vec<f64> = (0..16).map(lane).collect();
        for half in [8, 4, 2, 1] {
            lanes = (0..half)
                .map(|lane| step(lanes[lane], lanes[lane + half]))
                .collect();
        }
        return (lanes[0], 0.0);
    }
    let (left, right) = line.split_at(line.len().next_power_of_two() / 2);
    let ((x, x_error), (y, y_error)) = (tree(function, left), tree(function, right));
    let total = step(x, y);
    let lost = match function {
        Dyadic::Add if x.abs() > y.abs() => x - total + y,
        Dyadic::Add => y - total + x,
        _ => 0.0,
    };
    (total, x_error + y_error + lost)
}

fn expected(function: Dyadic, line: &[f64]) -> u64 {
    let (total, error) = tree(function, line);
    (total + error).to_bits()
}

fn bits(array: pervade::Result<Array>) -> Vec<u64> {
    array
        .unwrap()
        .to_vec()
        .unwrap()
        .into_iter()
        .map(f64::to_bits)
        .collect()
}

/// Every tier that this CPU has, each with another number of threads.
fn contexts() -> Vec<Context> {
    let pool = Arc::new(
        rayon::ThreadPoolBuilder::new()
            .num_threads(5)
            .build()
            .unwrap(),
    );
    let tiers = Tier::ALL
        .iter()
        .filter_map(|&tier| Context::new().with_tier(tier).ok());
    let mut contexts: Vec<_> = (tiers.zip([2, 3, 5]))
        .map(|(context, threads)| context.with_pool(pool.clone()).with_threads(threads))
        .collect();
    contexts.push(Context::new().with_threads(1));
    contexts
}

const FOLDS: [Dyadic; 4] = [
    Dyadic::Add,
    Dyadic::Multiply,
    Dyadic::Minimum,
    Dyadic::Maximum,
];

fn check_axis(
    contexts: &[Context],
    functions: &[Dyadic],
    shape: [usize; 3],
    values: &[f64],
    stored: &[Array],
) {
    let [outer, len, inner] = shape;
    for &function in functions {
        let line = |cell: usize| -> Vec<f64> {
            (0..len)
                .map(|item| values[(cell / inner * len + item) * inner + cell % inner])
                .collect()
        };
        let want: Vec<_> = (0..outer * inner)
            .map(|cell| expected(function, &line(cell)))
            .collect();
        for (context, y) in contexts
            .iter()
            .flat_map(|context| stored.iter().map(move |y| (context, y)))
        {
            let got = bits(context.reduce(function, y.clone().with_shape(&shape).unwrap(), 1));
            assert!(
                got == want,
                "{function:?} {shape:?} {:?} {}",
                y.element_type(),
                context.tier()
            );
        }
    }
}

fn as_complex(values: &[f64]) -> Array {
    Array::from(values.iter().map(Complex64::from).collect::<Vec<_>>())
}

#[test]
fn every_axis_takes_the_documented_order() {
    let contexts = contexts();
    for len in LENGTHS {
        for (outer, inner) in [(1, 1), (19, 1), (1, 3), (5, 2), (2, 13), (3, 40)] {
            if outer * len * inner < 60_000 {
                let values = numbers(outer * len * inner);
                let stored = [Array::from(values.clone()), as_complex(&values)];
                check_axis(&contexts, &FOLDS, [outer, len, inner], &values, &stored);
            }
        }
    }
}

#[test]
fn threads_share_any_shape_without_changing_the_order() {
    let (contexts, values) = (contexts(), numbers(1_400_000));
    for shape in [
        [1, 1_400_000, 1],
        [3, 300_001, 1],
        [1, 300_001, 3],
        [1, 700, 1999],
        [1, 35, 20_001],
        [700, 1999, 1],
        [150_001, 5, 1],
        [40_001, 5, 3],
        [3, 33, 8193],
    ] {
        let values = &values[..shape.iter().product()];
        check_axis(
            &contexts,
            &FOLDS[..1],
            shape,
            values,
            &[values.to_vec().into()],
        );
    }
}

#[test]
fn integers_and_booleans_give_the_bits_of_their_reals() {
    let (contexts, mut random) = (contexts(), random(7));
    for len in LENGTHS {
        for (outer, inner) in [(1, 1), (11, 1), (3, 3), (1, 67)] {
            let (shape, count) = ([outer, len, inner], outer * len * inner);
            if count > 70_000 {
                continue;
            }
            let ints: Vec<_> = (0..count)
                .map(|_| ((random() - 0.3) * 3e9) as i32)
                .collect();
            let values: Vec<f64> = ints.iter().map(|&int| int.into()).collect();
            let functions = [Dyadic::Add, Dyadic::Minimum, Dyadic::Maximum];
            let functions = if len <= 32 { &FOLDS[..] } else { &functions };
            check_axis(&contexts, functions, shape, &values, &[ints.into()]);

            let truths: Vec<_> = (0..count).map(|_| random() * len as f64 > 0.7).collect();
            let values: Vec<f64> = truths.iter().map(|&truth| truth.into()).collect();
            check_axis(&contexts, &FOLDS, shape, &values, &[truths.into()]);
        }
    }
}

#[test]
fn rows_take_the_same_order_however_they_are_stored() {
    let mut random = random(11);
    let mut offsets = vec![0];
    for len in (0..3000)
        .map(|_| (random() * 17.0) as usize)
        .chain(LENGTHS)
        .chain([3, 0])
    {
        offsets.push(offsets[offsets.len() - 1] + len);
    }
    let values = numbers(offsets[offsets.len() - 1]);
    let rows = || offsets.windows(2).map(|pair| &values[pair[0]..pair[1]]);
    let narrow: Vec<_> = offsets.iter().map(|&offset| offset as i32).collect();
    // The last item is no vector, so this one cannot be stored as ragged.
    let general: Vec<_> = rows()
        .map(|row| Array::from(row.to_vec()))
        .chain([5.into()])
        .collect();
    let stored = [
        Array::from_offsets(offsets.clone(), values.clone()).unwrap(),
        Array::from_offsets(narrow, values.clone()).unwrap(),
        Array::from_offsets(offsets.clone(), as_complex(&values)).unwrap(),
        general.into(),
    ];
    for function in FOLDS {
        let want: Vec<_> = rows().map(|row| expected(function, row)).collect();
        for context in contexts() {
            for y in &stored {
                assert!(
                    bits(context.reduce_rows(function, y))[..want.len()] == want,
                    "{function:?}"
                );
            }
        }
    }
}

#[test]
fn a_sum_of_integers_is_exact_though_its_parts_pass_two_to_the_53() {
    let mut ints = vec![i32::MAX; 1 << 24];
    ints[1 << 23..].fill(-i32::MAX);
    ints[5] -= 1;
    assert_eq!(reduce(Dyadic::Add, ints, 0), Ok((-1).into()));
}

/// `front`, then `filler`s, then `back`.
fn padded(front: &[f64], filler: f64, back: &[f64], len: usize) -> Vec<f64> {
    [front, &vec![filler; len - front.len() - back.len()], back].concat()
}

#[test]
fn overflow_and_underflow_in_the_tree_do_not_show() {
    // Items 0 and 16 share a lane.
    let spaced = |ends: f64, between: [f64; 4], filler| {
        let mut front = padded(&[ends], filler, &[ends], 17);
        front[1..3].copy_from_slice(&between[..2]);
        front.extend(&between[2..]);
        front
    };
    let (huge, big, tiny) = (2f64.powi(1023), 2f64.powi(300), 2f64.powi(-600));
    let cases = [
        (
            Dyadic::Add,
            spaced(huge, [-huge, 0.0, 0.0, -huge], 0.0),
            0.0,
            vec![],
            0.0,
        ),
        (Dyadic::Add, vec![], 0.0, vec![1e308, 1e308, -1e308], 1e308),
        (Dyadic::Multiply, vec![], 1e300, vec![0.0], 0.0),
        (
            Dyadic::Multiply,
            spaced(tiny, [big; 4], 1.0),
            1.0,
            vec![],
            1.0,
        ),
        (
            Dyadic::Multiply,
            spaced(1.0 / tiny, [1.0 / big; 4], 1.0),
            1.0,
            vec![],
            1.0,
        ),
        (Dyadic::Minimum, vec![f64::INFINITY], 2.0, vec![], 2.0),
    ];
    for (function, front, filler, back, want) in cases {
        for (len, ieee) in [(20, false), (64, false), (64, true), (40_000, false)] {
            let (line, context) = (
                padded(&front, filler, &back, len),
                Context::new().with_ieee(ieee),
            );
            let columns: Vec<_> = line.iter().flat_map(|&item| [item; 5]).collect();
            let columns = Array::from_shape_vec(&[len, 5], columns).unwrap();
            assert_eq!(context.reduce(function, &line, 0), Ok(want.into()));
            assert_eq!(
                context.reduce(function, as_complex(&line), 0),
                Ok(want.into())
            );
            assert_eq!(
                context.reduce(function, columns, 0),
                Ok(vec![want; 5].into())
            );
            assert_eq!(context.reduce_rows(function, vec![line]), Ok(array![want]));
        }
    }
}

#[test]
fn a_line_that_only_the_tree_can_sum_is_not_spoilt_by_doubted_neighbours() {
    let huge = 2f64.powi(1023);
    let doubted = padded(
        &padded(&[huge, -huge], 0.0, &[huge, -huge], 18),
        0.0,
        &[],
        64,
    );
    let trusted = padded(&[], 0.0, &[-huge, -huge, huge, huge], 64);
    let matrix: Vec<_> = (0..64)
        .flat_map(|row| [doubted[row], trusted[row], doubted[row]])
        .collect();
    let matrix = Array::from_shape_vec(&[64, 3], matrix).unwrap();
    assert_eq!(reduce(Dyadic::Add, trusted, 0), Ok(0.into()));
    assert_eq!(reduce(Dyadic::Add, matrix, 0), Ok(array![0, 0, 0]));
}

#[test]
fn a_complex_sum_is_the_sum_of_each_part() {
    for len in LENGTHS {
        let parts = numbers(2 * len * 6);
        let values: Vec<_> = parts
            .chunks(2)
            .map(|z| Complex64::new(z[0], z[1]))
            .collect();
        for [outer, inner] in [[6, 1], [3, 2], [1, 6]] {
            let y = Array::from_shape_vec(&[outer, len, inner], values.clone()).unwrap();
            let split = Array::from_shape_vec(&[outer, len, 2 * inner], parts.clone()).unwrap();
            let sums: Vec<Complex64> = reduce(Dyadic::Add, y, 1).unwrap().to_vec().unwrap();
            let got: Vec<_> = sums
                .iter()
                .flat_map(|z| [z.re, z.im].map(f64::to_bits))
                .collect();
            assert_eq!(got, bits(reduce(Dyadic::Add, split, 1)), "{len} {inner}");
        }
    }
}

#[test]
fn nan_spreads_in_ieee_mode_and_is_an_error_outside_it() {
    for context in contexts() {
        for (function, len) in FOLDS
            .into_iter()
            .flat_map(|f| [2, 9, 50, 2100].map(|len| (f, len)))
        {
            for place in [0, len / 2, len - 1] {
                let mut line = vec![1.0; len];
                line[place] = -f64::NAN;
                let error = context.reduce(function, &line, Axis::Last).unwrap_err();
                assert_eq!(error.kind(), ErrorKind::Domain);
                let got = context
                    .clone()
                    .with_ieee(true)
                    .reduce(function, &line, Axis::Last);
                assert_eq!(bits(got), [f64::NAN.to_bits()]);
            }
        }
    }
}

#[test]
fn the_first_failing_cell_is_reported_on_any_number_of_threads() {
    for shape in [[1, 40, 30_000], [30_000, 40, 1], [300, 40, 100]] {
        let inner = shape[2];
        let mut values = vec![1.0; 1_200_000];
        for (cell, item) in [(29_000, 39), (17_001, 38), (17_000, 2)] {
            values[(cell / inner * 40 + item) * inner + cell % inner] = f64::INFINITY;
        }
        let y = Array::from_shape_vec(&shape, values).unwrap();
        for function in [Dyadic::Add, Dyadic::Subtract] {
            let want = Context::new()
                .with_threads(1)
                .reduce(function, &y, 1)
                .unwrap_err();
            assert_eq!(want.path(), [17_000]);
            assert!(want.to_string().ends_with("item 3 of 40"), "{want}");
            for context in contexts() {
                assert_eq!(context.reduce(function, &y, 1), Err(want.clone()));
            }
        }
    }
}
