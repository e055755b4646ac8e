//! `∊y` of numbers.

use super::prelude::*;

pub(crate) static TYPE_OF: Definition = Definition {
    real: |_, _, _| Ok(0.0.into()),
    complex: |_, _, _| Ok(0.0.into()),
    ladder: |_, _| ladder![Truth<0>, Zeros<i32>, Zeros<f64>, Zeros<Complex64>],
    weight: 1,
};

struct Zeros<T>(std::marker::PhantomData<T>);

impl<T: crate::driver::Lane> crate::driver::Kernel for Zeros<T> {
    type X = Nothing;
    type Y = T;
    type Out = bool;

    #[inline(always)]
    fn apply<V: Real>((): (), _: T::Vector<V>, _: crate::driver::Params) -> (u8, impl Mask) {
        (0, false)
    }
}
