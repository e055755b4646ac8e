//! One combination of function, types, operand form and luck, and its neighbours.

use std::fmt;
use std::hint::black_box;
use std::time::{Duration, Instant};

use fastrand::Rng;
use pervade::{Array, Complex64, Context, Dyadic, IntoOperand, Monadic, Result};

use super::domain::{Domain, Type};
use super::luck::{Mishap, Place};
use crate::data::ragged_offsets;
use crate::size::MEAN_ROW;

/// Enough to hide the cost of a call, and few enough to stay in the second-level cache.
pub const LEN: usize = 8192;
const EFFORT: Duration = Duration::from_micros(400);

/// The headings under which cliffs are listed.
pub const KINDS: [&str; 4] = [
    "Types",
    "Operand forms",
    "Bad luck in the last element",
    "Bad luck in one element of ten",
];

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Function {
    Monadic(Monadic),
    Dyadic(Dyadic),
    /// Circular with this scalar on its left.
    Circle(i32),
}

impl Function {
    pub fn all() -> Vec<Self> {
        let monadic = Monadic::ALL.iter().copied().map(Self::Monadic);
        let dyadic = Dyadic::ALL.iter().copied().map(Self::Dyadic);
        monadic
            .chain(dyadic)
            .chain((-12..=12).map(Self::Circle))
            .collect()
    }

    fn is_dyadic(self) -> bool {
        matches!(self, Self::Dyadic(_))
    }
}

impl fmt::Display for Function {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Monadic(function) => write!(f, "{function}"),
            Self::Dyadic(function) => write!(f, "{function}"),
            Self::Circle(code) => write!(f, "circular({code})"),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Form {
    Vectors,
    /// The right argument is passed by value, and so lends its buffer.
    Donated,
    Ragged,
    ScalarLeft,
    ScalarRight,
    /// Four elements against rows of 4.
    AxisLast,
    /// One element for each row of 4.
    AxisFirst,
    /// One element for each ragged row.
    PerRow,
}

impl Form {
    const MONADIC: &[Self] = &[Self::Vectors, Self::Donated, Self::Ragged];
    const EXTENDING: &[Self] = &[
        Self::ScalarLeft,
        Self::ScalarRight,
        Self::AxisLast,
        Self::AxisFirst,
        Self::PerRow,
    ];

    fn lengths(self) -> [usize; 2] {
        match self {
            Self::Vectors | Self::Donated | Self::Ragged => [LEN, LEN],
            Self::ScalarLeft => [1, LEN],
            Self::ScalarRight => [LEN, 1],
            Self::AxisLast => [4, LEN],
            Self::AxisFirst => [LEN / 4, LEN],
            Self::PerRow => [LEN / MEAN_ROW, LEN],
        }
    }

