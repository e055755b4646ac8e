//! Formulas as fused expressions and as text.

use std::fmt::{self, Write};

use pervade::notation::Session;
use pervade::{Array, Complex64, Context, Dyadic, Expr, Monadic};
use pervade_reference::{Error, Value};

use super::{Zeros, anywhere, difference, outcome_difference};
use crate::generate::formula::{Formula, Step};
use crate::generate::text::literal;
use crate::storage::{Layout, number, read, store};
use crate::{Dice, Function, context};

const NAMES: [&str; 4] = ["a", "b", "c", "d"];

impl Formula {
    fn expected(&self) -> &Result<Value, Error> {
        self.outcomes.last().unwrap()
    }

    fn zeros(&self) -> Zeros {
        match self.steps.last() {
            Some(Step::Apply(Function::Monadic(Monadic::Conjugate), ..)) => Zeros::Alike,
            _ => Zeros::Signed,
        }
    }

    /// Builds the last step from the inputs up.
    fn fold<T>(&self, inputs: Vec<T>, apply: impl Fn(Function, &T, &T) -> T) -> T {
        let mut built = inputs;
        for step in &self.steps {
            if let &Step::Apply(function, x, y) = step {
                built.push(apply(function, &built[x], &built[y]));
            }
        }
        built.pop().unwrap()
    }
}

/// Checks the formula as an [`Expr`]: fresh, into a buffer, and under a reduction.
pub fn fused(formula: &Formula, dice: &mut Dice) {
    for layout in [Layout::Ragged, Layout::Any] {
        let arrays: Vec<_> = formula
            .inputs()
            .map(|value| store(value, layout, dice))
            .collect();
        let inputs: Vec<_> = NAMES.into_iter().zip(&arrays).collect();
        let leaves = inputs.iter().map(|&(name, array)| match dice.one_in(4) {
            true => Expr::from(array.clone()),
            false => Expr::input(name),
        });
        let expr = formula.fold(leaves.collect(), |function, x, y| match function {
            Function::Monadic(f) => Expr::monadic(f, y.clone()),
            Function::Dyadic(f) => Expr::dyadic(f, x.clone(), y.clone()),
        });
        let contexts = [(); 3].map(|()| anywhere(context(&formula.settings), dice));
        let outcome = contexts[0].evaluate(&expr, &inputs);
        let fault = outcome_difference(&outcome, formula.expected(), formula.zeros())
            .or_else(|| into_buffer(formula, &contexts[1], &expr, &inputs))
            .or_else(|| reduced(outcome, &contexts[2], &expr, &inputs, dice));
        if let Some(fault) = fault {
            panic!("{fault}\n{expr:?}\n{:?}\n{inputs:?}", formula.settings);
        }
    }
}

fn into_buffer(
    formula: &Formula,
    context: &Context,
    expr: &Expr,
    inputs: &[(&str, &Array)],
) -> Option<String> {
    let leaves = formula.expected().as_ref().ok()?.leaves();
    let mut out = vec![Complex64::I; leaves.len()];
    let outcome = context.evaluate_into(expr, inputs, &mut out);
    let right = match leaves.iter().all(|&leaf| number(leaf).is_some()) {
        true => {
            let same = |(&z, &leaf): (&Complex64, _)| formula.zeros().same(z.into(), leaf);
            outcome.is_ok() && out.iter().zip(&leaves).all(same)
        }
        false => outcome.is_err(),
    };
    (!right).then(|| format!("into a buffer: {outcome:?} and {out:?}"))
}

/// Reducing as the last step gives the bits and the error of reducing the result.
fn reduced(
    unreduced: pervade::Result<Array>,
    context: &Context,
    expr: &Expr,
    inputs: &[(&str, &Array)],
    dice: &mut Dice,
) -> Option<String> {
    let any = dice.pick(Dyadic::ALL);
    let function = dice.pick(&[Dyadic::Add, Dyadic::Multiply, Dyadic::Maximum, any]);
    let (expr, apart) = match dice.below(3) {
        2 => (
            expr.reduce_rows(function),
            unreduced.and_then(|y| context.reduce_rows(function, y)),
        ),
        axis => (
            expr.reduce(function, axis),
            unreduced.and_then(|y| context.reduce(function, y, axis)),
        ),
    };
    let fault = match (context.evaluate(&expr, inputs), apart) {
        (Ok(fused), Ok(apart)) => difference(&fused, &read(&apart), Zeros::Alike),
        (Err(fused), Err(apart)) if fused == apart => None,
        (fused, apart) => Some(format!("{fused:?}, not {apart:?}")),
    };
    fault.map(|fault| format!("{expr:?}: {fault}"))
}

/// Checks the formula as one statement, with its inputs as variables or literals.
pub fn written(formula: &Formula, dice: &mut Dice) {
    let mut session = Session::new(anywhere(context(&formula.settings), dice));
    let inputs = NAMES
        .into_iter()
        .zip(formula.inputs())
        .map(|(name, value)| {
            session.set(name, store(value, Layout::Any, dice)).unwrap();
            let is_literal = value.items().len() < 50 && dice.one_in(2);
            is_literal
                .then(|| literal(value))
                .flatten()
                .unwrap_or_else(|| name.into())
        });
    let text = formula.fold(inputs.collect(), |function, x, y| match function {
        Function::Monadic(f) => format!("{}{y}", f.glyph()),
        Function::Dyadic(f) => format!("({x}){}{y}", f.glyph()),
    });
    // Written out twice, a roll would be made twice.
    if text.matches('?').count() > 1 {
        return;
    }
    let outcome = session.execute(&text).map_err(pervade::Error::from);
    let fault = outcome_difference(
        &outcome.map(Option::unwrap),
        formula.expected(),
        formula.zeros(),
    );
    if let Some(fault) = fault {
        panic!("{fault}\n{text}\n{session:?}");
    }
}

/// Any text at all runs or is refused, and whatever it gives can be shown.
pub fn any_text(text: &str) {
    let mut session = Session::new(Context::new().with_seed(1));
    let _ = text.parse::<Expr>();
    let statements = match session.parse(text) {
        Ok(statements) => statements,
        Err(error) => return assert!(!error.to_string().is_empty()),
    };
    for statement in statements {
        match session.run(&statement) {
            Err(error) => assert!(error.column() <= text.len(), "{error} in {text}"),
            Ok(None) => {}
            Ok(Some(value)) => {
                for shown in [false, true]
                    .map(|boxed| session.format(&value, boxed))
                    .iter()
                    .flatten()
                {
                    let _ = write!(Page(1 << 14), "{shown}");
                }
            }
        }
    }
}

/// Takes this many bytes, and then fails as a closed pipe does.
struct Page(usize);

impl Write for Page {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.0 = self.0.checked_sub(text.len()).ok_or(fmt::Error)?;
        Ok(())
    }
}
