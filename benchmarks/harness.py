"""What a benchmark is, and how it is timed. Any `rows_*.py` beside this file may register more."""

import gc
import time
import tracemalloc
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple, TypeAlias

import numpy as np


class Line(NamedTuple):
    """One finding, and whether it meets its target."""

    text: str
    passed: bool


class Contest(NamedTuple):
    """The same work done twice. `agree` is given our answer and the peer's."""

    ours: Callable[[], Any]
    peer: Callable[[], Any]
    agree: Callable[[Any, Any], bool]


Clock: TypeAlias = Callable[[], float]
Row: TypeAlias = Callable[[Clock], Iterator[Line]]

ROWS: dict[str, Row] = {}


def row(name: str) -> Callable[[Row], Row]:
    """Register a generator of Lines, which takes the clock to time with."""
    return lambda function: ROWS.setdefault(name, function)


def contest(name: str, peer: str, at_most: float, repeats: int = 5) -> Callable[[Callable[[], Contest]], Row]:
    """Register a function that sets up a Contest. Its docstring describes the work."""

    def register(set_up: Callable[[], Contest]) -> Row:
        def measure(clock: Clock) -> Iterator[Line]:
            sides = set_up()
            agreed = bool(sides.agree(sides.ours(), sides.peer()))  # this also warms both up
            # The two take turns, so that a busy moment falls on both.
            turns = [(seconds(sides.ours, clock), seconds(sides.peer, clock)) for _ in range(repeats)]
            ours, theirs = np.median(turns, axis=0)
            yield Line(f"{set_up.__doc__} Answers {'agree' if agreed else 'DIFFER'}.", agreed)
            yield Line(
                f"ratio {ours / theirs:.2f} (at most {at_most:g}): ours {ours * 1e3:,.1f} ms, "
                f"{peer} {theirs * 1e3:,.1f} ms; our peak memory {peak_bytes(sides.ours) / 1e6:,.1f} MB",
                ours / theirs <= at_most,
            )

        return row(name)(measure)

    return register


def seconds(work: Callable[[], Any], clock: Clock = time.perf_counter) -> float:
    start = clock()
    work()
    return clock() - start


def peak_bytes(work: Callable[[], Any]) -> int:
    """The most that Python and NumPy hold at once during the work, beyond what they held before it."""
    gc.collect()
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def blobs(n: int, p: int, k: int, sd: float = 1) -> np.ndarray:
    """n rows from k round clusters, in random order. The centres do not depend on n."""
    rng = np.random.default_rng(0)
    return rng.uniform(-5, 5, (k, p))[rng.integers(k, size=n)] + rng.normal(scale=sd, size=(n, p))
