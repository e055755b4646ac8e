//! Prices European calls by Black and Scholes: one fused expression over ndarray columns,
//! evaluated into the same buffer each time the rate moves.
//!
//! `cargo run --release --features ndarray --example option_pricing`

use std::f64::consts::TAU;

use ndarray::Array1;
use pervade::{Axis, Context, Dyadic, Expr, View};

/// The standard normal distribution function, to 1E¯12, by its series
/// `½ + φ(x)×(x + x³/3 + x⁵/(3×5) + …)`.
fn normal(x: &Expr) -> Expr {
    // Beyond 7 it is 0 or 1 to that accuracy, and the series would need more terms.
    let x = x.maximum(-7).minimum(7);
    let square = &x * &x;
    let series = (1..=90).rev().fold(Expr::from(1), |rest, term| {
        1 + &square * rest * (1.0 / f64::from(2 * term + 1))
    });
    0.5 + (&square * -0.5).exponential() * x * series / TAU.sqrt()
}

fn call_price() -> Expr {
    let [spot, strike, years, volatility, rate] =
        ["spot", "strike", "years", "volatility", "rate"].map(Expr::input);
    let discounted = strike * (-rate * &years).exponential();
    let deviation = volatility * years.power(0.5);
    let upper = (&spot / &discounted).natural_log() / &deviation + &deviation * 0.5;
    spot * normal(&upper) - discounted * normal(&(upper - deviation))
}

fn main() -> pervade::Result<()> {
    const OPTIONS: usize = 100_000;
    let strikes = Array1::linspace(100.0, 160.0, OPTIONS);
    let years = Array1::from_shape_fn(OPTIONS, |option| 1.0 + (option % 8) as f64 / 4.0);
    let volatilities = strikes.mapv(|strike| 0.2 + (strike - 100.0) / 1000.0);

    // The columns are read where they are.
    let [strikes, years, volatilities] = [
        View::try_from(strikes.view())?,
        View::try_from(years.view())?,
        View::try_from(volatilities.view())?,
    ];
    let (context, price) = (Context::new(), call_price());
    let count_dear = Expr::input("price")
        .greater(10)
        .reduce(Dyadic::Add, Axis::Last);
    let mut prices = Array1::<f64>::zeros(OPTIONS);
    for rate in [0.03, 0.04, 0.05] {
        let inputs = [
            ("spot", &100.into()),
            ("rate", &rate.into()),
            ("strike", &*strikes),
            ("years", &*years),
            ("volatility", &*volatilities),
        ];
        context.evaluate_into(&price, &inputs, &mut prices)?;
        let dear = context.evaluate(&count_dear, &[("price", &*View::try_from(prices.view())?)])?;
        let first = prices[0];
        println!("at a rate of {rate}, the first costs {first:.4}, and {dear} cost over 10");
    }
    Ok(())
}
