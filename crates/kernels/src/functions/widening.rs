//! What the kernels with complex results share.

use std::marker::PhantomData;

use super::prelude::*;
use crate::driver::{Kernel, Lane, Params, Vector};

/// A complex kernel that is right even where its results are not finite, so that
/// in IEEE mode missing data stays on it.
pub(super) struct Total<K>(PhantomData<K>);

impl<K: Kernel<Out = Complex64>> Kernel for Total<K> {
    type X = K::X;
    type Y = K::Y;
    type Out = Complex64;
    const SCREEN: bool = false;

    #[inline(always)]
    fn apply<V: Real>(
        x: Vector<K::X, V>,
        y: Vector<K::Y, V>,
        params: Params,
    ) -> (Cx<V>, impl Mask) {
        let (z, doubt) = K::apply::<V>(x, y, params);
        let (re, re_doubt) = f64::screen(z.re, params.settings.ieee);
        let (im, im_doubt) = f64::screen(z.im, params.settings.ieee);
        let doubt = doubt.any() | re_doubt.any() | im_doubt.any();
        (Cx::new(re, im), doubt)
    }
}

/// A real NaN in the `missing` lanes, `real` in `real_lanes`, and `complex` in the
/// rest. Neither closure runs unless needed. Mark both `#[inline(always)]`.
#[inline(always)]
pub(super) fn real_or_complex<V: Real>(
    missing: V::Mask,
    real_lanes: V::Mask,
    real: impl FnOnce() -> V,
    complex: impl FnOnce() -> Cx<V>,
) -> Cx<V> {
    let mut result = Cx::new(0.0, 0.0);
    if !(real_lanes | missing).all() {
        result = complex();
    }
    if real_lanes.any() {
        result = Cx::select(real_lanes, Cx::new(real(), 0.0), result);
    }
    Cx::select(missing, Cx::new(f64::NAN, 0.0), result)
}
