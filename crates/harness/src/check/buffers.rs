//! Results written into the caller's memory, apart from the arguments or over one.

use pervade::{Array, Complex64, Context, ErrorKind, InPlace, IntoOperand, Output};
use pervade_reference::{Scalar, Value};

use super::compare::{Zeros, is};
use super::{Trial, anywhere, located};
use crate::storage::{Kind, number};
use crate::{Dice, Function, context};

/// Elements on each side of an output, which must come through untouched.
const GUARD: usize = 9;

/// Which argument the output holds at first.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Over {
    Neither,
    Left,
    Right,
}

/// One call that writes into a buffer.
struct Write<'a> {
    context: Context,
    arguments: [&'a Array; 2],
    over: Over,
    /// What the output holds at first.
    old: Vec<Complex64>,
    kind: Kind,
    offset: usize,
}

impl Trial<'_> {
    /// Checks output into a buffer, and over each argument that has the result's shape. The
    /// buffer is usually just wide enough, and otherwise of any type.
    pub fn with_buffers(&self, x: &Array, y: &Array, dice: &mut Dice) {
        let results = self.oracle.every_leaf(self.case);
        let numbers = results.iter().flatten().flatten().copied();
        let needed = widest(numbers.filter_map(number).map(plain));
        for over in [Over::Neither, Over::Left, Over::Right] {
            let len = results.as_ref().map_or(3, Vec::len);
            let Some(old) = self.old_contents(over, len) else {
                continue;
            };
            let kind = if dice.one_in(3) {
                dice.pick(&Kind::ALL)
            } else {
                needed
            };
            let write = Write {
                context: anywhere(context(&self.oracle.settings), dice),
                arguments: [x, y],
                over,
                kind: kind.max(widest(old.iter().copied())),
                old,
                offset: dice.below(GUARD),
            };
            let (outcome, new) = self.write(&write);
            let fault = self.fault(&write, results.as_deref(), &outcome, &new);
            let way = format!("an output of {:?} over {over:?}", write.kind);
            self.report(&way, fault.map(|text| located(&text, &write.context)));
        }
    }

    fn old_contents(&self, over: Over, len: usize) -> Option<Vec<Complex64>> {
        let (x, y, dyadic) = (&self.case.x, &self.case.y, self.oracle.function.is_dyadic());
        let (own, other) = match over {
            Over::Neither => {
                return Some((0..len).map(|at| f64::from(at % 3 == 0).into()).collect());
            }
            Over::Left if dyadic => (x, y),
            Over::Left => return None,
            Over::Right => (y, if dyadic { x } else { y }),
        };
        let conforms = other.shape() == own.shape() || other.shape().is_empty();
        let fits = conforms && self.case.axes.is_none() && !own.shape().is_empty();
        flat_numbers(other).and(flat_numbers(own)).filter(|_| fits)
    }

    fn write(&self, write: &Write) -> (pervade::Result<()>, Vec<Complex64>) {
        match write.kind {
            Kind::Bool => self.write_as(write, |z| z.re == 1.0, |bit| f64::from(bit).into()),
            Kind::Int => self.write_as(write, |z| z.re as i32, |int| f64::from(int).into()),
            Kind::Real => self.write_as(write, |z| z.re, Complex64::from),
            Kind::Complex => self.write_as(write, |z| z, |z| z),
        }
    }

    fn write_as<T: Copy + PartialEq>(
        &self,
        write: &Write,
        narrow: fn(Complex64) -> T,
        widen: fn(T) -> Complex64,
    ) -> (pervade::Result<()>, Vec<Complex64>)
    where
        for<'o> &'o mut [T]: Output<'o>,
    {
        let guard = narrow(1.0.into());
        let places = write.offset..write.offset + write.old.len();
        let mut memory = vec![guard; places.start];
        memory.extend(write.old.iter().copied().map(narrow));
        memory.resize(places.end + GUARD, guard);
        let ([x, y], out) = (write.arguments, &mut memory[places.clone()]);
        let outcome = match write.over {
            Over::Neither => self.call_into(&write.context, x, y, out),
            Over::Left => self.call_into(&write.context, InPlace, y, out),
            Over::Right => self.call_into(&write.context, x, InPlace, out),
        };
        let new = memory.drain(places).map(widen).collect();
        let strayed = memory.iter().any(|&element| element != guard);
        self.report("an output", strayed.then(|| "written past an end".into()));
        (outcome, new)
    }

    fn call_into<'a, 'o>(
        &self,
        context: &Context,
        x: impl IntoOperand<'a>,
        y: impl IntoOperand<'a>,
        out: impl Output<'o>,
    ) -> pervade::Result<()> {
        match (self.oracle.function, &self.case.axes) {
            (Function::Monadic(f), _) => context.monadic_into(f, y, out),
            (Function::Dyadic(f), None) => context.dyadic_into(f, x, y, out),
            (Function::Dyadic(f), Some(axes)) => context.dyadic_axis_into(f, axes, x, y, out),
        }
    }

    /// After an error each element is old or right, and the first bad one is old.
    fn fault(
        &self,
        write: &Write,
        results: Option<&[Option<Scalar>]>,
        outcome: &pervade::Result<()>,
        new: &[Complex64],
    ) -> Option<String> {
        let fitting = |at: usize| {
            let result = number(results?[at]?)?;
            (Kind::of(plain(result)) <= write.kind).then_some(result)
        };
        let first_bad = (0..new.len()).find(|&at| fitting(at).is_none());
        let is_misfit = results
            .zip(first_bad)
            .is_some_and(|(results, at)| results[at].is_some());
        let right_outcome = match (outcome, &self.expected) {
            (Ok(()), expected) => expected.is_ok() && first_bad.is_none(),
            (Err(error), _) if is_misfit => error.kind() == ErrorKind::Domain,
            (Err(error), Err(wanted)) => is(error, wanted),
            (Err(_), Ok(_)) => false,
        };
        if !right_outcome {
            let wanted = self.expected.as_ref().err();
            return Some(format!("{outcome:?}, not {wanted:?} at leaf {first_bad:?}"));
        }
        let is_right = |at: usize| {
            fitting(at).is_some_and(|result| self.zeros().same(new[at].into(), result.into()))
        };
        let is_old = |at: usize| Zeros::Signed.same(new[at].into(), write.old[at].into());
        let wrong = (0..new.len()).find(|&at| !(is_right(at) || outcome.is_err() && is_old(at)))?;
        Some(format!(
            "[{wrong}] {}, not {:?}",
            new[wrong],
            fitting(wrong)
        ))
    }
}

/// Without ¯0, which fits any type as a result.
fn plain(z: Complex64) -> Complex64 {
    z + Complex64::ZERO
}

fn widest(numbers: impl Iterator<Item = Complex64>) -> Kind {
    numbers.map(Kind::of).max().unwrap_or(Kind::Bool)
}

fn flat_numbers(value: &Value) -> Option<Vec<Complex64>> {
    let as_number = |item: &Value| match item {
        Value::Scalar(scalar) => number(*scalar),
        _ => None,
    };
    if let Value::Empty { prototype, .. } = value {
        as_number(prototype)?;
    }
    value.items().iter().map(as_number).collect()
}
