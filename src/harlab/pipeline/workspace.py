"""Copy the pipeline and its configs into a folder, and put it under Git and DVC."""

import re
import shutil
import subprocess
from pathlib import Path

from harlab.compat.workspaces import upgrade_pipeline, upgrade_studies
from harlab.errors import HarlabError
from harlab.paths import template_folder
from harlab.pipeline.plans import LOCK_FILE, write_lock
from harlab.pipeline.version import STAMP, stamp
from harlab.storage import atomic_file, write_text

_CONTENT = (
    "dvc.yaml",
    "params.yaml",
    "conf/**/*.yaml",
    "studies/dvc.yaml",
    "studies/**/params.yaml",
    "studies/**/*.onnx",
    "data/README.md",
    "recordings/README.md",
    ".dvc/config",
    ".dvc/.gitignore",
    ".dvcignore",
    ".gitattributes",
    ".gitignore",
)
_SOURCE_DEPS = re.compile(r"^( *- )requirements\.lock\n *- src/harlab\n", re.MULTILINE)
_OWN_SOURCES = "python src/run.py "


def create_workspace(folder: Path) -> None:
    """Add what is missing and lose no edit, so that it can be run again after an upgrade."""
    if not shutil.which("git"):
        raise HarlabError("git is not installed, and DVC needs it")
    taken = [name for name in ("dvc.yaml", "params.yaml", "conf") if (folder / name).exists()]
    if taken and not (folder / STAMP).exists():
        raise HarlabError(f"{folder} already has a {taken[0]}; choose another folder")
    template = template_folder()
    write_text(folder / STAMP, stamp())
    upgrade_studies(folder, template)
    for source in (path for pattern in _CONTENT for path in template.glob(pattern)):
        target = folder / source.relative_to(template)
        if source.name == "dvc.yaml":
            _write_pipeline(target, source.read_text("utf-8"))
        elif not target.exists():
            with atomic_file(target) as scratch:
                shutil.copyfile(source, scratch)
    if not (folder / ".git").exists():
        _start_repository(folder)


def _write_pipeline(file: Path, text: str) -> None:
    """A workspace has no sources of harlab: it runs the installed ones, and watches their stamp."""
    text = _SOURCE_DEPS.sub(rf"\1{STAMP}\n", text).replace(_OWN_SOURCES, "python -m ")
    (upgrade_pipeline if file.exists() else write_text)(file, text)
    if not file.with_name(LOCK_FILE).exists():  # DVC warns of params that are missing.
        write_lock({}, file)


def _start_repository(folder: Path) -> None:
    """Start a Git repository with a first commit, which `dvc exp run` needs."""

    def git(*arguments: str, check: bool = True) -> subprocess.CompletedProcess[str]:
        done = subprocess.run(["git", *arguments], cwd=folder, capture_output=True, text=True)
        if check and done.returncode:
            raise HarlabError(f"git failed in {folder}: {done.stderr}")
        return done

    git("init", "--quiet")
    for key, value in {"user.name": "harlab", "user.email": "harlab@localhost"}.items():
        if git("config", key, check=False).returncode:
            git("config", key, value)
    own = [str(STAMP), LOCK_FILE, *{pattern.split("/")[0] for pattern in _CONTENT}]
    git("add", "--", *(name for name in own if (folder / name).exists()))
    git("commit", "--quiet", "--no-gpg-sign", "--message", "Start a harlab workspace")
