"""Running independent fits here, in worker processes, or on a Dask cluster."""

import logging
import os
import signal
import threading
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from concurrent.futures.process import BrokenProcessPool
from contextlib import ExitStack, closing, contextmanager, nullcontext
from functools import cache, wraps
from typing import Any, ParamSpec, TypeVar

from cmnmf_cli import limits
from cmnmf_cli.core.data import threads
from cmnmf_cli.errors import InputError, UsageError

P = ParamSpec("P")
Shared = TypeVar("Shared")
Task = TypeVar("Task")
Result = TypeVar("Result")
CONNECT_SECONDS = 5
WORKER_SECONDS = 600  # a batch system may take minutes to start one
SECONDS_BETWEEN_LOOKS_AT_PARENT = 0.3
# Losses of workers in a row, with no fit finished between them, that point to the fit itself.
MOST_LOSSES = 3
# A thread's stack, its part of the heap and its block of the work; and the memory to spend so.
BYTES_PER_THREAD, SHARE_FOR_THREADS = 100_000_000, 0.25

log = logging.getLogger(__name__)


def on_cores(job: Callable[P, Result]) -> Callable[P, Result]:
    """Hold a job to the cores that its last argument, its options, allows."""

    @wraps(job)
    def held(*arguments: P.args, **keywords: P.kwargs) -> Result:
        with threads.using(thread_count(getattr(arguments[-1], "jobs", None))):
            return job(*arguments, **keywords)

    return held


def cores(jobs: int | None) -> int:
    return jobs or limits.available_cores()


def thread_count(jobs: int | None) -> int:
    """On a large machine with a small cap on memory, a thread for each core would fill it."""
    affordable = limits.available_memory() * SHARE_FOR_THREADS // BYTES_PER_THREAD
    return max(1, min(cores(jobs), int(affordable)))


def run_locally(
    work: Callable[[Shared, Task], Result],
    shared: Shared,
    tasks: Sequence[Task],
    jobs: int | None,
    memory: float,
    kept: float = 0,
) -> Iterator[tuple[int, Result]]:
    """Each task's position and result, as it finishes.

    One task needs `memory` bytes, and all the results together `kept`.
    """
    import joblib

    fitting_in_memory = int((limits.available_memory() - kept) // memory)
    count = max(1, min(cores(jobs), len(tasks), fitting_in_memory))
    # The caller may have chosen a backend, such as Dask. Its workers are not ours to end.
    backend, _ = joblib.parallel.get_active_backend()
    parent = None
    if isinstance(backend, joblib.parallel.LokyBackend) or not backend.supports_return_generator:
        backend = joblib.parallel.LokyBackend(inner_max_num_threads=1)
        parent = os.getpid()
    parallel = joblib.Parallel(
        count, backend=backend, return_as="generator_unordered", batch_size=1, max_nbytes=None
    )
    call = joblib.delayed(_call)
    calls = (call(work, shared, task, i, parent) for i, task in enumerate(tasks))
    with warnings.catch_warnings(), _without_lokys_last_words():
        warnings.filterwarnings("ignore", r".*\btasks\b", module="joblib")  # left by an interrupt
        try:
            with ExitStack() as stack:
                # An interrupt that has waited comes as this block ends, and must close them too.
                with _deaf_to_interrupts() if parent and count > 1 else nullcontext():
                    results = stack.enter_context(closing(parallel(calls)))
                yield from results
        except BrokenProcessPool as error:
            cause = "a worker process was killed, likely for memory; lower --jobs"
            raise InputError(cause) from error


@contextmanager
def _without_lokys_last_words() -> Iterator[None]:
    """After an interrupt, loky's own thread may look for a task that it has just cancelled."""
    before = threading.excepthook

    def report(failure: threading.ExceptHookArgs) -> None:
        is_lokys = failure.thread is not None and failure.thread.name == "ExecutorManagerThread"
        if not (is_lokys and failure.exc_type is KeyError):
            before(failure)

    threading.excepthook = report
    try:
        yield
    finally:
        threading.excepthook = before


@contextmanager
def _deaf_to_interrupts() -> Iterator[None]:
    """A worker that starts in this block leaves Ctrl-C to us, and so prints no traceback."""
    from multiprocessing import resource_tracker

    from joblib.externals.loky.backend import resource_tracker as loky_tracker

    for tracker in resource_tracker, loky_tracker:
        tracker.ensure_running()  # which unblocks the signals if it has to start one
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _call(
    work: Callable[[Shared, Task], Result],
    shared: Shared,
    task: Task,
    position: int,
    parent: int | None = None,
) -> tuple[int, Result]:
    """`parent` is the process that started this worker for itself alone, if one did."""
    if parent is not None and parent != os.getpid():
        _exit_with(parent)
    with threads.one_blas_thread():
        return position, work(shared, task)


@cache
def _exit_with(parent: int) -> None:
    """A worker whose parent was killed would otherwise linger, and keep cron waiting."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(SECONDS_BETWEEN_LOOKS_AT_PARENT)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


@contextmanager
def connect(address: str) -> Iterator[Any]:
    """A client of the Dask scheduler."""
    try:
        from distributed import Client
    except ImportError:
        raise UsageError('--scheduler needs the cluster extra: pip install ".[cluster]"') from None
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(
            f"cannot reach a Dask scheduler at {address}; check that it runs, and that the "
            "address has the form tcp://HOST:PORT"
        ) from error
    with client:
        yield client


def run_on_cluster(
    client: Any, work: Callable[[Shared, Task], Result], shared: Shared, tasks: Sequence[Task]
) -> Iterator[tuple[int, Result]]:
    """As `run_locally`. `shared` is sent once, and again if the workers that hold it are lost."""
    from distributed import KilledWorker, as_completed

    address = client.scheduler.address
    left = dict(enumerate(tasks))
    losses = 0
    while left:
        try:
            _await_worker(client, address)
            # Workers fetch it from one another. Dask's memory manager would undo a broadcast.
            [remote] = client.scatter([shared], hash=False)
            futures = [
                client.submit(_call, work, remote, task, position, pure=False)
                for position, task in left.items()
            ]
            for future in as_completed(futures, loop=client.loop):
                position, result = future.result()
                del left[position]
                losses = 0
                yield position, result
        except InputError:
            raise
        except Exception as error:
            resumes = "finished fits are in the ledger, so a rerun resumes"
            if not _answers(client):
                raise InputError(f"lost the Dask scheduler at {address}; {resumes}") from error
            if not isinstance(error, CancelledError | KilledWorker | OSError):
                raise
            losses += 1
            if losses > MOST_LOSSES:
                raise InputError(
                    f"the workers of {address} keep dying, likely for memory; {resumes}"
                ) from error
            log.warning("lost a Dask worker; sending the data again for %d fits", len(left))


def _await_worker(client: Any, address: str) -> None:
    if not client.nthreads():
        log.info("Waiting for a worker to join %s", address)
    try:
        client.wait_for_workers(1, timeout=WORKER_SECONDS)
    except TimeoutError:
        raise InputError(f"no worker joined {address} in {WORKER_SECONDS} s") from None


def _answers(client: Any) -> bool:
    try:
        return client.status == "running" and client.nthreads() is not None
    except Exception:  # Dask has many ways to say that the connection is gone
        return False
