"""Runs jobs on this machine or on a Dask cluster. Each outcome is handed over as soon as it is there."""

import os
import threading
from collections.abc import Callable, Mapping
from concurrent.futures import CancelledError, ThreadPoolExecutor, as_completed

import psutil

from ifcplumb.export.error_text import worded
from ifcplumb.export.portfolio.records import Outcome
from ifcplumb.portfolio.isolation import run_apart
from ifcplumb.portfolio.job import Job
from ifcplumb.topology.errors import InputError, Text

Done = Callable[[str, Outcome], None]
_CONNECT_S = 15
_FIRST_WORKER_S = 120
_BYTES_A_WORKER = 1024**3


def usual_workers() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return max(1, min(cores, psutil.virtual_memory().available // _BYTES_A_WORKER))


def run_here(jobs: Mapping[str, Job], workers: int, done: Done) -> None:
    stop = threading.Event()
    with ThreadPoolExecutor(workers) as pool:
        try:
            names = {pool.submit(run_apart, job, stop): name for name, job in jobs.items()}
            for future in as_completed(names):
                done(names[future], future.result())
        finally:
            stop.set()
            pool.shutdown(cancel_futures=True)


def run_on_cluster(jobs: Mapping[str, Job], address: str, done: Done) -> None:
    """Dask gives a lost worker's jobs to another."""
    try:
        import distributed
    except ImportError:
        raise InputError('--scheduler needs Dask: pip install ".[cluster]", in the folder of ifcplumb.') from None
    try:
        client = distributed.Client(address, timeout=_CONNECT_S, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError("{address}: no Dask scheduler answers there.", address=address) from error
    with client:
        try:
            client.wait_for_workers(1, timeout=_FIRST_WORKER_S)
        except OSError as error:
            raise InputError("{address}: the scheduler has no workers.", address=address) from error
        names = {
            client.submit(run_apart, job, pure=False, priority=-order): name
            for order, (name, job) in enumerate(jobs.items())
        }
        for future in distributed.as_completed(list(names), loop=client.loop):
            name = names.pop(future)
            try:
                outcome = future.result()
            except (CancelledError, OSError) as error:
                raise InputError(
                    "{address}: the scheduler was lost. Run the audit again: it goes on from here.", address=address
                ) from error
            except Exception as error:
                text = Text("The cluster could not run it: {detail}", detail=f"{type(error).__name__}: {error}"[:500])
                outcome = Outcome(reason=worded(text, jobs[name].language))
            done(name, outcome)
