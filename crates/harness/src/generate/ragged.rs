//! Vectors of vectors to one depth, which ragged storage can hold.

use pervade_reference::Value;

use super::Palette;
use super::nested::{shape, tabulate, with_partner};
use crate::{Case, Dice, Oracle};

/// A few rows, nested up to four deep, against a partner of any depth.
pub fn case(oracle: &Oracle, dice: &mut Dice) -> Case {
    let shape = if dice.one_in(3) {
        shape(dice)
    } else {
        vec![dice.below(9)]
    };
    let lengths = dice.pick::<&[usize]>(&[&[2, 1, 0, 3], &[1, 1, 2], &[2, 3], &[2], &[0, 1]]);
    of_shape(oracle, &shape, dice.between(1, 3), lengths, dice)
}

/// An array of `shape` whose items have `levels` of rows with these `lengths`, and a partner.
pub fn of_shape(
    oracle: &Oracle,
    shape: &[usize],
    levels: usize,
    lengths: &[usize],
    dice: &mut Dice,
) -> Case {
    let count: usize = shape.iter().product();
    let palettes = Palette::pair(oracle, count * 4 * levels, dice);
    let partner_levels = if dice.one_in(2) {
        dice.below(levels + 1 + usize::from(count < 1000))
    } else {
        levels
    };
    let single_odds = dice.pick(&[1 << 20, 1 << 20, 4, 2]);
    let stray_odds = dice.pick(&[1 << 20, 1 << 20, 1 << 20, count * 2 + 2]);
    let single_shape = dice.one_in(4).then(|| vec![1; dice.below(3)]);
    with_partner(&palettes, &mut dice.fork(), |first, second, dice| {
        let rows = Rows {
            palette: first,
            lengths,
            single_odds,
            stray_odds,
        };
        let array = rows.array(shape, levels, dice);
        let rows = Rows {
            palette: second,
            ..rows
        };
        let partner = rows.beside(
            &array,
            single_shape.as_deref().unwrap_or(shape),
            partner_levels,
            dice,
        );
        [array, partner]
    })
}

/// How rows are made.
pub struct Rows<'a> {
    /// The scalars in them.
    pub palette: &'a Palette,
    /// The lengths that they may have.
    pub lengths: &'a [usize],
    /// One partner in this many has one item, or extends a row that has.
    pub single_odds: usize,
    /// One partner in this many has a length of its own.
    pub stray_odds: usize,
}

impl Rows<'_> {
    /// An array whose items have `levels` of rows.
    pub fn array(&self, shape: &[usize], levels: usize, dice: &mut Dice) -> Value {
        self.beside(&0.0.into(), shape, levels, dice)
    }

    /// As [`Self::array`], with each item a partner for the item of `other` that it meets.
    pub fn beside(&self, other: &Value, shape: &[usize], levels: usize, dice: &mut Dice) -> Value {
        if shape.contains(&0) {
            let leaf = Value::Scalar(self.palette.common[0]);
            let prototype = (0..levels).fold(leaf, |item, _| Value::empty(vec![0], &item));
            return Value::empty(shape.to_vec(), &prototype);
        }
        let (mut others, none) = (other.items().iter().cycle(), 0.0.into());
        tabulate(shape, dice, |dice| {
            self.item(others.next().unwrap_or(&none), levels, dice)
        })
    }

    fn item(&self, other: &Value, levels: usize, dice: &mut Dice) -> Value {
        if levels == 0 {
            return self.palette.draw(dice);
        }
        let len = match *other.shape() {
            [len] if dice.one_in(self.single_odds) => {
                if len == 1 {
                    dice.pick(self.lengths)
                } else {
                    1
                }
            }
            [len] if !dice.one_in(self.stray_odds) => len,
            _ => dice.pick(self.lengths),
        };
        self.beside(other, &[len], levels - 1, dice)
    }
}
