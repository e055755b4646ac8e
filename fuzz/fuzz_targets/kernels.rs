//! Every function's kernels, on every tier, against the reference.

#![no_main]

use pervade_harness::{Dice, properties};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| properties::kernels(&mut Dice::loaded(bytes)));
