"""Run tasks side by side with one thread each, as small networks scale badly over threads."""

import gc
import multiprocessing
import os
import sys
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from typing import Any, TypeVar

import joblib
from threadpoolctl import threadpool_limits

from harlab.errors import HarlabError

T = TypeVar("T")
_job: Callable[[int], Any]


def worker_count(jobs: int, cores: int) -> int:
    """The fewest workers that leave no core idle in the last round: 3 for 5 jobs on 2 cores."""
    return next((n for n in range(cores, jobs) if jobs % n == 0 or jobs % n >= cores), max(jobs, 1))


def run_in_parallel(
    job: Callable[[Any], T], items: Sequence[Any], workers: int | None, isolated: bool = False
) -> list[T]:
    """`job` of each item, in order. With no number of `workers`, they fill the cores.

    If `isolated`, even a single worker is a process of its own.
    """
    workers = min(workers or worker_count(len(items), joblib.cpu_count()), len(items))
    if torch := sys.modules.get("torch"):
        torch.set_num_threads(1)
    with threadpool_limits(1):
        # Forked workers share the imports and the data. Only on Linux is that safe.
        if (workers <= 1 and not isolated) or sys.platform != "linux":
            return list(map(job, items))
        context = multiprocessing.get_context("fork")
        pool = ProcessPoolExecutor(workers, context, _adopt, (lambda n: job(items[n]), os.getpid()))
        others = set(multiprocessing.active_children())
        try:
            return list(pool.map(_run, range(len(items))))
        except KeyboardInterrupt:  # Otherwise each worker would start its next task first.
            for worker in set(multiprocessing.active_children()) - others:
                worker.kill()
            raise
        except BrokenProcessPool:
            raise HarlabError(
                "a worker process died, perhaps for lack of memory; try workers=1"
            ) from None
        finally:
            pool.shutdown(cancel_futures=True)


def _adopt(job: Callable[[int], object], parent: int) -> None:
    global _job
    _job = job
    gc.freeze()  # Or the collector would touch, and so copy, every page of the parent.
    threading.Thread(target=_exit_with_parent, args=[parent], daemon=True).start()


def _run(number: int) -> Any:
    return _job(number)


def _exit_with_parent(parent: int) -> None:
    # An orphan would go on writing into the folder that the next run is using.
    while os.getppid() == parent:
        time.sleep(0.2)
    os._exit(1)
