//! The names of the functions.

/// A scalar function of one argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Monadic {
    /// `+y`
    Conjugate,
    /// `-y`
    Negate,
    /// `×y`
    Direction,
    /// `÷y`
    Reciprocal,
    /// `|y`
    Magnitude,
    /// `⌊y`
    Floor,
    /// `⌈y`
    Ceiling,
    /// `*y`
    Exponential,
    /// `⍟y`
    NaturalLog,
    /// `○y`
    PiTimes,
    /// `!y`
    Factorial,
    /// `~y`
    Not,
    /// `?y`
    Roll,
    /// `∊y`
    Type,
}

impl Monadic {
    /// Every function.
    pub const ALL: [Self; 14] = [
        Self::Conjugate,
        Self::Negate,
        Self::Direction,
        Self::Reciprocal,
        Self::Magnitude,
        Self::Floor,
        Self::Ceiling,
        Self::Exponential,
        Self::NaturalLog,
        Self::PiTimes,
        Self::Factorial,
        Self::Not,
        Self::Roll,
        Self::Type,
    ];
}

/// A scalar function of two arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Dyadic {
    /// `x+y`
    Add,
    /// `x-y`
    Subtract,
    /// `x×y`
    Multiply,
    /// `x÷y`
    Divide,
    /// `x|y`
    Residue,
    /// `x⌊y`
    Minimum,
    /// `x⌈y`
    Maximum,
    /// `x*y`
    Power,
    /// `x⍟y`
    Log,
    /// `x○y`
    Circle,
    /// `x!y`
    Binomial,
    /// `x∧y`
    And,
    /// `x∨y`
    Or,
    /// `x⍲y`
    Nand,
    /// `x⍱y`
    Nor,
    /// `x<y`
    Less,
    /// `x≤y`
    LessOrEqual,
    /// `x=y`
    Equal,
    /// `x≥y`
    GreaterOrEqual,
    /// `x>y`
    Greater,
    /// `x≠y`
    NotEqual,
}

impl Dyadic {
    /// Every function.
    pub const ALL: [Self; 21] = [
        Self::Add,
        Self::Subtract,
        Self::Multiply,
        Self::Divide,
        Self::Residue,
        Self::Minimum,
        Self::Maximum,
        Self::Power,
        Self::Log,
        Self::Circle,
        Self::Binomial,
        Self::And,
        Self::Or,
        Self::Nand,
        Self::Nor,
        Self::Less,
        Self::LessOrEqual,
        Self::Equal,
        Self::GreaterOrEqual,
        Self::Greater,
        Self::NotEqual,
    ];
}
