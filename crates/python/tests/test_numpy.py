"""Dtypes, layouts, copies and ``out``."""

import array
import gc
import itertools
import sys
import tracemalloc

import numpy as np
import pytest

import pervade
from support import assert_same

DTYPES = [
    "?",
    "i1",
    "i2",
    "i4",
    "i8",
    "u1",
    "u2",
    "u4",
    "u8",
    "f2",
    "f4",
    "f8",
    "g",
    "c8",
    "c16",
    "G",
]


def unaligned(values):
    moved = np.empty(values.nbytes + 1, np.uint8)[1:].view(values.dtype).reshape(values.shape)
    moved[...] = values
    return moved


def read_only(values):
    frozen = values.copy()
    frozen.flags.writeable = False
    return frozen


WRITEABLE_LAYOUTS = {
    "plain": np.copy,
    "strided": lambda values: np.repeat(values, 2, axis=-1)[..., ::2],
    "reversed": lambda values: np.flip(np.flip(values).copy()),
    "fortran": lambda values: values.copy(order="F"),
    "swapped": lambda values: values.astype(values.dtype.newbyteorder()),
    "unaligned": unaligned,
}
LAYOUTS = {**WRITEABLE_LAYOUTS, "read-only": read_only}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_any_dtype_in_any_layout(layout):
    for dtype, shape in itertools.product(DTYPES, [(3, 5), (30, 70), (0, 4)]):
        values = (np.arange(np.prod(shape)) % 101).reshape(shape).astype(dtype)
        wanted = values.astype(complex) + 0.5
        assert_same(pervade.add(LAYOUTS[layout](values), 0.5), wanted)
        assert_same(pervade.evaluate("0.5+a", a=LAYOUTS[layout](values)), wanted)


@pytest.mark.parametrize("layout", WRITEABLE_LAYOUTS)
def test_out_of_any_dtype_in_any_layout(layout):
    values = np.arange(15.0).reshape(3, 5)
    for dtype in DTYPES:
        out = WRITEABLE_LAYOUTS[layout](np.ones((3, 5), dtype))
        assert pervade.residue(2, values, out=out) is out
        assert out.tolist() == (values % 2).tolist()
        result = pervade.residue(2, values, dtype=out.dtype)
        assert (result.dtype, result.tolist()) == (out.dtype, out.tolist())


def test_other_sources_of_numbers(tmp_path):
    mapped = np.memmap(tmp_path / "values", np.float64, "w+", shape=3)
    assert pervade.add([1, 2, 3], 0, out=mapped) is mapped
    for source in mapped, array.array("h", [1, 2, 3]), range(1, 4), np.array([1, 2, 3], object):
        assert pervade.negate(source).tolist() == [-1, -2, -3]
    assert pervade.negate(np.broadcast_to(np.arange(2), (2, 2))).tolist() == [[0, -1], [0, -1]]
    assert pervade.negate(np.ones((1,) * 64)).shape == (1,) * 64


@pytest.mark.parametrize("dtype", ["f8", "i4", "c16"])
def test_native_types_are_not_copied(dtype):
    values = np.ones(1 << 20, dtype)
    out = np.empty_like(values)
    # This sees NumPy's allocations, which any copy in or out would be.
    tracemalloc.start()
    result = pervade.add(values, read_only(values[:1]))
    pervade.add(values, values, out=out)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1 << 16
    assert (result.dtype, result.flags.owndata, result.flags.writeable) == (dtype, False, True)
    assert_same(result, out)


def test_a_result_keeps_its_memory_until_its_last_view_is_dropped():
    pervade.release_memory()
    values = np.ones(1 << 18)
    result = pervade.add(values, 1)
    address, view = result.ctypes.data, result[5:]
    del result
    gc.collect()
    other = pervade.add(values, 2)
    assert other.ctypes.data != address
    assert (view == 2).all()
    del view
    assert pervade.add(values, 3).ctypes.data == address


def test_a_result_never_aliases_or_holds_its_argument():
    values = np.ones((1, 1000))
    references = sys.getrefcount(values)
    results = [
        pervade.conjugate(values),
        pervade.evaluate("a", a=values),
        pervade.evaluate("⊢a", a=values),
        pervade.reduce("add", values, 0),
    ]
    assert not any(np.shares_memory(result, values) for result in results)
    assert sys.getrefcount(values) == references


@pytest.mark.parametrize("length", [7, 1000])
def test_any_nonzero_byte_is_true(length):
    raw = (np.arange(length) * 85 % 255).astype(np.uint8)
    assert_same(pervade.add(raw.view(bool), 0), (raw != 0).astype(int))
    out = raw.copy().view(bool)
    pervade.not_(out, out=out)
    assert out.view(np.uint8).tolist() == (raw == 0).tolist()


def test_integers_convert_exactly_or_not_at_all():
    for exact in 2**53, -(2**63), 2**63, 2**64, 2**1023, 2**53 + 2:
        assert int(pervade.conjugate(exact)) == exact
        assert int(pervade.conjugate(np.array([exact]))[0]) == exact
    for inexact in 2**53 + 1, -(2**53) - 1, 2**63 - 1, 2**64 - 1, 2**100 + 1, 10**5000:
        for argument, path in (
            (inexact, ()),
            ([0, inexact], (1,)),
            (np.array([0, inexact], object), (1,)),
        ):
            with pytest.raises(pervade.DomainError, match="exactly") as caught:
                pervade.add(argument, 0)
            assert caught.value.path == path
    for dtype in np.int64, np.uint64:
        with pytest.raises(pervade.DomainError, match="9007199254740993") as caught:
            pervade.add(np.array([0, 0, 2**53 + 1], dtype), 0)
        assert caught.value.path == (2,)


