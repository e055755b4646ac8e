//! Pervasion, extension, empties and Axis against the reference, in every storage.

use pervade::Context;
use pervade_harness::generate::{self, nested, ragged};
use pervade_harness::properties;
use pervade_harness::storage::{Layout, read, store};

use crate::for_all;

#[test]
fn irregular_trees_agree_with_the_reference() {
    for_all(1500, properties::trees);
}

#[test]
fn ragged_arrays_agree_with_the_reference() {
    for_all(1500, properties::rows);
}

#[test]
fn axis_agrees_with_the_reference() {
    for_all(1000, properties::axes);
}

#[test]
fn reductions_agree_with_the_reference() {
    for_all(1000, properties::reductions);
}

#[test]
fn match_and_prototypes_ignore_storage() {
    for_all(1500, |dice| {
        let oracle = generate::oracle(dice);
        let case = dice.pick(&[nested::case, ragged::case])(&oracle, dice);
        // Types match often, so both answers are common.
        let (x, y) = (case.x.type_of(), case.y.type_of());
        for (x, y) in [(&x, &y), (&case.x, &case.y), (&case.y, &case.y)] {
            let [left, right] = [x, y].map(|value| store(value, Layout::Any, dice));
            let matches = Context::new().matches(&left, &right);
            assert_eq!(matches, x.matches(y, 1e-14), "{left:?} ≡ {right:?}");
            assert_eq!(read(&left.prototype().unwrap()), x.prototype(), "{left:?}");
        }
    });
}
