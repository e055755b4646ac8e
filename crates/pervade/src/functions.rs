//! Each scalar function by its English name: free in the default context, and as a method.

use crate::{Array, Context, Dyadic, IntoOperand, Monadic, Result};

macro_rules! functions {
    ($valence:ident $table:ident $arguments:tt; $($(#[$doc:meta])* $name:ident: $row:ident $aliases:tt;)*) => {
        $(functions!(@one $valence $table $arguments $(#[$doc])* $name $row $aliases);)*
    };
    (@one $valence:ident $table:ident ($($argument:ident),*) $(#[$doc:meta])* $name:ident $row:ident [$($alias:literal)*]) => {
        $(#[$doc])*
        $(#[doc(alias = $alias)])*
        #[inline]
        pub fn $name<'a>($($argument: impl IntoOperand<'a>),*) -> Result<Array> {
            Context::new().$name($($argument),*)
        }

        impl Context {
            #[doc = concat!("[`", stringify!($name), "`](fn@crate::", stringify!($name), "), in this context.")]
            ///
            /// ```
            /// let context = pervade::Context::new().with_threads(1);
            $(#[doc = concat!("let ", stringify!($argument), " = [1, 1];")])*
            #[doc = concat!("assert_eq!(context.", stringify!($name), stringify!(($($argument),*)), "?, pervade::", stringify!($name), stringify!(($($argument),*)), "?);")]
            /// # Ok::<(), pervade::Error>(())
            /// ```
            #[inline]
            pub fn $name<'a>(&self, $($argument: impl IntoOperand<'a>),*) -> Result<Array> {
                self.$valence($table::$row, $($argument),*)
            }
        }
    };
}

functions! {
    monadic Monadic (y);

    /// The complex conjugate; the identity on reals and characters.
    ///
    /// ```
    /// assert_eq!(pervade::conjugate(pervade::Complex64::new(3.0, 4.0))?, pervade::Complex64::new(3.0, -4.0).into());
    /// # Ok::<(), pervade::Error>(())
    /// ```
    conjugate: Conjugate ["+"];

    /// `0-y`.
    ///
    /// ```
    /// # use pervade::array;
    /// assert_eq!(pervade::negate(array![1, [-2, 3]])?, array![-1, [2, -3]]);
    /// # Ok::<(), pervade::Error>(())
    /// ```
    negate: Negate ["-"];

    /// The sign of a real, or `y÷|y` for a complex number; 0 for 0.
    ///
    /// ```
    /// # use pervade::array;
    /// assert_eq!(pervade::direction([-2.5, 0.0, 7.0])?, array![-1, 0, 1]);
    /// # Ok::<(), pervade::Error>(())
    /// ```
    direction: Direction ["×" "signum"];

    /// `1÷y`.
    ///
    /// ```
    /// # use pervade::array;
    /// assert_eq!(pervade::reciprocal([2, 4])?, array![0.5, 0.25]);
    /// # Ok::<(), pervade::Error>(())
    /// ```
    reciprocal: Reciprocal ["÷"];

    /// The distance from zero.
    ///
    /// ```
    /// # use pervade::array;
    /// assert_eq!(pervade::magnitude([-3, 4])?, array![3, 4]);
    /// # Ok::<(), pervade::Error>(())
    /// ```
    magnitude: Magnitude ["|" "abs"];

    /// The nearest integer if `y` tolerantly equals it, and otherwise the one below.
    ///
    /// ```
    /// # use pervade::array;
    /// assert_eq!(pervade::floor([-1.5, 0.3 / 0.1])?, array![-2, 3]);
    /// # Ok::<(), pervade::Error>(())
    /// ```
    floor: Floor ["⌊"];

    /// The nearest integer if `y` tolerantly equals it, and otherwise the one above.
    ///
    /// ```
    /// # use pervade::array;
    /// assert_eq!(pervade::ceiling([-1.5, 1.5])?, array![-1, 2]);
    /// # Ok::<(), pervade::Error>(())
    /// ```
    ceiling: Ceiling ["⌈" "ceil"];

    /// e to the power `y`.
    ///
    /// ```
    /// assert_eq!(pervade::exponential(0)?, 1.into());
    /// # Ok::<(), pervade::Error>(())
    /// ```
    exponential: Exponential ["*" "exp"];

    /// The logarithm to base e, which is complex for a negative `y`.
    ///
    /// ```
    /// assert_eq!(pervade::natural_log(1)?, 0.into());
    /// # Ok::<(), pervade::Error>(())
    /// ```
    natural_log: NaturalLog ["⍟" "ln"];

    /// π times `y`.
    ///
    /// ```
    /// assert_eq!(pervade::pi_times(2)?, std::f64::consts::TAU.into());
    /// # Ok::<(), pervade::Error>(())
    /// ```
    pi_times: PiTimes ["○"];

    /// Γ(y+1), for any `y` but a negative integer.
    ///
    /// ```
    /// # use pervade::array;
    /// assert_eq!(pervade::factorial([0, 5])?, array![1, 120]);
    /// # Ok::<(), pervade::Error>(())
    /// ```
    factorial: Factorial ["!" "gamma"];

    /// `1-y`, for 0 or 1.
    ///
    /// ```
    /// # use pervade::array;
    /// assert_eq!(pervade::not([true, false])?, array![0, 1]);
    /// # Ok::<(), pervade::Error>(())
    /// ```
    not: Not ["~"];

    /// A random integer from 1 to `y`, or for 0 a random fraction. See [`Context::with_seed`].
    ///
    /// ```
    /// # use pervade::array;
    /// assert_eq!(pervade::roll([1, 1])?, array![1, 1]);
    /// # Ok::<(), pervade::Error>(())
    /// ```
    roll: Roll ["?" "random"];

    /// 0 for each number, and a space for each character.
    ///
    /// ```
    /// # use pervade::array;
    /// assert_eq!(pervade::type_of(array![7, ['a', 2.5]])?, array![0, [' ', 0]]);
    /// # Ok::<(), pervade::Error>(())
    /// ```
    type_of: TypeOf ["∊"];
}

functions! {
    dyadic Dyadic (x, y);

    /// The sum. Integers that overflow become `f64`.
    ///
    /// ```
    /// # use pervade::array;
    /// assert_eq!(pervade::add(array![2, [3, 4]], array![1, [2, 3]])?, array![3, [5, 7]]);
    /// # Ok::<(), pervade::Error>(())
    /// ```
    add: Add ["+" "plus"];

    /// The difference.
    ///
    /// ```
    /// # use pervade::array;
    /// assert_eq!(pervade::subtract(10, [1, 2])?, array![9, 8]);
    /// # Ok::<(), pervade::Error>(())
    /// ```
    subtract: Subtract ["-" "minus"];

    /// The product.
    ///
    /// ```
    /// # use pervade::array;
    /// assert_eq!(pervade::multiply(2, [1.5, 4.0])?, array![3, 8]);
    /// # Ok::<(), pervade::Error>(())
    /// ```
    multiply: Multiply ["×" "times"];

    /// The quotient. `0÷0` is 1; see [`Context::with_zero_for_division_by_zero`].
    ///
    /// ```
    /// # use pervade::array;
    /// assert_eq!(pervade::divide([1, 0], [4, 0])?, array![0.25, 1]);
    /// # Ok::<(), pervade::Error>(())
    /// ```
    divide: Divide ["÷"];

    /// `y` modulo `x`, with the sign of `x`. The modulus comes first.
    ///
    /// ```
    /// # use pervade::array;
    /// assert_eq!(pervade::residue(360, [-135, 725])?, array![225, 5]);
    /// # Ok::<(), pervade::Error>(())
    /// ```
    residue: Residue ["|" "modulo" "remainder"];

    /// The lesser of two reals.
    ///
    /// ```
    /// # use pervade::array;
    /// assert_eq!(pervade::minimum(2, [1, 3])?, array![1, 2]);
    /// # Ok::<(), pervade::Error>(())
    /// ```
    minimum: Minimum ["⌊" "min"];

    /// The greater of two reals.
    ///
    /// ```
    /// # use pervade::array;
    /// assert_eq!(pervade::maximum(2, [1, 3])?, array![2, 3]);
    /// # Ok::<(), pervade::Error>(())
    /// ```
    maximum: Maximum ["⌈" "max"];

    /// `x` to the power `y`: the principal value, complex if need be.
    ///
    /// ```
    /// # use pervade::array;
    /// assert_eq!(pervade::power([2.0, 9.0], [10.0, 0.5])?, array![1024, 3]);
    /// # Ok::<(), pervade::Error>(())
    /// ```
    power: Power ["*" "pow" "sqrt"];

    /// The logarithm of `y` to base `x`.
    ///
    /// ```
    /// # use pervade::array;
    /// assert_eq!(pervade::logarithm(2, [8, 1])?, array![3, 0]);
    /// # Ok::<(), pervade::Error>(())
    /// ```
    logarithm: Logarithm ["⍟" "log"];

    /// Circular function number `x`, from -12 to 12, of `y`: 1 2 3 are sin, cos and tan,
    /// 5 6 7 their hyperbolic forms, and their negatives the inverses.
    ///
    /// ```
    /// # use pervade::array;
    /// assert_eq!(pervade::circular([1, 2], 0)?, array![0, 1]);
    /// # Ok::<(), pervade::Error>(())
    /// ```
    circular: Circular ["○" "sin" "cos" "tan"];

    /// The number of ways to choose `x` things from `y`, extended by Γ.
    ///
    /// ```
    /// # use pervade::array;
    /// assert_eq!(pervade::binomial(2, [4, 5])?, array![6, 10]);
    /// # Ok::<(), pervade::Error>(())
    /// ```
    binomial: Binomial ["!" "choose"];

    /// And, which for other numbers than 0 and 1 is the least common multiple.
    ///
    /// ```
    /// # use pervade::array;
    /// assert_eq!(pervade::and([1, 1, 4], [0, 1, 6])?, array![0, 1, 12]);
    /// # Ok::<(), pervade::Error>(())
    /// ```
    and: And ["∧" "lcm"];

    /// Or, which for other numbers than 0 and 1 is the greatest common divisor.
    ///
    /// ```
    /// # use pervade::array;
    /// assert_eq!(pervade::or([0, 0, 4], [0, 1, 6])?, array![0, 1, 2]);
    /// # Ok::<(), pervade::Error>(())
    /// ```
    or: Or ["∨" "gcd"];

    /// Not both, of 0 or 1.
    ///
    /// ```
    /// # use pervade::array;
    /// assert_eq!(pervade::nand(1, [0, 1])?, array![1, 0]);
    /// # Ok::<(), pervade::Error>(())
    /// ```
    nand: Nand ["⍲"];

    /// Neither, of 0 or 1.
    ///
    /// ```
    /// # use pervade::array;
    /// assert_eq!(pervade::nor(0, [0, 1])?, array![1, 0]);
    /// # Ok::<(), pervade::Error>(())
    /// ```
    nor: Nor ["⍱"];

    /// Whether `x` is less than `y`, and not tolerantly equal to it.
    ///
    /// ```
    /// # use pervade::array;
    /// assert_eq!(pervade::less(2, [1, 2, 3])?, array![0, 0, 1]);
    /// # Ok::<(), pervade::Error>(())
    /// ```
    less: Less ["<"];

    /// Whether `x` is less than `y`, or tolerantly equal to it.
    ///
    /// ```
    /// # use pervade::array;
    /// assert_eq!(pervade::less_or_equal(2, [1, 2, 3])?, array![0, 1, 1]);
    /// # Ok::<(), pervade::Error>(())
    /// ```
    less_or_equal: LessOrEqual ["≤"];

    /// Whether `x` tolerantly equals `y`. Takes characters too. See [`Context::with_tolerance`].
    ///
    /// ```
    /// # use pervade::array;
    /// assert_eq!(pervade::equal(array![0.1 + 0.2, 'a'], 0.3)?, array![1, 0]);
    /// # Ok::<(), pervade::Error>(())
    /// ```
    equal: Equal ["="];

    /// Whether `x` is greater than `y`, or tolerantly equal to it.
    ///
    /// ```
    /// # use pervade::array;
    /// assert_eq!(pervade::greater_or_equal(2, [1, 2, 3])?, array![1, 1, 0]);
    /// # Ok::<(), pervade::Error>(())
    /// ```
    greater_or_equal: GreaterOrEqual ["≥"];

    /// Whether `x` is greater than `y`, and not tolerantly equal to it.
    ///
    /// ```
    /// # use pervade::array;
    /// assert_eq!(pervade::greater(2, [1, 2, 3])?, array![1, 0, 0]);
    /// # Ok::<(), pervade::Error>(())
    /// ```
    greater: Greater [">"];

    /// The opposite of [`equal`].
    ///
    /// ```
    /// # use pervade::array;
    /// assert_eq!(pervade::not_equal("cat", "cot")?, array![0, 1, 0]);
    /// # Ok::<(), pervade::Error>(())
    /// ```
    not_equal: NotEqual ["≠" "xor"];
}