@pytest.mark.skipif(np.finfo(np.longdouble).nmant == 52, reason="long double is float64 here")
def test_long_doubles_are_not_rounded():
    with pytest.raises(pervade.DomainError, match="exactly"):
        pervade.negate(np.array([1, 1], np.longdouble) / 3)


def test_masked_arrays_are_refused_by_name():
    masked = np.ma.array([1.0, 2.0], mask=[0, 1])
    for argument in masked, [1, masked], np.ma.masked:
        with pytest.raises(TypeError, match=r"masked array.*MaskedArray"):
            pervade.add(argument, 1)
    with pytest.raises(TypeError, match="masked"):
        pervade.add([1, 2], 1, out=masked)


@pytest.mark.parametrize(
    "argument",
    [
        None,
        b"ab",
        {1: 2},
        {1},
        iter([1]),
        np.zeros(2, "M8[s]"),
        np.zeros(2, "m8[s]"),
        np.zeros(2, "i4,i4"),
    ],
)
def test_what_is_not_numbers_is_refused(argument):
    with pytest.raises(TypeError, match="is not"):
        pervade.negate(argument)


@pytest.mark.parametrize("dtype", ["f8", "i4", "c16", "i8"])
@pytest.mark.parametrize("length", [9, 400_000])
def test_out_may_overlap_an_argument(dtype, length):
    first, second, backwards = slice(0, length), slice(1, length + 1), slice(length, 0, -1)
    for x, y, out in itertools.product(
        [first, second], [first, backwards], [first, second, backwards]
    ):
        for call in pervade.subtract, lambda x, y, out: pervade.evaluate("x-y", x=x, y=y, out=out):
            memory = (np.arange(length + 1) ** 2 % 1009).astype(dtype)
            wanted = memory.copy()
            wanted[out] = memory[x] - memory[y]
            call(memory[x], memory[y], out=memory[out])
            assert np.array_equal(memory, wanted)


def test_out_may_overlap_in_other_ways():
    matrix = np.arange(1.0, 10.0).reshape(3, 3)
    for call, wanted in [
        (lambda m: pervade.subtract(m, m[0, :1], out=m), matrix - 1),
        (lambda m: pervade.subtract(m, m[0], axis=1, out=m), matrix - matrix[0]),
        (lambda m: pervade.subtract(m, m, axis=(1, 0), out=m), matrix.T - matrix),
        (lambda m: pervade.subtract(m, m.T, out=m), matrix - matrix.T),
        (lambda m: pervade.negate(m, out=m), -matrix),
        (lambda m: pervade.equal(m, "a", out=m), 0 * matrix),
        (lambda m: pervade.evaluate("⌽m", m=m, out=m), matrix[:, ::-1]),
    ]:
        assert_same(call(matrix.copy()), wanted)
    reals = np.zeros(1000)
    ints = reals.view(np.int32)[:1000]
    ints[:] = np.arange(1000)
    assert_same(pervade.add(ints, 0.5, out=reals), np.arange(1000) + 0.5)


@pytest.mark.parametrize("dtype", ["f8", "f4"])
def test_out_must_have_the_shape_of_the_result(dtype):
    for shape, error in ((3, 2), pervade.LengthError), ((6,), pervade.RankError):
        out = np.zeros(shape, dtype)
        with pytest.raises(error, match="out has shape"):
            pervade.add(np.ones((2, 3)), 1, out=out)
        with pytest.raises(error, match="out has shape"):
            pervade.evaluate("a+1", a=np.ones((2, 3)), out=out)
        assert not out.any()
    out = np.zeros((), dtype)
    assert pervade.add(1, 2, out=out) == 3


@pytest.mark.parametrize(
    ("value", "dtype"),
    [
        (0.5, "i4"),
        (0.5, "i8"),
        (2.0**63, "i8"),
        (-1, "u8"),
        (np.nan, "i8"),
        (256, "u1"),
        (0.1, "f4"),
        (2, "?"),
        (1j, "f8"),
    ],
)
def test_a_value_that_does_not_fit_is_refused(value, dtype):
    for keywords in {"out": np.zeros(2, dtype)}, {"dtype": dtype}:
        with pytest.raises(pervade.DomainError) as caught:
            pervade.add([1, value], 0, ieee=True, **keywords)
        assert caught.value.path == (1,)


def test_bad_outs_are_refused():
    with pytest.raises(ValueError, match="read-only"):
        pervade.negate([1], out=read_only(np.zeros(1)))
    with pytest.raises(TypeError, match="NumPy array"):
        pervade.negate([1], out=[0])
    with pytest.raises(TypeError, match="not numeric"):
        pervade.negate([1], out=np.zeros(1, object))
    with pytest.raises(TypeError, match="out has dtype"):
        pervade.negate([1], out=np.zeros(1), dtype="i4")
    with pytest.raises(pervade.DomainError, match="nested"):
        pervade.negate([[1], [2]], out=np.zeros(2))
