//! What a kernel knows besides its operands.

/// The settings that results depend on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Settings {
    /// `⎕CT`, from 0 to 2⁻³².
    pub tolerance: f64,
    /// `⎕DIV←1`: anything divided by zero is zero.
    pub zero_for_division_by_zero: bool,
    /// Infinities and NaNs are results, not errors.
    pub ieee: bool,
    /// `⎕IO`, 0 or 1.
    pub origin: u8,
    /// Names the random stream that roll draws from.
    pub roll_key: u64,
    /// The place in that stream of the first element at hand.
    pub position: u64,
}

impl Settings {
    /// APL's defaults.
    pub const DEFAULT: Self = Self {
        tolerance: 1e-14,
        zero_for_division_by_zero: false,
        ieee: false,
        origin: 1,
        roll_key: 0,
        position: 0,
    };

    /// The settings for the element `count` places further on.
    #[inline(always)]
    #[must_use]
    pub fn advanced(&self, count: usize) -> Self {
        Self {
            position: self.position.wrapping_add(count as u64),
            ..*self
        }
    }
}
