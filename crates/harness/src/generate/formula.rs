//! Chains of scalar functions over a few inputs, with parts that are used twice.

use pervade::{Dyadic, Monadic};
use pervade_reference::{Error, Settings, Value};

use super::nested::{partner, shape, tree};
use super::ragged::Rows;
use super::{Palette, settings};
use crate::{Case, Dice, Function, Oracle};

const ROLL: Function = Function::Monadic(Monadic::Roll);

/// One step, which refers to earlier ones by their places.
#[derive(Clone, Copy, Debug)]
pub enum Step {
    /// A given value.
    Input,
    /// A function of two earlier steps. A monadic one has the same for both.
    Apply(Function, usize, usize),
}

/// Steps, of which the last gives the result.
#[derive(Debug)]
pub struct Formula {
    /// What every step runs under.
    pub settings: Settings,
    /// The inputs first.
    pub steps: Vec<Step>,
    /// The right outcome of each step, where right arguments are evaluated first.
    pub outcomes: Vec<Result<Value, Error>>,
}

impl Formula {
    /// Up to eight functions, most of which have results.
    pub fn draw(dice: &mut Dice) -> Self {
        let settings = settings(dice);
        let inputs = inputs(&settings, dice);
        let mut formula = Self {
            settings,
            steps: vec![Step::Input; inputs.len()],
            outcomes: inputs.into_iter().map(Ok).collect(),
        };
        for _ in 0..dice.between(1, 8) {
            let mut tries = if dice.one_in(8) { 1 } else { 4 };
            let (step, outcome) = loop {
                let (step, outcome) = formula.next_step(dice);
                tries -= 1;
                if outcome.is_ok() || tries == 0 {
                    break (step, outcome);
                }
            };
            formula.steps.push(step);
            formula.outcomes.push(outcome);
        }
        formula
    }

    fn next_step(&self, dice: &mut Dice) -> (Step, Result<Value, Error>) {
        let arithmetic = [
            Dyadic::Add,
            Dyadic::Multiply,
            Dyadic::Subtract,
            Dyadic::Divide,
        ];
        let function = match dice.pick(&Function::all()) {
            // The oracle knows only a context's first roll.
            function if dice.one_in(3) || function == ROLL && self.rolls() => {
                Function::Dyadic(dice.pick(&arithmetic))
            }
            function => function,
        };
        let last = self.steps.len() - 1;
        let mut places = [dice.below(last + 1), last - dice.pick(&[0, 0, 0, 1, 2])];
        if !function.is_dyadic() {
            places[0] = places[1];
        } else if dice.one_in(2) {
            places.reverse();
        }
        let [x, y] = places;
        let outcome = self.outcomes[y].clone().and_then(|right| {
            let case = Case::new(self.outcomes[x].clone()?, right);
            Oracle::new(function, self.settings).expected(&case)
        });
        (Step::Apply(function, x, y), outcome)
    }

    /// Whether any step is a roll.
    pub fn rolls(&self) -> bool {
        (self.steps.iter()).any(|step| matches!(step, Step::Apply(ROLL, ..)))
    }

    /// The inputs' values.
    pub fn inputs(&self) -> impl Iterator<Item = &Value> {
        let count = self
            .steps
            .iter()
            .filter(|step| matches!(step, Step::Input))
            .count();
        self.outcomes[..count].iter().flatten()
    }
}

/// One array, and two or three that usually conform with it.
fn inputs(settings: &Settings, dice: &mut Dice) -> Vec<Value> {
    let len = if dice.one_in(16) {
        dice.pick(&[513, 1024, 2049, 4100])
    } else {
        dice.below(40)
    };
    let add = Oracle::new(Function::Dyadic(Dyadic::Add), *settings);
    let palettes = [(); 2]
        .map(|()| Palette::pair(&add, len, &mut dice.fork()))
        .concat();
    let (style, single_odds) = (dice.below(4), dice.pick(&[1 << 20, 1 << 20, 3]));
    let rows = |palette| Rows {
        palette,
        lengths: &[2, 0, 1, 3],
        single_odds,
        stray_odds: 1 << 20,
    };
    let outer = if dice.one_in(4) {
        shape(dice)
    } else {
        vec![len / style.max(1)]
    };
    let main = match style {
        3 => tree(2, &palettes[0], dice),
        levels => rows(&palettes[0]).array(&outer, levels, &mut dice.fork()),
    };
    let others = palettes[1..dice.between(3, 4)]
        .iter()
        .map(|palette| match dice.below(8) {
            5 | 6 => palette.draw(dice),
            _ if style == 3 => partner(&main, palette, dice),
            7 => palette.fill(dice.pick(&[&[1][..], &[1, 1], &[2]]), dice),
            choice => {
                let levels = style.saturating_sub(choice.saturating_sub(2));
                rows(palette).beside(&main, &outer, levels, &mut dice.fork())
            }
        });
    let mut inputs: Vec<_> = others.collect();
    inputs.push(main);
    inputs
}
