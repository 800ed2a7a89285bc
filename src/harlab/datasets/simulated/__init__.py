"""Simulated recordings in the public data sets' own file formats, for the demo and the tests."""

from pathlib import Path

from harlab.datasets.download import SIMULATED_MARK
from harlab.datasets.simulated import daily, scripted
from harlab.datasets.simulated.archives import write_archive
from harlab.datasets.simulated.motion import simulate
from harlab.storage import sha256_of, write_text

__all__ = ["simulate", "write_archive", "write_mirror"]


def write_mirror(folder: Path, people: int = 10, seconds: float = 18) -> None:
    """A folder for `HARLAB_MIRROR`, with `people` simulated people in each data set."""
    writers = scripted.WRITERS | daily.WRITERS
    folder.mkdir(parents=True, exist_ok=True)
    for name, write in writers.items():
        write_archive(folder / name, dict(write(range(1, people + 1), seconds)))
    lines = [SIMULATED_MARK, *(f"{sha256_of(folder / name)}  {name}" for name in writers)]
    write_text(folder / "SHA256SUMS", "\n".join(lines) + "\n")
