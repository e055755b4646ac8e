"""Names, values, settings and errors."""

import inspect
import pickle

import numpy as np
import pytest
import tblib.pickling_support

import pervade
from support import DYADIC, MONADIC, assert_same

CASES = {**MONADIC, **DYADIC}


@pytest.mark.parametrize("name", CASES)
def test_each_function(name):
    *arguments, wanted = CASES[name]
    function = getattr(pervade, name)
    assert function(*arguments).tolist() == wanted
    assert function(*map(np.array, arguments)).tolist() == wanted
    assert function(*([each, each] for each in arguments)).tolist() == [wanted, wanted]
    out = np.zeros(len(wanted), np.array(wanted).dtype)
    assert function(*arguments, out=out) is out
    assert out.tolist() == wanted
    spelt = name.removesuffix("_")
    text = f"{spelt} y" if len(arguments) == 1 else f"x {spelt} y"
    assert pervade.evaluate(text, x=arguments[0], y=arguments[-1]).tolist() == wanted
    assert getattr(pervade, spelt) is function
    assert pickle.loads(pickle.dumps(function)) is function
    assert "out" in inspect.signature(function).parameters


@pytest.mark.parametrize("name", DYADIC)
def test_each_dyadic_function_takes_an_axis(name):
    x, y, wanted = DYADIC[name]
    columns = np.array([y] * 4).T
    assert getattr(pervade, name)(x, columns, axis=0).T.tolist() == [wanted] * 4


def test_every_function_of_the_library_is_exported():
    with pytest.raises(ValueError, match="is not one of") as monadic:
        pervade._native.monadic("", 0, (None, None, {}))
    with pytest.raises(ValueError, match="is not one of") as dyadic:
        pervade._native.dyadic("", 0, 0, None, (None, None, {}))
    for caught, table in (monadic, MONADIC), (dyadic, DYADIC):
        names = str(caught.value).partition("one of ")[2].split(", ")
        assert names == [name.removesuffix("_") for name in table]


def test_public_names_have_docstrings_and_hide_no_builtin():
    assert all(getattr(pervade, name).__doc__ for name in pervade.__all__)
    assert not {"abs", "min", "max", "pow"} & set(pervade.__all__)
    assert (pervade.exp, pervade.gcd, pervade.abs) == (
        pervade.exponential,
        pervade.or_,
        pervade.magnitude,
    )
    with pytest.raises(AttributeError, match=r"residue\(divisor, y\)"):
        pervade.mod(7, 3)


def test_scalars_give_numpy_scalars():
    results = [pervade.add(1, 2), pervade.divide(np.float32(1), np.array(2)), pervade.less(1, 2)]
    assert results == [3, 0.5, True]
    assert [type(each) for each in results] == [np.int32, np.float64, np.bool_]


def test_one_element_extends_but_nothing_broadcasts():
    assert pervade.add(np.ones((1, 1, 1)), [1, 2]).tolist() == [2, 3]
    with pytest.raises(pervade.RankError, match=r"\[2, 3\].*\[3\]"):
        pervade.add(np.ones((2, 3)), np.ones(3))
    with pytest.raises(pervade.LengthError):
        pervade.add(np.ones((2, 3)), np.ones((2, 1)))


def test_axes_count_from_zero_or_from_the_end():
    cube, face = np.arange(24).reshape(2, 3, 4), np.arange(8).reshape(2, 4)
    for axes in (0, 2), [0, -1], np.array([-3, 2]):
        assert_same(pervade.subtract(cube, face, axis=axes), cube - face[:, None])
    assert_same(pervade.subtract(face.T, cube, axis=(2, 0)), face[:, None] - cube)
    for axes in (0, 3), (0, -4), (0, 0), (0, -3), 0:
        with pytest.raises(pervade.AxisError):
            pervade.add(cube, face, axis=axes)
    with pytest.raises(TypeError):
        pervade.add(cube, [1, 2], axis=0.5)
    assert pervade.negate(1, axis=None) == -1
    with pytest.raises(pervade.AxisError, match="dyadic"):
        pervade.negate(cube, axis=0)


