"""What Git knows of a workspace: its commit, and the code and settings that differ from it."""

import os
import subprocess
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path
from typing import Self

PATCH_FILE = "changes.patch"
# Code and settings. The pipeline's own outputs, such as dvc.lock and reports/, do not count.
_SOURCES = ("*.py", "*.jinja", "*.yaml", "pyproject.toml", "requirements.lock")
_OUTPUTS = (":!sweeps", ":!settings.yaml", ":!studies/settings.yaml")
_UNKNOWN = "unknown"


@dataclass(frozen=True)
class WorkingTree:
    """A commit, and the files that turn it into the workspace: a patch, and those it lacks."""

    commit: str
    changes: dict[str, bytes]

    @classmethod
    def now(cls) -> Self:
        if not (commit := _git("rev-parse", "HEAD").decode().strip()):
            return cls(_UNKNOWN, {})
        patch = _git("diff-index", "--patch", "--binary", "HEAD", "--", *_SOURCES, *_OUTPUTS)
        new = _listed("--others", "--exclude-standard", "--", "conf/*.yaml", "src/harlab/*.py")
        files = {name: Path(name).read_bytes() for name in new if Path(name).is_file()}
        return cls(commit, {PATCH_FILE: patch, **files} if patch else files)

    def is_dirty(self, modules: Collection[str]) -> bool:
        """Whether the commit differs from the workspace, or lacks any of these modules."""
        if self.commit == _UNKNOWN or self.changes:
            return bool(self.changes)
        tracked = [Path(each) for each in _listed("*.py")] if modules else []
        return not all(any(file.match(module) for file in tracked) for module in modules)


def _git(*arguments: str) -> bytes:
    """What a Git command prints; nothing if Git fails or is missing."""
    try:
        done = subprocess.run(["git", *arguments], capture_output=True)
    except FileNotFoundError:
        return b""
    return b"" if done.returncode else done.stdout


def _listed(*options: str) -> list[str]:
    return os.fsdecode(_git("ls-files", "-z", *options)).split("\0")[:-1]
