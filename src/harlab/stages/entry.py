"""Start one stage of `dvc.yaml` with its section of settings.yaml."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from harlab.errors import HarlabError, one_line_errors
from harlab.paths import PIPELINE_FILE, SETTINGS
from harlab.pipeline.dependencies import digests
from harlab.pipeline.files import read_yaml
from harlab.pipeline.own_code import OwnCode

# In each section: what only DVC reads.
DEPENDS_ON = "depends_on"


def require_current_pipeline(file: Path = PIPELINE_FILE) -> None:
    if file.exists() and SETTINGS.name not in file.read_text("utf-8"):
        raise HarlabError(f"this {file} is of an earlier harlab; run `harlab init .`")


def section(*keys: str) -> dict[str, Any]:
    settings = read_yaml(SETTINGS)
    for key in ".".join(keys).split("."):
        if key not in settings:
            raise HarlabError(f"{SETTINGS} lacks {'.'.join(keys)}; run `dvc repro plan`")
        settings = settings[key]
    planned = settings.pop(DEPENDS_ON).get("modules", {})
    # DVC would store the edited code's output under the digest of the planned code.
    if planned and digests(OwnCode.of(settings)) != planned:
        raise HarlabError(f"{' or '.join(planned)} changed after `plan` ran; run `dvc repro` again")
    return settings


@contextmanager
def stage(name: str) -> Iterator[dict[str, Any]]:
    """Yield the settings of the stage, or of the item of it that the command names."""
    with one_line_errors():
        require_current_pipeline()
        yield section(name, *sys.argv[1:])
