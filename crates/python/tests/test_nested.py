"""Lists, strings and Arrow columns."""

import gc
import pickle

import awkward as ak
import numpy as np
import polars as pl
import pyarrow as pa
import pytest

import pervade

ROWS = [[1.5, 2.5], [], [4.0]]


def nest(depth):
    value = 1
    for _ in range(depth):
        value = [value]
    return value


def test_lists_pervade():
    assert pervade.add([2, (3, 4)], [1, [2, np.int8(3)]]).tolist() == [3, [5, 7]]
    assert pervade.multiply(ROWS, [10, 20, 30]).tolist() == [[15, 25], [], [120]]
    assert pervade.add([1, 2], [[10, 20]]).tolist() == [[11, 21], [12, 22]]
    assert pervade.negate([np.eye(2), True, 2.5, 1j]).tolist() == [
        [[-1, 0], [0, -1]],
        -1,
        -2.5,
        -1j,
    ]
    grid = np.empty((2, 2), object)
    grid[0, 0], grid[0, 1], grid[1, 0], grid[1, 1] = [1, 2], 3, [], [[4]]
    result = pervade.add(grid, [10, 20], axis=0)
    assert (result.shape, result.tolist()) == ((2, 2), [[[11, 12], 13], [[], [[24]]]])
    assert result[1].tolist() == [[], [[24]]]


def test_strings_are_vectors_of_characters():
    assert pervade.equal("añb", "ñ").tolist() == [False, True, False]
    assert pervade.equal([1, "a"], "a").tolist() == [False, True]
    assert pervade.equal(np.array(["ab", "cb"]), "b").tolist() == [[False, True]] * 2
    assert pervade.conjugate(np.array(["a", "😀"])).tolist() == ["a", "😀"]
    assert pervade.type_of([1, "ab", ""]).tolist() == [0, "  ", ""]
    with pytest.raises(pervade.DomainError, match="character"):
        pervade.add("12", 1)
    with pytest.raises(pervade.DomainError, match="D800"):
        pervade.equal(np.array([0xD800], np.uint32).view("U1"), "a")


def test_a_bad_item_is_located():
    with pytest.raises(TypeError, match=r"NoneType .*\[1\]\[2\]"):
        pervade.negate([1, [2, 3, None]])


def test_depth_is_limited():
    assert pervade.negate(pervade.negate(nest(256))).tolist() == nest(256)
    for depth in 257, 100_000:
        with pytest.raises(pervade.LimitError, match="256"):
            pervade.negate(nest(depth))


def test_a_list_that_contains_itself_is_refused():
    loop = [1]
    loop += [loop, loop]
    cell = np.empty(1, object)
    cell[0] = [cell]
    for argument in loop, cell:
        with pytest.raises(pervade.LimitError, match="contains itself"):
            pervade.negate(argument)


@pytest.mark.parametrize("leaf", [[1.5], []])
def test_shared_lists_are_not_expanded(leaf):
    for _ in range(100):
        leaf = [leaf, leaf]
    with pytest.raises(MemoryError):
        pervade.negate(leaf)
    kept = pervade.Nested(leaf)
    assert len(repr(kept)) < 2000
    with pytest.raises(MemoryError):
        kept.tolist()
    with pytest.raises(MemoryError):
        pickle.dumps(kept)


def test_nested_is_a_sequence():
    rows = pervade.Nested(ROWS)
    assert (len(rows), rows.shape, rows.depth) == (3, (3,), 2)
    assert [row.tolist() for row in rows] == ROWS
    assert rows[-1].tolist() == [4]
    assert rows == ROWS
    assert rows != [[1.5, 2.5], [], [5]]
    assert repr(rows) == "Nested([[1.5, 2.5], [], [4.0]])"
    rows[0][0] = 9
    assert rows == ROWS
    assert np.array(pervade.negate([[1, 2], [3, 4]])).tolist() == [[-1, -2], [-3, -4]]
    for index in 3, -4:
        with pytest.raises(IndexError):
            rows[index]


def test_offsets():
    offsets, values = pervade.Nested(ROWS).to_offsets()
    assert (offsets.tolist(), values.tolist()) == ([0, 2, 2, 3], [1.5, 2.5, 4])
    assert pervade.Nested.from_offsets(offsets, values) == ROWS
    for bad in [0, 2, 1, 3], [0, 4], [-1, 3], [], [0, 1.5, 3]:
        with pytest.raises(pervade.DomainError):
            pervade.Nested.from_offsets(bad, values)


@pytest.mark.parametrize(
    "text",
    [
        "1 (2 3)",
        "(1 2)⍬(,3)",
        "2 2⍴1 'a' (2 3) 'bc'",
        "⊂1 2",
        "0⍴⊂1 'a'",
        "'ab' '' (,'c')",
        "(,1) ''",
    ],
)
def test_nested_pickles(text):
    nested = pervade.evaluate(text)
    copy = pickle.loads(pickle.dumps(nested))
    assert isinstance(copy, pervade.Nested)
    assert (copy, copy.tolist()) == (nested, nested.tolist())


