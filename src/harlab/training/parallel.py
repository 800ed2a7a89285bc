"""Run seeds side by side with one thread each: small networks scale badly over threads."""

import multiprocessing
import os
import sys
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool

import joblib
import torch
from threadpoolctl import threadpool_limits

from harlab.errors import HarlabError

_job: Callable[[int], object]


def worker_count(jobs: int, cores: int) -> int:
    """The fewest workers that leave no core idle in the last round: 3 for 5 jobs on 2 cores."""
    return next((n for n in range(cores, jobs) if jobs % n == 0 or jobs % n >= cores), max(jobs, 1))


def run_seeds(job: Callable[[int], object], seeds: Sequence[int], workers: int | None) -> None:
    workers = min(workers or worker_count(len(seeds), joblib.cpu_count()), len(seeds))
    torch.set_num_threads(1)
    with threadpool_limits(1):
        # Forked workers share the imports and the data. Only on Linux is that safe.
        if workers <= 1 or sys.platform != "linux":
            for seed in seeds:
                job(seed)
            return
        context = multiprocessing.get_context("fork")
        pool = ProcessPoolExecutor(workers, context, _adopt, (job, os.getpid()))
        try:
            list(pool.map(_run, seeds))
        except BrokenProcessPool:
            raise HarlabError(
                "a training process died, perhaps for lack of memory (try workers=1); "
                "finished seeds are kept for the next run"
            ) from None
        finally:
            pool.shutdown(cancel_futures=True)


def _adopt(job: Callable[[int], object], parent: int) -> None:
    global _job
    _job = job
    threading.Thread(target=_exit_with_parent, args=[parent], daemon=True).start()


def _run(seed: int) -> None:
    _job(seed)


def _exit_with_parent(parent: int) -> None:
    # An orphan would go on writing into the folder that the next run is using.
    while os.getppid() == parent:
        time.sleep(0.2)
    os._exit(1)
