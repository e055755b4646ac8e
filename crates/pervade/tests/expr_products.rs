//! Products that a chain folds into the sum around them.

use pervade::{Array, Context, Expr, Tier};

macro_rules! formulas {
    ($a:ident, $b:ident, $c:ident) => {{
        let (first, product) = ($a / $c, $a * $b);
        [
            $a * 2.0 + ($b * 3.0 - $a * $c),
            $a * $b - &first,
            $a * $b + &first,
            // The earlier result, and then the product, are needed again.
            ($a * $b - &first) / &first,
            &first * $b + &first,
            (&product - &first) * &product,
        ]
    }};
}

#[test]
fn the_bits_are_those_of_separate_steps() {
    let column = |step: i32| {
        Array::from_iter((1..=203).map(|index| f64::from(index * step % 97) / 7.0 + 0.1))
    };
    let columns = [3, 5, 11].map(column);
    let ([a, b, c], [x, y, z]) = (&columns, &["a", "b", "c"].map(Expr::input));
    let (expected, fused) = (formulas!(a, b, c), formulas!(x, y, z));
    for &tier in Tier::ALL.iter().filter(|tier| tier.is_available()) {
        let context = Context::new().with_tier(tier).unwrap();
        for (expr, expected) in fused.iter().zip(&expected) {
            assert_eq!(
                &context
                    .evaluate(expr, &[("a", a), ("b", b), ("c", c)])
                    .unwrap(),
                expected,
                "{tier}"
            );
        }
    }
}
