"""What Git knows of a workspace: its commit, and the code and settings that differ from it."""

import subprocess
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

import yaml

PATCH_FILE = "changes.patch"
# Code and settings. The pipeline's own outputs, such as dvc.lock and reports/, do not count.
_SOURCES = ("*.py", "*.jinja", "*.yaml", "pyproject.toml", "requirements.lock", ":!sweeps")
_REMOVED, _UNKNOWN = "removed", "unknown"


@dataclass(frozen=True)
class WorkingTree:
    """A commit, and the files that turn it into the workspace: a patch, and those it lacks."""

    commit: str
    changes: dict[str, bytes]

    @classmethod
    def now(cls) -> Self:
        if not (commit := git_output("rev-parse", "HEAD").strip()):
            return cls(_UNKNOWN, {})
        patch = _git_bytes("diff-index", "--patch", "--binary", "HEAD", "--", *_SOURCES)
        new = _listed("--others", "--exclude-standard", "--", "conf/*.yaml", "src/harlab/*.py")
        files = {name: Path(name).read_bytes() for name in new if Path(name).is_file()}
        return cls(commit, {PATCH_FILE: patch, **files} if patch else files)

    def is_dirty(self, modules: Collection[str]) -> bool:
        """Whether the commit differs from the workspace, or lacks any of these files."""
        return self.commit != _UNKNOWN and bool(self.changes or {*modules} - {*_listed()})


def git_output(*arguments: str) -> str:
    """What a Git command prints; nothing if Git fails or is missing."""
    return _git_bytes(*arguments).decode(errors="surrogateescape")


def _git_bytes(*arguments: str) -> bytes:
    try:
        done = subprocess.run(["git", *arguments], capture_output=True)
    except FileNotFoundError:
        return b""
    return b"" if done.returncode else done.stdout


def _listed(*options: str) -> list[str]:
    return git_output("ls-files", "-z", *options).split("\0")[:-1]


def uncommitted_edits(conf: Path) -> str:
    """One line, such as `model/knn: estimator.n_neighbors=3`. It is empty outside Git."""
    edits = []
    for file in _differing(conf):
        if changes := _changes(file):
            edits.append(f"{file.relative_to(conf).with_suffix('').as_posix()}: {changes}")
    return "; ".join(edits)


def _differing(conf: Path) -> list[Path]:
    """Files are compared by content: Git's index can miss an edit made just after a checkout."""
    listed = git_output("ls-tree", "-r", "-z", "HEAD", "--", conf.as_posix()).split("\0")[:-1]
    committed = {Path(name): about.split()[2] for about, name in (e.split("\t", 1) for e in listed)}
    files = sorted(conf.rglob("*.yaml")) if committed else []
    present = dict(zip(files, git_output("hash-object", *map(str, files)).split(), strict=False))
    names = sorted(each for each in committed | present if each.suffix == ".yaml")
    return [each for each in names if committed.get(each) != present.get(each)]


def _changes(file: Path) -> str:
    if not file.exists():
        return _REMOVED
    try:
        old = _flat(yaml.safe_load(git_output("show", f"HEAD:./{file.as_posix()}")) or {})
        new = _flat(yaml.safe_load(file.read_bytes()) or {})
    except yaml.YAMLError:  # If the file is used, composing it says what is wrong.
        return "edited"
    if not old:
        return "new"
    differing = (key for key in new | old if old.get(key) != new.get(key))
    return " ".join(f"{key}={new.get(key, _REMOVED)}" for key in differing)


def _flat(settings: Any, key: str = "") -> dict[str, str]:
    if not isinstance(settings, dict):
        return {key[1:]: yaml.safe_dump([settings], default_flow_style=True, width=10**6)[1:-2]}
    parts = (_flat(value, f"{key}.{name}") for name, value in settings.items())
    return {name: value for part in parts for name, value in part.items()}
