//! Elementary functions and complex arithmetic, where answers differ in the last places.

use pervade::Tier;

use super::{Case, IN_CACHE};
use crate::contender::Peer::{Libm, Ndarray, NumPy, Numexpr, Sleef};
use crate::field::Field;
use crate::target::Target;

const A_FEW_PLACES: f64 = 2e-15;

pub fn reals() -> Vec<Case> {
    let targets = [
        Target::times(3.0, Libm, IN_CACHE),
        Target::times(1.0, Sleef, IN_CACHE),
        Target::times(1.0, NumPy, IN_CACHE).only_on(Tier::Avx512),
    ];
    let cases = [
        Case::new("math-exp", "*a", |field| {
            let a = field.data.reals("a").ours;
            field.ours(move |context| context.exponential(a));
            peers(field, "exp", f64::exp);
            field.bare_loop::<1>(8);
        }),
        Case::new("math-ln", "⍟a", |field| {
            let a = field.data.reals("a").ours;
            field.ours(move |context| context.natural_log(a));
            peers(field, "log", f64::ln);
        }),
        Case::new("math-power", "a*b", |field| {
            let [a, b] = ["a", "b"].map(|name| field.data.reals(name));
            field.ours(move |context| context.power(a.ours, b.ours));
            field.peer(Libm, move || -> Vec<f64> {
                a.values
                    .iter()
                    .zip(b.values)
                    .map(|(a, b)| a.powf(*b))
                    .collect()
            });
            field.sleef("pow", [a.values, b.values]);
            field.numpy_and_numexpr("a ** b");
        }),
        Case::new("math-sin", "1○a", |field| {
            let a = field.data.reals("a").ours;
            field.ours(move |context| context.circular(1, a));
            peers(field, "sin", f64::sin);
        }),
    ];
    cases
        .map(|case| case.aiming(&targets).agreeing_to(A_FEW_PLACES))
        .into()
}

/// `scalar` calls the system's libm. ndarray and Arrow would only do the same.
fn peers(field: &mut Field<'_>, name: &str, scalar: impl Fn(f64) -> f64 + 'static) {
    let a = field.data.reals("a").values;
    field.peer(Libm, move || -> Vec<f64> {
        a.iter().map(|a| scalar(*a)).collect()
    });
    field.sleef(name, [a]);
    field.python(NumPy, &format!("np.{name}(a)"));
    field.python(Numexpr, &format!("{name}(a)"));
}

pub fn complexes() -> Vec<Case> {
    let cases = [
        Case::new("complex-multiply", "z×w", |field| {
            let [z, w] = ["z", "w"].map(|name| field.data.complexes(name));
            field.ours(move |context| context.multiply(z.ours, w.ours));
            field.peer(Ndarray, move || &z.view * &w.view);
            field.numpy_and_numexpr("z * w");
            field.bare_loop_over([z, w].map(|input| bytemuck::cast_slice(input.values)));
        })
        .aiming(&[Target::times(1.5, NumPy, IN_CACHE)]),
        Case::new("complex-divide", "z÷w", |field| {
            let [z, w] = ["z", "w"].map(|name| field.data.complexes(name));
            field.ours(move |context| context.divide(z.ours, w.ours));
            field.peer(Ndarray, move || &z.view / &w.view);
            field.numpy_and_numexpr("z / w");
        })
        .aiming(&[Target::times(3.0, NumPy, IN_CACHE)]),
    ];
    cases.map(|case| case.agreeing_to(A_FEW_PLACES)).into()
}
