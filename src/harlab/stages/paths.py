"""Where each stage's output lies."""

from dataclasses import dataclass
from pathlib import Path

DATA = Path("data")
MODELS = DATA / "models"
EVALUATION = DATA / "evaluation"
EXPORT = DATA / "export"
REPORTS = Path("reports")
# The user's own data sets. DVC watches this folder.
RECORDINGS = Path("recordings")
SOURCE_FILE = "source.json"


@dataclass(frozen=True)
class Paths:
    """The pipeline's folders, or a sweep's, which lie in the cache."""

    raw: dict[str, Path]
    resampled: dict[str, Path]
    windows: Path = DATA / "windows"
    splits: Path = DATA / "splits"
    copies: Path = DATA / "copies"
    features: Path = DATA / "features"


def pipeline_paths(datasets: list[str]) -> Paths:
    return Paths(
        {name: DATA / "raw" / name for name in datasets},
        {name: DATA / "resampled" / name for name in datasets},
    )
