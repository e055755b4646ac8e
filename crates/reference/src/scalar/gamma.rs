//! Factorial and binomial, by Stirling's series and the reflection `(!y)×!-y ←→ (○y)÷1○○y`.

use num_complex::Complex64;

use super::is_whole;
use crate::wide::{Wide, WideComplex};

pub fn factorial(y: Complex64) -> WideComplex {
    if y == f64::INFINITY.into() {
        y.into()
    } else if !y.is_finite() || is_pole(y) {
        f64::NAN.into()
    } else if is_integer(y) && y.re <= 170.0 {
        (1..=y.re as u8).fold(WideComplex::ONE, |product, n| product * f64::from(n))
    } else if y.re < 0.0 {
        let y = WideComplex::from(y);
        exp(ln_reflection(y, y.re) - ln_factorial(-y), y.is_real())
    } else {
        exp(ln_factorial(y.into()), y.im == 0.0)
    }
}

/// `(!y)÷(!x)×!y-x`
pub fn binomial(x: Complex64, y: Complex64) -> WideComplex {
    if is_integer(x) && is_integer(y) {
        return integer_binomial(x.re, y.re).into();
    }
    if !x.is_finite() || !y.is_finite() || is_pole(y) {
        return f64::NAN.into();
    }
    let (all, chosen) = (WideComplex::from(y), WideComplex::from(x));
    let rest = all - chosen;
    // A whole part would swamp a tiny fraction in `rest` itself.
    let fraction = Wide::from(y.re - y.re.round()) - (x.re - x.re.round());
    let odd = (y.re.round() % 2.0).abs() != (x.re.round() % 2.0).abs();
    if is_pole(x) || y.re < x.re && rest.is_real() && fraction == fraction.round() {
        return WideComplex::ZERO;
    }
    let negative = |z: WideComplex| z.re < Wide::ZERO;
    let reflection = |z, (fraction, odd): (Wide, bool)| {
        if negative(z) {
            ln_reflection(z, fraction) + WideComplex::new(Wide::ZERO, Wide::PI * f64::from(odd))
        } else {
            WideComplex::ZERO
        }
    };
    let (chosen_turns, rest_turns) = ((chosen.re, false), (fraction, odd));
    // Far from the real axis Stirling's series needs no reflection, whose huge terms would cancel.
    for (small, turns, large) in [(chosen, chosen_turns, rest), (rest, rest_turns, chosen)] {
        if large.im.abs() > small.abs().scale(1) + 100.0 {
            let ln_small = if negative(small) {
                -ln_factorial(-small)
            } else {
                ln_factorial(small)
            };
            return exp(
                ln_rise(large, small) - ln_small - reflection(small, turns),
                false,
            );
        }
    }
    let reflections = reflection(all, (all.re, false))
        - reflection(chosen, chosen_turns)
        - reflection(rest, rest_turns);
    // Once the negative ones are reflected, one of the three is still the sum of the other two.
    let factorials = match (negative(all), negative(chosen), negative(rest)) {
        (_, false, false) => ln_arrangements(chosen, rest),
        (_, true, true) => -ln_arrangements(-chosen, -rest),
        (false, false, true) => -ln_arrangements(all, -rest),
        (false, true, false) => -ln_arrangements(all, -chosen),
        (true, false, true) => ln_arrangements(-all, chosen),
        (true, true, false) => ln_arrangements(-all, rest),
    };
    exp(reflections + factorials, all.is_real() && chosen.is_real())
}

/// The limit of the quotient, where poles meet.
fn integer_binomial(x: f64, y: f64) -> Wide {
    let sign = |n: f64| if n % 2.0 == 0.0 { 1.0 } else { -1.0 };
    let (chosen, all) = (Wide::from(x), Wide::from(y));
    match (x < 0.0, y < 0.0, y < x) {
        (false, false, false) => arrangements(chosen, all - chosen),
        (false, true, _) => arrangements(chosen, -all - 1.0) * sign(x),
        (true, true, false) => arrangements(all - chosen, -all - 1.0) * sign(x) * sign(y),
        _ => Wide::ZERO,
    }
}

