"""Times the installed package against NumPy and numexpr: ``python benchmark.py``."""

import timeit
from functools import partial

import numexpr
import numpy as np

import pervade

LARGE = 1 << 24

# Our call, NumPy's, and the text for numexpr.
WORK = {
    "add": (lambda a, b, c, **kw: pervade.add(a, b, **kw), lambda a, b, c: a + b, "a+b"),
    "exp": (
        lambda a, b, c, **kw: pervade.exponential(a, **kw),
        lambda a, b, c: np.exp(a),
        "exp(a)",
    ),
    "fused": (
        lambda a, b, c, **kw: pervade.evaluate("(2×a)+(3×b)-a×c", a=a, b=b, c=c, **kw),
        lambda a, b, c: 2 * a + (3 * b - a * c),
        "2*a+(3*b-a*c)",
    ),
}


def best_seconds(timers: list[timeit.Timer], number: int, rounds: int) -> list[float]:
    """The contenders take turns, so that a busy moment costs them alike."""
    times = [[timer.timeit(number) / number for timer in timers] for _ in range(rounds)]
    return [min(column) for column in zip(*times, strict=True)]


def in_fresh_memory(call: partial[object]) -> None:
    pervade.release_memory()
    call()


def main() -> None:
    a, b, c = np.random.default_rng(0).uniform(0.5, 2, (3, LARGE))
    print("ns per element of 16M: Pervade, on one thread, in fresh memory, NumPy, numexpr")
    for name, (ours, numpy, text) in WORK.items():
        np.testing.assert_allclose(ours(a, b, c)[::999], numpy(a, b, c)[::999], rtol=1e-15)
        calls = [
            partial(ours, a, b, c),
            partial(ours, a, b, c, threads=1),
            partial(in_fresh_memory, partial(ours, a, b, c)),
            partial(numpy, a, b, c),
            partial(numexpr.evaluate, text, {"a": a, "b": b, "c": c}),
        ]
        seconds = best_seconds([timeit.Timer(call) for call in calls], number=1, rounds=9)
        print(f"{name:6}", *(f"{each / LARGE * 1e9:6.2f}" for each in seconds))

    print("ns per call on 8 elements")
    names = {"pervade": pervade, "np": np, "a": a[:8], "b": b[:8], "c": c[:8], "n": np.arange(8)}
    statements = [
        "pervade.add(a, b)",
        "pervade.add(n, 1)",
        "pervade.add(a, b, out=c)",
        "pervade.less(a, b, tolerance=0)",
        "pervade.exponential(a)",
        "pervade.evaluate('(2×a)+b', a=a, b=b)",
        "np.add(a, b)",
    ]
    timers = [timeit.Timer(statement, globals=names) for statement in statements]
    for statement, seconds in zip(statements, best_seconds(timers, 10_000, 9), strict=True):
        print(f"{seconds * 1e9:6.0f}", statement)


if __name__ == "__main__":
    main()
