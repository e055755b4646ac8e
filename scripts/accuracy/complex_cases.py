"""The complex functions against MPC, over the plane and near their zeros and cuts."""

import math
from collections.abc import Callable
from typing import Any

import gmpy2
import numpy as np
from case import LARGEST, Case, Numbers, Sampler, ulps
from gmpy2 import mpc
from real_cases import (
    Source,
    beside,
    binades,
    mixture,
    monadic,
    near_right_angles,
    signed,
    uniform,
)


def magnitude_ulps(result: complex, exact: Any) -> float:
    """Return the error in ULPs of the magnitude; none for a rightful overflow."""
    overflows = max(abs(exact.real), abs(exact.imag)) > LARGEST
    return 0.0 if overflows and not np.isfinite(result) else ulps(result, exact)


def part_ulps(result: complex, exact: Any) -> float:
    """Return the larger of the two parts' errors, each in its own ULPs."""
    if not np.isfinite(result):
        return magnitude_ulps(result, exact)
    return max(ulps(result.real, exact.real), ulps(result.imag, exact.imag))


def plane(real: Source, imaginary: Source) -> Source:
    """Draw the two parts independently."""
    return lambda rng, count: real(rng, count) + 1j * imaginary(rng, count)


def turned(source: Source) -> Source:
    """Turn each point by a random number of right angles."""
    return lambda rng, count: source(rng, count) * rng.choice([1, 1j, -1, -1j], count)


def ring(radii: Source) -> Source:
    """Draw points at any angle."""
    return lambda rng, count: radii(rng, count) * np.exp(7j * rng.random(count))


def constant(value: float) -> Source:
    """Always draw the same number."""
    return lambda _, count: np.full(count, value)


def dyadic(left: Source, right: Source) -> Sampler:
    """Sample two arguments independently."""
    return lambda rng, count: (left(rng, count), right(rng, count))


def around(least: float, most: float) -> Source:
    """Cover the plane between two sizes, with its axes, its unit circle and 1."""
    anywhere, small = signed(binades(least, most)), signed(binades(least, 1))
    near_one = mixture(beside(1, 0.5), beside(1, -0.5), constant(1))
    return mixture(
        plane(anywhere, anywhere),
        plane(uniform(-3, 3), uniform(-3, 3)),
        ring(binades(least, most)),
        ring(near_one),
        turned(plane(near_one, small)),
        turned(plane(uniform(0, 4), mixture(small, constant(0)))),
    )


ANYWHERE = around(5e-324, LARGEST)
# MPC slows down greatly as the exponents of the parts move apart, so such points are few.
MOSTLY_MODERATE = mixture(ANYWHERE, *[around(1e-20, 1e20)] * 15)
ANGLES = mixture(
    uniform(-7, 7), signed(binades(1e-30, 1e30)), signed(near_right_angles)
)
GROWTHS = mixture(
    uniform(-2, 2), uniform(-25, 25), uniform(-750, 712), signed(binades(1e-30, 1))
)
STRIP = plane(GROWTHS, ANGLES)


def upright(rng: np.random.Generator, count: int) -> Numbers:
    """Draw from the strip, turned to suit the trigonometric functions."""
    return STRIP(rng, count) * 1j


def powers(rng: np.random.Generator, count: int) -> tuple[Numbers, ...]:
    """Pick whole, real and complex exponents that keep `|y×⍟x` under 1000."""
    x = MOSTLY_MODERATE(rng, count)
    x[x == 1] = 2j
    y = ring(mixture(uniform(0, 5), uniform(0, 1000)))(rng, count)
    y /= np.maximum(abs(np.log(x)), 1e-9)
    halves = np.round(y.real * 2) / 2
    return x, np.choose(rng.integers(0, 3, count), [y, y.real, halves])


def logarithms(rng: np.random.Generator, count: int) -> tuple[Numbers, ...]:
    """Pick any two numbers, but not a base of 1."""
    x = MOSTLY_MODERATE(rng, count)
    return np.where(x == 1, -2, x), MOSTLY_MODERATE(rng, count)


def exp(y: complex) -> Any:
    """Take the nearest f64 to a whole number of right angles, up to 8, as exact."""
    right_angles = round(y.imag / (math.pi / 2))
    if abs(right_angles) <= 8 and right_angles * (math.pi / 2) == y.imag:
        return gmpy2.exp(y.real) * mpc(1j**right_angles)
    return gmpy2.exp(mpc(y))


def principal(y: complex) -> Any:
    """Convert a number, so that no zero part picks the lower side of a cut."""
    return mpc(y.real + 0.0, y.imag + 0.0)


def sided(function: Callable[[Any], Any], side: int) -> Callable[[complex], Any]:
    """Give a zero part the sign of the other part times `side`, to pick a cut's side."""

    def oracle(y: complex) -> Any:
        real = y.real or math.copysign(0, y.imag * side)
        return function(mpc(real, y.imag or math.copysign(0, y.real * side)))

    return oracle