def test_reductions():
    matrix = np.arange(6).reshape(2, 3)
    assert pervade.reduce(pervade.subtract, [1, 2, 3]) == 2
    assert pervade.reduce("add", matrix).tolist() == [3, 12]
    assert pervade.reduce("max", matrix, axis=-2, dtype="u1").tolist() == [3, 4, 5]
    assert pervade.reduce_rows("add", [[1, 2], [], [4]]).tolist() == [3, 0, 4]
    with pytest.raises(pervade.AxisError):
        pervade.reduce("add", matrix, axis=2)
    for function in np.add, pervade.negate, "sum":
        with pytest.raises(TypeError, match="dyadic"):
            pervade.reduce(function, matrix)


def test_settings():
    assert not pervade.equal(0.1 + 0.2, 0.3, tolerance=0)
    assert pervade.divide([0, 5], 0, zero_for_division_by_zero=True).tolist() == [0, 0]
    assert pervade.divide(-1, 0, ieee=True) == -np.inf
    assert pervade.roll(1, index_origin=0) == 0
    bounds = np.full(300_000, 1000)
    rolled = pervade.roll(bounds, seed=7)
    for tier in pervade.tiers():
        assert_same(pervade.roll(bounds, seed=7, tier=tier, threads=1), rolled)
    assert (pervade.roll(bounds, seed=8) != rolled).any()
    assert (pervade.roll(bounds, seed=None) != pervade.roll(bounds)).any()


@pytest.mark.parametrize(
    ("setting", "error"),
    [
        ({"tolerance": 1}, ValueError),
        ({"tolerance": "0"}, TypeError),
        ({"index_origin": 2}, ValueError),
        ({"index_origin": -1}, ValueError),
        ({"seed": -1}, ValueError),
        ({"threads": -1}, ValueError),
        ({"threads": 1.5}, TypeError),
        ({"tier": "neon"}, ValueError),
        ({"ieee": "no"}, TypeError),
        ({"tolerence": 0}, TypeError),
    ],
)
def test_bad_settings_are_refused(setting, error):
    with pytest.raises(error):
        pervade.add(1, 2, **setting)
    with pytest.raises(error):
        pervade.evaluate("1+2", **setting)


@pytest.mark.parametrize(
    ("call", "own", "builtin"),
    [
        (lambda: pervade.divide(1, [2, [3, 0]]), pervade.DomainError, ArithmeticError),
        (lambda: pervade.not_(2), pervade.DomainError, ValueError),
        (lambda: pervade.add([1, 2], [1, 2, 3]), pervade.LengthError, ValueError),
        (lambda: pervade.add([1, 2], np.ones((2, 2))), pervade.RankError, ValueError),
        (lambda: pervade.add([1], [1], axis=1), pervade.AxisError, IndexError),
        (lambda: pervade.evaluate("(65⍴1)⍴0"), pervade.LimitError, ValueError),
        (lambda: pervade.evaluate("1E15⍴0.5"), pervade.WsFullError, MemoryError),
        (lambda: pervade.evaluate("(1+"), pervade.ExpressionError, SyntaxError),
        (lambda: pervade.evaluate("a+1"), pervade.UnboundNameError, NameError),
        (lambda: pervade.evaluate("⍉1"), pervade.NonceError, NotImplementedError),
    ],
)
def test_errors_are_builtins_and_pickle(call, own, builtin):
    with pytest.raises(builtin) as caught:
        call()
    plain = pickle.loads(pickle.dumps(caught.value))
    # As Dask sends an error from a worker.
    tblib.pickling_support.install(caught.value)
    for copy in plain, pickle.loads(pickle.dumps(caught.value)):
        assert type(copy) is own
        assert isinstance(copy, pervade.Error)
        assert (str(copy), copy.path) == (str(caught.value), caught.value.path)


def test_an_error_names_the_first_bad_element():
    with pytest.raises(pervade.DomainError, match=r"divide .* at \[1\]\[1\]: 1 ÷ 0") as caught:
        pervade.divide(1, [2, [3, 0, 0]])
    assert caught.value.path == (1, 1)
