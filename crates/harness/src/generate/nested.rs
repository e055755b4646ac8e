//! Irregular trees: any ranks, mixed items, enclosures and empties.

use pervade_reference::Value;

use super::Palette;
use crate::{Case, Dice, Oracle};

/// Two trees that usually conform.
pub fn case(oracle: &Oracle, dice: &mut Dice) -> Case {
    let palettes = Palette::pair(oracle, 20, dice);
    let depth = dice.between(1, 4);
    with_partner(&palettes, dice, |first, second, dice| {
        let tree = tree(depth, first, dice);
        let partner = partner(&tree, second, dice);
        [tree, partner]
    })
}

/// Makes two arguments, and puts either on the left.
pub fn with_partner(
    [left, right]: &[Palette; 2],
    dice: &mut Dice,
    make: impl FnOnce(&Palette, &Palette, &mut Dice) -> [Value; 2],
) -> Case {
    if dice.one_in(2) {
        let [x, y] = make(left, right, dice);
        Case::new(x, y)
    } else {
        let [y, x] = make(right, left, dice);
        Case::new(x, y)
    }
}

/// A tree of at most `depth` levels.
pub fn tree(depth: usize, palette: &Palette, dice: &mut Dice) -> Value {
    if depth == 0 {
        return palette.draw(dice);
    }
    tabulate(&shape(dice), dice, |dice| {
        let shallower = if dice.one_in(3) { dice.below(depth) } else { 0 };
        tree(depth - 1 - shallower, palette, dice)
    })
}

/// A tree that conforms with `other`, or now and then just fails to.
pub fn partner(other: &Value, palette: &Palette, dice: &mut Dice) -> Value {
    let (items, prototype) = (other.items(), other.prototype());
    let first = items.first().unwrap_or(&prototype);
    match (other, dice.below(24)) {
        (Value::Scalar(_), 0..20) | (_, 16..20) => palette.draw(dice),
        (Value::Scalar(_), _) | (_, 23) => tree(dice.between(1, 2), palette, dice),
        (_, 13..16) if items.len() == 1 => {
            tabulate(&shape(dice), dice, |dice| partner(first, palette, dice))
        }
        (_, 20..23) => tabulate(&vec![1; dice.below(3)], dice, |dice| {
            partner(first, palette, dice)
        }),
        _ => {
            let mut items = items.iter();
            tabulate(other.shape(), dice, |dice| {
                partner(items.next().unwrap_or(&prototype), palette, dice)
            })
        }
    }
}

/// A small shape, most often a vector's.
pub fn shape(dice: &mut Dice) -> Vec<usize> {
    let rank = dice.pick(&[1, 1, 1, 1, 1, 0, 2, 2, 3]);
    let lengths: &[usize] = if rank == 1 {
        &[2, 1, 3, 0, 2, 3, 4]
    } else {
        &[1, 2, 2, 1, 2, 3, 0]
    };
    (0..rank).map(|_| dice.pick(lengths)).collect()
}

/// An array of items from `item`. If it is empty, one item gives its prototype.
pub fn tabulate(
    shape: &[usize],
    dice: &mut Dice,
    mut item: impl FnMut(&mut Dice) -> Value,
) -> Value {
    match shape.iter().product() {
        0 => Value::empty(shape.to_vec(), &item(dice)),
        len => Value::array(shape.to_vec(), (0..len).map(|_| item(dice)).collect()),
    }
}
