//! The laws that define a scalar function, checked on the library alone.

use pervade::Array;
use pervade_harness::check::{Zeros, difference};
use pervade_harness::generate::nested::{partner, shape, tabulate, tree};
use pervade_harness::generate::{self, Palette};
use pervade_harness::storage::{Layout, read, store};
use pervade_harness::{Dice, Oracle, context};
use pervade_reference::Value;

use crate::for_all;

fn apply(oracle: &Oracle, x: &Array, y: &Array) -> pervade::Result<Array> {
    oracle.call(&context(&oracle.settings), None, x, y)
}

fn assert_same(left: &pervade::Result<Array>, right: &pervade::Result<Array>) {
    match (left, right) {
        (Ok(left), Ok(right)) => assert_eq!(difference(left, &read(right), Zeros::Signed), None),
        _ => assert_eq!(left.as_ref().err(), right.as_ref().err()),
    }
}

/// Two nested arrays of one shape.
fn of_one_shape(oracle: &Oracle, dice: &mut Dice) -> [Array; 2] {
    let ([left, right], shape) = (Palette::pair(oracle, 50, dice), shape(dice));
    let x = tabulate(&shape, dice, |dice| tree(dice.below(3), &left, dice));
    let (mut items, prototype) = (x.items().iter(), x.prototype());
    let y = tabulate(&shape, dice, |dice| {
        partner(items.next().unwrap_or(&prototype), &right, dice)
    });
    [x, y].map(|value| store(&value, Layout::Any, dice))
}

/// `i⌷A f B ←→ (i⌷A) f i⌷B`
#[test]
fn indexing_commutes_with_application() {
    for_all(1000, |dice| {
        let oracle = generate::dyadic_oracle(dice);
        let [x, y] = of_one_shape(&oracle, dice);
        let whole = apply(&oracle, &x, &y);
        let mut parts = x
            .items()
            .zip(y.items())
            .map(|(x, y)| apply(&oracle, &x, &y));
        match whole {
            Ok(whole) => whole
                .items()
                .zip(parts)
                .for_each(|(item, part)| assert_same(&Ok(item), &part)),
            Err(_) if x.is_empty() => {}
            Err(error) => {
                let first = parts.find_map(Result::err).expect("some item fails");
                assert_eq!(error.kind(), first.kind());
                assert!(error.path().ends_with(first.path()), "{error} and {first}");
            }
        }
    });
}

/// `A f B ←→ ((⍴B)⍴A) f B` for a scalar `A`, and its mirror.
#[test]
fn a_scalar_acts_as_an_array_of_itself() {
    for_all(1000, |dice| {
        let oracle = generate::dyadic_oracle(dice);
        let [left, right] = Palette::pair(&oracle, 50, dice);
        let item = tree(dice.below(3), &left, dice);
        let other = tabulate(&shape(dice), dice, |dice| partner(&item, &right, dice));
        let repeated = tabulate(other.shape(), dice, |_| item.clone());
        let [scalar, repeated, other] =
            [Value::enclose(item), repeated, other].map(|value| store(&value, Layout::Any, dice));
        assert_same(
            &apply(&oracle, &scalar, &other),
            &apply(&oracle, &repeated, &other),
        );
        assert_same(
            &apply(&oracle, &other, &scalar),
            &apply(&oracle, &other, &repeated),
        );
    });
}

/// `(⍴A f B) ←→ ⍴A`
#[test]
fn the_result_has_the_shape_of_the_arguments() {
    for_all(1000, |dice| {
        let oracle = generate::oracle(dice);
        let [x, y] = of_one_shape(&oracle, dice);
        if let Ok(result) = apply(&oracle, &x, &y) {
            assert_eq!(result.shape(), x.shape());
        }
    });
}
