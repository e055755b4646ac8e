//! Pervasion, extension, empties, Axis and reduction.

use pervade_reference::{
    Class, Dyadic, Error, Monadic, Settings, Value, dyadic, dyadic_axis, extend, monadic, reduce,
};

fn numbers(shape: &[usize], items: &[i32]) -> Value {
    Value::array(
        shape.to_vec(),
        items.iter().map(|&n| f64::from(n).into()).collect(),
    )
}

fn vector(items: &[i32]) -> Value {
    numbers(&[items.len()], items)
}

fn add(x: &Value, y: &Value) -> Result<Value, Error> {
    dyadic(Dyadic::Add, x, y, &Settings::default())
}

fn fault(class: Class, path: &[usize]) -> Result<Value, Error> {
    Err(Error {
        class,
        path: path.to_vec(),
    })
}

#[test]
fn one_element_extends_at_every_level() {
    let x = Value::vector([vector(&[1, 2]), 3.0.into()]);
    let y = Value::vector([4.0.into(), vector(&[5, 6])]);
    assert_eq!(
        add(&x, &y),
        Ok(Value::vector([vector(&[5, 6]), vector(&[8, 9])]))
    );
    assert_eq!(
        add(&numbers(&[1, 1], &[1]), &vector(&[2])),
        Ok(numbers(&[1, 1], &[3]))
    );
    assert_eq!(
        add(&numbers(&[1, 1], &[1]), &vector(&[2, 3])),
        Ok(vector(&[3, 4]))
    );
    let (left, right) = extend(None, &x, &y, &Settings::default()).unwrap();
    assert_eq!(left.leaves(), vector(&[1, 2, 3, 3]).leaves());
    assert_eq!(right.leaves(), vector(&[4, 4, 5, 6]).leaves());
}

#[test]
fn the_first_fault_is_reported_with_its_path() {
    let pair = vector(&[1, 2]);
    let text = Value::vector([1.0.into(), Value::from('a')]);
    let pairs = pair.clone().enclose();
    assert_eq!(
        add(&pair, &numbers(&[2, 1], &[1, 2])),
        fault(Class::Rank, &[])
    );
    assert_eq!(
        add(&pairs, &Value::vector([text.clone(), vector(&[])])),
        fault(Class::Domain, &[0, 1])
    );
    assert_eq!(
        add(&pairs, &Value::vector([pair, vector(&[]), text])),
        fault(Class::Length, &[1])
    );
}

#[test]
fn empties_extend_their_prototypes() {
    let words = Value::empty(vec![0], &Value::vector(['a', 'b']));
    let pairs = Value::empty(vec![0], &vector(&[0, 0]));
    assert_eq!(add(&words, &'c'.into()), Ok(pairs.clone()));
    assert_eq!(
        add(&words, &vector(&[1, 2, 3]).enclose()),
        fault(Class::Length, &[])
    );
    assert_eq!(
        monadic(Monadic::Negate, &words, &Settings::default()),
        Ok(pairs.clone())
    );
    assert_eq!(
        monadic(Monadic::Conjugate, &words, &Settings::default()),
        Ok(words.clone())
    );
    assert!(!words.matches(&pairs, 0.0));
}

#[test]
fn axes_name_the_partners_of_the_lower_rank() {
    let along = |axes: &[f64], x: &Value, y: &Value| {
        dyadic_axis(Dyadic::Subtract, axes, x, y, &Settings::default())
    };
    let zeros = numbers(&[2, 3], &[0; 6]);
    let pair = vector(&[1, 2]);
    assert_eq!(
        along(&[1.0], &pair, &zeros),
        Ok(numbers(&[2, 3], &[1, 1, 1, 2, 2, 2]))
    );
    assert_eq!(
        along(&[1.0], &zeros, &pair),
        Ok(numbers(&[2, 3], &[-1, -1, -1, -2, -2, -2]))
    );
    assert_eq!(
        along(&[2.0, 1.0], &numbers(&[3, 2], &[1, 2, 3, 4, 5, 6]), &zeros),
        Ok(numbers(&[2, 3], &[1, 3, 5, 2, 4, 6]))
    );
    assert_eq!(
        along(&[2.0], &1.0.into(), &zeros),
        Ok(numbers(&[2, 3], &[1; 6]))
    );
    assert_eq!(
        along(&[2.0], &vector(&[1]), &zeros),
        fault(Class::Length, &[])
    );
    for axes in [&[0.0][..], &[3.0], &[1.5], &[1.0, 1.0], &[1.0, 2.0]] {
        assert_eq!(along(axes, &pair, &zeros), fault(Class::Axis, &[]));
    }
}

#[test]
fn depth_is_negative_where_items_differ() {
    let uneven = Value::vector([1.0.into(), vector(&[2])]);
    assert_eq!(Value::from(1.0).enclose().depth(), 0);
    assert_eq!(vector(&[]).enclose().depth(), 2);
    assert_eq!(uneven.depth(), -2);
    assert_eq!(uneven.enclose().depth(), -3);
}

#[test]
fn reduction_runs_from_the_right() {
    let reduced = |f, axis, y: &Value| reduce(f, axis, y, &Settings::default());
    let matrix = numbers(&[2, 3], &[1, 2, 3, 4, 5, 6]);
    assert_eq!(
        reduced(Dyadic::Subtract, None, &matrix),
        Ok(vector(&[2, 5]))
    );
    assert_eq!(
        reduced(Dyadic::Add, Some(1.0), &matrix),
        Ok(vector(&[5, 7, 9]))
    );
    let nested = Value::vector([1.0.into(), vector(&[2, 3])]);
    assert_eq!(
        reduced(Dyadic::Add, None, &nested),
        Ok(vector(&[3, 4]).enclose())
    );
    assert_eq!(
        reduced(Dyadic::Multiply, None, &numbers(&[2, 0], &[])),
        Ok(vector(&[1, 1]))
    );
    assert_eq!(
        reduced(Dyadic::Minimum, None, &vector(&[])),
        Ok(f64::MAX.into())
    );
    assert_eq!(
        reduced(Dyadic::Log, None, &vector(&[])),
        fault(Class::Domain, &[])
    );
}
