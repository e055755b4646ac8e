//! Kernels that change a number's format, and doubt the lanes that do not fit.

use std::marker::PhantomData;

use num_complex::Complex64;

use super::lane::{Format, Lane};
use super::{Kernel, Loop, Nothing, Params};
use crate::simd::{Cx, Mask, Real};

/// Every conversion goes through complex numbers; the compiler drops the unused half.
trait Convertible: Lane {
    fn widen<V: Real>(vector: Self::Vector<V>) -> Cx<V>;
    /// Also gives the lanes whose real part does not fit.
    fn narrow<V: Real>(value: Cx<V>) -> (Self::Vector<V>, V::Mask);
}

impl Convertible for bool {
    #[inline(always)]
    fn widen<V: Real>(vector: u8) -> Cx<V> {
        Cx::new(V::select(Mask::from_bits(vector), 1.0, 0.0), 0.0)
    }
    #[inline(always)]
    fn narrow<V: Real>(value: Cx<V>) -> (u8, V::Mask) {
        let ones = value.re.equals(1.0);
        (ones.bits(), !(ones | value.re.equals(0.0)))
    }
}

impl Convertible for u8 {
    #[inline(always)]
    fn widen<V: Real>(vector: u8) -> Cx<V> {
        bool::widen(vector)
    }
    #[inline(always)]
    fn narrow<V: Real>(value: Cx<V>) -> (u8, V::Mask) {
        bool::narrow(value)
    }
}

impl Convertible for i32 {
    #[inline(always)]
    fn widen<V: Real>(vector: V::Int) -> Cx<V> {
        Cx::new(V::from_int(vector), 0.0)
    }
    #[inline(always)]
    fn narrow<V: Real>(value: Cx<V>) -> (V::Int, V::Mask) {
        let int = value.re.to_int();
        (int, !V::from_int(int).equals(value.re))
    }
}

impl Convertible for f64 {
    #[inline(always)]
    fn widen<V: Real>(vector: V) -> Cx<V> {
        Cx::new(vector, 0.0)
    }
    #[inline(always)]
    fn narrow<V: Real>(value: Cx<V>) -> (V, V::Mask) {
        (value.re, Mask::splat(false))
    }
}

impl Convertible for Complex64 {
    #[inline(always)]
    fn widen<V: Real>(vector: Cx<V>) -> Cx<V> {
        vector
    }
    #[inline(always)]
    fn narrow<V: Real>(value: Cx<V>) -> (Cx<V>, V::Mask) {
        (value, Mask::splat(false))
    }
}

struct Convert<From, To>(PhantomData<(From, To)>);

impl<From: Convertible, To: Convertible> Kernel for Convert<From, To> {
    type X = Nothing;
    type Y = From;
    type Out = To;
    const UNROLL: bool = true;
    const SCREEN: bool = false;

    #[inline(always)]
    fn apply<V: Real>((): (), y: From::Vector<V>, _: Params) -> (To::Vector<V>, impl Mask) {
        let value = From::widen::<V>(y);
        let (result, misfit) = To::narrow(value);
        let drops_imaginary = From::FORMAT == Format::Complex && To::FORMAT != Format::Complex;
        (
            result,
            if drops_imaginary {
                misfit | !value.is_real()
            } else {
                misfit
            },
        )
    }
}

super::kernel! {
    light Unpack<V>(_: Nothing, y: bool, _) -> u8 { (y, false) }
}

super::kernel! {
    light Pack<V>(_: Nothing, y: u8, _) -> bool { (y, false) }
}

super::kernel! {
    light CopyBits<V>(_: Nothing, y: super::Packed, _) -> super::Packed { (y, false) }
}

super::kernel! {
    light CopyInts<V>(_: Nothing, y: i32, _) -> i32 { (y, false) }
}

super::kernel! {
    light BitsToInts<V>(_: Nothing, y: bool, _) -> i32 {
        (<V::Int as crate::simd::Int>::select(Mask::from_bits(y), 1, 0), false)
    }
}

const fn row<From: Convertible>() -> [Loop; 5] {
    [
        Loop::of::<Convert<From, bool>>(),
        Loop::of::<Convert<From, u8>>(),
        Loop::of::<Convert<From, i32>>(),
        Loop::of::<Convert<From, f64>>(),
        Loop::of::<Convert<From, Complex64>>(),
    ]
}

/// The loop from one format to another.
pub(super) fn conversion(from: Format, to: Format) -> &'static Loop {
    static TABLE: [[Loop; 5]; 5] = {
        let mut table = [
            row::<bool>(),
            row::<u8>(),
            row::<i32>(),
            row::<f64>(),
            row::<Complex64>(),
        ];
        let (bits, bytes, ints) = (
            Format::Bits as usize,
            Format::Bytes as usize,
            Format::Int as usize,
        );
        table[bits][bits] = Loop::of::<CopyBits>();
        table[bits][bytes] = Loop::of::<Unpack>();
        table[bits][ints] = Loop::of::<BitsToInts>();
        table[bytes][bits] = Loop::of::<Pack>();
        table[ints][ints] = Loop::of::<CopyInts>();
        table
    };
    &TABLE[from as usize][to as usize]
}
