"""What Git knows of a workspace: its commit, and the settings that differ from it."""

import subprocess
from pathlib import Path
from typing import Any

import yaml

_REMOVED = "removed"


def git_commit() -> str:
    return git_output("rev-parse", "HEAD").strip() or "unknown"


def git_output(*arguments: str) -> str:
    """What a Git command prints; nothing if Git fails or is missing."""
    try:
        done = subprocess.run(["git", *arguments], capture_output=True, encoding="utf-8")
    except FileNotFoundError:
        return ""
    return "" if done.returncode else done.stdout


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
