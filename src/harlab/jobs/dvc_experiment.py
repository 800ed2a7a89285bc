"""The `dvc exp run` that started this process, if one did."""

import os
from pathlib import Path


def name() -> str | None:
    return os.environ.get("DVC_EXP_NAME") or None


def home() -> Path:
    """The workspace. A queued or `--temp` experiment runs in a copy, which DVC then deletes."""
    here, root = Path.cwd().resolve(), Path(os.environ.get("DVC_ROOT", "")).resolve()
    return root if here.is_relative_to(root / ".dvc") else here


def is_in_a_copy() -> bool:
    return home() != Path.cwd().resolve()


def advice_on_ignored_files() -> str:
    return "; give `dvc exp run` what Git ignores with --copy-paths" if is_in_a_copy() else ""
