"""The real functions, sampled over their whole range and near their hard spots."""

from collections.abc import Callable
from typing import Any

import gmpy2
import numpy as np
from case import LARGEST, Case, Numbers, Sampler
from gmpy2 import mpfr

Source = Callable[[np.random.Generator, int], Numbers]
LEAST = 5e-324


def signs(rng: np.random.Generator, count: int) -> Numbers:
    """Draw 1 or -1."""
    return rng.choice([-1.0, 1.0], count)


def uniform(low: float, high: float) -> Source:
    """Spread points evenly, with every bit of each in use."""
    return lambda rng, count: np.clip(
        rng.uniform(low, high, count) * rng.uniform(1 - 1e-9, 1, count), low, high
    )


def binades(low: float = LEAST, high: float = LARGEST) -> Source:
    """Give each positive f64 in the range an equal chance."""
    first, last = np.array([low, high]).view(np.int64)
    return lambda rng, count: rng.integers(first, last, count).view(np.float64)


def signed(source: Source) -> Source:
    """Negate half of the points."""
    return lambda rng, count: source(rng, count) * signs(rng, count)


def beside(point: float, reach: float) -> Source:
    """Crowd towards a point, from the side that `reach` points to."""
    gaps = binades(abs(point) * 2.0**-52, abs(reach))
    return lambda rng, count: point + np.sign(reach) * gaps(rng, count)


def near_right_angles(rng: np.random.Generator, count: int) -> Numbers:
    """Draw the f64s around multiples of a right angle."""
    return np.floor(binades(1, 2.0**50)(rng, count)) * (np.pi / 2)


def mixture(*sources: Source) -> Source:
    """Draw equally from each source, in random order."""

    def draw(rng: np.random.Generator, count: int) -> Numbers:
        each = -(-count // len(sources))
        points = np.concatenate([source(rng, each) for source in sources])
        return rng.permutation(points)[:count]

    return draw


def monadic(*sources: Source) -> Sampler:
    """Sample one argument."""
    return lambda rng, count: (mixture(*sources)(rng, count),)


POSITIVE = mixture(
    binades(),
    uniform(0.5, 2),
    uniform(0.9, 1.1),
    uniform(1.025, 1.04),  # The edge of the logarithm's middle interval.
    beside(1, 0.5),
    beside(1, -0.5),
)


def powers(rng: np.random.Generator, count: int) -> tuple[Numbers, ...]:
    """Pick exponents that take the result anywhere in range, many to its ends."""
    x = POSITIVE(rng, count)
    logs = mixture(uniform(-746, 710), signed(uniform(690, 712)), uniform(-3, 3))
    y = logs(rng, count) / np.log(x)
    whole = rng.random(count) < 0.2
    y = np.where(whole, np.rint(y), y)
    small = rng.random(count) < 0.1
    y = np.where(small, rng.integers(-34, 35, count) / 2, y)
    return np.where(y == np.rint(y), x * signs(rng, count), x), y


def circular(
    code: int, bound: float, formula: Callable[[Any, Any], Any], *sources: Source
) -> Case:
    """Describe `code○y`, by a formula that takes a maths library and `y`."""
    return Case(
        f"{code}○y".replace("-", "¯"),
        "circular",
        bound,
        lambda rng, count: (np.full(count, float(code)), mixture(*sources)(rng, count)),
        lambda _, y: formula(gmpy2, mpfr(y)),
        estimate=lambda _, y: formula(np, y),
    )


ANYWHERE = (signed(binades()), signed(binades(1e-9, 1e9)), uniform(-3, 3))
ANGLES = (*ANYWHERE, uniform(-100, 100), binades(1e9, 1e15), near_right_angles)
EXPONENTS = (signed(binades(high=750)), uniform(-1, 1), uniform(-25, 25))
GROWING = (*EXPONENTS, uniform(-711, 711), signed(uniform(707, 711)))
WITHIN_ONE = (signed(binades(high=1)), uniform(-1, 1), signed(beside(1, -0.5)))
BEYOND_ONE = (binades(low=1), binades(1, 1e9), uniform(1, 3), beside(1, 0.5))

CASES = [
    Case(
        "*y",
        "exponential",
        1,
        monadic(*EXPONENTS, uniform(-746, 710), uniform(-746, -707), uniform(707, 710)),
        gmpy2.exp,
        estimate=np.exp,
    ),
    Case("⍟y", "natural_log", 1, monadic(POSITIVE), gmpy2.log, estimate=np.log),
    Case("x*y", "power", 1, powers, lambda x, y: mpfr(x) ** y, estimate=np.power),
    Case(
        "x⍟y",
        "logarithm",
        2,
        lambda rng, count: (POSITIVE(rng, count), POSITIVE(rng, count)),
        lambda x, y: gmpy2.log(y) / gmpy2.log(x),
        estimate=lambda x, y: np.log(y) / np.log(x),
    ),
    circular(0, 2, lambda m, y: m.sqrt((1 - y) * (1 + y)), *WITHIN_ONE),
    circular(1, 1, lambda m, y: m.sin(y), *ANGLES),
    circular(2, 1, lambda m, y: m.cos(y), *ANGLES),
    circular(3, 2, lambda m, y: m.tan(y), *ANGLES),
    circular(4, 2, lambda m, y: m.sqrt(1 + y * y), *ANYWHERE),
    circular(5, 2, lambda m, y: m.sinh(y), *GROWING),
    circular(6, 2, lambda m, y: m.cosh(y), *GROWING),
    circular(7, 2, lambda m, y: m.tanh(y), *EXPONENTS),
    circular(-1, 2, lambda m, y: m.asin(y), *WITHIN_ONE),
    circular(-2, 2, lambda m, y: m.acos(y), *WITHIN_ONE),
    circular(-3, 2, lambda m, y: m.atan(y), *ANYWHERE),
    circular(
        -4,
        2,
        lambda m, y: (y + 1) * m.sqrt((y - 1) / (y + 1)),
        *map(signed, BEYOND_ONE),
    ),
    circular(-5, 2, lambda m, y: m.asinh(y), *ANYWHERE),
    circular(-6, 2, lambda m, y: m.acosh(y), *BEYOND_ONE),
    circular(-7, 2, lambda m, y: m.atanh(y), *WITHIN_ONE),
]
