//! Reductions, and selecting by a mask.

use arrow_arith::aggregate;
use arrow_select::filter::filter;
use pervade::{Axis, Dyadic};

use super::Case;
use super::shaped::matrix;
use crate::contender::Peer::{Arrow, Ndarray, NumPy, VecLoop};

/// Each library adds in an order of its own.
const REORDERED: f64 = 1e-11;

pub fn cases() -> Vec<Case> {
    vec![
        Case::new("reduce-sum", "+/a", |field| {
            let a = field.data.reals("a");
            field.ours(move |context| context.reduce(Dyadic::Add, a.ours, Axis::Last));
            field.peer(Ndarray, move || a.view.sum());
            field.peer(Arrow, move || aggregate::sum(a.arrow));
            field.python(NumPy, "np.add.reduce(a)");
        })
        .agreeing_to(REORDERED),
        Case::new("reduce-maximum", "⌈/a", |field| {
            let a = field.data.reals("a");
            field.ours(move |context| context.reduce(Dyadic::Maximum, a.ours, Axis::Last));
            field.peer(Ndarray, move || {
                a.view.fold(f64::MIN, |most, a| most.max(*a))
            });
            field.peer(Arrow, move || aggregate::max(a.arrow));
            field.python(NumPy, "np.maximum.reduce(a)");
        }),
        // `einsum` is several times as fast as `sum` on short rows.
        Case::new("reduce-rows", "+/matrix", |field| {
            let (ours, view) = matrix(field.data);
            field.ours(move |context| context.reduce(Dyadic::Add, &ours, Axis::Last));
            field.peer(Ndarray, move || view.sum_axis(ndarray::Axis(1)));
            field.python(NumPy, "np.einsum('ij->i', matrix)");
        })
        .agreeing_to(REORDERED),
        Case::new("filter", "p/a", |field| {
            let (p, a) = (field.data.booleans("p"), field.data.reals("a"));
            field.ours(move |_| pervade::replicate(p.ours, a.ours, Axis::Last));
            field.peer(Arrow, move || filter(a.arrow, p.arrow));
            // Faster than `a[p]`.
            field.python(NumPy, "a.compress(p)");
            field.peer(VecLoop, move || -> Vec<f64> {
                let pairs = a.values.iter().zip(p.values);
                pairs.filter_map(|(a, keep)| keep.then_some(*a)).collect()
            });
        }),
    ]
}
