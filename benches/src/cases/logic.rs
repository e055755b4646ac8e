//! Comparisons, which the peers make exactly, and Boolean functions.

use arrow_arith::boolean;
use arrow_array::BooleanArray;
use arrow_ord::cmp;
use ndarray::Zip;

use super::{Case, SMALL_TO_LARGE};
use crate::contender::Peer::{Arrow, Ndarray, NumPy};
use crate::target::Target;

pub fn cases() -> Vec<Case> {
    let comparison = [Target::times(1.0, NumPy, SMALL_TO_LARGE)];
    let logic = [
        Target::times(8.0, NumPy, SMALL_TO_LARGE),
        Target::times(1.0, Arrow, SMALL_TO_LARGE),
    ];
    vec![
        Case::new("compare-equal", "a=like_a", |field| {
            let [a, b] = ["a", "like_a"].map(|name| field.data.reals(name));
            field.ours(move |context| context.equal(a.ours, b.ours));
            field.peer(Ndarray, move || {
                Zip::from(a.view).and(b.view).map_collect(|a, b| a == b)
            });
            field.peer(Arrow, move || cmp::eq(a.arrow, b.arrow));
            field.numpy_and_numexpr("a == like_a");
        })
        .aiming(&comparison),
        Case::new("compare-less", "a<b", |field| {
            let [a, b] = ["a", "b"].map(|name| field.data.reals(name));
            field.ours(move |context| context.less(a.ours, b.ours));
            field.peer(Ndarray, move || {
                Zip::from(a.view).and(b.view).map_collect(|a, b| a < b)
            });
            field.peer(Arrow, move || cmp::lt(a.arrow, b.arrow));
            field.numpy_and_numexpr("a < b");
        })
        .aiming(&comparison),
        Case::new("bool-and", "p∧q", |field| {
            let [p, q] = ["p", "q"].map(|name| field.data.booleans(name));
            field.ours(move |context| context.and(p.ours, q.ours));
            field.peer(Ndarray, move || &p.view & &q.view);
            field.peer(Arrow, move || boolean::and(p.arrow, q.arrow));
            field.numpy_and_numexpr("p & q");
        })
        .aiming(&logic),
        Case::new("bool-xor", "p≠q", |field| {
            let [p, q] = ["p", "q"].map(|name| field.data.booleans(name));
            field.ours(move |context| context.not_equal(p.ours, q.ours));
            field.peer(Ndarray, move || &p.view ^ &q.view);
            field.peer(Arrow, move || {
                BooleanArray::from(p.arrow.values() ^ q.arrow.values())
            });
            field.numpy_and_numexpr("p ^ q");
        })
        .aiming(&logic),
        Case::new("bool-not", "~p", |field| {
            let p = field.data.booleans("p");
            field.ours(move |context| context.not(p.ours));
            field.peer(Ndarray, move || !&p.view);
            field.peer(Arrow, move || boolean::not(p.arrow));
            field.numpy_and_numexpr("~p");
        })
        .aiming(&logic),
    ]
}
