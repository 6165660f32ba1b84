"""Map a function over items: in this process, on all cores, or on a dask cluster."""

import multiprocessing
import os
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sized
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future
from contextlib import ExitStack, contextmanager
from functools import lru_cache
from typing import Any, TypeVar

from snowtools.errors import SettingError, SnowtoolsError

Item = TypeVar("Item")
Result = TypeVar("Result")

CONNECT_SECONDS = 10.0
# Enough queued work to keep every worker busy, without holding all items in memory.
TASKS_PER_WORKER = 4
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_LIMITING = threading.Lock()


def parallel_map(
    function: Callable[[Item], Result],
    items: Iterable[Item],
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: str | None = None,
    total: int | None = None,
) -> Iterator[Result]:
    """Yield `function(item)` for each item, in order, with only a few items under way at once.

    `workers` is the number of processes: None for all cores, 1 for this process alone.
    `scheduler` is a dask scheduler's address, such as "tcp://127.0.0.1:8786"; its workers need
    snowtools and the same files under the same absolute paths. `progress` labels a bar on
    standard error, of `total` steps if `items` has no length. A worker's exception is raised here;
    its warnings are not, so return whatever the user must be told.
    """
    if workers is not None and workers < 1:
        raise SettingError(f"The number of workers must be at least 1, not {workers}.")
    if scheduler is not None and workers is not None:
        raise SettingError("Give a number of workers or a scheduler address, not both.")
    if isinstance(items, Sized):
        total = len(items)
    if scheduler is not None:
        results = _in_order(_cluster(scheduler), function, items)
    else:
        count = workers or _cores()
        count = count if total is None else min(count, total)
        results = _in_order(_pool(count), function, items) if count > 1 else map(function, items)
    if progress is None:
        return results
    from tqdm import tqdm

    return iter(tqdm(results, desc=progress, total=total, mininterval=0.5))


@contextmanager
def one_thread() -> Iterator[None]:
    """Run BLAS and OpenMP on one thread within this block, or this decorated function.

    On small matrices their threads mostly wait for each other, above all on a busy machine.
    Only libraries that are already imported are limited.
    """
    with ExitStack() as limits:
        with _LIMITING:
            # BLAS has one setting for the whole process. If another thread has lowered it, ours
            # must leave it alone, or it would restore the lowered value for good.
            pools = _thread_pools(len(sys.modules))
            wide = [pool.filepath for pool in pools.lib_controllers if pool.num_threads != 1]
            if wide:
                limits.enter_context(pools.select(filepath=wide).limit(limits=1))
        yield


@lru_cache(maxsize=1)
def _thread_pools(_modules: int) -> Any:
    """The search takes milliseconds, and only an import can bring a new library."""
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


def _cores() -> int:
    from joblib import cpu_count  # unlike os.cpu_count, it respects a container's limit

    # A worker of the user's own pool may not start processes.
    return 1 if multiprocessing.current_process().daemon else cpu_count()


def _in_order(
    runner: Any, function: Callable[[Item], Result], items: Iterable[Item]
) -> Iterator[Result]:
    waiting: deque[Future] = deque()
    with runner as (executor, workers):
        for item in items:
            waiting.append(executor.submit(function, item))
            if len(waiting) >= TASKS_PER_WORKER * workers:
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()


@contextmanager
def _pool(workers: int) -> Iterator[tuple[Executor, int]]:
    # loky starts fresh interpreters, as "spawn" does, but does not run the caller's script again.
    # So it works the same on every system, in notebooks, and in scripts with no __main__ guard.
    from joblib.externals.loky import ProcessPoolExecutor

    pool = ProcessPoolExecutor(workers, env=_ONE_THREAD | dict(os.environ))
    finished = False
    try:
        yield pool, workers
        finished = True
    except BrokenExecutor as error:
        raise SnowtoolsError(
            "A worker process stopped, most likely for lack of memory. Try fewer workers."
        ) from error
    finally:
        pool.shutdown(kill_workers=not finished)


@contextmanager
def _cluster(address: str) -> Iterator[tuple[Executor, int]]:
    try:
        from distributed import Client, KilledWorker
        from distributed.comm import CommClosedError
    except ImportError as error:
        raise SettingError(
            "A scheduler address needs dask, which is not installed. "
            "Install it with: pip install 'dask[distributed]'"
        ) from error
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise SettingError(
            f"Cannot reach a dask scheduler at {address!r}: {error}. Check that it is running "
            "and give the address that it printed, such as tcp://127.0.0.1:8786."
        ) from error
    with client:
        try:
            client.wait_for_workers(1, timeout=CONNECT_SECONDS)
        except TimeoutError as error:
            raise SettingError(
                f"The dask scheduler at {address} has no workers. Start one with: "
                f"dask worker {address}"
            ) from error
        try:
            yield _ClusterExecutor(client), sum(client.nthreads().values())
        except (CancelledError, CommClosedError) as error:
            raise SnowtoolsError(
                f"The dask scheduler at {address} was lost. Restart it and run again."
            ) from error
        except KilledWorker as error:
            raise SnowtoolsError(
                f"A worker of the dask cluster at {address} stopped. Check that the workers have "
                "this version of snowtools and enough memory."
            ) from error


class _ClusterExecutor(Executor):
    def __init__(self, client: Any) -> None:
        self.client = client

    def submit(self, function: Callable[..., Any], /, *arguments: Any) -> Any:  # type: ignore[override]
        # Bound into one callable, since dask would otherwise interpret tuples, lists and dask
        # collections among the arguments. Not pure: a file may have changed since the last call.
        return self.client.submit(lambda: function(*arguments), pure=False)
