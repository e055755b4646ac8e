"""Threads and forks. Each script runs in a process of its own, which a hang cannot outlast."""

import os
import subprocess
import sys
import textwrap
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import pervade
from support import assert_same


def run(script):
    command = [sys.executable, "-c", textwrap.dedent(script)]
    environment = {**os.environ, "RAYON_NUM_THREADS": "2"}
    subprocess.run(command, check=True, timeout=120, env=environment)


def test_importing_needs_only_numpy():
    run("""
        import sys, pervade
        assert pervade.evaluate("a+1", a=[[1], [2, 3]]).tolist() == [[2], [3, 4]]
        assert not {"dask", "pyarrow", "polars", "awkward"} & set(sys.modules)
    """)


@pytest.mark.parametrize(
    "call", ["pervade.factorial(a)", "pervade.factorial(a, out=b)", "pervade.evaluate('1+!a', a=a)"]
)
def test_the_gil_is_released(call):
    # With so long a switch interval, this thread runs again only when the other lets it.
    run(f"""
        import sys, threading, numpy as np, pervade
        a, b = np.full((2, 1 << 20), 2.5)
        {call}
        sys.setswitchinterval(1000)
        seen = False
        def work():
            for _ in range(200):
                if seen:
                    return
                {call}
        thread = threading.Thread(target=work)
        thread.start()
        seen = thread.is_alive()
        thread.join()
        assert seen
    """)


def test_threads_may_call_at_once():
    values = np.arange(400_000.0)
    with ThreadPoolExecutor(4) as pool:
        results = pool.map(lambda k: pervade.evaluate("k+2×a", a=values, k=k), range(16))
        for k, result in enumerate(results):
            assert_same(result, k + 2 * values)


@pytest.mark.skipif(not hasattr(os, "fork"), reason="there is no fork here")
def test_children_and_grandchildren_work_after_a_fork():
    run("""
        import os, signal, threading, numpy as np, pervade
        a = np.ones(1 << 20)
        def check():
            assert (pervade.add(a, a) == 2).all()
            assert pervade.evaluate("+/a+a", a=a) == pervade.evaluate("+/a,a", a=a) == 1 << 21
            assert (pervade.negate([a, 1])[0] == -1).all()
        def in_child(work):
            child = os.fork()
            if child == 0:
                signal.alarm(60)
                work()
                os._exit(0)
            assert os.waitpid(child, 0)[1] == 0
        def keep_busy():
            while busy:
                pervade.exponential(a)
        check()
        busy = True
        thread = threading.Thread(target=keep_busy, daemon=True)
        thread.start()
        for _ in range(2):
            in_child(lambda: (check(), in_child(check)))
        busy = False
        thread.join()
    """)
