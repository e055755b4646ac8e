//! The lengths that are measured, in elements.

/// 1,024.
pub const K: usize = 1 << 10;
/// 1,048,576.
pub const M: usize = 1 << 20;
/// The mean length of a ragged row.
pub const MEAN_ROW: usize = 8;
/// The elements in 1M ragged rows.
pub const MILLION_ROWS: usize = MEAN_ROW * M;
/// The elements in 10M ragged rows.
pub const TEN_MILLION_ROWS: usize = 10 * MILLION_ROWS;
/// The lengths of a flat case.
pub const FLAT: [usize; 5] = [8, K, 64 * K, M, 16 * M];
/// Every length, which ragged cases have.
pub const ALL: [usize; 7] = [8, K, 64 * K, M, MILLION_ROWS, 16 * M, TEN_MILLION_ROWS];

/// A short name such as `64K`.
pub fn name(len: usize) -> String {
    match len {
        M.. => format!("{}M", len / M),
        K.. => format!("{}K", len / K),
        _ => len.to_string(),
    }
}

/// The length with this [`name`].
pub fn parse(text: &str) -> Result<usize, String> {
    ALL.into_iter()
        .find(|&len| name(len).eq_ignore_ascii_case(text))
        .ok_or_else(|| format!("use one of {}", ALL.map(name).join(", ")))
}
