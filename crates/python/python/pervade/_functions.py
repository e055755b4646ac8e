"""The scalar functions, by their English names."""

from ._calls import dyadic, monadic

conjugate = monadic("conjugate", "``+y``: the complex conjugate, and the identity on all else.")
negate = monadic("negate", "``-y``: the negative.")
direction = monadic("direction", "``×y``: the sign, which is ``y÷|y``, or 0 for 0.")
reciprocal = monadic("reciprocal", "``÷y``: one divided by ``y``.")
magnitude = monadic("magnitude", "``|y``: the absolute value.")
floor = monadic("floor", "``⌊y``: round down, unless ``y`` is tolerantly the next integer.")
ceiling = monadic("ceiling", "``⌈y``: round up, unless ``y`` is tolerantly the last integer.")
exponential = monadic("exponential", "``*y``: e to the power ``y``.")
natural_log = monadic("natural_log", "``⍟y``: the logarithm to base e, complex for negatives.")
pi_times = monadic("pi_times", "``○y``: π times ``y``.")
factorial = monadic("factorial", "``!y``: the factorial, which is Γ(y+1).")
not_ = monadic("not_", "``~y``: 1 for 0, and 0 for 1.")
roll = monadic(
    "roll",
    "``?y``: one of ``y`` random integers from ``index_origin``, or a random fraction for 0.",
)
type_of = monadic("type_of", "``∊y``: 0 for each number, and a space for each character.")

add = dyadic("add", "``x+y``: the sum. Integers widen rather than wrap.")
subtract = dyadic("subtract", "``x-y``: the difference.")
multiply = dyadic("multiply", "``x×y``: the product.")
divide = dyadic("divide", "``x÷y``: the quotient. ``0÷0`` is 1, and any other ``x÷0`` an error.")
residue = dyadic("residue", "``x|y``: ``y`` modulo ``x``. The divisor comes first.")
minimum = dyadic("minimum", "``x⌊y``: the lesser.")
maximum = dyadic("maximum", "``x⌈y``: the greater.")
power = dyadic("power", "``x*y``: ``x`` to the power ``y``, complex if need be.")
logarithm = dyadic("logarithm", "``x⍟y``: the logarithm of ``y`` to base ``x``.")
circular = dyadic(
    "circular",
    """``x○y``: circular function number ``x`` of ``y``.

1, 2 and 3 are sin, cos and tan; 5, 6 and 7 are sinh, cosh and tanh; and their negatives are the
inverses. 0 is √(1-y²), 4 is √(1+y²) and 8 is √(-1-y²). 9 to 12 are the real part, magnitude,
imaginary part and phase, and -9 to -12 are y, its conjugate, iy and exp(iy).""",
)
binomial = dyadic("binomial", "``x!y``: the number of ways to choose ``x`` things from ``y``.")
and_ = dyadic("and_", "``x∧y``: and, or the least common multiple.")
or_ = dyadic("or_", "``x∨y``: or, or the greatest common divisor.")
nand = dyadic("nand", "``x⍲y``: not both.")
nor = dyadic("nor", "``x⍱y``: neither.")
less = dyadic("less", "``x<y``: less, and not tolerantly equal.")
less_or_equal = dyadic("less_or_equal", "``x≤y``: less, or tolerantly equal.")
equal = dyadic("equal", "``x=y``: equal, to within ``tolerance`` times the larger magnitude.")
greater_or_equal = dyadic("greater_or_equal", "``x≥y``: greater, or tolerantly equal.")
greater = dyadic("greater", "``x>y``: greater, and not tolerantly equal.")
not_equal = dyadic("not_equal", "``x≠y``: not tolerantly equal.")
