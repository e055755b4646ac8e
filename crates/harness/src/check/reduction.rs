//! Reductions.

use pervade::Axis;
use pervade_reference::{Class, Error, Value, reduce_with};

use super::{Zeros, anywhere, outcome_difference};
use crate::function::reference_dyadic;
use crate::storage::{Layout, store};
use crate::{Dice, Function, Oracle, context};

/// Checks the oracle's dyadic function along each axis of `y`, and within its items.
pub fn every_line(oracle: &Oracle, y: &Value, dice: &mut Dice) {
    let (Function::Dyadic(f), settings) = (oracle.function, &oracle.settings) else {
        panic!("only a dyadic function reduces");
    };
    let leaf = |x, y| oracle.leaf(x, y, 0).ok_or(Class::Domain);
    let reduce = |axis, y: &Value| reduce_with(reference_dyadic(f), axis, y, settings, &leaf);
    let (array, context) = (
        store(y, Layout::Any, dice),
        anywhere(context(settings), dice),
    );
    let judge = |along: &str, outcome, expected| {
        // A lone item comes back as it is, or tidied.
        if let Some(fault) = outcome_difference(&outcome, &expected, Zeros::Alike) {
            panic!("{fault}\n{f} along {along}, {settings:?}\n{array:?}");
        }
    };
    judge(
        "the last axis",
        context.reduce(f, &array, Axis::Last),
        reduce(None, y),
    );
    for axis in 0..y.shape().len().saturating_sub(1) {
        let expected = reduce(Some((axis + settings.origin) as f64), y);
        judge(
            &format!("axis {axis}"),
            context.reduce(f, &array, axis),
            expected,
        );
    }
    if let Value::Array { shape, items } = y {
        let rows = items.iter().enumerate().map(|(index, row)| {
            reduce(None, row).map_err(|Error { class, path }| Error {
                class,
                path: [vec![index], path].concat(),
            })
        });
        let expected = rows
            .collect::<Result<_, _>>()
            .map(|rows| Value::array(shape.clone(), rows));
        judge("rows", context.reduce_rows(f, &array), expected);
    }
}
