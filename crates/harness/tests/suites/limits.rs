//! The stated limits, on a small stack and on rayon's workers.

use pervade::{Array, Context, Dyadic, ErrorKind, MAX_DEPTH, MAX_RANK, Monadic, array};
use pervade_harness::check::pool;
use pervade_harness::storage::general;

fn on_small_stacks(test: fn()) {
    let thread = std::thread::Builder::new().stack_size(2 << 20).spawn(test);
    thread.unwrap().join().unwrap();
    pool().install(test);
}

fn kind<T>(outcome: pervade::Result<T>) -> Option<ErrorKind> {
    outcome.err().map(|error| error.kind())
}

/// Each way to put an array one level deeper.
const WRAPPERS: [fn(Array) -> pervade::Result<Array>; 5] = [
    Array::enclose,
    |item| Array::from_shape_vec(&[1], vec![item]),
    |item| Array::from_shape_vec(&[2], vec![1.into(), item]),
    |item| Array::from_shape_vec(&[1, 1], vec![item]),
    |rows| Array::from_offsets(vec![0, rows.len()], rows),
];

fn deepest(wrap: fn(Array) -> pervade::Result<Array>, core: impl Into<Array>) -> Array {
    (1..MAX_DEPTH).fold(core.into(), |array, _| wrap(array).unwrap())
}

#[test]
fn everything_works_at_the_depth_limit() {
    on_small_stacks(|| {
        for wrap in WRAPPERS {
            let (array, context) = (deepest(wrap, [1, 0]), Context::new());
            assert_eq!(array.depth().unsigned_abs(), MAX_DEPTH);
            assert_eq!(&array + &array, 2 * array.clone());
            assert_ne!(array, deepest(wrap, [1, 2]));
            assert!(format!("{array:?}").contains("[1, 0]"));
            assert_eq!(context.type_of(&array).unwrap(), &array - &array);
            let error = context.divide(1, &array).unwrap_err();
            assert_eq!(
                (error.kind(), error.path().len()),
                (ErrorKind::Domain, MAX_DEPTH)
            );
            assert_eq!(
                kind(context.add(&array, deepest(wrap, [1, 2, 3]))),
                Some(ErrorKind::Length)
            );
            let complex = deepest(wrap, [pervade::Complex64::I; 2]);
            assert_ne!(context.conjugate(&complex).unwrap(), complex);
        }
    });
}

#[test]
fn unlike_storage_extends_at_the_depth_limit() {
    on_small_stacks(|| {
        for left in WRAPPERS {
            for right in WRAPPERS {
                let sum = deepest(left, [1, 2]) + deepest(right, [3]);
                assert_eq!(sum.depth().unsigned_abs(), MAX_DEPTH);
            }
        }
    });
}

#[test]
fn rows_that_extend_at_every_level_do_not_overflow_the_stack() {
    on_small_stacks(|| {
        let two_rows = |rows: Array| Array::from_offsets(vec![0, rows.len() - 1, rows.len()], rows);
        let (deep, wrap) = (deepest(two_rows, [1, 2, 3]), WRAPPERS[4]);
        assert_eq!(&deep + array![1, 1], &deep + 1);
        assert_eq!(
            (deepest(wrap, [5]) + &deep).depth().unsigned_abs(),
            MAX_DEPTH
        );
    });
}

#[test]
fn prototypes_nest_to_the_depth_limit() {
    on_small_stacks(|| {
        let empty = deepest(|item| Array::empty(&[0], &item), [1, 2]);
        assert_eq!(&empty + &empty, empty);
        assert_eq!(kind(Array::empty(&[0], &empty)), Some(ErrorKind::Limit));
    });
}

#[test]
fn a_large_leaf_at_the_depth_limit_is_shared_among_threads() {
    on_small_stacks(|| {
        let array = deepest(WRAPPERS[2], vec![1.5; 1 << 21]);
        let sum = Context::new().with_pool(pool()).add(&array, &array);
        assert_eq!(sum.unwrap(), 2 * array);
    });
}

#[test]
fn one_level_more_is_refused() {
    on_small_stacks(|| {
        for wrap in WRAPPERS {
            assert_eq!(kind(wrap(deepest(wrap, [1, 2]))), Some(ErrorKind::Limit));
        }
    });
}

