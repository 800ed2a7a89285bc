"""Which code a workspace runs."""

import subprocess
import sys
from pathlib import Path

from harlab import __version__
from harlab.jobs.code import LIBRARIES, PACKAGE, versions
from harlab.storage import short_digest, text_digest

# In a workspace with no checkout, the plans depend on this file in place of harlab's sources.
STAMP = Path("harlab.version")


def stamp() -> str:
    """Changes with any of harlab's sources, and with the libraries that it computes with."""
    sources = [path for end in ("py", "jinja") for path in PACKAGE.rglob(f"*.{end}")]
    sources.sort(key=lambda path: path.parts)
    return f"{__version__} {short_digest(text_digest(*sources), versions(LIBRARIES))}\n"


def warn_if_outdated() -> None:
    if STAMP.exists() and STAMP.read_text() != stamp():
        print(
            "harlab: this workspace was made by other versions of harlab or its libraries; "
            "run `harlab init .` so that DVC reruns what they change",
            file=sys.stderr,
        )


def git_commit() -> str:
    return git_output("rev-parse", "HEAD").strip() or "unknown"


def git_output(*arguments: str) -> str:
    """Nothing if Git fails or is missing."""
    try:
        done = subprocess.run(["git", *arguments], capture_output=True, encoding="utf-8")
    except FileNotFoundError:
        return ""
    return "" if done.returncode else done.stdout
