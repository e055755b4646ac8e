//! Work on more than two flat vectors: along an axis, on ragged rows, and fused.

use arrow_arith::numeric::{add, mul, sub};
use arrow_array::Float64Array;
use ndarray::{ArrayView2, Axis, Zip, s};
use pervade::{Array, Dyadic, Expr};

use super::{Case, SMALL_TO_LARGE};
use crate::contender::Peer::{Arrow, Awkward, FlatAdd, HandFused, Ndarray, NumPy, VecLoop};
use crate::data::Data;
use crate::size::{self, MILLION_ROWS};
use crate::target::Target;

/// `a` in rows of 4.
pub fn matrix(data: &Data) -> (Array, ArrayView2<'_, f64>) {
    let (a, shape) = (data.reals("a"), [data.len / 4, 4]);
    let ours = a.ours.clone().with_shape(&shape).ok();
    let view = a.view.into_shape_with_order(shape).ok();
    ours.zip(view).expect("lengths are multiples of 4")
}

pub fn axis() -> Vec<Case> {
    let targets = [
        Target::times(3.0, NumPy, SMALL_TO_LARGE),
        Target::within(1.3, FlatAdd, SMALL_TO_LARGE),
    ];
    let cases = [
        Case::new("axis-last", "matrix+[2]four", |field| {
            let (ours, view) = matrix(field.data);
            let four = field.data.reals("b").view.slice_move(s![..4]);
            let our_four = Array::from(four.to_vec());
            field.ours(move |context| context.dyadic_axis(Dyadic::Add, &[1], &ours, &our_four));
            field.peer(Ndarray, move || &view + &four);
            field.numpy_and_numexpr("matrix + four");
            field.flat_add();
        }),
        Case::new("axis-first", "matrix+[1]per_four", |field| {
            let (ours, view) = matrix(field.data);
            let each = field.data.reals("per_four");
            let column = each.view.insert_axis(Axis(1));
            field.ours(move |context| context.dyadic_axis(Dyadic::Add, &[0], &ours, each.ours));
            field.peer(Ndarray, move || &view + &column);
            field.numpy_and_numexpr("matrix + column");
            field.flat_add();
        }),
    ];
    cases.map(|case| case.aiming(&targets)).into()
}

pub fn ragged() -> Vec<Case> {
    let cases = [
        Case::new("ragged-add", "r+r", |field| {
            let (r, rows) = (field.data.ragged("a"), field.data.rows());
            field.ours(move |context| context.add(&r, &r));
            field.python(Awkward, "r + r");
            field.peer(VecLoop, move || -> Vec<Vec<f64>> {
                let add =
                    |(x, y): (&Vec<f64>, &Vec<f64>)| x.iter().zip(y).map(|(x, y)| x + y).collect();
                rows.iter().zip(rows).map(add).collect()
            });
        })
        .at(&size::ALL)
        .aiming(&[Target::times(2.0, Awkward, &[MILLION_ROWS])]),
        // Here the row lengths have to be compared.
        Case::new("ragged-add-two", "r+s", |field| {
            let [r, s] = ["a", "b"].map(|name| field.data.ragged(name));
            field.ours(move |context| context.add(&r, &s));
            field.python(Awkward, "r + s");
        })
        .at(&[MILLION_ROWS]),
        Case::new("ragged-add-per-row", "r+per_row", |field| {
            let (r, rows) = (field.data.ragged("a"), field.data.rows());
            let each = field.data.reals("per_row");
            field.ours(move |context| context.add(&r, each.ours));
            field.python(Awkward, "r + each_row");
            field.peer(VecLoop, move || -> Vec<Vec<f64>> {
                let add = |(row, y): (&Vec<f64>, &f64)| row.iter().map(|x| x + y).collect();
                rows.iter().zip(each.values).map(add).collect()
            });
        })
        .at(&size::ALL)
        .aiming(&[Target::times(4.0, Awkward, &[MILLION_ROWS])]),
        Case::new("ragged-sum", "+/¨r", |field| {
            let (r, rows) = (field.data.ragged("a"), field.data.rows());
            field.ours(move |context| context.reduce_rows(Dyadic::Add, &r));
            field.python(Awkward, "ak.sum(r, axis=1)");
            field.peer(VecLoop, move || -> Vec<f64> {
                rows.iter().map(|row| row.iter().sum()).collect()
            });
        })
        .at(&size::ALL)
        .agreeing_to(1e-14),
    ];
    cases.map(Case::showing_memory).into()
}

pub fn fused() -> Vec<Case> {
    let case = Case::new("fused", "(2×a)+(3×b)-a×c", |field| {
        let [a, b, c] = ["a", "b", "c"].map(|name| field.data.reals(name));
        let inputs = [("a", a.ours), ("b", b.ours), ("c", c.ours)];
        let input = Expr::input;
        let formula = 2.0 * input("a") + (3.0 * input("b") - input("a") * input("c"));
        field.ours(move |context| context.evaluate(&formula, &inputs));
        // An owned operand lends ndarray its buffer.
        field.peer(Ndarray, move || {
            2.0 * &a.view + (3.0 * &b.view - &a.view * &c.view)
        });
        let [two, three] = [2.0, 3.0].map(Float64Array::new_scalar);
        field.peer(Arrow, move || {
            let difference = sub(&mul(&three, b.arrow)?, &mul(a.arrow, c.arrow)?)?;
            add(&mul(&two, a.arrow)?, &difference)
        });
        field.numpy_and_numexpr("2 * a + (3 * b - a * c)");
        field.peer(HandFused, move || {
            let all = Zip::from(a.view).and(b.view).and(c.view);
            all.map_collect(|a, b, c| 2.0 * a + (3.0 * b - a * c))
        });
        field.bare_loop::<3>(8);
    });
    vec![
        case.aiming(&[Target::times_best(2.0, SMALL_TO_LARGE)])
            .agreeing_to(1e-13)
            .showing_memory(),
    ]
}
