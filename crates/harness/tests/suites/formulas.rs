//! Fused expressions and the notation against the reference.

use pervade_harness::properties;

use crate::for_all;

#[test]
fn fused_expressions_agree_with_the_reference() {
    for_all(700, properties::fused);
}

#[test]
fn written_formulas_agree_with_the_reference() {
    for_all(400, properties::written);
}
