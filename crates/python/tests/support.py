"""What the tests share."""

import numpy as np

import pervade

# Each function, with arguments and the value that APL gives.
MONADIC = {
    "conjugate": ([1 + 2j, 3], [1 - 2j, 3]),
    "negate": ([1, -(2**31)], [-1, 2**31]),
    "direction": ([-2.5, 0, 7], [-1, 0, 1]),
    "reciprocal": ([4, -0.5], [0.25, -2]),
    "magnitude": ([-2, 3 + 4j], [2, 5]),
    "floor": ([-1.5, 3 - 1e-15], [-2, 3]),
    "ceiling": ([-1.5, 3 + 1e-15], [-1, 3]),
    "exponential": ([0, np.pi * 1j], [1, -1]),
    "natural_log": ([1, -1], [0, np.pi * 1j]),
    "pi_times": ([0, 2], [0, 2 * np.pi]),
    "factorial": ([0, 5], [1, 120]),
    "not_": ([0, 1], [1, 0]),
    "roll": ([1, 1], [1, 1]),
    "type_of": ([7, 2.5], [0, 0]),
}
DYADIC = {
    "add": ([1, 2**31 - 1], [2, 1], [3, 2**31]),
    "subtract": ([1, 5], [3, 0.5], [-2, 4.5]),
    "multiply": ([3, 1j], [4, 1j], [12, -1]),
    "divide": ([1, 0], [4, 0], [0.25, 1]),
    "residue": ([3, -3], [7, 7], [1, -2]),
    "minimum": ([1, 5], [3, 2], [1, 2]),
    "maximum": ([1, 5], [3, 2], [3, 5]),
    "power": ([2, -4], [10, 0.5], [1024, 2j]),
    "logarithm": ([2, 1], [8, 1], [3, 1]),
    "circular": ([2, 11], [0, 3 + 4j], [1, 4]),
    "binomial": ([2, 6], [5, 5], [10, 0]),
    "and_": ([1, 4], [0, 6], [0, 12]),
    "or_": ([1, 4], [0, 6], [1, 2]),
    "nand": ([1, 0], [1, 1], [0, 1]),
    "nor": ([0, 0], [0, 1], [1, 0]),
    "less": ([1, 2, 3], [2, 2, 2], [1, 0, 0]),
    "less_or_equal": ([1, 2, 3], [2, 2, 2], [1, 1, 0]),
    "equal": ([1, 0.1 + 0.2, 3], [2, 0.3, 2], [0, 1, 0]),
    "greater_or_equal": ([1, 2, 3], [2, 2, 2], [0, 1, 1]),
    "greater": ([1, 2, 3], [2, 2, 2], [0, 0, 1]),
    "not_equal": ([1, 2, 3], [2, 2, 2], [1, 0, 1]),
}


def assert_same(got, wanted):
    """The shapes are equal, and so are the bits once both have one dtype."""
    got, wanted = np.asarray(got), np.asarray(wanted)
    assert got.shape == wanted.shape
    dtype = np.result_type(got, wanted)
    np.testing.assert_array_equal(got, wanted)
    assert got.astype(dtype).tobytes() == wanted.astype(dtype).tobytes()


def assert_lazy_matches(lazy, wanted):
    """Every chunk has the declared dtype and shape, and together they are ``wanted``."""
    import dask
    import dask.array as da

    assert isinstance(lazy, da.Array)
    whole, *blocks = dask.compute(lazy, *np.ravel(lazy.to_delayed()), optimize_graph=False)
    for index, block in zip(np.ndindex(*lazy.numblocks), blocks, strict=True):
        assert block.dtype == lazy.dtype
        assert block.shape == tuple(each[at] for each, at in zip(lazy.chunks, index, strict=True))
    assert_same(whole, wanted)


def outcome(function, *arguments, **keywords):
    """The result, or None for a DOMAIN ERROR."""
    try:
        return function(*arguments, **keywords)
    except pervade.DomainError:
        return None
