//! Arithmetic on reals and integers.

use std::hint::black_box;

use arrow_arith::arity::binary;
use arrow_arith::numeric;
use arrow_array::types::Float64Type;
use arrow_array::{ArrayRef, Datum, Float64Array, Int32Array};
use arrow_schema::ArrowError;
use ndarray::Zip;
use pervade::Dyadic;

use super::{Case, IN_CACHE, SMALL_TO_LARGE};
use crate::contender::Peer::{Arrow, BareLoop, Ndarray, NumPy, Numexpr};
use crate::field::Field;
use crate::size::{K, M};
use crate::target::Target;

type ArrowKernel = fn(&dyn Datum, &dyn Datum) -> Result<ArrayRef, ArrowError>;

pub fn reals() -> Vec<Case> {
    let targets = [
        Target::times_best(1.3, &[K]),
        Target::times_best(0.95, IN_CACHE),
        Target::times_best(1.5, &[16 * M]),
    ];
    vec![
        Case::new("f64-add", "a+b", |field| {
            let [a, b] = ["a", "b"].map(|name| field.data.reals(name).ours);
            field.ours(move |context| context.add(a, b));
            add_peers(field);
            field.bare_loop::<2>(8);
        })
        .aiming(&[Target::within(1.5, Ndarray, &[8])])
        .aiming(&targets),
        Case::new("f64-subtract", "a-b", |field| {
            let [a, b] = ["a", "b"].map(|name| field.data.reals(name));
            field.ours(move |context| context.subtract(a.ours, b.ours));
            field.peer(Ndarray, move || &a.view - &b.view);
            field.peer(Arrow, move || numeric::sub(a.arrow, b.arrow));
            field.numpy_and_numexpr("a - b");
        })
        .aiming(&targets),
        Case::new("f64-multiply", "a×b", |field| {
            let [a, b] = ["a", "b"].map(|name| field.data.reals(name));
            field.ours(move |context| context.multiply(a.ours, b.ours));
            field.peer(Ndarray, move || &a.view * &b.view);
            field.peer(Arrow, move || numeric::mul(a.arrow, b.arrow));
            field.numpy_and_numexpr("a * b");
        })
        .aiming(&targets),
        Case::new("f64-minimum", "a⌊b", |field| {
            extreme(field, Dyadic::Minimum, |a, b| if a < b { a } else { b });
        })
        .aiming(&targets),
        Case::new("f64-maximum", "a⌈b", |field| {
            extreme(field, Dyadic::Maximum, |a, b| if a > b { a } else { b });
        })
        .aiming(&targets),
        Case::new("f64-add-into", "a+b", add_into).aiming(&[Target::within(
            1.15,
            BareLoop,
            &[16 * M],
        )]),
        Case::new("f64-add-cold", "a+b", |field| {
            let [a, b] = ["a", "b"].map(|name| field.data.reals(name).ours);
            field.ours(move |context| {
                pervade::release_memory();
                context.add(a, b)
            });
            add_peers(field);
        })
        .at(&[16 * M]),
    ]
}

fn add_peers(field: &mut Field<'_>) {
    let [a, b] = ["a", "b"].map(|name| field.data.reals(name));
    field.peer(Ndarray, move || &a.view + &b.view);
    field.peer(Arrow, move || numeric::add(a.arrow, b.arrow));
    field.numpy_and_numexpr("a + b");
}

fn add_into(field: &mut Field<'_>) {
    let [a, b] = ["a", "b"].map(|name| field.data.reals(name));
    field.ours_into(move |context, out| context.dyadic_into(Dyadic::Add, a.ours, b.ours, out));
    field.peer_into(Ndarray, move |out| {
        Zip::from(out)
            .and(a.view)
            .and(b.view)
            .for_each(|out, a, b| *out = a + b);
    });
    field.python(NumPy, "np.add(a, b, out)");
    field.python(Numexpr, "out := a + b");
    field.bare_loop::<2>(8);
}

