//! Every function × type pair × operand form × tier against the reference.

use std::io::Write;
use std::sync::Mutex;

use pervade::{Array, Complex64, Dyadic, Tier};
use pervade_harness::check::{Trial, tiers};
use pervade_harness::generate::flat::{self, Form};
use pervade_harness::generate::numbers::specials;
use pervade_harness::generate::{self, Palette};
use pervade_harness::storage::{Kind, number, number_as, numbers};
use pervade_harness::{Case, Dice, Function, Oracle, properties};
use pervade_reference::{Settings, Value};

use crate::for_all;

/// The most lanes that any tier has for any type.
const LANES: usize = 16;

fn both_modes() -> [Settings; 2] {
    [false, true].map(|ieee| Settings {
        ieee,
        ..Settings::default()
    })
}

fn type_pairs(function: Function) -> Vec<[Kind; 2]> {
    let left: &[Kind] = if function.is_dyadic() {
        &Kind::ALL
    } else {
        &[Kind::Bool]
    };
    left.iter()
        .flat_map(|&x| Kind::ALL.map(|y| [x, y]))
        .collect()
}

/// In exactly these types, at any byte or bit offset.
fn stored(case: &Case, kinds: [Kind; 2], dice: &mut Dice) -> [Array; 2] {
    [(&case.x, kinds[0]), (&case.y, kinds[1])].map(|(value, kind)| {
        let values: Vec<_> = value.leaves().into_iter().filter_map(number).collect();
        match value {
            Value::Scalar(_) => number_as(values[0], kind).into(),
            _ => numbers(&values, kind, dice.below(LANES + 1), dice.below(2)),
        }
    })
}

#[test]
fn the_tiers_that_run_are_named() {
    let (ran, lacking): (Vec<Tier>, Vec<Tier>) =
        Tier::ALL.iter().partition(|tier| tier.is_available());
    // Written past the test runner's capture, so that a pass shows it too.
    writeln!(
        std::io::stderr(),
        "tiers run: {ran:?}; tiers this CPU lacks: {lacking:?}"
    )
    .unwrap();
    assert!(ran.contains(&Tier::Portable) && tiers().eq(ran));
}

#[test]
fn every_pair_of_special_values() {
    let values = Kind::ALL.map(specials)[1..].concat();
    let unusual = Settings {
        tolerance: 0.0,
        divide_by_zero_is_zero: true,
        origin: 0,
        ieee: false,
    };
    let mut faults = Vec::new();
    for function in Function::all() {
        for settings in both_modes().into_iter().chain([unusual]) {
            let oracle = Oracle::new(function, settings);
            for &x in &values[..if function.is_dyadic() {
                values.len()
            } else {
                1
            }] {
                for &y in &values {
                    faults.extend(oracle.judged(x.into(), y.into(), 0).err());
                }
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn a_subnormal_part_survives_beside_a_huge_one() {
    let settings = Settings {
        tolerance: 0.0,
        ..Settings::default()
    };
    let oracle = Oracle::new(Function::Dyadic(Dyadic::Residue), settings);
    let x = Complex64::new(-1.797_693_134_862_315_3e308, 2.225_073_858_507_16e-308);
    assert_eq!(oracle.leaf(x.into(), 3.0.into(), 0), Some(0.0.into()));
}

#[test]
fn random_pairs_of_scalars() {
    let faults = Mutex::new(Vec::new());
    for_all(2000, |dice| {
        let oracle = generate::oracle(dice);
        for _ in 0..20 {
            let [x, y] = flat::pair([(); 2].map(|()| dice.pick(&Kind::ALL)), dice);
            faults
                .lock()
                .unwrap()
                .extend(oracle.judged(x.into(), y.into(), 0).err());
        }
    });
    let faults = faults.into_inner().unwrap();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn every_length_through_several_vectors() {
    let dice = &mut Dice::seeded(1);
    for function in Function::all() {
        let oracle = Oracle::new(function, Settings::default());
        for kinds in type_pairs(function) {
            // Booleans go 64 to a word.
            let longest = if kinds == [Kind::Bool; 2] {
                3 * 64
            } else {
                2 * LANES
            };
            for &form in Form::of(&oracle) {
                let palettes = Palette::of_kinds(&oracle, kinds, 1 << 20, dice);
                for len in (0..=longest + 1).chain([47, 48, 49, 63, 64, 65, 129]) {
                    let case = flat::painted(&palettes, form, len, dice);
                    let (trial, [x, y]) = (Trial::new(&oracle, &case), stored(&case, kinds, dice));
                    let _ = trial.on_every_tier(&x, &y);
                    match dice.below(8) {
                        0 => trial.with_buffers(&x, &y, dice),
                        1 => drop(trial.by_value([x, y], dice)),
                        _ => {}
                    }
                }
            }
        }
    }
}

#[test]
fn a_special_value_in_every_lane() {
    let dice = &mut Dice::seeded(2);
    for function in Function::all() {
        let oracles = both_modes().map(|settings| Oracle::new(function, settings));
        for kinds in type_pairs(function) {
            let palettes = Palette::of_kinds(&oracles[0], kinds, 1 << 20, dice);
            for side in usize::from(!function.is_dyadic())..2 {
                // Each special value meets every lane beside its own type, and two beside others.
                let lanes = if kinds[0] == kinds[1] || !function.is_dyadic() {
                    LANES + 3
                } else {
                    2
                };
                for special in specials(kinds[side]) {
                    let first = dice.below(LANES + 3);
                    for lane in (first..first + lanes).map(|lane| lane % (LANES + 3)) {
                        let oracle = &oracles[dice.below(2)];
                        let form = dice.pick(Form::of(oracle));
                        let other_is_scalar = form == [Form::ScalarRight, Form::ScalarLeft][side];
                        let form = if other_is_scalar { form } else { Form::Vectors };
                        let mut case = flat::painted(&palettes, form, LANES + 3, dice);
                        flat::put([&mut case.x, &mut case.y][side], lane, special);
                        let [x, y] = stored(&case, kinds, dice);
                        let _ = Trial::new(oracle, &case).on_every_tier(&x, &y);
                    }
                }
            }
        }
    }
}

/// A scalar operand's value may choose the kernel.
#[test]
fn every_special_value_as_a_scalar_operand() {
    let dice = &mut Dice::seeded(3);
    for function in Function::all()
        .into_iter()
        .filter(|function| function.is_dyadic())
    {
        let settings = Settings {
            ieee: true,
            ..Settings::default()
        };
        let oracle = Oracle::new(function, settings);
        for kinds in type_pairs(function) {
            for side in 0..2 {
                let others = specials(kinds[1 - side]);
                for special in specials(kinds[side]) {
                    let vector = Value::vector((0..LANES + 3).map(|_| dice.pick(&others)));
                    let mut case = Case::new(vector.clone(), vector);
                    *[&mut case.x, &mut case.y][side] = special.into();
                    let [x, y] = stored(&case, kinds, dice);
                    let _ = Trial::new(&oracle, &case).on_every_tier(&x, &y);
                }
            }
        }
    }
}

#[test]
fn random_lanes_with_every_kind_of_output() {
    for_all(2500, properties::kernels);
}
