//! The table of functions: one row each.

use std::fmt;

use crate::definition::Definition;
use crate::functions::*;

macro_rules! table {
    ($(#[$doc:meta])* $table:ident { $($(#[$row_doc:meta])* $row:ident $name:literal $glyph:literal $definition:path,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum $table {
            $($(#[$row_doc])* $row,)*
        }

        impl $table {
            /// Every one of them.
            pub const ALL: &'static [Self] = &[$(Self::$row),*];

            /// The English name, which is also that of the function in `pervade`.
            ///
            /// ```
            /// # use pervade_kernels::{Dyadic, Monadic};
            /// assert_eq!([Monadic::Negate.name(), Dyadic::Subtract.name()], ["negate", "subtract"]);
            /// ```
            pub const fn name(self) -> &'static str {
                match self { $(Self::$row => $name),* }
            }

            /// The APL glyph.
            ///
            /// ```
            /// # use pervade_kernels::{Dyadic, Monadic};
            /// assert_eq!([Monadic::Negate.glyph(), Dyadic::Subtract.glyph()], ['-', '-']);
            /// ```
            pub const fn glyph(self) -> char {
                match self { $(Self::$row => $glyph),* }
            }

            #[inline]
            fn definition(self) -> &'static Definition {
                match self { $(Self::$row => &$definition),* }
            }
        }

        impl fmt::Display for $table {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(self.name())
            }
        }

        impl From<$table> for Function {
            #[inline]
            fn from(function: $table) -> Self {
                Self::$table(function)
            }
        }
    };
}

table! {
    /// A scalar function of one argument, `y`.
    Monadic {
        /// `+` The complex conjugate; the identity on all else.
        Conjugate "conjugate" '+' conjugate::CONJUGATE,
        /// `-` `0-y`.
        Negate "negate" '-' subtract::NEGATE,
        /// `×` `y÷|y`, or 0 for 0.
        Direction "direction" '×' direction::DIRECTION,
        /// `÷` `1÷y`.
        Reciprocal "reciprocal" '÷' divide::RECIPROCAL,
        /// `|` The distance from zero.
        Magnitude "magnitude" '|' magnitude::MAGNITUDE,
        /// `⌊` Tolerant floor.
        Floor "floor" '⌊' floor::FLOOR,
        /// `⌈` Tolerant ceiling.
        Ceiling "ceiling" '⌈' floor::CEILING,
        /// `*` e to the power `y`.
        Exponential "exponential" '*' exponential::EXPONENTIAL,
        /// `⍟` The logarithm to base e.
        NaturalLog "natural_log" '⍟' logarithm::NATURAL_LOG,
        /// `○` π times `y`.
        PiTimes "pi_times" '○' pi_times::PI_TIMES,
        /// `!` Γ(y+1).
        Factorial "factorial" '!' factorial::FACTORIAL,
        /// `~` `1-y`, for 0 or 1.
        Not "not" '~' boolean::NOT,
        /// `?` A random index below `y`, or a random fraction for 0.
        Roll "roll" '?' roll::ROLL,
        /// `∊` 0 for each number, and a space for each character.
        TypeOf "type_of" '∊' type_of::TYPE_OF,
    }
}

table! {
    /// A scalar function of a left argument `x` and a right argument `y`.
    Dyadic {
        /// `+` The sum.
        Add "add" '+' add::ADD,
        /// `-` The difference.
        Subtract "subtract" '-' subtract::SUBTRACT,
        /// `×` The product.
        Multiply "multiply" '×' multiply::MULTIPLY,
        /// `÷` The quotient.
        Divide "divide" '÷' divide::DIVIDE,
        /// `|` `y` modulo `x`.
        Residue "residue" '|' residue::RESIDUE,
        /// `⌊` The lesser.
        Minimum "minimum" '⌊' extreme::MINIMUM,
        /// `⌈` The greater.
        Maximum "maximum" '⌈' extreme::MAXIMUM,
        /// `*` `x` to the power `y`.
        Power "power" '*' power::POWER,
        /// `⍟` The logarithm of `y` to base `x`.
        Logarithm "logarithm" '⍟' logarithm::LOGARITHM,
        /// `○` Circular function number `x` of `y`.
        Circular "circular" '○' circular::CIRCULAR,
        /// `!` The ways to choose `x` from `y`.
        Binomial "binomial" '!' binomial::BINOMIAL,
        /// `∧` And, or the least common multiple.
        And "and" '∧' lcm::AND,
        /// `∨` Or, or the greatest common divisor.
        Or "or" '∨' gcd::OR,
        /// `⍲` Not both.
        Nand "nand" '⍲' boolean::NAND,
        /// `⍱` Neither.
        Nor "nor" '⍱' boolean::NOR,
        /// `<` Tolerantly less.
        Less "less" '<' order::LESS,
        /// `≤` Tolerantly less or equal.
        LessOrEqual "less_or_equal" '≤' order::LESS_OR_EQUAL,
        /// `=` Tolerantly equal.
        Equal "equal" '=' equality::EQUAL,
        /// `≥` Tolerantly greater or equal.
        GreaterOrEqual "greater_or_equal" '≥' order::GREATER_OR_EQUAL,
        /// `>` Tolerantly greater.
        Greater "greater" '>' order::GREATER,
        /// `≠` Not tolerantly equal.
        NotEqual "not_equal" '≠' equality::NOT_EQUAL,
    }
}

/// A scalar function of either valence.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs)]
pub enum Function {
    Monadic(Monadic),
    Dyadic(Dyadic),
}

impl Function {
    /// The English name.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Monadic(function) => function.name(),
            Self::Dyadic(function) => function.name(),
        }
    }

    /// The APL glyph.
    pub const fn glyph(self) -> char {
        match self {
            Self::Monadic(function) => function.glyph(),
            Self::Dyadic(function) => function.glyph(),
        }
    }

    /// The cost of an element, in `f64` additions.
    #[inline]
    pub fn weight(self) -> usize {
        self.definition().weight.into()
    }

    #[inline]
    pub(crate) fn definition(self) -> &'static Definition {
        match self {
            Self::Monadic(function) => function.definition(),
            Self::Dyadic(function) => function.definition(),
        }
    }
}
