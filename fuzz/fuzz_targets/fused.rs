//! Fused expressions against the reference's steps.

#![no_main]

use pervade_harness::{Dice, properties};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| properties::fused(&mut Dice::loaded(bytes)));
