//! Simple vectors, as kernels see them.

use pervade::Complex64;
use pervade_reference::Value;

use super::{Palette, numbers};
use crate::storage::Kind;
use crate::{Case, Dice, Oracle};

/// Which arguments are vectors.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Form {
    Vectors,
    ScalarLeft,
    ScalarRight,
}

impl Form {
    /// Each of them.
    pub const ALL: [Self; 3] = [Self::Vectors, Self::ScalarLeft, Self::ScalarRight];

    /// The forms that the oracle's function has.
    pub fn of(oracle: &Oracle) -> &'static [Self] {
        if oracle.function.is_dyadic() {
            &Self::ALL
        } else {
            &[Self::ScalarLeft]
        }
    }

    /// The shapes of the arguments.
    pub fn shapes(self, len: usize) -> [Vec<usize>; 2] {
        [Self::ScalarLeft, Self::ScalarRight]
            .map(|scalar| if self == scalar { vec![] } else { vec![len] })
    }
}

/// Arguments of `len` elements, painted with `palettes`.
pub fn painted(palettes: &[Palette; 2], form: Form, len: usize, dice: &mut Dice) -> Case {
    let [x, y] = form.shapes(len);
    Case::new(palettes[0].fill(&x, dice), palettes[1].fill(&y, dice))
}

/// Ordinary numbers, usually a few vectors' worth, with any numbers at all in some lanes.
pub fn spiked(oracle: &Oracle, dice: &mut Dice) -> Case {
    let kinds = [(); 2].map(|()| dice.pick(&Kind::ALL));
    let (form, mut len) = (dice.pick(Form::of(oracle)), dice.between(1, 140));
    // From these lengths the output is aligned, apart and in place, and end vectors overlap.
    if dice.one_in(8) {
        len += dice.pick(&[256, 256, 1024]);
    }
    let palettes = Palette::of_kinds(oracle, kinds, len, &mut dice.fork());
    let mut case = painted(&palettes, form, len, dice);
    for _ in 0..dice.between(1, 4) {
        let ([x, y], near) = (pair(kinds, dice), dice.below(len.min(24)));
        let anywhere = dice.below(len);
        let lane = dice.pick(&[anywhere, near, len - 1 - near]);
        put(&mut case.x, lane, x);
        put(&mut case.y, lane, y);
    }
    case
}

/// Any two numbers, which are sometimes a tolerance away from equal, or from a whole ratio.
pub fn pair(kinds: [Kind; 2], dice: &mut Dice) -> [Complex64; 2] {
    let x = numbers::any(kinds[0], dice);
    if kinds[1] < kinds[0].max(Kind::Real) || !x.is_finite() || !dice.one_in(4) {
        return [x, numbers::any(kinds[1], dice)];
    }
    let multiple = x * dice.pick(&[1.0, 1.0, -1.0, 2.0, 3.0, 0.5, 1000.0]);
    let im = if kinds[1] == Kind::Complex {
        multiple.im
    } else {
        0.0
    };
    [x, Complex64::new(numbers::nudged(multiple.re, dice), im)]
}

/// Replaces the element at `lane`, or the whole of a scalar.
pub fn put(argument: &mut Value, lane: usize, number: Complex64) {
    match argument {
        Value::Array { items, .. } => items[lane] = number.into(),
        scalar => *scalar = number.into(),
    }
}
