//! Which of four numbers each lane takes.

use super::LANES;

/// The indices of the two 32-bit halves of each lane's number, as x86's permutes want them.
#[derive(Clone, Copy)]
pub(crate) struct Picks(pub(super) [u8; 2 * LANES]);

impl Picks {
    /// Each lane takes its row's number, when rows have this length and the first lane is in
    /// this column.
    pub const fn along_rows(len: usize, column: usize) -> Self {
        let (mut halves, mut half) = ([0; 2 * LANES], 0);
        while half < halves.len() {
            halves[half] = (2 * ((column + half / 2) / len) + half % 2) as u8;
            half += 1;
        }
        Self(halves)
    }

    #[inline(always)]
    pub fn get(&self, lane: usize) -> usize {
        (self.0[2 * lane] / 2).into()
    }
}
