//! Sixteen rows of three numbers, laid out both for permutes and for loads.

use super::Real;

#[repr(C, align(32))]
pub(crate) struct Table {
    #[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
    pub(super) rows: [[f64; 4]; 16],
    columns: [[f64; 16]; 3],
}

impl Table {
    pub const fn of_columns(columns: [[f64; 16]; 3]) -> Self {
        let (mut rows, mut row) = ([[0.0; 4]; 16], 0);
        while row < rows.len() {
            rows[row] = [columns[0][row], columns[1][row], columns[2][row], 0.0];
            row += 1;
        }
        Self { rows, columns }
    }

    #[inline(always)]
    pub fn by_columns<V: Real>(&self, index: V::Word) -> [V; 3] {
        let [first, second, third] = &self.columns;
        [
            V::lookup(first, index),
            V::lookup(second, index),
            V::lookup(third, index),
        ]
    }
}
