"""Run Node, with the app's locked npm packages in the user's cache."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

from filelock import FileLock

from harlab.errors import HarlabError
from harlab.paths import user_cache
from harlab.storage import atomic_folder, sha256_of

LEAST_NODE = 20
_PACKAGE_FILES = ("package.json", "package-lock.json")
_NEEDS_NODE = f"`harlab app` needs Node.js {LEAST_NODE} or later with npm, from https://nodejs.org"


def check_node() -> None:
    if not (shutil.which("node") and shutil.which("npm")):
        raise HarlabError(_NEEDS_NODE)
    version = run("node", "--version", folder=Path.cwd()).strip()
    major = re.match(r"v(\d+)", version)
    if not major or int(major[1]) < LEAST_NODE:
        raise HarlabError(f"{_NEEDS_NODE}; this is {version}")


def installed_packages(sources: Path) -> Path:
    """A folder with the `node_modules` that a build needs. Only the first call downloads them."""
    cache = user_cache()
    folder = cache / f"app-{sha256_of(sources / 'package-lock.json')[:16]}"
    cache.mkdir(parents=True, exist_ok=True)
    with FileLock(f"{folder}.lock"):
        if not (folder / "node_modules").is_dir():
            print(f"Installing the app's npm packages in {folder}", file=sys.stderr)
            with atomic_folder(folder) as scratch:
                for name in _PACKAGE_FILES:
                    shutil.copyfile(sources / name, scratch / name)
                quietly = "--no-audit", "--no-fund", "--no-update-notifier", "--loglevel=error"
                only_needed = "--omit=dev", "--ignore-scripts", "--prefer-offline"
                run("npm", "ci", *only_needed, *quietly, folder=scratch)
    return folder


def run(program: str, *arguments: str, folder: Path) -> str:
    # The full path is needed on Windows, where it ends in `.cmd`.
    command = [shutil.which(program) or program, *arguments]
    done = subprocess.run(
        command, cwd=folder, capture_output=True, encoding="utf-8", errors="replace"
    )
    if done.returncode:
        cause = " ".join(done.stderr.replace("npm error", "").split())[:300]
        raise HarlabError(f"`{program} {arguments[0]}` failed in {folder}: {cause}")
    return done.stdout
