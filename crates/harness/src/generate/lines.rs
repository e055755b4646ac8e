//! Arguments for reduction.

use pervade::Dyadic;
use pervade_reference::Value;

use super::Palette;
use super::nested::{partner, shape, tabulate, tree};
use super::ragged::Rows;
use crate::{Dice, Function, Oracle};

/// The longest sum or product that goes from right to left, and so has the reference's bits.
const LONGEST_IN_ORDER: usize = 32;

/// A simple, ragged or irregular array, whose items usually conform with one another.
pub fn array(oracle: &Oracle, dice: &mut Dice) -> Value {
    let [_, palette] = Palette::pair(oracle, 100, dice);
    let longest = match oracle.function {
        Function::Dyadic(Dyadic::Add | Dyadic::Multiply) => LONGEST_IN_ORDER,
        _ => 70,
    };
    let lengths = [2, 1, 0, 3, dice.below(longest + 1), dice.below(longest + 1)];
    match dice.below(4) {
        0 | 1 => {
            let shape: Vec<_> = (0..dice.between(1, 2))
                .map(|_| dice.pick(&lengths))
                .collect();
            let slabs = vec![2; dice.below(2)];
            palette.fill(&[slabs, shape].concat(), dice)
        }
        2 => {
            let rows = Rows {
                palette: &palette,
                lengths: &lengths,
                single_odds: 1,
                stray_odds: 1,
            };
            rows.array(&[dice.below(20)], 1, &mut dice.fork())
        }
        _ => {
            let item = tree(dice.between(1, 2), &palette, dice);
            tabulate(&shape(dice), dice, |dice| partner(&item, &palette, dice))
        }
    }
}
