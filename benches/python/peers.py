"""Times NumPy, numexpr and Awkward for `pervade-benches compare`, over standard input and output.

A request names a peer and an expression. With a number of `calls`, the reply is their time;
without, it is a sample of the result. Inputs are asked for by name when first used.
"""

import ast
import importlib
import io
import json
import sys
import timeit
import tracemalloc
from collections.abc import Callable
from functools import cache
from typing import Any, cast


def optional(module: str) -> Any:
    try:
        return importlib.import_module(module)
    except ImportError:
        return None


np, ne, ak = optional("numpy"), optional("numexpr"), optional("awkward")


def send(message: dict[str, Any], payload: bytes = b"") -> None:
    sys.stdout.buffer.write(json.dumps(message).encode() + b"\n" + payload)
    sys.stdout.buffer.flush()


@cache
def value(name: str) -> Any:
    if name in DERIVED:
        return DERIVED[name]()
    send({"need": name})
    header = json.loads(sys.stdin.buffer.readline())
    array = np.empty(header["bytes"], np.uint8)
    if cast(io.BufferedReader, sys.stdin.buffer).readinto(array) != array.size:
        raise EOFError(f"the input {name} was cut short")
    return array.view(header["dtype"])


def ragged(name: str) -> Any:
    # Each array has offsets of its own, as on the Rust side.
    offsets = ak.index.Index64(value("offsets").copy())
    return ak.Array(ak.contents.ListOffsetArray(offsets, ak.contents.NumpyArray(value(name))))


# Whatever is not the operation itself is done here, outside the timing.
DERIVED: dict[str, Callable[[], Any]] = {
    "np": lambda: np,
    "ak": lambda: ak,
    "out": lambda: np.ones_like(value("a")),
    "matrix": lambda: value("a").reshape(-1, 4),
    "four": lambda: value("b")[:4],
    "column": lambda: value("per_four")[:, None],
    "r": lambda: ragged("a"),
    "s": lambda: ragged("b"),
    "each_row": lambda: ak.Array(value("per_row")),
}


def variables(source: str) -> dict[str, Any]:
    nodes = list(ast.walk(ast.parse(source)))
    functions = [node.func for node in nodes if isinstance(node, ast.Call)]
    names = {node.id for node in nodes if isinstance(node, ast.Name) and node not in functions}
    return {name: value(name) for name in sorted(names)}


@cache
def prepare(peer: str, source: str) -> tuple[str, dict[str, Any]]:
    """The expression to time, and its variables."""
    if peer != "numexpr":
        return source, variables(source)
    # Compiling once saves the microseconds that `evaluate` spends on every call.
    target, _, formula = source.rpartition(" := ")
    scope = variables(formula)
    signature = [(name, ne.necompiler.getType(array)) for name, array in scope.items()]
    call = f"compiled({', '.join(scope)}, out=target, ex_uses_vml={ne.use_vml})"
    return call, scope | {
        "compiled": ne.NumExpr(formula, signature),
        "target": value(target) if target else None,
    }


@cache
def timer(peer: str, source: str) -> timeit.Timer:
    expression, scope = prepare(peer, source)
    return timeit.Timer(expression, globals=scope)


def inspect(peer: str, source: str) -> None:
    expression, scope = prepare(peer, source)
    if "out" in source:
        value("out").fill(np.nan)
    code = compile(expression, peer, "eval")
    tracemalloc.start()
    result = eval(code, scope)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    flat = ak.to_numpy(ak.ravel(result)) if peer == "Awkward" else np.ravel(result)
    sample = flat[:: -(flat.size >> 16 | 1)].astype(np.complex128)
    send({"len": flat.size, "sampled": sample.size, "peak": peak}, sample.tobytes())


def versions() -> dict[str, str]:
    modules = {"NumPy": np, "numexpr": ne, "Awkward": ak}
    found = {name: module.__version__ for name, module in modules.items() if module}
    if np:
        simd = np.show_config("dicts")["SIMD Extensions"]
        widest = (simd.get("found") or simd.get("baseline") or ["no SIMD"])[-1]
        found["NumPy"] += f" (up to {widest}; Python {sys.version.split()[0]})"
    return found


def main() -> None:
    if np:
        # As `settle_allocator` does on the Rust side.
        np.empty(31 << 20, np.uint8)
    send(versions())
    length = None
    for line in sys.stdin.buffer:
        request = json.loads(line)
        if request["len"] != length:
            length = request["len"]
            for memo in (timer, prepare, value):
                memo.cache_clear()
        peer, source = request["peer"], request["source"]
        if peer == "numexpr" and ne.get_num_threads() != request["threads"]:
            ne.set_num_threads(min(request["threads"], ne.MAX_THREADS))
        if request["calls"] is None:
            inspect(peer, source)
        else:
            send({"nanoseconds": round(1e9 * timer(peer, source).timeit(request["calls"]))})


if __name__ == "__main__":
    main()