def root(one: int, sign: int) -> Callable[[complex], Any]:
    """Return the principal root of `one + sign×y²`."""

    def oracle(y: complex) -> Any:
        with gmpy2.context(precision=300):
            square = one + sign * mpc(y) * mpc(y)
            return gmpy2.sqrt(mpc(square.real, square.imag or 0))

    return oracle


def root_in_own_quadrant(y: complex) -> Any:
    """Return `¯4○y`."""
    size = root(-1, 1)(y)
    real, imaginary = abs(size.real), abs(size.imag)
    return mpc(-real if y.real < 0 else real, -imaginary if y.imag < 0 else imaginary)


def by_part(
    label: str,
    function: str,
    bound: float,
    sample: Sampler,
    oracle: Callable[..., Any],
    share: float = 0.1,
) -> Case:
    """Make a row whose bound holds for each part alone."""
    unit = "ULP of each part"
    return Case(
        f"{label} (complex)", function, bound, sample, oracle, part_ulps, unit, share
    )


def by_magnitude(
    label: str,
    function: str,
    bound: float,
    sample: Sampler,
    oracle: Callable[..., Any],
    share: float,
) -> Case:
    """Make a row whose bound is on the distance from the exact value."""
    label, unit = f"{label} (complex)", "ULP of the magnitude"
    return Case(label, function, bound, sample, oracle, magnitude_ulps, unit, share)


def circular(
    code: int, bound: float, source: Source, oracle: Callable[[complex], Any]
) -> Case:
    """Make the row of one circular function."""
    label = f"{code}○y".replace("-", "¯")
    sample = dyadic(constant(code), source)
    return by_part(label, "circular", bound, sample, lambda _, y: oracle(y), 0.02)


def off_poles(pole: complex) -> Source:
    """Draw anything but a pole and its negation."""

    def draw(rng: np.random.Generator, count: int) -> Numbers:
        y = MOSTLY_MODERATE(rng, count)
        return np.where((y == pole) | (y == -pole), y * 2, y)

    return draw


PAIRS = dyadic(ANYWHERE, ANYWHERE)

CASES = [
    by_magnitude("x×y", "multiply", 2.5, PAIRS, lambda x, y: mpc(x) * y, 0.1),
    by_part("x÷y", "divide", 5, PAIRS, lambda x, y: mpc(x) / y),
    by_part("|y", "magnitude", 1, monadic(ANYWHERE), lambda y: abs(mpc(y))),
    by_part("×y", "direction", 1, monadic(ANYWHERE), lambda y: y / abs(mpc(y))),
    by_part("*y", "exponential", 4, monadic(STRIP), exp),
    by_part(
        "⍟y",
        "natural_log",
        3,
        monadic(MOSTLY_MODERATE),
        lambda y: gmpy2.log(principal(y)),
    ),
    by_magnitude(
        "x*y", "power", 4, powers, lambda x, y: principal(x) ** principal(y), 0.02
    ),
    by_magnitude(
        "x⍟y",
        "logarithm",
        2,
        logarithms,
        lambda x, y: gmpy2.log(principal(y)) / gmpy2.log(principal(x)),
        0.02,
    ),
    circular(0, 4, ANYWHERE, root(1, -1)),
    circular(1, 4, upright, lambda y: gmpy2.sin(mpc(y))),
    circular(2, 4, upright, lambda y: gmpy2.cos(mpc(y))),
    circular(3, 5, upright, lambda y: gmpy2.tan(mpc(y))),
    circular(4, 4, ANYWHERE, root(1, 1)),
    circular(5, 4, STRIP, lambda y: gmpy2.sinh(mpc(y))),
    circular(6, 4, STRIP, lambda y: gmpy2.cosh(mpc(y))),
    circular(7, 5, STRIP, lambda y: gmpy2.tanh(mpc(y))),
    circular(8, 4, ANYWHERE, root(-1, -1)),
    circular(12, 1, ANYWHERE, lambda y: gmpy2.phase(principal(y))),
    circular(-1, 5, MOSTLY_MODERATE, sided(gmpy2.asin, -1)),
    circular(-2, 5, MOSTLY_MODERATE, sided(gmpy2.acos, -1)),
    circular(-3, 5, off_poles(1j), sided(gmpy2.atan, 1)),
    circular(-4, 4, ANYWHERE, root_in_own_quadrant),
    circular(-5, 5, MOSTLY_MODERATE, sided(gmpy2.asinh, 1)),
    circular(-6, 5, MOSTLY_MODERATE, lambda y: gmpy2.acosh(principal(y))),
    circular(-7, 5, off_poles(1), sided(gmpy2.atanh, 1)),
]
