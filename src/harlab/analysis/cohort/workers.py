"""Measure people in parallel.

Each gets a process, not a place in a pool: its memory is then freed when the person is done, and a
process that is killed loses only one person.
"""

import multiprocessing
import os
import signal
import threading
from collections.abc import Generator, Sequence
from contextlib import suppress
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess
from typing import Any, NamedTuple

from harlab.analysis.cohort.cache import PersonDays, Settings
from harlab.analysis.cohort.participants import Participant
from harlab.analysis.epochs import Epochs
from harlab.errors import first_line


class Outcome(NamedTuple):
    participant: Participant
    days: PersonDays
    minutes: Epochs


def failed(participant: Participant, cause: str) -> Outcome:
    return Outcome(participant, PersonDays(errors=[f"{participant.paths[0]}: {cause}"]), {})


def measure_one(participant: Participant, settings: Settings) -> Outcome:
    try:
        return Outcome(participant, *PersonDays.measure(participant, settings))
    except Exception as error:  # Whatever one person's files cause, the others go on.
        return failed(participant, first_line(error))


def measure_here(
    participants: Sequence[Participant], settings: Settings, jobs: int
) -> Generator[Outcome, None, None]:
    """Yield each person's outcome as it arrives. Closing this ends the processes."""
    context, waiting = _context(), list(reversed(participants))
    running: dict[Any, tuple[BaseProcess, Participant]] = {}
    try:
        while waiting or running:
            while waiting and len(running) < jobs:
                participant, (receiver, sender) = waiting.pop(), context.Pipe(duplex=False)
                process = context.Process(
                    target=_work, args=(participant, settings, sender), daemon=True
                )
                with sender:
                    process.start()
                running[receiver] = process, participant
            for receiver in wait(list(running)):
                process, participant = running[receiver]
                outcome = _received(receiver)
                process.join()
                cause = f"its process died ({process.exitcode}); if for memory, lower --jobs"
                del running[receiver]
                process.close()
                yield outcome or failed(participant, cause)
    finally:
        for process, _ in running.values():
            process.kill()
            process.join()


def _received(receiver: Any) -> Outcome | None:
    with receiver, suppress(EOFError, OSError):
        return receiver.recv()
    return None


def _context() -> Any:
    if "forkserver" not in multiprocessing.get_all_start_methods():
        return multiprocessing.get_context("spawn")
    context = multiprocessing.get_context("forkserver")
    # The libraries are then imported once, not for each person.
    context.set_forkserver_preload([__name__, "onnxruntime"])
    return context


def _work(participant: Participant, settings: Settings, sender: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The parent handles Ctrl-C.
    threading.Thread(target=_end_with_parent, daemon=True).start()
    with suppress(BrokenPipeError):
        sender.send(measure_one(participant, settings))


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
