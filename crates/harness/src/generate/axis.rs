//! Arguments for Axis.

use pervade_reference::Value;

use super::Palette;
use super::nested::{tabulate, tree, with_partner};
use super::ragged::Rows;
use crate::{Case, Dice, Oracle};

/// Up to five short axes, with simple, ragged or irregular items.
pub fn case(oracle: &Oracle, dice: &mut Dice) -> Case {
    let shape: Vec<_> = (0..dice.pick(&[2, 3, 1, 2, 3, 4, 5, 0]))
        .map(|_| {
            if dice.one_in(16) {
                0
            } else {
                dice.pick(&[2, 3, 1, 2])
            }
        })
        .collect();
    let axes = axes(shape.len(), dice);
    let mut case = if dice.one_in(2) {
        nested(oracle, &shape, axes, dice)
    } else {
        simple(oracle, &shape, axes, dice)
    };
    if dice.one_in(8) {
        spoil(case.axes.get_or_insert_default(), dice);
    }
    case
}

/// Any of `rank` axes, in any order.
pub fn axes(rank: usize, dice: &mut Dice) -> Vec<usize> {
    let mut unused: Vec<_> = (0..rank).collect();
    let count = dice.pick(&[1, 1, 2, 2, 3, 4, 0]).min(rank);
    (0..count)
        .map(|_| unused.remove(dice.below(unused.len())))
        .collect()
}

/// A simple array of `shape`, and one that lies along its `axes`.
pub fn simple(oracle: &Oracle, shape: &[usize], axes: Vec<usize>, dice: &mut Dice) -> Case {
    along(oracle, shape, axes, dice, Palette::fill)
}

/// As [`simple`], with items that are ragged or irregular.
pub fn nested(oracle: &Oracle, shape: &[usize], axes: Vec<usize>, dice: &mut Dice) -> Case {
    let lengths = dice.pick::<&[usize]>(&[&[2], &[1, 3], &[0, 1], &[1, 1, 1, 2, 3]]);
    along(oracle, shape, axes, dice, |palette, shape, dice| {
        let rows = Rows {
            palette,
            lengths,
            single_odds: 1,
            stray_odds: 1,
        };
        match dice.below(4) {
            3 => tabulate(shape, dice, |dice| {
                tree(usize::from(dice.one_in(4)), palette, dice)
            }),
            levels => rows.array(shape, levels, &mut dice.fork()),
        }
    })
}

fn along(
    oracle: &Oracle,
    shape: &[usize],
    axes: Vec<usize>,
    dice: &mut Dice,
    make: impl Fn(&Palette, &[usize], &mut Dice) -> Value,
) -> Case {
    let palettes = Palette::pair(oracle, shape.iter().product(), dice);
    let lower: Vec<_> = match dice.one_in(16) {
        true => Vec::new(),
        false => axes.iter().map(|&axis| shape[axis]).collect(),
    };
    let mut case = with_partner(&palettes, dice, |first, second, dice| {
        [make(first, shape, dice), make(second, &lower, dice)]
    });
    case.axes = Some(axes);
    case
}

fn spoil(axes: &mut Vec<usize>, dice: &mut Dice) {
    if dice.one_in(2) {
        axes.pop();
    }
    if !dice.one_in(3) {
        axes.push(dice.below(6));
    }
}
