//! The API as a Rust programmer would guess it.

use pervade::{Array, Complex64, Context, Dyadic, ElementType, ErrorKind, InPlace, array};

/// Fails to compile unless every public type can be shown, and shared among threads.
const _: () = {
    use pervade::notation::{self, Formatted, Session, Statement};
    use pervade::{Axis, Error, Expr, Monadic, Scalar, Step, Tier, View};

    const fn check<T: std::fmt::Debug + Send + Sync>() {}
    check::<(Array, View, Scalar, ElementType, Axis, InPlace)>();
    check::<(Context, Tier, Monadic, Dyadic, Expr, Step)>();
    check::<(Session, Statement, Formatted)>();
    check::<(Error, ErrorKind, notation::Error)>();
};

#[test]
fn a_vec_goes_in_is_written_over_and_comes_back() {
    let values = vec![1.0, 2.0, 3.0];
    let address = values.as_ptr();
    let mut array = 1.0 - Array::from(values) * 2;
    array += &[10, 20, 30];
    let values: Vec<f64> = array.into_vec().unwrap();
    assert_eq!((values.as_ptr(), values), (address, vec![9.0, 17.0, 25.0]));
}

#[test]
fn a_shared_array_is_not_written_over() {
    let original = Array::from(vec![1, 2]);
    assert_eq!(
        (original.clone() + 1, original),
        (array![2, 3], array![1, 2])
    );
}

#[test]
fn a_result_outlives_the_slice_it_came_from() {
    let same = {
        let mut values = vec![1.0, 2.0];
        let same = pervade::conjugate(&values).unwrap();
        values.fill(0.0);
        same
    };
    assert_eq!(same, array![1, 2]);
}

#[test]
fn offsets_and_values_go_in_and_out_as_they_are() {
    let (offsets, values) = (vec![0usize, 2, 2, 3], vec![1.0, 2.0, 3.0]);
    let addresses = (offsets.as_ptr(), values.as_ptr());
    let (offsets, values) = (Array::from_offsets(offsets, values).unwrap() * 2)
        .into_offsets()
        .unwrap();
    let values: Vec<f64> = values.into_vec().unwrap();
    assert_eq!((offsets.as_ptr(), values.as_ptr()), addresses);
    assert_eq!((offsets, values), (vec![0, 2, 2, 3], vec![2.0, 4.0, 6.0]));
}

#[test]
fn bad_offsets_say_what_is_wrong() {
    let cases = [
        (vec![], "none"),
        (vec![0, 2, 1, 3], "offset 2 is 1"),
        (vec![-1, 3], "negative"),
        (vec![0, 4], "past"),
        (vec![1, 3], "from 0 to 3"),
    ];
    for (offsets, cause) in cases {
        let error = Array::from_offsets(offsets as Vec<i32>, [1, 2, 3]).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn wide_integers_convert_exactly_or_not_at_all() {
    assert_eq!(
        Array::try_from(vec![1i64, -5]).unwrap().element_type(),
        Some(ElementType::Int)
    );
    assert_eq!(
        Array::try_from(vec![1i64 << 60, i64::MIN]).unwrap(),
        array![2f64.powi(60), -2f64.powi(63)]
    );
    assert_eq!(
        Array::try_from(vec![0, (1i64 << 53) + 1])
            .unwrap_err()
            .path(),
        [1]
    );
    assert_eq!(pervade::add(1, &[u64::MAX][..]).unwrap_err().path(), [0]);
    assert_eq!(Array::from(vec![u32::MAX]), array![4_294_967_295.0]);
}

#[test]
fn storage_does_not_show() {
    assert_eq!(
        array![true, 1, 1.0],
        array![Complex64::new(1.0, 0.0), 1u8, 1f32]
    );
    assert_ne!(array![], Array::from(""));
    assert_eq!(Array::from(vec![vec![1], vec![]]), array![[1], []]);
}

#[test]
fn an_output_keeps_what_it_cannot_hold() {
    let mut values = [1, i32::MAX];
    let error = Context::new()
        .dyadic_into(Dyadic::Add, InPlace, 1, &mut values)
        .unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Domain);
    assert!(
        error
            .to_string()
            .contains("2147483648, needs an output of f64"),
        "{error}"
    );
    assert_eq!(values[1], i32::MAX);
}

#[test]
#[should_panic(expected = "LENGTH ERROR in add (+): left shape [2] does not match right shape [3]")]
fn an_operator_panics_with_the_error() {
    let _ = array![1, 2] + array![1, 2, 3];
}

#[test]
fn an_owned_string_is_its_characters() {
    let text = String::from("a⍳c");
    let expected = pervade::array![1, 0, 1];
    assert_eq!(pervade::equal(&text, "abc").unwrap(), expected);
    assert_eq!(pervade::equal("abc", text.clone()).unwrap(), expected);
    assert_eq!(pervade::Array::from(text), pervade::Array::from("a⍳c"));
}
