//! `~y`, `x⍲y` and `x⍱y`, and the kernel for any function of Booleans.

use super::prelude::*;
use crate::driver::Packed;
use crate::tolerance;

pub(crate) static NOT: Definition = Definition {
    real: by_table::<0b0101, _>,
    complex: by_table::<0b0101, _>,
    ladder: |_, _| ladder![Truth<0b0101>],
    weight: 1,
};

pub(crate) static NAND: Definition = Definition {
    real: by_table::<0b0111, _>,
    complex: by_table::<0b0111, _>,
    ladder: |_, _| ladder![Truth<0b0111>],
    weight: 1,
};

pub(crate) static NOR: Definition = Definition {
    real: by_table::<0b0001, _>,
    complex: by_table::<0b0001, _>,
    ladder: |_, _| ladder![Truth<0b0001>],
    weight: 1,
};

fn by_table<const TABLE: u8, T: Into<Complex64>>(x: T, y: T, settings: &Settings) -> Answer {
    let bit = |value: T| match tolerance::as_integer(Cx::from(value.into()), settings.tolerance) {
        Some(0.0) => Ok(0),
        Some(1.0) => Ok(1),
        _ => Err(Fault("only 0 and 1 are Boolean")),
    };
    Ok(f64::from(TABLE >> (2 * bit(x)? + bit(y)?) & 1).into())
}

kernel! {
    /// The function whose value at `x` and `y` is bit `2x+y` of `TABLE`, on whole words.
    pub(crate) light Truth<V, const TABLE: u8>(x: Packed, y: Packed, _) -> Packed {
        let [neither, only_y, only_x, both] = const {
            let mut rows = [0; 4];
            let mut row = 0;
            while row < 4 {
                rows[row] = if TABLE >> row & 1 == 1 { u64::MAX } else { 0 };
                row += 1;
            }
            rows
        };
        let without_x = (y & only_y) | (!y & neither);
        let with_x = (y & both) | (!y & only_x);
        (without_x ^ (x & (without_x ^ with_x)), false)
    }
}
