//! The scalars that a case is painted with.

use pervade_reference::{Scalar, Value};

use super::numbers;
use crate::storage::Kind;
use crate::{Dice, Oracle};

/// A few scalars for one argument. Random ones would nearly always give an error at the
/// first element, so the common ones are chosen to have results.
#[derive(Clone, Debug)]
pub struct Palette {
    /// These have a result with each of the other argument's, if any numbers do.
    pub common: Vec<Scalar>,
    /// These may overflow, go complex or have no result.
    pub rare: Vec<Scalar>,
    /// One scalar in this many is rare.
    pub rarity: usize,
}

impl Palette {
    /// Palettes for both arguments of any types, with characters now and then. About `len`
    /// scalars are to be drawn.
    pub fn pair(oracle: &Oracle, len: usize, dice: &mut Dice) -> [Self; 2] {
        let kinds = [(); 2].map(|()| dice.pick(&Kind::ALL));
        Self::of_kinds(oracle, kinds, len, dice).map(|mut palette| {
            let letters = ['a', 'b', ' ', '\u{1}', '⍝', '😀'].map(Scalar::from);
            match dice.below(16) {
                13 => palette.common = letters.into(),
                14 => palette.common.extend(letters),
                15 => palette.rare.extend(letters),
                _ => {}
            }
            palette
        })
    }

    /// Palettes of numbers that `kinds` hold.
    pub fn of_kinds(oracle: &Oracle, kinds: [Kind; 2], len: usize, dice: &mut Dice) -> [Self; 2] {
        let wild = dice.one_in(3);
        let mut sides = [vec![Scalar::from(1.0)], vec![Scalar::from(1.0)]];
        for turn in 0..12 {
            let (side, kind) = (turn % 2, kinds[turn % 2]);
            let draw = if wild {
                numbers::any
            } else {
                numbers::ordinary
            };
            let candidate = Scalar::from(draw(kind, dice));
            let has_result = |&other: &Scalar| match side {
                0 => oracle.claimed(candidate, other, 0).is_some(),
                _ => oracle.claimed(other, candidate, 0).is_some(),
            };
            if sides[1 - side].iter().all(has_result) {
                sides[side].push(candidate);
            }
            // 1 only stands in until there are others, since it rules out many partners.
            if sides[side].len() == 2 && turn < 2 {
                sides[side].remove(0);
            }
        }
        [0, 1].map(|side| Self {
            common: std::mem::take(&mut sides[side]),
            rare: (0..3)
                .map(|_| numbers::any(kinds[side], dice).into())
                .collect(),
            rarity: dice.pick(&[1 << 20, len + 2, len / 4 + 2]),
        })
    }

    /// One scalar.
    pub fn draw(&self, dice: &mut Dice) -> Value {
        let rare = dice.one_in(self.rarity);
        Value::Scalar(dice.pick(if rare { &self.rare } else { &self.common }))
    }

    /// A simple array.
    pub fn fill(&self, shape: &[usize], dice: &mut Dice) -> Value {
        super::nested::tabulate(shape, &mut dice.fork(), |dice| self.draw(dice))
    }
}
