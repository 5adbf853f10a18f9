"""Spreading work over this computer's cores, or over a Dask cluster.

Two environment variables decide, so that a job's process inherits the choice from its app.
"""

import os
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any, TypeVar

import psutil

from bilex_core.errors import BilexError
from bilex_core.version import __version__

CLUSTER, WORKERS = "BILEX_DASK", "BILEX_WORKERS"

_CONNECT_SECONDS = 10
_BYTES_A_WORKER = 1 << 30

S = TypeVar("S")
T = TypeVar("T")
R = TypeVar("R")

_shared: Any = None  # in a worker process


def cluster() -> str:
    return os.environ.get(CLUSTER, "").strip()


def cores() -> int:
    """Those that this process may use, unless the user has named a number."""
    from loky import cpu_count

    if not (given := os.environ.get(WORKERS, "").strip()):
        return int(cpu_count())
    if not given.isdecimal() or not int(given):
        raise BilexError(f"{WORKERS} must be a number of processes, but is {given!r}.")
    return int(given)


def batches(items: Sequence[T], size: int) -> list[Sequence[T]]:
    return [items[at : at + size] for at in range(0, len(items), size)]


def _begin(parent: int, shared: Any) -> None:
    """A worker ends with its parent, however that ends, and leaves Ctrl-C to it."""
    import signal

    global _shared
    _shared = shared
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def watch() -> None:
        while os.getppid() == parent and psutil.pid_exists(parent):
            time.sleep(0.2)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def _in_worker(function: Callable[[Any, T], R], batch: T) -> R:
    return function(_shared, batch)


def _on_cores(
    function: Callable[[S, T], R], shared: S, work: Sequence[T], workers: int
) -> Iterator[R]:
    """loky, unlike multiprocessing, does not run the caller's script again in each worker."""
    from loky import BrokenProcessPool, ProcessPoolExecutor

    alone = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1")
    pool = ProcessPoolExecutor(
        workers, initializer=_begin, initargs=(os.getpid(), shared), env=alone
    )
    try:
        # Not `map`: it cancels the rest when interrupted, which loky's shutdown then trips over.
        futures = [pool.submit(_in_worker, function, batch) for batch in work]
        while futures:
            yield futures.pop(0).result()
    except BrokenProcessPool as error:
        raise BilexError(
            f"A worker process died, perhaps for lack of memory. Set {WORKERS}=1 and try again."
        ) from error
    finally:
        pool.shutdown(kill_workers=True)


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise BilexError("Dask is not installed. Install Bilex with its extra: .[dask]") from None
    try:
        return Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise BilexError(
            f"Cannot reach a Dask scheduler at {address} ({error}). Check the address."
        ) from error


def _check_workers(client: Any, address: str) -> None:
    """A lambda travels whole, so it runs even where Bilex is missing."""
    try:
        client.wait_for_workers(1, timeout=_CONNECT_SECONDS)
        versions = set(client.run(lambda: __import__("bilex_core").__version__).values())
    except TimeoutError:
        raise BilexError(f"The Dask cluster at {address} has no workers. Start some.") from None
    except ImportError:
        versions = set()
    if versions != {__version__}:
        raise BilexError(f"Every Dask worker at {address} needs Bilex {__version__}. Install it.")


def check_cluster() -> None:
    """Refuse a cluster that cannot be used, before any work is done."""
    if address := cluster():
        with _connect(address) as client:
            _check_workers(client, address)


def _on_cluster(
    function: Callable[[S, T], R], shared: S, work: Sequence[T], address: str
) -> Iterator[R]:
    """Closing the client cancels what is left."""
    with _connect(address) as client:
        from concurrent.futures import CancelledError

        from distributed import KilledWorker

        _check_workers(client, address)
        try:
            # Bound into partials, the data is opaque to Dask, which would take tuples for tasks.
            (bound,) = client.scatter([partial(function, shared)], broadcast=True, hash=False)
            futures = [client.submit(partial(_apply, batch), bound, pure=False) for batch in work]
            while futures:
                yield futures.pop(0).result()
        except (CancelledError, KilledWorker, OSError) as error:
            raise BilexError(f"The Dask cluster at {address} failed: {error!r}.") from error


def _apply(batch: T, function: Callable[[T], R]) -> R:
    return function(batch)


def spread(
    function: Callable[[S, T], R],
    shared: S,
    work: Sequence[T],
    least: int,
    workers: int | None = None,
) -> Iterator[R]:
    """function(shared, batch) for each batch, in order. The result must not depend on the process.

    It takes `least` batches to repay starting a process. A single batch is always done here.
    """
    if cluster() and len(work) > 1:
        return _on_cluster(function, shared, work, cluster())
    room = psutil.virtual_memory().available // _BYTES_A_WORKER
    if len(work) >= 2 * least and (count := min(workers or cores(), len(work) // least, room)) > 1:
        return _on_cores(function, shared, work, count)
    return (function(shared, batch) for batch in work)
