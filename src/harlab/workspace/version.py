"""Which code a workspace runs."""

import subprocess
import sys
from pathlib import Path

from harlab import __version__
from harlab.cache import code_digest

# In a workspace with no checkout, stages depend on this file in place of harlab's sources.
STAMP = Path("harlab.version")


def stamp() -> str:
    return f"{__version__} {code_digest('')[:16]}\n"


def warn_if_outdated() -> None:
    if STAMP.exists() and STAMP.read_text() != stamp():
        print(
            "harlab: this workspace was made by another version; run `harlab init .` so that "
            "DVC reruns its stages",
            file=sys.stderr,
        )


def git_commit() -> str:
    try:
        found = subprocess.run(["git", "rev-parse", "HEAD"], capture_output=True, text=True)
    except FileNotFoundError:
        return "unknown"
    return found.stdout.strip() if found.returncode == 0 else "unknown"
