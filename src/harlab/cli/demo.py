"""`harlab demo`: the real pipeline, offline, on simulated recordings."""

import argparse
import os
import subprocess
import sys
from pathlib import Path

import pandas as pd
import yaml

from harlab.datasets.simulated import write_mirror
from harlab.datasets.sources import MIRROR_VARIABLE
from harlab.errors import HarlabError
from harlab.evaluation.tables import scores_table
from harlab.paths import DEMO_MIRROR, EXPORT, MLFLOW_STORE, REPORTS
from harlab.pipeline.workspace import create_workspace
from harlab.storage import atomic_folder, write_text
from harlab.tracking.store import REGISTRY_VARIABLE, URI_VARIABLE

# The demo has its own mirror, and its own MLflow store.
_ELSEWHERE = (MIRROR_VARIABLE, URI_VARIABLE, REGISTRY_VARIABLE)
_MODELS = ["logistic_regression", "random_forest", "hybrid", "mhart_small"]


def main(arguments: list[str]) -> None:
    parser = argparse.ArgumentParser(
        prog="harlab demo", description="Run the whole pipeline offline on simulated recordings."
    )
    parser.add_argument(
        "folder", type=Path, nargs="?", default="demo", help="the scratch workspace (default: demo)"
    )
    folder = parser.parse_args(arguments).folder.resolve()
    if not (folder / DEMO_MIRROR).is_dir():
        _create(folder)
    create_workspace(folder)
    print(f"Running the pipeline on SIMULATED recordings in {folder}", flush=True)
    environment = {key: value for key, value in os.environ.items() if key not in _ELSEWHERE}
    # The stages call `python`, which must be this one even if its environment is not activated.
    environment["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    if subprocess.run(
        [sys.executable, "-m", "dvc", "repro"], cwd=folder, env=environment
    ).returncode:
        raise HarlabError("the demo stopped at the stage above")
    print(f"\n{scores_table(pd.read_csv(folder / REPORTS / 'leaderboard.csv'))}\n")
    print("These numbers come from SIMULATED recordings and say nothing about real people.")
    print(f"Model:        {folder / EXPORT / 'model.onnx'}")
    print(f"Report:       {folder / REPORTS / 'README.md'}")
    print(f"MLflow store: {folder / MLFLOW_STORE / 'mlflow.db'} (run `harlab ui` in the workspace)")


def _create(folder: Path) -> None:
    if folder.exists() and any(folder.iterdir()):
        raise HarlabError(f"{folder} is not empty and is not a demo; name another folder")
    with atomic_folder(folder) as scratch:
        create_workspace(scratch)
        params = yaml.safe_load((scratch / "params.yaml").read_text()) | {"models": _MODELS}
        write_text(scratch / "params.yaml", yaml.safe_dump(params, sort_keys=False))
        write_mirror(scratch / DEMO_MIRROR)
