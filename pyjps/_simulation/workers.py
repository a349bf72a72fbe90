"""Where tasks run: here, on threads, in other processes, or on a Dask cluster.

A job holds the population, so it goes to each worker once; a task is only a few numbers.
"""

import numbers
import pickle
import signal
import tempfile
import threading
import warnings
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import Executor, ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass
from functools import lru_cache, partial
from pathlib import Path
from typing import Any

from .. import __version__
from .. import _checks as check
from .._cancellation import obey
from .._errors import InputError, MissingDependencyError

MOST_TASKS_IN_FLIGHT = 256
CONNECTING_SECONDS = 10

Job = Callable[[Any], Any]
Submit = Callable[[Any], Any]
"""Starts a task, and returns its future."""


class Workers:
    """This one runs each task in the calling thread."""

    def map(self, job: Job, tasks: Iterable[Any]) -> Generator[Any, None, None]:
        """The results, in the tasks' order."""
        yield from map(job, tasks)


@dataclass(frozen=True)
class _Pool(Workers):
    executor: Any
    cancellable: bool = True
    """False for a pool whose workers are killed instead: a cancelled future makes it raise."""

    @contextmanager
    def _sent(self, job: Job) -> Iterator[Submit]:
        yield partial(self.executor.submit, job)

    def map(self, job: Job, tasks: Iterable[Any]) -> Generator[Any, None, None]:
        pending = deque[Any]()
        with self._sent(job) as submit:
            try:
                for task in tasks:
                    pending.append(submit(task))
                    if len(pending) >= MOST_TASKS_IN_FLIGHT:
                        yield pending.popleft().result()
                while pending:
                    yield pending.popleft().result()
            finally:
                for future in pending if self.cancellable else ():
                    future.cancel()


@lru_cache(maxsize=1)
def _stored(path: Path) -> Job:
    return pickle.loads(path.read_bytes())


def _run_stored(path: Path, task: Any) -> Any:
    return _stored(path)(task)


class _Processes(_Pool):
    """Those of this machine, which read the job from a private, temporary file."""

    @contextmanager
    def _sent(self, job: Job) -> Iterator[Submit]:
        import cloudpickle

        with tempfile.TemporaryDirectory(prefix="pyjps-", ignore_cleanup_errors=True) as folder:
            (path := Path(folder, "job")).write_bytes(cloudpickle.dumps(job))
            yield partial(self.executor.submit, _run_stored, path)


@dataclass(frozen=True, eq=False)
class _Sealed:
    """A job as bytes, which Dask does not look into, and a worker unpacks once."""

    content: bytes

    @lru_cache(maxsize=2)  # noqa: B019  (that bounds what a worker keeps)
    def job(self) -> Job:
        return pickle.loads(self.content)


def _run_sealed(sealed: _Sealed, task: Any) -> Any:
    return sealed.job()(task)


class _Cluster(_Pool):
    """The job is the result of a task, so Dask makes it again if every copy is lost."""

    @contextmanager
    def _sent(self, job: Job) -> Iterator[Submit]:
        import cloudpickle

        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            sealed = self.executor.submit(_Sealed, cloudpickle.dumps(job), pure=False)
        yield partial(self.executor.submit, _run_sealed, sealed, pure=False)


@contextmanager
def _connected(address: str) -> Iterator[Workers]:
    try:
        from distributed import Client
    except ImportError:
        raise MissingDependencyError(
            'a scheduler needs Dask: python -m pip install "dask[distributed]"'
        ) from None
    try:
        client = Client(address, timeout=CONNECTING_SECONDS, set_as_default=False)
    except (OSError, ValueError, TimeoutError) as error:
        raise InputError(f"no Dask scheduler answers at {address} ({error})") from None

    def version() -> str:  # local, so that it is sent whole to a worker that has no pyjps
        try:
            import pyjps
        except ImportError:
            return "none"
        return pyjps.__version__

    with client:
        versions = client.run(version, on_error="ignore")
        for worker in (name for name, found in versions.items() if found != __version__):
            raise InputError(
                f"the worker at {worker} needs pyjps {__version__}, but has {versions[worker]}"
            )
        if not versions:
            warnings.warn(
                f"the scheduler at {address} has no workers; waiting for some", stacklevel=2
            )
        yield _Cluster(client)


@contextmanager
def _local(count: int, processes: bool) -> Iterator[Workers]:
    if count == 1:
        yield Workers()
    elif processes:
        import loky

        pool = loky.ProcessPoolExecutor(
            count, initializer=signal.signal, initargs=(signal.SIGINT, signal.SIG_IGN)
        )
        try:
            yield _Processes(pool, cancellable=False)
        finally:
            pool.shutdown(kill_workers=True)
    else:
        stop = threading.Event()
        with ThreadPoolExecutor(count, initializer=obey, initargs=(stop,)) as threads:
            try:
                yield _Pool(threads)
            finally:
                stop.set()


def workers_for(workers: Any, processes: bool = False) -> AbstractContextManager[Workers]:
    """Threads suffice for pyjps's own methods, which release the GIL."""
    if hasattr(workers, "get_client"):
        workers = workers.get_client()
    if isinstance(workers, Workers):
        return nullcontext(workers)
    if hasattr(workers, "get_executor"):
        return nullcontext(_Cluster(workers))
    if isinstance(workers, Executor):
        is_local = isinstance(workers, ProcessPoolExecutor)
        return nullcontext(_Processes(workers) if is_local else _Pool(workers))
    if isinstance(workers, str) and ":" in workers:
        return _connected(workers)
    if not isinstance(workers, numbers.Real):
        raise InputError(
            "workers must be a number, an executor, or a Dask client, cluster or scheduler's "
            f"address such as tcp://host:8786; not {workers!r}"
        )
    return _local(check.whole(workers, "workers", 1, 1024), processes)
