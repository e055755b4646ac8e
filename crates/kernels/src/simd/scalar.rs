//! Plain numbers as one-lane vectors: the definition that the back ends follow.

use super::{Int, LANES, Mask, Real, SQUARE_SCREEN, Word, Wrapping};

/// A true fused multiply-add that does not rely on the system's maths library.
#[inline(always)]
pub(super) fn fused_mul_add(a: f64, b: f64, c: f64) -> f64 {
    if cfg!(any(target_feature = "fma", target_arch = "aarch64")) {
        a.mul_add(b, c)
    } else {
        libm::fma(a, b, c)
    }
}

impl Mask for bool {
    #[inline(always)]
    fn from_bits(bits: u8) -> Self {
        bits & 1 == 1
    }
    #[inline(always)]
    fn bits(self) -> u8 {
        self.into()
    }
}

impl Real for f64 {
    type Mask = bool;
    type Word = u64;
    type Int = i32;
    type WideInt = i32;

    #[inline(always)]
    fn from_array(lanes: [f64; LANES]) -> Self {
        lanes[0]
    }
    #[inline(always)]
    fn to_array(self) -> [f64; LANES] {
        [self; LANES]
    }
    #[inline(always)]
    fn from_word(bits: u64) -> Self {
        Self::from_bits(bits)
    }
    #[inline(always)]
    fn to_word(self) -> u64 {
        self.to_bits()
    }
    #[inline(always)]
    fn from_int(int: i32) -> Self {
        int.into()
    }
    #[inline(always)]
    fn to_int(self) -> i32 {
        self as i32
    }
    #[inline(always)]
    fn mul_add(self, factor: impl Into<Self>, addend: impl Into<Self>) -> Self {
        fused_mul_add(self, factor.into(), addend.into())
    }
    #[inline(always)]
    fn sqrt(self) -> Self {
        libm::sqrt(self)
    }
    #[inline(always)]
    fn floor(self) -> Self {
        libm::floor(self)
    }
    #[inline(always)]
    fn round_ties_even(self) -> Self {
        libm::roundeven(self)
    }
    #[inline(always)]
    fn lesser(self, other: impl Into<Self>) -> Self {
        let other = other.into();
        if self < other { self } else { other }
    }
    #[inline(always)]
    fn larger(self, other: impl Into<Self>) -> Self {
        let other = other.into();
        if self > other { self } else { other }
    }
    #[inline(always)]
    fn less(self, other: impl Into<Self>) -> bool {
        self < other.into()
    }
    #[inline(always)]
    fn at_most(self, other: impl Into<Self>) -> bool {
        self <= other.into()
    }
    #[inline(always)]
    fn equals(self, other: impl Into<Self>) -> bool {
        self == other.into()
    }
    #[inline(always)]
    fn select(mask: bool, if_set: impl Into<Self>, if_clear: impl Into<Self>) -> Self {
        if mask { if_set.into() } else { if_clear.into() }
    }
    #[inline(always)]
    fn deinterleave(first: Self, second: Self) -> (Self, Self) {
        (first, second)
    }
    #[inline(always)]
    fn interleave(even: Self, odd: Self) -> (Self, Self) {
        (even, odd)
    }
    #[inline(never)]
    fn outline<R>(body: impl FnOnce() -> R) -> R {
        body()
    }
}

impl Word for u64 {
    type Mask = bool;

    #[inline(always)]
    fn from_array(lanes: [u64; LANES]) -> Self {
        lanes[0]
    }
    #[inline(always)]
    fn to_array(self) -> [u64; LANES] {
        [self; LANES]
    }
    #[inline(always)]
    fn wrapping_add(self, other: impl Into<Self>) -> Self {
        u64::wrapping_add(self, other.into())
    }
    #[inline(always)]
    fn wrapping_sub(self, other: impl Into<Self>) -> Self {
        u64::wrapping_sub(self, other.into())
    }
    #[inline(always)]
    fn mul_low_halves(self, other: impl Into<Self>) -> Self {
        u64::from(self as u32) * u64::from(other.into() as u32)
    }
    #[inline(always)]
    fn equals(self, other: impl Into<Self>) -> bool {
        self == other.into()
    }
    #[inline(always)]
    fn less_signed(self, other: impl Into<Self>) -> bool {
        (self as i64) < (other.into() as i64)
    }
}

impl Wrapping for i32 {
    #[inline(always)]
    fn wrapping_add(self, other: impl Into<Self>) -> Self {
        i32::wrapping_add(self, other.into())
    }
    #[inline(always)]
    fn wrapping_sub(self, other: impl Into<Self>) -> Self {
        i32::wrapping_sub(self, other.into())
    }
    #[inline(always)]
    fn wrapping_mul(self, other: impl Into<Self>) -> Self {
        i32::wrapping_mul(self, other.into())
    }
    #[inline(always)]
    fn product_screen(self, other: Self) -> Self {
        let product = self as f32 * other as f32;
        (SQUARE_SCREEN - product * product).to_bits().cast_signed()
    }
    #[inline(always)]
    fn any_negative(self) -> bool {
        self < 0
    }
}

impl Int for i32 {
    type Mask = bool;

    #[inline(always)]
    fn from_array(lanes: [i32; LANES]) -> Self {
        lanes[0]
    }
    #[inline(always)]
    fn to_array(self) -> [i32; LANES] {
        [self; LANES]
    }
    #[inline(always)]
    fn wrapping_abs(self) -> Self {
        i32::wrapping_abs(self)
    }
    #[inline(always)]
    fn lesser(self, other: impl Into<Self>) -> Self {
        self.min(other.into())
    }
    #[inline(always)]
    fn larger(self, other: impl Into<Self>) -> Self {
        self.max(other.into())
    }
    #[inline(always)]
    fn less(self, other: impl Into<Self>) -> bool {
        self < other.into()
    }
    #[inline(always)]
    fn equals(self, other: impl Into<Self>) -> bool {
        self == other.into()
    }
    #[inline(always)]
    fn is_negative(self) -> bool {
        self < 0
    }
    #[inline(always)]
    fn select(mask: bool, if_set: impl Into<Self>, if_clear: impl Into<Self>) -> Self {
        if mask { if_set.into() } else { if_clear.into() }
    }
}
