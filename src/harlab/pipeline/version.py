"""Which code a workspace runs."""

import sys
from pathlib import Path

from harlab import __version__
from harlab.paths import PACKAGE
from harlab.pipeline.code import LIBRARIES, version
from harlab.storage import short_digest, text_digest

# In a workspace with no checkout, the plans depend on this file in place of harlab's sources.
STAMP = Path("harlab.version")


def stamp() -> str:
    """A line that changes with harlab's sources, and with the libraries that it computes with."""
    sources = [path for end in ("py", "jinja") for path in PACKAGE.rglob(f"*.{end}")]
    sources.sort(key=lambda path: path.parts)
    libraries = list(map(version, LIBRARIES.values()))
    return f"{__version__} {short_digest(text_digest(*sources), libraries)}\n"


def warn_if_outdated() -> None:
    if STAMP.exists() and STAMP.read_text() != stamp():
        print(
            "harlab: this workspace was made by other versions of harlab or its libraries; "
            "run `harlab init .` so that DVC reruns what they change",
            file=sys.stderr,
        )
