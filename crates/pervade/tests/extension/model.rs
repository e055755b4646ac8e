//! Random arrays in every storage form, and arrays defined item by item.

use pervade::{Array, Complex64, array};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

pub fn config() -> ProptestConfig {
    ProptestConfig {
        cases: 400,
        rng_seed: RngSeed::Fixed(7),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

/// Forms below this hold only numbers, and those below `SIMPLE_NUMBERS` no nesting.
pub const NUMBERS: u8 = 6;
pub const SIMPLE_NUMBERS: u8 = 4;
pub const ANYTHING: u8 = 9;

pub fn filled(shape: &[usize], form: u8) -> Array {
    let item = |index: usize| {
        let n = (index * 7 % 11) as i32;
        match form {
            0 => Array::from(n % 2 == 0),
            1 => n.into(),
            2 => (f64::from(n) / 2.0).into(),
            3 => Complex64::new(n.into(), 1.0).into(),
            4 => (0..n % 3 + 1).collect(),
            5 => (0..n % 3).map(|k| vec![n; k as usize]).collect(),
            6 => char::from(b'a' + n as u8).into(),
            7 if n % 2 == 0 => 'x'.into(),
            7 => n.into(),
            _ => array![n, ['y', [n]]],
        }
    };
    let len: usize = shape.iter().product();
    let items = Array::from_shape_vec(shape, (0..len).map(item).collect()).unwrap();
    if len == 0 {
        Array::empty(shape, &item(3)).unwrap()
    } else {
        items
    }
}

pub fn arrays(ranks: std::ops::Range<usize>, forms: u8) -> impl Strategy<Value = Array> {
    (prop::collection::vec(0..4usize, ranks), 0..forms)
        .prop_map(|(shape, form)| filled(&shape, form))
}

/// An array and one of its axes.
pub fn with_axis() -> impl Strategy<Value = (Array, usize)> {
    (arrays(1..4, ANYTHING), 0..6usize)
        .prop_map(|(array, axis)| (axis % array.rank(), array))
        .prop_map(|(axis, array)| (array, axis))
}

pub fn at(array: &Array, place: &[usize]) -> Array {
    array
        .get(
            place
                .iter()
                .zip(array.shape())
                .fold(0, |index, (at, len)| index * len + at),
        )
        .unwrap()
}

pub fn with(values: &[usize], axis: usize, value: usize) -> Vec<usize> {
    let mut values = values.to_vec();
    values[axis] = value;
    values
}

/// The array with `item` at each place; if there are none, it has the prototype of `like`.
pub fn tabulate(shape: &[usize], like: &Array, item: impl Fn(&[usize]) -> Array) -> Array {
    let places = shape
        .iter()
        .fold(vec![vec![]], |places: Vec<Vec<usize>>, &len| {
            places
                .iter()
                .flat_map(|place| (0..len).map(move |index| [&place[..], &[index]].concat()))
                .collect()
        });
    if places.is_empty() {
        return Array::empty(shape, &like.prototype().unwrap()).unwrap();
    }
    Array::from_shape_vec(shape, places.iter().map(|place| item(place)).collect()).unwrap()
}
