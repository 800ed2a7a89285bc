"""Where things lie in the package, and in a workspace."""

import os
from pathlib import Path

PACKAGE = Path(__file__).parent
SHIPPED_FOLDER = PACKAGE / "inference" / "shipped"

PIPELINE_FILE = Path("dvc.yaml")
PARAMS = Path("params.yaml")
SETTINGS = Path("settings.yaml")
CONF = Path("conf")
DATA = Path("data")
RAW = DATA / "raw"
RESAMPLED = DATA / "resampled"
WINDOWS = DATA / "windows"
SPLITS = DATA / "splits"
COPIES = DATA / "copies"
FEATURES = DATA / "features"
FITS = DATA / "fits"
MODELS = DATA / "models"
EVALUATION = DATA / "evaluation"
WINNER = DATA / "winner.json"
FINAL_FIT = DATA / "final"
EXPORT = DATA / "export"
REPORTS = Path("reports")
STUDIES = Path("studies")
SWEEPS = Path("sweeps")
MLFLOW_STORE = Path("mlruns")
CACHE = Path(".harlab")
# A demo's simulated archives, which are its mirror.
DEMO_MIRROR = Path("simulated")

SOURCE_FILE = "source.json"


def template_folder() -> Path:
    """The files that a new workspace starts with: the checkout's, or the wheel's copy of them."""
    return PACKAGE.parents[1] if PACKAGE.parent.name == "src" else PACKAGE / "template"


def is_workspace(folder: Path) -> bool:
    """Other projects have a params.yaml and a conf/ too, but no windows in it."""
    return (folder / PARAMS).is_file() and (folder / CONF / "window").is_dir()


def settings_folder() -> Path:
    """This folder if it is a workspace, and else the settings that a new one starts with."""
    return Path() if is_workspace(Path()) else template_folder()


def user_cache() -> Path:
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache").absolute() / "harlab"


def home() -> Path:
    """The workspace. A queued or `--temp` DVC experiment runs in a copy, which DVC then deletes."""
    here, root = Path.cwd().resolve(), Path(os.environ.get("DVC_ROOT", "")).resolve()
    return root if here.is_relative_to(root / ".dvc") else here


def is_in_a_copy() -> bool:
    return home() != Path.cwd().resolve()
