"""What a lazy array's values may be, which gives a dtype that holds for every chunk."""

from dataclasses import dataclass, replace
from enum import IntEnum
from typing import Any

import numpy as np
from numpy.typing import NDArray


class Kind(IntEnum):
    BOOL = 0
    INT = 1
    REAL = 2
    COMPLEX = 3


BOOL, INT, REAL, COMPLEX = Kind
_DTYPES = (np.bool_, np.int32, np.float64, np.complex128)

_COMPARISONS = {"less", "less_or_equal", "equal", "greater_or_equal", "greater", "not_equal"}
_BOOLEAN_RESULTS = _COMPARISONS | {"not", "type_of", "nand", "nor"}

# The left arguments of circular that give a real for any number, and for any real.
_ALWAYS_REAL = frozenset({9, 10, 11, 12})
_REAL_FOR_REALS = _ALWAYS_REAL | {1, 2, 3, 4, 5, 6, 7, -3, -5, -9, -10}

# There are this many circular functions.
_MOST_VALUES = 25


@dataclass(frozen=True)
class Domain:
    """Each flag is a promise about every value but NaN, and is never made of complex numbers."""

    kind: Kind
    nonnegative: bool = False
    whole: bool = False
    values: frozenset[float] | None = None

    @property
    def dtype(self) -> np.dtype[Any]:
        return np.dtype(_DTYPES[self.kind])

    def __or__(self, other: "Domain") -> "Domain":
        return _domain(
            max(self.kind, other.kind),
            self.nonnegative and other.nonnegative,
            self.whole and other.whole,
        )


def _domain(kind: Kind, nonnegative: bool = False, whole: bool = False) -> Domain:
    if kind == COMPLEX:
        return Domain(kind)
    return Domain(kind, nonnegative or kind == BOOL, whole or kind <= INT)


def of_dtype(dtype: np.dtype[Any]) -> Domain:
    if dtype.kind not in "biufc":
        raise TypeError(f"with Dask, arrays must hold plain numbers, not dtype {dtype}")
    if dtype.kind in "iu":
        return _domain(INT if np.can_cast(dtype, np.int32) else REAL, dtype.kind == "u", True)
    return _domain({"b": BOOL, "f": REAL, "c": COMPLEX}[dtype.kind])


def of_values(array: NDArray[Any]) -> Domain:
    kind = of_dtype(array.dtype).kind
    if kind == COMPLEX:
        return _domain(kind)
    whole = kind <= INT or bool((np.floor(array) == array).all())
    domain = _domain(kind, not (array < 0).any(), whole)
    if array.size > _MOST_VALUES**2:
        return domain
    return replace(domain, values=frozenset(array.ravel().tolist()))


def of_monadic(function: str, y: Domain) -> Domain:
    at_least_real = max(y.kind, REAL)
    match function:
        case _ if function in _BOOLEAN_RESULTS:
            return _domain(BOOL)
        case "conjugate":
            return y
        case "negate":
            # The least 32-bit integer has no negative among them.
            fits = y.kind <= INT and y.nonnegative
            return _domain(INT if fits else at_least_real, whole=y.whole)
        case "magnitude":
            return y if y.nonnegative else _domain(REAL, True, y.whole)
        case "direction" | "floor" | "ceiling":
            return _domain(y.kind, y.nonnegative, True)
        case "exponential":
            return _domain(at_least_real, True)
        case "natural_log":
            return _domain(REAL if y.nonnegative else COMPLEX)
        case "reciprocal" | "pi_times" | "factorial":
            return _domain(at_least_real, y.nonnegative)
        case "roll":
            return _domain(REAL, True)
    return _domain(COMPLEX)


def of_dyadic(function: str, x: Domain, y: Domain, *, same: bool = False) -> Domain:
    """``same`` says that the two arguments are one array."""
    both = x | y
    at_least_real = max(both.kind, REAL)
    match function:
        case _ if function in _BOOLEAN_RESULTS:
            return _domain(BOOL)
        case "add" | "subtract":
            kind = INT if both.kind == BOOL else at_least_real
            return _domain(kind, both.nonnegative and function == "add", both.whole)
        case "multiply":
            kind = both.kind if BOOL in (x.kind, y.kind) else at_least_real
            return _domain(kind, both.nonnegative or same, both.whole)
        case "divide" | "binomial":
            return _domain(at_least_real, both.nonnegative and function == "divide")
        case "residue":
            return both
        case "minimum":
            return _domain(min(both.kind, REAL), both.nonnegative, both.whole)
        case "maximum":
            return _domain(min(both.kind, REAL), x.nonnegative or y.nonnegative, both.whole)
        case "and" | "or":
            kind = BOOL if both.kind == BOOL else at_least_real
            return _domain(kind, both.nonnegative or function == "or", both.whole)
        case "power" if x.nonnegative or y.whole:
            even = y.values is not None and all(value % 2 == 0 for value in y.values)
            return _domain(at_least_real, x.nonnegative or even)
        case "logarithm" if both.nonnegative:
            return _domain(REAL)
        case "circular" if x.values is not None:
            real = _ALWAYS_REAL if y.kind == COMPLEX else _REAL_FOR_REALS
            return _domain(REAL if x.values <= real else COMPLEX)
    return _domain(COMPLEX)


def of_reduction(function: str, y: Domain) -> Domain:
    """For lines of two items or more."""
    domain = of_dyadic(function, y, y)
    while (wider := domain | of_dyadic(function, y, domain)) != domain:
        domain = wider
    return domain