#[test]
fn rank_stops_at_its_limit() {
    let mut shape = vec![1; MAX_RANK];
    (shape[0], shape[MAX_RANK - 1]) = (2, 2);
    let array = Array::from_shape_vec(&shape, vec![1, 2, 3, 4]).unwrap();
    let sum = Context::new()
        .dyadic_axis(Dyadic::Add, &[MAX_RANK - 1], &array, [10, 20])
        .unwrap();
    assert_eq!(
        (sum.shape(), sum.to_vec().unwrap()),
        (&shape[..], vec![11, 22, 13, 24])
    );
    shape.push(1);
    assert_eq!(kind(array.reshape(&shape)), Some(ErrorKind::Limit));
    assert_eq!(kind(array.with_shape(&shape)), Some(ErrorKind::Limit));
}

#[test]
fn shapes_too_large_to_count_or_to_hold_are_refused() {
    let half = Array::from(0.5);
    assert_eq!(
        kind(half.reshape(&[1 << 32, 1 << 32])),
        Some(ErrorKind::Limit)
    );
    assert_eq!(kind(half.reshape(&[1 << 50])), Some(ErrorKind::WsFull));
}

#[test]
fn an_empty_array_may_have_huge_axes() {
    let empty = Array::empty(&[1 << 30, 0, 1 << 30], &array![1, 2]).unwrap();
    assert_eq!(&empty + 1, empty);
    let none = Array::default();
    assert_eq!(
        Context::new()
            .dyadic_axis(Dyadic::Add, &[1], none, &empty)
            .unwrap(),
        empty
    );
}

/// `a←a a`, sixty times.
fn doubled(core: Array, pair: fn(Vec<Array>) -> Array) -> Array {
    (0..60).fold(core, |a, _| pair(vec![a.clone(), a]))
}

#[test]
fn an_array_doubled_sixty_times_is_refused_or_stays_shared() {
    on_small_stacks(|| {
        let complex = array![pervade::Complex64::I, 1];
        for core in [1.into(), array![1, 2], array![], array![1, 'x'], complex] {
            for pair in [Array::from, general] {
                let [a, twin] = [(); 2].map(|()| doubled(core.clone(), pair));
                assert_eq!(a, twin);
                assert_ne!(a, doubled(array![7, 7], pair));
                assert!(format!("{a:?}").len() < 100_000);
                let context = Context::new();
                for outcome in [
                    context.add(&a, 1),
                    context.equal(&a, &twin),
                    context.monadic(Monadic::TypeOf, &a),
                    context.monadic(Monadic::Conjugate, &a),
                    context.dyadic_axis(Dyadic::Add, &[0], [1, 2], &a),
                    a.prototype(),
                    Array::empty(&[0], &a),
                ] {
                    match outcome {
                        Ok(result) => assert!(result.depth().abs() >= a.depth().abs() - 1),
                        Err(error) => assert_eq!(error.kind(), ErrorKind::WsFull),
                    }
                }
            }
        }
    });
}

/// Each argument is small, but every row of one meets the whole of the other.
#[test]
fn an_extension_past_all_memory_is_refused() {
    let long = Array::from(vec![0.5; 1 << 21]);
    let enclosed = long.clone().enclose().unwrap();
    let in_general = general(vec![long.clone()]);
    for other in [enclosed, in_general] {
        assert_eq!(kind(pervade::add(&long, other)), Some(ErrorKind::WsFull));
    }
}

#[test]
fn more_rows_than_memory_can_count_are_refused_unvisited() {
    let numbers = Array::from(vec![0.5; 1 << 20]);
    let rows = Array::from(vec![[1.5]; 1 << 20]).enclose().unwrap();
    assert_eq!(kind(pervade::add(&numbers, rows)), Some(ErrorKind::WsFull));
}

/// The empty row needs a prototype that ragged storage cannot hold, so the rows are walked.
#[test]
fn ragged_rows_that_must_be_walked_are_measured_first() {
    let count = 1 << 20;
    let offsets: Vec<usize> = (0..=count).chain([count]).collect();
    let rows = Array::from_offsets(offsets, vec![0.5; count]).unwrap();
    let long = Array::from(vec![vec![vec![1.5; 1 << 20]]]);
    let error = pervade::add(&rows, &long).unwrap_err();
    assert_eq!((error.kind(), error.path()), (ErrorKind::WsFull, &[][..]));
}