COLUMNS = {
    "list": pa.array,
    "large list": lambda rows: pa.array(rows, pa.large_list(pa.float32())),
    "slice": lambda rows: pa.array([[None], *rows, None])[1:-1],
    "chunks": lambda rows: pa.chunked_array([rows[:1], [], rows[1:]], pa.list_(pa.float64())),
    "polars": pl.Series,
    "polars chunks": lambda rows: pl.concat(
        [pl.Series(rows[:1]), pl.Series(rows[1:])], rechunk=False
    ),
    "awkward": ak.Array,
    "awkward selection": lambda rows: ak.Array(rows[::-1])[::-1],
}


@pytest.mark.parametrize("source", COLUMNS)
def test_ragged_columns_go_in(source):
    column = COLUMNS[source](ROWS)
    assert pervade.multiply(column, np.array([10, 20, 30])).tolist() == [[15, 25], [], [120]]
    assert pervade.evaluate("1+r×r", r=column).tolist() == [[3.25, 7.25], [], [17]]
    assert pervade.evaluate("+/¨2×r", r=column).tolist() == [8, 0, 8]


@pytest.mark.parametrize(
    "rows", [ROWS, [[[1], []], [], [[2, 3]]], [[True], [False, True]], ["ab", ""], [[], []]]
)
def test_ragged_results_come_out(rows):
    for source in pa.array, pl.Series, ak.Array:
        result = pervade.conjugate(source(rows))
        gc.collect()
        assert result.tolist() == rows
        assert pa.array(result).to_pylist() == rows
        assert pl.Series(result).to_list() == rows
        assert result.to_awkward().tolist() == rows
        assert "?" not in str(result.to_awkward().type)


def test_awkward_takes_what_arrow_cannot():
    for value in [1, [2, 3]], [[1j], []], [[1], [[2]]]:
        assert pervade.Nested(value).to_awkward().tolist() == value
    assert ak.Array(pervade.Nested(ROWS)).tolist() == ROWS


def test_awkward_complex_numbers_go_in():
    assert pervade.negate(ak.Array([[1j], []])).tolist() == [[-1j], []]


def test_a_requested_schema_is_met():
    wanted = pa.list_(pa.float64())
    column = pa.array(pervade.negate([[1], [2, 3]]), type=wanted)
    assert (column.type, column.to_pylist()) == (wanted, [[-1], [-2, -3]])


def test_numpy_does_not_broadcast_rows():
    with pytest.raises(TypeError):
        np.ones(2) + pervade.Nested([[1], [2]])


def test_arrow_values_are_shared_and_outlive_their_owners():
    column = pa.array([[1.5] * 1000, [2.5]])
    address = column.values.buffers()[1].address
    exported = pa.array(pervade.Nested(column))
    del column
    gc.collect()
    exported.validate(full=True)
    assert exported.values.buffers()[1].address == address
    assert exported.to_pylist() == [[1.5] * 1000, [2.5]]


def test_flat_columns_give_numpy_arrays():
    for column in (
        pa.array([1, 2]),
        pl.Series([1, 2]),
        pa.chunked_array([[1], [2]]),
        ak.Array([1, 2]),
    ):
        result = pervade.negate(column)
        assert (type(result), result.tolist()) == (np.ndarray, [-1, -2])
    assert pervade.negate(pa.chunked_array([], pa.list_(pa.int8()))).tolist() == []
    assert pervade.negate(pa.array([1, 2])[1]) == -2


def test_nulls_and_other_types_are_refused():
    for column, path in [
        (pa.array([[1], None]), (1,)),
        (pl.Series([[1], [2, None]]), (1, 1)),
        (ak.Array([[1], [2, None]]), (1, 1)),
        (pa.chunked_array([[1, 2], [3, None]]), (3,)),
    ]:
        with pytest.raises(pervade.DomainError, match="null") as caught:
            pervade.negate(column)
        assert caught.value.path == path
    for table in pa.table({"a": [1]}), pl.DataFrame({"a": [1]}), pa.array([1], pa.date32()):
        with pytest.raises(pervade.DomainError, match="Arrow type"):
            pervade.negate(table)
    for value in [1, [2]], [[1j]]:
        with pytest.raises(pervade.DomainError):
            pa.array(pervade.Nested(value))


@pytest.mark.parametrize(
    ("binary", "string"),
    [
        (pa.binary(), pa.string()),
        (pa.large_binary(), pa.large_string()),
        (pa.binary_view(), pa.string_view()),
    ],
)
@pytest.mark.parametrize("bad", [b"\xff", b"too long to be inline \xf0"])
def test_strings_that_are_not_utf8_are_refused(binary, string, bad):
    good = ["twelve bytes", "and more than twelve"]
    raw = pa.array([*good, bad], binary)
    column = pa.Array.from_buffers(string, len(raw), raw.buffers())
    assert pervade.conjugate(column[:2]).tolist() == good
    for source in column, pa.chunked_array([column[:1], column[1:]]):
        with pytest.raises(pervade.DomainError, match="not UTF-8") as caught:
            pervade.conjugate(source)
        assert caught.value.path == (2,)


def test_out_may_hold_the_bits_of_an_argument():
    out = np.zeros(4096)
    out.view(np.uint8)[:512] = 0xFF
    bits = pa.Array.from_buffers(pa.bool_(), len(out), [None, pa.py_buffer(out)])
    assert (pervade.add(bits, 0.5, out=out) == 1.5).all()
