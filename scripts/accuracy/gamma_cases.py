"""Factorial and binomial, over their range and beside their poles."""

from typing import Any

import gmpy2
import mpmath
import numpy as np
from case import LARGEST, Case, Numbers
from gmpy2 import mpfr
from real_cases import Source, binades, mixture, signed, uniform

LEAST_NORMAL = float(np.finfo(np.float64).tiny)


def relative(result: complex, exact: Any) -> float:
    """Return the error as a fraction of the value, or of the least normal f64."""
    if abs(exact) > LARGEST and not np.isfinite(result):
        return 0.0
    return float(abs(exact - result) / max(abs(exact), LEAST_NORMAL))


def factorial(y: float) -> Any:
    """Return the real factorial."""
    return gmpy2.gamma(mpfr(y) + 1)


def binomial(x: float, y: float) -> Any:
    """Return the real binomial, away from the poles."""
    # The logarithms must keep every bit of y-x, and a fraction besides.
    with gmpy2.context(precision=200):
        terms = [gmpy2.lgamma(z + 1) for z in (mpfr(y), mpfr(x), mpfr(y) - x)]
        (top, a), (left, b), (right, c) = terms
        return a * b * c * gmpy2.exp(top - left - right)


def complex_factorial(y: complex) -> Any:
    """Return the complex factorial."""
    with mpmath.workprec(80):
        return mpmath.factorial(y)


def complex_binomial(x: complex, y: complex) -> Any:
    """Return the complex binomial."""
    with mpmath.workprec(80):
        return mpmath.binomial(y, x)


def beside_integers(low: int, high: int) -> Source:
    """Crowd towards the integers in a range, from both sides."""
    gaps = signed(binades(2.0**-44, 0.5))
    return lambda rng, count: rng.integers(low, high, count) + gaps(rng, count)


def disc(rng: np.random.Generator, count: int) -> Numbers:
    """Draw magnitudes up to 100: anywhere, near the origin, and near the real axis."""
    radii = mixture(uniform(0, 100), uniform(0, 12))(rng, count)
    anywhere = radii * np.exp(1j * rng.uniform(-np.pi, np.pi, len(radii)))
    heights = signed(binades(1e-30, 1))(rng, len(radii))
    near_axis = beside_integers(-99, 99)(rng, len(radii)) + 1j * heights
    return np.where(rng.random(len(radii)) < 0.25, near_axis, anywhere)


REALS = mixture(
    uniform(-185, 171),
    uniform(-10, 10),
    beside_integers(-185, 171),
    signed(binades(1e-20, 1)),
)
CHOSEN = mixture(
    uniform(-10, 10), uniform(-600, 600), beside_integers(-30, 30), uniform(0, 3)
)
TOTALS = mixture(
    uniform(-10, 10), uniform(-1100, 1100), beside_integers(-30, 30), binades(1, 1e18)
)

CASES = [
    Case(
        "!y",
        "factorial",
        1e-14,
        lambda rng, count: (REALS(rng, count),),
        factorial,
        relative,
        "relative",
        share=0.1,
    ),
    Case(
        "x!y",
        "binomial",
        3e-14,
        lambda rng, count: (CHOSEN(rng, count), TOTALS(rng, count)),
        binomial,
        relative,
        "relative",
        share=0.02,
    ),
    Case(
        "!y, complex to 100",
        "factorial",
        1e-12,
        lambda rng, count: (disc(rng, count),),
        complex_factorial,
        relative,
        "relative",
        share=0.02,
    ),
    Case(
        "x!y, complex to 100",
        "binomial",
        3e-12,
        lambda rng, count: (disc(rng, count), disc(rng, count)),
        complex_binomial,
        relative,
        "relative",
        share=0.01,
    ),
]
