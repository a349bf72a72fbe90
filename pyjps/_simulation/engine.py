"""The Monte Carlo engine: seeded batches, on any workers, reduced to running moments.

The cut into tasks and batches depends on the problem alone. Each batch has its own seed, and the
results are added in task order, so the outcome is the same however many workers there are.
"""

import numbers
import signal
import threading
import warnings
from collections import deque
from collections.abc import Callable, Generator, Hashable, Iterator, Mapping
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np

from .. import _checks as check
from .._arrays import BLOCK, Array
from .._cancellation import obey
from .._errors import InputError

Measure = Callable[[int, np.random.Generator], Mapping[Any, Array]]
"""Draws that many replicates, and returns named quantities with one value for each."""

BATCH = 8 * BLOCK
MOST_BATCHES_IN_A_TASK = 4
MOST_TASKS_IN_FLIGHT = 256


@dataclass(frozen=True)
class Moments:
    """Sums and cross-products of the quantities, from which means and ratios get their errors."""

    names: tuple[Hashable, ...]
    count: int
    sums: Array
    products: Array

    @classmethod
    def of(cls, quantities: Mapping[Any, Array]) -> "Moments":
        values = np.array(list(quantities.values()), float)
        with np.errstate(invalid="ignore"):  # the width of an interval may be infinite
            products = np.einsum("ib,jb->ij", values, values)
            return cls(tuple(quantities), values.shape[1], values.sum(axis=1), products)

    def __add__(self, other: "Moments") -> "Moments":
        with np.errstate(invalid="ignore"):
            sums, products = self.sums + other.sums, self.products + other.products
        return Moments(self.names, self.count + other.count, sums, products)

    def _error(self, names: list[Hashable], gradient: list[float]) -> float:
        at = [self.names.index(name) for name in names]
        means, weights = self.sums[at] / self.count, np.array(gradient)
        with np.errstate(invalid="ignore"):
            covariance = self.products[np.ix_(at, at)] / self.count - np.outer(means, means)
            return float(
                np.sqrt(np.maximum(weights @ covariance @ weights, 0) / max(self.count - 1, 1))
            )

    def mean(self, name: Hashable) -> tuple[float, float]:
        """The quantity's mean, and the Monte Carlo standard error of that."""
        return float(self.sums[self.names.index(name)] / self.count), self._error([name], [1])

    def ratio(self, top: Hashable, bottom: Hashable) -> tuple[float, float]:
        """A ratio of two means, with the delta method's standard error."""
        a, b = self.mean(top)[0], self.mean(bottom)[0]
        if b == 0:
            return (np.inf if a else np.nan), np.nan
        return a / b, self._error([top, bottom], [1 / b, -a / b / b])


def _task(measure: Measure, starts: range, entropy: list[int]) -> Moments:
    """A run of batches. ``starts`` holds the number of each one's first replicate."""
    # glibc hands freed memory back to the system unless a larger block was once freed. Freeing one
    # here stops every batch from faulting its pages in afresh, which took a third of the time.
    np.empty(30 * 2**20, np.uint8)

    def batch(start: int) -> Moments:
        seed = np.random.SeedSequence(entropy, spawn_key=(start,))
        count = min(starts.step, starts.stop - start)
        return Moments.of(measure(count, np.random.Generator(np.random.SFC64(seed))))

    return sum(map(batch, starts[1:]), batch(starts[0]))


@dataclass(frozen=True)
class Workers:
    executor: Executor | None = None
    """None runs each task in the calling thread."""
    cancellable: bool = True
    """False for a pool whose workers are killed instead: a cancelled future makes it raise."""


@contextmanager
def workers_for(workers: Any, processes: bool = False) -> Iterator[Workers]:
    """Threads suffice for pyjps's own methods, which release the GIL."""
    if hasattr(workers, "get_client"):
        workers = workers.get_client()
    if isinstance(workers, Workers):
        yield workers
    elif hasattr(workers, "get_executor"):
        yield Workers(workers.get_executor(pure=False))
    elif isinstance(workers, Executor):
        yield Workers(workers)
    elif not isinstance(workers, numbers.Real):
        raise InputError(
            f"workers must be a number, a Dask client or cluster, or an executor, not {workers!r}"
        )
    elif (count := check.whole(workers, "workers", 1, 1024)) == 1:
        yield Workers()
    elif processes:
        from loky import ProcessPoolExecutor

        pool = ProcessPoolExecutor(
            count, initializer=signal.signal, initargs=(signal.SIGINT, signal.SIG_IGN)
        )
        try:
            yield Workers(pool, cancellable=False)
        finally:
            pool.shutdown(kill_workers=True)
    else:
        stop = threading.Event()
        with ThreadPoolExecutor(count, initializer=obey, initargs=(stop,)) as threads:
            try:
                yield Workers(threads)
            finally:
                stop.set()


def _results(tasks: Iterator[tuple[Any, ...]], workers: Workers) -> Generator[Moments, None, None]:
    if workers.executor is None:
        yield from (_task(*task) for task in tasks)
        return
    pending: deque[Future[Moments]] = deque()
    try:
        for task in tasks:
            pending.append(workers.executor.submit(_task, *task))
            if len(pending) >= MOST_TASKS_IN_FLIGHT:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        if workers.cancellable:
            for future in pending:
                future.cancel()


def monte_carlo(
    measure: Measure,
    replicates: int,
    cost: int,
    rng: np.random.Generator,
    workers: Workers,
    advance: Callable[[int], Any] = lambda count: None,
) -> Moments:
    """Run ``measure`` on ``replicates`` draws. Each takes about ``cost`` array elements."""
    batch = max(1, min(BATCH // cost, -(-replicates // 2), max(256, -(-replicates // 16))))
    step = batch * int(np.clip(replicates // batch // 32, 1, MOST_BATCHES_IN_A_TASK))
    entropy = rng.integers(2**63, size=2).tolist()
    runs = (
        range(start, min(start + step, replicates), batch) for start in range(0, replicates, step)
    )
    results = _results(((measure, run, entropy) for run in runs), workers)
    total = None
    try:
        for part in results:
            total = part if total is None else total + part
            advance(part.count)
    finally:
        results.close()
    assert total is not None
    return total


def progress_bar(progress: bool | None, total: int | None = None) -> Any:
    """By default it appears in a terminal, after a second."""
    with warnings.catch_warnings(action="ignore"):  # in a notebook with no widgets
        from tqdm.auto import tqdm

    hidden, delay = None if progress is None else not progress, 0 if progress else 1
    return tqdm(
        total=total, unit=" replicates", unit_scale=True, disable=hidden, delay=delay, leave=False
    )


def with_errors(figures: Mapping[str, tuple[float, float]]) -> dict[str, float]:
    """A table's row: each figure, and beside it its Monte Carlo standard error."""
    return {
        name + suffix: number
        for name, pair in figures.items()
        for suffix, number in zip(("", "_se"), pair, strict=True)
    }
