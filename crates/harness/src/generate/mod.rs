//! Random cases, as the reference's plain values.

pub mod axis;
pub mod flat;
pub mod formula;
pub mod lines;
pub mod nested;
pub mod numbers;
mod palette;
pub mod ragged;
pub mod text;

use pervade_reference::Settings;

use crate::{Dice, Function, Oracle};
pub use palette::Palette;

/// Any settings, with the defaults the likeliest.
pub fn settings(dice: &mut Dice) -> Settings {
    Settings {
        tolerance: dice.pick(&[1e-14, 1e-14, 1e-14, 0.0, 1.0 / 4_294_967_296.0, 1e-12]),
        divide_by_zero_is_zero: dice.one_in(4),
        origin: 1 - usize::from(dice.one_in(4)),
        ieee: dice.one_in(3),
    }
}

/// Any function under any settings.
pub fn oracle(dice: &mut Dice) -> Oracle {
    Oracle::new(dice.pick(&Function::all()), settings(dice))
}

/// Any dyadic function under any settings.
pub fn dyadic_oracle(dice: &mut Dice) -> Oracle {
    Oracle::new(
        Function::Dyadic(dice.pick(pervade::Dyadic::ALL)),
        settings(dice),
    )
}