/// `(!a+b)÷(!a)×!b` for whole numbers.
fn arrangements(a: Wide, b: Wide) -> Wide {
    let (fewer, more) = if a < b { (a, b) } else { (b, a) };
    // Each factor is at least 2, so 1,100 of them have overflowed `f64` whatever follows.
    let factors = (1..=fewer.to_f64().min(1100.0) as u16).map(f64::from);
    factors.fold(Wide::ONE, |product, n| product * (more + n) / n)
}

/// `⍟(!a+b)÷(!a)×!b`, where neither real part is negative.
fn ln_arrangements(a: WideComplex, b: WideComplex) -> WideComplex {
    let (fewer, more) = if a.abs() < b.abs() { (a, b) } else { (b, a) };
    if more.abs() > fewer.abs().scale(1) + 100.0 {
        ln_rise(more, fewer) - ln_factorial(fewer)
    } else {
        ln_factorial(a + b) - ln_factorial(a) - ln_factorial(b)
    }
}

/// `⍟(!large+small)÷!large`: Stirling's series for both, with the huge terms cancelled by hand.
fn ln_rise(large: WideComplex, small: WideComplex) -> WideComplex {
    let sum = large + small;
    (large + 0.5) * (small / large).ln_1p() + small * (sum.ln() - 1.0) + stirling_tail(sum)
        - stirling_tail(large)
}

/// `⍟!y`, where the real part is not negative.
fn ln_factorial(mut y: WideComplex) -> WideComplex {
    let mut skipped = WideComplex::ONE;
    while y.re.to_f64() < 25.0 {
        y = y + 1.0;
        skipped = skipped * y;
    }
    (y + 0.5) * y.ln() - y + Wide::PI.scale(1).ln().scale(-1) + stirling_tail(y) - skipped.ln()
}

fn stirling_tail(y: WideComplex) -> WideComplex {
    /// The Bernoulli numbers B₂ to B₁₄, as fractions.
    const BERNOULLI: [(f64, f64); 7] = [
        (1.0, 6.0),
        (-1.0, 30.0),
        (1.0, 42.0),
        (-1.0, 30.0),
        (5.0, 66.0),
        (-691.0, 2730.0),
        (7.0, 6.0),
    ];
    let (mut sum, mut power) = (WideComplex::ZERO, y);
    for (k, (numerator, denominator)) in (1..).zip(BERNOULLI) {
        sum = sum
            + WideComplex::from(numerator)
                / (power * (denominator * f64::from(2 * k * (2 * k - 1))));
        power = power * y * y;
    }
    sum
}

/// `⍟(○y)÷1○○y`, given any number that differs from the real part of `y` by an even integer.
fn ln_reflection(y: WideComplex, modulo_2: Wide) -> WideComplex {
    let height = y.im * Wide::PI;
    // Beyond 50 the sine is one exponential, whose further growth is added to the logarithm.
    let capped = if height.to_f64().abs() > 50.0 {
        50f64.copysign(height.to_f64()).into()
    } else {
        height
    };
    let ((sin, cos), (sinh, cosh)) = (modulo_2.sin_cos_pi(), capped.sinh_cosh());
    (y * Wide::PI / WideComplex::new(sin * cosh, cos * sinh)).ln() - (height - capped).abs()
}

/// The exponential. The logarithm of a `real` result has a multiple of π as its imaginary part.
fn exp(ln: WideComplex, real: bool) -> WideComplex {
    let half_turns = ln.im / Wide::PI;
    WideComplex::polar(
        ln.re.exp(),
        if real { half_turns.round() } else { half_turns }.sin_cos_pi(),
    )
}

fn is_integer(y: Complex64) -> bool {
    y.im == 0.0 && is_whole(y)
}

fn is_pole(y: Complex64) -> bool {
    is_integer(y) && y.re < 0.0
}
