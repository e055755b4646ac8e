//! Sums up the particles of each collision. An Arrow list is a ragged array, so the columns
//! go in and out without a copy.
//!
//! `cargo run --release --features arrow --example particle_momenta`

use arrow_array::ListArray;
use arrow_array::types::Float64Type;
use pervade::{Array, Context, Dyadic, Expr};

/// In GeV.
const MUON_MASS: f64 = 0.105_658;

fn column(events: [&[f64]; 4]) -> pervade::Result<Array> {
    let rows = events.map(|particles| Some(particles.iter().copied().map(Some)));
    Array::from_arrow(&ListArray::from_iter_primitive::<Float64Type, _, _>(rows))
}

fn main() -> pervade::Result<()> {
    let px = column([&[30.1, -29.4], &[], &[4.2, -1.1, 12.5], &[-0.9, 1.0]])?;
    let py = column([&[25.3, -26.0], &[], &[-3.3, 8.0, 19.1], &[1.2, -1.1]])?;
    let pz = column([&[23.9, -22.2], &[], &[40.2, -7.7, 3.0], &[0.4, -0.5]])?;
    let calibration = Array::from(vec![1.0, 1.0, 0.98, 1.02]);
    let inputs = [
        ("px", &px),
        ("py", &py),
        ("pz", &pz),
        ("calibration", &calibration),
    ];

    // One number for each event scales all of its particles.
    let [px, py, pz] =
        ["px", "py", "pz"].map(|name| Expr::input(name) * Expr::input("calibration"));
    let square = |value: &Expr| value * value;
    let transverse = (square(&px) + square(&py)).power(0.5);
    let energy = (square(&px) + square(&py) + square(&pz) + MUON_MASS * MUON_MASS).power(0.5);
    let total = |each: &Expr| square(&each.reduce_rows(Dyadic::Add));
    let mass = (total(&energy) - total(&px) - total(&py) - total(&pz)).power(0.5);
    let hard = transverse.greater(20).reduce_rows(Dyadic::Add);

    let context = Context::new();
    println!(
        "particles over 20 GeV: {}",
        context.evaluate(&hard, &inputs)?
    );
    println!("invariant masses: {}", context.evaluate(&mass, &inputs)?);
    let momenta = context.evaluate(&transverse, &inputs)?.to_arrow()?;
    println!("transverse momenta: {momenta:?}");
    Ok(())
}
