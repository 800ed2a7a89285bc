"""What every stage does around its work."""

import sys
from collections.abc import Callable
from pathlib import Path

from harlab.config.compose import compose_for_stage
from harlab.config.schema import Experiment
from harlab.errors import one_line_errors
from harlab.stages.paths import Paths, pipeline_paths
from harlab.storage import atomic_folder
from harlab.workspace.version import warn_if_outdated


def load(*overrides: str) -> tuple[Experiment, Paths]:
    warn_if_outdated()
    experiment = compose_for_stage(*overrides)
    return experiment, pipeline_paths(list(experiment.dataset))


def run(build: Callable[..., object], output: Callable[..., Path]) -> None:
    """Fill `output(paths)` atomically. Both functions also get the command's arguments."""
    with one_line_errors():
        experiment, paths = load()
        with atomic_folder(output(paths, *sys.argv[1:])) as folder:
            build(experiment, paths, folder, *sys.argv[1:])
