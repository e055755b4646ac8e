//! The settings that change a function's value.

/// The implicit arguments of the scalar functions.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Settings {
    /// `⎕CT`, from 0 to `2*¯32`.
    pub tolerance: f64,
    /// `⎕DIV←1`: dividing by 0 gives 0.
    pub divide_by_zero_is_zero: bool,
    /// `⎕IO`, 0 or 1.
    pub origin: usize,
    /// Whether infinite and NaN results pass through.
    pub ieee: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            tolerance: 1e-14,
            divide_by_zero_is_zero: false,
            origin: 1,
            ieee: false,
        }
    }
}
