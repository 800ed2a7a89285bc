"""Measure people on a Ray cluster, whose nodes see their files under the same paths."""

import logging
import os
from collections.abc import Generator, Sequence
from dataclasses import replace
from importlib.util import find_spec
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from harlab import __version__
from harlab.analysis.cohort.cache import Settings
from harlab.analysis.cohort.participants import Participant
from harlab.analysis.cohort.workers import Outcome, failed, measure_one
from harlab.errors import HarlabError, first_line

# Enough to fill a large cluster, and few enough that finished results do not pile up.
_MOST_SUBMITTED = 2000
_RETRIES = 3


def measure_on_cluster(
    participants: Sequence[Participant], settings: Settings, address: str
) -> Generator[Outcome, None, None]:
    """Yield each person's outcome as it arrives. Closing this ends the tasks."""
    if not find_spec("ray"):
        raise HarlabError("--ray needs Ray on every node: `pip install ray`")
    import ray

    try:
        ray.init(address, logging_level=logging.ERROR, log_to_driver=False)
    except (ConnectionError, ValueError, ray.exceptions.RayError) as error:
        raise HarlabError(f"found no Ray cluster at {address} ({first_line(error)})") from None
    try:
        # A process for each person frees their memory, as on one machine.
        task: Any = ray.remote(max_calls=1, max_retries=_RETRIES)(_work)
        shared = settings, ray.put(settings.model.read_bytes()), Path.cwd(), __version__
        waiting, running = iter(participants), dict[Any, Participant]()
        while True:
            for participant in islice(waiting, _MOST_SUBMITTED - len(running)):
                running[task.remote(participant, *shared)] = participant
            if not running:
                return
            (done,), _ = ray.wait(list(running))
            try:
                yield ray.get(done)
            except ray.exceptions.RayTaskError as error:
                raise HarlabError(f"a node cannot measure: {first_line(error.cause)}") from None
            except ray.exceptions.RayError as error:
                yield failed(running[done], f"its workers died ({type(error).__name__})")
            del running[done]
    finally:
        ray.shutdown()


def _work(
    participant: Participant, settings: Settings, model: bytes, folder: Path, version: str
) -> Outcome:
    if version != __version__:
        raise HarlabError(f"it has harlab {__version__}, and not {version}")
    os.chdir(folder)  # Notes name the files as the command did.
    with TemporaryDirectory() as scratch:
        (path := Path(scratch, settings.model.name)).write_bytes(model)
        return measure_one(participant, replace(settings, model=path))
