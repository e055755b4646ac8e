//! Applies a function to raw numbers, for the accuracy sweep in `scripts/accuracy`.
//!
//! `evaluate NAME` reads records from standard input and writes one result for
//! each. A number is two native-endian `f64`s, its real and imaginary parts. A
//! record is `y` for a monadic function, and `x` then `y` for a dyadic one.
//! Infinities and NaNs pass through.

use std::error::Error;
use std::io::{self, Read, Write};
use std::process::ExitCode;

use pervade_kernels::{
    Complex64, Cpu, Dyadic, Function, Monadic, Operand, Plan, Settings, Slice, Writer,
};

/// One argument's values, stored as reals where they all are.
enum Column {
    Reals(Vec<f64>),
    Complexes(Vec<Complex64>),
}

impl Column {
    fn new(values: Vec<Complex64>) -> Self {
        if values.iter().all(|z| z.im == 0.0) {
            Self::Reals(values.iter().map(|z| z.re).collect())
        } else {
            Self::Complexes(values)
        }
    }

    fn operand(&self) -> Operand<'_> {
        Operand::Slice(match self {
            Self::Reals(values) => Slice::Real(values),
            Self::Complexes(values) => Slice::Complex(values),
        })
    }
}

fn function_named(name: &str) -> Option<Function> {
    let monadic = Monadic::ALL.iter().copied().map(Function::from);
    let dyadic = Dyadic::ALL.iter().copied().map(Function::from);
    monadic
        .chain(dyadic)
        .find(|function| function.name() == name)
}

fn run() -> Result<(), Box<dyn Error>> {
    let name = std::env::args().nth(1).ok_or("usage: evaluate NAME")?;
    let function = function_named(&name).ok_or(format!("no function is named {name}"))?;
    let arity = if matches!(function, Function::Dyadic(_)) {
        2
    } else {
        1
    };
    let mut bytes = Vec::new();
    io::stdin().read_to_end(&mut bytes)?;
    if !bytes.len().is_multiple_of(arity * size_of::<Complex64>()) {
        return Err("the input ends inside a record".into());
    }
    let numbers: Vec<Complex64> = bytemuck::pod_collect_to_vec(&bytes);
    let column = |at: usize| Column::new(numbers.chunks(arity).map(|record| record[at]).collect());
    let (left, right) = (column(0), column(arity - 1));
    let x = if arity == 2 {
        left.operand()
    } else {
        Operand::NONE
    };
    let y = right.operand();

    let settings = Settings {
        ieee: true,
        ..Settings::DEFAULT
    };
    let mut results = vec![Complex64::ZERO; numbers.len() / arity];
    Plan::new(function, x.form(), y.form(), Cpu::best())
        .run(
            &x,
            &y,
            results.len(),
            &mut Writer::over(&mut results),
            &settings,
        )
        .map_err(|stop| format!("record {} has no result: {:?}", stop.index, stop.outcome))?;
    Ok(io::stdout().write_all(bytemuck::cast_slice(&results))?)
}

fn main() -> ExitCode {
    if let Err(error) = run() {
        eprintln!("evaluate: {error}");
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}
