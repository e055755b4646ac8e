//! Irregular trees, ragged arrays, Axis and reductions, in every storage, against the reference.

#![no_main]

use pervade_harness::{Dice, properties};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| properties::structures(&mut Dice::loaded(bytes)));
