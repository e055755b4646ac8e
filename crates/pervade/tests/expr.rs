//! Fused and streamed evaluation against applying the functions one by one.

use std::ops::Range;
use std::sync::{Arc, LazyLock};

use pervade::{
    Array, Axis, Complex64, Context, Dyadic, ElementType, ErrorKind, Expr, Monadic, Result, Source,
    Tier, array,
};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

const NAMES: [&str; 4] = ["a", "b", "c", "d"];

/// An index picks one of the inputs or of the earlier steps.
#[derive(Clone, Debug)]
enum Step {
    Constant(f64),
    Monadic(Monadic, Index),
    Dyadic(Dyadic, Index, Index, bool),
    Reduce(Dyadic, Axis),
    ReduceRows(Dyadic),
}

fn dyadics() -> impl Strategy<Value = Dyadic> {
    use Dyadic::*;
    prop_oneof![2 => select(&[Add, Subtract, Multiply, Divide, Maximum][..]), 1 => select(Dyadic::ALL)]
}

fn steps() -> impl Strategy<Value = Vec<Step>> {
    let axes = select(&[Axis::First, Axis::Last, Axis::At(1)][..]);
    let step = prop_oneof![
        2 => select(&[0.0, 1.0, 2.0, -3.0, 0.5, 70_000.0, 1e300][..]).prop_map(Step::Constant),
        5 => (select(Monadic::ALL), any::<Index>()).prop_map(|(f, y)| Step::Monadic(f, y)),
        12 => (dyadics(), any::<(Index, Index, bool)>())
            .prop_map(|(f, (x, y, swap))| Step::Dyadic(f, x, y, swap)),
        1 => (dyadics(), axes).prop_map(|(f, axis)| Step::Reduce(f, axis)),
        1 => dyadics().prop_map(Step::ReduceRows),
    ];
    prop::collection::vec(step, 1..9)
}

/// The arguments of the step at `place`. Most take the value before, so that few are idle.
fn arguments(step: &Step, place: usize) -> (usize, usize) {
    let recent = |index: &Index| index.index(3 * place).min(place - 1);
    match step {
        Step::Monadic(_, y) => (0, recent(y)),
        Step::Dyadic(_, x, y, false) => (x.index(place), recent(y)),
        Step::Dyadic(_, x, y, true) => (recent(y), x.index(place)),
        _ => (0, place - 1),
    }
}

fn build(steps: &[Step]) -> Expr {
    let mut values = Vec::from(NAMES.map(Expr::input));
    for step in steps {
        let (x, y) = arguments(step, values.len());
        let (x, y) = (&values[x], &values[y]);
        values.push(match *step {
            Step::Constant(value) if value.abs() < 1e9 && value.fract() == 0.0 => {
                (value as i32).into()
            }
            Step::Constant(value) => value.into(),
            Step::Monadic(function, _) => Expr::monadic(function, y),
            Step::Dyadic(function, ..) => Expr::dyadic(function, x, y),
            Step::Reduce(function, axis) => y.reduce(function, axis),
            Step::ReduceRows(function) => y.reduce_rows(function),
        });
    }
    values.pop().unwrap()
}

fn one_by_one(context: &Context, steps: &[Step], inputs: &[Array]) -> Result<Array> {
    fn value(
        context: &Context,
        steps: &[Step],
        known: &mut [Option<Array>],
        place: usize,
    ) -> Result<Array> {
        if let Some(array) = &known[place] {
            return Ok(array.clone());
        }
        let step = &steps[place - NAMES.len()];
        let (x, y) = arguments(step, place);
        let mut value = |place| value(context, steps, known, place);
        let result = match *step {
            Step::Constant(_) => context.evaluate(&build(std::slice::from_ref(step)), &[]),
            Step::Monadic(function, _) => context.monadic(function, &value(y)?),
            Step::Dyadic(function, ..) => {
                let y = value(y)?;
                context.dyadic(function, &value(x)?, &y)
            }
            Step::Reduce(function, axis) => context.reduce(function, &value(y)?, axis),
            Step::ReduceRows(function) => context.reduce_rows(function, &value(y)?),
        }?;
        Ok(known[place].insert(result).clone())
    }
    let mut known: Vec<_> = inputs.iter().cloned().map(Some).collect();
    known.resize(inputs.len() + steps.len(), None);
    let last = known.len() - 1;
    value(context, steps, &mut known, last)
}

