"""Measure people in parallel.

Each gets a process, not a place in a pool: its memory is then freed when the person is done, and a
process that is killed loses only one person.
"""

import multiprocessing
import os
import signal
import threading
from collections.abc import Generator, Sequence
from multiprocessing.connection import wait
from multiprocessing.process import BaseProcess
from typing import Any

from harlab.analysis.cohort.cache import Cache, PersonDays, Settings
from harlab.analysis.cohort.participants import Participant
from harlab.errors import first_line


def measure_all(
    participants: Sequence[Participant], settings: Settings, cache: Cache, jobs: int
) -> Generator[Participant, None, None]:
    """Yield each person once `cache` has their days. Closing this ends the processes."""
    context, waiting = _context(), list(reversed(participants))
    running: dict[Any, tuple[BaseProcess, Participant]] = {}
    try:
        while waiting or running:
            while waiting and len(running) < jobs:
                participant = waiting.pop()
                process = context.Process(
                    target=_work, args=(participant, settings, cache), daemon=True
                )
                process.start()
                running[process.sentinel] = process, participant
            for sentinel in wait(list(running)):
                process, participant = running.pop(sentinel)
                process.join()
                if process.exitcode:
                    cause = f"its process died ({process.exitcode}); if for memory, lower --jobs"
                    cache.write(
                        participant, PersonDays(errors=[f"{participant.paths[0]}: {cause}"])
                    )
                process.close()
                yield participant
    finally:
        for process, _ in running.values():
            process.kill()
            process.join()


def _context() -> Any:
    if "forkserver" not in multiprocessing.get_all_start_methods():
        return multiprocessing.get_context("spawn")
    context = multiprocessing.get_context("forkserver")
    # The libraries are then imported once, not for each person.
    context.set_forkserver_preload([__name__, "onnxruntime"])
    return context


def _work(participant: Participant, settings: Settings, cache: Cache) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The parent handles Ctrl-C.
    threading.Thread(target=_end_with_parent, daemon=True).start()
    try:
        cache.write(participant, *PersonDays.measure(participant, settings))
    except Exception as error:  # Whatever one person's files cause, the others go on.
        cache.write(
            participant, PersonDays(errors=[f"{participant.paths[0]}: {first_line(error)}"])
        )


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
