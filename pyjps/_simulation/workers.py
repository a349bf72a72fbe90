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
from concurrent.futures import (
    CancelledError,
    Executor,
    Future,
    ProcessPoolExecutor,
    ThreadPoolExecutor,
)
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass
from functools import lru_cache, partial
from pathlib import Path
from typing import Any, Protocol, TypeAlias, TypeVar
from uuid import uuid4

from .. import _checks as check
from .. import _source
from .._cancellation import obey
from .._errors import InputError, MissingDependencyError
from .._messages import Argument
from .._types import Count

MOST_TASKS_IN_FLIGHT = 256
CONNECTING_SECONDS = 10

_Task = TypeVar("_Task")
_Result = TypeVar("_Result")

Job = Callable[[_Task], _Result]
Submit = Callable[[_Task], Future[_Result]]
"""Starts a task, and returns its future."""


class ClusterError(ConnectionError):
    """No task can run on this cluster."""


class Workers:
    """A way to run tasks. This base class runs each one in the calling thread."""

    def map(
        self, job: Job[_Task, _Result], tasks: Iterable[_Task]
    ) -> Generator[_Result, None, None]:
        """The results, in the tasks' order."""
        yield from map(job, tasks)


class DaskClient(Protocol):
    """The method by which a Dask client is recognised, without importing Dask."""

    def get_executor(self) -> Executor: ...


class DaskCluster(Protocol):
    """The method by which a Dask cluster is recognised."""

    def get_client(self) -> DaskClient: ...


WorkerSource: TypeAlias = Count | str | Executor | DaskClient | DaskCluster | Workers
"""A number of workers, an executor, or a Dask client, cluster or scheduler's address."""


@dataclass(frozen=True)
class _Pool(Workers):
    """Workers behind an executor, which is handed the job with every task."""

    executor: Any
    cancellable: bool = True
    """False for a pool whose workers are killed instead: a cancelled future makes it raise."""

    @contextmanager
    def _submitter(self, job: Job[_Task, _Result]) -> Iterator[Submit[_Task, _Result]]:
        yield partial(self.executor.submit, job)

    def map(
        self, job: Job[_Task, _Result], tasks: Iterable[_Task]
    ) -> Generator[_Result, None, None]:
        pending = deque[Future[_Result]]()
        with self._submitter(job) as submit:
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
def _load_job(path: Path) -> Job[object, object]:
    return pickle.loads(path.read_bytes())


def _run_job_from_file(path: Path, task: object) -> object:
    return _load_job(path)(task)


class _Processes(_Pool):
    """Processes on this machine, which read the job once from a private temporary file."""

    @contextmanager
    def _submitter(self, job: Job[_Task, _Result]) -> Iterator[Submit[_Task, _Result]]:
        import cloudpickle

        with tempfile.TemporaryDirectory(prefix="pyjps-", ignore_cleanup_errors=True) as folder:
            (path := Path(folder, "job")).write_bytes(cloudpickle.dumps(job))
            yield partial(self.executor.submit, _run_job_from_file, path)


_LOADED_JOBS: dict[str, Job[object, object]] = {}


def run_pickled_job(pickled: tuple[str, bytes], source: str, task: object) -> object:
    """Run a task on a Dask worker. The worker unpickles each job once, and keeps the latest."""
    if source != _source.digest():
        raise ImportError("its source code is another")
    name, content = pickled
    if (job := _LOADED_JOBS.get(name)) is None:
        job = pickle.loads(content)
        _LOADED_JOBS.clear()
        _LOADED_JOBS[name] = job
    return job(task)


class _Cluster(_Pool):
    """The workers of a Dask cluster.

    The job is sent as the result of a task, so that Dask can make it again if every copy is lost.
    """

    @contextmanager
    def _submitter(self, job: Job[_Task, _Result]) -> Iterator[Submit[_Task, _Result]]:
        import cloudpickle

        source = _source.digest()

        # Local functions are pickled by value, so even a worker that lacks pyjps can load these
        # two and report the failed import. Otherwise it would die without a message.
        def named_job(name: str, content: bytes) -> tuple[str, bytes]:
            return name, content

        def run(pickled: tuple[str, bytes], task: object) -> object:
            from pyjps._simulation.workers import run_pickled_job

            return run_pickled_job(pickled, source, task)

        try:
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "Sending large graph")
                pickled = self.executor.submit(
                    named_job, uuid4().hex, cloudpickle.dumps(job), pure=False
                )
            yield partial(self.executor.submit, run, pickled, pure=False)
        except ImportError as error:
            raise ClusterError(f"a worker lacks this pyjps, or what it needs ({error})") from None
        except Exception as error:
            if self.executor.status == "running" and not isinstance(error, CancelledError):
                raise
            raise ClusterError("the scheduler was lost") from None


@contextmanager
def _cluster_workers(address: str) -> Iterator[Workers]:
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

    with client:
        if not client.nthreads():
            warnings.warn(
                f"The scheduler at {address} has no workers; waiting for some.", stacklevel=1
            )
        yield _Cluster(client)


@contextmanager
def _local_workers(count: int, processes: bool) -> Iterator[Workers]:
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


def workers_for(workers: WorkerSource, processes: bool = False) -> AbstractContextManager[Workers]:
    """Check the argument ``workers``, and return a context that provides them.

    A number gives threads unless ``processes`` is set. Threads start at once, and suffice for
    large batches of pyjps's own methods, which release the GIL.
    """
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
        return _cluster_workers(workers)
    if not isinstance(workers, numbers.Real):
        raise InputError(
            Argument("workers"),
            " must be a number, an executor, or a Dask client, cluster or scheduler's address "
            f"such as tcp://host:8786; not {workers!r}",
        )
    return _local_workers(check.whole(workers, "workers", 1, 1024), processes)