/// The Rust peers get a bare comparison, which is one instruction: `f64::min` is slower.
fn extreme(
    field: &mut Field<'_>,
    function: Dyadic,
    pick: impl Fn(f64, f64) -> f64 + Copy + 'static,
) {
    let [a, b] = ["a", "b"].map(|name| field.data.reals(name));
    field.ours(move |context| context.dyadic(function, a.ours, b.ours));
    field.peer(Ndarray, move || {
        Zip::from(a.view)
            .and(b.view)
            .map_collect(|a, b| pick(*a, *b))
    });
    field.peer(Arrow, move || {
        binary::<_, _, _, Float64Type>(a.arrow, b.arrow, pick)
    });
    field.python(NumPy, &format!("np.{function}(a, b)"));
    field.python(Numexpr, &format!("{function}(a, b)"));
}

pub fn integers() -> Vec<Case> {
    let targets = [
        Target::times(1.0, NumPy, SMALL_TO_LARGE),
        Target::times(5.0, Arrow, SMALL_TO_LARGE),
    ];
    let cases = [
        Case::new("i32-add", "i+j", |field| {
            integer(field, Dyadic::Add, i32::wrapping_add, numeric::add, "i + j");
            field.bare_loop::<2>(4);
        }),
        Case::new("i32-subtract", "i-j", |field| {
            integer(
                field,
                Dyadic::Subtract,
                i32::wrapping_sub,
                numeric::sub,
                "i - j",
            );
        }),
        Case::new("i32-multiply", "i×j", |field| {
            integer(
                field,
                Dyadic::Multiply,
                i32::wrapping_mul,
                numeric::mul,
                "i * j",
            );
        }),
    ];
    cases.map(|case| case.aiming(&targets)).into()
}

/// Of the peers, only Arrow checks for overflow.
fn integer(
    field: &mut Field<'_>,
    function: Dyadic,
    wrapping: impl Fn(i32, i32) -> i32 + 'static,
    checked: ArrowKernel,
    python: &str,
) {
    let [i, j] = ["i", "j"].map(|name| field.data.integers(name));
    field.ours(move |context| context.dyadic(function, i.ours, j.ours));
    field.peer(Ndarray, move || {
        Zip::from(i.view)
            .and(j.view)
            .map_collect(|i, j| wrapping(*i, *j))
    });
    field.peer(Arrow, move || checked(i.arrow, j.arrow));
    field.numpy_and_numexpr(python);
}

/// The inputs are positive, so that truncating remainders agree with Residue.
pub fn divisibility() -> Vec<Case> {
    let residue = [Target::times(8.0, NumPy, IN_CACHE)];
    vec![
        Case::new("residue-i32-scalar", "97|m", |field| {
            let (m, divisor) = (field.data.integers("m"), Int32Array::new_scalar(97));
            field.ours(move |context| context.residue(97, m.ours));
            field.peer(Ndarray, move || &m.view % black_box(97));
            field.peer(Arrow, move || numeric::rem(m.arrow, &divisor));
            field.numpy_and_numexpr("m % 97");
        })
        .aiming(&residue),
        Case::new("residue-f64-scalar", "2.7|large", |field| {
            let (large, divisor) = (field.data.reals("large"), Float64Array::new_scalar(2.7));
            field.ours(move |context| context.residue(2.7, large.ours));
            field.peer(Ndarray, move || &large.view % black_box(2.7));
            field.peer(Arrow, move || numeric::rem(large.arrow, &divisor));
            field.python(NumPy, "large % 2.7");
        })
        .aiming(&residue),
        // numexpr's `%` on reals is not exact, so it is not the same work.
        Case::new("residue-f64", "b|large", |field| {
            let [b, large] = ["b", "large"].map(|name| field.data.reals(name));
            field.ours(move |context| context.residue(b.ours, large.ours));
            field.peer(Ndarray, move || &large.view % &b.view);
            field.peer(Arrow, move || numeric::rem(large.arrow, b.arrow));
            field.python(NumPy, "large % b");
        })
        .aiming(&residue),
        Case::new("gcd", "m∨n", |field| {
            let [m, n] = ["m", "n"].map(|name| field.data.integers(name).ours);
            field.ours(move |context| context.or(m, n));
            field.python(NumPy, "np.gcd(m, n)");
        })
        .aiming(&[Target::times(3.0, NumPy, IN_CACHE)]),
    ]
}