    fn arrange(self, [x, y]: [Array; 2]) -> Result<[Array; 2]> {
        let ragged = |values| Array::from_offsets(ragged_offsets(LEN), values);
        Ok(match self {
            Self::Vectors | Self::Donated => [x, y],
            Self::Ragged => [ragged(x)?, ragged(y)?],
            Self::ScalarLeft => [x.with_shape(&[])?, y],
            Self::ScalarRight => [x, y.with_shape(&[])?],
            Self::AxisLast | Self::AxisFirst => [x, y.with_shape(&[LEN / 4, 4])?],
            Self::PerRow => [x, ragged(y)?],
        })
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Trial {
    pub function: Function,
    /// Left and right, which are the same where there is no left argument.
    types: [Type; 2],
    form: Form,
    luck: Option<(Mishap, Place)>,
}

impl Trial {
    pub fn all(function: Function) -> Vec<Self> {
        let [left, right] = Domain::both(function);
        let extending = if function.is_dyadic() {
            Form::EXTENDING
        } else {
            &[]
        };
        let mut trials = Vec::new();
        for types in Type::ALL
            .into_iter()
            .flat_map(|x| Type::ALL.map(|y| [x, y]))
        {
            let [x, y] = types;
            if !(left.admits(x) && right.admits(y) && (function.is_dyadic() || x == y)) {
                continue;
            }
            let trial = |form, luck| Self {
                function,
                types,
                form,
                luck,
            };
            trials.extend(
                Form::MONADIC
                    .iter()
                    .chain(extending)
                    .map(|&form| trial(form, None)),
            );
            for mishap in Mishap::ALL {
                if x == y && mishap.arguments(function, y).is_some() {
                    for form in [Form::Vectors, Form::Donated] {
                        trials.extend(Place::ALL.map(|place| trial(form, Some((mishap, place)))));
                    }
                }
            }
        }
        trials
    }

    pub fn kind(self) -> &'static str {
        match (self.luck, self.form) {
            (None, Form::Vectors) => KINDS[0],
            (None, _) => KINDS[1],
            (Some((_, Place::Last)), _) => KINDS[2],
            (Some((_, Place::OneInTen)), _) => KINDS[3],
        }
    }

    /// Trials that differ in one respect, and have no reason to be faster.
    pub fn neighbours(self) -> Vec<Self> {
        let both = |kind| Self {
            types: [kind; 2],
            luck: None,
            ..self
        };
        let [x, y] = self.types;
        match (self.luck, self.form) {
            // Most vectors of lanes then have a complex one.
            (Some((Mishap::Complex, Place::OneInTen)), _) => vec![both(Type::Complex)],
            (Some(_), _) => vec![Self { luck: None, ..self }],
            (None, Form::Vectors) if x != y => vec![both(x.max(y))],
            (None, Form::Vectors) => std::iter::successors(y.wider(), |kind| kind.wider())
                .map(both)
                .collect(),
            (None, _) => vec![Self {
                form: Form::Vectors,
                ..self
            }],
        }
    }

    /// Everything but the function, in words.
    pub fn operands(self) -> String {
        let [x, y] = self.types;
        let types = match self.function.is_dyadic() {
            true => format!("{x:?} {y:?}"),
            false => format!("{y:?}"),
        };
        let luck = self
            .luck
            .map(|(mishap, place)| format!(", {} {}", mishap.name(), place.name()));
        format!("{types}, {:?}{}", self.form, luck.unwrap_or_default())
    }

    fn values(self) -> [Vec<Complex64>; 2] {
        let (domains, lengths) = (Domain::both(self.function), self.form.lengths());
        let random = &mut Rng::with_seed(1);
        let [mut x, mut y] = [0, 1].map(|side| -> Vec<_> {
            (0..lengths[side])
                .map(|_| domains[side].draw(self.types[side], random))
                .collect()
        });
        if let Some((mishap, place)) = self.luck
            && let Some([left, right]) = mishap.arguments(self.function, self.types[1])
        {
            for index in (0..LEN).filter(|&index| place.strikes(index, LEN, random)) {
                (x[index], y[index]) = (left.into(), right.into());
            }
        }
        [x, y]
    }

    fn call<'a>(self, context: &Context, x: &'a Array, y: impl IntoOperand<'a>) -> Result<Array> {
        match (self.function, self.form) {
            (Function::Monadic(function), _) => context.monadic(function, y),
            (Function::Circle(code), _) => context.circular(code, y),
            (Function::Dyadic(function), Form::AxisFirst) => {
                context.dyadic_axis(function, &[0], x, y)
            }
            (Function::Dyadic(function), Form::AxisLast) => {
                context.dyadic_axis(function, &[1], x, y)
            }
            (Function::Dyadic(function), _) => context.dyadic(function, x, y),
        }
    }

    /// The least of several calls' nanoseconds per element.
    pub fn time(self, context: &Context) -> Result<f64> {
        let ieee = matches!(self.luck, Some((Mishap::Nan, _)));
        let context = &context.clone().with_ieee(ieee).with_seed(1);
        let values = self.values();
        let store = |side: usize| self.types[side].store(&values[side]);
        let [x, y] = self.form.arrange([store(0), store(1)])?;
        let (mut least, mut calls, started) = (Duration::MAX, 0, Instant::now());
        while calls < 3 || started.elapsed() < EFFORT {
            let donor = (self.form == Form::Donated).then(|| store(1));
            let start = Instant::now();
            black_box(match donor {
                Some(donor) => self.call(context, &x, donor)?,
                None => self.call(context, &x, &y)?,
            });
            least = least.min(start.elapsed());
            calls += 1;
        }
        Ok(least.as_secs_f64() * 1e9 / LEN as f64)
    }
}

impl fmt::Display for Trial {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.function, self.operands())
    }
}

#[cfg(test)]
mod tests {
    use pervade::ElementType;

    use super::*;

    #[test]
    fn bad_luck_happens_where_it_is_meant_to_and_not_otherwise() -> Result<()> {
        let happens = |trial: Trial, mishap| -> Result<bool> {
            let [x, y] = trial.values().map(|values| trial.types[1].store(&values));
            let result = trial.call(&Context::new().with_seed(1), &x, &y)?;
            Ok(match mishap {
                Mishap::Complex => result.element_type() == Some(ElementType::Complex),
                _ => result.to_vec::<i32>().is_err(),
            })
        };
        for trial in Function::all().into_iter().flat_map(Trial::all) {
            if let Some((mishap @ (Mishap::Overflow | Mishap::Complex), _)) = trial.luck {
                assert!(happens(trial, mishap)?, "{trial}");
                assert!(
                    !happens(
                        Trial {
                            luck: None,
                            ..trial
                        },
                        mishap
                    )?,
                    "{trial}"
                );
            }
        }
        Ok(())
    }
}
