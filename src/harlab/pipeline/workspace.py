"""Copy the pipeline and its configs into a folder, and put it under Git and DVC."""

import re
import shutil
import subprocess
from pathlib import Path

from harlab import __version__
from harlab.errors import HarlabError
from harlab.paths import SETTINGS, template_folder
from harlab.pipeline.upgrade import replace_pipeline, upgrade_settings
from harlab.storage import FORMAT_VERSION, atomic_file, write_text

# It marks a workspace, and names the release that last set it up.
_STAMP = "harlab.version"
_CONTENT = (
    "dvc.yaml",
    "params.yaml",
    "conf/**/*.yaml",
    "studies/dvc.yaml",
    "studies/**/params.yaml",
    "data/README.md",
    "recordings/README.md",
    ".dvc/config",
    ".dvc/.gitignore",
    ".dvcignore",
    ".gitattributes",
    ".gitignore",
)
# A workspace has neither harlab's sources nor a study's weights.
_OF_A_CHECKOUT = re.compile(r"(?m)^ *(- src/harlab|frozen: true).*\n")
_EMPTY_DEPS = re.compile(r"(?m)^ *deps:\n(?! *- )")


def create_workspace(folder: Path) -> None:
    """Add what is missing and lose no edit, so that it can be run again after an upgrade."""
    if not shutil.which("git"):
        raise HarlabError("git is not installed, and DVC needs it")
    taken = [name for name in ("dvc.yaml", "params.yaml", "conf") if (folder / name).exists()]
    if taken and not (folder / _STAMP).exists():
        raise HarlabError(f"{folder} already has a {taken[0]}; choose another folder")
    template = template_folder()
    write_text(folder / _STAMP, f"{__version__}\n")
    upgrade_settings(folder)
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
    """It runs the installed harlab, of whose sources settings.yaml has each stage's digest."""
    text = _EMPTY_DEPS.sub("", _OF_A_CHECKOUT.sub("", text))
    text = text.replace("python src/run.py ", "python -m ")
    if not file.exists():
        write_text(file, text)
    elif SETTINGS.name not in file.read_text("utf-8"):
        replace_pipeline(file, text)
    if not (settings := file.with_name(SETTINGS.name)).exists():  # DVC warns if it is missing.
        write_text(settings, f"format_version: {FORMAT_VERSION}\n")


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
    own = [_STAMP, SETTINGS.name, *{pattern.split("/")[0] for pattern in _CONTENT}]
    git("add", "--", *(name for name in own if (folder / name).exists()))
    git("commit", "--quiet", "--no-gpg-sign", "--message", "Start a harlab workspace")