/// Tame numbers of some type, with a rare one that widens a result or has none.
fn numbers(len: usize, seed: u64) -> Array {
    let hash = |index: usize| {
        let mixed = (seed ^ index as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        (mixed ^ mixed >> 31).wrapping_mul(0xd134_2543_de82_ef95) >> 33
    };
    let is_rare = |index| hash(index + len) % (len as u64 + 8) == 0;
    let pick = |tame: f64, rare: &[f64]| -> Vec<f64> {
        let number = |index| match hash(index) as usize {
            draw if is_rare(index) => rare[draw % rare.len()],
            draw => (draw % 9 + 1) as f64 * tame,
        };
        (0..len).map(number).collect()
    };
    match seed % 8 {
        0 => (0..len).map(|index| hash(index) % 2 == 0).collect(),
        1..=3 => (pick(1.0, &[0.0, -1.0, 2e9, -2e9]).iter().map(|&n| n as i32)).collect(),
        4..=6 => pick(0.37, &[0.0, -0.0, -2.5, 1e308, -f64::NAN, f64::INFINITY]).into(),
        _ => (pick(0.0, &[1.0]).iter().zip(pick(0.5, &[0.0])))
            .map(|(&im, re)| Complex64::new(re, im))
            .collect(),
    }
}

/// An input that goes with others of about `len` items, or now and then does not.
fn input(family: u8, len: usize, variety: u8, seed: u64) -> Array {
    let rows = |count: usize, period: usize, values: &dyn Fn(usize) -> Array| {
        let mut offsets = vec![0];
        (0..count).for_each(|row| offsets.push(offsets[row] + (row + 2) % period));
        let total = offsets[count];
        Array::from_offsets(offsets, values(total)).unwrap()
    };
    let flat = |len| numbers(len, seed);
    match (family, variety) {
        (_, 0 | 1) => flat(1).with_shape(&[]).unwrap(),
        (_, 2) => flat(1).with_shape(&[1, 1]).unwrap(),
        (_, 3) => match seed % 6 {
            0 => flat(len + 1),
            1 => "x".repeat(len).as_str().into(),
            2 => array![1, [2, 3]].enclose().unwrap(),
            3 => flat(0),
            _ => rows(len, 2, &flat),
        },
        (0, _) | (2 | 3, 4..=8) => flat(len),
        (1, _) => flat(len * 3).with_shape(&[len, 3]).unwrap(),
        (2, _) | (_, 9..=13) => rows(len, 5, &flat),
        _ => rows(len, 5, &|count| rows(count, 3, &flat)),
    }
}

fn inputs(lengths: &'static [usize]) -> impl Strategy<Value = Vec<Array>> {
    let each = prop::collection::vec((0..24u8, any::<u64>()), NAMES.len());
    (0..4u8, select(lengths), each).prop_map(|(family, len, each)| {
        let make = |(variety, seed)| input(family, len, variety, seed);
        each.into_iter().map(make).collect()
    })
}

fn context(threads: usize, ieee: bool) -> Context {
    static POOL: LazyLock<Arc<rayon::ThreadPool>> = LazyLock::new(|| {
        let builder = rayon::ThreadPoolBuilder::new().num_threads(3);
        builder.build().unwrap().into()
    });
    let context = Context::new().with_pool(POOL.clone()).with_threads(threads);
    context.with_ieee(ieee).with_seed(7)
}

/// The shapes at every level, and the bits of every element.
fn fingerprint(array: &Array) -> Vec<u64> {
    let mut words: Vec<u64> = array.shape().iter().map(|&len| len as u64).collect();
    if array.depth().abs() > 1 {
        words.extend(array.items().flat_map(|item| fingerprint(&item)));
    } else if let Ok(numbers) = array.to_vec::<Complex64>() {
        words.extend(numbers.iter().flat_map(|z| [z.re, z.im].map(f64::to_bits)));
    } else {
        words.extend(format!("{array:?}").bytes().map(u64::from));
    }
    words
}

#[track_caller]
fn assert_same(found: &Result<Array>, expected: &Result<Array>) {
    assert_eq!(found.as_ref().err(), expected.as_ref().err());
    if let (Ok(found), Ok(expected)) = (found, expected) {
        assert!(
            fingerprint(found) == fingerprint(expected),
            "{found:?} is not {expected:?}"
        );
        assert_eq!(found.element_type(), expected.element_type());
    }
}

/// An array that can only be read in parts.
struct Parts(Array);

impl Source for Parts {
    fn shape(&self) -> &[usize] {
        self.0.shape()
    }

    fn read(&self, range: Range<usize>) -> Result<Array> {
        let bounds = vec![0, range.start, range.end, self.0.len()];
        let rows = Array::from_offsets(bounds, self.0.clone().ravel())?;
        Ok(rows.get(1).unwrap())
    }

    fn best_read_len(&self) -> usize {
        1
    }
}

fn streamed(context: &Context, expr: &Expr, inputs: &[Array]) -> Result<Array> {
    let named = NAMES.into_iter().zip(inputs);
    let (simple, arrays): (Vec<_>, Vec<_>) = named.partition(|(_, array)| {
        array
            .element_type()
            .is_some_and(|held| held != ElementType::Char)
            && array.depth() <= 1
    });
    let parts: Vec<_> = (simple
        .iter()
        .map(|&(name, array)| (name, Parts(array.clone()))))
    .collect();
    let sources: Vec<_> = (parts
        .iter()
        .map(|(name, parts)| (*name, parts as &dyn Source)))
    .collect();
    let (mut whole, mut full_shape) = (None::<Array>, Vec::new());
    context.evaluate_streamed(expr, &arrays, &sources, |shape, piece| {
        full_shape = shape.to_vec();
        whole = Some(match whole.take() {
            Some(earlier) => pervade::catenate(earlier, piece, 0)?,
            None => piece,
        });
        Ok(())
    })?;
    whole.unwrap().with_shape(&full_shape)
}

fn check(steps: &[Step], inputs: &[Array], ieee: bool) {
    let (expr, oracle) = (build(steps), context(1, ieee));
    let expected = one_by_one(&oracle, steps, inputs);
    let next_roll = oracle.roll(0);
    let bound: Vec<_> = NAMES.into_iter().zip(inputs).collect();
    for threads in [1, 3] {
        let fused = context(threads, ieee);
        assert_same(&fused.evaluate(&expr, &bound), &expected);
        assert_same(&fused.roll(0), &next_roll);
    }
    assert_same(&streamed(&context(3, ieee), &expr, inputs), &expected);
    let elements = expected.and_then(|array| array.enlist()?.to_vec::<Complex64>());
    if let Ok(elements) = elements {
        let mut out = vec![Complex64::ONE; elements.len()];
        context(3, ieee)
            .evaluate_into(&expr, &bound, &mut out)
            .unwrap();
        let same = |a: f64, b: f64| a == b || a.is_nan() && b.is_nan();
        assert!((out.iter().zip(elements)).all(|(a, b)| same(a.re, b.re) && same(a.im, b.im)));
    }
}

fn cases(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(6),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

proptest! {
    #![proptest_config(cases(2500))]
    #[test]
    fn small_arrays_agree(steps in steps(), inputs in inputs(&[0, 1, 2, 3, 9, 70]), ieee: bool) {
        check(&steps, &inputs, ieee);
    }
}

proptest! {
    #![proptest_config(cases(150))]
    #[test]
    fn many_blocks_agree(steps in steps(), inputs in inputs(&[513, 1500, 9001]), ieee: bool) {
        check(&steps, &inputs, ieee);
    }
}

fn arithmetic() -> impl Strategy<Value = Vec<Step>> {
    use Dyadic::*;
    let monadics = select(&[Monadic::Negate, Monadic::Reciprocal, Monadic::Magnitude][..]);
    let step = prop_oneof![
        1 => select(&[0.0, 3.0, 2e8, 1e300][..]).prop_map(Step::Constant),
        1 => (monadics, any::<Index>()).prop_map(|(f, y)| Step::Monadic(f, y)),
        8 => (select(&[Add, Subtract, Multiply, Divide][..]), any::<(Index, Index, bool)>())
            .prop_map(|(f, (x, y, swap))| Step::Dyadic(f, x, y, swap)),
    ];
    prop_oneof![4 => prop::collection::vec(step.clone(), 1..9), 1 => prop::collection::vec(step, 9..60)]
}

proptest! {
    #![proptest_config(cases(600))]
    /// Chains of `+ - × ÷` have a kernel of their own, which screens fewer values.
    #[test]
    fn real_arithmetic_agrees_on_every_tier(
        steps in arithmetic(),
        len in select(&[2, 7, 8, 77, 600, 2051][..]),
        seeds: [u32; 4],
        (ieee, zero_for_zero) in any::<(bool, bool)>(),
    ) {
        let inputs = seeds.map(|seed| numbers(len, u64::from(seed) * 8 + 4));
        let (expr, bound) = (build(&steps), Vec::from_iter(NAMES.into_iter().zip(&inputs)));
        let context = context(1, ieee).with_zero_for_division_by_zero(zero_for_zero);
        let expected = one_by_one(&context, &steps, &inputs);
        for tier in Tier::ALL.iter().filter(|tier| tier.is_available()) {
            let context = context.clone().with_tier(*tier).unwrap();
            assert_same(&context.evaluate(&expr, &bound), &expected);
        }
    }
}

#[test]
fn an_output_too_large_for_the_caches_is_written_from_any_alignment() {
    let a: Array = (0..2_200_003).map(f64::from).collect();
    let (expected, mut out) = (&a * &a + 1, vec![0.0; a.len() + 3]);
    let x = Expr::input("a");
    for (skipped, expr) in [(1, &x * &x + 1), (3, x.magnitude() * &x + 1)] {
        let out = &mut out[skipped..][..a.len()];
        context(3, false)
            .evaluate_into(&expr, &[("a", &a)], &mut *out)
            .unwrap();
        assert!(expected.as_slice() == Some(&*out));
    }
}

/// Enough for three threads, and for several pieces of a stream.
const LONG: usize = 200_000;

fn ones_with(exceptions: &[(usize, i32)]) -> Array {
    let mut values = vec![1; LONG];
    exceptions
        .iter()
        .for_each(|&(at, value)| values[at] = value);
    values.into()
}

#[test]
fn the_error_is_that_of_the_first_step_to_fail_not_the_first_block() {
    let [a, b] = ["a", "b"].map(Expr::input);
    let inputs = [
        ones_with(&[(3, 0)]),
        ones_with(&[(LONG - 9000, 0), (LONG - 1, 0)]),
    ];
    let expected = pervade::reciprocal(&inputs[1]);
    let chain = a.natural_log() + b.reciprocal();
    let reduced = a.natural_log().reduce(Dyadic::Add, 0) + b.reciprocal();
    let mismatched = Expr::from(array![1, 2]) + b.reciprocal();
    for expr in [chain.reduce(Dyadic::Add, 0), chain, reduced, mismatched] {
        for threads in 1..=3 {
            let (context, bound) = (
                context(threads, false),
                [("a", &inputs[0]), ("b", &inputs[1])],
            );
            assert_same(&context.evaluate(&expr, &bound), &expected);
            assert_same(&streamed(&context, &expr, &inputs), &expected);
        }
    }
}

#[test]
fn a_result_may_widen_in_its_last_element() {
    let a = Expr::input("a");
    let inputs = [ones_with(&[(LONG - 2, i32::MAX), (LONG - 1, -4)])];
    let sums = &inputs[0] + &inputs[0];
    for (expr, expected) in [
        (&a + &a - 1, pervade::subtract(&sums, 1)),
        ((&a + &a).power(0.5), pervade::power(&sums, 0.5)),
        (
            (&a + &a).reduce(Dyadic::Minimum, 0),
            pervade::reduce(Dyadic::Minimum, &sums, 0),
        ),
    ] {
        let context = context(3, false);
        assert_same(&context.evaluate(&expr, &[("a", &inputs[0])]), &expected);
        assert_same(&streamed(&context, &expr, &inputs), &expected);
    }
}

#[test]
fn a_long_reduced_result_streams_in_pieces() {
    const WIDE: usize = 70_001;
    for (shape, axis) in [
        ([WIDE, 2, 1], 1),
        ([2, 2, WIDE], 1),
        ([WIDE, 1, 2], 1),
        ([2, 35_000, 2], 0),
    ] {
        for (function, seed) in [(Dyadic::Add, 4), (Dyadic::Divide, 1), (Dyadic::Or, 0)] {
            let inputs = [numbers(shape.iter().product(), seed)
                .with_shape(&shape)
                .unwrap()];
            let context = context(2, function == Dyadic::Add);
            let expr = Expr::input("a").reduce(function, axis);
            let expected = context.reduce(function, &inputs[0], axis);
            assert_same(&streamed(&context, &expr, &inputs), &expected);
        }
    }
}

#[test]
fn after_an_error_each_element_is_old_or_right() {
    let (expr, a) = (
        1 + Expr::input("a").reciprocal(),
        ones_with(&[(LONG / 2, 0)]),
    );
    let (context, mut out) = (context(3, false), vec![-1.0; LONG]);
    let error = context.evaluate_into(&expr, &[("a", &a)], &mut out);
    assert_eq!(error.unwrap_err().path(), [LONG / 2]);
    assert!(out.iter().all(|&value| value == -1.0 || value == 2.0));
    assert_eq!(out[LONG / 2], -1.0);
}

#[test]
fn an_output_that_is_too_short_or_narrow_is_refused_as_by_the_last_function() {
    let (context, a) = (Context::new(), array![2, 4, 5]);
    let expr = (Expr::input("a") + 2) / 2;
    for len in [2, 3] {
        let (mut out, mut expected) = (vec![0; len], vec![0; len]);
        let error = context
            .dyadic_into(Dyadic::Divide, &a + 2, 2, &mut expected)
            .unwrap_err();
        assert_eq!(
            context.evaluate_into(&expr, &[("a", &a)], &mut out),
            Err(error)
        );
        assert_eq!(out, expected);
    }
}

#[test]
fn each_input_is_bound_once() {
    let (expr, one) = (Expr::input("a") + Expr::input("b"), Array::from(1));
    let error = |inputs| {
        Context::new()
            .evaluate(&expr, inputs)
            .unwrap_err()
            .to_string()
    };
    let (missing, twice) = (
        [("a", &one), ("z", &one)],
        [("a", &one), ("b", &one), ("a", &one)],
    );
    assert_eq!(error(&missing), "VALUE ERROR: `b` has no value");
    assert_eq!(error(&twice), "VALUE ERROR: the input `a` is bound twice");
}

#[test]
fn a_shared_subexpression_is_computed_once() {
    let (context, a) = (Context::new(), array![1, 3]);
    let doubled = (0..60).fold(Expr::input("a"), |e, _| &e + &e);
    assert_eq!(
        context.evaluate(&doubled, &[("a", &a)]),
        Ok(&a * 2f64.powi(60))
    );
    let rolls = (Expr::input("a") * 1_000_000).roll();
    assert_eq!(
        context.evaluate(&(&rolls - &rolls), &[("a", &a)]),
        Ok(array![0, 0])
    );
}

#[test]
fn a_hundred_thousand_steps_fit_any_stack() {
    const STEPS: i32 = 100_000;
    let (a, ones) = (Expr::input("a"), array![1, 1]);
    let evaluate = |step: &dyn Fn(Expr) -> Expr, count| {
        let expr = (0..count).fold(a.clone(), |e, _| step(e));
        Context::new().evaluate(&expr, &[("a", &ones)])
    };
    assert_eq!(evaluate(&|e| 1 + e, STEPS), Ok(&ones + STEPS));
    // Every negation comes before any subtraction, so all their results are alive at once.
    assert_eq!(evaluate(&|e| e - -&a, STEPS / 2), Ok(&ones + STEPS / 2));
    let reducing = |e: Expr| &e + e.reduce(Dyadic::Equal, 0);
    assert_eq!(evaluate(&reducing, STEPS / 2), Ok(&ones + STEPS / 2));
    let error = evaluate(&|e| (e - 1).reciprocal(), STEPS / 2).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Domain);
}

#[test]
fn a_source_that_breaks_its_promise_is_an_error() {
    struct Short;
    impl Source for Short {
        fn shape(&self) -> &[usize] {
            &[10]
        }
        fn read(&self, _: Range<usize>) -> Result<Array> {
            Ok(array![1])
        }
    }
    let expr = -Expr::input("a");
    let outcome = Context::new().evaluate_streamed(&expr, &[], &[("a", &Short)], |_, _| Ok(()));
    assert_eq!(outcome.unwrap_err().kind(), ErrorKind::Length);
}
