"""Runs jobs on this machine or on a Dask cluster. Each outcome is handed over as soon as it is there."""

import logging
import os
import threading
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from queue import Empty, SimpleQueue
from typing import Any

import psutil

from ifcplumb.export.error_text import worded
from ifcplumb.export.portfolio.records import Outcome
from ifcplumb.portfolio.isolation import run_apart
from ifcplumb.portfolio.job import Job
from ifcplumb.topology.errors import InputError, Text

Done = Callable[[str, Outcome], None]
_CONNECT_S = 15
_WITHOUT_WORKERS_S = 120
_IDLE_S = 1
_BYTES_A_WORKER = 1024**3


def usual_workers() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return max(1, min(cores, psutil.virtual_memory().available // _BYTES_A_WORKER))


def _as_finished(names: Mapping[Any, str], when_idle: Callable[[], None]) -> Iterator[tuple[str, Any]]:
    """Takes the futures of threads and of Dask. It waits in short spells: on Windows, Ctrl+C does not end a wait."""
    finished: SimpleQueue[Any] = SimpleQueue()
    for future in names:
        future.add_done_callback(finished.put)
    left = len(names)
    while left:
        try:
            future = finished.get(timeout=_IDLE_S)
        except Empty:
            when_idle()
        else:
            left -= 1
            yield names[future], future


def run_here(jobs: Mapping[str, Job], workers: int, done: Done) -> None:
    stop = threading.Event()
    with ThreadPoolExecutor(workers) as pool:
        try:
            names = {pool.submit(run_apart, job, stop): name for name, job in jobs.items()}
            for name, future in _as_finished(names, lambda: None):
                done(name, future.result())
        finally:
            stop.set()
            pool.shutdown(cancel_futures=True)


def run_on_cluster(jobs: Mapping[str, Job], address: str, done: Done) -> None:
    """Dask gives a lost worker's jobs to another."""
    with _connected(address) as client:

        def need_a_worker() -> None:
            try:
                client.wait_for_workers(1, timeout=_WITHOUT_WORKERS_S)
            except TimeoutError as error:
                raise InputError("{address}: the scheduler has no workers.", address=address) from error

        names = {
            client.submit(run_apart, job, pure=False, priority=-order): name
            for order, (name, job) in enumerate(jobs.items())
        }
        for name, future in _as_finished(names, need_a_worker):
            done(name, _fetched(future, jobs[name], need_a_worker))
            future.release()  # or Dask would run it again if its worker were lost


def _fetched(future: Any, job: Job, need_a_worker: Callable[[], None]) -> Outcome:
    while future.status != "error":
        try:
            outcome: Outcome = future.result(timeout=_CONNECT_S)
        except TimeoutError:  # its worker was lost just as it finished
            need_a_worker()
        except Exception:
            if future.status != "error":
                raise
        else:
            return outcome
    error = future.exception()
    text = Text("The cluster could not run it: {detail}", detail=f"{type(error).__name__}: {error}"[:500])
    return Outcome(reason=worded(text, job.language))


@contextmanager
def _connected(address: str) -> Iterator[Any]:
    try:
        import distributed
    except ImportError:
        raise InputError('--scheduler needs Dask: pip install ".[cluster]", in the folder of ifcplumb.') from None
    with ExitStack() as stack:
        # They would print a traceback for what is told here in a line.
        for logger in map(logging.getLogger, ("distributed", "distributed.client")):
            stack.callback(logger.setLevel, logger.level)
            logger.setLevel(logging.CRITICAL)
        try:
            client = stack.enter_context(distributed.Client(address, timeout=_CONNECT_S, set_as_default=False))
        except OSError as error:
            raise InputError("{address}: no Dask scheduler answers there.", address=address) from error
        except (ValueError, TypeError, RuntimeError, ImportError) as error:
            raise InputError(
                "{address}: Dask cannot use this address: {detail}", address=address, detail=error
            ) from error
        try:
            yield client
        except Exception as error:
            if client.status == "running" and not isinstance(error, CancelledError | OSError):
                raise
            raise InputError(
                "{address}: the scheduler was lost. Run the audit again: it goes on from here.", address=address
            ) from error
